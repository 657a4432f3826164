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


def floors(repeats=7):
    """Its seconds when each file is deleted before the next, and when all are kept, as shards are.

    A kept file takes memory that the system has not used lately, which on a virtual machine can
    double the time.
    """
    deleted = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            deleted.append(seconds(draw_and_write, Path(folder)))
    with tempfile.TemporaryDirectory() as scratch:
        folders = [Path(tempfile.mkdtemp(dir=scratch)) for _ in range(repeats)]
        kept = [seconds(draw_and_write, folder) for folder in folders]
    return np.median(deleted), np.median(kept)


def in_floors(taken, both):
    ratios = (f"{taken / floor:.1f} x {floor:.2f} s" for floor in both)
    return f"{taken:.2f} s; floors, deleted and kept: {' and '.join(ratios)}"
