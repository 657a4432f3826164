"""Two generators compared by the ratios of their p-values: CEPEL (2021), sections 2 and 3.2."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.store.tables import write_table
from windyears.validate.adherence.counts import count_rejections
from windyears.validate.adherence.formulas import t_test
from windyears.validate.adherence.rows import applied, stacked
from windyears.validate.adherence.suite import COUNTED_TESTS

# The cap in the tables of CEPEL (2021), section 3.2.
LARGEST_RATIO = 100.0
COMPARISON_COLUMNS = (
    *("model", "reference", "test", "series", "ratios", "mean_ratio", "p_value"),
    *("geometric_mean_ratio", "robust_p_value"),
)
_SAME_TEST = ["test", "series", "month", "period"]


@np.errstate(invalid="ignore", divide="ignore", over="ignore")
def p_value_ratio(model: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """Above 1 where `model` adheres better, up to LARGEST_RATIO. Two zeros tie."""
    return np.where(model == reference, 1, np.minimum(np.divide(model, reference), LARGEST_RATIO))


def compare(tests: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The table of `comparison.csv`: each later model of `tests` against the first.

    Each kind of test has a row over all series (a blank `series`), and one for each series that
    has several ratios. `p_value` is CEPEL's t-test that their mean is 1. That mean exceeds 1 on
    average even between equals, whichever is on top, so `robust_p_value` tests that the mean of
    their logarithms is 0, which treats both models alike.
    """
    reference = next(iter(tests))
    table = applied(stacked(tests))
    table = table.loc[table.test.isin(COUNTED_TESTS), ["model", *_SAME_TEST, "p_value"]]
    is_base = table.model == reference
    both = table[~is_base].merge(table[is_base], on=_SAME_TEST, suffixes=("", "_base"))
    both["ratio"] = p_value_ratio(both.p_value, both.p_value_base)
    scopes = pd.concat([both.assign(series=""), both[both.series != ""]]).sort_index(kind="stable")
    groups = scopes.groupby(["model", "test", "series"], sort=False).ratio
    return pd.DataFrame(
        [
            (model, reference, test, series, *_test_ratios(ratios.to_numpy()))
            for (model, test, series), ratios in groups
            if len(ratios) > 1 or not series
        ],
        columns=COMPARISON_COLUMNS,
    )


def write_overview(
    rejections: str | Path,
    comparison: str | Path,
    tests: Mapping[str, pd.DataFrame],
    significance: float,
) -> None:
    """Write the two tables that cover every model."""
    write_table(rejections, count_rejections(tests, significance))
    write_table(comparison, compare(tests))


def _test_ratios(ratios: np.ndarray) -> tuple[int, float, float, float, float]:
    """Their number, their mean and its p-value, and their geometric mean and its p-value."""
    logs = np.log(np.maximum(ratios, 1 / LARGEST_RATIO))
    return len(ratios), ratios.mean(), t_test(ratios, 1), np.exp(logs.mean()), t_test(logs, 0)
