"""The speed that the settings ask for among a NetCDF file's sensors, and its vane."""

import difflib
import re
from dataclasses import dataclass, replace

import netCDF4

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.masts.variables import (
    MastSensor,
    all_variables,
    path_of,
    quantity_of,
    sensors_of,
    time_axis,
)
from windyears.readers.netcdf import attribute, is_numeric, standard_name
from windyears.readers.record import SAME_HEIGHT, USUAL_HEIGHT, nearest_height
from windyears.readers.tables.names import find_column
from windyears.readers.tables.reading import NothingToRead, Reading, listed

# A speed, or u and v.
Anemometer = tuple[MastSensor, ...]


class AbsentHeight(InputError):
    """A file has wind, but not at the wanted height. Another file may."""


@dataclass(frozen=True)
class MastChoice:
    speed: Anemometer
    vane: MastSensor | None
    # One for each other height.
    other_heights: dict[float, Anemometer]
    # All that could have been chosen, in words.
    offered: list[str]


def choose_sensors(
    file: netCDF4.Dataset, options: TableOptions, where: str, reading: Reading
) -> MastChoice:
    """By `column` and `height`; of several heights, by default the nearest to 100 m."""
    variables = {path_of(one): one for one in all_variables(file) if is_numeric(one)}
    quantities = {name: quantity_of(one) for name, one in variables.items()}
    height, column = options.height, options.column
    # As in a grid, `column` may name a level.
    if column and column not in variables and re.fullmatch(r"\d+(\.\d+)? ?m?", column):
        height, column = float(column.rstrip("m ")), None
    column = column and _named(column, list(variables), "column", where, reading)
    if column and quantities[column] not in ("speed", "u", "v"):
        setting = reading.setting("column")
        reading.warn(
            message(
                "{setting} is {column!r}, which is not named like a mean wind speed.",
                setting=setting,
                column=column,
            )
        )
        quantities[column] = "speed"
    if vane := options.direction_column:
        vane = _named(vane, list(variables), "direction_column", where, reading)
        quantities[vane] = "direction"

    sensors, refusals = [], {}
    for name, quantity in quantities.items():
        try:
            sensors += _sensors(variables[name], quantity, where, reading) if quantity else []
        except InputError as error:
            refusals[name] = error
    found = _anemometers(sensors)
    wanted = [one for one in found if not column or column in (part.name for part in one)]
    for name, refusal in refusals.items():
        if name in (column, vane) or not (wanted or quantities[name] == "direction"):
            raise refusal
    if not wanted:
        raise _no_wind(file, where, reading)
    speed = _at_height(wanted, height, bool(column), where, reading)

    def likeness(sensor: MastSensor) -> float:
        return difflib.SequenceMatcher(None, sensor.name, speed[0].name).ratio()

    def distance(sensor: MastSensor) -> tuple[float, float]:
        own = speed[0].height
        return abs(sensor.height - own) if sensor.height and own else 1000, -likeness(sensor)

    timed = path_of(speed[0].time)
    vanes = [
        one
        for one in sensors
        if one.quantity == "direction" and path_of(one.time) == timed and vane in (None, one.name)
    ]
    others = {
        one[0].height: one
        for one in sorted(found, key=lambda one: likeness(one[0]))
        if one[0].height and one[0].height != speed[0].height and path_of(one[0].time) == timed
    }
    return MastChoice(
        speed,
        min(vanes, key=distance, default=None) if vane or len(speed) == 1 else None,
        others if speed[0].height else {},
        [str(one) for one in sensors],
    )


def _named(name: str, names: list[str], setting: str, where: str, reading: Reading) -> str:
    if (place := find_column(name, names)) is None:
        cure = f"Set {reading.setting(setting)} to one of {listed(names, 30)}"
        raise InputError(where, f"no single variable is named {name!r}", cure)
    return names[place]


def _sensors(
    variable: netCDF4.Variable, quantity: str, where: str, reading: Reading
) -> list[MastSensor]:
    if (time := time_axis(variable)) is None:
        cure = "Give a series whose time has units such as `seconds since 1970-01-01`"
        raise InputError(where, f"`{variable.name}` has no time axis with dates", cure)
    return sensors_of(variable, quantity, time, where, reading)


def _anemometers(sensors: list[MastSensor]) -> list[Anemometer]:
    speeds = [one for one in sensors if one.quantity == "speed"]
    east, north = ([one for one in sensors if one.quantity == part] for part in "uv")
    if not speeds and not east:
        # With no u beside it, V80 is a speed, unless it is described as a component.
        told = {one.name: " ".join(map(str, vars(one.variable).values())).lower() for one in north}
        plain = [one for one in north if not re.search("north|compon|merid", told[one.name])]
        return [(replace(one, quantity="speed"),) for one in plain]
    pairs = []
    for u in east:
        partners = [v for v in north if (v.height, v.at, v.time) == (u.height, u.at, u.time)]
        if names := difflib.get_close_matches(u.name, [v.name for v in partners], 1, 0):
            pairs.append((u, next(v for v in partners if v.name == names[0])))
    return [*((one,) for one in speeds), *pairs]


def _at_height(
    found: list[Anemometer], height: float | None, is_named: bool, where: str, reading: Reading
) -> Anemometer:
    heights = sorted({one[0].height for one in found if one[0].height})
    offered, setting = ", ".join(f"{one:g} m" for one in heights), reading.setting("height")
    if heights and (height or all(one[0].height for one in found)):
        nearest = nearest_height(heights, height)
        unplaced = [one for one in found if not one[0].height]
        if not height or abs(nearest - height) <= SAME_HEIGHT:
            found = [one for one in found if one[0].height == nearest]
        elif is_named and len(found) == 1:
            reading.warn(
                message(
                    "The file has {found}, but {setting} says {height:g} and was used.",
                    found=found[0][0],
                    setting=setting,
                    height=height,
                )
            )
        elif not (found := unplaced):
            cure = f"Set {setting} to one of {offered}; the site's `hub_height` gives any other"
            raise AbsentHeight(where, f"it has no mean wind speed at {height:g} m", cure)
        if not height and len(heights) > 1:
            reading.warn(
                message(
                    "The wind at {nearest:g} m was read, as the nearest to {usual_height:g} "
                    "m. Set {setting} to confirm it, or to another of {offered}.",
                    nearest=nearest,
                    usual_height=USUAL_HEIGHT,
                    setting=setting,
                    offered=offered,
                )
            )
    # A measured speed goes before the components at its height.
    found = [one for one in found if len(one) == 1] or found
    if len(found) > 1:
        cause = f"several variables could be the wind speed: {listed(str(one[0]) for one in found)}"
        raise InputError(where, cause, f"Name one in {reading.setting('column')}")
    return found[0]


def _no_wind(file: netCDF4.Dataset, where: str, reading: Reading) -> InputError:
    names = [path_of(one) for one in all_variables(file) if one.name not in one.dimensions]
    title = attribute(file, "title").strip()
    what = f"NetCDF titled {title[:80]!r}" if title else "NetCDF"
    if any("radial" in f"{one.name} {standard_name(one)}".lower() for one in all_variables(file)):
        cause = f"it is {what} of a lidar's or radar's speeds along its beams, not of the wind"
        return NothingToRead(where, cause, "Give the horizontal wind that is derived from them")
    cause = f"it is {what} with no mean wind speed or u and v among {listed(names) or 'nothing'}"
    cure = f"If one of these is the speed, name it in {reading.setting('column')}"
    return NothingToRead(where, cause, cure)
