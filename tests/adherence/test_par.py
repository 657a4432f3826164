import numpy as np
import pytest
from helpers import real_data
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg

from windyears.config.adherence import Adherence
from windyears.config.monthly import MonthlyTable
from windyears.errors import InputError
from windyears.models.par.fit import calibrate
from windyears.models.par.orders import contributions
from windyears.models.par.regression import stationary_variances
from windyears.models.par.simulate import simulate
from windyears.readers.monthly.history import read_monthly_history
from windyears.readers.monthly.request import MonthlyRequest
from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.suite import run_tests

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:windyears")


def history_of(years, denominator=(1, -0.7), seed=0):
    """Two skewed, seasonal series that move against each other, like wind and inflows."""
    noise = np.random.default_rng(seed).standard_normal((2, 12 * years))
    noise[1] = -0.6 * noise[0] + 0.8 * noise[1]
    season = 2 + np.cos(np.arange(12 * years) * np.pi / 6)
    values = season * np.exp(0.2 * lfilter([1], denominator, noise))
    return MonthlySeries(("inflow", "wind"), values[None], np.datetime64("1950-01"))


def test_a_stationary_series_gives_statsmodels_coefficients():
    values = 50 + lfilter([1], [1, -0.5, -0.3], np.random.default_rng(0).standard_normal(36000))
    parameters = calibrate(MonthlySeries(("x",), values[None, None]), annual=False, max_order=2)
    expected = AutoReg(values, 2).fit().params[1:]
    np.testing.assert_allclose(parameters["phi"][0, :, :2].mean(0), expected, atol=0.003)


def test_contributions_are_the_impulse_response():
    weights = np.tile(np.pad([0.5, -0.4, 0.3], (0, 9)), (12, 1))
    response = lfilter([1], [1, -0.5, 0.4, -0.3], np.eye(13)[0])
    np.testing.assert_allclose(contributions(weights)[7], response[1:], atol=1e-12)
    phi = np.linspace(0.1, 0.9, 12)
    assert contributions(np.outer(phi, np.eye(12)[0]))[1, 2] == pytest.approx(
        phi[[1, 0, 11]].prod()
    )


@pytest.mark.parametrize("annual", [False, True])
@pytest.mark.parametrize(("second", "order"), [(-0.6, 1), (-0.3, 2)])
def test_only_cepels_rule_drops_a_lag_whose_total_is_negative(annual, second, order):
    # Lag 2 contributes 0.7² + `second`.
    history = history_of(1000, (1, -0.7, -second))
    assert (calibrate(history, annual, 2)["order"] == order).all()
    assert (calibrate(history, annual, 2, order_rule="partial_correlation")["order"] == 2).all()


def test_periodic_coefficients_and_the_annual_term_come_back():
    random, values = np.random.default_rng(0), np.zeros(48000)
    phi = np.linspace(0.1, 0.6, 12)
    for step in range(12, len(values)):
        memory = 0.3 * values[step - 12 : step].mean()
        values[step] = phi[step % 12] * values[step - 1] + memory + random.standard_normal()
    parameters = calibrate(MonthlySeries(("x",), 50 + values[None, None]), annual=True, max_order=1)
    sd = parameters["sd"][0]
    before = (np.arange(12)[:, None] - np.arange(1, 13)) % 12
    raw = parameters["weights"][0] * sd[:, None] / sd[before]
    np.testing.assert_allclose(raw[:, 0], phi + 0.3 / 12, atol=0.05)
    assert raw[:, 1:].sum(1).mean() == pytest.approx(0.3 * 11 / 12, abs=0.03)


@pytest.mark.parametrize("annual", [False, True])
@pytest.mark.parametrize("matched", [False, True])
def test_scenarios_keep_moments_and_complementarity_from_the_first_month(annual, matched):
    history = history_of(200)
    first = simulate(calibrate(history, annual, matched=matched), 5000, 1, 1).values
    years = history.by_year()[0]
    assert first.min() > 0
    np.testing.assert_allclose(first.mean(0), years.mean(1), rtol=0.02)
    np.testing.assert_allclose(first.std(0), years.std(1), rtol=0.05)
    expected = np.corrcoef(years[..., 5])[0, 1]
    assert expected < -0.4
    assert np.corrcoef(first[..., 5].T)[0, 1] == pytest.approx(
        # Residuals keep only a part of the correlation.
        expected,
        abs=0.04 if matched else 0.25 * -expected,
    )


def test_a_scenario_does_not_depend_on_the_total_or_the_horizon():
    parameters = calibrate(history_of(40), annual=True)
    small, large = simulate(parameters, 260, 2, 5), simulate(parameters, 700, 3, 5)
    np.testing.assert_array_equal(small.values, large.values[:260, :, :24])
    assert (simulate(parameters, 260, 2, 6).values != small.values).all()


def test_conditional_scenarios_continue_from_a_drought_and_then_forget_it():
    values = history_of(60).values[..., :-5].copy()
    values[0, 0, -12:] *= 0.5
    parameters = calibrate(MonthlySeries(("a", "b"), values, np.datetime64("1950-01")), True)
    scenarios = simulate(parameters, 2000, 10, 1, conditional=True)
    assert scenarios.start == np.datetime64("2009-08")
    scores = (scenarios.values[:, 0, ::12].mean(0) - parameters["mean"][0, 7]) / parameters["sd"][
        0, 7
    ]
    past = (values[0, 0, :-13:-1] - parameters["mean"][0, (6 - np.arange(12))]) / parameters["sd"][
        0, 6 - np.arange(12)
    ]
    assert scores[0] == pytest.approx(parameters["weights"][0, 7] @ past, abs=0.06)
    assert scores[0] < -0.5 and abs(scores[-1]) < 0.08


@pytest.mark.parametrize("seed", range(6))
def test_awkward_records_give_finite_scenarios(seed):
    base = history_of(6 + 3 * seed, (1, -0.98), seed).values[0]
    months = np.arange(base.shape[1])
    dry = np.where(months % 12 > 8, 0, base[0])
    values = np.array([*base, base[0], dry, base[1] - 2, 0 * dry + 3, 1 + months])
    values[0, 5::13] = np.nan
    parameters = calibrate(MonthlySeries(tuple("abcdefg"), values[None]), annual=True)
    drawn = simulate(parameters, 100, 10, 1).values
    assert np.isfinite(drawn).all() and drawn[:, :4].min() >= 0 > drawn[:, 4].min()
    assert (drawn[:, 3, 9::12] == 0).all() and (drawn[:, 5] == 3).all()
    np.testing.assert_allclose(drawn.mean((0, 2))[:4], np.nanmean(values, 1)[:4], rtol=0.15)


def test_too_little_history_is_refused():
    with pytest.raises(InputError, match="3 values for Jan"):
        calibrate(history_of(3), annual=False)
    history = history_of(10)
    history.values[0, 1, -3] = np.nan
    with pytest.raises(InputError, match="'wind' has a gap"):
        simulate(calibrate(history, False), 10, 1, 1, conditional=True)


def test_cepels_finding_on_the_inflows():
    path = real_data("monthly/inflow_energy_12_ree.csv")
    history = read_monthly_history([path], MonthlyRequest(MonthlyTable(), "monthly"))
    rejections, annual_error = [], []
    for annual in (False, True):
        scenarios = simulate(calibrate(history, annual), 2000, 20, 1)
        tests = run_tests(history, scenarios, Adherence(periods=0)).set_index("test")
        assert tests.difference_percent["mean"].abs().max() < 2
        assert tests.difference_percent["standard_deviation"].abs().max() < 4
        rejections.append((tests.result["correlogram"] == "rejected").sum() / 12)
        if not annual:
            # Paranapanema from April to October, in Tabela 3.19.
            own = tests.loc["correlogram"].query("series == 'PRNPANEMA'").p_value.iloc[3:10]
            np.testing.assert_allclose(own, [0.01, 0, 0, 0.05, 0.20, 0.28, 0.76], atol=0.06)
        annual_error.append(tests.difference["annual_autocorrelation"].abs().mean())
    assert 2.3 <= rejections[0] <= 3.2 and rejections[1] <= 1
    assert annual_error[1] < annual_error[0] / 2


def test_stationary_variances_follow_the_lag_one_recursion():
    phi, noise = np.linspace(0.8, 1.1, 12), np.linspace(1, 0.2, 12)
    variances = stationary_variances(np.pad(phi[:, None], ((0, 0), (0, 11))), noise)
    np.testing.assert_allclose(variances, phi**2 * np.roll(variances, 1) + noise)
