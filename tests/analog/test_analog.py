from copy import deepcopy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_history, real_data

from windyears.config.analog import Analog
from windyears.errors import InputError
from windyears.models import generator
from windyears.models.analog import generate
from windyears.models.analog.hourly.tuning import SiteTarget, tune_alone
from windyears.models.analog.record import to_record
from windyears.models.blocks import Block
from windyears.stats.month_means import month_means
from windyears.store.bundle import Provenance, read_bundle, write_bundle
from windyears.store.series import WindSeries
from windyears.store.years import join_records
from windyears.year import by_day

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:windyears")
calibrate = generator("analog").calibrate


def simulate(history, years=150):
    parameters = calibrate(history, Analog())
    speed = generate(parameters, Block(0, 1, years))
    assert speed.shape == (years, len(history.sites), 8760)
    assert speed.dtype == np.float32
    assert np.isfinite(speed).all()
    assert speed.min() >= 0
    return parameters, speed


def ramps(speed):
    return np.abs(np.diff(speed))


def correlations(speed):
    """Of the first two sites' hours, ramps and daily means."""
    views = speed, np.diff(speed), by_day(speed).mean(-1)
    return [pd.Series(view[:, 0].ravel()).corr(pd.Series(view[:, 1].ravel())) for view in views]


@pytest.fixture(scope="module")
def history():
    return made_up_history(12)


@pytest.fixture(scope="module")
def fitted(history):
    return simulate(history, 500)


def test_speeds_and_ramps_are_distributed_as_in_history(history, fitted):
    parameters, speed = fitted
    assert parameters.info["warnings"] == []
    for view, levels in ((np.asarray, [0.05, 0.5, 0.99]), (ramps, [0.25, 0.5, 0.99])):
        wanted = np.quantile(view(history.speed), levels)
        assert np.quantile(view(speed), levels) == pytest.approx(wanted, rel=0.025)


def test_no_hour_of_the_day_has_a_seam(history, fitted):
    wanted, got = (ramps(speed)[..., :-23].reshape(-1, 24) for speed in (history.speed, fitted[1]))
    assert got.mean(0) == pytest.approx(wanted.mean(0), rel=0.05)


def test_the_tuning_mends_a_planted_error_in_the_daily_cycle(history, fitted):
    def error(parameters):
        made = generate(parameters, Block(0, 1, 100))
        cycles = [by_day(speed).mean((0, 1, 2)) for speed in (history.speed, made)]
        return np.std(cycles[0] - cycles[1])

    parameters = deepcopy(fitted[0])
    parameters["climate"][:] += 0.4 * np.cos(2 * np.pi * np.arange(24) / 12)
    planted = error(parameters)
    tune_alone(parameters, SiteTarget(to_record(history.speed[:, 0], history.years)))
    assert error(parameters) < planted / 5


def test_every_month_has_its_own_mean(history, fitted):
    wanted, got = (month_means(by_day(one[:, 0]).mean(-1)) for one in (history.speed, fitted[1]))
    assert (np.abs(got.mean(0) - wanted.mean(0)) < 3.5 * got.std(0) / np.sqrt(len(got))).all()
    assert got.var(0).mean() == pytest.approx(wanted.var(0, ddof=1).mean(), rel=0.15)


def test_history_is_not_replayed(history, fitted):
    def stretches(speed):
        cut = np.lib.stride_tricks.sliding_window_view(speed.ravel(), 72)[::24]
        cut = cut - cut.mean(1, keepdims=True)
        return cut / np.linalg.norm(cut, axis=1, keepdims=True)

    assert (stretches(fitted[1][:3]) @ stretches(history.speed).T).max() < 0.995


def test_stored_parameters_give_the_same_bits_and_other_blocks_do_not(fitted, tmp_path):
    write_bundle(tmp_path / "p.nc", "analog parameters", fitted[0], Provenance())
    stored = read_bundle(tmp_path / "p.nc", "analog parameters")
    first = generate(fitted[0], Block(3, 7, 2, 2))
    assert np.array_equal(generate(stored, Block(3, 7, 2, 2)), first)
    assert abs(np.corrcoef(generate(stored, Block(4, 7, 2, 2)).ravel(), first.ravel())[0, 1]) < 0.5


def test_consecutive_years_have_no_seam_but_separate_series_are_unrelated(fitted):
    speed = generate(fitted[0], Block(0, 1, 60, 6)).reshape(60, 6, 8760)
    first_hours = np.concatenate([speed[:, :-1, -1:], speed[:, 1:, : 24 * 14]], axis=2)
    midnights = ramps(first_hours)[..., ::24].mean((0, 1))
    assert midnights == pytest.approx(np.full(14, ramps(first_hours).mean()), rel=0.2)
    assert np.abs(speed[1:, 0, 0] - speed[:-1, -1, -1]).mean() > 3 * midnights[0]


def test_slow_swings_carry_from_year_to_year():
    history = made_up_history(30)
    swing = 1 + 0.1 * np.sin(np.linspace(0, 6 * np.pi, 30 * 8760)).reshape(30, 1, 8760)
    history = replace(history, speed=(history.speed * swing).astype(np.float32))
    annual = generate(calibrate(history, Analog()), Block(0, 1, 50, 8)).mean((1, 2)).reshape(50, 8)
    assert annual.std() == pytest.approx(history.speed.mean((1, 2)).std(ddof=1), rel=0.2)
    assert np.corrcoef(annual[:, 1:].ravel(), annual[:, :-1].ravel())[0, 1] > 0.35


@pytest.mark.parametrize(("shared", "groups"), [(0.0, 2), (0.9, 1)])
def test_sites_keep_their_correlations(shared, groups):
    history = made_up_history(10, 2, shared=shared)
    parameters, speed = simulate(history)
    assert len(set(parameters["group"])) == groups
    assert correlations(speed) == pytest.approx(correlations(history.speed), abs=0.03)


def test_neighbours_with_one_year_in_common_keep_their_ramps_and_their_correlation():
    history = made_up_history(15, 2, shared=0.8)
    history.speed[8:, 0] = history.speed[:7, 1] = np.nan
    _, speed = simulate(history)
    assert correlations(speed) == pytest.approx(correlations(history.speed), abs=0.05)
    wanted = np.nanmean(ramps(history.speed), axis=(0, 2))
    assert ramps(speed).mean((0, 2)) == pytest.approx(wanted, rel=0.03)


def test_sites_that_never_overlap_get_a_warning(short_trials):
    history = made_up_history(8, 2)
    history.speed[4:, 0] = history.speed[:4, 1] = np.nan
    parameters, _ = simulate(history, 2)
    assert "site0 and site1 have 0 days in common" in parameters.info["warnings"][-1]


def test_a_sites_fit_does_not_depend_on_the_years_of_the_others(fitted):
    own = made_up_history(12)
    speed = np.pad(own.speed, ((2, 1), (0, 0), (0, 0)), constant_values=np.nan)
    among_others = replace(own, years=np.arange(15) + own.years[0] - 2, speed=speed)
    parameters = calibrate(among_others, Analog())
    assert all(np.array_equal(parameters[name], fitted[0][name]) for name in parameters.variables)


def test_identical_sites_stay_identical(short_trials):
    history = made_up_history(4, 2)
    _, speed = simulate(
        replace(history, sites=("a", "b", "c"), speed=history.speed[:, [0, 1, 0]]), 5
    )
    assert np.array_equal(speed[:, 0], speed[:, 2])
    assert not np.allclose(speed[:, 0], speed[:, 1])


def test_a_short_gappy_record_keeps_its_calms_with_warnings():
    history, rng = made_up_history(5), np.random.default_rng(0)
    speed = np.maximum(history.speed - 5, 0).round(1)
    speed[rng.random(speed.shape) < 0.05] = np.nan
    speed[1, :, 1000:4000] = speed[3, :, 5000:] = np.nan
    parameters, made = simulate(replace(history, speed=speed))
    short, calm = parameters.info["warnings"]
    assert "short" in short
    assert "calm" in calm
    assert (made == 0).mean() == pytest.approx((speed[np.isfinite(speed)] == 0).mean(), abs=0.02)
    assert made.mean() == pytest.approx(np.nanmean(speed), rel=0.05)
    assert ramps(made).mean() == pytest.approx(np.nanmean(ramps(speed)), rel=0.05)


def test_a_stuck_sensor_is_left_out_with_a_warning(short_trials):
    history = made_up_history(5)
    history.speed[2, :, : 24 * 100] = 0
    parameters, speed = simulate(history, 20)
    assert "left out 100 days" in parameters.info["warnings"][0]
    assert (speed == 0).mean() < 0.001


@pytest.mark.parametrize(
    ("lost", "value"),
    [(np.s_[1:], np.nan), (np.s_[..., 2000:3500], np.nan), (np.s_[:], np.nan), (np.s_[:], 3.0)],
)
def test_too_little_data_is_refused_with_what_is_needed(lost, value):
    history = made_up_history(5)
    history.speed[lost] = value
    with pytest.raises(InputError, match=r"sites\.site0.*needs 600 usable days.*two whole years"):
        calibrate(history, Analog())


def test_real_wind_fitted_on_odd_years_has_the_changes_of_even_years():
    wind = pd.read_csv(real_data("long/scotland_offshore.csv.gz"), index_col=0, parse_dates=True)
    history = join_records(
        {"sea": WindSeries(wind.index[0].to_datetime64(), wind["ws"].to_numpy())}, 0
    )
    _, speed = simulate(replace(history, years=history.years[1::2], speed=history.speed[1::2]))
    for lag in (1, 3, 12, 48):
        wanted, got = (
            np.nanmean(np.abs(one[..., lag:] - one[..., :-lag]))
            for one in (history.speed[::2], speed)
        )
        assert got == pytest.approx(wanted, rel=0.03)
