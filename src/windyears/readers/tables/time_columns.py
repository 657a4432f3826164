"""Which columns hold the time, and how their cells make one stamp."""

import itertools
import math
import re
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.tables.names import is_time_name, time_part, words
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.reading import NothingToRead, Reading, listed
from windyears.readers.tables.spellings import (
    NO_OFFSET,
    SURE,
    UNREADABLE,
    blank_stamps,
    fold,
    full_year,
    is_clock,
    is_date,
    month_number,
    read_stamps,
)
from windyears.readers.tables.stated_clock import stated_offset
from windyears.readers.tables.table import Table

DAY = 86400
# Columns by role: `date`, one of _COUNTS or `year`, and then any of the later _PARTS.
TimeColumns = dict[str, int]

_PARTS = ("year", "month", "day", "hour", "minute", "second")
# Dates as counts: the range that tells each, its unit in seconds, and its value in 1970.
_COUNTS = {
    "spreadsheet_days": (10_000, 80_000, DAY, 25569),
    "unix_seconds": (10**8, 5 * 10**9, 1, 0),
    "unix_milliseconds": (10**11, 5 * 10**12, 0.001, 0),
}


def find_time_columns(table: Table, reading: Reading) -> TimeColumns:
    setting = reading.setting("time_column")
    if reading.options.time_column:
        places = [table.place_of(name, setting) for name in reading.options.time_column]
        columns = _given(table, places)
    else:
        columns = _found(table)
        if list(columns) == ["date"] and _is_unnamed_hour(table, place := columns["date"] + 1):
            columns["hour"] = place
            reading.warn(
                message(
                    "{name!r} was taken as the time of day. Set {setting} to the columns of "
                    "date and time to confirm it.",
                    name=table.names[place],
                    setting=setting,
                )
            )
    if not columns:
        cause = f"no dates were found in a row such as {listed(table.layout.sample[0], 6)}"
        cure = f"Write them like 2024-01-31 13:00, or name their columns in {setting}"
        raise (InputError if reading.options.time_column else NothingToRead)(
            table.where, cause, cure
        )
    return columns


class Stamper:
    """Stamps for one block after another. A date may stand on just the first row of its day."""

    def __init__(self, columns: TimeColumns) -> None:
        self.columns = columns
        # The last date, and the last row's time of day.
        self.date, self.clock = "", math.inf

    def __call__(self, cells: Mapping[int, np.ndarray], count: int) -> np.ndarray:
        if not self.columns:
            stamps = blank_stamps(count)
            stamps["kind"] = SURE
            return stamps
        if not {"date", "hour"} <= set(self.columns):
            return make_stamps(self.columns, cells)
        place = self.columns["date"]
        blank, rows = cells[place] == "", np.arange(1, count + 1)
        source = np.maximum.accumulate(np.where(blank, 0, rows))
        dates = np.append(np.array([self.date], object), cells[place])[source]
        stamps = make_stamps(self.columns, {**cells, place: dates})
        clock = np.append(self.clock, stamps["seconds"] + stamps["bare_clock"])
        # Once the clock turns back, it is another day, and the date is not known.
        turned = np.maximum.accumulate(np.where(blank & (np.diff(clock) <= 0), rows, 0)) > source
        stamps["kind"][turned] = UNREADABLE
        self.date, self.clock = "" if turned[-1] else dates[-1], clock[-1]
        return stamps


def make_stamps(columns: TimeColumns, cells: Mapping[int, np.ndarray]) -> np.ndarray:
    """An array of STAMP from one block's text."""
    text = {role: cells[place] for role, place in columns.items()}
    role = next(iter(columns))
    if role == "date":
        stamps = read_stamps(text["date"])
    elif role == "year":
        stamps = _from_parts(text)
    else:
        stamps = _from_count(role, _numbers(text[role]))
    if "hour" in text:
        # Beside a column of times, a date's own time is the midnight that a spreadsheet adds.
        codes, distinct = pd.factorize(text["hour"])
        distinct = np.array(_range_starts([_without_day_zero(one) for one in distinct]), object)
        bare, clocks = _numbers(distinct)[codes], read_stamps(distinct, dated=False)[codes]
        spelt = np.isnan(bare)
        stamps["bare_clock"] = np.where(spelt, 0, bare.clip(-1, 10**6))
        stamps["seconds"] += np.where(spelt, clocks["seconds"], 0)
        stamps["offset"] = np.where(
            clocks["offset"] == NO_OFFSET, stamps["offset"], clocks["offset"]
        )
        stamps["kind"][spelt & (clocks["kind"] == UNREADABLE)] = UNREADABLE
    for part, seconds in (("minute", 60), ("second", 1)):
        if part in text:
            number = _numbers(text[part])
            # With no hour, the minutes count from midnight.
            valid = (number >= 0) & (number <= (60 if "hour" in text else 1440))
            stamps["seconds"] += np.where(valid, number * seconds, 0)
            stamps["kind"][~valid] = UNREADABLE
    return stamps


def _given(table: Table, places: list[int]) -> TimeColumns:
    if role := _date_role(table, places[0], named=True):
        return dict(zip((role, *_PARTS[3:]), places, strict=False))
    parts = [_part(table, place) for place in places]
    if "year" in parts and None not in parts and len(set(parts)) == len(parts):
        return {part: places[parts.index(part)] for part in _PARTS if part in parts}
    if not _mostly(table, places[0], lambda cell: cell.isdecimal() and len(cell) in (2, 4)):
        return {}
    last = _numbers(np.array(table.layout.cells(places[-1]), object))
    if len(places) == 3 and (last > 31).any():
        # A logger's year, day of the year, and minute of the day or hhmm.
        clock = "minute" if (last % 100 >= 60).any() else "hour"
        return dict(zip(("year", "day", clock), places, strict=True))
    return dict(zip(_PARTS, places, strict=False))


def _found(table: Table) -> TimeColumns:
    places = range(len(table.names))
    parts: TimeColumns = {}
    for place in places:
        part = _part(table, place)
        # mm is the month, and then the minute.
        part = "minute" if part == "month" and {"month", "hour"} <= set(parts) else part
        if part and not _date_role(table, place, named=False):
            parts.setdefault(part, place)
    if "minute" in parts and not _holds_minutes(table, parts["minute"], parts.get("hour")):
        del parts["minute"]
    if "minute" not in parts:
        parts.pop("second", None)

    dates = {
        place: role
        for place in places
        if (role := _date_role(table, place, is_time_name(table.label(place)), place == 0))
    }
    if not dates:
        return {part: parts[part] for part in _PARTS if part in parts and "year" in parts}
    timed = {place for place, role in dates.items() if _has_times(table, place, role)}

    def rank(place: int) -> tuple[bool, ...]:
        # In ERA5 from GRIB, `time` is when a forecast began.
        valid = "ERA5" in table.format and "valid" in words(table.label(place))
        return valid, place in timed, stated_offset(table.label(place)) == 0

    place = max(dates, key=rank)
    columns = {dates[place]: place}
    if place in timed:
        return columns
    clocks = [one for one in places if _mostly(table, one, _is_spelt_clock)]
    if clocks and parts.get("hour") not in clocks:
        return {**columns, "hour": min(clocks, key=lambda one: abs(one - place - 0.5))}
    if parts.get("hour", place) == place:
        return columns
    later = ("hour",) if clocks else _PARTS[3:]
    return columns | {part: parts[part] for part in later if part in parts}


def _is_spelt_clock(cell: str) -> bool:
    """13:00, 13h00 or 1300 UTC, which no other quantity looks like."""
    return bool(re.search(r":|\dh\d|\d{4} ?[a-z]", cell.lower())) and is_clock(
        _without_day_zero(cell)
    )


def _is_unnamed_hour(table: Table, place: int) -> bool:
    """Without a header: whole numbers that rise through the day, beside a date that repeats."""
    rows = [row[place - 1 : place + 1] for row in table.layout.sample[:12]]
    if table.layout.header or not all(row[1:] and row[1].isdecimal() for row in rows):
        return False
    rises = [int(b[1]) > int(a[1]) for a, b in itertools.pairwise(rows) if a[0] == b[0]]
    return len(rises) > 0.7 * len(rows) and all(rises) and not _has_times(table, place - 1, "date")


def _part(table: Table, place: int) -> str | None:
    name = table.layout.header[place] if table.layout.header else ""
    return time_part(name) or time_part(table.layout.below(place))


def _holds_minutes(table: Table, place: int, hour: int | None) -> bool:
    """Rather than a minimum, which may also be named `min`."""
    if not _mostly(table, place, lambda cell: (to_number(cell) or 0) % 1 == 0):
        return False
    if hour is None or words(table.names[place]) != ["min"]:
        return True
    hours, minutes = table.layout.cells(hour, 12), table.layout.cells(place, 12)
    shares_hours = len(set(hours)) < len(hours)
    return shares_hours or (abs(place - hour) == 1 and set(minutes) <= {"0", "00", "30"})


def _without_day_zero(cell: str) -> str:
    """Databases give a time of day the date 1899-12-30."""
    return re.sub(r"^[-/.\d]*1899[-/.\d]*[ T]", "", cell) if "1899" in cell else cell


def _range_starts(cells: list[str]) -> list[str]:
    """13:00-14:00 is an interval, not a time and its offset, if the ends take many values."""
    matches = [re.fullmatch(r"(\d\d?:\d\d) ?(?:[-–a]|to) ?(\d\d?:\d\d)", cell) for cell in cells]
    if len({match[2] for match in matches if match}) <= 2:
        return cells
    return [match[1] if match else cell for match, cell in zip(matches, cells, strict=True)]


def _mostly(table: Table, place: int, test: Callable[[str], bool]) -> bool:
    cells = table.layout.cells(place, 15)
    return sum(map(test, cells)) > len(cells) / 2


def _date_role(table: Table, place: int, named: bool, first: bool = False) -> str | None:
    """How a column holds dates, if it does. Plain numbers count only where a time is expected."""
    if _mostly(
        table, place, lambda cell: to_number(cell) is None and is_date(_without_day_zero(cell))
    ):
        return "date"
    if not (named or first):
        return None
    cells = np.array([_without_day_zero(cell) for cell in table.layout.cells(place)], object)
    stamps = read_stamps(cells)
    real = (stamps["kind"] == SURE) & (abs(stamps["year"] - 2000) <= 200)
    real &= (stamps["month"] >= 1) & (stamps["month"] <= 12) & (stamps["day"] <= 31)
    if real.sum() > 0.8 * len(cells):
        return "date"
    numbers = _numbers(cells)
    # A record number or a time such as 123000 can be as large as a spreadsheet's date.
    unnamed = not words(table.label(place)) and (numbers % 1 > 0).any()
    for role, (low, high, _, _) in _COUNTS.items():
        inside = ((numbers >= low) & (numbers <= high)).sum() > 0.8 * len(cells)
        if inside and (named or unnamed or role.startswith("unix")):
            return role
    return None


def _has_times(table: Table, place: int, role: str) -> bool:
    cells = np.array(table.layout.cells(place), object)
    return bool((make_stamps({role: place}, {place: cells})["seconds"] % DAY).any())


def _numbers(cells: np.ndarray, read: Callable[[str], float | None] = to_number) -> np.ndarray:
    codes, distinct = pd.factorize(cells)
    return np.array([read(cell) for cell in distinct], float)[codes]


def _from_count(role: str, counts: np.ndarray) -> np.ndarray:
    _, _, unit, at_1970 = _COUNTS[role]
    stamps = blank_stamps(len(counts))
    stamps["year"], stamps["month"], stamps["day"] = 1970, 1, 1
    stamps["kind"] = np.where(np.isnan(counts), UNREADABLE, SURE)
    stamps["seconds"] = np.round((np.nan_to_num(counts).clip(-1e15, 1e15) - at_1970) * unit)
    if role.startswith("unix"):
        stamps["offset"] = 0
    return stamps


def _from_parts(text: Mapping[str, np.ndarray]) -> np.ndarray:
    def month(cell: str) -> float:
        return to_number(cell) or month_number(fold(cell).rstrip(".")) or math.nan

    year = _numbers(text["year"])
    year = np.where(year < 100, full_year(year), year)
    months = _numbers(text["month"], month) if "month" in text else np.ones(len(year))
    day = _numbers(text["day"]) if "day" in text else np.ones(len(year))
    last_day = 31 if "month" in text else 365 + (year % 4 == 0)
    valid = (year <= 9999) & (abs(months - 6.5) < 6) & (day >= 1) & (day <= last_day)
    valid &= (year % 1 == 0) & (months % 1 == 0) & (day % 1 == 0)
    stamps = blank_stamps(len(year))
    stamps["kind"] = np.where(valid, SURE, UNREADABLE)
    for name, values in (("year", year), ("month", months), ("day", day)):
        stamps[name] = np.where(valid, values, 1)
    if "month" not in text:
        stamps["seconds"], stamps["day"] = (stamps["day"] - 1.0) * DAY, 1
    return stamps
