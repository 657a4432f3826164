"""Operating a system of wind, a battery and backup, for a demand whose mean is 1.

With W of wind, a battery of E and a backup of B, in each hour:

    net = W × capacity factor - demand
    offered = efficiency × min(net, E / battery_hours) in surplus, else max(net, -E / battery_hours)
    next charge = clip(charge + offered, 0, E)
    shortfall = max(next charge - charge - net, 0)
    lost = max(shortfall - B, 0)

The yearly cost is the price of W, E and B, plus 8760 times the mean over the hours of
fuel × (shortfall - lost) + lost_load × lost.

With solar in the portfolio, "wind" is all its plants, in their planned proportions.

The battery thus stores every surplus and covers every deficit at once, which burns the least fuel.
It starts each year empty. A representative day is a loop, ending with the charge it began with.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from windyears.config.reduction import Costs
from windyears.plan.dispatch import LEAST_LOST
from windyears.power.pool import OutputAndDemand, Periods
from windyears.power.storage import morning_charge
from windyears.stats.amplitude import hours_first
from windyears.year import DAYS, HOURS

# Shortfalls are counted in this many steps up to the peak demand. A judgement: it sizes the backup
# to 0.025 % of the peak.
_BINS = 4096
# Judgements of speed. So many days of all designs are run at once; and so many years of all designs
# side by side pay for a loop over the year's hours in Python.
_DAYS_AT_ONCE, _WIDE_ENOUGH = 8000, 3000


@dataclass(frozen=True)
class Design:
    """Wind and backup in MW and the battery in MWh, for each MW of mean demand."""

    wind: float
    battery: float
    backup: float


@dataclass(frozen=True)
class Operation:
    """The outcome of running a design.

    Attributes:
        design: What was built.
        cost: The mean yearly cost for each MW of mean demand, in the currency of `Costs`.
        shortfall: The share of the demand's energy that wind and battery leave unmet.
        lost: The share that the backup leaves unmet too.
        lost_hours: The hours a year in which it does.
    """

    design: Design
    cost: float
    shortfall: float
    lost: float
    lost_hours: float


def operate(
    designs: Sequence[Design],
    blocks: Iterable[OutputAndDemand],
    years: int,
    peak: float,
    costs: Costs,
) -> tuple[list[Operation], Operation]:
    """Run designs through every hour of many equally likely years, in one pass.

    Args:
        designs: What is built.
        blocks: The portfolio's capacity factor and the demand, in pieces of (year, 8760).
        years: How many they hold together.
        peak: The highest demand in any of them.
        costs: The prices, and the battery's hours and efficiency.

    Returns:
        Each design's outcome; and the first design's again, with the backup that suits it best.
    """
    hours, tail = years * HOURS, _Tail(peak, costs)
    short, lost, failing = np.zeros((3, len(designs)))
    sizes = np.array([(one.wind, one.battery) for one in designs])
    backup = np.array([one.backup for one in designs], np.float32)
    for output, demand in blocks:
        may_fail = np.flatnonzero(backup < np.float32(demand.max()))
        for missing in _shortfalls(sizes, output, demand, costs):
            short += missing.sum(0).sum(1, dtype=float)
            for index in may_fail:
                own = missing[:, index]
                over = own.compress(own.max(0) > backup[index], 1) - backup[index]
                failing[index] += np.count_nonzero(over > LEAST_LOST)
                lost[index] += over.clip(0, np.inf, out=over).sum()
            tail.add(missing[:, 0], 1 / hours)
    rows = zip(designs, short / hours, lost / hours, failing / hours, strict=True)
    return [_outcome(*row, costs) for row in rows], tail.outcome(sizes[0], short[0] / hours)


def periods_operator(periods: Periods, costs: Costs) -> Callable[[np.ndarray], list[Operation]]:
    """Prepare a few weighted periods for a search to run many designs through.

    Returns:
        A function from (design, 2) sizes of wind and battery to each one's outcome, with the
        backup that suits it best.
    """
    output, demand = (
        hours_first(one.astype(np.float32)) for one in (periods.output, periods.demand)
    )
    days, peak = output.shape[2], float(demand.max())
    weights = periods.probabilities[:, None].repeat(days, 1) / (24 * days)
    step = max(1, _DAYS_AT_ONCE // weights.size)

    def outcomes(sizes: np.ndarray) -> Iterator[Operation]:
        for some in np.split(sizes, range(step, len(sizes), step)):
            plants = _Plants(some, weights.shape, costs)
            plants.start_days(output, demand, cyclic=days == 1)
            missing = plants.run_day(output, demand)
            shorts = (missing.sum(0) * weights).sum((1, 2))
            for size, own, short in zip(some, missing.swapaxes(0, 1), shorts, strict=True):
                tail = _Tail(peak, costs)
                # Of many days, one hour each already shows which other hours need no counting.
                for hours in np.split(own, [1]) if days > 1 else [own]:
                    tail.add(hours, weights)
                yield tail.outcome(size, short)

    return lambda sizes: list(outcomes(sizes))


def _shortfalls(
    sizes: np.ndarray, output: np.ndarray, demand: np.ndarray, costs: Costs
) -> Iterator[np.ndarray]:
    """(24, design, day) what `sizes` leave of the demand, until every day of a block is done."""
    if len(sizes) * len(output) >= _WIDE_ENOUGH:
        plants = _Plants(sizes, (len(output),), costs)
        for start in range(0, HOURS, 24):
            day = (one[:, start : start + 24].T for one in (output, demand))
            yield plants.run_day(*(np.ascontiguousarray(one, np.float32) for one in day))
        return
    demand = np.broadcast_to(demand, output.shape)
    step = max(1, _DAYS_AT_ONCE // (DAYS * len(sizes)))
    for first in range(0, len(output), step):
        years = (one[first : first + step].astype(np.float32) for one in (output, demand))
        factors, loads = map(hours_first, years)
        plants = _Plants(sizes, factors.shape[1:], costs)
        plants.start_days(factors, loads, cyclic=False)
        yield plants.run_day(factors, loads).reshape(24, len(sizes), -1)


class _Plants:
    """Wind and battery of `sizes(design, 2)`, each run side by side in days of some `shape`.

    Every array is (design, *shape): NumPy is at its fastest on arrays of one shape, in place.
    """

    def __init__(self, sizes: np.ndarray, shape: tuple[int, ...], costs: Costs) -> None:
        each = sizes.T.astype(np.float32).repeat(np.prod(shape), 1)
        self.wind, self.energy = each.reshape(2, len(sizes), *shape)
        self.efficiency = np.float32(costs.battery_efficiency)
        self.power = self.energy / costs.battery_hours
        self.most_stored = -self.efficiency * self.power
        self.charge = np.zeros_like(self.wind)
        self.missing = np.empty((24, *self.wind.shape), np.float32)

    def start_days(self, output: np.ndarray, demand: np.ndarray, cyclic: bool) -> None:
        """Give each day of `output(24, period, day)` the charge that the days before it leave."""
        offered = np.multiply(self.wind, output[:, None], out=self.missing)
        offered -= demand[:, None]
        np.minimum(offered, self.efficiency * np.minimum(offered, self.power), out=offered)
        np.maximum(offered, -self.power, out=offered)
        self.charge = morning_charge(offered, self.energy, cyclic)

    def run_day(self, output: np.ndarray, demand: np.ndarray) -> np.ndarray:
        """(24, design, *shape) the shortfall in the next hours. The next call overwrites it."""
        charge, (need, drawn) = self.charge, np.empty((2, *self.wind.shape), np.float32)
        for factor, load, missing in zip(output, demand, self.missing, strict=True):
            np.subtract(load, np.multiply(self.wind, factor, out=need), out=need)
            # In surplus this is the whole surplus, as a negative number, so nothing is missing.
            np.minimum(np.minimum(charge, self.power, out=drawn), need, out=drawn)
            np.subtract(need, drawn, out=missing)
            stored = np.multiply(drawn, self.efficiency, out=need)
            charge -= np.maximum(np.maximum(stored, self.most_stored, out=stored), drawn, out=drawn)
            np.minimum(charge, self.energy, out=charge)
        return self.missing


class _Tail:
    """The highest shortfalls of one design, and the cheapest backup, which is a quantile of them.

    One more MW at B pays while 8760 × P(shortfall > B) × (lost_load - fuel) exceeds its price.
    Further hours can only raise that B, so those below it are never counted.
    """

    def __init__(self, peak: float, costs: Costs) -> None:
        self.step, self.costs = peak / _BINS, costs
        # The backup in steps, and the share of time with a shortfall nearest to each higher step.
        self.level, self.shares = 0, np.zeros(_BINS)

    def add(self, missing: np.ndarray, weights: np.ndarray | float) -> None:
        """Count hours of `missing(hour, ...)`, each of which is `weights(...)` of all time."""
        if self.level == _BINS:
            return
        high = np.flatnonzero(missing > self.level * self.step)
        steps = (missing.take(high) / self.step + 0.5).astype(np.intp)
        found = np.bincount(steps, np.take(weights, high % np.size(weights)), _BINS + 1)
        self.shares += found[self.level + 1 : _BINS + 1]
        saving = self._above() * HOURS * (self.costs.lost_load - self.costs.fuel)
        paying = np.count_nonzero(saving > self.costs.backup)
        self.level, self.shares = self.level + int(paying), self.shares[paying:]

    def outcome(self, size: np.ndarray, short: float) -> Operation:
        """Of this wind and battery, which leave a `short` share of the demand, with that backup."""
        wind, battery = size.tolist()
        design = Design(wind, battery, self.level * self.step)
        lost = self._above().sum() * self.step
        return _outcome(design, short, lost, self.shares.sum(), self.costs)

    def _above(self) -> np.ndarray:
        """The share of time above the backup, and above each higher step."""
        return self.shares[::-1].cumsum()[::-1]


def _outcome(design: Design, short: float, lost: float, failing: float, costs: Costs) -> Operation:
    building = (
        costs.wind * design.wind + costs.battery * design.battery + costs.backup * design.backup
    )
    running = HOURS * (costs.fuel * (short - lost) + costs.lost_load * lost)
    return Operation(design, float(building + running), float(short), float(lost), HOURS * failing)
