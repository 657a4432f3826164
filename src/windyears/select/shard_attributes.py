"""A shard's attributes, measured in the pass that summarises it and stored beside its summary.

Another turbine or threshold must not summarise every shard again. So the stored attributes carry a
stamp of what they were measured with, and whoever finds it out of date measures the shard anew.
"""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np

from windyears.config.selection import Measures
from windyears.power.portfolio import Portfolio
from windyears.select.attributes import Measured, attribute_names
from windyears.select.measure import measure_years
from windyears.store.bundle import Bundle, read_bundle
from windyears.store.checksums import value_checksum
from windyears.store.portfolio import read_portfolio
from windyears.store.years import Scenarios, iter_scenarios


@dataclass(frozen=True)
class Gauge:
    """All that attributes depend on besides the years themselves, and its `stamp` for `info`."""

    portfolio: Portfolio
    periods: list[str]
    measures: Measures
    stamp: dict[str, Any]

    @classmethod
    def read(cls, portfolio: str | Path, settings: Mapping[str, Any]) -> Self:
        """From portfolio.nc, and `settings` that hold `periods` and the fields of `Measures`."""
        measures = Measures(**{name: settings[name] for name in Measures.model_fields})
        stamp = {"measured_with": {"portfolio": value_checksum(Path(portfolio)), **settings}}
        return cls(read_portfolio(portfolio), settings["periods"], measures, stamp)

    def measure(self, piece: Scenarios) -> Bundle:
        """Arrays with a row for each scenario, to be merged and stored with a shard's summary."""
        found = measure_years(piece.profiles, self.portfolio, self.periods, self.measures)
        part = Bundle()
        part.add("measured_scenario", "scenario", piece.numbers)
        for period, values in found.items():
            stacked = np.stack([values[name] for name in self._names], 1)
            part.add(f"measured_by_{period}", f"scenario attribute row {period}", stacked)
        return part

    def of_shards(
        self, shards: Iterable[str | Path], summary: str | Path
    ) -> Iterator[Measured | Scenarios]:
        """What `measure` left in the shards' summary if its stamp holds; else the shards' years."""
        stored = read_bundle(summary, "summary", only=is_measured)
        if stored.info != self.stamp:
            yield from iter_scenarios(shards)
            return
        found = {
            period: dict(
                zip(self._names, stored[f"measured_by_{period}"].swapaxes(0, 1), strict=True)
            )
            for period in self.periods
        }
        yield stored["measured_scenario"], found

    @property
    def _names(self) -> list[str]:
        return attribute_names(self.portfolio.has_demand)


def is_measured(name: str) -> bool:
    """Whether an array in a shard's summary is one of `Gauge.measure`."""
    return name.startswith("measured_")
