"""The parts of speed.py that time whole Snakemake runs."""

import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from many_sites import write_sites

from windyears.config.generation import Generation
from windyears.flow.shards import shard_names

MODELS = ["gev_ar", "analog"]


def windyears(*arguments):
    start = time.perf_counter()
    command = [sys.executable, "-m", "windyears", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(done.stderr)
    return time.perf_counter() - start


def start_study(folder, sites=None, **generation):
    windyears("init", folder)
    path = folder / "study.yaml"
    study = yaml.safe_load(path.read_text())
    study["generation"] |= generation
    study["sites"] = sites or study["sites"]
    path.write_text(yaml.safe_dump(study))
    return path


def print_jobs(folder):
    """Each rule's total time, and the memory that its largest job used and asked for."""
    results, rows = folder / "results", []
    for timing in (results / "timings").rglob("*.tsv"):
        job = timing.relative_to(results / "timings").with_suffix(".log")
        log = (results / "logs" / job).read_text()
        used, asked = map(int, re.findall(r"Peak memory: (\d+) MB of (\d+)", log)[-1])
        rows.append((Path(job.parts[0]).stem, pd.read_csv(timing, sep="\t")["s"][0], used, asked))
    jobs = pd.DataFrame(rows, columns=["rule", "seconds", "used_mb", "asked_mb"]).groupby("rule")
    table = jobs.agg({"seconds": "sum", "used_mb": "max", "asked_mb": "max"})
    table = table.assign(jobs=jobs.size()).sort_values("seconds", ascending=False)
    print(table.round(1).to_string(), flush=True)


def example(folder):
    times = [windyears("run", start_study(folder / str(run)), "--cores", 2) for run in range(3)]
    print(f"the example on two cores: {np.median(times):.1f} s (of {np.round(times, 1)})")
    print_jobs(folder / "2")


def cores(folder):
    study = start_study(folder, scenarios=20_000)
    windyears("run", study, "--cores", 2, *(f"results/{model}/parameters.nc" for model in MODELS))
    names = shard_names(Generation(**yaml.safe_load(study.read_text())["generation"]), 1)
    shards = [f"results/{model}/scenarios/{name}.nc" for model in MODELS for name in names]
    times = {1: [], 2: []}
    for count in (1, 2) * 3:
        times[count].append(windyears("run", study, "--cores", count, *shards))
        for model in MODELS:
            shutil.rmtree(folder / "results" / model / "scenarios")
    one, two = np.median(times[1]), np.median(times[2])
    print(
        f"20,000 years, both models: {one:.1f} s on one core, {two:.1f} s on two, {one / two:.2f} x"
    )


def scale(folder):
    for sites, years in ((None, 20_000), (None, 100_000), (write_sites(folder, 50), 2000)):
        study = start_study(folder / "study", sites, scenarios=years)
        taken, count = windyears("run", study, "--cores", 2), len(sites or [0])
        rate = 1000 * taken / (count * years)
        print(f"{count} sites x {years} years, both models: {taken:.0f} s, {rate:.2f} s per 1000")
        print_jobs(study.parent)
        shutil.rmtree(study.parent)
