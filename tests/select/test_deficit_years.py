"""Years chosen by their deficits, and what the report says of them."""

import numpy as np
import pandas as pd
import pytest
from stores import unserved

from windyears.config.reduction import Reduction
from windyears.config.system import System
from windyears.models.blocks import further_years, generate_range
from windyears.plan import judge as judging
from windyears.plan.dispatch import Store
from windyears.plan.droughts import measure_droughts
from windyears.plan.expansion import PlanHours, run_builds, yearly_costs
from windyears.plan.given import given_system
from windyears.plan.optimum import Sizes, best_sizes
from windyears.power.pool import Periods
from windyears.report.plans import add_verdicts
from windyears.report.section import Section
from windyears.select.deficit_years import YearChooser
from windyears.select.matching import matched
from windyears.select.reduced import Reduced, WeightedDays, WeightedYears
from windyears.select.reduction import pool_of
from windyears.select.years import stress_years, weighted_years
from windyears.stats.thinning import rarity, thinned

PLANS = Reduction().plans


@pytest.fixture(scope="module")
def many(make_study):
    return make_study(200, sites=1)


def chooser_of(study, plans, system=None, stress=(), probability=None):
    yearly = study.attributes["year"]
    pool, forced = (
        pool_of(study.portfolio, yearly, study.year),
        stress_years(yearly, stress, probability),
    )
    judge = judging.PlanJudge(pool, forced.rows, plans, system)
    return YearChooser(judge, yearly, study.attributes["quarter"], forced), judge, pool


def extra_costs(pool, sets):
    """In %, of the hydrogen plan sized on each set, over that sized on all years."""
    whole = pool.years(np.arange(pool.count), np.full(pool.count, 1 / pool.count))
    sizes = Sizes.of(PLANS["hydrogen"], PlanHours.of(whole))
    builds = [
        sizes.build(best_sizes(sizes, PlanHours.of(one), one.probabilities))
        for one in [*(pool.years(one.scenarios, one.probabilities) for one in sets), whole]
    ]
    shortage = run_builds(builds, PlanHours.of(whole))
    costs = yearly_costs(sizes.plan, builds, shortage, whole.probabilities)
    return 100 * (costs[:-1] / costs[-1] - 1)


def test_deficits_serve_long_storage_where_attributes_do_not(many, monkeypatch):
    fitted, _, pool = chooser_of(many, PLANS)
    sets = [fitted.sets(8, [8], 1)[8], chooser_of(many, {})[0].sets(16, [16], 1)[16]]
    # As in an ensemble too large to hold.
    monkeypatch.setattr(judging, "MOST_YEARS_HELD", 70)
    sampled, judge, _ = chooser_of(many, PLANS)
    assert len(judge.numbers) == pytest.approx(70, abs=1)
    sets.append(sampled.sets(8, [8], 1)[8])
    old = weighted_years(many.attributes["year"], many.attributes["quarter"], [8])[8]
    to_plan, blind, from_sample, theirs = extra_costs(pool, [*sets, old])
    assert max(to_plan, from_sample) < 0.5
    assert blind < 2 < theirs
    output = many.portfolio.factors(many.speed).mean((1, 2), dtype=float)
    for one in sets:
        assert one.probabilities @ output[one.scenarios] == pytest.approx(output.mean(), 1e-6)


def test_a_set_that_is_too_small_is_followed_by_one_that_suffices(study):
    judge = chooser_of(study, {})[1]
    # In place of a plan that takes ten years.
    judge.try_set = lambda years, *_: len(years)
    judge.shortfall = lambda size, tolerance=None: 10 / size if tolerance else 0
    chooser = YearChooser(
        judge,
        study.attributes["year"],
        study.attributes["quarter"],
        stress_years(study.attributes["year"], (), None),
    )
    assert list(chooser.sets(3, [2, 3], 1)) == [2, 3, 6, 12]
    assert list(chooser.sets(3, [3, 11], 1)) == [3, 11]


@pytest.mark.parametrize(("probability", "rank", "weight"), [(None, 0, 1 / 60), (0.05, 1, 0.05)])
def test_stress_years_keep_their_weight_and_the_energy(study, probability, rank, weight):
    values = {name: one[:60, -1, 0] for name, one in study.attributes["year"].values.items()}
    chooser = chooser_of(study, {}, stress=["worst_week"], probability=probability)[0]
    for size, years in chooser.sets(3, [3, 8, 30], 1).items():
        assert len(set(years.scenarios)) == size
        assert years.probabilities.min() > 0
        assert years.probabilities.sum() == pytest.approx(1)
        assert years.roles[-1] == "worst_week"
        assert years.scenarios[-1] == values["worst_week"].argsort()[rank]
        assert years.probabilities[-1] == pytest.approx(weight)
        energy = values["energy"].astype(float)
        assert years.probabilities @ energy[years.scenarios] == pytest.approx(energy.mean(), 1e-6)


def test_the_years_show_what_a_given_system_loses(many):
    store = Store(power=8, charge=20, energy=1100, efficiency=0.7)
    stated = System(demand=10, firm={"gas": {"capacity": 2}}, storage={"lake": vars(store)})
    system = given_system(stated, many.portfolio)
    left = unserved(system.net_demand(many.speed) - 2, [store])
    losses = np.stack([left.sum(1), (left > 1e-4).sum(1)], 1)
    assert 0.02 < (losses[:, 0] > 0).mean() < 0.5
    chooser, judge, _ = chooser_of(many, {}, system)
    years = chooser.sets(8, [8], 1)[8]
    expected = [losses.mean(0), years.probabilities @ losses[years.scenarios]]
    np.testing.assert_allclose(expected[1], expected[0], 0.1)
    np.testing.assert_allclose(
        judge.given_losses(years.scenarios, years.probabilities), expected, 1e-3
    )


def test_years_that_a_smaller_design_serves_need_no_run(many, monkeypatch):
    skipping = chooser_of(many, PLANS)[1]
    (search,) = skipping._searches.values()
    assert 0 < len(search.losing[-1][1]) < 200
    monkeypatch.setattr(judging._Search, "may_lose", lambda *_: None)
    np.testing.assert_array_equal(skipping.errors(), chooser_of(many, PLANS)[1].errors())


def test_a_drought_over_new_year_is_one_drought():
    output = np.ones((1, 8760), np.float32)
    output[0, :30] = output[0, -60:] = output[0, 3000:3072] = 0
    years = Periods(output, np.ones_like(output), np.ones(1), {"wind": output})
    droughts = measure_droughts(PlanHours.of(years), {"wind": 1})
    assert droughts.depth == pytest.approx(90, abs=0.05)
    assert droughts.short == pytest.approx(162)
    assert (droughts.drain < 0).all()


def test_thinning_keeps_the_rare_and_their_mean():
    values = np.random.default_rng(0).normal(size=100_000)
    kept, shares = thinned(rarity(values[None]), 2000, np.array([7]))
    assert len(kept) == pytest.approx(2000, abs=1)
    assert {7, *values.argsort()[-20:]} <= set(kept)
    assert shares.sum() == pytest.approx(1)
    tail = (values - 3).clip(0)
    assert shares @ tail[kept] == pytest.approx(tail.mean(), rel=0.02)


def test_matching_finds_planted_columns():
    rng = np.random.default_rng(0)
    errors, weights = 100 * rng.normal(size=(40, 300)), np.array([0.5, 0.3, 0.15, 0.05])
    errors -= (errors[:, [5, 50, 99, 200]] @ weights)[:, None]
    kept, found = matched(errors[1:], errors[0], 4, 0.001)
    assert kept.tolist() == [5, 50, 99, 200]
    assert found == pytest.approx(weights, abs=1e-3)


def test_further_years_share_no_block_with_the_scenarios():
    def generate(_, block):
        return np.full((block.size, 1, 8760), block.index, np.float32)

    assert generate_range(generate, None, range(25), 1, 10).max() == 2
    further = np.concatenate(list(further_years(generate, None, range(25, 37), 1, 10)))
    assert further[:, 0, 0].tolist() == [3] * 10 + [4] * 2


@pytest.mark.parametrize(
    ("extra", "method", "told"),
    [
        ([0.3, 4, 0.1], "deficits", None),
        ([3, 2, 0.1], "deficits", "32 years suffice"),
        ([3, 2, 2], "deficits", "No set of up to 32 years suffices"),
        ([3, 2, 2], "attributes", "Set `reduction.method`"),
    ],
)
def test_the_summary_warns_of_a_set_that_is_too_small(extra, method, told):
    table = pd.DataFrame(
        {
            "method": ["weighted_years"] * 3 + ["weighted_days", "all_scenarios"],
            "size": [8, 16, 32, 24, 2000],
            "extra_cost_percent": [*extra, 400, 0],
        }
    ).assign(plan="mine", lole_hours=5.0, test_years=1000, standard_error=0.1)
    table["serves"] = table.extra_cost_percent <= 1
    years, days = WeightedYears(np.arange(8), None, ()), WeightedDays(None, np.arange(24), None, ())
    section, reduced = Section(""), Reduced({8: years}, {24: days}, (8, 24), 1, None)
    add_verdicts(section, {"analog": table}, reduced, Reduction(method=method))
    assert f"`mine`, costs {extra[0]:.2f}% more" in section.findings[0]
    *of_years, of_days = section.warnings
    assert [told in one for one in of_years] == [True] * bool(told)
    assert "Do not size a plan like `mine` on the 24 weighted days" in of_days
    untested = Section("")
    add_verdicts(untested, {"analog": table}, reduced, Reduction(method=method, plans={}))
    assert "only `backup` was tested" in untested.warnings[0]
    assert untested.warnings[1:] == section.warnings


def test_the_finding_is_of_the_model_to_plan_with_and_its_least_sure_plan():
    rows = pd.DataFrame(
        {
            "plan": ["backup", "backup", "hydrogen", "hydrogen"],
            "method": ["weighted_years", "all_scenarios"] * 2,
            "size": [8, 200] * 2,
            "extra_cost_percent": [0.01, 0, -0.1, 0],
            "standard_error": [np.nan, np.nan, 0.2, 0],
        }
    ).assign(lole_hours=5.0, test_years=200, serves=True)
    scores = {"gev_ar": rows.assign(extra_cost_percent=0.9), "analog": rows}
    years, days = WeightedYears(np.arange(8), None, ()), WeightedDays(None, np.arange(24), None, ())
    section = Section("")
    add_verdicts(section, scores, Reduced({8: years}, {24: days}, (8, 24), 1, None), Reduction())
    assert "`hydrogen`, costs 0.10% less than on all scenarios of analog" in section.findings[0]
    assert "too few to test long storage" in section.findings[0]
