"""AR(p) models, fitted across gaps and simulated at several sites at once.

They are those of Damázio and Lisboa, eqs. 5 and 11. Only NumPy is used, because generation jobs
import this module and must start fast.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyears.stats.runs import steps_into_run

# A judgement: with fewer complete rows for each coefficient, the highest order is lowered.
_ROWS_PER_COEFFICIENT = 10
# It bounds the memory of the design matrix.
_ROWS_AT_ONCE = 4096
# A judgement of speed: the steps that one matrix product advances. Scenarios' bits depend on it.
_STEPS_AT_ONCE = 24
# A judgement: just inside the unit circle, beyond which a model explodes.
_LARGEST_ROOT = 0.999


@dataclass(frozen=True)
class Autoregression:
    """x[t] = constant + Σ coefficients[j] x[t - 1 - j] + normal noise of this variance."""

    coefficients: np.ndarray
    constant: float
    variance: float

    @property
    def mean(self) -> float:
        """The stationary mean, constant / (1 - Σ coefficients)."""
        return self.constant / (1 - self.coefficients.sum())

    def autocovariance(self, lags: int) -> np.ndarray:
        """The stationary autocovariance c at lags 0 to `lags`.

        It solves the Yule-Walker equations c[k] = Σ φ_j c[|k - j|] + variance · (k = 0), for k up
        to the order, and continues them from there.
        """
        order = len(self.coefficients)
        system = np.eye(order + 1)
        rows = np.arange(order + 1)
        np.subtract.at(system, (rows, np.abs(rows - rows[1:, None])), self.coefficients[:, None])
        values = np.zeros(max(lags, order) + 1)
        values[: order + 1] = np.linalg.solve(system, self.variance * (rows == 0))
        for lag in range(order + 1, lags + 1):
            values[lag] = self.coefficients @ values[lag - order : lag][::-1]
        return values[: lags + 1]

    def impulse_response(self, steps: int) -> np.ndarray:
        """(steps,) how a shock of one standard deviation shows in its own step and the following.

        It is found by a Fourier transform, which wraps around: `steps` must outlast the response.
        """
        polynomial = np.concatenate([[1], -self.coefficients])
        return np.sqrt(self.variance) * np.fft.irfft(1 / np.fft.rfft(polynomial, steps), steps)


def fit_autoregression(series: np.ndarray, max_order: int) -> Autoregression:
    """Fit an AR(p) by least squares, with the order of lowest BIC = n ln(RSS) + p ln(n).

    Every order is scored on the same n rows, those with `max_order` lags present. The chosen one is
    then fitted on all the rows that it can use. Damázio and Lisboa use R's FitAR instead.

    Args:
        series: (step,) at even steps, NaN where missing. No lag is taken across a gap.
        max_order: The highest order tried, if the record is long enough for it.

    Returns:
        A stationary model, in the unit of `series`.
    """
    run = _values_since_gap(series)
    while max_order and (run > max_order).sum() < _ROWS_PER_COEFFICIENT * (max_order + 1):
        max_order -= 1
    products = _lag_products(series, np.flatnonzero(run > max_order), max_order)
    rows = products[0, 0]
    # The last row of the Cholesky factor holds what each further lag explains.
    explained = np.linalg.cholesky(products + 1e-10 * rows * np.eye(len(products)))[-1] ** 2
    residual = np.cumsum(explained[::-1])[::-1][1:]
    order = int(np.argmin(rows * np.log(residual) + np.arange(max_order + 1) * np.log(rows)))

    kept = [*range(order + 1), -1]
    also_usable = np.flatnonzero((run > order) & (run <= max_order))
    products = products[np.ix_(kept, kept)] + _lag_products(series, also_usable, order)
    solution = np.linalg.lstsq(products[:-1, :-1], products[:-1, -1])[0]
    variance = (products[-1, -1] - solution @ products[:-1, -1]) / products[0, 0]
    return Autoregression(_stationary(solution[1:]), float(solution[0]), max(variance, 1e-12))


def simulate(
    models: Sequence[Autoregression],
    mixing: np.ndarray,
    steps: int,
    series: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """Draw from each site's model, with shocks that are correlated between sites.

    Each site starts from its own stationary distribution, so no warm-up is thrown away.

    Args:
        models: One for each site.
        mixing: (site, shock). `mixing @ mixing.T` is the correlation between the sites' shocks.
        steps: The length of each series.
        series: How many independent series to draw.
        rng: The source of the shocks.

    Returns:
        float32 (site, steps, series).
    """
    memory = max(1, *(len(model.coefficients) for model in models))
    rounded = -(-steps // _STEPS_AT_ONCE) * _STEPS_AT_ONCE
    values = rng.standard_normal((len(models), memory + rounded, series), dtype=np.float32)
    if len(models) > 1:
        values = (mixing.astype(np.float32) @ values.reshape(len(models), -1)).reshape(values.shape)
    starts = np.array([_stationary_start(model, memory) for model in models], np.float32)
    values[:, :memory] = starts @ values[:, :memory]
    # One matrix product turns the past and the next shocks into the next values, in their place.
    advance = np.array([_advance(model, memory) for model in models], np.float32)
    for now in range(memory, memory + rounded, _STEPS_AT_ONCE):
        end = now + _STEPS_AT_ONCE
        values[:, now:end] = advance @ values[:, now - memory : end]
    values += np.array([model.mean for model in models], np.float32)[:, None, None]
    return values[:, memory : memory + steps]


def _values_since_gap(series: np.ndarray) -> np.ndarray:
    present = np.isfinite(series)
    return present * (steps_into_run(present) + 1)


def _lag_products(series: np.ndarray, targets: np.ndarray, order: int) -> np.ndarray:
    """X'X for the columns: one, lags 1 to `order`, and the target."""
    windows = sliding_window_view(series, order + 1)
    products = np.zeros((order + 2, order + 2))
    for first in range(0, len(targets), _ROWS_AT_ONCE):
        rows = targets[first : first + _ROWS_AT_ONCE] - order
        design = np.ones((len(rows), order + 2))
        design[:, 1:] = windows[rows]
        products += design.T @ design
    columns = [0, *range(order, 0, -1), order + 1]
    return products[np.ix_(columns, columns)]


def _stationary(coefficients: np.ndarray) -> np.ndarray:
    """Least squares can give a model that explodes; shrink such a one just inside the limit."""
    largest = np.abs(np.roots([1, *-coefficients])).max(initial=0)
    if largest <= _LARGEST_ROOT:
        return coefficients
    return coefficients * (_LARGEST_ROOT / largest) ** np.arange(1, len(coefficients) + 1)


def _stationary_start(model: Autoregression, memory: int) -> np.ndarray:
    """The matrix that gives `memory` independent normals the model's own covariance."""
    lag = np.abs(np.subtract.outer(np.arange(memory), np.arange(memory)))
    covariance = model.autocovariance(memory)[lag]
    return np.linalg.cholesky(covariance + 1e-10 * covariance[0, 0] * np.eye(memory))


def _advance(model: Autoregression, memory: int) -> np.ndarray:
    """The next _STEPS_AT_ONCE values as weights on the last `memory` values and the new shocks."""
    order = len(model.coefficients)
    weights = np.eye(memory + _STEPS_AT_ONCE)
    for now in range(memory, len(weights)):
        weights[now] *= np.sqrt(model.variance)
        weights[now] += model.coefficients[::-1] @ weights[now - order : now]
    return weights[memory:]
