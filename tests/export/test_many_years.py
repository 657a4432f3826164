"""The exports that take many equally likely years: Antares and EPE."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from exported import DEMAND, FACTORS, PORTFOLIO, RECORD, SPEED, SYSTEM

from windyears.config.export import Antares, Epe, Newave
from windyears.export.antares import write_antares
from windyears.export.epe import write_epe

MONTH = pd.date_range("2001", periods=8760, freq="h").month


def test_antares_craft_reads_the_matrices_and_the_scenario_builder(tmp_path, monkeypatch):
    from antares.craft import (
        GeneralParametersUpdate,
        StudySettingsUpdate,
        create_study_local,
        read_study_local,
    )

    study = create_study_local("own", "8.8", tmp_path)
    for name in ("North East", "south"):
        study.create_area(name)
    study.update_settings(
        StudySettingsUpdate(general_parameters=GeneralParametersUpdate(nb_years=3))
    )
    settings = Antares(area="north east", areas={"south": "south"})
    monkeypatch.setattr("windyears.export.antares._COLUMNS_AT_ONCE", 9)
    write_antares(tmp_path / "export", SYSTEM, lambda: np.split(RECORD.profiles, 2), 3, settings)
    shutil.copytree(tmp_path / "export", tmp_path / "own", dirs_exist_ok=True)

    study = read_study_local(tmp_path / "own")
    north, south = (study.get_areas()[name] for name in ("north east", "south"))
    value = RECORD.value[:3]
    wind = 50 * SYSTEM.site_factors(RECORD.speed[:3])[:, 0] + 70 * value[:, 3]
    for matrix, expected in (
        (north.get_wind_matrix(), wind),
        (north.get_solar_matrix(), 300 * value[:, 1]),
        (north.get_load_matrix(), value[:, 0]),
        (south.get_load_matrix(), value[:, 2]),
    ):
        np.testing.assert_allclose(matrix, expected.T, 1e-5)
    builder = study.get_scenario_builder()
    for kind, area in ((builder.wind, north), (builder.solar, north), (builder.load, south)):
        assert kind.get_area(area.id).get_scenario() == [1, 2, 3]


def test_antares_gets_a_stated_demand_and_no_invented_one(tmp_path):
    write_antares(tmp_path / "with", PORTFOLIO, lambda: [SPEED], 2, Antares())
    load = np.loadtxt(tmp_path / "with/input/load/series/load_system.txt")
    np.testing.assert_allclose(load, np.c_[DEMAND, DEMAND], 1e-5)
    write_antares(
        tmp_path / "bare", replace(PORTFOLIO, fixed_demand=None), lambda: [SPEED], 2, Antares()
    )
    assert [one.name for one in (tmp_path / "bare/input").iterdir()] == ["wind"]


def epe_tables(folder, portfolio, pieces, shares):
    write_epe(folder, portfolio, pieces, shares, Newave().load_blocks)
    tables = (pd.read_csv(folder / f"{name}_factors.csv") for name in ("monthly", "block"))
    return [
        one.fillna({"plant": "all"}).set_index(["plant", "source", "month"]).sort_index()
        for one in tables
    ]


def test_epe_factors_match_pandas(tmp_path):
    # In April, these are whole hours.
    monthly, blocks = epe_tables(tmp_path, SYSTEM, np.split(RECORD.profiles, 2), [0.1, 0.4, 0.5])
    april, farm = RECORD.value[..., MONTH == 4], SYSTEM.site_factors(RECORD.speed)[:, 0, MONTH == 4]
    rank = pd.DataFrame(april[:, 0] + april[:, 2]).rank(axis=1, ascending=False).to_numpy()
    block = np.digitize(rank, [72, 360], right=True).ravel()
    for row, factors in (
        (("sun", "solar"), april[:, 1]),
        (("all", "wind"), (5 * farm + 7 * april[:, 3]) / 12),
    ):
        factors = pd.Series(factors.ravel())
        relative = factors.groupby(block).mean() / factors.mean()
        assert blocks.contribution_factor[*row, 4].tolist() == pytest.approx(relative, abs=1e-3)
        assert monthly.capacity_factor[*row, 4] == pytest.approx(factors.mean(), abs=1e-5)
        firm = factors[block == 0].quantile(0.05, "lower")
        assert monthly.peak_factor[*row, 4] == pytest.approx(firm, abs=2e-3)


def test_without_demand_the_peak_block_is_like_the_heavy_hours(tmp_path):
    portfolio = replace(PORTFOLIO, fixed_demand=None)
    _, blocks = epe_tables(tmp_path, portfolio, [SPEED], Epe().block_shares)
    january = blocks.loc["'=1+1", "wind", 1]
    heavy = FACTORS[:, 0, :744].reshape(-1, 24)[:, 18:21].mean()
    assert january.capacity_factor.iloc[0] == pytest.approx(heavy, abs=1e-5)
    assert january.contribution_factor @ january.share_of_hours == pytest.approx(1, abs=1e-4)
