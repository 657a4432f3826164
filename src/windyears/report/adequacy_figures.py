"""The figures of the adequacy section: when load is lost, and how bad a year can be."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.config.generation import PLANNING_MODEL
from windyears.language import _
from windyears.report.figures import (
    HISTORY_COLOUR,
    MODEL_COLOURS,
    colour_bar,
    hour_axis,
    legend,
    panels,
    plain_log,
)
from windyears.select.risk import return_curve
from windyears.year import month_names

Tables = Mapping[str, pd.DataFrame]

# There is room for two maps: of the model to plan with, and of history if it lost anything.
_MAPPED_FIRST = (PLANNING_MODEL, "history")


def timing_figure(hours: Tables) -> Figure:
    figure, (by_month, by_hour, *maps) = panels(2, 2, height=2.0)
    lines = {model: (table.lole_hours, MODEL_COLOURS[model]) for model, table in hours.items()}
    past = next(iter(hours.values())).history_lole_hours
    if past.notna().all():
        lines["history"] = past, HISTORY_COLOUR
    grids = {name: one.to_numpy(float).reshape(12, 24) for name, (one, _colour) in lines.items()}
    for name, (_hours, colour) in lines.items():
        by_month.plot(grids[name].sum(1), "o-", color=colour, label=_(name), markersize=3)
        by_hour.plot(grids[name].sum(0), color=colour)
    by_month.set_xticks(range(12), month_names())
    hour_axis(by_hour)
    for axes in (by_month, by_hour):
        axes.set(ylabel=_("Hours lost a year"), ylim=(0, 1.08 * axes.dataLim.ymax))
    mapped = [
        name for name in dict.fromkeys([*_MAPPED_FIRST, *grids]) if np.any(grids.get(name, 0))
    ]
    scale = {"vmin": 0, "vmax": max(grids[name].max() for name in mapped[: len(maps)])}
    for axes, name in zip(maps, mapped, strict=False):
        edges = np.arange(13) - 0.5, np.arange(25)
        mesh = axes.pcolormesh(*edges, grids[name].T, cmap="Oranges", rasterized=True, **scale)
        box = axes.get_position()
        axes.set_position((box.x0, box.y0, 0.86 * box.width, box.height))
        colour_bar(axes, mesh)
        axes.set_xticks(range(0, 12, 2), month_names()[::2])
        axes.set(
            title=_("Hours lost a year: {name:t}", name=name),
            ylabel=_("Hour of day"),
            yticks=range(0, 25, 6),
        )
    for axes in maps[len(mapped) :]:
        axes.remove()
    legend(figure)
    return figure


def bad_years_figure(years: Tables) -> Figure:
    labels = {
        "lost_hours": _("Hours lost"),
        "unserved_mwh": _("Unserved energy (MWh)"),
        "deepest_mw": _("Deepest hour (MW)"),
    }
    figure, all_axes = panels(1, len(labels), left=0.85)
    for axes, (column, label) in zip(all_axes, labels.items(), strict=True):
        for model, table in years.items():
            worst_first = np.sort(table[column].to_numpy(float))[::-1]
            axes.plot(*return_curve(worst_first), color=MODEL_COLOURS[model], label=model)
        axes.set(xscale="log", xlabel=_("Once in this many years"), title=label)
        axes.set_ylim(0, 1.05 * axes.dataLim.ymax)
        plain_log(axes.xaxis)
    legend(figure)
    return figure
