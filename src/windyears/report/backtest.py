"""The page of the real-time forecast's backtest."""

import numpy as np
import pandas as pd

from windyears.forecast.realtime.backtest import Backtest, share_in_band
from windyears.forecast.realtime.methods import METHODS
from windyears.forecast.realtime.replay import Track
from windyears.language import N_, _, number
from windyears.report.backtest_figures import (
    band_figure,
    day_figure,
    errors_figure,
    method_name,
    shown_leads,
)
from windyears.report.section import Section

_EQUATIONS = {"simple": "1", "long": "4", "medium": "5", "short": "6"}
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


def _accuracy(result: Backtest) -> Section:
    section, fleet = Section(_("Accuracy")), result.fleet
    chosen, unit, leads = fleet.settings.method, fleet.settings.unit, shown_leads(result)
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
        by_method.rename(index=method_name).reset_index(names=_("Method")),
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
                name=method_name(chosen),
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
        method=method_name(chosen),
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
    section, chosen = Section(track.name), method_name(result.fleet.settings.method)
    section.figure(
        errors_figure(result, track),
        _("Errors by lead time"),
        _(
            "Left: the mean for each method; lower is better. Right: every absolute error of "
            "{chosen}, sorted; the right end shows how large the worst are, and how rare.",
            chosen=chosen,
        ),
    )
    section.figure(
        day_figure(result, track),
        _("The day that the combined weather models missed most"),
        _(
            "Each thin line is one forecast, which starts at the measurement and bends "
            "towards the day-ahead forecast. The nearer they keep to the measured line, the "
            "better."
        ),
    )
    section.figure(
        band_figure(result, track),
        _("The last days, with the band"),
        _(
            "Above: {chosen} at one lead time. Four measurements in five should lie in the "
            "band. Below: the monitor, each forecast's mean absolute error over the hours "
            "that followed it.",
            chosen=chosen,
        ),
    )
    return section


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
