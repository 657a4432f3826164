"""Forced outages of firm plant: each unit is a Markov chain in hours, either up or down.

With forced outage rate q and a mean of r hours to repair, a unit that is down is repaired in the
next hour with probability μ = 1 / r, and one that is up fails with λ = μ q / (1 - q). So it is
down for λ / (λ + μ) = q of the time, and its spells have geometric lengths, which are drawn in
place of its hours. Units fail apart from each other and from the weather.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from windyears.config.system import FirmPlant
from windyears.year import HOURS

# Pairs of spells drawn at once for each unit: about a year's worth at usual rates.
_CYCLES = 12


def firm_available(
    plants: Mapping[str, FirmPlant], years: int, seed: int, key: Sequence[int]
) -> np.ndarray:
    """(year, 8760) the MW that has not failed, float32. Years are independent.

    A plant's outages depend on `seed`, `key`, its name and its settings other than `capacity`. So
    two designs meet the same outages in the plants that they share.
    """
    # The years lie end to end, and the capacity changes by `steps` at these hours.
    hours, steps = [np.zeros(1, int)], [np.array([sum(one.capacity for one in plants.values())])]
    for name, plant in plants.items():
        if plant.outage_rate and plant.capacity:
            own = int.from_bytes(hashlib.sha256(name.encode()).digest()[:4])
            rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(*key, own)))
            size = plant.capacity / plant.units
            for unit, start, end in outages(plant, years * plant.units, rng):
                new_year = unit // plant.units * HOURS
                hours += [new_year + start, new_year + end]
                steps += [np.full(len(unit), -size), np.full(len(unit), size)]
    at = np.concatenate(hours)
    order = np.argsort(at, kind="stable")
    levels = np.concatenate(steps)[order].cumsum().astype(np.float32)
    return levels.repeat(np.diff(at[order], append=years * HOURS)).reshape(years, HOURS)


def outages(
    plant: FirmPlant, units: int, rng: np.random.Generator
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """A year's outages of that many units, in batches of (unit, first hour, hour after the last).

    A unit begins the year down with probability q, so that January is like any other month.
    """
    repair = 1 / plant.repair_hours
    failure = min(1, repair * plant.outage_rate / (1 - plant.outage_rate))
    unit, clock = np.arange(units), np.zeros((units, 1), int)
    begins_down = rng.random(units) < plant.outage_rate
    while len(unit):
        # A spell is cut to a year, lest a sum of very long ones overflow.
        up, down = (
            rng.geometric(p, (len(unit), _CYCLES)).clip(max=HOURS) for p in (failure, repair)
        )
        up[begins_down[unit], 0] = 0
        begins_down[:] = False
        ends = clock + (up + down).cumsum(1)
        starts = ends - down
        row, _ = within = np.nonzero(starts < HOURS)
        yield unit[row], starts[within], ends[within].clip(max=HOURS)
        unfinished = ends[:, -1] < HOURS
        unit, clock = unit[unfinished], ends[unfinished, -1:]
