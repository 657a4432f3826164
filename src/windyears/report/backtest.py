"""The page of the real-time forecast's backtest."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from windyears.forecast.realtime.backtest import Backtest, share_in_band
from windyears.forecast.realtime.methods import METHODS
from windyears.forecast.realtime.replay import Track
from windyears.report.dates import date_axis
from windyears.report.figures import BAND_COLOUR, HISTORY_COLOUR, PALETTE, legend, panels
from windyears.report.section import Section
from windyears.stats.samples import mean_present

_COLOURS = dict(
    zip(METHODS, (PALETTE[6], PALETTE[4], PALETTE[1], PALETTE[0], PALETTE[2]), strict=True)
)
_RAW_STYLES = (":", "--", "-.")
_RAW_COLOURS = (PALETTE[3], PALETTE[7], PALETTE[5])
_MOST_LEADS = 12
_EQUATIONS = {"simple": "1", "long": "4", "medium": "5", "short": "6"}


def sections(result: Backtest) -> list[Section]:
    drawn = [_track_section(result, track) for track in result.drawn]
    return [_accuracy(result), *drawn, _inputs(result)]


def _name(method: str) -> str:
    return method.replace("_", " ") if method in METHODS else method


def _shown_leads(result: Backtest) -> list[float]:
    """Whole hours where the step allows, and few enough for a table."""
    leads = result.fleet.lead_hours.tolist()
    leads = [hours for hours in leads if hours.is_integer()] or leads
    return leads[:: -(-len(leads) // _MOST_LEADS)]


def _accuracy(result: Backtest) -> Section:
    section, fleet = Section("Accuracy"), result.fleet
    chosen, unit, leads = fleet.settings.method, fleet.settings.unit, _shown_leads(result)
    pooled = " This is over all points together; a single one may differ."
    section.finding(_verdict(result.errors, chosen, unit) + pooled * (len(fleet.points) > 1))
    if not np.isnan(share := share_in_band(result.bands[result.bands["kind"] == "point"])):
        sentence = f"The 10-90 % band held {share:.1f} % of the measurements; it aims at 80 %."
        (section.finding if 75 <= share <= 85 else section.warning)(sentence)
    first, last = fleet.grid.time(result.issues[[0, -1]])
    section.text(
        f"A forecast was issued every {fleet.grid.minutes} minutes from {first} to {last} UTC. "
        "The backtest fits no decay constant on this period."
    )
    if result.undated:
        section.warning(
            f"These forecasts have no issue times: {', '.join(result.undated)}. They were taken as "
            "always known, so the errors are fair only if they were made at least "
            f"{fleet.lead_hours[-1]:g} h ahead."
        )
    else:
        section.text("Each used only what was known at the time, going by the files' issue times.")
    by_method = _mae_by_lead(result.errors, ["method"], leads)
    section.table(
        by_method.rename(index=_name).reset_index(names="Method"),
        f"Mean absolute error by lead time, in {unit}" + " a point" * (len(fleet.points) > 1),
        "Persistence repeats the last measurement. Combined weighs the weather models by their "
        "recent errors. Simple and modified persistence are ONS's corrections of it, and "
        "regression refines the latter. The other rows are the weather models on their own.",
        "errors.csv",
    )
    ours = result.errors_by_point[result.errors_by_point["method"] == chosen]
    by_point = _mae_by_lead(ours, ["point", "kind"], leads).reset_index(names=["Name", "Kind"])
    by_point["In the band (%)"] = [
        share_in_band(result.bands[result.bands["point"] == name]) for name in by_point["Name"]
    ]
    if len(by_point) > 1:
        section.table(
            by_point,
            f"Mean absolute error of {_name(chosen)} at each point and region, in {unit}",
            "A region's forecast is the sum of its points', so their errors can cancel in it.",
            "errors_by_point.csv",
        )
    return section


def _mae_by_lead(errors: pd.DataFrame, keys: list[str], leads: list[float]) -> pd.DataFrame:
    """A row for each of `keys` in their own order, and a column for each lead."""
    table = errors.pivot_table("mae", keys, "lead_hours", "first", sort=False)
    return table.reindex(columns=leads).rename(columns="{:g} h".format)


def _verdict(errors: pd.DataFrame, chosen: str, unit: str) -> str:
    method = errors["method"]
    ours = errors[method == chosen]
    # The lead times at which each plain alternative did as well, on the same cases.
    is_plain = (method == "persistence") | ~method.isin(METHODS)
    as_good = errors[is_plain & (errors["mae"] <= errors["issued_mae"])]
    lost = {
        "plain persistence" if name == "persistence" else name: hours.tolist()
        for name, hours in as_good.groupby("method", sort=False)["lead_hours"]
    }
    ends = " and ".join(
        f"{row.mae:.3g} {unit} at {row.lead_hours:.3g} h" for row in ours.iloc[[0, -1]].itertuples()
    )
    sentence = f"The mean absolute error of {_name(chosen)} is {ends}. "
    if not lost:
        return sentence + "It beats plain persistence and every scored weather model at every lead."
    cases = [
        f"{name} at {leads[0]:.3g} h"
        if len(leads) == 1
        else f"{name} at {len(leads)} of {len(ours)} leads ({leads[0]:.3g} to {leads[-1]:.3g} h)"
        for name, leads in lost.items()
    ]
    return sentence + f"It does not beat {'; '.join(cases)}."


def _track_section(result: Backtest, track: Track) -> Section:
    section, chosen = Section(track.name), _name(result.fleet.settings.method)
    section.figure(
        _errors_figure(result, track),
        "Errors by lead time",
        "Left: the mean for each method; lower is better. Right: every absolute error of "
        f"{chosen}, sorted; the right end shows how large the worst are, and how rare.",
    )
    section.figure(
        _day_figure(result, track),
        "The day that the combined weather models missed most",
        "Each thin line is one forecast, which starts at the measurement and bends towards the "
        "day-ahead forecast. The nearer they keep to the measured line, the better.",
    )
    section.figure(
        _band_figure(result, track),
        "The last days, with the band",
        f"Above: {chosen} at one lead time. Four measurements in five should lie in the band. "
        "Below: the monitor, each forecast's mean absolute error over the hours that followed it.",
    )
    return section


def _errors_figure(result: Backtest, track: Track) -> Figure:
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
            label=_name(method),
        )
    unit = fleet.settings.unit
    left.set(xlabel="Hours ahead", ylabel=f"Mean absolute error ({unit})", ylim=(0, None))
    legend(figure, columns=5)
    leads, shares = _shown_leads(result), np.linspace(0, 100, 401)
    for shade, hours in zip(np.linspace(0.1, 0.85, len(leads)), leads, strict=True):
        errors = track.errors[fleet.settings.method][:, fleet.lead_hours.tolist().index(hours)]
        if len(errors := np.abs(errors[np.isfinite(errors)])):
            colour = colormaps["viridis"](shade)
            right.plot(shares, np.percentile(errors, shares), color=colour, label=f"{hours:g} h")
    right.set(xlabel="Forecasts with a smaller error (%)", ylabel=f"Absolute error ({unit})")
    right.legend(ncols=2, title="Lead")
    return figure


def _measured(result: Backtest, track: Track, steps: np.ndarray) -> np.ndarray:
    return result.fleet.measured.values[np.ix_(np.array(track.members), steps)].sum(0)


def _day_figure(result: Backtest, track: Track) -> Figure:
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
        axes.plot(times, track.day_ahead[shown, 0], color=colour, label="Day-ahead, combined")
        axes.plot(grid.time(steps), measured, color=HISTORY_COLOUR, label="Measured")
        axes.set_title(_name(method).capitalize())
        date_axis(axes, "Time (UTC)")
    pair[0].set_ylabel(f"Power ({result.fleet.settings.unit})")
    legend(figure)
    return figure


def _band_figure(result: Backtest, track: Track) -> Figure:
    figure, (above, below) = panels(2, 1, height=1.7, sharex=True)
    grid, unit = result.fleet.grid, result.fleet.settings.unit
    lead = min(grid.steps(3), track.forecast.shape[1], len(result.issues)) - 1
    end = len(result.issues) - lead
    rows = np.arange(max(0, end - grid.steps(24 * 7)), end)
    steps = result.issues[rows] + lead + 1
    forecast, lower, upper = result.issued[result.names.index(track.name), :, rows, lead].T
    times, label = grid.time(steps), f"Forecast {result.fleet.lead_hours[lead]:g} h before"
    above.fill_between(times, lower, upper, color=BAND_COLOUR, lw=0, label="10-90 % band")
    above.plot(times, forecast, color=PALETTE[0], lw=1, label=label)
    above.plot(times, _measured(result, track, steps), color=HISTORY_COLOUR, lw=1, label="Measured")
    above.set_ylabel(f"Power ({unit})")
    errors = np.abs(track.errors[result.fleet.settings.method][rows])
    below.plot(grid.time(result.issues[rows]), mean_present(errors), color=PALETTE[1])
    below.set(ylabel=f"Error ({unit})", ylim=(0, None))
    date_axis(below, "Time (UTC)")
    legend(figure)
    return figure


def _inputs(result: Backtest) -> Section:
    section, fleet = Section("Data and constants"), result.fleet
    for sentence in result.warnings:
        section.warning(sentence)
    given = fleet.settings.decay_hours.model_dump()
    decays = result.fitted.decays
    constants = {
        "Constant": list(decays),
        "Equation": [_EQUATIONS[name] for name in decays],
        "Hours": list(decays.values()),
        "Given by the study": [given[name] is not None for name in decays],
    }
    section.table(
        pd.DataFrame(constants),
        "Decay constants",
        "A correction fades to 37 % after this long. To hold them fixed in `windyears nowcast`, "
        "copy them to `forecast.decay_hours`.",
        "decay_hours.csv",
    )
    measured = fleet.measured
    trusted, filled = np.isfinite(measured.values).sum(1), np.isfinite(measured.filled).sum(1)
    points = {
        "Point": fleet.points,
        f"Limit ({fleet.settings.unit})": measured.ceiling[:, -1],
        "From": np.where(fleet.is_rated, "capacity", "highest measured"),
        "Measured": trusted,
        **{why.capitalize(): counts for why, counts in measured.dropped.items()},
        "Filled": filled - trusted,
        "Missing": measured.values.shape[1] - filled,
        "Models": [
            ", ".join(one.name for one in fleet.archives if one.rows[point] >= 0)
            for point in range(len(fleet.points))
        ],
    }
    section.table(
        pd.DataFrame(points),
        "Measurements",
        "Counts of time steps. Impossible and frozen values are dropped. Filled ones feed the "
        "corrections once their gap has closed, and are never scored.",
    )
    return section
