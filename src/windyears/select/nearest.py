"""The paper's steps 3 to 5: discretise, take the nearest scenarios, and show a day of each."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from windyears.select.attributes import Attributes, daily_amplitude
from windyears.select.discretise import METHODS, Points
from windyears.year import QUARTER_START, by_day, day_name

HOUR_COLUMNS = tuple(f"h{hour:02d}" for hour in range(24))
Rows = list[dict[str, Any]]


@dataclass(frozen=True)
class Selected:
    """`points` has a row for each selected scenario, and `spread` is Tabela 2."""

    points: Rows
    spread: Rows


def select_scenarios(
    attributes: Attributes,
    partitions: Mapping[str, Sequence[float]],
    method: str,
    speed_of: Callable[[int], np.ndarray],
) -> Selected:
    """Select for each site, quarter and partition. `speed_of(scenario)` is (site, 8760)."""
    points: Rows = []
    spread: Rows = []
    values = attributes.values["q3aia"]
    for site, quarter in np.ndindex(values.shape[1:]):
        held = np.isfinite(values[:, site, quarter])
        sample, numbers = values[held, site, quarter].astype(float), attributes.numbers[held]
        for partition, edges in partitions.items():
            group = {"site": attributes.sites[site], "quarter": quarter + 1, "partition": partition}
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
                    "q3aia": np.float32(sample[row]),
                    "scenario": int(numbers[row]),
                    "source": "history" if numbers[row] < 0 else "generated",
                }
                for index, row in enumerate(nearest)
            ]
    _add_days(points, attributes.sites, speed_of)
    return Selected(points, spread)


def summarise(attributes: Attributes) -> Rows:
    """Quadro 6: R's summary of the pool, with the size and sd of its two sources."""
    rows = []
    values = attributes.values["q3aia"].astype(float)
    names = ("minimum", "first_quartile", "median", "third_quartile", "maximum")
    for site, quarter in np.ndindex(values.shape[1:]):
        held = np.isfinite(values[:, site, quarter])
        sample, is_history = values[held, site, quarter], attributes.numbers[held] < 0
        row = {"site": attributes.sites[site], "quarter": quarter + 1, "years": len(sample)}
        row |= dict(zip(names, np.quantile(sample, np.linspace(0, 1, 5)), strict=True))
        row |= {"mean": sample.mean(), "historical_years": int(is_history.sum())}
        for name, part in (("history", sample[is_history]), ("generated", sample[~is_history])):
            row[f"sd_{name}"] = part.std(ddof=1) if len(part) > 1 else np.nan
        rows.append(row)
    return rows


def _spread(sample: np.ndarray, discrete: Points, found: Points) -> dict[str, Any]:
    sd = sample.std()
    return {
        "points": len(discrete.values),
        "sd_pool": sd,
        "sd_points": discrete.sd,
        "sd_kept_percent": 100 * discrete.sd / sd if sd else np.nan,
        "sd_kept_by_scenarios_percent": 100 * found.sd / sd if sd else np.nan,
    }


def _add_days(points: Rows, sites: Sequence[str], speed_of: Callable[[int], np.ndarray]) -> None:
    """Step 5: the day of the quarter whose amplitude is nearest to the scenario's Q3AIA."""
    by_scenario = defaultdict(list)
    for point in points:
        by_scenario[point["scenario"]].append(point)
    for number in sorted(by_scenario):
        year = speed_of(number)
        for point in by_scenario[number]:
            speed = year[sites.index(point["site"])]
            first, end = QUARTER_START[point["quarter"] - 1 : point["quarter"] + 1]
            amplitude = daily_amplitude(speed[first * 24 : end * 24])
            day = first + int(np.nanargmin(np.abs(amplitude - point["q3aia"])))
            point |= {"day_of_year": day + 1, "date": day_name(day)}
            point["day_amplitude"] = amplitude[day - first]
            point |= dict(zip(HOUR_COLUMNS, by_day(speed)[day], strict=True))
