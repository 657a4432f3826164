import numpy as np
import pytest
from helpers import made_up_history
from scipy import optimize, sparse

from windyears.config.reduction import Costs
from windyears.plan.operation import Design, operate
from windyears.plan.sizing import size_on_many, size_plan
from windyears.power.curve import farm_curve, look_up
from windyears.power.pool import Periods
from windyears.readers.turbines import turbine_curve

HOUR = np.arange(8760)
SHAPED = 1 + 0.2 * np.cos(2 * np.pi * HOUR / 24) + 0.1 * np.cos(2 * np.pi * HOUR / 8760)
PEAK = SHAPED.max()


@pytest.fixture(scope="module")
def output():
    speed = made_up_history(60, 2, seed=1).speed[:, 0]
    return look_up(farm_curve(*turbine_curve("V126/3450")), speed)


def by_hand(design, year, demand, costs):
    charge = fuel = lost = 0
    power = design.battery / costs.battery_hours
    for net in (design.wind * year.astype(float) - demand).tolist():
        if net > 0:
            charge = min(design.battery, charge + costs.battery_efficiency * min(net, power))
        else:
            drawn = min(-net, power, charge)
            burnt = min(-net - drawn, design.backup)
            charge, fuel, lost = charge - drawn, fuel + burnt, lost - net - drawn - burnt
    built = np.dot([costs.wind, costs.battery, costs.backup], [*vars(design).values()])
    return built + costs.fuel * fuel + costs.lost_load * lost


@pytest.mark.parametrize("wide_enough", [1, 100])
def test_operation_matches_a_plain_loop(output, wide_enough, monkeypatch):
    monkeypatch.setattr("windyears.plan.operation._WIDE_ENOUGH", wide_enough)
    designs = [Design(2.5, 5, 0.8), Design(1, 0, 2), Design(4, 40, 0)]
    outcomes, tuned = operate(
        designs, [(output[:2], SHAPED[None]), (output[2:3], SHAPED[None])], 3, PEAK, Costs()
    )
    for outcome in [*outcomes, tuned]:
        expected = np.mean([by_hand(outcome.design, year, SHAPED, Costs()) for year in output[:3]])
        assert outcome.cost == pytest.approx(expected, rel=1e-5)
    rivals = [Design(2.5, 5, tuned.design.backup + change) for change in (-0.02, 0.02)]
    assert all(
        one.cost > tuned.cost
        for one in operate(rivals, [(output[:3], SHAPED[None])], 3, PEAK, Costs())[0]
    )


def test_each_year_meets_its_own_demand(output):
    demand = np.stack([0.7 * SHAPED, 1.3 * np.roll(SHAPED, 9)])
    outcomes, tuned = operate(
        [Design(2.5, 5, 0.8)], [(output[:2], demand)], 2, demand.max(), Costs()
    )
    for outcome in [*outcomes, tuned]:
        years = zip(output[:2], demand, strict=True)
        expected = np.mean([by_hand(outcome.design, *year, Costs()) for year in years])
        assert outcome.cost == pytest.approx(expected, rel=1e-5)


def test_sizing_on_days_matches_a_linear_programme(output):
    # Backup is all but free here, because the programme would also save charge for the peak.
    costs = Costs(backup=1, battery=9000)
    days = output[0].reshape(365, 24)[::15]
    weights = np.random.default_rng(0).dirichlet(np.full(len(days), 5))
    one, nothing = sparse.identity(days.size), sparse.csr_matrix((days.size, days.size))
    ones, zeros = np.ones((days.size, 1)), np.zeros((days.size, 1))
    before = sparse.kron(sparse.identity(len(days)), np.roll(np.eye(24), 1, 0))
    # The unknowns are wind and battery, then each hour's inflow, outflow, charge and fuel.
    limits = sparse.bmat(
        [
            [-days.reshape(-1, 1), zeros, one, -one, nothing, -one],
            [zeros, -ones / 4, one, None, None, None],
            [zeros, -ones / 4, None, one, None, None],
            [zeros, -ones, None, None, one, None],
        ]
    )
    balance = sparse.hstack([zeros, zeros, -0.85 * one, one, one - before, nothing])
    fuel = 365 * costs.fuel * np.repeat(weights, 24)
    prices = np.concatenate([[costs.wind, costs.battery], np.zeros(3 * days.size), fuel])
    bounds = np.repeat([-1, 0, 0, 0], days.size)
    exact = optimize.linprog(prices, limits, bounds, balance, np.zeros(days.size))
    found = size_plan(Periods(days, np.ones_like(days), weights), costs)
    assert exact.x[1] > 0.5
    assert found.cost == pytest.approx(exact.fun, rel=2e-4)


@pytest.mark.parametrize("costs", [Costs(), Costs(battery=1e6), Costs(fuel=400)])
def test_the_quadratic_search_finds_what_the_full_search_does(output, costs):
    years = output[:12]
    full = size_plan(Periods(years, np.tile(SHAPED, (12, 1)), np.full(12, 1 / 12)), costs)
    start = Design(full.design.wind * 1.1, full.design.battery + 1, 1)
    quick = size_on_many(start, (years, SHAPED[None]), PEAK, costs)
    outcomes, _ = operate([quick, full.design], [(years, SHAPED[None])], 12, PEAK, costs)
    assert outcomes[1].cost == pytest.approx(full.cost, rel=1e-5)
    assert outcomes[0].cost == pytest.approx(full.cost, rel=5e-5)
