"""The figures in docs/measurements/farm-output.md. Needs WINDYEARS_TEST_DATA."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from whole_runs import run

from windyears.adjust.output_fit import fit_farm
from windyears.adjust.output_scores import output_statistics, score
from windyears.config.paths import workflow_root
from windyears.store.bundle import read_bundle
from windyears.store.portfolio import read_portfolio
from windyears.store.years import iter_scenarios, read_history
from windyears.year import to_years

PLANTS = Path(os.environ["WINDYEARS_TEST_DATA"]).absolute() / "plants"
EXAMPLE = workflow_root() / "resources" / "la-haute-borne"
MODELS = ("analog", "gev_ar")
LIMITS = pd.Series({"mean": 0.08, "sd": 0.15, "mean_ramp": 0.15})


def la_haute_borne():
    meter = {"path": str(PLANTS / "la_haute_borne_meter.csv.gz"), "column": "net_energy_kwh"}
    site = {
        "reanalysis": {"path": str(EXAMPLE / "era5.csv.gz")},
        "output": meter | {"test_from": "2015-01-01"},
        "power": {"capacity": 8.2},
    }
    # The tower, too, is kept out of 2015.
    unseen = {"site": "with_tower", "start": "2015-01-01", "end": "2016-12-31"}
    tower = {"tower": {"path": str(EXAMPLE / "nacelle.csv.gz"), "height": 80}}
    sites = {"la_haute_borne": site, "with_tower": site | tower}
    return {"sites": sites, "quality": {"exclude": [unseen]}}


def four_sites():
    table = {"path": str(PLANTS / "four_sites_power.csv.gz"), "utc_offset": 0}
    sites = {
        f"site{number}": {
            "reanalysis": table | {"column": f"site{number}_wind_100m_ms"},
            "output": table | {"column": f"site{number}_power_pu", "test_from": "2020-01-01"},
            "power": {"capacity": 1},
        }
        for number in range(1, 5)
    }
    return {"sites": sites}


def results_of(study, folder):
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(study | {"generation": {"scenarios": 100}}))
    shards = [f"results/{model}/scenarios/0000000-0000099.nc" for model in MODELS]
    targets = ["results/output/held_out.csv", "results/portfolio.nc", *shards]
    run(path, *targets, cores=1)
    return folder / "results"


def held_out(results, sites):
    scores = pd.read_csv(results / "output/held_out.csv").drop(columns="held_out_to")
    scores["within limits"] = ((scores[LIMITS.index] - 1).abs() <= LIMITS).all(axis=1)
    print(f"\nHeld out, over the measured value\n{scores.round(3).to_string(index=False)}")
    for site in sites:
        evidence = read_bundle(results / f"output/{site}/evidence.nc", "output evidence")
        for warning in evidence.info["warnings"]:
            print(f"{site}: {warning}")


def synthetic(results):
    """Synthetic years against the meter, and how alike the sites' days are in each."""
    portfolio, history = read_portfolio(results / "portfolio.nc"), results / "history.nc"
    speeds = {"history": read_history(history).speed}
    for model in MODELS:
        pieces = iter_scenarios(sorted((results / model / "scenarios").glob("*.nc")))
        speeds[model] = np.concatenate([piece.speed for piece in pieces])
    made = {name: portfolio.site_factors(speed) for name, speed in speeds.items()}
    rows, hourly = {}, {}
    for index, site in enumerate(portfolio.sites):
        table = pd.read_csv(results / f"output/{site}/hourly.csv", index_col=0, parse_dates=True)
        hourly[site] = table.asfreq("h")
        measured = hourly[site].measured_mw.to_numpy() / portfolio.capacities[index]
        theirs = pd.Series(output_statistics(measured[None, : len(measured) // 24 * 24]))
        for name, factors in made.items():
            rows[site, name] = pd.Series(output_statistics(factors[:, index])) / theirs
    print(f"Fitted on the whole record, over the measured value\n{pd.DataFrame(rows).T.round(3)}")
    for column in ("measured_mw", "calibrated_mw"):
        daily = pd.DataFrame({site: one[column] for site, one in hourly.items()}).resample("D")
        pairs = daily.mean().corr().to_numpy()[np.triu_indices(len(hourly), 1)]
        print(f"Daily correlation between sites, {column}: {pairs.round(2)}")
    for name, one in (("calibrated", portfolio), ("curve", replace(portfolio, calibrated={}))):
        start = time.process_time()
        for year in np.tile(speeds["analog"], (5, 1, 1)):
            one.site_factors(year)
        each = (time.process_time() - start) / (5 * speeds["analog"][..., 0].size)
        print(f"{name}: {1000 * each:.3f} ms a site-year")


def luck():
    """La Haute Borne's score on each of 24 study clocks, which borrow other residuals."""
    table = pd.read_csv(PLANTS / "la_haute_borne_meter.csv.gz")
    columns = table.era5_wind_100m_ms, (table.net_energy_kwh / 8200).clip(0, 1)
    rows = []
    for offset in range(-11, 13):
        start, years = np.datetime64("2014-01-01T00") + offset, np.array([2014, 2015])
        speed, measured = (to_years(start, one.to_numpy(), years) for one in columns)
        rows.append(score(fit_farm(speed[:1], measured[:1]).factors(speed[1:]), measured[1:]))
    ratios = pd.DataFrame(rows)[LIMITS.index]
    summary = ratios.agg(["min", "mean", "max"]).round(3)
    summary.loc["within limit"] = ((ratios - 1).abs() <= LIMITS).sum()
    print(f"\nLa Haute Borne's 2015 on 24 clocks\n{summary}")


if __name__ == "__main__":
    luck()
    for study in (la_haute_borne(), four_sites()):
        with tempfile.TemporaryDirectory() as folder:
            results = results_of(study, Path(folder))
            held_out(results, study["sites"])
            synthetic(results)
