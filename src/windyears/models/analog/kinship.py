"""Bring the correlations between sites, within the day, to history's.

Each site's hours are explained by its own state alone, so neighbours drift a little further apart
than real ones do. Blending the sites' residuals makes up for it.
"""

from collections.abc import Sequence

import numpy as np

from windyears.models.analog.coherence import matrix_root, nudged
from windyears.models.analog.library import pair_correlation, pair_sums
from windyears.models.analog.record import Record
from windyears.models.analog.residuals import quick_part
from windyears.store.bundle import Bundle

# A day's departures from its mean, and its ramps.
_VIEWS = (np.eye(24, dtype=np.float32) - 1 / 24, np.diff(np.eye(24, dtype=np.float32)))
_DAYS_AT_ONCE = 2000
_RIDGE = 0.01


def correlations_within_days(days: Sequence[np.ndarray]) -> np.ndarray:
    """(view, site, site) for each site's `(day, 24)`, on the whole days that each pair has."""
    sums = np.zeros((len(_VIEWS), 2, len(days), len(days)))
    for first in range(0, len(days[0]), _DAYS_AT_ONCE):
        part = np.stack([own[first : first + _DAYS_AT_ONCE] for own in days])
        known = np.isfinite(part[..., 0])
        for total, view in zip(sums, _VIEWS, strict=True):
            total += pair_sums(part @ view, known)
    return np.array([pair_correlation(total) for total in sums])


class Kinship:
    """History's correlations within the day, and the blend that moves trial years towards them."""

    def __init__(self, records: list[Record]) -> None:
        self.wanted = correlations_within_days([record.speed for record in records])
        whole = np.array([record.whole for record in records], float)
        self.shared = whole @ whole.T

    def blend(self, parameters: Bundle, speed: np.ndarray) -> None:
        """Change the residuals in place, given trial `speed(year, site, 365, 24)`."""
        quick = quick_part(1.5).astype(np.float32)
        bands = np.eye(24, dtype=np.float32) - quick, quick
        for group in range(len(parameters["pool"])):
            members = np.flatnonzero(parameters["group"] == group)
            if len(members) == 1:
                continue
            pairs = np.ix_(members, members)
            made = np.mean(
                [correlations_within_days(list(year[members])) for year in speed], axis=0
            )
            residuals = parameters["residual"]
            for band, wanted, got in zip(bands, self.wanted, made, strict=True):
                part = np.stack([residuals[site] @ band for site in members])
                part = part.reshape(len(members), -1)
                change = _change(part @ part.T, wanted[pairs], got, self.shared[pairs])
                for site, weights in zip(members, change, strict=True):
                    residuals[site] += (weights @ part).reshape(-1, 24)


def _change(
    products: np.ndarray, wanted: np.ndarray, got: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """M - I, for the blend M that moves the correlations as far as the trial missed by."""
    size = np.sqrt(np.diag(products).astype(float)) + 1e-9
    present = products / np.outer(size, size)
    ridge = _RIDGE * np.eye(len(size))
    goal = nudged(present, wanted, got, shared)
    blend = matrix_root(goal + ridge) @ np.linalg.inv(matrix_root(present + ridge))
    blend /= np.sqrt(np.maximum(np.diag(blend @ present @ blend.T), 1e-6))[:, None]
    return (blend * size[:, None] / size - np.eye(len(size))).astype(np.float32)
