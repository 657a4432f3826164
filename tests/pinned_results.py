"""What windyears makes of the shipped La Haute Borne data, as a few hundred numbers.

`tests/pinned/` holds those numbers, and its test fails when they move. When a result is meant to
change, `make renew-pinned` runs this file to store them again.
"""

import json
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, run_study

from windyears.config.generation import Generation
from windyears.models import generator
from windyears.models.blocks import Block
from windyears.store.series import read_series
from windyears.store.years import join_records

STORED = ROOT / "tests/pinned/la_haute_borne.json"
STUDY = {
    "utc_offset": 1,
    "sites": {
        "farm": {
            "reanalysis": {"path": "resources/la-haute-borne/era5.csv.gz"},
            "tower": {"path": "resources/la-haute-borne/nacelle.csv.gz", "height": 80},
        }
    },
    # Selection is pinned on `gev_ar`, whose years do not depend on the processor beyond rounding.
    "generation": {"models": ["gev_ar"], "scenarios": 200},
    # A search for a plan's best design can end elsewhere by rounding alone, and move the years.
    "reduction": {"plans": {}},
}
TABLES = {
    "adjustment": {
        "adjustment/held_out.csv": "mean sd mean_cube q3aia mean_ramp midnight_ramp correlation",
        "adjustment/summary.csv": "long_term_mean fit_error climate_error",
    },
    "selection": {
        "gev_ar/selection/scenarios.csv": "scenario target",
        "gev_ar/selection/weighted_years.csv": "scenario probability energy worst_week",
        "gev_ar/selection/weighted_days.csv": "scenario day_of_year days_per_year",
        "gev_ar/reduction_cost.csv": "cost_per_mwh",
    },
}
GENERATED_YEARS = 200
ROUNDING = 1e-5
# On another processor, rounding can make `analog` take another day, and the hours then differ by
# chance. These relative tolerances are over twice what other BLAS kernels, and slight noise in the
# history, gave. The tight ones are what notices a step of the calibration that is switched off.
ANALOG_TOLERANCE = 0.01
ANALOG_TOLERANCES = {
    "mean": 3e-4,
    "mean of each fifth of the year": 3e-4,
    "change of daily means": 0.003,
    "sd of yearly means": 0.003,
    "calmest week": 0.003,
    "6 h change": 0.004,
    "daily range": 0.004,
    "calmest day": 0.02,
    "correlation of ramps": 0.03,
}


def run_example(folder):
    """The results folder of a small study of the shipped data."""
    targets = [f"results/{name}" for tables in TABLES.values() for name in tables]
    run_study(folder, STUDY, *targets)
    return Path(folder) / "results"


def histories(results):
    """The example's history, and three sites that differ in span, to pin what joins sites."""
    series = {
        "adjusted": read_series(results / "adjustment/farm/adjusted.nc"),
        "era5": read_series(results / "ingest/farm/reanalysis.nc"),
        "nacelle": read_series(results / "ingest/farm/tower.nc"),
    }
    three = join_records(series, STUDY["utc_offset"])
    recent = three.years >= 2010
    return {
        "one site": join_records({"adjusted": series["adjusted"]}, STUDY["utc_offset"]),
        "three sites": replace(three, years=three.years[recent], speed=three.speed[recent]),
    }


def table_columns(results, stage):
    found = {}
    for name, columns in TABLES[stage].items():
        table = pd.read_csv(results / name)
        if name.endswith("reduction_cost.csv"):
            # The published selection's day can lie midway between two, where rounding decides.
            table = table[table["method"].str.startswith("weighted")]
        found |= {f"{Path(name).stem}: {one}": table[one].tolist() for one in columns.split()}
    return found


def generator_statistics(model, history):
    parameters = generator(model).calibrate(history, getattr(Generation(), model))
    return drawn_statistics(model, parameters)


def drawn_statistics(model, parameters):
    speed = generator(model).generate(parameters, Block(0, 1, GENERATED_YEARS))
    return wind_statistics(speed.astype(float))


def wind_statistics(speed):
    """Of `speed(year, site, 8760)`. Plain NumPy, so that it shares no fault with the library."""
    days = speed.reshape(*speed.shape[:2], 365, 24)
    daily, ramps = days.mean(3), np.diff(speed)
    weeks = np.lib.stride_tricks.sliding_window_view(daily, 7, axis=2).mean(3)
    over_site = {"axis": (0, 2)}
    found = {
        "mean": speed.mean(**over_site),
        "sd": speed.std(**over_site),
        "5th percentile": np.quantile(speed, 0.05, **over_site),
        "99th percentile": np.quantile(speed, 0.99, **over_site),
        "yearly maximum": speed.max(2).mean(0),
        "mean ramp": np.abs(ramps).mean(**over_site),
        "99th percentile ramp": np.quantile(np.abs(ramps), 0.99, **over_site),
        "midnight ramp": np.abs(ramps[..., 23::24]).mean(**over_site),
        "median curvature": np.median(np.abs(np.diff(ramps)), **over_site),
        "6 h change": np.abs(speed[..., 6:] - speed[..., :-6]).mean(**over_site),
        "daily range": np.ptp(days, axis=3).mean(**over_site),
        "mean of each third hour": days.mean(**over_site)[:, ::3],
        "mean of each fifth of the year": daily.mean(0).reshape(-1, 5, 73).mean(2),
        "change of daily means": np.abs(np.diff(daily)).mean(**over_site),
        "sd of yearly means": daily.mean(2).std(0),
        "calmest day": daily.min(2).mean(0),
        "calmest week": weeks.min(2).mean(0),
    }
    if (sites := speed.shape[1]) > 1:
        for name, view in (("daily means", daily), ("hours", speed), ("ramps", ramps)):
            correlation = np.corrcoef(view.swapaxes(0, 1).reshape(sites, -1))
            found[f"correlation of {name}"] = correlation[np.triu_indices(sites, 1)]
    return {name: values.ravel().tolist() for name, values in found.items()}


def measure(results):
    found = {stage: table_columns(results, stage) for stage in TABLES}
    for case, history in histories(results).items():
        for model in ("gev_ar", "analog"):
            found[f"{model}, {case}"] = generator_statistics(model, history)
    return found


def moved(group, found):
    """The names of the statistics in `found` that are not as stored for this group."""
    stored = json.loads(STORED.read_text())[group]
    assert list(found) == list(stored)

    def tolerance(name):
        return ANALOG_TOLERANCES.get(name, ANALOG_TOLERANCE) if "analog" in group else ROUNDING

    return [
        name
        for name, values in stored.items()
        if found[name] != pytest.approx(values, rel=tolerance(name))
    ]


def renew():
    with tempfile.TemporaryDirectory() as folder:
        found = measure(run_example(folder))
    # A line for each statistic, so that a diff shows which moved.
    groups = [
        f" {json.dumps(group)}: {{\n"
        + ",\n".join(
            f"  {json.dumps(name)}: [{', '.join(f'{value:.7g}' for value in values)}]"
            for name, values in statistics.items()
        )
        + "\n }"
        for group, statistics in found.items()
    ]
    STORED.write_text("{\n" + ",\n".join(groups) + "\n}\n")


if __name__ == "__main__":
    renew()
