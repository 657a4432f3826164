"""What is measured on each year, site and quarter to tell scenarios apart."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from windyears.store.bundle import Bundle, Provenance, read_bundle, write_bundle
from windyears.store.years import History, Scenarios
from windyears.year import QUARTER_START, by_day

# A historical quarter joins the pool only with this share of whole days.
LEAST_WHOLE_DAYS = 0.9
UNITS = {"q3aia": "1", "mean_speed": "m s-1"}


@dataclass(frozen=True)
class Attributes:
    """`values[name](scenario, site, quarter)`, NaN where history has too many gaps.

    A historical year's number is minus its calendar year.
    """

    numbers: np.ndarray
    sites: tuple[str, ...]
    values: dict[str, np.ndarray]

    def columns(self) -> dict[str, np.ndarray]:
        """One row for each scenario, site and quarter in the pool."""
        row, site, quarter = held = np.nonzero(np.isfinite(self.values["q3aia"]))
        return {
            "scenario": self.numbers[row],
            "site": np.array(self.sites, dtype=object)[site],
            "quarter": quarter + 1,
            **{name: values[held] for name, values in self.values.items()},
            "source": np.array(["generated", "history"], dtype=object)[
                (self.numbers[row] < 0).astype(int)
            ],
        }


def daily_amplitude(speed: np.ndarray) -> np.ndarray:
    """AIA of (..., hours): each day's range over its mean; 0 for a day without wind."""
    # Reducing over a leading axis is several times faster than over 24 neighbours.
    hours = np.ascontiguousarray(np.moveaxis(by_day(speed), -1, 0))
    return (hours.max(0) - hours.min(0)) / np.maximum(sum(hours) / 24, 1e-6)


def measure(speed: np.ndarray) -> dict[str, np.ndarray]:
    """Each attribute of `speed(..., 8760)` as (..., quarter), from whole days only."""
    amplitude, daily = daily_amplitude(speed), by_day(speed).mean(-1)
    quarters = []
    for first, end in pairwise(QUARTER_START):
        whole = np.isfinite(daily[..., first:end]).sum(-1)
        values = {
            "q3aia": _quantile(amplitude[..., first:end], 0.75),
            "mean_speed": np.nansum(daily[..., first:end], -1) / np.maximum(whole, 1),
        }
        enough = whole >= LEAST_WHOLE_DAYS * (end - first)
        quarters.append({name: np.where(enough, one, np.nan) for name, one in values.items()})
    return {
        name: np.stack([one[name] for one in quarters], -1).astype(np.float32) for name in UNITS
    }


def pool_attributes(history: History, pieces: Iterable[Scenarios]) -> Attributes:
    """The paper's extended sample: the generated years, then the historical ones."""
    measured = [(piece.numbers, measure(piece.speed)) for piece in pieces]
    measured.append((-history.years, measure(history.speed)))
    values = {name: np.concatenate([one[name] for _, one in measured]) for name in UNITS}
    return Attributes(np.concatenate([numbers for numbers, _ in measured]), history.sites, values)


def write_attributes(path: str | Path, attributes: Attributes, provenance: Provenance) -> None:
    bundle = Bundle()
    bundle.add("scenario", "scenario", attributes.numbers.astype(np.int32))
    bundle.add("site", "site", attributes.sites)
    for name, values in attributes.values.items():
        bundle.add(name, "scenario site quarter", values, UNITS[name])
    write_bundle(path, "attributes", bundle, provenance)


def read_attributes(path: str | Path) -> Attributes:
    bundle = read_bundle(path, "attributes")
    values = {name: bundle[name] for name in UNITS}
    return Attributes(bundle["scenario"], tuple(bundle["site"].tolist()), values)


def _quantile(values: np.ndarray, level: float) -> np.ndarray:
    """R's default quantile along the last axis, without NaN; `np.nanquantile` loops over rows."""
    ordered = np.sort(values, -1)
    place = level * np.maximum(np.isfinite(values).sum(-1, keepdims=True) - 1, 0)
    low, high = (
        np.take_along_axis(ordered, rounded(place).astype(int), -1)
        for rounded in (np.floor, np.ceil)
    )
    return (low + (high - low) * (place % 1))[..., 0]
