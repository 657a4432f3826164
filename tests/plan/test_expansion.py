"""The test plans: their operation beside plain code, and their sizing beside PyPSA."""

import numpy as np
import pytest
from pydantic import ValidationError
from pypsa_plans import pypsa_cost
from scipy.optimize import differential_evolution
from stores import unserved

from windyears.config.reduction import Plan, Reduction
from windyears.plan.dispatch import Store
from windyears.plan.evolution import least_point
from windyears.plan.expansion import (
    Build,
    PlanHours,
    Shortage,
    run_builds,
    running_costs,
    yearly_costs,
)
from windyears.plan.optimum import Sizes, best_sizes, objective
from windyears.power.pool import Periods

STORE = {"energy": 3000, "power": 70_000, "charge": 100_000, "efficiency": 0.4}


def made_up(count, days, seed=0):
    rng, shape = np.random.default_rng(seed), (count, 24 * days)
    spells = rng.beta(0.8, 1.4, (count, 2 * days)).repeat(12, 1)
    wind = (spells + rng.normal(0, 0.05, shape)).clip(0, 1).astype(np.float32)
    sun = np.sin(2 * np.pi * (np.arange(shape[1]) - 6) / 24).clip(0)
    solar = (sun * rng.uniform(0.2, 0.9, (count, days)).repeat(24, 1)).astype(np.float32)
    demand = 0.9 + 0.3 * sun + rng.normal(0, 0.03, shape)
    return Periods(wind, demand, rng.dirichlet(np.full(count, 2)), {"wind": wind, "solar": solar})


def sized(plan, periods):
    weather = PlanHours.of(periods)
    sizes = Sizes.of(plan, weather)
    builds = [sizes.build(best_sizes(sizes, weather, periods.probabilities))]
    shortage = run_builds(builds, weather)
    cost = yearly_costs(plan, builds, shortage, periods.probabilities)[0]
    return cost, shortage.hours[0] @ periods.probabilities


@pytest.mark.parametrize("count", [0, 1, 2])
@pytest.mark.parametrize("days", [1, 365])
def test_skipping_safe_years_and_days_changes_no_sum(count, days):
    periods, rng = made_up(9, days), np.random.default_rng(count)
    builds = [
        Build(
            {"wind": rng.uniform(2, 6), "solar": rng.uniform(0, 3)},
            0,
            tuple(
                Store(rng.uniform(0.8, 2), rng.uniform(0.3, 3), 3 * 60 ** rng.random(), 0.6)
                for _ in range(count)
            ),
        )
        for _ in range(24)
    ]
    found = run_builds(builds, PlanHours.of(periods))
    assert (found.lost > 0).any()
    assert not count or (found.lost == 0).any()
    for build, lost, hours in zip(builds, found.lost, found.hours, strict=True):
        supply = sum(size * periods.by_kind[kind] for kind, size in build.plants.items())
        # Only the last store skips anything, so an empty one is put last.
        left = unserved(periods.demand - supply, [*build.stores, Store(0, 0, 0, 1)]) * 365 / days
        assert lost == pytest.approx(left.sum(1), rel=1e-4, abs=0.01)
        assert hours == pytest.approx((left > 1e-5).sum(1) * 365 / days, abs=1)


def test_the_sizing_matches_pypsa():
    # Each solve takes seconds, so benchmarks/planning_solvers.py has the other kinds of plan.
    plan, periods = (
        Plan(storage={"h": STORE}, firm={"capacity": 150_000, "fuel": 200}),
        made_up(3, 6),
    )
    assert -1e-5 < sized(plan, periods)[0] / pypsa_cost(plan, periods) - 1 < 5e-4


def test_a_second_store_is_built_only_if_it_pays():
    periods, battery = made_up(2, 6), {"hours": 4, "efficiency": 0.9}
    alone, dear, cheap = (
        sized(Plan(storage=first | {"h": STORE}, lost_load=1000), periods)[0]
        for first in ({}, {"b": battery | {"energy": 1e6}}, {"b": battery | {"energy": 5000}})
    )
    assert dear == pytest.approx(alone, rel=1e-3)
    assert cheap < 0.95 * alone


def test_a_limit_on_lost_hours_is_kept_and_used():
    periods = made_up(4, 30)
    (strict, few), (loose, many) = (
        sized(Plan(storage={"h": STORE}, lost_hours=limit), periods) for limit in (20, 200)
    )
    assert 10 < few <= 20.1
    assert 150 < many <= 201
    assert loose < strict


@pytest.mark.parametrize("seed", range(2))
def test_firm_plant_under_a_limit_on_lost_hours_does_not_stall_at_the_peak(seed):
    battery = {"energy": 15_000, "hours": 4, "efficiency": 0.85}
    plan = Plan(storage={"b": battery}, firm={"capacity": 100_000, "fuel": 200}, lost_hours=3)
    made = made_up(2, 30, seed)
    # Lulls of a day and a half, so that firm plant near the flat demand is best.
    wind = made.output.repeat(3, 1)
    periods = Periods(wind, np.ones(wind.shape), made.probabilities, {"wind": wind})
    weather = PlanHours.of(periods)
    sizes = Sizes.of(plan, weather)

    def cost(vectors):
        builds = [sizes.build(one) for one in sizes.first * vectors.T]
        return objective(plan, builds, run_builds(builds, weather), periods.probabilities)

    together = {"vectorized": True, "updating": "deferred", "polish": False}
    scipys = differential_evolution(cost, [(0, 3)] * 3, popsize=8, tol=1e-3, seed=0, **together)
    assert sized(plan, periods)[0] < 1.002 * scipys.fun


@pytest.mark.parametrize("seed", range(2))
def test_a_stores_power_under_a_limit_on_lost_hours_does_not_stall_at_the_peak(seed):
    plan = Plan(storage={"h": STORE | {"energy": 300, "power": 20_000}}, lost_hours=3)
    periods = made_up(2, 30, seed)
    weather = PlanHours.of(periods)
    sizes = Sizes.of(plan, weather)
    (store,) = sizes.build(best_sizes(sizes, weather, periods.probabilities)).stores
    # Demand peaks at noon, so the sun always serves a part of that hour.
    assert store.power < 0.9 * periods.demand.max()


def test_cvar_counts_the_year_on_the_boundary_in_part():
    plan = Plan(storage={"h": STORE}, lost_load=1, risk={"weight": 1, "tail": 0.1})
    lost, probabilities = np.array([[0, 10, 100, 1.0]]), np.array([0.6, 0.2, 0.04, 0.16])
    costs = running_costs(plan, Shortage(lost, lost, 0 * lost), probabilities)
    assert costs @ probabilities == pytest.approx([(0.04 * 100 + 0.06 * 10) / 0.1])


def test_the_evolution_follows_a_kinked_valley():
    def valley(points):
        return 1 + np.abs(points @ [1, -1, 0]) * 30 + ((points - 2) ** 2).sum(1)

    assert least_point(valley, np.zeros(3), 0.3, 1e-6) == pytest.approx([2, 2, 2], abs=0.01)


@pytest.mark.parametrize(
    ("plans", "message"),
    [
        ({"backup": {"storage": {"h": STORE}}}, "Rename it"),
        ({"a": {}}, "nothing to bridge"),
        ({"a": {"firm": {"capacity": 1, "fuel": 20_000}}}, "no more than `firm.fuel`"),
        ({"a": {"storage": {"h": STORE}, "lost_hours": 3, "risk": {}}}, "Give `lost_load`"),
    ],
)
def test_a_plan_that_makes_no_sense_is_refused(plans, message):
    with pytest.raises(ValidationError, match=message):
        Reduction(plans=plans)
