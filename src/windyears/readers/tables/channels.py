"""From a table's columns to speeds in m/s and directions in degrees."""

import re

import numpy as np

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.record import METRES_PER_SECOND
from windyears.readers.tables.choice import Choice, Sensor
from windyears.readers.tables.names import time_part, words
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.table import Table
from windyears.readers.tables.timeline import Channels
from windyears.readers.tables.units import warn_of_overruled_unit

# No mean wind reaches this, in m/s, and codes such as 99.9 and 9999 start here.
_IMPOSSIBLE_SPEED = 99

_NOT_PREDICTORS = {"latitude", "longitude", "lat", "lon", "record", "number", "expver", ""}


def take_channels(
    table: Table,
    choice: Choice,
    columns: dict[int, np.ndarray],
    options: TableOptions,
    reading: Reading,
    keep_others: bool,
) -> Channels:
    """Speeds in m/s, by "speed" or height; "direction"; and other columns by (name,)."""
    if table.facts.errors:
        codes = np.nan_to_num(columns.pop(table.names.index(table.facts.errors[0])))
        for place, values in columns.items():
            if bit := table.facts.errors[1].get(table.names[place]):
                flagged = (codes // bit % 2 == 1) & np.isfinite(values)
                values[flagged] = np.nan
                reading.count("flagged_in_the_file", flagged.sum() * (place in choice.speed.places))

    channels: Channels = {}
    if choice.direction is not None:
        channels["direction"] = _degrees(columns[choice.direction], table.label(choice.direction))
    elif choice.components:
        east, north = (columns[place] for place in choice.components)
        channels["direction"] = np.degrees(np.arctan2(-east, -north)) % 360
    used = {*choice.speed.places, choice.direction}
    for place in sorted(set(columns) - used) if keep_others else ():
        label = table.label(place)
        if "".join(words(label)) not in _NOT_PREDICTORS and not time_part(label):
            channels[table.names[place],] = (
                columns[place].copy() if place in choice.places else columns[place]
            )

    for sensor in (choice.speed, *choice.other_heights):
        main = sensor is choice.speed
        parts = [columns.pop(place) for place in sensor.places]
        speed = np.hypot(*parts) if len(parts) == 2 else parts[0]
        unit = unit_of(sensor, options) if main else sensor.unit or unit_of(choice.speed, options)
        speed *= METRES_PER_SECOND[unit]
        if main:
            report_impossible(table.where, sensor.name, speed, reading)
        speed[is_impossible(speed)] = np.nan
        channels["speed" if main else sensor.height] = speed
    columns.clear()
    return channels


def unit_of(sensor: Sensor, options: TableOptions) -> str:
    return options.unit or sensor.unit or "m/s"


def _degrees(values: np.ndarray, label: str) -> np.ndarray:
    if {"rad", "radian", "radians"} & set(words(label)):
        values = np.degrees(values)
    elif re.search(r"10'?s deg|tens of deg", label.lower()):
        values = values * 10
    # Many different negative values are a range of -180 to 180; one or two are missing codes.
    signed = len(np.unique(values[(values < 0) & (values >= -180)])) > 3
    inside = (values >= (-180 if signed else 0)) & (values <= 360)
    return np.where(inside, values % 360, np.nan)


def is_impossible(speed: np.ndarray) -> np.ndarray:
    return (speed < 0) | (speed >= _IMPOSSIBLE_SPEED)


def report_impossible(where: str, name: str, speed: np.ndarray, reading: Reading) -> None:
    """Warn of values that cannot be m/s of wind, and refuse a record that is full of them."""
    if not len(wrong := speed[is_impossible(speed)]):
        return
    cause = message(
        "{count} values of {name!r} cannot be a wind speed, such as {wrong:g}",
        count=len(wrong),
        name=name,
        wrong=wrong[0],
    )
    # A missing code takes one or two values; a component or another quantity takes many.
    if len(np.unique(wrong)) > 5 and len(wrong) > 0.1 * np.isfinite(speed).sum():
        cure = f"Check {reading.setting('column')} and {reading.setting('unit')}"
        raise InputError(where, cause, cure)
    reading.count("impossible_values", len(wrong))
    reading.warn(
        message(
            "{where:t}: {cause:t}, and are taken as missing. If that is a code, add it to "
            "{setting}.",
            where=where,
            cause=cause,
            setting=reading.setting("missing"),
        )
    )


def join_channels(parts: list[Channels]) -> Channels:
    if len(parts) == 1:
        return parts[0]
    lengths = [len(part["speed"]) for part in parts]
    return {
        name: np.concatenate(
            [
                part.pop(name, np.full(size, np.nan))
                for part, size in zip(parts, lengths, strict=True)
            ]
        )
        for name in dict.fromkeys(name for part in parts for name in part)
    }


def check_speeds(
    where: str, speed: np.ndarray, sensor: Sensor, options: TableOptions, reading: Reading
) -> None:
    if np.isnan(speed).all():
        cure = f"Use another file, or another {reading.setting('column')}"
        raise InputError(where, f"every value of {sensor.name!r} is missing", cure)
    if options.unit and sensor.unit not in (None, options.unit):
        warn_of_overruled_unit(str(sensor.unit), options.unit, reading)
