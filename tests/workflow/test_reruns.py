import os
import shutil
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
from helpers import (
    ROOT,
    checksums,
    jobs_in,
    run_study,
    small_study,
    windyears,
    with_hook,
    write_made_up_csv,
)
from portuguese import assert_portuguese, decimal_points, english_left

from windyears.select.attributes import read_attributes
from windyears.store.checksums import value_checksum

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("small study")]
UPSTREAM = {"ingest", "adjust", "history", "calibrate_site", "calibrate", "generate"}


def scenarios(folder):
    with xr.open_mfdataset(sorted(folder.glob("results/gev_ar/scenarios/*.nc"))) as dataset:
        return dataset.wind_speed.to_numpy()


def test_a_second_run_does_nothing_and_says_where_the_results_are(finished):
    done = run_study(finished, small_study())
    assert "Nothing to be done" in done.stdout
    assert done.stdout.count("'ws' states no unit") == done.stdout.count("the record is short") == 1
    assert "P90" in done.stdout.partition("Findings:")[2]
    assert done.stdout.splitlines()[-1] == f"Report: {finished}/results/report.html"
    assert f"{finished}/results/gev_ar/selection" in done.stdout
    assert windyears("verify", finished).returncode == 0


def test_a_changed_partition_reruns_only_selection_and_what_follows(finished):
    study = small_study() | {"selection": {"partitions": [[0, 0.3, 1]]}}
    jobs = jobs_in(run_study(finished, study, "--dry-run").stdout)
    assert {"select", "report"} <= set(jobs)
    assert not set(jobs) & {*UPSTREAM, "attributes", "summarise_shard", "validate"}


def test_another_farm_and_threshold_measure_again_and_summarise_nothing(finished, clean_run):
    study = small_study() | {"selection": {"lull_below": 0.3}}
    study["sites"]["hill"]["power"] = {"capacity": 7}
    jobs = jobs_in(run_study(finished, study, "--dry-run").stdout)
    assert {"portfolio", "attributes", "select"} <= set(jobs)
    assert not set(jobs) & {*UPSTREAM, "summarise_shard", "validate", "test_adherence"}

    run_study(finished, study, "results/gev_ar/attributes.nc")
    assert not (finished / "results/report.html").exists()
    assert (finished / "results/validation/statistics.csv").exists()
    before, after = (
        read_attributes(one / "results/gev_ar/attributes.nc", "year").values
        for one in (clean_run, finished)
    )
    assert (after["longest_lull"] >= before["longest_lull"]).all()
    assert (after["longest_lull"] > before["longest_lull"]).mean() > 0.5
    np.testing.assert_allclose(after["energy"], after["capacity_factor"] * 7 * 8.76, rtol=1e-5)


def test_other_off_limits_summarise_again_and_select_nothing(finished):
    study = small_study() | {"report": {"off_below": 2.5}}
    jobs = jobs_in(run_study(finished, study, "--dry-run").stdout)
    assert {"summarise_shard", "validate"} <= set(jobs)
    assert not set(jobs) & {*UPSTREAM, "attributes", "select", "reduce"}


def test_a_further_site_is_the_only_one_to_be_fitted(finished):
    study = small_study()
    study["sites"]["valley"] = study["sites"]["hill"]
    jobs = jobs_in(run_study(finished, study, "results/gev_ar/parameters.nc", "--dry-run").stdout)
    assert jobs["calibrate_site"] == jobs["calibrate"] == 1


def test_the_split_sample_can_be_switched_off(finished):
    assert "too short to hold years out" in (finished / "results/report.html").read_text()
    study = small_study() | {"report": {"split_sample": False}}
    jobs = jobs_in(run_study(finished, study, "--dry-run").stdout)
    assert set(jobs) - {"all"} == {"validate", "report", "manifest"}


def test_another_language_rewrites_the_report_and_no_data(finished, clean_run):
    study = small_study() | {"report": {"language": "pt"}}
    assert not UPSTREAM & set(jobs_in(run_study(finished, study, "--verbose", cores=2).stdout))
    page = (finished / "results/report.html").read_text()
    assert '<html lang="pt-BR">' in page and "modelo de linguagem" in page
    assert_portuguese(page, names=["hill", "backup", "hydrogen"])
    english = (clean_run / "results/report.html").read_text()
    assert len(english_left(english)) > 300 and decimal_points(english)
    data = [
        path.relative_to(clean_run)
        for kind in ("csv", "nc")
        for path in clean_run.glob(f"results/**/*.{kind}")
    ]
    assert len(data) > 30
    for path in data:
        assert (finished / path).read_bytes() == (clean_run / path).read_bytes(), path


def test_more_scenarios_compute_only_the_new_shards(finished, clean_run):
    study = small_study(scenarios=90)
    done = run_study(finished, study, "results/gev_ar/summary.nc", "--verbose")
    assert jobs_in(done.stdout) == {"generate": 1, "summarise_shard": 1, "merge_summaries": 1}
    np.testing.assert_array_equal(scenarios(finished)[:60], scenarios(clean_run))


def test_fewer_scenarios_leave_no_stale_shard(finished, clean_run):
    run_study(finished, small_study(scenarios=30), "results/gev_ar/summary.nc")
    np.testing.assert_array_equal(scenarios(finished), scenarios(clean_run)[:30])


def test_jobs_of_several_shards_change_no_result(finished, clean_run):
    # A study of a few shards then counts as a large one.
    environment = with_hook(finished, "from windyears.flow import shards; shards._FEWEST_JOBS = 2")
    targets = [f"results/gev_ar/{name}.nc" for name in ("summary", "attributes")]
    done = run_study(finished, small_study(shard_size=5), *targets, "--verbose", env=environment)
    assert [jobs_in(done.stdout)[rule] for rule in ("generate", "summarise_shard")] == [6, 3]
    np.testing.assert_array_equal(scenarios(finished), scenarios(clean_run))
    for target in targets:
        assert value_checksum(finished / target) == value_checksum(clean_run / target)


def test_another_shard_size_and_core_count_change_no_result(finished, clean_run):
    run_study(finished, small_study(shard_size=47), cores=1)
    np.testing.assert_array_equal(scenarios(finished), scenarios(clean_run))
    before, after = (
        {name: value for name, value in checksums(one).items() if "/scenarios/" not in name}
        for one in (clean_run, finished)
    )
    assert after == before


def test_an_edit_to_the_library_reruns_that_stage_and_what_follows(finished, tmp_path):
    edited = tmp_path / "checkout"
    for part in ("src", "workflow", "profiles", "envs"):
        shutil.copytree(ROOT / part, edited / part)
    shutil.copy2(ROOT / "Snakefile", edited)
    environment = os.environ | {"PYTHONPATH": str(edited / "src")}

    def jobs_after_adding(line, file):
        with (edited / "src/windyears" / file).open("a") as source:
            source.write(f"{line}\n")
        return set(jobs_in(run_study(finished, small_study(), "-n", env=environment).stdout))

    assert not jobs_after_adding("# A comment.", "year.py")
    translated = jobs_after_adding("# An edit.", "locale/pt_BR.po")
    assert {"report", "validate"} <= translated
    assert not translated & UPSTREAM
    refitted = jobs_after_adding("EDIT = 1", "stats/gev.py") & UPSTREAM
    assert refitted == {"calibrate_site", "calibrate", "generate"}
    assert "adjust" in jobs_after_adding("EDIT = 1", "config/adjustment.py")


def test_another_workflow_imports_this_one_as_a_module(clean_run, tmp_path):
    write_made_up_csv(tmp_path / "wind.csv")
    (tmp_path / "Snakefile").write_text(
        "module wind:\n"
        f"    snakefile: {str(ROOT / 'Snakefile')!r}\n"
        f"    config: {small_study()!r}\n"
        "    prefix: 'wind'\n"
        "use rule * from wind as wind_*\n"
    )
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "wind_all"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert checksums(tmp_path / "wind") == checksums(clean_run)
    assert not (tmp_path / "results").exists()
