"""Tune one site's φ and α together, by simulated moments (Duffie and Singleton, 1993)."""

from typing import NamedTuple

import numpy as np

from windyears.models.analog.daily.autoregression import (
    DailyAutoregression,
    run_autoregression,
    transitions,
)
from windyears.models.analog.daily.calm_spells import (
    REACH,
    SPELLS,
    calmest_spells,
    normalising_table,
    skew_calm_spells,
)
from windyears.models.analog.daily.persistence import (
    CHANGE_DAYS,
    annual_correlation,
    match_persistence,
    model_persistence,
    sample_persistence,
)
from windyears.models.analog.record import DailyRecord, by_year, with_gaps_of
from windyears.models.analog.scores import look_up
from windyears.year import DAYS

# All of these are judgements.
# A trial is 200 runs of 3 years, after 3 that are thrown away: far more years than any record.
# The spin-up is shorter than generation's because trials set only daily changes, calms and ratios
# of variances, which the slowest swings hardly touch.
_TRIAL_RUNS, _TRIAL_YEARS, _SPIN_UP_YEARS = 200, 3, 3
# How often α and φ take turns.
_ROUNDS = 3
# The α at which the slope of the calmest spells is measured, against α = 0. Either sign serves.
_FINITE_DIFFERENCE = -0.3
# The α that counts as much as a miss of one standard error, and the largest that is allowed.
_ASYMMETRY_TOLERANCE, _LARGEST_ASYMMETRY = 0.6, 0.8


class TunedDays(NamedTuple):
    model: DailyAutoregression
    # α, (SPELLS,), and G, (365, SCORES).
    asymmetry: np.ndarray
    normalising: np.ndarray


def tune_days(record: DailyRecord, model: DailyAutoregression, quantiles: np.ndarray) -> TunedDays:
    """Find the φ and α that together give history's persistence and calmest spells.

    Each disturbs what the other has matched, so they take turns. α takes a Newton step on
    Σ (miss / standard error)² + Σ (α / _ASYMMETRY_TOLERANCE)², so a short record moves it little.
    Then φ is matched again from where it stands, so its penalty restrains each of the four matches
    and not their total. All trials use the same innovations, so they differ by no chance.

    Args:
        record: One site's days.
        model: Its least-squares autoregression.
        quantiles: Its Q, (365, SCORES) in m/s.
    """
    history = by_year(record, record.daily_mean)
    persistence = sample_persistence(history, quantiles)
    correlation = annual_correlation(history, np.unique(record.year[record.whole]), quantiles)
    calmest, standard_error = calmest_spells(history)
    days = (_SPIN_UP_YEARS + _TRIAL_YEARS) * DAYS + REACH
    innovations = np.random.default_rng(0).standard_normal((days, 1, _TRIAL_RUNS), np.float32)

    def calm_miss(scores: np.ndarray, asymmetry: np.ndarray) -> np.ndarray:
        years = with_gaps_of(history, _trial_years(scores, asymmetry, quantiles))
        return (calmest - calmest_spells(years)[0]) / standard_error

    model = match_persistence(model, quantiles, persistence, correlation)
    scores, asymmetry = _trial_scores(model, innovations), np.zeros(len(SPELLS))
    miss, units = calm_miss(scores, asymmetry), np.eye(len(SPELLS))
    changes = [miss - calm_miss(scores, _FINITE_DIFFERENCE * unit) for unit in units]
    system = np.vstack([np.transpose(changes) / _FINITE_DIFFERENCE, units / _ASYMMETRY_TOLERANCE])
    for index in range(_ROUNDS):
        miss = calm_miss(scores, asymmetry) if index else miss
        asymmetry += np.linalg.lstsq(system, np.append(miss, -asymmetry / _ASYMMETRY_TOLERANCE))[0]
        asymmetry = np.clip(asymmetry, -_LARGEST_ASYMMETRY, _LARGEST_ASYMMETRY)

        # The closed form knows nothing of A, so its aim is divided by what A does to each moment.
        plain = sample_persistence(_trial_years(scores, 0 * asymmetry, quantiles), quantiles)
        skewed = sample_persistence(_trial_years(scores, asymmetry, quantiles), quantiles)
        # The trial knows daily changes better than the closed form, though not the variances. With
        # the closed form's own changes as the baseline, its error in them is made up for too.
        plain[: len(CHANGE_DAYS)] = model_persistence(model, quantiles)[0][: len(CHANGE_DAYS)]
        model = match_persistence(model, quantiles, persistence * plain / skewed, correlation)

        scores = _trial_scores(model, innovations)
    normalising = normalising_table(scores, skew_calm_spells(scores, asymmetry))
    return TunedDays(model, asymmetry, normalising)


def _trial_scores(model: DailyAutoregression, innovations: np.ndarray) -> np.ndarray:
    """x / sd, (day, 1, run), from REACH days before the first trial year."""
    steps = transitions(model.coefficients, model.noise).astype(np.float32)[:, None]
    scores = run_autoregression(steps, innovations)
    scores /= model.sd[np.arange(len(scores)) % DAYS, None, None]
    return scores[_SPIN_UP_YEARS * DAYS - REACH :]


def _trial_years(scores: np.ndarray, asymmetry: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """Eqs. 3 and 4 on `_trial_scores`: daily means (year, 365) in m/s."""
    skewed, day = skew_calm_spells(scores, asymmetry), np.tile(np.arange(DAYS), _TRIAL_YEARS)
    normal = look_up(normalising_table(scores, skewed)[None], skewed, day)
    return look_up(quantiles[None], normal, day).T.reshape(-1, DAYS)
