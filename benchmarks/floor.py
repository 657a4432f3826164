"""The floor: the least that making 2000 hourly years could cost on this machine just now."""

import tempfile
import time
from pathlib import Path

import netCDF4
import numpy as np

YEARS = 2000


def draw_and_write(folder):
    values = np.random.default_rng(1).standard_normal((YEARS, 8760), dtype=np.float32)
    with netCDF4.Dataset(folder / "floor.nc", "w") as file:
        file.createDimension("scenario", YEARS)
        file.createDimension("time", 8760)
        file.createVariable("values", "f4", ("scenario", "time"))[:] = values


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def floor_seconds(repeats=5):
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            times.append(seconds(draw_and_write, Path(folder)))
    return float(np.median(times))
