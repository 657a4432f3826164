"""Histograms and sums over years of one site, behind the report's figures.

All are integers, so that they add up to the same bits however the years are divided.
"""

import numpy as np

from windyears.stats.runs import find_runs
from windyears.stats.samples import mean_present
from windyears.store.bundle import Bundle
from windyears.validate.wind_statistics import daily_means
from windyears.year import HOURS, MONTH_OF_DAY, MONTH_START

FIXED_POINT = 2.0**20
SPEED_BIN = 0.05  # m/s
SPEED_BINS = 1600
SHARE_BIN = 0.025  # of the day's mean
SHARE_BINS = 128
PROFILE_MONTHS = (0, 3, 6, 9)
DAILY_LAGS = 30
HOURLY_LAGS = 48
# Edges of the spectrum's bands in cycles a year, with narrow ones at 24 and 12 hours.
BAND_EDGES = np.array(
    [1, 2, 4, 8, 14, 24, 40, 64, 100, 150, 220, 300, 355, 376, 450, 580, 720, 741, 900, 1200,
     1600, 2200, 3000, 3700, 4381]
)  # fmt: skip
DIMENSIONS = {
    "hourly_histogram": "speed_bin",
    "daily_histogram": "speed_bin",
    "day_moments": "power day",
    "daily_lag_sums": "sum_and_count daily_lag",
    "hourly_lag_sums": "sum_and_count hourly_lag",
    "share_histogram": "profile_month high hour share_bin",
    "off_run_histogram": "run_hours",
}


def fixed(values: np.ndarray) -> np.ndarray:
    """The sum over the first axis, in units of 1 / FIXED_POINT."""
    return np.rint(values.astype(float) * FIXED_POINT).astype(np.int64).sum(0)


def tally(
    speed: np.ndarray, off: np.ndarray, yardstick: Bundle, site: int
) -> dict[str, np.ndarray]:
    """Each of DIMENSIONS for `speed(year, 8760)`, standardised by history's `yardstick`."""
    daily = daily_means(speed)
    days = (daily - yardstick["day_mean"][site]) / yardstick["day_sd"][site]
    hours = (speed - yardstick["hour_mean"][site]) / yardstick["hour_sd"][site]
    powers = np.stack([~np.isnan(daily), daily, daily**2], axis=1)
    return {
        "hourly_histogram": _histogram(speed),
        "daily_histogram": _histogram(daily),
        "day_moments": fixed(np.nan_to_num(powers)),
        "daily_lag_sums": _lag_sums(days, DAILY_LAGS),
        "hourly_lag_sums": _lag_sums(hours, HOURLY_LAGS),
        "share_histogram": _share_histogram(speed, daily, yardstick["boundary"][site]),
        "off_run_histogram": np.bincount(find_runs(off)[2], minlength=HOURS + 1),
    }


def band_variances(speed: np.ndarray) -> np.ndarray:
    """The variance of each year in each band; NaN for a year that lacks over 5 % of its hours."""
    # SciPy transforms float32 several times faster than NumPy does.
    from scipy.fft import rfft

    missing = np.isnan(speed)
    if missing.any():
        speed, hours = speed.copy(), np.arange(HOURS)
        for year, gaps in zip(speed, missing, strict=True):
            if gaps.mean() <= 0.05:
                year[gaps] = np.interp(hours[gaps], hours[~gaps], year[~gaps])
    amplitude = rfft(speed - mean_present(speed)[:, None])
    power = amplitude.real**2 + amplitude.imag**2
    return np.add.reduceat(power, BAND_EDGES[:-1], axis=1) * (2 / HOURS**2)


def _bins(values: np.ndarray, width: float, count: int) -> np.ndarray:
    """Each value's bin. The last holds all above it, and NaN goes to one beyond."""
    scaled = np.minimum(values * np.float32(1 / width), count - 1)
    return np.fmin(scaled, count).astype(np.intp)


def _histogram(speed: np.ndarray) -> np.ndarray:
    return np.bincount(_bins(speed, SPEED_BIN, SPEED_BINS).ravel(), minlength=SPEED_BINS + 1)[:-1]


def _lag_sums(values: np.ndarray, lags: int) -> np.ndarray:
    def products(series: np.ndarray) -> np.ndarray:
        steps = series.shape[1]
        return np.stack(
            [np.vecdot(series[:, lag:], series[:, : steps - lag]) for lag in range(lags + 1)], 1
        )

    missing = np.isnan(values)
    if missing.any():
        values, pairs = np.where(missing, 0, values), products((~missing).astype(np.float32))
    else:
        pairs = np.broadcast_to(values.shape[1] - np.arange(lags + 1), (len(values), lags + 1))
    return np.stack([fixed(products(values)), fixed(pairs)])


def _share_histogram(speed: np.ndarray, daily: np.ndarray, boundary: np.ndarray) -> np.ndarray:
    """Of 24 ξ, each hour's speed over its day's mean, by month, low or high day, and hour."""
    high = daily > boundary[MONTH_OF_DAY]
    histograms = []
    for month in PROFILE_MONTHS:
        first, stop = MONTH_START[month : month + 2]
        mean = daily[:, first:stop, None]
        hours = speed[:, 24 * first : 24 * stop].reshape(len(speed), -1, 24)
        cell = (24 * high[:, first:stop, None] + np.arange(24)) * (SHARE_BINS + 1)
        cell += _bins(hours / np.where(mean > 0, mean, np.nan), SHARE_BIN, SHARE_BINS)
        counts = np.bincount(cell.ravel(), minlength=48 * (SHARE_BINS + 1))
        histograms.append(counts.reshape(2, 24, -1)[..., :-1])
    return np.stack(histograms)
