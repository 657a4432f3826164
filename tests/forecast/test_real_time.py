"""The real-time forecast as a whole: causality, failures of its inputs, bands and accuracy."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, real_data

from windyears.config.forecast import Forecast
from windyears.config.load import load_study
from windyears.errors import InputError
from windyears.forecast.realtime.archive import build_archive
from windyears.forecast.realtime.backtest import backtest
from windyears.forecast.realtime.clean import clean
from windyears.forecast.realtime.day_ahead import bias_terms, daily_waves, fit_conversion, fit_curve
from windyears.forecast.realtime.nowcast import nowcast
from windyears.forecast.realtime.readers.power_records import read_records
from windyears.forecast.realtime.records import ForecastRuns, TimeGrid

HOURLY = TimeGrid(np.datetime64("2020-01-01T00:00"), 60)
SETTINGS = load_study(ROOT / "config/forecast.yaml").forecast
NOON = np.datetime64("2024-07-20T12:00")


def read(settings, folder=ROOT):
    files = {key: [folder / one for one in table.path] for key, table in settings.tables.items()}
    return read_records(settings, files)


@pytest.fixture(scope="module")
def records():
    return read(SETTINGS)


def issue(records, settings=SETTINGS, when=NOON):
    made = nowcast(records, settings, when, insist=True)
    return made.table.set_index("point"), " ".join(made.warnings)


def with_another_future(records, step):
    rng = np.random.default_rng(step)

    def scrambled(values, later):
        noise = rng.uniform(-50, 2000, values.shape) * rng.choice([1, np.nan], values.shape)
        return np.where(later, noise, values).astype(np.float32)

    later = np.arange(records.power.shape[1]) > step
    power = np.where(later, np.nan_to_num(records.power, nan=5) * 0.3 + 1, records.power)
    power[:, step + 40 : step + 60] = scrambled(power, True)[:, :20]
    runs = [
        replace(one, values=scrambled(one.values, (one.known > step)[:, None]))
        for one in records.runs
    ]
    wind = None if records.wind is None else scrambled(records.wind, later)
    return replace(records, power=power, wind=wind, runs=tuple(runs))


# Inside a short gap, inside a long one, and just before a run arrives.
@pytest.mark.parametrize("step", [1501, 1910, 2175])
@pytest.mark.parametrize("bare", [False, True])
def test_no_forecast_changes_with_later_data(records, step, bare):
    settings = SETTINGS.model_copy(update={"test_from": pd.Timestamp("2024-06-25")})
    if bare:
        settings = settings.model_copy(update={"capacity": None, "method": "regression"})
        records = replace(records, wind=None)
    changed = with_another_future(records, step)
    before, after = backtest(records, settings), backtest(changed, settings)
    known = before.issues <= step
    np.testing.assert_array_equal(before.issued[:, :, known], after.issued[:, :, known])
    assert np.isfinite(before.issued[:, :, known]).all()
    assert not np.allclose(before.issued[:, 0, ~known], after.issued[:, 0, ~known])
    when = records.grid.time(step)
    pd.testing.assert_frame_equal(
        issue(records, settings, when)[0], issue(changed, settings, when)[0]
    )


def test_nowcast_repeats_the_backtest_given_its_constants(records):
    result = backtest(records, SETTINGS)
    pinned = Forecast(**SETTINGS.model_dump() | {"decay_hours": result.fitted.decays})
    rows, warnings = issue(records, pinned)
    place = np.flatnonzero(records.grid.time(result.issues) == NOON).item()
    expected = result.issued[:, :, place].swapaxes(1, 2).reshape(-1, 3)
    np.testing.assert_allclose(rows[["forecast", "p10", "p90"]], expected, rtol=1e-4)
    assert not warnings
    earlier = (
        result.issued[0, 0, place - 12] - records.power[0, result.issues[place - 11 : place + 1]]
    )
    assert rows.loc["ridge", "mae_last_6h"].iloc[0] == pytest.approx(
        np.abs(earlier).mean(), rel=1e-4
    )
    forecast = rows["forecast"]
    np.testing.assert_allclose(
        forecast["made-up north"], forecast["ridge"].values + forecast["coast"].values, rtol=1e-6
    )
    capacities = np.array([300, 180, 120, 480, 120, 600])[:, None, None]
    middle, lower, upper = result.issued.swapaxes(0, 1)
    assert ((lower >= 0) & (lower <= middle) & (middle <= upper) & (upper <= capacities)).all()


def test_stale_measurements_are_named_and_fade(records):
    power, step = records.power.copy(), int(records.grid.position(NOON))
    power[0, step - 5 :], power[1, step - 100 :] = np.nan, np.nan
    rows, warnings = issue(replace(records, power=power))
    assert "Stale measurements at ridge (last: 2024-07-20 09:00), coast" in warnings
    assert rows.groupby("point")["stale"].all().to_dict() == {
        name: name not in ("plain", "made-up south") for name in rows.index
    }
    assert np.isfinite(rows["forecast"]).all()
    np.testing.assert_allclose(rows.loc["coast", "forecast"], rows.loc["coast", "day_ahead"])


def test_old_files_are_issued_from_their_end_and_marked_stale(records):
    made = nowcast(records, SETTINGS, np.datetime64("2030-01-01T00:00"), insist=False)
    assert made.issue_time == np.datetime64("2024-07-26T12:00")
    assert made.table["stale"].all()
    with pytest.raises(InputError, match="neither a measurement nor a forecast"):
        issue(records, when=np.datetime64("2030-01-01T00:00"))


def test_one_model_is_enough_and_none_leaves_persistence(records):
    one = replace(records, runs=records.runs[:1])
    rows, warnings = issue(one)
    assert (rows["models"] == 1).all() and np.isfinite(rows["p90"]).all() and not warnings
    runs = one.runs[0]
    ended = replace(runs, known=runs.known[:20], first=runs.first[:20], values=runs.values[:, :20])
    rows, warnings = issue(replace(records, runs=(ended,)))
    assert "No weather model" in warnings
    last = records.power[0, int(records.grid.position(NOON))]
    assert rows.loc["ridge", "forecast"].iloc[-1] == pytest.approx(last, rel=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_each_hour_comes_from_the_newest_known_run_that_covers_it(seed):
    rng = np.random.default_rng(seed)
    known = np.sort(rng.choice(200, 12, replace=False))
    first = known + rng.integers(-8, 25)
    values = (rng.random((1, 12, 40)) * rng.choice([1, 1, np.nan], (1, 12, 40))).astype(np.float32)
    archive = build_archive(ForecastRuns("m", np.array([0]), known, first, values), 1, margin=6)
    issues = np.arange(260)
    for back in (6, -1):
        expected = np.full((260, 5), np.nan, np.float32)
        for now, lead, run in np.ndindex(260, 5, 12):
            place = now - back + lead - first[run]
            if known[run] <= now and 0 <= place < 40 and np.isfinite(values[0, run, place]):
                expected[now, lead] = values[0, run, place]
        np.testing.assert_array_equal(archive.read(0 * issues, issues, issues - back, 5), expected)


def test_cleaning():
    raw = np.float32(
        [[10, np.nan, np.nan, 40, 500, -1, -60, 104, *[np.nan] * 3, *[50] * 8, *[0] * 8]]
    )
    cleaned = clean(raw, np.array([100.0]), HOURLY, fill_hours=2)
    expected = [10, 20, 30, 40, 20, 0, 50, 100, *[np.nan] * 3, *[50] * 6, 100 / 3, 50 / 3, *[0] * 8]
    np.testing.assert_allclose(cleaned.filled[0], expected, rtol=1e-6)
    assert {why: n.item() for why, n in cleaned.dropped.items()} == {"impossible": 2, "frozen": 2}


def test_a_spike_does_not_become_the_capacity(records):
    cleaned = clean(records.power, np.full(3, np.nan), records.grid, 2)
    assert np.nanmax(records.power[1]) == 9999 and 150 < cleaned.ceiling[1, -1] <= 180


def true_curve(wind):
    return 100 * np.clip((wind - 3) / 9, 0, 1) ** 2


def test_the_curve_rises_and_ignores_outages():
    rng = np.random.default_rng(0)
    wind = 8 * rng.weibull(2, 3000)
    knots, power = fit_curve(wind, true_curve(wind) * (rng.random(3000) > 0.1))
    assert (np.diff(power) >= 0).all()
    np.testing.assert_allclose(power, true_curve(knots), atol=3)


@pytest.mark.parametrize("anemometer", [True, False])
def test_the_chain_removes_a_bias_by_hour_and_direction(anemometer):
    rng = np.random.default_rng(0)
    wind, hour, direction = (
        2 + 6 * rng.weibull(2, 4000),
        np.arange(4000) % 24,
        rng.uniform(0, 360, 4000),
    )
    said = 0.7 * wind * (1 + 0.1 * np.sin(np.deg2rad(direction))) + np.cos(hour * np.pi / 12)
    terms, power, learnt = (
        bias_terms(said, direction, daily_waves(hour)),
        true_curve(wind),
        slice(2000),
    )
    measured = wind[learnt] if anemometer else None
    convert = fit_conversion(said[learnt], terms[learnt], power[learnt], measured, 72)
    plain = np.interp(said, *fit_curve(said[learnt], power[learnt]))
    error = np.abs(convert(said, terms) - power)[2000:].mean()
    assert error < 0.3 * np.abs(plain - power)[2000:].mean()


def real_settings(case):
    if case == "elia":
        columns = [f"s{number}_q50_b1r1" for number in (1, 2, 3)]
        forecasts = {"path": "elia_forecasts.csv", "columns": columns}
        return Forecast(measured={"path": "elia_measured.csv"}, power_forecasts=forecasts)
    measured = {"path": "gefcom2012_measured.csv.gz", "column": f"wp{case}"}
    return Forecast(
        measured=measured, wind_forecasts={"path": f"gefcom2012_wind_farm{case}.csv.gz"}
    )


@pytest.mark.parametrize("case", ["elia", 1, 2, 3])
def test_accuracy_on_real_data(case):
    settings = real_settings(case)
    result = backtest(read(settings, real_data("forecast")), settings)
    mae = result.errors.pivot(index="lead_hours", columns="method", values="mae")
    ours = mae["modified_persistence"]
    assert (ours < mae["persistence"]).loc[2:6].all()
    for archive in result.fleet.archives:
        assert (ours < mae[archive.name]).loc[1:3].all()
    assert ours.mean() <= mae["simple_persistence"].mean()
    assert result.bands["coverage_percent"].between(75, 85).all()
    # Elia's forecasts have no issue times, and are zero exactly where the measurement is.
    assert any("leave zero" in one for one in result.warnings) == (case == "elia")
    assert bool(result.undated) == (case == "elia")
