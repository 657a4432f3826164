"""Amplitude spectra of series with gaps, and Perruci's spectral errors (section 4.3).

Every transform takes (series, time) at even steps with NaN in the gaps, and returns periods in
steps with (series, period) amplitudes. A gap in any series is a gap in all. Gaps keep their
length and hold the mean: closing them up would shift every later phase.
"""

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view

Spectrum = tuple[np.ndarray, np.ndarray]
MORLET_OMEGA = 6.0
# Eq. 36: the Fourier period of a Morlet wavelet of unit scale.
_PERIOD_PER_SCALE = 4 * np.pi / (MORLET_OMEGA + np.sqrt(2 + MORLET_OMEGA**2))
_MOST_MISSING = 0.2
_SCALES_PER_OCTAVE = 6


def fourier(series: np.ndarray) -> Spectrum:
    """Eq. 18, over the whole record."""
    anomalies, _ = _anomalies(series)
    periods = 1 / np.fft.rfftfreq(series.shape[1])[1:]
    return periods, np.abs(np.fft.rfft(anomalies))[:, 1:]


def short_time_fourier(series: np.ndarray, window: int) -> Spectrum:
    """Eqs. 22-24 in half-overlapping Hamming windows, averaged over those with few gaps."""
    anomalies, missing = _anomalies(series)
    hop = window // 2
    sound = sliding_window_view(missing, window)[::hop].mean(1) <= _MOST_MISSING
    periods = 1 / np.fft.rfftfreq(window)[1:]
    if not sound.any():
        return periods[:0], anomalies[:, :0]
    pieces = sliding_window_view(anomalies, window, axis=1)[:, ::hop][:, sound]
    hamming = 0.54 - 0.46 * np.cos(2 * np.pi * np.arange(window) / window)
    return periods, np.abs(np.fft.rfft(pieces * hamming))[..., 1:].mean(1)


def morlet(series: np.ndarray) -> Spectrum:
    """Eq. 30 with ω0 = 6, averaged over the times outside the cone of influence and the gaps."""
    anomalies, missing = _anomalies(series)
    length = len(missing)
    periods = 2 ** np.arange(1, np.log2(length / 4), 1 / _SCALES_PER_OCTAVE)
    wavelet = pywt.ContinuousWavelet(f"cmor2.0-{MORLET_OMEGA / (2 * np.pi):.6f}")
    missing_before = np.concatenate([[0], np.cumsum(missing)])
    kept, amplitudes = [], []
    # An octave at a time: all scales together would not fit for a long record.
    for octave in np.split(periods, range(_SCALES_PER_OCTAVE, len(periods), _SCALES_PER_OCTAVE)):
        scales = octave / _PERIOD_PER_SCALE
        transforms = pywt.cwt(anomalies, scales, wavelet, method="fft", precision=16)[0]
        for period, scale, coefficients in zip(octave, scales, transforms, strict=True):
            reach = int(np.ceil(np.sqrt(2) * scale))
            inside = np.arange(reach, length - reach)
            lost = missing_before[inside + reach + 1] - missing_before[inside - reach]
            sound = inside[lost <= _MOST_MISSING * (2 * reach + 1)]
            if len(sound):
                kept.append(period)
                amplitudes.append(np.abs(coefficients[:, sound]).mean(1))
    return np.array(kept), np.reshape(amplitudes, (len(kept), len(series))).T


def spectral_errors(models: np.ndarray, observed: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Absolute and relative errors (eqs. 38 and 39) of (model, period) amplitudes."""
    peak = observed.max(initial=0) or np.nan
    cross = (models / peak * (observed / peak)) ** 0.25  # eq. 37
    own = (observed / peak * (observed / peak)) ** 0.25
    absolute = np.abs(cross - own)
    return absolute, absolute / np.where(own > 0, own, np.nan)


def _anomalies(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    missing = np.isnan(series).any(0)
    return np.where(missing, 0, series - series[:, ~missing].mean(1, keepdims=True)), missing
