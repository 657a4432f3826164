"""Additive Holt-Winters on monthly means, after Camelo, Lucio and Leal Junior (2016)."""

import warnings
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np
from statsmodels.tools.sm_exceptions import ConvergenceWarning
from statsmodels.tsa.exponential_smoothing.ets import ETSModel

# Months in a season: p in Camelo et al. (2016).
PERIOD = 12
# The squared error has local minima, so the search starts from several (α, β, γ). By judgement: a
# level that moves, and a steady one with a quick trend or with a quick season.
_STARTS = ((0.3, 0.1, 0.1), (0.05, 0.9, 0.2), (0.05, 0.02, 0.4))


@dataclass(frozen=True)
class State:
    """Level a, trend b a month, and the (12,) seasonal terms s of the months that come next.

    All are in the series' unit, as in Camelo et al. (2016), Tabela 1.
    """

    level: float
    trend: float
    seasons: np.ndarray

    def forecast(self, months: int) -> np.ndarray:
        """(months,) values a + n b + s_n, for n = 1, 2... (Camelo et al. (2016), eq. 4)."""
        return self.level + self.trend * np.arange(1, months + 1) + np.resize(self.seasons, months)


@dataclass(frozen=True)
class Smoothed:
    """What `smooth` returns. `fitted(month)` is one month ahead, and NaN in the first year."""

    alpha: float
    beta: float
    gamma: float
    fitted: np.ndarray
    # After the last month.
    state: State

    def half_width(self, residuals: np.ndarray, months: int, probability: float) -> np.ndarray:
        """Half of the normal prediction interval, after Hyndman et al. (2008), table 6.1.

            variance(h) = σ² (1 + Σ c_j²),  j = 1..h-1
            c_j = α (1 + j β) + γ (1 - α) [j is a multiple of 12]

        c_j is how much of one month's error is still in the forecast j months later.

        Args:
            residuals: (month,) observed less fitted, NaN where missing. σ² is their mean square.
            probability: The share of outcomes that the interval should hold, 0-1.

        Returns:
            (months,) for h = 1, 2..., in the series' unit.
        """
        lag = np.arange(1, months)
        by_season = self.gamma * (1 - self.alpha) * (lag % PERIOD == 0)
        carried = self.alpha * (1 + lag * self.beta) + by_season
        variance = np.nanmean(residuals**2) * np.cumsum([1, *carried**2])
        return NormalDist().inv_cdf((1 + probability) / 2) * np.sqrt(variance)


def initial_state(values: np.ndarray) -> State:
    """The state after the first year (Camelo et al. (2016), eqs. 5-7).

        a = mean(Y_1..Y_12),  b = mean(Y_13..Y_24 - Y_1..Y_12) / 12,  s_i = Y_i - a

    Eq. 7 is printed as Y_i / a, which belongs to the multiplicative model.

    Args:
        values: (month,) Y, at least 24 without gaps.
    """
    first, second = values[:PERIOD], values[PERIOD : 2 * PERIOD]
    return State(first.mean(), (second - first).mean() / PERIOD, first - first.mean())


def smooth(values: np.ndarray, constants: tuple[float, float, float] | None = None) -> Smoothed:
    """Run additive Holt-Winters from `initial_state` (Camelo et al. (2016), eqs. 1-3).

        a_t = α (Y_t - s_{t-12}) + (1 - α) (a_{t-1} + b_{t-1})
        b_t = β (a_t - a_{t-1}) + (1 - β) b_{t-1}
        s_t = γ (Y_t - a_t) + (1 - γ) s_{t-12}

    Eqs. 2 and 3 are printed with a sum in place of their last product.

    Args:
        values: (month,) Y in any unit, at least 24 without gaps.
        constants: (α, β, γ), each 0-1. By default, those of least squared one-step error.
    """
    start = initial_state(values)
    # Unlike statsmodels' Holt-Winters class, this one lets β exceed α, as eq. 2 does.
    model = ETSModel(
        values[PERIOD:],
        trend="add",
        seasonal="add",
        seasonal_periods=PERIOD,
        initialization_method="known",
        initial_level=start.level,
        initial_trend=start.trend,
        initial_seasonal=start.seasons,
    )
    alpha, beta, gamma = constants or _fit(model)
    fitted, states = model.smooth(_as_statsmodels(alpha, beta, gamma), return_raw=True)
    end = State(states[-1, 0], states[-1, 1], states[-PERIOD:, 2])
    return Smoothed(alpha, beta, gamma, np.concatenate([np.full(PERIOD, np.nan), fitted]), end)


def error_scores(observed: np.ndarray, forecast: np.ndarray) -> dict[str, float]:
    """MAE, RMSE and MAPE over the months that have both (Camelo et al. (2016), eqs. 8-10).

    Args:
        observed, forecast: Of one shape, NaN where missing.

    Returns:
        `mae` and `rmse` in the series' unit, and `mape_percent`, which leaves out observed zeros.
    """
    held = np.isfinite(observed) & np.isfinite(forecast)
    observed, error = observed[held], (forecast - observed)[held]
    shares = np.abs(error[observed != 0] / observed[observed != 0])
    return {
        "mae": float(np.abs(error).mean()),
        "rmse": float(np.sqrt(np.mean(error**2))),
        "mape_percent": float(100 * shares.mean()) if len(shares) else np.nan,
    }


def _as_statsmodels(alpha: float, beta: float, gamma: float) -> np.ndarray:
    """The same constants for the state-space form, in which each multiplies the one-step error."""
    return np.array([alpha, alpha * beta, (1 - alpha) * gamma])


def _fit(model: Any) -> tuple[float, float, float]:
    """Least squared one-step error, which is the greatest likelihood."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        # A start that stalls loses to the others; a series without noise fits at any start.
        warnings.simplefilter("ignore", ConvergenceWarning)
        found = [
            model.fit(start_params=_as_statsmodels(*start), disp=False, return_params=True)
            for start in _STARTS
        ]
    squares = [np.sum((model.smooth(one, return_raw=True)[0] - model.endog) ** 2) for one in found]
    alpha, beta, gamma = found[int(np.nanargmin(squares))]
    return float(alpha), float(beta / alpha), float(gamma / (1 - alpha))
