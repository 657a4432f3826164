"""The command and the workflow, as users run them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml
from helpers import ROOT, run_study, windyears_here, write_made_up_csv

NAME = "=<b>north</b>"


def test_the_command_compares_generators_and_can_fail(tmp_path):
    random = np.random.default_rng(0)
    months = pd.period_range("1980-01", periods=480, freq="M")
    pd.DataFrame({"month": months, NAME: random.normal(8, 1, 480)}).to_csv(
        tmp_path / "h.csv", index=False
    )
    for name, mean in {"good": 8, "high": 9}.items():
        table = {"scenario": np.arange(100).repeat(24), "month": np.tile(months[:24], 100)}
        pd.DataFrame({**table, NAME: random.normal(mean, 1, 2400)}).to_csv(
            tmp_path / f"{name}.csv", index=False
        )
    flags = "--fail-on", "verdict", "--language", "pt"
    done = windyears_here("adherence", "h.csv", "good.csv", "bad=high.csv", *flags, cwd=tmp_path)
    assert done.returncode == 1 and "good adheres" in done.stdout, done.stdout
    assert "bad fails the adherence tests of mean" in done.stdout.splitlines()[-1]
    counts = (
        pd.read_csv(tmp_path / "adherence/rejections.csv").set_index(["model", "test"]).sort_index()
    )
    assert counts.loc["bad", "mean"][["series", "rejections"]].tolist() == [f"'{NAME}", 12]
    page = (tmp_path / "adherence/report.html").read_text()
    assert NAME not in page and "good: 100 cenários" in page
    assert pd.read_csv(tmp_path / "adherence/good/adherence.csv").p_value.max() <= 1
    verdict = pd.read_csv(tmp_path / "adherence/bad/verdict.csv").set_index("test")
    assert verdict.p_value["all"] < 0.05 and verdict.series["mean"] == f"'{NAME}"


def test_a_bad_option_is_one_line(tmp_path):
    done = windyears_here("adherence", "h.csv", "s.csv", "--min-coverage", "2", cwd=tmp_path)
    assert done.returncode == 1
    assert (
        done.stdout.startswith("windyears: error: --min-coverage") and done.stdout.count("\n") == 1
    )


@pytest.mark.workflow
def test_the_monthly_example(tmp_path):
    study = yaml.safe_load((ROOT / "config/monthly.yaml").read_text())
    study["monthly"] |= {"scenarios": 100, "years": 3, "conditional": True}
    assert "par_a adheres to history" in run_study(tmp_path, study, "monthly").stdout
    results = tmp_path / "results/monthly"
    counts = pd.read_csv(results / "rejections.csv").query("test == 'correlogram'")
    assert counts.model.tolist() == ["par", "par_a"] and counts.rejections.notna().all()
    with xr.open_dataset(results / "par_a/scenarios.nc") as file:
        assert file.value.shape == (100, 1, 36) and file.time[0] == np.datetime64("2020-05-01")
        assert float(file.value.mean()) == pytest.approx(6.04, abs=0.1)
    page = (results / "report.html").read_text()
    assert "Adherence tests" in page and "scenarios that continue it" in page
    assert pd.read_csv(results / "par/verdict.csv").records[0] == 1000


@pytest.mark.workflow
def test_a_failing_study_keeps_its_tables_and_report(tmp_path):
    write_made_up_csv(tmp_path / "wind.csv", years=8)
    study = {
        "sites": {"here": {"reanalysis": {"path": "wind.csv"}}},
        "generation": {"models": ["gev_ar"], "scenarios": 200, "consecutive_years": 4},
        "adherence": {"fail_on": "limits"},
        # The report waits for the plans, and a few sizes run the same code as many.
        "reduction": {"compare_years": [2], "compare_days": [6], "days": 12, "test_years": 40},
    }
    done = run_study(tmp_path, study, "results/adherence/passed.txt", check=False)
    assert done.returncode and "gev_ar fails the adherence tests" in done.stdout, done.stdout
    tests = pd.read_csv(tmp_path / "results/gev_ar/adherence.csv").set_index("test")
    assert tests.n_scenarios["annual_autocorrelation"] == 150
    assert "Adherence tests" in (tmp_path / "results/report.html").read_text()
