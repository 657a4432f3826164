"""Checks of a record's level, which change nothing: against the long record, and through time."""

from dataclasses import dataclass

import numpy as np

from windyears.ingest.periods import periods_of
from windyears.stats.groups import group_means
from windyears.store.series import WindSeries

# Judgements, tried on the records in docs/measurements/quality.md.
# The power law's exponent between a tower and the long record: between open sea's 0.1 and the
# 0.25 or so of farmland with trees.
_SHEAR = 0.17
# With under a week in common, the ratio is that of each record's own mean.
_FEWEST_COMMON_HOURS = 168
# A month's mean needs ten days of values, and a week's three.
_LEAST_DAYS = {"M": 10, "W": 3}
# The least on each side of a step: three months, or three weeks.
_SHORTEST = 3
# The fewest degrees of freedom from which to take a standard error.
_LEAST_FREEDOM = 6
# In m/s. It keeps the logarithm of a dead calm month finite.
_LEAST_MEAN = 0.01


@dataclass(frozen=True)
class Ratio:
    """The tower's mean speed over the long record's."""

    measured: float
    # What their heights alone would make it; None unless both are known.
    expected: float | None


@dataclass(frozen=True)
class Step:
    """A stretch of a record whose speeds are `factor` times the rest's."""

    first: np.datetime64
    # Its last day; None if it runs to the record's end.
    last: np.datetime64 | None
    factor: float
    # |ln factor| over its standard error.
    standard_errors: float
    # The months or weeks in the stretch or outside it, whichever are fewer.
    periods: int

    @property
    def size(self) -> float:
        """The factor between the two levels, from 1 up."""
        return max(self.factor, 1 / self.factor)


def check_ratio(tower: WindSeries, reanalysis: WindSeries) -> Ratio | None:
    """Compare the means over the common hours, and the heights by the power law (h₁ / h₂)^0.17.

    Returns:
        None if the long record is calm throughout.
    """
    measured, modelled = _common(tower, reanalysis)
    if np.isfinite(measured).sum() * _step_hours(tower, reanalysis) < _FEWEST_COMMON_HOURS:
        measured, modelled = tower.speed, reanalysis.speed
    if not np.nanmean(modelled) > 0:
        return None
    expected = None
    if tower.height and reanalysis.height:
        expected = (tower.height / reanalysis.height) ** _SHEAR
    return Ratio(float(np.nanmean(measured) / np.nanmean(modelled)), expected)


def check_step(series: WindSeries) -> Step | None:
    """The clearest step in the logarithms of monthly means, each against its own calendar month.

    Returns:
        None unless about half a year's months are seen twice: a season would pass for a step.
    """
    months, means = _period_means(series.speed, series.times, "M", _step_hours(series))
    return _clearest_step(months, np.log(means), months.astype(int) % 12)


def check_step_between(tower: WindSeries, reanalysis: WindSeries) -> Step | None:
    """The clearest step in ln(tower / long record) by week, from which their weather cancels.

    Returns:
        None with under eight weeks in common.
    """
    hours = _step_hours(tower, reanalysis)
    (weeks, measured), (_, modelled) = (
        _period_means(speed, tower.times, "W", hours) for speed in _common(tower, reanalysis)
    )
    return _clearest_step(weeks, np.log(measured / modelled), np.zeros(len(weeks), int))


def _clearest_step(periods: np.ndarray, values: np.ndarray, season: np.ndarray) -> Step | None:
    """Fit values = a[season] + b x by least squares, where x is 1 in a stretch and 0 outside.

    Every stretch is tried, so a fault that is later mended is found too. With e the values less
    their season's mean, and n and N a season's periods in the stretch and in all::

        b = Σ e x / w,   w = Σ n (1 - n / N),   var b = (Σ e² - b² w) / (w · degrees of freedom)

    The stretch that explains most, b² w, is returned. Its standard error allows neither for that
    search nor for persistence, so only a large multiple of it means anything.

    Args:
        periods: (period,) rising datetime64 months or weeks.
        values: (period,) logarithms.
        season: (period,) numbered from 0.
    """
    count, season = len(values), np.unique(season, return_inverse=True)[1]
    freedom = count - len(np.unique(season)) - 1
    if freedom < _LEAST_FREEDOM:
        return None
    anomaly = values - group_means(values, season)[season]
    sums = np.pad(np.cumsum(anomaly), (1, 0))
    seen = np.pad(np.cumsum(np.eye(season.max() + 1)[season], axis=0), ((1, 0), (0, 0)))
    best = 0.0, 0.0, 0, 0
    # A stretch from the very start is the same fit as the one that follows it.
    for first in range(1, count - _SHORTEST + 1):
        inside = seen[first + _SHORTEST :] - seen[first]
        weight = (inside * (1 - inside / seen[-1])).sum(1)
        total = sums[first + _SHORTEST :] - sums[first]
        # Under 1, too few of its seasons are seen outside it.
        slope = np.divide(total, weight, out=np.zeros(len(total)), where=weight >= 1)
        if first < _SHORTEST:
            slope[1 + count - 2 * _SHORTEST :] = 0
        at = int((slope * total).argmax())
        best = max(best, (slope[at] * total[at], slope[at], first, first + _SHORTEST + at))
    explained, log_factor, first, stop = best
    if not explained:
        return None
    variance = max(anomaly @ anomaly - explained, 1e-12) / freedom
    day = "datetime64[D]"
    last = (periods[stop - 1] + 1).astype(day) - 1 if stop < count else None
    errors = float(np.sqrt(explained / variance))
    fewer = min(stop - first, count - (stop - first))
    return Step(periods[first].astype(day), last, float(np.exp(log_factor)), errors, fewer)


def _step_hours(*records: WindSeries) -> float:
    """The hours that a value stands for: six in a six-hourly record."""
    return float(max(1, *(one.info.get("step_hours", 1) for one in records)))


def _common(tower: WindSeries, reanalysis: WindSeries) -> tuple[np.ndarray, np.ndarray]:
    """Both speeds at the tower's hours, NaN unless both have one."""
    place = (tower.times - reanalysis.times[0]).astype(int)
    modelled = np.append(reanalysis.speed, np.nan)[place.clip(-1, len(reanalysis.speed))]
    both = np.isfinite(tower.speed + modelled)
    return np.where(both, tower.speed, np.nan), np.where(both, modelled, np.nan)


def _period_means(
    speed: np.ndarray, times: np.ndarray, unit: str, step_hours: float
) -> tuple[np.ndarray, np.ndarray]:
    """The months (`M`) or weeks (`W`) that have enough values, and their means in m/s."""
    held = np.isfinite(speed)
    periods, period = periods_of(times[held], unit)
    enough = np.bincount(period) * step_hours >= 24 * _LEAST_DAYS[unit]
    return periods[enough], np.maximum(group_means(speed[held], period)[enough], _LEAST_MEAN)
