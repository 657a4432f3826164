"""How profiles' daily anomalies move together, season by season.

Every pair has a series in it. Pairs of two sites are in `cross_site.csv`.
"""

from collections.abc import Iterator

import numpy as np

from windyears.stats.samples import correlation_from_sums, mean_present, pairwise_sums
from windyears.validate.comparison import LEAST_YEARS
from windyears.validate.pairs import every_pair
from windyears.validate.tallies import fixed
from windyears.year import MONTH_OF_DAY

# The meteorological seasons. The first joins the two ends of one calendar year.
SEASONS = ("Dec-Feb", "Mar-May", "Jun-Aug", "Sep-Nov")
_SEASON_OF_DAY = np.array([0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 3, 0])[MONTH_OF_DAY]
_DAYS_OF_SEASON = [np.flatnonzero(season == _SEASON_OF_DAY) for season in range(4)]
# A judgement: a year counts for a pair's season if both have half of its days.
_LEAST_DAYS = 45
# A judgement: with 40 years, about 15 MB of working arrays.
_PAIRS_AT_ONCE = 128


def profile_pairs(sites: int, series: int) -> np.ndarray:
    """(pair, 2) places among the profiles: each two series, then each site with each series."""
    among = every_pair(series) + sites
    across = np.indices((sites, series)).reshape(2, -1).T + np.array([0, sites])
    return np.concatenate([among, across])


def season_sums(anomaly: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    """(pair, season, 4, 2, 2): `pairwise_sums` of `anomaly(year, profile, 365)` over all years.

    They are integers, which add up to the same bits however the years are divided. Anomalies
    should be in standard deviations, so that none is lost to rounding or overflows.
    """
    return np.concatenate([fixed(one) for one in _yearly_sums(anomaly, anomaly, pairs)])


def season_correlations(sums: np.ndarray) -> np.ndarray:
    """(..., pair, season) Pearson's r from `season_sums`; NaN without days or variation."""
    correlation = correlation_from_sums(sums)[..., 0, 1]
    return np.where(np.isfinite(correlation), correlation, np.nan)


def observed_correlations(anomaly: np.ndarray, pairs: np.ndarray) -> dict[str, np.ndarray]:
    """History's `correlation`, the `years` behind it and its `band`, each (pair, season).

    The band is two jackknife standard errors, 2 √((n - 1) var(r without one year)), over the n
    years that the two profiles share in that season. It is NaN under LEAST_YEARS.
    """
    parts = []
    for yearly in _yearly_sums(anomaly, anomaly, pairs):
        shared = yearly[..., 0, 0, 1] >= _LEAST_DAYS
        yearly[~shared] = 0
        total, years = yearly.sum(0), shared.sum(0)
        without_one = np.where(shared, season_correlations(total - yearly), np.nan)
        variance = mean_present((without_one - mean_present(without_one, 0)) ** 2, 0)
        band = 2 * np.sqrt(variance * np.where(years < LEAST_YEARS, np.nan, years - 1))
        parts.append((season_correlations(total), years, band))
    columns = map(np.concatenate, zip(*parts, strict=True))
    return dict(zip(("correlation", "years", "band"), columns, strict=True))


def sums_paired_at_random(
    anomaly: np.ndarray, pairs: np.ndarray, rounds: int, rng: np.random.Generator
) -> np.ndarray:
    """`season_sums` with each pair's second profile taken from another of its own years."""
    sums = np.zeros((len(pairs), len(SEASONS), 4, 2, 2), np.int64)
    for _ in range(rounds):
        moved = np.full_like(anomaly, np.nan)
        for profile in np.unique(pairs[:, 1]):
            held = np.flatnonzero(np.isfinite(anomaly[:, profile]).any(1))
            for year in range(len(anomaly)):
                if len(others := held[held != year]):
                    moved[year, profile] = anomaly[rng.choice(others), profile]
        sums += np.concatenate([fixed(one) for one in _yearly_sums(anomaly, moved, pairs)])
    return sums


def _yearly_sums(first: np.ndarray, second: np.ndarray, pairs: np.ndarray) -> Iterator[np.ndarray]:
    """(year, pair, season, 4, 2, 2), for a few pairs at a time."""
    for start in range(0, len(pairs), _PAIRS_AT_ONCE):
        one, other = pairs[start : start + _PAIRS_AT_ONCE].T
        both = np.stack([first[:, one], second[:, other]], axis=2, dtype=float)
        yield np.stack([pairwise_sums(both.take(days, -1)) for days in _DAYS_OF_SEASON], axis=2)
