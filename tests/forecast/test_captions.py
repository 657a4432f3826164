"""What the forecasts' pages claim depends on the data, so each claim is tried both ways."""

from dataclasses import replace
from html import unescape

import numpy as np
import pytest
from helpers import made_up_wind
from portuguese import assert_translated

from windyears.config.forecast import Forecast, HoltWinters
from windyears.forecast.monthly.means import MonthlyMeans
from windyears.forecast.monthly.outlook import outlooks
from windyears.forecast.realtime.backtest import backtest
from windyears.forecast.realtime.leaks import leak_warnings
from windyears.forecast.realtime.records import ALWAYS, ForecastRuns, PowerRecords, TimeGrid
from windyears.forecast.realtime.situation import prepare
from windyears.report import backtest as backtest_page
from windyears.report import holt_winters as monthly_page

SETTINGS = Forecast(measured={"path": "a.csv"}, power_forecasts={"path": "b.csv"})
WIND = made_up_wind(1000)[0]


def power_of(wind):
    return np.float32(np.clip(wind - np.quantile(WIND, 0.2), 0, 5))


MEASURED = power_of(WIND)
# Far better than a real forecast, and with calms of its own.
HONEST = power_of(WIND + np.random.default_rng(0).normal(0, 0.3, len(WIND)))


def records(*forecasts, known=ALWAYS):
    """One model, with a forecast for each point."""
    points = np.arange(len(forecasts))
    runs = ForecastRuns(
        "gfs", points, np.array([known]), np.array([0]), np.array(forecasts)[:, None]
    )
    grid = TimeGrid(np.datetime64("2020-01-01T00:00"), 60)
    power = np.tile(MEASURED, (len(points), 1))
    return PowerRecords(grid, ("north", "south")[: len(points)], power, (runs,))


def words(sections):
    return unescape(
        " ".join(part for section in sections for part in section.html + section.warnings)
    )


def backtest_words(given):
    return words(backtest_page.sections(replace(backtest(given, SETTINGS), drawn=[])))


@pytest.mark.parametrize("dated", [True, False])
def test_only_forecasts_with_issue_times_are_said_to_have_been_known(dated):
    page = backtest_words(records(HONEST, known=0 if dated else ALWAYS))
    assert ("known at the time" in page) == dated
    assert ("have no issue times: gfs" in page) != dated
    assert "may be too low" not in page and "over all points" not in page


def test_both_pages_are_whole_in_portuguese(monthly):
    result = backtest(records(HONEST, np.where(MEASURED == 0, 0, HONEST + 0.1)), SETTINGS)
    one_drawn = replace(result, drawn=result.drawn[:1])
    assert_translated(lambda: backtest_page.sections(one_drawn), ["gfs", *result.names])
    assert_translated(lambda: monthly_page.sections([monthly["late"]], [], HoltWinters()), ["late"])


def test_the_page_names_a_forecast_that_has_the_measured_zeros():
    page = backtest_words(records(HONEST, np.where(MEASURED == 0, 0, HONEST + 0.1)))
    assert "when the measurements do: 'gfs (south)'." in page
    assert "repeat the measurements" not in page
    assert "over all points" in page


def test_a_copy_of_the_measurements_is_named():
    assert "repeat the measurements" in leak_warnings(prepare(records(MEASURED), SETTINGS))[-1]


def test_a_few_scheduled_stops_are_no_leak():
    running = np.arange(len(WIND)) % 250 > 50
    given = replace(records((HONEST + 1) * running), power=((MEASURED + 1.5) * running)[None])
    assert leak_warnings(prepare(given, SETTINGS)) == []


def test_the_backtest_says_what_it_does_not_beat():
    assert "It beats plain persistence" in backtest_words(records(power_of(WIND + 0.3)))
    assert "It does not beat gfs" in backtest_words(records(MEASURED))


@pytest.fixture(scope="module")
def monthly():
    """Series that are noisy in the months forecast, noisy long before, and too short to test."""
    month, noise = np.arange(40), np.random.default_rng(0).normal(0, 1, 40)
    season = 7 + np.sin(month * np.pi / 6)
    values = {
        "late": season + noise * np.where(month >= 37, 1, 0.01),
        "early": season + noise * ((month >= 12) & (month < 18)),
        "short": season[:24],
    }
    series = {name: MonthlyMeans(np.datetime64("2001-01"), one) for name, one in values.items()}
    return {one.name: one for one in outlooks(series, HoltWinters(origins=3))[0]}


@pytest.mark.parametrize(
    ("names", "claim"),
    [
        (["late"], "They flatter it, since"),
        (["early"], "did no worse"),
        (["late", "early", "short"], "They flatter it for 1 of the 2 series tested"),
        (["short"], "no forecast could be tested"),
    ],
)
def test_the_fit_is_said_to_flatter_only_where_it_does(monthly, names, claim):
    page = words(monthly_page.sections([monthly[name] for name in names], [], HoltWinters()))
    assert claim in page
    assert ("flatter" in page) == ("late" in names)
    assert ("Right: the error of true forecasts" in page) == (names != ["short"])
