"""Results are current or gone, and nothing is deleted that windyears did not write."""

import os
import shutil

import pytest
import yaml
from helpers import checksums, jobs_in, run_study, small_study, windyears, write_made_up_csv

from windyears import api

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("housekeeping")]
SHARD = "gev_ar/scenarios/0000030-0000059.nc"


def files_in(folder):
    return {file.relative_to(folder).as_posix() for file in folder.rglob("*") if file.is_file()}


def forget_the_record(folder):
    """Leave the results as the first release did."""
    (folder / "results/owned.json").unlink()


def test_repair_deletes_only_its_own_files_and_none_in_a_dry_run(finished):
    results = finished / "results"
    theirs = {"notes.json", "gev_ar/era5.nc", ".draft.partial"}
    for name in theirs:
        (results / name).write_text('{"a": 1}\n{"b": 2}\n')
    os.truncate(results / "gev_ar/attributes.nc", 100)
    before = files_in(results)
    dry = windyears("repair", finished / "study.yaml", "-np")
    assert dry.stdout.count("Would remove") == 1
    assert files_in(results) == before
    done = windyears("repair", finished / "study.yaml", "--cores", 2)
    assert done.returncode == 0, done.stdout
    assert f"Removing {results}/gev_ar/attributes.nc" in done.stdout
    assert before - files_in(results) <= {"gev_ar/attributes.nc"}


def test_a_users_file_in_a_results_place_is_not_overwritten(tmp_path):
    (tmp_path / "wind.csv").touch()
    (tmp_path / "results").mkdir()
    (tmp_path / "results/report.html").write_text("mine")
    done = run_study(tmp_path, small_study(), check=False)
    assert "report.html: windyears did not write this file" in done.stdout.splitlines()[-1]
    assert (tmp_path / "results/report.html").read_text() == "mine"


@pytest.mark.parametrize("has_record", [True, False])
def test_a_second_study_is_stopped_but_a_renamed_one_is_not(finished, has_record):
    if not has_record:
        forget_the_record(finished)
    before, other = checksums(finished), finished / "other.yaml"
    other.write_text(yaml.safe_dump(small_study(seed=2)))
    done = windyears("run", other, "--cores", 1)
    assert done.returncode == 1
    assert "the results of study.yaml" in done.stdout.splitlines()[-1]
    assert checksums(finished) == before
    assert api.verify(finished / "results").matches

    (finished / "study.yaml").unlink()
    assert windyears("run", other, "--cores", 1, f"results/{SHARD}").returncode == 0
    left = files_in(finished / "results")
    assert {"history.nc", "gev_ar/parameters.nc", SHARD} <= left
    assert not left & {"report.html", "manifest.json", "gev_ar/selection/weighted_years.csv"}


def test_a_second_study_that_writes_other_files_leaves_the_first_whole(finished):
    before, other = files_in(finished / "results"), finished / "other.yaml"
    other.write_text("monthly: {path: wind.csv}")
    done = windyears("run", other, "--cores", 1, "results/monthly/history.nc")
    assert done.returncode == 0, done.stdout
    assert files_in(finished / "results") > before
    assert api.verify(finished / "results").matches


@pytest.mark.parametrize("has_record", [True, False])
def test_old_shards_go_after_any_target(finished, has_record):
    if not has_record:
        forget_the_record(finished)
    run_study(finished, small_study(shard_size=60), "results/gev_ar/attributes.nc")
    shards = finished.glob("results/gev_ar/scenarios/*.nc")
    assert sum(len(piece.numbers) for piece in api.iter_scenarios(shards)) == 60
    for folder in ("scenarios", "summaries"):
        files = (finished / "results/gev_ar" / folder).iterdir()
        assert [file.name for file in files] == ["0000000-0000059.nc"]
    assert not (finished / "results/gev_ar/summary.nc").exists()


def test_a_removed_model_site_and_format_go_even_with_nothing_to_do(finished, tmp_path):
    results = finished / "results"
    (results / "gev_ar/notes.txt").write_text("mine")
    study = small_study(models=["analog"]) | {"export": {"formats": ["csv"]}}
    done = run_study(finished, study, "results/history.nc")
    assert "Nothing to be done" in done.stdout
    assert "gev_ar" not in done.stdout.splitlines()[-1]
    assert files_in(results / "gev_ar") == {"notes.txt"}
    assert not (results / "newave").exists()
    assert {"data/records.csv", "portfolio.nc"} <= files_in(results)

    study["sites"] = {"dale": study["sites"]["hill"]}
    run_study(finished, study, "results/history.nc")
    assert not [name for name in files_in(results) if "hill" in name]


@pytest.mark.parametrize("has_record", [True, False])
def test_a_result_that_comes_out_the_same_again_leaves_what_follows(finished, has_record):
    before = files_in(finished / "results")
    if not has_record:
        forget_the_record(finished)
    run_study(finished, small_study(), "results/history.nc", "--forceall")
    assert files_in(finished / "results") == before


def test_a_failed_run_deletes_no_later_result(finished):
    study = small_study()
    study["sites"]["hill"]["reanalysis"]["column"] = "misspelt"
    assert run_study(finished, study, check=False).returncode
    assert {"report.html", SHARD} <= files_in(finished / "results")
    assert api.verify(finished / "results").changed_settings == ["sites.hill.reanalysis.column"]


def test_a_failed_run_leaves_no_old_shard_among_new_ones(finished):
    (finished / "demand.csv").write_text("no numbers\n")
    study = small_study(shard_size=60) | {"reduction": {"demand": "demand.csv"}}
    assert run_study(finished, study, "results/gev_ar/reduced.nc", check=False).returncode
    assert files_in(finished / "results/gev_ar/scenarios") == {"0000000-0000059.nc"}


def test_inputs_count_by_their_contents_and_not_their_dates(finished):
    wind = finished / "wind.csv"
    before = wind.stat()
    wind.touch()
    assert not jobs_in(run_study(finished, small_study(), "--dry-run").stdout)
    write_made_up_csv(wind, seed=1)
    os.utime(wind, ns=(before.st_atime_ns, before.st_mtime_ns - 10**12))
    assert "ingest" in jobs_in(run_study(finished, small_study(), "--dry-run").stdout)


def test_a_changed_setting_is_seen_without_snakemakes_own_records(finished):
    shutil.rmtree(finished / ".snakemake")
    jobs = jobs_in(run_study(finished, small_study(seed=2), "--dry-run").stdout)
    assert {"generate", "report"} <= set(jobs)
    assert "calibrate" not in jobs


@pytest.mark.parametrize("has_record", [True, False])
def test_verify_notices_an_edited_study_and_left_over_results(finished, has_record):
    if not has_record:
        forget_the_record(finished)
    results, study = finished / "results", finished / "study.yaml"
    study.write_text(f"# A comment.\n{study.read_text()}report: {{off_below: 4.0}}\n")
    assert api.verify(results).matches
    study.write_text(yaml.safe_dump(small_study(seed=2)))
    shutil.copytree(results / "gev_ar", results / "analog")
    shutil.copytree(results / "ingest/hill", results / "ingest/dale")
    found = api.verify(results)
    assert found.changed_settings == ["generation.seed"]
    assert found.unlisted == ["analog/", "ingest/dale/"]
    assert not found.matches


def test_a_study_in_utf_16_is_the_same_study(finished):
    study = finished / "study.yaml"
    study.write_bytes(study.read_text().encode("utf-16"))
    assert "Nothing to be done" in windyears("run", study, "--cores", 1).stdout
    assert api.verify(finished / "results").matches
