"""A table's rows with their time steps, whether it has dates or only counts months or hours."""

from pathlib import Path

import numpy as np
import pandas as pd

from windyears.ingest.monthly.request import Request, names_a_scenario, names_a_series
from windyears.ingest.monthly.steps import Steps, counted_steps, dated_steps
from windyears.ingest.tables import read_frame
from windyears.ingest.tables.body import read_rows
from windyears.ingest.tables.names import meaning, time_part, words
from windyears.ingest.tables.numbers import to_number
from windyears.ingest.tables.reading import Reading
from windyears.ingest.tables.spellings import fold, is_date, month_number
from windyears.ingest.tables.table import Table, read_each

_COUNTERS = {"time", "t", "step", "timestep", "period", "periodo", "stage", "estagio"}
_LARGEST_FIRST_COUNT = 9999  # above this, a number is a date such as 202401


def read_steps(path: Path, request: Request) -> tuple[pd.DataFrame, Steps]:
    """The columns that do not tell the time, and each row's step."""
    if (
        request.known
        and not request.options.time_column
        and (counted := _read_counted(path, request))
    ):
        return counted
    frame = read_frame([path], request.options, request.key)
    request.warnings += frame.attrs["warnings"]
    stamps = frame.index.to_numpy().astype("datetime64[s]")
    # Beside a date, columns of the year or the month only repeat it.
    frame = frame.drop(columns=[name for name in frame if _repeats_time(frame, name)])
    frame = frame.reset_index(drop=True)
    months = {name: month_number(fold(name).rstrip(".")) for name in frame}
    if sorted(filter(None, months.values())) == list(range(1, 13)):
        return _stack_months(frame, stamps, months, path)
    month = stamps.astype("datetime64[M]").astype(int)
    steps = dated_steps(month, stamps.astype(int), path)
    return frame if steps.are_months else _with_speeds(frame), steps


def _repeats_time(frame: pd.DataFrame, name: str) -> bool:
    part = time_part(name)
    if part not in ("year", "month", "day", "hour"):
        return False
    return frame[name].dtype.kind != "f" or bool((frame[name] == getattr(frame.index, part)).all())


def _stack_months(
    frame: pd.DataFrame, stamps: np.ndarray, months: dict[str, int], path: Path
) -> tuple[pd.DataFrame, Steps]:
    """A row for each year and a column for each month; the file's name is the series'."""
    january = stamps.astype("datetime64[Y]").astype(int) * 12
    columns = {name: number for name, number in months.items() if number}
    others = frame.drop(columns=list(columns))
    # A column of annual means or totals is no label.
    labels = [name for name in others if others[name].dtype.kind != "f" or _is_label(name)]
    name = path.name.partition(".")[0]
    stacked = pd.concat([others[labels].assign(**{name: frame[one]}) for one in columns])
    month = np.concatenate([january + number - 1 for number in columns.values()])
    return stacked.reset_index(drop=True), Steps(month, np.ones(len(month)), month)


def _is_label(name: str) -> bool:
    return names_a_scenario(name) or names_a_series(name)


def _with_speeds(frame: pd.DataFrame) -> pd.DataFrame:
    """Monthly means of wind components or directions say nothing of its speed."""
    meanings = {name: meaning(name) for name in frame if frame[name].dtype.kind == "f"}
    north = {one.family: name for name, one in meanings.items() if one.quantity == "v"}
    for name, one in meanings.items():
        if one.quantity == "u" and one.family in north:
            speed = np.hypot(frame.pop(name), frame.pop(north.pop(one.family)))
            frame["wind_speed" + (f"_{one.height:g}m" if one.height else "")] = speed
        elif one.quantity == "direction":
            del frame[name]
    return frame


def _read_counted(path: Path, request: Request) -> tuple[pd.DataFrame, Steps] | None:
    """Scenarios often number their years and steps, beyond what any calendar takes."""
    reading = Reading(request.options, request.key, assume_utc=True, thousands=True)

    def read(table: Table) -> tuple[pd.DataFrame, dict[str | None, str]] | None:
        counters = _counters(table)
        if not counters:
            return None
        places = [place for place in range(len(table.names)) if table.layout.cells(place)]
        texts = [place for place in places if not _mostly_numbers(table.layout.cells(place))]
        numbers = [place for place in places if place not in texts]
        # The reader wants a column that marks a record; any number does as a count of seconds.
        rows = read_rows(table, {"unix_seconds": min(counters.values())}, numbers, reading, texts)
        for place in numbers:
            rows.report_unreadable(place, reading)
        frame = pd.DataFrame({table.names[place]: rows.columns[place] for place in places})
        return frame, {unit: table.names[place] for unit, place in counters.items()}

    tables = [one for one in read_each([path], reading, read) if one]
    if not tables:
        return None
    request.warnings += reading.warnings
    frame = pd.concat([frame for frame, _ in tables], ignore_index=True)
    counts = {unit: frame.pop(name).to_numpy() for unit, name in tables[0][1].items()}
    year = counts.pop("year", None)
    if "month" in counts:
        # A running count of periods may stand beside the year and the month.
        return frame, counted_steps(counts["month"], "month", year, path, request)
    ((unit, count),) = counts.items()
    return frame, counted_steps(count, unit, year, path, request)


def _counters(table: Table) -> dict[str | None, int]:
    """The columns that count time, by unit; none if the table has dates."""
    found: dict[str | None, int] = {}
    for place, name in enumerate(table.names):
        cells, generic = table.layout.cells(place), "".join(words(name)) in _COUNTERS
        unit = None if generic else time_part(name)
        if not _mostly_numbers(cells):
            if any(map(is_date, cells[:5])) or unit:
                return {}
        elif generic or unit:
            if (to_number(cells[0]) or 0) > _LARGEST_FIRST_COUNT:
                return {}
            found[unit] = place
    units = set(found) - {"year"}
    single = units in ({"month"}, {"day"}, {"hour"}, {None})
    return found if single or (units == {"month", None} and "year" in found) else {}


def _mostly_numbers(cells: list[str]) -> bool:
    return sum(to_number(cell) is not None for cell in cells) > len(cells) / 2
