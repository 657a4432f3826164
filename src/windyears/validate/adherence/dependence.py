"""Correlations in time and between series: CEPEL (2021), sections 2.2.2-2.2.5."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from windyears.stats.gappy import Correlations, correlations
from windyears.validate.adherence.formulas import correlation_test
from windyears.validate.adherence.rows import ACROSS_NEW_YEAR, Rows, grouped, judged, tabulate

# In months: CEPEL (2021), section 2.2.2.
LAGS = np.arange(1, 12)


def month_correlograms(years: np.ndarray) -> Correlations:
    """ρ(month, lag) of one series' (scenario, year, 12): CEPEL (2021), eqs. 2.13-2.14.

    It is Pearson's r between a calendar month and the month `lag` before it, over every year of
    every scenario. No lag reaches from one scenario into another.
    """
    return period_correlograms(_beside_the_year_before(years).reshape(-1, 24), np.arange(12, 24))


def period_correlograms(sample: np.ndarray, periods: np.ndarray) -> Correlations:
    """ρ(period, lag) of (scenario, period). A lag that reaches before the start has no pairs."""
    value, pairs = correlations(sample)
    now, before = periods[:, None], periods[:, None] - LAGS
    held, at = before >= 0, (now, np.maximum(before, 0))
    return Correlations(np.where(held, value[at], np.nan), np.where(held, pairs[at], 0))


def annual_autocorrelation(means: np.ndarray) -> Correlations:
    """The lag-one ρ, (1,), of annual `means(scenario, year)`: CEPEL (2021), eqs. 2.20-2.21."""
    return pick(correlations(_beside_the_year_before(means[..., None]).reshape(-1, 2)), ([0], [1]))


def lag_tests(
    test: str,
    history: Correlations,
    scenarios: Correlations,
    significance: float,
    **place: ArrayLike,
) -> Rows:
    """A row, not yet judged, for each autocorrelation. `place` is as for `tabulate`."""
    note = np.where(scenarios.pairs > 0, "", ACROSS_NEW_YEAR)
    return tabulate({test: correlation_test(history, scenarios, significance)}, note=note, **place)


def cross_correlation_tests(
    test: str,
    samples: Iterable[tuple[np.ndarray, np.ndarray]],
    names: Sequence[str],
    pairs: np.ndarray,
    significance: float,
    **when: np.ndarray,
) -> tuple[Rows, Rows]:
    """Test the correlations between series: CEPEL (2021), eqs. 2.26-2.37.

    Args:
        test: The name of the grouped test. That of a pair adds `_pair`.
        samples: For each time, history's and the scenarios' (value, series).
        names: Of the series.
        pairs: (pair, 2) the places of those to be tested.
        significance: The level of the tests, 0-1.
        when: (time,) columns such as `month`. None for annual means, which are one time.

    Returns:
        A row for each time and pair, and one for each time and series, which groups its pairs.
    """
    first, second = pairs.T
    found = np.array(
        [[pick(correlations(one), (first, second)) for one in both] for both in samples]
    )
    history, scenarios = (Correlations(*side) for side in np.moveaxis(found, 0, 2))
    outcome = correlation_test(history, scenarios, significance)
    series, place = np.array(names), {name: values[:, None] for name, values in when.items()}
    rows = tabulate(
        {f"{test}_pair": outcome}, series=series[first], other_series=series[second], **place
    )
    if len(names) == 1:
        return rows, {**when, "test": test, "series": names[0], "note": "needs two series"}
    turned = rows | {"series": rows["other_series"], "other_series": rows["series"]}
    return rows, grouped(test, judged([turned, rows], significance), ["series", *when])


def pick(both: Correlations, index: np.ndarray | tuple) -> Correlations:
    """Some of the correlations, each with its number of pairs."""
    return Correlations(both.value[index], both.pairs[index])


def _beside_the_year_before(years: np.ndarray) -> np.ndarray:
    before = np.concatenate([np.full_like(years[:, :1], np.nan), years[:, :-1]], axis=1)
    return np.concatenate([before, years], axis=2)
