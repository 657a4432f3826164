"""Counts of rejections, against CEPEL's limits."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from windyears.validate.adherence.formulas import rejection_limit
from windyears.validate.adherence.rows import NOT_APPLICABLE, REJECTED, RELATIVE, applied, stacked
from windyears.validate.adherence.suite import COUNTED_TESTS

WITHIN_LIMIT, ABOVE_LIMIT = "within limit", "above limit"


def tally_tests(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Sum up the COUNTED_TESTS in each group of rows that share the columns `by`.

    Returns:
        Indexed by `by`: the `rejections`, the `tests` that apply, and their `largest_difference`,
        the signed one furthest from zero, in per cent where the test is RELATIVE.
    """
    table = table[table.test.isin(COUNTED_TESTS)]
    made = table.result != NOT_APPLICABLE
    size = table.difference_percent.where(table.test.str.endswith(RELATIVE), table.difference)
    table = table[by].assign(rejections=table.result == REJECTED, tests=made, size=size[made])
    counts = table.groupby(by, sort=False)[["rejections", "tests"]].sum()
    largest_first = table.sort_values("size", key=lambda one: -one.abs(), kind="stable")
    return counts.assign(largest_difference=largest_first.groupby(by)["size"].first())


def count_rejections(tests: Mapping[str, pd.DataFrame], significance: float) -> pd.DataFrame:
    """The table of `rejections.csv`, from each model's tests: CEPEL (2021), section 3.1.

    For each model, series and kind of test, it sets the number rejected against the
    `rejection_limit` of the number made. Both are missing if none could be made.
    """
    table = stacked(tests)
    counts = tally_tests(table[table.series != ""], ["model", "series", "test"]).reset_index()
    made = counts.tests > 0
    limits = {size: rejection_limit(size, significance) for size in counts.tests.unique()}
    limit = counts.tests.map(limits)
    return counts.drop(columns="largest_difference").assign(
        rejections=counts.rejections.astype("Int64").where(made),
        limit=limit.astype("Int64").where(made),
        result=np.select(
            [~made, counts.rejections > limit], [NOT_APPLICABLE, ABOVE_LIMIT], WITHIN_LIMIT
        ),
        largest_difference=counts.largest_difference,
        difference_unit=np.where(counts.test.str.endswith(RELATIVE), "%", "1"),
    )


def years_tested(table: pd.DataFrame) -> float:
    """The most years that any test of a monthly mean had on both sides; NaN if none was made."""
    return applied(table[table.test == "mean"])[["n_history", "n_scenarios"]].min(axis=1).max()


def leaves_out_pairs(table: pd.DataFrame) -> bool:
    """Whether some pairs of series are missing from a model's tests."""
    series = (table.test == "annual_mean").sum()
    return bool((table.test == "annual_cross_correlation_pair").sum() < math.comb(series, 2))
