"""The daily normal scores: a seasonal autoregression on recent days and on slow averages."""

from dataclasses import dataclass

import numpy as np

from windyears.models.analog.marginal import DENSITY, SCORES, look_up, normal_score
from windyears.models.analog.record import Record
from windyears.models.analog.seasons import bell, half_widths, sum_by_day
from windyears.year import DAYS, MONTH_DAYS, MONTH_OF_DAY

_DAYS_OF_MONTH = np.arange(12)[:, None] == MONTH_OF_DAY
_LAGS = 3
_MEMORY_DAYS = np.array([7.0, 30.0, 120.0, 500.0])
_STATE = _LAGS + len(_MEMORY_DAYS)
_WINDOW_DAYS, _FEWEST_DAYS, _PRIOR_DAYS = 45, 400, 60
# Each tilt moves weight between neighbouring time scales, from days to years.
_TILTS = np.array(
    [
        [1, -0.5, 0, -0.5, 0, 0, 0],
        [0, 0.5, 0.5, 0, -1, 0, 0],
        [0, 0, 0, 0.5, 1, -0.5, -1],
        [0, 0, 0, 0, 0, 0.5, 1],
    ]
)
_CHANGE_DAYS = (1, 3)
# How closely the two changes and the two variances are matched, and how far a tilt goes freely.
_TOLERANCE = np.array([0.003, 0.005, 0.02, 0.03])
_FREE_TILT = 0.1
_LARGEST_YEARLY_GAIN = 0.75


@dataclass(frozen=True)
class Memory:
    """score = coefficients · state + noise x innovation, and score / spread is standard normal."""

    coefficients: np.ndarray
    noise: np.ndarray
    # R such that one stationary year of scores has the covariance R R'.
    response: np.ndarray

    @property
    def spread(self) -> np.ndarray:
        return np.linalg.norm(self.response, axis=1)


def transitions(coefficients: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """Matrices (..., state, state + 1) from yesterday's state and today's innovation."""
    carry = np.zeros((_STATE, _STATE + 1))
    carry[1:_LAGS, : _LAGS - 1] = np.eye(_LAGS - 1)
    carry[_LAGS:, _LAGS:_STATE] = np.diag(1 - 1 / _MEMORY_DAYS)
    entry = np.concatenate([np.eye(_LAGS)[0], 1 / _MEMORY_DAYS])
    today = np.concatenate([coefficients, noise[..., None]], axis=-1)
    return carry + entry[:, None] * today[..., None, :]


def run_memory(steps: np.ndarray, innovations: np.ndarray) -> np.ndarray:
    """Scores (day, site, series) from rest on 1 January, by `steps(365, site, ...)`."""
    _, sites, series = innovations.shape
    state, following = np.zeros((2, sites, _STATE + 1, series), innovations.dtype)
    scores = np.empty_like(innovations)
    for day, innovation in enumerate(innovations):
        state[:, -1] = innovation
        np.matmul(steps[day % DAYS], state, out=following[:, :-1])
        scores[day] = following[:, 0]
        state, following = following, state
    return scores


def regress_scores(record: Record, scores: np.ndarray) -> tuple[Memory, np.ndarray]:
    """The least-squares model, and the innovation of each day of the record (NaN if unknown)."""
    state = _states(scores)
    known = np.isfinite(scores) & np.isfinite(np.roll(scores, 1))
    rows, day = np.column_stack([state, scores])[known], record.day[known]
    weights = bell(half_widths(day, _WINDOW_DAYS, _FEWEST_DAYS))
    gram = np.tensordot(weights, sum_by_day(rows[:, :, None] * rows[:, None], day), 1)
    gram += _PRIOR_DAYS * (rows.T @ rows / len(rows) + 1e-6 * np.eye(_STATE + 1))
    gram /= (weights @ np.bincount(day, minlength=DAYS) + _PRIOR_DAYS)[:, None, None]
    coefficients = np.linalg.solve(gram[:, :-1, :-1], gram[:, :-1, -1:])[..., 0]
    noise = np.sqrt(gram[:, -1, -1] - (coefficients * gram[:, -1, :-1]).sum(1))
    innovations = (scores - (coefficients[record.day] * state).sum(1)) / noise[record.day]
    while (response := _response(coefficients, noise)) is None:
        coefficients = 0.99 * coefficients
    return Memory(coefficients, noise, response), np.where(known, innovations, np.nan)


def _states(scores: np.ndarray) -> np.ndarray:
    """The state before each day. A missing score is taken as the usual one, zero."""
    filled = np.nan_to_num(scores)
    lags = [np.pad(filled, (lag, 0))[: len(filled)] for lag in range(1, _LAGS + 1)]
    averages = [running_average(lags[0], days) for days in _MEMORY_DAYS]
    return np.column_stack(lags + averages)


def running_average(values: np.ndarray, days: float) -> np.ndarray:
    """average[t] = average[t - 1] + (values[t] - average[t - 1]) / days, from zero."""
    average, keep, shift = values / days, 1 - 1 / days, 1
    while shift < len(values) and keep > 1e-9:
        average[shift:] += keep * average[:-shift]
        keep, shift = keep**2, 2 * shift
    return average


def _response(coefficients: np.ndarray, noise: np.ndarray) -> np.ndarray | None:
    """See Memory.response; None if the model would not forget its start within a few years."""
    state = np.eye(_STATE + 1, _STATE + DAYS)
    response = np.empty((DAYS, _STATE + DAYS))
    for day, step in enumerate(transitions(coefficients, noise)):
        state[-1] = 0
        state[-1, _STATE + day] = 1
        state[:-1] = step @ state
        response[day] = state[0]
    yearly, driven = state[:-1, :_STATE], state[:-1, _STATE:]
    if np.abs(np.linalg.eigvals(yearly)).max() > _LARGEST_YEARLY_GAIN:
        return None
    lyapunov = np.eye(_STATE**2) - np.kron(yearly, yearly)
    covariance = np.linalg.solve(lyapunov, (driven @ driven.T).ravel()).reshape(_STATE, _STATE)
    variances, axes = np.linalg.eigh(covariance)
    response[:, :_STATE] = response[:, :_STATE] @ (axes * np.sqrt(np.maximum(variances, 0)))
    return response


def match_persistence(memory: Memory, table: np.ndarray, wanted: np.ndarray) -> Memory:
    """Tilt the coefficients until the model has the `wanted` persistence statistics.

    Least squares alone forgets too soon: it is biased against long persistence, on which one-day
    errors hardly depend. Nor does it know of the skewed speeds behind the scores.
    """
    coefficients, noise, response = memory.coefficients, memory.noise, memory.response

    def misses(tilt: np.ndarray, response: np.ndarray) -> np.ndarray:
        error = np.nan_to_num(np.log(exact_persistence(response, table) / wanted))
        return np.concatenate([error / _TOLERANCE, tilt / _FREE_TILT])

    def attempt(tilt: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        response = _response(coefficients + tilt @ _TILTS, noise)
        return None if response is None else (misses(tilt, response), response)

    tilt, nudge = np.zeros(len(_TILTS)), 1e-3
    miss = misses(tilt, response)
    for _ in range(4):
        nudged = [attempt(tilt - nudge * unit) for unit in np.eye(len(tilt))]
        slopes = [(miss - one[0]) / nudge if one else 0 * miss for one in nudged]
        move = np.linalg.lstsq(np.transpose(slopes), -miss)[0]
        before = miss @ miss
        for share in (1, 0.5, 0.2, 0.05):
            tried = attempt(tilt + share * move)
            if tried and tried[0] @ tried[0] < before:
                tilt, (miss, response) = tilt + share * move, tried
                break
        if before - miss @ miss < 1:
            break
    return Memory(coefficients + tilt @ _TILTS, noise, response)


def exact_persistence(response: np.ndarray, table: np.ndarray) -> np.ndarray:
    """What `persistence` would find in endless years, ignoring skew in the two variances."""
    response = response / np.linalg.norm(response, axis=1, keepdims=True)
    # A Fibonacci lattice integrates over a pair of normal scores without sampling noise.
    points = np.arange(377)
    first, other = normal_score((np.stack([points, points * 233 % 377]) + 0.5) / 377)
    day = np.arange(0, DAYS - max(_CHANGE_DAYS), 4)
    speed = look_up(table[None], np.tile(first, (len(day), 1, 1)), day)
    changes = []
    for lag in _CHANGE_DAYS:
        correlation = (response[day] * response[day + lag]).sum(1)[:, None, None]
        later = correlation * first + np.sqrt(np.maximum(1 - correlation**2, 0)) * other
        changes.append(np.abs(look_up(table[None], later, day + lag) - speed).mean())
    totals = (_DAYS_OF_MONTH * (table @ (DENSITY * SCORES))) @ response
    monthly = ((totals**2).sum(1) / MONTH_DAYS**2).mean()
    return np.array([*changes, monthly, (totals.sum(0) ** 2).sum() / DAYS**2]) + 1e-12


def persistence(years: np.ndarray, table: np.ndarray) -> np.ndarray:
    """Of daily means (year, 365): mean changes over _CHANGE_DAYS, and the variances of monthly
    and annual means, which are NaN where fewer than four are nearly whole."""
    changes = [np.nanmean(np.abs(years[:, lag:] - years[:, :-lag])) for lag in _CHANGE_DAYS]
    anomaly, variances = years - table @ DENSITY, []
    for days in [*_DAYS_OF_MONTH, slice(None)]:
        part = anomaly[:, days]
        part = part[np.isfinite(part).mean(1) >= 0.8]
        variances.append(np.nanmean(part, axis=1).var(ddof=1) if len(part) >= 4 else np.nan)
    return np.array([*changes, np.mean(variances[:-1]), variances[-1]]) + 1e-12
