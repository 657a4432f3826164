"""A few weighted days that stand for every day of every scenario, with no all-pairs distances."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.spatial.distance import cdist

from windyears.power.pool import Pool, in_blocks
from windyears.select.attributes import Attributes
from windyears.select.day_statistics import BLOCK_HOURS, Days, Levels, day_statistics, swings
from windyears.select.reduced import WeightedDays
from windyears.year import DAYS, by_day

# The constants here are judgements; benchmarks/reduction.py measures what the days cost a plan.
# This many candidates leave each of 24 clusters about 500 days to choose from.
CANDIDATES = 12_000
# In a smaller set, two extreme days would take too many of the places.
LEAST_SIZE_WITH_EXTREMES = 6
# Swings are slow to measure, so they come from the first scenarios only: 35,000 days.
SWING_YEARS = 96
# Of more scenarios than this, so many stand for all: their 730,000 days fix each target far more
# finely than a few days can meet it.
MOST_YEARS_READ = 2000
# For speed: the hours of one plant in this many years stay in the processor's cache.
_YEARS_AT_ONCE = 8
# The pull towards each cluster's centre and share, which keeps the days typical. Both are weak, so
# that they decide only between sets that meet the targets about as well.
_CENTRE_PULL = 0.002
_SHARE_PULL = 0.02
# A bound on the moves of single days, far beyond need: each day of a year could move ten times.
_MOST_MOVES = 10 * DAYS
# Caps on the steps of k-means, which only has to spread the days out, and on the search's rounds.
_K_MEANS_STEPS, _MOST_ROUNDS = 12, 30
# A statistic with a smaller sd is constant but for float32's rounding, and is left out.
_LEAST_SD = 1e-7


def weighted_days(
    pool: Pool, yearly: Attributes, sizes: Sequence[int], seed: int = 0
) -> dict[int, WeightedDays]:
    """Sets of real days whose weighted statistics are those of all days.

    1. Candidates are an even random sample of all days.
    2. A candidate's miss in a statistic is importance × (its value - the mean of all days) / sd.
    3. Two extreme days are fixed, and the other candidates are clustered by k-means.
    4. One day of each cluster, and its weight, are chosen so that the misses nearly cancel.

    Args:
        pool: All scenarios, with their plants and demand.
        yearly: Their attributes by year.
        sizes: The numbers of days wanted.
        seed: Draws the candidates and starts the clustering.

    Returns:
        A set for each size, in calendar order.
    """
    rng = np.random.default_rng(seed)
    scenarios = _standing_for_all(yearly)
    count = len(scenarios) * DAYS
    drawn = np.sort(rng.choice(count, min(CANDIDATES, count), replace=False))
    numbers, days = scenarios[drawn // DAYS], drawn % DAYS
    candidates = _as_days(_gather(numbers, days, pool), days, pool)
    levels = Levels.of(candidates, pool.planned, bool(pool.portfolio.series))
    statistics, importance = day_statistics(candidates, levels, candidates.total)
    sd = statistics.std(1, dtype=float)
    # Swings are counts already, and some are too rare in loops to have a useful sd.
    swung, swing_importance = swings(candidates, levels, in_years=False)
    scale = np.concatenate([importance / np.where(sd > _LEAST_SD, sd, np.inf), swing_importance])
    target = _mean_statistics(scenarios, pool, levels)
    misses = (np.concatenate([statistics, swung]).T - target) * scale
    shapes = _shapes(candidates)
    sets = {}
    for size in sizes:
        extremes = _extreme_days(candidates, levels) if size >= LEAST_SIZE_WITH_EXTREMES else {}
        rows, counts = _choose(misses, shapes, size, list(extremes), np.random.default_rng(seed))
        order = np.argsort(days[rows], kind="stable")
        rows, roles = rows[order], tuple(extremes.get(row, "typical") for row in rows[order])
        sets[size] = WeightedDays(numbers[rows], days[rows], counts[order], roles)
    return sets


def _standing_for_all(yearly: Attributes) -> np.ndarray:
    """At most `MOST_YEARS_READ` scenarios, at even steps of energy so that they keep its mean."""
    energy = yearly.generated().values["energy"][:, -1, 0]
    size = min(len(energy), MOST_YEARS_READ)
    ranks = (2 * np.arange(size) + 1) * len(energy) // (2 * size)
    return np.sort(np.argsort(energy, kind="stable")[ranks])


def _power(profiles: np.ndarray, pool: Pool) -> np.ndarray:
    """(year, plant or load, 8760): the plants' capacity factors, then each demand series in MW."""
    factors, portfolio = pool.portfolio.factors(profiles), pool.portfolio
    if not portfolio.loads:
        return factors
    return np.concatenate([factors, portfolio.load_values(profiles)], 1)


def _gather(numbers: np.ndarray, days: np.ndarray, pool: Pool) -> np.ndarray:
    """(day, plant or load, 24): `_power` on these days of these scenarios, whose numbers rise."""
    scenarios, places = np.unique(numbers, return_inverse=True)
    found, done = [], 0
    for profiles in pool.pieces(scenarios):
        own = slice(*np.searchsorted(places, [done, done + len(profiles)]))
        at = places[own] - done, slice(None), days[own]
        # Only a farm fitted to measured output needs the hours around a day.
        whole = pool.portfolio.calibrated
        found.append(
            by_day(_power(profiles, pool))[at] if whole else _power(by_day(profiles)[at], pool)
        )
        done += len(profiles)
    return np.concatenate(found)


def _as_days(power: np.ndarray, days: np.ndarray, pool: Pool) -> Days:
    """From `power(year or day, plant or load, hours)`."""
    portfolio = pool.portfolio
    hours = np.ascontiguousarray(by_day(power).transpose(1, 3, 0, 2)).reshape(-1, 24, len(days))
    plants, loads = np.split(hours, [len(portfolio.plants)])
    if portfolio.fixed_demand is None:
        demand = loads.sum(0) / pool.mean_demand
    else:
        year = by_day(portfolio.fixed_demand / pool.mean_demand).T.astype(np.float32, order="C")
        demand = year[:, days] if np.ptp(year) else year[:, :1]
    return Days(plants, portfolio.combine(plants.swapaxes(0, 1)), demand, loads.mean(1), days)


def _mean_statistics(scenarios: np.ndarray, pool: Pool, levels: Levels) -> np.ndarray:
    """The targets: the mean over all days of each of `day_statistics`, then of `swings`."""
    sums, count, swung = np.zeros(1), 0, []
    pieces = (_power(profiles, pool) for profiles in pool.pieces(scenarios))
    for power in in_blocks(pieces, _YEARS_AT_ONCE):
        days = _as_days(power, np.tile(np.arange(DAYS), len(power)), pool)
        following = np.roll(days.total, -1, axis=1)
        # 31 December has no next day, so it turns back on itself without a jump.
        following[:, DAYS - 1 :: DAYS] = days.total[::-1, DAYS - 1 :: DAYS]
        sums = sums + day_statistics(days, levels, following)[0].sum(1, dtype=float)
        if count < SWING_YEARS * DAYS:
            swung.append(swings(days, levels, True)[0])
        count += len(power) * DAYS
    return np.concatenate([sums / count, np.concatenate(swung, 1).mean(1, dtype=float)])


def _shapes(days: Days) -> np.ndarray:
    """What is clustered: output in four-hour blocks, each plant's own part, and demand."""
    blocks = days.total.reshape(24 // BLOCK_HOURS, BLOCK_HOURS, -1).mean(1)
    parts = [
        blocks / len(blocks) ** 0.5,
        (days.sites - days.total).mean(1) / len(days.sites) ** 0.5,
    ]
    if np.ptp(days.demand):
        parts.append(days.demand.mean(0, keepdims=True) * (days.total.mean() or 1))
    return np.concatenate(parts).T


def _extreme_days(days: Days, levels: Levels) -> dict[int, str]:
    """The median of the worst day in 365, by net demand and by ramp: each stands for one a year."""
    net = days.demand - levels.capacity * days.total
    # With series, demand's own climb adds to that of output, as it does at sunset.
    ramping = net if len(levels.planned_net_demand) else days.total
    badness = {
        "calm": net.mean(0) + net.max(0),
        "ramp": np.abs(np.diff(ramping, axis=0)).max(0),
    }
    rank = days.total.shape[1] // (2 * DAYS)
    extremes: dict[int, str] = {}
    for role, values in badness.items():
        worst = np.argsort(-values, kind="stable")[rank : rank + 2].tolist()
        extremes[next(row for row in worst if row not in extremes)] = role
    return extremes


def _cluster(points: np.ndarray, count: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """Each point's k-means cluster and squared distance to its centre; no cluster is empty.

    SciPy's k-means sums in one thread, so its bits do not depend on the cores.
    """
    points = points.astype(float)
    # With fewer distinct points than clusters, as without wind, some clusters stay empty.
    with warnings.catch_warnings(), np.errstate(invalid="ignore"):
        warnings.filterwarnings("ignore", "One of the clusters is empty")
        centres, labels = kmeans2(
            points, _seeds(points, count, rng), _K_MEANS_STEPS, minit="matrix"
        )
    for empty in np.setdiff1d(np.arange(count), labels):
        spare = np.argmax(labels == np.bincount(labels).argmax())
        labels[spare], centres[empty] = empty, points[spare]
    return labels, ((points - centres[labels]) ** 2).sum(1)


def _seeds(points: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """The first centres of k-means++, as SciPy's, which measures to all of them at each step."""
    rows, nearest = [rng.integers(len(points))], np.full(len(points), np.inf)
    while len(rows) < count:
        np.minimum(nearest, cdist(points[rows[-1:]], points, "sqeuclidean")[0], out=nearest)
        rows.append(np.searchsorted((nearest / nearest.sum()).cumsum(), rng.uniform()))
    return points[rows]


def _choose(
    misses: np.ndarray, shapes: np.ndarray, size: int, fixed: list[int], rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """One candidate of each cluster, and the whole days n_c that it stands for.

    With s_c a cluster's own share of the 365 days, and d_c the squared distance from its chosen
    day to its centre over the mean one, this minimises

        |Σ n_c miss_c / 365|²
        + _CENTRE_PULL Σ n_c d_c / 365
        + _SHARE_PULL Σ (n_c - s_c)² / (365 s_c)

    by turns: each cluster's best day given the rest, then the counts. The counts' turn leaves the
    second term out. The problem is quadratic in whole numbers, for which SciPy has no solver.

    Args:
        misses: (candidate, statistic).
        shapes: (candidate, feature) what is clustered.
        size: The days wanted, with the fixed ones.
        fixed: Candidates that are in the set already, for one day each.
        rng: Starts the clustering.

    Returns:
        The chosen candidates' rows and their counts, the fixed ones last.
    """
    free = np.setdiff1d(np.arange(len(misses)), fixed)
    labels, squares = _cluster(shapes[free], size - len(fixed), rng)
    members = [np.flatnonzero(labels == label) for label in range(size - len(fixed))]
    oddness = [_CENTRE_PULL * squares[one] / max(squares.mean(), 1e-12) for one in members]
    options = [misses[free[one]] for one in members]
    lengths = [(one**2).sum(1) for one in options]
    shares = np.bincount(labels) / len(free) * (DAYS - len(fixed))
    spare = DAYS - size
    counts = 1 + np.diff(np.rint(np.cumsum([0, *shares]) * spare / shares.sum())).astype(int)
    picks = [int(one.argmin()) for one in oddness]
    picked = np.array([one[pick] for one, pick in zip(options, picks, strict=True)])
    miss = (counts @ picked + misses[fixed].sum(0)) / DAYS
    for _ in range(_MOST_ROUNDS):
        before = picks.copy()
        for label, weight in enumerate(counts / DAYS):
            rest = miss - weight * picked[label]
            loss = 2 * options[label] @ rest + weight * lengths[label] + oddness[label]
            picks[label] = int(loss.argmin())
            picked[label] = options[label][picks[label]]
            miss = rest + weight * picked[label]
        miss = _move_days(counts, shares, picked / DAYS, miss)
        if picks == before:
            break
    rows = [free[one[pick]] for one, pick in zip(members, picks, strict=True)]
    return np.array([*rows, *fixed]), np.concatenate([counts, np.ones(len(fixed), int)])


def _move_days(
    counts: np.ndarray, shares: np.ndarray, steps: np.ndarray, miss: np.ndarray
) -> np.ndarray:
    """Move single days between `counts`, in place, while that helps; return the new miss.

    `steps(cluster, statistic)` is what one more day of a cluster adds to the set's `miss`.
    """
    pull = _SHARE_PULL / (DAYS * np.maximum(shares, 1))
    curvature = steps @ steps.T + np.diag(pull)
    own = np.diag(curvature)
    pair = own[:, None] + own - 2 * curvature
    for _ in range(_MOST_MOVES):
        slope = 2 * (steps @ miss + pull * (counts - shares))
        change = slope[:, None] - np.where(counts > 1, slope, -np.inf) + pair
        gainer, loser = np.unravel_index(change.argmin(), change.shape)
        if change[gainer, loser] > -1e-12:
            break
        counts[gainer] += 1
        counts[loser] -= 1
        miss = miss + steps[gainer] - steps[loser]
    return miss
