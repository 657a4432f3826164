"""Tables without a column of dates: their steps are counted, or run along the header."""

import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.monthly.request import MonthlyRequest, names_a_scenario, names_a_series
from windyears.readers.monthly.steps import Steps, counted_steps, dated_steps
from windyears.readers.tables.body import Rows, read_rows
from windyears.readers.tables.dates import FIRST_YEAR, IMPOSSIBLE, wall_times
from windyears.readers.tables.layout import split, trimmed
from windyears.readers.tables.names import is_time_name, time_part, words
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.spellings import SURE, UNREADABLE, is_date, read_stamps
from windyears.readers.tables.table import Table, read_each
from windyears.readers.tables.time_columns import DAY
from windyears.year import HOURS, MONTH_START

Stepped = tuple[pd.DataFrame, Steps]

_COUNTERS = {"time", "t", "step", "timestep", "period", "periodo", "stage", "stag", "estagio"}
_LARGEST_FIRST_COUNT = 9999  # above this, a number is a date such as 202401


def read_undated(path: Path, request: MonthlyRequest) -> Stepped | None:
    """The columns that do not tell the time, and each row's step; None if rows have dates."""
    reading = Reading(request.options, request.key, assume_utc=True, thousands=True)

    def read(table: Table) -> Stepped | None:
        across = _read_across(table, reading, path, request)
        return across or (_read_counted(table, reading, path, request) if request.known else None)

    tables = [one for one in read_each([path], reading, read) if one]
    if not tables:
        return None
    request.warnings += reading.warnings
    frames, steps = zip(*tables, strict=True)
    joined = Steps(*map(np.concatenate, zip(*steps, strict=True)))
    return pd.concat(frames, ignore_index=True), joined


def stack_columns(frame: pd.DataFrame, columns: list[str], path: Path) -> pd.DataFrame:
    """The `columns` one under another, beside the rows' labels. The file names the values."""
    others = frame.drop(columns=columns)
    # A column of annual means or totals is no label.
    labels = [name for name in others if others[name].dtype.kind != "f" or _is_label(name)]
    stacked = others[labels].iloc[np.tile(np.arange(len(frame)), len(columns))]
    values = frame[columns].to_numpy().ravel("F")
    return stacked.reset_index(drop=True).assign(**{path.name.partition(".")[0]: values})


def _is_label(name: str) -> bool:
    return names_a_scenario(name) or names_a_series(name)


def _read_across(
    table: Table, reading: Reading, path: Path, request: MonthlyRequest
) -> Stepped | None:
    """A row for each scenario, series or year, and a column for each date or numbered month."""
    layout = table.layout
    # A row of dates or numbers is not known as a header: it is passed over, or taken for a record.
    above = split(layout.above[-1], layout.separator) if layout.above else []
    is_record = not layout.header and len(trimmed(above)) < layout.width
    head = trimmed(layout.sample[0] if is_record else layout.header or above)
    labels = list(itertools.takewhile(lambda cell: not any(map(str.isdecimal, cell)), head))
    cells = head[len(labels) :]
    year = next((name for name in labels if time_part(name) == "year"), None)
    if not labels or len(cells) < 12:
        return None
    # Beside a column of times, numbered columns are scenarios or stations.
    timed = [name for name in labels if is_time_name(name) and name != year]
    if timed or any(map(is_date, layout.sample[-1][: len(labels)])):
        return None
    dated = not year and all(map(is_date, cells))
    numbers = np.array([to_number(cell) for cell in cells], float)
    counted = numbers[0] in (0, 1) and (np.diff(numbers) == 1).all()
    counted = counted and all(name == year or _is_label(name) for name in labels)
    if not (dated or (counted and (len(cells) == 12 if year else request.known))):
        return None
    if is_record:
        line, _, rest = next(table.blocks).partition(b"\n")
        layout = replace(layout, above=[*layout.above, line.decode()], sample=layout.sample[1:])
        table = replace(table, blocks=itertools.chain([rest], table.blocks))
    layout = replace(layout, header=head)
    table = replace(table, layout=layout, names=layout.names())
    columns = table.names[len(labels) :]
    frame = _read_whole(table, reading).reindex(columns=table.names)
    if dated:
        steps = _header_steps(cells, table, reading, path)
        steps = Steps(*(np.repeat(one, len(frame)) for one in steps))
    else:
        years = np.tile(frame.pop(year).to_numpy(float), len(cells)) if year else None
        steps = counted_steps(np.repeat(numbers, len(frame)), None, years, path, request)
    return stack_columns(frame, columns, path), steps


def _header_steps(cells: list[str], table: Table, reading: Reading, path: Path) -> Steps:
    stamps = read_stamps(np.array(cells, object))
    if (stamps["kind"] == SURE).all() and stamps["month"].max() <= 12:
        # Scenarios may run on for more years than a record can.
        month = 12 * (stamps["year"].astype(int) - 1970) + stamps["month"] - 1
        days = month.astype("datetime64[M]").astype("datetime64[D]").astype(int) + stamps["day"] - 1
        return dated_steps(month, days * DAY + stamps["seconds"].astype(int), path)
    header = Rows(table, {}, stamps, np.full(len(cells), len(table.layout.above)), {}, {})
    (seconds,) = wall_times([header], replace(reading, months_expected=True))
    if (seconds == IMPOSSIBLE).any() or (stamps["kind"] == UNREADABLE).any():
        raise InputError(path, "the dates in its header are unclear", "Write them like 2024-01")
    month = seconds.astype("datetime64[s]").astype("datetime64[M]").astype(int)
    return dated_steps(month, seconds, path)


def _read_counted(
    table: Table, reading: Reading, path: Path, request: MonthlyRequest
) -> Stepped | None:
    """Scenarios often number their years and steps, beyond what any calendar takes."""
    counters = _counters(table)
    if counters is None:
        return None
    frame = _read_whole(table, reading, min(counters.values(), default=None))
    if not counters:
        if len(frame) not in (HOURS, HOURS + 24):
            return None
        reading.warn(
            message(
                "{path} has no dates, so its rows were read as hours from 1 January.", path=path
            )
        )
        return frame, counted_steps(np.arange(len(frame)), "hour", None, path, request)
    if {"month", "day"} <= set(counters):
        month, day = (frame[table.names[counters[unit]]] for unit in ("month", "day"))
        frame = frame[(month != 2) | (day != 29)].reset_index(drop=True)
    counts = {unit: frame.pop(table.names[place]).to_numpy() for unit, place in counters.items()}
    year = counts.pop("year", None)
    if {"month", "day"} <= set(counts):
        unit, count = _steps_of_the_year(counts, path)
    else:
        # A running count of periods may stand beside the year and the month.
        unit = "month" if "month" in counts else next(iter(counts))
        count = counts[unit]
    return frame, counted_steps(count, unit, year, path, request)


def _steps_of_the_year(
    counts: dict[str | None, np.ndarray], path: Path
) -> tuple[str | None, np.ndarray]:
    if not np.isin(counts["month"], range(1, 13)).all():
        raise InputError(path, "a month is not one of 1 to 12", "Correct it, or give dates")
    day = MONTH_START[counts["month"].astype(int) - 1] + counts["day"] - 1
    return ("hour", 24 * day + counts["hour"]) if "hour" in counts else ("day", day)


def _read_whole(table: Table, reading: Reading, counter: int | None = None) -> pd.DataFrame:
    """Every column; with a `counter`, just the rows that have a number in it."""
    places = range(len(table.names))
    texts = [place for place in places if _is_text(table.layout.cells(place))]
    numbers = [place for place in places if place not in texts]
    # Any number does as a count of seconds.
    time_columns = {} if counter is None else {"unix_seconds": counter}
    rows = read_rows(table, time_columns, numbers, reading, texts)
    for place in numbers:
        rows.report_unreadable(place, reading)
    frame = pd.DataFrame({table.names[place]: rows.columns[place] for place in places})
    return frame.dropna(axis=1, how="all")


def _counters(table: Table) -> dict[str | None, int] | None:
    """The columns that count time, by unit; None if they are better read as dates."""
    found: dict[str | None, int] = {}
    for place, name in enumerate(table.names):
        cells, generic = table.layout.cells(place), "".join(words(name)) in _COUNTERS
        unit = None if generic else time_part(name)
        if _is_text(cells) and (unit or any(map(is_date, cells[:5]))):
            return None
        if cells and not _is_text(cells) and (generic or unit):
            if (to_number(cells[0]) or 0) > _LARGEST_FIRST_COUNT:
                return None
            found[unit] = place
    if not found:
        # Dates may also be numbers, in a first column or one that is named for them.
        large = (to_number(table.layout.sample[0][0]) or 0) > _LARGEST_FIRST_COUNT
        return None if large or any(map(is_time_name, table.names)) else {}
    units = set(found) - {"year"}
    if units in ({"month", "day"}, {"month", "day", "hour"}):
        first = to_number(table.layout.cells(found["year"])[0]) if "year" in found else 0
        return found if (first or 0) < FIRST_YEAR else None
    single = units in ({"month"}, {"day"}, {"hour"}, {None})
    return found if single or (units == {"month", None} and "year" in found) else None


def _is_text(cells: list[str]) -> bool:
    return bool(cells) and sum(to_number(cell) is not None for cell in cells) <= len(cells) / 2
