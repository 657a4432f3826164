"""What is measured on each year, site, series and period to tell scenarios apart."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.config.selection import Measures
from windyears.power.portfolio import Portfolio
from windyears.select.measure import Named, measure_years, row_kinds
from windyears.store.bundle import Bundle, Provenance, open_stored, read_bundle, write_bundle
from windyears.store.years import History, Scenarios

# Each attribute's unit and long name in attributes.nc. Validation has a `worst_week` and a
# `longest_lull` too, but of wind speed.
ATTRIBUTES = {
    "q3aia": ("1", "third quartile of the daily amplitudes"),
    "amplitude": ("1", "quantile {amplitude_quantile:g} of the daily amplitudes"),
    "mean_speed": ("m s-1", "mean wind speed"),
    "capacity_factor": ("1", "mean output over capacity"),
    "capacity_factor_sd": ("1", "standard deviation of hourly output over capacity"),
    "energy": ("GWh", "energy of the whole period"),
    "worst_week": ("1", "worst week of output: lowest capacity factor over seven days in a row"),
    "longest_lull": (
        "h",
        "longest lull of output: most hours in a row with a capacity factor under {lull_below:g}",
    ),
    "mean_ramp": ("h-1", "mean absolute change of output in an hour, over capacity"),
    "largest_ramp": ("h-1", "largest absolute change of output in an hour, over capacity"),
}
# Those that a study with a demand has too. Net demand is demand less wind and solar.
DEMAND_ATTRIBUTES = {
    "demand_mean": ("MW", "mean demand"),
    "demand_peak": ("MW", "highest hourly demand"),
    "net_demand_mean": ("MW", "mean net demand"),
    "net_demand_sd": ("MW", "standard deviation of hourly net demand"),
    "net_demand_peak": ("MW", "highest hourly net demand"),
    "net_demand_worst_week": ("MW", "highest mean net demand over seven days in a row"),
    "net_demand_mean_ramp": ("MW h-1", "mean absolute change of net demand in an hour"),
    "net_demand_largest_ramp": ("MW h-1", "largest absolute change of net demand in an hour"),
}
# Whether a low (-1) or a high (1) value is hard on a power system.
STRESS_SIGNS = {
    "energy": -1,
    "worst_week": -1,
    "longest_lull": 1,
    "largest_ramp": 1,
    "net_demand_mean": 1,
    "net_demand_peak": 1,
    "net_demand_worst_week": 1,
    "net_demand_largest_ramp": 1,
}

# Some years' numbers, and what `measure_years` gives for them.
Measured = tuple[np.ndarray, dict[str, Named]]


@dataclass(frozen=True)
class Attributes:
    """The attributes of every year in the pool.

    Attributes:
        numbers: (year,) the generated scenarios from 0, then minus each historical calendar year.
        sites: The sites, then the series. With several, the portfolio comes last.
        period: `quarter`, `month` or `year`.
        values: (year, site, period) for each of `ATTRIBUTES`, and with a demand each of
            `DEMAND_ATTRIBUTES`. NaN where history has too many gaps, or a kind no such attribute.
        kinds: In a study with series, what each of `sites` is, as `measure.row_kinds` says.
    """

    numbers: np.ndarray
    sites: tuple[str, ...]
    period: str
    values: dict[str, np.ndarray]
    kinds: tuple[str, ...] = ()

    def has(self, name: str, site: int = -1) -> bool:
        """Whether `sites[site]`, by default the portfolio, has this attribute."""
        return name in self.values and bool(np.isfinite(self.values[name][:, site]).any())

    def of_sites(self) -> "Attributes":
        """Without the portfolio, unless it is the only site."""
        return self._part(slice(None), slice(max(1, len(self.sites) - 1)))

    def of_portfolio(self) -> "Attributes":
        """The portfolio alone."""
        return self._part(slice(None), slice(-1, None))

    def generated(self) -> "Attributes":
        """Without the historical years."""
        return self._part(slice(int((self.numbers >= 0).sum())), slice(None))

    def table(self) -> pd.DataFrame:
        """One row for each scenario, site and period in the pool."""
        row, site, period = held = np.nonzero(np.isfinite(self.values["q3aia"]))
        sources = np.array(["generated", "history"], dtype=object)
        return pd.DataFrame(
            {
                "scenario": self.numbers[row],
                "site": np.array(self.sites, dtype=object)[site],
                self.period: period + 1,
                **{name: values[held] for name, values in self.values.items()},
                "source": sources[(self.numbers[row] < 0).astype(int)],
            }
        )

    def _part(self, rows: slice, sites: slice) -> "Attributes":
        values = {name: one[rows, sites] for name, one in self.values.items()}
        return Attributes(
            self.numbers[rows], self.sites[sites], self.period, values, self.kinds[sites]
        )


def pool_attributes(
    history: History,
    pieces: Iterable[Scenarios | Measured],
    portfolio: Portfolio,
    periods: Sequence[str],
    measures: Measures,
) -> dict[str, Attributes]:
    """Measure every generated and historical year: Damázio and Lisboa, section 3, step 2.

    Their attribute, Q3AIA, is a period's third quartile of the daily amplitude,
    (highest - lowest hourly speed) / mean speed. The other `ATTRIBUTES` are our own. The
    portfolio's speed and capacity factor are means over its plants, weighted by capacity. A series
    has no speed, so its amplitudes are of its own values; and so are the portfolio's, once it holds
    a series of wind or solar.

    Args:
        history: The adjusted record. A day with a gap is left out of the means and quantiles.
        pieces: All scenarios in order, some of which may have been measured already.
        portfolio: The plants and the demand.
        periods: Keys of `measure.PERIOD_STARTS`.
        measures: The thresholds inside the attributes.

    Returns:
        The attributes for each of `periods`.
    """

    def measure(numbers: np.ndarray, profiles: np.ndarray) -> Measured:
        return numbers, measure_years(profiles, portfolio, periods, measures)

    generated = (
        measure(one.numbers, one.profiles) if isinstance(one, Scenarios) else one for one in pieces
    )
    numbers, measured = zip(*generated, measure(-history.years, history.profiles), strict=True)
    kinds = row_kinds(portfolio)
    return {
        period: Attributes(
            np.concatenate(numbers),
            tuple(kinds),
            period,
            {name: np.concatenate([one[period][name] for one in measured]) for name in values},
            tuple(kinds.values()) if portfolio.series else (),
        )
        for period, values in measured[-1].items()
    }


def attribute_names(has_demand: bool) -> list[str]:
    return list(ATTRIBUTES | DEMAND_ATTRIBUTES if has_demand else ATTRIBUTES)


def attribute_table(quarterly: Attributes) -> pd.DataFrame:
    """attributes.csv. Only a study with series lists the portfolio and `DEMAND_ATTRIBUTES`."""
    if quarterly.kinds:
        return quarterly.table()
    own = {name: quarterly.values[name] for name in ATTRIBUTES}
    return replace(quarterly, values=own).of_sites().table()


def mean_output(yearly: Attributes) -> float:
    """The portfolio's capacity factor over all generated years; 0 if it has no plant."""
    factors = yearly.generated().values["capacity_factor"][:, -1]
    return float(factors.mean(dtype=float)) if yearly.has("capacity_factor") else 0.0


def write_attributes(
    path: str | Path,
    by_period: Mapping[str, Attributes],
    measures: Measures,
    provenance: Provenance,
) -> None:
    """Store `<attribute>_by_<period>`, with the thresholds of `measures` in the long names."""
    bundle = Bundle()
    for period, attributes in by_period.items():
        bundle.add("scenario", "scenario", attributes.numbers.astype(np.int32))
        bundle.add("site", "site", attributes.sites)
        bundle.info["kinds"] = attributes.kinds
        for name, values in attributes.values.items():
            units, meaning = (ATTRIBUTES | DEMAND_ATTRIBUTES)[name]
            long_name = meaning.format(**measures.model_dump())
            dims = f"scenario site {period}"
            bundle.add(f"{name}_by_{period}", dims, values, units, long_name=long_name)
    write_bundle(path, "attributes", bundle, provenance)


def read_attributes(path: str | Path, period: str) -> Attributes:
    """Read a model's attributes.nc by `quarter`, `year`, or `month` if that was measured."""
    with open_stored(path, "attributes") as file:
        has_demand = f"demand_mean_by_{period}" in file.variables
    stored = {name: f"{name}_by_{period}" for name in attribute_names(has_demand)}
    bundle = read_bundle(path, "attributes", ["scenario", "site", *stored.values()])
    values = {name: bundle[key] for name, key in stored.items()}
    sites, kinds = tuple(bundle["site"].tolist()), tuple(bundle.info.get("kinds", ()))
    return Attributes(bundle["scenario"], sites, period, values, kinds)
