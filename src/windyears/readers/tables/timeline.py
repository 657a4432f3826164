"""Putting rows in order: repeated stamps, the step, and where a stamp lies in its interval."""

from collections.abc import Hashable

import numpy as np

from windyears.config.table import RecordOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.hourly import HOUR
from windyears.readers.tables.dates import show
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.time_columns import DAY
from windyears.stats.runs import equal_runs
from windyears.stats.steps import time_step

LONGEST_STEP = 6 * HOUR
SHARE_BEFORE_STAMP = {"start": 0.0, "middle": 0.5, "end": 1.0}
# Arrays by name, changed in place. Wind always has "speed", and "direction" is in degrees.
Channels = dict[Hashable, np.ndarray]

_JITTER_SECONDS = 5
# Speeds nearer than this differ only by rounding.
_ROUNDING = 0.051
_STRETCH_RECORDS = 24
_MOST_FILLED = 6_000_000


def refuse_coarse(where: str, seconds: np.ndarray, reading: Reading, of: str = "the wind") -> None:
    steps = np.diff(np.unique(seconds))
    if len(steps) and steps.min() > LONGEST_STEP:
        step = time_step(seconds) or 0
        kind = "monthly" if step >= 28 * DAY else "daily" if step == DAY else f"{step / HOUR:g} h"
        cause = f"it holds {kind} values, and {of} is needed at least every 6 hours"
        cure = f"Get hourly data, or name a column of times in {reading.setting('time_column')}"
        if kind == "monthly":
            cure = (
                "Get hourly data for a site; `monthly` and `holt_winters` take this table as it is"
            )
        raise InputError(where, cause, cure)


def put_in_order(
    where: str,
    seconds: np.ndarray,
    channels: Channels,
    reading: Reading,
    main: str = "speed",
    rounding: float = _ROUNDING,
) -> np.ndarray:
    """Sort the rows, and average those that share a stamp.

    Many repeats are refused if they differ by more than `rounding` in the channel `main`.
    """
    steps = np.diff(seconds)
    if len(steps) and (abs(steps) >= 59).mean() > 0.5:
        # A logger's drift or a spreadsheet's rounding leaves stamps such as 00:09:59.
        whole = (seconds + 30) // 60 * 60
        seconds = np.where(abs(whole - seconds) <= _JITTER_SECONDS, whole, seconds)
        steps = np.diff(seconds)
    if (steps > 0).all():
        return seconds
    reading.count("rows_out_of_order", (steps < 0).sum())
    order = np.argsort(seconds, kind="stable")
    seconds = seconds[order]
    starts = np.flatnonzero(np.diff(seconds, prepend=seconds[0] - 1))
    reading.count("repeated_stamps", len(seconds) - len(starts))
    values = channels[main][order]
    spread = np.fmax.reduceat(values, starts) - np.fmin.reduceat(values, starts)
    _check_repeats(where, seconds[starts], spread / rounding, main, reading)
    for name, values in channels.items():
        channels[name] = _merge(values[order], starts, name == "direction")
    return seconds[starts]


def _check_repeats(
    where: str, stamps: np.ndarray, spread: np.ndarray, main: str, reading: Reading
) -> None:
    """`spread` is the range of each stamp's values, over what rounding explains."""
    if not (differ := spread > 1).any():
        return
    count, first = differ.sum(), show(stamps[differ][0])
    cause = message(
        "{count} stamps repeat with different speeds, from {first} UTC", count=count, first=first
    )
    if main != "speed":
        cause = message(
            "{count} stamps repeat with different values, from {first} UTC",
            count=count,
            first=first,
        )
    if differ.sum() > max(6, 0.2 * np.isfinite(spread).sum()) or differ.all():
        source = "station at one height" if main == "speed" else "plant or region"
        cure = (
            f"Give one {source}, picking its rows with {reading.setting('where')}; "
            f"or, if the time of day is in another column, set {reading.setting('time_column')}"
        )
        raise InputError(where, cause, cure)
    reading.count("repeated_stamps_that_differ", differ.sum())
    reading.warn(
        message(
            "{cause:t}; each was given their mean. A change of the clock can cause this.",
            cause=cause,
        )
    )


def _merge(values: np.ndarray, starts: np.ndarray, circular: bool) -> np.ndarray:
    if len(starts) == len(values):
        return values
    merged = np.fmin.reduceat(values, starts)
    differ = np.fmax.reduceat(values, starts) > merged
    valid = np.isfinite(values)
    terms = np.where(valid, np.exp(1j * np.radians(values)) if circular else values, 0)
    total = np.add.reduceat(terms, starts)[differ]
    count = np.add.reduceat(valid, starts, dtype=np.int32)[differ]
    merged[differ] = np.angle(total, deg=True).round(9) % 360 if circular else total / count
    return merged


def find_step(
    where: str, seconds: np.ndarray, speed: np.ndarray, options: RecordOptions, reading: Reading
) -> int:
    """The shortest step that is common. Gaps only make longer ones."""
    if options.step_minutes:
        return round(options.step_minutes * 60)
    setting = reading.setting("step_minutes")
    if (step := time_step(seconds, finest=True)) is None:
        raise InputError(where, "it holds a single record", f"Give more, or set {setting}")
    # Some files pad a 10-minute record with empty rows for every minute.
    measured = seconds[np.isfinite(speed)]
    padded = time_step(measured, finest=True) or step
    if len(measured) > 3 and (np.diff(measured) == padded).mean() > 0.7:
        step = max(step, padded) if padded <= LONGEST_STEP else step
    if step > LONGEST_STEP:
        cause = f"its records are {step / HOUR:g} hours apart, and 6 is the most that can be used"
        raise InputError(where, cause, f"Get hourly data, or if it is only sparse, set {setting}")
    if (np.diff(seconds) == step).mean() < 0.5:
        reading.warn(
            message(
                "The stamps are irregular; the step was taken as {step:g} minutes. If that is "
                "wrong, set {setting}.",
                step=step / 60,
                setting=setting,
            )
        )
    return step


def spread_coarse_stretches(
    seconds: np.ndarray, step: int, share_before: float, channels: Channels, reading: Reading
) -> np.ndarray:
    """Move stamps to the start of their intervals, and repeat long records at the common step.

    A logger set from hourly to 10-minute means would otherwise lose its first period to the rule
    on coverage. `share_before` is how much of an interval lies before its stamp.
    """
    steps = np.diff(seconds)
    lengths = np.full(len(seconds), step)
    firsts, records = equal_runs(steps)
    long = records >= _STRETCH_RECORDS
    for first, last in zip(firsts[long], (firsts + records)[long], strict=True):
        if step < steps[first] <= HOUR and steps[first] % step == 0:
            # The record at the stretch's open end has the same length, if there is room for it.
            if share_before < 1:
                last += last == len(steps) or steps[last] > steps[first]
            else:
                first, last = first + (first > 0 and steps[first - 1] < steps[first]), last + 1
            lengths[first:last] = steps[first]
    starts, repeats = seconds - (lengths * share_before).astype(np.int64), lengths // step
    total = int(repeats.sum())
    if total == len(seconds) or total > _MOST_FILLED:
        return seconds - int(step * share_before)
    within = np.arange(total) - np.repeat(np.cumsum(repeats) - repeats, repeats)
    spread, firsts = np.unique(np.repeat(starts, repeats) + within * step, return_index=True)
    for name, values in channels.items():
        channels[name] = np.repeat(values, repeats)[firsts]
    reading.count("records_at_a_longer_step", (repeats > 1).sum())
    reading.warn(
        message(
            "The step changes: {count} records are longer than {step:g} minutes, and each "
            "fills its whole interval.",
            count=(repeats > 1).sum(),
            step=step / 60,
        )
    )
    return spread


def warn_of_strays(seconds: np.ndarray, reading: Reading) -> None:
    """A logger that restarts writes a few rows in 1970 or 2000."""
    for gap in np.flatnonzero(np.diff(seconds) > 2 * 365 * DAY)[:3]:
        reading.warn(
            message(
                "There is no record from {first} to {last}. Check that the stamps on both "
                "sides are right.",
                first=show(seconds[gap]),
                last=show(seconds[gap + 1]),
            )
        )
