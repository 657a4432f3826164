"""Damázio and Lisboa's generator: GEV daily means, split into hours, each with an AR(p).

    daily mean    y = MV_d γ       γ is GEV, and its normal score an AR(p)      `daily`
    hourly speed  y_h = 24 y ξ_h   ξ is normal, and its score another AR(p)     `hourly`

`calibration` fits a site, `coupling` links the sites, and `generation` draws from them.
`experimental` splits history's own days, to test the second step alone.
"""

from typing import TYPE_CHECKING

from windyears.models.gev_ar.coupling import couple
from windyears.models.gev_ar.generation import generate
from windyears.store.bundle import Bundle
from windyears.store.years import History

if TYPE_CHECKING:
    from windyears.config.generation import GevAr

__all__ = ["calibrate_site", "couple", "generate"]

# `generate` reads none of these. A GEV may have no upper bound, mean or variance, shares that never
# vary have no distribution to test, and the last two have history's gaps.
DIAGNOSTICS = (
    *("upper_bound", "fitted_mean", "fitted_cv", "ks", "share_ks_normal", "share_ks_gev"),
    *("daily_anomaly", "hourly_score"),
)


def calibrate_site(history: History, settings: "GevAr") -> Bundle:
    """See `calibration.fit_site`."""
    # Imported here so that generation jobs do not pay for SciPy.
    from windyears.models.gev_ar.calibration import fit_site

    return fit_site(history, settings)
