"""The floor that times are given in: the least that making 2000 years of one site could cost."""

import netCDF4
import numpy as np

YEARS = 2000


def floor(folder):
    """Draw a normal number for each hour, and write them to floor.nc in this folder."""
    values = np.random.default_rng(1).standard_normal((YEARS, 8760), dtype=np.float32)
    with netCDF4.Dataset(folder / "floor.nc", "w") as file:
        file.createDimension("scenario", YEARS)
        file.createDimension("time", 8760)
        file.createVariable("values", "f4", ("scenario", "time"))[:] = values
