"""Monthly values of several series: a history, or scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from windyears.store.bundle import Bundle, Provenance, read_bundle, write_bundle

# Scenarios that have no dates begin here, as the hourly ones do.
NOMINAL_START = np.datetime64("2001-01")


@dataclass(frozen=True)
class MonthlySeries:
    """`values(scenario, series, month)` for consecutive months from `start`, NaN where missing.

    A history has one scenario.
    """

    names: tuple[str, ...]
    values: np.ndarray
    start: np.datetime64 = NOMINAL_START

    @property
    def length(self) -> int:
        return self.values.shape[2]

    @property
    def months(self) -> np.ndarray:
        return self.start.astype("datetime64[M]") + np.arange(self.length)

    @property
    def first_month(self) -> int:
        """The calendar month of `start`: January is 0."""
        return int(self.start.astype("datetime64[M]").astype(int) % 12)

    def by_year(self) -> np.ndarray:
        """(scenario, series, year, 12), with NaN to fill the first and last calendar years."""
        ends = (self.first_month, -(self.first_month + self.length) % 12)
        whole = self.values
        if any(ends):
            whole = np.pad(whole, ((0, 0), (0, 0), ends), constant_values=np.nan)
        return whole.reshape(*whole.shape[:2], -1, 12)


def write_monthly(
    path: str | Path, monthly: MonthlySeries, provenance: Provenance, warnings: Sequence[str] = ()
) -> None:
    days = monthly.months.astype("datetime64[D]")
    bundle = Bundle(info={"start": str(monthly.months[0]), "warnings": list(warnings)})
    bundle.add("scenario", "scenario", np.arange(len(monthly.values), dtype=np.int32))
    bundle.add("series", "series", list(monthly.names))
    elapsed = (days - days[0]).astype(np.int32)
    bundle.add("time", "time", elapsed, f"days since {days[0]}", calendar="proleptic_gregorian")
    bundle.add("value", "scenario series time", monthly.values, "as in the monthly table")
    write_bundle(path, "monthly", bundle, provenance)


def read_monthly(path: str | Path) -> MonthlySeries:
    bundle = read_bundle(path, "monthly")
    start = np.datetime64(bundle.info["start"], "M")
    return MonthlySeries(tuple(bundle["series"].tolist()), bundle["value"], start)
