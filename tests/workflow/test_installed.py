"""The example, as a user gets it: installed outside the checkout, in paths with spaces."""

import csv
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import ROOT, jobs_in

from windyears import api
from windyears.year import dates_of

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("installed")]


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def uv(*arguments):
    return call(sys.executable, "-m", "uv", *arguments)


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    uv("build", "--wheel", "--out-dir", folder, ROOT)
    environment = folder / "meu ambiente ç"
    uv("venv", "--python", sys.executable, environment)
    wheel, pins = next(folder.glob("*.whl")), ROOT / "envs/pins.txt"
    uv("pip", "install", "--python", environment, "--constraint", pins.as_uri(), wheel)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(folder / "cache"))
        yield environment


def test_the_example_runs_from_a_wheel(environment, tmp_path):
    command, folder = environment / "bin/windyears", tmp_path / "estudo eólico"
    call(command, "init", folder)
    output = call(command, "run", folder / "study.yaml", "--cores", "2")
    assert f"Report: {folder}/results/report.html" in output
    assert len(output.splitlines()) <= 30, output
    assert output.count("Generating scenarios") == output.count("11 stamps repeat") == 1
    assert "match the manifest" in call(command, "verify", folder)

    results = folder / "results"
    with xr.open_dataset(results / "history.nc") as history:
        observed = history.wind_speed.dropna("year").to_numpy()
    for model in ("gev_ar", "analog"):
        with xr.open_mfdataset(sorted(results.glob(f"{model}/scenarios/*.nc"))) as shards:
            made = shards.wind_speed.to_numpy()
        assert made.shape == (2000, 1, 8760)
        assert made.min() >= 0
        assert made.mean() == pytest.approx(observed.mean(), rel=0.02)
        days = [one.reshape(-1, 365, 24).mean(2).std(1).mean() for one in (made, observed)]
        assert days[0] == pytest.approx(days[1], rel=0.02)
        for table in (results / model / "selection").glob("*.csv"):
            weights = np.array([row["probability"] for row in csv.DictReader(table.open())], float)
            assert 0 < weights.min() <= weights.max() <= 1
    # The same history gives the same bits without the workflow.
    history = api.read_history(results / "history.nc")
    hours = [dates_of(year)[:, None] + np.arange(24).astype("m8[h]") for year in history.years]
    series = pd.Series(history.speed.ravel(), pd.DatetimeIndex(np.ravel(hours).astype("M8[s]")))
    for model in ("gev_ar", "analog"):
        stored = api.open_results(folder, model).wind_speed[:260, 0]
        np.testing.assert_array_equal(api.fit(series, model).generate(260), stored)
    page = (results / "report.html").read_text()
    assert "Use Analog Weather. Fitted again on the odd years alone" in page
    assert "://" not in page


def test_an_install_from_git_plans_the_same_work(environment, tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    source = f"git+{ROOT.as_uri()}"
    uv("pip", "install", "--python", environment, "--no-deps", "--reinstall", source)
    command = environment / "bin/windyears"
    call(command, "init", tmp_path)
    planned = jobs_in(call(command, "run", tmp_path / "study.yaml", "--dry-run"))
    in_clone = [sys.executable, "-m", "snakemake", "--dry-run", "--directory", tmp_path / "clone"]
    assert planned == jobs_in(call(*in_clone, cwd=ROOT))
    assert planned["generate"] > 1
