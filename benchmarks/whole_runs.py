"""The parts of speed.py that time whole Snakemake runs, start-up included."""

import os
import re
import shutil
import subprocess
import sys
import time
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from floor import YEARS, floors, in_floors
from many_sites import write_sites
from records import shipped

from windyears.config.paths import workflow_root
from windyears.flow.local_jobs import SWITCH

# The first release.
BASELINE = "58c30fe"
MODELS = ["gev_ar", "analog"]
UNFORKED = {SWITCH: "0"}
REPEATS = 3


def write_study(folder, changes=(), **generation):
    """The example in a new folder, with some of its keys and of its `generation` replaced."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    study = shipped("config.yaml") | dict(changes)
    study["generation"] |= generation
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False))
    return folder / "study.yaml"


def run(study, *arguments, cores=2, environment=()):
    """The seconds that `windyears run` takes."""
    command = [sys.executable, "-m", "windyears", "run", study, "--cores", str(cores), *arguments]
    start, environment = time.perf_counter(), os.environ | dict(environment)
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=environment)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start


def baseline(folder):
    """The environment that runs the first release, on today's libraries."""
    archive, checkout = folder / "baseline.tar", folder / "baseline"
    subprocess.run(["git", "-C", workflow_root(), "archive", "-o", archive, BASELINE], check=True)
    shutil.unpack_archive(archive, checkout)
    subprocess.run([sys.executable, "-m", "compileall", "-q", checkout / "src"], check=True)
    return {"PYTHONPATH": str(checkout / "src")}


def jobs_of(study):
    """Each rule's jobs, their total seconds, and the memory that the largest used and asked for."""
    results, rows = study.parent / "results", []
    for timing in (results / "timings").rglob("*.tsv"):
        job = timing.relative_to(results / "timings").with_suffix(".log")
        log = (results / "logs" / job).read_text()
        used, asked = map(int, re.findall(r"Peak memory: (\d+) MB of (\d+)", log)[-1])
        rows.append((Path(job.parts[0]).stem, pd.read_csv(timing, sep="\t")["s"][0], used, asked))
    jobs = pd.DataFrame(rows, columns=["rule", "seconds", "used_mb", "asked_mb"]).groupby("rule")
    table = jobs.agg({"seconds": "sum", "used_mb": "max", "asked_mb": "max"})
    return table.assign(jobs=jobs.size()).sort_values("seconds", ascending=False)


def show(table):
    print(table.round(2).to_string(), flush=True)


def example(folder):
    ways = {BASELINE: baseline(folder), "a Python for each job": UNFORKED, "today": {}}
    times = {name: [] for name in ways}
    for _ in range(REPEATS):
        for name, environment in ways.items():
            study = write_study(folder / "study")
            times[name].append(run(study, environment=environment))
    for name, taken in times.items():
        ratios = np.divide(taken, times[BASELINE]).round(2)
        print(f"the example, {name}: {np.median(taken):.1f} s; {ratios} x {BASELINE}")
    show(jobs_of(study))


def further(folder):
    """What each further 2000 years cost, from a study of 2000 to one of 22,000."""
    ways = {BASELINE: baseline(folder), "today": {}}
    for model, (name, environment) in product(MODELS, ways.items()):
        times, jobs = [], []
        for years in (YEARS, 11 * YEARS):
            study = write_study(folder / "study", models=[model], scenarios=years)
            times.append(run(study, cores=1, environment=environment))
            jobs.append(jobs_of(study).seconds)
        each = in_floors((times[1] - times[0]) / 10, floors())
        print(f"each further {YEARS} years of {model}, {name}: {each}")
        show(((jobs[1] - jobs[0]) / 10).nlargest(6))


def adequacy(folder):
    """The job as the only one of its run, so that it waits for some of its imports too."""
    gas = {"capacity": 60, "units": 3, "outage_rate": 0.05, "repair_hours": 48}
    store = {"power": 100, "charge": 220, "energy": 60_000, "efficiency": 0.4}
    systems = {
        "one store": {"storage": {"hydrogen": store}},
        "outages too": {"storage": {"hydrogen": store | {"energy": 4000}}, "firm": {"gas": gas}},
    }
    target = "results/analog/adequacy.csv"
    for name, plants in systems.items():
        system = {"demand": 100, "capacities": {"la_haute_borne": 600}, **plants}
        study, times = write_study(folder / "study", {"system": system}, models=["analog"]), []
        run(study, target)
        for _ in range(REPEATS):
            (study.parent / target).unlink()
            run(study, target, cores=1)
            times.append(jobs_of(study).seconds["assess_adequacy"])
        print(f"the adequacy job, {name}: {in_floors(np.median(times), floors())}")


def cores(folder):
    study = write_study(folder / "study", {"sites": write_sites(folder, 20)}, models=["analog"])
    run(study, "results/history.nc")
    times = {1: [], 2: []}
    for count in [1, 2] * REPEATS:
        times[count].append(run(study, "results/analog/parameters.nc", cores=count))
        jobs = jobs_of(study).seconds
        parts = f"site jobs {jobs['calibrate_site']:.1f} s, coupling {jobs['calibrate']:.1f} s"
        print(f"--cores {count}: {times[count][-1]:.1f} s; {parts}")
        shutil.rmtree(study.parent / "results/analog")
    one, two = np.median(times[1]), np.median(times[2])
    gains = np.divide(times[1], times[2]).round(2)
    print(f"calibrating analog for 20 sites: {one:.1f} s on one core, {two:.1f} on two; {gains} x")


def national(folder):
    years, sites = 500, write_sites(folder, 200)
    for count in (20, 200):
        some = dict(list(sites.items())[:count])
        study = write_study(folder / "study", {"sites": some}, scenarios=years)
        taken = run(study)
        each = 1000 * taken / (count * years)
        size = sum(file.stat().st_size for file in study.parent.glob("results/**/*.*")) / 1e9
        print(
            f"{count} sites x {years} years, both models: {taken:.0f} s, {size:.1f} GB; "
            f"{each:.2f} ms a site-year"
        )
        show(jobs_of(study))


def dry_run(folder):
    ways = {BASELINE: baseline(folder), "today": {}}
    for shard_size in (1000, 250):
        study = write_study(folder / "study", scenarios=1_000_000, shard_size=shard_size)
        times = {name: run(study, "--dry-run", environment=one) for name, one in ways.items()}
        shown = ", ".join(f"{name} {taken:.1f} s" for name, taken in times.items())
        print(f"a dry run of a million scenarios, in shards of {shard_size}: {shown}")
