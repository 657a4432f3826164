"""Figures of the adherence tests, each with its acceptance band."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from windyears.report.figures import (
    BAND_COLOUR,
    HISTORY_COLOUR,
    MODEL_COLOURS,
    PALETTE,
    legend,
    panels,
)
from windyears.report.section import Section
from windyears.validate.adherence.rows import Row
from windyears.validate.adherence.runs import METRICS
from windyears.validate.adherence.verdict import applied
from windyears.year import MONTH_NAMES

# Rows by model, and then by test.
Grouped = Mapping[str, Mapping[str, Sequence[Row]]]
_CORRELOGRAM_MONTHS = (4, 8, 12)
_SERIES_WITH_PERIODS = 3
_MOST_ACROSS = 25
_BAND = "Accepted by CEPEL's test"
_PERCENT = "Scenarios less history (%)"


def add_figures(section: Section, grouped: Grouped, drawn: Sequence[str]) -> None:
    _add_maxima(section, grouped)
    _add_correlations(section, grouped)
    for index, name in enumerate(drawn):
        _add_series(section, grouped, name, index < _SERIES_WITH_PERIODS)


def _add_series(section: Section, grouped: Grouped, name: str, with_periods: bool) -> None:
    if not _select(grouped, "mean", series=name):
        return
    with_periods = with_periods and bool(_select(grouped, "period_mean", series=name))
    figure, axes = panels(2 + with_periods, 3, height=1.7)
    for prefix, across, row in [("", "month", axes[:3]), ("period_", "period", axes[6:])]:
        for panel, test in zip(row, ("mean", "standard_deviation", "distribution"), strict=False):
            _draw(panel, grouped, prefix + test, across, series=name)
            panel.set_title(f"{test.replace('_', ' ').capitalize()} by {across}")
            panel.set_ylabel("Gap in cumulative share" if test == "distribution" else _PERCENT)
            if across == "month":
                panel.set_xticks(range(1, 13, 3), MONTH_NAMES[::3])
            else:
                panel.set_xlabel("Months from the start")
    for panel, month in zip(axes[3:6], _CORRELOGRAM_MONTHS, strict=True):
        _draw(panel, grouped, "autocorrelation", "lag", series=name, month=month)
        panel.set(title=f"Correlogram of {MONTH_NAMES[month - 1]}", xlabel="Lag (months)")
        panel.set(ylabel="Correlation", xticks=range(1, 12, 2), xlim=(0.5, 11.5))
    legend(figure)
    section.figure(
        figure,
        f"{name}: months against history",
        "A point outside the grey band is a rejection, and a few are expected by chance. A "
        "correlogram's band is for each lag alone; its grouped test is more lenient.",
    )


def _add_correlations(section: Section, grouped: Grouped) -> None:
    titles = {
        "annual_autocorrelation": "One year with the next",
        "cross_correlation_pair": "Pairs of series, by month",
        "annual_cross_correlation_pair": "Pairs of series, annual",
    }
    held = {test: title for test, title in titles.items() if _select(grouped, test)}
    if not held:
        return
    figure, axes = panels(1, len(held), height=2.6)
    for panel, (test, title) in zip(axes, held.items(), strict=True):
        for model, rows in _select(grouped, test).items():
            observed, generated = _column(rows, "history"), _column(rows, "scenarios")
            # A bar for each of thousands of pairs would only hide the others.
            few = rows[:: 1 + len(rows) // 400]
            at, low, high = (_column(few, name) for name in ("history", "band_low", "band_high"))
            dense = len(rows) > 100
            panel.vlines(at, low, high, BAND_COLOUR, lw=3, label=_BAND, zorder=1, rasterized=dense)
            colour, size = _colour(grouped, model), 2 if dense else 6
            panel.plot(
                observed, generated, ".", label=model, color=colour, ms=size, rasterized=dense
            )
        panel.axline((0, 0), slope=1, color=HISTORY_COLOUR, lw=0.8)
        panel.set(title=title, xlabel="Correlation in history", ylabel="Correlation in scenarios")
    legend(figure)
    section.figure(
        figure,
        "Correlations between years and between series",
        "Points on the line match history; those outside their grey bar are rejected.",
    )


def _add_maxima(section: Section, grouped: Grouped) -> None:
    def maxima(model: str, metric: str) -> list[Row]:
        tests = (f"{prefix}run_{metric}_maximum" for prefix in ("", "within_year_"))
        rows = [row for test in tests for row in grouped[model].get(test, ())]
        return [row for row in rows if row["n_scenarios"] > 0][:_MOST_ACROSS]

    names = list(dict.fromkeys(row["series"] for one in grouped for row in maxima(one, "length")))
    if not names:
        return
    figure, axes = panels(1, 3, height=0.6 + 0.22 * len(names), left=1.5, sharey=True)
    for panel, metric in zip(axes, METRICS, strict=True):
        for index, model in enumerate(grouped):
            rows = maxima(model, metric)
            height = [
                names.index(row["series"]) + (index + 1) / (len(grouped) + 1) - 0.5 for row in rows
            ]
            mean, low, high = (
                _column(rows, name) / _column(rows, "history")
                for name in ("scenarios", "band_low", "band_high")
            )
            panel.hlines(height, low, high, color=_colour(grouped, model))
            panel.plot(mean, height, "o", ms=4, color=_colour(grouped, model), label=model)
        panel.axvline(1, color=HISTORY_COLOUR, label="History")
        panel.set(title=f"Greatest {metric}", xlabel="Ratio to history")
    axes[0].set_yticks(range(len(names)), [name[:20] for name in names])
    axes[0].set_ylim(len(names) - 0.5, -0.5)
    legend(figure)
    section.figure(
        figure,
        "The worst negative runs",
        "A run is a stretch of months below their means. Each dot is the average worst run of "
        "samples as long as history, and its bar is the acceptance band, if samples are enough. "
        "A bar wholly left of the line means that scenarios lack history's worst spell.",
    )


def _draw(axes: Axes, grouped: Grouped, test: str, across: str, **where: Any) -> None:
    """Correlations as they are, and all else as its difference from history."""
    for index, (model, rows) in enumerate(_select(grouped, test, **where).items()):
        at, observed = _column(rows, across), _column(rows, "history")
        values = np.array(
            [_column(rows, name) for name in ("history", "scenarios", "band_low", "band_high")]
        )
        if test.endswith("distribution"):
            # The band is the same on both sides, unless a share of 0 or 1 clips one of them.
            values = np.abs(values - observed)
            values[2:] = [0 * observed, values[2:].max(0)]
        elif test != "autocorrelation":
            values = 100 * (values - observed) / np.where(observed == 0, np.nan, np.abs(observed))
        axes.fill_between(at, *values[2:], color=BAND_COLOUR, alpha=0.6, lw=0, label=_BAND)
        if not index:
            axes.plot(at, values[0], color=HISTORY_COLOUR, label="History")
        colour, size = _colour(grouped, model), 5 if len(at) <= 12 else 2
        axes.plot(at, values[1], ".-", label=model, color=colour, lw=1, ms=size)


def _select(grouped: Grouped, test: str, **where: Any) -> dict[str, list[Row]]:
    """Each model's applicable rows of a test that have these values."""
    found = {
        model: [row for row in applied(kinds.get(test, ())) if where.items() <= row.items()]
        for model, kinds in grouped.items()
    }
    return {model: rows for model, rows in found.items() if rows}


def _column(rows: Sequence[Row], name: str) -> np.ndarray:
    return np.array([row[name] for row in rows], dtype=float)


def _colour(grouped: Grouped, model: str) -> str:
    if set(grouped) <= set(MODEL_COLOURS):
        return MODEL_COLOURS[model]
    return PALETTE[list(grouped).index(model) % len(PALETTE)]
