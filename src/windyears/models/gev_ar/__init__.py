"""Damázio and Lisboa's generator: GEV daily means, split into hours, each with an AR(p).

    daily mean    y = MV_d γ       γ is GEV, and its normal score an AR(p)      `daily`
    hourly speed  y_h = 24 y ξ_h   ξ is normal, and its score another AR(p)     `hourly`

`calibration` fits a site, `coupling` links the sites, and `generation` draws from them.
`experimental` splits history's own days, to test the second step alone.
"""

from windyears.models.gev_ar.calibration import calibrate_site
from windyears.models.gev_ar.coupling import couple
from windyears.models.gev_ar.generation import generate

__all__ = ["calibrate_site", "couple", "generate"]

# `generate` reads none of these. A GEV may have no upper bound, mean or variance, shares that never
# vary have no distribution to test, and the last two have history's gaps.
DIAGNOSTICS = (
    *("upper_bound", "fitted_mean", "fitted_cv", "ks", "share_ks_normal", "share_ks_gev"),
    *("daily_anomaly", "hourly_score"),
)
