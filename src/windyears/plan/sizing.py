"""The cheapest design, on a few weighted periods or on thousands of years.

Only wind and battery are searched for: given those, the best backup is a quantile.
"""

import itertools
from dataclasses import replace

import numpy as np

from windyears.config.reduction import Costs
from windyears.plan.operation import Design, Operation, operate, periods_operator
from windyears.power.pool import OutputAndDemand, Periods

# The searches' constants are judgements; the tests hold the results against a linear programme.
# The pattern search's first steps: wind that yields a quarter of the demand, and a battery of two
# hours of it. Five halvings end at 0.8 % of the demand and four minutes.
_FIRST_WIND_STEP, _FIRST_BATTERY_STEP = 0.25, 2.0
_HALVINGS = 5
# A bound on that search, for prices at which more wind or battery never stops paying.
_MOST_TRIES = 2000
# Keeps the step finite at a site without wind.
_LEAST_MEAN_OUTPUT = 0.01
# The six (wind, battery) offsets, in steps, that fix a quadratic's six coefficients.
_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1)])
# A step of (wind, battery) is this share of the design, plus a floor for a design of zero.
_STEP_SHARES, _LEAST_STEPS = np.array([0.025, 0.08]), np.array([0.01, 0.1])
# The quadratic is trusted up to this many steps away, and is read every twentieth of a step.
_TRUSTED_STEPS, _GRID_POINTS = 2, 81
# The backup has settled when resizing it saves less than this share of the cost.
_SETTLED_SAVING = 2e-4
_MOST_MOVES = 12


def size_plan(periods: Periods, costs: Costs) -> Operation:
    """The cheapest design for a few weighted periods, by a pattern search.

    It starts from wind that yields the demand's energy and a two-hour battery. It tries the eight
    neighbours a step away, moves to the cheapest, and halves the step when none is cheaper.
    SciPy's searches are no faster on the whole (benchmarks/planning_solvers.py).

    Returns:
        The design, with the cost that these periods promise.
    """
    operate_sizes = periods_operator(periods, costs)
    mean = max(float(periods.probabilities @ periods.output.mean(1)), _LEAST_MEAN_OUTPUT)
    # Points are whole multiples of the finest step, so none is tried twice.
    unit = np.array([_FIRST_WIND_STEP / mean, _FIRST_BATTERY_STEP]) / 2**_HALVINGS
    tried: dict[tuple[int, ...], Operation] = {}
    step = 2**_HALVINGS
    best: tuple[int, ...] = (round(step / _FIRST_WIND_STEP), step)
    for _ in range(_MOST_TRIES):
        around = itertools.product(*((max(0, at - step), at, at + step) for at in best))
        if new := sorted(set(around) - set(tried)):
            tried |= dict(zip(new, operate_sizes(np.array(new) * unit), strict=True))
        previous, best = best, min(tried, key=lambda point: tried[point].cost)
        step = step // 2 if best == previous else step
        if not step:
            break
    return tried[best]


def size_on_many(start: Design, years: OutputAndDemand, peak: float, costs: Costs) -> Design:
    """The cheapest design over many equally likely years, in few passes over them.

    Over thousands of years the cost is smooth, so six designs, run in one pass, fix a quadratic in
    wind and battery. The search moves to its lowest point until that lies nearby. SciPy's searches
    make a pass for each design, and take several times as long (benchmarks/planning_solvers.py).

    Args:
        start: A design near the best, such as one from `size_plan`.
        years: Their output and demand.
        peak: The highest demand in any of them, over the mean.
        costs: The prices, and the battery's hours and efficiency.
    """
    axis = np.linspace(-_TRUSTED_STEPS, _TRUSTED_STEPS, _GRID_POINTS)
    offsets = np.stack(np.meshgrid(axis, axis), -1).reshape(-1, 2)
    design = start
    for _ in range(_MOST_MOVES):
        step = _STEP_SHARES * [design.wind, design.battery] + _LEAST_STEPS
        centre = np.maximum([design.wind, design.battery], step)
        stencil = [Design(wind, store, design.backup) for wind, store in centre + step * _STENCIL]
        outcomes, tuned = operate(stencil, [years], len(years[0]), peak, costs)
        quadratic = np.linalg.solve(_terms(_STENCIL), [one.cost for one in outcomes])
        allowed = offsets[(centre + step * offsets >= -1e-9).all(1)]
        lowest = allowed[(_terms(allowed) @ quadratic).argmin()]
        wind, battery = np.maximum(centre + step * lowest, 0).tolist()
        design = replace(tuned.design, wind=wind, battery=battery)
        settled = tuned.cost > outcomes[0].cost * (1 - _SETTLED_SAVING)
        if settled and np.abs(lowest).max() < _TRUSTED_STEPS:
            break
    return design


def _terms(offsets: np.ndarray) -> np.ndarray:
    """(point, 6) the terms of a quadratic at each (wind, battery)."""
    wind, battery = offsets.T
    return np.stack([np.ones(len(wind)), wind, battery, wind**2, battery**2, wind * battery], 1)
