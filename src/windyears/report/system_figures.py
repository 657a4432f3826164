"""Figures of the whole system: a week, the correlations and net demand."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from windyears.language import N_, _
from windyears.report.dates import day_name
from windyears.report.figures import (
    BAND_COLOUR,
    HISTORY_COLOUR,
    PALETTE,
    legend,
    model_colour,
    panels,
    plain_log,
)
from windyears.validate.comparison import MATCHES, UNKNOWN, mean_band
from windyears.validate.system.comparison import CORRELATION_TOLERANCE, RANDOM_PAIRING
from windyears.validate.system.correlations import SEASONS
from windyears.validate.system.net_demand import EXCEEDED, SPELL_HOURS, Week

# A judgement: two rows of panels.
MOST_PAIRS = 6
RIVAL_LABEL = N_("Years paired at random")
_BAND = N_("History's uncertainty")
_PLANTS = ((N_("Wind"), PALETTE[5]), (N_("Solar"), PALETTE[4]))


def weeks_figure(weeks: Mapping[str, Week]) -> Figure:
    figure, all_axes = panels(len(weeks), 1, height=1.9, sharey=True)
    for axes, (origin, week) in zip(all_axes, weeks.items(), strict=True):
        days = (np.arange(week.balance.shape[1]) + 0.5) / 24
        below = np.zeros(len(days))
        for (label, colour), output in zip(_PLANTS, week.balance, strict=False):
            if output.any():
                axes.fill_between(days, below, below + output, color=colour, lw=0, label=_(label))
                below = below + output
        axes.plot(days, week.balance[2], color=HISTORY_COLOUR, label=_("Demand"))
        dates = [day_name(week.first_day + day) for day in range(7)]
        axes.set_xticks(np.arange(7) + 0.5, dates)
        axes.grid(visible=False, axis="x")
        for midnight in range(1, 7):
            axes.axvline(midnight, color=BAND_COLOUR, lw=0.8, zorder=0)
        title = (
            _("History, {year}", year=week.year)
            if origin == "real"
            else _("Scenario {year}", year=week.year)
        )
        axes.set(title=title, xlim=(0, 7), ylabel="MW")
    all_axes[0].set_ylim(bottom=0)
    legend(figure)
    return figure


def seasons_figure(pairs: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each pair's rows of `correlations.csv`."""
    columns = len(pairs) if len(pairs) < 4 else -(-len(pairs) // 2)
    figure, all_axes = panels(-(-len(pairs) // columns), columns, height=2, sharey=True)
    places = np.arange(len(SEASONS))
    for axes in all_axes:
        # Or a bar's foot would lie on the frame.
        axes.use_sticky_edges = False
    for axes, (title, table) in zip(all_axes, pairs.items(), strict=False):
        first = table.drop_duplicates("season")
        band = first.band.clip(CORRELATION_TOLERANCE)
        axes.bar(places, 2 * band, 0.7, first.history - band, color=BAND_COLOUR, label=_(_BAND))
        axes.hlines(first.history, places - 0.35, places + 0.35, HISTORY_COLOUR, label=_("History"))
        for order, (model, own) in enumerate(table.groupby("model", sort=False)):
            colour, shift = model_colour(model), 0.3 * order - 0.15
            faces = np.where(own.verdict.isin([MATCHES, UNKNOWN]), colour, "white").tolist()
            axes.scatter([], [], 28, colour, label=_label(model))
            axes.scatter(places + shift, own.scenarios, 28, faces, edgecolors=colour, zorder=3)
        axes.set_xticks(places, list(map(_, SEASONS)))
        axes.set(title=title[:45], xlim=(-0.5, len(SEASONS) - 0.5))
    for axes in all_axes[len(pairs) :]:
        axes.set_visible(False)
    for axes in all_axes[::columns]:
        axes.set_ylabel(_("Correlation"))
    legend(figure)
    return figure


def all_pairs_figure(pairs: pd.DataFrame) -> Figure:
    figure, all_axes = panels(1, len(SEASONS), height=1.8, sharex=True, sharey=True)
    for axes, season in zip(all_axes, SEASONS, strict=True):
        for model, own in pairs[pairs.season == season].groupby("model", sort=False):
            dense = len(own) > 100
            marks = own.history, own.scenarios, 5 if dense else 14, model_colour(model)
            axes.scatter(*marks, label=_label(model), rasterized=dense)
        axes.axline((0, 0), slope=1, color=HISTORY_COLOUR, lw=0.8, zorder=0.9)
        axes.set(title=_(season), xlabel=_("Correlation in history"))
    all_axes[0].set_ylabel(_("Correlation in scenarios"))
    legend(figure)
    return figure


def net_demand_figure(
    duration: Mapping[str, np.ndarray], spells: Mapping[str, np.ndarray]
) -> Figure:
    """Both are from `net_years`."""
    figure, (left, right) = panels(1, 2, height=2.6, left=0.85)
    for axes, across, curves in ((left, 100 * EXCEEDED, duration), (right, SPELL_HOURS, spells)):
        for model, years in curves.items():
            if not len(years):
                continue
            mean = years.mean(0)
            if model != "history":
                dashes = "--" if model == RANDOM_PAIRING else "-"
                axes.plot(across, mean, dashes, color=model_colour(model), label=_label(model))
                continue
            axes.plot(across, mean, color=HISTORY_COLOUR, label=_("History"))
            if len(years) > 1:
                band = mean_band(years)
                axes.fill_between(
                    across, mean - band, mean + band, color=BAND_COLOUR, label=_(_BAND)
                )
    left.set(title=_("Duration curve"), xlabel=_("Share of hours with more (%)"))
    left.set_ylabel(_("Net demand (MW)"))
    right.set(title=_("The year's worst spell, by its length"), xscale="log", xlabel=_("Length"))
    plain_log(right.xaxis)
    right.set_xticks(
        [1, 6, 24, 72, 168, 720], ["1 h", "6 h", _("day"), _("3 days"), _("week"), _("30 days")]
    )
    legend(figure)
    return figure


def _label(model: object) -> str:
    return _(RIVAL_LABEL) if model == RANDOM_PAIRING else str(model)
