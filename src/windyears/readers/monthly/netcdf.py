"""NetCDF of monthly or finer values, from windyears or any other program."""

from pathlib import Path

import netCDF4
import numpy as np

from windyears.errors import InputError
from windyears.readers.monthly.request import (
    MonthlyRequest,
    as_label,
    names_a_scenario,
    names_a_series,
)
from windyears.readers.monthly.steps import Steps, check_size, counted_steps, dated_steps
from windyears.readers.netcdf import (
    attribute,
    calendar_of,
    dated_variables,
    decode_times,
    dimensions_of,
    floats,
    months_of,
    open_netcdf,
    texts,
)
from windyears.readers.tables.dates import FIRST_YEAR, LAST_YEAR
from windyears.readers.tables.names import is_time_name, time_part
from windyears.readers.tables.reading import listed
from windyears.stats.month_means import month_means
from windyears.store.bundle import check_format_version
from windyears.store.monthly import MonthlySeries

# A judgement: 16 MB of float32, so that a file of any size is read in little memory.
_VALUES_AT_ONCE = 4_000_000
# Our own files' variables, each with the dimension that names its rows.
_PROFILES = {"wind_speed": "site", "value": "series"}


def read_netcdf(path: Path, request: MonthlyRequest) -> MonthlySeries:
    """Dimensions, in any order: time, and any of year, series and scenario.

    Without a dimension of series, each variable is one. Our own files give their sites, then
    their series.
    """
    with open_netcdf(path, str(path)) as file:
        if "windyears_kind" in file.ncattrs():
            check_format_version(path, file.format_version)
        return _read(file, path, request)


def _read(file: netCDF4.Dataset, path: Path, request: MonthlyRequest) -> MonthlySeries:
    time = _time_dimension(file, path)
    variables = _variables(file, time, path, request)
    if not (_has_sites_and_series(file) and set(variables) == set(_PROFILES)):
        return _read_alike(file, variables, time, path, request)
    sites, series = (_read_alike(file, [name], time, path, request) for name in _PROFILES)
    values = np.concatenate([sites.values, series.values], axis=1)
    return MonthlySeries(sites.names + series.names, values, sites.start)


def _has_sites_and_series(file: netCDF4.Dataset) -> bool:
    """Whether it is laid out as our history and shards are, even if another program saved it."""
    return all(
        name in file.variables and dim in file[name].dimensions for name, dim in _PROFILES.items()
    )


def _read_alike(
    file: netCDF4.Dataset, variables: list[str], time: str, path: Path, request: MonthlyRequest
) -> MonthlySeries:
    """Variables that have the same dimensions."""
    roles = _roles(file, variables[0], time, path, request)
    if "series" in roles and len(variables) > 1:
        cause = f"several variables could be meant: {listed(variables)}"
        raise InputError(path, cause, f"Name one in `{request.key}.columns`")
    steps = _steps(file, time, path, request)
    if len(np.unique(steps.moment)) < len(steps.moment):
        raise InputError(path, "a time comes twice", "Keep one value for each time")
    check_size(1, 1, int(np.ptp(steps.month)), path)
    means = [_read_by_month(file[name], roles, steps, request.min_coverage) for name in variables]
    values, start = np.concatenate(means, axis=1), int(steps.month.min())
    if "year" in roles:
        values, start = _join_years(values, _axis(file, roles["year"]), start, path)
    names = variables
    if "series" in roles:
        names = [as_label(one) for one in _labels(file, roles["series"])]
    elif len(variables) == 1:
        # One series cut from many keeps its name as a coordinate without a dimension.
        lone = [one for one in _coordinates(file) if names_a_series(one.name)]
        names = [as_label(_values(one).item()) for one in lone if not dimensions_of(one)][
            :1
        ] or names
    if len(set(names)) < len(names):
        raise InputError(path, "two series have the same name", "Rename one")
    values = values.reshape(*values.shape[:2], -1)
    return MonthlySeries(tuple(names), values, np.datetime64(start, "M"))


def _is_text(variable: netCDF4.Variable) -> bool:
    return np.dtype(variable.dtype).kind in "OSU"


def _values(variable: netCDF4.Variable) -> np.ndarray:
    return np.strings.strip(texts(variable)) if _is_text(variable) else floats(variable[...])


def _axis(file: netCDF4.Dataset, dim: str) -> np.ndarray:
    """A dimension's own values, or else 0, 1, 2..."""
    if dim in file.variables and dimensions_of(file[dim]) == (dim,):
        return _values(file[dim])
    return np.arange(len(file.dimensions[dim]))


def _coordinates(file: netCDF4.Dataset) -> list[netCDF4.Variable]:
    """The variables that label others. Names are often a plain variable of text."""
    variables = file.variables.values()
    named = attribute(file, "coordinates").split()
    named += [name for one in variables for name in attribute(one, "coordinates").split()]
    return [one for one in variables if one.name in (*named, *file.dimensions) or _is_text(one)]


def _time_dimension(file: netCDF4.Dataset, path: Path) -> str:
    dims = [name for name, dim in file.dimensions.items() if len(dim) > 1]
    dated = [one.name for one in dated_variables(file, dims) if one.name in dims]
    named = [
        dim
        for dim in dims
        if time_part(dim) != "year" and (is_time_name(dim) or dim in ("step", "stage", "t"))
    ]
    if not dated + named:
        cause = f"none of its dimensions, {listed(file.dimensions)}, is time"
        raise InputError(path, cause, "Name that one `time`")
    return (dated + named)[0]


def _variables(file: netCDF4.Dataset, time: str, path: Path, request: MonthlyRequest) -> list[str]:
    labels = {one.name for one in _coordinates(file)}
    labels |= {attribute(one, "bounds") for one in file.variables.values()}
    held = {
        name: one
        for name, one in file.variables.items()
        if time in one.dimensions
        and name not in labels
        and np.dtype(one.dtype).kind in "fiu"
        # xarray stores flags as small integers.
        and attribute(one, "dtype") != "bool"
    }
    if not held:
        raise InputError(path, f"no numbers vary along {time!r}", "Check the path")
    # For history, `columns` may instead name series along a dimension.
    if request.options.columns and (request.known or set(request.options.columns) <= set(held)):
        return request.choose(list(held), path)
    if _has_sites_and_series(file):
        return list(_PROFILES)
    widest = max(held.values(), key=lambda one: one.ndim)
    names = [name for name, one in held.items() if set(one.dimensions) == set(widest.dimensions)]
    known = [name for name in names if request.recognises(name)]
    return known or (["wind_speed"] if "wind_speed" in names else names)


def _labels(file: netCDF4.Dataset, dim: str) -> list[object]:
    """Names from a variable of text along `dim`, or else its own values."""
    names = [
        one for one in file.variables.values() if _is_text(one) and dimensions_of(one) == (dim,)
    ]
    # The dimension's own come first: our series have a `kind` beside their names.
    names.sort(key=lambda one: one.name != dim)
    return (_values(names[0]) if names else _axis(file, dim)).tolist()


def _role(dim: str, labels: list[object], request: MonthlyRequest) -> str | None:
    if time_part(dim) == "year":
        return "year"
    if names_a_scenario(dim):
        return "scenario"
    names = [one for one in labels[:200] if isinstance(one, str)]
    if any(map(request.recognises, names)) or (names and not request.known):
        return "series"
    # Numbered `series` are scenarios in some programs.
    doubtful = "serie" in dim and not names and len(labels) != len(request.known)
    return "series" if names_a_series(dim) and not doubtful else None


def _roles(
    file: netCDF4.Dataset, variable: str, time: str, path: Path, request: MonthlyRequest
) -> dict[str, str]:
    """The dimension that plays each part."""
    roles, unknown = {"time": time}, []
    for dim in file[variable].dimensions:
        if dim == time:
            continue
        role = _role(dim, _labels(file, dim), request)
        if role and role not in roles:
            roles[role] = dim
        elif len(file.dimensions[dim]) > 1:
            unknown.append(dim)
    spare = "scenario" if request.known else "series"
    if len(unknown) == 1 and spare not in roles and not unknown[0].startswith(("lat", "lon")):
        roles[spare] = unknown.pop()
    if unknown:
        cause = f"it is not clear what {listed(unknown)} counts"
        raise InputError(path, cause, "Keep only dimensions named scenario, site, year and time")
    if not request.known and "scenario" in roles and len(file.dimensions[roles["scenario"]]) > 1:
        cause = "it holds scenarios, but this should be history"
        raise InputError(path, cause, "Give the historical record here")
    return roles


def _steps(file: netCDF4.Dataset, time: str, path: Path, request: MonthlyRequest) -> Steps:
    numbers = _axis(file, time)
    units = attribute(file[time], "units") if time in file.variables else ""
    try:
        if numbers.dtype.kind in "OSU":
            stamps = numbers.astype(str).astype("datetime64[s]")
            return dated_steps(stamps.astype("datetime64[M]").astype(int), stamps.astype(int), path)
        if " since " not in units and np.isin(numbers // 100, range(FIRST_YEAR, LAST_YEAR)).all():
            if not np.isin(numbers % 100, range(1, 13)).all():
                raise ValueError("they are not months such as 202401")
            month = (12 * (numbers // 100 - 1970) + numbers % 100 - 1).astype(int)
            return Steps(month, np.ones(len(month)), month)
        if " since " not in units:
            unit = time_part(units) or (None if time == "time" else time_part(time))
            unit = unit if unit in ("month", "day", "hour") else None
            return counted_steps(numbers, unit, None, path, request)
        if units.startswith("month"):
            year, first = map(int, units.split(" since ")[1].split("-")[:2])
            month = 12 * (year - 1970) + first - 1 + np.floor(numbers).astype(int)
            return Steps(month, np.ones(len(month)), month)
        seconds = decode_times(file[time], str(path))
        month = months_of(seconds, calendar_of(file[time]))
    except (ValueError, OverflowError, AttributeError) as error:
        cause = f"its times cannot be read ({error})"
        raise InputError(path, cause, "Give them units such as `days since 2001-01-01`") from error
    return dated_steps(month, seconds, path)


def _read_by_month(
    variable: netCDF4.Variable, roles: dict[str, str], steps: Steps, min_coverage: float
) -> np.ndarray:
    """(scenario, series, year, month), read a piece at a time."""
    order = np.argsort(steps.moment)
    month = steps.month[order] - steps.month.min()
    full_steps = np.zeros(month.max() + 1)
    full_steps[month] = 1 / steps.share[order]
    axes = [roles.get(role) for role in ("scenario", "series", "year")]
    held = [dim for dim in axes if dim]
    size = dict(zip(variable.dimensions, variable.shape, strict=True))
    kept = [dim for dim in size if dim in roles.values()]
    means = np.full((*(size[dim] for dim in held), len(full_steps)), np.nan)
    rows = max(1, _VALUES_AT_ONCE * len(means) // variable.size) if held else len(means)
    for first in range(0, len(means), rows):
        part = slice(first, first + rows)
        index = dict.fromkeys(kept, slice(None)) | dict.fromkeys(held[:1], part)
        piece = variable[tuple(index.get(dim, 0) for dim in size)]
        values = floats(piece, np.float32 if piece.dtype == np.float32 else float)
        values = values.transpose([kept.index(dim) for dim in (*held, roles["time"])])
        means[part] = month_means(values[..., order], min_coverage, month, full_steps)
    return means.reshape(*(size[dim] if dim else 1 for dim in axes), -1)


def _join_years(
    values: np.ndarray, years: np.ndarray, start: int, path: Path
) -> tuple[np.ndarray, int]:
    if values.shape[3] != 12 or years.dtype.kind not in "fiu" or len(set(years)) < len(years):
        cause = "beside its dimension of years, time does not span 12 months, or years repeat"
        raise InputError(path, cause, "Number the years, and give each all its months")
    place = (years - years.min()).astype(int)
    check_size(values.shape[0], values.shape[1], 12 * (place.max() + 1), path)
    joined = np.full((*values.shape[:2], place.max() + 1, 12), np.nan)
    joined[:, :, place] = values
    return joined, 12 * (int(years.min()) - 1970) + start % 12
