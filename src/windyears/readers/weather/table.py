"""Irradiance and temperature from tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import numpy as np

from windyears.config.solar import Timing, Weather
from windyears.errors import InputError
from windyears.readers.tables.body import Rows, read_rows
from windyears.readers.tables.clock import put_on_utc
from windyears.readers.tables.names import names_an_end
from windyears.readers.tables.position import are_apart, coordinate_columns, take_position
from windyears.readers.tables.reading import NothingToRead, Reading, distinct, first_of, listed
from windyears.readers.tables.table import Table, read_each
from windyears.readers.tables.time_columns import find_time_columns
from windyears.readers.tables.timeline import Channels, put_in_order, warn_of_strays
from windyears.readers.tables.unusable import refuse_typical_year
from windyears.readers.weather.names import choose, refuse_absent
from windyears.readers.weather.record import WeatherRecord
from windyears.readers.weather.units import convert, refuse_long_step, stated_unit
from windyears.stats.steps import time_step

_NOT_MEASURED = -99


@dataclass(frozen=True)
class _WeatherRows:
    rows: Rows
    # Each quantity's column.
    places: dict[str, int]
    timing: Timing | None

    def label(self, quantity: str) -> str:
        """The column's name and unit. NASA POWER gives the unit on a line above the table."""
        table, place = self.rows.table, self.places[quantity]
        notes = (line.strip('"') for line in table.layout.notes)
        note = next((line for line in notes if line.startswith(f"{table.names[place]} ")), "")
        return " ".join([table.label(place), *re.findall(r"\([^()]*\)", note)[-1:]])


def read_weather_tables(paths: Sequence[str | Path], options: Weather, key: str) -> WeatherRecord:
    """Tables may follow each other in time, or hold different quantities of the same hours."""
    reading = Reading(options, key, assume_utc=False, thousands=True)
    read = read_each(paths, reading, lambda table: _read(table, options, reading))
    first = read[0].rows.table
    where = first_of([one.rows.table.where for one in read])
    labels = {quantity: one.label(quantity) for one in read for quantity in one.places}
    refuse_absent(list(labels), first.names, options.columns, where, key)
    lit = [one for one in read if "ghi" in one.places]
    _refuse_mixture(lit, where, reading)

    timed = put_on_utc([one.rows for one in read], reading)
    stamps = np.concatenate([one.seconds for one in timed])
    if len(read) == 1:
        refuse_typical_year(where, stamps)
    channels: Channels = {}
    for quantity in labels:
        parts = [
            own.columns[one.places[quantity]] if quantity in one.places else own.seconds * np.nan
            for one, own in zip(read, timed, strict=True)
        ]
        joined = np.concatenate(parts)
        # Such as NASA POWER's -999. ERA5's sums can be a little below zero.
        channels[quantity] = np.where(joined <= _NOT_MEASURED, np.nan, joined)
    if np.isnan(channels["ghi"]).all():
        raise InputError(where, f"every value of {labels['ghi']!r} is missing", "Use another file")
    stamps = put_in_order(where, stamps, channels, reading, "ghi")
    warn_of_strays(stamps, reading)
    step = refuse_long_step(time_step(stamps[np.isfinite(channels["ghi"])], finest=True), where)
    values = {quantity: channels[quantity] for quantity in labels}
    values, unit = convert(stamps, step, values, labels, options, where, key)
    facts = lit[0].rows.table.facts
    place = (facts.latitude, facts.longitude)
    info = {
        "format": lit[0].rows.table.format,
        "column": ", ".join(labels.values()),
        "unit": unit,
        "clock": distinct(one.clock for one in timed),
        "counts": dict(reading.counts),
        "warnings": reading.warnings,
    }
    known = None if None in place else cast("tuple[float, float]", place)
    return WeatherRecord(stamps, step, lit[0].timing, values, known, info)


def _read(table: Table, options: Weather, reading: Reading) -> _WeatherRows:
    time_columns = find_time_columns(table, reading)
    chosen, timing = choose(table.names, options.columns, table.where, reading.key)
    if not chosen:
        try:
            refuse_absent([], table.names, options.columns, table.where, reading.key)
        except InputError as error:
            raise NothingToRead(*error.args) from None
    places = {quantity: table.names.index(name) for quantity, name in chosen.items()}
    coordinates = coordinate_columns(table)
    numbers = list(dict.fromkeys([*places.values(), *coordinates.values()]))
    rows = read_rows(table, time_columns, numbers, reading)
    for place in places.values():
        rows.report_unreadable(place, reading)
    take_position(rows, coordinates, reading)
    if table.format == "NSRDB":
        timing = "instant"
    elif table.facts.stamps != "start":
        timing = cast("Timing", table.facts.stamps)
    elif any(names_an_end(table.label(place)) for place in time_columns.values()):
        timing = "end"
    return _WeatherRows(rows, places, timing)


def _refuse_mixture(read: Sequence[_WeatherRows], where: str, reading: Reading) -> None:
    cure = f"Narrow {reading.setting('path')} to the files of one source and place"
    if are_apart([one.rows.table for one in read]):
        raise InputError(where, "the files are of several places", cure)
    if len({(one.timing, stated_unit(one.label("ghi"))) for one in read}) > 1:
        names = listed(dict.fromkeys(one.label("ghi") for one in read))
        raise InputError(where, f"the files differ in the timing or the unit of {names}", cure)
