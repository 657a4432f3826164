"""A solar record against the sun: its nights, and its clock."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from windyears.ingest.series.days import RecordDays
from windyears.language import message
from windyears.stats.daylight import is_night
from windyears.year import DAYS, by_day, day_of_year, to_years

# All of these are judgements.
# Between two hours as faint, output under this share of the highest is the meters' noise.
_NOISE = 0.01
# Output is cut off at this share of the day's peak, so that its middle is that of sunrise and
# sunset, whatever the clouds and whichever way the panels face.
_DAYLIGHT_SHARE = 0.2
# Hours from solar noon: over the half hour of an instant taken for a mean, and under a whole one.
_TOLERANCE = 0.7
# Without a longitude. Civil noon is up to 1.7 hours early in western Spain.
_LOOSE_TOLERANCE = 2.0
# A month is judged with this many days, and the clock has shifted if so many months disagree.
_FEWEST_DAYS, _FEWEST_MONTHS = 10, 2


def night_noise(start: np.datetime64, output: np.ndarray) -> np.ndarray:
    """(hour,) whether each hour is night and shows output all the same.

    A record whose deep night is all zero has no such noise, and keeps its faintest twilight.
    """
    times = start + np.arange(len(output))
    first, last = times[[0, -1]].astype("datetime64[Y]").astype(int) + 1970
    laid = by_day(to_years(start, output, np.arange(first, last + 1)))
    faint = is_night(np.maximum(laid - _NOISE * np.nanmax(output), 0)).ravel()
    deep = faint & np.roll(faint, 1) & np.roll(faint, -1)
    # Not a polar winter's noon, whose faint output is real.
    small_hours = np.tile(by_day(deep).mean(0) > 0.5, DAYS) & deep
    hour = 24 * day_of_year(times) + times.astype(int) % 24
    shown = output > 0
    return shown & (deep | is_night(laid).ravel())[hour] & (shown & small_hours[hour]).any()


def equation_of_time(day: np.ndarray) -> np.ndarray:
    """Hours that the sun is ahead of the mean sun on each day, 0-364 (Spencer 1971)."""
    angle = 2 * np.pi * day / DAYS
    radians = 0.001868 * np.cos(angle) - 0.032077 * np.sin(angle)
    radians += -0.014615 * np.cos(2 * angle) - 0.040849 * np.sin(2 * angle)
    return radians * 12 / np.pi


def monthly_noon(record: RecordDays) -> pd.Series:
    """The hour of the study's clock at the middle of daylight, less the equation of time.

    Each day's middle is a circular mean, since a clock far from the sun's puts midnight in the
    daylight. A month has the median of its days, and all are within 12 hours of the whole record's.
    """
    peak = record.hours.max(1)
    lit = peak > 0
    daylight = np.minimum(record.hours[lit] / peak[lit, None], _DAYLIGHT_SHARE)
    middle = np.angle(daylight @ np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)) * 12 / np.pi
    middle += equation_of_time(day_of_year(record.dates[lit]))
    usual = np.angle(np.exp(2j * np.pi * middle / 24).sum()) * 12 / np.pi % 24
    days = pd.Series(usual + _wrapped(middle - usual))
    months = days.groupby(record.dates[lit].astype("datetime64[M]").astype(str))
    return months.median()[months.count() >= _FEWEST_DAYS]


def doubt_solar_clock(
    noon: pd.Series, longitude: float | None, utc_offset: int, shift_hours: float
) -> Iterator[str]:
    """Warnings if `monthly_noon` moves within the record, or is far from the sun's."""
    if noon.empty:
        return
    usual = float(noon.median())
    if (moved := abs(noon - usual) > _TOLERANCE).sum() >= _FEWEST_MONTHS:
        yield message(
            "Its clock shifts: the middle of daylight is at {usual} in most months, but "
            "at {moved} in {month}, and {count} months are that far off. If the file "
            "follows daylight saving, give `time_zone` in place of `utc_offset`; if it "
            "does not, the other way round.",
            usual=_clock(usual),
            moved=_clock(noon[moved].iloc[0]),
            month=noon.index[moved][0],
            count=moved.sum(),
        )
        return
    expected = 12 if longitude is None else (12 + utc_offset - longitude / 15) % 24
    late = float(_wrapped(usual - expected))
    middle = _clock(usual)
    if longitude is None and abs(late) > _LOOSE_TOLERANCE:
        yield message(
            "The middle of its daylight is at {middle} on the study's clock "
            "(UTC{utc_offset:+d}), far from noon. Either the file's clock is wrong, or "
            "the study's `utc_offset` is not the region's. Give `longitude` for a close "
            "check.",
            middle=middle,
            utc_offset=utc_offset,
        )
    elif longitude is not None and abs(late) > _TOLERANCE:
        yield message(
            "The middle of its daylight is at {middle} on the study's clock, but solar "
            "noon at longitude {longitude:g} is at {noon}. Check the file's clock and "
            "`stamps`, or add `shift_hours: {shift_hours}`.",
            middle=middle,
            longitude=longitude,
            noon=_clock(expected),
            shift_hours=format(shift_hours - round(late), "g"),
        )


def _wrapped(hours: np.ndarray | float) -> np.ndarray:
    return (np.asarray(hours) + 12) % 24 - 12


def _clock(hours: float) -> str:
    minutes = round(60 * hours) % (24 * 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}"
