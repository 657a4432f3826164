"""Lags, running means and smooth categories of series with gaps, on the true time axis."""

from collections.abc import Iterator, Sequence

import numpy as np

from windyears.year import DAYS, window_days


def lagged(values: np.ndarray, steps: int) -> np.ndarray:
    """The value `steps` earlier along the first axis, or the present one where that is missing."""
    moved = np.full_like(values, np.nan)
    if steps >= 0:
        moved[steps:] = values[: max(len(values) - steps, 0)]
    else:
        moved[:steps] = values[-steps:]
    return np.where(np.isnan(moved), values, moved)


def running_mean(values: np.ndarray, reach: int) -> np.ndarray:
    """A triangular running mean, whose weights fall to zero just beyond `reach` steps each way.

    It is a centred box of 2 (reach // 2) + 1 steps, applied twice.

    Args:
        values: (step,) NaN where missing. Near a gap or an end, the weights that remain are used.
        reach: In steps. An odd one is rounded down.

    Returns:
        (step,) in which gaps stay gaps.
    """
    held = np.isfinite(values)
    total, weight = np.where(held, values, 0.0).astype(float), held.astype(float)
    for _ in range(2):
        total, weight = _box_sum(total, reach // 2), _box_sum(weight, reach // 2)
    return np.where(held, total / np.maximum(weight, 1), np.nan)


def window_sums(values: np.ndarray, spans: Sequence[int]) -> list[np.ndarray]:
    """For each span, the sum of every so many consecutive `values(..., step)`.

    A window is put together from sums of 1, 2, 4, ... steps. Unlike a difference of running totals,
    that is accurate in float32, and the processor adds many values at once.

    Returns:
        Arrays (..., step - span + 1).
    """
    sums: dict[int, np.ndarray] = {}
    block = values
    for width in (1 << bit for bit in range(max(spans).bit_length())):
        if half := width // 2:
            block = block[..., :-half] + block[..., half:]
        for span in {span for span in spans if span & width}:
            # The narrower blocks have covered the first `span % width` steps of each window.
            part = block[..., span % width :][..., : values.shape[-1] - span + 1]
            sums[span] = sums[span] + part if span in sums else part
    return [sums[span] for span in spans]


def in_windows(values: np.ndarray, width: int) -> np.ndarray:
    """(365, sample): all of `values(year, 365)` in the `width` days around each day of the year."""
    return values.T[window_days(width)].reshape(DAYS, -1)


def circular_weights(turns: np.ndarray, count: int) -> Iterator[np.ndarray]:
    """Membership of `count` classes around a circle, such as sectors or seasons.

    It falls linearly from one class's centre to the next, so nothing jumps at a border.

    Args:
        turns: (step,) positions, with 1 a full circle. A NaN belongs to no class.
        count: The classes, two or more. Class k is centred on k / count.

    Yields:
        For each class, (step,) weights. A known position's weights add to 1.
    """
    known = np.isfinite(turns)
    position = np.where(known, turns, 0) * count
    below = np.floor(position)
    upper = (position - below) * known
    lower, below = known - upper, below.astype(int) % count
    past_centre = [np.flatnonzero(below == index) for index in range(count)]
    for index in range(count):
        leaving, nearing = past_centre[index], past_centre[index - 1]
        weights = np.zeros(len(turns))
        weights[leaving], weights[nearing] = lower[leaving], upper[nearing]
        yield weights


def _box_sum(values: np.ndarray, half: int) -> np.ndarray:
    total = np.cumsum(np.pad(values, (half + 1, half)))
    return total[2 * half + 1 :] - total[: len(values)]
