"""Let calm spells be steadier, or less steady, than windy ones.

Normal scores treat both alike, so they misjudge the worst week: under a blocking high a calm
holds, while in other climates a calm week is always broken. A calm week is therefore deepened and
its days drawn together, or the reverse, and the result is mapped back to a standard normal score.
"""

import numpy as np

from windyears.models.analog.marginal import SCORES, look_up, normal_probability, normal_score
from windyears.models.analog.memory import (
    Memory,
    match_persistence,
    persistence,
    run_memory,
    transitions,
)
from windyears.models.analog.record import Record, lay_out, with_gaps_of
from windyears.year import DAYS

REACH = 6
_WEEK = (REACH + 1 - np.abs(np.arange(-REACH, REACH + 1))) / (REACH + 1) ** 2
_ROUNDS, _LARGEST_ASYMMETRY = 3, 0.7
_USUAL_ASYMMETRY = 0.6
_CALM_SCORE = -0.5
_TRIAL_SERIES, _TRIAL_YEARS, _SPIN_UP_YEARS = 200, 3, 3


def bend(scores: np.ndarray, asymmetry: np.ndarray | float) -> np.ndarray:
    """Bent `scores(day, ...)`, shorter by REACH days at each end."""
    days = len(scores) - 2 * REACH
    week = np.zeros_like(scores[:days])
    for first, weight in enumerate(_WEEK.tolist()):
        week += weight * scores[first : first + days]
    level, scale = _level_and_scale(week, asymmetry)
    return level + (scores[REACH:-REACH] - week) * scale


def _level_and_scale(
    week: np.ndarray, asymmetry: np.ndarray | float
) -> tuple[np.ndarray, np.ndarray]:
    depth = asymmetry * np.maximum(_CALM_SCORE - week, 0)
    return week - depth, np.exp(-np.clip(depth, -0.7, 0.7))


def unbending(correlation: np.ndarray, asymmetry: float) -> np.ndarray:
    """The table (365, score) from a bent score to the normal score of the same probability."""
    knots = np.linspace(REACH, DAYS - 1 - REACH, 48).round().astype(int)
    near = knots[:, None] + np.arange(-REACH, REACH + 1)
    with_week = correlation[near[:, :, None], near[:, None]] @ _WEEK
    variance, covariance = (with_week @ _WEEK)[:, None], with_week[:, REACH, None]
    # Given the week's level, the bent score is normal: sum that over the levels.
    nodes = np.linspace(-4.5, 4.5, 61)
    weights = np.exp(-(nodes**2) / 2) / np.exp(-(nodes**2) / 2).sum()
    week = np.sqrt(variance) * nodes
    level, scale = _level_and_scale(week, asymmetry)
    mean = level + (covariance / variance - 1) * week * scale
    spread = np.sqrt(np.maximum(1 - covariance**2 / variance, 1e-4)) * scale
    standard = (SCORES[:, None, None] - mean) / spread
    table = normal_score(normal_probability(standard) @ weights)
    return np.transpose([np.interp(np.arange(DAYS), knots, row, period=DAYS) for row in table])


def fit_spells(record: Record, regressed: Memory, table: np.ndarray) -> tuple[Memory, float]:
    """The memory and asymmetry that together give history's persistence and calmest weeks.

    Each disturbs what the other has matched, so they take turns. The asymmetry is shrunk by the
    sampling error of the calmest weeks.
    """
    history = lay_out(record, record.daily_mean)
    wanted, (calm, error) = persistence(history, table), _calm_weeks(history)
    memory, asymmetry, slope = match_persistence(regressed, table, wanted), 0.0, 0.0
    if not 0 < error < np.inf:
        return memory, asymmetry
    days = (_SPIN_UP_YEARS + _TRIAL_YEARS) * DAYS + REACH
    innovations = np.random.default_rng(0).standard_normal((days, 1, _TRIAL_SERIES), np.float32)
    for index in range(_ROUNDS):
        tried = asymmetry if abs(asymmetry) > 0.05 else 0.2
        trials = _trial_years(memory, table, innovations, tried)
        plain, bent = (_calm_weeks(with_gaps_of(history, years))[0] for years in trials)
        if not index:
            slope = (bent - plain) / tried
        miss = calm - (bent + slope * (asymmetry - tried))
        shrink = (error / _USUAL_ASYMMETRY) ** 2
        asymmetry += (slope * miss - shrink * asymmetry) / (slope**2 + shrink)
        asymmetry = float(np.clip(asymmetry, -_LARGEST_ASYMMETRY, _LARGEST_ASYMMETRY))
        effect = persistence(trials[1], table) / persistence(trials[0], table)
        memory = match_persistence(regressed, table, wanted / effect ** (asymmetry / tried))
    return memory, asymmetry


def _trial_years(
    memory: Memory, table: np.ndarray, innovations: np.ndarray, asymmetry: float
) -> list[np.ndarray]:
    """The same years of daily means (year, 365), plain and bent."""
    steps = transitions(memory.coefficients, memory.noise).astype(np.float32)[:, None]
    scores = run_memory(steps, innovations)
    scores /= memory.spread[np.arange(len(scores)) % DAYS, None, None]
    scores, day = scores[_SPIN_UP_YEARS * DAYS - REACH :], np.tile(np.arange(DAYS), _TRIAL_YEARS)
    bent = look_up(unbending(memory.correlation, asymmetry)[None], bend(scores, asymmetry), day)
    return [
        look_up(table[None], normal, day).T.reshape(-1, DAYS)
        for normal in (scores[REACH:-REACH], bent)
    ]


def _calm_weeks(years: np.ndarray) -> tuple[float, float]:
    """The mean speed of the calmest weeks (each year's, and 2 % of all), and its error."""
    padded = np.pad(years, ((0, 0), (1, 0)))
    total, gaps = np.nancumsum(padded, axis=1), np.cumsum(np.isnan(padded), axis=1)
    held = 7 - (gaps[:, 7:] - gaps[:, :-7])
    weeks = np.where(held >= 6, (total[:, 7:] - total[:, :-7]) / np.maximum(held, 1), np.inf)
    count = np.isfinite(weeks).sum(1)
    worst = weeks.min(1)[count >= count.max() / 2]
    if not count.any() or len(worst) < 3:
        return 0.0, np.inf
    few = count.sum() // 50 + 1
    lowest = np.partition(weeks.ravel(), few)[:few].mean()
    return (worst.mean() + lowest) / 2, worst.std(ddof=1) / np.sqrt(len(worst))
