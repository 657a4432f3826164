"""How the sites' daily innovations move together, by time scale and with their delays."""

from itertools import pairwise

import numpy as np

# Edges in cycles a day. Distant sites often share their seasons and years but not their days.
_BAND_EDGES = np.array([0, 1 / 180, 1 / 45, 1 / 15, 1 / 7, 1 / 4, 3 / 8, 0.51])
_FEWEST_SHARED_DAYS = 20
TRUSTED_DAYS = 360


def fit_coherence(innovations: np.ndarray) -> np.ndarray:
    """Complex correlations (band, site, site) from `innovations(site, day)` with gaps."""
    known = np.isfinite(innovations)
    filled = np.nan_to_num(innovations - np.nanmean(innovations, axis=1, keepdims=True))
    sites, days = filled.shape
    bands = _bands(days)
    coherence = np.zeros((len(bands), sites, sites), complex)
    for site in range(sites):
        # Each pair is compared on the days that both have.
        own = np.fft.rfft(filled[site] * known[site:])
        other = np.fft.rfft(filled[site:] * known[site])
        for index, band in enumerate(bands):
            first, second = own[:, band], other[:, band]
            power = (np.abs(first) ** 2).sum(1) * (np.abs(second) ** 2).sum(1)
            pair = (first * second.conj()).sum(1) / np.sqrt(power + 1e-30)
            coherence[index, site, site:], coherence[index, site:, site] = pair, pair.conj()
    return coherence


def draw_innovations(
    mixing: np.ndarray, days: int, series: int, rng: np.random.Generator
) -> np.ndarray:
    """(day, site, series): white and of unit variance at each site, coherent between sites."""
    sites = mixing.shape[1]
    if sites == 1:
        return rng.standard_normal((days, 1, series), np.float32)
    length = -(-days // 256) * 256
    spectrum = rng.standard_normal((length // 2 + 1, sites, 2 * series), np.float32)
    spectrum = spectrum.view(np.complex64)
    for matrix, band in zip(mixing.astype(np.complex64), _bands(length), strict=True):
        spectrum[band] = matrix @ spectrum[band]
    # These two frequencies lose their imaginary half.
    spectrum[[0, -1]] *= np.float32(np.sqrt(2))
    return np.fft.irfft(spectrum, axis=0)[:days] * np.float32(np.sqrt(length / 2))


def nearest_correlation(
    estimate: np.ndarray, shared: np.ndarray, start: np.ndarray | None = None
) -> np.ndarray:
    """A valid correlation matrix near pairwise estimates, each from `shared` days.

    Pairs with little overlap give way to the others, and pairs with none follow from them.
    """
    trust = shared / shared.max()
    trust[shared < _FEWEST_SHARED_DAYS] = 0
    np.fill_diagonal(trust, 1)
    start = _through_others(estimate, trust > 0) if start is None else start
    estimate = np.where(trust > 0, estimate, start)
    np.fill_diagonal(estimate, 1)
    matrix = estimate
    for _ in range(300):
        variances, axes = np.linalg.eigh(matrix)
        valid = (axes * np.maximum(variances, 0)) @ axes.conj().T
        if variances[0] > -1e-4:
            break
        matrix = valid + np.sqrt(trust) * (estimate - valid)
    scale = np.sqrt(np.diag(valid).real)
    return valid / scale / scale[:, None]


def _through_others(estimate: np.ndarray, known: np.ndarray) -> np.ndarray:
    """For each pair, the strongest product of correlations along a chain of known pairs."""
    chained = np.where(known, estimate, 0)
    for between in range(0 if known.all() else len(chained)):
        through = np.outer(chained[:, between], chained[between])
        chained = np.where(np.abs(through) > np.abs(chained), through, chained)
    return chained


def nudged(
    inner: np.ndarray, wanted: np.ndarray, got: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """The correlations `inner` of a model's noise, moved by what its output missed.

    A miss counts in full for pairs with a year in common, and takes at most half of what
    is left to a correlation of one.
    """
    miss = np.nan_to_num(wanted - got) * np.minimum(shared / TRUSTED_DAYS, 1) ** 2
    room = np.maximum(1 - np.abs(inner) ** 2, 0)
    miss *= np.minimum(room / np.maximum(1 - np.nan_to_num(got) ** 2, 1e-6), 1.5)
    return nearest_correlation(inner + np.clip(miss, -room / 2, room / 4), shared, inner)


def matrix_root(correlation: np.ndarray) -> np.ndarray:
    variances, axes = np.linalg.eigh(correlation)
    return (axes * np.sqrt(np.maximum(variances, 0))) @ axes.conj().T


def _bands(days: int) -> list[slice]:
    edges = np.searchsorted(np.fft.rfftfreq(days), _BAND_EDGES)
    return [slice(start, stop) for start, stop in pairwise(edges)]
