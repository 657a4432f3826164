"""Eq. 3: let calm spells be steadier, or less steady, than windy ones.

A Gaussian autoregression treats both alike, so it misjudges the calmest days and weeks: under a
blocking high a calm holds, while that of a passing ridge is over in a day. The transform A
therefore deepens a calm spell and draws its days together, or the reverse. The table G then makes
the scores standard normal again, so that only their order in time has changed. Both are this
model's own.
"""

from typing import NamedTuple

import numpy as np

from windyears.models.analog.scores import SCORES, normal_probability
from windyears.models.analog.seasons import SEASON_OF_DAY, SEASONS
from windyears.year import DAYS


class Spell(NamedTuple):
    # The length of the year's calmest spell, whose mean speed is matched to history's.
    days: int
    # A spell is calm where the local mean score lies below this.
    calm_below: float

    @property
    def reach(self) -> int:
        """How many days each way the local mean looks."""
        return self.days - 1


# Judgement: a short lull and the worst week. Weekly means vary less, hence the nearer threshold.
SPELLS = (Spell(days=2, calm_below=-1.0), Spell(days=7, calm_below=-0.5))
# The days that A uses up at each end of a series.
REACH = sum(spell.reach for spell in SPELLS)
# The days of a spell are drawn together or apart by at most e^0.7, a factor of 2. Judgement.
_LARGEST_LOG_FACTOR = 0.7


def skew_calm_spells(scores: np.ndarray, asymmetry: np.ndarray) -> np.ndarray:
    """A: for each of SPELLS in turn, with its asymmetry α, replace the scores y by y'.

    ::

        L[t] = Σ (days - |j|) / days² · y[t+j],  over |j| < days
        D[t] = α max(calm_below - L[t], 0)
        y'[t] = L[t] - D[t] + (y[t] - L[t]) exp(-clip(D[t], ±0.7))

    Args:
        scores: (day, ...) standard normal.
        asymmetry: α, (SPELLS, ...). Above zero calms are deeper and steadier; zero changes nothing.

    Returns:
        (day, ...), shorter by REACH days at each end.
    """
    for spell, alpha in zip(SPELLS, asymmetry, strict=True):
        reach = spell.reach
        days = len(scores) - 2 * reach
        local_mean = np.zeros_like(scores[:days])
        for offset in range(-reach, reach + 1):
            weight = (spell.days - abs(offset)) / spell.days**2
            local_mean += weight * scores[reach + offset :][:days]
        depth = np.maximum(spell.calm_below - local_mean, 0) * alpha.astype(scores.dtype)
        departure = scores[reach:-reach] - local_mean
        factor = np.exp(-np.clip(depth, -_LARGEST_LOG_FACTOR, _LARGEST_LOG_FACTOR))
        scores = local_mean - depth + departure * factor
    return scores


def normalising_table(scores: np.ndarray, skewed: np.ndarray) -> np.ndarray:
    """G, (365, SCORES): from a skewed score to the normal score of the same probability.

    In each half month, the quantiles of the skewed scores are matched to those of the scores that
    they came from. Both hold the same sampling noise, so it cancels.

    Args:
        scores: (day, ...) a long trial run, which starts REACH days before 1 January.
        skewed: What `skew_calm_spells` made of it.
    """
    season = SEASON_OF_DAY[np.arange(len(skewed)) % DAYS]
    # A trial's half month has some 9000 days, about six of them beyond a score of 3.2.
    shares = normal_probability(np.linspace(-3.2, 3.2, 33))
    shifts = []
    for index in range(SEASONS):
        before = np.sort(scores[REACH:-REACH][season == index], axis=None)
        after = np.sort(skewed[season == index], axis=None)
        ranks = (shares * len(after)).astype(int)
        shifts.append(np.interp(SCORES, after[ranks], before[ranks] - after[ranks]))
    middles = (np.arange(SEASONS) + 0.5) * DAYS / SEASONS - 0.5
    # Round the year by hand: `interp` would sort for its `period` in each of these calls.
    middles = np.r_[middles[-1] - DAYS, middles, middles[0] + DAYS]
    day, around = np.arange(float(DAYS)), np.transpose([shifts[-1], *shifts, shifts[0]])
    daily = [np.interp(day, middles, row) for row in around]
    return SCORES + np.transpose(daily)


def calmest_spells(years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean over years of each year's calmest spell, and its standard error.

    Args:
        years: (year, 365) daily means in m/s, NaN where missing. A year counts if it has over
            half as many whole spells as the fullest one.

    Returns:
        Two arrays (SPELLS,) in m/s. Under three years the error is infinite, so nothing is aimed
        at; and it is never under 0.01 m/s, so that no record is trusted without limit.
    """
    padded = np.pad(years, ((0, 0), (1, 0)))
    total, gaps = np.nancumsum(padded, axis=1), np.cumsum(np.isnan(padded), axis=1)
    means, errors = np.zeros(len(SPELLS)), np.full(len(SPELLS), np.inf)
    for index, (days, _) in enumerate(SPELLS):
        whole = gaps[:, days:] == gaps[:, :-days]
        spells = np.where(whole, (total[:, days:] - total[:, :-days]) / days, np.inf)
        calmest = spells.min(1)[whole.sum(1) > whole.sum(1).max() / 2]
        if len(calmest) >= 3:
            means[index] = calmest.mean()
            errors[index] = max(calmest.std(ddof=1) / np.sqrt(len(calmest)), 0.01)
    return means, errors
