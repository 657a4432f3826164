"""What weighted days must keep: numbers of one day whose mean over all days is known."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Self

import numpy as np

from windyears.power.storage import charge_by_day
from windyears.year import DAYS

# No constant here comes from a publication. All are judgements, and benchmarks/reduction.py
# measures what the days that they give cost a plan.

# How much each group of statistics counts. A miss of one sd in every statistic of a group adds the
# square of this to the loss, however many statistics the group has.
IMPORTANCE = {
    # Energy sets the wind that is built, and swings the storage: these lead.
    "mean_output": 10,
    "swings": 10,
    # The duration curve sets fuel and backup.
    "deficit_below_levels": 6,
    "hours_above_levels": 4,
    "squared_daily_mean": 1,
    # Ramps matter only to flexible plant.
    "mean_ramp": 2,
    "ramp_above_levels": 1,
    "change_into_next_day": 2,
    # The cycles matter little to wind alone, but keep the days spread over the clock and seasons.
    "daily_cycle": 1,
    "seasonal_cycle": 0.7,
    # With a demand that is not flat: its energy and peaks count about as the duration curve does.
    "mean_demand": 6,
    "net_demand_above_levels": 5,
    # With series: net demand at the planned capacities, which the exports have, counts as much; and
    # with several series of demand, each one's energy counts as a plant's departure does.
    "planned_net_demand_above_levels": 5,
    "mean_loads": 3,
    # With several plants: how each departs from the portfolio, which counts less than the whole.
    "site_departure": 3,
    "site_departure_squared": 2,
    "site_departure_times_portfolio": 2,
    "site_departure_times_neighbour": 1,
    "site_mean_ramp": 1,
}
# The shares of hours below each level at which a duration curve is held. Output: every 6 %, and
# finer among the calm hours that size the backup. Net demand and ramps: their high tails.
_DURATION_SHARES = (0.003, 0.01, 0.03, *np.linspace(0.06, 0.96, 16))
_PEAK_SHARES = (0.5, 0.75, 0.9, 0.97, 0.99, 0.997)
_RAMP_SHARES = (0.9, 0.99)
# Changes over these hours are followed across midnight, where a looped day could jump.
_LOOP_LAGS = (1, 3)
# The daily cycle is held in blocks of this many hours: six blocks follow a day's one or two peaks.
BLOCK_HOURS = 4
# Swings are measured for fleets whose mean output is the mean demand over each of these levels:
# from 2.5 times the demand down to 0.6 of it, in steps of about a third.
_SWING_LEVELS = (0.4, 0.55, 0.75, 1.0, 1.3, 1.7)
# And for stores of these hours of mean demand. A looped day cannot cycle much over half a day.
_SWING_HOURS = (1, 3, 6, 12)
# Keeps the capacity finite at a site without wind.
_LEAST_MEAN_OUTPUT = 0.01


@dataclass(frozen=True)
class Days:
    """Many days side by side.

    Attributes:
        sites: (plant, 24, day) capacity factors.
        total: (24, day) the portfolio's capacity factor.
        demand: (24, day) as a share of the mean of all days, or (24, 1) if it is flat.
        loads: (load, day) the daily mean of each series of demand, in MW.
        day_of_year: (day,) 0-364.
    """

    sites: np.ndarray
    total: np.ndarray
    demand: np.ndarray
    loads: np.ndarray
    day_of_year: np.ndarray


@dataclass(frozen=True)
class Levels:
    """Where the duration curves are held: quantiles of the candidates' hours.

    Attributes:
        output: Capacity factors of the portfolio.
        net_demand: Of demand - capacity × output, as shares of mean demand. Empty for a flat one.
        ramp: Of the capacity factor's absolute change in an hour.
        capacity: The capacity, for each MW of mean demand, whose mean output is that demand.
        planned: The portfolio's own capacity, for each MW of mean demand.
        planned_net_demand: As `net_demand`, at that capacity. Empty in a study without series.
    """

    output: np.ndarray
    net_demand: np.ndarray
    ramp: np.ndarray
    capacity: float
    planned: float
    planned_net_demand: np.ndarray

    @classmethod
    def of(cls, days: Days, planned: float, has_series: bool) -> Self:
        capacity = 1 / max(float(days.total.mean()), _LEAST_MEAN_OUTPUT)
        peaks = _PEAK_SHARES if np.ptp(days.demand) else ()
        return cls(
            _levels(days.total, _DURATION_SHARES),
            _levels(days.demand - capacity * days.total, peaks),
            _levels(np.abs(np.diff(days.total, axis=0)), _RAMP_SHARES),
            capacity,
            planned,
            _levels(days.demand - planned * days.total, peaks if has_series else ()),
        )


def day_statistics(
    days: Days, levels: Levels, following: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Every group of `IMPORTANCE` but the swings, for each day.

    Each statistic is a mean over the day's hours, or a function of one, so a weighted set of days
    has it as a weighted sum.

    Args:
        days: The days to measure.
        levels: Where the duration curves are held.
        following: (24, day) the output after each day. For all scenarios that is the next day. For
            a candidate it is the day itself, because planning models run a representative day as a
            loop: so the loop's ramps are made to match the real ones, and storage sees no false
            jump.

    Returns:
        (statistic, day) values; and (statistic,) each one's importance, which is its group's over
        the square root of the group's size.
    """
    total, ramps = days.total, np.abs(days.total[1:] - days.total[:-1])
    mean = total.mean(0)
    onward = np.concatenate([total, following[: max(_LOOP_LAGS)]])
    season = (2 * np.pi / DAYS * days.day_of_year).astype(np.float32)
    blocks = range(0, 24, BLOCK_HOURS)
    groups: dict[str, list[np.ndarray]] = {
        "mean_output": [mean],
        "deficit_below_levels": _mean_above(-total, -levels.output[::2]),
        "hours_above_levels": [_share_above(total, level) for level in levels.output],
        "squared_daily_mean": [mean**2],
        "mean_ramp": [ramps.mean(0)],
        "ramp_above_levels": _mean_above(ramps, levels.ramp),
        "change_into_next_day": [
            np.abs(onward[lag : lag + 24] - total).mean(0) for lag in _LOOP_LAGS
        ],
        "daily_cycle": [total[hour : hour + BLOCK_HOURS].mean(0) - mean for hour in blocks],
        # The first harmonic of the dates themselves, and of the output on them.
        "seasonal_cycle": [one * wave(season) for wave in (np.cos, np.sin) for one in (1, mean)],
    }
    if len(levels.net_demand):
        net = days.demand - np.float32(levels.capacity) * total
        groups["mean_demand"] = [days.demand.mean(0)]
        groups["net_demand_above_levels"] = _mean_above(net, levels.net_demand)
    if len(levels.planned_net_demand):
        net = days.demand - np.float32(levels.planned) * total
        groups["planned_net_demand_above_levels"] = _mean_above(net, levels.planned_net_demand)
    if len(days.loads) > 1:
        groups["mean_loads"] = list(days.loads)
    if len(days.sites) > 1:
        groups |= _of_sites(days)
    importance = [
        IMPORTANCE[name] / len(rows) ** 0.5 for name, rows in groups.items() for _ in rows
    ]
    return np.stack([row for rows in groups.values() for row in rows]), np.array(importance)


def _of_sites(days: Days) -> dict[str, list[np.ndarray]]:
    """Departures from the portfolio hold what is a site's own, however alike the sites are."""
    groups = defaultdict(list)
    # The site before it in the study, which gives n covariances in place of n².
    neighbour = days.sites[-1] - days.total
    for site in days.sites:
        departure = site - days.total
        hourly = {
            "site_departure": departure,
            "site_departure_squared": departure * departure,
            "site_departure_times_portfolio": departure * days.total,
            "site_departure_times_neighbour": departure * neighbour,
            "site_mean_ramp": np.abs(site[1:] - site[:-1]),
        }
        for name, values in hourly.items():
            groups[name].append(values.sum(0) / len(values))
        neighbour = departure
    return groups


def swings(days: Days, levels: Levels, in_years: bool) -> tuple[np.ndarray, np.ndarray]:
    """How often a day output swings from above the demand to below it: what storage lives on.

    For each of `_SWING_LEVELS`, lossless stores of `_SWING_HOURS` take every surplus and cover
    every deficit. With D_j the energy that store j of size h_j gives in a day, the statistic is
    (D_j - D_(j-1)) / (h_j - h_(j-1)): the full cycles of the layer that it adds.

    Args:
        days: The days to measure.
        levels: Gives the capacity that meets the mean demand.
        in_years: Whether the days are whole years in order, or each a loop. Real swings span days,
            and a loop can hold only its own: so all scenarios are measured in years, and the
            candidates as loops.

    Returns:
        As `day_statistics`, in cycles a day.
    """
    rows = []
    for level in _SWING_LEVELS:
        net = days.total * np.float32(levels.capacity / level) - days.demand
        net = net.reshape(24, 1, -1, DAYS if in_years else 1).repeat(len(_SWING_HOURS), 1)
        charge = charge_by_day(net, np.array(_SWING_HOURS)[:, None, None], cyclic=not in_years)
        drawn = (charge[:-1] - charge[1:]).clip(0, np.inf).sum(0).reshape(len(_SWING_HOURS), -1)
        layers = np.diff(drawn, axis=0, prepend=np.float32(0))
        rows += list(layers / np.diff(_SWING_HOURS, prepend=0)[:, None])
    return np.stack(rows), np.full(len(rows), IMPORTANCE["swings"] / len(rows) ** 0.5)


def _levels(values: np.ndarray, shares: tuple[float, ...]) -> np.ndarray:
    return np.sort(values, axis=None)[(np.array(shares) * values.size).astype(int)]


def _mean_above(values: np.ndarray, levels: np.ndarray) -> list[np.ndarray]:
    """The area between a duration curve and each level."""
    return [values.clip(level, np.inf).mean(0) - level for level in levels]


def _share_above(values: np.ndarray, level: float) -> np.ndarray:
    return (values > level).view(np.uint8).sum(0, dtype=np.uint8) / np.float32(24)
