"""The wind in one or several tables."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.record import UNSTATED_CLOCK, WindRecord
from windyears.readers.tables.body import Rows, read_rows
from windyears.readers.tables.channels import check_speeds, join_channels, take_channels, unit_of
from windyears.readers.tables.choice import Choice, Sensor, choose_wind
from windyears.readers.tables.clock import put_on_utc
from windyears.readers.tables.flags import apply_flags, find_flags
from windyears.readers.tables.intervals import stamp_place, to_intervals
from windyears.readers.tables.position import are_apart, coordinate_columns, take_position
from windyears.readers.tables.reading import NothingToRead, Reading, distinct, first_of, listed
from windyears.readers.tables.table import Table, read_each
from windyears.readers.tables.time_columns import find_time_columns
from windyears.readers.tables.timeline import put_in_order, refuse_coarse
from windyears.readers.tables.units import warn_of_assumed_unit
from windyears.readers.tables.unusable import refuse_typical_year


def read_wind(
    paths: Sequence[str | Path],
    options: TableOptions,
    key: str,
    assume_utc: bool,
    keep_others: bool = False,
) -> WindRecord:
    """Join tables into one record of wind: choose the columns, convert, sort and merge repeats.

    The arguments are those of `readers.source.read_source`.

    Returns:
        Speeds in m/s, stamped in UTC at the start of each interval. `info` tells how the files were
        read, with `counts` of what was skipped and `warnings` of what was assumed.
    """
    reading = Reading(options, key, assume_utc, thousands=False)
    read = read_each(paths, reading, lambda table: _read(table, options, reading, keep_others))
    tables, choices = [rows for rows, _ in read], [choice for _, choice in read]
    first = tables[0].table
    where = first_of([rows.table.where for rows in tables])
    _refuse_several_stations([rows.table for rows in tables], choices, where, reading)
    timed = put_on_utc(tables, reading)
    seconds = np.concatenate([one.seconds for one in timed])
    if len(tables) == 1:
        refuse_typical_year(where, seconds)
    reading.count("rows", len(seconds))
    channels = join_channels(
        [
            take_channels(rows.table, choice, one.columns, options, reading, keep_others)
            for rows, choice, one in zip(tables, choices, timed, strict=True)
        ]
    )
    if not options.step_minutes:
        refuse_coarse(where, seconds[:10_000], reading)
    check_speeds(where, channels["speed"], choices[0].speed, options, reading)

    seconds = put_in_order(where, seconds, channels, reading)
    reading.count("missing_values", np.isnan(channels["speed"]).sum())
    stamps = options.stamps or stamp_place(tables, timed, where, reading)
    seconds, step = to_intervals(where, seconds, channels, stamps, options, reading)

    height = _height(first, choices[0].speed, options, reading)
    speed = channels.pop("speed")
    for rows, choice in read:
        if not (options.unit or choice.speed.unit):
            warn_of_assumed_unit(rows.table, choice.speed.places, speed, reading)
            break
    if any(one.clock == UNSTATED_CLOCK for one in timed):
        reading.warn(
            message(
                "The file does not say which clock it uses, so UTC was assumed. Set {setting} "
                "to its hours ahead of UTC, or to 0 to confirm it.",
                setting=reading.setting("utc_offset"),
            )
        )
    found = {name: values for name, values in channels.items() if np.isfinite(values).any()}
    return WindRecord(
        times=seconds.astype("datetime64[s]"),
        step_seconds=step,
        speed=speed,
        direction=found.get("direction"),
        height=height,
        other_heights={
            at: one for at, one in found.items() if isinstance(at, float) and at != height
        },
        others={name[0]: one for name, one in found.items() if isinstance(name, tuple)},
        info={
            **_describe(tables, choices, options),
            "clock": distinct(one.clock for one in timed),
            "stamps": stamps,
            "counts": dict(reading.counts),
            "warnings": reading.warnings,
        },
    )


def _read(
    table: Table, options: TableOptions, reading: Reading, keep_others: bool
) -> tuple[Rows, Choice]:
    time_columns = find_time_columns(table, reading)
    try:
        choice = choose_wind(table, time_columns, options, reading)
    except NothingToRead:
        # That a file is daily is better news than which of its columns are not a mean speed.
        if "year" in time_columns and not {"hour", "minute"} & set(time_columns):
            cause = "it holds daily or monthly values, and no mean wind speed"
            raise NothingToRead(table.where, cause, "Get hourly data") from None
        raise
    places = choice.places
    if table.facts.errors:
        places.append(table.names.index(table.facts.errors[0]))
    coordinates = coordinate_columns(table)
    places += coordinates.values()
    if keep_others:
        places += [at for at in range(len(table.names)) if at not in time_columns.values()]
    flags = find_flags(table, choice, options, reading)
    numbers = [place for place in dict.fromkeys(places) if place not in flags]
    rows = read_rows(table, time_columns, numbers, reading, texts=flags)
    for place in choice.speed.places:
        rows.report_unreadable(place, reading)
    if options.direction_column and choice.direction is not None:
        rows.report_unreadable(choice.direction, reading)
    for place in filter(rows.is_text, rows.columns):
        rows.columns[place][:] = np.nan
    apply_flags(rows, flags, choice, options, reading)
    take_position(rows, coordinates, reading)
    return rows, choice


def _refuse_several_stations(
    tables: list[Table], choices: list[Choice], where: str, reading: Reading
) -> None:
    stations = sorted({table.facts.station for table in tables if table.facts.station})
    cure = f"Narrow {reading.setting('path')} to one"
    if len(stations) > 1 or (are_apart(tables) and not stations):
        cause = f"the files are of several stations {listed(stations)}"
        raise InputError(where, cause.strip(), cure)
    if len({choice.speed.height for choice in choices} - {None}) > 1:
        names = listed(dict.fromkeys(choice.speed.name for choice in choices))
        raise InputError(where, f"the files' speeds are at several heights: {names}", cure)


def _height(table: Table, sensor: Sensor, options: TableOptions, reading: Reading) -> float | None:
    stated = sensor.height or table.facts.height
    if options.height and stated and abs(options.height - stated) > 1:
        reading.warn(
            message(
                "The file puts {name!r} at {stated:g} m, but {setting} says {height:g} and "
                "was used.",
                name=sensor.name,
                stated=stated,
                setting=reading.setting("height"),
                height=options.height,
            )
        )
    height = options.height or stated
    return float(height) if height else None


def _describe(tables: list[Rows], choices: list[Choice], options: TableOptions) -> dict[str, Any]:
    table, choice = tables[0].table, choices[0]
    info = {
        "format": distinct(rows.table.format for rows in tables),
        "files": len(tables),
        "columns": [
            name for at, name in enumerate(table.names) if table.label(at) or table.layout.cells(at)
        ],
        "time_columns": [table.names[place] for place in tables[0].time_columns.values()],
        "column": ", ".join(table.names[place] for place in choice.speed.places),
        "speed_columns": [table.names[place] for place in choice.speed.places],
        "direction_column": None if choice.direction is None else table.names[choice.direction],
        "direction_components": [table.names[place] for place in choice.components],
        "unit": distinct(unit_of(one.speed, options) for one in choices),
        "unit_stated": bool(options.unit or choice.speed.unit),
    }
    place = {"latitude": table.facts.latitude, "longitude": table.facts.longitude}
    return info | place if all(place.values()) else info
