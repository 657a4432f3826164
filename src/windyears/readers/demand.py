"""A year of hourly demand from the user's table: its column and its unit."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from windyears.config.planning import DemandTable
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.hourly import HOUR
from windyears.readers.tables.names import is_time_name, words
from windyears.readers.tables.plain import (
    CellColumn,
    counts_rows,
    numeric_places,
    sample_numbers,
)
from windyears.readers.tables.power_units import FACTORS, is_energy, unit_in_name, unit_in_title
from windyears.readers.tables.reading import Reading, listed
from windyears.readers.tables.table import Table
from windyears.readers.year_table import YearTable
from windyears.readers.year_times import lay_on_year

_DEMAND = re.compile(r"demand|(?<![a-z])(load|last(?![a-z])|carga|charge)|consum|verbrauch")
_NOT_DEMAND = frozenset(
    {"price", "preco", "pld", "cost", "temp", "temperature", "temperatura", "humidity", "flag"}
    | {"wind", "eolica", "solar", "pv", "generation", "geracao", "id", "index", "weight", "status"}
    | {"weekday", "week", "holiday"}
)


class Demand(NamedTuple):
    # (8760,) in MW on the study's clock, from 1 January 00:00, without 29 February.
    megawatts: np.ndarray
    warnings: list[str]


def read_demand(path: str | Path, options: DemandTable, key: str, utc_offset: int) -> Demand:
    """Hourly means of one year of demand, or of one day that is repeated all year.

    Rows are placed by their stamps, in any order and from any month, at a step of up to 6 hours.
    Rows without stamps are the hours from 1 January 00:00. Whatever the file and `options` leave
    open (column, unit, clock) is told in the warnings.

    Args:
        key: The place of `options` in the study, for messages.
        utc_offset: The study's clock, in hours ahead of UTC. It is also the file's by default.
    """
    year = YearTable.open(path, options, key, utc_offset)
    table, reading = year.table, year.reading
    place = _demand_place(table, year.time_places, options, reading)
    intervals = year.intervals(place, _check)
    factor, holds_energy = _unit(table, place, options, reading)
    if holds_energy and reading.counts["records_at_a_longer_step"]:
        cause = "it holds energy, and its step changes"
        raise InputError(table.where, cause, "Give mean power in MW, or keep to one step")
    if holds_energy and intervals.step != HOUR:
        factor *= HOUR / intervals.step
        reading.warn(
            message(
                "{where:t}: each value was taken as the energy of {step:g} minutes. If it is "
                "a mean power, set {setting}.",
                where=table.where,
                step=intervals.step / 60,
                setting=reading.setting("unit"),
            )
        )
    hourly = lay_on_year(intervals, table.where, options.year, reading)
    return Demand(hourly * factor, reading.warnings)


def _check(column: CellColumn, values: np.ndarray) -> None:
    if values.min() < 0 or values.max() == 0:
        cause = "the demand is negative, or zero throughout"
        raise InputError(column.line(values.argmin()), cause, "Give it in MW")


def _demand_place(table: Table, timing: set[int], options: DemandTable, reading: Reading) -> int:
    """The last column of numbers, unless the names point to another."""
    setting = reading.setting("column")
    if options.column:
        return table.place_of(options.column, setting)
    # A value such as `812 MW` is to be reported, not passed over for another column.
    places = sorted({*numeric_places(table), *_begin_with_digits(table)} - timing)
    names = {at: " ".join(words(table.label(at))) for at in places}
    possible = [
        place
        for place, name in names.items()
        if _DEMAND.search(name)
        or not (_NOT_DEMAND.intersection(name.split()) or is_time_name(name))
    ]
    if not possible:
        cause = f"none of {listed(table.names)} holds numbers and is named like a demand"
        raise InputError(table.where, cause, f"Give it in plain numbers, and name it in {setting}")
    named = [at for at in possible if _DEMAND.search(names[at]) or "total" in names[at]]
    place = (named or possible)[-1]
    if place - 1 in names and _holds_decimals(table, place):
        cause = "its commas may be decimal marks or may part two columns"
        raise InputError(table.where, cause, "Write decimals with a point, or name every column")
    if sum(not counts_rows(sample_numbers(table, at)[:12]) for at in names) > 1:
        reading.warn(
            message(
                "{where:t}: {name!r} was taken as the demand. Set {setting} to confirm or "
                "change that.",
                where=table.where,
                name=table.names[place],
                setting=setting,
            )
        )
    return place


def _holds_decimals(table: Table, place: int) -> bool:
    """Whether an unnamed column is like the digits after a comma: unlike demand, they near 0."""
    layout = table.layout
    cells = layout.cells(place - 1) + layout.cells(place)
    if table.label(place) or layout.separator != "," or not all(map(str.isdecimal, cells)):
        return False
    before, digits = sample_numbers(table, place - 1), sample_numbers(table, place)
    is_small = digits.max() < 10 or digits.min() < digits.max() / 10
    return bool(is_small and before.min() > 0 and not counts_rows(before[:12]))


def _begin_with_digits(table: Table) -> list[int]:
    """The columns that are named as demand, and whose first cell at least starts like a number."""
    return [
        place
        for place, name in enumerate(table.names)
        if _DEMAND.search(name.lower()) and "".join(table.layout.cells(place, 1))[:1].isdecimal()
    ]


def _unit(table: Table, place: int, options: DemandTable, reading: Reading) -> tuple[float, bool]:
    """What turns the values into MW or MWh, and whether they are energy."""
    unit = options.unit or unit_in_name(table.label(place))
    if not unit:
        # A title may be about something else, so its unit is used only with a warning.
        unit = unit_in_title(table) or "MW"
        reading.warn(
            message(
                "{where:t}: the demand's name has no unit, so it was read as {unit}. Set "
                "{setting} to confirm or change that.",
                where=table.where,
                unit=unit,
                setting=reading.setting("unit"),
            )
        )
    return FACTORS[unit], is_energy(unit)
