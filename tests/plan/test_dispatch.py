import numpy as np
import pytest
from scipy import optimize, sparse
from stores import unserved

from windyears.plan.dispatch import Store


def by_hand(net, stores):
    """Years are repeated until the levels settle, from full."""
    net = list(net)
    for store in stores:
        level, before = store.energy, None
        while level != before:
            before, left = level, []
            for need in net:
                if need > 0:
                    flow = min(need, store.power, level)
                    level -= flow
                else:
                    flow = -min(-need, store.charge, (store.energy - level) / store.efficiency)
                    level = min(store.energy, level - flow * store.efficiency)
                left.append(need - flow)
        net = left
    return np.maximum(net, 0)


def weather(rng, years, hours):
    spells = rng.normal(-0.3, 1, (years, hours // 9 + 1)).repeat(9, 1)[:, :hours]
    return spells + rng.normal(0, 0.3, (years, hours))


def test_a_drought_at_new_year_draws_on_the_autumn():
    left = unserved(np.array([[2, 2, -10, -1, 1]]), [Store(1.5, 4, 3, 0.5)])
    # It takes 4 and 1, which give 2.5; the last hour draws 1, and the first the other 1.5.
    assert left.tolist() == [[0.5, 2, 0, 0, 0]]


@pytest.mark.parametrize("hours", [5, 24, 100, 1000])
@pytest.mark.parametrize("count", [0, 1, 3])
def test_it_matches_a_plain_loop(hours, count):
    rng = np.random.default_rng([hours, count])
    net = weather(rng, 6, hours)
    stores = [Store(*rng.uniform([0.2, 0.2, 0, 0.3], [2, 2, 30, 1])) for _ in range(count)]
    assert unserved(net, stores) == pytest.approx(
        np.array([by_hand(year, stores) for year in net]), abs=1e-9
    )


def test_no_operation_of_one_store_serves_more():
    net, store = weather(np.random.default_rng(1), 1, 500), Store(1, 0.7, 12, 0.6)
    one = sparse.identity(500)
    # The unknowns are each hour's inflow, outflow, level and unserved power.
    best = optimize.linprog(
        np.repeat([0, 0, 0, 1], 500),
        sparse.hstack([one, -one, 0 * one, -one]),
        -net[0],
        sparse.hstack([-0.6 * one, one, one - np.roll(np.eye(500), 1, 0), 0 * one]),
        np.zeros(500),
        [(0, most) for most in np.repeat([0.7, 1, 12, np.inf], 500)],
    )
    assert best.fun > 10
    assert unserved(net, [store]).sum() == pytest.approx(best.fun)


def test_served_hours_are_exactly_zero_in_single_precision():
    net = 100 * weather(np.random.default_rng(2), 30, 8760)
    stores = [Store(100, 100, 400, 0.85), Store(500, 220, 5000, 0.7)]
    exact, single = unserved(net, stores), unserved(net.astype(np.float32), stores)
    assert single.dtype == np.float32
    assert 0 < (exact > 0).mean() < 0.1
    assert ((single > 0) != (exact > 0)).sum() <= 2
    assert (single[7:8] == unserved(net[7:8].astype(np.float32), stores)).all()
