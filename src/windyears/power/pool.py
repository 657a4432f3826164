"""The portfolio's output and demand in all generated years, or in a few weighted years or days.

The stage `select` chooses such periods, and the stage `plan` sizes a system on them.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from windyears.power.portfolio import Portfolio
from windyears.year import HOURS, by_day

# Judgements of speed: 16 site-years (0.6 MB) stay in the processor's cache, and 2000 years of
# output (70 MB) are wide enough to pay for a loop over the hours in Python.
SITE_YEARS_IN_CACHE = 16
_YEARS_IN_BLOCK = 2000

# Equally likely years, as in `Periods`. A demand that is the same in each has only one row.
OutputAndDemand = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Periods:
    """Weighted years or days.

    Attributes:
        output: (period, 8760 or 24) the portfolio's capacity factor.
        demand: Of the same shape, as a share of the mean demand of all scenarios.
        probabilities: (period,) the share of time that each stands for.
        by_kind: Like `output`, for the portfolio's `wind` and its `solar`, if it has any.
    """

    output: np.ndarray
    demand: np.ndarray
    probabilities: np.ndarray
    by_kind: Mapping[str, np.ndarray] = field(default_factory=dict)


@dataclass(frozen=True)
class Pool:
    """All generated years, each with the demand that it is to meet.

    Attributes:
        portfolio: The plants, with a demand.
        profiles_of: From a scenario's number to its (profile, 8760), or from an array of numbers
            to (year, profile, 8760).
        count: The number of scenarios, which are numbered from 0.
        mean_output: The portfolio's capacity factor over all scenarios.
        mean_demand: Over all scenarios, in MW.
        peak_demand: The highest hour of any scenario, in MW.
        mean_by_kind: As `mean_output`, of its `wind` and its `solar`, if it has any.
    """

    portfolio: Portfolio
    profiles_of: Callable[[int | np.ndarray], np.ndarray]
    count: int
    mean_output: float
    mean_demand: float
    peak_demand: float
    mean_by_kind: Mapping[str, float]

    @property
    def planned(self) -> float:
        """The portfolio's own capacity, for each MW of mean demand."""
        return float(self.portfolio.capacities.sum()) / self.mean_demand

    def periods(self, profiles: np.ndarray) -> Periods:
        """The whole years of `profiles(year, profile, 8760)`, as equally likely."""
        factors, fixed = self.portfolio.factors(profiles), self.portfolio.fixed_demand
        demand = (self.portfolio.demand(profiles) if fixed is None else fixed) / self.mean_demand
        by_kind = self.portfolio.by_kind(factors)
        output = (
            next(iter(by_kind.values())) if len(by_kind) == 1 else self.portfolio.combine(factors)
        )
        equal = np.full(len(profiles), 1 / len(profiles))
        return Periods(output, np.broadcast_to(demand, output.shape), equal, by_kind)

    def years(self, scenarios: np.ndarray, probabilities: np.ndarray) -> Periods:
        """The whole years with these numbers."""
        each = [self.periods(profiles) for profiles in self.pieces(scenarios)]
        return replace(joined(each), probabilities=probabilities)

    def days(self, scenarios: np.ndarray, days: np.ndarray, probabilities: np.ndarray) -> Periods:
        """Day `days[i]`, 0-364, of scenario `scenarios[i]`, with that day's own demand."""
        years, at = self.years(scenarios, probabilities), (np.arange(len(days)), days)
        by_kind = {kind: by_day(one)[at] for kind, one in years.by_kind.items()}
        return Periods(by_day(years.output)[at], by_day(years.demand)[at], probabilities, by_kind)

    def pieces(self, scenarios: np.ndarray | None = None) -> Iterator[np.ndarray]:
        """Read these scenarios, or all, as (year, profile, 8760) of `years_in_cache`."""
        numbers = np.arange(self.count) if scenarios is None else scenarios
        step = years_in_cache(self.portfolio)
        for first in range(0, len(numbers), step):
            yield self.profiles_of(numbers[first : first + step])

    def blocks(self) -> Iterator[OutputAndDemand]:
        """All scenarios, many years at a time. In memory, the years of an hour lie together."""
        fixed = self.portfolio.fixed_demand
        for first in range(0, self.count, _YEARS_IN_BLOCK):
            numbers = np.arange(first, min(first + _YEARS_IN_BLOCK, self.count))
            shape = len(numbers), HOURS
            output = np.empty(shape, np.float32, "F")
            demand = np.empty_like(output) if fixed is None else fixed[None] / self.mean_demand
            done = 0
            for years in map(self.periods, self.pieces(numbers)):
                rows = slice(done, done := done + len(years.output))
                output[rows] = years.output
                if fixed is None:
                    demand[rows] = years.demand
            yield output, demand


def years_in_cache(portfolio: Portfolio) -> int:
    """How many years of all its profiles to work on at once."""
    return max(1, SITE_YEARS_IN_CACHE // len(portfolio.sites + portfolio.series))


def joined(parts: Sequence[Periods]) -> Periods:
    """All their periods, as equally likely."""
    output = np.concatenate([one.output for one in parts])
    return Periods(
        output,
        np.concatenate([one.demand for one in parts]),
        np.full(len(output), 1 / len(output)),
        {kind: np.concatenate([one.by_kind[kind] for one in parts]) for kind in parts[0].by_kind},
    )


def in_blocks(pieces: Iterable[np.ndarray], size: int) -> Iterator[np.ndarray]:
    """The same rows in blocks of one size, so that no rounding depends on the size of a shard."""
    waiting: list[np.ndarray] = []
    room = size
    for piece in pieces:
        while len(piece) >= room:
            yield np.concatenate([*waiting, piece[:room]]) if waiting else piece[:room]
            waiting, piece, room = [], piece[room:], size
        if len(piece):
            waiting.append(piece)
            room -= len(piece)
    if waiting:
        yield np.concatenate(waiting)
