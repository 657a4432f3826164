"""Which of a NetCDF file's variables are the mean wind, and at what heights."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import netCDF4
import numpy as np

from windyears.errors import InputError
from windyears.readers.grids.names import wind_variable
from windyears.readers.netcdf import (
    attribute,
    dimensions_of,
    floats,
    is_numeric,
    is_statistic,
    standard_name,
    texts,
)
from windyears.readers.tables.names import find_column, meaning
from windyears.readers.tables.reading import Reading, listed

_STANDARD_NAMES = {
    "wind_speed": "speed",
    "wind_from_direction": "direction",
    "wind_to_direction": "direction",
    "eastward_wind": "u",
    "northward_wind": "v",
}
# Speeds and directions of something else, or of the wind along a beam or past a moving hull.
_OTHER_MOTION = re.compile(r"radial|line.of.sight|(?<![a-z])los(?![a-z])|ship|platform|water|appar")
_HEIGHT_NAME = re.compile(r"height|hgt|altitud|altura|range|level|(?<![a-z])(z|h|alt|lev)(?![a-z])")
_HEIGHT_ATTRIBUTE = re.compile(r"((sensor|measurement|instrument|nominal).)?height(.m|.agl)?")
_METRES = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("ft", "feet"), 0.3048),
    "km": 1000.0,
}
# A judgement: more gates than a profiler has.
_MOST_HEIGHTS = 1000


@dataclass(frozen=True)
class MastSensor:
    """One variable at one height."""

    variable: netCDF4.Variable
    # `speed`, `direction`, `u` or `v`.
    quantity: str
    time: netCDF4.Variable
    # Its place along each dimension but time.
    at: dict[str, int]
    height: float | None
    # The coordinate that gave the height, if it does not say that it is from the ground.
    doubtful_axis: str | None = None

    @property
    def name(self) -> str:
        return path_of(self.variable)

    def __str__(self) -> str:
        return f"{self.name} at {self.height:g} m" if self.height else self.name

    def values(self) -> np.ndarray:
        """(stamp,) in the file's unit."""
        index = tuple(self.at.get(dim, slice(None)) for dim in self.variable.dimensions)
        return floats(self.variable[index]).ravel()


def path_of(variable: netCDF4.Variable) -> str:
    return f"{variable.group().path}/{variable.name}".lstrip("/")


def all_variables(group: netCDF4.Dataset) -> Iterator[netCDF4.Variable]:
    yield from group.variables.values()
    for inner in group.groups.values():
        yield from all_variables(inner)


def beside(variable: netCDF4.Variable) -> list[netCDF4.Variable]:
    """The variables of its group and the groups above that lie along none but its dimensions."""
    group: netCDF4.Dataset | None = variable.group()
    found: list[netCDF4.Variable] = []
    while group is not None:
        found += group.variables.values()
        group = group.parent
    own = set(variable.dimensions)
    return [one for one in found if one is not variable and set(dimensions_of(one)) <= own]


def quantity_of(variable: netCDF4.Variable) -> str | None:
    """`speed`, `direction`, `u` or `v`: by its standard name, else its name, else its long name."""
    standard, described = standard_name(variable), attribute(variable, "long_name")
    if not is_numeric(variable) or not variable.dimensions or is_statistic(variable):
        return None
    # A spread or a count often carries the standard name of what it describes.
    if meaning(f"wind speed {variable.name}").quantity == "other":
        return None
    if standard in _STANDARD_NAMES:
        return _STANDARD_NAMES[standard]
    if "_" in standard and "wind" not in standard:
        return None
    if _OTHER_MOTION.search(f"{variable.name} {standard} {described}".lower()):
        return None
    named = meaning(variable.name).quantity
    told = meaning(standard).quantity if "wind" in standard else "unknown"
    if told == "unknown" and "wind" in described.lower():
        told = meaning(described).quantity
    if told == "other" and ("_" in standard or "vertical wind" in described.lower()):
        return None
    if named == "unknown" and (wind := wind_variable(variable.name)):
        return wind[0]
    # V80 is a speed or a component, and only a description tells which.
    found = told if named in ("unknown", "v") and told not in ("unknown", "other") else named
    return None if found in ("unknown", "other") else found


def time_axis(variable: netCDF4.Variable) -> netCDF4.Variable | None:
    """Counted from a date as in CF, or else written out as text."""
    stamps = [
        one
        for one in beside(variable)
        if len(dimensions_of(one)) == 1
        and (
            " since " in attribute(one, "units")
            or (not is_numeric(one) and re.search("time|date", one.name.lower()))
        )
    ]
    return max(stamps, key=lambda one: (is_numeric(one), one.name in one.dimensions), default=None)


def sensors_of(
    variable: netCDF4.Variable,
    quantity: str,
    time: netCDF4.Variable,
    where: str,
    reading: Reading,
) -> list[MastSensor]:
    """One for each height. Along any other dimension, the `where` setting picks a place."""
    sizes = dict(zip(variable.dimensions, variable.shape, strict=True))
    del sizes[time.dimensions[0]]
    at = {dim: _picked(variable, dim, where, reading) for dim in sizes}
    free = [dim for dim, place in at.items() if place is None and sizes[dim] != 1]
    axis = _height_axis(variable, time, free)
    along = [dim for dim in free if axis is not None and dim in axis.dimensions]
    for dim in free:
        if dim not in along[:1] or not 0 < sizes[dim] <= _MOST_HEIGHTS:
            raise _several_places(variable, dim, sizes[dim], where, reading)
    fixed = {dim: place or 0 for dim, place in at.items()}
    named = _own_height(variable)
    # A lone `height` that the variable does not claim may be another sensor's.
    if axis is None or (named and not along):
        return [MastSensor(variable, quantity, time, fixed, named)]
    places = [fixed | {along[0]: at} for at in range(sizes[along[0]])] if along else [fixed]
    told = f"{axis.name} {standard_name(axis)} {attribute(axis, 'long_name')}".lower()
    doubt = axis.name if re.search("alt|sea|msl|range", told) and "ground" not in told else None
    return [MastSensor(variable, quantity, time, at, _height(axis, at), doubt) for at in places]


def _metres(axis: netCDF4.Variable) -> float | None:
    return _METRES.get([*attribute(axis, "units").lower().split(), ""][0])


def _height_axis(
    variable: netCDF4.Variable, time: netCDF4.Variable, free: list[str]
) -> netCDF4.Variable | None:
    claimed = attribute(variable, "coordinates").split()

    def is_height(one: netCDF4.Variable) -> bool:
        told = f"{one.name} {standard_name(one)} {attribute(one, 'axis')}".lower()
        if not (is_numeric(one) and _metres(one) and _HEIGHT_NAME.search(told)):
            return False
        if set(one.dimensions) & set(free):
            # Without a unit, levels may be only counted.
            return bool(attribute(one, "units")) or not re.search("lev|range", told)
        # A lone altitude is the station's, and what changes with time is a wave's or a cloud's.
        lone = time.dimensions[0] not in one.dimensions and not re.search("alt|lev|surface", told)
        return lone and (one.name in (*claimed, *one.dimensions) or one.name.lower() == "height")

    def rank(one: netCDF4.Variable) -> tuple[bool, ...]:
        along = bool(set(one.dimensions) & set(free))
        return along, one.ndim <= 1, "height" in f"{one.name.lower()} {standard_name(one)}"

    return max(filter(is_height, beside(variable)), key=rank, default=None)


def _height(axis: netCDF4.Variable, at: dict[str, int]) -> float | None:
    """A lidar may repeat its heights at every stamp."""
    values = floats(axis[tuple(at.get(dim, slice(None)) for dim in axis.dimensions) or ...]).ravel()
    values = values[np.isfinite(values)]
    return round(float(np.median(values)) * (_metres(axis) or 1), 2) if len(values) else None


def _own_height(variable: netCDF4.Variable) -> float | None:
    """From an attribute such as `sensor_height`, or from its name, long name or group's name."""
    for key in variable.ncattrs():
        match = re.fullmatch(r"(\d+\.?\d*) *([a-z]*).*", attribute(variable, key).strip().lower())
        if _HEIGHT_ATTRIBUTE.fullmatch(key.lower()) and match and match[2] in _METRES:
            return round(float(match[1]) * _METRES[match[2]], 2)
    wind = wind_variable(variable.name)
    # A small bare number, as in ws2, counts sensors.
    bare = wind[1].height if wind and wind[1].value >= 10 else None
    labels = (variable.name, attribute(variable, "long_name"), variable.group().name)
    return next(filter(None, [*(meaning(label).height for label in labels), bare]), None)


def _labels(variable: netCDF4.Variable, dim: str) -> dict[str, list[str]]:
    """The names that places along a dimension go by, texts first. Its own counts from 0."""
    along = sorted(
        (one for one in beside(variable) if dimensions_of(one) == (dim,)), key=is_numeric
    )
    labels = {
        one.name: [text.strip().removesuffix(".0") for text in texts(one).tolist()] for one in along
    }
    size = variable.shape[variable.dimensions.index(dim)]
    return labels if dim in labels else labels | {dim: [str(at) for at in range(size)]}


def _picked(variable: netCDF4.Variable, dim: str, where: str, reading: Reading) -> int | None:
    for key, wanted in reading.options.where.items():
        if labels := _labels(variable, dim).get(key):
            if (place := find_column(wanted, labels)) is None:
                cure = f"Set {reading.setting('where')} to one of {listed(labels)}"
                raise InputError(where, f"no single `{key}` is {wanted!r}", cure)
            return place
    return None


def _several_places(
    variable: netCDF4.Variable, dim: str, size: int, where: str, reading: Reading
) -> InputError:
    cause = f"`{variable.name}` has {size} values along `{dim}` for each stamp, and not by height"
    if not 0 < size <= _MOST_HEIGHTS:
        return InputError(where, cause, "Cut out the site's own series")
    key, labels = next(iter(_labels(variable, dim).items()))
    cure = f"Pick one with {reading.setting('where')}, such as {{{key}: {labels[0]}}}"
    return InputError(where, cause, cure)
