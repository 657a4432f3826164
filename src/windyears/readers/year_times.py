"""Where each row of a table of one year lies in the year."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windyears.config.planning import YearOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.hourly import HOUR, interval_means
from windyears.readers.record import STUDY_CLOCK
from windyears.readers.tables.body import Rows
from windyears.readers.tables.clock import put_on_utc
from windyears.readers.tables.dates import show
from windyears.readers.tables.names import names_an_end, time_part
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.plain import numeric_places, sample_numbers
from windyears.readers.tables.reading import NothingToRead, Reading
from windyears.readers.tables.spellings import UNREADABLE, fold, is_clock, month_number, read_stamps
from windyears.readers.tables.table import Table
from windyears.readers.tables.time_columns import DAY, TimeColumns, find_time_columns
from windyears.readers.tables.timeline import (
    LONGEST_STEP,
    SHARE_BEFORE_STAMP,
    Channels,
    spread_coarse_stretches,
)
from windyears.stats.steps import time_step
from windyears.year import DAYS, HOURS, day_name, day_of_year

# Rows without dates are given a year of their own length.
_NEW_YEAR = {1: "2001", DAYS: "2001", DAYS + 1: "2000"}
# A day and a month before a time, as in 01-Jul 13:00 or 07/01 13:00.
_YEARLESS = re.compile(
    r"(\d\d?([-/. ])(?:\d\d?|[^\W\d]{3,})|[^\W\d]{3,}([- ])\d\d?)\.?,? +(?=\d\d?:)"
)


@dataclass(frozen=True)
class Intervals:
    # (row,) sorted starts, in seconds from 1970 on the study's clock.
    starts: np.ndarray
    # In seconds.
    step: int
    values: np.ndarray


def dated_time_columns(table: Table, reading: Reading) -> TimeColumns:
    """The columns that give dates; none if there are only counts of months or hours.

    Stamps that lack only the year have the role `yearless`, and need `with_a_year`.
    """
    for place in range(len(table.names)):
        if (cells := table.layout.cells(place, 3)) and all(map(_YEARLESS.match, cells)):
            return {"yearless": place}
    try:
        columns = find_time_columns(table, reading)
    except NothingToRead:
        return {}
    role, place = next(iter(columns.items()))
    if role == "year":
        return columns if "day" in columns else {}
    if place in numeric_places(table) and not (table.label(place) or reading.options.time_column):
        # 45000.5 is a spreadsheet's date, but just as well a value.
        rising = (np.diff(sample_numbers(table, place)) >= 0).all()
        return columns if rising and len(table.names) > 1 else {}
    return columns


def with_a_year(rows: Rows, place: int) -> Rows:
    """The rows stamped from their yearless column, in a leap year if they have 366 days."""
    year = _NEW_YEAR[DAYS if len(rows.lines) % (DAYS + 1) else DAYS + 1]
    cells = [
        _YEARLESS.sub(lambda day: f"{day[1]}{day[2] or day[3]}{year} ", cell or "", count=1)
        for cell in rows.columns[place]
    ]
    stamps = read_stamps(np.array(cells, object))
    if stamps[-1][["month", "day", "seconds"]].item() == (1, 1, 0) and stamps["seconds"][0]:
        # The last stamp closes the year.
        stamps["year"][-1] += 1
    return replace(rows, time_columns={"date": place}, stamps=stamps)


def undated_time_columns(table: Table) -> TimeColumns:
    """Those of `year`, `month`, `day`, `hour` and `minute` that a table without dates has."""
    found: TimeColumns = {}
    for place in range(len(table.names) - (not table.layout.header)):
        cells = table.layout.cells(place, 24)
        part = time_part(table.layout.header[place]) if table.layout.header else None
        clocks = cells and all(":" in cell and is_clock(cell) for cell in cells)
        hours = set(map(to_number, cells)) in ({*range(24)}, {*range(1, 25)})
        if cells and all(month_number(fold(cell)) for cell in cells):
            part = "month"
        elif clocks or (hours and not table.label(place) and not place):
            part = "hour"
        if part and part != "second":
            found.setdefault(part, place)
    return found


def undated_intervals(
    rows: Rows, columns: TimeColumns, values: np.ndarray, reading: Reading
) -> Intervals:
    """Equal steps from 1 January 00:00, in the order that any months, days and hours give."""
    where, count = rows.table.where, len(values)
    parts = {
        part: numbers
        for part in ("year", "month", "day", "hour", "minute")
        if part in columns and np.isfinite(numbers := _counts(rows.columns[columns[part]])).all()
    }
    times = parts.get("hour", np.zeros(count)) + parts.get("minute", 0) / 60
    step = min(time_step(np.round(times * HOUR)) or HOUR, HOUR)
    days = count * step / DAY
    if days == 1 and any(np.ptp(parts[part]) for part in parts.keys() & {"year", "month"}):
        raise InputError(where, "it holds monthly or yearly values", "Give hourly values")
    if days not in _NEW_YEAR:
        cure = (
            "Give each row a stamp; or give 8760 or 8784 hours from 1 January, or the 24 of a day"
        )
        raise InputError(where, f"it has no dates, and numbers in {count} rows", cure)

    # 01:00 to 00:00 are the ends of the hours, and already in order.
    if times[0] == step / HOUR and times[-1] == 0:
        times = np.where(times == 0, 24, times)
    # Without its month, a day may be of the week.
    calendar = [parts[part] for part in ("month", "day") if part in parts and "month" in parts]
    keys = pd.MultiIndex.from_arrays([*calendar, times])
    if keys.is_unique or (len(calendar) == 2 and not times.any()):
        values = values[np.lexsort([times, *calendar[::-1]])]
    elif any(one[0] != one.min() for one in (*calendar, times)):
        cause = "it has no dates, and does not begin with the first hour of January"
        raise InputError(f"{where}, line {rows.lines[0]}", cause, "Give each row a stamp")
    if days == 1:
        reading.warn(
            message(
                "{where:t} has no dates, so it was read as every day from 00:00 on the study's "
                "clock.",
                where=where,
            )
        )
    else:
        reading.warn(
            message(
                "{where:t} has no dates, so it was read as one year from 1 January 00:00 on the "
                "study's clock.",
                where=where,
            )
        )
    first = np.datetime64(_NEW_YEAR[int(days)], "s").astype(np.int64)
    return Intervals(first + step * np.arange(count), step, values)


def _counts(cells: np.ndarray) -> np.ndarray:
    """Numbers, months' names as 1-12 and times of day as hours; NaN for anything else."""
    codes, distinct = pd.factorize(np.where(pd.isna(cells), "", cells))
    clocks = read_stamps(distinct, dated=False)
    hours = np.where(clocks["kind"] == UNREADABLE, np.nan, clocks["seconds"] / HOUR)
    numbers = np.array([month_number(fold(one)) or to_number(one) for one in distinct], float)
    # 100, 200 ... 2300 are times of day; a count of hours would also have 1, 2, 3.
    if len(distinct) == 24 and not (numbers % 100).any():
        numbers /= 100
    return np.where(np.isnan(numbers), hours, numbers)[codes]


def dated_intervals(
    rows: Rows, values: np.ndarray, options: YearOptions, reading: Reading
) -> Intervals:
    """Each row's interval on the study's clock, from its stamp."""
    table, offset = rows.table, HOUR * (reading.study_offset or 0)
    if len(np.unique(rows.stamps[["year", "month", "day"]])) == 1:
        # One day stands for all, so it does not matter which of 01/02 is the month.
        rows.table = replace(table, facts=replace(table.facts, date_order="dmy"))
    at_midnight = rows.stamps["seconds"] % DAY + rows.stamps["bare_clock"] == 0
    rows.columns = dict(enumerate([values, rows.lines, at_midnight]))
    (timed,) = put_on_utc([rows], reading)
    values, lines, at_midnight = timed.columns.values()
    # A spreadsheet's rounding leaves stamps such as 00:59:59.
    seconds = (timed.seconds + offset + 30) // 60 * 60
    if at_midnight.all():
        seconds = _hours_within_days(seconds, table.where, reading)
        at_midnight = np.zeros_like(at_midnight)
    step = time_step(seconds, finest=True)
    if step is None or step > LONGEST_STEP:
        apart = f"{step / HOUR:g} hours apart" if step else "all at one time"
        kind = "monthly" if (step or 0) >= 28 * DAY else "daily" if step == DAY else apart
        cure = (
            f"Give hourly values, or name its column of hours in {reading.setting('time_column')}"
        )
        raise InputError(table.where, f"its values are {kind}", cure)
    if timed.clock == STUDY_CLOCK:
        reading.warn(
            message(
                "{where:t} states no clock, so it was taken to be on the study's. Set "
                "{setting} to confirm or change that.",
                where=table.where,
                setting=reading.setting("utc_offset"),
            )
        )
        seconds = _without_daylight_saving(seconds, step, table.where, reading)

    starts, firsts, again = np.unique(seconds, return_index=True, return_inverse=True)
    if (differs := values != values[firsts][again]).any():
        row = differs.argmax()
        cause = f"its time is that of line {lines[firsts[again[row]]]}, with another value"
        cure = (
            f"Keep one; or pick a region with {reading.setting('where')}, or for daylight saving "
            f"set {reading.setting('time_zone')}"
        )
        raise InputError(f"{table.where}, line {lines[row]}", cause, cure)
    place = options.stamps or "start"
    named = any(names_an_end(table.label(at)) for at in rows.time_columns.values())
    closes = at_midnight[firsts[-1]] and (starts[-1] - starts[0] + step) % DAY == 0
    if not options.stamps and (named or timed.ends_days or closes):
        place = "end"
        reading.warn(
            message(
                "{where:t}: each stamp was taken as the end of its interval, as the last "
                "stamp or their name suggests. Set {setting} to confirm or change that.",
                where=table.where,
                setting=reading.setting("stamps"),
            )
        )
    channels: Channels = {"values": values[firsts]}
    starts = spread_coarse_stretches(starts, step, SHARE_BEFORE_STAMP[place], channels, reading)
    return Intervals(starts, step, channels["values"])


def _hours_within_days(seconds: np.ndarray, where: str, reading: Reading) -> np.ndarray:
    """Where a date stands on 24, 48 or 96 rows, they are that day's steps in order."""
    days = pd.Series(seconds).groupby(seconds)
    if (sizes := set(days.size())) not in ({24}, {48}, {96}):
        return seconds
    size = sizes.pop()
    reading.warn(
        message(
            "{where:t} has no times, so each date's {size} rows were read in order from 00:00.",
            where=where,
            size=size,
        )
    )
    return seconds + days.cumcount().to_numpy() * (DAY // size)


def _without_daylight_saving(
    seconds: np.ndarray, step: int, where: str, reading: Reading
) -> np.ndarray:
    """Rows that skip one hour and repeat another, months later, are evenly spaced in fact."""
    even = seconds[0] + step * np.arange(len(seconds))
    jumps = np.diff(seconds - even)
    at = np.flatnonzero(jumps)
    if sorted(jumps[at]) != [-HOUR, HOUR] or np.ptp(seconds[at]) < 60 * DAY:
        return seconds
    reading.warn(
        message(
            "{where:t}: the stamps follow daylight saving, and the clock of the first was "
            "kept all year. Set {setting} to place them exactly.",
            where=where,
            setting=reading.setting("time_zone"),
        )
    )
    return even


def lay_on_year(intervals: Intervals, where: str, year: int | None, reading: Reading) -> np.ndarray:
    """(8760,) hourly means by date and hour, whichever month the intervals begin in."""
    first, means = interval_means(intervals.starts, intervals.step, intervals.values)
    held = np.flatnonzero(np.isfinite(means))
    hours, means = first + held, means[held]
    span = f"it runs from {show(intervals.starts[0])} to {show(intervals.starts[-1])}"
    if len(hours) in (24, 25) and hours[23] - hours[0] == 23:
        return np.tile(np.roll(means[:24], hours[0] % 24), DAYS)
    times = hours.astype("datetime64[h]")
    if year is not None:
        kept = times.astype("datetime64[Y]") == np.datetime64(str(year))
        hours, times, means = hours[kept], times[kept], means[kept]
    # A leap year, and a closing stamp.
    if not len(hours) or np.ptp(hours) > HOURS + 24:
        raise InputError(where, span, f"Set {reading.setting('year')} to one of its whole years")

    slots = 24 * day_of_year(times) + hours % 24
    leap_day = day_of_year(times) == day_of_year(times - np.timedelta64(24, "h"))
    laid = np.full(HOURS, np.nan)
    if leap_day.sum() < 24:
        # A file without 29 February reaches into it from either side when its clock is changed.
        from_february = np.isin(hours - 24, hours) & np.isin(slots + 24, slots, invert=True)
        laid[(slots + 24 * from_february)[leap_day]] = means[leap_day]
    # Of a date that comes in two years, the first is kept.
    filled, firsts = np.unique(slots[~leap_day], return_index=True)
    laid[filled] = means[~leap_day][firsts]
    if leap_day.sum() == 24 and len(hours) == HOURS == np.ptp(hours) + 1:
        # 365 days that include 29 February leave out one date of the year.
        absent = np.flatnonzero(np.isnan(laid))
        laid[absent] = laid[absent - 24]
        reading.warn(
            message(
                "{where:t}: its 365 days include 29 February, which is not used, so "
                "{day_name} repeats the day before.",
                where=where,
                day_name=day_name(absent[0] // 24),
            )
        )
    if (gaps := np.flatnonzero(np.isnan(laid))).size:
        day, hour = divmod(int(gaps[0]), 24)
        cause = f"{span}, and lacks {len(gaps)} hours of a year, first {day_name(day)} {hour:02}:00"
        cure = (
            f"Give a whole year or one day; for daylight saving, set {reading.setting('time_zone')}"
        )
        raise InputError(where, cause, cure)
    return laid
