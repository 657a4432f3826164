"""Statistics of scenarios beside history's, as a figure of ratios and as a table."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.language import N_, _, number, translated
from windyears.report.figures import BAND_COLOUR, HISTORY_COLOUR, legend, model_colour, panels
from windyears.report.names import in_words
from windyears.validate.comparison import MATCHES, TOLERANCE
from windyears.validate.split_table import REAL_YEARS

REAL_LABEL = N_("The real odd years")
HOW_TO_READ_HELD_OUT = N_(
    "A mark at 1 equals the even years. The grey band is how far two halves of one record "
    "may differ by chance, and a hollow mark is beyond it. Where the real odd years are "
    "as far out as a model, the halves differ and the model is not at fault."
)
# A judgement: wide enough for most faults, and narrow enough to show a few per cent.
_RATIO_LIMITS = (0.6, 1.4)


def how_to_read_ratios() -> str:
    return _(
        "A mark at 1 equals history. The grey band is history's own uncertainty (two "
        "jackknife standard errors, at least {tolerance:.0%}); a hollow mark is a real "
        "difference. A mark beyond the axis has its ratio written beside it.",
        tolerance=TOLERANCE,
    )


def ratio_figure(
    statistics: pd.DataFrame,
    band_label: str = N_("History's uncertainty"),
    axis_label: str = N_("Scenarios over history (ratio)"),
) -> Figure:
    """A row for each statistic of one site or series, with a mark for each model."""
    first, models = statistics.drop_duplicates("statistic"), statistics.model.unique()
    labels = list(map(translated, first.statistic))
    figure, (axes,) = panels(height=0.1 * max(len(models), 2) * len(labels), left=2.8)
    bands = (first.band / first.history.where(first.history > 0)).to_numpy().clip(TOLERANCE)
    colours = {REAL_LABEL: HISTORY_COLOUR}
    places = np.arange(len(labels))
    axes.barh(places, 2 * bands, 0.8, 1 - bands, color=BAND_COLOUR, label=_(band_label))
    axes.axvline(1, color=HISTORY_COLOUR, linewidth=0.8)
    step = 0.6 / max(len(models), 2)
    for order, model in enumerate(models):
        own = statistics[statistics.model == model]
        ratios, colour = own.ratio.to_numpy(), colours.get(model, model_colour(model))
        shown, height = ratios.clip(*_RATIO_LIMITS), places + step * (order - (len(models) - 1) / 2)
        faces = np.where(own.verdict == MATCHES, colour, "white").tolist()
        axes.scatter([], [], 28, colour, label=translated(model))
        axes.scatter(shown, height, 28, faces, edgecolors=colour, zorder=3)
        for index in np.flatnonzero(np.abs(shown - ratios) > 0):
            place = (shown[index] + 0.01, height[index])
            axes.text(*place, number(ratios[index], ".2f"), color=colour, va="center", fontsize=8)
    axes.set_yticks(places, labels)
    limits = (_RATIO_LIMITS[0] - 0.03, _RATIO_LIMITS[1] + 0.06)
    axes.set(xlim=limits, ylim=(len(labels) - 0.4, -0.6), xlabel=_(axis_label))
    legend(figure)
    return figure


def held_out_figure(rows: pd.DataFrame) -> Figure:
    """`ratio_figure` of rows of a split sample."""
    rows = rows.assign(band=rows.allowed).replace({"model": {REAL_YEARS: REAL_LABEL}})
    return ratio_figure(rows, N_("What chance allows"), N_("Over the even years (ratio)"))


def side_by_side(statistics: pd.DataFrame) -> pd.DataFrame:
    """The same rows as a table, with two columns for each model."""
    headings = {
        "statistic": _("Statistic"),
        "unit": _("Unit"),
        "history": _("History"),
        "band": "±",
    }
    statistics = in_words(statistics, "statistic", "unit", "verdict", "model")
    table = statistics.drop_duplicates("statistic")[list(headings)].rename(columns=headings)
    for model, own in statistics.groupby("model", sort=False):
        table[model], table[_("{model} verdict", model=model)] = (
            own.scenarios.array,
            own.verdict.array,
        )
    return table
