"""Choosing each month's order, among its regressions of every order.

CEPEL (2021) does not state its rule. Ours follows the scripts of NEWAVE's validation task force
(2021), except that they lower an order by one: going to the next significant lag is nearer to the
report's Tabela 3.19.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from windyears.config.monthly import OrderRule

# The normal's 97.5 % quantile: a partial autocorrelation counts beyond this over √years.
_SIGNIFICANT_Z = 1.96


class MonthFit(NamedTuple):
    """One month's fields of `PeriodicRegression`, in their order."""

    order: int
    phi: np.ndarray
    psi: float
    weights: np.ndarray
    noise_variance: float


def choose_orders(
    fits: Sequence[Sequence[MonthFit]], years: np.ndarray, annual: bool, rule: OrderRule
) -> list[MonthFit]:
    """Pick one of `fits[month][order]` for each month, which has `years[month]` values.

    The order is the last lag whose partial autocorrelation exceeds 1.96 / √years, and at least 1.
    The rule `cepel` differs in two ways. In PAR(p) it takes the last Yule-Walker coefficient for
    that autocorrelation. And while any of a month's lags has a negative total in `contributions`,
    the month falls back to its next significant lag: a wetter past must not make a drier future.
    """
    by_coefficient = rule == "cepel" and not annual
    orders = [_last_significant(*one, by_coefficient) for one in zip(fits, years, strict=True)]
    while True:
        chosen = [month[order] for month, order in zip(fits, orders, strict=True)]
        total = contributions(np.array([fit.weights for fit in chosen]))
        lowered = [
            _last_significant(fits[month][:order], years[month], by_coefficient)
            if order > 1 and (total[month, :order] < 0).any()
            else order
            for month, order in enumerate(orders)
        ]
        if rule != "cepel" or lowered == orders:
            return chosen
        orders = lowered


def contributions(weights: np.ndarray) -> np.ndarray:
    """How a month answers to each earlier one, both directly and through the months between.

        c(m, k) = w(m, k) + Σ_{j < k} w(m, j) c(m - j, k - j)

    `weights` and the result are (month, lag 1-12), in standard units.
    """
    total = weights.copy()
    for lag in range(2, weights.shape[1] + 1):
        for step in range(1, lag):
            total[:, lag - 1] += weights[:, step - 1] * np.roll(total[:, lag - step - 1], step)
    return total


def _last_significant(fits: Sequence[MonthFit], years: int, by_coefficient: bool) -> int:
    for order in range(len(fits) - 1, 1, -1):
        # A lag's squared partial autocorrelation is the share of the noise that it removes.
        removed = 1 - fits[order].noise_variance / fits[order - 1].noise_variance
        square = fits[order].phi[order - 1] ** 2 if by_coefficient else removed
        if square > _SIGNIFICANT_Z**2 / years:
            return order
    return min(1, len(fits) - 1)
