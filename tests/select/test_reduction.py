from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from windyears.config.reduction import Costs, Reduction
from windyears.plan.cost import reduction_cost
from windyears.plan.judge import PlanJudge
from windyears.plan.scores import plan_scores
from windyears.power import pool as pool_module
from windyears.report.power import power_section
from windyears.report.reduction import reduction_section
from windyears.select import days as days_module
from windyears.select.baselines import sets_to_cost, sets_to_score
from windyears.select.days import weighted_days
from windyears.select.reduced import read_reduced, write_reduced
from windyears.select.reduction import pool_of, reduce_scenarios
from windyears.select.years import fast_forward, nearest_shares, weighted_years, year_features
from windyears.store.bundle import Provenance
from windyears.store.year_reader import year_reader


def reduce_and_cost(study, settings):
    yearly, quarters = study.attributes["year"], study.attributes["quarter"]
    reduced = reduce(study, settings)
    pool = pool_of(study.portfolio, yearly, study.year)
    sets = sets_to_cost(pool, quarters, reduced)
    costs = reduction_cost(sets, pool, Costs())
    scored = sets_to_score(sets, pool, reduced, study.history)
    scored = [one for one in scored if one[0] in ("weighted_years", "history")]
    unseen = [study.history.speed[2:]]
    return reduced, costs, plan_scores(scored, unseen, pool, settings, reduced.best_designs, costs)


def reduce(study, settings):
    yearly, quarters = study.attributes["year"], study.attributes["quarter"]
    judge_of = partial(PlanJudge, plans=settings.plans)
    return reduce_scenarios(study.shards, yearly, quarters, study.portfolio, settings, judge_of)


def test_forward_selection_matches_scenario_reducer(study):
    from ScenarioReducer import Fast_forward

    real = year_features(
        study.attributes["year"].generated(), study.attributes["quarter"].generated()
    )
    for features in (real, np.random.default_rng(0).gamma(2, size=(300, 12))):
        equal = np.full(len(features), 1 / len(features))
        rows, probabilities = Fast_forward(features.T.copy(), equal).reduce(2, 8)
        kept = fast_forward(features, 8)
        assert np.array_equal(features[kept], rows.T)
        assert nearest_shares(features, kept) == pytest.approx(probabilities)


@pytest.mark.parametrize("stress", [(), ("worst_week",), ("energy", "longest_lull")])
def test_weighted_years_keep_mean_energy(study, stress):
    yearly = study.attributes["year"]
    sizes = range(len(stress) + 2, 13)
    output = study.portfolio.combine(study.portfolio.factors(study.speed)).mean(1, dtype=float)
    for size, years in weighted_years(yearly, study.attributes["quarter"], sizes, stress).items():
        assert len(set(years.scenarios)) == size
        assert years.probabilities.min() > 0
        assert years.probabilities.sum() == pytest.approx(1)
        assert years.probabilities @ output[years.scenarios] == pytest.approx(output.mean(), 1e-5)


@pytest.mark.parametrize(("probability", "rank", "weight"), [(None, 0, 1 / 60), (0.05, 1, 0.05)])
def test_a_stress_year_has_its_true_weight(study, probability, rank, weight):
    yearly, quarters = study.attributes["year"], study.attributes["quarter"]
    years = weighted_years(yearly, quarters, [8], ["worst_week"], probability)[8]
    assert years.roles == ("typical",) * 7 + ("worst_week",)
    assert years.scenarios[-1] == yearly.values["worst_week"][:60, -1, 0].argsort()[rank]
    assert years.probabilities[-1] == pytest.approx(weight)


def test_days_from_some_of_the_scenarios_keep_the_energy_of_all(study, monkeypatch):
    monkeypatch.setattr(days_module, "MOST_YEARS_READ", 20)
    read = set()

    def year(numbers):
        read.update(numbers.tolist())
        return study.year(numbers)

    pool = pool_of(study.portfolio, study.attributes["year"], year)
    days = weighted_days(pool, study.attributes["year"], [24])[24]
    assert len(read) == 20
    output = pool.days(days.scenarios, days.days, days.probabilities).output
    assert days.probabilities @ output.mean(1) == pytest.approx(pool.mean_output, rel=0.005)


def test_costs_are_over_all_scenarios_however_many_blocks_they_fill(study, monkeypatch):
    pool = pool_of(study.portfolio, study.attributes["year"], study.year)
    sets = [("two", pool.years(np.array([3, 40]), np.full(2, 0.5)))]
    in_one = reduction_cost(sets, pool, Costs())["cost_per_mwh"]
    monkeypatch.setattr(pool_module, "_YEARS_IN_BLOCK", 35)
    in_two = reduction_cost(sets, pool, Costs())["cost_per_mwh"]
    assert in_two[0] == pytest.approx(in_one[0], rel=1e-7)
    assert in_two[1] == pytest.approx(in_one[1], rel=5e-5)


def test_years_are_read_in_any_order_across_shards(study):
    numbers = np.array([23, 24, 25, 26, 59, 0, 0, 1, 27])
    with year_reader(study.shards) as profiles_of:
        np.testing.assert_array_equal(profiles_of(numbers), study.speed[numbers])


def test_weighted_days_keep_duration_ramps_sites_and_demand(study):
    demand = 100 + 20 * np.cos(np.arange(8760) * 2 * np.pi / 8760)
    portfolio = replace(study.portfolio, fixed_demand=demand)
    pool = pool_of(portfolio, study.attributes["year"], study.year)
    days = weighted_days(pool, study.attributes["year"], [24])[24]
    factors = study.portfolio.factors(study.speed).reshape(60, 2, 365, 24)
    every, ours = factors.swapaxes(1, 2).reshape(-1, 2, 24), factors[days.scenarios, :, days.days]
    assert days.counts.sum() == 365
    assert days.counts.min() >= 1

    def both(measure):
        return days.probabilities @ measure(ours), measure(every).mean(0)

    total = study.portfolio.combine
    np.testing.assert_allclose(*both(lambda one: total(one).mean(1)), rtol=0.002)
    np.testing.assert_allclose(*both(lambda one: one.mean(2)), rtol=0.01)
    np.testing.assert_allclose(*both(lambda one: one.prod(1).mean(1)), rtol=0.02)
    np.testing.assert_allclose(*both(lambda one: np.abs(np.diff(total(one))).mean(1)), rtol=0.05)
    levels = np.linspace(0.05, 0.95, 19)
    below = both(lambda one: (total(one)[..., None] < levels).mean(1))
    np.testing.assert_allclose(*below, atol=0.025)
    assert days.probabilities @ demand[24 * days.days] == pytest.approx(100, abs=0.5)
    calm, ramp = (days.roles.index(role) for role in ("calm", "ramp"))
    assert days.counts[calm] == days.counts[ramp] == 1
    net = np.tile(demand[::24], 60) / 100 - total(every).mean(1) / total(every).mean()
    assert net[365 * days.scenarios[calm] + days.days[calm]] > np.quantile(net, 0.99)
    steepest = np.abs(np.diff(total(every))).max(1)
    assert np.abs(np.diff(total(ours)[ramp])).max() > np.quantile(steepest, 0.99)


def test_no_result_depends_on_the_shards(study, make_study, tmp_path):
    settings = Reduction(compare_years=[], compare_days=[])
    costs, scores = [], []
    for index, one in enumerate([study, make_study(60, cuts=[1, 8, 43])]):
        reduced, rows, plans = reduce_and_cost(one, settings)
        scores.append(plans)
        write_reduced(tmp_path / f"{index}.nc", reduced, Provenance())
        costs.append(rows)
    assert (tmp_path / "0.nc").read_bytes() == (tmp_path / "1.nc").read_bytes()
    assert costs[0].equals(costs[1])
    assert scores[0].equals(scores[1])
    assert scores[0].query("method == 'history'")["size"].tolist() == [3, 3]
    stored = read_reduced(tmp_path / "1.nc")
    assert np.array_equal(stored.chosen_years.probabilities, reduced.chosen_years.probabilities)
    extra = costs[0].set_index("method")["extra_cost_percent"]
    assert extra.min() == extra["all_scenarios"] == 0
    assert extra["weighted_years"] < 0.5
    assert extra["weighted_days"] < 1.5


def test_no_weighted_set_depends_on_the_threads(study, tmp_path):
    for threads in (1, 4):
        with threadpool_limits(threads):
            reduced = reduce(study, Reduction(compare_years=[], plans={}))
        write_reduced(tmp_path / f"{threads}.nc", reduced, Provenance())
    assert (tmp_path / "1.nc").read_bytes() == (tmp_path / "4.nc").read_bytes()


@pytest.mark.parametrize(("scenarios", "scale"), [(1, 1), (3, 1), (2, 0)])
def test_a_handful_of_scenarios_or_no_wind(make_study, scenarios, scale):
    study = make_study(scenarios, sites=1, scale=scale)
    settings = Reduction(days=120, compare_days=[1], compare_years=[], stress_years=["energy"])
    reduced, rows, plans = reduce_and_cost(study, settings)
    assert sorted(reduced.chosen_years.scenarios) == list(range(scenarios))
    assert reduced.chosen_years.probabilities == pytest.approx(1 / scenarios, rel=1e-3)
    assert reduced.chosen_days.counts.sum() == 365
    assert np.isfinite(rows["extra_cost_percent"]).all()
    assert np.isfinite(plans[["extra_cost_percent", "lole_hours"]].to_numpy()).all()
    finding = reduction_section(
        {"analog": reduced}, {"analog": rows}, {"analog": plans}, study.portfolio, settings
    ).findings[0]
    assert ("builds no wind" in finding) == (scale == 0)
    assert power_section({"analog": study.attributes["year"]}, study.portfolio, [], 0.1).findings
