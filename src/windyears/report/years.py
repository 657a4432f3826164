"""The section that shows the years themselves: weeks, a year hour by hour, and the fan."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from windyears.language import N_, _
from windyears.report.dates import day_name
from windyears.report.figures import (
    CHOSEN_COLOUR,
    HISTORY_COLOUR,
    colour_bar,
    half_page,
    legend,
    model_colour,
    season_axis,
)
from windyears.report.outcome import StudyOutcome
from windyears.report.section import Section
from windyears.validate.sample_years import WEEK_HOURS, Fan, YearPair, ranked_weeks
from windyears.year import DAYS

_LABELS = {
    "speed": N_("Wind speed (m/s)"),
    "net_demand": N_("Net demand (MW)"),
    "wind": N_("Wind output (MW)"),
    "solar": N_("Solar output (MW)"),
    "demand": N_("Demand (MW)"),
}
_RANKS = (
    N_("Lowest week, from {date}"),
    N_("Median week, from {date}"),
    N_("Highest week, from {date}"),
)
# The colours of a map span these percentiles, or one storm would leave the rest dark.
_COLOUR_PERCENTS = (0.5, 99.5)
# A judgement: more marks than this would only make a solid cloud.
_MOST_MARKS = 2000


def years_section(
    outcome: StudyOutcome, pairs: Sequence[YearPair], scenario: int, fan: Fan, site: str | None
) -> Section:
    """`pairs` are of the weighted year `scenario`, and any wind speed in them is at `site`."""
    section = Section(_("The years, real and synthetic"))
    colour = model_colour(outcome.score.model)
    for pair in pairs[:1]:
        section.text(
            _(
                "The real year is history's latest with the most whole weeks, after any adjustment "
                "to a tower. The synthetic one is the weighted year of greatest weight. "
                "They should look alike in kind, not in detail."
            )
        )
        if pair.quantity == "speed":
            title = _("Three weeks of wind at {site}", site=site)
        else:
            title = _("Three weeks of the whole system")
        how = _("Each year's weeks of lowest, median and highest mean, on one scale.")
        section.pair(week_pictures(pair, scenario, colour), title, how)
        _add_maps(section, pair, scenario)
    section.pair(
        [_fan(fan, outcome, colour), _cloud(outcome, colour)],
        _("The fan of years"),
        _(
            "The first picture adds up, through each year, how far it lies above or below the "
            "average year. The second sets each year's total against its worst week; a larger "
            "ring is a greater weight. History should lie among the scenarios, and the chosen "
            "years should reach the hard ones."
        ),
    )
    if pairs[1:]:
        section.fold(_("Each part of the system, hour by hour"))
    for pair in pairs[1:]:
        _add_maps(section, pair, scenario)
    return section


def week_pictures(pair: YearPair, scenario: int, colour: str) -> list[tuple[Figure, str]]:
    """The `ranked_weeks` of the real year and of the synthetic one, with alternative texts."""
    years, label = _named(pair, scenario), _(_LABELS[pair.quantity])
    starts = {name: ranked_weeks(hours) for name, hours in years.items()}
    weeks = {
        name: hours[starts[name][:, None] + np.arange(WEEK_HOURS)] for name, hours in years.items()
    }
    low, high = min(0, np.min(list(weeks.values()))), np.max(list(weeks.values()))
    pictures, days = [], (np.arange(WEEK_HOURS) + 0.5) / 24
    for (name, own), ink in zip(weeks.items(), (HISTORY_COLOUR, colour), strict=True):
        figure, all_axes = half_page(3.5, len(own), top=0.5, sharex=True, sharey=True)
        for axes, rank, start, week in zip(all_axes, _RANKS, starts[name], own, strict=True):
            axes.fill_between(days, week, color=ink, alpha=0.15, linewidth=0)
            axes.plot(days, week, color=ink, linewidth=1.1)
            axes.set_title(_(rank, date=day_name(start // 24)), loc="left", fontsize=9, pad=3)
        all_axes[-1].set(xlim=(0, 7), ylim=(low, 1.05 * high or 1), xlabel=_("Days"))
        all_axes[-1].locator_params("y", nbins=3)
        all_axes[1].set_ylabel(label)
        figure.suptitle(name, color=ink, weight="bold", fontsize=10, y=0.99)
        alternative = _(
            "{year}. {label}, hour by hour in three weeks whose means are {low:,.1f}, "
            "{median:,.1f} and {high:,.1f}.",
            year=name,
            label=label,
            **dict(zip(("low", "median", "high"), own.mean(1), strict=True)),
        )
        pictures.append((figure, alternative))
    return pictures


def map_pictures(pair: YearPair, scenario: int) -> list[tuple[Figure, str]]:
    """Both years as maps of day by hour, on one scale of colours, with alternative texts."""
    label, pictures = _(_LABELS[pair.quantity]), []
    low, high = np.nanpercentile([pair.real, pair.synthetic], _COLOUR_PERCENTS)
    for name, hours in _named(pair, scenario).items():
        figure, (axes,) = half_page(2.1, right=0.92)
        shown = axes.imshow(
            hours.reshape(DAYS, 24).T,
            vmin=low,
            vmax=high,
            aspect="auto",
            origin="lower",
            extent=(0, DAYS, 0, 24),
            interpolation="none",
        )
        season_axis(axes)
        axes.set(yticks=range(0, 25, 6), ylabel=_("Hour of day"))
        axes.set_title(name, weight="bold")
        axes.grid(visible=False)
        colour_bar(axes, shown, label)
        alternative = _(
            "{year}. {label} as a colour for every day and hour, from {low:,.1f} to {high:,.1f}.",
            year=name,
            label=label,
            low=np.nanmin(hours),
            high=np.nanmax(hours),
        )
        pictures.append((figure, alternative))
    return pictures


def _add_maps(section: Section, pair: YearPair, scenario: int) -> None:
    section.pair(
        map_pictures(pair, scenario),
        _("A whole year: {label:t}", label=_LABELS[pair.quantity]),
        _("Each column is a day. Upright stripes are spells of weather, and white is a gap."),
    )


def _named(pair: YearPair, scenario: int) -> dict[str, np.ndarray]:
    return {
        _("Real: {year:d}", year=pair.real_year): pair.real,
        _("Synthetic: scenario {scenario:d}", scenario=scenario): pair.synthetic,
    }


def _fan(fan: Fan, outcome: StudyOutcome, colour: str) -> tuple[Figure, str]:
    figure, (axes,) = half_page(3.2, top=0.5)
    days, (lowest, low, high, highest) = np.arange(DAYS), fan.bands
    shade: dict[str, Any] = {"color": colour, "linewidth": 0}
    axes.fill_between(days, low, high, alpha=0.35, label=_("80% of scenarios"), **shade)
    axes.fill_between(days, lowest, highest, alpha=0.15, label=_("98% of scenarios"), **shade)
    axes.plot(fan.history.T, color=HISTORY_COLOUR, linewidth=0.5, alpha=0.7, label=_("History"))
    axes.plot(fan.chosen.T, color=CHOSEN_COLOUR, linewidth=1.3, label=_("Chosen years"))
    season_axis(axes)
    if outcome.portfolio.has_demand:
        axes.set_ylabel(_("Net demand so far, less mean (GWh)"))
    else:
        axes.set_ylabel(_("Output so far, less mean (GWh)"))
    legend(figure, columns=2)
    return figure, _(
        "A fan of the first {count:,} scenarios that widens through the year, with history's years "
        "and the chosen ones as lines. Four scenarios in five end between {low:+,.1f} and "
        "{high:+,.1f} GWh from the mean.",
        count=fan.count,
        low=low[-1],
        high=high[-1],
    )


def _cloud(outcome: StudyOutcome, colour: str) -> tuple[Figure, str]:
    figure, (axes,) = half_page(3.2, top=0.5)
    yearly, chosen = outcome.yearly, outcome.reduced.chosen_years
    if outcome.portfolio.has_demand:
        names, scale = ("net_demand_mean", "net_demand_worst_week"), 1
        along, up = _("Mean net demand (MW)"), _("Worst week of net demand (MW)")
    else:
        names, scale = ("energy", "worst_week"), 100
        along, up = _("Annual energy (GWh)"), _("Worst week (% of capacity)")
    points = np.array([yearly.values[name][:, -1, 0] for name in names]) * [[1], [scale]]
    made, real = points[:, yearly.numbers >= 0], points[:, yearly.numbers < 0]
    # As a raster, since each mark of an SVG costs a hundred bytes.
    dots: dict[str, Any] = {"alpha": 0.4, "markersize": 3.5, "mew": 0, "rasterized": True}
    axes.plot(*made[:, :_MOST_MARKS], "o", color=colour, label=_("Scenarios"), **dots)
    axes.plot(*real, "o", color=HISTORY_COLOUR, markersize=3.5, label=_("History"))
    axes.scatter(
        made[0, chosen.scenarios],
        made[1, chosen.scenarios],
        s=30 + 400 * chosen.probabilities,
        facecolors="none",
        edgecolors=CHOSEN_COLOUR,
        linewidths=2,
        zorder=3,
        label=_("Chosen years"),
    )
    axes.set(xlabel=along, ylabel=up)
    legend(figure)
    return figure, _(
        "{up} against {along}, with a dot for each scenario and each year of history, and a ring "
        "around each chosen year.",
        up=up,
        along=along,
    )
