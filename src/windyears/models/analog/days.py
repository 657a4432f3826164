"""The daily model of all sites together: fit it, and draw daily means from it."""

import numpy as np

from windyears.models.analog.coherence import (
    draw_innovations,
    fit_coherence,
    matrix_root,
    nearest_correlation,
    nudged,
)
from windyears.models.analog.hours import LEAD_DAYS, MARGIN
from windyears.models.analog.marginal import fit_marginal, look_up
from windyears.models.analog.memory import regress_scores, run_memory, transitions
from windyears.models.analog.record import Record
from windyears.models.analog.spells import REACH, bend, fit_spells
from windyears.stats.samples import correlation_from_sums, pairwise_sums
from windyears.store.bundle import Bundle
from windyears.year import DAYS

_SPIN_UP_YEARS = 5
_COUPLING_ROUNDS, _TRIAL_SERIES_AND_YEARS = 3, (30, 10)
# The days drawn for each year, counted from 1 January.
DRAWN_DAYS = np.arange(-LEAD_DAYS - MARGIN, DAYS + MARGIN)
YEAR_DAYS = slice(LEAD_DAYS + MARGIN, -MARGIN)


def add_daily_model(parameters: Bundle, records: list[Record], window_days: int) -> None:
    fits, innovations = [], []
    for record in records:
        table, scores = fit_marginal(record, window_days)
        memory, innovation = regress_scores(record, scores)
        spells = fit_spells(record, memory, table)
        model = spells.memory.coefficients, spells.memory.noise, spells.memory.spread
        fits.append((table, *model, spells.asymmetry, spells.unbending))
        innovations.append(innovation)
    layout = (
        ("daily_quantiles", "series day score", "m s-1"),
        ("memory", "series day memory_term", "1"),
        ("noise", "series day", "1"),
        ("spread", "series day", "1"),
        ("asymmetry", "series spell", "1"),
        ("unbending", "series day score", "1"),
    )
    for (name, dims, units), values in zip(layout, zip(*fits, strict=True), strict=True):
        parameters.add(name, dims, np.array(values, np.float32), units)
    _couple_sites(parameters, records, np.array(innovations))


def _couple_sites(parameters: Bundle, records: list[Record], innovations: np.ndarray) -> None:
    """Mix the sites' innovations so that their daily means are correlated as history's are."""
    known = np.isfinite(innovations).astype(float)
    shared = known @ known.T
    coherence = [nearest_correlation(band, shared) for band in fit_coherence(innovations)]
    _add_mixing(parameters, coherence)
    if len(records) == 1:
        return
    history = np.array([record.daily_mean for record in records])
    wanted = correlation_from_sums(pairwise_sums(history))
    for _ in range(_COUPLING_ROUNDS):
        scores = draw_scores(parameters, *_TRIAL_SERIES_AND_YEARS, np.random.default_rng(0))
        means = to_means(parameters, scores)[YEAR_DAYS].swapaxes(0, 1)
        got = correlation_from_sums(pairwise_sums(means.reshape(len(records), -1)))
        coherence = [nudged(band, wanted, got, shared) for band in coherence]
        _add_mixing(parameters, coherence)


def _add_mixing(parameters: Bundle, coherence: list[np.ndarray]) -> None:
    mixing = np.stack([matrix_root(band) for band in coherence])
    parameters.add("mixing", "real_imaginary band series source", [mixing.real, mixing.imag])


def draw_scores(
    parameters: Bundle, series: int, years: int, rng: np.random.Generator
) -> np.ndarray:
    """Standard normal scores (DRAWN_DAYS, site, scenario)."""
    days = (_SPIN_UP_YEARS + years) * DAYS + MARGIN + REACH
    mixing = parameters["mixing"][0] + 1j * parameters["mixing"][1]
    steps = transitions(parameters["memory"], parameters["noise"]).swapaxes(0, 1)
    scores = run_memory(
        np.ascontiguousarray(steps, np.float32), draw_innovations(mixing, days, series, rng)
    )
    kept = np.arange(_SPIN_UP_YEARS * DAYS + DRAWN_DAYS[0] - REACH, days)
    scores = scores[kept[0] :] / parameters["spread"].T[kept % DAYS, :, None]
    scores = bend(scores, parameters["asymmetry"].T[..., None])
    scores = scores[np.arange(len(DRAWN_DAYS))[:, None] + np.arange(years) * DAYS]
    scores = scores.transpose(0, 2, 3, 1).reshape(len(DRAWN_DAYS), -1, series * years)
    return look_up(parameters["unbending"], scores, DRAWN_DAYS % DAYS)


def to_means(parameters: Bundle, scores: np.ndarray) -> np.ndarray:
    return look_up(parameters["daily_quantiles"], scores, DRAWN_DAYS % DAYS)
