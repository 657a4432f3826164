"""Means, standard deviations and distributions: CEPEL (2021), sections 2.1 and 2.2.1."""

import numpy as np
from numpy.typing import ArrayLike

from windyears.stats.gappy import moments
from windyears.validate.adherence.formulas import (
    distribution_test,
    mean_test,
    standard_deviation_test,
)
from windyears.validate.adherence.rows import Rows, tabulate


def level_tests(
    prefix: str, history: np.ndarray, scenarios: np.ndarray, significance: float, **place: ArrayLike
) -> Rows:
    """Test the mean, the standard deviation and the distribution of each column of two samples.

    Args:
        prefix: Put before the tests' names: nothing, `annual_` or `period_`.
        history, scenarios: (value, column) in one unit, NaN where missing.
        significance: The level of the acceptance bands, 0-1.
        place: What each column is, as for `tabulate`.

    Returns:
        Three rows for each column, not yet judged.
    """
    both = moments(history), moments(scenarios)
    outcomes = {
        f"{prefix}mean": mean_test(*both, significance),
        f"{prefix}standard_deviation": standard_deviation_test(*both, significance),
        f"{prefix}distribution": distribution_test(history, scenarios, significance),
    }
    return tabulate(outcomes, **place)
