"""Net demand, which is demand less wind and solar, and what it asks of the rest of the system.

A *balance* is (year, 3, 8760) in MW: all wind, all solar and all demand, in the order of KINDS.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyears.language import N_
from windyears.power.portfolio import Portfolio
from windyears.stats.month_means import month_means
from windyears.stats.samples import mean_present, quantiles_present, sd_present
from windyears.store.years import History
from windyears.validate.comparison import LEAST_COVERAGE, LEAST_YEARS
from windyears.validate.wind_statistics import Statistic, daily_means, worst_means
from windyears.year import HOURS, MONTH_OF_DAY

KINDS = ("wind", "solar", "demand")
# For the storage need, the plants are scaled to make this many times the demand's energy. A
# judgement: with much less, the need is set by the year's total, and not by its spells.
OVERBUILD = 1.3
# The lengths of the worst spells that are kept, in hours.
SPELL_HOURS = (1, 3, 6, 12, 24, 72, 168, 336, 720)
# The points of the duration curve: the share of hours in which net demand is higher.
EXCEEDED = np.array([0, 0.002, 0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99, 0.998, 1])

NET_STATISTICS = {
    "sd": Statistic(N_("Hourly sd"), "MW", N_("the spread of hours")),
    "peak": Statistic(N_("Yearly peak"), "MW", N_("peaks")),
    "percentile_99": Statistic(N_("99th percentile"), "MW", N_("peaks")),
    "worst_day": Statistic(N_("Worst 24 hours"), "MW", N_("spells")),
    "worst_week": Statistic(N_("Worst week"), "MW", N_("spells")),
    "worst_30_days": Statistic(N_("Worst 30 days"), "MW", N_("spells")),
    "ramp": Statistic(N_("Mean 1 h ramp"), "MW", N_("ramps")),
    "rise_99": Statistic(N_("99th percentile 3 h rise"), "MW", N_("ramps")),
    "backup": Statistic(N_("Backup energy"), "GWh", N_("energy")),
    "storage": Statistic(N_("Storage need"), "GWh", N_("energy")),
}


@dataclass(frozen=True)
class Week:
    """`balance(3, 168)` in MW, from midnight of `first_day`, 0-358, of a year or scenario."""

    year: int
    first_day: int
    balance: np.ndarray


def balance_of(profiles: np.ndarray, portfolio: Portfolio) -> np.ndarray:
    """The balance of `profiles(year, profile, 8760)`. A gap in one is a gap in its kind."""
    balance = np.zeros((len(profiles), len(KINDS), HOURS), np.float32)
    factors = portfolio.factors(profiles)
    for plant, kind in enumerate(portfolio.plant_kinds):
        balance[:, KINDS.index(kind)] += float(portfolio.capacities[plant]) * factors[:, plant]
    if portfolio.has_demand:
        balance[:, -1] = portfolio.demand(profiles)
    return balance


def mean_balance(history: History, portfolio: Portfolio) -> np.ndarray:
    """(3,) history's mean MW of KINDS. Without a demand, that is the mean output.

    Each profile is averaged alone, since they may share no hour, and month by month, so that a
    season with more gaps does not count for less.
    """
    monthly = [
        month_means(np.concatenate([portfolio.factors(year), portfolio.load_values(year)]))
        for year in map(np.concatenate, zip(history.speed, history.value, strict=True))
    ]
    means = mean_present(mean_present(np.array(monthly), 0)[:, MONTH_OF_DAY])
    factors, loads = np.split(means, [len(portfolio.plants)])
    output, kinds = factors * portfolio.capacities, np.array(portfolio.plant_kinds, str)
    wind, solar = (output[kinds == kind].sum() for kind in KINDS[:2])
    given = wind + solar if portfolio.fixed_demand is None else portfolio.fixed_demand.mean()
    return np.array([wind, solar, loads.sum() if portfolio.loads else given])


def net_statistics(balance: np.ndarray, growth: float) -> dict[str, np.ndarray]:
    """NET_STATISTICS and the `coverage` of each year of a balance, skipping gaps.

    A worst spell is the highest mean over so many consecutive hours. Backup energy is the sum of
    net demand where it is positive, scaled to a year without gaps.

    Args:
        balance: (year, 3, 8760) in MW.
        growth: What the plants are multiplied by for the storage need.

    Returns:
        Arrays (year,); and in MW, `spells` (year, SPELL_HOURS) and `duration` (year, EXCEEDED).
    """
    supply, demand = balance[:, 0] + balance[:, 1], balance[:, 2]
    net = demand - supply
    spells = {
        hours: -lowest
        for hours, lowest in zip(SPELL_HOURS, worst_means(-net, SPELL_HOURS), strict=True)
    }
    high, *duration = quantiles_present(net, [0.99, *(1 - EXCEEDED)])
    return {
        "sd": sd_present(net),
        "peak": duration[0],
        "percentile_99": high,
        "worst_day": spells[24],
        "worst_week": spells[168],
        "worst_30_days": spells[720],
        "ramp": mean_present(np.abs(np.diff(net))),
        "rise_99": quantiles_present(net[:, 3:] - net[:, :-3], [0.99])[0],
        "backup": mean_present(np.maximum(net, 0)) * HOURS / 1000,
        "storage": storage_need(demand - np.float32(growth) * supply) / 1000,
        "spells": np.stack(list(spells.values()), axis=1),
        "duration": np.stack(duration, axis=1),
        "coverage": np.isfinite(net).mean(1),
    }


def storage_need(deficit: np.ndarray) -> np.ndarray:
    """(year,) in MWh, the smallest lossless store that covers `deficit(year, hour)` in MW.

    It is the largest sum of the deficit over consecutive hours, with the year taken as a loop. A
    stretch across New Year is the whole year less a stretch within it. A gap counts as zero.
    """
    total = np.cumsum(np.pad(np.nan_to_num(deficit), ((0, 0), (1, 0))), axis=1, dtype=float)
    largest = (total - np.minimum.accumulate(total, axis=1)).max(1)
    smallest = (total - np.maximum.accumulate(total, axis=1)).min(1)
    return np.maximum(largest, total[:, -1] - smallest)


def paired_at_random(
    balance: np.ndarray, varying: list[int], years: int, rng: np.random.Generator
) -> np.ndarray | None:
    """History's balance with its wind, its solar and its demand each from a different year.

    Each of the years that all kinds have whole is used equally often, so only the pairing differs
    from history. With under LEAST_YEARS of those, each kind draws on its own whole years.

    Args:
        balance: History's.
        varying: The places in KINDS of those that differ from year to year.
        years: The least number of years to make.
        rng: Draws the pairings.

    Returns:
        A balance; None if there are not two kinds to pair, or one has no whole year.
    """
    whole = np.isfinite(balance).mean(2) >= LEAST_COVERAGE
    if len(varying) < 2 or not whole.any(0).all():
        return None
    shared = np.flatnonzero(whole.all(1))
    if len(shared) >= LEAST_YEARS:
        orders = [rng.permutation(shared) for _ in range(-(-years // len(shared)))]
        drawn = [np.roll(orders, kind, axis=1).ravel() for kind in range(len(KINDS))]
    else:
        drawn = [rng.choice(np.flatnonzero(own), years) for own in whole.T]
    return np.stack([balance[rows, kind] for kind, rows in enumerate(drawn)], axis=1)


def hardest_week(balance: np.ndarray, years: np.ndarray) -> Week | None:
    """The seven whole days of highest net demand, in the last of the years with the most weeks."""
    daily = daily_means(balance[:, 2] - balance[:, 0] - balance[:, 1])
    weekly = sliding_window_view(daily, 7, axis=1).mean(2)
    held = np.isfinite(weekly).sum(1)
    if not held.any():
        return None
    row = np.flatnonzero(held == held.max())[-1]
    day = int(np.nanargmax(weekly[row]))
    return Week(int(years[row]), day, balance[row, :, 24 * day : 24 * (day + 7)])
