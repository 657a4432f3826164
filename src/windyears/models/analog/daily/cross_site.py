"""Bring the correlations between the sites' daily means to history's."""

import numpy as np

from windyears.models.analog.correlation import (
    corrected_correlation,
    matrix_root,
    nearest_correlation,
    recolouring,
    shared_days,
)
from windyears.models.analog.daily.coherence import fit_coherence, same_day_correlation
from windyears.models.analog.daily.seasonal_coupling import monthly_correlations
from windyears.models.analog.daily.simulation import YEAR_DAYS, draw_scores, to_daily_means
from windyears.models.analog.parameters import store
from windyears.models.analog.record import DailyRecord
from windyears.stats.samples import correlation_from_sums, pairwise_sums
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# How often the coherence is corrected, each time on a trial of 30 runs of 10 years. Judgement.
_COUPLING_ROUNDS = 3
_TRIAL_RUNS, _TRIAL_YEARS = 30, 10
# The same for the months, each of which has only a part of the trial. Judgement.
_MONTHLY_ROUNDS, _MONTHLY_TRIAL_RUNS = 5, 80
# Memory spreads a month's innovations over the next, so only about half of a change in their
# correlation shows in that month's means. Each step is this many times the miss. Judgement.
_MONTHLY_GAIN = 1.7


def couple_days(parameters: Bundle, records: list[DailyRecord], innovations: np.ndarray) -> None:
    """Store the mixing of ε with which the sites' daily means are correlated as history's are.

    It starts from the coherence of history's `innovations(site, row)`. Equations 2 to 4 change a
    correlation on its way to the daily means, so trial runs measure the miss, and every band is
    corrected by it.
    """
    shared = shared_days(np.isfinite(innovations))
    coherence = [nearest_correlation(band, shared) for band in fit_coherence(innovations)]
    _store_mixing(parameters, coherence)
    if len(records) == 1:
        return
    history = np.array([record.daily_mean for record in records])
    wanted = correlation_from_sums(pairwise_sums(history))
    for _ in range(_COUPLING_ROUNDS):
        simulated = correlation_from_sums(pairwise_sums(_trial_means(parameters, _TRIAL_RUNS)))
        coherence = [corrected_correlation(band, wanted, simulated, shared) for band in coherence]
        _store_mixing(parameters, coherence)


def couple_by_month(parameters: Bundle, records: list[DailyRecord]) -> None:
    """Store the mixing with which each month's daily anomalies are correlated as history's are.

    Like `couple_days`, which must have run, it corrects ε by what trial runs miss.
    """
    shared = shared_days(np.array([record.whole for record in records]))
    history = np.array([record.daily_mean for record in records])
    wanted = monthly_correlations(history, records[0].day)
    real, imaginary = parameters["mixing"]
    all_year = same_day_correlation(real + 1j * imaginary)
    by_month = [all_year] * 12
    for _ in range(_MONTHLY_ROUNDS):
        means = _trial_means(parameters, _MONTHLY_TRIAL_RUNS)
        day = np.repeat(np.arange(DAYS), means.shape[1] // DAYS)
        simulated = monthly_correlations(means, day)
        aim = simulated + _MONTHLY_GAIN * (wanted - simulated)
        months = zip(by_month, aim, simulated, strict=True)
        by_month = [corrected_correlation(*month, shared) for month in months]
        mixing = [recolouring(all_year, month) for month in by_month]
        store(parameters, monthly_mixing=np.array(mixing, np.float32))


def _trial_means(parameters: Bundle, runs: int) -> np.ndarray:
    """(site, row) daily means, sorted by day of the year, from fixed random numbers."""
    scores = draw_scores(parameters, runs, _TRIAL_YEARS, np.random.default_rng(0))
    means = to_daily_means(parameters, scores)[YEAR_DAYS].swapaxes(0, 1)
    return means.reshape(len(means), -1)


def _store_mixing(parameters: Bundle, coherence: list[np.ndarray]) -> None:
    mixing = np.stack([matrix_root(band) for band in coherence])
    store(parameters, mixing=[mixing.real, mixing.imag])
