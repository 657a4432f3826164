"""The whole suite: calibrated under each null, and rejecting each planted fault."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from windyears.config.adherence import Adherence
from windyears.report.adherence import adherence_section
from windyears.stats.gappy import moments
from windyears.store.monthly import MonthlySeries
from windyears.store.tables import write_table
from windyears.validate.adherence import formulas
from windyears.validate.adherence.comparison import compare
from windyears.validate.adherence.counts import count_rejections
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.rows import read_tests
from windyears.validate.adherence.suite import run_tests
from windyears.validate.adherence.verdict import AdherenceVerdict, failure, read_verdicts

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:windyears")


def draw(seed, scenarios, years, series=2, rho=0.0, shared=0.0):
    noise = np.random.default_rng(seed).standard_normal((scenarios, series + 1, 12 * years + 60))
    normal = lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise)[..., 60:]
    return 10 + np.sqrt(shared) * normal[:, :1] + np.sqrt(1 - shared) * normal[:, 1:]


def named(history, scenarios, start):
    names = tuple(f"s{index}" for index in range(history.shape[1]))
    return MonthlySeries(names, history), MonthlySeries(names, scenarios, np.datetime64(start))


def rows_of(history, scenarios, start="2001-01", periods=12):
    return run_tests(*named(history, scenarios, start), Adherence(periods=periods))


def judge(history, scenarios, start="2001-01"):
    return AdherenceVerdict(rank_history(*named(history, scenarios, start), 0.05), 0.05)


def section_of(pairs):
    tests = {model: rows_of(*pair) for model, pair in pairs.items()}
    return adherence_section(
        tests, {model: judge(*pair) for model, pair in pairs.items()}, 0.05, []
    )


def rejected(rows, column="p_value"):
    table = rows.dropna(subset=column)
    return (table[column] < 0.05).groupby(table.test).mean()


@pytest.fixture(scope="module")
def null_rates():
    pairs = [(draw(seed, 1, 60, 10), draw(1000 + seed, 60, 60, 10)) for seed in range(30)]
    rows = pd.concat([rows_of(*pair) for pair in pairs], ignore_index=True)
    return rejected(rows), rejected(rows, "robust_p_value")


@pytest.mark.parametrize(
    "test",
    [
        *("distribution", "autocorrelation", "correlogram", "cross_correlation"),
        *("annual_distribution", "annual_autocorrelation", "annual_cross_correlation_pair"),
        *("period_distribution", "period_correlogram", "period_cross_correlation"),
        *("run_sum_distribution", "run_intensity_distribution"),
        *("run_sum_maximum", "run_intensity_maximum"),
    ],
)
def test_false_rejections_are_near_five_per_cent(null_rates, test):
    assert 0.015 <= null_rates[0][test] <= 0.10


def test_robust_p_values_are_calibrated_with_history_as_a_sample(null_rates):
    rates = null_rates[1]
    assert (
        rates[["mean", "standard_deviation", "correlogram", "cross_correlation"]]
        .between(0.03, 0.07)
        .all()
    )
    # Runs are skewed even in normal data, so eq. 2.40's own null, tested below, never holds here.
    variances = [f"run_{metric}_variance" for metric in ("length", "sum", "intensity")]
    assert rates[variances].between(0.015, 0.10).all()
    assert (null_rates[0][variances] > 0.10).all()
    assert null_rates[0]["mean"] > 0.5


def test_moment_tests_are_calibrated_on_a_known_normal_population():
    random = np.random.default_rng(0)
    exact = moments(np.array([[-1.0], [-1], [0], [1], [1]]).repeat(4000, 1))
    drawn = moments(random.standard_normal((200, 4000)))
    outcomes = [
        formulas.mean_test(exact, drawn, 0.05),
        formulas.standard_deviation_test(exact, drawn, 0.05),
        formulas.variance_test(drawn, exact, 0.05),
    ]
    for outcome in outcomes:
        assert 0.03 < (outcome.p_value < 0.05).mean() < 0.06


def test_only_the_robust_spread_test_is_calibrated_on_skewed_values():
    random = np.random.default_rng(0)
    history, scenarios = (moments(random.exponential(size=(size, 1000))) for size in (100, 3000))
    outcome = formulas.variance_test(history, scenarios, 0.05)
    assert (outcome.p_value < 0.05).mean() > 0.2
    assert 0.02 < (outcome.robust_p_value < 0.05).mean() < 0.07


REAL = {"rho": 0.9, "shared": 0.7}
RUNS = [
    f"run_{metric}_{kind}"
    for metric in ("length", "sum")
    for kind in ("distribution", "variance", "maximum")
]
FAULTS = {
    "shifted": (lambda good: good + 1, ["mean", "period_mean", "annual_mean"]),
    "narrow": (
        lambda good: 10 + (good - 10) / 3,
        ["standard_deviation", "period_standard_deviation", "annual_standard_deviation"]
        + [f"run_intensity_{kind}" for kind in ("distribution", "variance", "maximum")],
    ),
    "two-valued": (lambda good: 10 + np.sign(good - 10), ["distribution", "period_distribution"]),
    "forgetful": (
        lambda good: draw(2, 100, 90, shared=0.7),
        [
            "correlogram",
            "period_correlogram",
            "annual_autocorrelation",
            "annual_distribution",
            *RUNS,
        ],
    ),
    "unrelated": (
        lambda good: draw(2, 100, 90, rho=0.9),
        ["cross_correlation", "period_cross_correlation", "annual_cross_correlation"],
    ),
}


@pytest.fixture(scope="module")
def good():
    history, scenarios = draw(1, 1, 90, **REAL), draw(2, 100, 90, **REAL)
    return history, scenarios, rows_of(history, scenarios)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_planted_fault_is_rejected(good, fault):
    history, scenarios, sound = good
    plant, tests = FAULTS[fault]
    rows = rows_of(history, plant(scenarios))
    assert (rejected(rows)[tests] > 0.9).all(), rejected(rows)[tests]
    verdict = judge(history, plant(scenarios))
    assert tests[0] in verdict.failed
    assert tests[0] in failure({"m": rows}, {"m": verdict}, Adherence(fail_on="verdict"))
    better = compare({"faulty": rows, "sound": sound}).query("series == ''")
    assert better.set_index("test").geometric_mean_ratio[tests[0]] > 10


def test_the_limits_are_stricter_than_the_verdict(good):
    both = {"m": good[2]}, {"m": judge(*good[:2])}
    assert failure(*both, Adherence(fail_on="verdict")) is None
    assert "mean" in failure(*both, Adherence(fail_on="limits"))


def test_one_year_scenarios_have_no_lag_across_new_year():
    table = rows_of(draw(1, 1, 20), draw(2, 900, 1))
    across = table.test.str.match("annual_autocorrelation|run_") | (table.lag >= table.month)
    assert (table.result[across] == "not applicable").all() and table.p_value[across].isna().all()
    assert table.p_value[table.lag < table.month].notna().all()
    assert table.p_value[table.test.str.startswith("within_year")].notna().sum() == 18
    counts = count_rejections({"m": table}, 0.05).set_index("test")
    assert counts.tests["correlogram"].tolist() == [11, 11]
    assert counts.rejections["annual_autocorrelation"].isna().all()


def test_scenarios_that_start_in_july_meet_their_own_months():
    season = np.tile(np.arange(12) * 5, 50)
    history, scenarios = draw(1, 1, 50) + season, draw(2, 100, 3) + season[6:42]
    table = rows_of(history, scenarios, "2030-07")
    assert table.difference[table.test.isin(["mean", "period_mean"])].abs().max() < 1
    assert judge(history, scenarios, "2030-07").adheres


@pytest.mark.parametrize(("scenarios", "years"), [(1, 1), (3, 2), (1, 300), (50, 6)])
def test_short_gappy_and_constant_data_reach_a_report(tmp_path, scenarios, years):
    history = draw(1, 1, 5, 3)
    history[0, 0, ::7], history[0, 1], history[0, 2, 20:] = np.nan, 4.2, np.nan
    both = history, draw(2, scenarios, years, 3), "2001-03"
    rows = rows_of(*both)
    write_table(tmp_path / "verdict.csv", judge(*both).table)
    verdicts = read_verdicts("m", [tmp_path / "verdict.csv"], 0.05)
    write_table(tmp_path / "adherence.csv", rows)
    stored = read_tests(tmp_path / "adherence.csv")
    assert stored.result.tolist() == rows.result.tolist()
    assert (rows.note[rows.result == "not applicable"].str.len() > 0).all()
    assert adherence_section({"m": stored}, verdicts, 0.05, ["s1"]).findings


@pytest.mark.parametrize(("months", "scenarios"), [(3, 1), (480, 3)])
def test_untested_means_are_no_pass(months, scenarios):
    both = draw(1, 1, 40)[..., :months], draw(2, scenarios, 1)
    verdict = judge(*both)
    assert not verdict.adheres
    assert "no test" in failure({"m": rows_of(*both)}, {"m": verdict}, Adherence(fail_on="verdict"))


def test_the_finding_tells_sound_failing_and_untested_models_apart():
    history = draw(1, 1, 40)
    section = section_of(
        {
            "good": (history, draw(2, 200, 1)),
            "high": (history, draw(2, 200, 1) + 2),
            "tiny": (history[..., :3], draw(2, 1, 1)),
        }
    )
    (finding,) = section.findings
    assert all(words in finding for words in ("good adheres", "high fails", "tiny cannot be"))
    assert "all tests of runs across years" in "".join(section.html)


def test_a_missed_drought_reaches_the_summary():
    history = draw(1, 1, 40)
    history[0, 1, 100:130] = 9.5
    (warning,) = section_of({"m": (history, draw(2, 100, 40))}).warnings
    assert "m misses history's worst drought in s1" in warning and "% chance" in warning


def test_two_years_of_history_give_no_verdict_and_five_a_weak_one():
    def finding(years):
        return section_of({"m": (draw(1, 1, years), draw(2, 200, 1))}).findings[0]

    assert "m cannot be judged" in finding(2)
    assert "With 5 years, only large faults" in finding(5)
