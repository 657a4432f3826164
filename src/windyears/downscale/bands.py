"""Beyond the dissertation: combining models band by band, where they complement each other."""

from itertools import pairwise

import numpy as np
from scipy.optimize import nnls

from windyears.stats.smoothing import running_mean

# Periods at which one band gives way to the next.
_BORDER_HOURS = (9, 54, 14 * 24)
_BORDER_NAMES = ("9 h", "2 days", "2 weeks")


def band_reaches(step_hours: int) -> dict[str, int]:
    """The running means that part the bands: each passes about half at its border's period."""
    reaches = (2 * round(hours / step_hours / 4.5) for hours in _BORDER_HOURS)
    return {name: reach for name, reach in zip(_BORDER_NAMES, reaches, strict=True) if reach}


def split_bands(series: np.ndarray, step_hours: int) -> np.ndarray:
    """(band, time), fastest first. The bands add up to the series."""
    smooth = [series, *(running_mean(series, one) for one in band_reaches(step_hours).values())]
    return np.array([*(fast - slow for fast, slow in pairwise(smooth)), smooth[-1]])


def fit_bands(bands: np.ndarray, target: np.ndarray) -> tuple[np.ndarray, float]:
    """Weights (model, band) and an intercept, from (row, model, band).

    Weights are not negative, so near-identical models cannot be played against each other. They
    are then scaled to the tower's sd, which least squares would shrink.
    """
    flat = bands.reshape(len(bands), -1)
    centred = flat - flat.mean(0)
    orthogonal, triangle = np.linalg.qr(centred)
    weights = nnls(triangle, orthogonal.T @ (target - target.mean()), maxiter=100 * flat.shape[1])[
        0
    ]
    weights *= target.std() / (np.std(centred @ weights) or 1.0)
    return weights.reshape(bands.shape[1:]), float(target.mean() - flat.mean(0) @ weights)


def describe_bands(weights: np.ndarray, models: list[str], step_hours: int) -> str:
    borders = list(band_reaches(step_hours))
    names = [f"under {borders[0]}", *map(" to ".join, pairwise(borders)), f"over {borders[-1]}"]
    return "; ".join(
        f"{name}: "
        + (
            " + ".join(
                f"{band[at]:.2f} {models[at]}" for at in np.argsort(-band) if band[at] >= 0.005
            )
            or "none"
        )
        for name, band in zip(names, weights.T, strict=True)
    )
