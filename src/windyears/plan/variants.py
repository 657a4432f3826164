"""What a given system, and systems near it, lose in each year of weather.

Firm plant runs at its mean availability. Outages are the same in every year of weather, so they
only raise net demand for a while: variants with less firm plant stand for them.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from windyears.plan.dispatch import Store, yearly_losses
from windyears.plan.given import GivenSystem
from windyears.stats.amplitude import hours_first

# Judgements of how far a planner's next design may lie. Each variant changes one thing: wind and
# solar or the stores' energy by a factor, or firm plant by a share of the mean demand. The larger
# cuts show the hard years of a system that never fails.
_SUPPLY_FACTORS, _ENERGY_FACTORS = (0.92, 1.08), (0.8, 1.2)
_FIRM_CHANGES = (0.03, -0.03, -0.1, -0.2)
# And firm plant by so many standard deviations of the capacity on outage.
_OUTAGE_DEVIATIONS = (1.5, 3)


def variant_losses(system: GivenSystem, pieces: Iterable[np.ndarray], demand: float) -> np.ndarray:
    """(2, variant, year) MWh and hours lost. The first variant is the system itself.

    Args:
        system: As the study states it.
        pieces: The years' profiles, a few at a time.
        demand: The portfolio's mean demand in MW, for a system that states none of its own.
    """
    unit = system.flat_demand or demand
    stores = [
        Store(one.power / unit, (one.charge or 0) / unit, one.energy / unit, one.efficiency)
        for one in system.stores.values()
    ]
    plants = system.firm.values()
    spread = (
        sum(p.capacity**2 / p.units * p.outage_rate * (1 - p.outage_rate) for p in plants) ** 0.5
    )
    changes = [*_FIRM_CHANGES, *(-one * spread / unit for one in _OUTAGE_DEVIATIONS if spread)]
    has_plants = system.capacity_of("wind") or system.capacity_of("solar")
    variants = [
        (1.0, 0.0, stores),
        *((factor, 0.0, stores) for factor in _SUPPLY_FACTORS if has_plants),
        *((1.0, change, stores) for change in changes),
        *(
            (1.0, 0.0, [replace(one, energy=factor * one.energy) for one in stores])
            for factor in _ENERGY_FACTORS
            if stores
        ),
    ]
    factors, firm = np.array([one[:2] for one in variants], np.float32).T[..., None, None]
    firm = firm + np.float32(system.mean_firm_capacity / unit)
    found = []
    for profiles in pieces:
        needed = system.demand(profiles)
        supply = sum(system.supply(profiles).values(), np.zeros(needed.shape, np.float32))
        needed, supply = (
            hours_first((one / unit).astype(np.float32))[:, None] for one in (needed, supply)
        )
        losses = yearly_losses(needed - factors * supply - firm, [one[2] for one in variants])
        found.append(losses.astype(np.float32))
    return np.concatenate(found, -1) * np.array([unit, 1], np.float32)[:, None, None]
