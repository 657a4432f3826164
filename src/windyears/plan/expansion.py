"""What a test plan builds, what that loses in each year, and what it then costs.

Everything is for each MW of mean demand. The yearly cost is

    prices × sizes + fuel × E[burnt] + lost_load × ((1 - w) E[lost] + w CVaR[lost])

where w is `risk.weight`, and CVaR is the mean of the worst `risk.tail` of the years. The year on
the boundary counts in part.

With foresight, a store both saves fuel and is full when firm plant alone would fall short. Three
runs without foresight give that operation's sums: S, the energy unserved without firm plant; L₀,
with firm plant that runs before the store gives; and L, when that plant also charges the store.
Then lost = L, and burnt = S - L₀ + (L₀ - L) / efficiency. The tests hold this against PyPSA.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from windyears.config.reduction import Plan
from windyears.plan.dispatch import Store, yearly_losses
from windyears.power.pool import Periods, Pool
from windyears.stats.amplitude import hours_first
from windyears.year import DAYS, by_day

# A judgement of speed: so many days of all designs are run at once. It moves no result.
_DAYS_AT_ONCE = 64 * DAYS


@dataclass(frozen=True)
class Build:
    """MW of `wind` and of `solar`, MW of firm plant, and the stores in merit order."""

    plants: Mapping[str, float]
    firm: float
    stores: tuple[Store, ...]


@dataclass(frozen=True)
class PlanHours:
    """Years or days in the order in which stores are run: (24, period, day), float32.

    Attributes:
        output: The capacity factor of `wind` and of `solar`, of those that there are.
        demand: Over the mean demand.
    """

    output: Mapping[str, np.ndarray]
    demand: np.ndarray

    @classmethod
    def of(cls, periods: Periods) -> Self:
        output = {kind: hours_first(one) for kind, one in periods.by_kind.items()}
        return cls(output, hours_first(periods.demand.astype(np.float32)))

    @classmethod
    def read(cls, pool: Pool, scenarios: np.ndarray) -> Self:
        """As `of` these years of the pool, in no more memory than the result takes."""
        shape, fixed = (24, len(scenarios), DAYS), pool.portfolio.fixed_demand
        output = {kind: np.empty(shape, np.float32) for kind in pool.mean_by_kind}
        demand, done = np.empty(shape, np.float32), 0
        if fixed is not None:
            one_year = hours_first(fixed[None] / pool.mean_demand).astype(np.float32)
            demand = np.broadcast_to(one_year, shape)
        for years in map(pool.periods, pool.pieces(scenarios)):
            places = slice(done, done := done + len(years.output))
            for kind, one in years.by_kind.items():
                output[kind][:, places] = by_day(one).transpose(2, 0, 1)
            if fixed is None:
                demand[:, places] = by_day(years.demand).transpose(2, 0, 1)
        return cls(output, demand)

    @property
    def count(self) -> int:
        return self.demand.shape[1]

    def take(self, periods: np.ndarray | slice) -> "PlanHours":
        def taken(values: np.ndarray) -> np.ndarray:
            if isinstance(periods, slice):
                return values[:, periods]
            # Indexing would lay a period's hours together, and stores are run hour by hour.
            return np.stack([hour[periods] for hour in values])

        output = {kind: taken(one) for kind, one in self.output.items()}
        return PlanHours(output, taken(self.demand))


@dataclass(frozen=True)
class Shortage:
    """Each (design, period), and scaled to a year: MWh `lost`, lost `hours`, and MWh `burnt`."""

    lost: np.ndarray
    hours: np.ndarray
    burnt: np.ndarray

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The same designs in the periods of all parts."""
        return cls(*np.concatenate([(one.lost, one.hours, one.burnt) for one in parts], -1))


def run_builds(
    builds: Sequence[Build], weather: PlanHours, only: np.ndarray | None = None
) -> Shortage:
    """Operate designs of one plan through every period, each of which is a loop.

    If `only` some periods can fall short, the others are not run.
    """
    days, count = weather.demand.shape[2], weather.count if only is None else len(only)
    periods = max(1, min(count, _DAYS_AT_ONCE // days))
    designs = _DAYS_AT_ONCE // (days * periods)
    found = np.zeros((3, len(builds), weather.count))
    for first in range(0, count, periods):
        some = slice(first, first + periods) if only is None else only[first : first + periods]
        hours = weather.take(some)
        for start in range(0, len(builds), designs):
            own = slice(start, start + designs)
            found[:, own, some] = _run(builds[own], hours)
    return Shortage(*(found * (DAYS / days)))


def _run(builds: Sequence[Build], weather: PlanHours) -> np.ndarray:
    def column(values: list[float]) -> np.ndarray:
        return np.array(values, np.float32)[:, None, None]

    net = weather.demand[:, None]
    for kind, output in weather.output.items():
        supply = column([one.plants[kind] for one in builds]) * output[:, None]
        net = np.subtract(net, supply, out=supply)
    stores, firm = [one.stores for one in builds], column([one.firm for one in builds])
    short, hours = yearly_losses(net, stores)
    if not firm.any():
        return np.stack([short, hours, np.zeros_like(short)])
    lost, hours = yearly_losses(net - firm, stores)
    burnt = short - lost
    if stores[0]:
        uncharged = yearly_losses(net - net.clip(0, firm), stores)[0]
        burnt += (uncharged - lost) * (1 / min(one.efficiency for one in stores[0]) - 1)
    return np.stack([lost, hours, burnt])


def building_cost(plan: Plan, build: Build) -> float:
    """For a year."""
    cost = sum(getattr(plan, kind) * size for kind, size in build.plants.items())
    for prices, store in zip(plan.storage.values(), build.stores, strict=True):
        cost += prices.energy * store.energy + prices.power * store.power
        cost += (prices.charge or 0) * store.charge
    return cost + (plan.firm.capacity * build.firm if plan.firm else 0)


def running_costs(plan: Plan, shortage: Shortage, probabilities: np.ndarray) -> np.ndarray:
    """(design, period) whose weighted mean is the cost of fuel and lost load.

    CVaR is the mean of VaR + max(lost - VaR, 0) / tail, with VaR the loss that `tail` exceeds.
    """
    lost = shortage.lost
    if plan.risk:
        order = np.argsort(-lost, 1, kind="stable")
        within = (probabilities[order].cumsum(1)[:, :-1] < plan.risk.tail).sum(1, keepdims=True)
        at_risk = np.take_along_axis(lost, np.take_along_axis(order, within, 1), 1)
        tail = at_risk + (lost - at_risk).clip(0, np.inf) / plan.risk.tail
        lost = lost + plan.risk.weight * (tail - lost)
    return plan.value_of_lost_load * lost + (plan.firm.fuel if plan.firm else 0) * shortage.burnt


def yearly_costs(
    plan: Plan, builds: Sequence[Build], shortage: Shortage, probabilities: np.ndarray
) -> np.ndarray:
    """(design,) the whole cost of a year."""
    running = (running_costs(plan, shortage, probabilities) * probabilities).sum(1)
    return running + [building_cost(plan, one) for one in builds]
