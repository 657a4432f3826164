"""Eq. 1: how the sites' daily innovations move together, by time scale and with their delays.

Coherence is a complex correlation within a band of frequencies. Its size says how closely two
sites move together there, and its angle how much later the weather reaches one of them.
"""

from itertools import combinations_with_replacement, pairwise

import numpy as np

# Cycles a day: periods over 180 days, 45-180, 15-45, 7-15, 4-7, 2.7-4 and 2-2.7. Distant sites
# often share their seasons and years but not their days. Judgement; the last edge takes in ½.
_BAND_EDGES = np.array([0, 1 / 180, 1 / 45, 1 / 15, 1 / 7, 1 / 4, 3 / 8, 0.51])
BANDS = len(_BAND_EDGES) - 1
# Series are drawn in multiples of this many days, a length at which the FFT is fast.
_FFT_DAYS = 256


def fit_coherence(innovations: np.ndarray) -> np.ndarray:
    """(band, site, site): Σ X Y* / √(Σ |X|² Σ |Y|²) over each band's frequencies.

    X and Y are the Fourier transforms of two sites' `innovations(site, row)`, set to zero where
    either is NaN. Sites with the same gaps share their transforms, so the usual study needs one for
    each site and not two for each pair.
    """
    filled = np.nan_to_num(innovations - np.nanmean(innovations, axis=1, keepdims=True))
    sites, days = filled.shape
    same_gaps: dict[bytes, list[int]] = {}
    for site, own in enumerate(innovations):
        same_gaps.setdefault(np.isfinite(own).tobytes(), []).append(site)
    bands = _bands(days)
    coherence = np.zeros((BANDS, sites, sites), complex)
    for some, others in combinations_with_replacement(same_gaps.values(), 2):
        in_both = np.isfinite(innovations[some[0]] + innovations[others[0]])
        first, second = (np.fft.rfft(filled[one] * in_both) for one in (some, others))
        pairs = np.array(
            [_unit(first[:, band]) @ _unit(second[:, band]).conj().T for band in bands]
        )
        coherence[:, np.c_[some], others] = pairs
        coherence[:, np.c_[others], some] = pairs.conj().swapaxes(1, 2)
    return coherence


def _unit(rows: np.ndarray) -> np.ndarray:
    return rows / np.sqrt(np.vecdot(rows, rows).real + 1e-15)[:, None]


def same_day_correlation(mixing: np.ndarray) -> np.ndarray:
    """(site, site): that of ε, which is the mean of the coherence over all frequencies."""
    widths = 2 * np.diff(np.minimum(_BAND_EDGES, 0.5))
    return np.tensordot(widths, mixing @ mixing.conj().swapaxes(1, 2), 1).real


def draw_innovations(
    mixing: np.ndarray, days: int, runs: int, rng: np.random.Generator
) -> np.ndarray:
    """ε, float32 (day, site, run): white and of unit variance at each site, coherent between them.

    This is the spectral method of Shinozuka and Jan (1972), with normal amplitudes. Independent
    complex noise at each frequency is multiplied by `mixing(band, site, site)`, the root of that
    band's coherence, and transformed back to days.
    """
    sites = mixing.shape[1]
    if sites == 1:
        return rng.standard_normal((days, 1, runs), np.float32)
    length = -(-days // _FFT_DAYS) * _FFT_DAYS
    spectrum = rng.standard_normal((length // 2 + 1, sites, 2 * runs), np.float32)
    spectrum = spectrum.view(np.complex64)
    for matrix, band in zip(mixing.astype(np.complex64), _bands(length), strict=True):
        spectrum[band] = matrix @ spectrum[band]
    # The lowest and highest frequencies lose their imaginary half in the transform.
    spectrum[[0, -1]] *= np.float32(np.sqrt(2))
    innovations = np.fft.irfft(spectrum, axis=0)[:days]
    innovations *= np.float32(np.sqrt(length / 2))
    return innovations


def _bands(days: int) -> list[slice]:
    """Each band's place among the frequencies of a series of this length."""
    edges = np.searchsorted(np.fft.rfftfreq(days), _BAND_EDGES)
    return [slice(start, stop) for start, stop in pairwise(edges)]
