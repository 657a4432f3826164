"""Seven ways to resize the residuals, and the seven statistics by which they are set."""

import numpy as np

from windyears.models.analog.shapes import LOG_MEAN
from windyears.store.bundle import Bundle
from windyears.year import DAYS, HOURS

KNOBS = 7
_LULL_SHARE = 0.15
_HOUR = np.arange(24)
HUMP = np.sin(np.pi * (_HOUR + 1) / 25) ** 2 / 12.5
_FREE_TURN, _LARGEST_TURN = 0.1, 0.25
# The relative miss that is worth as much as a turn of _FREE_TURN, for each statistic.
_TOLERANCE = np.array([0.004, 0.008, 0.008, 0.005, 0.007, 0.008, 0.01])


def variability(years: np.ndarray) -> np.ndarray:
    """Of (year, 365, 24): the mean, large and midnight ramps, the mean change in 6 h, the upper
    quartile of a day's range over its mean, how often a lull begins or ends, and large swings
    of midnight away from the means of the days beside it."""
    hours = years.reshape(len(years), HOURS)
    ramps = np.abs(np.diff(hours))
    by_hour = np.ascontiguousarray(years.reshape(-1, 24).T)
    held = np.isfinite(by_hour)
    mean = np.where(held, by_hour, 0).sum(0) / np.maximum(held.sum(0), 1)
    amplitude = (np.fmax.reduce(by_hour) - np.fmin.reduce(by_hour)) / (mean + 1e-3)
    level = np.nanquantile(hours[:, ::7], _LULL_SHARE)
    crossings = np.abs(np.diff(np.sign(hours - level)))
    swing = np.abs(by_hour[0] - (mean + np.roll(mean, 1)) / 2)
    samples = (
        (ramps, 0, 1),
        (ramps, 0.985, 0.995),
        (ramps[:, 23::24], 0, 1),
        (np.abs(hours[:, 6:] - hours[:, :-6]), 0, 1),
        (amplitude, 0.7, 0.8),
        (crossings, 0, 1),
        (swing.reshape(-1, DAYS)[:, 1:], 0.97, 1),
    )
    return np.array([_mean_between(*sample) for sample in samples]) + 1e-6


def _mean_between(values: np.ndarray, low: float, high: float) -> float:
    """The mean between two quantiles, which rounded speeds disturb less than one quantile."""
    values = values[np.isfinite(values)]
    if low and len(values):
        first, stop = int(low * len(values)), int(high * len(values))
        values = np.sort(np.partition(values, first)[first:])[: stop - first]
    return float(values.mean()) if len(values) else np.nan


def best_turn(slopes: np.ndarray, miss: np.ndarray, turned: np.ndarray) -> np.ndarray:
    """A Newton step from `slopes(statistic, knob)` and log misses that keeps the total small."""
    system = np.vstack([slopes / _TOLERANCE[:, None], np.eye(KNOBS) / _FREE_TURN])
    turn = np.linalg.lstsq(system, np.concatenate([miss / _TOLERANCE, -turned / _FREE_TURN]))[0]
    return turn / max(1, np.abs(turn).max() / _LARGEST_TURN)


def resize(parameters: Bundle, site: int, turn: np.ndarray) -> None:
    """Enlarge a site's swings: all, those within about 12 h, those within about 4 h, the first
    hour's, the largest quick ones, the largest slow ones, and calm days' against windy days'."""
    residuals = parameters["residual"][site]
    quick = residuals @ quick_part(2.5).astype(np.float32)
    stretched = _stretch(quick, turn[4]) + _stretch(residuals - quick, turn[5])
    matrix = np.eye(24) + turn[1] * quick_part(2.5) + turn[2] * quick_part(0.8)
    matrix[0] += turn[3] * _summing_to_zero(0.8**_HOUR)
    np.matmul(stretched, (np.exp(turn[0]) * matrix).astype(np.float32), out=residuals)
    parameters["size"][site, LOG_MEAN] -= turn[6]


def _stretch(days: np.ndarray, power: float) -> np.ndarray:
    size = np.sqrt(np.einsum("dh,dh->d", days, days))[:, None]
    usual = size.sum() / max(np.count_nonzero(size), 1) + 1e-9
    return days * np.clip(size / usual, 0.3, 3) ** float(power)


def quick_part(width: float) -> np.ndarray:
    """The matrix that leaves of a residual what a bell of this sd, in hours, smooths away."""
    weights = np.exp(-(((_HOUR[:, None] - _HOUR) / width) ** 2) / 2)
    total = weights.sum(0)
    # Hours before the day count as zero: a residual starts from where yesterday ended.
    total[:12] = total.max()
    return _summing_to_zero(np.eye(24) - weights / total)


def _summing_to_zero(hours: np.ndarray) -> np.ndarray:
    """Take the sum out of the middle of the day, where it makes no step at midnight."""
    return hours - hours.sum(-1, keepdims=True) * HUMP
