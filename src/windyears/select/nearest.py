"""Damázio and Lisboa, section 3, steps 3-5: discretise, take the nearest years, and show a day."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from windyears.config.selection import NET_DEMAND
from windyears.power.portfolio import Portfolio
from windyears.select.attributes import Attributes
from windyears.select.discretise import METHODS, Points
from windyears.select.measure import PERIOD_STARTS, row_kinds, row_power, row_values
from windyears.stats.amplitude import daily_amplitude
from windyears.year import by_day, day_name

HOUR_COLUMNS = tuple(f"h{hour:02d}" for hour in range(24))


@dataclass(frozen=True)
class Selected:
    """The selection for every site, period and partition.

    Attributes:
        points: selection/scenarios.csv. Each point's `probability` and `target`; the nearest
            `scenario` and its attribute; and that scenario's day, with `HOUR_COLUMNS` as
            `measure.row_values` gives them, or in MW of net demand for an attribute of that.
        spread: tables/sd_kept.csv, or Damázio and Lisboa's Tabela 2: the sd of the pool, and how
            much of it the points and their scenarios keep.
    """

    points: pd.DataFrame
    spread: pd.DataFrame


def select_scenarios(
    attributes: Attributes,
    portfolio: Portfolio,
    profiles_of: Callable[[int], np.ndarray],
    partitions: Mapping[str, Sequence[float]],
    method: str = "conditional_mean",
    attribute: str = "q3aia",
) -> Selected:
    """Select a few scenarios for each site, period and partition.

    Step 3 turns the pool's values of an attribute into points wd_i with probabilities p_i. Step 4
    gives each point the scenario whose value is nearest. Step 5 shows a day of that scenario.

    Args:
        attributes: The pool, for the sites and series or for the portfolio. One that lacks the
            attribute is left out.
        portfolio: The plants and the demand.
        profiles_of: From a number of `attributes.numbers` to that year's (profile, 8760).
        partitions: By name, cumulative probabilities that rise from 0 to 1.
        method: A key of `discretise.METHODS`.
        attribute: What is discretised.
    """
    points: list[dict[str, Any]] = []
    spread = []
    for labels, sample, numbers in _samples(attributes, attribute):
        for partition, edges in partitions.items():
            group = labels | {"partition": partition}
            discrete = METHODS[method](sample, edges)
            nearest = [np.abs(sample - target).argmin() for target in discrete.values]
            found = Points(sample[nearest], discrete.probabilities)
            spread.append(group | _spread(sample, discrete, found))
            points += [
                group
                | {
                    "point": index + 1,
                    "probability": discrete.probabilities[index],
                    "target": discrete.values[index],
                    attribute: np.float32(sample[row]),
                    "scenario": int(numbers[row]),
                    "source": "history" if numbers[row] < 0 else "generated",
                }
                for index, row in enumerate(nearest)
            ]
    places = {name: place for place, name in enumerate(row_kinds(portfolio))}
    # By scenario, so that each year is read once.
    scenario_of = itemgetter("scenario")
    for scenario, own in groupby(sorted(points, key=scenario_of), scenario_of):
        hours = _hours(portfolio, profiles_of(scenario), attribute)
        for point in own:
            shown, judged = (one[places[point["site"]]] for one in hours)
            point.update(_day_of(point, shown, judged, attributes.period, attribute))
    return Selected(pd.DataFrame(points), pd.DataFrame(spread))


def summarise(attributes: Attributes, attribute: str = "q3aia") -> pd.DataFrame:
    """The pool's quartiles and mean (Damázio and Lisboa, Quadro 6), and its two sources' sd."""
    rows = []
    names = ("minimum", "first_quartile", "median", "third_quartile", "maximum")
    for labels, sample, numbers in _samples(attributes, attribute):
        row = labels | {"years": len(sample)}
        row |= dict(zip(names, np.quantile(sample, np.linspace(0, 1, 5)), strict=True))
        row |= {"mean": sample.mean(), "historical_years": int((numbers < 0).sum())}
        for name, part in (("history", sample[numbers < 0]), ("generated", sample[numbers >= 0])):
            row[f"sd_{name}"] = part.std(ddof=1) if len(part) > 1 else np.nan
        rows.append(row)
    return pd.DataFrame(rows)


def _samples(
    attributes: Attributes, attribute: str
) -> Iterator[tuple[dict[str, Any], np.ndarray, np.ndarray]]:
    """For each site and period: its labels, the values present, and their years' numbers."""
    values = attributes.values[attribute]
    for site, period in np.ndindex(values.shape[1:]):
        held = np.isfinite(values[:, site, period])
        labels = {"site": attributes.sites[site], attributes.period: period + 1}
        if held.any():
            yield labels, values[held, site, period].astype(float), attributes.numbers[held]


def _spread(sample: np.ndarray, discrete: Points, found: Points) -> dict[str, Any]:
    sd = sample.std()
    return {
        "points": len(discrete.values),
        "sd_pool": sd,
        "sd_points": discrete.sd,
        "sd_kept_percent": 100 * discrete.sd / sd if sd else np.nan,
        "sd_kept_by_scenarios_percent": 100 * found.sd / sd if sd else np.nan,
    }


def _hours(portfolio: Portfolio, profiles: np.ndarray, attribute: str) -> tuple[np.ndarray, ...]:
    """Two of (row, 8760): what a day is shown in, and what the attribute is measured on."""
    values = row_values(portfolio, profiles)
    if attribute in NET_DEMAND:
        net = np.broadcast_to(portfolio.net_demand(profiles), values.shape)
        return net, net
    if attribute in ("q3aia", "amplitude", "mean_speed"):
        return values, values
    return values, row_power(portfolio, profiles)


def _day_of(
    point: Mapping[str, Any], shown: np.ndarray, judged: np.ndarray, period: str, attribute: str
) -> dict[str, Any]:
    """Step 5: the whole day of the period that best shows the scenario's attribute."""
    first, end = PERIOD_STARTS[period][point[period] - 1 : point[period] + 1]
    shown, days = shown[first * 24 : end * 24], by_day(judged)[first:end]
    amplitude, means = daily_amplitude(shown), days.mean(-1)
    match attribute:
        case "q3aia" | "amplitude":
            misfit = np.abs(amplitude - point[attribute])
        case "mean_speed" | "net_demand_mean":
            misfit = np.abs(means - point[attribute])
        case "energy":
            misfit = np.abs(means - np.nanmean(means))
        case "largest_ramp" | "net_demand_largest_ramp":
            misfit = -np.abs(np.diff(days)).max(-1)
        case "net_demand_peak":
            misfit = -days.max(-1)
        case "net_demand_worst_week":
            misfit = -means
        case _:
            misfit = means
    day = int(np.nanargmin(misfit))
    return {
        "day_of_year": first + day + 1,
        "date": day_name(first + day),
        # Net demand can average zero, so a ratio to its mean says nothing.
        "day_amplitude": np.nan if attribute in NET_DEMAND else amplitude[day],
        **dict(zip(HOUR_COLUMNS, by_day(shown)[day], strict=True)),
    }
