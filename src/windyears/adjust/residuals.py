"""Lending the tower's own fast fluctuations to every stretch of the long record."""

import numpy as np

from windyears.adjust.pair import Pair
from windyears.stats.smoothing import running_mean
from windyears.year import DAYS

# Judgements: a stretch outlasts a day and fades over half of one. The step shares no factor with
# 24, so the joins visit every hour of the day alike.
_STEP_HOURS, _FADE_HOURS = 29, 12
_SPAN = _STEP_HOURS + _FADE_HOURS
# Differences that make a donor e^½ times less likely: in days, and in sds of level and of swing.
# Judgements: narrower ones would reuse the few donors of a short tower too often.
_SEASON_WIDTH, _LEVEL_WIDTH, _SWING_WIDTH = 25.0, 0.35, 1.0
# The same for the share of a donor's hours that are missing. A judgement: about two of them.
_MISSING_WIDTH = 0.05
# It keeps the table of distances in the processor's cache, and changes no result.
_PAIRS_AT_ONCE = 16_000


def borrow_residuals(pair: Pair, expected: np.ndarray, seed: int) -> np.ndarray:
    """Fluctuations faster than about two days that `expected` lacks, for every hour.

    Each stretch takes those of a tower stretch at the same hours of the day. That donor is drawn
    with a probability proportional to exp(-D / 2), by adding Gumbel noise and taking the largest. D
    sums the squared differences in season, level (the mean of `expected`) and swing (its sd), and
    the donor's squared share of gaps, each in its width; large differences count for less.
    Stretches fade into each other with weights whose squares add to one, which keeps the variance
    and leaves no seam.

    Args:
        pair: The two records.
        expected: (hour,) the tower's speed by regression, in m/s.
        seed: With the dates, it fixes the draws.

    Returns:
        (hour,) in m/s, to add to `expected`.
    """
    residual = pair.tower - expected
    residual -= running_mean(residual, 24)
    known = np.isfinite(residual)
    hours = np.arange(len(residual))
    residual = np.interp(hours, hours[known], residual[known])
    held = np.isfinite(expected)
    expected = np.interp(hours, hours[held], expected[held])

    epoch_hour = int(pair.start.astype("datetime64[h]").astype(int))
    starts = np.arange(-epoch_hour % _STEP_HOURS - 2 * _STEP_HOURS, len(hours), _STEP_HOURS)
    donors, by_days_apart = np.empty_like(starts), _season_distances()
    day, level, swing = _traits(pair, expected, starts)
    for hour in range(24):
        stretches = np.flatnonzero(starts % 24 == hour)
        offered = 24 * pair.common_days + hour - 24 * (hour >= 12)
        missing = 1 - _stretches(np.pad(known, 1), offered + 1).mean(1)
        their_day, their_level, their_swing = _traits(pair, expected, offered)
        level_width = max(their_level.std(), 1e-6) * _LEVEL_WIDTH
        swing_width = max(their_swing.std(), 1e-6) * _SWING_WIDTH
        together = max(1, _PAIRS_AT_ONCE // len(offered))
        for first in range(0, len(stretches), together):
            some = stretches[first : first + together]
            unlike = by_days_apart[np.abs(day[some, None] - their_day)]
            unlike += (missing / _MISSING_WIDTH) ** 2
            by_level = _tempered(np.abs(level[some, None] - their_level) / level_width)
            by_swing = _tempered(np.abs(swing[some, None] - their_swing) / swing_width)
            unlike += by_level + by_swing
            # A stretch's own residual would make the tower's period look better than the rest.
            unlike[starts[some, None] == offered] = np.inf
            luck = _shared_luck(seed, starts[some] + epoch_hour, offered + epoch_hour)
            donors[some] = offered[np.argmax(luck - unlike / 2, axis=1)]

    rise = np.sin(np.pi / 2 * (np.arange(_FADE_HOURS) + 0.5) / _FADE_HOURS)
    pieces = _stretches(residual, donors)
    joined = pieces[:, :_STEP_HOURS].copy()
    joined[:, :_FADE_HOURS] *= rise
    joined[1:, :_FADE_HOURS] += pieces[:-1, _STEP_HOURS:] * rise[::-1]
    return joined.ravel()[-starts[0] :][: len(hours)]


def _season_distances() -> np.ndarray:
    """(365,) the season's part of D, for stretches that many days apart in the year."""
    days = np.arange(DAYS)
    squared = (np.minimum(days, DAYS - days) / _SEASON_WIDTH) ** 2
    # Beyond three widths all seasons are alike, so an unseen one has many donors.
    return np.minimum(squared, 9 + np.sqrt(squared))


def _tempered(distance: np.ndarray) -> np.ndarray:
    """Squared, but linear far out: storms beyond the tower's must not all share one donor."""
    return np.minimum(distance**2, 2 * distance)


def _stretches(values: np.ndarray, starts: np.ndarray) -> np.ndarray:
    return values.take(starts[:, None] + np.arange(_SPAN), mode="clip")


def _traits(pair: Pair, expected: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, ...]:
    """(day of the year, level, swing) of each stretch."""
    speeds = _stretches(expected, starts)
    return pair.season.take(starts // 24, mode="clip"), speeds.mean(1), speeds.std(1)


def _shared_luck(seed: int, takers: np.ndarray, donors: np.ndarray) -> np.ndarray:
    """Gumbel noise that depends only on the seed and the two stretches' dates.

    Sites with like weather therefore draw the same dates, and what they borrow is as correlated as
    their towers were. A stream of random numbers could not be read by date; SplitMix64, of Steele
    et al. (2014), can. The multipliers and the shifts of 30 and 27 are its own.
    """
    key = np.random.SeedSequence(seed).generate_state(1, np.uint64)
    bits = (takers[:, None] * 2**32 + donors).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + key
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return -np.log(-np.log(((bits >> np.uint64(12)) + 0.5) / 2**52))
