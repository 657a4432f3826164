"""The report's section on Damázio and Lisboa's selection: Quadro 6, Tabela 2, figures 16-20."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from windyears.config.selection import NET_DEMAND, Selection
from windyears.language import N_, _, number, numbers, translated
from windyears.report.figures import HISTORY_COLOUR, MODEL_COLOURS, legend, panels
from windyears.report.names import heading
from windyears.report.section import Section
from windyears.select.attributes import Attributes
from windyears.select.density import pool_densities
from windyears.select.measure import LEAST_WHOLE_DAYS
from windyears.select.nearest import HOUR_COLUMNS, Selected
from windyears.year import MONTH_NAMES, QUARTER_NAMES

_MOST_PARTITIONS_DRAWN = 6
_DAY_WIDTH = 27
_PERIOD_NAMES = {"quarter": QUARTER_NAMES, "month": MONTH_NAMES, "year": (N_("Whole year"),)}
_HOW = {
    "conditional_mean": N_(
        "Each partition turns the pool into a few points: the means of slices of it, from the "
        "lowest values up."
    ),
    "gauss": N_(
        "Each partition turns the pool into a few points that keep as many of its moments as "
        "they can."
    ),
    "drezner_zerom": N_(
        "Each partition turns the pool into a few points that keep its mean and variance."
    ),
}
_PERIODS = {"quarter": N_("quarter"), "month": N_("month"), "year": N_("year")}
# Each attribute's name, unit, meaning, and the day that stands for it.
_LIKE_AMPLITUDE = N_("whose amplitude is nearest to its scenario's value")
_ATTRIBUTES = {
    "q3aia": (
        "Q3AIA",
        N_("no unit"),
        N_(
            "the third quartile of the daily amplitudes: a day's highest hourly speed less its "
            "lowest, over its mean"
        ),
        _LIKE_AMPLITUDE,
    ),
    "amplitude": (
        N_("Amplitude"),
        N_("no unit"),
        N_(
            "a chosen quantile of the daily amplitudes: a day's highest hourly speed less its "
            "lowest, over its mean"
        ),
        _LIKE_AMPLITUDE,
    ),
    "mean_speed": (
        N_("Mean speed"),
        "m/s",
        N_("the mean of the hours"),
        N_("nearest to its period's mean"),
    ),
    "energy": (
        N_("Energy"),
        "GWh",
        N_("the sum of the hours"),
        N_("nearest to its period's mean output"),
    ),
    "worst_week": (
        N_("Worst week of output"),
        N_("capacity factor"),
        N_("the lowest 7-day mean capacity factor"),
        N_("of least output"),
    ),
    "longest_lull": (
        N_("Longest lull of output"),
        "h",
        N_("the longest run of hours under {lull_below:.0%} of capacity"),
        N_("of least output"),
    ),
    "largest_ramp": (
        N_("Largest ramp"),
        N_("of capacity"),
        N_("the largest change in 1 h"),
        N_("of most change"),
    ),
    "net_demand_mean": (
        N_("Mean net demand"),
        "MW",
        N_("the mean of demand less wind and solar"),
        N_("nearest to that mean"),
    ),
    "net_demand_peak": (
        N_("Peak net demand"),
        "MW",
        N_("the highest hour of demand less wind and solar"),
        N_("of that peak"),
    ),
    "net_demand_worst_week": (
        N_("Worst week of net demand"),
        "MW",
        N_("the highest 7-day mean of demand less wind and solar"),
        N_("of most net demand"),
    ),
    "net_demand_largest_ramp": (
        N_("Largest ramp of net demand"),
        "MW",
        N_("the largest change in 1 h of demand less wind and solar"),
        N_("of most change"),
    ),
}
# What a day's hours are, for each kind of `Attributes.kinds`.
_HOURS = {
    "site": N_("Speed (m/s)"),
    "wind": N_("Capacity factor"),
    "solar": N_("Capacity factor"),
    "demand": N_("Demand (MW)"),
}


@dataclass(frozen=True)
class ModelSelection:
    """One model's pool, its `summarise` table, and what was selected from it."""

    attributes: Attributes
    summary: pd.DataFrame
    selected: Selected


def selection_section(
    models: Mapping[str, ModelSelection], sites: Sequence[str], settings: Selection
) -> Section:
    """Tables and figures of every model's selection, for each of `sites` that has the attribute."""
    name, _unit, meaning, day = (
        _(one, lull_below=settings.lull_below) for one in _ATTRIBUTES[settings.attribute]
    )
    period = settings.period
    section = Section(_("The paper's selection of scenarios"))
    section.text(
        _(
            "This is Damázio and Lisboa's selection, and the numbers in brackets are theirs. "
            "It spans the range of one attribute; for a planning model, use the weighted "
            "years and days."
        )
    )
    section.text(
        _(
            "{name} is, for each {period:t}, {meaning}. The pool holds the generated years "
            "and each historical {period:t} with at least {least_whole_days:.0%} of whole "
            "days. {how:t} The nearest scenario stands for each point; they are in "
            "results/<model>/selection/scenarios.csv.",
            name=name,
            period=_PERIODS[period],
            meaning=meaning,
            least_whole_days=LEAST_WHOLE_DAYS,
            how=_HOW[settings.method],
        )
    )
    pool = next(iter(models.values())).attributes
    if pool.kinds and settings.attribute in ("q3aia", "amplitude"):
        section.text(
            _(
                "A series has no speed, so its amplitudes are of its own capacity factors or "
                "MW. Each is selected by itself: only the weighted years and days keep them "
                "together."
            )
            if not settings.portfolio
            else _(
                "With a series of wind or solar, the portfolio's amplitudes are of its "
                "output; with no plant, of its demand."
            )
        )
    if settings.method == "conditional_mean":
        section.bullets(
            [
                _(
                    "{partition}: slices of {shares}%",
                    partition=partition,
                    shares=numbers(100 * np.diff(edges), ".3g"),
                )
                for partition, edges in list(settings.partitions.items())[:_MOST_PARTITIONS_DRAWN]
            ]
        )
    kept = np.concatenate([one.selected.spread["sd_kept_percent"] for one in models.values()])
    if np.isfinite(kept).any():
        least, most = round(np.nanmin(kept)), round(np.nanmax(kept))
        section.text(
            _(
                "The partitions keep {least} to {most}% of the year-to-year standard deviation.",
                least=least,
                most=most,
            )
            if least < most
            else _(
                "The partitions keep {least}% of the year-to-year standard deviation.", least=least
            )
        )
    for site in sites:
        if not pool.has(settings.attribute, row := pool.sites.index(site)):
            continue
        hours = _(_HOURS[pool.kinds[row] if pool.kinds else "site"])
        hours = _("Net demand (MW)") if settings.attribute in NET_DEMAND else hours
        section.heading(site)
        _add_tables(section, models, site, settings)
        section.figure(
            _distributions(models, site, settings),
            _("{name} and its discrete points (figures 16 and 17a to 20a)", name=name),
            _(
                "Steps are the pool's histogram, curves its density, and black ticks the "
                "historical years. Each row of dots below is a partition, with areas in "
                "proportion to probability. Ticks well outside a curve mean that the model "
                "misses such years."
            ),
        )
        for model, one in models.items():
            section.figure(
                _days(_of_site(one.selected.points, site), period, hours),
                _("Representative days of {model} (figures 17b to 20b)", model=model),
                _(
                    "Each line is hours 0 to 23 of the day {day}. Colours run from the lowest "
                    "point (purple) to the highest (green), and a thicker line is more "
                    "probable.",
                    day=day,
                ),
            )
    return section


def _add_tables(
    section: Section, models: Mapping[str, ModelSelection], site: str, settings: Selection
) -> None:
    name, unit = map(_, _ATTRIBUTES[settings.attribute][:2])
    period, periods = settings.period, list(map(_, _PERIOD_NAMES[settings.period]))
    summary = _by_model({model: one.summary for model, one in models.items()}, site)
    summary[period] = [periods[one - 1] for one in summary[period]]
    section.table(
        summary.rename(columns=_heading),
        _("{name} ({unit}) in the pool (Quadro 6)", name=name, unit=unit),
        _(
            "Where the generated sd is well under the historical one, the selected scenarios "
            "differ less than real years do."
        ),
        "results/<model>/tables/attribute_summary.csv",
    )
    has_room = len(periods) <= len(QUARTER_NAMES)
    spread = _by_model({model: one.selected.spread for model, one in models.items()}, site)
    cells = spread["sd_kept_percent"].map(lambda share: number(share, ".1f") + "%")
    if has_room:
        cells = spread["sd_points"].map(lambda sd: number(sd, ".3f")) + " (" + cells + ")"
    spread["cell"] = cells.where(spread["sd_pool"] != 0)
    labels = ["model", "partition"]
    by_period = spread.pivot(index=labels, columns=period, values="cell")
    by_period.columns = [periods[one - 1] for one in by_period.columns]
    lines = spread.drop_duplicates(labels)[[*labels, "points"]].rename(columns=_heading)
    section.table(
        lines.join(by_period, on=list(map(_heading, labels))),
        _("Standard deviation kept (Tabela 2)"),
        _("The sd of each partition's points, and in brackets its share of the pool's.")
        if has_room
        else _("The sd of each partition's points, as a share of the pool's."),
        "results/<model>/tables/sd_kept.csv",
    )


def _of_site(table: pd.DataFrame, site: str) -> pd.DataFrame:
    return table[table["site"] == site].drop(columns="site")


def _by_model(tables: Mapping[str, pd.DataFrame], site: str) -> pd.DataFrame:
    """One site's rows of every model's table, under a first column `model`."""
    joined = pd.concat(tables, names=["model"]).reset_index("model")
    return _of_site(joined.reset_index(drop=True), site)


def _heading(key: str) -> str:
    return translated(key.replace("_", " ")) if key.startswith("sd_") else heading(key)


def _distributions(models: Mapping[str, ModelSelection], site: str, settings: Selection) -> Figure:
    name, unit = map(_, _ATTRIBUTES[settings.attribute][:2])
    periods = list(map(_, _PERIOD_NAMES[settings.period]))
    figure, all_axes = panels(-(-len(periods) // 4), min(4, len(periods)), height=2.8, left=1.1)
    for period, axes in enumerate(all_axes):
        pools = {
            model: one.attributes.values[settings.attribute][
                :, one.attributes.sites.index(site), period
            ]
            for model, one in models.items()
        }
        densities = pool_densities(pools)
        row_height = 0.17 * max(one.heights.max() for one in densities.values())
        for index, (model, one) in enumerate(models.items()):
            colour, density = MODEL_COLOURS[model], densities[model]
            axes.stairs(density.heights, density.edges, color=colour, alpha=0.3, fill=True)
            axes.plot(density.centres, density.curve, color=colour, label=model)
            points = _of_site(one.selected.points, site)
            partitions = _partitions(points)
            drawn = points[
                (points[settings.period] == period + 1) & points["partition"].isin(partitions)
            ]
            shift = 1 + 0.4 * (index - (len(models) - 1) / 2)
            axes.scatter(
                drawn["target"],
                [-row_height * (partitions.index(one) + shift) for one in drawn["partition"]],
                90 * drawn["probability"],
                color=colour,
                linewidths=0,
            )
        years = pools[model][one.attributes.numbers < 0]
        axes.plot(years, 0 * years, "|", color=HISTORY_COLOUR, markersize=9, label=_("History"))
        ticks = [0, *(float(f"{rows * row_height:.2g}") for rows in (2.5, 5))]
        names = partitions if period % 4 == 0 else [""] * len(partitions)
        rows = -row_height * np.arange(1, len(partitions) + 1)
        axes.set_yticks([*ticks, *rows], [*map(number, ticks), *names])
        axes.set(title=periods[period], xlabel=f"{name} ({unit})")
        axes.locator_params("x", nbins=4)
    all_axes[0].set_ylabel(_("Density"), loc="top")
    legend(figure)
    return figure


def _days(points: pd.DataFrame, period: str, label: str) -> Figure:
    periods = list(map(_, _PERIOD_NAMES[period]))
    partitions = _partitions(points)
    figure, all_axes = panels(-(-len(partitions) // 2), min(2, len(partitions)), height=1.7)
    for axes in all_axes[len(partitions) :]:
        axes.remove()
    for partition, axes in zip(partitions, all_axes, strict=False):
        rows = points[points["partition"] == partition]
        hours = _DAY_WIDTH * (rows[[period]].to_numpy() - 1) + np.arange(24)
        lines = LineCollection(
            list(np.stack([hours, rows[list(HOUR_COLUMNS)].to_numpy()], -1)),
            array=rows["point"].to_numpy(),
            linewidths=(0.6 + 3 * rows["probability"]).tolist(),
            cmap="viridis",
        )
        lines.set_clim(1, 1.2 * rows["point"].max())
        axes.add_collection(lines)
        axes.autoscale_view()
        axes.set_xticks(_DAY_WIDTH * np.arange(len(periods)) + 11.5, periods)
        axes.grid(visible=False, axis="x")
        axes.set(title=partition, ylabel=label, xlabel=_("Hours 0-23"))
        axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    return figure


def _partitions(points: pd.DataFrame) -> list[str]:
    return list(points["partition"].unique()[:_MOST_PARTITIONS_DRAWN])
