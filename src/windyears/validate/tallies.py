"""Histograms and sums over each site's years, behind the report's figures.

All are integers, so that they add up to the same bits however the years are divided.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import rfft

from windyears.stats.runs import find_runs
from windyears.stats.samples import mean_present
from windyears.store.bundle import Bundle
from windyears.validate.wind_statistics import daily_means
from windyears.year import HOURS, MONTH_OF_DAY, by_day

# Sums are kept in millionths, near enough: about float32's precision, and far from overflow.
FIXED_POINT = 2.0**20
# In m/s. Judgements: finer than a figure shows, with bins up to 80 m/s.
SPEED_BIN = 0.05
SPEED_BINS = 1600
# As a share of the day's mean. Judgements: the same, up to 3.2 times that mean.
SHARE_BIN = 0.025
SHARE_BINS = 128
# January, April, July and October, as in Damázio and Lisboa, figure 8.
PROFILE_MONTHS = (0, 3, 6, 9)
_PROFILE_DAYS = np.flatnonzero(np.isin(MONTH_OF_DAY, PROFILE_MONTHS))
# Judgements: a month of days, and two daily cycles of hours.
DAILY_LAGS = 30
HOURLY_LAGS = 48
# Edges of the spectrum's bands in cycles a year, up to the 4380 that hours can show. A judgement:
# they widen with frequency, but for narrow ones at 24 and 12 hours (365 and 730).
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
HISTOGRAMS = tuple(name for name in DIMENSIONS if name.endswith("histogram"))


def fixed(values: np.ndarray) -> np.ndarray:
    """The sum over the first axis, in units of 1 / FIXED_POINT."""
    return np.rint(values.astype(float) * FIXED_POINT).astype(np.int64).sum(0)


def tally(
    speed: np.ndarray, off: np.ndarray, yardstick: Bundle, sites: slice
) -> dict[str, np.ndarray]:
    """Count and sum some sites' years.

    Args:
        speed: (year, site, 8760) in m/s, NaN where missing.
        off: Of the same shape, whether each hour is OFF.
        yardstick: History's, by which speeds are standardised and days called low or high.
        sites: Their places in the yardstick.

    Returns:
        An integer array (site, ...) for each of DIMENSIONS. `day_moments` sums the powers 0, 1 and
        2 of each day's mean. It and the `lag_sums` are in units of 1 / FIXED_POINT.
    """
    daily = daily_means(speed)
    days = (daily - yardstick["day_mean"][sites]) / yardstick["day_sd"][sites]
    hours = speed - yardstick["hour_mean"][sites]
    hours /= yardstick["hour_sd"][sites]
    held = ~np.isnan(daily)
    known = np.where(held, daily, 0)
    return {
        "hourly_histogram": _histogram(speed),
        "daily_histogram": _histogram(daily),
        "day_moments": np.stack([fixed(one) for one in (held, known, known**2)], axis=1),
        "daily_lag_sums": _lag_sums(days, DAILY_LAGS),
        "hourly_lag_sums": _lag_sums(hours, HOURLY_LAGS),
        "share_histogram": _share_histogram(speed, daily, yardstick["boundary"][sites]),
        "off_run_histogram": _run_histogram(off),
    }


def band_variances(speed: np.ndarray) -> np.ndarray:
    """(year, band) the variance of `speed(year, 8760)` between BAND_EDGES, in m²/s².

    It is 2 Σ |DFT|² / 8760² over the band, so a year's bands add up to its variance. Gaps are
    bridged by straight lines; a year that lacks over 5 % of its hours is NaN.
    """
    missing = np.isnan(speed)
    if missing.any():
        speed, hours = speed.copy(), np.arange(HOURS)
        for year, gaps in zip(speed, missing, strict=True):
            if gaps.mean() <= 0.05:
                year[gaps] = np.interp(hours[gaps], hours[~gaps], year[~gaps])
    # SciPy transforms float32 several times faster than NumPy does.
    amplitude = rfft(speed - mean_present(speed)[:, None])
    power = amplitude.real**2 + amplitude.imag**2
    return np.add.reduceat(power, BAND_EDGES[:-1], axis=1) * (2 / HOURS**2)


def _bins(values: np.ndarray, width: float, count: int) -> np.ndarray:
    """Each value's bin. The last holds all above it, and NaN goes to one beyond."""
    scaled = values * np.float32(1 / width)
    scaled.clip(0, count - 1, out=scaled)
    scaled[np.isnan(scaled)] = count
    return scaled.astype(np.int32)


def _counts(cells: np.ndarray, size: int) -> np.ndarray:
    """(site, `size`) how often each number occurs in `cells(year, site, ...)`."""
    return np.stack([np.bincount(one.ravel(), minlength=size) for one in cells.swapaxes(0, 1)])


def _histogram(speed: np.ndarray) -> np.ndarray:
    return _counts(_bins(speed, SPEED_BIN, SPEED_BINS), SPEED_BINS + 1)[:, :-1]


def _run_histogram(flags: np.ndarray) -> np.ndarray:
    """(site, 8761) the runs of each length in `flags(year, site, 8760)`."""
    sites, size = flags.shape[1], HOURS + 1
    row, _, length = find_runs(flags.reshape(-1, HOURS))
    return np.bincount(row % sites * size + length, minlength=sites * size).reshape(sites, size)


def _lag_sums(values: np.ndarray, lags: int) -> np.ndarray:
    """(site, 2, lag): the sum of x[t] x[t - lag] within each year, and the number of such pairs."""
    steps = values.shape[-1]

    def products(series: np.ndarray) -> np.ndarray:
        padded = np.zeros((*series.shape[:-1], steps + lags), series.dtype)
        padded[..., :steps] = series
        return np.vecdot(padded[..., None, :steps], sliding_window_view(padded, steps, axis=-1))

    missing = np.isnan(values)
    if missing.any():
        values, pairs = np.where(missing, 0, values), products((~missing).astype(np.float32))
    else:
        pairs = np.broadcast_to(steps - np.arange(lags + 1), (*values.shape[:-1], lags + 1))
    return np.stack([fixed(products(values)), fixed(pairs)], axis=1)


def _share_histogram(speed: np.ndarray, daily: np.ndarray, boundary: np.ndarray) -> np.ndarray:
    """Of 24 ξ, each hour's speed over its day's mean, by site, month, low or high day, and hour."""
    month, mean = MONTH_OF_DAY[_PROFILE_DAYS], daily.take(_PROFILE_DAYS, -1)
    kind = 2 * np.searchsorted(PROFILE_MONTHS, month) + (mean > boundary[:, month])
    shares = by_day(speed).take(_PROFILE_DAYS, -2)
    shares /= np.where(mean > 0, mean, np.nan)[..., None]
    cells = _bins(shares, SHARE_BIN, SHARE_BINS)
    shape = len(PROFILE_MONTHS), 2, 24, SHARE_BINS + 1
    cells += (kind[..., None] * (24 * shape[-1])).astype(np.int32)
    cells += np.arange(24, dtype=np.int32) * shape[-1]
    return _counts(cells, math.prod(shape)).reshape(-1, *shape)[..., :-1]
