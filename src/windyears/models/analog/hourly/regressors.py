"""Eq. 5: the regressors r[t] that explain a day's hours, and the features that make days alike.

The fit builds them from history (`regression.py`) and the simulation from its own past
(`simulation.py`); both take their names and order from here. An *anomaly* is a speed less the mean
daily cycle c. The choice of regressors, and every number in this file, is a judgement.
"""

from enum import IntEnum

import numpy as np

# The spans of the running averages of the daily cycle: this spell of weather, and this month.
CYCLE_DAYS = (4.0, 30.0)
_ANGLES = 2 * np.pi * np.arange(24)[:, None] / 24 * np.array([1, 2])
# (24, 4): from hours to their Fourier coefficients cos 24 h, cos 12 h, sin 24 h and sin 12 h.
HARMONICS = np.hstack([np.cos(_ANGLES), np.sin(_ANGLES)]) / 12
# The days, counted from today, whose mean anomalies are regressors. Yesterday's is in its hours.
MEAN_OFFSETS = (0, 1, 2, -2)
# The spans of the running averages of roughness, up to yesterday. The first is yesterday alone.
ROUGHNESS_DAYS = (1.0, 5.0, 30.0)
# Added to a ratio before its logarithm is taken, so that a dead calm stays finite.
_CALM_OFFSET = 0.2
# So a speed has no logarithm from this share of the mean speed downwards, with room for rounding.
LOWEST_LOGGED = -0.999 * _CALM_OFFSET


class Nonlinear(IntEnum):
    """The regressors that let light winds behave unlike strong ones.

    `last` is yesterday's last hour and m the daily mean. g(x) = ln(0.2 + x / u), where u is the
    site's mean roughness for a roughness, and its mean speed for all else.
    """

    LOG_LAST_HOUR = 0  # g(last)
    LOG_MEAN = 1  # g(m[t])
    LOG_NEXT_MEAN = 2  # g(m[t+1])
    LOG_STEP_IN = 3  # g(|m[t] - last|)
    LOG_STEP_OUT = 4  # g(|m[t+1] - m[t]|)
    LOG_ROUGHNESS_1 = 5  # g(roughness), for each of ROUGHNESS_DAYS
    LOG_ROUGHNESS_5 = 6
    LOG_ROUGHNESS_30 = 7
    LIGHTNESS = 8  # 0.4 / (0.2 + m[t] / the mean speed): 2 in a calm, 1/3 on an average day
    LIGHT_STEP_IN = 9  # LIGHTNESS · (LOG_LAST_HOUR - LOG_MEAN)
    LIGHT_STEP_OUT = 10  # LIGHTNESS · (LOG_NEXT_MEAN - LOG_MEAN)


_SPEED_TERMS = slice(Nonlinear.LOG_LAST_HOUR, Nonlinear.LOG_STEP_OUT + 1)
ROUGHNESS_TERMS = slice(Nonlinear.LOG_ROUGHNESS_1, Nonlinear.LOG_ROUGHNESS_30 + 1)
_LOG_TERMS = slice(_SPEED_TERMS.start, ROUGHNESS_TERMS.stop)

# Where each kind of regressor lies in r.
# Yesterday's 24 hourly anomalies, in m/s.
YESTERDAY = slice(0, 24)
# For each of CYCLE_DAYS, the running average of the anomalies' HARMONICS, up to two days ago.
RECENT_CYCLE = slice(YESTERDAY.stop, YESTERDAY.stop + len(CYCLE_DAYS) * HARMONICS.shape[1])
# The anomaly of the daily mean on each of MEAN_OFFSETS.
DAILY_MEANS = slice(RECENT_CYCLE.stop, RECENT_CYCLE.stop + len(MEAN_OFFSETS))
TODAYS_MEAN = DAILY_MEANS.start + MEAN_OFFSETS.index(0)
NONLINEAR = slice(DAILY_MEANS.stop, DAILY_MEANS.stop + len(Nonlinear))
# Always 1.
CONSTANT = NONLINEAR.stop
REGRESSORS = CONSTANT + 1


class Feature(IntEnum):
    """What makes two days alike, when an analog is chosen."""

    LAST_HOUR = 0  # Yesterday's last speed, in m/s.
    MEAN = 1  # m[t]
    NEXT_MEAN = 2  # m[t+1]
    LOG_SCALE = 3  # r[t] Γ, averaged over the hours.
    LAST_RAMP = 4  # Yesterday's last speed less the one before it.


def roughness(hours: np.ndarray, axis: int) -> np.ndarray:
    """The mean |second difference| of a day's 24 hours, in m/s. A steady rise has none."""
    return np.add.reduce(np.abs(np.diff(hours, 2, axis)), axis) / 22


def fill_nonlinear(
    out: np.ndarray, features: np.ndarray, recent_roughness: np.ndarray, usual: np.ndarray
) -> None:
    """Write the regressors that `Nonlinear` defines.

    Args:
        out: (Nonlinear, ...) where to write them.
        features: (Feature, ...), of which LAST_HOUR, MEAN and NEXT_MEAN are read.
        recent_roughness: (ROUGHNESS_DAYS, ...) in m/s.
        usual: (2, ...) the site's mean speed and mean roughness, in m/s.
    """
    last, mean = features[Feature.LAST_HOUR], features[Feature.MEAN]
    next_mean = features[Feature.NEXT_MEAN]
    usual_speed, usual_roughness = usual
    out[_SPEED_TERMS] = last, mean, next_mean, np.abs(mean - last), np.abs(next_mean - mean)
    out[_SPEED_TERMS] /= usual_speed
    np.divide(recent_roughness, usual_roughness, out=out[ROUGHNESS_TERMS])
    out[_LOG_TERMS] += _CALM_OFFSET
    # The logarithms are still to be taken here.
    lightness = out[Nonlinear.LIGHTNESS] = 2 * _CALM_OFFSET / out[Nonlinear.LOG_MEAN]
    np.log(out[_LOG_TERMS], out=out[_LOG_TERMS])
    log_mean = out[Nonlinear.LOG_MEAN]
    out[Nonlinear.LIGHT_STEP_IN] = (out[Nonlinear.LOG_LAST_HOUR] - log_mean) * lightness
    out[Nonlinear.LIGHT_STEP_OUT] = (out[Nonlinear.LOG_NEXT_MEAN] - log_mean) * lightness
