"""Figures of the adherence tests, each with its acceptance band."""

import itertools
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from windyears.language import N_, _
from windyears.report.figures import (
    BAND_COLOUR,
    HISTORY_COLOUR,
    MODEL_COLOURS,
    PALETTE,
    legend,
    panels,
)
from windyears.report.section import Section
from windyears.validate.adherence.rows import applied
from windyears.validate.adherence.runs import METRICS
from windyears.year import month_names

# Judgements of what a page can hold.
_CORRELOGRAM_MONTHS = (4, 8, 12)
_SERIES_WITH_PERIODS = 3
_MOST_ACROSS = 25
_BAND = N_("Accepted by CEPEL's test")
_PERCENT = N_("Scenarios less history (%)")
_TITLES = {
    "mean": N_("Mean by month"),
    "standard_deviation": N_("Standard deviation by month"),
    "distribution": N_("Distribution by month"),
    "period_mean": N_("Mean by period"),
    "period_standard_deviation": N_("Standard deviation by period"),
    "period_distribution": N_("Distribution by period"),
}
_GREATEST = {
    "length": N_("Greatest length"),
    "sum": N_("Greatest sum"),
    "intensity": N_("Greatest intensity"),
}


def add_figures(section: Section, table: pd.DataFrame, drawn: Sequence[str]) -> None:
    """Draw `table`, every model's tests: figures of all series, then one for each of `drawn`."""
    models = table.model.unique()
    colours = dict(zip(models, itertools.cycle(PALETTE)))
    if set(models) <= set(MODEL_COLOURS):
        colours = {model: MODEL_COLOURS[model] for model in models}
    _add_maxima(section, table, colours)
    made = applied(table)
    _add_correlations(section, made, colours)
    for index, name in enumerate(drawn):
        _add_series(section, made[made.series == name], colours, index < _SERIES_WITH_PERIODS)


def _add_series(
    section: Section, table: pd.DataFrame, colours: Mapping[str, str], with_periods: bool
) -> None:
    tests = set(table.test)
    if "mean" not in tests:
        return
    with_periods = with_periods and "period_mean" in tests
    figure, axes = panels(2 + with_periods, 3, height=1.7)
    for prefix, across, row in [("", "month", axes[:3]), ("period_", "period", axes[6:])]:
        for panel, test in zip(row, ("mean", "standard_deviation", "distribution"), strict=False):
            _draw(panel, table, colours, prefix + test, across)
            panel.set_title(_(_TITLES[prefix + test]))
            panel.set_ylabel(
                _("Gap in cumulative share") if test == "distribution" else _(_PERCENT)
            )
            if across == "month":
                panel.set_xticks(range(1, 13, 3), month_names()[::3])
            else:
                panel.set_xlabel(_("Months from the start"))
    for panel, month in zip(axes[3:6], _CORRELOGRAM_MONTHS, strict=True):
        _draw(panel, table[table.month == month], colours, "autocorrelation", "lag")
        panel.set(
            title=_("Correlogram of {month}", month=month_names()[month - 1]),
            xlabel=_("Lag (months)"),
        )
        panel.set(ylabel=_("Correlation"), xticks=range(1, 12, 2), xlim=(0.5, 11.5))
    legend(figure)
    section.figure(
        figure,
        _("{name}: months against history", name=table.series.iloc[0]),
        _(
            "A point outside the grey band is a rejection, and a few are expected by chance. "
            "A correlogram's band is for each lag alone; its grouped test is more lenient."
        ),
    )


def _add_correlations(section: Section, table: pd.DataFrame, colours: Mapping[str, str]) -> None:
    titles = {
        "annual_autocorrelation": _("One year with the next"),
        "cross_correlation_pair": _("Pairs of series, by month"),
        "annual_cross_correlation_pair": _("Pairs of series, annual"),
    }
    held = {test: title for test, title in titles.items() if (table.test == test).any()}
    if not held:
        return
    figure, axes = panels(1, len(held), height=2.6)
    for panel, (test, title) in zip(axes, held.items(), strict=True):
        for model, own in table[table.test == test].groupby("model", sort=False):
            # A bar for each of thousands of pairs would only hide the others.
            few, dense = own.iloc[:: 1 + len(own) // 400], len(own) > 100
            bars = few.history, few.band_low, few.band_high
            panel.vlines(*bars, BAND_COLOUR, lw=3, label=_(_BAND), zorder=1, rasterized=dense)
            colour, size = colours[model], 2 if dense else 6
            dots = own.history, own.scenarios
            panel.plot(*dots, ".", label=model, color=colour, ms=size, rasterized=dense)
        panel.axline((0, 0), slope=1, color=HISTORY_COLOUR, lw=0.8)
        panel.set(
            title=title, xlabel=_("Correlation in history"), ylabel=_("Correlation in scenarios")
        )
    legend(figure)
    section.figure(
        figure,
        _("Correlations between years and between series"),
        _("Points on the line match history; those outside their grey bar are rejected."),
    )


def _add_maxima(section: Section, table: pd.DataFrame, colours: Mapping[str, str]) -> None:
    maxima = table[table.test.str.endswith("_maximum") & (table.n_scenarios > 0)]
    names = list(maxima.series.unique()[:_MOST_ACROSS])
    if not names:
        return
    figure, axes = panels(1, 3, height=0.6 + 0.22 * len(names), left=1.5, sharey=True)
    for panel, metric in zip(axes, METRICS, strict=True):
        shown = maxima[maxima.test.str.contains(metric) & maxima.series.isin(names)]
        for index, (model, colour) in enumerate(colours.items()):
            own = shown[shown.model == model]
            height = (
                pd.Index(names).get_indexer(own.series) + (index + 1) / (len(colours) + 1) - 0.5
            )
            ratio = own[["scenarios", "band_low", "band_high"]].div(own.history, axis=0)
            panel.hlines(height, ratio.band_low, ratio.band_high, color=colour)
            panel.plot(ratio.scenarios, height, "o", ms=4, color=colour, label=model)
        panel.axvline(1, color=HISTORY_COLOUR, label=_("History"))
        panel.set(title=_(_GREATEST[metric]), xlabel=_("Ratio to history"))
    axes[0].set_yticks(range(len(names)), [name[:20] for name in names])
    axes[0].set_ylim(len(names) - 0.5, -0.5)
    legend(figure)
    how = _(
        "A run is a stretch of months below their means. Each dot is the average worst "
        "run of samples as long as history, and its bar is the acceptance band, if "
        "samples are enough. A bar wholly left of the line means that scenarios lack "
        "history's worst spell."
    )
    if (count := maxima.series.nunique()) > len(names):
        how += " " + _(
            "These are the first {shown} of {count} rows.", shown=len(names), count=count
        )
    section.figure(figure, _("The worst negative runs"), how)


def _draw(
    axes: Axes, table: pd.DataFrame, colours: Mapping[str, str], test: str, across: str
) -> None:
    """Correlations as they are, and all else as its difference from history."""
    for index, (model, own) in enumerate(table[table.test == test].groupby("model", sort=False)):
        values = own[["history", "scenarios", "band_low", "band_high"]].to_numpy().T
        at, observed = own[across].to_numpy(), values[0]
        if test.endswith("distribution"):
            # The band is the same on both sides, unless a share of 0 or 1 clips one of them.
            values = np.abs(values - observed)
            values[2:] = [0 * observed, values[2:].max(0)]
        elif test != "autocorrelation":
            values = 100 * (values - observed) / np.where(observed == 0, np.nan, np.abs(observed))
        axes.fill_between(at, *values[2:], color=BAND_COLOUR, alpha=0.6, lw=0, label=_(_BAND))
        if not index:
            axes.plot(at, values[0], color=HISTORY_COLOUR, label=_("History"))
        colour, size = colours[model], 5 if len(at) <= 12 else 2
        axes.plot(at, values[1], ".-", label=model, color=colour, lw=1, ms=size)
