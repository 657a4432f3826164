from dataclasses import replace

import numpy as np
import pytest
from portuguese import assert_translated

from windyears.config.adherence import Adherence
from windyears.power.portfolio import Portfolio
from windyears.report.adherence import adherence_section
from windyears.report.comparison import comparison_section
from windyears.stats.month_means import month_means
from windyears.store.bundle import Bundle
from windyears.store.years import History, Scenarios
from windyears.validate.adherence.of_years import adherence_of_years
from windyears.validate.adherence.verdict import AdherenceVerdict
from windyears.validate.comparison import compare_sites, compare_statistics
from windyears.validate.pairs import CLOSEST, SPREAD, every_pair, pairs_to_check
from windyears.validate.summary import summarise, summarise_history
from windyears.validate.system.comparison import compare_correlations
from windyears.validate.system.summary import summarise_system, summarise_system_history

SITES = 32
NAMES = tuple(f"site{index}" for index in range(SITES))
NOTICE = "only some pairs are checked"


def along_a_coast(years, sites=SITES, steps=365, seed=0, reach=0.9, common=0.0):
    """(year, site, step), with a correlation of `reach` between neighbours."""
    rng = np.random.default_rng(seed)
    values = rng.standard_normal((years, sites, steps), np.float32)
    for site in range(1, sites):
        values[:, site] = reach * values[:, site - 1] + (1 - reach**2) ** 0.5 * values[:, site]
    shared = rng.standard_normal((years, 1, steps), np.float32)
    return 8 + (1 - common) ** 0.5 * values + common**0.5 * shared


def history_of(years):
    return History(np.arange(2001, 2001 + years), NAMES, along_a_coast(years).repeat(24, axis=2))


def test_up_to_thirty_profiles_every_pair_is_checked():
    assert pairs_to_check(along_a_coast(1, sites=30)) is None


def test_pairs_grow_in_proportion_and_hold_each_sites_neighbours_and_far_ones():
    pairs = pairs_to_check(along_a_coast(3, sites=100))
    assert len(pairs) <= 100 * (CLOSEST + SPREAD) < len(every_pair(100)) / 6
    apart = pairs[:, 1] - pairs[:, 0]
    assert (apart == 1).sum() == 99
    assert set(pairs[apart > 20].ravel()) == set(range(100))


def test_the_choice_takes_no_notice_of_monthly_means():
    daily = along_a_coast(3)
    moved = daily.copy()
    moved[:, [0, 17], :31] += 50
    np.testing.assert_array_equal(pairs_to_check(moved), pairs_to_check(daily))


def test_a_record_that_shares_no_day_is_still_paired():
    daily = along_a_coast(2)
    daily[0, 5] = daily[1, np.arange(SITES) != 5] = np.nan
    assert (pairs_to_check(daily) == 5).sum() == CLOSEST + SPREAD


def test_chosen_pairs_have_the_correlations_that_all_pairs_have():
    history, tables = history_of(1), {}
    made = along_a_coast(2, seed=1, reach=0.5).repeat(24, axis=2)
    for all_pairs in (True, False):
        observed = summarise_history(history, 4, 11, all_pairs)
        models = {"analog": summarise([made], observed)}
        tables[all_pairs] = compare_sites(observed, models)
    assert len(tables[True]) == 3 * len(every_pair(SITES)) > 2 * len(tables[False])
    assert len(tables[False].merge(tables[True])) == len(tables[False])
    statistics = compare_statistics(observed, models)

    def section():
        return comparison_section(observed, models, statistics, tables[False], [])

    assert NOTICE in "".join(section().html)
    assert_translated(section)


def test_many_series_are_paired_alike_in_history_and_scenarios():
    value, kinds = along_a_coast(3).repeat(24, axis=2), ("demand",) * SITES
    history = History(np.arange(3), (), value[:, :0], series=NAMES, kinds=kinds, value=value)
    portfolio = Portfolio((), np.empty(0), np.empty((0, 0)), series=NAMES, kinds=kinds)
    observed = summarise_system_history(history, portfolio)
    same = Scenarios(np.arange(3), (), value[:, :0], series=NAMES, kinds=kinds, value=value)
    table = compare_correlations(observed, {"copy": summarise_system(same, observed, portfolio)})
    own = table[table.model == "copy"]
    assert 4 * SITES < len(own) <= 4 * SITES * (CLOSEST + SPREAD)
    np.testing.assert_allclose(own.scenarios, own.history, atol=1e-5)
    held_out = summarise_system_history(replace(history, value=value[:, ::-1]), portfolio, observed)
    np.testing.assert_array_equal(held_out["pair_names"], observed["pair_names"])


@pytest.mark.parametrize(
    ("model", "is_wrong"), [({}, False), ({"reach": 0.3}, True), ({"common": 0.8}, True)]
)
def test_adherence_on_chosen_pairs_finds_missing_and_spurious_dependence(model, is_wrong):
    summary = Bundle()
    summary.add(
        "monthly_mean", "scenario site month", month_means(along_a_coast(200, seed=1, **model))
    )
    tests, table = adherence_of_years(history_of(20), summary, Adherence(), 1)
    verdict = AdherenceVerdict(table, 0.05)
    assert ("cross_correlation" in verdict.failed) == is_wrong
    assert (tests.test == "cross_correlation_pair").sum() <= 12 * SITES * (CLOSEST + SPREAD)
    assert (tests.test == "cross_correlation").sum() == 12 * SITES
    if not is_wrong:
        section = adherence_section({"analog": tests}, {"analog": verdict}, 0.05, [])
        assert NOTICE in "".join(section.html)
