"""The statistics that the verdict compares, computed alike on history and on every other record.

They are those that CEPEL (2021), section 2.2, tests, and are named after its tests. Each is on a
scale where it is roughly normal, so that none of a family drowns the others: the cube root of a
variance or of a run, and Fisher's z of a correlation. Gaps count as average months in a
correlation, which shrinks every record's alike.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike

from windyears.stats.negative_runs import negative_runs
from windyears.validate.adherence.dependence import LAGS
from windyears.validate.adherence.formulas import FEWEST_VALUES
from windyears.validate.adherence.records import Records
from windyears.validate.adherence.runs import METRICS
from windyears.validate.pairs import every_pair

# A judgement of cost, since pairs grow as the square: more series are paired within groups.
MOST_PAIRED = 64
# A judgement: stronger correlations count as this, so that two copies of a series stay finite.
_STRONGEST = 0.999
# A spread this small beside the values is rounding, not variation: float32 keeps seven digits.
ROUNDING = 1e-5
# A judgement of speed: so many correlations stay in the processor's cache.
_PRODUCTS_AT_ONCE = 1 << 18
_NONE = -1


class Statistics(NamedTuple):
    """Some of a family's `values(record, statistic)`, and the indices of what each one is about."""

    family: str
    values: np.ndarray
    series: ArrayLike
    month: ArrayLike = _NONE
    other_series: ArrayLike = _NONE


def record_statistics(records: Records, pairs: np.ndarray | None = None) -> Iterator[Statistics]:
    """Every family, a series or a month at a time.

    Correlations between series are of `pairs(pair, 2)`, by their places. By default they are of
    all pairs within groups of MOST_PAIRED.
    """
    count = records.history.shape[1]
    months = (records.first_month + np.arange(12)) % 12
    for group in np.array_split(np.arange(count), -(-count // MOST_PAIRED) if pairs is None else 1):
        within = every_pair(len(group)) if pairs is None else pairs
        monthly, annual = [], []
        for series in group:
            values = records.of(series)
            by_month, by_year = _standardise(values), _standardise(values.mean(3, keepdims=True))
            yield from _of_months(by_month, series, months)
            yield from _of_years(by_year, series)
            yield from _of_runs(by_month, series)
            monthly.append(_by_column(by_month.unit))
            annual.append(_by_column(by_year.unit)[:, 0])
        for at, month in enumerate(months.tolist()):
            yield _between(
                "cross_correlation", [one[:, at] for one in monthly], group, within, month
            )
        yield _between("annual_cross_correlation", annual, group, within, _NONE)


class _Standardised(NamedTuple):
    # (record, column), where a column is a month or the annual mean.
    mean: np.ndarray
    variance: np.ndarray
    # (record, piece, year, column): deviations from the mean, and those scaled to a sum of squares
    # of 1. Both are 0 at gaps.
    deviation: np.ndarray
    unit: np.ndarray
    # (piece, year, column), where there is no gap.
    held: np.ndarray


def _standardise(values: np.ndarray) -> _Standardised:
    held = np.isfinite(values[0])
    held &= held.sum((0, 1)) >= FEWEST_VALUES
    size = np.maximum(held.sum((0, 1)), 2)
    values = np.where(held, values, 0)
    mean = np.einsum("rpyc->rc", values, dtype=float) / size
    deviation = (values - mean.astype(np.float32)[:, None, None]) * held
    squares = np.einsum("rpyc,rpyc->rc", deviation, deviation, dtype=float)
    varies = squares > size * (ROUNDING * mean) ** 2
    deviation *= varies[:, None, None]
    unit = deviation / np.sqrt(np.where(varies, squares, 1)).astype(np.float32)[:, None, None]
    return _Standardised(mean, varies * squares / (size - 1), deviation, unit, held)


def _of_months(one: _Standardised, series: int, months: np.ndarray) -> Iterator[Statistics]:
    yield Statistics("mean", one.mean, series, months)
    yield Statistics("standard_deviation", np.cbrt(one.variance), series, months)
    yield Statistics("distribution", _shape(one), series, np.tile(months, 2))
    both = _by_column(np.concatenate([_year_before(one.unit), one.unit], axis=3))
    month = np.arange(12).repeat(len(LAGS))
    lagged = (both[:, 12:] @ both.swapaxes(1, 2))[:, month, 12 + month - np.tile(LAGS, 12)]
    yield Statistics("correlogram", _fisher(lagged), series, months[month])


def _shape(one: _Standardised) -> np.ndarray:
    """(record, 24): each month's L-skewness, then its L-kurtosis, as in Hosking (1990).

    λ_r is the mean of the n sorted values times Legendre's P_{r-1}((2 i + 1) / n - 1), for i from
    0. The two are λ_3 / λ_2 and λ_4 / λ_2, which outliers sway less than they do moments.
    """
    # Gaps are sorted to the end, where they have no weight.
    ordered = np.sort(_by_column(np.where(one.held, one.unit, 2)))
    size, rank = one.held.sum((0, 1))[:, None], np.arange(ordered.shape[2])
    legendre = legvander((2 * rank + 1) / np.maximum(size, 1) - 1, 3)[..., 1:]
    weights = (legendre * (rank < size)[..., None]).astype(np.float32)
    scale, *higher = (ordered.swapaxes(0, 1) @ weights).T
    return np.hstack(higher / np.where(scale > 0, scale, 1))


def _of_years(one: _Standardised, series: int) -> Iterator[Statistics]:
    # History runs on from piece to piece, and drawn records do not. A correlation r across those
    # joins makes its mean stray √((1 + r) / (1 - r)) ≈ exp(r) times as far, which is taken out.
    across_joins = (one.unit[:, 1:, 0] * one.unit[:, :-1, -1]).sum(1)
    centre = one.mean.mean(0)
    yield Statistics("annual_mean", centre + (one.mean - centre) / np.exp(across_joins), series)
    yield Statistics("annual_standard_deviation", np.cbrt(one.variance), series)
    lagged = (one.unit * _year_before(one.unit)).sum((1, 2))
    yield Statistics("annual_autocorrelation", _fisher(lagged), series)


def _of_runs(one: _Standardised, series: int) -> Iterator[Statistics]:
    """Each record's worst runs below its own monthly means. No run leaves its piece."""
    records, pieces = one.deviation.shape[:2]
    runs = negative_runs(-one.deviation.reshape(records * pieces, -1))
    for metric in METRICS:
        worst = np.zeros(records)
        np.maximum.at(worst, runs.row // pieces, getattr(runs, metric).astype(float))
        yield Statistics(f"run_{metric}_maximum", np.cbrt(worst)[:, None], series)


def _between(
    family: str, units: list[np.ndarray], group: np.ndarray, pairs: np.ndarray, month: int
) -> Statistics:
    """The correlation of each of `pairs(pair, 2)` among `units[series](record, year)`."""
    first, second = pairs.T
    stacked, step = np.stack(units, axis=1), max(1, _PRODUCTS_AT_ONCE // len(units) ** 2)
    blocks = np.split(stacked, range(step, len(stacked), step))
    found = np.concatenate([(one @ one.swapaxes(1, 2))[:, first, second] for one in blocks])
    return Statistics(family, _fisher(found), group[first], month, group[second])


def _by_column(values: np.ndarray) -> np.ndarray:
    """(record, piece, year, column) as (record, column, all its years)."""
    return values.reshape(len(values), -1, values.shape[3]).swapaxes(1, 2)


def _year_before(values: np.ndarray) -> np.ndarray:
    return np.pad(values[:, :, :-1], ((0, 0), (0, 0), (1, 0), (0, 0)))


def _fisher(correlation: np.ndarray) -> np.ndarray:
    return np.arctanh(correlation.clip(-_STRONGEST, _STRONGEST))
