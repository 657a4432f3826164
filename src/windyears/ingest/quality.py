"""Turning faults into gaps, at the record's own step, and keeping an account of each."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from windyears.config.quality import Quality
from windyears.errors import InputError
from windyears.ingest.doubts import doubt_solar
from windyears.language import N_, message
from windyears.readers.grids.site import STRONGEST_NODE
from windyears.readers.hourly import HOUR, to_hourly
from windyears.readers.record import WindRecord
from windyears.stats.runs import find_runs, run_length_at
from windyears.store.series import WindSeries

# A judgement, in m/s: an idle cup anemometer reads its calibration offset, which is below this.
CALM = 0.5
# A judgement: fewer equal values in a row come by chance, however long their step.
_FEWEST_STUCK = 12
# Values on each side of a spike. A median of seven is not moved by three bad ones.
_SPIKE_REACH = 3
# A judgement: the chance that a sound sensor of the same resolution shows one stuck stretch in its
# record.
_FALSE_ALARM = 1e-6
# Judgements: the share of values that a check may remove without a warning, and the stretches that
# are listed for a record.
_WARN_ABOVE_SHARE = 0.01
_MOST_STRETCHES = 5000


@dataclass(frozen=True)
class Fault:
    check: str
    # The setting under `quality` that decides it.
    setting: str
    flagged: np.ndarray
    note: str = ""


def clean_hourly(record: WindRecord, settings: Quality, utc_offset: int, key: str) -> WindSeries:
    """Turn a record's faults into gaps, average it to hours, and drop days with too few.

    Args:
        utc_offset: The study's clock, in hours ahead of UTC.
        key: The record's place in the study, for messages.

    Returns:
        Consecutive hours in m/s on that clock. `info` gains `removed` (counts by check) and
        `flagged` (stretches).
    """
    screened = screen(record, settings, utc_offset)
    series = to_hourly(screened, utc_offset, settings.min_hour_coverage)
    series = _without_thin_days(series, settings.min_day_coverage)
    if not np.isfinite(series.speed).any():
        counts = ", ".join(f"{count} {check}" for check, count in series.info["removed"].items())
        cause = f"no hour is left after quality control ({counts or 'too few values in each'})"
        if any(doubt_solar(record)):
            cause += "; it is zero every night, and looks like solar power"
        raise InputError(key, cause, "Check the speed's column and unit, or the `quality` settings")
    return series


def screen(record: WindRecord, settings: Quality, utc_offset: int) -> WindRecord:
    """The record without its faults, on every height."""
    local = record.times + np.timedelta64(utc_offset, "h")
    stretches: list[dict[str, Any]] = []
    removed: dict[str, int] = {}
    warnings = list(record.info.get("warnings", []))
    values = int(np.count_nonzero(~np.isnan(record.speed)))

    def cleaned(speed: np.ndarray, label: str, peak: np.ndarray | None) -> np.ndarray:
        clean = speed.copy()
        for fault in find_faults(local, record.step_seconds, speed, settings, peak):
            clean[fault.flagged] = np.nan
            stretches.extend(_stretches(fault, local, speed, label))
            if speed is record.speed:
                count = int(fault.flagged.sum())
                removed[fault.check] = removed.get(fault.check, 0) + count
                warnings.extend(_warnings(fault, count, values))
        return clean

    peak = record.others.get(STRONGEST_NODE)
    speed = cleaned(record.speed, "speed", peak)
    others = {
        height: cleaned(
            other, message("speed at {height:g} m", height=height), None if peak is None else other
        )
        for height, other in record.other_heights.items()
    }
    direction = record.direction
    if direction is not None:
        direction = np.where(np.isnan(speed) & ~np.isnan(record.speed), np.nan, direction)
    longest = sorted(stretches, key=lambda one: -one["values"])[:_MOST_STRETCHES]
    info = {
        **record.info,
        "values": values,
        "removed": {check: count for check, count in removed.items() if count},
        "flagged": sorted(longest, key=lambda one: one["start"]),
        "stretches": len(stretches),
        "warnings": warnings,
    }
    return replace(record, speed=speed, direction=direction, other_heights=others, info=info)


def find_faults(
    local: np.ndarray,
    step_seconds: int,
    speed: np.ndarray,
    settings: Quality,
    strongest_node: np.ndarray | None = None,
) -> Iterator[Fault]:
    """Check for exclusions, range, a dead or stuck sensor, and spikes, in that order.

    Each value is flagged by one check at most. docs/reanalysis.md gives the rules.

    Args:
        local: (stamp,) datetime64 on the study's clock.
        speed: (stamp,) in m/s, NaN where missing.
        strongest_node: (stamp,) for a grid, the highest speed among the nodes used. Range and
            spikes are judged on it, and a grid has no sensor to stick or die.

    Yields:
        For each check that is on, a (stamp,) mask.
    """
    good = ~np.isnan(speed)
    peak = speed if strongest_node is None else strongest_node

    def fault(check: str, setting: str, among_good: np.ndarray, note: str = "") -> Fault:
        flagged = np.zeros(len(good), dtype=bool)
        flagged[good] = among_good
        good[flagged] = False
        return Fault(check, setting, flagged, note)

    for exclusion in settings.exclude:
        start, end = np.array(exclusion.span, dtype="datetime64[s]")
        inside = (local[good] >= start) & (local[good] <= end)
        note = exclusion.reason if inside.any() else f"{exclusion.start} to {exclusion.end}"
        yield fault("excluded", "exclude", inside, note)
    possible = (speed[good] >= 0) & (peak[good] < np.inf)
    yield fault(
        N_("out of range"), "max_speed", ~possible | (peak[good] > (settings.max_speed or 1e9))
    )
    if settings.dead_hours and strongest_node is None:
        fewest = max(settings.dead_hours * HOUR / step_seconds, 2)
        calm = speed[good] <= CALM
        yield fault(N_("dead sensor"), "dead_hours", calm & (run_length_at(calm) >= fewest))
    if settings.stuck_hours and strongest_node is None:
        fewest = max(settings.stuck_hours * HOUR / step_seconds, _FEWEST_STUCK)
        yield fault(N_("stuck sensor"), "stuck_hours", _stuck(speed[good], fewest))
    # At a coarser step a whole storm can be one value.
    if settings.spike_speed and step_seconds <= HOUR:
        seconds = local[good].astype("datetime64[s]").astype(np.int64)
        spikes = _spikes(seconds, step_seconds, peak[good], settings.spike_speed)
        yield fault("spike", "spike_speed", spikes)


def _stuck(speed: np.ndarray, fewest: float) -> np.ndarray:
    """Runs of one speed above calm that are too long for chance.

    If a value repeats the last with chance r, n values hold about n r^(L-1) runs of length L. A run
    must be long enough for that to fall below `_FALSE_ALARM`, and `fewest` long.
    """
    lengths, moving = run_length_at(speed), speed > CALM
    # Speeds in whole knots or m/s often repeat, so their runs must be longer to be suspect.
    ordinary = lengths[moving & (lengths < fewest)]
    repeats = float(np.mean(1 - 1 / ordinary)) if len(ordinary) else 0.0
    if repeats > 0:
        fewest = max(fewest, 1 + np.log(_FALSE_ALARM / len(speed)) / np.log(repeats))
    return moving & (lengths >= fewest)


def _spikes(seconds: np.ndarray, step: int, speed: np.ndarray, height: float) -> np.ndarray:
    """Values over `height` m/s above the median of the seven around them, and twice that median."""
    spikes = np.zeros(len(speed), dtype=bool)
    high = np.flatnonzero(speed > height)
    window = high[:, None] + np.arange(-_SPIKE_REACH, _SPIKE_REACH + 1)
    inside = (window >= 0) & (window < len(speed))
    window = window.clip(0, len(speed) - 1)
    # Values from before a gap say nothing about the wind after it.
    inside &= np.abs(seconds[window] - seconds[high, None]) <= 2 * _SPIKE_REACH * step
    around = np.sort(np.where(inside, speed[window], np.inf), axis=1)
    median = around[np.arange(len(high)), inside.sum(axis=1) // 2]
    spikes[high] = (speed[high] > median + height) & (speed[high] > 2 * median)
    return spikes


def _stretches(
    fault: Fault, local: np.ndarray, speed: np.ndarray, label: str
) -> Iterator[dict[str, Any]]:
    held = np.flatnonzero(~np.isnan(speed))
    _, firsts, lengths = find_runs(fault.flagged[None, held])
    for first, after in zip(firsts, firsts + lengths, strict=True):
        start, end = (str(local[held[at]].astype("datetime64[m]")) for at in (first, after - 1))
        yield {
            "variable": label,
            "check": fault.check,
            "start": start.replace("T", " "),
            "end": end.replace("T", " "),
            "values": int(after - first),
            "highest_speed": float(speed[held[first:after]].max()),
            "note": fault.note,
        }


def _warnings(fault: Fault, count: int, values: int) -> Iterator[str]:
    if fault.check == "excluded":
        if not count:
            start, _, end = fault.note.partition(" to ")
            yield message(
                "The exclusion {start} to {end} matches no value. Check its dates.",
                start=start,
                end=end,
            )
    elif count > _WARN_ABOVE_SHARE * values:
        yield message(
            "{count} values ({share:.1%}) became gaps, flagged as `{check}`. If "
            "they are sound, change `quality.{setting}`.",
            count=count,
            share=count / values,
            check=fault.check,
            setting=fault.setting,
        )


def _without_thin_days(series: WindSeries, min_coverage: float) -> WindSeries:
    day = series.times.astype("datetime64[D]").astype(int)
    held = np.isfinite(series.speed)
    hours = np.bincount(day - day[0], held) * max(1.0, series.info["step_hours"])
    thin = (hours < 24 * min_coverage - 1e-9)[day - day[0]]

    def without(values: Any) -> Any:
        return None if values is None else np.where(thin, np.nan, values)

    return replace(
        series,
        speed=without(series.speed),
        direction=without(series.direction),
        centred_speed=without(series.centred_speed),
        other_heights={height: without(one) for height, one in series.other_heights.items()},
        info={**series.info, "hours_in_thin_days": int((thin & held).sum())},
    )
