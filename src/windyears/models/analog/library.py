"""The historical days on offer as analogs, and the groups of sites that take the same one."""

import numpy as np

from windyears.models.analog.coherence import matrix_root, nearest_correlation
from windyears.models.analog.seasons import half_widths
from windyears.store.bundle import Bundle
from windyears.year import DAYS

_KEY_DIMENSIONS = 8
_FEWEST_DAYS, _MOST_CANDIDATES = 100, 320
_WEAKEST_LINK = 0.025
_COSINES = np.cos(np.pi * np.outer(np.arange(24) + 0.5, np.arange(24)) / 24)
_COSINES /= np.linalg.norm(_COSINES, axis=0)
# Slow swings within a day are shared over longer distances than quick ones.
_COSINE_BANDS = (slice(0, 2), slice(2, 4), slice(4, 7), slice(7, 12), slice(12, 24))


def add_library(
    parameters: Bundle,
    residuals: np.ndarray,
    keys: np.ndarray,
    day: np.ndarray,
    window_days: int,
    neighbours: int,
) -> None:
    """Store `residuals(site, row, 24)` and `keys(site, row, key)`, filling their gaps in place."""
    sites, rows, width = keys.shape
    known = np.isfinite(keys[..., 0])
    group = find_groups(residuals, known)
    groups = group.max() + 1
    dimensions = min(_KEY_DIMENSIONS, width * np.bincount(group).max())
    projection = np.zeros((sites, width, dimensions), np.float32)
    centre = np.nanmean(keys, axis=1)
    places = np.zeros((groups, rows, dimensions + 1), np.float32)
    pool = np.zeros((groups, rows), np.int32)
    windows = np.zeros((3, groups, DAYS), np.int32)
    for index in range(groups):
        members = np.flatnonzero(group == index)
        offered = _offered_days(known[members], day)
        if not known[np.ix_(members, offered)].all():
            _fill_gaps(residuals, keys, members, offered, day, window_days)
        joined = np.hstack([keys[site, offered] - centre[site] for site in members])
        axes = np.linalg.eigh(joined.T.astype(float) @ joined)[1][:, ::-1][:, :dimensions]
        projection[members, :, : axes.shape[1]] = axes.reshape(len(members), width, -1)
        place = joined @ projection[members].reshape(-1, dimensions)
        # With -|place|² / 2 appended, the nearest day has the largest dot product.
        places[index, offered] = np.column_stack([place, -(place**2).sum(1) / 2])
        pool[index, : len(offered)] = offered
        windows[:, index] = *_windows(day[offered], window_days), np.full(DAYS, len(offered))
    parameters.add("residual", "series row hour", np.nan_to_num(residuals, copy=False), "m s-1")
    parameters.add("group", "series", group.astype(np.int32))
    parameters.add("key_centre", "series key", centre)
    parameters.add("key_projection", "series key axis", projection)
    parameters.add("place", "site_group row axis_and_norm", places)
    parameters.add("pool", "site_group row", pool)
    parameters.add("pool_window", "start_count_total site_group day", windows)
    candidates = np.clip(np.median(windows[1], axis=1) // neighbours, 2, _MOST_CANDIDATES)
    parameters.add("candidates", "site_group", candidates.astype(np.int32))


def find_groups(residuals: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Number the sets of sites that a chain of correlated residuals or ramps joins.

    Sites in different groups lose no correlation by choosing their analogs apart, and each then
    gets a closer match.
    """
    shared = known.astype(float) @ known.T
    linked = np.eye(len(known), dtype=bool)
    for view in (np.eye(24), np.diff(np.eye(24))):
        correlation = pair_correlation(pair_sums(residuals @ view.astype(np.float32), known))
        chance = 2 / np.sqrt(np.maximum(shared, 1))
        linked |= np.abs(correlation) > np.maximum(_WEAKEST_LINK, chance)
    group = np.arange(len(known))
    for _ in range(len(known)):
        group = np.where(linked, group, len(known)).min(1)
    return np.unique(group, return_inverse=True)[1]


def pair_sums(values: np.ndarray, known: np.ndarray) -> np.ndarray:
    """Products and squares (2, site, site) of centred `values(site, row, column)`, summed over
    the rows that each pair has. It sets the gaps in `values` to zero."""
    values[~known] = 0
    flat = values.reshape(len(values), -1)
    return np.stack([flat @ flat.T, np.einsum("src,src->sr", values, values) @ known.T]).astype(
        float
    )


def pair_correlation(sums: np.ndarray) -> np.ndarray:
    return sums[0] / np.sqrt(sums[1] * sums[1].T + 1e-30)


def _offered_days(known: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Rows in order of season: those that every site has if that loses little, else all."""
    common = known.all(0)
    enough = common.sum() >= 0.8 * known.sum(1).max()
    rows = np.flatnonzero(common if enough else known.any(0))
    return rows[np.argsort(day[rows], kind="stable")]


def _windows(day: np.ndarray, window_days: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each day's window starts in the sorted `day`, and how many it holds, wrapping round."""
    half = half_widths(day, window_days, _FEWEST_DAYS)
    around = np.concatenate([day - DAYS, day, day + DAYS])
    start = np.searchsorted(around, np.arange(DAYS) - half)
    return start % len(day), np.searchsorted(around, np.arange(DAYS) + half, "right") - start


def _fill_gaps(
    residuals: np.ndarray,
    keys: np.ndarray,
    members: np.ndarray,
    offered: np.ndarray,
    day: np.ndarray,
    window_days: int,
) -> None:
    """Give each site a residual and keys on the offered days that it lacks.

    This is conditional simulation: borrow one of the site's own days of that season, correlate
    the borrowed days across sites, and krige them onto what the other sites measured.
    """
    rng = np.random.default_rng(0)
    known, day = np.isfinite(keys[..., 0])[np.ix_(members, offered)], day[offered]
    donors = np.empty(known.shape, np.intp)
    for donor, held in zip(donors, known, strict=True):
        start, count = _windows(day[held], window_days)
        donor[:] = np.flatnonzero(held)[(start[day] + rng.integers(count[day])) % held.sum()]
    patterns, pattern_of_day = np.unique(known.T, axis=0, return_inverse=True)
    order = np.argsort(pattern_of_day, kind="stable")
    days_of_pattern = np.split(order, np.cumsum(np.bincount(pattern_of_day))[:-1])

    def filled(values: np.ndarray) -> np.ndarray:
        centre = np.nanmean(values, axis=1, keepdims=True)
        spread = np.nanstd(values, axis=1, keepdims=True) + 1e-9
        values = (values - centre) / spread
        correlation = nearest_correlation(
            pair_correlation(pair_sums(values, known)), known.astype(float) @ known.T
        )
        borrowed = np.take_along_axis(values, donors[..., None], axis=1)
        borrowed = np.tensordot(matrix_root(correlation).astype(np.float32), borrowed, 1)
        correlation += 1e-3 * np.eye(len(members))
        for held, days in zip(patterns, days_of_pattern, strict=True):
            weights = np.linalg.solve(correlation[held][:, held], correlation[held][:, ~held]).T
            have, lack = np.ix_(held, days), np.ix_(~held, days)
            values[lack] = borrowed[lack] + np.tensordot(weights, values[have] - borrowed[have], 1)
        return values * spread + centre

    block = np.ix_(members, offered)
    keys[block] = filled(keys[block])
    measured, whole = residuals[block], np.zeros((*known.shape, 24), np.float32)
    for band in _COSINE_BANDS:
        cosines = _COSINES[:, band].astype(np.float32)
        whole += filled(measured @ cosines) @ cosines.T
    residuals[block] = whole
