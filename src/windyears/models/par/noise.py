"""The noise of each month: its variance, its correlation between series and its distribution."""

import numpy as np

from windyears.models.par.regression import MEMORY, recent
from windyears.stats.gappy import correlations, nearest_correlation

# The regression is linear, so after a very low month it can expect less than the lower bound.
_LEAST_HEADROOM = 0.1
_LEAST_VARIANCE_SHARE = 0.25
_TRIAL_SCENARIOS = 2000
_PROJECTIONS = 30


def headroom(expected: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """-Δ, how far the expected value lies above the lower bound. Both are in standard units."""
    return np.maximum(expected - floor, -_LEAST_HEADROOM * floor)


def log_normal(mean: np.ndarray, sd: np.ndarray, normal: np.ndarray) -> np.ndarray:
    """With the headroom as `mean`, this less the headroom is the three-parameter noise."""
    log_variance = np.log1p((sd / mean) ** 2)
    return mean * np.exp(np.sqrt(log_variance) * normal - log_variance / 2)


def headroom_shrinkage(
    weights: np.ndarray, noise_sd: np.ndarray, floor: np.ndarray, years: int
) -> np.ndarray:
    """The factor (series, month) that takes back what the least headroom adds to the mean.

    It comes from a trial run with a seed of its own, and is 1 for a series that is never so low.
    """
    random, shrinkage = np.random.default_rng(0), np.ones(floor.shape)
    state = np.zeros((MEMORY, _TRIAL_SCENARIOS, len(weights)))
    for month in np.tile(np.arange(12), years):
        expected = np.einsum("kns,sk->ns", state, weights[:, month])
        room = headroom(expected, floor[:, month])
        added = (room - (expected - floor[:, month])).mean(0)
        shrinkage[:, month] = np.maximum(1 - added / room.mean(0), _LEAST_HEADROOM)
        normal = random.standard_normal(room.shape)
        drawn = floor[:, month] + log_normal(shrinkage[:, month] * room, noise_sd[:, month], normal)
        state = np.concatenate([drawn[None], state[:-1]])
    return shrinkage


def residual_correlation(scores: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(month, series, series) from `scores(series, year, 12)` and `weights(series, month, lag)`."""
    residuals = []
    for series, own in zip(scores, weights, strict=True):
        lagged = recent(series.ravel(), np.nan).reshape(-1, 12, MEMORY + 1)
        # A missing month further back counts as average, or each gap would cost a year.
        expected = (np.nan_to_num(lagged[..., 1:]) * own).sum(2)
        residuals.append(np.where(np.isnan(lagged[..., 1]), np.nan, series - expected))
    return monthly_correlation(np.array(residuals))


def monthly_correlation(values: np.ndarray) -> np.ndarray:
    """(month, series, series) of `values(series, year, 12)`; zero where it cannot be told."""
    found = [correlations(values[..., month].T) for month in range(12)]
    known = np.array([np.where(one.pairs > 2, np.nan_to_num(one.value), 0) for one in found])
    return np.array([_as_correlation(one) for one in known])


def settle_noise(
    weights: np.ndarray,
    fitted_variance: np.ndarray,
    correlation: np.ndarray,
    matched: bool,
    years: int,
) -> tuple[np.ndarray, np.ndarray]:
    """The noise's sd (series, month) and correlation (month, series, series).

    The exact covariance of the last 12 months is carried forward for `years`, and each month's
    noise supplies what the regression leaves of a unit variance. If `matched`, it also supplies
    what is left of `correlation`, history's; otherwise `correlation` is the noise's own.
    """
    count = len(weights)
    state = np.zeros((MEMORY, count, MEMORY, count))
    sd, between = np.empty((count, 12)), correlation.copy()
    for month in np.tile(np.arange(12), years):
        with_past = np.einsum("sk,kslt->slt", weights[:, month], state)
        explained = np.einsum("slt,tl->st", with_past, weights[:, month])
        least = _LEAST_VARIANCE_SHARE * fitted_variance[:, month]
        sd[:, month] = np.sqrt(np.maximum(1 - np.diag(explained), least))
        scale = np.outer(sd[:, month], sd[:, month])
        if matched:
            feasible = _nearest_covariance(correlation[month] - explained, sd[:, month] ** 2)
            between[month] = _as_correlation(feasible / scale)
        state[1:, :, 1:] = state[:-1, :, :-1].copy()
        state[0, :, 1:] = with_past[:, :-1]
        state[1:, :, 0] = with_past[:, :-1].transpose(1, 2, 0)
        state[0, :, 0] = explained + between[month] * scale
    return sd, between


def normal_correlation(wanted: np.ndarray, noise_sd: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """The correlation of normals whose log-normals have the `wanted` one, in an average month."""
    variation = noise_sd / -floor
    log_sd = np.sqrt(np.log1p(variation**2))
    product = np.maximum(wanted * np.outer(variation, variation), -0.99)
    return _as_correlation(np.log1p(product) / np.outer(log_sd, log_sd))


def _nearest_covariance(wanted: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """Higham's alternating projections, toward the nearest covariance with these variances.

    Mending it as a correlation would let a series with little noise distort all the others.
    """
    nearest, correction = wanted.copy(), np.zeros_like(wanted)
    np.fill_diagonal(nearest, variances)
    for _ in range(_PROJECTIONS):
        values, vectors = np.linalg.eigh(nearest - correction)
        if values[0] >= 0:
            break
        positive = (vectors * values.clip(0)) @ vectors.T
        correction = positive - (nearest - correction)
        nearest = positive
        np.fill_diagonal(nearest, variances)
    return nearest


def _as_correlation(matrix: np.ndarray) -> np.ndarray:
    bounded = np.clip(matrix, -1, 1)
    np.fill_diagonal(bounded, 1)
    return nearest_correlation(bounded)
