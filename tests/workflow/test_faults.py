import os
import signal
import subprocess
import sys
import time

import netCDF4
import pytest
from helpers import checksums, run_study, small_study, windyears, with_hook

pytestmark = [pytest.mark.workflow, pytest.mark.xdist_group("small study")]
SHARD = "results/gev_ar/scenarios/0000030-0000059.nc"
# Loaded by every Python process of a run: acts when the shard is half written.
INTERRUPTION = """
import os, pathlib, signal, time
rename = pathlib.Path.replace
def replace(partial, target):
    if str(target).endswith({shard!r}):
        os.truncate(partial, partial.stat().st_size // 2)
        {action}
    return rename(partial, target)
pathlib.Path.replace = replace
"""


def interrupting(folder, action):
    (folder / SHARD).unlink()
    return with_hook(folder, INTERRUPTION.format(shard=SHARD, action=action))


def assert_one_line(done, *phrases):
    assert done.returncode == 1
    assert "Traceback" not in done.stdout
    assert done.stdout.count("windyears: error: ") == 1
    assert all(phrase in done.stdout.splitlines()[-1] for phrase in phrases), done.stdout


def assert_mended_by(command, folder, clean_run):
    done = windyears(command, folder / "study.yaml", "--cores", 2)
    assert done.returncode == 0, done.stdout
    assert checksums(folder) == checksums(clean_run)
    assert windyears("verify", folder).returncode == 0


def test_a_job_killed_mid_write(finished, clean_run):
    environment = interrupting(finished, "os.kill(os.getpid(), signal.SIGKILL)")
    done = run_study(finished, small_study(), check=False, env=environment)
    assert_one_line(done, "generate", "without a message")
    assert not (finished / SHARD).exists()
    assert list(finished.rglob("*.partial"))
    assert_mended_by("run", finished, clean_run)
    assert not list(finished.rglob("*.partial"))


def signal_mid_write(folder, number):
    environment = interrupting(folder, "open('writing', 'w').close(); time.sleep(120)")
    command = [sys.executable, "-m", "windyears", "run", folder / "study.yaml", "--cores", "1"]
    options = {"env": environment, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        while process.poll() is None and not (folder / "writing").exists():
            time.sleep(0.1)
        os.killpg(process.pid, number)
        output = process.stderr.read()
    assert not (folder / SHARD).exists()
    return process.returncode, output


def test_ctrl_c_leaves_the_folder_ready_for_another_run(finished):
    status, output = signal_mid_write(finished, signal.SIGINT)
    assert status == 130, output
    assert "Traceback" not in output
    assert output.splitlines()[-1].startswith("Interrupted.")
    assert not list(finished.rglob("*.partial"))
    run_study(finished, small_study(), SHARD)
    assert (finished / SHARD).exists()


def test_snakemake_killed(finished, clean_run):
    signal_mid_write(finished, signal.SIGKILL)
    assert_one_line(run_study(finished, small_study(), check=False), "windyears repair")
    assert_mended_by("repair", finished, clean_run)
    assert not list(finished.rglob("*.partial"))


def run_after_mount(folder, mount):
    """Run the study where only it sees this mount."""
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run(["env", *private, "true"], capture_output=True, check=False).returncode:
        pytest.skip("this system allows no private mounts")
    run = [sys.executable, "-m", "windyears", "run", folder / "study.yaml", "--cores", "1"]
    return subprocess.run(
        [*private, "sh", "-c", f'{mount} && exec "$@"', "sh", *run],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )


def test_a_read_only_folder(finished):
    done = run_after_mount(finished, 'mount --bind -o ro "$PWD" "$PWD"')
    assert_one_line(done, "nothing can be written", "--directory")


@pytest.mark.parametrize("name", ["wind{1}.csv", "wind<i>.csv"])
def test_a_name_that_snakemake_would_expand(tmp_path, name):
    (tmp_path / name).touch()
    study = {"sites": {"hill": {"reanalysis": {"path": name}}}}
    assert_one_line(run_study(tmp_path, study, check=False), name, "Rename it")


def test_a_full_disk(finished, clean_run):
    done = run_after_mount(finished, "mount -t tmpfs -o size=300k none results/gev_ar/scenarios")
    assert_one_line(done, "the disk is full")
    (finished / SHARD).unlink()  # The small disk hid it; the failed job never wrote it.
    assert_mended_by("run", finished, clean_run)


def test_a_truncated_shard(finished, clean_run):
    os.truncate(finished / SHARD, 500_000)
    checked = windyears("verify", finished / "results")
    assert checked.returncode == 1
    assert f"changed or damaged: {SHARD.removeprefix('results/')}" in checked.stdout
    assert_one_line(run_study(finished, small_study(), check=False), SHARD, "windyears repair")
    assert_mended_by("repair", finished, clean_run)


def test_a_deleted_intermediate(finished, clean_run):
    (finished / "results/gev_ar/parameters.nc").unlink()
    assert "missing: gev_ar/parameters.nc" in windyears("verify", finished).stdout
    assert_mended_by("run", finished, clean_run)


def test_verify_sees_one_changed_value_a_stray_shard_and_a_changed_input(finished):
    with netCDF4.Dataset(finished / SHARD, "a") as file:
        file["wind_speed"][3, 0, 17] += 0.001
    (finished / SHARD).with_name("0000060-0000089.nc").touch()
    with (finished / "wind.csv").open("a") as table:
        table.write("2007-01-01 00:00:00,5\n")
    assert windyears("verify", cwd=finished).stdout.splitlines()[:3] == [
        "changed or damaged: gev_ar/scenarios/0000030-0000059.nc",
        "left over: not a result of this study: gev_ar/scenarios/0000060-0000089.nc",
        "input changed since the run: ../wind.csv",
    ]


def test_a_study_too_large_for_the_disk_is_refused_before_it_starts(tmp_path):
    (tmp_path / "wind.csv").touch()
    study = small_study(scenarios=9_999_999, shard_size=2500)
    study["sites"] = {f"site{index}": study["sites"]["hill"] for index in range(1000)}
    assert_one_line(run_study(tmp_path, study, check=False), "generation.scenarios", "GB free")
    assert not (tmp_path / "results").exists()


def test_bad_settings_and_bad_input_end_in_one_line(tmp_path):
    assert_one_line(
        run_study(tmp_path, small_study(sed=1), check=False), "generation.sed", "`seed`"
    )
    assert_one_line(run_study(tmp_path, small_study(), check=False), "reanalysis.path", "wind.csv")
    (tmp_path / "wind.csv").write_text("nothing,useful\nat,all\n")
    assert_one_line(run_study(tmp_path, small_study(), check=False), "wind.csv")
