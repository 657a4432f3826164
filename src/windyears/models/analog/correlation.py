"""Correlation matrices between sites whose records overlap only in part."""

from collections.abc import Sequence

import numpy as np

# Pairs with fewer days in common count as having none. Judgement.
_FEWEST_SHARED_DAYS = 20
# Pairs with this many, about a year, have seen every season together. With fewer, the user is
# warned, and `corrected_correlation` takes only part of its step.
TRUSTED_DAYS = 360
# Added to both diagonals, so that nearly identical sites get no wild mixing. Judgement.
_RIDGE = 0.01
# 5 MB of hours. A judgement of speed.
_SITE_DAYS_AT_ONCE = 50_000


def shared_days(known: np.ndarray) -> np.ndarray:
    """(site, site): on how many rows both of a pair are `known(site, row)`."""
    known = known.astype(float)
    return known @ known.T


def pair_sums(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """(2, site, site): Σ x y and Σ x² over all columns of the rows that both sites have.

    `values(site, row, column)` have mean zero. Where they are not `known(site, row)`, they are
    set to zero in place. Sums add up over pieces of a record; `pair_correlation` finishes.
    """
    values[~known] = 0
    flat = values.reshape(len(values), -1)
    products, squares = flat @ flat.T, np.einsum("src,src->sr", values, values) @ known.T
    return np.stack([products, squares]).astype(float)


def hourly_correlations(
    days: np.ndarray | Sequence[np.ndarray], views: Sequence[np.ndarray]
) -> np.ndarray:
    """(view, site, site): the `pair_correlation` of `days @ view`, on the days that each pair has.

    Args:
        days: Each site's (row, 24), NaN on a missing day.
        views: Matrices (24, column), whose results have mean zero.
    """
    sums = np.zeros((len(views), 2, len(days), len(days)))
    for rows in row_pieces(len(days[0]), len(days)):
        piece = np.stack([of_site[rows] for of_site in days])
        known = np.isfinite(piece[..., 0])
        for total, view in zip(sums, views, strict=True):
            total += pair_sums(piece @ view, known)
    return np.array([pair_correlation(total) for total in sums])


def row_pieces(rows: int, sites: int) -> list[slice]:
    """Runs of rows in which to work on the hours of all sites without a copy of them all."""
    step = max(1, _SITE_DAYS_AT_ONCE // sites)
    return [slice(first, first + step) for first in range(0, rows, step)]


def pair_correlation(sums: np.ndarray) -> np.ndarray:
    """(site, site): Σ x y / √(Σ x² Σ y²), from `pair_sums`."""
    products, squares = sums
    return products / np.sqrt(squares * squares.T + 1e-30)


def nearest_correlation(
    estimate: np.ndarray, shared: np.ndarray, fallback: np.ndarray | None = None
) -> np.ndarray:
    """A valid correlation matrix near pairwise estimates, which need not agree with one another.

    Two steps alternate, much as in Higham (2002): negative eigenvalues are set to zero, and each
    entry is pulled back to its estimate by the share √(shared / most shared). So pairs with
    little overlap give way to the others.

    Args:
        estimate: (site, site), real or complex.
        shared: (site, site) the days behind each estimate.
        fallback: (site, site) the values for pairs without overlap. By default they follow from
            the other pairs.
    """
    trust = shared / shared.max()
    trust[shared < _FEWEST_SHARED_DAYS] = 0
    np.fill_diagonal(trust, 1)
    fallback = _through_others(estimate, trust > 0) if fallback is None else fallback
    estimate = np.where(trust > 0, estimate, fallback)
    np.fill_diagonal(estimate, 1)
    matrix = estimate
    # Trusted estimates that disagree come to rest short of a valid matrix, and `valid` is taken.
    # The limits are judgements: a correlation is never known to better than 1e-3.
    most_rounds, negligible, at_rest = 300, 1e-4, 1e-6
    for _ in range(most_rounds):
        variances, axes = np.linalg.eigh(matrix)
        valid = (axes * np.maximum(variances, 0)) @ axes.conj().T
        before, matrix = matrix, valid + np.sqrt(trust) * (estimate - valid)
        if variances[0] > -negligible or np.abs(matrix - before).max() < at_rest:
            break
    scale = np.sqrt(np.diag(valid).real)
    return valid / scale / scale[:, None]


def _through_others(estimate: np.ndarray, known: np.ndarray) -> np.ndarray:
    """For each pair, the strongest product of correlations along a chain of known pairs."""
    chained = np.where(known, estimate, 0)
    if known.all():
        return chained
    for between in range(len(chained)):
        through = np.outer(chained[:, between], chained[between])
        chained = np.where(np.abs(through) > np.abs(chained), through, chained)
    return chained


def corrected_correlation(
    present: np.ndarray, wanted: np.ndarray, simulated: np.ndarray, shared: np.ndarray
) -> np.ndarray:
    """Move the correlations of a model's random input by what those of its output missed.

    ::

        step = (wanted - simulated) · min(shared / TRUSTED_DAYS, 1)² · gain
        gain = min((1 - |present|²) / (1 - simulated²), 1.5)

    The gain makes it the same step on Fisher's scale, artanh(r). The step stays between -½ and ¼
    of 1 - |present|², so that it takes at most half of what is left to a correlation of one. These
    limits are judgements, as is the square, which all but ignores an overlap of a few months.

    Args:
        present: (site, site) the correlations of the model's random input, real or complex.
        wanted: (site, site) history's correlations of the output, NaN where unknown.
        simulated: (site, site) a trial run's.
        shared: (site, site) the days behind each of `wanted`.
    """
    step = np.nan_to_num(wanted - simulated) * np.minimum(shared / TRUSTED_DAYS, 1) ** 2
    room = np.maximum(1 - np.abs(present) ** 2, 0)
    step *= np.minimum(room / np.maximum(1 - np.nan_to_num(simulated) ** 2, 1e-6), 1.5)
    return nearest_correlation(present + np.clip(step, -room / 2, room / 4), shared, present)


def recolouring(present: np.ndarray, goal: np.ndarray) -> np.ndarray:
    """(site, site): M = goal^½ present^-½, which turns the correlations `present` into `goal`.

    Its rows are scaled so that each site keeps a variance of 1.
    """
    ridge = _RIDGE * np.eye(len(present))
    mixing = matrix_root(goal + ridge) @ np.linalg.inv(matrix_root(present + ridge))
    return mixing / np.sqrt(np.maximum(np.diag(mixing @ present @ mixing.T), 1e-6))[:, None]


def matrix_root(correlation: np.ndarray) -> np.ndarray:
    """The Hermitian L with L L = `correlation`. Unlike Cholesky's, it exists when singular."""
    variances, axes = np.linalg.eigh(correlation)
    return (axes * np.sqrt(np.maximum(variances, 0))) @ axes.conj().T
