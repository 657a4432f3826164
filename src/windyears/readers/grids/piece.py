"""What the readers of gridded files return, and the checks that they share."""

from dataclasses import dataclass

import numpy as np

from windyears.errors import InputError
from windyears.readers.grids.names import Level
from windyears.readers.grids.nodes import Nodes
from windyears.readers.netcdf import refuse_stray_stamps

# 228 years of hours.
MOST_STAMPS = 2_000_000
_DAY = 86400


@dataclass(frozen=True)
class GridPiece:
    """One component on one level from one file, at some of its nodes."""

    file: str
    format: str
    variable: str
    # `u`, `v`, `speed` or `direction`; or `field`, with its name as its level, for what is no wind.
    component: str
    level: Level
    # datetime64[s] in UTC, in the file's order.
    times: np.ndarray
    nodes: Nodes
    # (time, node) in m/s, degrees or a field's own `units`, float32.
    values: np.ndarray
    # Whether each stamp is from ERA5T, which the final ERA5 replaces.
    preliminary: np.ndarray
    units: str = ""
    warnings: tuple[str, ...] = ()


def check_times(times: np.ndarray, file: str) -> None:
    refuse_stray_stamps(times, file)
    steps = np.diff(np.unique(times)).astype(int)
    if len(steps) and steps.min() >= _DAY:
        kind = "monthly" if steps.min() >= 28 * _DAY else "daily"
        cause = f"it holds {kind} values (at least {steps.min() // _DAY * 24} hours apart)"
        raise InputError(file, cause, "Fetch the hourly product")
