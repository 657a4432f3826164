"""The labels that stored scenarios have, for arrays that are made in memory."""

import xarray as xr

from windyears.year import AXIS_YEAR, HOURS

SPEED_ATTRIBUTES = {"units": "m s-1", "standard_name": "wind_speed"}


def time_axis() -> xr.CFTimeIndex:
    """The 8760 hours of the nominal year, as xarray decodes them from a shard."""
    return xr.date_range(
        f"{AXIS_YEAR}-01-01", periods=HOURS, freq="h", calendar="noleap", use_cftime=True
    )
