"""Give each site of a group a residual and features on the analog days that it did not measure."""

from collections.abc import Sequence

import numpy as np

from windyears.models.analog.correlation import (
    matrix_root,
    nearest_correlation,
    pair_correlation,
    pair_sums,
    row_pieces,
    shared_days,
)
from windyears.models.analog.hourly.neighbours import season_windows

# (hour, wave): the orthonormal cosine transform of a day. Wave k has a period of 48 / k hours.
_COSINES = np.cos(np.pi * np.outer(np.arange(24) + 0.5, np.arange(24)) / 24)
_COSINES /= np.linalg.norm(_COSINES, axis=0)
# Slow swings are shared over longer distances than fast ones, so each of these bands of waves has
# its own correlations: periods of 48 h and more, 16-24 h, 8-12 h, 4.4-7 h and 2-4 h. Judgement.
_BANDS = (slice(0, 2), slice(2, 4), slice(4, 7), slice(7, 12), slice(12, 24))
# Added to the diagonal, so that nearly identical sites get no wild kriging weights. Judgement.
_NUGGET = 1e-3


def fill_gaps(
    residuals: Sequence[np.ndarray],
    features: Sequence[np.ndarray],
    rows: np.ndarray,
    day: np.ndarray,
    window_days: int,
) -> None:
    """Fill gaps in place by conditional simulation, which keeps variances and correlations.

    For each day, every site borrows a random day of its own from that season, and the borrowed
    days are mixed to have the sites' correlations C. That draw u is then conditioned on what the
    other sites measured, y, by simple kriging, all in standardised values::

        y[missing] = u[missing] + C[missing, known] C[known, known]⁻¹ (y[known] - u[known])

    Args:
        residuals: Each site's (row, 24), NaN on its missing days.
        features: Each site's (row, Feature), with the same gaps.
        rows: Those to fill and to borrow from, sorted by their day of the year.
        day: That day, for each of `rows`.
        window_days: The least width of the season that a day borrows from.
    """
    rng = np.random.default_rng(0)
    known = np.array([np.isfinite(own[rows, 0]) for own in features])
    donors = np.empty(known.shape, np.intp)
    for donor, held in zip(donors, known, strict=True):
        start, count = season_windows(day[held], window_days)
        donor[:] = np.flatnonzero(held)[(start[day] + rng.integers(count[day])) % held.sum()]
    # Days on which the same sites are known share their kriging weights.
    patterns, pattern_of_row = np.unique(known.T, axis=0, return_inverse=True)
    order = np.argsort(pattern_of_row, kind="stable")
    rows_of_pattern = np.split(order, np.cumsum(np.bincount(pattern_of_row))[:-1])
    shared = shared_days(known)

    def fill(of_sites: Sequence[np.ndarray], axes: np.ndarray) -> None:
        """Add the gaps' part along the orthonormal `axes(column, axis)`, with one C for all."""
        values = np.empty((*known.shape, axes.shape[1]), np.float32)
        draw, scales = np.empty_like(values), []
        for site, held in enumerate(known):
            along = of_sites[site][rows] @ axes
            centre, spread = along[held].mean(0), along[held].std(0) + 1e-9
            values[site] = (along - centre) / spread
            draw[site] = values[site, donors[site]]
            scales.append((centre, spread))
        correlation = nearest_correlation(pair_correlation(pair_sums(values, known)), shared)
        root = matrix_root(correlation).astype(np.float32)
        correlation += _NUGGET * np.eye(len(known))
        for held, alike in zip(patterns, rows_of_pattern, strict=True):
            weights = np.linalg.solve(correlation[held][:, held], correlation[held][:, ~held]).T
            for piece in row_pieces(len(alike), len(known)):
                mixed = np.tensordot(root, draw[:, alike[piece]], 1)
                miss = values[np.ix_(held, alike[piece])] - mixed[held]
                values[np.ix_(~held, alike[piece])] = mixed[~held] + np.tensordot(weights, miss, 1)
        for own, made, held, (centre, spread) in zip(of_sites, values, known, scales, strict=True):
            own[rows[~held]] += (made[~held] * spread + centre) @ axes.T

    for residual, feature, held in zip(residuals, features, known, strict=True):
        residual[rows[~held]] = feature[rows[~held]] = 0
    for band in _BANDS:
        fill(residuals, _COSINES[:, band].astype(np.float32))
    fill(features, np.eye(features[0].shape[1], dtype=np.float32))
