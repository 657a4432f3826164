"""The cheapest design of a test plan on weighted years or days.

With at most one store the cost is convex, and cutting planes find its least value in about fifteen
rounds. A limit on lost hours, or a merit order of stores, is not convex: an evolution strategy then
goes on from there, at about ten times the work. Either solves in a second or less what takes a
linear programme of every hour minutes (benchmarks/planning_solvers.py).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from windyears.config.reduction import Plan
from windyears.plan.dispatch import Store
from windyears.plan.evolution import least_point
from windyears.plan.expansion import (
    Build,
    PlanHours,
    Shortage,
    building_cost,
    run_builds,
    yearly_costs,
)

# These are judgements; the tests hold the result against PyPSA.
# The search starts with plants that yield twice the demand, and stores whose energy costs a fifth
# of that, or holds a month of demand.
_FIRST_OVERBUILD, _FIRST_STORE_SHARE, _FIRST_STORE_HOURS = 2, 0.2, 730
_FIRST_STEP, _TOLERANCE = 0.15, 3e-4
# The trust region, as a share of each size, and the least size that it is a share of.
_WIDEST, _NARROWEST, _NARROWING, _LEAST_REACH = 0.3, 0.08, 0.7, 0.25
# Slopes are differences over this share of a size, which float32 resolves. Cutting ends when under
# `_GAP` of the cost is left to gain, or after so many rounds for each size.
_SLOPE_STEP, _GAP, _MOST_CUTS = 0.0005, 1e-4, 20
_NEAR_BOUND = 0.9
# Keeps the start finite at a site without wind.
_LEAST_MEAN_OUTPUT = 0.01
# Twice the allowed hours count as this share of the cost. A real halving costs under a tenth.
_EXCESS_HOURS_PRICE = 0.5
# A design serves a limit on lost hours while it loses at most this many times as many: 5 for 3.
TOLERATED_HOURS = 5 / 3


@dataclass(frozen=True)
class Sizes:
    """The sizes that a plan leaves open, as one vector.

    They are each kind of plant, firm plant, and each store's energy, power and charge.

    Attributes:
        plan: Its prices.
        kinds: `wind`, `solar` or both.
        first: (size,) where a search starts.
        most: (size,) beyond which more is of no use: the peak demand for power, else infinite.
    """

    plan: Plan
    kinds: tuple[str, ...]
    first: np.ndarray
    most: np.ndarray

    @classmethod
    def of(cls, plan: Plan, weather: PlanHours) -> Self:
        kinds, peak = tuple(weather.output), float(weather.demand.max())
        means = [max(one.mean(dtype=float), _LEAST_MEAN_OUTPUT) for one in weather.output.values()]
        plants = [_FIRST_OVERBUILD / len(kinds) / mean for mean in means]
        price = sum(getattr(plan, kind) * size for kind, size in zip(kinds, plants, strict=True))
        sizes = [(size, np.inf) for size in plants] + [(peak / 2, peak)] * bool(plan.firm)
        for store in plan.storage.values():
            energy = min(_FIRST_STORE_SHARE * price / store.energy, _FIRST_STORE_HOURS)
            sizes.append((energy, np.inf))
            if store.hours is None:
                # A converter that also charges may pay beyond the peak.
                sizes.append((peak, np.inf if store.charge is None else peak))
            if store.charge is not None:
                sizes.append((1, np.inf))
        return cls(plan, kinds, *np.array(sizes).T)

    def build(self, sizes: np.ndarray) -> Build:
        left = iter(sizes.tolist())
        plants = {kind: next(left) for kind in self.kinds}
        firm, stores = next(left) if self.plan.firm else 0.0, []
        for store in self.plan.storage.values():
            energy = next(left)
            power = next(left) if store.hours is None else energy / store.hours
            charge = power if store.charge is None else next(left)
            stores.append(Store(power, charge, energy, store.efficiency))
        return Build(plants, firm, tuple(stores))


def objective(
    plan: Plan, builds: Sequence[Build], shortage: Shortage, probabilities: np.ndarray
) -> np.ndarray:
    """(design,) the yearly cost, raised steeply where the plan's `lost_hours` are exceeded."""
    costs = yearly_costs(plan, builds, shortage, probabilities)
    if plan.lost_hours is None:
        return costs
    over = ((shortage.hours * probabilities).sum(1) / plan.lost_hours - 1).clip(0)
    # The added price keeps building nothing, which costs nothing, from being the best.
    return costs + _EXCESS_HOURS_PRICE * over * np.maximum(costs, plan.wind)


def best_sizes(
    sizes: Sizes, weather: PlanHours, probabilities: np.ndarray, start: np.ndarray | None = None
) -> np.ndarray:
    """(size,) the cheapest design on these periods, searched for from `start` or `sizes.first`."""
    plan = sizes.plan

    def values_of(vectors: np.ndarray) -> np.ndarray:
        # Not cut to `sizes.most`: were more of no cost, the search would settle beyond the peak.
        builds = [sizes.build(one) for one in vectors]
        return objective(plan, builds, run_builds(builds, weather), probabilities)

    best = sizes.first if start is None else np.minimum(start, sizes.most)
    if plan.value_of_lost_load:
        best = _by_cuts(sizes, weather, probabilities, best)
    if plan.lost_hours or len(plan.storage) > 1:
        # Over the square roots of the sizes, so that none is negative and 0 can be reached.
        root = np.sqrt(best / sizes.first)
        root = least_point(lambda at: values_of(sizes.first * at**2), root, _FIRST_STEP, _TOLERANCE)
        best = np.minimum(sizes.first * root**2, sizes.most)
    # A search only nears a bound, and a power just short of a flat demand loses many hours.
    for index in np.flatnonzero((best > _NEAR_BOUND * sizes.most) & (best < sizes.most)):
        tried = np.tile(best, (2, 1))
        tried[0, index] = sizes.most[index]
        best = tried[values_of(tried).argmin()]
    return best


def _by_cuts(
    sizes: Sizes, weather: PlanHours, probabilities: np.ndarray, start: np.ndarray
) -> np.ndarray:
    """The decomposition of Benders (1962), with a cut for each period and a trust region.

    A period's running cost is convex in the sizes, so its tangent at any design lies below it. A
    linear programme finds the least cost that the tangents so far allow, near the best design.
    There new tangents are taken, until the programme promises next to nothing more.
    """
    plan, count, unit = sizes.plan, weather.count, sizes.first
    prices = np.array([building_cost(plan, sizes.build(one)) for one in np.diag(unit)])
    # The unknowns are the sizes in `unit`, and each period's running cost. For CVaR, also VaR and
    # each period's excess over it.
    tail = [[1], probabilities / plan.risk.tail] if plan.risk else []
    scale = prices.sum()
    weights = np.concatenate([prices / scale, probabilities, *tail])
    low, high = np.zeros(len(weights)), np.full(len(weights), np.inf)
    cuts, most = _Cuts(len(weights)), sizes.most / unit
    best = tried = start / unit
    least, radius = np.inf, _WIDEST
    for _ in range(_MOST_CUTS * len(unit)):
        build = sizes.build(tried * unit)
        shortage = run_builds([build], weather)
        cost = yearly_costs(plan, [build], shortage, probabilities)[0] / scale
        if cost < least:
            best, least = tried, cost
        else:
            radius = max(_NARROWEST, radius * _NARROWING)
        short = np.flatnonzero(shortage.lost[0] + shortage.burnt[0])
        if len(short):
            values = _cost_parts(plan, shortage)[:, 0, short] / scale
            # Towards less, where a period that falls short still does.
            steps = np.where(tried > _SLOPE_STEP, -_SLOPE_STEP * tried.clip(0.1), _SLOPE_STEP)
            near = [sizes.build(one * unit) for one in tried + np.diag(steps)]
            moved = _cost_parts(plan, run_builds(near, weather.take(short))) / scale
            for part, own in enumerate(values):
                slopes = ((moved[part] - own) / steps[:, None]).T
                # The unknowns that together must reach each tangent.
                var = np.full(len(short), count)
                above = len(unit) + (np.c_[var, var + 1 + short] if part else short[:, None])
                cuts.add(slopes, above, slopes @ tried - own)
        reach = radius * best.clip(_LEAST_REACH)
        low[: len(unit)], high[: len(unit)] = np.clip([best - reach, best + reach], 0, most)
        # With no whole numbers this is `linprog` without its checks, which outlast the solving.
        found = milp(weights, bounds=Bounds(low, high), constraints=cuts.constraint())
        if not found.success or found.fun > least * (1 - _GAP):
            break
        tried = found.x[: len(unit)].clip(0)
    return best * unit


class _Cuts:
    """The rows of a linear programme in `width` unknowns, of which the sizes come first."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.values, self.limits = np.empty(0), np.empty(0)
        self.columns, self.starts = np.empty(0, np.int32), np.zeros(1, np.int32)

    def add(self, slopes: np.ndarray, above: np.ndarray, limits: np.ndarray) -> None:
        """`slopes(cut, size)` @ sizes - the unknowns `above(cut, 1 or 2)` ≤ `limits(cut)`."""
        values = np.hstack([slopes, -np.ones(above.shape)])
        columns = np.hstack([np.indices(slopes.shape)[1], above])
        ends = self.starts[-1] + values.shape[1] * np.arange(1, len(values) + 1)
        self.values, self.limits = np.append(self.values, values), np.append(self.limits, limits)
        self.columns = np.append(self.columns, columns.astype(np.int32))
        self.starts = np.append(self.starts, ends.astype(np.int32))

    def constraint(self) -> LinearConstraint:
        shape = len(self.limits), self.width
        rows = sparse.csr_array((self.values, self.columns, self.starts), shape)
        return LinearConstraint(rows, ub=self.limits)


def _cost_parts(plan: Plan, shortage: Shortage) -> np.ndarray:
    """(1 or 2, design, period) the running cost that enters by its mean, and that by its CVaR."""
    lost, weight = plan.value_of_lost_load * shortage.lost, plan.risk.weight if plan.risk else 0
    mean = (1 - weight) * lost + (plan.firm.fuel if plan.firm else 0) * shortage.burnt
    return np.stack([mean, weight * lost] if plan.risk else [mean])
