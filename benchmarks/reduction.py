"""The plan `backup` on weighted years and days, beside history, random picks, the paper's, tsam's.

    python benchmarks/reduction.py STUDY FOLDER

The study runs in FOLDER, and is reused from there.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import tsam
from ScenarioReducer import Fast_forward
from studies import NAMES, ensemble

from windyears.config.reduction import Costs, Reduction
from windyears.plan.cost import reduction_cost
from windyears.power.pool import Periods
from windyears.select.baselines import (
    history_years,
    q3aia_days,
    random_days,
    random_years,
    typical_year,
)
from windyears.select.days import weighted_days
from windyears.select.nearest import select_scenarios
from windyears.select.reduction import duration_curves
from windyears.select.years import fast_forward, weighted_years, year_features
from windyears.year import HOURS, QUARTER_START, by_day

YEARS, DAYS, DRAWS = 8, 24, 5
# tsam holds all distances between days, so each of its draws gets this many scenarios.
TSAM_YEARS = 17
HOUR = np.arange(HOURS)
FLAT = np.ones(HOURS)
# Made up: an evening peak, a winter peak and quiet weekends.
SHAPED = (
    1
    + 0.2 * np.cos(2 * np.pi * (HOUR - 18) / 24)
    + 0.12 * np.cos(2 * np.pi * HOUR / HOURS)
    + 0.06 * (HOUR // 24 % 7 < 5)
)
SETTINGS = {
    "default": (Costs(), "own"),
    "cheap fuel": (Costs(fuel=100), "own"),
    "dear fuel": (Costs(fuel=400), "own"),
    "cheap battery": (Costs(battery=7500), "own"),
    "dear battery": (Costs(battery=30_000, battery_hours=2, battery_efficiency=0.9), "own"),
    "shaped demand": (Costs(), "shaped"),
}


def tsam_days(pool, draw, representation):
    """tsam's days with each site's mean rescaled, as it does by default; and their site values."""
    years = range(draw * TSAM_YEARS, (draw + 1) * TSAM_YEARS)
    factors = np.concatenate([pool.portfolio.factors(pool.profiles_of(one)) for one in years], 1)
    frame = pd.DataFrame(factors.T.astype(float), columns=pool.portfolio.sites)
    if np.ptp(demand := pool.portfolio.fixed_demand / pool.mean_demand):
        frame["demand"] = np.tile(demand, TSAM_YEARS)
    frame.index = pd.date_range("2001", periods=len(frame), freq="h")
    cluster = tsam.ClusterConfig(representation=representation)
    result = tsam.aggregate(frame, DAYS, cluster=cluster)
    days = result.cluster_representatives.sort_index()
    counts = np.bincount(result.cluster_assignments)
    sites = np.stack([by_day(days[site].to_numpy()) for site in pool.portfolio.sites], 1)
    demand = by_day(days["demand"].to_numpy()) if "demand" in days else np.ones((DAYS, 24))
    return Periods(pool.portfolio.combine(sites), demand, counts / counts.sum()), sites


def paper_years(pool, quarters):
    """Damázio and Lisboa's scenarios of each quarter, joined into years by their rank."""
    attributes, edges = quarters.of_portfolio(), np.linspace(0, 1, YEARS + 1)
    output = np.empty((YEARS, HOURS), np.float32)
    points = select_scenarios(attributes, pool.portfolio, pool.profiles_of, {"": edges}).points
    for row in points.itertuples():
        hours = slice(*24 * QUARTER_START[row.quarter - 1 : row.quarter + 1])
        year = pool.periods(pool.profiles_of(row.scenario)[None])
        output[row.point - 1, hours] = year.output[0, hours]
    return Periods(output, np.tile(year.demand, (YEARS, 1)), np.diff(edges))


def all_sets(study):
    """(method, periods, each site's values if it is a set of days worth comparing)."""
    pool, quarters = study.pool, study.quarters
    # The paper's selection is of speeds, and tsam is set up here for sites alone.
    only_sites = not pool.portfolio.series
    for method, years in (
        ("weighted_years", study.chosen_years(YEARS, Reduction().plans)),
        ("attribute_years", weighted_years(study.yearly, quarters, [YEARS])[YEARS]),
    ):
        yield method, pool.years(years.scenarios, years.probabilities), None
    yield "typical_year", typical_year(pool, quarters), None
    yield "history", history_years(pool, study.history), None
    if only_sites:
        yield "paper_years", paper_years(pool, quarters), None
        yield "paper_days", q3aia_days(pool, quarters, DAYS), None
    for draw in range(DRAWS):
        rng = np.random.default_rng(draw)
        yield "random_years", random_years(pool, YEARS, rng), None
        yield "random_days", random_days(pool, DAYS, rng), None
        days = weighted_days(pool, study.yearly, [DAYS], draw)[DAYS]
        factors = by_day(pool.portfolio.factors(study.profiles[days.scenarios]))
        periods = pool.days(days.scenarios, days.days, days.probabilities)
        yield "weighted_days", periods, factors[range(len(days.days)), :, days.days]
        for representation in ("medoid", "distribution") if only_sites else ():
            yield f"tsam_{representation}", *tsam_days(pool, draw, representation)


def likeness(pool, sets):
    """How far sets of days lie from 200 scenarios, as the mean over the draws."""
    numbers = np.linspace(0, pool.count - 1, 200).astype(int)
    whole = pool.years(numbers, np.ones(len(numbers)))
    factors = np.concatenate([pool.portfolio.factors(pool.profiles_of(one)) for one in numbers], 1)
    rows = []
    for method, periods, sites in (one for one in sets if one[2] is not None):
        weights = np.repeat(periods.probabilities, 24)
        covariance = np.atleast_2d(np.cov(np.concatenate(sites, 1), aweights=weights))
        correlation = covariance / np.sqrt(np.outer(*[np.diag(covariance)] * 2))
        ramp = periods.probabilities @ np.abs(np.diff(periods.output)).mean(1)
        gap = np.abs(duration_curves(periods, 1) - duration_curves(whole, 1))[0]
        rows.append(
            {
                "method": method,
                "duration curve, mean gap": gap.mean(),
                "mean ramp, ratio": ramp / np.abs(np.diff(whole.output)).mean(),
                "correlation, largest gap": np.abs(correlation - np.corrcoef(factors)).max(),
            }
        )
    return pd.DataFrame(rows).groupby("method").mean()


def check_forward_selection(yearly, quarters):
    features = year_features(yearly, quarters)
    equal = np.full(len(features), 1 / len(features))
    theirs, _ = Fast_forward(features.T.copy(), equal).reduce(2, YEARS)
    same = np.array_equal(theirs.T, features[fast_forward(features, YEARS)])
    print(f"ScenarioReducer selects the same years in the same order: {same}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=NAMES)
    parser.add_argument("folder", type=Path)
    given = parser.parse_args()
    study = ensemble(given.study, given.folder)
    check_forward_selection(study.yearly, study.quarters)
    cases, tables = {"own": study}, []
    if not study.portfolio.has_demand:
        cases = {
            shape: replace(study, portfolio=replace(study.portfolio, fixed_demand=demand))
            for shape, demand in (("own", FLAT), ("shaped", SHAPED))
        }
    for shape, case in cases.items():
        pool, sets = case.pool, list(all_sets(case))
        if shape == "own":
            print(likeness(pool, sets).round(4).to_string())
        for name, (costs, _) in (one for one in SETTINGS.items() if one[1][1] == shape):
            plain = [(method, periods) for method, periods, _ in sets]
            table = reduction_cost(plain, pool, costs)
            tables.append(table.iloc[:-1].assign(setting=name))
    table = pd.concat(tables, ignore_index=True)
    extra = table.groupby(["method", "setting"], sort=False)["extra_cost_percent"]
    for title, values in (("mean", extra.mean()), ("worst", extra.max())):
        print(f"\nExtra cost in %, {title} of {DRAWS} draws where the method draws")
        print(values.unstack().filter(list(SETTINGS)).round(3).to_string())
    print("\nLargest error of mean energy in %")
    print(table["energy_error_percent"].abs().groupby(table["method"]).max().round(3).to_string())


if __name__ == "__main__":
    main()
