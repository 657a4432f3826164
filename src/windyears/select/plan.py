"""A small expansion plan: wind, a battery, backup and lost load, for a demand whose mean is 1.

The battery stores every surplus and covers every deficit at once, which burns the least fuel. It
starts each year empty. A representative day is a loop, ending with the charge it began with.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from windyears.config.planning import Costs
from windyears.year import DAYS, HOURS, by_day

_BINS = 4096
_VALUES_IN_CACHE = 40_000
_HALVINGS = 5


@dataclass(frozen=True)
class Design:
    """Wind and backup in MW and the battery in MWh, for each MW of mean demand."""

    wind: float
    battery: float
    backup: float


@dataclass(frozen=True)
class Periods:
    """Weighted years or days: output and demand as (period, 8760 or 24)."""

    output: np.ndarray
    demand: np.ndarray
    probabilities: np.ndarray


@dataclass(frozen=True)
class Outcome:
    """A design's mean yearly cost, and the shares of demand that wind and battery, or all, miss."""

    design: Design
    cost: float
    shortfall: float
    lost: float


def size_plan(periods: Periods, costs: Costs) -> Outcome:
    """The cheapest design for these periods, by a pattern search over wind and battery."""
    output, demand = (
        np.ascontiguousarray(by_day(one).transpose(2, 0, 1), dtype=np.float32)
        for one in (periods.output, periods.demand)
    )
    mean = max(float(periods.probabilities @ periods.output.mean(1)), 0.01)
    unit = np.array([0.25 / mean, 2.0]) / 2**_HALVINGS
    tried: dict[tuple[int, int], Outcome] = {}
    step, best = 2**_HALVINGS, (4 * 2**_HALVINGS, 2**_HALVINGS)
    while step:
        around = itertools.product(*((max(0, at - step), at, at + step) for at in best))
        if new := sorted(set(around) - set(tried)):
            found = _try(np.array(new) * unit, output, demand, periods.probabilities, costs)
            tried |= dict(zip(new, found, strict=True))
        previous, best = best, min(tried, key=lambda point: tried[point].cost)
        step = step // 2 if best == previous else step
    return tried[best]


def operate(
    designs: Sequence[Design], blocks: Iterable[np.ndarray], demand: np.ndarray, costs: Costs
) -> tuple[list[Outcome], Outcome]:
    """Run designs through every hour of `blocks`, each `output(year, 8760)`.

    Also returns the first design's outcome with the backup that suits it best.
    """
    peak, hours = float(demand.max()), 0
    short, lost, histogram = np.zeros(len(designs)), np.zeros(len(designs)), np.zeros(_BINS + 1)
    hourly_demand = demand.astype(np.float32)[:, None, None]
    sizes = np.array([(one.wind, one.battery, one.backup) for one in designs], np.float32).T
    for block in blocks:
        output = np.ascontiguousarray(block.T)[:, None]
        # NumPy is at its fastest on whole arrays of one shape that fit in the cache.
        span = max(1, min(24, _VALUES_IN_CACHE // (len(designs) * len(block))))
        wind, battery, backup = np.repeat(sizes[..., None], len(block), -1)
        charge = np.zeros((span + 1, *wind.shape), np.float32)
        first_design = np.empty((HOURS, len(block)), np.float32)
        for day in range(0, HOURS, 120):
            totals = np.zeros((2, span, *wind.shape), np.float32)
            for first in range(day, day + 120, span):
                rows = slice(first, min(first + span, day + 120))
                net = wind * output[rows]
                net -= hourly_demand[rows]
                _charge(_offered(net, battery, costs), battery, charge)
                missing = _shortfall(net, charge[: len(net) + 1])
                charge[0] = charge[len(net)]
                first_design[rows] = missing[:, 0]
                totals[0, : len(net)] += missing
                missing -= np.minimum(missing, backup)
                totals[1, : len(net)] += missing
            short += totals[0].sum((0, 2), dtype=float)
            lost += totals[1].sum((0, 2), dtype=float)
            histogram += _histogram(first_design[day : day + 120], peak)
        hours += block.size
    outcomes = [
        _outcome(*row, costs) for row in zip(designs, short / hours, lost / hours, strict=True)
    ]
    first_one = designs[0]
    return outcomes, _with_best_backup(
        first_one.wind, first_one.battery, short[0] / hours, histogram / hours, peak, costs
    )


def _try(
    sizes: np.ndarray, output: np.ndarray, demand: np.ndarray, weights: np.ndarray, costs: Costs
) -> list[Outcome]:
    """Outcomes of each (wind, battery) on `output(24, period, day)`."""
    wind, battery = sizes.astype(np.float32).T[..., None, None]
    net = wind * output[:, None] - demand[:, None]
    battery = np.broadcast_to(battery, net.shape[1:]).copy()
    offered = _offered(net, battery, costs)
    charge = np.empty((25, *battery.shape), np.float32)
    charge[0] = _morning_charge(offered, battery)
    _charge(offered, battery, charge)
    missing, peak = _shortfall(net, charge), float(demand.max())
    outcomes = []
    for index, (one_wind, one_battery) in enumerate(sizes.tolist()):
        own = missing[:, index]
        hourly = np.broadcast_to(weights[:, None] / (24 * own.shape[2]), own.shape)
        short = float(weights @ own.mean(0).mean(1, dtype=float))
        histogram = _histogram(own, peak, hourly.ravel())
        outcomes.append(_with_best_backup(one_wind, one_battery, short, histogram, peak, costs))
    return outcomes


def _offered(net: np.ndarray, battery: np.ndarray, costs: Costs) -> np.ndarray:
    """What would enter or leave the store each hour, were it never full or empty."""
    power = battery / costs.battery_hours
    offered = np.minimum(net, power)
    offered *= costs.battery_efficiency
    np.minimum(offered, net, out=offered)
    return np.maximum(offered, -power, out=offered)


def _charge(offered: np.ndarray, battery: np.ndarray, charge: np.ndarray) -> None:
    """Fill `charge[1:]` hour by hour from `charge[0]`."""
    empty = np.zeros_like(battery)
    for before, flow, after in zip(charge, offered, charge[1:], strict=False):
        np.add(before, flow, out=after)
        np.minimum(after, battery, out=after)
        np.maximum(after, empty, out=after)


def _morning_charge(offered: np.ndarray, battery: np.ndarray) -> np.ndarray:
    """The charge at the start of each day, in 365 steps in place of 8760.

    A day maps its first charge x to clip(x + its sum, what empty leads to, what full leads to).
    """
    ends = np.stack([np.zeros_like(battery), battery])
    for flow in offered:
        np.maximum(np.minimum(ends + flow, battery), 0, out=ends)
    gain, (low, high) = offered.sum(0), ends
    if offered.shape[-1] != DAYS:
        return np.where(gain >= 0, high, low)
    mornings = np.zeros((DAYS + 1, *gain.shape[:-1]), np.float32)
    steps = (np.ascontiguousarray(np.moveaxis(one, -1, 0)) for one in (gain, low, high))
    for today, tomorrow, added, least, most in zip(mornings, mornings[1:], *steps, strict=False):
        np.minimum(np.maximum(today + added, least), most, out=tomorrow)
    return np.moveaxis(mornings[:-1], 0, -1)


def _shortfall(net: np.ndarray, charge: np.ndarray) -> np.ndarray:
    missing = charge[1:] - charge[:-1]
    missing -= net
    return np.maximum(missing, np.zeros_like(missing[0]), out=missing)


def _histogram(missing: np.ndarray, peak: float, weights: np.ndarray | None = None) -> np.ndarray:
    bins = (missing * (_BINS / peak) + 0.5).astype(np.intp).ravel()
    return np.bincount(bins, weights, _BINS + 1)[: _BINS + 1]


def _with_best_backup(
    wind: float, battery: float, short: float, histogram: np.ndarray, peak: float, costs: Costs
) -> Outcome:
    """Backup pays for as long as it runs often enough, so its best size is a quantile."""
    above = np.append(np.cumsum(histogram[:0:-1])[::-1], 0)
    level = int((above * HOURS * (costs.lost_load - costs.fuel) > costs.backup).sum())
    design = Design(wind, battery, level * peak / _BINS)
    return _outcome(design, short, above[level:].sum() * peak / _BINS, costs)


def _outcome(design: Design, short: float, lost: float, costs: Costs) -> Outcome:
    building = (
        costs.wind * design.wind + costs.battery * design.battery + costs.backup * design.backup
    )
    running = HOURS * (costs.fuel * (short - lost) + costs.lost_load * lost)
    return Outcome(design, float(building + running), float(short), float(lost))
