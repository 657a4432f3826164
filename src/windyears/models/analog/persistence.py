"""Make days, months and years of the daily model differ from one another as history's do.

Least squares alone forgets too soon: it is biased against long persistence, on which one-day
errors hardly depend. Nor does it know of the skewed speeds behind the scores.
"""

import numpy as np

from windyears.models.analog.marginal import DENSITY, SCORES, look_up, normal_score
from windyears.models.analog.memory import Memory, settle
from windyears.year import DAYS, MONTH_OF_DAY

CHANGE_DAYS = (1, 3)
# The days (period, 365) of the months, of each two successive months and of the year.
_PERIODS = (
    np.arange(12)[:, None] == MONTH_OF_DAY,
    np.isin(MONTH_OF_DAY - np.arange(11)[:, None], (0, 1)),
    np.ones((1, DAYS), bool),
)
# Each tilt moves weight between neighbouring time scales, from days to years.
_TILTS = np.array(
    [
        [1, -0.5, 0, -0.5, 0, 0, 0],
        [0, 0.5, 0.5, -1, 0, 0, 0],
        [0, 0, 0, 1, -1, 0, 0],
        [0, 0, 0, 0, 1, -1, 0],
        [0, 0, 0, 0, 0, 1, -1],
        [0, 0, 0, 0, 0, 0, 2],
    ]
)
# The miss of each statistic that is worth as much as a tilt of _FREE_TILT.
_TOLERANCE = np.array([0.003, 0.005, 0.05, 0.05, 0.12, 0.12])
_FREE_TILT = 0.08
_PRIOR_YEARS = 10


def persistence(years: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Of daily means (year, 365): the mean changes over CHANGE_DAYS, and the variances of
    monthly, two-month and annual means, which are NaN where under four are nearly whole."""
    found = [np.nanmean(np.abs(years[:, lag:] - years[:, :-lag])) for lag in CHANGE_DAYS]
    for periods in _PERIODS:
        means = _period_means(years - table @ DENSITY, periods)
        enough = np.isfinite(means).sum(0).min() >= 4
        found.append(np.nanvar(means, axis=0, ddof=1).mean() if enough else np.nan)
    return np.array(found) + 1e-12


def year_to_year(years: np.ndarray, calendar_years: np.ndarray, table: np.ndarray) -> float:
    """The correlation of successive annual means, less its bias, and shrunk when years are few."""
    means = _period_means(years - table @ DENSITY, _PERIODS[-1])[:, 0]
    pairs = np.isfinite(means[1:] * means[:-1]) & (np.diff(calendar_years) == 1)
    if pairs.sum() < 3:
        return 0.0
    means = means - np.nanmean(means)
    sample = (means[1:] * means[:-1])[pairs].mean() / (np.nanvar(means) + 1e-12)
    return float((pairs.sum() * sample + 1) / (pairs.sum() + _PRIOR_YEARS))


def _period_means(anomaly: np.ndarray, periods: np.ndarray) -> np.ndarray:
    count = np.isfinite(anomaly).astype(float) @ periods.T
    means = np.nan_to_num(anomaly) @ periods.T / np.maximum(count, 1)
    return np.where(count >= 0.8 * periods.sum(1), means, np.nan)


def model_persistence(memory: Memory, table: np.ndarray) -> tuple[np.ndarray, float]:
    """What `persistence` and `year_to_year` would find in endless years of the model."""
    response, following = memory.response / memory.spread[:, None]
    # A Fibonacci lattice integrates over a pair of normal scores without sampling noise.
    points = np.arange(144)
    first, other = normal_score((np.stack([points, points * 89 % 144]) + 0.5) / 144)
    day = np.arange(0, DAYS - max(CHANGE_DAYS), 5)
    speed = look_up(table[None], np.tile(first, (len(day), 1, 1)), day)
    found = []
    for lag in CHANGE_DAYS:
        correlation = (response[day] * response[day + lag]).sum(1)[:, None, None]
        later = correlation * first + np.sqrt(np.maximum(1 - correlation**2, 0)) * other
        found.append(np.abs(look_up(table[None], later, day + lag) - speed).mean())
    # Means over many days are all but linear in the scores.
    slope = table @ (DENSITY * SCORES)
    for periods in _PERIODS:
        means = (periods * slope / periods.sum(1, keepdims=True)) @ response
        found.append((means**2).sum(1).mean())
    successive = (slope @ response) @ (slope @ following) / DAYS**2
    return np.array(found) + 1e-12, float(successive / (found[-1] + 1e-12))


def match_persistence(
    memory: Memory, table: np.ndarray, wanted: np.ndarray, correlation: float
) -> Memory:
    """Tilt the coefficients towards the `wanted` persistence and year-to-year `correlation`."""

    def attempt(tilt: np.ndarray) -> tuple[np.ndarray, Memory] | None:
        tilted = settle(memory.coefficients + tilt @ _TILTS, memory.noise)
        if tilted is None:
            return None
        found, successive = model_persistence(tilted, table)
        error = np.append(np.nan_to_num(np.log(found / wanted)), successive - correlation)
        return np.concatenate([error / _TOLERANCE, tilt / _FREE_TILT]), tilted

    tilt, nudge = np.zeros(len(_TILTS)), 1e-3
    miss, best = attempt(tilt) or (tilt, memory)
    for _ in range(5):
        nudged = [attempt(tilt - nudge * unit) for unit in np.eye(len(tilt))]
        slopes = [(miss - one[0]) / nudge if one else 0 * miss for one in nudged]
        move, before = np.linalg.lstsq(np.transpose(slopes), -miss)[0], miss @ miss
        for share in (1, 0.5, 0.2, 0.05):
            tried = attempt(tilt + share * move)
            if tried and tried[0] @ tried[0] < before:
                tilt, (miss, best) = tilt + share * move, tried
                break
        if miss @ miss < 2 or before - miss @ miss < 1:
            break
    return best
