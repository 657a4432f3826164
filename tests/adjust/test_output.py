from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_wind, real_data
from portuguese import assert_translated
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from windyears.adjust.metered import Metered
from windyears.adjust.output import calibrate_farm, hourly_columns
from windyears.adjust.output_doubts import doubt_record
from windyears.adjust.output_fit import fit_farm
from windyears.adjust.output_scores import daily_cycle, score
from windyears.adjust.tables import output_scores_table
from windyears.config.output import MeasuredOutput
from windyears.config.planning import DEFAULT_TURBINE
from windyears.config.quality import Quality
from windyears.config.study import Site
from windyears.errors import InputError
from windyears.ingest.output import doubt_output_clock, read_output
from windyears.ingest.portfolio import build_portfolio
from windyears.power.calibrated import centimetres, smoothed
from windyears.power.curve import farm_curve
from windyears.readers.turbines import turbine_curve
from windyears.report.output import output_section
from windyears.stats.smoothing import running_mean
from windyears.store.bundle import Provenance
from windyears.store.portfolio import read_portfolio, write_portfolio
from windyears.store.power_series import PowerSeries
from windyears.store.series import WindSeries

START = np.datetime64("2001-01-01T00", "h")
TURBINE = farm_curve(*turbine_curve(DEFAULT_TURBINE, []))


def made_up_farm(years=3, seed=0, rough=True):
    """Speeds and capacity factors, (hour,). The farm has weather and a daily cycle of its own."""
    rng, hours = np.random.default_rng(seed), np.arange(8760 * years)
    speed = made_up_wind(len(hours), seed=seed)[0]
    own = speed + lfilter([0.6], [1, -0.85], rng.standard_normal(len(hours)))
    own += 0.8 * np.cos(2 * np.pi * hours / 24)
    output = 0.9 * np.clip((own - 4) / 9, 0, 1) ** 1.5
    return speed, output if rough else gaussian_filter1d(output, 3)


def metered(speed, output, start=START):
    return Metered.of(WindSeries(start, speed), PowerSeries("wind", start, output))


def calibrate(speed, output, start=START, **options):
    return calibrate_farm(
        "x", metered(speed, output, start), MeasuredOutput(path="m", **options), TURBINE
    )


def doubts(speed, output, start=START):
    data = metered(speed, output, start)
    return " ".join(doubt_record("x", data, np.isfinite(data.speed)))


@pytest.fixture(scope="module")
def farm():
    return fit_farm(*(one.reshape(-1, 8760) for one in made_up_farm(1)))


@pytest.mark.parametrize("rough", [True, False])
def test_unseen_years_get_the_farms_level_ramps_and_daily_cycle(rough):
    speed, output = (one.reshape(-1, 8760) for one in made_up_farm(8, rough=rough))
    gappy = np.where(np.random.default_rng(1).random((2, 8760)) < 0.05, np.nan, output[:2])
    made = fit_farm(speed[:2], gappy).factors(speed[2:])
    scores = score(made, output[2:])
    for name in ("mean", "sd", "mean_ramp", "ramp_6h", "daily_sd"):
        assert scores[name] == pytest.approx(1, abs=0.06), name
    assert np.abs(daily_cycle(made) - daily_cycle(output[2:])).max() < 0.02
    ranked = np.interp(speed[2:], np.sort(speed[:2], None), np.sort(output[:2], None))
    naive = score(ranked, output[2:])["mean_ramp"]
    assert naive < 0.85 if rough else naive > 1.5


def test_a_year_gives_the_same_bits_in_any_batch_and_from_a_file(farm, tmp_path):
    speed = made_up_wind(4 * 8760, 2, seed=5).reshape(2, 4, 8760).swapaxes(0, 1).astype("f4")
    plain = dict.fromkeys(["turbine", "curve", "air_density", "smoothing", "losses"])
    farms = {"a": plain | {"capacity": 5}, "b": plain | {"capacity": 8, "losses": 0.1}}
    portfolio, warnings = build_portfolio(farms, DEFAULT_TURBINE, {"b": farm})
    assert len(warnings) == 1
    assert "no use of `power.losses`" in warnings[0]
    write_portfolio(tmp_path / "p.nc", portfolio, Provenance())
    together = read_portfolio(tmp_path / "p.nc").factors(speed)
    for year in (3, 0):
        assert np.array_equal(together[year, 1], farm.factors(speed[year, 1].astype(float)))
    assert np.array_equal(together[:, 0], replace(portfolio, calibrated={}).factors(speed)[:, 0])
    with pytest.raises(ValueError, match="whole years"):
        portfolio.factors(speed[..., :24])


def test_gaps_stay_gaps_and_any_speed_keeps_the_measured_bounds(farm):
    speed = np.random.default_rng(0).uniform(0, [[0.1], [10], [90], [10]], (4, 8760))
    speed[1, :900] = speed[1, 5000::7] = speed[3] = np.nan
    made = farm.factors(speed)
    assert np.array_equal(np.isnan(made), np.isnan(speed))
    assert np.nanmin(made) >= 0
    assert np.nanmax(made) <= np.float32(0.9)


def test_years_borrow_unlike_residuals_and_leave_no_seam(farm):
    speed = made_up_wind(8760, seed=2)[0] + 0.01 * np.arange(40)[:, None]
    made = farm.factors(speed)
    borrowed = made - made.mean(0)
    assert abs(np.corrcoef(borrowed[:-1].ravel(), borrowed[1:].ravel())[0, 1]) < 0.15
    assert np.diff(made.mean(1)).std() < 0.008 * made.mean()
    ramps = np.abs(np.diff(borrowed))
    assert ramps[:, 71::72].mean() == pytest.approx(ramps[:, 47::72].mean(), rel=0.15)


@pytest.mark.parametrize(("reach", "delay"), [(0, 3), (2, -3), (16, 0)])
def test_quick_smoothing_is_the_running_mean(reach, delay):
    speed = made_up_wind(8760)[0].round(2)
    error = smoothed(centimetres(speed), reach, delay) - np.roll(running_mean(speed, reach), delay)
    assert np.abs(error[16:-16]).max() < 1e-4


def test_held_out_output_takes_no_part_in_the_fit():
    speed, output = made_up_farm(2)
    spoiled = np.concatenate([output[:8760], output[8760:] / 2])
    first, second = (calibrate(speed, one, fit_to="2001-12-31") for one in (output, spoiled))
    assert np.array_equal(first.history, second.history)
    assert np.array_equal(first.held_out[1], first.history[1])
    ours, theirs = (one.evidence.info["held_out"][0] for one in (first, second))
    assert ours["held_out_from"] == "2002-01-01"
    assert theirs["mean"] == pytest.approx(2 * ours["mean"])
    assert not first.evidence.info["warnings"]
    assert "may be as far off" in second.evidence.info["warnings"][-1]


def test_the_section_is_whole_in_portuguese():
    sites = [calibrate(*made_up_farm()).evidence]
    names = [sites[0].info["site"]]
    assert_translated(lambda: output_section(sites, output_scores_table(sites), names), names)


def test_the_hourly_table_is_on_utc_and_the_real_calendar():
    speed, output = made_up_farm(1)
    start = np.datetime64("2004-01-01T00", "h")
    made = calibrate(speed, output, start)
    table = pd.DataFrame(hourly_columns(metered(speed, output, start), made, 8.0, -3))
    stamps = pd.date_range("2004-01-01 03:00", periods=8760, freq="h").strftime("%Y-%m-%d %H:%M")
    assert len(table) == 8760 - 24
    assert np.allclose(table.measured_mw, pd.Series(8 * output, stamps)[table.time_utc], atol=1e-5)
    assert table.held_out_mw.notna().mean() == pytest.approx(1 / 3, abs=0.01)


def test_records_that_cannot_be_fitted_are_refused():
    speed, output = made_up_farm(1)
    for record, options, message in [
        (output[: 24 * 40], {}, "on 40 days"),
        (output, {"fit_from": "2005-01-01"}, "check `fit_from`"),
        (output, {"test_from": "2001-12-20"}, "12 to score"),
        (made_up_farm(1, seed=9)[1], {}, "does not follow the wind"),
        (np.full(8760, 0.5), {}, "does not follow the wind"),
    ]:
        with pytest.raises(InputError, match=message):
            calibrate(speed, record, **options)
    short = " ".join(calibrate(speed, output[: 24 * 70]).evidence.info["warnings"])
    assert "every season" in short
    assert "no score" in short


def test_a_fall_a_drift_and_a_standstill_are_dated():
    assert not any(doubts(*made_up_farm(seed=seed)) for seed in range(5))
    speed, output = made_up_farm()
    hours = np.arange(len(output))
    assert "falls by 2" in (told := doubts(speed, output * np.where(hours < 12_000, 1, 0.75)))
    assert "around 2002-05" in told
    assert "falls by" in doubts(speed, output * np.linspace(1, 0.7, len(hours)))
    told = doubts(speed, np.where((hours >= 24 * 40) & (hours < 24 * 60), 0, output))
    assert "stood still in the wind from 2001-02-" in told
    assert "falls" not in told


def test_a_wrong_clock_is_told_with_its_cure():
    speed, output = made_up_farm(1)
    wind, options = WindSeries(START, speed), MeasuredOutput(path="m", shift_hours=1)
    assert not list(doubt_output_clock(PowerSeries("wind", START, output), wind, "x", options))
    (told,) = doubt_output_clock(PowerSeries("wind", START + 3, output), wind, "x", options)
    assert "shift_hours: -2" in told
    assert fit_farm(speed[None], np.roll(output, 3)[None]).delay == 3


def test_a_meter_is_read_against_the_farms_size(tmp_path):
    output = made_up_farm(1)[1][:2000]
    table = pd.DataFrame({"net_kw": np.where(output, 8000 * output, -20), "share_pu": output})
    table.index = pd.date_range("2001", periods=2000, freq="h", name="time_utc")
    table.assign(drawn_kw=-table.net_kw).to_csv(file := tmp_path / "meter.csv")

    def read(column="net_kw", power=None, exclude=(), **options):
        meter = {"path": "m", "column": column, **options}
        site = Site(reanalysis={"path": "r"}, output=meter, power=power or {})
        quality = Quality(exclude=list(exclude))
        return read_output([file], site.output, "x", site.stated_capacity, quality, 0)

    for record in (read(power={"capacity": 8}), read(power={"capacity": 50}, installed=8)):
        assert np.allclose(record.value, output)
        assert not record.info["warnings"]
    assert "Set `sites.x.power.capacity`" in read("share_pu").info["warnings"][0]
    assert "which is low" in read(power={"capacity": 16}).info["warnings"][0]
    day = {"start": "2001-01-02", "end": "2001-01-02", "record": "output"}
    assert np.flatnonzero(np.isnan(read(installed=8, exclude=[day]).value)).tolist() == [
        *range(24, 48)
    ]
    for options, message in [
        ({}, "size is not given"),
        ({"power": {"capacity": 100}}, "% of 100 MW"),
        ({"power": {"capacity": 2}}, "% of 2 MW"),
        ({"column": "drawn_kw", "installed": 8}, "far below zero"),
    ]:
        with pytest.raises(InputError, match=message):
            read(**options)


def test_la_haute_borne_fitted_on_2014_gives_2015():
    table = pd.read_csv(real_data("plants/la_haute_borne_meter.csv.gz"))
    output = (table.net_energy_kwh / 8200).clip(0, 1).to_numpy()
    start = np.datetime64("2014-01-01T00", "h")
    made = calibrate(table.era5_wind_100m_ms.to_numpy(), output, start, fit_to="2014-12-31")
    ours, theirs = pd.Series(made.history[1]), pd.Series(output[8760:])
    assert ours.mean() == pytest.approx(theirs.mean(), rel=0.08)
    assert ours.std() == pytest.approx(theirs.std(), rel=0.15)
    assert ours.diff().abs().mean() == pytest.approx(theirs.diff().abs().mean(), rel=0.15)
    assert not made.evidence.info["warnings"]


@pytest.mark.parametrize(("site", "falls"), [(1, False), (2, True), (3, True), (4, False)])
def test_real_output_that_falls_against_the_wind_is_told(site, falls):
    table = pd.read_csv(real_data("plants/four_sites_power.csv.gz"))
    speed, output = (table[f"site{site}_{one}"].to_numpy() for one in ("wind_100m_ms", "power_pu"))
    assert (
        "Against the same wind" in doubts(speed, output, np.datetime64("2017-01-02T00"))
    ) == falls
