from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, made_up_wind, real_data, run_study

from windyears.config.load import check_settings, load_study
from windyears.config.quality import Quality
from windyears.config.study import Study
from windyears.errors import InputError
from windyears.ingest.account import account_for, study_tables
from windyears.ingest.periods import periods_of
from windyears.ingest.preflight import sources_fault
from windyears.ingest.quality import clean_hourly, screen
from windyears.ingest.quality_checks import check_clock, check_drift, hourly_changes, jump_ratios
from windyears.ingest.site import SiteRecord
from windyears.readers.record import WindRecord
from windyears.report.data import data_section
from windyears.store.series import WindSeries
from windyears.store.tables import read_table

START = np.datetime64("2001-01-01T00")


def record_of(speed, step=3600, **more):
    return WindRecord(START.astype("M8[s]") + step * np.arange(len(speed)), step, speed, **more)


def removed(speed, step=3600, **settings):
    clean = screen(record_of(speed, step), Quality(**settings), 0)
    assert (
        sum(clean.info["removed"].values()) == np.isnan(clean.speed).sum() - np.isnan(speed).sum()
    )
    assert sum(one["values"] for one in clean.info["flagged"]) == sum(
        clean.info["removed"].values()
    )
    return clean.info["removed"]


@pytest.mark.parametrize(
    ("stretch", "value", "step", "check"),
    [
        (1, -1.0, 600, "out of range"),
        (2, 99.9, 600, "out of range"),
        (1, np.inf, 600, "out of range"),
        (1, 40.0, 600, "spike"),
        (3, 40.0, 3600, "spike"),
        (36, 7.123, 600, "stuck sensor"),
        (12, 7.123, 3600, "stuck sensor"),
        (300, 0.35, 600, "dead sensor"),
        (60, 0.0, 3600, "dead sensor"),
        (35, 7.123, 600, None),
        (30, 0.0, 3600, None),
        (1, 40.0, 21600, None),
    ],
)
def test_planted_faults_and_nothing_else(stretch, value, step, check):
    speed = made_up_wind(5000)[0].round(2)
    speed[1000 : 1000 + stretch] = value
    speed[3000:3100] = np.nan
    assert removed(speed, step) == ({check: stretch} if check else {})
    off = dict.fromkeys(["max_speed", "spike_speed", "stuck_hours", "dead_hours"])
    assert bool(removed(speed, step, **off)) == (not 0 <= value < np.inf)


def test_a_storm_and_speeds_in_whole_numbers_are_sound():
    speed = made_up_wind(80_000)[0]
    assert removed(speed.round()) == {}
    speed[500:521] += 40 * np.exp(-0.5 * (np.arange(-10, 11) / 2.5) ** 2)
    assert removed(speed) == {}


def test_other_heights_are_screened_on_their_own():
    speed = made_up_wind(500)[0]
    lower = np.where(np.arange(500) < 400, 0.8 * speed, 0.0)
    clean = screen(record_of(speed, other_heights={40.0: lower}), Quality(), 0)
    assert (np.isnan(clean.speed).sum(), np.isnan(clean.other_heights[40.0]).sum()) == (0, 100)
    assert clean.info["flagged"][0]["variable"] == "speed at 40 m"


def test_exclusions_are_on_the_studys_clock_and_take_in_the_last_day():
    exclude = [
        {"start": "2001-01-03", "end": "2001-01-04", "reason": "icing"},
        {"start": "2001-01-06 10:00", "end": "2001-01-06 11:00", "site": "a"},
        {"start": "2001-01-07", "end": "2001-01-07", "site": "b"},
        {"start": "2001-01-08", "end": "2001-01-08", "record": "reanalysis"},
        {"start": "2010-01-08", "end": "2010-01-08"},
    ]
    settings = Quality(exclude=exclude).of_record("a", "tower")
    series = clean_hourly(record_of(made_up_wind(300)[0]), settings, -3, "k")
    assert [(one["start"], one["end"], one["note"]) for one in series.info["flagged"]] == [
        ("2001-01-03 00:00", "2001-01-04 23:00", "icing"),
        ("2001-01-06 10:00", "2001-01-06 11:00", ""),
    ]
    assert series.times[np.isnan(series.speed)][0] == np.datetime64("2001-01-03T00")
    assert np.isnan(series.speed).sum() == 50
    assert "2010-01-08 matches no value" in series.info["warnings"][0]


def test_coverage_by_hour_and_by_day():
    speed = made_up_wind(3 * 144)[0]
    speed[:4] = speed[144:216] = np.nan
    series = clean_hourly(record_of(speed, 600), Quality(min_day_coverage=0.75), 0, "k")
    assert np.isnan(series.speed).reshape(3, 24).sum(axis=1).tolist() == [1, 24, 0]
    assert (series.info["hours_below_coverage"], series.info["hours_in_thin_days"]) == (1, 12)


def test_a_record_with_nothing_left_is_refused():
    with pytest.raises(InputError, match="100 dead sensor"):
        clean_hourly(record_of(np.zeros(100)), Quality(), 0, "k")


@pytest.mark.parametrize(
    ("site", "quality", "message"),
    [
        ({"reanalysis": {}}, {}, "Give `path`, or `years`"),
        ({"reanalysis": {"years": [2001, 2000]}}, {}, "a first and a last year"),
        ({"reanalysis": {"years": [1930, 2000]}}, {}, "starts in 1940"),
        ({"reanalysis": {"years": [2000, 2001]}}, {}, "without coordinates"),
        (None, {"start": "1/2/2001", "end": "2001-03-01"}, "not a date"),
        (None, {"start": "2001-03-02", "end": "2001-03-01"}, "Swap"),
        (None, {"start": "2001-03-01", "end": "2001-03-01", "site": "b"}, "no site 'b'"),
        (None, {"start": "2001-03-01", "end": "2001-03-01"}, "no tower"),
    ],
)
def test_bad_settings(site, quality, message):
    study = {"sites": {"a": site or {"reanalysis": {"path": "x"}}}}
    with pytest.raises(InputError, match=message):
        study["quality"] = {"exclude": [quality] if quality else []}
        raise sources_fault(check_settings(Study, study))


@pytest.mark.parametrize("wrong_by", [0, -3, 1, 12])
def test_the_clock_check_finds_a_planted_shift_despite_opposite_daily_cycles(wrong_by):
    long, near = made_up_wind(8760, sites=2, shared=0.8)
    near = near - 2 * np.sin(2 * np.pi * np.arange(8760) / 24)
    clock = check_clock(WindSeries(START + 100 + wrong_by, near[100:]), WindSeries(START, long))
    assert (clock.best_shift, clock.suspect) == (-wrong_by, wrong_by != 0)
    assert check_clock(WindSeries(START - 8700, near), WindSeries(START, long)) is None


def test_trend_and_step():
    speed = made_up_wind(30 * 8766)[0]
    assert not check_drift(WindSeries(START, speed)).suspect
    step = check_drift(WindSeries(START, speed * np.where(np.arange(len(speed)) < 87660, 1, 1.1)))
    assert (step.suspect, step.step_year) == (True, 2011)
    trend = check_drift(WindSeries(START, speed * np.linspace(1.1, 0.9, len(speed))))
    assert (trend.suspect, trend.step_year) == (True, None)
    assert trend.change == pytest.approx(-0.2, abs=0.04)
    assert check_drift(WindSeries(START, speed[: 5 * 8766])) is None


def test_assimilation_jumps_are_found_at_their_utc_hours():
    """atlite 184."""
    hour = np.arange(8760)
    windows = np.random.default_rng(0).normal(0, 1, 800)[(hour + 2) // 12]
    series = WindSeries(START - 3, made_up_wind(8760)[0] + windows)
    assert np.flatnonzero(jump_ratios(hourly_changes(series, -3)) > 1.2).tolist() == [9, 21]


def test_real_calms_at_inmet_stations_stay():
    for station in ("A424", "A426", "A430"):
        files = sorted(real_data("inmet").glob(f"*{station}*"))
        options = {"sep": ";", "decimal": ",", "skiprows": 8, "encoding": "latin1", "usecols": [18]}
        speed = pd.concat(pd.read_csv(file, **options) for file in files).to_numpy(float).ravel()
        assert (speed <= 0.5).sum() > 500
        assert removed(speed) == {}


def test_the_examples_clock_is_doubted_until_it_is_shifted_as_told(tmp_path):
    site = load_study(ROOT / "config/config.yaml").sites["la_haute_borne"]

    def hourly(options):
        files = [ROOT / options.path[0]]
        return SiteRecord(files, options, "k", None, None, 1, Quality()).hourly()

    def warnings(tower):
        return account_for("a", {"reanalysis": reanalysis, "tower": hourly(tower)}, 1).warnings

    reanalysis = hourly(site.reanalysis)
    (warning,) = warnings(site.tower)
    shift = float(warning.partition("sites.a.tower.shift_hours: ")[2].partition("`")[0])
    assert 1 <= shift <= 2
    assert warnings(site.tower.model_copy(update={"shift_hours": shift})) == []


def test_gaps_at_night_are_told_until_those_days_are_left_out():
    hour = np.arange(4800)
    speed = np.where((hour % 24 < 8) & (hour < 2400), np.nan, made_up_wind(4800)[0])
    for settings, warnings in ((Quality(), 1), (Quality(min_day_coverage=0.8), 0)):
        records = {"reanalysis": clean_hourly(record_of(speed), settings, 0, "k")}
        told = account_for("a", records, 0).warnings
        assert sum("50% at 00:00 to 100% at 08:00" in one for one in told) == warnings
        assert len(told) == warnings


def test_speeds_in_knots_are_doubted():
    speed = made_up_wind(2000)[0]
    long, tower = (clean_hourly(record_of(k * speed), Quality(), 0, "k") for k in (1, 1.94))
    (warning,) = account_for("a", {"reanalysis": long, "tower": tower}, 0).warnings
    assert "sites.a.tower.unit" in warning


def test_the_page_of_a_short_coarse_record_keeps_text_as_text():
    series = clean_hourly(record_of(made_up_wind(40)[0], 21600), Quality(), 0, "k")
    records = {"reanalysis": series, "tower": replace(series, start=START + 9999)}
    accounts = [account_for("=<b>", records, 0)]
    tables = study_tables(accounts)
    assert "=<b>" not in "".join(data_section(accounts, tables, ["=<b>"], 0).html)
    row = tables["records"].iloc[0]
    assert (row["site"], row["coverage_percent"], row["whole_days"]) == ("=<b>", 100, 10)


@pytest.mark.workflow
def test_the_data_page_accounts_for_a_towers_faults(era5, tmp_path):
    times = pd.date_range("2001", periods=2000, freq="h")
    era5(times).to_netcdf(tmp_path / "era5.nc")
    speed = made_up_wind(2000)[0].round(2)
    speed[100:200] = 0
    pd.DataFrame({"time_utc": times, "ws": speed}).to_csv(tmp_path / "mast.csv", index=False)
    site = {"latitude": -10.1, "longitude": -42.2, "reanalysis": {"path": "era5.nc"}}
    day = times[1000].date()
    study = {
        "sites": {"São João": site | {"tower": {"path": "mast.csv"}}},
        "quality": {"exclude": [{"start": day, "end": day}]},
    }
    done = run_study(tmp_path, study, "results/report/data.json")
    assert "quality.dead_hours" in done.stdout
    flagged = read_table(tmp_path / "results/data/flagged.csv")
    assert list(zip(flagged["check"], flagged["values"], strict=True)) == [
        ("dead sensor", 100),
        ("excluded", 24),
    ]


@pytest.mark.parametrize("unit", ["W", "M", "Y"])
def test_periods_are_numpys(unit):
    times = np.datetime64("1969-11-30T07") + np.r_[:2000, 30_000:31_000:7]
    for some in (times, times[:1], times[:0]):
        expected = np.unique(some.astype(f"datetime64[{unit}]"), return_inverse=True)
        for found, wanted in zip(periods_of(some, unit), expected, strict=True):
            np.testing.assert_array_equal(found, wanted)
