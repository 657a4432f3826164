"""Judging the checks of whole records, and putting each result into words."""

from typing import NamedTuple

import numpy as np

from windyears.ingest.levels import Ratio, Step
from windyears.ingest.quality_checks import (
    WEAK_CORRELATION,
    WINDOW_ENDS,
    Clock,
    Drift,
    coverage_by_hour,
    jump_ratios,
)
from windyears.language import N_, message
from windyears.readers.record import METRES_PER_SECOND
from windyears.store.series import WindSeries

# A judgement: between the 1.0-1.1 of towers and the 1.5-1.9 of ERA5 (docs/reanalysis.md).
_JUMP_RATIO = 1.2
# Judgements, tried on the records in docs/measurements/quality.md. The tower's mean over the long
# record's, after allowing for their heights, and where one is unknown. Knots make it 1.94 times too
# high.
_RATIOS, _RATIOS_WITHOUT_HEIGHTS = (0.5, 1.5), (0.35, 1.6)
# The same. The least factor of a step in one record, and its standard errors. Weather alone moves
# a season by 40 %, so a step must be larger unless it lasts nine months.
_LASTING_STEP, _BRIEF_STEP, _LASTING_MONTHS, _STEP_ERRORS = 1.25, 1.6, 9, 5
# Between a tower and the long record, whose ratio has seasons of its own.
_STEP_BETWEEN, _STEP_ERRORS_BETWEEN = 1.3, 8
# What 1 m/s reads in other units, and how near in its logarithm a step must be to suggest one.
_UNIT_FACTORS = {unit: 1 / METRES_PER_SECOND[unit] for unit in ("knots", "mph", "km/h")}
_NEAR_UNIT = 0.15
# Judgements: the difference in coverage between hours of the day that is worth a warning, and
# the shortest record in which a few gaps cannot make one.
_UNEVEN_SHARE, _FEWEST_HOURS = 0.15, 28 * 24


class Finding(NamedTuple):
    check: str
    result: str
    suspect: bool = False
    # What to tell the user, if anything can be done about it.
    warning: str = ""


def _finding(check: str, result: str, warning: str, suspect: bool) -> Finding:
    return Finding(check, result, suspect, warning if suspect else "")


def judge_clock(site: str, clock: Clock | None, shifted: float) -> Finding:
    """Whether the tower is in step with the reanalysis, after its `shifted` hours."""
    check = N_("tower's clock")
    if clock is None:
        return Finding(check, N_("not checked: under four weeks in common"))
    best = clock.best_shift
    stamped = clock.at(0)
    result = message("correlation {stamped:.2f} as stamped, which is the best", stamped=stamped)
    if best:
        result = message(
            "correlation {stamped:.2f} as stamped, {correlation:.2f} with {best:+d} h",
            stamped=stamped,
            correlation=clock.at(best),
            best=best,
        )
    if clock.suspect:
        if best > 0:
            found = message(
                "the tower's clock seems about {hours} h behind the reanalysis ({result:t}).",
                hours=best,
                result=result,
            )
        else:
            found = message(
                "the tower's clock seems about {hours} h ahead of the reanalysis ({result:t}).",
                hours=-best,
                result=result,
            )
        cure = message(
            "Nothing was shifted. Check the logger's time zone; "
            "`sites.{site}.tower.shift_hours: {hours}` would shift it.",
            site=site,
            hours=format(shifted + best, "g"),
        )
        return Finding(check, result, True, f"{found} {cure}")
    warning = message(
        "the tower hardly follows the reanalysis ({result:t}). Check the site's "
        "coordinates, and the tower's dates and column.",
        result=result,
    )
    return _finding(check, result, warning, clock.at(best) < WEAK_CORRELATION)


def judge_gaps(record: str, series: WindSeries) -> Finding | None:
    """Whether gaps favour some hours of the day; None for a short or coarse record."""
    if series.info["step_hours"] > 1 or len(series.speed) < _FEWEST_HOURS:
        return None
    share = coverage_by_hour(series)
    low, high = share.argmin(), share.argmax()
    # Under half a point, the two would be printed alike.
    even = np.ptp(share) < 0.005
    result = N_("coverage is the same at every hour")
    if not even:
        result = message(
            "coverage runs from {least:.0%} at {low:02}:00 to {most:.0%} at {high:02}:00",
            least=share[low],
            low=low,
            most=share[high],
            high=high,
        )
    warning = message(
        "the {record:t}'s gaps fall at certain hours ({result:t}), which biases its means. "
        "`quality.min_day_coverage: 0.8` leaves out such days.",
        record=record,
        result=result,
    )
    return _finding(
        message("{record:t}'s gaps", record=record),
        result,
        warning,
        bool(np.ptp(share) > _UNEVEN_SHARE),
    )


def judge_unit(site: str, ratio: Ratio | None) -> Finding:
    """Whether the tower's mean is too far from the long record's for both to be in m/s."""
    check = N_("tower's unit")
    if ratio is None:
        return Finding(check, N_("not checked: the long record is calm"))
    result = message(
        "the tower's mean is {measured:.2f} times the long record's", measured=ratio.measured
    )
    if ratio.expected:
        result = message(
            "the tower's mean is {measured:.2f} times the long record's, where their heights "
            "suggest {expected:.2f}",
            measured=ratio.measured,
            expected=ratio.expected,
        )
    low, high = _RATIOS if ratio.expected else _RATIOS_WITHOUT_HEIGHTS
    excess, key = ratio.measured / (ratio.expected or 1), f"sites.{site}"
    if excess > 1:
        cure = message("If its speeds are in knots, mph or km/h, set `{key}.tower.unit`.", key=key)
    else:
        cure = message(
            "Check the tower's column and `{key}.tower.unit`; or if the long record is in "
            "knots, mph or km/h, set `{key}.reanalysis.unit`.",
            key=key,
        )
    if not ratio.expected:
        cure += " " + N_("If their heights explain it, give each its `height`.")
    warning = message("{result:t}. {cure:t}", result=result, cure=cure)
    return _finding(check, result, warning, not low <= excess <= high)


def judge_step(site: str, record: str, own: Step | None, between: Step | None = None) -> Finding:
    """Whether a record's level changes part-way, in itself or `between` it and the long record."""
    check = message("{record:t}'s level", record=record)
    step, against = own, N_("the same months of other years")
    suspect = own is not None and _is_clear(own)
    clear = between is not None and _is_clear_between(between)
    if between and (clear or not suspect):
        step, against, suspect = between, N_("the rest, measured against the long record"), clear
    if step is None:
        return Finding(check, N_("not checked: the record is too short, or never changes"))
    if step.last is None:
        result = message(
            "from {first} on, speeds are {factor:.2f} times those of {against:t}",
            first=step.first,
            factor=step.factor,
            against=against,
        )
    else:
        result = message(
            "from {first} to {last}, speeds are {factor:.2f} times those of {against:t}",
            first=step.first,
            last=step.last,
            factor=step.factor,
            against=against,
        )
    unit = min(_UNIT_FACTORS, key=lambda name: abs(np.log(step.size / _UNIT_FACTORS[name])))
    cause = N_("The sensor, its height or the source may have changed")
    if abs(np.log(step.size / _UNIT_FACTORS[unit])) < _NEAR_UNIT:
        cause = message("The unit may have changed, as between m/s and {unit:t}", unit=unit)
    if record == "reanalysis":
        warning = message(
            "the reanalysis has a step: {result:t}. {cause:t}. Convert one part, or leave it "
            "out with `quality.exclude` or `sites.{site}.reanalysis.years`.",
            result=result,
            cause=cause,
            site=site,
        )
    else:
        warning = message(
            "the tower has a step: {result:t}. {cause:t}. Convert one part, or leave it out "
            "with `quality.exclude`.",
            result=result,
            cause=cause,
        )
    return _finding(check, message("clearest step: {result:t}", result=result), warning, suspect)


def _is_clear(step: Step) -> bool:
    least = _LASTING_STEP if step.periods >= _LASTING_MONTHS else _BRIEF_STEP
    return step.size >= least and step.standard_errors >= _STEP_ERRORS


def _is_clear_between(step: Step) -> bool:
    return step.size >= _STEP_BETWEEN and step.standard_errors >= _STEP_ERRORS_BETWEEN


def judge_drift(site: str, drift: Drift | None) -> Finding:
    """Whether the long record's annual means have a trend or a step."""
    if drift is None:
        return Finding(N_("trend or step"), N_("not checked: under eight nearly whole years"))
    change, p = 100 * drift.change, drift.p_value
    if drift.step_year:
        result = message(
            "a step of {change:+.1f} % in {year} (p = {p:.2g})",
            change=change,
            year=drift.step_year,
            p=p,
        )
    else:
        result = message(
            "a trend of {change:+.1f} % from {first} to {last} (p = {p:.2g})",
            change=change,
            first=drift.years[0],
            last=drift.years[-1],
            p=p,
        )
    warning = message(
        "the long record's annual means show {result:t}, and the scenarios treat all "
        "years alike. `sites.{site}.reanalysis.years` can leave out the older ones.",
        result=result,
        site=site,
    )
    return _finding(
        N_("trend or step"), message("best fit: {result:t}", result=result), warning, drift.suspect
    )


def judge_jumps(changes: np.ndarray) -> Finding:
    """Whether `hourly_changes` peak twice a day, as where assimilation windows meet."""
    ratios = jump_ratios(changes)
    if np.isnan(ratios).any():
        return Finding(N_("assimilation jumps"), N_("not checked: the record is not hourly"))
    # A sunrise makes one sharp change a day; assimilation makes two, twelve hours apart.
    jumps = np.minimum(ratios, np.roll(ratios, 12)) > _JUMP_RATIO
    hours = sorted({*WINDOW_ENDS, *np.flatnonzero(jumps).tolist()})
    result = ", ".join(
        message(
            "{ratio:.2f} times at {hour:02}-{end:02} UTC",
            ratio=ratios[hour],
            hour=hour,
            end=(hour + 1) % 24,
        )
        for hour in hours
    )
    # Nearly all of ERA5 has these and no setting mends them, so they are not a warning.
    jumpy = bool(jumps.any())
    if jumpy:
        result = message(
            "hourly change against that of the hours around: {result:t}. Ramps then are not "
            "all weather, and scenarios can inherit them. Do nothing, unless you size reserves "
            "from ramps: then leave out those hours",
            result=result,
        )
    else:
        result = message(
            "hourly change against that of the hours around: {result:t}", result=result
        )
    return Finding(N_("assimilation jumps"), result, jumpy)
