"""The historical days on offer as analogs, and the groups of sites that take the same one."""

from typing import NamedTuple

import numpy as np

from windyears.models.analog.correlation import hourly_correlations, row_pieces, shared_days
from windyears.models.analog.hourly.gap_filling import fill_gaps
from windyears.models.analog.hourly.neighbours import season_windows
from windyears.models.analog.parameters import store
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# All of these are judgements.
# A group's days are compared on at most this many principal components of its sites' features,
# so that the search costs the same for fifty sites as for two.
_MOST_AXES = 8
# At most this many days are drawn to find the nearest among, which bounds the time for a day.
_MOST_CANDIDATES = 640
# Sites whose residuals correlate less than this lose nothing worth keeping if they choose apart.
_WEAKEST_LINK = 0.025
# Only days that all of a group have are offered, if that keeps this share of its longest record.
_ENOUGH_IN_COMMON = 0.8


class HistoricalDays(NamedTuple):
    """History's days, as the regression leaves them. Those that are not usable are NaN."""

    # ρ, (site, row, 24) in m/s.
    residuals: np.ndarray
    # (site, row, Feature), scaled.
    features: np.ndarray
    # (site, Feature, Feature): each site's `neighbours.fit_metric`.
    metrics: np.ndarray
    # (row,) days of the year.
    day: np.ndarray


def build_library(
    parameters: Bundle, days: HistoricalDays, window_days: int, neighbours: int
) -> None:
    """Store ρ, the groups of sites, and each day's point in its group's space of features.

    Args:
        parameters: Where to store them.
        days: What is on offer. Its gaps are filled in place.
        window_days: The least width of the season from which a day takes its analog.
        neighbours: One in this many of a season's days is drawn as a candidate, but from 2 to
            _MOST_CANDIDATES of them.
    """
    residuals, features, metrics, day = days
    sites, rows, per_site = features.shape
    known = np.isfinite(features[..., 0])
    group_of_site = find_groups(residuals, known)
    groups = group_of_site.max() + 1
    dimensions = min(_MOST_AXES, per_site * np.bincount(group_of_site).max())
    centre = np.array([np.nanmean(own, axis=0) for own in features])
    projection = np.zeros((sites, per_site, dimensions), np.float32)
    points = np.zeros((groups, rows, dimensions + 1), np.float32)
    pool = np.zeros((groups, rows), np.int32)
    windows = np.zeros((3, groups, DAYS), np.int32)
    start, count, total = windows
    for group in range(groups):
        members = np.flatnonzero(group_of_site == group)
        offered = _offered_rows(known[members], day)
        if not known[np.ix_(members, offered)].all():
            own_residuals = [residuals[site] for site in members]
            own_features = [features[site] for site in members]
            fill_gaps(own_residuals, own_features, offered, day[offered], window_days)
        centred = features[np.ix_(members, offered)]
        centred -= centre[members, None]
        projection[members] = _principal_axes(centred, metrics[members], dimensions)
        point = np.einsum("srf,sfa->ra", centred, projection[members], optimize=True)
        # With -|p|² / 2 appended, the day nearest to q has the largest dot product with (q, 1).
        points[group, offered] = np.column_stack([point, -(point**2).sum(1) / 2])
        pool[group, : len(offered)] = offered
        start[group], count[group] = season_windows(day[offered], window_days)
        total[group] = len(offered)
    for own in residuals:
        own[np.isnan(own[:, 0])] = 0
    # See `neighbours.py` for this number. With fewer than two there would be no choice.
    candidates = np.clip(np.median(count, axis=1) // neighbours, 2, _MOST_CANDIDATES)
    store(
        parameters,
        residual=residuals,
        group=group_of_site.astype(np.int32),
        key_centre=centre,
        key_projection=projection,
        place=points,
        pool=pool,
        pool_window=windows,
        candidates=candidates.astype(np.int32),
    )


def _principal_axes(centred: np.ndarray, metrics: np.ndarray, count: int) -> np.ndarray:
    """(site, Feature, count): from a group's `centred(site, row, Feature)` to its first principal
    components under its sites' `metrics`. Where there are fewer, the last are zero."""
    sites, rows, per_site = centred.shape
    products = np.zeros((sites * per_site, sites * per_site))
    for piece in row_pieces(rows, sites):
        joined = np.hstack(list(centred[:, piece] @ metrics))
        products += joined.T @ joined
    axes = np.linalg.eigh(products)[1][:, ::-1][:, :count].reshape(sites, per_site, -1)
    return np.pad(metrics @ axes, ((0, 0), (0, 0), (0, count - axes.shape[2])))


def find_groups(residuals: np.ndarray, known: np.ndarray) -> np.ndarray:
    """(site,): numbers from 0 for the sets of sites that a chain of links joins.

    Two sites are linked when their residuals, or the ramps in them, correlate by more than both
    _WEAKEST_LINK and 2 / √(days in common), which is two standard errors of a zero correlation
    if, cautiously, a day's hours count as one value. Sites in different groups lose no correlation
    by choosing apart, and each gets a closer match.

    Args:
        residuals: (site, row, 24).
        known: (site, row) which of them exist.
    """
    chance = 2 / np.sqrt(np.maximum(shared_days(known), 1))
    hours = np.eye(24, dtype=np.float32)
    correlation = np.abs(hourly_correlations(residuals, (hours, np.diff(hours)))).max(0)
    linked = (correlation > np.maximum(_WEAKEST_LINK, chance)) | np.eye(len(known), dtype=bool)
    # Each site takes the lowest number among its links, until that has spread along every chain.
    group = np.arange(len(known))
    while ((lowest := np.where(linked, group, len(known)).min(1)) < group).any():
        group = lowest
    return np.unique(group, return_inverse=True)[1]


def _offered_rows(known: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Rows by day of the year: those that every site has if that loses little, else any site's."""
    common = known.all(0)
    enough = common.sum() >= _ENOUGH_IN_COMMON * known.sum(1).max()
    rows = np.flatnonzero(common if enough else known.any(0))
    return rows[np.argsort(day[rows], kind="stable")]
