"""The wind at a site, from the nodes around it."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.language import N_, message
from windyears.readers.grids.merge import WindGrid, read_grid
from windyears.readers.grids.names import Level
from windyears.readers.grids.netcdf import is_model_output
from windyears.readers.grids.nodes import GridRequest, wrapped
from windyears.readers.netcdf import open_netcdf
from windyears.readers.record import USUAL_HEIGHT, WindRecord
from windyears.readers.sniff import Member

# In `Record.others`: interpolation would dilute a false extreme at one node.
STRONGEST_NODE = N_("speed at the strongest node")
_KM_PER_DEGREE = 111.2
# A site is at most this far from its nearest node of ERA5.
_FAR_KM = 20.0
_TABLE_SETTINGS = ("utc_offset", "time_zone", "unit", "stamps")


def is_grid(found: Sequence[Member]) -> bool:
    """Whether any is GRIB, or NetCDF from a model. Other NetCDF is a series at a point."""
    with tempfile.TemporaryDirectory(prefix="windyears-") as folder:
        for member in found:
            if member.kind == "netcdf":
                with open_netcdf(member.as_file(Path(folder, "member")), member.name) as file:
                    if is_model_output(file):
                        return True
    return any(member.kind == "grib" for member in found)


def request_for(
    options: TableOptions, key: str, latitude: float | None, longitude: float | None
) -> GridRequest:
    interpolation = getattr(options, "interpolation", "bilinear")
    return GridRequest(key, latitude, longitude, interpolation, variable=options.column)


def read_gridded(
    members: Sequence[Member], options: TableOptions, request: GridRequest
) -> WindRecord:
    """The wind at a site from NetCDF or GRIB files, interpolated from the nodes around it.

    Args:
        options: Its `height` or `column` picks the level.
        request: The site's place, and how to interpolate.

    Returns:
        Speeds in m/s on UTC, with the files' other heights, and in `others` the highest speed among
        the nodes used.
    """
    check_options(options, request.key)
    grid = read_grid(members, request)
    level = choose_level(grid, options, request.key)
    speed, direction, strongest = _at_site(grid, level)
    if not np.isfinite(speed).any():
        cause = f"every value of {' and '.join(grid.levels[level])} at the site is missing"
        cure = "Check the site's coordinates: a land product has no values at sea"
        raise InputError(members[0].name, cause, cure)
    # ARCO pads its time axis with empty years.
    held = np.flatnonzero(np.isfinite(speed))
    span = slice(held[0], held[-1] + 1)
    info = _describe(grid, level, request, np.isfinite(speed))
    others = {at.value: _at_site(grid, at)[0] for at in grid.levels if at.height and at != level}
    if (lacking := sum(np.isfinite(one) for one in others.values()) * np.isnan(speed)).any():
        info["warnings"].append(
            message(
                "{count} stamps have wind at another height but none at {level}, and are "
                "gaps. Set `{key}.height` to use the other height.",
                count=np.count_nonzero(lacking),
                level=level,
                key=request.key,
            )
        )
    return WindRecord(
        times=grid.times[span],
        step_seconds=grid.step_seconds,
        speed=speed[span],
        direction=None if direction is None else direction[span],
        height=level.height or options.height,
        other_heights={height: one[span] for height, one in others.items()},
        others={STRONGEST_NODE: strongest[span]},
        info=info,
    )


def check_options(options: TableOptions, key: str) -> None:
    """A setting that would be ignored is refused, unless it only says what is so already."""
    for name in _TABLE_SETTINGS:
        if getattr(options, name) not in (None, 0, "UTC", "m/s", "start"):
            cause = "gridded files state their own clock and units"
            raise InputError(f"{key}.{name}", cause, "Remove this setting, which is for tables")


def choose_level(grid: WindGrid, options: TableOptions, key: str) -> Level:
    """The level that `column` or `height` names, or else the height nearest 100 m."""
    offered = ", ".join(map(str, grid.levels))
    if options.column is not None:
        for level, variables in grid.levels.items():
            shared = sum(variables == others for others in grid.levels.values()) > 1
            names = [str(level), f"{level.value:g}", *([] if shared else variables)]
            if _plain(options.column) in map(_plain, names):
                return level
        cause = f"the files have no level or variable {options.column!r}"
        raise InputError(f"{key}.column", cause, f"Use one of: {offered}")
    heights = [level for level in grid.levels if level.height]
    if heights:
        wanted = options.height or USUAL_HEIGHT
        level = min(heights, key=lambda one: abs(one.value - wanted))
        if options.height in (None, level.value):
            return level
        cure = f"Use one of: {offered}; the site's `hub_height` gives any other height"
        raise InputError(f"{key}.height", f"the files have no wind at {wanted:g} m", cure)
    if len(grid.levels) > 1:
        cause = f"the files hold several levels ({offered})"
        raise InputError(key, cause, f"Name one in `{key}.column`")
    return next(iter(grid.levels))


def _plain(name: str) -> str:
    return re.sub(r"[\s_]", "", name.lower())


def _at_site(grid: WindGrid, level: Level) -> tuple[np.ndarray, np.ndarray | None, np.ndarray]:
    """Speed and direction from the interpolated components, and the highest speed of any node."""
    if grid.has(level, "u") and grid.has(level, "v"):
        east, north = grid.take(level, "u"), grid.take(level, "v")
        strongest = np.hypot(east, north).max(axis=1)
        u, v = (east * grid.weights).sum(axis=1), (north * grid.weights).sum(axis=1)
        return np.hypot(u, v), np.degrees(np.arctan2(-u, -v)) % 360, strongest
    speed, direction = grid.take(level, "speed"), None
    if grid.has(level, "direction"):
        # atlite's azimuth is where the wind blows to.
        direction = (grid.take(level, "direction")[:, 0].astype(float) + 180) % 360
    return (speed * grid.weights).sum(axis=1), direction, speed.max(axis=1)


def _describe(
    grid: WindGrid, level: Level, request: GridRequest, held: np.ndarray
) -> dict[str, Any]:
    warnings = list(grid.warnings)
    preliminary, repeated, conflicting = (
        grid.marks[name] & held for name in ("preliminary", "repeated", "conflicting")
    )
    if preliminary.any():
        warnings.append(
            message(
                "{count} values from {time} UTC on are preliminary (ERA5T); fetch them again "
                "in three months for the final ones.",
                count=preliminary.sum(),
                time=grid.times[preliminary][0],
            )
        )
    if conflicting.any():
        warnings.append(
            message(
                "The files disagree at {count} of the {total} stamps that they share, "
                "from {time} UTC on. The first file's values were kept.",
                count=conflicting.sum(),
                total=repeated.sum(),
                time=grid.times[conflicting][0],
            )
        )
    if len(grid.places) < 4 and (distance := distance_km(*grid.places[0], request)) > _FAR_KM:
        warnings.append(
            message("The nearest node is {distance:.0f} km from the site.", distance=distance)
        )
    nodes = zip(grid.places, grid.weights.round(4).tolist(), strict=True)
    return {
        "format": grid.format,
        "column": ", ".join(grid.levels[level]),
        "columns": [str(one) for one in grid.levels],
        "level": str(level),
        "unit": "m/s",
        "clock": "UTC",
        "extent": grid.extent,
        "nodes": [[*place, weight] for place, weight in nodes],
        "counts": {
            N_("repeated stamps"): int(repeated.sum()),
            N_("preliminary values"): int(preliminary.sum()),
        },
        "warnings": warnings,
    }


def distance_km(latitude: float, longitude: float, request: GridRequest) -> float:
    """From the site to a place near it; 0 for a site without coordinates."""
    if request.latitude is None or request.longitude is None:
        return 0.0
    east = wrapped(np.array(longitude - request.longitude)) * np.cos(np.radians(latitude))
    return _KM_PER_DEGREE * float(np.hypot(latitude - request.latitude, east))
