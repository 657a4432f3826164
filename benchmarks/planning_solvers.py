"""The searches that plan/ and select/ write out, beside SciPy's and PyPSA's on the same problems.

    python benchmarks/planning_solvers.py FOLDER

It runs the example in FOLDER, or reuses the one that benchmarks/reduction.py left there.
"""

import runpy
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from plans import PLANS
from reduction import SETTINGS
from scipy.cluster.vq import kmeans, vq
from scipy.optimize import differential_evolution, minimize
from studies import ensemble

from windyears.config.paths import workflow_root
from windyears.config.reduction import HYDROGEN, Plan
from windyears.config.selection import PAPER_PARTITIONS
from windyears.plan.expansion import PlanHours, run_builds
from windyears.plan.operation import Design, operate, periods_operator
from windyears.plan.optimum import Sizes, best_sizes, objective
from windyears.plan.sizing import size_on_many, size_plan
from windyears.select.baselines import random_days, random_years
from windyears.select.discretise import conditional_means, drezner_zerom

COSTS = [costs for costs, demand in SETTINGS.values() if demand == "own"]
BATTERY = {"energy": 15_000, "hours": 4, "efficiency": 0.85}
TWO_STORES = Plan(storage={"battery": BATTERY, "hydrogen": HYDROGEN})
AGAINST_PYPSA = {name: plan for name, plan in PLANS.items() if not plan.lost_hours} | {
    "with firm plant": Plan(storage={"h": HYDROGEN}, firm={"capacity": 100_000, "fuel": 200}),
    "two stores": TWO_STORES,
}


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def import_seconds(module):
    """What a job that has pandas already would pay for one more import."""
    code = f"import time, pandas; t = time.process_time(); import {module}; "
    return float(
        subprocess.check_output([sys.executable, "-c", code + "print(time.process_time() - t)"])
    )


def scipy_search(method, cost, start, step, last_step):
    """The least `cost` of (wind, battery), in units of our own first step and down to our last."""
    first = np.array(start) / step
    options = {
        "Nelder-Mead": {
            "initial_simplex": first + np.eye(3, 2),
            "xatol": last_step,
            "fatol": np.inf,
        },
        "COBYQA": {"initial_tr_radius": 1, "final_tr_radius": last_step},
    }[method]
    bounds = [(0, None)] * 2
    return minimize(lambda x: cost(x * step), first, method=method, bounds=bounds, options=options)


def on_periods(method, periods, costs):
    if method == "ours":
        return size_plan(periods, costs).cost
    run, mean = periods_operator(periods, costs), periods.probabilities @ periods.output.mean(1)
    step = np.array([0.25 / mean, 2])
    return scipy_search(method, lambda x: run(x[None])[0].cost, (1 / mean, 2), step, 1 / 32).fun


def on_all(method, start, years, costs):
    """With the years in memory, which spares SciPy the reading of the shards at each step."""

    def cost(sizes):
        return operate([Design(*sizes, start.backup)], [years], len(years[0]), 1, costs)[1].cost

    if method == "ours":
        best = size_on_many(start, years, 1, costs)
        return cost((best.wind, best.battery))
    step = np.array([0.025 * start.wind + 0.01, 0.08 * start.battery + 0.1])
    return scipy_search(method, cost, (start.wind, start.battery), step, 1 / 4).fun


def on_plan(method, plan, periods):
    """The least cost of a test plan, with any excess of its lost hours priced in."""
    if method == "PyPSA":
        solver = runpy.run_path(str(workflow_root() / "tests/pypsa_plans.py"))["pypsa_cost"]
        return solver(plan, periods)
    weather = PlanHours.of(periods)
    sizes = Sizes.of(plan, weather)

    def costs(vectors):
        builds = [sizes.build(one) for one in np.minimum(vectors, sizes.most)]
        return objective(plan, builds, run_builds(builds, weather), periods.probabilities)

    if method == "ours":
        return costs(best_sizes(sizes, weather, periods.probabilities)[None])[0]
    bounds = [(0, 5)] * len(sizes.first)
    if method == "Nelder-Mead":
        start, options = np.ones(len(bounds)), {"xatol": 1e-3, "fatol": np.inf}
        return minimize(
            lambda x: costs(sizes.first * x[None])[0],
            start,
            method=method,
            bounds=bounds,
            options=options,
        ).fun
    together = {"vectorized": True, "updating": "deferred", "polish": False}
    return differential_evolution(
        lambda x: costs(sizes.first * x.T), bounds, tol=1e-3, seed=0, **together
    ).fun


def lloyd(method, sample, edges):
    """The variance that the unstretched points leave out."""
    if method == "ours":
        shares = drezner_zerom(sample, edges).probabilities
        return sample.var() - conditional_means(sample, [0, *shares.cumsum()]).sd ** 2
    centres, _ = kmeans(sample, conditional_means(sample, edges).values, thresh=0)
    return np.mean(vq(sample, centres)[1] ** 2)


def main(folder):
    study, rng = ensemble("example", folder), np.random.default_rng(0)
    pool, q3aia = study.pool, study.quarters.values["q3aia"]
    years, days = random_years(pool, 8, rng), random_days(pool, 24, rng)
    # A drought and an ordinary year. PyPSA's time grows faster than the years.
    pair = pool.years(
        study.yearly.values["energy"][:, -1, 0].argsort()[[20, 1000]], np.array([0.03, 0.97])
    )
    (every,) = pool.blocks()
    pools = [one[np.isfinite(one)].astype(float) for one in q3aia[:, 0].T]
    large = [rng.normal(one.mean(), one.std(), 20_000) for one in pools]
    searches, edges = ("ours", "Nelder-Mead", "COBYQA"), PAPER_PARTITIONS.values()
    starts = [(size_plan(years, costs).design, every, costs) for costs in COSTS]
    problems = {
        "size on 24 days": (on_periods, searches, [(days, costs) for costs in COSTS]),
        "size on 8 years": (on_periods, searches, [(years, costs) for costs in COSTS]),
        "size on all years": (on_all, searches, starts),
        "Lloyd, 2000 years": (lloyd, ("ours", "kmeans"), [(x, e) for x in pools for e in edges]),
        "Lloyd, 20,000 years": (lloyd, ("ours", "kmeans"), [(x, e) for x in large for e in edges]),
        "plans that are not convex, 8 years": (
            on_plan,
            ("ours", "Nelder-Mead", "differential evolution"),
            [(plan, years) for plan in (PLANS["standard"], TWO_STORES)],
        ),
    } | {
        f"{name}, 2 years": (on_plan, ("ours", "PyPSA"), [(plan, pair)])
        for name, plan in AGAINST_PYPSA.items()
    }
    rows = []
    for problem, (work, methods, cases) in problems.items():
        found = {one: np.array([timed(work, one, *case) for case in cases]).T for one in methods}
        least = np.min([values for values, _ in found.values()], 0)
        for method, (values, seconds) in found.items():
            ratio, excess = seconds.sum() / found["ours"][1].sum(), (values / least).max() - 1
            rows.append((problem, method, seconds.mean(), ratio, 100 * excess))
    columns = ["problem", "method", "CPU s", "over ours", "worst excess (%)"]
    print(pd.DataFrame(rows, columns=columns).round(4).to_string(index=False))
    for module in ("scipy.optimize", "scipy.cluster.vq", "sklearn.cluster"):
        print(f"Importing {module}: {import_seconds(module):.2f} CPU s")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
