"""Every test of CEPEL (2021), section 2, for one generator."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from windyears.config.adherence import Adherence
from windyears.store.monthly import MonthlySeries
from windyears.validate.adherence.dependence import (
    LAGS,
    annual_autocorrelation,
    cross_correlation_tests,
    lag_tests,
    month_correlograms,
    period_correlograms,
    pick,
)
from windyears.validate.adherence.levels import level_tests
from windyears.validate.adherence.rows import Rows, grouped, judged
from windyears.validate.adherence.runs import RUN_TESTS, negative_run_tests
from windyears.validate.pairs import every_pair

MONTH_TESTS = ("mean", "standard_deviation", "distribution", "correlogram", "cross_correlation")
# The tests whose rejections are counted. The rest are the members that these group.
COUNTED_TESTS = (
    *MONTH_TESTS,
    *(f"annual_{test}" for test in MONTH_TESTS[:3]),
    *("annual_autocorrelation", "annual_autocorrelation_all", "annual_cross_correlation"),
    *RUN_TESTS,
    *(f"within_year_{test}" for test in RUN_TESTS),
    *(f"period_{test}" for test in MONTH_TESTS),
)


def run_tests(
    history: MonthlySeries,
    scenarios: MonthlySeries,
    settings: Adherence,
    long_scenarios: MonthlySeries | None = None,
    pairs: np.ndarray | None = None,
) -> pd.DataFrame:
    """Test a generator's monthly and annual means against history's.

    Args:
        history: The one observed record of each series.
        scenarios: The same series, in the same order and unit, of any length.
        settings: The significance, and how many first months are also tested one by one.
        long_scenarios: As long as history, for the worst negative runs. By default, `scenarios`.
        pairs: (pair, 2) the places of the series whose correlations are tested. By default, all.

    Returns:
        The table of `adherence.csv`, in the order of COUNTED_TESTS and then of the series.
    """
    if history.names != scenarios.names:
        raise ValueError("history and scenarios must hold the same series in the same order")
    level, names = settings.significance, history.names
    observed, generated = history.by_year(), scenarios.by_year()
    long = generated if long_scenarios is None else long_scenarios.by_year()
    pairs = every_pair(len(names)) if pairs is None else pairs
    parts = [
        *_month_tests(observed, generated, names, pairs, level),
        *_annual_tests(observed, generated, names, pairs, level),
    ]
    for at, name in enumerate(names):
        parts += negative_run_tests(observed[:, at], generated[:, at], long[:, at], name, level)
    # In one-year scenarios a period is a month, and its tests would repeat the month's.
    if scenarios.length > 12 and settings.periods:
        parts += _period_tests(observed, scenarios, settings.periods, pairs, level)
    ranks = {
        "test": {test: rank for rank, test in enumerate(COUNTED_TESTS)},
        "series": {name: rank for rank, name in enumerate(names)},
    }
    return judged(parts, level).sort_values(
        ["test", "series"], key=lambda column: column.map(ranks[column.name]), ignore_index=True
    )


def _month_tests(
    history: np.ndarray,
    scenarios: np.ndarray,
    names: tuple[str, ...],
    pairs: np.ndarray,
    level: float,
) -> Iterator[Rows]:
    """Each calendar month of (scenario, series, year, 12), over all years of all scenarios."""
    month, lags = np.arange(1, 13), []
    for index, name in enumerate(names):
        both = history[:, index], scenarios[:, index]
        observed, generated = (one.reshape(-1, 12) for one in both)
        yield level_tests("", observed, generated, level, series=name, month=month)
        real, made = map(month_correlograms, both)
        place = {"series": np.array(name), "month": month[:, None], "lag": LAGS}
        lags.append(lag_tests("autocorrelation", real, made, level, **place))
    members = judged(lags, level)
    yield members
    yield grouped("correlogram", members, ["series", "month"])
    samples = ((_by_series(history[..., at]), _by_series(scenarios[..., at])) for at in range(12))
    yield from cross_correlation_tests(
        "cross_correlation", samples, names, pairs, level, month=month
    )


def _annual_tests(
    history: np.ndarray,
    scenarios: np.ndarray,
    names: tuple[str, ...],
    pairs: np.ndarray,
    level: float,
) -> Iterator[Rows]:
    """The annual means of (scenario, series, year, 12)."""
    means = history.mean(3, dtype=float), scenarios.mean(3, dtype=float)
    both = _by_series(means[0]), _by_series(means[1])
    yield level_tests("annual_", *both, level, series=names)
    lags = []
    for index, name in enumerate(names):
        real, made = (annual_autocorrelation(one[:, index]) for one in means)
        lags.append(lag_tests("annual_autocorrelation", real, made, level, series=name, lag=1))
    members = judged(lags, level)
    yield members
    as_one = members.assign(series="", other_series=members.series)
    yield grouped("annual_autocorrelation_all", as_one, ["series"])
    yield from cross_correlation_tests("annual_cross_correlation", [both], names, pairs, level)


def _period_tests(
    history: np.ndarray, scenarios: MonthlySeries, most: int, pairs: np.ndarray, level: float
) -> Iterator[Rows]:
    """Each of the first months of the horizon, across scenarios, against its calendar month."""
    values, lags = scenarios.values[..., :most], []
    periods = np.arange(values.shape[2])
    months = (scenarios.first_month + periods) % 12
    when = {"month": months + 1, "period": periods + 1}
    for index, name in enumerate(scenarios.names):
        both = history[0, index][:, months], values[:, index]
        yield level_tests("period_", *both, level, series=name, **when)
        real = pick(month_correlograms(history[:, index]), months)
        made = period_correlograms(values[:, index], periods)
        place = {column: one[:, None] for column, one in when.items()}
        lags.append(lag_tests("autocorrelation", real, made, level, series=name, **place, lag=LAGS))
    groups = grouped("period_correlogram", judged(lags, level), ["series", *when])
    is_first = np.equal(groups["period"], 1)
    yield groups | {"note": np.where(is_first, "no period comes before the first", groups["note"])}
    # A year at a time, because many series have many pairs, and only their groups are kept.
    for year in np.split(periods, periods[12::12]):
        samples = ((_by_series(history[..., months[at]]), values[..., at]) for at in year)
        place = {column: one[year] for column, one in when.items()}
        test = "period_cross_correlation"
        yield cross_correlation_tests(test, samples, scenarios.names, pairs, level, **place)[1]


def _by_series(values: np.ndarray) -> np.ndarray:
    """(scenario, series, year) as (value, series)."""
    return values.swapaxes(1, 2).reshape(-1, values.shape[1])
