"""The Monte-Carlo verdict: its size, its power, and the droughts that it tells of."""

import numpy as np
import pytest
from scipy.signal import lfilter
from scipy.stats import lmoment, zscore

from windyears.report.adherence_verdict import drought_sentence, verdict_sentence
from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence import records
from windyears.validate.adherence.monte_carlo import rank_history
from windyears.validate.adherence.record_statistics import MOST_PAIRED, record_statistics
from windyears.validate.adherence.verdict import AdherenceVerdict

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning:windyears")


def draw(seed, count, years, series=2, rho=0.8):
    """Skewed and persistent: the exponential of an AR(1)."""
    noise = np.random.default_rng(seed).standard_normal((count, series, 12 * years + 24))
    return np.exp(0.5 * lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise)[..., 24:])


def named(values):
    return MonthlySeries(tuple(f"s{index}" for index in range(values.shape[1])), values)


def judge(history, scenarios, **options):
    return AdherenceVerdict(rank_history(named(history), named(scenarios), 0.05, **options), 0.05)


def test_of_all_the_records_in_turn_the_right_share_fail():
    """The size with no sampling error: each of 101 records takes history's place."""
    drawn = draw(0, 101, 40, series=3)
    p_values = [judge(drawn[[at]], np.delete(drawn, at, 0)).p_value for at in range(101)]
    assert np.count_nonzero(np.array(p_values) < 0.05) == 5
    assert np.median(p_values) == pytest.approx(0.5, abs=0.03)


def test_the_size_holds_with_gaps_and_few_one_year_scenarios(monkeypatch):
    monkeypatch.setattr(records, "RECORDS", 200)
    p_values = []
    for seed in range(200):
        history = draw(seed, 1, 12, rho=0)
        history[0, 0, :60] = history[0, 1, ::5] = np.nan
        p_values.append(judge(history, draw(1000 + seed, 36, 1, rho=0)).p_value)
    assert 0.02 <= np.mean(np.array(p_values) < 0.05) <= 0.08
    assert np.mean(p_values) == pytest.approx(0.5, abs=0.06)


def test_a_persistent_historys_mean_strays_little_further_than_those_of_single_years():
    def mean_square_z(seed):
        both = named(draw(seed, 1, 40, 50, rho=0.85)), named(draw(9, 1000, 1, 50, rho=0.85))
        found = record_statistics(records.draw_records(*both, 0.05))
        means = np.hstack([one.values for one in found if one.family == "annual_mean"])
        return np.mean(zscore(means)[0] ** 2)

    # It is 1.6 if the joins are not allowed for.
    assert np.mean([mean_square_z(seed) for seed in range(2)]) < 1.35


@pytest.mark.parametrize(
    "wrong",
    [lambda seed: draw(seed, 100, 40, 12, rho=0.6), lambda seed: 0.8 * draw(seed, 100, 40, 12)],
    ids=["forgetful", "low"],
)
def test_wrong_generators_fail(wrong):
    assert sum(not judge(draw(seed, 1, 40, 12), wrong(99)).adheres for seed in range(10)) >= 8


def test_the_statistics_are_numpys_and_scipys():
    history = draw(0, 1, 30)
    drawn = records.draw_records(named(history), named(draw(1, 50, 30)), 0.05)
    found = {}
    for one in record_statistics(drawn):
        found.setdefault(one.family, one.values[0])
    first, second = history.reshape(2, 30, 12)
    np.testing.assert_allclose(found["mean"], first.mean(0), rtol=1e-5)
    np.testing.assert_allclose(found["standard_deviation"] ** 3, first.var(0, ddof=1), rtol=1e-5)
    # SciPy's estimator is unbiased. Ours is a linear function of it, and so has the same z.
    unbiased = zscore(lmoment(first, [3, 4], axis=0), axis=1)
    shape = zscore(found["distribution"].reshape(2, 12), axis=1)
    np.testing.assert_allclose(shape, unbiased, atol=1e-4)
    june = np.tanh(found["correlogram"].reshape(12, 11)[5, :5])
    np.testing.assert_allclose(june, np.corrcoef(first.T)[5, 4::-1], atol=1e-5)
    january = np.corrcoef(first[:, 0], second[:, 0])[0, 1]
    assert np.tanh(found["cross_correlation"][0]) == pytest.approx(january, abs=1e-5)


@pytest.mark.parametrize(
    ("count", "years", "piece_years"), [(50, 40, 40), (10, 40, 20), (1, 300, 20), (40, 1, 1)]
)
def test_few_scenarios_are_cut_shorter_and_still_find_a_fault(count, years, piece_years):
    verdict = judge(draw(0, 1, 40, rho=0), draw(1, count, years, rho=0) + 1)
    assert verdict.piece_years == piece_years and "mean" in verdict.failed


def test_fewer_years_than_history_cannot_be_judged():
    verdict = judge(draw(0, 1, 40), draw(1, 39, 1))
    assert not verdict.is_tested and not verdict.adheres
    assert "could not be tested" in verdict_sentence("m", verdict, None)


def test_constant_months_copies_and_ragged_scenarios_are_no_fault():
    history, scenarios = draw(0, 1, 20, 3), draw(1, 100, 20, 3).astype(np.float32)
    for values in (history, scenarios):
        values[:, 0, ::12], values[:, 1], values[:, 2] = 0, 4.2, values[:, 0]
    scenarios[:30, :, 100:] = np.nan
    verdict = judge(history, scenarios)
    assert verdict.adheres and verdict.records == 71


def test_many_series_are_paired_within_groups():
    history, scenarios = draw(0, 1, 20, MOST_PAIRED + 6), draw(1, 60, 20, MOST_PAIRED + 6)
    history[0, -1] = history[0, -3]
    row = judge(history, scenarios).table.set_index("test").loc["cross_correlation"]
    assert (row.series, row.other_series) == ("s67", "s69") and row.p_value < 0.05


def test_a_missed_drought_is_told_with_a_chance_that_allows_for_the_series():
    history, scenarios = draw(3, 1, 40, 12), draw(1, 300, 40, 12)
    assert drought_sentence("m", judge(history, scenarios)) is None
    history[0, 4, 100:160] = 0.7
    verdict = judge(history, scenarios)
    worst = verdict.missed_droughts.iloc[0]
    assert worst.series == "s4" and worst.history >= 59.9 and worst.p_value_alone < worst.p_value
    told = drought_sentence("m", verdict)
    assert "worst drought in s4" in told and f"{100 * worst.p_value:.2g} % chance" in told
    assert drought_sentence("m", judge(history, scenarios, demands=["s4"])) is None
