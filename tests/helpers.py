"""What many tests share: real data, made-up wind, and running a study."""

import contextlib
import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from scipy.signal import lfilter

from windyears.cli import main
from windyears.power.curve import farm_curve, look_up
from windyears.power.portfolio import Portfolio
from windyears.readers.turbines import turbine_curve
from windyears.store.years import History

ROOT = Path(__file__).parent.parent


def real_data(name=""):
    """A path in the folder of real data, or a skip when there is none."""
    folder = os.environ.get("WINDYEARS_TEST_DATA")
    if not folder:
        pytest.skip("WINDYEARS_TEST_DATA is unset, so there is no real data to test on")
    return Path(folder) / name


def made_up_wind(hours, sites=1, seed=0, shared=0.6):
    """(site, hours) of skewed wind with a season, a daily cycle and `shared` weather."""
    rng = np.random.default_rng(seed)
    weather = lfilter([np.sqrt(1 - 0.97**2)], [1, -0.97], rng.standard_normal((sites + 1, hours)))
    own = np.sqrt(shared) * weather[0] + np.sqrt(1 - shared) * weather[1:]
    hour = np.arange(hours)
    cycle = 0.2 * np.cos(2 * np.pi * hour / 8766) + 0.1 * np.sin(2 * np.pi * hour / 24)
    return np.maximum(2.7 + cycle + 0.45 * own, 0.2) ** 2


def made_up_history(years=12, sites=1, seed=0, shared=0.6):
    speed = made_up_wind(years * 8760, sites, seed, shared).reshape(sites, years, 8760)
    names = tuple(f"site{index}" for index in range(sites))
    speed = np.ascontiguousarray(speed.swapaxes(0, 1), dtype=np.float32)
    return History(np.arange(2001, 2001 + years), names, speed, (None,) * sites)


def made_up_system(names, years, seed=0):
    """The portfolio and history of some of `farm`, `north`, `sun`, `south` and `fleet`.

    They are a site of 50 MW, a demand, 300 MW of solar, another demand and 70 MW of wind.
    """
    speed, hour = made_up_history(years, 4, seed).speed, np.arange(8760)
    curve = farm_curve(*turbine_curve("V126/3450"))
    daylight = np.cos((hour - 12) * np.pi / 12).clip(0)
    evening = np.cos((hour - 19) * np.pi / 12)
    made = {
        "north": ("demand", 90 + 20 * evening + speed[:, 1]),
        "sun": ("solar", daylight / (1 + 0.1 * speed[:, 2])),
        "south": ("demand", 30 + 5 * (hour // 24 % 7 < 5) + speed[:, 3] / 2),
        "fleet": ("wind", look_up(curve, speed[:, 1])),
    }
    sites = tuple(name for name in names if name not in made)
    series = tuple(name for name in names if name in made)
    kinds = {"series": series, "kinds": tuple(made[name][0] for name in series)}
    value = np.stack([made[name][1] for name in series], 1).astype(np.float32)
    sizes = {"farm": 50.0, "sun": 300.0, "fleet": 70.0}
    plants = tuple(name for name in names if name in sizes)
    capacities, curves = np.array([sizes[name] for name in plants]), curve[None][: len(sites)]
    history = History(2001 + np.arange(years), sites, speed[:, : len(sites)], **kinds, value=value)
    return Portfolio(sites, capacities, curves, plants, **kinds), history


def write_made_up_csv(path, years=6, seed=0):
    """A `time_utc,ws` table from 2001 on."""
    times = pd.date_range("2001", str(2001 + years), freq="h", inclusive="left")
    speed = made_up_wind(len(times), seed=seed)[0].round(3)
    pd.DataFrame({"time_utc": times, "ws": speed}).to_csv(path, index=False)


def windyears(*arguments, **options):
    """Run the command; both output streams are in `.stdout`."""
    command = [sys.executable, "-m", "windyears", *map(str, arguments)]
    return subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False, **options
    )


def windyears_here(*arguments, cwd="."):
    """`windyears` in this process, which saves its imports. For commands that start no other."""
    shown, status = io.StringIO(), 0
    with (
        contextlib.chdir(cwd),
        contextlib.redirect_stdout(shown),
        contextlib.redirect_stderr(shown),
    ):
        try:
            main(list(map(str, arguments)))
        except SystemExit as ending:
            status = ending.code
    return subprocess.CompletedProcess(arguments, status, shown.getvalue())


def run_study(folder, study, *arguments, cores=1, check=True, **options):
    """Write `study` to the folder and run it."""
    path = Path(folder) / "study.yaml"
    path.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    done = windyears("run", path, "--cores", cores, *arguments, **options)
    assert done.returncode == 0 or not check, done.stdout
    return done


def with_hook(folder, code):
    """An environment in which every Python process begins by running `code`."""
    (folder / "hook").mkdir()
    (folder / "hook/sitecustomize.py").write_text(code)
    path = filter(None, [str(folder / "hook"), os.environ.get("PYTHONPATH")])
    return os.environ | {"PYTHONPATH": os.pathsep.join(path)}


def small_study(**generation):
    """A quick study of `wind.csv`."""
    return {
        "sites": {"hill": {"reanalysis": {"path": "wind.csv"}}},
        "generation": {"models": ["gev_ar"], "scenarios": 60, "shard_size": 30, **generation},
    }


def checksums(folder):
    """The manifest's checksum of each result of the study in this folder."""
    return json.loads((Path(folder) / "results/manifest.json").read_text())["results"]


def jobs_in(output):
    """How many jobs of each rule Snakemake planned."""
    table = output.partition("Job stats:")[2].partition("\ntotal")[0]
    return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", table, re.MULTILINE)}
