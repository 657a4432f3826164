"""The page of the real-time forecast's backtest."""

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure

from windyears.forecast.realtime.backtest import Backtest, share_in_band
from windyears.forecast.realtime.methods import METHODS
from windyears.forecast.realtime.replay import Track
from windyears.language import N_, _, number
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
# The kinds of row, of decay constant and of dropped value, as the backtest names them.
_TERMS = (
    N_("point"),
    N_("region"),
    N_("simple"),
    N_("long"),
    N_("medium"),
    N_("short"),
    N_("impossible"),
    N_("frozen"),
)


def sections(result: Backtest) -> list[Section]:
    drawn = [_track_section(result, track) for track in result.drawn]
    return [_accuracy(result), *drawn, _inputs(result)]


def _name(method: str) -> str:
    return _(_METHOD_NAMES[method]) if method in METHODS else method


def _shown_leads(result: Backtest) -> list[float]:
    """Whole hours where the step allows, and few enough for a table."""
    leads = result.fleet.lead_hours.tolist()
    leads = [hours for hours in leads if hours.is_integer()] or leads
    return leads[:: -(-len(leads) // _MOST_LEADS)]


def _accuracy(result: Backtest) -> Section:
    section, fleet = Section(_("Accuracy")), result.fleet
    chosen, unit, leads = fleet.settings.method, fleet.settings.unit, _shown_leads(result)
    verdict = _verdict(result.errors, chosen, unit)
    if len(fleet.points) > 1:
        verdict += " " + _("This is over all points together; a single one may differ.")
    section.finding(verdict)
    if not np.isnan(share := share_in_band(result.bands[result.bands["kind"] == "point"])):
        sentence = _(
            "The 10-90 % band held {share:.1f} % of the measurements; it aims at 80 %.", share=share
        )
        (section.finding if 75 <= share <= 85 else section.warning)(sentence)
    first, last = fleet.grid.time(result.issues[[0, -1]])
    section.text(
        _(
            "A forecast was issued every {minutes} minutes from {first} to {last} UTC. The "
            "backtest fits no decay constant on this period.",
            minutes=fleet.grid.minutes,
            first=first,
            last=last,
        )
    )
    if result.undated:
        section.warning(
            _(
                "These forecasts have no issue times: {names}. They were taken as always "
                "known, so the errors are fair only if they were made at least {lead_hours:g} "
                "h ahead.",
                names=", ".join(result.undated),
                lead_hours=fleet.lead_hours[-1],
            )
        )
    else:
        section.text(
            _("Each used only what was known at the time, going by the files' issue times.")
        )
    by_method = _mae_by_lead(result.errors, ["method"], leads)
    section.table(
        by_method.rename(index=_name).reset_index(names=_("Method")),
        _("Mean absolute error by lead time, in {unit} a point", unit=unit)
        if len(fleet.points) > 1
        else _("Mean absolute error by lead time, in {unit}", unit=unit),
        _(
            "Persistence repeats the last measurement. Combined weighs the weather models by "
            "their recent errors. Simple and modified persistence are ONS's corrections of "
            "it, and regression refines the latter. The other rows are the weather models on "
            "their own."
        ),
        "errors.csv",
    )
    ours = result.errors_by_point[result.errors_by_point["method"] == chosen]
    by_point = _mae_by_lead(ours, ["point", "kind"], leads).rename(index=_, level="kind")
    by_point[_("In the band (%)")] = [
        share_in_band(result.bands[result.bands["point"] == name]) for name, _kind in by_point.index
    ]
    if len(by_point) > 1:
        section.table(
            by_point.reset_index(names=[_("Name"), _("Kind")]),
            _(
                "Mean absolute error of {name} at each point and region, in {unit}",
                name=_name(chosen),
                unit=unit,
            ),
            _("A region's forecast is the sum of its points', so their errors can cancel in it."),
            "errors_by_point.csv",
        )
    return section


def _mae_by_lead(errors: pd.DataFrame, keys: list[str], leads: list[float]) -> pd.DataFrame:
    """A row for each of `keys` in their own order, and a column for each lead."""
    table = errors.pivot_table("mae", keys, "lead_hours", "first", sort=False)
    return table.reindex(columns=leads).rename(columns=lambda hours: f"{number(hours)} h")


def _verdict(errors: pd.DataFrame, chosen: str, unit: str) -> str:
    method = errors["method"]
    ours = errors[method == chosen]
    # The lead times at which each plain alternative did as well, on the same cases.
    is_plain = (method == "persistence") | ~method.isin(METHODS)
    as_good = errors[is_plain & (errors["mae"] <= errors["issued_mae"])]
    lost = {
        _("plain persistence") if name == "persistence" else name: hours.tolist()
        for name, hours in as_good.groupby("method", sort=False)["lead_hours"]
    }
    first, last = ours.iloc[[0, -1]].itertuples()
    sentence = _(
        "The mean absolute error of {method} is {first_error:.3g} {unit} at {first_lead:.3g} "
        "h and {last_error:.3g} {unit} at {last_lead:.3g} h.",
        method=_name(chosen),
        first_error=first.mae,
        unit=unit,
        first_lead=first.lead_hours,
        last_error=last.mae,
        last_lead=last.lead_hours,
    )
    if not lost:
        return (
            sentence
            + " "
            + _("It beats plain persistence and every scored weather model at every lead.")
        )
    cases = [
        _("{name} at {lead:.3g} h", name=name, lead=leads[0])
        if len(leads) == 1
        else _(
            "{name} at {count} of {total} leads ({first:.3g} to {last:.3g} h)",
            name=name,
            count=len(leads),
            total=len(ours),
            first=leads[0],
            last=leads[-1],
        )
        for name, leads in lost.items()
    ]
    return sentence + " " + _("It does not beat {cases}.", cases="; ".join(cases))


def _track_section(result: Backtest, track: Track) -> Section:
    section, chosen = Section(track.name), _name(result.fleet.settings.method)
    section.figure(
        _errors_figure(result, track),
        _("Errors by lead time"),
        _(
            "Left: the mean for each method; lower is better. Right: every absolute error of "
            "{chosen}, sorted; the right end shows how large the worst are, and how rare.",
            chosen=chosen,
        ),
    )
    section.figure(
        _day_figure(result, track),
        _("The day that the combined weather models missed most"),
        _(
            "Each thin line is one forecast, which starts at the measurement and bends "
            "towards the day-ahead forecast. The nearer they keep to the measured line, the "
            "better."
        ),
    )
    section.figure(
        _band_figure(result, track),
        _("The last days, with the band"),
        _(
            "Above: {chosen} at one lead time. Four measurements in five should lie in the "
            "band. Below: the monitor, each forecast's mean absolute error over the hours "
            "that followed it.",
            chosen=chosen,
        ),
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
    left.set(
        xlabel=_("Hours ahead"), ylabel=_("Mean absolute error ({unit})", unit=unit), ylim=(0, None)
    )
    legend(figure, columns=5)
    leads, shares = _shown_leads(result), np.linspace(0, 100, 401)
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
        axes.plot(times, track.day_ahead[shown, 0], color=colour, label=_("Day-ahead, combined"))
        axes.plot(grid.time(steps), measured, color=HISTORY_COLOUR, label=_("Measured"))
        axes.set_title(_name(method).capitalize())
        date_axis(axes, _("Time (UTC)"))
    pair[0].set_ylabel(_("Power ({unit})", unit=result.fleet.settings.unit))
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


def _inputs(result: Backtest) -> Section:
    section, fleet = Section(_("Data and constants")), result.fleet
    for sentence in result.warnings:
        section.warning(sentence)
    given = fleet.settings.decay_hours.model_dump()
    decays = result.fitted.decays
    constants = {
        _("Constant"): [_(name) for name in decays],
        _("Equation"): [_EQUATIONS[name] for name in decays],
        _("Hours"): list(decays.values()),
        _("Given by the study"): [given[name] is not None for name in decays],
    }
    section.table(
        pd.DataFrame(constants),
        _("Decay constants"),
        _(
            "A correction fades to 37 % after this long. To hold them fixed in `windyears "
            "nowcast`, copy them to `forecast.decay_hours`."
        ),
        "decay_hours.csv",
    )
    measured = fleet.measured
    trusted, filled = np.isfinite(measured.values).sum(1), np.isfinite(measured.filled).sum(1)
    points = {
        _("Point"): fleet.points,
        _("Limit ({unit})", unit=fleet.settings.unit): measured.ceiling[:, -1],
        _("From"): np.where(fleet.is_rated, _("capacity"), _("highest measured")),
        _("Measured"): trusted,
        **{_(why).capitalize(): counts for why, counts in measured.dropped.items()},
        _("Filled"): filled - trusted,
        _("Missing"): measured.values.shape[1] - filled,
        _("Models"): [
            ", ".join(one.name for one in fleet.archives if one.rows[point] >= 0)
            for point in range(len(fleet.points))
        ],
    }
    section.table(
        pd.DataFrame(points),
        _("Measurements"),
        _(
            "Counts of time steps. Impossible and frozen values are dropped. Filled ones feed "
            "the corrections once their gap has closed, and are never scored."
        ),
    )
    return section
