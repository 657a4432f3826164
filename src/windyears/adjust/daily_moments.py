"""The adjustment of Damázio and Lisboa, eqs. 14-16: daily means take the tower's mean and CV."""

from dataclasses import dataclass

import numpy as np

from windyears.adjust.pair import Adjusted, Pair
from windyears.config.adjustment import Adjustment
from windyears.language import message
from windyears.year import DAYS, by_day, window_days

# A window with fewer common days leans on the all-year line, and wholly so at the lower number. A
# judgement: a ratio of two sds from a handful of days is mostly noise.
_TOO_FEW_DAYS, _ENOUGH_DAYS = 4, 12


@dataclass(frozen=True)
class SeasonalMoments:
    """For each day of the year: MV_d, the sd CV_d·MV_d, and the days in its window."""

    mean: np.ndarray
    sd: np.ndarray
    count: np.ndarray


@dataclass(frozen=True)
class Line:
    """α_d, β_d in m/s, and whether the day leans on the all-year line, for each day of the year."""

    slope: np.ndarray
    intercept: np.ndarray
    thin: np.ndarray


def smoothed_moments(daily: np.ndarray, season: np.ndarray, window: int) -> SeasonalMoments:
    """The mean and sd of the daily means in the window around each day of the year.

    Args:
        daily: (day,) in m/s, without gaps.
        season: (day,) each one's day of the year, 0-364.
        window: Its width in days. It wraps around New Year.

    Returns:
        Arrays (365,). The moments are NaN where a window has under two days.
    """
    count, total, squares = (
        np.bincount(season, daily**power, DAYS)[window_days(window)].sum(1) for power in range(3)
    )
    held = np.where(count > 1, count, np.nan)
    variance = np.maximum(squares - total**2 / held, 0) / (held - 1)
    return SeasonalMoments(total / held, np.sqrt(variance), count)


def fit_line(pair: Pair, window: int) -> Line:
    """The line that gives the reanalysis's daily means the tower's mean and sd, day by day.

        α_d = sd of the tower / sd of the reanalysis                (Damázio and Lisboa, eq. 15)
        β_d = mean of the tower - α_d · mean of the reanalysis      (eq. 16)

    Both are over the common days in the `window` days around d. Eq. 15 is printed upside down.
    """
    measured, modelled = pair.daily_means(pair.tower), pair.daily_means(pair.reanalysis)
    tower, reanalysis = (
        smoothed_moments(daily, pair.season[pair.common_days], window)
        for daily in (measured, modelled)
    )
    varies = reanalysis.sd > 1e-3
    trust = varies * np.clip((tower.count - _TOO_FEW_DAYS) / (_ENOUGH_DAYS - _TOO_FEW_DAYS), 0, 1)
    slope = tower.sd / np.where(varies, reanalysis.sd, 1)
    intercept = tower.mean - slope * reanalysis.mean
    all_year_slope = measured.std() / modelled.std()
    all_year_intercept = measured.mean() - all_year_slope * modelled.mean()
    return Line(
        trust * np.nan_to_num(slope) + (1 - trust) * all_year_slope,
        trust * np.nan_to_num(intercept) + (1 - trust) * all_year_intercept,
        trust < 1,
    )


def adjust(pair: Pair, settings: Adjustment) -> Adjusted:
    """Move each day's mean to max(α_d · mean + β_d, 0): Damázio and Lisboa, eq. 14.

    Hours keep the reanalysis's ratio to that mean, so days stay as smooth as the reanalysis's.
    """
    line = fit_line(pair, settings.window_days)
    days = by_day(pair.reanalysis)
    daily = np.nansum(days, 1) / np.maximum(np.isfinite(days).sum(1), 1)
    wanted = np.maximum(line.slope[pair.season] * daily + line.intercept[pair.season], 0)
    calm = (daily == 0)[:, None]
    shape = (days + calm) / (daily[:, None] + calm)
    warnings = []
    if line.thin.any():
        warnings.append(
            message(
                "The tower does not cover every season: for {count} days of the year the "
                "adjustment falls back on one line fitted to all the common days.",
                count=line.thin.sum(),
            )
        )
    if emptied := int(((wanted == 0) & (daily > 0)).sum()):
        warnings.append(
            message(
                "`daily_moments` takes {emptied} days below zero, and they are set calm.",
                emptied=emptied,
            )
        )
    return Adjusted((wanted[:, None] * shape).ravel(), pair.direction, warnings=tuple(warnings))
