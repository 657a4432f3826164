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
from records import DATA, HAS_DATA, example_wind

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


def fifty_sites(folder):
    """Made-up sites: blends of four real neighbours, each some hours behind the one before.

    Without their files, the neighbours are as many years of the example's ERA5, an hour apart.
    """
    if HAS_DATA:
        files = sorted((DATA / "four-nodes").glob("*.csv.gz"))
        nodes = pd.concat([pd.read_csv(file, index_col=0).iloc[:, 0] for file in files], axis=1)
    else:
        wind = example_wind()
        nodes = pd.concat([wind.shift(hours) for hours in range(4)], axis=1).loc["2000":"2017-06"]
    rng, sites = np.random.default_rng(1), {}
    for index in range(50):
        speed = np.roll(nodes.to_numpy() @ rng.dirichlet(np.ones(4)), 2 * index)
        path = folder / f"site{index}.csv"
        pd.DataFrame({"time_utc": nodes.index, "ws": speed.round(3)}).to_csv(path, index=False)
        sites[path.stem] = {"reanalysis": {"path": str(path)}}
    return sites


def scale(folder):
    for sites, years in ((None, 20_000), (None, 100_000), (fifty_sites(folder), 2000)):
        study = start_study(folder / "study", sites, scenarios=years)
        taken, count = windyears("run", study, "--cores", 2), len(sites or [0])
        rate = 1000 * taken / (count * years)
        print(f"{count} sites x {years} years, both models: {taken:.0f} s, {rate:.2f} s per 1000")
        print_jobs(study.parent)
        shutil.rmtree(study.parent)
