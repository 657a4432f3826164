import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import made_up_system, made_up_wind

from windyears import api
from windyears.store.bundle import Provenance
from windyears.store.portfolio import write_portfolio
from windyears.store.years import Scenarios, write_scenarios

pytestmark = pytest.mark.filterwarnings("ignore:.*the record is short")
HOURS = pd.date_range("2003", "2006", freq="h", inclusive="left")
# In eighths, so that means of equal values are exact.
WIND = pd.Series((made_up_wind(len(HOURS))[0] * 8).round() / 8, HOURS)


def drawn(series, **options):
    return api.fit(series, "gev_ar", **options).generate(2).to_numpy()


@pytest.fixture(scope="module")
def plain():
    return drawn(WIND)


def test_importing_the_api_is_light():
    code = "import sys, windyears.api; print(*{'pandas', 'xarray', 'scipy'} & set(sys.modules))"
    assert not subprocess.check_output([sys.executable, "-c", code]).strip()


def test_the_same_wind_in_another_form_gives_the_same_years(plain):
    local = WIND.tz_localize("Etc/GMT+3")
    halves = pd.concat([WIND, WIND.shift(freq="30min")])
    shuffled = pd.concat([WIND, WIND[:99]]).sample(frac=1, random_state=0)
    for series in (local, halves, shuffled.astype("Float32")):
        np.testing.assert_array_equal(drawn(series), plain)
    summer_time = local.tz_convert("America/Sao_Paulo")
    np.testing.assert_array_equal(drawn(summer_time, utc_offset=-3), plain)
    assert not np.array_equal(drawn(local, utc_offset=0), plain)
    leap_day = (HOURS.month == 2) & (HOURS.day == 29)
    np.testing.assert_array_equal(drawn(WIND[~leap_day]), plain)


def test_bad_values_become_gaps_with_a_warning():
    spoilt = WIND.copy()
    spoilt.iloc[[10, 500, 900]] = [-9999, np.inf, 999]
    with pytest.warns(UserWarning, match="3 out of range"):
        made = drawn(spoilt)
    np.testing.assert_array_equal(made, drawn(WIND.drop(HOURS[[10, 500, 900]])))
    assert spoilt.iloc[10] == -9999


@pytest.mark.parametrize(
    ("series", "options", "cause"),
    [
        (WIND.to_frame(), {}, "not a pandas Series"),
        (WIND.reset_index(drop=True), {}, "DatetimeIndex"),
        (WIND.astype(str), {}, "not numbers"),
        (WIND[:0], {}, "no record"),
        (WIND[::3], {}, "over an hour apart"),
        (WIND[:4000], {}, "gev_ar needs"),
        (pd.concat([WIND, WIND + 1]), {}, "stamps repeat"),
        (WIND, {"utc_offset": -3}, "no time zone"),
        (WIND.tz_localize("UTC").tz_convert("Europe/Paris"), {}, "utc_offset="),
        (WIND, {"quality": {"max_sped": 3}}, "max_speed"),
    ],
)
def test_what_cannot_be_read_is_refused(series, options, cause):
    with pytest.raises(api.InputError, match=cause):
        drawn(series, **options)


@pytest.fixture
def system(tmp_path):
    """Six years of a site and two series, in three shards."""
    portfolio, past = made_up_system(["farm", "north", "sun"], 6)
    write_portfolio(tmp_path / "portfolio.nc", portfolio, Provenance())
    for first in (0, 2, 4):
        rows, names = np.arange(first, first + 2), {"series": past.series, "kinds": past.kinds}
        shard = Scenarios(rows, past.sites, past.speed[rows], value=past.value[rows], **names)
        path = tmp_path / f"analog/scenarios/{first:07d}-{first + 1:07d}.nc"
        write_scenarios(path, shard, Provenance(seed=1))
    return portfolio, past


def test_results_open_lazily_with_sites_and_series(system, tmp_path):
    portfolio, past = system
    opened = api.open_results(tmp_path)
    np.testing.assert_array_equal(opened.capacity_factor, portfolio.site_factors(past.speed))
    np.testing.assert_array_equal(opened.value.sel(series="sun"), past.value[:, 1])
    assert opened.kind.to_numpy().tolist() == ["demand", "solar"]
    assert opened.capacity.sel(site="farm") == 50
    (tmp_path / "analog/scenarios/0000002-0000003.nc").unlink()
    np.testing.assert_array_equal(opened.wind_speed[5], past.speed[5])
    with pytest.raises(api.InputError, match="no such file"):
        opened.wind_speed[2].load()
    with pytest.raises(api.InputError, match="where 2 is due"):
        api.open_results(tmp_path)
    with pytest.raises(api.InputError, match="model='analog'"):
        api.open_results(tmp_path, "gev_ar")


def test_a_lost_last_shard_is_noticed(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "format-1", tmp_path / "results")
    manifest = folder / "manifest.json"
    entry = '"results": {"analog/scenarios/0000002-0000003.nc": "", '
    manifest.write_text(manifest.read_text().replace('"results": {', entry))
    with pytest.raises(api.InputError, match="is missing"):
        api.open_results(tmp_path)
