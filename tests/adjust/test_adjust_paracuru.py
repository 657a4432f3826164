import numpy as np
import pandas as pd
import pytest
from helpers import real_data, run_study

from windyears.adjust.evidence import score_held_out
from windyears.adjust.pair import pair_up
from windyears.adjust.site import ADJUSTMENTS
from windyears.config.adjustment import Adjustment
from windyears.report.section import Section
from windyears.store.series import read_series
from windyears.store.years import read_history
from windyears.year import to_years

pytestmark = pytest.mark.workflow


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    era5 = {"path": str(real_data("paracuru/era5_levels.csv")), "column": "ws_ml134"}
    mast = {"path": str(real_data("paracuru/mast_10min.csv")), "column": "ws", "utc_offset": -3}
    sites = {
        "paracuru": {"reanalysis": era5, "tower": mast},
        "=<b>{no tower}": {"reanalysis": era5},
    }
    folder = tmp_path_factory.mktemp("paracuru")
    targets = "results/history.nc", "results/report/adjustment.json"
    run_study(folder, {"utc_offset": -3, "sites": sites}, *targets)
    return folder / "results"


@pytest.fixture(scope="module")
def pair(results):
    return pair_up(
        *(read_series(results / f"ingest/paracuru/{one}.nc") for one in ("reanalysis", "tower"))
    )


def test_the_history_and_the_section(results):
    history = read_history(results / "history.nc")
    assert history.sites == ("paracuru", "=<b>{no tower}")
    mast = pd.read_csv(real_data("paracuru/mast_10min.csv")).ws.mean()
    tower = read_series(results / "ingest/paracuru/tower.nc")
    measured = np.isfinite(to_years(tower.start, tower.speed, history.years))
    assert history.speed[:, 0][measured].mean() == pytest.approx(mast, rel=0.01)
    assert np.nanmean(history.speed[:, 1]) < 0.9 * mast
    html = "".join(Section.load(results / "report/adjustment.json").html)
    assert "too few years to be a long-term one" in html
    assert html.count("<img") == 2
    assert "=&lt;b&gt;{no tower}" in html
    assert len(pd.read_csv(results / "adjustment/curves.csv")) == 365


@pytest.mark.parametrize("method", ["daily_moments", "hourly"])
def test_the_masts_mean_is_kept(pair, method):
    speed = ADJUSTMENTS[method](pair, Adjustment()).speed
    assert speed[pair.common].mean() == pytest.approx(pair.tower[pair.common].mean(), rel=0.01)


def test_hourly_on_the_held_out_months(pair):
    split = np.searchsorted(pair.dates, np.datetime64("2005-10-11"))
    (row,) = score_held_out(pair, {"hourly": ADJUSTMENTS["hourly"]}, Adjustment(), split)
    limits = {"mean": 0.02, "sd": 0.05, "mean_cube": 0.05}
    for name, limit in (
        limits | dict.fromkeys(("q3aia", "mean_ramp", "midnight_ramp"), 0.1)
    ).items():
        assert row[name] == pytest.approx(1, abs=limit), name
