"""plans.csv: each test plan is sized on each set, then run through years that no choice saw."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from windyears.config.reduction import BACKUP_PLAN, Costs, Plan, Reduction
from windyears.plan.cost import at_planned_mix
from windyears.plan.dispatch import Store
from windyears.plan.expansion import (
    Build,
    PlanHours,
    Shortage,
    run_builds,
    running_costs,
    yearly_costs,
)
from windyears.plan.operation import Design, Operation, operate
from windyears.plan.optimum import TOLERATED_HOURS, Sizes, best_sizes
from windyears.plan.sizing import size_plan
from windyears.power.pool import Periods, Pool, in_blocks, joined, years_in_cache
from windyears.year import HOURS

# Judgements. No drought decides the plan with backup, so this many years test it well enough. The
# other plans are run through a few at a time, which moves no result.
_BACKUP_YEARS, _YEARS_AT_ONCE = 250, 64

# Each set of weighted years or days, with the name of its method.
Sets = Sequence[tuple[str, Periods]]


def plan_scores(
    sets: Sets,
    unseen: Iterable[np.ndarray],
    pool: Pool,
    settings: Reduction,
    best_designs: Mapping[str, Sequence[float]],
    backup_costs: pd.DataFrame,
) -> pd.DataFrame:
    """What it costs to size each test plan on each set in place of on all scenarios.

    Args:
        sets: The sets to size on.
        unseen: Further generated years, as pieces `profiles(year, profile, 8760)`.
        pool: The generated years that the sets were chosen from.
        settings: The plans, the prices of the plan `backup`, and the tolerance.
        best_designs: By plan, the sizes that suit all scenarios best.
        backup_costs: The table of `cost.reduction_cost`, whose designs are those of `backup`.

    Returns:
        For each `plan`, a row for each set's `method` and `size`, and last `all_scenarios`:

        - `extra_cost_percent`: over the last row's cost. It is negative if a design is luckier in
          these years, or breaks a limit on lost hours.
        - `lole_hours`: the mean number of hours a year in which load is lost.
        - `standard_error`: of the extra cost, from there being only `test_years`; not for `backup`.
        - `serves`: whether the extra cost and the hours are tolerable.
        - `wind_mw`, `solar_mw`, `firm_mw`, `storage_mwh`: the design, at the pool's demand.
        - `cost_per_mwh`: of the demand's energy.
    """
    costs = at_planned_mix(settings.costs, pool)
    designs = _backup_designs(sets, backup_costs, costs, pool.mean_demand)
    builds = {name: _builds(settings.plans[name], sets, one) for name, one in best_designs.items()}
    shortages: dict[str, list[Shortage]] = {name: [] for name in builds}
    pieces = map(pool.periods, in_blocks(unseen, years_in_cache(pool.portfolio)))
    first = _next_years(pieces, _BACKUP_YEARS)
    backup, backup_years = _operated(designs, first, costs), sum(len(one.output) for one in first)
    waiting = chain(first, pieces)
    while part := _next_years(waiting, _YEARS_AT_ONCE):
        weather = PlanHours.of(joined(part))
        for name, own in builds.items():
            shortages[name].append(run_builds(own, weather))

    def table(
        name: str, built: list[Build], count: int, cost: np.ndarray, hours: np.ndarray
    ) -> pd.DataFrame:
        sizes = {
            **{f"{kind}_mw": [one.plants[kind] for one in built] for kind in pool.mean_by_kind},
            "firm_mw": [one.firm for one in built],
            "storage_mwh": [sum(store.energy for store in one.stores) for one in built],
        }
        extra = 100 * (cost / cost[-1] - 1)
        return pd.DataFrame(
            {
                "plan": name,
                "method": [*(method for method, _ in sets), "all_scenarios"],
                "size": [*(len(one.output) for _, one in sets), pool.count],
                "extra_cost_percent": extra,
                "lole_hours": hours,
                "standard_error": np.nan,
                "serves": extra <= settings.tolerance,
                **{key: pool.mean_demand * np.array(one) for key, one in sizes.items()},
                "cost_per_mwh": cost / HOURS,
                "test_years": count,
            }
        )

    outcomes = np.array([(one.cost, one.lost_hours) for one in backup]).T
    built = [_as_build(one, costs, pool) for one in designs]
    tables = [table(BACKUP_PLAN, built, backup_years, *outcomes)]
    for name, own in builds.items():
        plan, shortage = settings.plans[name], Shortage.joined(shortages[name])
        count = shortage.lost.shape[1]
        equal = np.full(count, 1 / count)
        cost, hours = yearly_costs(plan, own, shortage, equal), shortage.hours.mean(1)
        rows, running = table(name, own, count, cost, hours), running_costs(plan, shortage, equal)
        rows["standard_error"] = 100 * (running - running[-1]).std(1) / count**0.5 / cost[-1]
        if plan.lost_hours:
            # If these years are hard on the best design too, the set is not to blame.
            rows["serves"] &= hours <= TOLERATED_HOURS * max(plan.lost_hours, hours[-1])
        tables.append(rows)
    return pd.concat(tables, ignore_index=True)


def _builds(plan: Plan, sets: Sets, best: Sequence[float]) -> list[Build]:
    """The plan as sized on each set, and last its `best` sizes."""
    builds = []
    for _, periods in sets:
        weather = PlanHours.of(periods)
        sizes = Sizes.of(plan, weather)
        builds.append(sizes.build(best_sizes(sizes, weather, periods.probabilities)))
    return [*builds, sizes.build(np.array(best))]


def _backup_designs(sets: Sets, table: pd.DataFrame, costs: Costs, demand: float) -> list[Design]:
    """For each set, and last for all scenarios: from the table if it is there, else sized now."""
    plants = table.filter(["wind_mw", "solar_mw"]).sum(axis=1)
    sizes = np.c_[plants, table["battery_mwh"], table["backup_mw"]] / demand
    keys = zip(table["method"], table["size"], strict=True)
    known = {key: Design(*row) for key, row in zip(keys, sizes.tolist(), strict=True)}
    own = [
        known.get((method, len(one.output))) or size_plan(one, costs).design for method, one in sets
    ]
    return [*own, Design(*sizes[-1].tolist())]


def _as_build(design: Design, costs: Costs, pool: Pool) -> Build:
    solar, power = pool.portfolio.solar_share, design.battery / costs.battery_hours
    plants = {"wind": (1 - solar) * design.wind, "solar": solar * design.wind}
    battery = Store(power, power, design.battery, costs.battery_efficiency)
    return Build(plants, design.backup, (battery,))


def _operated(designs: Sequence[Design], parts: Sequence[Periods], costs: Costs) -> list[Operation]:
    output = np.concatenate([one.output for one in parts])
    demand = np.concatenate([one.demand for one in parts], dtype=np.float32)
    return operate(designs, [(output, demand)], len(output), float(demand.max()), costs)[0]


def _next_years(pieces: Iterator[Periods], least: int) -> list[Periods]:
    """The next pieces that hold at least so many years, or all that are left."""
    taken: list[Periods] = []
    for piece in pieces:
        taken.append(piece)
        if sum(len(one.output) for one in taken) >= least:
            break
    return taken
