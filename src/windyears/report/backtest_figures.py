"""The backtest's figures, and the names and leads that its tables share with them."""

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from windyears.forecast.realtime.backtest import Backtest
from windyears.forecast.realtime.methods import METHODS
from windyears.forecast.realtime.replay import Track
from windyears.language import N_, _, number
from windyears.report.dates import date_axis
from windyears.report.figures import BAND_COLOUR, HISTORY_COLOUR, PALETTE, legend, panels
from windyears.stats.samples import mean_present

_COLOURS = dict(
    zip(METHODS, (PALETTE[6], PALETTE[4], PALETTE[1], PALETTE[0], PALETTE[2]), strict=True)
)
_RAW_STYLES = (":", "--", "-.")
_RAW_COLOURS = (PALETTE[3], PALETTE[7], PALETTE[5])
_MOST_LEADS = 12
_METHOD_NAMES = dict(
    zip(
        METHODS,
        (
            N_("persistence"),
            N_("combined"),
            N_("simple persistence"),
            N_("modified persistence"),
            N_("regression"),
        ),
        strict=True,
    )
)


def method_name(method: str) -> str:
    return _(_METHOD_NAMES[method]) if method in METHODS else method


def shown_leads(result: Backtest) -> list[float]:
    """Whole hours where the step allows, and few enough for a table."""
    leads = result.fleet.lead_hours.tolist()
    leads = [hours for hours in leads if hours.is_integer()] or leads
    return leads[:: -(-len(leads) // _MOST_LEADS)]


def errors_figure(result: Backtest, track: Track) -> Figure:
    figure, (left, right) = panels(1, 2, height=2.8)
    fleet = result.fleet
    scores = result.errors_by_point[result.errors_by_point["point"] == track.name]
    raw = [name for name in track.errors if name not in METHODS]
    for method in track.errors:
        index = raw.index(method) if method in raw else 0
        left.plot(
            *scores.loc[scores["method"] == method, ["lead_hours", "mae"]].to_numpy().T,
            _RAW_STYLES[index // 3 % 3] if method in raw else "-",
            color=_COLOURS.get(method, _RAW_COLOURS[index % 3]),
            label=method_name(method),
        )
    unit = fleet.settings.unit
    left.set(
        xlabel=_("Hours ahead"), ylabel=_("Mean absolute error ({unit})", unit=unit), ylim=(0, None)
    )
    legend(figure, columns=5)
    leads, shares = shown_leads(result), np.linspace(0, 100, 401)
    for shade, hours in zip(np.linspace(0.1, 0.85, len(leads)), leads, strict=True):
        errors = track.errors[fleet.settings.method][:, fleet.lead_hours.tolist().index(hours)]
        if len(errors := np.abs(errors[np.isfinite(errors)])):
            colour = colormaps["viridis"](shade)
            right.plot(
                shares, np.percentile(errors, shares), color=colour, label=f"{number(hours)} h"
            )
    right.set(
        xlabel=_("Forecasts with a smaller error (%)"),
        ylabel=_("Absolute error ({unit})", unit=unit),
    )
    right.legend(ncols=2, title=_("Lead"))
    return figure


def _measured(result: Backtest, track: Track, steps: np.ndarray) -> np.ndarray:
    return result.fleet.measured.values[np.ix_(np.array(track.members), steps)].sum(0)


def day_figure(result: Backtest, track: Track) -> Figure:
    figure, pair = panels(1, 2, sharey=True)
    grid, issues, leads = result.fleet.grid, result.issues, track.forecast.shape[1]
    day = min(grid.steps(24), len(issues))
    missed = np.nan_to_num(np.abs(track.errors["combined"][:, 0]))
    first = int(np.convolve(missed, np.ones(day), "valid").argmax())
    rows = np.arange(first, first + day)
    steps = np.arange(issues[first], min(issues[rows[-1]] + leads, issues[-1] + 1) + 1)
    measured = _measured(result, track, steps)
    outcome = np.append(measured, np.full(leads, np.nan))
    for axes, method in zip(pair, ("simple_persistence", "modified_persistence"), strict=True):
        for row in rows[:: grid.steps(1)]:
            ahead = row - first + np.arange(leads + 1)
            line = outcome[ahead] + np.append(0, track.errors[method][row])
            axes.plot(grid.time(steps[0] + ahead), line, color=_COLOURS[method], lw=0.7)
        shown = np.arange(first, min(first + day + leads, len(issues)))
        times, colour = grid.time(issues[shown] + 1), _COLOURS["combined"]
        axes.plot(times, track.day_ahead[shown, 0], color=colour, label=_("Day-ahead, combined"))
        axes.plot(grid.time(steps), measured, color=HISTORY_COLOUR, label=_("Measured"))
        axes.set_title(method_name(method).capitalize())
        date_axis(axes, _("Time (UTC)"))
    pair[0].set_ylabel(_("Power ({unit})", unit=result.fleet.settings.unit))
    legend(figure)
    return figure


def band_figure(result: Backtest, track: Track) -> Figure:
    figure, (above, below) = panels(2, 1, height=1.7, sharex=True)
    grid, unit = result.fleet.grid, result.fleet.settings.unit
    lead = min(grid.steps(3), track.forecast.shape[1], len(result.issues)) - 1
    end = len(result.issues) - lead
    rows = np.arange(max(0, end - grid.steps(24 * 7)), end)
    steps = result.issues[rows] + lead + 1
    forecast, lower, upper = result.issued[result.names.index(track.name), :, rows, lead].T
    times, label = (
        grid.time(steps),
        _("Forecast {lead_hours:g} h before", lead_hours=result.fleet.lead_hours[lead]),
    )
    above.fill_between(times, lower, upper, color=BAND_COLOUR, lw=0, label=_("10-90 % band"))
    above.plot(times, forecast, color=PALETTE[0], lw=1, label=label)
    above.plot(
        times, _measured(result, track, steps), color=HISTORY_COLOUR, lw=1, label=_("Measured")
    )
    above.set_ylabel(_("Power ({unit})", unit=unit))
    errors = np.abs(track.errors[result.fleet.settings.method][rows])
    below.plot(grid.time(result.issues[rows]), mean_present(errors), color=PALETTE[1])
    below.set(ylabel=_("Error ({unit})", unit=unit), ylim=(0, None))
    date_axis(below, _("Time (UTC)"))
    legend(figure)
    return figure
