"""The tests of CEPEL (2021), section 2, each for many samples at once.

Each gives CEPEL's p-value and a robust one, whose null hypothesis is that history is one more
sample from the generator, skewed or not. Below, h is history with n values and g the generated
sample with m. Every test is two-sided, and `significance` only sets its acceptance band.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr, chdtr, chdtrc, chdtri, fdtr, fdtrc, ndtr, ndtri, stdtr

from windyears.stats.gappy import ColumnMoments, Correlations

# Fisher's z has the variance 1 / (n - 3), so four values are the fewest that every test can use.
FEWEST_VALUES = 4
_quietly = np.errstate(invalid="ignore", divide="ignore")


@dataclass(frozen=True)
class HypothesisTest:
    """Arrays with an entry for each test. A p-value is NaN where the test does not apply."""

    history: np.ndarray
    scenarios: np.ndarray
    # The values of `scenarios` that CEPEL's test accepts.
    band_low: np.ndarray
    band_high: np.ndarray
    statistic: np.ndarray
    p_value: np.ndarray
    robust_p_value: np.ndarray
    n_history: np.ndarray
    n_scenarios: np.ndarray


@_quietly
def mean_test(
    history: ColumnMoments, scenarios: ColumnMoments, significance: float
) -> HypothesisTest:
    """Test each column's mean, with history as the population: CEPEL (2021), eqs. 2.1-2.4.

        z = (mean_g - mean_h) / (sd_h / √m),  p = 2 Φ(-|z|)

    The robust p-value is Student's two-sample t, with a pooled variance.
    """
    n, m = history.size, scenarios.size
    error = np.sqrt(history.variance / m)
    same = np.isclose(scenarios.mean, history.mean, rtol=1e-6, atol=0) & (error == 0)
    difference = np.where(same, 0, scenarios.mean - history.mean)
    z, reach = difference / error, -ndtri(significance / 2) * error
    pooled = ((n - 1) * history.variance + (m - 1) * scenarios.variance) / (n + m - 2)
    t = difference / np.sqrt(pooled * (1 / n + 1 / m))
    p_values = _if_enough(n, m, 2 * ndtr(-np.abs(z)), 2 * stdtr(n + m - 2, -np.abs(t)))
    band = history.mean - reach, history.mean + reach
    return HypothesisTest(history.mean, scenarios.mean, *band, z, *p_values, n, m)


@_quietly
def standard_deviation_test(
    history: ColumnMoments, scenarios: ColumnMoments, significance: float
) -> HypothesisTest:
    """Test each column's sd, with history as the population: CEPEL (2021), eqs. 2.5-2.7.

        q = (m - 1) (sd_g / sd_h)², against χ² with m - 1 degrees of freedom

    That holds for normal values only. The robust p-value is `_robust_variance_p_value`.
    """
    n, m = history.size, scenarios.size
    q = (m - 1) * scenarios.variance / history.variance
    p_value = np.minimum(2 * np.where(q < m - 1, chdtr(m - 1, q), chdtrc(m - 1, q)), 1)
    low, high = (
        np.sqrt(history.variance * chdtri(m - 1, tail) / (m - 1))
        for tail in (1 - significance / 2, significance / 2)
    )
    p_values = _if_enough(n, m, p_value, _robust_variance_p_value(history, scenarios))
    spreads = np.sqrt(history.variance), np.sqrt(scenarios.variance)
    return HypothesisTest(*spreads, low, high, q, *p_values, n, m)


@_quietly
def variance_test(
    history: ColumnMoments, scenarios: ColumnMoments, significance: float
) -> HypothesisTest:
    """Test each column's variance, with scenarios as the population: CEPEL (2021), eqs. 2.40-2.41.

        q = (n - 1) · smaller variance / larger variance,  p = 2 F(q)

    F is the distribution of χ² with n - 1 degrees of freedom. The robust p-value is
    `_robust_variance_p_value`.
    """
    n, m = history.size, scenarios.size
    variances = history.variance, scenarios.variance
    q = (n - 1) * np.minimum(*variances) / np.maximum(*variances)
    p_value = np.minimum(2 * chdtr(n - 1, q), 1)
    least = chdtri(n - 1, 1 - significance / 2) / (n - 1)
    p_values = _if_enough(n, m, p_value, _robust_variance_p_value(history, scenarios))
    band = history.variance * least, history.variance / least
    return HypothesisTest(*variances, *band, q, *p_values, n, m)


@_quietly
def distribution_test(
    history: np.ndarray, scenarios: np.ndarray, significance: float
) -> HypothesisTest:
    """The Kolmogorov-Smirnov test of two (value, column) samples: CEPEL (2021), eqs. 2.8-2.12.

        D = max |F_g - F_h|,  e = n m / (n + m)
        p = min(2 exp(-(2.000071 + 0.331 / √e + 1.409 / e) e D²), 1)

    Eq. 2.11 prints a root over e that eq. 2.12 does not want. The values compared are the two
    cumulative shares where they lie furthest apart. The robust p-value is the same.
    """
    gaps = [_widest_gap(*columns) for columns in zip(history.T, scenarios.T, strict=True)]
    observed, generated = np.reshape(gaps, (-1, 2)).T
    n, m = np.isfinite(history).sum(0), np.isfinite(scenarios).sum(0)
    effective, distance = n * m / (n + m), np.abs(generated - observed)
    rate = (2.000071 + 0.331 / np.sqrt(effective) + 1.409 / effective) * effective
    p_value = np.minimum(2 * np.exp(-rate * distance**2), 1)
    reach = np.sqrt(np.log(2 / significance) / rate)
    band = np.maximum(observed - reach, 0), np.minimum(observed + reach, 1)
    return HypothesisTest(
        observed, generated, *band, distance, *_if_enough(n, m, p_value, p_value), n, m
    )


@_quietly
def correlation_test(
    history: Correlations, scenarios: Correlations, significance: float
) -> HypothesisTest:
    """Test each correlation: CEPEL (2021), eqs. 2.15-2.18, repeated in 2.22-2.25 and 2.28-2.37.

        z = (ρ_g - ρ_h) / √((1 - ρ_h²) / (n - 2) + (1 - ρ_g²) / (m - 2)),  p = 2 Φ(-|z|)

    Eqs. 2.15 and 2.16 print each variance as a standard error. That error is too large for strong
    correlations, so the robust p-value is Fisher's: artanh ρ has the variance 1 / (n - 3).
    """
    (observed, n), (generated, m) = history, scenarios
    error = np.sqrt((1 - observed**2) / (n - 2) + (1 - generated**2) / (m - 2))
    # Two copies of one series have ρ = 1 and no sampling error, but they do have rounding.
    error = np.maximum(error, 1e-4)
    z, reach = (generated - observed) / error, -ndtri(significance / 2) * error
    first, second = np.arctanh(np.clip([observed, generated], -0.9999, 0.9999))
    fisher = (second - first) / np.sqrt(1 / (n - 3) + 1 / (m - 3))
    p_values = _if_enough(n, m, 2 * ndtr(-np.abs(z)), 2 * ndtr(-np.abs(fisher)))
    band = np.maximum(observed - reach, -1), np.minimum(observed + reach, 1)
    return HypothesisTest(observed, generated, *band, z, *p_values, n, m)


def maximum_test(history: float, samples: np.ndarray, significance: float) -> HypothesisTest:
    """Place history's maximum among those of history-length samples: CEPEL (2021), section 2.2.8.

    The statistic is the share of the m `samples` below `history`, and the band holds the middle
    ones. CEPEL gives no p-value. Ours is 2 (k + 1) / (m + 1), with k the samples at or beyond
    history in the nearer tail, if there are samples enough to reject.
    """
    count = len(samples)
    tail = min((samples <= history).sum(), (samples >= history).sum())
    p_value = min(2 * (tail + 1) / (count + 1), 1) if 2 / (count + 1) < significance else np.nan
    summary = [np.nan] * 4
    if count:
        band = np.quantile(samples, [significance / 2, 1 - significance / 2])
        summary = [samples.mean(), *band, (samples < history).mean()]
    return HypothesisTest(*map(np.atleast_1d, (history, *summary, p_value, np.nan, 1, count)))


@_quietly
def grouped_p_value(least: np.ndarray, tests: np.ndarray | int) -> np.ndarray:
    """Šidák's p = 1 - (1 - least)^tests for each group of tests: CEPEL (2021), eq. 2.19.

    It is the chance that the least of so many independent p-values is as low as `least`.
    """
    return -np.expm1(tests * np.log1p(-least))


def rejection_limit(tests: int, significance: float) -> int:
    """The most rejections allowed among so many `tests`: CEPEL (2021), section 3.1.

    It is the 97.5 % quantile of the binomial, which at 5 % is 2 of 12 and 7 of 60. We keep it below
    `tests`, so that it can always be exceeded.
    """
    quantile = np.searchsorted(bdtr(np.arange(tests + 1), tests, significance), 0.975)
    return min(int(quantile), tests - 1)


@_quietly
def t_test(values: np.ndarray, expected: float) -> float:
    """The two-sided p-value of Student's t for the mean of `values`."""
    if len(values) < 2:
        return np.nan
    if np.allclose(values, expected):
        return 1.0
    t = (values.mean() - expected) / values.std(ddof=1) * np.sqrt(len(values))
    return float(2 * stdtr(len(values) - 1, -abs(t)))


def _robust_variance_p_value(history: ColumnMoments, scenarios: ColumnMoments) -> np.ndarray:
    """Fisher's F, with the degrees of freedom that give each variance its true sampling error.

    Those are 2 n / (κ - (n - 3) / (n - 1)), with κ the scenarios' kurtosis but at least 3.
    """
    kurtosis = np.fmax(scenarios.kurtosis, 3)
    freedom = [2 * n / (kurtosis - (n - 3) / (n - 1)) for n in (history.size, scenarios.size)]
    ratio = history.variance / scenarios.variance
    return 2 * np.minimum(fdtr(*freedom, ratio), fdtrc(*freedom, ratio))


def _widest_gap(history: np.ndarray, scenarios: np.ndarray) -> tuple[float, float]:
    # Single precision, so that a value stays tied with its copy in a file of float32.
    samples = [np.sort(one[np.isfinite(one)].astype(np.float32)) for one in (history, scenarios)]
    if not all(map(len, samples)):
        return np.nan, np.nan
    # The gap is widest at one of history's steps, or just before one.
    observed, generated = (
        np.append(one.searchsorted(samples[0], "left"), one.searchsorted(samples[0], "right"))
        / len(one)
        for one in samples
    )
    widest = np.abs(observed - generated).argmax()
    return observed[widest], generated[widest]


def _if_enough(
    n: np.ndarray, m: np.ndarray, p_value: np.ndarray, robust: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    enough = np.minimum(n, m) >= FEWEST_VALUES
    return np.where(enough, p_value, np.nan), np.where(enough, robust, np.nan)
