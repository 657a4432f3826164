"""Studies on a real SLURM, and what the profile asks of it."""

import contextlib
import os
import re
import subprocess
import threading
from collections import Counter
from pathlib import Path
from statistics import median

import pandas as pd
import psutil
import pytest
import yaml
from helpers import ROOT, jobs_in, run_study
from made_up_sun import mean_ghi

from windyears.flow.context import SNAKEMAKE_MB
from windyears.store.checksums import value_checksum

# Suits a small idle cluster, where waiting long between status checks only wastes time.
QUICK_CLUSTER = (
    *("--slurm", "--slurm-status-command", "squeue", "--slurm-no-account", "--retries", 0),
    *("--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2),
)
GROUPED = {
    entry.partition("=")[0]
    for entry in yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())["groups"]
}
# They need a record with many predictors, and minutes.
DOWNSCALING = {"predictors", "downscale_models", "downscale_combine", "downscale_scores"}
needs_slurm = pytest.mark.skipif(
    not os.environ.get("WINDYEARS_TEST_SLURM"), reason="run by `make test-slurm`"
)


def shipped(name):
    return yaml.safe_load((ROOT / "config" / name).read_text())


def whole_system(folder):
    """The shipped system, with a meter, solar from weather, a system to assess and all exports."""
    wind = pd.read_csv(ROOT / "resources/la-haute-borne/nacelle.csv.gz", index_col=0).iloc[:, 0]
    (100 * (wind / 12).clip(0, 1) ** 3).rename("power_mw").to_csv(folder / "meter.csv")
    hours = pd.date_range("2008", "2020", freq="h", name="time_utc")
    weather = {"ghi": mean_ghi(hours, 48.45, 5.59).round(), "temp_air": 15}
    pd.DataFrame(weather, hours).to_csv(folder / "weather.csv")
    pd.DataFrame({"pv": [0.0] * 8 + [0.5] * 8 + [0.0] * 8}).to_csv(folder / "pv.csv", index=False)

    study = shipped("system.yaml")
    study["sites"]["la_haute_borne"]["output"] = {"path": str(folder / "meter.csv")}
    study["series"]["roofs"] = {"kind": "solar", "latitude": 48.45, "longitude": 5.59} | {
        "capacity": 10,
        "weather": {"path": str(folder / "weather.csv"), "stamps": "start"},
    }
    study["system"] = {
        "firm": {"gas": {"capacity": 45, "units": 3, "outage_rate": 0.05}},
        "storage": {"battery": {"power": 20, "energy": 80}},
        "plants": {"pv": {"kind": "solar", "capacity": 10, "availability": str(folder / "pv.csv")}},
    }
    return study | {"export": {"formats": ["csv", "pypsa", "genx", "newave", "antares", "epe"]}}


def high_water_megabytes(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


@contextlib.contextmanager
def submissions_memory():
    """By SLURM's job number, the most MB that all its processes held, and all but the scripts.

    Each process counts with its own peak so far, so a peak between two samples is not missed.
    """
    held, beside, stop = Counter(), Counter(), threading.Event()

    def watch():
        while not stop.wait(0.3):
            whole, others = Counter(), Counter()
            for process in psutil.process_iter():
                # It may end meanwhile, or be another user's.
                with contextlib.suppress(psutil.Error, OSError, IndexError, TypeError):
                    if number := process.environ().get("SLURM_JOB_ID"):
                        is_script = ".snakemake/scripts/" in process.cmdline()[-1]
                        megabytes = high_water_megabytes(process)
                        whole[number] += megabytes
                        others[number] += 0 if is_script else megabytes
            for number in whole:
                held[number] = max(held[number], whole[number])
                beside[number] = max(beside[number], others[number])

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield held, beside
    finally:
        stop.set()
        watcher.join()


def data_files(folder):
    files = [file for kind in ("nc", "csv") for file in folder.glob(f"results/**/*.{kind}")]
    return {file.relative_to(folder): value_checksum(file) for file in files}


def test_the_profile_groups_only_rules_that_exist():
    texts = [file.read_text() for file in (ROOT / "workflow/rules").glob("*.smk")]
    assert set(re.findall(r"^rule (\w+):", "\n".join(texts), re.MULTILINE)) >= GROUPED


@pytest.mark.workflow
@needs_slurm
def test_the_first_releases_groups_are_still_accepted(tmp_path):
    groups = ["summarise_shard=shards", "portfolio=finish", "attributes=finish"]
    done = run_study(tmp_path, shipped("config.yaml"), *QUICK_CLUSTER, "-n", "--groups", *groups)
    assert jobs_in(done.stdout)["portfolio"] == 1


@pytest.mark.workflow
@needs_slurm
def test_slurm_gives_the_bits_of_a_local_run_within_the_memory_asked_for(tmp_path):
    # A study with series has no gev_ar, so the example adds what only that model has.
    studies = {
        "system": (whole_system(tmp_path), []),
        "example": (shipped("config.yaml"), ["results/report/gev_ar.json"]),
    }
    with submissions_memory() as (held, beside):
        for name, (study, targets) in studies.items():
            local, cluster = tmp_path / "local" / name, tmp_path / "cluster" / name
            for folder, options in ((local, ()), (cluster, QUICK_CLUSTER)):
                folder.mkdir(parents=True)
                run_study(folder, study, *targets, *options, cores=2, timeout=900)
            assert data_files(cluster) == data_files(local) != {}

    queue = ["squeue", "--noheader", "--states=COMPLETED", "--noconvert", "--format=%i %m %Z"]
    finished = subprocess.run(queue, capture_output=True, text=True, check=True).stdout
    asked = dict(re.findall(rf"(\d+) (\d+)M? {re.escape(str(tmp_path))}", finished))
    print({number: f"{held[number]:.0f} of {megabytes} MB" for number, megabytes in asked.items()})
    assert asked.keys() == held.keys()
    assert all(held[number] <= int(megabytes) for number, megabytes in asked.items())
    # A process caught between its fork and its next program counts twice, so take the median.
    assert SNAKEMAKE_MB / 2 < median(beside.values()) <= SNAKEMAKE_MB, beside

    # A group asks for its largest jobs' memory, which would hide a small job that asks too little.
    rules, peaks = set(), []
    for logs in tmp_path.glob("cluster/*/results/logs"):
        for log in logs.rglob("*.log"):
            rules.add(log.relative_to(logs).parts[0].removesuffix(".log"))
            peak, requested = re.search(r"Peak memory: (\d+) MB of (\d+)", log.read_text()).groups()
            assert int(peak) + SNAKEMAKE_MB <= int(requested), log
            peaks.append(int(peak))
    # Or the watch has missed the scripts.
    assert max(held.values()) > max(peaks)
    assert rules - {"manifest"} == GROUPED - DOWNSCALING
