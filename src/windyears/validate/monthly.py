"""What the report of the monthly models says of history and of the scenarios."""

import numpy as np
import pandas as pd

from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.counts import tally_tests
from windyears.validate.adherence.rows import applied

# A judgement: three years are enough to see a conditional start fade.
FAN_MONTHS = 36
_FAN_QUANTILES = (0.05, 0.5, 0.95)


def fan(scenarios: MonthlySeries) -> MonthlySeries:
    """The 5, 50 and 95 % quantiles of the first months, in place of scenarios."""
    quantiles = np.quantile(scenarios.values[..., :FAN_MONTHS], _FAN_QUANTILES, axis=0)
    return MonthlySeries(scenarios.names, quantiles, scenarios.start)


def history_fan(history: MonthlySeries) -> np.ndarray:
    """The same quantiles of each calendar month over history's years: (3, series, 12)."""
    return np.nanquantile(history.by_year()[0], _FAN_QUANTILES, axis=1)


def describe_series(history: MonthlySeries) -> pd.DataFrame:
    """For each `series`, the `months` that have a value and their `mean`."""
    values = history.values[0]
    months, mean = np.isfinite(values).sum(1), np.nanmean(values, axis=1)
    return pd.DataFrame({"series": history.names, "months": months, "mean": mean})


def fit_errors(tests: pd.DataFrame) -> tuple[float, float, float] | None:
    """The figures by which CEPEL (2021), section 3, sums up a model, from its table of tests.

    Returns:
        The largest error of a monthly mean and of a monthly standard deviation, in per cent, and
        the correlograms rejected for each series. None if one of the three was not tested.
    """
    made = applied(tests)
    kinds = tally_tests(made, ["test"])
    if not {"mean", "standard_deviation", "correlogram"} <= set(kinds.index):
        return None
    mean, spread = kinds.largest_difference[["mean", "standard_deviation"]].abs()
    series = made.series[made.test == "correlogram"].nunique()
    return mean, spread, kinds.rejections["correlogram"] / series
