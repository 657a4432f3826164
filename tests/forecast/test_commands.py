"""The two example studies and `windyears nowcast`, as users run them."""

import pandas as pd
import pytest
import xarray as xr
import yaml
from helpers import ROOT, run_study, windyears_here


def example(name):
    return yaml.safe_load((ROOT / "config" / f"{name}.yaml").read_text())


@pytest.mark.workflow
def test_the_examples_run_by_default(tmp_path):
    study = example("forecast") | example("holt-winters")
    study["holt_winters"]["origins"] = 6
    run_study(tmp_path, study)
    errors = pd.read_csv(tmp_path / "results/backtest/errors.csv")
    mae = errors.pivot(index="lead_hours", columns="method", values="mae")
    assert mae.index.tolist() == [step / 2 for step in range(1, 13)]
    assert (mae["modified_persistence"] < mae[["persistence", "alpha", "gamma"]].min(axis=1))[
        2:4
    ].all()
    with xr.open_dataset(tmp_path / "results/backtest/forecasts.nc") as issued:
        assert issued["forecast"].sel(point="total", issue_time="2024-07-20 12:00").notnull().all()
    forecast = pd.read_csv(tmp_path / "results/holt_winters/forecast.csv")
    assert forecast["month"].iloc[[0, -1]].tolist() == ["2020-05", "2021-04"]
    assert "Wind by hour of day" in (tmp_path / "results/holt_winters/report.html").read_text()
    assert "made-up north" in (tmp_path / "results/backtest/report.html").read_text()


def test_nowcast_replaces_its_file_only_when_it_succeeds(tmp_path):
    (study := tmp_path / "study.yaml").write_text(yaml.safe_dump(example("forecast")))
    done = windyears_here("nowcast", study, "--at", "2024-07-26T11:10-03:00")
    assert done.returncode == 0 and "Stale measurements at ridge" in done.stdout
    output = tmp_path / "results/nowcast/forecast.csv"
    issued = output.read_text()
    assert pd.read_csv(output)["issue_time_utc"].unique().tolist() == ["2024-07-26 14:00"]
    failed = windyears_here("nowcast", study, "--at", "1999-01-01")
    assert failed.returncode == 1 and len(failed.stdout.splitlines()) == 1
    assert output.read_text() == issued and list(output.parent.iterdir()) == [output]
