"""The report's section with Damázio and Lisboa's checks of scenarios: figures 6-8 and 10-15."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windyears.language import N_, _
from windyears.report.figures import (
    HISTORY_COLOUR,
    MODEL_COLOURS,
    PALETTE,
    hour_axis,
    legend,
    panels,
    season_axis,
)
from windyears.report.names import heading, in_words, plain_cell
from windyears.report.section import Section
from windyears.store.bundle import Bundle
from windyears.validate.comparison import whole_years
from windyears.validate.paper_checks import (
    EXPERIMENTAL,
    correlogram,
    day_moments,
    histogram_quantiles,
    off_percent_quantiles,
    share_profiles,
    smoothed_day_moments,
)
from windyears.validate.tallies import PROFILE_MONTHS, SPEED_BIN
from windyears.year import month_names

Sources = Mapping[str, Bundle]
_COLOURS = {"history": HISTORY_COLOUR, **MODEL_COLOURS, EXPERIMENTAL: PALETTE[2]}
_BOX_LEVELS = (0.01, 0.25, 0.5, 0.75, 0.99)
_BOXES = N_("Boxes span the quartiles, and whiskers the 1st to the 99th percentile.")
_HEADINGS = {
    "sd": N_("sd"),
    "t_test_p": N_("t test, p"),
    "f_test_p": N_("F test, p"),
    "quartile_1": N_("First quartile"),
    "quartile_3": N_("Third quartile"),
}


def paper_checks_section(
    history: Bundle, models: Sources, speeds: pd.DataFrame, off: pd.DataFrame, drawn: Sequence[str]
) -> Section:
    """From summaries, and the tables of `speed_summaries` and `off_tests`.

    `models` may hold the EXPERIMENTAL sample, which is drawn only where hours are checked.
    """
    section = Section(_("The paper's checks against history"))
    section.text(_("These are the checks of Damázio and Lisboa; numbers in brackets are theirs."))
    if EXPERIMENTAL in models:
        section.text(
            _(
                "{experimental} is their experimental sample: history's own daily means, "
                "split into hours by gev_ar. It tests that split alone, and is the sample of "
                "their Quadro 4, Tabela 1 and figures 10-14. The other lines and rows are of "
                "the scenarios, whose days are synthetic too, as in their Quadros 2 and 5 and "
                "figures 6, 7 and 15.",
                experimental=EXPERIMENTAL,
            )
        )
    else:
        section.text(
            _(
                "Every check here is of the scenarios. Their Quadro 4, Tabela 1 and figures "
                "10-14 are of history's own daily means split into hours, a sample that is "
                "made only with gev_ar."
            )
        )
    sources = {"history": history, **models}
    below, above = history["off"]
    for site in drawn:
        index = history["site"].tolist().index(site)
        section.heading(site)
        section.figure(
            _seasons(history, _with_own_days(models), index),
            _("Daily means through the year (figure 6)"),
            _(
                "Each day's mean and coefficient of variation over all scenarios should "
                "follow history's, which is smoothed over 24 days."
            ),
        )
        section.figure(
            _distributions(sources, index),
            _("Daily and hourly speeds (figures 7, 11, 12 and 15)"),
            _(
                "Lines that lie on history's are a match. {boxes:t} The correlograms are of "
                "speeds less their usual value for the season and hour; one that falls faster "
                "than history's cuts lulls and storms short.",
                boxes=_BOXES,
            ),
        )
        section.table(
            _for_site(speeds, site),
            _("Speeds in m/s (Quadros 2, 4 and 5)"),
            _("The minimum and maximum depend on the number of years; the rest should agree."),
            "results/validation/speeds.csv",
        )
        section.figure(
            _profiles(sources, index),
            _("The shape of the day (figures 8 and 10)"),
            _(
                "Each hour's speed over its day's mean (24 ξ), on days below and above the "
                "month's median. Solid lines are means, and dotted ones the 10th and 90th "
                "percentiles."
            ),
        )
        section.figure(
            _off_hours(sources, index),
            _("OFF hours (figures 13 and 14)"),
            _(
                "An hour is OFF below {below:g} or above {above:g} m/s. Runs shorter than "
                "history's mean that weak or strong wind ends too soon. {boxes:t}",
                below=below,
                above=above,
                boxes=_BOXES,
            ),
        )
        section.table(
            _for_site(off, site),
            _("Tests of OFF hours (Tabela 1)"),
            _(
                "A p below 0.05 says that means (t) or variances (F) differ. With many runs "
                "even a few minutes can be significant, so read the size of the difference "
                "first."
            ),
            "results/validation/off_hours.csv",
        )
    return section


def _with_own_days(sources: Sources) -> Sources:
    return {name: summary for name, summary in sources.items() if name != EXPERIMENTAL}


def _for_site(table: pd.DataFrame, site: str) -> pd.DataFrame:
    own = table[table.site == site].drop(columns="site")
    own = in_words(own, *{"speeds", "variable"}.intersection(own))
    return own.rename(
        columns=lambda name: _(_HEADINGS[name]) if name in _HEADINGS else heading(name)
    )


def _seasons(history: Bundle, models: Sources, site: int) -> Figure:
    figure, (means, spreads) = panels(1, 2, height=2.0)
    for model, summary in models.items():
        mean, cv = day_moments(summary, site)
        means.plot(mean, color=_COLOURS[model], linewidth=0.9, label=model)
        spreads.plot(cv, color=_COLOURS[model], linewidth=0.9)
    mean, cv = smoothed_day_moments(history, site)
    means.plot(mean, color=HISTORY_COLOUR, label=_("History"))
    spreads.plot(cv, color=HISTORY_COLOUR)
    means.set_ylabel(_("Mean (m/s)"))
    spreads.set_ylabel(_("Coefficient of variation"))
    season_axis(means)
    season_axis(spreads)
    legend(figure)
    return figure


def _distributions(sources: Sources, site: int) -> Figure:
    figure, axes = panels(2, 3, height=1.9)
    rows = (
        ("daily", _("Daily mean (m/s)"), _("Lag (days)")),
        ("hourly", _("Hourly speed (m/s)"), _("Lag (hours)")),
    )
    for row, (scale, label, lag) in enumerate(rows):
        boxes, curves, lags = axes[3 * row : 3 * row + 3]
        shown = _with_own_days(sources) if scale == "daily" else sources
        counts = {name: one[f"{scale}_histogram"][site] for name, one in shown.items()}
        _draw_histograms(boxes, curves, counts, SPEED_BIN, 0, label)
        for name, summary in shown.items():
            lags.plot(
                correlogram(summary, scale, site), color=_COLOURS[name], label=plain_cell(name)
            )
        lags.set(xlabel=lag, ylabel=_("Autocorrelation"))
    legend(figure)
    return figure


def _profiles(sources: Sources, site: int) -> Figure:
    figure, axes = panels(2, 4, height=1.5, sharey="row")
    for name, summary in sources.items():
        means, outer = share_profiles(summary, site)
        for month, high in np.ndindex(4, 2):
            one, colour = axes[4 * high + month], _COLOURS[name]
            one.plot(means[month, high], color=colour, linewidth=1.1, label=plain_cell(name))
            one.plot(outer[:, month, high].T, ":", color=colour, linewidth=1.1)
    for month, high in np.ndindex(4, 2):
        one = axes[4 * high + month]
        name = month_names()[PROFILE_MONTHS[month]]
        one.set_title(
            _("{month}, high-wind days", month=name)
            if high
            else _("{month}, low-wind days", month=name)
        )
        hour_axis(one)
    for one in axes[::4]:
        one.set_ylabel(_("Over the day's mean"))
    legend(figure)
    return figure


def _off_hours(sources: Sources, site: int) -> Figure:
    figure, axes = panels(1, 4, height=1.9)
    label, boxes = _("OFF hours (% of the year)"), {}
    for name, summary in sources.items():
        if years := len(whole_years(summary, "off_percent", site)):
            boxes[name] = off_percent_quantiles(summary, site, _BOX_LEVELS)
            levels = np.linspace(0, 1, min(years, 200)).tolist()
            curve = off_percent_quantiles(summary, site, levels)
            axes[1].plot(curve, levels, color=_COLOURS[name], label=plain_cell(name))
    _draw_boxes(axes[0], boxes, label)
    axes[1].set(xlabel=label, ylabel=_("Share at or below"))
    runs = {name: one["off_run_histogram"][site] for name, one in sources.items()}
    _draw_histograms(axes[2], axes[3], runs, 1, -0.5, _("OFF run (h)"))
    legend(figure)
    return figure


def _draw_histograms(
    boxes: Axes,
    curves: Axes,
    counts: Mapping[str, np.ndarray],
    width: float,
    first_edge: float,
    label: str,
) -> None:
    counts = {name: one for name, one in counts.items() if one.any()}
    levels = np.linspace(0.001, 0.999, 100)
    for name, one in counts.items():
        values = first_edge + histogram_quantiles(one, width, levels.tolist())
        curves.plot(values, levels, color=_COLOURS[name], label=plain_cell(name))
    curves.set(xlabel=label, ylabel=_("Share at or below"))
    quantiles = {
        name: first_edge + histogram_quantiles(one, width, _BOX_LEVELS)
        for name, one in counts.items()
    }
    _draw_boxes(boxes, quantiles, label)


def _draw_boxes(axes: Axes, quantiles: Mapping[str, np.ndarray], label: str) -> None:
    for place, (name, (low, first, median, third, high)) in enumerate(quantiles.items()):
        colour = _COLOURS[name]
        axes.plot([place, place], [low, high], color=colour, linewidth=1, zorder=0.9)
        axes.bar(place, third - first, 0.55, first, color="white", edgecolor=colour)
        axes.plot([place - 0.27, place + 0.27], [median, median], color=colour)
    # The legend names the colours.
    axes.set_xticks([])
    axes.set_ylabel(label)
