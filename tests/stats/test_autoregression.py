import numpy as np
import pytest
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg, ar_select_order
from statsmodels.tsa.arima_process import arma_acovf

from windyears.stats.autoregression import Autoregression, fit_autoregression, simulate

QUADRO_1 = Autoregression(np.array([0.9693781, -0.3962428, 0.1284025]), 0.0, 0.4220295)
QUADRO_3 = Autoregression(
    np.array(
        [1.070881, -0.3335009, 0.009710084, 0.002857832, -0.02025071, -0.01596278, -0.02602614,
         -0.02017796, -0.01972604, -0.01852659, -0.01890530, -0.01083476, -0.007197151,
         -0.04234005, -0.01157642, -0.007649651, -0.02212008, -0.01461536, -0.006413875,
         -0.008381878, 0.003938463, -0.003784037, 0.0001294617, 0.06439774, -0.08090071,
         0.01176802, -0.01837551, -0.007179043, -0.005807427, -0.007184153, -0.005424128,
         -0.004581465, -0.001907704, -0.006907310, -0.01568383, 0.01298795, -0.003053788,
         -0.01417403, 0.003486773, -0.006934276, -0.004222620, -0.00006319159, 0.0003874647,
         -0.008115067]
    ),
    0.0,
    0.2422092,
)  # fmt: skip


def filtered(model, steps, seed):
    noise = np.random.default_rng(seed).normal(0, np.sqrt(model.variance), steps)
    return lfilter([1], [1, *-model.coefficients], noise)


def test_quadro_1_has_unit_variance_and_its_autocorrelations():
    np.testing.assert_allclose(QUADRO_1.autocovariance(3), [1, 0.732, 0.407, 0.233], atol=1e-3)


def test_autocovariance_matches_statsmodels():
    theirs = arma_acovf([1, *-QUADRO_3.coefficients], [1], 80, QUADRO_3.variance)
    np.testing.assert_allclose(QUADRO_3.autocovariance(79), theirs, atol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_order_and_coefficients_match_statsmodels(seed):
    series = 0.3 + filtered(QUADRO_1, 400 * 2**seed, seed)
    ours = fit_autoregression(series, 8)
    order = len(ar_select_order(series, 8, ic="bic").ar_lags)
    theirs = AutoReg(series, order).fit()
    np.testing.assert_allclose([ours.constant, *ours.coefficients], theirs.params, atol=1e-9)
    assert ours.variance == pytest.approx(theirs.sigma2)


def test_series_simulated_from_quadro_1_gives_it_back():
    series = simulate([QUADRO_1], np.eye(1), 41 * 365, 1, np.random.default_rng(1))
    fitted = fit_autoregression(series[0, :, 0].astype(float), 10)
    np.testing.assert_allclose(fitted.coefficients, QUADRO_1.coefficients, atol=0.03)
    assert fitted.variance == pytest.approx(QUADRO_1.variance, rel=0.03)


def test_series_simulated_from_quadro_3_gives_it_back():
    series = simulate([QUADRO_3], np.eye(1), 41 * 8760, 1, np.random.default_rng(1))
    fitted = fit_autoregression(series[0, :, 0].astype(float), 72)
    assert len(fitted.coefficients) == 44
    np.testing.assert_allclose(fitted.coefficients, QUADRO_3.coefficients, atol=0.01)
    assert fitted.variance == pytest.approx(QUADRO_3.variance, rel=0.01)


def test_no_lag_is_built_across_a_gap():
    # Closing these gaps would make a third of the neighbours unrelated.
    pieces = filtered(Autoregression(np.array([0.9]), 0, 0.19), 60_000, 2).reshape(-1, 4)
    np.random.default_rng(3).shuffle(pieces)
    pieces[:, 3] = np.nan
    fitted = fit_autoregression(pieces.ravel(), 10)
    assert fitted.coefficients == pytest.approx([0.9], abs=0.01)


def test_simulation_is_stationary_from_its_first_step():
    values = simulate([QUADRO_3], np.eye(1), 30, 40_000, np.random.default_rng(4))[0]
    expected = QUADRO_3.autocovariance(29)
    np.testing.assert_allclose(values.var(1), expected[0], rtol=0.03)
    np.testing.assert_allclose((values * values[0]).mean(1), expected, atol=0.02)


def test_an_explosive_series_gives_a_stationary_model():
    series = 1.01 ** np.arange(600) + np.random.default_rng(5).normal(0, 0.1, 600)
    fitted = fit_autoregression(series, 4)
    assert np.abs(np.roots([1, *-fitted.coefficients])).max() < 1
