"""Correlations in time and between series (sections 2.2.2-2.2.5)."""

import itertools
from collections.abc import Sequence

import numpy as np

from windyears.stats.gappy import Correlations, correlations
from windyears.validate.adherence.formulas import correlation_test
from windyears.validate.adherence.rows import ACROSS_NEW_YEAR, Recorder, Row

LAGS = np.arange(1, 12)


def month_correlograms(years: np.ndarray) -> Correlations:
    """Eqs. 2.13-2.14: ρ(month, lag) of one series' (scenario, year, 12)."""
    return period_correlograms(_beside_the_year_before(years).reshape(-1, 24), np.arange(12, 24))


def period_correlograms(sample: np.ndarray, periods: np.ndarray) -> Correlations:
    """ρ(period, lag) of (scenario, period). A lag that reaches before the start has no pairs."""
    value, pairs = correlations(sample)
    now, before = periods[:, None], periods[:, None] - LAGS
    held, at = before >= 0, (now, np.maximum(before, 0))
    return Correlations(np.where(held, value[at], np.nan), np.where(held, pairs[at], 0))


def correlogram_rows(
    record: Recorder,
    test: str,
    history: Correlations,
    scenarios: Correlations,
    places: Sequence[Row],
) -> tuple[list[Row], list[Row]]:
    """The test of each (place, lag), and each place's grouped test."""
    outcome = correlation_test(history, scenarios, record.significance)
    each = [
        {**place, "lag": lag, "note": "" if pairs else ACROSS_NEW_YEAR}
        for place, counts in zip(places, scenarios.pairs, strict=True)
        for lag, pairs in zip(LAGS.tolist(), counts, strict=True)
    ]
    lags = record.rows("autocorrelation", outcome, each)
    groups = [
        record.group(test, lags[index * len(LAGS) : (index + 1) * len(LAGS)], place)
        for index, place in enumerate(places)
    ]
    return lags, groups


def annual_autocorrelation_row(
    record: Recorder, history: np.ndarray, scenarios: np.ndarray, name: str
) -> Row:
    """Eqs. 2.20-2.25 for one series' annual means, (scenario, year)."""
    observed, generated = (
        pick(correlations(_beside_the_year_before(one[..., None]).reshape(-1, 2)), ([0], [1]))
        for one in (history, scenarios)
    )
    place = {"series": name, "lag": 1, "note": "" if generated.pairs[0] else ACROSS_NEW_YEAR}
    outcome = correlation_test(observed, generated, record.significance)
    return record.rows("annual_autocorrelation", outcome, [place])[0]


def cross_correlation_rows(
    record: Recorder,
    test: str,
    history: np.ndarray,
    scenarios: np.ndarray,
    names: Sequence[str],
    place: Row,
) -> tuple[list[Row], list[Row]]:
    """Eqs. 2.26-2.37 on (value, series): each pair's test, and each series' against all others."""
    upper = np.triu_indices(len(names), 1)
    observed, generated = (pick(correlations(one), upper) for one in (history, scenarios))
    couples = list(itertools.combinations(names, 2))
    pairs = record.rows(
        f"{test}_pair",
        correlation_test(observed, generated, record.significance),
        [{**place, "series": first, "other_series": second} for first, second in couples],
    )
    members: dict[str, list[Row]] = {name: [] for name in names}
    for row, (first, second) in zip(pairs, couples, strict=True):
        members[first].append(row)
        members[second].append({**row, "other_series": first})
    return pairs, [record.group(test, members[name], {**place, "series": name}) for name in names]


def pick(both: Correlations, index: np.ndarray | tuple) -> Correlations:
    return Correlations(both.value[index], both.pairs[index])


def _beside_the_year_before(years: np.ndarray) -> np.ndarray:
    before = np.concatenate([np.full_like(years[:, :1], np.nan), years[:, :-1]], axis=1)
    return np.concatenate([before, years], axis=2)
