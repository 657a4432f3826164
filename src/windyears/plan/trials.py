"""A given system's hours in many trials. A *trial* is a year of weather with one draw of outages.

All firm plant that is up runs before any store gives, and what it has to spare charges the stores.
That is operation for reliability alone: an operator who saves fuel has emptier stores.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce

import numpy as np

from windyears.plan.dispatch import Store, shortfalls
from windyears.plan.given import GivenSystem
from windyears.plan.outages import firm_available
from windyears.power.pool import years_in_cache
from windyears.stats.amplitude import hours_first
from windyears.store.years import History
from windyears.year import DAYS, by_day

# Outages are drawn for this many trials at once, whatever the shards. Changing it changes them.
_BLOCK = 20
# Judgements that move no result. So many trials, in whole blocks, are run at once; and the hours of
# so many stay in memory, in up to 300 MB. Others are read again.
_TRIALS_AT_ONCE, _TRIALS_KEPT = 4 * _BLOCK, 2000
# Judgements. A historical year is used if it has this share of its hours, which leaves some in
# every month; and the years together get about this many draws of outages.
LEAST_COVERAGE = 0.95
_HISTORY_TRIALS = 500
# A shortfall under this share of demand is the rounding of single precision, not a loss of load.
_ROUNDING = 1e-6
_SCENARIO_STREAM, _HISTORY_STREAM = 0, 1


@dataclass(frozen=True)
class LostDays:
    """The days of a `Balance` on which load may be lost.

    Attributes:
        rows: (day,) its trial's place in the balance.
        days: (day,) its place in the year.
        lost, demand: (24, day) in MW.
    """

    rows: np.ndarray
    days: np.ndarray
    lost: np.ndarray
    demand: np.ndarray


@dataclass(frozen=True)
class Balance:
    """The hours of some trials before the stores act, each (24, trial, 365) in MW.

    What is the same in every trial is (24, 1, 365).

    Attributes:
        trials: (trial,) their numbers.
        supply: The output of `wind` and of `solar`, if there is any.
        firm: The firm capacity that is up.
        known: False in the hours that fill a gap of history.
    """

    trials: np.ndarray
    demand: np.ndarray
    supply: dict[str, np.ndarray]
    firm: np.ndarray
    known: np.ndarray

    @cached_property
    def coverage(self) -> np.ndarray:
        """(trial or 1,) the share of the hours that are known."""
        return self.known.sum(0, dtype=np.uint8).mean(1) / 24

    @property
    def all_alike(self) -> bool:
        """Whether every trial has the same hours."""
        parts = self.demand, self.firm, self.known, *self.supply.values()
        return all(one.shape[1] == 1 for one in parts)

    def net_demand(self) -> np.ndarray:
        """Demand less wind and solar."""
        return reduce(np.subtract, self.supply.values(), self.demand)

    def lost(self, stores: Sequence[Store], perfect: float = 0) -> LostDays:
        """What goes unserved; `perfect` is MW of further plant that never fails."""
        net = np.empty((24, len(self.trials), DAYS), np.float32)
        np.subtract(self.demand - np.float32(perfect), self.firm, out=net)
        for output in self.supply.values():
            net -= output
        at_risk, left = shortfalls(net[:, None], [stores])
        rows, days = np.divmod(at_risk, DAYS)
        demand = on_days(self.demand, rows, days)
        left *= (left > _ROUNDING * demand) & on_days(self.known, rows, days)
        return LostDays(rows, days, left, demand)

    def per_year(self, rows: np.ndarray, hourly: np.ndarray) -> np.ndarray:
        """(trial,) sums of `hourly(24, day)` on days of these trials, scaled up for any gaps."""
        return np.bincount(rows, hourly.sum(0, dtype=float), len(self.trials)) / self.coverage

    def without(self, kind: str) -> "Balance":
        return replace(self, supply={key: one for key, one in self.supply.items() if key != kind})

    def only(self, rows: np.ndarray) -> "Balance":
        """The trials at these places."""

        def taken(hours: np.ndarray) -> np.ndarray:
            return hours if hours.shape[1] == 1 else hours.take(rows, 1)

        supply = {kind: taken(output) for kind, output in self.supply.items()}
        demand, firm, known = map(taken, (self.demand, self.firm, self.known))
        return Balance(self.trials[rows], demand, supply, firm, known)


def on_days(hours: np.ndarray, rows: np.ndarray, days: np.ndarray) -> np.ndarray:
    """(24, day) from an array of a `Balance`, on these days of the trials at these places."""
    return hours.reshape(24, -1).take(days if hours.shape[1] == 1 else rows * DAYS + days, 1)


@dataclass(frozen=True)
class Trials:
    """Trial t is year `t // draws` with its own outages.

    Attributes:
        years: (year,) scenario numbers or calendar years.
        profiles_of: From an array of `years` to their (year, profile, 8760).
        draws: The trials of each year.
        consecutive_years: That many years in a row share their slow weather.
        seed, stream: Together they fix the outages.
    """

    system: GivenSystem
    years: np.ndarray
    profiles_of: Callable[[np.ndarray], np.ndarray]
    seed: int
    draws: int = 1
    consecutive_years: int = 1
    stream: int = _SCENARIO_STREAM
    _kept: dict[int, Balance] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.years) * self.draws

    @property
    def cluster(self) -> int:
        """How many trials in a row depend on one another."""
        return self.draws * self.consecutive_years

    @property
    def stores(self) -> list[Store]:
        return [Store(**one.model_dump()) for one in self.system.stores.values()]

    def balances(self, wanted: np.ndarray | None = None, without: str = "") -> Iterator[Balance]:
        """Every trial, or those where `wanted(trial)` is true, some at a time.

        They are of the system `without` its `wind` or its `solar`, if that is given.
        """
        for first in range(0, len(self), _TRIALS_AT_ONCE):
            trials = np.arange(first, min(first + _TRIALS_AT_ONCE, len(self)))
            rows = np.arange(len(trials)) if wanted is None else np.flatnonzero(wanted[trials])
            if not len(rows):
                continue
            if first >= _TRIALS_KEPT:
                yield self._balance(trials[rows]).without(without)
                continue
            if first not in self._kept:
                self._kept[first] = self._balance(trials)
            balance = self._kept[first].without(without)
            yield balance if len(rows) == len(trials) else balance.only(rows)

    def _balance(self, trials: np.ndarray) -> Balance:
        years, places = np.unique(self.years[trials // self.draws], return_inverse=True)
        hours = self._weather(years)
        known = np.ones((24, 1, DAYS), bool)
        if not all(np.isfinite(one).all() for one in hours.values()):
            known = np.isfinite(sum(hours.values()))
            hours = {name: _filled(one) for name, one in hours.items()}
        demand = hours.pop("demand")
        each_year = Balance(years, demand, hours, demand[:, :1], known)
        if not np.array_equal(places, np.arange(len(years))):
            each_year = each_year.only(places)
        return replace(each_year, trials=trials, firm=self._firm(trials))

    def _weather(self, years: np.ndarray) -> dict[str, np.ndarray]:
        """The `demand` and each kind's supply, laid out as in a `Balance`."""
        hours: dict[str, np.ndarray] = {}
        system, step = self.system, years_in_cache(self.system.portfolio)
        if (fixed := system.fixed_demand) is not None:
            hours["demand"] = hours_first(fixed[None].astype(np.float32))
        for first in range(0, len(years), step):
            profiles = self.profiles_of(years[first : first + step])
            own = {"demand": system.demand(profiles)} if fixed is None else {}
            for name, values in (own | system.supply(profiles)).items():
                if not first:
                    hours[name] = np.empty((24, len(years), DAYS), np.float32)
                hours[name][:, first : first + step] = by_day(values).transpose(2, 0, 1)
        return hours

    def _firm(self, trials: np.ndarray) -> np.ndarray:
        plants = self.system.firm
        if not self.system.can_fail:
            return np.full((24, 1, DAYS), self.system.mean_firm_capacity, np.float32)
        firm = np.empty((24, len(trials), DAYS), np.float32)
        for block in np.unique(trials // _BLOCK).tolist():
            drawn = firm_available(plants, _BLOCK, self.seed, (self.stream, block))
            own = slice(*np.searchsorted(trials, [block * _BLOCK, (block + 1) * _BLOCK]))
            firm[:, own] = by_day(drawn[trials[own] % _BLOCK]).transpose(2, 0, 1)
        return firm


def history_trials(system: GivenSystem, history: History, seed: int) -> Trials:
    """The trials of history's nearly whole years, of which there may be none."""
    profiles = history.profiles
    whole = [np.isfinite(system.net_demand(one)).mean() >= LEAST_COVERAGE for one in profiles]
    years = history.years[np.flatnonzero(whole)]
    draws = math.ceil(_HISTORY_TRIALS / len(years)) if system.can_fail and len(years) else 1

    def profiles_of(some: np.ndarray) -> np.ndarray:
        return profiles[np.searchsorted(history.years, some)]

    return Trials(system, years, profiles_of, seed, draws, stream=_HISTORY_STREAM)


def _filled(hours: np.ndarray) -> np.ndarray:
    """Gaps get the year's mean at that hour of the day: it carries a store, and is no drought."""
    return np.where(np.isnan(hours), np.nanmean(hours, 2, keepdims=True), hours)
