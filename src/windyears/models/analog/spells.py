"""Let calm spells be steadier, or less steady, than windy ones.

Normal scores treat both alike, so they misjudge the worst week: under a blocking high a calm
holds, while in other climates a calm week is always broken. Each day's departure from its week is
therefore scaled by the week's level, and the result is mapped back to a standard normal score.
"""

import numpy as np

from windyears.models.analog.marginal import SCORES, look_up, normal_probability, normal_score
from windyears.models.analog.memory import Memory, run_memory, transitions
from windyears.models.analog.record import Record, lay_out, with_gaps_of
from windyears.year import DAYS

REACH = 6
_WEEK = (REACH + 1 - np.abs(np.arange(-REACH, REACH + 1))) / (REACH + 1) ** 2
_ASYMMETRIES = np.linspace(-0.6, 0.6, 5)
_USUAL_ASYMMETRY = 0.35
_TRIAL_SERIES, _TRIAL_YEARS, _SPIN_UP_YEARS = 100, 6, 3


def bend(scores: np.ndarray, asymmetry: np.ndarray | float) -> np.ndarray:
    """Bent `scores(day, ...)`, shorter by REACH days at each end."""
    days = len(scores) - 2 * REACH
    week = np.zeros_like(scores[:days])
    for first, weight in enumerate(_WEEK.tolist()):
        week += weight * scores[first : first + days]
    return week + (scores[REACH:-REACH] - week) * np.exp(asymmetry * np.tanh(week))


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
    scale = np.exp(asymmetry * np.tanh(week))
    mean = week + (covariance / variance - 1) * week * scale
    spread = np.sqrt(np.maximum(1 - covariance**2 / variance, 1e-4)) * scale
    standard = (SCORES[:, None, None] - mean) / spread
    table = normal_score(normal_probability(standard) @ weights)
    return np.transpose([np.interp(np.arange(DAYS), knots, row, period=DAYS) for row in table])


def fit_asymmetry(record: Record, memory: Memory, table: np.ndarray) -> float:
    """The asymmetry that gives history's calmest weeks, shrunk by their sampling error."""
    history = lay_out(record, record.daily_mean)
    wanted, error = _calm_weeks(history)
    days = (_SPIN_UP_YEARS + _TRIAL_YEARS) * DAYS + REACH
    innovations = np.random.default_rng(0).standard_normal((days, 1, _TRIAL_SERIES), np.float32)
    steps = transitions(memory.coefficients, memory.noise).astype(np.float32)[:, None]
    scores = run_memory(steps, innovations)
    scores /= memory.spread[np.arange(days) % DAYS, None, None]
    scores, day = scores[_SPIN_UP_YEARS * DAYS - REACH :], np.tile(np.arange(DAYS), _TRIAL_YEARS)
    made = []
    for asymmetry in _ASYMMETRIES.tolist():
        normal = look_up(
            unbending(memory.correlation, asymmetry)[None], bend(scores, asymmetry), day
        )
        years = look_up(table[None], normal, day).T.reshape(-1, DAYS)
        made.append(_calm_weeks(with_gaps_of(history, years))[0])
    choices = np.linspace(_ASYMMETRIES[0], _ASYMMETRIES[-1], 121)
    miss = (np.interp(choices, _ASYMMETRIES, made) - wanted) / (error + 1e-9)
    return float(choices[np.argmin(miss**2 + (choices / _USUAL_ASYMMETRY) ** 2)])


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
