"""Which pairs of profiles are checked, since pairs grow as the square of their number."""

import numpy as np

from windyears.language import N_
from windyears.stats.gappy import correlations
from windyears.stats.month_means import month_means
from windyears.year import MONTH_OF_DAY

# A judgement: up to so many profiles, all 435 pairs are cheap and fit in a figure.
MOST_FULLY_PAIRED = 30
# Judgements: each profile's closest partners, which show dependence that a model misses, and those
# spread over the rest, which show dependence that it makes up.
CLOSEST, SPREAD = 4, 4
SOME_PAIRS = N_(
    "With so many sites and series, only some pairs are checked: for each, its most correlated "
    "partners in history and a spread of weaker ones. `report.pairs: all` checks every pair."
)


def every_pair(count: int) -> np.ndarray:
    """(pair, 2) the places of each two of `count` profiles, the lower first."""
    return np.column_stack(np.triu_indices(count, 1))


def pairs_to_check(daily: np.ndarray, candidates: np.ndarray | None = None) -> np.ndarray | None:
    """Beyond MOST_FULLY_PAIRED profiles, a few of the `candidates` for each profile.

    Each profile ranks its partners by their correlation with it. It keeps the CLOSEST, and SPREAD
    more at even steps down to the last. The correlation is of days about their own month's mean. So
    the choice does not lean on the monthly means that the adherence tests then judge.

    Args:
        daily: History's (year, profile, 365) means, NaN where missing.
        candidates: (pair, 2) places among the profiles. By default, `every_pair`.

    Returns:
        (pair, 2) some of the candidates, in their order; None if all are to be checked.
    """
    count = daily.shape[1]
    if count <= MOST_FULLY_PAIRED:
        return None
    candidates = every_pair(count) if candidates is None else candidates
    within_month = daily - month_means(daily)[..., MONTH_OF_DAY]
    strength = correlations(within_month.swapaxes(1, 2).reshape(-1, count)).value
    first, second = candidates.T
    is_candidate, is_kept = np.zeros((2, count, count), bool)
    is_candidate[first, second] = is_candidate[second, first] = True
    for profile in range(count):
        # Records that share no days tell nothing, so they count only for lack of others.
        known = is_candidate[profile] & np.isfinite(strength[profile])
        partners = np.flatnonzero(known if known.any() else is_candidate[profile])
        ranked = partners[np.argsort(-strength[profile, partners], kind="stable")]
        is_kept[profile, ranked[_kept_ranks(len(ranked))]] = True
    kept = is_kept[first, second] | is_kept[second, first]
    return None if kept.all() else candidates[kept]


def _kept_ranks(partners: int) -> np.ndarray:
    if partners <= CLOSEST + SPREAD:
        return np.arange(partners)
    return np.append(
        np.arange(CLOSEST - 1), np.linspace(CLOSEST - 1, partners - 1, SPREAD + 1, dtype=int)
    )
