"""The cost of reducing: size the plan on a few periods, then operate it over all scenarios."""

from itertools import chain

import pandas as pd

from windyears.config.reduction import Costs
from windyears.plan.operation import Operation, operate
from windyears.plan.sizing import size_on_many, size_plan
from windyears.power.pool import Periods, Pool
from windyears.year import HOURS


def at_planned_mix(costs: Costs, pool: Pool) -> Costs:
    """With `wind` as the price of a MW of all plants, in the portfolio's proportions."""
    solar = pool.portfolio.solar_share
    return costs.model_copy(update={"wind": (1 - solar) * costs.wind + solar * costs.solar})


def reduction_cost(sets: list[tuple[str, Periods]], pool: Pool, costs: Costs) -> pd.DataFrame:
    """What it costs to size the plan on each set in place of on all scenarios.

    A design's real cost is its mean over all scenarios. The reference is the design of
    `size_on_many` on the first block of them, or any set's design that is cheaper still, so no
    extra cost is negative. The cost is so flat there that further years would not lower it.

    Args:
        sets: Each set of weighted years or days, with the name of its method.
        pool: All scenarios. Each is read once.
        costs: The prices, and the battery's hours and efficiency.

    Returns:
        A row for each set, then `all_scenarios` for the reference. Beside `method` and `size`:

        - `extra_cost_percent`: the real cost over the reference's.
        - `cost_error_percent`: the cost that the set promised over the real one.
        - `energy_error_percent`: the set's mean output over the pool's.
        - `wind_mw`, `battery_mwh`, `backup_mw`: the design, at the pool's demand. With solar,
          also `solar_mw`: the plan keeps the portfolio's mix, and pays each kind its own price.
        - `lost_load_percent`, `cost_per_mwh`: real, and of the demand's energy.
    """
    scale, peak = pool.mean_demand, pool.peak_demand / pool.mean_demand
    solar, mean_output = pool.portfolio.solar_share, pool.mean_output
    costs = at_planned_mix(costs, pool)
    sized = [size_plan(periods, costs) for _, periods in sets]
    longest = max(range(len(sets)), key=lambda index: sets[index][1].output.size)
    blocks = pool.blocks()
    first = next(blocks)
    best = size_on_many(sized[longest].design, first, peak, costs)
    designs = [best, *(one.design for one in sized)]
    outcomes, tuned = operate(designs, chain([first], blocks), pool.count, peak, costs)
    reference = min([*outcomes, tuned], key=lambda one: one.cost)

    def row(method: str, size: int, real: Operation, seen: Operation, output: float) -> dict:
        return {
            "method": method,
            "size": size,
            "extra_cost_percent": 100 * (real.cost / reference.cost - 1),
            "cost_error_percent": 100 * (seen.cost / real.cost - 1),
            "energy_error_percent": 100 * (output / mean_output - 1) if mean_output else 0.0,
            "wind_mw": real.design.wind * scale * (1 - solar),
            **({"solar_mw": real.design.wind * scale * solar} if solar else {}),
            "battery_mwh": real.design.battery * scale,
            "backup_mw": real.design.backup * scale,
            "lost_load_percent": 100 * real.lost,
            "cost_per_mwh": real.cost / HOURS,
        }

    rows = [
        row(
            method, len(one.output), real, seen, one.probabilities @ one.output.mean(1, dtype=float)
        )
        for (method, one), real, seen in zip(sets, outcomes[1:], sized, strict=True)
    ]
    whole = row("all_scenarios", pool.count, reference, reference, mean_output)
    return pd.DataFrame([*rows, whole])
