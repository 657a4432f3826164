"""Reading a wind record from whatever the files turn out to be."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from windyears.config.table import TableOptions
from windyears.language import message
from windyears.readers.grids.nodes import GridRequest
from windyears.readers.grids.site import distance_km, is_grid, read_gridded, request_for
from windyears.readers.monthly.newave import refuse_inflows
from windyears.readers.record import WindRecord
from windyears.readers.sniff import members

# A judgement: further than the nearest node of any usual reanalysis.
_FAR_KM = 100.0


def read_source(
    paths: Sequence[str | Path],
    options: TableOptions,
    key: str,
    latitude: float | None = None,
    longitude: float | None = None,
    assume_utc: bool = False,
    keep_others: bool = False,
) -> WindRecord:
    """Join tables, or gridded files, into one record of wind. The files' content tells which.

    Args:
        paths: Files or archives of them, all of one site.
        key: The place of `options` in the study, such as `sites.paracuru.tower`, for messages.
        latitude, longitude: The site's, in degrees north and east. A grid needs them.
        assume_utc: Whether a table that states no clock is on UTC. Otherwise it is refused.
        keep_others: Whether to read a table's other numeric columns too.

    Returns:
        Speeds in m/s at the files' own step, on UTC, moved by a tower's `shift_hours`.
    """
    request = request_for(options, key, latitude, longitude)
    found = members(paths)
    # The other readers are imported late, because pandas would double the time to read a grid.
    if is_grid(found):
        record = read_gridded(found, options, request)
    elif any(member.kind == "netcdf" for member in found):
        from windyears.readers.masts.wind import read_masts

        record = _with_distance(read_masts(found, options, key, assume_utc, keep_others), request)
    else:
        refuse_inflows(found)
        from windyears.readers.tables.wind import read_wind

        record = _with_distance(read_wind(paths, options, key, assume_utc, keep_others), request)
    if not (hours := getattr(options, "shift_hours", 0)):
        return record
    times = record.times + np.timedelta64(round(hours * 3600), "s")
    return replace(record, times=times, info={**record.info, "shift_hours": hours})


def _with_distance(record: WindRecord, request: GridRequest) -> WindRecord:
    """Warn when a table says that it is from somewhere else."""
    latitude, longitude = record.info.get("latitude"), record.info.get("longitude")
    if latitude is None or longitude is None:
        return record
    warnings = [*record.info.get("warnings", []), *distance_warnings(latitude, longitude, request)]
    return replace(record, info={**record.info, "warnings": warnings})


def distance_warnings(latitude: float, longitude: float, request: GridRequest) -> list[str]:
    """One if the place that a file states is far from the one asked for."""
    if (distance := distance_km(latitude, longitude, request)) <= _FAR_KM:
        return []
    return [
        message(
            "The file is for ({latitude:g}, {longitude:g}), about {distance:.0f} km from the "
            "site. Check the site's `latitude` and `longitude`.",
            latitude=latitude,
            longitude=longitude,
            distance=distance,
        )
    ]
