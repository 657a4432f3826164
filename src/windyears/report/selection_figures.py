"""The figures of Damázio and Lisboa's selection: their figures 16 to 20."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from windyears.config.selection import Selection
from windyears.language import _, number
from windyears.report.figures import HISTORY_COLOUR, MODEL_COLOURS, legend, panels
from windyears.report.selection_words import attribute_words, period_names
from windyears.select.attributes import Attributes
from windyears.select.density import pool_densities
from windyears.select.nearest import HOUR_COLUMNS

# Judgements: three rows of panels, and a day's hours with a gap before the next period's.
MOST_PARTITIONS_DRAWN, _DAY_WIDTH = 6, 27


def distributions_figure(
    attributes: Mapping[str, Attributes],
    points: Mapping[str, pd.DataFrame],
    site: str,
    settings: Selection,
) -> Figure:
    """Each model's pool at `site`, over its selected `points` there."""
    words, periods = attribute_words(settings), period_names(settings.period)
    partitions = _partitions(next(iter(points.values())))
    drawn = {model: one[one["partition"].isin(partitions)] for model, one in points.items()}
    figure, all_axes = panels(-(-len(periods) // 4), min(4, len(periods)), height=2.8, left=1.1)
    for period, axes in enumerate(all_axes):
        pools = {
            model: one.values[settings.attribute][:, one.sites.index(site), period]
            for model, one in attributes.items()
        }
        densities = pool_densities(pools)
        row_height = 0.17 * max(one.heights.max() for one in densities.values())
        for index, (model, own) in enumerate(drawn.items()):
            colour, density = MODEL_COLOURS[model], densities[model]
            axes.stairs(density.heights, density.edges, color=colour, alpha=0.3, fill=True)
            axes.plot(density.centres, density.curve, color=colour, label=model)
            dots = own[own[settings.period] == period + 1]
            shift = 1 + 0.4 * (index - (len(drawn) - 1) / 2)
            axes.scatter(
                dots["target"],
                [-row_height * (partitions.index(one) + shift) for one in dots["partition"]],
                90 * dots["probability"],
                color=colour,
                linewidths=0,
            )
        years = pools[model][attributes[model].numbers < 0]
        axes.plot(years, 0 * years, "|", color=HISTORY_COLOUR, markersize=9, label=_("History"))
        ticks = [0, *(float(f"{rows * row_height:.2g}") for rows in (2.5, 5))]
        names = partitions if period % 4 == 0 else [""] * len(partitions)
        rows = -row_height * np.arange(1, len(partitions) + 1)
        axes.set_yticks([*ticks, *rows], [*map(number, ticks), *names])
        axes.set(title=periods[period], xlabel=f"{words.name} ({words.unit})")
        axes.locator_params("x", nbins=4)
    all_axes[0].set_ylabel(_("Density"), loc="top")
    legend(figure)
    return figure


def days_figure(points: pd.DataFrame, period: str, label: str) -> Figure:
    """The representative day of each of one site's `points`."""
    periods, partitions = period_names(period), _partitions(points)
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
    return list(points["partition"].unique()[:MOST_PARTITIONS_DRAWN])
