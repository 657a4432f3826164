import numpy as np
import pandas as pd
import pytest
from helpers import made_up_history

from windyears.config.selection import PAPER_PARTITIONS
from windyears.select.attributes import pool_attributes
from windyears.select.nearest import HOUR_COLUMNS, select_scenarios
from windyears.select.pool import year_reader
from windyears.store.bundle import Provenance
from windyears.store.years import Scenarios, iter_scenarios, write_scenarios


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pool")
    history, speed = made_up_history(5, 2), made_up_history(30, 2, seed=1).speed
    history.speed[0, 0, : 24 * 20] = np.nan
    history.speed[1, 1, 100:130] = np.nan
    shards = [folder / "a.nc", folder / "b.nc"]
    for path, rows in zip(shards, np.split(np.arange(30), [12]), strict=True):
        write_scenarios(path, Scenarios(rows, history.sites, speed[rows]), Provenance())
    years = dict(enumerate(speed)) | dict(zip(-history.years, history.speed, strict=True))
    return history, shards, years, pool_attributes(history, iter_scenarios(shards))


def test_q3aia_matches_pandas_and_gappy_quarters_are_left_out(pool):
    _, _, years, attributes = pool
    table = pd.DataFrame(attributes.columns()).set_index(["scenario", "site", "quarter"])
    assert len(table) == 35 * 2 * 4 - 1
    assert (-2001, "site0", 1) not in table.index
    for number, source in ((17, "generated"), (-2002, "history")):
        hours = pd.Series(years[number][1], pd.date_range("2001", periods=8760, freq="h"))
        days = hours.resample("D")
        amplitude = ((days.max() - days.min()) / days.mean())[days.count() == 24]
        expected = amplitude.groupby(amplitude.index.quarter).quantile(0.75)
        rows = table.sort_index().loc[number, "site1"]
        assert rows["q3aia"].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-5)
        assert set(rows["source"]) == {source}


def test_each_point_has_the_nearest_scenario_and_a_day_of_it(pool):
    history, shards, years, attributes = pool
    with year_reader(shards, history) as speed_of:
        selected = select_scenarios(attributes, PAPER_PARTITIONS, "conditional_mean", speed_of)
    points, table = pd.DataFrame(selected.points), pd.DataFrame(attributes.columns())
    assert np.allclose(points.groupby(["site", "quarter", "partition"]).probability.sum(), 1)
    assert set(points.source) == {"generated", "history"}
    for point in selected.points:
        rivals = table[(table.site == point["site"]) & (table.quarter == point["quarter"])]
        least = (rivals.q3aia - point["target"]).abs().min()
        assert abs(point["q3aia"] - point["target"]) == pytest.approx(least, abs=1e-6)
        days = years[point["scenario"]][history.sites.index(point["site"])].reshape(365, 24)
        hours = np.array([point[hour] for hour in HOUR_COLUMNS])
        assert np.array_equal(hours, days[point["day_of_year"] - 1])
        assert pd.Timestamp(f"2001-{point['date']}").quarter == point["quarter"]
        assert np.ptp(hours) / hours.mean() == pytest.approx(point["q3aia"], rel=0.05)
