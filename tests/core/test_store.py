import csv

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from windyears.errors import InputError
from windyears.store.atomic import atomic_path
from windyears.store.bundle import Provenance
from windyears.store.series import WindSeries
from windyears.store.tables import as_text, from_text, read_table, write_columns
from windyears.store.years import (
    Scenarios,
    join_records,
    pick_scenarios,
    read_history,
    write_history,
    write_scenarios,
)
from windyears.year import day_of_year, true_sequence


def write_shards(folder):
    speed = np.random.default_rng(0).random((5, 2, 8760), dtype=np.float32)
    for name, rows in (("a.nc", slice(0, 3)), ("b.nc", slice(3, 5))):
        shard = Scenarios(np.arange(5)[rows], ("Piatã", "=x"), speed[rows])
        write_scenarios(folder / name, shard, Provenance({"seed": 7}, 7))
    return speed, [folder / "a.nc", folder / "b.nc"]


def test_xarray_opens_the_shards_as_one_dataset(tmp_path):
    speed, paths = write_shards(tmp_path)
    with xr.open_mfdataset(paths) as dataset:
        np.testing.assert_array_equal(dataset.wind_speed.sel(site="Piatã"), speed[:, 0])
        assert dataset.time.dt.calendar == "noleap"
        assert (dataset.seed, dataset.format_version) == (7, 2)
    np.testing.assert_array_equal(pick_scenarios(paths, [4, 1, 4]), speed[[4, 1, 4]])


def test_a_newer_format_a_wrong_kind_and_a_cut_file_are_refused(tmp_path):
    _, (first, second) = write_shards(tmp_path)
    with pytest.raises(InputError, match="not a windyears history"):
        read_history(first)
    with netCDF4.Dataset(first, "a") as file:
        file.format_version = 99
    with pytest.raises(InputError, match="Upgrade"):
        pick_scenarios([first], [0])
    second.write_bytes(second.read_bytes()[:-100])
    with pytest.raises(InputError, match="damaged"):
        pick_scenarios([second], [3])


def test_history_is_by_calendar_year_without_the_leap_day(tmp_path):
    times = pd.date_range("2003-12-31 21:00", "2005-06-30", freq="h")
    code = (times.month * 10_000 + times.day * 100 + times.hour).to_numpy(float)
    joined = join_records({"a": WindSeries(times[0].to_datetime64(), code)}, -3)
    write_history(tmp_path / "history.nc", joined, Provenance())
    history = read_history(tmp_path / "history.nc")
    assert history.years.tolist() == [2004, 2005]
    assert history.speed[0, 0, [0, 59 * 24 - 1, 59 * 24, -1]].tolist() == [
        10100,
        22823,
        30100,
        123123,
    ]
    assert np.isnan(history.speed[1, 0, -1])


def test_the_true_sequence_breaks_at_leap_days_and_absent_years():
    sequence = true_sequence(np.ones((3, 365)), np.array([2003, 2004, 2006]))
    assert np.flatnonzero(np.isnan(sequence)).tolist() == [365 + 59, *range(731, 731 + 365)]
    days = np.array(["2004-02-29", "2004-03-01", "2003-03-01", "2004-12-31"], "datetime64[h]")
    assert day_of_year(days).tolist() == [58, 59, 59, 364]


def test_a_failed_write_keeps_the_old_file_and_leaves_nothing(tmp_path):
    target = tmp_path / "result"
    target.write_text("old")
    with pytest.raises(InputError, match="disk is full"), atomic_path(target) as partial:
        partial.write_text("half")
        with open("/dev/full", "w") as full:  # noqa: PTH123
            full.write("x")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result", "old")]


@settings(derandomize=True, deadline=None)
@given(st.text("=+-@' \ta1"))
def test_text_is_never_a_formula_and_comes_back(text):
    assert not as_text(text).lstrip(" ").startswith(tuple("=+-@\t"))
    assert from_text(as_text(text)) == text


def test_tables_keep_text_numbers_and_gaps(tmp_path):
    path = tmp_path / "table.csv"
    write_columns(path, {"site": ["=1+1", "007"], "-x": [-1.5, np.nan]})
    assert list(csv.reader(path.open())) == [["site", "'-x"], ["'=1+1", "-1.5"], ["007", ""]]
    first, second = read_table(path, text=["site"]).to_dict("records")
    assert (first, second["site"]) == ({"site": "=1+1", "-x": -1.5}, "007")


def test_arrays_are_written_as_their_values_are_one_by_one(tmp_path):
    numbers = np.resize([1 / 3, np.nan, -np.inf, 1e-20, 2.0, -0.0, 1e15], 5003)
    texts = np.resize(np.array(["=1", None, "nan", 'a,"b"', np.nan], object), len(numbers))
    columns = {"double": numbers, "single": numbers.astype(np.float32), "text": texts}
    write_columns(tmp_path / "arrays.csv", columns)
    write_columns(tmp_path / "lists.csv", {name: list(one) for name, one in columns.items()})
    assert (tmp_path / "arrays.csv").read_bytes() == (tmp_path / "lists.csv").read_bytes()
