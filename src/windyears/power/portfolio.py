"""The system of a study: its wind farms, its fleets of wind and solar, and the demand they meet.

`profiles(..., profile, 8760)` are whole years as `store.years` holds them: the sites' speeds in
m/s, then the series. A *plant* is a site's farm, or a series of wind or solar, in that order.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from windyears.power.calibrated import CalibratedFarm
from windyears.power.curve import look_up
from windyears.year import HOURS


@dataclass(frozen=True)
class Portfolio:
    """Every plant, and the demand. In all its methods, gaps stay gaps.

    Attributes:
        sites: The sites' names.
        capacities: (plant,) in MW.
        curves: (site, speed) capacity factors, each row from `curve.farm_curve`.
        notes: A sentence for each plant on what it is.
        warnings: What was assumed about the curves, the capacities and the demand.
        series: The names of all series, those of demand too, in the order of the profiles.
        kinds: Each series' kind: `wind`, `solar` or `demand`.
        fixed_demand: (8760,) in MW, the same in every year, in a study without demand series.
        calibrated: By site, the farms fitted to measured output. Their curves only describe them.
    """

    sites: tuple[str, ...]
    capacities: np.ndarray
    curves: np.ndarray
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    series: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()
    fixed_demand: np.ndarray | None = None
    calibrated: Mapping[str, CalibratedFarm] = field(default_factory=dict)

    @property
    def name(self) -> str:
        """What the whole is called in tables: the only site or series, or a word that none has."""
        names, name = self.sites + self.series, "portfolio"
        while name in names:
            name += "_"
        return names[0] if len(names) == 1 else name

    @cached_property
    def plants(self) -> tuple[str, ...]:
        return self.sites + tuple(name for name in self.series if name not in self.loads)

    @cached_property
    def plant_kinds(self) -> tuple[str, ...]:
        """`wind` or `solar` for each plant."""
        return ("wind",) * len(self.sites) + tuple(one for one in self.kinds if one != "demand")

    @property
    def solar_share(self) -> float:
        """The share of the capacity that is solar."""
        solar = self.capacities[[kind == "solar" for kind in self.plant_kinds]]
        return float(solar.sum() / self.capacities.sum()) if len(solar) else 0.0

    @cached_property
    def loads(self) -> tuple[str, ...]:
        """The names of the demand series."""
        pairs = zip(self.series, self.kinds, strict=True)
        return tuple(name for name, kind in pairs if kind == "demand")

    @property
    def has_demand(self) -> bool:
        return bool(self.loads) or self.fixed_demand is not None

    def or_flat_demand(self, mean_factor: float) -> Self:
        """Itself if it has a demand; else with a flat one, its output at this capacity factor."""
        if self.has_demand:
            return self
        return replace(self, fixed_demand=np.full(HOURS, mean_factor * self.capacities.sum() or 1))

    def site_factors(self, speed: np.ndarray) -> np.ndarray:
        """Capacity factors, 0-1, of whole years of `speed(..., site, 8760)` in m/s."""
        factors = np.empty(speed.shape, np.float32)
        for site, curve in enumerate(self.curves):
            farm, own = self.calibrated.get(self.sites[site]), speed[..., site, :]
            factors[..., site, :] = farm.factors(own) if farm else look_up(curve, own)
        factors[np.isnan(speed)] = np.nan
        return factors

    def factors(self, profiles: np.ndarray) -> np.ndarray:
        """(..., plant, 8760) each plant's capacity factor."""
        of_sites = self.site_factors(profiles[..., : len(self.sites), :])
        if not self.series:
            return of_sites
        fleets = self._series_of(profiles, self.plants[len(self.sites) :])
        return np.concatenate([of_sites, fleets], -2, dtype=np.float32)

    def combine(self, values: np.ndarray) -> np.ndarray:
        """From (..., plant, hour) to (..., hour): the mean weighted by capacity; 0 of no plant."""
        total = np.zeros((*values.shape[:-2], values.shape[-1]), values.dtype)
        for plant, share in enumerate((self.capacities / self.capacities.sum()).astype(np.float32)):
            total += share * values[..., plant, :]
        return total

    def by_kind(self, factors: np.ndarray) -> dict[str, np.ndarray]:
        """As `combine`, but for `wind` and `solar` apart, of those that it has."""
        found = {}
        for kind in sorted(set(self.plant_kinds), reverse=True):
            own = np.where([one == kind for one in self.plant_kinds], self.capacities, 0)
            found[kind] = replace(self, capacities=own).combine(factors)
        return found

    def supply(self, profiles: np.ndarray) -> np.ndarray:
        """(..., 8760) the output of all plants, in MW."""
        return self.combine(self.factors(profiles)) * float(self.capacities.sum())

    def load_values(self, profiles: np.ndarray) -> np.ndarray:
        """(..., load, 8760) each demand series, in MW."""
        return self._series_of(profiles, self.loads)

    def demand(self, profiles: np.ndarray) -> np.ndarray:
        """(..., 8760) in MW: the sum of the demand series, or else `fixed_demand`."""
        if self.loads:
            return self.load_values(profiles).sum(-2)
        if self.fixed_demand is None:
            raise ValueError("this portfolio has no demand: call `or_flat_demand` first")
        return np.broadcast_to(self.fixed_demand, (*profiles.shape[:-2], HOURS))

    def net_demand(self, profiles: np.ndarray) -> np.ndarray:
        """(..., 8760) demand less supply, in MW. It is negative in hours of surplus."""
        return self.demand(profiles) - self.supply(profiles)

    def _series_of(self, profiles: np.ndarray, names: tuple[str, ...]) -> np.ndarray:
        return profiles[..., [len(self.sites) + self.series.index(name) for name in names], :]
