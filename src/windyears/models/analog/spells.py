"""Let calm spells be steadier, or less steady, than windy ones.

Normal scores treat both alike, so they misjudge the calmest days and weeks: under a blocking high
a calm holds, while that of a passing ridge is over in a day. A calm spell is therefore deepened
and its days drawn together, or the reverse, and the result is mapped back to a normal score.
"""

from dataclasses import dataclass

import numpy as np

from windyears.models.analog.marginal import SCORES, look_up, normal_probability
from windyears.models.analog.memory import Memory, run_memory, transitions
from windyears.models.analog.persistence import (
    CHANGE_DAYS,
    match_persistence,
    model_persistence,
    persistence,
    year_to_year,
)
from windyears.models.analog.record import Record, lay_out, with_gaps_of
from windyears.year import DAYS

# Spells of two lengths, and how many days each way the triangular mean that finds them reaches.
_SPELL_DAYS, _REACHES = (2, 7), (1, 6)
REACH = sum(_REACHES)
_CALM_SCORES = (-1.0, -0.5)
_ROUNDS, _PROBE = 3, -0.3
_USUAL_ASYMMETRY, _LARGEST_ASYMMETRY = 0.6, 0.8
_TRIAL_SERIES, _TRIAL_YEARS, _SPIN_UP_YEARS = 200, 3, 3
_SEASONS = 24


@dataclass(frozen=True)
class Spells:
    memory: Memory
    # For each length of spell; above zero, calms hold longer than normal scores would have it.
    asymmetry: np.ndarray
    # The table (365, score) from a bent score to the normal score of the same probability.
    unbending: np.ndarray


def bend(scores: np.ndarray, asymmetries: np.ndarray) -> np.ndarray:
    """Bent `scores(day, ...)`, shorter by REACH days at each end."""
    for reach, calm, asymmetry in zip(_REACHES, _CALM_SCORES, asymmetries, strict=True):
        days = len(scores) - 2 * reach
        level = np.zeros_like(scores[:days])
        for first in range(2 * reach + 1):
            weight = (reach + 1 - abs(first - reach)) / (reach + 1) ** 2
            level += weight * scores[first : first + days]
        depth = np.maximum(calm - level, 0) * asymmetry.astype(scores.dtype)
        departure = scores[reach:-reach] - level
        scores = level - depth + departure * np.exp(-np.clip(depth, -0.7, 0.7))
    return scores


def fit_spells(record: Record, regressed: Memory, table: np.ndarray) -> Spells:
    """The memory and asymmetries that together give history's persistence and calmest spells.

    Each disturbs what the other has matched, so they take turns. The asymmetries are shrunk by
    the sampling error of the calmest spells.
    """
    history = lay_out(record, record.daily_mean)
    wanted, (calmest, error) = persistence(history, table), _calmest_spells(history)
    successive = year_to_year(history, np.unique(record.year[record.whole]), table)
    days = (_SPIN_UP_YEARS + _TRIAL_YEARS) * DAYS + REACH
    innovations = np.random.default_rng(0).standard_normal((days, 1, _TRIAL_SERIES), np.float32)

    def trial(scores: np.ndarray, asymmetry: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The misses of the calmest spells in standard errors, and the persistence."""
        bent, day = bend(scores, asymmetry), np.tile(np.arange(DAYS), _TRIAL_YEARS)
        normal = look_up(_unbending(scores, bent)[None], bent, day)
        years = look_up(table[None], normal, day).T.reshape(-1, DAYS)
        miss = (calmest - _calmest_spells(with_gaps_of(history, years))[0]) / error
        return miss, persistence(years, table)

    memory, asymmetry = match_persistence(regressed, table, wanted, successive), np.zeros(2)
    scores = _trial_scores(memory, innovations)
    miss = trial(scores, asymmetry)[0]
    probes = [trial(scores, _PROBE * unit) for unit in np.eye(2)]
    slopes = np.transpose([(miss - probe[0]) / _PROBE for probe in probes])
    system = np.vstack([slopes, np.eye(2) / _USUAL_ASYMMETRY])
    for _ in range(_ROUNDS):
        asymmetry += np.linalg.lstsq(system, np.append(miss, -asymmetry / _USUAL_ASYMMETRY))[0]
        asymmetry = np.clip(asymmetry, -_LARGEST_ASYMMETRY, _LARGEST_ASYMMETRY)
        plain, bent = (trial(scores, one)[1] for one in (np.zeros(2), asymmetry))
        # The trial knows daily changes better than the closed form does, but not the variances.
        changes = slice(len(CHANGE_DAYS))
        plain[changes] = model_persistence(memory, table)[0][changes]
        memory = match_persistence(memory, table, wanted * plain / bent, successive)
        scores = _trial_scores(memory, innovations)
        miss = trial(scores, asymmetry)[0]
    return Spells(memory, asymmetry, _unbending(scores, bend(scores, asymmetry)))


def _trial_scores(memory: Memory, innovations: np.ndarray) -> np.ndarray:
    steps = transitions(memory.coefficients, memory.noise).astype(np.float32)[:, None]
    scores = run_memory(steps, innovations)
    scores /= memory.spread[np.arange(len(scores)) % DAYS, None, None]
    return scores[_SPIN_UP_YEARS * DAYS - REACH :]


def _unbending(scores: np.ndarray, bent: np.ndarray) -> np.ndarray:
    """Match the quantiles of bent scores to those of the scores that they came from, by season.

    Both hold the same sampling noise, so it cancels.
    """
    season = np.arange(len(bent)) % DAYS * _SEASONS // DAYS
    shares, shifts = normal_probability(np.linspace(-3.2, 3.2, 33)), []
    for index in range(_SEASONS):
        plain, own = (np.sort(one[season == index], None) for one in (scores[REACH:-REACH], bent))
        ranks = (shares * len(own)).astype(int)
        shifts.append(np.interp(SCORES, own[ranks], plain[ranks] - own[ranks]))
    middles = (np.arange(_SEASONS) + 0.5) * DAYS / _SEASONS - 0.5
    daily = [np.interp(np.arange(DAYS), middles, row, period=DAYS) for row in np.transpose(shifts)]
    return SCORES + np.transpose(daily)


def _calmest_spells(years: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean speed of a year's calmest spell of each length, and its standard error."""
    padded = np.pad(years, ((0, 0), (1, 0)))
    total, gaps = np.nancumsum(padded, axis=1), np.cumsum(np.isnan(padded), axis=1)
    means, errors = np.zeros(2), np.full(2, np.inf)
    for index, days in enumerate(_SPELL_DAYS):
        whole = gaps[:, days:] == gaps[:, :-days]
        spells = np.where(whole, (total[:, days:] - total[:, :-days]) / days, np.inf)
        calmest = spells.min(1)[whole.sum(1) > whole.sum(1).max() / 2]
        if len(calmest) >= 3:
            means[index] = calmest.mean()
            errors[index] = max(calmest.std(ddof=1) / np.sqrt(len(calmest)), 0.01)
    return means, errors
