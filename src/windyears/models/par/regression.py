"""One series' periodic Yule-Walker regressions, on its standardised months."""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from windyears.config.monthly import OrderRule
from windyears.models.par.orders import MonthFit, choose_orders
from windyears.stats.gappy import correlations, nearest_correlation

# The months that a regression can reach back: the year that PAR(p)-A averages.
MEMORY = 12
# A judgement against overfitting: the order is at most the years over this.
_YEARS_PER_LAG = 4
# A judgement: a fit that keeps more of a disturbance after a year is too near to exploding.
_SLOWEST_DECAY = 0.98
# A judgement, in months: across a longer gap its two ends say too little.
_LONGEST_BRIDGE = 6
# A judgement: a standardised month's variance should be 1, and a fit beyond this is refused.
_MOST_VARIANCE = 1.5


@dataclass(frozen=True)
class PeriodicRegression:
    """Arrays by calendar month."""

    order: np.ndarray
    # φ, on the standardised months 1-12 back; zero beyond the order.
    phi: np.ndarray
    # ψ, on the standardised mean of the last 12 months; zero in PAR(p).
    psi: np.ndarray
    # φ and ψ together as weights on months 1-12 back, since that mean is linear in them.
    weights: np.ndarray
    noise_variance: np.ndarray


def fit_regression(
    scores: np.ndarray, spread: np.ndarray, max_order: int, annual: bool, rule: OrderRule
) -> PeriodicRegression:
    """Fit one series' twelve regressions by the periodic Yule-Walker equations.

    Each month solves R c = r, where R holds the correlations among its terms (the last p months,
    and A if `annual`) and r their correlations with the month. The noise's variance is 1 - c·r. A
    short or gappy record can give a wild model; then terms are dropped until it is stable.

    Args:
        scores: (year, 12) standardised months, NaN where missing.
        spread: (12,) the months' standard deviations, which weigh them in the annual mean.
        max_order: The highest p.
        annual: Whether to add the term ψ A of PAR(p)-A.
        rule: How `choose_orders` finds p.
    """
    correlation = periodic_autocorrelation(_bridge_short_gaps(scores))
    years = np.isfinite(scores).sum(0)
    highest = int(np.clip(years.min() // _YEARS_PER_LAG, 1, max_order))
    attempts = [(order, annual) for order in range(highest, 0, -1)] + [(1, False), (0, False)]
    for order, with_annual in attempts:
        fits = [_fit_month(correlation, spread, month, order, with_annual) for month in range(12)]
        months = choose_orders(fits, years, with_annual, rule)
        regression = PeriodicRegression(*map(np.array, zip(*months, strict=True)))
        if _is_stable(regression):
            break
    return regression


def periodic_autocorrelation(scores: np.ndarray) -> np.ndarray:
    """ρ(month, lag 0-12): Yule-Walker's estimate, scaled up for the pairs that gaps take away."""
    flat = scores.ravel()
    held = np.isfinite(flat)
    inside = np.maximum.accumulate(held) & np.maximum.accumulate(held[::-1])[::-1]

    def lagged_sums(values: np.ndarray) -> np.ndarray:
        return (values[:, None] * recent(values, 0)).reshape(-1, 12, MEMORY + 1).sum(0)

    possible = lagged_sums(inside.astype(float))
    before = (np.arange(12)[:, None] - np.arange(MEMORY + 1)) % 12
    taper = possible / np.sqrt(possible[:, :1] * possible[before, 0])
    return taper * lagged_sums(np.nan_to_num(flat)) / np.maximum(lagged_sums(1.0 * held), 1)


def recent(values: np.ndarray, fill: float) -> np.ndarray:
    """(month, lag 0-12) of a series, with `fill` before its start."""
    padded = np.pad(values, (MEMORY, 0), constant_values=fill)
    return np.lib.stride_tricks.sliding_window_view(padded, MEMORY + 1)[:, ::-1]


def yearly_decay(weights: np.ndarray) -> float:
    """The share of a disturbance left after each year, in the long run. Stable if below 1.

    It is the spectral radius of the year's transition matrix, from `weights(month, lag)`.
    """
    return float(np.abs(np.linalg.eigvals(_year_ahead(weights)[:, :MEMORY])).max())


def _bridge_short_gaps(scores: np.ndarray) -> np.ndarray:
    """Scores of unit mean square, with short gaps drawn from a lag-one model between their ends.

    Otherwise each lag is estimated from other years, and their disagreement looks like order.
    """
    flat, random = scores.ravel().copy(), np.random.default_rng(0)
    pairs = recent(flat, np.nan)[:, :2].reshape(-1, 12, 2)
    rho = np.array([correlations(pairs[:, month]).value[0, 1] for month in range(12)])
    rho = np.tile(np.nan_to_num(rho).clip(-0.99, 0.99), len(scores))
    held = np.flatnonzero(np.isfinite(flat))
    for before, after in itertools.pairwise(held):
        for step in range(before + 1, after) if after - before <= _LONGEST_BRIDGE + 1 else ():
            back, on = rho[step], rho[step + 1 : after + 1].prod()
            precision = 1 / (1 - back**2) + on**2 / (1 - on**2)
            pull = back * flat[step - 1] / (1 - back**2) + on * flat[after] / (1 - on**2)
            flat[step] = pull / precision + random.standard_normal() / np.sqrt(precision)
    filled = flat.reshape(scores.shape)
    size = np.sqrt(np.nanmean(filled**2, axis=0))
    return filled / np.where(size > 0, size, 1)


def stationary_variances(weights: np.ndarray, noise_variance: np.ndarray) -> np.ndarray:
    """(12,) each month's long-run variance, by stable `weights(month, lag)` and their noise.

    The covariance S of the last 12 months solves the Lyapunov equation S = T S Tᵀ + Q, where T is
    the year's transition matrix and Q is what one year's noise adds.
    """
    transition, shocks = np.hsplit(_year_ahead(weights), 2)
    covariance = solve_discrete_lyapunov(transition, shocks * noise_variance @ shocks.T)
    return np.diag(covariance)[::-1]


def _year_ahead(weights: np.ndarray) -> np.ndarray:
    """A year's months, newest first, as weights on the year before and then on its 12 noises."""
    state, noises = np.vsplit(np.eye(MEMORY + 12), [MEMORY])
    for row, noise in zip(weights, noises, strict=True):
        state = np.vstack([row @ state + noise, state[:-1]])
    return state


def _is_stable(regression: PeriodicRegression) -> bool:
    """Whether disturbances fade and the variance stays near 1, which overfitted weights spoil."""
    return (
        yearly_decay(regression.weights) < _SLOWEST_DECAY
        and stationary_variances(regression.weights, regression.noise_variance).max()
        < _MOST_VARIANCE
    )


def _fit_month(
    correlation: np.ndarray, spread: np.ndarray, month: int, highest: int, annual: bool
) -> list[MonthFit]:
    """One month's regression of each order from 0 to `highest`."""
    lags = np.arange(MEMORY + 1)
    among = correlation[(month - np.minimum.outer(lags, lags)) % 12, np.abs(lags[:, None] - lags)]
    np.fill_diagonal(among, 1)
    among = nearest_correlation(among)
    past, with_now = among[1:, 1:], among[0, 1:]
    # A_{t-1} as weights on the standardised months, scaled to unit variance.
    mean_of_year = spread[(month - lags[1:]) % 12]
    annual = annual and bool(mean_of_year.any())
    extra = [mean_of_year / np.sqrt(mean_of_year @ past @ mean_of_year)] if annual else []

    def solve(order: int) -> MonthFit:
        terms = np.vstack([np.eye(MEMORY)[:order], *extra])
        coefficients = np.linalg.lstsq(terms @ past @ terms.T, terms @ with_now, rcond=1e-10)[0]
        weights = coefficients @ terms
        phi = np.pad(coefficients[:order], (0, MEMORY - order))
        psi = coefficients[order] if annual else 0.0
        return MonthFit(order, phi, psi, weights, 1 - weights @ with_now)

    return [solve(order) for order in range(highest + 1)]
