from dataclasses import replace

import numpy as np
import pytest
from helpers import made_up_history
from scipy import stats
from scipy.signal import lfilter

from windyears.config.generation import Generation, GevAr, Precision
from windyears.errors import InputError
from windyears.models import generator
from windyears.models.blocks import Block, generate_range
from windyears.models.gev_ar import generate
from windyears.models.gev_ar.daily import normal_scores
from windyears.store.years import History

calibrate = generator("gev_ar").calibrate
DAILY = np.array([0.9693781, -0.3962428, 0.1284025])
SEASON = 7.7 + np.sin(2 * np.pi * np.arange(365) / 365)
PROFILE = (1 + 0.2 * np.cos(2 * np.pi * np.arange(24) / 24)) / 24


def daily_means(speed):
    return speed.reshape(*speed.shape[:-1], 365, 24).mean(-1)


def correlation(speed, first, second):
    days = daily_means(speed)
    both = np.isfinite(days[:, first] + days[:, second])
    return np.corrcoef(days[:, first][both], days[:, second][both])[0, 1]


@pytest.fixture(scope="module")
def history():
    return made_up_history(years=15)


@pytest.fixture(scope="module")
def parameters(history):
    return calibrate(history, GevAr())


@pytest.mark.parametrize(("beta", "needed"), [(0.3, 811), (0.2, 1824), (0.1, 7296)])
def test_equation_13(beta, needed):
    assert Generation(precision=Precision(probability=0.05, relative_error=beta)).total == needed


def test_known_parameters_are_recovered_from_a_simulated_history():
    rng, years = np.random.default_rng(0), 60
    scores = lfilter([1], [1, *-DAILY], rng.normal(0, np.sqrt(0.4220295), years * 365))
    noise = stats.genextreme(0.36, 0.94, 0.2)
    daily = SEASON * noise.ppf(stats.norm.cdf(scores)).reshape(years, 365) / noise.mean()
    wobble = rng.standard_normal((years, 365, 24))
    shares = PROFILE + 0.003 * (wobble - wobble.mean(2, keepdims=True))
    speed = (24 * daily[..., None] * shares).reshape(years, 1, 8760)
    fitted = calibrate(History(np.arange(1961, 2021), ("a",), speed), GevAr(max_hourly_order=2))

    np.testing.assert_allclose(fitted["seasonal_mean"][0], SEASON, rtol=0.04)
    assert fitted["shape"].mean() == pytest.approx(-0.36, abs=0.03)
    assert fitted["scale"].mean() == pytest.approx(0.2 / noise.mean(), rel=0.03)
    np.testing.assert_allclose(fitted["fitted_mean"], 1, atol=0.02)
    np.testing.assert_allclose(fitted["daily_coefficients"][0], DAILY, atol=0.03)
    assert fitted["daily_variance"][0] == pytest.approx(0.422, rel=0.04)
    np.testing.assert_allclose(fitted["share_mean"][0] - PROFILE, 0, atol=5e-4)
    assert fitted["share_sd"].mean() == pytest.approx(0.003 * np.sqrt(23 / 24), rel=0.01)
    assert fitted["share_ks_normal"].mean() < fitted["share_ks_gev"].mean()


@pytest.mark.parametrize("distribution", ["gev", "weibull"])
def test_scenarios_keep_the_mean_and_spread(history, distribution):
    speed = generate(calibrate(history, GevAr(distribution=distribution)), Block(0, 1, 100))
    assert (speed.dtype, speed.shape) == (np.float32, (100, 1, 8760))
    assert speed.min() >= 0
    assert speed.mean() == pytest.approx(history.speed.mean(), rel=0.02)
    tolerance = 0.02 if distribution == "gev" else 0.06
    assert speed.std() == pytest.approx(history.speed.std(), rel=tolerance)


def test_no_day_passes_its_upper_bound(parameters):
    days = daily_means(generate(parameters, Block(0, 1, 100)))
    assert np.isfinite(parameters["upper_bound"]).any()
    assert (days <= parameters["upper_bound"] * 1.00001).all()


def test_a_value_beyond_the_bound_has_a_finite_score():
    assert np.abs(normal_scores(np.array([0.0, 1.0]), 15_000)) == pytest.approx(
        [3.99] * 2, abs=0.01
    )


def test_a_scenario_is_the_same_however_it_is_asked_for(parameters):
    whole = generate_range(generate, parameters, range(25), seed=1, series=10)
    for numbers in (range(3, 4), range(7, 23), range(10, 20)):
        part = generate_range(generate, parameters, numbers, seed=1, series=10)
        np.testing.assert_array_equal(part, whole[numbers])
    assert len(np.unique(whole[:, 0, 0])) == 25
    assert not np.array_equal(generate_range(generate, parameters, range(25), 2, 10), whole)


def test_consecutive_years_carry_the_weather_over_new_year(parameters):
    days = daily_means(generate(parameters, Block(0, 1, series=125, years=2)))[:, 0]
    assert np.corrcoef(days[0::2, -1], days[1::2, 0])[0, 1] > 0.4
    assert abs(np.corrcoef(days[1:-1:2, -1], days[2::2, 0])[0, 1]) < 0.3


@pytest.mark.parametrize("shared", [0, 0.5, 0.95])
def test_sites_keep_their_daily_correlation_over_different_spans(shared):
    history = made_up_history(years=14, sites=2, shared=shared)
    history.speed[:3, 0] = history.speed[-2:, 1] = np.nan
    speed = generate(calibrate(history, GevAr(max_hourly_order=6)), Block(0, 1, 100))
    assert correlation(speed, 0, 1) == pytest.approx(correlation(history.speed, 0, 1), abs=0.03)


def test_identical_sites_stay_identical():
    history = made_up_history(years=5, sites=2)
    twins = replace(history, sites=("a", "b", "c"), speed=history.speed[:, [0, 1, 0]])
    speed = generate(calibrate(twins, GevAr(max_hourly_order=6)), Block(0, 1, 5))
    np.testing.assert_allclose(speed[:, 0], speed[:, 2], atol=1e-3)


def test_sites_that_never_overlap_get_a_warning():
    history = made_up_history(years=6, sites=2)
    history.speed[:3, 0] = history.speed[3:, 1] = np.nan
    fitted = calibrate(history, GevAr(max_hourly_order=6))
    assert "site0 and site1 share under" in fitted.info["warnings"][-1]
    assert np.isfinite(generate(fitted, Block(0, 1, 2))).all()


def test_two_sites_that_never_overlap_both_stay_close_to_a_third():
    history = made_up_history(years=12, sites=3, shared=0.97)
    history.speed[:6, 0] = history.speed[6:, 1] = np.nan
    speed = generate(calibrate(history, GevAr(max_hourly_order=6)), Block(0, 1, 50))
    for site in (0, 1):
        expected = correlation(history.speed, site, 2)
        assert correlation(speed, site, 2) == pytest.approx(expected, abs=0.03)
    chained = correlation(speed, 0, 2) * correlation(speed, 1, 2)
    assert correlation(speed, 0, 1) == pytest.approx(chained, abs=0.03)


def test_a_short_gappy_record_with_calms_works_with_a_warning():
    history = made_up_history(years=4)
    rng = np.random.default_rng(1)
    history.speed[rng.random(history.speed.shape) < 0.01] = np.nan
    speed = np.maximum(history.speed - 5, 0).round(1)
    fitted = calibrate(replace(history, speed=speed), GevAr())
    assert "the record is short" in fitted.info["warnings"][0]
    assert generate(fitted, Block(0, 1, 50)).mean() == pytest.approx(np.nanmean(speed), rel=0.08)


def test_a_missing_season_is_refused_with_what_is_needed(history):
    speed = history.speed.copy()
    speed[:, :, 4000:5000] = np.nan
    with pytest.raises(
        InputError, match=r"sites\.site0: gev_ar needs 20 complete days.* 0 around 06"
    ):
        calibrate(replace(history, speed=speed), GevAr())


def test_a_dead_sensor_is_refused(history):
    with pytest.raises(InputError, match="never changes"):
        calibrate(replace(history, speed=np.full_like(history.speed, 0.35)), GevAr())
