import numpy as np
import pytest
from helpers import made_up_history
from scipy.signal import lfilter
from scipy.stats import kstest

from windyears.models.analog.averages import running_average
from windyears.models.analog.correlation import matrix_root, nearest_correlation
from windyears.models.analog.daily.autoregression import (
    fit_autoregression,
    run_autoregression,
    stationary_models,
    transitions,
)
from windyears.models.analog.daily.coherence import draw_innovations, fit_coherence
from windyears.models.analog.daily.fit import fit_daily_model
from windyears.models.analog.daily.marginal import fit_marginal
from windyears.models.analog.daily.persistence import (
    annual_correlation,
    model_persistence,
    sample_persistence,
)
from windyears.models.analog.daily.simulation import YEAR_DAYS, draw_scores
from windyears.models.analog.hourly import regression
from windyears.models.analog.hourly.neighbours import fit_metric
from windyears.models.analog.hourly.regressors import REGRESSORS, TODAYS_MEAN, YESTERDAY, Feature
from windyears.models.analog.record import to_record
from windyears.models.analog.scores import PROBABILITY, SCORES
from windyears.stats.month_means import month_means
from windyears.store.bundle import Bundle
from windyears.year import by_day


def test_the_running_average_is_scipys_filter():
    values = np.random.default_rng(0).standard_normal(3000)
    assert running_average(values, 120) == pytest.approx(lfilter([1], [120, -119], values))


def test_short_gaps_are_bridged_and_no_analog_touches_a_long_gap_or_a_missing_day():
    speed = made_up_history(2).speed[:, 0]
    speed[0, 240:244] = speed[0, 480:485] = np.nan
    record = to_record(speed, np.array([2004, 2006]))
    assert record.speed[10, :4] == pytest.approx(np.linspace(*speed[0, [239, 244]], 6)[1:-1])
    lost = set(range(365)) - set(record.day[record.usable & (record.year == 2004)])
    assert lost == {0, 19, 20, 21, 58, 59, 364}


def test_a_records_last_day_is_not_taken_for_the_day_before_its_first():
    history = made_up_history(3)
    record = to_record(history.speed[:, 0], history.years)
    _, innovations = fit_autoregression(record, fit_marginal(record, 31)[1])
    assert np.flatnonzero(np.isnan(innovations)).tolist() == [0]
    anomaly = np.ones((9, 24))
    assert not regression._linear_regressors(anomaly)[0, YESTERDAY].any()


def test_the_table_of_daily_means_has_exactly_historys_month_means():
    history = made_up_history(6)
    table, _ = fit_marginal(to_record(history.speed[:, 0], history.years), 31)
    wanted = month_means(by_day(history.speed[:, 0]).mean(-1)).mean(0)
    assert month_means(table @ PROBABILITY) == pytest.approx(wanted, rel=1e-5)
    assert (np.diff(table) >= 0).all()


def test_the_closed_form_of_persistence_agrees_with_a_long_simulation():
    coefficients = np.tile([0.5, -0.1, 0, 0.1, 0.1, 0, 0.2], (365, 1))
    explosive, model = stationary_models(
        np.stack([2 * coefficients, coefficients]), np.full(365, 0.8)
    )
    assert explosive is None
    table = np.tile(10 + SCORES, (365, 1))
    innovations = np.random.default_rng(0).standard_normal((365 * 40, 1, 150))
    scores = run_autoregression(transitions(model.coefficients, model.noise)[:, None], innovations)
    years = 10 + scores[365 * 10 :].T.reshape(-1, 365) / model.sd
    wanted, successive = model_persistence(model, table)
    assert sample_persistence(years, table) == pytest.approx(wanted, rel=0.07)
    calendar = (100 * np.arange(150)[:, None] + np.arange(30)).ravel()
    assert successive > 0.2
    assert annual_correlation(years, calendar, table) == pytest.approx(successive, abs=0.05)


def test_scores_stay_standard_normal_under_a_strong_asymmetry():
    history, parameters = made_up_history(10), Bundle()
    # Isolated calm days call for a strong asymmetry.
    by_day(history.speed)[..., ::9, :] *= 0.3
    fit_daily_model(parameters, to_record(history.speed[:, 0], history.years), 31)
    assert np.abs(parameters["asymmetry"]).max() > 0.2
    scores = draw_scores(parameters, 1000, 1, np.random.default_rng(5))[YEAR_DAYS]
    assert kstest(scores.ravel(), "norm").statistic < 0.006


def test_innovations_are_white_and_keep_a_delay_between_sites():
    rng = np.random.default_rng(0)
    noise = rng.standard_normal(8001)
    coherence = fit_coherence(np.stack([noise[1:], noise[:-1]]))
    drawn = draw_innovations(np.stack([matrix_root(band) for band in coherence]), 2000, 50, rng)
    assert drawn.var((0, 2)) == pytest.approx([1, 1], abs=0.02)
    assert abs((drawn[1:, 0] * drawn[:-1, 0]).mean()) < 0.02
    assert (drawn[1:, 1] * drawn[:-1, 0]).mean() > 0.9


def test_coherence_takes_each_pair_on_the_days_that_both_have():
    innovations = np.random.default_rng(0).standard_normal((4, 2000)).cumsum(0)
    innovations[[0, 2], :500] = innovations[3, 1200:] = np.nan
    centred = innovations - np.nanmean(innovations, axis=1, keepdims=True)
    last_band = np.fft.rfftfreq(2000) >= 3 / 8
    for pair, found in np.ndenumerate(fit_coherence(innovations)[-1]):
        both = centred[list(pair)]
        one, other = np.fft.rfft(np.where(np.isnan(both).any(0), 0, both))[:, last_band]
        assert found == pytest.approx(
            one @ other.conj() / np.linalg.norm(one) / np.linalg.norm(other)
        )


def test_a_pair_without_overlap_takes_its_correlation_through_a_third_site():
    estimate = np.array([[1, 0.9, 0], [0.9, 1, 0.8], [0, 0.8, 1]])
    found = nearest_correlation(estimate, np.where(estimate > 0, 1000.0, 0))
    assert found[np.triu_indices(3, 1)] == pytest.approx([0.9, 0.72, 0.8])


def test_rough_days_add_less_noise_to_the_regression_than_under_least_squares(monkeypatch):
    # Nothing explains these hours, so every coefficient is noise. A few days are very rough.
    rng = np.random.default_rng(0)
    regressors = rng.standard_normal((3650, REGRESSORS))
    hours = rng.standard_normal((3650, 24)) * np.exp(rng.standard_normal((3650, 1)))

    def noise():
        coefficients, _ = regression._regress(regressors, hours, np.arange(3650) % 365, None)
        return np.delete(coefficients, TODAYS_MEAN, axis=1).std()

    robust = noise()
    monkeypatch.setattr(regression, "_student_weights", lambda residual, weight: weight)
    assert robust < noise() / 3


def test_days_are_far_apart_when_joining_them_would_add_ramps():
    # The day ramps from its last hour to the next day's mean, so only their difference bends it.
    features = np.random.default_rng(0).standard_normal((5000, len(Feature)))
    rise = features[:, Feature.NEXT_MEAN] - features[:, Feature.LAST_HOUR]
    metric = fit_metric(features, np.tile(rise[:, None], 24))
    last, following = metric[Feature.LAST_HOUR], metric[Feature.NEXT_MEAN]
    assert np.linalg.norm(following + last) == pytest.approx(0, abs=1e-6)
    assert np.linalg.norm(following - last) == pytest.approx(2 / np.sqrt(2), rel=0.03)
    assert np.linalg.norm(metric[Feature.MEAN]) == pytest.approx(1)
