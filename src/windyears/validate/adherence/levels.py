"""Means, standard deviations and distributions (sections 2.1 and 2.2.1)."""

from collections.abc import Sequence

import numpy as np

from windyears.stats.gappy import moments
from windyears.validate.adherence.formulas import (
    distribution_test,
    mean_test,
    standard_deviation_test,
)
from windyears.validate.adherence.rows import Recorder, Row


def level_rows(
    record: Recorder, prefix: str, history: np.ndarray, scenarios: np.ndarray, places: Sequence[Row]
) -> list[Row]:
    """Test each column of two (value, column) samples."""
    both, level = (moments(history), moments(scenarios)), record.significance
    outcomes = {
        "mean": mean_test(*both, level),
        "standard_deviation": standard_deviation_test(*both, level),
        "distribution": distribution_test(history, scenarios, level),
    }
    return [
        row for name, one in outcomes.items() for row in record.rows(prefix + name, one, places)
    ]
