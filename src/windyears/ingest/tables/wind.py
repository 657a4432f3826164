"""The wind in one or several tables."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.ingest.record import Record
from windyears.ingest.tables.frame import read_frame


def read_wind(
    paths: Sequence[str | Path],
    options: TableOptions,
    key: str,
    assume_utc: bool,
    keep_others: bool = False,
) -> Record:
    """Join the files into one record. `key` is the place of `options` in the study."""
    frame = read_frame(paths, options, key, assume_utc).select_dtypes("number")
    frame = frame.groupby(level=0).mean()
    east = [name for name in frame if re.fullmatch(r"u_?\d+", name) and f"v{name[1:]}" in frame]
    speeds = [name for name in frame if name.lower().startswith(("ws", "speed", "wind_speed"))]
    speeds = [options.column] if options.column else east or speeds
    if len(speeds) != 1 or speeds[0] not in frame:
        raise InputError(paths[0], "the speed column is not known", f"Set `{key}.column`")
    name, height, direction = speeds[0], options.height, None
    speed = frame.pop(name).to_numpy(float)
    if name in east:
        north = frame.pop(f"v{name[1:]}").to_numpy(float)
        speed, direction = np.hypot(speed, north), np.degrees(np.arctan2(-speed, -north)) % 360
        height = height or float(name.lstrip("u_"))
    times = frame.index.to_numpy()
    return Record(
        times=times,
        step_seconds=int(np.median(np.diff(times).astype(int))),
        speed=speed,
        direction=direction,
        height=height,
        others={other: frame[other].to_numpy(float) for other in frame if keep_others},
        info={"format": "table", "column": name, "unit": "m/s", "counts": {}, "warnings": []},
    )
