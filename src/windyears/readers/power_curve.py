"""A turbine's power curve from the user's own table."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windyears.config.planning import CurveTable
from windyears.errors import InputError
from windyears.language import message
from windyears.power.curve import STANDARD_DENSITY
from windyears.readers.record import METRES_PER_SECOND
from windyears.readers.tables.names import meaning, words
from windyears.readers.tables.plain import (
    CellColumn,
    counts_rows,
    numeric_places,
    open_plain,
    read_cells,
    sample_numbers,
)
from windyears.readers.tables.reading import NothingToRead, Reading, listed
from windyears.readers.tables.table import Table
from windyears.readers.turbines import LOWEST_CUT_OUT

_POWER = {"power", "potencia", "leistung", "puissance", "output", "p", "w", "kw", "mw"}
_NOT_POWER = {"cp", "ct", "coefficient", "coeficiente", "thrust", "rpm", "pitch", "sound", "noise"}
_DENSITY = re.compile(r"(?<![\d.,])(0[.,][89]\d*|1[.,][0-4]\d*|^1$)(?![\d.,]| ?[km]?w)", re.I)
# Judgements, wide enough for any turbine: the m/s at which 95 % of full power may come, the
# least m/s at which a curve may end, and the share of full power that an idle turbine may draw.
_RATED_SPEEDS, _SHORTEST_CURVE, _MOST_DRAWN = (6, 22), 15, 0.05
_CURE = "Give two columns: speeds in m/s, in order, then power"


@dataclass(frozen=True)
class PowerCurve:
    # (point,) rising, in m/s.
    speeds: np.ndarray
    # (point,) in the file's own unit.
    power: np.ndarray
    # The air density that the curve is for, in kg/m³.
    density: float
    warnings: list[str]


def read_power_curve(
    path: str | Path, options: CurveTable, key: str, air_density: float | None = None
) -> PowerCurve:
    """Speed and power from the columns that are named so, or else from the first two.

    A column that numbers the rows is passed over, and speeds may rise or fall.

    Args:
        key: The place of `options` in the study, for messages.
        air_density: In kg/m³. Of columns headed by densities, the nearest to it is read.
    """
    reading = Reading(options, key, assume_utc=True, thousands=False, plain=True)
    too_short = InputError(path, "it has fewer than three rows of speed and power", _CURE)
    try:
        table = open_plain(path, reading)
    except NothingToRead as error:
        if error.cause.startswith(("it is empty", "it has no rows")):
            raise too_short from error
        raise
    if len(table.layout.sample) < 3 or len(numeric_places(table)) < 2:
        raise too_short
    speed_at = _speed_place(table, options, reading)
    power_at = _power_place(table, speed_at, air_density or STANDARD_DENSITY, options, reading)
    rows = read_cells(table, {}, [speed_at, power_at], reading)
    speed_cells = CellColumn(table, rows.columns[speed_at], rows.lines)
    unit = options.unit or meaning(table.label(speed_at)).unit or "m/s"
    speeds = speed_cells.numbers(reading, scale_matters=False) * METRES_PER_SECOND[unit]
    power = CellColumn(table, rows.columns[power_at], rows.lines).numbers(reading, False)

    way = 1 if speeds[0] <= speeds[-1] else -1
    if (wrong := way * np.diff(speeds) <= 0).any():
        cause = f"the speed does not {'rise' if way > 0 else 'fall'} here as in the other rows"
        cure = f"Give each speed once, in order; of several curves, pick one in `{key}.where`"
        raise InputError(speed_cells.line(wrong.argmax() + 1), cause, cure)
    speeds, power = speeds[::way], power[::way]
    _check_shape(table, speeds, power, reading)
    density = _densities(table, [power_at]).get(power_at, STANDARD_DENSITY)
    return PowerCurve(speeds, np.maximum(power, 0), density, reading.warnings)


def _speed_place(table: Table, options: CurveTable, reading: Reading) -> int:
    if options.speed_column:
        return table.place_of(options.speed_column, reading.setting("speed_column"))
    places = numeric_places(table)
    for place in places:
        if meaning(table.label(place)).quantity in ("speed", "u", "v") and _in_order(table, place):
            return place
    # Speeds may run 0, 1, 2... too, but then the power beside them levels off.
    if places[2:] and counts_rows(sample_numbers(table, places[0])) and _in_order(table, places[1]):
        return places[1]
    return places[0]


def _in_order(table: Table, place: int) -> bool:
    changes = np.diff(sample_numbers(table, place))
    return not ((changes >= 0).any() and (changes <= 0).any())


def _densities(table: Table, places: list[int]) -> dict[int, float]:
    """By column, the density in a name such as `1.225` or `kW at 1.10 kg/m3`."""
    found = {at: _DENSITY.search(table.label(at).strip()) for at in range(len(table.names))}
    several = sum(map(bool, found.values())) > 1
    return {
        place: float(match[1].replace(",", "."))
        for place in places
        if (match := found[place]) and (several or re.search("(?i)kg|rho|dens", match.string))
    }


def _power_place(
    table: Table, speed_at: int, air_density: float, options: CurveTable, reading: Reading
) -> int:
    setting = reading.setting("column")
    if options.column:
        return table.place_of(options.column, setting)
    others = [place for place in numeric_places(table) if place != speed_at]
    others = [at for at in others if not _NOT_POWER.intersection(words(table.label(at)))]
    if not others:
        cause = f"none of {listed(table.names)} is named as a power"
        raise InputError(table.where, cause, f"If one is, name it in {setting}")
    named = [place for place in others if _POWER.intersection(words(table.label(place)))]
    fitting = named or [place for place in others if place > speed_at] or others
    place = fitting[0]
    if densities := _densities(table, others):
        fitting = others
        place = min(densities, key=lambda at: abs(densities[at] - air_density))
    if fitting[1:] or (others[1:] and not named):
        speed, power = table.names[speed_at], table.names[place]
        if densities:
            reading.warn(
                message(
                    "{where:t}: {speed!r} was taken as the speed, and {power!r} as the power, as "
                    "the nearest to {air_density:g} kg/m³. Set {setting} to confirm or change "
                    "that.",
                    where=table.where,
                    speed=speed,
                    power=power,
                    air_density=air_density,
                    setting=setting,
                )
            )
        else:
            reading.warn(
                message(
                    "{where:t}: {speed!r} was taken as the speed, and {power!r} as the power. Set "
                    "{setting} to confirm or change that.",
                    where=table.where,
                    speed=speed,
                    power=power,
                    setting=setting,
                )
            )
    return place


def _check_shape(table: Table, speeds: np.ndarray, power: np.ndarray, reading: Reading) -> None:
    """Refuse what no turbine does, since it shows a wrong column or unit."""
    where, full = table.where, power.max()
    if speeds[0] < 0 or full <= 0 or power.min() < -_MOST_DRAWN * full:
        raise InputError(where, "a speed is negative, or the second column is not a power", _CURE)
    rated = speeds[np.argmax(power >= 0.95 * full)]
    if (
        not _RATED_SPEEDS[0] <= rated <= _RATED_SPEEDS[1]
        or power[speeds >= rated][:2].min() < full / 2
    ):
        cause = f"full power comes at {rated:g}, unlike a turbine's in m/s"
        raise InputError(where, cause, f"{_CURE}; or set {reading.setting('unit')}")
    cause, cure = f"it ends at {speeds[-1]:g} m/s", "Add a row for the cut-out speed"
    if speeds[-1] < _SHORTEST_CURVE:
        raise InputError(where, f"{cause}, and the turbine would stop there", cure)
    if speeds[-1] < LOWEST_CUT_OUT and power[-1] > 0:
        reading.warn(
            message(
                "{where:t}: it ends at {speed:g} m/s, so the turbine stops there. Add a row for "
                "the cut-out speed, if that is higher.",
                where=where,
                speed=speeds[-1],
            )
        )
