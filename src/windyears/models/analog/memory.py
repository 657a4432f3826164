"""The daily normal scores: a seasonal autoregression on recent days and on slow averages."""

from dataclasses import dataclass

import numpy as np

from windyears.models.analog.record import Record
from windyears.models.analog.seasons import bell, half_widths, sum_by_day
from windyears.year import DAYS

_LAGS = 3
_MEMORY_DAYS = np.array([7.0, 30.0, 120.0, 500.0])
_STATE = _LAGS + len(_MEMORY_DAYS)
_WINDOW_DAYS, _FEWEST_DAYS, _PRIOR_DAYS = 45, 400, 60
# Slow averages vary little, so one season says little about their coefficients.
_SLOW_RIDGE = 15
# The share of a disturbance that may outlast a year.
_LARGEST_YEARLY_GAIN = 0.75


@dataclass(frozen=True)
class Memory:
    """score = coefficients · state + noise x innovation, and score / spread is standard normal."""

    coefficients: np.ndarray
    noise: np.ndarray
    # (2, 365, cause): how a stationary year's scores, and the next year's, answer independent
    # unit causes, which are the year's starting state and its innovations.
    response: np.ndarray

    @property
    def spread(self) -> np.ndarray:
        return np.linalg.norm(self.response[0], axis=1)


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
    gram += np.diag([0] * _LAGS + [_SLOW_RIDGE] * len(_MEMORY_DAYS) + [0])
    gram /= (weights @ np.bincount(day, minlength=DAYS) + _PRIOR_DAYS)[:, None, None]
    coefficients = np.linalg.solve(gram[:, :-1, :-1], gram[:, :-1, -1:])[..., 0]
    noise = np.sqrt(gram[:, -1, -1] - (coefficients * gram[:, -1, :-1]).sum(1))
    innovations = (scores - (coefficients[record.day] * state).sum(1)) / noise[record.day]
    while (memory := settle(coefficients, noise)) is None:
        coefficients = 0.99 * coefficients
    return memory, np.where(known, innovations, np.nan)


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


def settle(coefficients: np.ndarray, noise: np.ndarray) -> Memory | None:
    """The stationary model; None if it would not forget its start within a few years."""
    state = np.eye(_STATE, _STATE + DAYS)
    response = np.empty((DAYS, _STATE + DAYS))
    steps = transitions(coefficients, noise)
    for day, step in enumerate(steps):
        state = step[:, :-1] @ state
        state[:, _STATE + day] = step[:, -1]
        response[day] = state[0]
    yearly, driven = state[:, :_STATE], state[:, _STATE:]
    if np.abs(np.linalg.eigvals(yearly)).max() > _LARGEST_YEARLY_GAIN:
        return None
    lyapunov = np.eye(_STATE**2) - np.kron(yearly, yearly)
    covariance = np.linalg.solve(lyapunov, (driven @ driven.T).ravel()).reshape(_STATE, _STATE)
    variances, axes = np.linalg.eigh(covariance)
    both = np.stack([response, response[:, :_STATE] @ state])
    both[..., :_STATE] = both[..., :_STATE] @ (axes * np.sqrt(np.maximum(variances, 0)))
    return Memory(coefficients, noise, both)
