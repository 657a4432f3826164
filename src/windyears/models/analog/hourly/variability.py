"""The moments of hourly variability that the tuning brings to history's."""

import numpy as np

from windyears.year import HOURS

# The moments, in the order of every array of them, and the relative miss in each that counts as
# one unit. Judgement: tighter where more values stand behind the moment.
TOLERANCES = {
    "ramp": 0.004,
    "large ramp": 0.008,
    "midnight ramp": 0.008,
    "change over 6 h": 0.005,
    "daily amplitude": 0.007,
    "lull crossings": 0.008,
}
# A lull is a speed below this quantile, as in `validate.wind_statistics`.
_LULL_QUANTILE = 0.15


def variability(years: np.ndarray) -> np.ndarray:
    """The moments of TOLERANCES, in m/s or as ratios, of speeds (year, 365, 24) with NaN gaps."""
    hours = years.reshape(len(years), HOURS)
    ramps = np.abs(np.diff(hours))
    # (24, day), because reducing over the first axis is several times faster.
    by_hour = np.ascontiguousarray(years.reshape(-1, 24).T)
    held = np.isfinite(by_hour)
    daily_mean = np.where(held, by_hour, 0).sum(0) / np.maximum(held.sum(0), 1)
    amplitude = (np.fmax.reduce(by_hour) - np.fmin.reduce(by_hour)) / (daily_mean + 1e-3)
    # Every seventh hour is sample enough, and passes through all hours of the day.
    lull_speed = np.nanquantile(hours[:, ::7], _LULL_QUANTILE)
    # Each band of quantiles is a judgement: narrow, yet wide enough to span rounded speeds.
    moments = {
        # The mean |change| in one hour; its 99th percentile; and its mean from 23:00 to 00:00.
        "ramp": _mean_between(ramps),
        "large ramp": _mean_between(ramps, 0.985, 0.995),
        "midnight ramp": _mean_between(ramps[:, 23::24]),
        "change over 6 h": _mean_between(np.abs(hours[:, 6:] - hours[:, :-6])),
        # The upper quartile of a day's range over its mean: Damázio and Lisboa's Q3AIA.
        "daily amplitude": _mean_between(amplitude, 0.7, 0.8),
        # How often a lull begins or ends, which fixes the mean length of one.
        "lull crossings": _mean_between(np.abs(np.diff(np.sign(hours - lull_speed)))),
    }
    return np.array([moments[name] for name in TOLERANCES]) + 1e-6


def _mean_between(values: np.ndarray, low: float = 0, high: float = 1) -> float:
    """The mean between two quantiles, which rounded speeds disturb less than one quantile."""
    values = values[np.isfinite(values)]
    if low and len(values):
        first, stop = int(low * len(values)), int(high * len(values))
        values = np.sort(np.partition(values, first)[first:])[: stop - first]
    return float(values.mean()) if len(values) else np.nan
