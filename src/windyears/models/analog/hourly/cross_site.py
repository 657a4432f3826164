"""Bring the correlations between sites, within the day, to history's.

Each site's hours are explained by its own regressors alone, so neighbours drift a little further
apart than real ones do, even on one analog. Mixing the sites' residuals makes up for it.
"""

import numpy as np

from windyears.models.analog.correlation import (
    corrected_correlation,
    hourly_correlations,
    recolouring,
    row_pieces,
    shared_days,
)
from windyears.models.analog.hourly.filters import high_pass
from windyears.models.analog.record import DailyRecord
from windyears.store.bundle import Bundle

_IDENTITY = np.eye(24, dtype=np.float32)
# The two things whose correlations are matched, as matrices on a day's hours: the departures from
# the daily mean, and the ramps.
_MATCHED = (_IDENTITY - 1 / 24, np.diff(_IDENTITY))
# The part of the residuals that is mixed for each: swings slower than about 8 hours for the
# departures, and the faster ones for the ramps. Judgement.
_FAST = high_pass(sd_hours=1.5).astype(np.float32)
_MIXED = (_IDENTITY - _FAST, _FAST)


class CrossSiteTarget:
    """History's correlations between sites within the day."""

    def __init__(self, records: list[DailyRecord], group: np.ndarray) -> None:
        # The sun's or demand's hours are not to be mixed into the wind's, nor into each other's.
        sets: dict[tuple[int, str], list[int]] = {}
        for site, record in enumerate(records):
            sets.setdefault((group[site], record.kind or "wind"), []).append(site)
        self.sets = [
            (
                members,
                hourly_correlations([records[site].speed for site in members], _MATCHED),
                shared_days(np.array([records[site].whole for site in members])),
            )
            for members in sets.values()
            if len(members) > 1
        ]

    def mix_residuals(self, parameters: Bundle, trial: np.ndarray) -> None:
        """Mix ρ in place, by group and kind, by what `trial(year, site, 365, 24)` missed."""
        residuals = parameters["residual"]
        for members, in_history, shared in self.sets:
            in_trial = np.mean([hourly_correlations(year[members], _MATCHED) for year in trial], 0)
            pieces = row_pieces(residuals.shape[1], len(members))
            for band, wanted, simulated in zip(_MIXED, in_history, in_trial, strict=True):
                parts = (_part(residuals[members, rows], band) for rows in pieces)
                products = sum((part @ part.T).astype(float) for part in parts)
                mixing = _mixing(np.asarray(products), wanted, simulated, shared)
                change = (mixing - np.eye(len(members))).astype(np.float32)
                for rows in pieces:
                    piece = residuals[members, rows]
                    piece += (change @ _part(piece, band)).reshape(piece.shape)
                    residuals[members, rows] = piece


def _part(residuals: np.ndarray, band: np.ndarray) -> np.ndarray:
    """(site, row · 24): one of _MIXED, of `residuals(site, row, 24)`."""
    return (residuals @ band).reshape(len(residuals), -1)


def _mixing(
    products: np.ndarray, wanted: np.ndarray, simulated: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """(site, site): the mixing that moves the residuals' correlations C by the trial's miss.

    It is the `recolouring` towards `corrected_correlation`, in each site's own scale. `products`
    are the residuals' sums of products, and all four arguments are (site, site).
    """
    size = np.sqrt(np.diag(products)) + 1e-9
    present = products / np.outer(size, size)
    goal = corrected_correlation(present, wanted, simulated, shared)
    return recolouring(present, goal) * size[:, None] / size
