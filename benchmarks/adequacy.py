"""Adequacy beside assetra and a linear programme, and whether its standard errors are honest.

    python benchmarks/adequacy.py FOLDER [PYTHON]

It generates the example's 2000 `analog` years in FOLDER, or reuses them. PYTHON is an interpreter
that has assetra, which needs an environment of its own because it asks for an older xarray.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog
from scipy.stats import binom

from windyears.config.system import System
from windyears.plan.adequacy import assess
from windyears.plan.given import given_system
from windyears.plan.trials import Trials, history_trials
from windyears.store.portfolio import read_portfolio
from windyears.store.year_reader import year_reader
from windyears.store.years import read_history

SHARDS = [f"results/analog/scenarios/{name}.nc" for name in ("0000000-0000999", "0001000-0001999")]
THERMAL = {"capacity": 60, "units": 3, "outage_rate": 0.05, "repair_hours": 48}
HYDROGEN = {"power": 100, "charge": 220, "energy": 4000, "efficiency": 0.4}
WITH_STORE = {"firm": {"thermal": THERMAL}, "storage": {"hydrogen": HYDROGEN}}
SHOWN = ["lole_hours", "eue_mwh", "cvar1_energy_percent", "cvar5_peak_percent", "wind_credit_mw"]


class Example:
    """600 MW of the example's wind for a flat 100 MW, with whatever else is stated."""

    def __init__(self, folder, profiles_of):
        self.portfolio = read_portfolio(folder / "results/portfolio.nc")
        self.history = read_history(folder / "results/history.nc")
        self.profiles_of = profiles_of

    def trials(self, years, settings, seed=1):
        stated = System(demand=100, capacities={"la_haute_borne": 600}, **settings)
        system = given_system(stated, self.portfolio)
        return Trials(system, np.asarray(years), self.profiles_of, seed)

    def metrics(self, trials, with_history=False):
        past = history_trials(trials.system, self.history, 1)
        nothing = Trials(trials.system, past.years[:0], past.profiles_of, 1)
        return assess(trials, past if with_history else nothing).metrics.set_index("metric")


def by_year(hours):
    """From (24, year, day) to (year, 8760)."""
    return hours.transpose(1, 2, 0).reshape(hours.shape[1], -1)


def headline(example):
    metrics = example.metrics(example.trials(range(2000), WITH_STORE), with_history=True)
    print(metrics.loc[SHOWN].drop(columns="note").to_string())
    hourly = THERMAL | {"repair_hours": 1 / (1 - THERMAL["outage_rate"])}
    rival = example.metrics(example.trials(range(2000), WITH_STORE | {"firm": {"thermal": hourly}}))
    print("With outages drawn anew each hour:", rival.value[SHOWN[:2]].round(1).to_dict())


def honesty(example, size=100):
    """The spread of a result over separate sets of years, over its mean stated error."""
    for energy in (2000, 4000, 6000):
        settings = WITH_STORE | {"storage": {"hydrogen": HYDROGEN | {"energy": energy}}}
        sets = [
            example.metrics(example.trials(range(first, first + size), settings, seed=first))
            for first in range(0, 2000, size)
        ]
        values, errors = (pd.DataFrame(one[key] for one in sets) for key in sets[0].columns[:2])
        ratios = (values.std() / np.sqrt((errors**2).mean()))[SHOWN].round(2).to_dict()
        # The rival takes every hour for a draw of its own.
        naive = values.lole_hours.std() / np.sqrt(values.lole_hours.mean() / size)
        losing = values.lolp_years_percent.mean() * size / 100
        print(f"{losing:.0f} of {size} years lose load: {ratios}; by independent hours {naive:.1f}")


def least_unserved(margin, stores):
    """The MWh that an optimiser with foresight leaves unserved in one cyclic year, by HiGHS."""
    hours = len(margin)
    one, step = sparse.eye(hours), sparse.eye(hours, k=1) + sparse.eye(hours, k=1 - hours)
    # The unknowns: unserved power, then each store's intake, output and level.
    supply = sparse.hstack([one, *[one * sign for _ in stores for sign in (-1, 1, 0)]])
    levels = sparse.block_diag(
        [sparse.hstack([-s.efficiency * one, one, step - one]) for s in stores]
    )
    levels = sparse.hstack([sparse.csr_array((levels.shape[0], hours)), levels])
    most = [np.inf, *[size for s in stores for size in (s.charge, s.power, s.energy)]]
    cost = np.repeat(np.arange(len(most)) == 0, hours).astype(float)
    bounds = np.stack([np.zeros_like(cost), np.repeat(most, hours)], 1)
    return linprog(cost, -supply, margin, levels, np.zeros(levels.shape[0]), bounds).fun


def two_stores(example, years=4):
    for power in (100, 60):
        stores = {
            "battery": {"power": 50, "energy": 400},
            "hydrogen": HYDROGEN | {"power": power, "energy": 12_000},
        }
        trials = example.trials(range(years), {"storage": stores})
        ours = example.metrics(trials).value[["eue_mwh", "eue_stores_reversed_mwh"]]
        (hours,) = trials.balances()
        nets = by_year(hours.net_demand())
        best = np.mean([least_unserved(-net, trials.stores) for net in nets])
        print(f"Hydrogen of {power} MW: {ours.round().to_dict()}, with foresight {best:.0f}")


def beside_assetra(example, folder, python, years=10, draws=100):
    # assetra draws each hour anew, which is the Markov chain whose repairs take 1 / (1 - q) hours.
    hourly = {"capacity": 120, "units": 6, "outage_rate": 0.05, "repair_hours": 1 / 0.95}
    failing = example.trials(np.arange(years).repeat(draws), {"firm": {"thermal": hourly}})
    stored = example.trials(range(years), WITH_STORE | {"firm": {"thermal": {"capacity": 50}}})
    ours = {"outages": example.metrics(failing), "store": example.metrics(stored)}
    wind = by_year(next(stored.balances()).supply["wind"])
    np.save(folder / "wind.npy", wind)
    up = np.arange(hourly["units"] + 1)
    chance = binom.pmf(up, hourly["units"], 1 - hourly["outage_rate"])
    short = (100 - wind[..., None] - up * hourly["capacity"] / hourly["units"]).clip(0)
    exact = [(one @ chance).sum() / years for one in (short > 0, short)]
    print("outages, by a capacity-outage table: {:.3f} hours, {:.3f} MWh".format(*exact))
    case = {"thermal": hourly, "draws": draws, "firm": 50, "store": HYDROGEN}
    case["credit"] = ours["outages"].value["wind_credit_mw"]
    peer = Path(__file__).with_name("adequacy_peer.py")
    output = subprocess.check_output([python, peer, folder / "wind.npy", json.dumps(case)])
    for name, theirs in json.loads(output).items():
        for metric, value in theirs.items():
            print(f"{name}, {metric}: {ours[name].value[metric]:.3f}; assetra {value:.3f}")


def main(folder, python=None):
    folder = Path(folder).resolve()
    if not all((folder / shard).exists() for shard in SHARDS):
        command = [sys.executable, "-m", "snakemake", "--cores", "1", "--directory", folder]
        root = Path(__file__).parent.parent
        subprocess.run([*command, "--", "results/portfolio.nc", *SHARDS], cwd=root, check=True)
    with year_reader([folder / shard for shard in SHARDS]) as profiles_of:
        example = Example(folder, profiles_of)
        headline(example)
        honesty(example)
        two_stores(example)
        if python:
            beside_assetra(example, folder, python)


if __name__ == "__main__":
    main(*sys.argv[1:])
