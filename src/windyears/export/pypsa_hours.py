"""Which hours of our 365-day year a PyPSA network's snapshots are, and cutting it to some days."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.export.own_profiles import missed_mean
from windyears.year import DAYS, HOURS, day_of_year

_PROFILES = {"Generator": "p_max_pu", "Load": "p_set", "StorageUnit": "inflow"}

# (snapshot,) each: the first hour, 0-8759, and how many hours it lasts.
Spans = tuple[np.ndarray, np.ndarray]


def hour_spans(network: Any) -> Spans:
    """Snapshots are placed by their stamps, or else counted from 1 January.

    29 February repeats the 28th. A network whose snapshots were never set gets 8760.
    """
    if _has_no_snapshots(network):
        network.set_snapshots(range(HOURS))
    stamps = network.snapshots.get_level_values(-1)
    if stamps.dtype.kind != "M":
        if len(stamps) not in (HOURS, HOURS + 24):
            cause = f"it has {len(stamps)} snapshots without dates"
            raise InputError("network", cause, "Give it dates, or the 8760 hours of a year")
        stamps = pd.date_range("2001" if len(stamps) == HOURS else "2004", None, len(stamps), "h")
    # PyPSA's weighting of stores is the time that passes in a snapshot.
    lengths = network.snapshot_weightings["stores"].to_numpy().round().clip(1, HOURS).astype(int)
    return 24 * day_of_year(stamps.to_numpy()) + stamps.hour.to_numpy(), lengths


def on_snapshots(year: np.ndarray, spans: Spans) -> np.ndarray:
    """(snapshot,) the mean of `year(8760)` over each."""
    first, lengths = spans
    total = np.concatenate([[0], np.tile(year, 2).cumsum()])
    return np.where(lengths == 1, year[first], (total[first + lengths] - total[first]) / lengths)


def cut_to_days(
    network: Any, days: np.ndarray, counts: np.ndarray, replaced: Collection[tuple[str, str]]
) -> list[str]:
    """Keep only these days of all that the network has by the hour, and weigh them.

    Args:
        days: (day,) places in the year, 0-364. One may come twice.
        counts: (day,) the days of a year that each stands for.
        replaced: The components and names whose hours are about to be overwritten.

    Returns:
        A warning for each of the user's own profiles whose mean the days miss.
    """
    weights, old = np.repeat(counts, 24), network.snapshot_weightings
    if np.array_equal(old["generators"], weights):
        return []
    first, lengths = hour_spans(network)
    if (
        network.has_periods
        or len(set(first)) < HOURS
        or len(first) > HOURS + 24
        or lengths.max() > 1
    ):
        cause = "days are cut from the hours of one whole year, and its snapshots are not that"
        raise InputError("network", cause, "Give it such a year, or use sets='years'")
    row_of_hour = np.unique(first, return_index=True)[1]
    rows = row_of_hour.reshape(DAYS, 24)[days].ravel()
    notes = list(_missed_means(network, rows, weights, replaced))
    weightings = network.snapshot_weightings.iloc[rows].reset_index(drop=True)
    weightings[["objective", "generators"]] *= weights[:, None]
    hourly = [
        (component.dynamic, key, table.iloc[rows])
        for component in network.components.values()
        for key, table in component.dynamic.items()
        if not table.empty
    ]
    network.set_snapshots(range(len(rows)))
    network.snapshot_weightings = weightings.set_axis(network.snapshots)
    for tables, key, table in hourly:
        tables[key] = table.set_axis(network.snapshots)
    return notes


def _missed_means(
    network: Any, rows: np.ndarray, weights: np.ndarray, replaced: Collection[tuple[str, str]]
) -> Iterator[str]:
    for component, attribute in _PROFILES.items():
        for name, values in network.c[component].dynamic[attribute].items():
            warning = missed_mean(repr(name), values.to_numpy(), rows, weights)
            if warning and (component, name) not in replaced:
                yield warning


def _has_no_snapshots(network: Any) -> bool:
    tables = (table for one in network.components.values() for table in one.dynamic.values())
    return len(network.snapshots) == 1 and all(table.empty for table in tables)
