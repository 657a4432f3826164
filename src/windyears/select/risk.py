"""How bad a year can be: energy exceedance, and the return levels of droughts and ramps."""

import numpy as np
import pandas as pd

from windyears.select.attributes import STRESS_SIGNS, Attributes

# The levels usual in energy assessments, and return periods in years; both are released columns.
EXCEEDANCE_PERCENTS = (50, 90, 99)
RETURN_PERIODS = (2, 10, 50, 100)
DROUGHTS = ("energy", "worst_week", "longest_lull", "net_demand_worst_week")
_EXTREMES = (
    *("worst_week", "longest_lull", "largest_ramp", "demand_peak"),
    *("net_demand_peak", "net_demand_worst_week", "net_demand_largest_ramp"),
)
# A judgement: the lower tail of the usual 95 % interval.
_UNLIKELY = 0.025
# A judgement: enough for a smooth line.
_CURVE_POINTS = 200


def samples(yearly: Attributes, name: str, site: int) -> dict[str, np.ndarray]:
    """One attribute of the generated years and of the nearly whole historical ones.

    Args:
        yearly: Attributes by year.
        name: The attribute; `STRESS_SIGNS` says which end of it is bad.
        site: An index of `yearly.sites`; -1 is the portfolio.

    Returns:
        For `generated` and `history`, (year,) values in the attribute's unit, worst first.
    """
    values, sign = yearly.values[name][:, site, 0].astype(float), STRESS_SIGNS.get(name, 1)
    sources = {"generated": yearly.numbers >= 0, "history": yearly.numbers < 0}
    return {
        source: -sign * np.sort(-sign * values[rows & np.isfinite(values)])
        for source, rows in sources.items()
    }


def return_periods(count: int) -> np.ndarray:
    """In years, by Weibull's plotting position: the i-th worst of n comes once in (n + 1) / i."""
    return (count + 1) / np.arange(1, count + 1)


def return_curve(worst_first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return periods and their levels, thinned to lie evenly on a logarithmic axis of periods."""
    count = len(worst_first)
    ranks = np.unique(np.geomspace(1, count, _CURVE_POINTS).round().astype(int)) - 1
    return return_periods(count)[ranks], worst_first[ranks]


def return_level(worst_first: np.ndarray, years: float) -> float:
    """What one year in `years` is as bad as, in the unit of the sample `worst_first`.

    It is linear in 1 / years between the `return_periods`, and NaN past the longest of them.
    """
    if len(worst_first) + 1 < years or not len(worst_first):
        return np.nan
    return float(np.interp(1 / years, 1 / return_periods(len(worst_first)), worst_first))


def chance_of_historys_worst(yearly: Attributes, name: str, site: int) -> float:
    """The chance that as many generated years as history has hold one as bad as its worst.

    If k of n generated years are that bad, and history has m years, it is
    1 - (1 - (k + 1) / (n + 1))^m. The arguments are those of `samples`.
    """
    values, sign = samples(yearly, name, site), STRESS_SIGNS[name]
    if not len(values["history"]):
        return 1.0
    as_bad = (sign * values["generated"] >= sign * values["history"][0]).sum()
    # Counting history's own year keeps a few scenarios from giving a chance of zero.
    yearly_chance = (as_bad + 1) / (len(values["generated"]) + 1)
    return float(1 - (1 - yearly_chance) ** len(values["history"]))


def missed_droughts(yearly: Attributes) -> dict[str, float]:
    """History's worst value of each of the portfolio's `DROUGHTS` that the model seldom matches."""
    # Without plants, `energy` is the demand's, and a year with little of it is no drought.
    names = DROUGHTS if yearly.has("capacity_factor") else DROUGHTS[1:]
    return {
        name: samples(yearly, name, -1)["history"][0]
        for name in names
        if yearly.has(name) and chance_of_historys_worst(yearly, name, -1) < _UNLIKELY
    }


def energy_table(yearly: Attributes) -> pd.DataFrame:
    """tables/annual_energy.csv: a row for each site or series and source, from attributes by year.

    `p90_gwh` is the energy that nine years in ten exceed, and is NaN with too few years to tell.
    A series of demand has its energy consumed, and no capacity factor or ramp.
    """
    rows = []
    for site, name in enumerate(yearly.sites):
        factors, ramps = (samples(yearly, key, site) for key in ("capacity_factor", "mean_ramp"))
        for source, energy in samples(yearly, "energy", site).items():
            if len(energy):
                row = {"site": name, "source": source, "years": len(energy)}
                row |= {"capacity_factor": _mean(factors[source]), "mean_gwh": energy.mean()}
                for percent in EXCEEDANCE_PERCENTS:
                    row[f"p{percent}_gwh"] = return_level(energy, 100 / (100 - percent))
                rows.append(row | {"mean_ramp": _mean(ramps[source])})
    return pd.DataFrame(rows)


def return_table(yearly: Attributes) -> pd.DataFrame:
    """tables/return_levels.csv: a row for each site, attribute and source.

    Three are of output: `worst_week` is a capacity factor, `longest_lull` is in hours under
    `selection.lull_below`, and `largest_ramp` is a share of capacity in an hour. Those of demand
    and net demand are in MW.
    """
    return pd.DataFrame(
        {"site": name, "attribute": attribute, "source": source}
        | {f"once_in_{years}_years": return_level(values, years) for years in RETURN_PERIODS}
        for site, name in enumerate(yearly.sites)
        for attribute in _EXTREMES
        if yearly.has(attribute, site)
        for source, values in samples(yearly, attribute, site).items()
        if len(values)
    )


def _mean(values: np.ndarray) -> float:
    return values.mean() if len(values) else np.nan
