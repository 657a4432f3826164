"""Measure each speed figure beside its baseline, in one run: python benchmarks/speed.py [PART...]

The parts are listed in PARTS. The 44-year record and the many sites come from WINDYEARS_TEST_DATA;
without it, the example's ERA5 stands in for both. `national` writes 10 GB under TMPDIR, and removes
it. `example` and `dry_run` take the first release from this clone's history.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from floor import YEARS, draw_and_write, seconds
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from plain_calibration import calibrate_plainly
from records import DATA, HAS_DATA, example_wind
from threadpoolctl import threadpool_limits
from whole_runs import adequacy, cores, dry_run, example, further, national

from windyears.config.generation import Generation
from windyears.models import GENERATORS, generator
from windyears.models.blocks import generate_range
from windyears.report.axes import ReportAxes
from windyears.report.figures import to_svg
from windyears.store.bundle import Provenance
from windyears.store.series import WindSeries
from windyears.store.years import Scenarios, join_records, write_scenarios

SHARD = 250


def long_history():
    if HAS_DATA:
        path, span = DATA / "long/texas_merra2_50m.csv.gz", ("1980", "2024")
        wind = pd.read_csv(path, index_col=0, parse_dates=True).iloc[:, 0]
    else:
        wind, span = example_wind(), ("1999", "2020")
    # The plain baseline cannot take gaps.
    wind = wind.reindex(pd.date_range(*span, freq="h", inclusive="left")).ffill()
    return join_records({"long": WindSeries(wind.index[0].to_datetime64(), wind.to_numpy())}, 0)


def generate(folder):
    def shards(name):
        model = generator(name)
        parameters = model.calibrate(history, getattr(Generation(), name))

        def work():
            for first in range(0, YEARS, SHARD):
                numbers = range(first, first + SHARD)
                speed = generate_range(model.generate, parameters, numbers, 1, SHARD)
                shard = Scenarios(np.array(numbers), history.sites, speed)
                write_scenarios(folder / f"{first}.nc", shard, Provenance())

        return work

    history = long_history()
    works = {"floor": lambda: draw_and_write(folder)} | {name: shards(name) for name in GENERATORS}
    times = {name: [] for name in works}
    for _ in range(5):
        for name, work in works.items():
            times[name].append(seconds(work))
            for file in folder.glob("*.nc"):
                file.unlink()
    for name, taken in times.items():
        ratio = np.median(taken) / np.median(times["floor"])
        print(f"{YEARS} years, {name}: {np.median(taken):.2f} s, {ratio:.1f} x the floor")


def calibrate(folder):
    history, settings = long_history(), Generation().gev_ar
    ours = np.median(
        [seconds(lambda: generator("gev_ar").calibrate(history, settings)) for _ in range(3)]
    )
    plain = seconds(lambda: calibrate_plainly(history.speed[:, 0].astype(float), settings))
    times = f"{ours:.2f} s; plain {plain:.1f} s; {plain / ours:.0f} x"
    print(f"calibrate gev_ar on {len(history.years)} years: {times}")


def averages(folder):
    """Whether analog's own running average pays: each way in a new process, import included."""
    ways = {
        "own": "from windyears.models.analog.averages import running_average as average",
        "SciPy": "from scipy.signal import lfilter;"
        "average = lambda x, n: lfilter([1], [n, 1 - n], x)",
    }
    taken = {}
    for name, load in ways.items():
        # A site has 15 series of averages. The calibration loads scipy.optimize either way.
        code = (
            "import time, numpy, scipy.optimize, windyears.models.analog;"
            "start = time.process_time();"
            f"{load}; [average(numpy.ones(44 * 365), 120) for _ in range(15)];"
            "print(time.process_time() - start)"
        )
        taken[name] = float(subprocess.check_output([sys.executable, "-c", code]))
    print(f"running averages of one site: {taken}; {taken['SciPy'] / taken['own']:.0f} x")


def ticks(folder):
    """Whether the report's own axes pay: a figure of four panels, drawn and saved with each."""

    def draw(kind):
        figure = Figure(figsize=(10, 5))
        for axes in figure.subplots(2, 2, subplot_kw={"axes_class": kind}).flat:
            axes.plot(np.sin(np.arange(365) / 20))
            axes.set(title="Title", xlabel="Day", ylabel="m/s")
        to_svg(figure)

    times = [[seconds(draw, kind) for kind in (ReportAxes, Axes)] for _ in range(15)]
    ours, theirs = np.median(times, 0)
    print(f"a figure: {ours:.3f} s; with Matplotlib's axes {theirs:.3f} s, {theirs / ours:.1f} x")


PARTS = (generate, calibrate, averages, ticks, example, further, adequacy, cores, dry_run, national)

if __name__ == "__main__":
    parts = {part.__name__: part for part in PARTS}
    for name in sys.argv[1:] or parts:
        with threadpool_limits(1), tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
