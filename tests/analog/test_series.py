"""`analog` on wind, solar and demand together, in a made-up region whose answers are known."""

from dataclasses import replace

import holidays
import numpy as np
import pandas as pd
import pytest
from helpers import made_up_history
from made_up_sun import sun_height
from scipy.signal import lfilter

from windyears import api
from windyears.config.analog import Analog
from windyears.config.load import load_study
from windyears.errors import InputError
from windyears.models import generator
from windyears.models.analog.parameters import store_site
from windyears.models.analog.series.fit import join_forms
from windyears.models.analog.series.form import Form
from windyears.models.analog.series.output import solar_form, weekday_factors
from windyears.models.analog.series.special_days import weekdays
from windyears.models.blocks import generate_range
from windyears.models.checked import as_scenarios
from windyears.store.bundle import Bundle, Provenance, read_bundle, write_bundle
from windyears.store.years import History, write_scenarios
from windyears.year import by_day, dates_of

pytestmark = pytest.mark.xdist_group("analog series")

ANALOG = generator("analog")
YEARS = np.arange(2001, 2009)
# A leap year that history lacks. Its Good Friday is on 14 April.
PLANNED = 2028
WINTER = np.cos(2 * np.pi * np.arange(365) / 365)
WIND, SOLAR, DEMAND = range(3)


def days_of(years):
    return pd.DatetimeIndex(np.concatenate([dates_of(year) for year in years]))


def clear_sky(latitude):
    hours = pd.date_range("2001-01-01 00:30", periods=8760, freq="h")
    return by_day(sun_height(hours, latitude, 0).clip(0))


def made_up_region():
    """Windy days are cloudy in winter and clear in summer, and always raise demand."""
    rng, speed = np.random.default_rng(0), by_day(made_up_history(len(YEARS)).speed[:, 0])
    windy = speed.mean(2) - np.polyval(np.polyfit(WINTER, speed.mean((0, 2)), 1), WINTER)
    windy /= windy.std()
    cloud, cold = lfilter([0.8], [1, -0.6], rng.standard_normal((2, windy.size))).reshape(
        2, -1, 365
    )
    sky = (cloud - WINTER * windy)[..., None] + 0.3 * rng.standard_normal(speed.shape)
    solar = clear_sky(50) * (0.2 + 0.7 / (1 + np.exp(-sky)))

    days = days_of(YEARS)
    is_holiday = np.isin(days.date, list(holidays.Brazil(years=YEARS.tolist())))
    rest = np.select([is_holiday | (days.weekday == 6), days.weekday == 5], [200, 100], 0)
    level = 1000 + 100 * WINTER + 20 * (cold + windy) - rest.reshape(-1, 365)
    demand = level[..., None] + 100 * np.sin(np.arange(24) * np.pi / 12)
    demand += 5 * rng.standard_normal(demand.shape)

    wind = 0.02 + 0.9 * np.tanh((speed / 10) ** 3)
    value = np.stack([wind, solar, demand], 1).reshape(len(YEARS), 3, -1).astype(np.float32)
    kinds = ("wind", "solar", "demand")
    calendar = {"year": PLANNED, "country": "BR"}
    return History(
        YEARS, (), value[:, :0], calendar=calendar, series=kinds, kinds=kinds, value=value
    )


def drawn(parameters, numbers):
    return generate_range(ANALOG.generate, parameters, numbers, seed=1, series=20)


def correlation(value, first, second, days=slice(None)):
    """Of daily means, less the mean of each day of the year."""
    daily = by_day(value).mean(-1, dtype=float)
    anomaly = (daily - np.nanmean(daily, 0))[..., days]
    return pd.Series(anomaly[:, first].ravel()).corr(pd.Series(anomaly[:, second].ravel()))


@pytest.fixture(scope="module")
def history():
    return made_up_region()


@pytest.fixture(scope="module")
def parameters(history):
    return ANALOG.calibrate(history, Analog())


@pytest.fixture(scope="module")
def made(parameters):
    return drawn(parameters, range(100))


def test_each_series_keeps_its_level_spread_and_ramps(history, made):
    for statistic in (np.mean, np.std, lambda one, axis: np.abs(np.diff(one)).mean(axis)):
        assert statistic(made, (0, 2)) == pytest.approx(statistic(history.value, (0, 2)), rel=0.03)


def test_capacity_factors_stay_within_history(history, made):
    for kind in (WIND, SOLAR):
        assert history.value[:, kind].min() <= made[:, kind].min()
        assert made[:, kind].max() <= history.value[:, kind].max()


def test_solar_follows_the_sunrise_and_the_clear_sky(made):
    clear, solar = clear_sky(50), by_day(made[:, SOLAR])
    # A day learns its sun from the days around it.
    brightest = np.max([np.roll(clear, days, 0) for days in range(-4, 5)], 0)
    assert (solar <= 0.9 * brightest + 1e-6).all()
    assert (solar[:, clear > 0.1] > 0).mean() > 0.999


def test_demand_has_the_weekdays_and_holidays_of_a_leap_year(made):
    days = days_of([PLANNED])
    daily = pd.Series(by_day(made[:, DEMAND]).mean((0, 2)) - 1000 - 100 * WINTER, days)
    for half in (daily[:"2028-02-28"], daily["2028-03-01":]):
        by_weekday = half.groupby(half.index.weekday).median()
        assert by_weekday.tolist() == pytest.approx([0, 0, 0, 0, 0, -100, -200], abs=20)
    assert daily[["2028-04-14", "2028-09-07"]].tolist() == pytest.approx([-200, -200], abs=30)
    # The Fridays around Good Friday are ordinary, but for Tiradentes on the 21st.
    assert daily[["2028-04-07", "2028-04-28"]].tolist() == pytest.approx([0, 0], abs=30)


def test_correlations_change_with_the_season(history, made):
    winter, summer = WINTER > 0.7, WINTER < -0.7
    wanted, got = (
        [correlation(value, WIND, SOLAR, days) for days in (winter, summer)]
        for value in (history.value, made)
    )
    assert wanted[0] < -0.5 < 0.5 < wanted[1]
    assert got == pytest.approx(wanted, abs=0.06)


def test_demand_keeps_its_response_to_the_weather(made):
    # Half the variance of its weather is the wind's. In scenarios, weekdays are no anomaly.
    assert correlation(made, WIND, DEMAND) == pytest.approx(np.sqrt(0.5), abs=0.06)


def test_scenarios_are_the_same_bits_in_any_shard_and_from_stored_files(parameters, made, tmp_path):
    write_bundle(tmp_path / "fit.nc", "analog parameters", parameters, Provenance())
    stored, numbers = read_bundle(tmp_path / "fit.nc", "analog parameters"), range(17, 23)
    shard = tmp_path / "shard.nc"
    write_scenarios(shard, as_scenarios(stored, numbers, drawn(stored, numbers)), Provenance())
    assert np.array_equal(api.pick_scenarios([shard], [22, 18], "value"), made[[22, 18]])
    with pytest.raises(InputError, match="Ask for variable='value'"):
        api.pick_scenarios([shard], [22])


def test_a_site_and_a_gappy_series_of_other_years_stay_correlated(history):
    speed, value = made_up_history(len(YEARS)).speed, history.value[:, DEMAND:].copy()
    speed[6:], value[:2] = np.nan, np.nan
    by_day(value)[:, :, ::17, 3:12] = np.nan
    only_demand = {"series": ("load",), "kinds": ("demand",), "value": value}
    both = replace(history, sites=("hill",), speed=speed, calendar={}, **only_demand)
    parameters = ANALOG.calibrate(both, Analog())
    made = drawn(parameters, range(40))
    assert made.mean((0, 2)) == pytest.approx(np.nanmean(both.profiles, (0, 2)), rel=0.02)
    # Unmarked holidays are noise, which dilutes the link.
    assert 0.25 < correlation(made, 0, 1) < np.sqrt(0.5)
    assert "no `country` is given" in " ".join(parameters.info["warnings"])


def test_series_of_different_spans_borrow_the_habits_of_the_same_calendar_year():
    def fit(years):
        own = Bundle()
        own.add("year", "year", years)
        store_site(own, **Form.of(np.tile(np.c_[years][..., None], (1, 365, 24)), 1, 1)._asdict())
        return own

    parameters = Bundle()
    join_forms(parameters, [fit([2001, 2002, 2003]), fit([2003, 2004])], np.arange(2001, 2005))
    lent = parameters["base"][..., 0, 0].tolist()
    assert lent == [[2001, 2002, 2003, 2001], [2003, 2004, 2003, 2004]]


@pytest.mark.parametrize("latitude", [-5, 50, 72])
def test_the_solar_form_gives_history_back(latitude):
    rng = np.random.default_rng(0)
    output = clear_sky(latitude) * rng.uniform(0.3, 0.9, (6, 365, 1))
    with np.errstate(all="ignore"):
        form, speed = solar_form(output, weekdays([*YEARS[:6], 2001]), 31)
    assert np.isfinite(speed).all()
    form.to_value(speed, np.arange(6))
    assert np.abs(speed - output).mean() < 0.02 * output.mean()


def test_curtailed_sundays_are_kept_and_chance_is_not():
    weekday = weekdays([*YEARS, PLANNED])
    output = np.random.default_rng(0).gamma(4, size=(len(YEARS), 365, 1)).repeat(24, 2)
    assert np.ptp(weekday_factors(output, weekday)) < 0.04
    curtailed = weekday_factors(output * np.where(weekday[:-1, :, None] == 6, 0.7, 1), weekday)
    sunday = days_of([PLANNED]).weekday == 6
    ratio = curtailed[-1, sunday].mean() / curtailed[-1, ~sunday].mean()
    assert ratio == pytest.approx(0.7, abs=0.05)


def study_with(tmp_path, lines):
    path = tmp_path / "study.yaml"
    path.write_text(f"series: {{load: {{kind: demand, path: load.csv}}}}\n{lines}")
    return load_study(path)


def test_analog_is_the_only_model_of_a_study_with_series(tmp_path):
    assert study_with(tmp_path, "generation: {seed: 2}").generation.models == ["analog"]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("generation: {models: [gev_ar]}", "model of wind speed and cannot carry `series`"),
        ("calendar: {country: Brasil}", "no holidays are known for 'Brasil'"),
        ("calendar: {country: BR, subdivision: XX}", "Use one of AC"),
        ("calendar: {subdivision: BA}", "without its `country`"),
    ],
)
def test_faulty_settings_get_one_message(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        study_with(tmp_path, lines)
