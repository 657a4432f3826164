"""Running stores against net demand: each takes every surplus and covers every deficit it can.

With n the net demand that the stores before it leave, a store does this in each hour:

    offered = efficiency × min(-n, charge) in surplus, else -min(n, power)
    next level = clip(level + offered, 0, energy)

A year ends at the level that it began with. No operation of one store leaves less energy unserved;
the tests hold it against a linear programme. Stores do not charge each
other, so several in merit order may leave more unserved than an optimiser with foresight would.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windyears.power.storage import charge_by_day, morning_charge, run_store

# An hour counts as lost above this many MW for each MW of mean demand: over float32's rounding.
LEAST_LOST = 1e-5


@dataclass(frozen=True)
class Store:
    """A battery, a reservoir, or hydrogen with its electrolysers and turbines.

    Attributes:
        power: The most that it gives, in MW.
        charge: The most that it takes, in MW.
        energy: What it gives from full to empty, in MWh.
        efficiency: The share of what it takes that comes back. The loss is taken on charging.
    """

    power: float
    charge: float
    energy: float
    efficiency: float


def shortfalls(net: np.ndarray, stores: Sequence[Sequence[Store]]) -> tuple[np.ndarray, np.ndarray]:
    """The demand that is left when the stores have done what they can, on the days that have any.

    The last store is followed only through years in which it may run empty, and hour by hour only
    on days when it may fall short. The result is exact all the same.

    Args:
        net: (24, design, year, day) demand less all other supply; negative in surplus. A year may
            have any number of days, and each is a loop of its own.
        stores: Each design's stores in merit order; all have equally many. The first is the first
            to charge and the first to discharge.

    Returns:
        Rising indices into the flattened (design, year, day), which leave out no day with a loss;
        and (24, index) the unserved power, which is exactly 0 in an hour that is served.
    """
    in_order = list(zip(*stores, strict=True))
    for alike in in_order[:-1]:
        net = _after_store(net, alike)
    worst = net.max(0)
    if in_order:
        at_risk, left = _short_days(net, worst, in_order[-1])
    else:
        at_risk = np.flatnonzero(worst > 0)
        left = net.reshape(24, -1).take(at_risk, 1)
    return at_risk, left.clip(0, np.inf, out=left)


def yearly_losses(net: np.ndarray, stores: Sequence[Sequence[Store]]) -> np.ndarray:
    """(2, design, year) the energy of `shortfalls`, and the hours that have any.

    `net` is for each MW of mean demand.
    """
    at_risk, left = shortfalls(net, stores)
    sums = left.sum(0), (left > LEAST_LOST).sum(0, dtype=np.uint8)
    _, designs, years, days = net.shape
    by_year = [np.bincount(at_risk // days, one, designs * years) for one in sums]
    return np.reshape(by_year, (2, designs, years)).astype(float)


def _short_days(
    net: np.ndarray, worst: np.ndarray, stores: Sequence[Store]
) -> tuple[np.ndarray, np.ndarray]:
    """The days on which each design's store may fall short, and what it leaves on them.

    Args:
        net: (24, design, year, day) net demand.
        worst: (design, year, day) its highest hour.
        stores: One for each design.

    Returns:
        Indices into the flattened `worst`, and (24, index) net demand after the store.
    """
    _, years, days = worst.shape
    # From here on, a row is one design in one year.
    net, worst = net.reshape(24, -1, days), worst.reshape(-1, days)
    columns = _columns(stores, net.dtype)[..., 0].repeat(years, 1)
    power, energy = columns[0], columns[2]
    most_drawn = 24 * worst.clip(0, power)
    morning = energy.repeat(days, 1)
    offered = _offered(net, columns)
    rows = np.flatnonzero(_deepest(-offered.sum(0), most_drawn) >= energy[:, 0])
    if len(rows):
        own = offered if len(rows) == len(worst) else offered.take(rows, 1)
        morning[rows] = morning_charge(own, energy[rows], cyclic=True)
    at_risk = np.flatnonzero((worst > power) | (most_drawn > morning))
    left, flows = (one.reshape(24, -1).take(at_risk, 1) for one in (net, offered))
    level = np.empty((25, len(at_risk)), net.dtype)
    level[0] = morning.take(at_risk)
    run_store(flows, energy.take(at_risk // days), level)
    given = np.minimum(np.negative(flows, out=flows), level[:-1], out=flows)
    return at_risk, np.subtract(left, given.clip(0, np.inf, out=given), out=left)


def _deepest(drawn: np.ndarray, most_drawn: np.ndarray) -> np.ndarray:
    """(row,) a bound on how far a store without a bottom falls from full; infinite if without end.

    It needs only `drawn(row, day)`, each day's sum of flows: no hour of a day lies more than
    `most_drawn` above its evening, or below its morning.
    """
    evening = drawn.cumsum(1)
    fullest = np.minimum.accumulate(evening - most_drawn, 1)
    # The year before may have been fuller still.
    np.minimum(fullest, fullest[:, -1:] - evening[:, -1:], out=fullest)
    deepest = (evening - drawn + most_drawn - fullest).max(1)
    return np.where(evening[:, -1] > 0, np.inf, deepest)


def _after_store(net: np.ndarray, stores: Sequence[Store]) -> np.ndarray:
    """Net demand (24, design, year, day) once each design's store has charged and discharged."""
    columns = _columns(stores, net.dtype)
    power, charge, energy, efficiency = columns
    wanted = net.clip(-charge, power)
    level = charge_by_day(_offered(net, columns), energy, cyclic=True)[:-1]
    # From the level and not from its change, whose rounding would leave served hours above 0.
    return net - np.maximum(np.minimum(wanted, level), (level - energy) / efficiency)


def _columns(stores: Sequence[Store], dtype: np.dtype) -> np.ndarray:
    """(4, design, 1, 1) power, charge, energy and efficiency."""
    rows = [(one.power, one.charge, one.energy, one.efficiency) for one in stores]
    return np.array(rows, dtype).T[..., None, None]


def _offered(net: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """From net demand to the change of a store's level, were it never full or empty."""
    # Hour by hour, and on arrays of one shape, so that NumPy works in the cache at full speed.
    power, charge, _, efficiency = np.broadcast_to(columns, (4, *net.shape[1:])).copy()
    offered, most_given, stored = np.empty_like(net), -power, np.empty_like(power)
    for need, flow in zip(net, offered, strict=True):
        np.minimum(np.maximum(np.negative(need, out=flow), most_given, out=flow), charge, out=flow)
        np.minimum(flow, np.multiply(flow, efficiency, out=stored), out=flow)
    return offered
