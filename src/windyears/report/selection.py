"""The report's section on Damázio and Lisboa's selection: Quadro 6, Tabela 2, figures 16-20."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from windyears.config.selection import NET_DEMAND, Selection
from windyears.report.figures import HISTORY_COLOUR, MODEL_COLOURS, legend, panels
from windyears.report.section import Section
from windyears.select.attributes import Attributes
from windyears.select.density import pool_densities
from windyears.select.measure import LEAST_WHOLE_DAYS
from windyears.select.nearest import HOUR_COLUMNS, Selected
from windyears.year import MONTH_NAMES, QUARTER_NAMES

_MOST_PARTITIONS_DRAWN = 6
_DAY_WIDTH = 27
_PERIOD_NAMES = {"quarter": QUARTER_NAMES, "month": MONTH_NAMES, "year": ("Whole year",)}
_HOW = {
    "conditional_mean": ": the means of slices of it, from the lowest values up",
    "gauss": " that keep as many of its moments as they can",
    "drezner_zerom": " that keep its mean and variance",
}
# Each attribute's name, unit, meaning, and the day that stands for it.
_LIKE_AMPLITUDE = "whose amplitude is nearest to its scenario's value"
_AMPLITUDES = "of the daily amplitudes: a day's highest hourly speed less its lowest, over its mean"
_NET = "demand less wind and solar"
_ATTRIBUTES = {
    "q3aia": ("Q3AIA", "no unit", f"the third quartile {_AMPLITUDES}", _LIKE_AMPLITUDE),
    "amplitude": ("Amplitude", "no unit", f"a chosen quantile {_AMPLITUDES}", _LIKE_AMPLITUDE),
    "mean_speed": ("Mean speed", "m/s", "the mean of the hours", "nearest to its period's mean"),
    "energy": ("Energy", "GWh", "the sum of the hours", "nearest to its period's mean output"),
    "worst_week": (
        "Worst week of output",
        "capacity factor",
        "the lowest 7-day mean capacity factor",
        "of least output",
    ),
    "longest_lull": (
        "Longest lull of output",
        "h",
        "the longest run of hours under {lull_below:.0%} of capacity",
        "of least output",
    ),
    "largest_ramp": ("Largest ramp", "of capacity", "the largest change in 1 h", "of most change"),
    "net_demand_mean": ("Mean net demand", "MW", f"the mean of {_NET}", "nearest to that mean"),
    "net_demand_peak": ("Peak net demand", "MW", f"the highest hour of {_NET}", "of that peak"),
    "net_demand_worst_week": (
        "Worst week of net demand",
        "MW",
        f"the highest 7-day mean of {_NET}",
        "of most net demand",
    ),
    "net_demand_largest_ramp": (
        "Largest ramp of net demand",
        "MW",
        f"the largest change in 1 h of {_NET}",
        "of most change",
    ),
}
# What a day's hours are, for each kind of `Attributes.kinds`.
_HOURS = {
    "site": "Speed (m/s)",
    "wind": "Capacity factor",
    "solar": "Capacity factor",
    "demand": "Demand (MW)",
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
    name, _, meaning, day = _ATTRIBUTES[settings.attribute]
    period, meaning = settings.period, meaning.format(lull_below=settings.lull_below)
    section = Section("The paper's selection of scenarios")
    section.text(
        "This is Damázio and Lisboa's selection, and the numbers in brackets are theirs. It "
        "spans the range of one attribute; for a planning model, use the weighted years and days."
    )
    section.text(
        f"{name} is, for each {period}, {meaning}. The pool holds the generated years and "
        f"each historical {period} with at least {LEAST_WHOLE_DAYS:.0%} of whole days. Each "
        f"partition turns the pool into a few points{_HOW[settings.method]}. The nearest scenario "
        "stands for each point; they are in results/<model>/selection/scenarios.csv."
    )
    pool = next(iter(models.values())).attributes
    if pool.kinds and settings.attribute in ("q3aia", "amplitude"):
        section.text(
            "A series has no speed, so its amplitudes are of its own capacity factors or MW. Each "
            "is selected by itself: only the weighted years and days keep them together."
            if not settings.portfolio
            else "With a series of wind or solar, the portfolio's amplitudes are of its output; "
            "with no plant, of its demand."
        )
    if settings.method == "conditional_mean":
        section.bullets(
            [
                f"{partition}: slices of {', '.join(f'{100 * one:.3g}' for one in np.diff(edges))}%"
                for partition, edges in list(settings.partitions.items())[:_MOST_PARTITIONS_DRAWN]
            ]
        )
    kept = np.concatenate([one.selected.spread["sd_kept_percent"] for one in models.values()])
    if np.isfinite(kept).any():
        ends = dict.fromkeys(f"{one:.0f}" for one in (np.nanmin(kept), np.nanmax(kept)))
        section.text(
            f"The partitions keep {' to '.join(ends)}% of the year-to-year standard deviation."
        )
    for site in sites:
        if not pool.has(settings.attribute, row := pool.sites.index(site)):
            continue
        hours = _HOURS[pool.kinds[row] if pool.kinds else "site"]
        hours = "Net demand (MW)" if settings.attribute in NET_DEMAND else hours
        section.heading(site)
        _add_tables(section, models, site, settings)
        section.figure(
            _distributions(models, site, settings),
            f"{name} and its discrete points (figures 16 and 17a to 20a)",
            "Steps are the pool's histogram, curves its density, and black ticks the historical "
            "years. Each row of dots below is a partition, with areas in proportion to "
            "probability. Ticks well outside a curve mean that the model misses such years.",
        )
        for model, one in models.items():
            section.figure(
                _days(_of_site(one.selected.points, site), period, hours),
                f"Representative days of {model} (figures 17b to 20b)",
                f"Each line is hours 0 to 23 of the day {day}. Colours run from the lowest "
                "point (purple) to the highest (green), and a thicker line is more probable.",
            )
    return section


def _add_tables(
    section: Section, models: Mapping[str, ModelSelection], site: str, settings: Selection
) -> None:
    name, unit, _, _ = _ATTRIBUTES[settings.attribute]
    period, periods = settings.period, _PERIOD_NAMES[settings.period]
    summary = _by_model({model: one.summary for model, one in models.items()}, site)
    summary[period] = [periods[number - 1] for number in summary[period]]
    section.table(
        summary.rename(columns=_heading),
        f"{name} ({unit}) in the pool (Quadro 6)",
        "Where the generated sd is well under the historical one, the "
        "selected scenarios differ less than real years do.",
        "results/<model>/tables/attribute_summary.csv",
    )
    has_room = len(periods) <= len(QUARTER_NAMES)
    spread = _by_model({model: one.selected.spread for model, one in models.items()}, site)
    cells = spread["sd_kept_percent"].map("{:.1f}%".format)
    if has_room:
        cells = spread["sd_points"].map("{:.3f}".format) + " (" + cells + ")"
    spread["cell"] = cells.where(spread["sd_pool"] != 0)
    labels = ["model", "partition"]
    by_period = spread.pivot(index=labels, columns=period, values="cell")
    by_period.columns = [periods[number - 1] for number in by_period.columns]
    lines = spread.drop_duplicates(labels)[[*labels, "points"]].rename(columns=_heading)
    section.table(
        lines.join(by_period, on=["Model", "Partition"]),
        "Standard deviation kept (Tabela 2)",
        "The sd of each partition's points"
        + (", and in brackets its" if has_room else ", as a")
        + " share of the pool's.",
        "results/<model>/tables/sd_kept.csv",
    )


def _of_site(table: pd.DataFrame, site: str) -> pd.DataFrame:
    return table[table["site"] == site].drop(columns="site")


def _by_model(tables: Mapping[str, pd.DataFrame], site: str) -> pd.DataFrame:
    """One site's rows of every model's table, under a first column `model`."""
    joined = pd.concat(tables, names=["model"]).reset_index("model")
    return _of_site(joined.reset_index(drop=True), site)


def _heading(key: str) -> str:
    return (key if key.startswith("sd_") else key.capitalize()).replace("_", " ")


def _distributions(models: Mapping[str, ModelSelection], site: str, settings: Selection) -> Figure:
    name, unit, _, _ = _ATTRIBUTES[settings.attribute]
    periods = _PERIOD_NAMES[settings.period]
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
        axes.plot(years, 0 * years, "|", color=HISTORY_COLOUR, markersize=9, label="History")
        ticks = [0, *(float(f"{rows * row_height:.2g}") for rows in (2.5, 5))]
        names = partitions if period % 4 == 0 else [""] * len(partitions)
        rows = -row_height * np.arange(1, len(partitions) + 1)
        axes.set_yticks([*ticks, *rows], [*(f"{tick:g}" for tick in ticks), *names])
        axes.set(title=periods[period], xlabel=f"{name} ({unit})")
        axes.locator_params("x", nbins=4)
    all_axes[0].set_ylabel("Density", loc="top")
    legend(figure)
    return figure


def _days(points: pd.DataFrame, period: str, label: str) -> Figure:
    periods = _PERIOD_NAMES[period]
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
        axes.set(title=partition, ylabel=label, xlabel="Hours 0-23")
        axes.set_ylim(bottom=min(0, axes.dataLim.y0))
    return figure


def _partitions(points: pd.DataFrame) -> list[str]:
    return list(points["partition"].unique()[:_MOST_PARTITIONS_DRAWN])
