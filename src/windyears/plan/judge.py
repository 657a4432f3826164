"""What a set of years must match to serve the test plans, and how well a given set does.

`select.deficit_years` chooses the years. It is given a `PlanJudge`, and knows nothing of plans.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from windyears.config.reduction import Plan
from windyears.plan.droughts import FAILING_SHARES, daily_depths, measure_droughts
from windyears.plan.expansion import PlanHours, Shortage, building_cost, run_builds, running_costs
from windyears.plan.given import GivenSystem
from windyears.plan.optimum import TOLERATED_HOURS, Sizes, best_sizes, objective
from windyears.plan.variants import variant_losses
from windyears.power.pool import Pool
from windyears.stats.thinning import rarity, thinned

# The years held in memory: 70 MB for each of wind, solar and demand.
MOST_YEARS_HELD = 2000
# The errors that matter equally. Judgements, made on the example, a MERRA-2 node and southern
# Sweden. First the root mean square of the relative errors over the grid of designs: of the stores'
# deficits, of the steps between one store's and the next's, and of the energies without a store.
_DEFICIT_ERROR, _STEP_ERROR, _SHORT_ERROR, _PEAK_ERROR = 0.1, 0.25, 0.004, 0.1
# A rarer deficit is less certain itself, so its error may be this many times as large.
_RARE_ERRORS = (FAILING_SHARES[:, None, None] / 0.05) ** -0.15
# Relative errors at a given system, and at each of its variants.
_GIVEN_ERROR, _VARIANT_ERROR = 0.03, 0.15
# Then for each design tried for a plan: a share of its whole cost, and of its lost hours.
_COST_ERROR, _HOURS_ERROR, _LIMITED_HOURS_ERROR = 0.003, 0.5, 0.1
# A neighbour differs in one size, by what costs this share of the plan, or by a share of that size.
_NEIGHBOUR_COST, _NEIGHBOUR_SHARE = 0.02, 0.2
# Far from the best design, an error of this share of the running cost misleads no search.
_RUNNING_ERROR = 0.15
# A set serves a plan well enough, on the years it was chosen from, within this extra cost and this
# excess of a limit on lost hours.
_GOOD_COST, _GOOD_HOURS = 0.002, 0.15


@dataclass
class _Search:
    """The designs of one plan that have been run through all held years."""

    sizes: Sizes
    best: np.ndarray
    least: float = np.inf
    # The cost of the design whose neighbours were last run.
    surrounded: float = np.inf
    rows: list[np.ndarray] = field(default_factory=list)
    # Some small designs, each with the years in which it loses load.
    losing: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)

    def may_lose(self, design: np.ndarray) -> np.ndarray | None:
        """The years in which the best of those that are nowhere larger loses; None for all."""
        smaller = (years for other, years in self.losing if (other <= design).all())
        return min(smaller, key=len, default=None)


class PlanJudge:
    """Holds all generated years, or a weighted sample that keeps the rare ones.

    Attributes:
        numbers: (year,) the scenarios held.
        shares: (year,) the share of all scenarios that each stands for.
    """

    def __init__(
        self,
        pool: Pool,
        forced: np.ndarray,
        plans: Mapping[str, Plan],
        system: GivenSystem | None = None,
    ) -> None:
        """Choose the years to hold, and measure their droughts.

        Args:
            pool: All generated years.
            forced: The scenarios to hold in any case.
            plans: The test plans by name. Without plants there is nothing to size, and none counts.
            system: A given system, whose deficits are to be matched too.
        """
        plans = plans if pool.mean_by_kind else {}
        self._given = np.empty((2, 0, pool.count))
        if system:
            self._given = variant_losses(system, pool.pieces(), pool.mean_demand)
        scores = np.ones(pool.count)
        if pool.count > MOST_YEARS_HELD:
            scores = rarity(daily_depths(pool)) + (rarity(self._given[0]) if system else 0)
        self.numbers, self.shares = thinned(scores, MOST_YEARS_HELD, forced)
        self._weather = PlanHours.read(pool, self.numbers)
        droughts = measure_droughts(self._weather, pool.mean_by_kind)
        deficits = droughts.deficits(self.shares)
        self._rows = [
            self._relative(deficits, _DEFICIT_ERROR * _RARE_ERRORS),
            self._relative(np.diff(deficits, axis=0), _STEP_ERROR * _RARE_ERRORS[1:]),
            self._relative(droughts.short, _SHORT_ERROR),
            self._relative(droughts.peaks, _PEAK_ERROR),
            *map(self._given_rows, self._given),
        ]
        sizes = {name: Sizes.of(plan, self._weather) for name, plan in plans.items()}
        self._searches = {name: _Search(one, one.first) for name, one in sizes.items()}

    def errors(self) -> np.ndarray:
        """(row, year) each year's departure from the mean of all, in units that matter equally."""
        return np.vstack(self._rows + [row for one in self._searches.values() for row in one.rows])

    def try_set(
        self, years: np.ndarray, probabilities: np.ndarray, from_best: bool = False
    ) -> list[np.ndarray]:
        """Size each plan on these of the held years, and run it through all of them.

        What that design loses in each year joins `errors`; so does what its neighbours lose, if it
        is clearly the best so far.

        Args:
            years: Indices into `numbers`.
            probabilities: Of those years.
            from_best: Whether to search from the best design so far. That is quicker, but it
                flatters a set on which many designs cost alike.

        Returns:
            What `shortfall` needs to judge the set, now or later.
        """
        found = []
        for search in self._searches.values():
            start = search.best if from_best else None
            design = best_sizes(search.sizes, self._weather.take(years), probabilities, start)
            found.append(self._run(search, design[None])[0])
            if search.least < search.surrounded * (1 - _GOOD_COST) and len(near := _near(search)):
                self._run(search, near)
                search.surrounded = search.least
        return found

    def shortfall(self, outcomes: list[np.ndarray], tolerance: float | None = None) -> float:
        """How badly a set served its worst plan, beside the best designs so far.

        Under 1 it is good; or, given the `tolerance` of extra cost in %, tolerable with room to
        spare for years that it has not seen.
        """
        worst, most_cost, most_hours = 0.0, _GOOD_COST, _GOOD_HOURS
        if tolerance:
            most_cost, most_hours = tolerance / 200, (TOLERATED_HOURS - 1) / 2
        for search, (cost, hours) in zip(self._searches.values(), outcomes, strict=True):
            worst = max(worst, (cost / search.least - 1) / most_cost)
            if limit := search.sizes.plan.lost_hours:
                worst = max(worst, (hours / limit - 1) / most_hours)
        return worst

    def best_designs(self) -> dict[str, list[float]]:
        """By plan, the cheapest design that was tried, as a vector of `optimum.Sizes`."""
        return {name: one.best.tolist() for name, one in self._searches.items()}

    def given_losses(self, scenarios: np.ndarray, probabilities: np.ndarray) -> np.ndarray | None:
        """(2, 2) the given system's MWh and hours lost a year: in all scenarios, and in these."""
        if not self._given.size:
            return None
        losses = self._given[:, 0].astype(float)
        return np.stack([losses.mean(1), losses[:, scenarios] @ probabilities])

    def _run(self, search: _Search, designs: np.ndarray) -> np.ndarray:
        """(design, 2) cost and lost hours over all held years."""
        plan, builds = search.sizes.plan, [search.sizes.build(one) for one in designs]
        shortage = self._shortage(search, designs)
        running = running_costs(plan, shortage, self.shares)
        means, hours = running @ self.shares, shortage.hours @ self.shares
        costs = means + [building_cost(plan, one) for one in builds]
        values = objective(plan, builds, shortage, self.shares)
        if values.min() < search.least:
            search.best, search.least = designs[values.argmin()], float(values.min())
        slack = np.maximum(_COST_ERROR * costs, _RUNNING_ERROR * means)
        error = _LIMITED_HOURS_ERROR if plan.lost_hours else _HOURS_ERROR
        search.rows += [
            (running - means[:, None]) / slack[:, None],
            (shortage.hours - hours[:, None]) / (error * hours.clip(plan.lost_hours or 1))[:, None],
        ]
        return np.c_[costs, hours]

    def _shortage(self, search: _Search, designs: np.ndarray) -> Shortage:
        """With one store, more of anything loses no more: most years need only a small design."""
        sizes, smallest = search.sizes, designs.min(0)
        builds = [sizes.build(one) for one in designs]
        if sizes.plan.firm or len(sizes.plan.storage) > 1:
            return run_builds(builds, self._weather)
        if len(builds) > 2:
            known = search.may_lose(smallest)
            lost = run_builds([sizes.build(smallest)], self._weather, known).lost[0]
            search.losing.append((smallest, np.flatnonzero(lost)))
        return run_builds(builds, self._weather, search.may_lose(smallest))

    def _relative(self, values: np.ndarray, error: np.ndarray | float) -> np.ndarray:
        """Rows from `values(..., year)` that together count as one, at this relative error."""
        means = values @ self.shares
        rows = values / np.where(means > 0, means, 1)[..., None] - 1
        return (rows / (error * means.size**0.5))[means > 0]

    def _given_rows(self, losses: np.ndarray) -> np.ndarray:
        """From `losses(variant, scenario)`. None need be much surer than all scenarios are."""
        means = losses.mean(1, dtype=float)
        error = np.where(np.arange(len(means)), _VARIANT_ERROR, _GIVEN_ERROR) * means
        error = np.maximum(error, losses.std(1) / losses.shape[1] ** 0.5 / 4)
        return (losses[:, self.numbers] - means[:, None])[means > 0] / error[means > 0, None]


def _near(search: _Search) -> np.ndarray:
    """(design, size) a step up and down from the best design, in each size that is at no bound."""
    sizes, best = search.sizes, search.best
    prices = np.array([building_cost(sizes.plan, sizes.build(one)) for one in np.diag(best)])
    shares = np.minimum(_NEIGHBOUR_COST * search.least / prices.clip(1e-9), _NEIGHBOUR_SHARE)
    steps = np.diag(shares * best)[(best > 0) & (best < sizes.most)]
    return np.minimum(best + np.vstack([steps, -steps]), sizes.most)
