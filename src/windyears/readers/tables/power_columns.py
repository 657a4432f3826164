"""Which column and which rows of a table are the power."""

import re
from collections.abc import Collection

import pandas as pd

from windyears.config.table import PowerTable
from windyears.errors import InputError
from windyears.readers.tables.body import Rows, read_rows
from windyears.readers.tables.choice import Choice, Sensor
from windyears.readers.tables.flags import apply_flags, find_flags
from windyears.readers.tables.names import flag_subject, is_time_name, meaning, words
from windyears.readers.tables.ons import as_ons, ons_unit
from windyears.readers.tables.power_units import share_in_name, unit_in_name
from windyears.readers.tables.reading import NothingToRead, Reading, listed
from windyears.readers.tables.table import Table
from windyears.readers.tables.time_columns import find_time_columns

# Judgements. A table is long when more than this share of its rows repeat a stamp, and its regions
# or plants are named in one of its first columns of text.
_REPEATING, _MOST_LABELS = 0.2, 8
_KINDS = {
    "wind": r"wind|eolic",
    "solar": r"solar|\bpv\b|photovolt|fotovolt",
    "demand": r"demand|\bload\b(?! factor)|\bcarga|consum",
}
_IRRADIANCE = re.compile(r"[wj]h? ?(/|_|per)? ?m(\W{0,3}2|²)|(?<![a-z])(ghi|dni|dhi|ssrd)(?![a-z])")


class OpenChoice(InputError):
    """A table of several records, of which the settings pick none."""

    # The column that tells the records' rows apart, if there is one, with its values.
    rows: dict[str, list[str]]


def read_power_rows(table: Table, options: PowerTable, reading: Reading) -> tuple[Rows, int]:
    """The rows of one record without their flagged values, and the place of its column."""
    table = as_ons(table, options.where)
    time_columns = find_time_columns(table, reading)
    filters = [table.place_of(name, reading.setting("where")) for name in options.where]
    numbers, labels = _numbers_and_labels(table, {*time_columns.values(), *filters}, options)
    if options.column:
        numbers = [table.place_of(options.column, reading.setting("column"))]
    if not numbers or numbers[0] in time_columns.values():
        cause = f"{options.column!r} holds the time" if numbers else "it has no column of numbers"
        raise NothingToRead(table.where, cause, f"Name the power in {reading.setting('column')}")
    place = numbers[0]
    choice = Choice(Sensor((place,), table.names[place], None, None), None, [])
    flags = find_flags(table, choice, options, reading)
    labels = [at for at in labels if at != place and at not in flags][:_MOST_LABELS]
    rows = read_rows(table, time_columns, [place], reading, texts=[*flags, *labels])
    _refuse_open_choice(table, numbers, _row_choices(rows, labels), reading)
    if not options.unit:
        _refuse_weather(table, place, reading)
    rows.report_unreadable(place, reading)
    apply_flags(rows, flags, choice, options, reading)
    rows.columns = {place: rows.columns[place]}
    return rows, place


def named_as_power(table: Table) -> dict[str, str | None]:
    """The columns whose names speak of power, each with the kind of series that it suggests."""
    table, found = as_ons(table, ()), {}
    for place in _numbers_and_labels(table, (), PowerTable(path=["-"]))[0]:
        label = table.label(place)
        name = " ".join(words(label))
        kind = next((kind for kind, said in _KINDS.items() if re.search(said, name)), None)
        # A lone % may be a humidity's, and a lone `wind` a speed.
        share = share_in_name(label) if kind or "%" not in label else None
        is_power = unit_in_name(label) or share or ons_unit(table, place) or kind == "demand"
        if is_power and not _IRRADIANCE.search(label.lower()):
            found[table.names[place]] = kind
    return found


def _numbers_and_labels(
    table: Table, taken: Collection[int], options: PowerTable
) -> tuple[list[int], list[int]]:
    """The columns that could be power, and those of text."""
    numbers: list[int] = []
    labels: list[int] = []
    for place, name in enumerate(table.names):
        label = table.label(place)
        if place in taken or flag_subject(label) is not None or name in (options.flags or ()):
            continue
        is_used = label or table.layout.cells(place, 1)
        if table.layout.holds_text(place, options.missing):
            labels.append(place)
        elif is_used and (unit_in_name(label) or not is_time_name(label)):
            numbers.append(place)
    return numbers, labels


def _row_choices(rows: Rows, labels: list[int]) -> dict[str, list[str]]:
    """If stamps repeat, the column of text that tells their rows apart best, with its values."""
    if not labels:
        return {}
    stamps = pd.DataFrame(rows.stamps)
    if (repeating := stamps.duplicated().mean()) <= _REPEATING:
        return {}
    left = {at: stamps.assign(label=rows.columns[at]).duplicated().mean() for at in labels}
    best = min(labels, key=left.__getitem__)
    if left[best] == repeating:
        return {}
    return {rows.table.names[best]: sorted(set(rows.columns[best]) - {None})}


def _refuse_open_choice(
    table: Table, numbers: list[int], rows: dict[str, list[str]], reading: Reading
) -> None:
    columns = [table.names[place] for place in numbers]
    cures = []
    if len(columns) > 1:
        cures.append(f"{reading.setting('column')} to one of {listed(columns, 30)}")
    for name, values in rows.items():
        example = f"{{{name}: {values[0]}}}"
        cures.append(f"{reading.setting('where')} to {example} or another of {listed(values, 30)}")
    if cures:
        error = OpenChoice(table.where, "it holds several records", f"Set {', and '.join(cures)}")
        error.rows = rows
        raise error


def _refuse_weather(table: Table, place: int, reading: Reading) -> None:
    label = table.label(place)
    is_speed = meaning(label).unit or {"speed", "ws", "windspeed"}.intersection(words(label))
    if _IRRADIANCE.search(label.lower()):
        what = "an irradiance"
    elif is_speed and not (unit_in_name(label) or share_in_name(label)):
        what = "a wind speed"
    else:
        return
    cure = f"Name another in {reading.setting('column')}, or set {reading.setting('unit')}"
    raise InputError(table.where, f"{table.names[place]!r} is named as {what}, not power", cure)
