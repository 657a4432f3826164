"""Each test against SciPy and against the values that CEPEL prints."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from windyears.stats.gappy import Correlations, correlations, moments
from windyears.stats.negative_runs import negative_runs
from windyears.validate.adherence import formulas
from windyears.validate.adherence.comparison import p_value_ratio

RANDOM = np.random.default_rng(0)
HISTORY, SCENARIOS = RANDOM.normal(10, 2, (88, 60)), RANDOM.normal(10.2, 2, (400, 60))
MOMENTS = moments(HISTORY), moments(SCENARIOS)


def test_mean_agrees_with_scipy():
    outcome = formulas.mean_test(*MOMENTS, 0.05)
    z = (SCENARIOS.mean(0) - HISTORY.mean(0)) / (HISTORY.std(0, ddof=1) / 20)
    np.testing.assert_allclose(outcome.p_value, 2 * stats.norm.sf(abs(z)))
    np.testing.assert_allclose(outcome.robust_p_value, stats.ttest_ind(HISTORY, SCENARIOS).pvalue)


def test_spreads_agree_with_scipy():
    ratio = SCENARIOS.var(0, ddof=1) / HISTORY.var(0, ddof=1)
    chi2 = stats.chi2(399)
    expected = 2 * np.where(ratio < 1, chi2.cdf(399 * ratio), chi2.sf(399 * ratio))
    found = formulas.standard_deviation_test(*MOMENTS, 0.05).p_value
    np.testing.assert_allclose(found, expected.clip(max=1))
    expected = 2 * stats.chi2.cdf(87 * np.minimum(ratio, 1 / ratio), 87)
    np.testing.assert_allclose(formulas.variance_test(*MOMENTS, 0.05).p_value, expected.clip(max=1))


@pytest.mark.parametrize("digits", [0, 3])
def test_distribution_agrees_with_scipy(digits):
    history, scenarios = HISTORY.round(digits), SCENARIOS.round(digits)
    outcome = formulas.distribution_test(history, scenarios, 0.05)
    expected = stats.ks_2samp(history, scenarios, method="asymp")
    np.testing.assert_allclose(outcome.statistic, expected.statistic)
    # Eq. 2.12 is the first term of a series, close wherever a decision hangs on it.
    tail = expected.pvalue < 0.3
    assert tail.sum() > 5
    np.testing.assert_allclose(outcome.p_value[tail], expected.pvalue[tail], atol=0.012)


def test_correlations_with_gaps_agree_with_pandas():
    sample = np.where(np.random.default_rng(1).random(HISTORY.shape) < 0.2, np.nan, HISTORY)
    sample[:, 3] = 7.1
    np.testing.assert_allclose(correlations(sample).value, pd.DataFrame(sample).corr(), atol=1e-12)


def test_the_error_of_a_correlation_is_a_square_root():
    history = Correlations(np.array([0.6]), np.array([66]))
    outcome = formulas.correlation_test(
        history, Correlations(np.array([0.4]), np.array([10**9])), 0.05
    )
    assert outcome.statistic == pytest.approx(-2)


@pytest.mark.parametrize(
    "test", ["mean_test", "standard_deviation_test", "variance_test", "distribution_test"]
)
def test_a_band_holds_exactly_what_is_accepted(test):
    scenarios = (SCENARIOS - 10) * np.linspace(0.7, 1.4, 60) + np.linspace(9.5, 10.5, 60)
    both = (HISTORY, scenarios) if test == "distribution_test" else (MOMENTS[0], moments(scenarios))
    outcome = getattr(formulas, test)(*both, 0.05)
    inside = (outcome.band_low <= outcome.scenarios) & (outcome.scenarios <= outcome.band_high)
    assert 0 < inside.sum() < 60
    np.testing.assert_array_equal(inside, outcome.p_value >= 0.05)


def test_limits_are_cepels():
    assert [formulas.rejection_limit(tests, 0.05) for tests in (12, 60, 1)] == [2, 7, 0]


def test_ratios_of_tabela_3_24():
    ratios = [4.7568, 0.8559, 0.7026, 0.3727, 1, 0.6901, 0.6901, 1, 4.7568, 0.8559, 0.7026, 0.9989]
    assert np.mean(ratios) == pytest.approx(1.4485, abs=1e-4)
    assert formulas.t_test(np.array(ratios), 1) == pytest.approx(0.339, abs=5e-4)
    assert formulas.t_test(np.array(ratios), 1) == pytest.approx(
        stats.ttest_1samp(ratios, 1).pvalue
    )
    assert p_value_ratio(0.0176, 0.0037) == pytest.approx(4.7568, abs=1e-4)
    assert [p_value_ratio(*pair) for pair in [(0.5, 0), (0.5, 1e-9), (0, 0)]] == [100, 100, 1]


def test_grouping_is_sidaks():
    assert formulas.grouped_p_value(0.01, 11) == pytest.approx(1 - 0.99**11)


def test_runs_end_at_gaps_and_rows():
    runs = negative_runs(np.array([[1, 2, -1, 4, np.nan, 1], [3, 0, -1, -1, 2, 2.0]]))
    assert runs.row.tolist() == [0, 0, 0, 1, 1]
    assert runs.length.tolist() == [2, 1, 1, 1, 2]
    assert runs.sum.tolist() == [3, 4, 1, 3, 4]
    assert runs.intensity.tolist() == [1.5, 4, 1, 3, 2]
