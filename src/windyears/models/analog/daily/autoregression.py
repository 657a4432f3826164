"""Eq. 2: a periodic autoregression of daily scores on recent days and on slow averages.

::

    x[t] = φ[d] · s[t-1] + σ[d] ε[t]
    s[t] = (x[t], x[t-1], x[t-2], a7[t], a30[t], a120[t], a500[t])
    aτ[t] = aτ[t-1] + (x[t] - aτ[t-1]) / τ

A few averages over growing spans imitate long memory with few coefficients, as in Corsi (2009).
PAR(p)-A, the monthly model that CEPEL (2021) tests, does the same with one yearly average.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from windyears.models.analog.averages import running_average
from windyears.models.analog.record import DailyRecord, earlier
from windyears.models.analog.seasons import half_widths, seasonal_kernel, sum_by_day
from windyears.year import DAYS

# Damázio and Lisboa find that daily means need three lags (their Quadro 1).
_LAGS = 3
# τ: a week, a month, four months and over a year, each about four times the last. Judgement.
_AVERAGE_DAYS = np.array([7.0, 30.0, 120.0, 500.0])
# The names of the entries of s, and so of φ.
TERMS = (
    *(f"lag_{lag}" for lag in range(1, _LAGS + 1)),
    *(f"average_{days:.0f}" for days in _AVERAGE_DAYS),
)
_STATE = len(TERMS)
# A day's φ is fitted on a season this wide, or on as much more as holds this many days. Judgement.
_WINDOW_DAYS, _FEWEST_DAYS = 45, 400
# Every season also gets this many days' worth of the whole year's data. Judgement.
_PRIOR_DAYS = 60
# Slow averages vary little, so one season says little about them. This ridge, added to their sums
# of squares, shrinks their coefficients towards zero. Judgement.
_SLOW_RIDGE = 15
# The share of a disturbance that may outlast a year. Under 1 the model is stationary. Judgement: at
# this value five years of spin-up leave 0.75¹⁰, or 6 %, of the slowest swing's variance unreached.
_LARGEST_YEARLY_GAIN = 0.75
# So many steps leave under a ten-thousandth of φ.
_MOST_SHRINKS = 1000


@dataclass(frozen=True)
class DailyAutoregression:
    """One site's model, with its stationary covariances."""

    # φ, (365, TERMS), and σ, (365,).
    coefficients: np.ndarray
    noise: np.ndarray
    # (365, cause): x on each day of a year as a sum of independent causes of unit variance. These
    # are the principal components of the state at New Year, then the year's 365 innovations. So
    # the covariance of two days is the dot product of their rows.
    response: np.ndarray
    # The same for the days of the next year, as far as this year's causes explain them.
    next_response: np.ndarray

    @cached_property
    def sd(self) -> np.ndarray:
        """(365,): the stationary standard deviation of x."""
        return np.linalg.norm(self.response, axis=1)


def fit_autoregression(
    record: DailyRecord, scores: np.ndarray
) -> tuple[DailyAutoregression, np.ndarray]:
    """Fit φ and σ for each day of the year, by least squares weighted towards its season.

    Args:
        record: One site's days.
        scores: (row,) their normal scores, which stand for x; NaN where missing.

    Returns:
        The model, and (row,) the innovation ε of each day, NaN unless it and yesterday are known.
    """
    state = _states_before(scores)
    known = np.isfinite(scores) & np.isfinite(earlier(scores, 1))
    rows, day = np.column_stack([state, scores])[known], record.day[known]
    kernel = seasonal_kernel(half_widths(day, _WINDOW_DAYS, _FEWEST_DAYS))
    # For each day of the year, the mean products of (s[t-1], x[t]) with itself.
    products = np.tensordot(kernel, sum_by_day(rows[:, :, None] * rows[:, None], day), 1)
    products += _PRIOR_DAYS * (rows.T @ rows / len(rows) + 1e-6 * np.eye(_STATE + 1))
    products += np.diag([0] * _LAGS + [_SLOW_RIDGE] * len(_AVERAGE_DAYS) + [0])
    products /= (kernel @ np.bincount(day, minlength=DAYS) + _PRIOR_DAYS)[:, None, None]
    coefficients = np.linalg.solve(products[:, :-1, :-1], products[:, :-1, -1:])[..., 0]
    noise = np.sqrt(products[:, -1, -1] - (coefficients * products[:, -1, :-1]).sum(1))
    innovations = (scores - (coefficients[record.day] * state).sum(1)) / noise[record.day]
    # A record with a trend can give a model that never forgets. Shrink it, in steps too small to
    # overshoot, until it does.
    for _ in range(_MOST_SHRINKS):
        if (model := stationary_models(coefficients[None], noise)[0]) is not None:
            return model, np.where(known, innovations, np.nan)
        coefficients = 0.99 * coefficients
    raise FloatingPointError("no shrinking makes the autoregression stationary")


def _states_before(scores: np.ndarray) -> np.ndarray:
    """(row, TERMS): s[t-1] for each day t. A missing score is taken as the usual one, zero."""
    filled = np.nan_to_num(scores)
    lags = [earlier(filled, lag, 0) for lag in range(1, _LAGS + 1)]
    averages = [running_average(lags[0], days) for days in _AVERAGE_DAYS]
    return np.column_stack(lags + averages)


def transitions(coefficients: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """(..., TERMS, TERMS + 1): the matrices F with s[t] = F (s[t-1], ε[t]), from φ and σ."""
    # Lags move down by one place, and each average keeps 1 - 1/τ of itself.
    carried = np.zeros((_STATE, _STATE + 1))
    carried[1:_LAGS, : _LAGS - 1] = np.eye(_LAGS - 1)
    carried[_LAGS:, _LAGS:_STATE] = np.diag(1 - 1 / _AVERAGE_DAYS)
    # Today's x becomes the first lag, and 1/τ of it enters each average.
    share_of_today = np.concatenate([np.eye(_LAGS)[0], 1 / _AVERAGE_DAYS])
    today = np.concatenate([coefficients, noise[..., None]], axis=-1)
    return carried + np.einsum("i,...j->...ij", share_of_today, today)


def run_autoregression(steps: np.ndarray, innovations: np.ndarray) -> np.ndarray:
    """x, (day, site, run), from s = 0 on 1 January.

    Args:
        steps: (365, site, TERMS, TERMS + 1), from `transitions`.
        innovations: ε, (day, site, run), for any number of days.
    """
    _, sites, runs = innovations.shape
    state, following = np.zeros((2, sites, _STATE + 1, runs), innovations.dtype)
    scores = np.empty_like(innovations)
    for day, innovation in enumerate(innovations):
        state[:, -1] = innovation
        np.matmul(steps[day % DAYS], state, out=following[:, :-1])
        scores[day] = following[:, 0]
        state, following = following, state
    return scores


def stationary_models(
    coefficients: np.ndarray, noise: np.ndarray
) -> list[DailyAutoregression | None]:
    """The model for each of several φ; None for one that would not forget its start in a few years.

    A year takes the state from s to M s + N ε, where ε holds its 365 innovations. The stationary
    covariance P of the state at New Year therefore solves Lyapunov's equation P = M P Mᵀ + N Nᵀ.

    Args:
        coefficients: φ, (model, 365, TERMS). Several at once cost less than each alone.
        noise: σ, (365,).
    """
    steps = transitions(coefficients, np.broadcast_to(noise, coefficients.shape[:2]))
    carried = np.ascontiguousarray(steps[..., :-1].swapaxes(0, 1))
    # The state as a linear function of the year's starting state and its innovations so far.
    state, following = np.zeros((2, len(steps), _STATE, _STATE + DAYS))
    state[..., :_STATE] = np.eye(_STATE)
    responses = np.empty((len(steps), DAYS, _STATE + DAYS))
    for day, causes in enumerate(range(_STATE, _STATE + DAYS)):
        np.matmul(carried[day], state[..., :causes], out=following[..., :causes])
        following[..., causes] = steps[:, day, :, -1]
        responses[:, day] = following[:, 0]
        state, following = following, state
    models = zip(coefficients, responses, state, strict=True)
    return [_from_stationary_start(own, noise, response, end) for own, response, end in models]


def _from_stationary_start(
    coefficients: np.ndarray, noise: np.ndarray, response: np.ndarray, year_end: np.ndarray
) -> DailyAutoregression | None:
    """From x, (365, cause), and (M, N), where the first causes are the entries of s at New Year."""
    from_start, from_innovations = year_end[:, :_STATE], year_end[:, _STATE:]
    if np.abs(np.linalg.eigvals(from_start)).max() > _LARGEST_YEARLY_GAIN:
        return None
    covariance = solve_discrete_lyapunov(from_start, from_innovations @ from_innovations.T)
    # Write the starting state as a sum of independent causes: its principal components.
    variances, axes = np.linalg.eigh(covariance)
    next_response = response[:, :_STATE] @ year_end
    for one in (response, next_response):
        one[:, :_STATE] = one[:, :_STATE] @ (axes * np.sqrt(np.maximum(variances, 0)))
    return DailyAutoregression(coefficients, noise, response, next_response)
