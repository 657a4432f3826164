"""Lags, running means and smooth categories of series with gaps, on the true time axis."""

from collections.abc import Iterator

import numpy as np


def lagged(values: np.ndarray, steps: int) -> np.ndarray:
    """The value `steps` earlier along the first axis, or the present one where that is missing."""
    moved = np.full_like(values, np.nan)
    if steps >= 0:
        moved[steps:] = values[: max(len(values) - steps, 0)]
    else:
        moved[:steps] = values[-steps:]
    return np.where(np.isnan(moved), values, moved)


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """The mean of the values within `reach` steps, under a triangular window. Gaps stay gaps."""
    held = np.isfinite(values)
    total, weight = np.where(held, values, 0.0).astype(float), held.astype(float)
    for _ in range(2):
        total, weight = _box_sum(total, reach // 2), _box_sum(weight, reach // 2)
    return np.where(held, total / np.maximum(weight, 1), np.nan)


def circular_weights(turns: np.ndarray, count: int) -> Iterator[np.ndarray]:
    """Membership of `count` classes around a circle, such as sectors or seasons.

    It falls linearly from one class's centre to the next, so nothing jumps at a border.
    A missing position belongs to no class.
    """
    known = np.isfinite(turns)
    position = np.where(known, turns, 0) * count
    below = np.floor(position)
    upper = (position - below) * known
    lower, below = known - upper, below.astype(int) % count
    for index in range(count):
        yield lower * (below == index) + upper * (below == (index - 1) % count)


def _box_sum(values: np.ndarray, half: int) -> np.ndarray:
    total = np.cumsum(np.pad(values, (half + 1, half)))
    return total[2 * half + 1 :] - total[: len(values)]
