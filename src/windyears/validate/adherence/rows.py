"""The table of `adherence.csv`, which has one row for each test."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from itertools import pairwise
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from windyears.store.tables import read_table
from windyears.validate.adherence.formulas import FEWEST_VALUES, HypothesisTest, grouped_p_value

ACCEPTED, REJECTED, NOT_APPLICABLE = "accepted", "rejected", "not applicable"
ACROSS_NEW_YEAR = "needs scenarios that run on across New Year"
COLUMNS = (
    *("test", "series", "other_series", "month", "period", "lag", "result", "p_value"),
    *("history", "scenarios", "difference", "difference_percent", "band_low", "band_high"),
    *("statistic", "robust_p_value", "n_history", "n_scenarios", "note"),
)
_TEXT = ("test", "series", "other_series", "result", "note")
_TYPES = {name: "str" if name in _TEXT else float for name in COLUMNS}
# The endings of tests whose difference is best read as a percentage of history's value.
RELATIVE = ("mean", "standard_deviation", "variance", "maximum")
# Some COLUMNS of rows not yet judged, each an array or one value for all. A data frame for each
# series would cost more than its tests.
Rows: TypeAlias = Mapping[str, ArrayLike] | pd.DataFrame


def tabulate(outcomes: Mapping[str, HypothesisTest], **place: ArrayLike) -> dict[str, np.ndarray]:
    """A row for each entry of each outcome, not yet judged.

    Args:
        outcomes: By the name of the test, all of one shape.
        place: Columns such as `series` and `month`, each broadcast against that shape.
    """
    shape = next(iter(outcomes.values())).p_value.shape
    columns = {"test": np.repeat(list(outcomes), np.prod(shape))}
    for name, values in place.items():
        columns[name] = np.broadcast_to(values, (len(outcomes), *shape)).ravel()
    for field in fields(HypothesisTest):
        columns[field.name] = np.ravel([getattr(one, field.name) for one in outcomes.values()])
    return columns


def judged(parts: Iterable[Rows], significance: float) -> pd.DataFrame:
    """Join rows into a table of all COLUMNS, with their differences and results.

    A test is rejected if its p-value is below `significance`. One with no p-value is not
    applicable, and its note says why.
    """
    table = _joined(parts)
    test, history, p_value = table["test"], table["history"], table["p_value"]
    table["difference"] = table["scenarios"] - history
    is_relative = np.array([name.endswith(RELATIVE) for name in test], bool) & (history != 0)
    table["difference_percent"] = (
        100 * table["difference"] / np.where(is_relative, np.abs(history), np.nan)
    )
    untested = np.isnan(p_value)
    table["result"] = np.select(
        [untested, p_value < significance], [NOT_APPLICABLE, REJECTED], ACCEPTED
    )
    for name in ("band_low", "band_high", "robust_p_value"):
        table[name][untested] = np.nan
    unexplained = untested & (table["note"] == "")
    table["note"][unexplained] = np.select(
        [table[name][unexplained] < FEWEST_VALUES for name in ("n_history", "n_scenarios")],
        [f"needs {FEWEST_VALUES} values of {side}" for side in ("history", "the scenarios")],
        "the values do not vary",
    )
    return pd.DataFrame(
        {name: pd.array(table[name], "str") if name in _TEXT else table[name] for name in COLUMNS}
    )


def _joined(parts: Iterable[Rows]) -> dict[str, np.ndarray]:
    """All COLUMNS, with "" or NaN where a part has no value."""
    given = [{name: np.asarray(part[name]) for name in part} for part in parts]
    edges = np.cumsum([0, *(np.broadcast(*part.values()).size for part in given)])
    table = {
        name: np.full(edges[-1], np.nan, object if name in _TEXT else float) for name in COLUMNS
    }
    for part, (first, end) in zip(given, pairwise(edges), strict=True):
        for name, values in part.items():
            table[name][first:end] = values
    for name in _TEXT:
        table[name][pd.isna(table[name])] = ""
    return table


def grouped(test: str, members: pd.DataFrame, by: list[str]) -> dict[str, ArrayLike]:
    """One test for each group of `members`, by CEPEL (2021), eq. 2.19.

    Args:
        test: The name of the grouped test.
        members: Judged rows. Only those that apply count.
        by: The columns that a group shares.

    Returns:
        A row for each group, not yet judged, with the values of its worst member.
    """
    groups = members.groupby(by, sort=False)
    least = groups[["p_value", "robust_p_value"]].min()
    made, size = groups.p_value.count().to_numpy(), groups.size().to_numpy()
    # Each group's rows from the worst on, with those that do not apply at the end.
    order = np.lexsort((members.p_value, groups.ngroup()))
    worst = members.iloc[order[size.cumsum() - size]]
    rows = {
        name: np.asarray(one) if name in by else np.where(made > 0, one, np.nan)
        for name, one in worst.items()
        if name not in ("band_low", "band_high")
    }
    for name, p_values in least.items():
        rows[name] = grouped_p_value(p_values.to_numpy(), made)
    notes = [
        f"groups {some} of {all_} tests and shows the worst"
        for some, all_ in zip(made, size, strict=True)
    ]
    return rows | {"test": test, "note": np.where(made > 0, notes, worst.note)}


def applied(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of tests that could be made."""
    return table[table.result != NOT_APPLICABLE]


def stacked(tests: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Several models' tables as one, with a first column `model`."""
    return pd.concat(tests, names=["model"]).reset_index("model").reset_index(drop=True)


def read_tests(path: str | Path) -> pd.DataFrame:
    """Read an `adherence.csv`."""
    return read_table(path, _TEXT).astype(_TYPES)
