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
_UNIT_FACTORS, _NEAR_UNIT = {"knots": 1.944, "mph": 2.237, "km/h": 3.6}, 0.15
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
    check = "tower's clock"
    if clock is None:
        return Finding(check, "not checked: under four weeks in common")
    best = clock.best_shift
    result = f"correlation {clock.at(0):.2f} as stamped"
    result += f", {clock.at(best):.2f} with {best:+d} h" if best else ", which is the best"
    if clock.suspect:
        side = "behind" if best > 0 else "ahead of"
        warning = (
            f"the tower's clock seems about {abs(best)} h {side} the reanalysis ({result}). "
            "Nothing was shifted. Check the logger's time zone; "
            f"`sites.{site}.tower.shift_hours: {shifted + best:g}` would shift it."
        )
        return Finding(check, result, True, warning)
    warning = (
        f"the tower hardly follows the reanalysis ({result}). Check the site's "
        "coordinates, and the tower's dates and column."
    )
    return _finding(check, result, warning, clock.at(best) < WEAK_CORRELATION)


def judge_gaps(record: str, series: WindSeries) -> Finding | None:
    """Whether gaps favour some hours of the day; None for a short or coarse record."""
    if series.info["step_hours"] > 1 or len(series.speed) < _FEWEST_HOURS:
        return None
    share = coverage_by_hour(series)
    low, high = (f"{share[at]:.0%} at {at:02}:00" for at in (share.argmin(), share.argmax()))
    # Under half a point, the two would be printed alike.
    even = np.ptp(share) < 0.005
    result = "coverage is the same at every hour" if even else f"coverage runs from {low} to {high}"
    warning = (
        f"the {record}'s gaps fall at certain hours ({result}), which biases its means. "
        "`quality.min_day_coverage: 0.8` leaves out such days."
    )
    return _finding(f"{record}'s gaps", result, warning, bool(np.ptp(share) > _UNEVEN_SHARE))


def judge_unit(site: str, ratio: Ratio | None) -> Finding:
    """Whether the tower's mean is too far from the long record's for both to be in m/s."""
    check = "tower's unit"
    if ratio is None:
        return Finding(check, "not checked: the long record is calm")
    result = f"the tower's mean is {ratio.measured:.2f} times the long record's"
    if ratio.expected:
        result += f", where their heights suggest {ratio.expected:.2f}"
    low, high = _RATIOS if ratio.expected else _RATIOS_WITHOUT_HEIGHTS
    excess, key = ratio.measured / (ratio.expected or 1), f"sites.{site}"
    if excess > 1:
        cure = f"If its speeds are in knots, mph or km/h, set `{key}.tower.unit`."
    else:
        cure = (
            f"Check the tower's column and `{key}.tower.unit`; or if the long record is in knots, "
            f"mph or km/h, set `{key}.reanalysis.unit`."
        )
    if not ratio.expected:
        cure += " If their heights explain it, give each its `height`."
    return _finding(check, result, f"{result}. {cure}", not low <= excess <= high)


def judge_step(site: str, record: str, own: Step | None, between: Step | None = None) -> Finding:
    """Whether a record's level changes part-way, in itself or `between` it and the long record."""
    check, step, against = f"{record}'s level", own, "the same months of other years"
    suspect = own is not None and _is_clear(own)
    clear = between is not None and _is_clear_between(between)
    if between and (clear or not suspect):
        step, against, suspect = between, "the rest, measured against the long record", clear
    if step is None:
        return Finding(check, "not checked: the record is too short, or never changes")
    span = f"from {step.first} " + ("on" if step.last is None else f"to {step.last}")
    result = f"{span}, speeds are {step.factor:.2f} times those of {against}"
    unit = min(_UNIT_FACTORS, key=lambda name: abs(np.log(step.size / _UNIT_FACTORS[name])))
    cause = "The sensor, its height or the source may have changed"
    if abs(np.log(step.size / _UNIT_FACTORS[unit])) < _NEAR_UNIT:
        cause = f"The unit may have changed, as between m/s and {unit}"
    cure = "`quality.exclude`" + f" or `sites.{site}.reanalysis.years`" * (record == "reanalysis")
    warning = (
        f"the {record} has a step: {result}. {cause}. Convert one part, or leave it out with "
        f"{cure}."
    )
    return _finding(check, f"clearest step: {result}", warning, suspect)


def _is_clear(step: Step) -> bool:
    least = _LASTING_STEP if step.periods >= _LASTING_MONTHS else _BRIEF_STEP
    return step.size >= least and step.standard_errors >= _STEP_ERRORS


def _is_clear_between(step: Step) -> bool:
    return step.size >= _STEP_BETWEEN and step.standard_errors >= _STEP_ERRORS_BETWEEN


def judge_drift(site: str, drift: Drift | None) -> Finding:
    """Whether the long record's annual means have a trend or a step."""
    if drift is None:
        return Finding("trend or step", "not checked: under eight nearly whole years")
    span = f"from {drift.years[0]} to {drift.years[-1]}"
    shape = f"a step of {{}} in {drift.step_year}" if drift.step_year else f"a trend of {{}} {span}"
    result = shape.format(f"{100 * drift.change:+.1f} %") + f" (p = {drift.p_value:.2g})"
    warning = (
        f"the long record's annual means show {result}, and the scenarios treat all years "
        f"alike. `sites.{site}.reanalysis.years` can leave out the older ones."
    )
    return _finding("trend or step", f"best fit: {result}", warning, drift.suspect)


def judge_jumps(changes: np.ndarray) -> Finding:
    """Whether `hourly_changes` peak twice a day, as where assimilation windows meet."""
    ratios = jump_ratios(changes)
    if np.isnan(ratios).any():
        return Finding("assimilation jumps", "not checked: the record is not hourly")
    # A sunrise makes one sharp change a day; assimilation makes two, twelve hours apart.
    jumps = np.minimum(ratios, np.roll(ratios, 12)) > _JUMP_RATIO
    hours = sorted({*WINDOW_ENDS, *np.flatnonzero(jumps).tolist()})
    result = ", ".join(
        f"{ratios[hour]:.2f} times at {hour:02}-{(hour + 1) % 24:02} UTC" for hour in hours
    )
    # Nearly all of ERA5 has these and no setting mends them, so they are not a warning.
    jumpy = bool(jumps.any())
    result = f"hourly change against that of the hours around: {result}"
    result += ". Ramps then are not all weather, and scenarios can inherit them" * jumpy
    return Finding("assimilation jumps", result, jumpy)
