"""From measured power to the series that joins the history."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, made_up_wind, real_data
from ons_files import write_ons_files
from portuguese import assert_translated
from scipy.signal import lfilter

from windyears.config.load import load_study
from windyears.config.paths import find_files
from windyears.config.series import Series
from windyears.errors import InputError
from windyears.ingest.series.account import series_tables
from windyears.ingest.series.record import prepare_series
from windyears.ingest.series.sun import equation_of_time
from windyears.readers.power import HourlyPower, read_power
from windyears.report.series import series_section
from windyears.store.bundle import Provenance
from windyears.store.power_series import read_power_series, write_power_series

TIMES = pd.date_range("2011", "2017", freq="h", inclusive="left")
YEARS = np.arange(len(TIMES)) / 8766


def made_up(kind, seed=0):
    """Six years without growth: capacity factors, or MW of demand. Solar noon is at 12:00."""
    rng = np.random.default_rng(seed)
    hour, season = TIMES.hour.to_numpy() + 0.5, np.cos(2 * np.pi * YEARS)
    weather = lfilter([0.8], [1, -0.6], rng.standard_normal(len(TIMES) // 24)).repeat(24)
    if kind == "wind":
        values = np.tanh((made_up_wind(len(TIMES), seed=seed)[0] / 10) ** 3)
    elif kind == "solar":
        sun = np.cos(2 * np.pi * (hour - 12) / 24) + 0.1 * season
        values = sun.clip(0) * (0.75 + 0.1 * np.tanh(weather))
    else:
        shape = 1 + 0.2 * np.sin(2 * np.pi * (hour - 9) / 24) + 0.1 * season
        values = 1000 * shape * (1 - 0.15 * (TIMES.dayofweek == 6)) * (1 + 0.02 * weather)
    return pd.Series(values, TIMES)


def prepared(values, kind, per_unit=False, files=(), utc_offset=0, **settings):
    start = np.datetime64(values.index[0], "h")
    power = HourlyPower(start, values.to_numpy(float), per_unit, {"warnings": []})
    options = Series(kind=kind, path="-", **settings)
    return prepare_series(power, options, "series.x", utc_offset, files)


def said(series):
    return " ".join(series.info["warnings"])


def pasted(series, key):
    """The setting that a warning offers, read as a study would."""
    return yaml.safe_load(re.search(rf"`({key}: .*?)`", said(series))[1])


def real(name, column, utc_offset):
    path = real_data(f"system/{name}.csv.gz")
    table = pd.read_csv(path, index_col=0, usecols=["time_utc", column], parse_dates=True)
    return table[column].asfreq("h").shift(utc_offset, "h")


@pytest.mark.parametrize("kind", ["wind", "solar", "demand"])
def test_a_sound_record_is_left_as_it_is(kind):
    values = made_up(kind)
    series = prepared(values, kind, per_unit=kind != "demand")
    np.testing.assert_array_equal(series.value, values)
    assert (series.capacity, said(series)) == (None, "")


@pytest.mark.parametrize(("kind", "tolerance"), [("wind", 0.12), ("solar", 0.04), ("demand", 0.02)])
@pytest.mark.parametrize("seed", [1, 2])
def test_a_trend_takes_out_growth_and_leaves_the_seasons(kind, tolerance, seed):
    steady = made_up(kind, seed)
    grown = steady * np.exp(0.3 * (YEARS - YEARS[-1]))
    assert "Add `growth: trend`" in said(prepared(100 * grown, kind))
    settings = {} if kind == "demand" else {"installed": 100}
    series = prepared(100 * grown, kind, growth="trend", **settings)
    months = pd.Series(series.value, TIMES).resample("MS").mean() / steady.resample("MS").mean()
    np.testing.assert_allclose(months, 100 if kind == "demand" else 1, rtol=tolerance)


def test_a_trend_leaves_a_poor_wind_year_poor():
    values = made_up("wind") * np.where(TIMES.year == 2013, 0.8, 1)
    years = pd.Series(prepared(values * 1.2**YEARS, "wind", growth="trend").value, TIMES)
    shares = [one["2013"].mean() / one.mean() for one in (years, values)]
    assert shares[0] == pytest.approx(shares[1], abs=0.05)


def test_a_short_record_keeps_its_trend_and_says_so():
    values = made_up("demand")[:10_000]
    series = prepared(values, "demand", growth="trend")
    np.testing.assert_array_equal(series.value, values)
    assert "under two years" in said(series)


def test_installed_capacity_by_number_by_date_and_from_a_file(tmp_path):
    factors = made_up("wind")
    assert prepared(80 * factors, "wind", installed=80).value == pytest.approx(factors.to_numpy())
    output = factors * np.where(TIMES < "2014-06", 50, 120)
    (file := tmp_path / "fleet.csv").write_text("month,kW\n2014-06,120000\n2011-01,50000\n")
    for installed in ({"2014-06": 120, 2011: 50}, "fleet.csv"):
        series = prepared(output, "wind", files=[file], installed=installed)
        np.testing.assert_allclose(series.value, factors)
        assert (series.capacity, said(series)) == (120, "")
    dates = {"2011": 60, "2017": 120}
    line = prepared(factors * (60 + 10 * YEARS), "wind", installed=dates, installed_change="linear")
    np.testing.assert_allclose(line.value, factors, rtol=1e-3)
    late = prepared(output, "wind", installed={"2014-06": 120})
    np.testing.assert_array_equal(np.isnan(late.value), TIMES < "2014-06")
    assert "left out" in said(late)


def test_without_installed_capacity_the_highest_sound_hour_is_one():
    output = 80 * made_up("wind")
    highest, output.iloc[500] = output.max(), 9999
    series = prepared(output, "wind")
    assert (series.capacity, np.nanmax(series.value)) == (highest, 1)
    assert "a capacity factor of 1 is its highest hour" in said(series)


def test_a_planned_mean_scales_demand_and_sizes_a_fleet():
    assert prepared(made_up("demand"), "demand", mean=70).value.mean() == pytest.approx(70, 1e-3)
    fleet = prepared(made_up("solar"), "solar", per_unit=True, mean=70)
    assert fleet.capacity * fleet.value.mean() == pytest.approx(70, 1e-3)


def test_short_gaps_are_bridged_and_long_or_excluded_ones_are_not():
    values = made_up("demand")[:500]
    values.iloc[[10, 20, 21, 30, 31, 32]] = np.nan
    stretch = {"start": "2011-01-03 02:00", "end": "2011-01-03 02:00"}
    series = prepared(values, "demand", exclude=[stretch])
    assert np.flatnonzero(np.isnan(series.value)).tolist() == [30, 31, 32, 50]
    assert series.value[10] == pytest.approx(values.iloc[[9, 11]].mean())
    assert (series.info["hours"]["bridged"], series.info["hours"]["excluded"]) == (3, 1)


def test_nights_and_negative_values_become_zero():
    factors = made_up("solar")
    noise = np.random.default_rng(0).uniform(-0.001, 0.001, len(TIMES))
    series = prepared(factors + noise, "solar", per_unit=True)
    assert not series.value[(TIMES.hour < 5) | (TIMES.hour > 18)].any()
    assert series.value.min() == 0
    assert series.value.mean() == pytest.approx(factors.mean(), 1e-3)


@pytest.mark.parametrize("kind", ["solar", "demand"])
def test_a_break_is_found_to_the_day_and_its_line_mends_it(kind):
    steady = made_up(kind)
    values = steady * np.where(TIMES < "2014-03-17", 0.7, 1)
    line = pasted(prepared(values, kind, per_unit=kind == "solar", growth="trend"), "breaks")
    assert list(map(str, line["breaks"])) == ["2014-03-17"]
    series = prepared(values, kind, per_unit=kind == "solar", growth="trend", **line)
    np.testing.assert_allclose(series.value, steady, rtol=0.02)
    assert said(series) == ""


@pytest.mark.parametrize(("kind", "hours", "share"), [("demand", 5, 0.4), ("wind", 200, 0)])
def test_an_outage_is_found_and_its_line_leaves_it_out(kind, hours, share):
    values = made_up(kind)
    values.iloc[9000 : 9000 + hours] *= share
    line = pasted(prepared(values, kind, per_unit=kind == "wind"), "exclude")
    series = prepared(values, kind, per_unit=kind == "wind", **line)
    assert np.flatnonzero(np.isnan(series.value)).tolist() == list(range(9000, 9000 + hours))
    assert said(series) == ""


def test_a_solar_clock_is_checked_against_noon():
    factors = made_up("solar")[:18_000]

    def doubts(values, **settings):
        return said(prepared(values, "solar", per_unit=True, utc_offset=-3, **settings))

    assert doubts(factors, longitude=315) == doubts(factors.shift(1, "h")) == ""
    assert "`shift_hours: -1`" in doubts(factors.shift(1, "h"), longitude=-45)
    assert "far from noon" in doubts(factors.shift(12, "h"))
    summer = factors.where(~factors.index.month.isin(range(4, 11)), factors.shift(1))
    assert "daylight saving" in doubts(summer)


def test_the_equation_of_time_is_that_of_pvlib():
    position = pytest.importorskip("pvlib.solarposition")
    minutes = position.equation_of_time_spencer71(np.arange(1, 366))
    np.testing.assert_allclose(60 * equation_of_time(np.arange(365)), minutes, atol=0.05)


@pytest.mark.parametrize(
    ("scale", "settings", "message"),
    [
        (1000, {"kind": "wind", "installed": 1}, "times `installed`"),
        (1, {"kind": "demand", "per_unit": True}, "Give `mean`"),
        (1, {"kind": "wind", "per_unit": True, "installed": {2011: 5}}, "per-unit, not MW"),
        (1, {"kind": "wind", "installed": {2030: 5}}, "no capacity for any hour"),
        (-1, {"kind": "demand"}, "negative"),
        (0, {"kind": "wind"}, "above zero"),
    ],
)
def test_records_that_cannot_be_scaled_are_refused(scale, settings, message):
    with pytest.raises(InputError, match=message):
        prepared(scale * made_up("wind")[:500], **settings)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("kind: wind, installed: -5", "series.x.installed: -5 is not allowed"),
        ("kind: wind, installed: {2020-13: 5}", "'2020-13' is not a date"),
        ("kind: wind, installed: {path: a.csv, colum: b}", "nearest known one is `column`"),
        ("kind: wind, breaks: 2020-01-01", "Add `growth: trend`"),
        ("kind: wind, mean: 5, capacity: 9", "Keep one"),
        ("kind: demand, capacity: 9", "For demand, give `mean`"),
    ],
)
def test_faulty_settings_get_one_message(tmp_path, line, message):
    (study := tmp_path / "study.yaml").write_text(f"series:\n  x: {{path: a.csv, {line}}}")
    with pytest.raises(InputError, match=message):
        load_study(study)


def test_the_section_takes_a_series_from_weather_beside_a_measured_one():
    measured = prepared(50 * made_up("solar")[:3000], "solar")
    records = {
        "<b>": measured,
        "modelled": replace(measured, info={"warnings": [], "plant": "panels"}),
    }
    page = "".join(series_section(records, series_tables(records), 0).html)
    assert "includes curtailment" in page
    alone = {"sol": measured}
    assert_translated(lambda: series_section(alone, series_tables(alone), 0))
    assert "&lt;b&gt; keeps any growth" in page
    assert "modelled was computed from its weather" in page


def test_the_known_faults_of_ons_are_found():
    solar = prepared(real("ons_balance_hourly", "NE_solar_mw", -3), "solar", utc_offset=-3)
    assert [event[:2] for event in solar.info["events"]] == [["break", "2023-04-29"]]
    load = prepared(real("ons_load_hourly", "NE_load_mw", -3), "demand", growth="trend")
    found = {(event[0], event[1][:10]) for event in load.info["events"]}
    assert found >= {
        ("break", "2001-06-01"),
        ("blackout", "2018-03-21"),
        ("blackout", "2023-08-15"),
    }


def test_the_northeast_study_reads_the_files_of_ons(tmp_path):
    write_ons_files(tmp_path / "ons")
    study, records = load_study(ROOT / "config/northeast.yaml"), {}
    for name, options in study.series.items():
        power = read_power(find_files(options.path, name, [tmp_path]), options, name, -3)
        write_power_series(
            tmp_path / "record.nc", prepare_series(power, options, name, -3), Provenance({}, None)
        )
        records[name] = read_power_series(tmp_path / "record.nc")
    assert [said(one) for one in records.values()] == ["", "", ""]
    table = series_tables(records)["records"].set_index("series")
    assert table["bridged_hours"].tolist() == [2, 2, 2]
    assert table["mean"]["load"] == pytest.approx(16000)
    solar = records["solar"]
    output = pd.Series(solar.value, solar.times.astype("datetime64[s]"))["2018":"2023"]
    assert not output.between_time("19:00", "03:00").any()
    years = output.resample("YS").mean()
    assert years.max() / years.min() < 1.1
