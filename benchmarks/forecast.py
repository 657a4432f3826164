"""For docs/measurements/forecasts.md.

python benchmarks/forecast.py [accuracy|leaks|monthly|speed|optimiser]
"""

import itertools
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import yaml
from scipy.optimize import minimize
from scipy.signal import lfilter

from windyears.config.forecast import Forecast, HoltWinters
from windyears.forecast.monthly.outlook import joined_table, outlooks
from windyears.forecast.monthly.reader import means_of_files
from windyears.forecast.realtime import methods
from windyears.forecast.realtime.backtest import backtest
from windyears.forecast.realtime.leaks import foreseen, last_word
from windyears.forecast.realtime.persistence import fit_decays
from windyears.forecast.realtime.readers.power_records import read_records
from windyears.forecast.realtime.situation import prepare

ROOT = Path(__file__).parent.parent
POINTS, DAYS, MODELS = 200, 30, ("eta", "gfs", "ecmwf")


def data(name):
    return str(Path(os.environ["WINDYEARS_TEST_DATA"]) / name)


def show(title, table, digits):
    print(f"\n{title}\n{table.round(digits).to_string()}")


def real_studies():
    columns = [f"s{number}_q50_b1r1" for number in (1, 2, 3)]
    studies = {
        "Elia, MW": Forecast(
            measured={"path": data("forecast/elia_measured.csv")},
            power_forecasts={"path": data("forecast/elia_forecasts.csv"), "columns": columns},
        )
    }
    for farm in (1, 2, 3):
        studies[f"GEFCom2012 farm {farm}, % of capacity"] = Forecast(
            measured={"path": data("forecast/gefcom2012_measured.csv.gz"), "column": f"wp{farm}"},
            wind_forecasts={"path": data(f"forecast/gefcom2012_wind_farm{farm}.csv.gz")},
        )
    for title, settings in studies.items():
        files = {key: table.path for key, table in settings.tables.items()}
        yield title, read_records(settings, files), settings


def accuracy():
    for title, records, settings in real_studies():
        result = backtest(records, settings)
        mae = result.errors.pivot(index="method", columns="lead_hours", values="mae")
        mae *= 100 if "%" in title else 1
        coverage = result.bands.set_index("lead_hours")["coverage_percent"]
        mae.loc["in the band, %"] = coverage
        show(title, mae[[1, 2, 3, 4, 5, 6]].assign(mean=mae.mean(axis=1)), 2)
        print(f"coverage {coverage.min():.1f}-{coverage.max():.1f} %; ε {result.fitted.decays}")


def leaks():
    """How exactly each forecast has the measured zeros; where it is suspect, MAE without them."""
    for title, records, settings in real_studies():
        result, rows = backtest(records, settings), {}
        seen = result.fleet.measured.values[0]
        for model, archive in enumerate(result.fleet.archives):
            said = last_word(result.fleet, model, 0)
            rows[archive.name] = {
                "measured zeros": np.sum((seen == 0) & np.isfinite(said)),
                "forecast zeros": np.sum((said == 0) & np.isfinite(seen)),
                "both": np.sum((said == 0) & (seen == 0)),
            }
            for kind, hits in foreseen(said, seen).items():
                rows[archive.name] |= {
                    f"{kind}: events": len(hits),
                    f"{kind}: %": 100 * hits.mean(),
                }
        show(title, pd.DataFrame(rows).T, 1)
        if any("leave zero" in one for one in result.warnings):
            start = records.grid.time(result.issues[0]).item()
            rest = replace(records, power=np.where(records.power == 0, np.nan, records.power))
            errors = backtest(rest, settings.model_copy(update={"test_from": start})).errors
            show("Mean MAE without the zeros", errors.groupby("method")["mae"].mean(), 2)


def simplex_search(loss, starts):
    """`fit_decays` by SciPy, from the same grid, with the same first step and tolerance."""
    start = np.log(min(itertools.product(*starts), key=lambda trial: loss(*trial)))
    bounds = [np.log([0.01, 1000])] * len(start)
    simplex = np.vstack([start, start + np.log(2) * np.eye(len(start))])
    options = {"initial_simplex": simplex, "xatol": np.log(1.02), "fatol": np.inf}

    def in_logs(logs):
        return loss(*np.exp(logs).tolist())

    found = minimize(in_logs, start, method="Nelder-Mead", bounds=bounds, options=options)
    return np.exp(found.x).tolist()


def cpu_of(code):
    """The least CPU time of five new processes."""
    spent = []
    for _ in range(5):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([sys.executable, "-c", code], check=True)
        spent.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(spent)


def optimiser():
    """The compass search against SciPy, on the 4000 cases that `nowcast` fits."""
    rows = {}
    for title, records, settings in real_studies():
        fleet, fits = prepare(records, settings), []
        with mock.patch.object(methods, "fit_decays", side_effect=fit_decays) as spy:
            methods.fit_methods(fleet, 0, records.power.shape[1] // 2, 4000, regression=False)
        for search in (fit_decays, simplex_search):
            start = time.process_time()
            found = [search(*call.args) for call in spy.call_args_list]
            fits += [time.process_time() - start, spy.call_args.args[0](*found[-1])]
        rows[title] = fits[0], fits[2], fits[1] / fits[3]
    columns = ["compass, s", "SciPy, s", "MAE, compass over SciPy"]
    show("Fitting the decay constants", pd.DataFrame(rows, columns).T, 4)
    command = "import windyears.cli.nowcast"
    alone, both = cpu_of(command), cpu_of(f"{command}, scipy.optimize")
    print(f"Starting `nowcast`: {alone:.2f} s of CPU, or {both:.2f} s with scipy.optimize")


def monthly():
    example = str(ROOT / "resources/la-haute-borne/era5.csv.gz")
    for path, clock in ((example, 1), (data("monthly/brazil_wind_clusters.csv"), 0)):
        settings = HoltWinters(path=path)
        made, _ = outlooks(means_of_files([path], settings, clock), settings)
        scores = joined_table(made, "comparison")
        table = scores.pivot(index="series", columns="method", values="mae")
        table["in the interval, %"] = scores.groupby("series")["coverage_percent"].first()
        show(f"{Path(path).name}: MAE in m/s, 1-12 months ahead", table, 3)


def write_fleet(folder, kind):
    """Made-up measurements every 30 minutes, and hourly forecasts: daily runs, or one series."""
    rng = np.random.default_rng(0)
    times = pd.date_range("2024-01-01", periods=(DAYS + 2) * 48, freq="30min", name="time")
    noise = lfilter([0.2], [1, -0.98], rng.standard_normal((len(times), POINTS)), axis=0)
    wind = pd.DataFrame(8 + 2.5 * noise, times, [f"p{point}" for point in range(POINTS)])
    (100 / (1 + np.exp(8 - wind[: DAYS * 48 - 24]))).round(1).to_csv(folder / "measured.csv")
    for model in MODELS:
        said = wind
        if kind != "power":
            runs = {day: wind[day:][2:98:2] for day in times[: DAYS * 48 : 48]}
            said = pd.concat(runs, names=["issue_time"])
        said = (said + rng.normal(0, 1, said.shape)).clip(lower=0)
        said = said if kind == "wind runs" else 100 / (1 + np.exp(8 - said))
        said.round(1).to_csv(folder / f"{model}.csv")
    key = "wind_forecasts" if kind == "wind runs" else "power_forecasts"
    tables = [{"path": f"{model}.csv"} for model in MODELS]
    study = {"forecast": {"measured": {"path": "measured.csv"}, key: tables, "capacity": 100}}
    (folder / "study.yaml").write_text(yaml.safe_dump(study))


def speed():
    print(f"\n`windyears nowcast`: {POINTS} points, {len(MODELS)} models, {DAYS} days; best of 3")
    for kind in ("power", "power runs", "wind runs"):
        with tempfile.TemporaryDirectory() as folder:
            write_fleet(Path(folder), kind)
            command = [sys.executable, "-m", "windyears", "nowcast", f"{folder}/study.yaml"]
            spent = []
            for _ in range(3):
                start = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
                subprocess.run(command, check=True, capture_output=True)
                end = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
                spent.append(np.subtract(end, start))
            wall, cpu = np.min(spent, axis=0)
            print(f"{kind}: {wall:.2f} s, {cpu:.2f} s of CPU")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (accuracy, leaks, monthly, speed, optimiser)}
    for name in sys.argv[1:] or parts:
        parts[name]()
