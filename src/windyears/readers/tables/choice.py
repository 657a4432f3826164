"""Which of a table's columns are the wind."""

import difflib
from dataclasses import dataclass, replace

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.record import SAME_HEIGHT, USUAL_HEIGHT, nearest_height
from windyears.readers.tables.names import Meaning, meaning, names_speed, words
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.reading import NothingToRead, Reading, listed
from windyears.readers.tables.table import Table
from windyears.readers.tables.time_columns import TimeColumns
from windyears.readers.tables.units import implied_unit

# In hPa. They are too large for heights, and show that a 250 beside them is a pressure too.
_PRESSURE_LEVELS = {"500", "700", "850", "925"}


@dataclass(frozen=True)
class Sensor:
    """A column of speeds, or the two columns of u and v."""

    places: tuple[int, ...]
    name: str
    height: float | None
    unit: str | None


@dataclass(frozen=True)
class Choice:
    speed: Sensor
    direction: int | None
    # One for each other height.
    other_heights: list[Sensor]
    # The columns of u and v that give the direction, where no vane does.
    components: tuple[int, ...] = ()

    @property
    def places(self) -> list[int]:
        """The columns to read, the speed first."""
        places = [place for one in (self.speed, *self.other_heights) for place in one.places]
        places += self.components
        return list(dict.fromkeys(places + ([] if self.direction is None else [self.direction])))


def choose_wind(
    table: Table, time_columns: TimeColumns, options: TableOptions, reading: Reading
) -> Choice:
    meanings = _meanings(table, time_columns)
    speeds, pairs = _sensors(table, meanings)
    if options.column:
        speed = _named(table, options.column, meanings, pairs, reading)
    else:
        found = speeds or pairs or _unnamed(table, meanings, options.height, reading)
        speed = _only(table, found, pairs, options, reading)
        if len(speed.places) == 1 and meanings[speed.places[0]].quantity != "speed":
            reading.warn(
                message(
                    "The column {name!r} was taken as the wind speed. Set {setting} to confirm it.",
                    name=speed.name,
                    setting=reading.setting("column"),
                )
            )
    if not (speed.unit or options.unit):
        speed = replace(speed, unit=implied_unit(table, speed.places, reading))

    by_height: dict[float, Sensor] = {}
    # Of two booms at one height, the one named most like the speed is on the same side.
    for sensor in pairs + sorted(speeds, key=lambda one: _likeness(one.name, speed.name)):
        if sensor.height and speed.height and sensor.height != speed.height:
            by_height[sensor.height] = sensor
    if options.direction_column:
        vane = table.place_of(options.direction_column, reading.setting("direction_column"))
        return Choice(speed, vane, list(by_height.values()))
    vanes = [place for place, one in meanings.items() if one.quantity == "direction"]

    def apart(height: float | None) -> float:
        return abs(height - speed.height) if height and speed.height else 1000

    def distance(place: int) -> tuple[bool, float, float]:
        name = table.names[place]
        # An azimuth may be a beam's, so it is the last resort.
        return "azim" in name.lower(), apart(meanings[place].height), -_likeness(name, speed.name)

    others, nearest = list(by_height.values()), min(vanes, key=distance, default=None)
    if len(speed.places) == 2:
        return Choice(speed, None, others, speed.places)
    pair = min(pairs, key=lambda one: apart(one.height), default=None)
    if pair and (
        nearest is None or apart(pair.height) == 0 < apart(meanings[nearest].height) < 1000
    ):
        return Choice(speed, None, others, pair.places)
    return Choice(speed, nearest, others)


def _meanings(table: Table, time_columns: TimeColumns) -> dict[int, Meaning]:
    """What each name says, corrected by the names around it."""
    places = [at for at in range(len(table.names)) if at not in time_columns.values()]
    meanings = {place: meaning(table.label(place)) for place in places}
    own = {place: set(words(table.label(place))) for place in places}
    every = set().union(*own.values())
    named = {
        one.height
        for place, one in meanings.items()
        if one.quantity == "speed" and names_speed(table.label(place))
    }
    for place, one in meanings.items():
        # dv is "direção do vento", but beside du it is the deviation of v.
        deviation = "dv" in own[place] and "du" in every
        aloft = one.quantity in ("u", "v") and every & _PRESSURE_LEVELS and "m" not in own[place]
        # Where a height has a column named as its speed, another in m/s is something else.
        bystander = one.quantity == "speed" and one.height and one.height in named
        if deviation or (bystander and not names_speed(table.label(place))):
            meanings[place] = Meaning("other", None, one.unit)
        elif aloft and (one.height or 0) >= 250:
            meanings[place] = replace(one, height=None)
        elif own[place] == {"dd"} and "ff" in every:
            # The synoptic code's names for direction and speed.
            meanings[place] = Meaning("direction")
    return meanings


def _likeness(one: str, other: str) -> float:
    return difflib.SequenceMatcher(None, one[:80], other[:80]).ratio()


def _sensor(table: Table, meanings: dict[int, Meaning], *places: int) -> Sensor:
    first = meanings[places[0]]
    return Sensor(places, table.names[places[0]], first.height, first.unit or table.facts.unit)


def _sensors(table: Table, meanings: dict[int, Meaning]) -> tuple[list[Sensor], list[Sensor]]:
    """The columns of mean speed, and the pairs of components."""
    northward = {one.family: place for place, one in meanings.items() if one.quantity == "v"}
    pairs = [
        _sensor(table, meanings, place, northward[one.family])
        for place, one in meanings.items()
        if one.quantity == "u" and one.family in northward
    ]
    speeds = [place for place, one in meanings.items() if one.quantity == "speed"]
    # With no u beside it, V80 is a speed, except in ERA5.
    if not (speeds or "ERA5" in table.format or any(m.quantity == "u" for m in meanings.values())):
        speeds = [place for place, one in meanings.items() if one.quantity == "v"]
    numeric = [place for place in speeds if not _is_text(table, place)]
    return [_sensor(table, meanings, place) for place in numeric or speeds], pairs


def _is_text(table: Table, place: int) -> bool:
    cells = table.layout.cells(place)
    return bool(cells) and all(to_number(cell) is None for cell in cells)


def _named(
    table: Table, name: str, meanings: dict[int, Meaning], pairs: list[Sensor], reading: Reading
) -> Sensor:
    setting = reading.setting("column")
    place = table.place_of(name, setting)
    if place not in meanings:
        raise InputError(table.where, f"{name!r} holds the time", f"Set {setting} to the speed")
    for pair in pairs:
        if place in pair.places:
            return pair
    quantity = meanings[place].quantity
    if quantity in ("u", "v") and "ERA5" in table.format:
        _refuse_lone_components(table, meanings, reading)
    if {"beaufort", "bft"} & set(words(table.label(place))):
        raise InputError(table.where, f"{name!r} is on Beaufort's scale", "Give speeds in m/s")
    if quantity in ("other", "direction", "u"):
        reading.warn(
            message(
                "{setting} is {column!r}, which is not named like a mean wind speed.",
                setting=setting,
                column=name,
            )
        )
    return _sensor(table, meanings, place)


def _refuse_lone_components(table: Table, meanings: dict[int, Meaning], reading: Reading) -> None:
    if lone := [table.names[at] for at, one in meanings.items() if one.quantity in ("u", "v")]:
        cause = f"it has {listed(lone)}, but a speed needs the u and v components at one height"
        cure = "Download both components, such as u100 and v100"
        if "ERA5" not in table.format:
            cure += f"; or, if a column is itself the speed, name it in {reading.setting('column')}"
        raise InputError(table.where, cause, cure)


def _unnamed(
    table: Table, meanings: dict[int, Meaning], height: float | None, reading: Reading
) -> list[Sensor]:
    """With no column named as a speed: the only numeric one, if its name allows."""
    setting = reading.setting("column")
    numeric = [at for at in meanings if table.layout.cells(at) and not _is_text(table, at)]
    unknown = [place for place in numeric if meanings[place].quantity == "unknown"]
    unknown = [place for place in unknown if height and meanings[place].height == height] or unknown
    if len(unknown) != 1 or any(one.quantity == "u" for one in meanings.values()):
        _refuse_lone_components(table, meanings, reading)
        cause = f"no column is named as a mean wind speed among {listed(table.names, 30)}"
        raise NothingToRead(table.where, cause, f"If one of them is, name it in {setting}")
    return [_sensor(table, meanings, unknown[0])]


def _only(
    table: Table, found: list[Sensor], pairs: list[Sensor], options: TableOptions, reading: Reading
) -> Sensor:
    """The one speed that the file and the settings leave."""
    speeds = [] if found == pairs else found
    placed = [pair for pair in pairs if pair.height]
    if None not in (heights := {sensor.height for sensor in speeds}):
        # Components without a height, beside some with one, are on pressure or model levels.
        found = speeds + [pair for pair in placed if pair.height not in heights] or found
    if options.height:
        at_height = [
            one for one in found if abs((one.height or -1) - options.height) <= SAME_HEIGHT
        ]
        found = at_height or found
    elif len(speeds) <= 1 < len(found) and all(one.height for one in found):
        levels = sorted({one.height or 0 for one in found})
        nearest = nearest_height(levels)
        found = [one for one in found if one.height == nearest]
        if nearest != USUAL_HEIGHT:
            reading.warn(
                message(
                    "Of the winds at {names} m, that at {nearest:g} m was read. Set {setting} "
                    "to confirm or change that.",
                    names=", ".join(f"{one:g}" for one in levels),
                    nearest=nearest,
                    setting=reading.setting("height"),
                )
            )
    usual = [sensor for sensor in found if sensor.name == table.facts.column]
    if len(usual or found) > 1:
        cause = f"several columns could be the wind speed: {listed(one.name for one in found)}"
        raise InputError(table.where, cause, f"Name one in {reading.setting('column')}")
    return (usual or found)[0]
