"""The system that a study states under `system`, in numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from windyears.config.system import FirmPlant, OwnPlant, Storage, System
from windyears.power.portfolio import Portfolio
from windyears.year import HOURS


@dataclass(frozen=True)
class GivenSystem:
    """Wind, solar, firm plant and stores on one bus, and the demand that they are to meet.

    Attributes:
        portfolio: The study's own, which turns profiles into capacity factors and demand.
        capacities: (plant,) MW of wind and solar, in the order of `portfolio.plants`. Any may be 0.
        flat_demand: In MW; None for the portfolio's demand.
        firm: The firm plants by name.
        stores: By name, in the study's order. Each has its `charge` filled in.
        own_plants: By name, those whose year is the same in every scenario, with its (8760,)
            capacity factors.
    """

    portfolio: Portfolio
    capacities: np.ndarray
    flat_demand: float | None
    firm: dict[str, FirmPlant]
    stores: dict[str, Storage]
    own_plants: dict[str, tuple[OwnPlant, np.ndarray]]

    @property
    def mean_firm_capacity(self) -> float:
        """MW of firm plant on average, with forced outages."""
        return sum(plant.capacity * (1 - plant.outage_rate) for plant in self.firm.values())

    @property
    def can_fail(self) -> bool:
        """Whether any firm plant has forced outages."""
        return any(plant.outage_rate and plant.capacity for plant in self.firm.values())

    def capacity_of(self, kind: str) -> float:
        """The MW of `wind` or of `solar`."""
        generated = self.capacities[[one == kind for one in self.portfolio.plant_kinds]].sum()
        own = (plant.capacity for plant, _ in self.own_plants.values() if plant.kind == kind)
        return float(generated + sum(own))

    @property
    def fixed_demand(self) -> np.ndarray | None:
        """(8760,) in MW, if it is the same in every year."""
        flat = self.flat_demand
        return self.portfolio.fixed_demand if flat is None else np.full(HOURS, flat)

    def demand(self, profiles: np.ndarray) -> np.ndarray:
        """(..., 8760) in MW, of `profiles(..., profile, 8760)`."""
        if self.flat_demand is None:
            return self.portfolio.demand(profiles)
        return np.broadcast_to(self.flat_demand, (*profiles.shape[:-2], HOURS))

    def supply(self, profiles: np.ndarray) -> dict[str, np.ndarray]:
        """(..., 8760) the output in MW of `wind` and of `solar`, if the system has any.

        A gap stays a gap, unless it is in the record of a plant that is not built.
        """
        factors, shape = self.portfolio.factors(profiles), (*profiles.shape[:-2], HOURS)
        plants = [
            *zip(
                self.portfolio.plant_kinds,
                self.capacities,
                np.moveaxis(factors, -2, 0),
                strict=True,
            ),
            *((one.kind, one.capacity, year) for one, year in self.own_plants.values()),
        ]
        supply: dict[str, np.ndarray] = {}
        for kind, capacity, own in (one for one in plants if one[1]):
            output = np.float32(capacity) * np.broadcast_to(own, shape)
            supply[kind] = supply[kind] + output if kind in supply else output
        return supply

    def net_demand(self, profiles: np.ndarray) -> np.ndarray:
        """(..., 8760) demand less wind and solar, in MW. It is negative in hours of surplus."""
        return self.demand(profiles) - sum(self.supply(profiles).values())


def given_system(
    settings: System, portfolio: Portfolio, availability: Mapping[str, np.ndarray] | None = None
) -> GivenSystem:
    """The settings, with what they leave out taken from the portfolio.

    `availability` has the (8760,) capacity factors of each of `settings.plants`.
    """
    own = zip(portfolio.plants, portfolio.capacities, strict=True)
    capacities = np.array([settings.capacities.get(name, planned) for name, planned in own], float)
    stores = {
        name: one if one.charge is not None else one.model_copy(update={"charge": one.power})
        for name, one in settings.storage.items()
    }
    plants = {name: (one, (availability or {})[name]) for name, one in settings.plants.items()}
    return GivenSystem(portfolio, capacities, settings.demand, dict(settings.firm), stores, plants)
