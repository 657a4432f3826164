"""Split each day's hours into what its state explains and a residual that another day can take.

The state is yesterday's hours, the recent daily cycle and the daily means around today. Because
the explained part is always recomputed from the synthetic state, a borrowed day starts where
yesterday ended and has the right mean, however unlike its own past was.
"""

from dataclasses import dataclass

import numpy as np

from windyears.models.analog.memory import running_average
from windyears.models.analog.record import Record
from windyears.models.analog.seasons import bell, half_widths, smooth_mean
from windyears.year import DAYS

SEASONS = 24
SEASON_OF_DAY = np.arange(DAYS) * SEASONS // DAYS
# Days, counted from today, whose means are in the state.
MEAN_OFFSETS = (0, 1, 2, -2)
CYCLE_DAYS = (4.0, 30.0)
ROUGHNESS_DAYS = (1.0, 5.0, 30.0)
# No state makes a residual more than e² times larger or smaller than usual.
LARGEST_LOG_SIZE = 2.0
_ANGLE = 2 * np.pi * np.arange(24)[:, None] / 24 * np.array([1, 2])
HARMONICS = np.hstack([np.cos(_ANGLE), np.sin(_ANGLE)]) / 12
# Columns of the state; the last is a constant.
HOURS_BEFORE = slice(0, 24)
CYCLES = slice(24, 24 + len(CYCLE_DAYS) * HARMONICS.shape[1])
MEANS = slice(CYCLES.stop, CYCLES.stop + len(MEAN_OFFSETS))
CURVES = slice(MEANS.stop, MEANS.stop + 11)
_ROUGHNESS = slice(5, 8)
LOG_MEAN = CURVES.start + 1
STATE = CURVES.stop + 1
_WINDOW_DAYS, _FEWEST_DAYS, _PRIOR_DAYS = 45, 500, 30
# What makes days alike: the hour before, today's mean, tomorrow's, the size and the last ramp.
_KEY_WEIGHTS = np.array([1.0, 1.3, 0.6, 0.2, 0.15])


@dataclass(frozen=True)
class Shapes:
    """hours = climate + state @ regression + exp(state @ size) x residual."""

    climate: np.ndarray
    regression: np.ndarray
    size: np.ndarray
    # The mean speed and the mean roughness: the units of the curved terms.
    usual: np.ndarray
    key_scale: np.ndarray
    # For each row of the record, NaN unless it is usable.
    residuals: np.ndarray
    keys: np.ndarray


def curved_terms(
    around: np.ndarray, roughness: np.ndarray, usual: np.ndarray, out: np.ndarray
) -> None:
    """The state's nonlinear terms, which let light winds behave unlike strong ones.

    `around` stacks the last hour, today's mean and tomorrow's; `roughness`, running averages of
    the size of the hours' second differences, which a steady rise or fall leaves alone.
    """
    out[:3] = around
    np.abs(around[1:] - around[:2], out=out[3:5])
    out[:5] /= usual[0]
    np.divide(roughness, usual[1], out=out[_ROUGHNESS])
    out[:8] += 0.2
    np.divide(0.4, out[1], out=out[8])
    np.log(out[:8], out=out[:8])
    np.multiply(out[0:3:2] - out[1], out[8], out=out[9:])


def fit_shapes(record: Record, window_days: int) -> Shapes:
    whole, usable = record.whole, record.usable
    speed, mean, day = record.speed.astype(float), record.daily_mean, record.day[usable]
    weights = bell(half_widths(record.day[whole], window_days, 120))
    climate = smooth_mean(speed[whole], record.day[whole], weights)
    anomaly = speed - climate[record.day]

    before = np.roll(speed, 1, axis=0)
    roughness = np.abs(np.diff(before, 2)).mean(1)
    usual = np.maximum([np.nanmean(mean), np.nanmean(roughness)], 1e-3)
    excess = np.nan_to_num(roughness - usual[1])
    recent = usual[1] + np.stack([running_average(excess, days) for days in ROUGHNESS_DAYS])
    around = np.stack([before[:, -1], mean, np.roll(mean, -1)])[:, usable]
    state = _states(np.nan_to_num(anomaly))[usable]
    curved_terms(around, recent[:, usable], usual, state[:, CURVES].T)

    _, residual = _regress(state, anomaly[usable], day, np.ones(len(day)))
    size = _fit_size(state, residual, day, weights)
    log_size = np.clip(state @ size, -LARGEST_LOG_SIZE, LARGEST_LOG_SIZE)
    regression, residual = _regress(state, anomaly[usable], day, np.exp(-log_size.mean(1)))
    keys = np.column_stack([*around, log_size.mean(1), before[usable, -1] - before[usable, -2]])
    spread = (keys - smooth_mean(keys, day, weights)[day]).std(0)
    key_scale = _KEY_WEIGHTS / np.maximum(spread, 1e-3)
    residuals = np.full((len(speed), 24), np.nan, np.float32)
    residuals[usable] = residual / np.exp(log_size)
    all_keys = np.full((len(speed), keys.shape[1]), np.nan, np.float32)
    all_keys[usable] = keys * key_scale
    return Shapes(climate, regression, size, usual, key_scale, residuals, all_keys)


def _states(anomaly: np.ndarray) -> np.ndarray:
    cycle = np.roll(anomaly, 2, axis=0) @ HARMONICS
    return np.column_stack(
        [
            np.roll(anomaly, 1, axis=0),
            *(running_average(cycle, days) for days in CYCLE_DAYS),
            *(np.roll(anomaly.mean(1), -offset) for offset in MEAN_OFFSETS),
            np.ones((len(anomaly), STATE - MEANS.stop)),
        ]
    )


def _regress(
    state: np.ndarray, hours: np.ndarray, day: np.ndarray, weight: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients (season, state, 24) and residuals, which sum to zero over each day."""
    rows = np.hstack([state, hours - hours.mean(1, keepdims=True)]) * weight[:, None]
    members = [np.flatnonzero(SEASON_OF_DAY[day] == season) for season in range(SEASONS)]
    gram = np.stack([rows[days, :STATE].T @ rows[days] for days in members])
    middle = (2 * np.arange(SEASONS) + 1) * DAYS // (2 * SEASONS)
    weights = bell(half_widths(day, _WINDOW_DAYS, _FEWEST_DAYS))[np.ix_(middle, middle)]
    gram = np.tensordot(weights + _PRIOR_DAYS / len(day), gram, 1)
    # The ridge guards against interpolated hours, and curved terms that are nearly straight.
    ridge = 1e-5 * (gram[:, :, :STATE] * np.eye(STATE)) + 1e-9 * np.eye(STATE)
    ridge[:, CURVES] *= 30
    regression = np.linalg.solve(gram[:, :, :STATE] + ridge, gram[:, :, STATE:])
    regression[:, MEANS.start] += 1
    residual = np.empty_like(hours)
    for days, coefficients in zip(members, regression, strict=True):
        residual[days] = hours[days] - state[days] @ coefficients
    return regression, residual


def _fit_size(
    state: np.ndarray, residual: np.ndarray, day: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Coefficients (state, 24) of the log of the residual's size at each hour, within the season.

    It is a gamma regression, whose coefficients are parabolas over the day.
    """
    swings = np.abs(residual), np.abs(np.diff(residual, prepend=0))
    observed = sum(
        swing / np.maximum(smooth_mean(swing, day, weights), 0.2 * swing.mean() + 1e-9)[day]
        for swing in swings
    )
    terms = state[:, CURVES] - smooth_mean(state[:, CURVES], day, weights)[day]
    inverse = np.linalg.inv(terms.T @ terms + 1e-4 * len(terms) * np.eye(terms.shape[1]))
    powers = np.vander(np.linspace(-1, 1, 24), 3)
    smoothing = powers @ np.linalg.pinv(powers)
    slopes = np.zeros((terms.shape[1], 24))
    for _ in range(6):
        ratio = observed * np.exp(-terms @ slopes) + 1e-9
        slopes += inverse @ (terms.T @ np.minimum(ratio / ratio.mean(0) - 1, 10)) @ smoothing
    # Roughness feeds on itself, and must not run away.
    slopes[_ROUGHNESS] *= min(1, 0.8 / max(np.abs(slopes[_ROUGHNESS].mean(1)).sum(), 1e-9))
    size = np.zeros((STATE, 24))
    size[CURVES], size[-1] = slopes, -state[:, CURVES].mean(0) @ slopes
    return size
