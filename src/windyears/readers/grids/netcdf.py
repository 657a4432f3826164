"""Wind from NetCDF. Axes are told by name and units, since no layout of ERA5 has been stable."""

import itertools
from collections.abc import Iterator
from pathlib import Path

import netCDF4
import numpy as np

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.grids.names import Level, speed_unit, wind_variable
from windyears.readers.grids.nodes import GridRequest, Nodes, choose_nodes
from windyears.readers.grids.piece import MOST_STAMPS, GridPiece, check_times
from windyears.readers.netcdf import (
    AXES,
    ORIGIN,
    REAL_CALENDARS,
    attribute,
    calendar_of,
    clock_attributes,
    damaged,
    dated_variables,
    decode_times,
    floats,
    is_axis,
    is_statistic,
    offset_hours,
    open_netcdf,
    standard_name,
    texts,
    zone_of,
)
from windyears.readers.record import METRES_PER_SECOND

_LEVEL_UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), ("m", 1.0)),
    **dict.fromkeys(("hpa", "mb", "millibar", "millibars"), ("hPa", 1.0)),
    "pa": ("hPa", 0.01),
}
_LEVEL_AXES = {
    **dict.fromkeys(("height", "heightaboveground"), "m"),
    **dict.fromkeys(("pressure_level", "isobaricinhpa", "plev"), "hPa"),
    **dict.fromkeys(("model_level", "hybrid", "level", "lev"), "model level"),
}
# Variables that only the CDS, cfgrib and atlite write.
_MODEL_NAMES = {"expver", "valid_time", "wnd100m"}
_MOST_AXIS_NODES = 100_000
_MOST_LEVELS = 200
_STAMPS_AT_ONCE = 50_000


def read_netcdf(path: Path, name: str, request: GridRequest, seen: set[str]) -> Iterator[GridPiece]:
    """The winds in a file that messages call `name`. Its variables' names are added to `seen`."""
    with open_netcdf(path, name) as file:
        seen.update(key for key, one in file.variables.items() if one.name not in one.dimensions)
        for variable in file.variables.values():
            if wind := _wind_of(variable, request):
                yield from _pieces(file, variable, *wind, name, request)


def is_model_output(file: netCDF4.Dataset) -> bool:
    """Whether it is a grid, or a node cut from a reanalysis, rather than a series at a mast."""
    variables = file.variables
    timed = {dim for one in dated_variables(file, file.dimensions) for dim in one.dimensions}
    north, east = (
        {
            dim
            for one in variables.values()
            if is_axis(one, which)
            for dim, size in zip(one.dimensions, one.shape, strict=True)
            if size > 1 and dim not in timed
        }
        for which in AXES
    )
    # Both along one dimension make a list of stations.
    if north != east or len(north) > 1 or _MODEL_NAMES.intersection(variables):
        return True
    if any(key.startswith("GRIB_") for one in variables.values() for key in one.ncattrs()):
        return True
    for key in variables.keys() & _LEVEL_AXES:
        units = attribute(variables[key], "units").lower()
        if _LEVEL_UNITS.get(units, (_LEVEL_AXES[key],))[0] != "m" and variables[key].dimensions:
            return True
    # A file for each component, or just components that are named as a reanalysis names them.
    named = [wind_variable(key, standard_name(one)) for key, one in variables.items()]
    winds = [wind for wind in named if wind]
    parts, by_height = {part for part, _ in winds}, all(level.value for _, level in winds)
    return (parts == {"u"} or (parts == {"u", "v"} and by_height)) and not _names_a_clock(file)


def _names_a_clock(file: netCDF4.Dataset) -> bool:
    axes = dated_variables(file, file.dimensions)
    return bool(clock_attributes(file)) or any(map(clock_attributes, axes))


def _wind_of(variable: netCDF4.Variable, request: GridRequest) -> tuple[str, Level] | None:
    if request.is_field:
        return ("field", Level(variable.name)) if request.is_field(variable.name) else None
    if variable.name == "wnd_azimuth":
        return "direction", Level("m", 100)
    wind = None if is_statistic(variable) else wind_variable(variable.name, standard_name(variable))
    if wind is None and variable.name.lower() == (request.variable or "").lower():
        return "speed", Level(variable.name)
    return wind


def _pieces(
    file: netCDF4.Dataset,
    variable: netCDF4.Variable,
    component: str,
    level: Level,
    name: str,
    request: GridRequest,
) -> Iterator[GridPiece]:
    time_dim, axis = _time_axis(file, variable, name)
    times = _decode(axis, name)
    check_times(times, name)
    row_dim, latitudes = _axis(file, variable, "latitude", name)
    column_dim, longitudes = _axis(file, variable, "longitude", name)
    if latitudes is None or longitudes is None:
        if variable.size > len(times) and not set(variable.dimensions) & set(_LEVEL_AXES):
            cause = f"`{variable.name}` has no latitude and longitude axes"
            raise InputError(name, cause, "Give a latitude-longitude grid, or one point")
        latitudes = np.array([request.latitude or 0.0])
        longitudes = np.array([request.longitude or 0.0])
    nodes = choose_nodes(latitudes, longitudes, request, name)
    factor = {"direction": 180 / np.pi, "field": 1.0}.get(component) or _factor(variable, name)
    others = [dim for dim in variable.dimensions if dim not in (time_dim, row_dim, column_dim)]
    for place in itertools.product(*(_places(file, variable, dim, name) for dim in others)):
        at = dict(zip(others, place, strict=True))
        values = _read(variable, at, (time_dim, row_dim, column_dim), len(times), nodes)
        yield GridPiece(
            file=name,
            format="NetCDF",
            variable=variable.name,
            component=component,
            level=level if level.value else _level(file, variable, at) or level,
            times=times,
            nodes=nodes,
            values=values * np.float32(factor),
            preliminary=_preliminary(file, at, time_dim, len(times)),
            units=attribute(variable, "units"),
            warnings=_clock_warnings(axis),
        )


def _time_axis(
    file: netCDF4.Dataset, wind: netCDF4.Variable, name: str
) -> tuple[str, netCDF4.Variable]:
    stamps = dated_variables(file, wind.dimensions)
    if not stamps:
        monthly = "date" in wind.dimensions
        cause = "it holds monthly values" if monthly else f"`{wind.name}` has no time axis"
        raise InputError(name, cause, "Fetch the hourly product")
    # cfgrib's `time` is when a forecast began; `valid_time` is the hour that a value is for.
    axis = max(stamps, key=lambda one: (one.name == "valid_time", one.ndim, one.name == "time"))
    long_dims = [dim for dim, size in zip(axis.dimensions, axis.shape, strict=True) if size != 1]
    if len(long_dims) > 1:
        cause = f"`{wind.name}` is a forecast, with several steps from each start"
        raise InputError(name, cause, "Fetch the reanalysis")
    if not 0 < axis.size <= MOST_STAMPS:
        cause = f"it has {axis.size} stamps, and from 1 to {MOST_STAMPS} can be read"
        raise InputError(name, cause, "Give hourly values for the years that the study needs")
    return next(iter(long_dims or axis.dimensions), ""), axis


def _decode(axis: netCDF4.Variable, name: str) -> np.ndarray:
    if (calendar := calendar_of(axis)) not in REAL_CALENDARS:
        cause = f"its calendar is `{calendar}`, which has no real dates"
        raise InputError(name, cause, "Give a reanalysis on the ordinary calendar")
    if attribute(axis, "units").startswith("month"):
        raise InputError(name, "it holds monthly values", "Fetch the hourly product")
    if (hours := offset_hours(zone_of(axis) or "UTC")) is None:
        cause = f"the zone of its time axis ({zone_of(axis)}) is not an offset from UTC"
        raise InputError(name, cause, "End its units with one, such as -03:00")
    return ORIGIN + decode_times(axis, name) - round(hours * 3600)


def _clock_warnings(axis: netCDF4.Variable) -> tuple[str, ...]:
    """CF has no attribute for the clock, so one may describe the stamps or only the region."""
    stated = {} if zone_of(axis) else clock_attributes(axis.group()) | clock_attributes(axis)
    return tuple(
        message(
            "The attribute `{name}` says {text!r}, but the time axis names no zone, so it was "
            "read as UTC. If its stamps are local, end its units with their zone, such as -03:00.",
            name=name,
            text=text,
        )
        for name, text in stated.items()
        if offset_hours(text)
    )


def _axis(
    file: netCDF4.Dataset, wind: netCDF4.Variable, which: str, name: str
) -> tuple[str, np.ndarray | None]:
    for one in file.variables.values():
        if not (is_axis(one, which) and set(one.dimensions) <= set(wind.dimensions)):
            continue
        if one.size == 1:
            return "", floats(one[...]).ravel()
        # Both coordinates along one dimension make a list of points, not a grid.
        along = [other for other in file.variables.values() if other.dimensions == one.dimensions]
        is_list = all(any(x.name.lower() in axis[0] for x in along) for axis in AXES.values())
        if one.ndim > 1 or is_list or not 0 < one.size <= _MOST_AXIS_NODES:
            cause = "its nodes are not on a latitude-longitude grid"
            raise InputError(name, cause, "Regrid it, or cut out the site's own point")
        values = floats(one[...])
        if not np.isfinite(values).all():
            raise damaged(name, f"a {which} is missing")
        return one.dimensions[0], values
    return "", None


def _places(file: netCDF4.Dataset, wind: netCDF4.Variable, dim: str, name: str) -> range:
    size = len(file.dimensions[dim])
    is_level = dim.lower() in _LEVEL_AXES and dim in file.variables
    if size != 1 and not ((is_level or dim == "expver") and size <= _MOST_LEVELS):
        cause = f"`{wind.name}` has {size} values along `{dim}` for each hour and node"
        cure = "Keep one" + (": for ERA5, the product type `reanalysis`" if dim == "number" else "")
        raise InputError(name, cause, cure)
    return range(size)


def _level(file: netCDF4.Dataset, wind: netCDF4.Variable, at: dict[str, int]) -> Level | None:
    for key in [*at, *attribute(wind, "coordinates").split()]:
        if key.lower() in _LEVEL_AXES and key in file.variables:
            axis = file[key]
            default = (_LEVEL_AXES[key.lower()], 1.0)
            unit, factor = _LEVEL_UNITS.get(attribute(axis, "units").lower(), default)
            return Level(unit, float(floats(axis[...]).ravel()[at.get(key, 0)] * factor))
    return None


def _factor(wind: netCDF4.Variable, name: str) -> float:
    units = attribute(wind, "units")
    if (unit := speed_unit(units)) is None:
        cause = f"`{wind.name}` is in `{units}`, which is not a known unit of speed"
        raise InputError(name, cause, "Convert it to m/s")
    return METRES_PER_SECOND[unit]


def _read(
    wind: netCDF4.Variable, at: dict[str, int], dims: tuple[str, ...], count: int, nodes: Nodes
) -> np.ndarray:
    """Read just the rows and columns that hold the nodes, so that a grid's size costs nothing."""
    rows, row_of_node = np.unique(nodes.rows, return_inverse=True)
    columns, column_of_node = np.unique(nodes.columns, return_inverse=True)
    kept = [dim for dim in wind.dimensions if dim not in at]
    order = [kept.index(dim) for dim in dims if dim]
    values = np.empty((count, len(nodes.places)), dtype=np.float32)
    for first in range(0, count, _STAMPS_AT_ONCE):
        part = slice(first, min(first + _STAMPS_AT_ONCE, count))
        index = {**at, **dict(zip(dims, (part, rows, columns), strict=True))}
        block = floats(wind[tuple(index[dim] for dim in wind.dimensions)]).transpose(order)
        values[part] = block.reshape(-1, len(rows), len(columns))[:, row_of_node, column_of_node]
    return values


def _preliminary(file: netCDF4.Dataset, at: dict[str, int], time_dim: str, n: int) -> np.ndarray:
    if "expver" not in file.variables:
        return np.full(n, at.get("expver", 0) > 0)
    is_fifth = np.isin(texts(file["expver"]).ravel(), ("5", "0005", "5.0"))
    if time_dim in file["expver"].dimensions:
        return is_fifth
    return np.full(n, is_fifth[at.get("expver", 0)])
