"""Every year's droughts, as a grid of designs would feel them. No price enters.

A design is an *overbuild* (the plants' mean output over the mean demand), a mix of wind and solar,
and a store's charger and efficiency. A year's *depth* is how far such a store falls from full,
were it without a bottom; its *drain* is what the store falls over the whole year. A store of E then
leaves about max(depth - E, drain, 0) unserved: exactly so, unless it runs empty in two droughts.
So one pass over the hours serves every size of store.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from windyears.plan.expansion import PlanHours
from windyears.power.pool import Periods, Pool, in_blocks
from windyears.year import by_day

# The grid is a judgement: from plans that lean on a seasonal store to those that lean on surplus,
# with hydrogen's efficiency and a battery's. Chargers are in MW for each MW of mean demand.
_OVERBUILDS = np.geomspace(1.2, 4, 9)
_CHARGERS, _EFFICIENCIES = (0.8, 2.5), (0.4, 0.7)
_STORES = np.array(list(product(_CHARGERS, _EFFICIENCIES)), np.float32)
# Solar's share of the output, in a portfolio that has both kinds.
_SOLAR_SHARES = (0.05, 0.2, 0.45)
# The stores tried are those that run empty in these shares of the years.
FAILING_SHARES = np.array([0.01, 0.02, 0.04, 0.08, 0.16, 0.3, 0.5])
# Firm plant is tried that net demand exceeds in these shares of the hours, in the first years.
_PEAK_SHARES, _PEAK_YEARS = np.array([0.001, 0.01]), 32
# Judgements of speed. Means over three hours still show the night, and NumPy is at its fastest on
# about this many designs times years, and steps.
_STEP_HOURS, _LANES, _STEPS_AT_ONCE = 3, 18_000, 10
_LEAST_MEAN_OUTPUT = 1e-6


@dataclass(frozen=True)
class Droughts:
    """Each (design, year), in MWh for each MW of mean demand.

    Attributes:
        depth: See above.
        drain: See above; negative in a year whose surplus would refill the store.
        short: The energy that the plants alone leave unserved.
        peaks: The energy that they leave unserved beside nearly enough firm plant.
    """

    depth: np.ndarray
    drain: np.ndarray
    short: np.ndarray
    peaks: np.ndarray

    def deficits(self, shares: np.ndarray) -> np.ndarray:
        """(store, design, year) unserved energy. `shares(year)` are the years' probabilities."""
        levels = 1 - FAILING_SHARES
        stores = np.quantile(self.depth, levels, 1, weights=shares, method="inverted_cdf")
        return np.maximum(self.depth - stores[..., None], self.drain.clip(0))


def measure_droughts(weather: PlanHours, means: Mapping[str, float]) -> Droughts:
    """Run the grid through these years.

    `means` has the mean capacity factor of `wind` and of `solar`, of those that there are.
    """
    plants = _plants(means)
    first = _net_demand(_in_steps(weather.take(slice(_PEAK_YEARS))), plants)
    peaks = np.quantile(first, 1 - _PEAK_SHARES, (0, 2))
    levels = np.vstack([np.zeros(len(plants)), peaks]).astype(np.float32)
    parts, years = [], _years_at_once(plants)
    for start in range(0, weather.count, years):
        steps = _in_steps(weather.take(slice(start, start + years)))
        depth, drain, (short, *above) = _run_grid(steps, plants, levels)
        parts.append([depth, drain, short, np.concatenate(above)])
    return Droughts(*(_STEP_HOURS * np.concatenate(one, 1) for one in zip(*parts, strict=True)))


def daily_depths(pool: Pool) -> np.ndarray:
    """(design, scenario) depths from daily means: quick, and enough to tell which are rare."""
    plants = _plants(pool.mean_by_kind)
    days = (_daily_means(pool.periods(profiles)) for profiles in pool.pieces())
    no_levels = np.empty((0, len(plants)), np.float32)
    depths = [
        _run_grid(np.ascontiguousarray(block.T), plants, no_levels)[0]
        for block in in_blocks(days, _years_at_once(plants))
    ]
    return 24 * np.concatenate(depths, 1)


def _plants(means: Mapping[str, float]) -> np.ndarray:
    """(plants, kind) in MW: every overbuild in every mix."""
    mixes = np.array(
        [(1 - one, one) for one in _SOLAR_SHARES] if len(means) > 1 else [[1] * len(means)]
    )
    factors = np.maximum(list(means.values()), _LEAST_MEAN_OUTPUT)
    return np.array([size * mix / factors for size, mix in product(_OVERBUILDS, mixes)], np.float32)


def _years_at_once(plants: np.ndarray) -> int:
    return _LANES // (len(plants) * len(_STORES))


def _in_steps(weather: PlanHours) -> np.ndarray:
    """(step, 1 + kind, year) demand, then each kind's output."""
    hourly = [weather.demand, *weather.output.values()]
    _, years, days = weather.demand.shape
    steps = np.empty((days, 24 // _STEP_HOURS, len(hourly), years), np.float32)
    for row, hours in enumerate(hourly):
        for step, own in enumerate(np.split(hours, 24 // _STEP_HOURS)):
            steps[:, step, row] = (own.sum(0) / _STEP_HOURS).T
    return steps.reshape(-1, len(hourly), years)


def _daily_means(years: Periods) -> np.ndarray:
    """(year, 1 + kind, day) in the order of `_in_steps`."""
    # `einsum` sums a short last axis several times as fast as `sum` does.
    sums = [np.einsum("ydh->yd", by_day(one)) for one in (years.demand, *years.by_kind.values())]
    return np.stack(sums, 1, dtype=np.float32) / 24


def _net_demand(steps: np.ndarray, plants: np.ndarray) -> np.ndarray:
    """(step, plants, year) from `steps(step, 1 + kind, year)` and `plants(plants, kind)` in MW."""
    net = steps[:, :1].repeat(len(plants), 1)
    for kind, sizes in enumerate(plants.T, 1):
        net -= sizes[:, None] * steps[:, kind, None]
    return net


def _run_grid(
    steps: np.ndarray, plants: np.ndarray, levels: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Run every pair of `plants` and of `_STORES`.

    Returns:
        (design, year) depth and drain; and (level, plants, year) the sum of net demand above
        `levels(level, plants)`.
    """
    shape = len(_STORES), len(plants), steps.shape[-1]
    charge, efficiency = (np.broadcast_to(one[:, None, None], shape).copy() for one in _STORES.T)
    np.negative(charge, out=charge)
    drawn, stored, fallen, fullest, emptiest, depth = np.zeros((6, *shape), np.float32)
    above = np.zeros((len(levels), *shape[1:]), np.float32)
    for first in range(0, len(steps), _STEPS_AT_ONCE):
        net = _net_demand(steps[first : first + _STEPS_AT_ONCE], plants)
        for total, level in zip(above, levels, strict=True):
            over = net - level[:, None]
            total += over.clip(0, np.inf, out=over).sum(0)
        for step in net:
            np.maximum(step, charge, out=drawn)
            fallen += np.maximum(drawn, np.multiply(drawn, efficiency, out=stored), out=drawn)
            np.minimum(fullest, fallen, out=fullest)
            np.maximum(emptiest, fallen, out=emptiest)
            np.maximum(depth, np.subtract(fallen, fullest, out=drawn), out=depth)
    # The year is a loop, so a drought may begin in December and end in January.
    np.maximum(depth, fallen - fullest + emptiest, out=depth)
    return depth.reshape(-1, shape[-1]), fallen.reshape(-1, shape[-1]), above
