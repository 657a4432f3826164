from dataclasses import replace

import numpy as np
import pytest
from helpers import made_up_wind
from scipy.signal import lfilter
from scipy.stats import ks_2samp

from windyears.adjust.daily_moments import fit_line, smoothed_moments
from windyears.adjust.evidence import score_held_out, wind_statistics
from windyears.adjust.pair import pair_up
from windyears.adjust.regression import regress
from windyears.adjust.residuals import borrow_residuals
from windyears.adjust.shear import to_height
from windyears.adjust.site import ADJUSTMENTS, adjust_site
from windyears.config.adjustment import Adjustment
from windyears.errors import InputError
from windyears.stats.smoothing import circular_weights, lagged, running_mean
from windyears.store.series import WindSeries

START = np.datetime64("2001-01-01T00", "h")
YEAR = 8760


def gusts(hours, seed):
    return lfilter([0.8], [1, -0.6], np.random.default_rng(seed).standard_normal(hours))


def site(years=6, seed=0):
    """A smooth reanalysis, and the true wind: stronger, gustier and with its own daily cycle."""
    smooth = running_mean(made_up_wind(years * YEAR, seed=seed)[0], 6)
    cycle = np.cos(2 * np.pi * np.arange(len(smooth)) / 24)
    return smooth, np.maximum(1 + 1.15 * smooth + cycle + gusts(len(smooth), seed + 100), 0)


def adjusted(reanalysis, tower, hub_height=None, direction=None, **settings):
    records = WindSeries(START, reanalysis, direction), WindSeries(START, tower, height=60)
    return adjust_site("here", *records, hub_height, Adjustment(**settings))


def test_daily_moments_recovers_a_line_and_keeps_the_hourly_ratios():
    smooth, _ = site(3)
    tower = 1.93 + 1.09 * smooth[: 2 * YEAR]
    line = fit_line(pair_up(WindSeries(START, smooth), WindSeries(START, tower)), 24)
    np.testing.assert_allclose(line.slope, 1.09)
    np.testing.assert_allclose(line.intercept, 1.93)
    days = adjusted(smooth, tower, method="daily_moments")[0].speed.reshape(-1, 24)
    before = smooth.reshape(-1, 24)
    np.testing.assert_allclose(days.mean(1), 1.93 + 1.09 * before.mean(1), rtol=1e-5)
    np.testing.assert_allclose(days.T / days.mean(1), before.T / before.mean(1), rtol=1e-5)


def test_daily_moments_takes_the_towers_mean_and_cv():
    """Eq. 15 as printed would move the CV away from the tower's."""
    smooth, _ = site(3)
    _, evidence = adjusted(smooth, 1.6 * smooth - 0.5, method="daily_moments")
    for name in ("smoothed_mean", "smoothed_cv"):
        tower, reanalysis, made = evidence[name]
        np.testing.assert_allclose(made, tower, rtol=1e-6)
        assert not np.allclose(reanalysis, tower, rtol=0.02)


def test_windows_wrap_around_the_year():
    daily = np.random.default_rng(0).random(365)
    moments, window = smoothed_moments(daily, np.arange(365), 24), np.r_[daily[-12:], daily[:12]]
    assert (moments.mean[0], moments.sd[0]) == pytest.approx((window.mean(), window.std(ddof=1)))


@pytest.mark.parametrize("seed", range(3))
def test_hourly_matches_years_that_it_never_saw(seed):
    smooth, true = site(seed=seed)
    speed = adjusted(smooth, true[: 2 * YEAR])[0].speed
    made, wanted = (wind_statistics(one[2 * YEAR :]) for one in (speed, true))
    assert wind_statistics(smooth)["mean_ramp"] < 0.5 * wanted["mean_ramp"]
    # One hour's ramps inherit the tower's sampling error, which is about 3 %.
    wanted["midnight_ramp"] = wind_statistics(true[: 2 * YEAR])["midnight_ramp"]
    for name, tolerance in zip(wanted, (0.01, 0.03, 0.04, 0.06, 0.04, 0.07), strict=True):
        assert made[name] == pytest.approx(wanted[name], rel=tolerance), name
    assert ks_2samp(speed[2 * YEAR :], true[2 * YEAR :]).statistic < 0.02
    assert speed.min() >= 0


def test_borrowed_residuals_have_no_seams_and_no_repeats():
    smooth, true = site(12)
    pair = pair_up(WindSeries(START, smooth), WindSeries(START, true[: 2 * YEAR]))
    borrowed = borrow_residuals(pair, regress(pair).expected, 1)
    ramps = np.abs(np.diff(borrowed))
    for period in (24, 29):
        by_place = ramps[: len(ramps) // period * period].reshape(-1, period).mean(0)
        assert by_place.max() < 1.1 * by_place.mean()
    days = borrowed.reshape(-1, 24).round(6)
    assert len(np.unique(days, axis=0)) > 0.99 * len(days)


def test_the_seed_alone_decides_the_draws():
    smooth, true = site(2)
    first, again, other = (adjusted(smooth, true[:YEAR], seed=s)[0].speed for s in (1, 1, 2))
    assert np.array_equal(first, again)
    assert np.std(first - other) > 0.5


@pytest.mark.parametrize(("shared", "low", "high"), [(0.8, 0.55, 0.9), (0.0, -0.1, 0.25)])
def test_neighbours_keep_the_gusts_that_their_towers_share(shared, low, high):
    smooth, _ = site(4)
    ramps = []
    for seed in (1, 2):
        own = shared**0.5 * gusts(YEAR, 0) + (1 - shared) ** 0.5 * gusts(YEAR, seed)
        # Records that begin on different days must still draw together.
        first = 24 * 7 * seed
        records = (
            WindSeries(START + first, smooth[first:]),
            WindSeries(START, 3 + smooth[:YEAR] + own),
        )
        ramps.append(np.diff(adjust_site("a", *records, None, Adjustment())[0].speed[-2 * YEAR :]))
    assert low < np.corrcoef(ramps)[0, 1] < high


def test_sectors_are_corrected_and_turned():
    smooth, true = site(4)
    direction = np.cumsum(np.random.default_rng(0).normal(0, 12, len(smooth))) % 360
    true = true * (1 - 0.3 * np.exp(-(((direction - 90) / 40) ** 2)))
    tower = WindSeries(START, true[: 2 * YEAR], (direction[: 2 * YEAR] + 20) % 360)
    series, _ = adjust_site("a", WindSeries(START, smooth, direction), tower, None, Adjustment())
    for centre in (90, 270):
        rows = (np.abs(direction - centre) < 20) & (np.arange(len(true)) > 2 * YEAR)
        assert series.speed[rows].mean() == pytest.approx(true[rows].mean(), rel=0.03)
    np.testing.assert_allclose((series.direction - direction) % 360, 20, atol=0.01)


def test_the_stated_error_is_the_spread_of_the_long_term_mean():
    smooth, _ = site(3)
    means, errors = [], []
    for seed in range(16):
        drift = lfilter([0.14], [1, -0.99], np.random.default_rng(seed).standard_normal(YEAR))
        pair = pair_up(WindSeries(START, smooth), WindSeries(START, smooth[:YEAR] + drift))
        fitted = regress(pair)
        means.append(fitted.expected.mean())
        errors.append(fitted.mean_error)
    assert 0.6 < np.mean(errors) / np.std(means) < 2


@pytest.mark.parametrize("method", ["daily_moments", "hourly"])
def test_gaps_stay_gaps_and_calms_stay_calm(method):
    smooth, true = site(3)
    tower = np.maximum(true[: 2 * YEAR] - 6, 0)
    tower[np.random.default_rng(0).random(len(tower)) < 0.1] = tower[3000:4500] = np.nan
    smooth[20_000:20_100] = smooth[500] = np.nan
    smooth[24_000:24_024] = 0
    speed = adjusted(smooth, tower, method=method)[0].speed
    assert np.array_equal(np.isnan(speed), np.isnan(smooth))
    assert np.nanmin(speed) >= 0
    assert np.nanmean(speed[: 2 * YEAR] + 0 * tower) == pytest.approx(np.nanmean(tower), rel=0.02)
    if method == "hourly":
        calm = np.mean(tower[np.isfinite(tower)] < 0.1)
        assert np.mean(speed < 0.1) == pytest.approx(calm, abs=0.04)


@pytest.mark.parametrize("method", ["daily_moments", "hourly"])
def test_a_short_overlap_warns_and_a_shorter_one_stops(method):
    smooth, true = site(2)
    series, _ = adjusted(smooth, true[: 24 * 80], method=method)
    assert "does not cover every season" in series.info["warnings"][0]
    assert series.speed.mean() == pytest.approx(true.mean(), rel=0.04)
    assert not adjusted(smooth, true[:YEAR], method=method)[0].info["warnings"]
    with pytest.raises(InputError, match=r"sites\.here\.tower: .* overlap on 20 days"):
        adjusted(smooth, true[: 24 * 20], method=method)


def test_unusable_records_are_named():
    smooth, true = site(1)
    with pytest.raises(InputError, match="tower's daily mean never changes"):
        adjusted(smooth, np.zeros(YEAR))
    with pytest.raises(InputError, match="every 6 hours"):
        adjust_site(
            "a", WindSeries(START, smooth, info={"step_hours": 6}), None, None, Adjustment()
        )
    with pytest.raises(InputError, match=r"sites\.a\.reanalysis\.height"):
        adjust_site("a", WindSeries(START, smooth), None, 100, Adjustment())
    assert "correlate at only" in adjusted(smooth, true[::-1])[0].info["warnings"][-1]


def test_none_and_a_site_without_a_tower_keep_the_reanalysis():
    smooth, true = site(1)
    alone, _ = adjust_site("a", WindSeries(START, smooth), None, None, Adjustment())
    for series in (alone, *(adjusted(smooth, one, method="none")[0] for one in (true, true[:48]))):
        assert np.array_equal(series.speed, smooth.astype(np.float32))
        assert series.info["method"] == "none"


def test_shear_is_measured_by_hour_or_else_stated():
    smooth, true = site(1)
    exponent = np.tile(np.linspace(0.1, 0.3, 24), 365)
    mast = WindSeries(START, true, height=60, other_heights={40: true * (40 / 60) ** exponent})
    moved, how = to_height(mast, 120, 0.143, "key")
    np.testing.assert_allclose(moved.speed, true * 2**exponent)
    assert "between 60 and 40 m" in how
    broken = replace(mast, other_heights={40: true / 10})
    np.testing.assert_allclose(to_height(broken, 120, 0.2, "key")[0].speed, true * 2**0.2)
    series, _ = adjusted(smooth, true, hub_height=120)
    assert (series.height, series.speed.mean()) == (120, pytest.approx(true.mean() * 2**0.143))


def test_held_out_scores_do_not_learn_from_the_held_out_days():
    smooth, true = site(3)
    true[2 * YEAR :] *= 2
    pair = pair_up(WindSeries(START, smooth), WindSeries(START, true))
    methods = {name: ADJUSTMENTS[name] for name in ("daily_moments", "hourly")}
    rows = score_held_out(pair, methods, Adjustment())
    assert [row["mean"] for row in rows] == pytest.approx([0.5, 0.5], abs=0.01)


def test_downscaling_follows_the_model_and_fills_its_gaps():
    smooth, true = site(3)
    slow = 2 * running_mean(gusts(len(true), 7), 48) * 4
    true, model = np.maximum(true + slow, 0), 1.15 * smooth + slow
    model[-100:] = np.nan
    records = WindSeries(START, smooth), WindSeries(START, true[: 2 * YEAR])
    chosen = WindSeries(START, model, info={"test_from": "2002-05-01"})
    series, evidence = adjust_site("a", *records, None, Adjustment(method="downscaling"), chosen)
    scores = {row["method"]: row for row in evidence.info["held_out"]}
    assert scores["downscaling"]["correlation"] > scores["hourly"]["correlation"] + 0.05
    assert scores["downscaling"]["mean_ramp"] == pytest.approx(1, abs=0.06)
    assert np.isfinite(series.speed).all()
    assert "100 hours" in series.info["warnings"][-1]


def test_smoothing_keeps_the_time_axis():
    values = np.array([1, 2, np.nan, 4, 5])
    np.testing.assert_array_equal(lagged(values, 1), [1, 1, 2, 4, 4])
    np.testing.assert_array_equal(lagged(values, -2), [1, 4, 5, 4, 5])
    wavy = np.random.default_rng(0).random(50)
    triangle = np.convolve(wavy, np.array([1, 2, 3, 2, 1]) / 9, "valid")
    np.testing.assert_allclose(running_mean(wavy, 2)[2:-2], triangle)
    members = np.array(list(circular_weights(np.array([0, 0.125, 0.875, 1, np.nan]), 4)))
    np.testing.assert_allclose(members[0], [1, 0.5, 0.5, 1, 0])
    np.testing.assert_allclose(members.sum(0), [1, 1, 1, 1, 0])


def test_data_far_below_a_hub_ask_for_its_height():
    low = WindSeries(START, site(1)[0], height=10)
    (warning,) = adjust_site("a", low, None, None, Adjustment())[0].info["warnings"]
    assert "sites.a.hub_height" in warning
    assert not adjust_site("a", low, None, 10, Adjustment())[0].info["warnings"]
