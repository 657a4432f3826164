"""Settings of the adjustment to the tower."""

from typing import Literal

from pydantic import Field

from windyears.config.base import Seed, Settings


class Adjustment(Settings):
    """How the long record is made to agree with the tower."""

    method: Literal["hourly", "daily_moments", "downscaling", "none"] = "hourly"
    """`hourly` corrects each hour and restores the variability within the day. `daily_moments` is
    Damázio and Lisboa's, on daily means. `downscaling` is `hourly` on the best downscaling model's
    speeds. `none` keeps the reanalysis as it is, as does any site without a tower."""
    seed: Seed = 1
    """Seeds the variability that is restored. The same seed gives the same history."""
    window_days: int = Field(24, ge=12, le=365)
    """Days over which `daily_moments` smooths the means and coefficients of variation."""
    shear_exponent: float = Field(0.143, ge=0, le=1)
    """The power law's exponent up to `hub_height`, where the data have only one height."""
