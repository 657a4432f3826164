"""The small picture of each answer on the first screen, with its alternative text."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windyears.language import _, number
from windyears.report.figures import (
    BAND_COLOUR,
    CHOSEN_COLOUR,
    HISTORY_COLOUR,
    model_colour,
    plain_log,
    subplots,
)
from windyears.report.names import plain
from windyears.report.outcome import GENERATED, HISTORY, StudyOutcome
from windyears.select.risk import return_curve, return_periods, samples
from windyears.validate.score import StudyScore
from windyears.validate.split_table import REAL_YEARS

_WIDTH, _HEIGHT = 3.0, 1.55
# A judgement: as many labels as fit side by side.
_MOST_LABELS = 8


def score_bars(score: StudyScore) -> tuple[Figure, str]:
    figure, axes = _small(left=0.02, bottom=0.02)
    told = []
    for row, (model, (matches, count)) in enumerate(score.counts.iterrows()):
        is_real = model == REAL_YEARS
        name = _("Real years") if is_real else plain(str(model))
        axes.barh(row, count, 0.36, color=BAND_COLOUR)
        axes.barh(row, matches, 0.36, color=HISTORY_COLOUR if is_real else model_colour(model))
        axes.text(0, row - 0.27, name)
        axes.text(count, row - 0.27, number(matches, ","), ha="right", weight="bold")
        told.append(f"{name}: {number(matches, ',')}")
    axes.set(xlim=(0, score.counts.statistics.max()), ylim=(max(len(told), 2) - 0.6, -0.7))
    axes.set_axis_off()
    return figure, _("Bars of the statistics that match. {counts}.", counts="; ".join(told))


def energy_spread(outcome: StudyOutcome, unit: str, scale: float) -> tuple[Figure, str]:
    figure, axes = _small(left=0.15)
    values = {key: one / scale for key, one in samples(outcome.yearly, "energy", -1).items()}
    made, real = values[GENERATED], values[HISTORY]
    counts, edges = np.histogram(made, min(30, max(5, len(made) // 8)))
    colour = model_colour(outcome.score.model)
    axes.stairs(counts / counts.max(), edges, fill=True, color=colour, alpha=0.45)
    for name, side in (("P50", "left"), ("P90", "right")):
        if np.isfinite(level := outcome.annual(f"{name.lower()}_gwh") / scale):
            axes.plot([level, level], [0, 1.2], color=colour)
            axes.text(level, 1.05, f" {name} ", ha=side, color=colour, weight="bold")
    axes.plot(real, np.full(len(real), 0.09), "|", color=HISTORY_COLOUR, markersize=10)
    axes.set(yticks=[], ylim=(0, 1.25), xlabel=_("{unit} a year; ticks are history", unit=unit))
    axes.spines["left"].set_visible(False)
    axes.locator_params("x", nbins=5)
    return figure, _(
        "A histogram of the scenarios' annual energy, from {low:,.1f} to {high:,.1f} {unit}, with "
        "P50, P90 and history's years marked.",
        low=made.min(),
        high=made.max(),
        unit=unit,
    )


def worst_weeks(outcome: StudyOutcome, attribute: str) -> tuple[Figure, str]:
    is_output = attribute == "worst_week"
    values = samples(outcome.yearly, attribute, -1)
    made, real = (values[key] * (100 if is_output else 1) for key in (GENERATED, HISTORY))
    figure, axes = _small(left=0.8 if np.abs(made).max() >= 1000 else 0.6)
    axes.plot(*return_curve(made), color=model_colour(outcome.score.model))
    axes.plot(return_periods(len(real)), real, ".", color=HISTORY_COLOUR, markersize=4)
    axes.axvline(10, color=BAND_COLOUR, zorder=0)
    axes.set(xscale="log", xlabel=_("Once in … years; dots are history"))
    axes.set_ylabel(_("Week (%)") if is_output else _("Week (MW)"))
    axes.set_xlim(left=0.9)
    axes.xaxis.label.set_x(0.35)
    axes.locator_params("y", nbins=4)
    plain_log(axes.xaxis)
    return figure, _(
        "A year's worst week against how seldom it comes, as a line for the scenarios and dots for "
        "history. The scenarios' worst is {worst:,.1f} {unit}.",
        worst=made[0],
        unit="%" if is_output else "MW",
    )


def weights(outcome: StudyOutcome) -> tuple[Figure, str]:
    figure, axes = _small(left=0.02, bottom=0.25, height=0.95)
    shares = np.sort(100 * outcome.reduced.chosen_years.probabilities)[::-1]
    bars = axes.bar(range(len(shares)), shares, color=CHOSEN_COLOUR)
    if len(shares) <= _MOST_LABELS:
        axes.bar_label(bars, [number(one, ".0f" if one >= 1 else ".1f") for one in shares])
    axes.set(xticks=[], yticks=[], ylim=(0, 1.35 * shares[0]), xlabel=_("Each year's weight (%)"))
    axes.spines["left"].set_visible(False)
    return figure, _(
        "Bars of the chosen years' weights, from {most:.1f}% down to {least:.1f}%.",
        most=shares[0],
        least=shares[-1],
    )


def _small(left: float, bottom: float = 0.42, height: float = _HEIGHT) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(_WIDTH, height))
    figure.subplots_adjust(left / _WIDTH, bottom / height, 0.96, 0.97)
    (axes,) = subplots(figure)
    axes.grid(visible=False)
    return figure, axes
