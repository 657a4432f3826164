"""The figures in docs/measurements/adherence.md.

python benchmarks/adherence.py calibration   # false rejections on made-up data
python benchmarks/adherence.py verdict       # the verdict's size and power
python benchmarks/adherence.py orders        # needs WINDYEARS_TEST_DATA
python benchmarks/adherence.py studies       # needs WINDYEARS_TEST_DATA
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pandas as pd
import yaml
from scipy.signal import lfilter

from windyears.config.adherence import Adherence
from windyears.config.monthly import MonthlyTable, OrderRule
from windyears.models.par.fit import calibrate
from windyears.models.par.simulate import simulate
from windyears.readers.monthly.history import read_monthly_history
from windyears.readers.monthly.request import MonthlyRequest
from windyears.stats.gappy import moments
from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.formulas import (
    grouped_p_value,
    mean_test,
    standard_deviation_test,
)
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.suite import COUNTED_TESTS, run_tests
from windyears.validate.adherence.verdict import AdherenceVerdict, read_verdicts

SERIES, REPEATS, YEARS, SCENARIOS = 20, 50, 40, 100
NAMES = tuple(f"s{index}" for index in range(SERIES))
# The lag-one autocorrelation of the underlying normals, and the sd of the values' logarithm.
KINDS = {"normal": (0, 0), "skewed": (0, 0.5), "skewed, persistent": (0.8, 0.5)}
TAKE_HISTORY_AS_EXACT = ("mean", "standard_deviation")


def draw(random: np.random.Generator, count: int, rho: float, log_sd: float) -> np.ndarray:
    """Independent series of mean 0 and sd 1."""
    noise = random.standard_normal((count, SERIES, 12 * YEARS + 60))
    normal = lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise)[..., 60:]
    if not log_sd:
        return normal
    return np.expm1(log_sd * normal - log_sd**2 / 2) / np.sqrt(np.expm1(log_sd**2))


def false_rejections(rho: float, log_sd: float) -> pd.DataFrame:
    random, settings = np.random.default_rng(1), Adherence(periods=12)
    # The null of eqs. 2.1-2.7: history has exactly the generator's means and sds.
    exact = moments(np.tile([[-1.0], [-1], [0], [1], [1]], 12 * SERIES))
    cepel, robust = [], []
    for _ in range(REPEATS):
        history = MonthlySeries(NAMES, draw(random, 1, rho, log_sd))
        scenarios = MonthlySeries(NAMES, draw(random, SCENARIOS, rho, log_sd))
        tests = run_tests(history, scenarios, settings)
        robust += zip(tests.test, tests.robust_p_value, strict=True)
        sampled = tests[~tests.test.str.endswith(TAKE_HISTORY_AS_EXACT)]
        cepel += zip(sampled.test, sampled.p_value, strict=True)
        years = scenarios.by_year().swapaxes(1, 2)
        for prefix, sample in {"": years, "period_": years[:, 0]}.items():
            drawn = moments(sample.reshape(-1, 12 * SERIES))
            for name, test in zip(
                TAKE_HISTORY_AS_EXACT, (mean_test, standard_deviation_test), strict=True
            ):
                cepel += [(prefix + name, p) for p in test(exact, drawn, 0.05).p_value]
    rates = {}
    for name, found in {"CEPEL": cepel, "robust": robust}.items():
        table = pd.DataFrame(found, columns=["test", "p"]).dropna()
        rates[name] = (table.p < 0.05).groupby(table.test).mean().reindex(COUNTED_TESTS)
    table = pd.DataFrame(rates).dropna(how="all")
    return 100 * table


def calibration() -> None:
    print(f"Per cent rejected at 5 %: {SERIES * REPEATS} histories of {YEARS} years")
    table = pd.concat({name: false_rejections(*kind) for name, kind in KINDS.items()}, axis=1)
    print(table.round(1).to_string())


def lognormal(
    random: np.random.Generator,
    count: int = 200,
    years: int = YEARS,
    rho: float = 0.8,
    log_sd: float = 0.5,
    shared: float = 0,
    mean: float = 1,
) -> MonthlySeries:
    """12 exponentials of AR(1) series, whose logarithms have the correlation `shared`."""
    noise = random.standard_normal((count, 13, 12 * years), dtype=np.float32)
    noise[..., 0] /= np.sqrt(1 - rho**2)
    normal = lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise)
    mixed = np.sqrt(shared) * normal[:, :1] + np.sqrt(1 - shared) * normal[:, 1:]
    return MonthlySeries(NAMES[:12], mean * np.exp(log_sd * mixed - log_sd**2 / 2))


def sidak_fails(history: MonthlySeries, scenarios: MonthlySeries) -> bool:
    """The rival: Šidák's correction of the robust p-values, within kinds of test and across."""
    tests = run_tests(history, scenarios, Adherence(periods=0))
    used = tests[tests.test.isin(COUNTED_TESTS) & (tests.test != "annual_autocorrelation_all")]
    kinds = used.dropna(subset="robust_p_value").groupby("test").robust_p_value
    return grouped_p_value(grouped_p_value(kinds.min(), kinds.size()), kinds.ngroups).min() < 0.05


Trial = Callable[[np.random.Generator], tuple[MonthlySeries, MonthlySeries]]


def made_up(random: np.random.Generator, truth: dict, **generator: float) -> tuple:
    return lognormal(random, 1, **truth), lognormal(random, **truth | generator)


def with_gaps(random: np.random.Generator) -> tuple:
    history, scenarios = made_up(random, {})
    history.values[random.random(history.values.shape) < 0.1] = np.nan
    history.values[0, :4, :180] = np.nan
    return history, scenarios


def fitted(random: np.random.Generator) -> tuple:
    """History from a known PAR(1), and scenarios from a PAR(p) fitted to that history."""
    truth = calibrate(lognormal(random, 1, 200), False, max_order=1)
    history = simulate(truth, 1, YEARS, random.integers(2**31))
    return history, simulate(calibrate(history, False), 200, YEARS, random.integers(2**31))


def verdict(*only: str) -> None:
    """Every case, or `only` those named."""

    def case(truth: dict | None = None, **generator: float) -> Trial:
        return partial(made_up, truth=truth or {}, **generator)

    # Each has its trials, and how many of them the slower rival gets.
    cases: dict[str, tuple[Trial, int, int]] = {
        "correct": (case(), 500, 100),
        "correct, not persistent": (case({"rho": 0}), 500, 100),
        "correct, gaps": (with_gaps, 500, 0),
        "correct, 2000 single years": (case(count=2000, years=1), 500, 0),
        "correct, 10 scenarios": (case(count=10), 500, 0),
        "fitted": (fitted, 100, 0),
        "mean 10 % low": (case(mean=0.9), 100, 0),
        "mean 20 % low": (case(mean=0.8), 100, 0),
        "log sd 0.45": (case(log_sd=0.45), 100, 0),
        "log sd 0.4": (case(log_sd=0.4), 100, 0),
        "rho 0.75": (case(rho=0.75), 100, 0),
        "rho 0.7": (case(rho=0.7), 100, 0),
        "series unrelated, for 0.3": (case({"shared": 0.3}, shared=0), 100, 0),
        "correct, more trials": (case(), 1500, 0),
        "single years, not persistent": (case({"rho": 0}, count=2000, years=1), 300, 0),
        "single years, mean 20 % low": (case(count=2000, years=1, mean=0.8), 100, 0),
    }
    for seed, (name, (trial, trials, rival_trials)) in enumerate(cases.items()):
        if only and name not in only:
            continue
        random, failed, droughts, rival = np.random.default_rng(seed), [], [], []
        for number in range(trials):
            both = trial(random)
            found = AdherenceVerdict(rank_history(*both, 0.05), 0.05)
            failed.append(not found.adheres)
            droughts.append(not found.missed_droughts.empty)
            if number < rival_trials:
                rival.append(sidak_fails(*both))
        told = f"{name}: {np.mean(failed):.1%} of {trials} fail"
        told += f"; {np.mean(droughts):.1%} miss a drought"
        print(told + (f"; Šidák fails {np.mean(rival):.0%}" if rival else ""), flush=True)


def orders() -> None:
    path = Path(os.environ["WINDYEARS_TEST_DATA"]) / "monthly/inflow_energy_12_ree.csv"
    history = read_monthly_history([path], MonthlyRequest(MonthlyTable(), "monthly"))
    for rule in get_args(OrderRule):
        for model, annual in {"PAR(p)": False, "PAR(p)-A": True}.items():
            parameters, found = calibrate(history, annual, order_rule=rule), []
            for seed in range(1, 6):
                tests = run_tests(
                    history, simulate(parameters, 2000, 20, seed), Adherence(periods=0)
                )
                found.append(tests[tests.test == "correlogram"].p_value.to_numpy().reshape(-1, 12))
            rejected = (np.array(found) < 0.05).sum(2)
            print(f"{model}, {rule}: rejections a series by seed", rejected.mean(1).round(2))
            print("  by series, seed 1:", rejected[0])
            print("  Paranapanema, seed 1:", found[0][history.names.index("PRNPANEMA")].round(2))


def study(name: str, monthly: dict) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(yaml.safe_dump({"monthly": monthly}))
        command = [sys.executable, "-m", "windyears", "run", str(path), "--cores", "1", "monthly"]
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
        cpu, megabytes = sum(after[:2]) - sum(before[:2]), after.ru_maxrss // 1024
        print(f"\n{name}: {wall:.0f} s, {cpu:.0f} CPU s, largest job so far {megabytes} MB")
        results = Path(folder) / "results/monthly"
        counts = pd.read_csv(results / "rejections.csv").pivot_table("rejections", "test", "model")
        for model in counts:
            tests = pd.read_csv(results / model / "adherence.csv").set_index("test")
            for test in ("mean", "standard_deviation"):
                percent = tests.difference_percent[test]
                print(f"  {model} {test}: {percent.min():+.2f} to {percent.max():+.2f} %")
            for test in (
                "annual_autocorrelation",
                "cross_correlation_pair",
                "annual_cross_correlation_pair",
            ):
                print(f"  {model} {test}: mean error {tests.difference[test].abs().mean():.3f}")
            grouped = tests.p_value["annual_autocorrelation_all"]
            print(f"  {model} annual_autocorrelation_all: p = {grouped:.3f}")
            found = read_verdicts([model], [results / model / "verdict.csv"], 0.05)[model]
            print(f"  {model} verdict: p = {found.p_value:.3f}, fails {found.failed}")
            print(found.missed_droughts[["test", "series", "history", "scenarios", "p_value"]])
        print("Rejections a series:", counts.round(2).to_string(), sep="\n")


def studies() -> None:
    folder = Path(os.environ["WINDYEARS_TEST_DATA"]).absolute() / "monthly"
    inflows, wind = (
        str(folder / "inflow_energy_12_ree.csv"),
        str(folder / "brazil_wind_clusters.csv"),
    )
    study("Inflows", {"path": inflows})
    study("Inflows, residual correlations", {"path": inflows, "noise_correlation": "residuals"})
    study("Inflows, orders up to 2", {"path": inflows, "max_order": 2})
    study("Wind", {"path": wind})
    study("Inflows and wind", {"path": [inflows, wind]})


if __name__ == "__main__":
    commands = {one.__name__: one for one in (calibration, verdict, orders, studies)}
    commands[sys.argv[1]](*sys.argv[2:])
