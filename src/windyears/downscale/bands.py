"""Combining models band by band, where they complement each other. Not in Perruci (2018)."""

from itertools import pairwise

import numpy as np
from scipy.optimize import nnls

from windyears.language import N_
from windyears.stats.smoothing import running_mean

# Periods at which one band gives way to the next. A judgement: they part changes within hours, the
# cycles of 12 and 24 h, weather systems, and the seasons.
_BORDER_HOURS = (9, 54, 14 * 24)
_BORDER_NAMES = ("9 h", "2 days", "2 weeks")
# All that `describe_bands` can call a band.
BAND_NAMES = (
    N_("under 9 h"),
    N_("under 2 days"),
    N_("under 2 weeks"),
    N_("9 h to 2 days"),
    N_("2 days to 2 weeks"),
    N_("over 2 weeks"),
)
# Two boxes of width w in a row pass sinc²(w / period), which is a half at a period of 2.26 w.
_PERIOD_PER_WIDTH = 2.25


def band_reaches(step_hours: int) -> dict[str, int]:
    """By border, the reach in steps of the running mean that passes about half at its period."""
    reaches = (2 * round(hours / step_hours / (2 * _PERIOD_PER_WIDTH)) for hours in _BORDER_HOURS)
    return {name: reach for name, reach in zip(_BORDER_NAMES, reaches, strict=True) if reach}


def split_bands(series: np.ndarray, step_hours: int) -> np.ndarray:
    """Split a series into differences of ever longer running means, which add up to it.

    Args:
        series: (time,) at even steps, NaN in gaps.
        step_hours: The step. Borders too short for it are left out.

    Returns:
        (band, time), fastest first, in the series' unit.
    """
    smooth = [series, *(running_mean(series, one) for one in band_reaches(step_hours).values())]
    return np.array([*(fast - slow for fast, slow in pairwise(smooth)), smooth[-1]])


def fit_bands(bands: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, float]:
    """Fit speed = intercept + Σ weight[model, band] × bands[model, band], by least squares.

    Weights are not negative, so near-identical models cannot be played against each other. They
    are then scaled to the tower's sd, which least squares would shrink.

    Args:
        bands: (row, model, band) in m/s.
        target: (row,) the tower's speed in m/s.

    Returns:
        The weights (model, band), and the intercept in m/s.
    """
    flat = bands.reshape(len(bands), -1)
    centred = flat - flat.mean(0)
    orthogonal, triangle = np.linalg.qr(centred)
    projected = orthogonal.T @ (target - target.mean())
    weights, _ = nnls(triangle, projected, maxiter=100 * flat.shape[1])
    weights *= target.std() / (np.std(centred @ weights) or 1.0)
    return weights.reshape(bands.shape[1:]), float(target.mean() - flat.mean(0) @ weights)


def describe_bands(weights: np.ndarray, models: list[str], step_hours: int) -> str:
    """The weights of `fit_bands` in words, without those that round to 0.00."""
    borders = list(band_reaches(step_hours))
    names = [f"under {borders[0]}", *map(" to ".join, pairwise(borders)), f"over {borders[-1]}"]
    return "; ".join(
        f"{name}: "
        + (
            " + ".join(
                f"{band[at]:.2f} {models[at]}" for at in np.argsort(-band) if band[at] >= 0.005
            )
            or N_("none")
        )
        for name, band in zip(names, weights.T, strict=True)
    )
