"""Correlated shocks, which make one scenario the same weather at every site.

Damázio and Lisboa model one site. Here each site keeps its own model, and only the shocks are
shared.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import factorial

import numpy as np
from numpy.polynomial.hermite_e import hermevander

from windyears.config.generation import GevAr
from windyears.language import N_, message
from windyears.models.gev_ar.generation import (
    SCORE_GRID,
    load_autoregressions,
    store_autoregressions,
)
from windyears.models.site_fits import all_warnings, all_years, stack_into, take_on_years
from windyears.stats.autoregression import Autoregression
from windyears.stats.samples import correlation_from_sums, pairwise_sums
from windyears.store.bundle import Bundle

# A judgement: a correlation from under half a year is too unsure, and of one season.
LEAST_COMMON_DAYS = 180
# A judgement: speed is nearly linear in its score, so the terms fall off fast.
_HERMITE_TERMS = 5
# A judgement: far longer than a fitted model remembers a shock, in days or in hours.
_RESPONSE_STEPS = 4096


def couple(fits: Sequence[Bundle], settings: GevAr) -> Bundle:
    """Join the sites' fits, and add the `daily_mixing` and `hourly_mixing` of their shocks."""
    years, warnings = all_years(fits), all_warnings(fits)
    parameters = Bundle(info={"distribution": settings.distribution, "warnings": warnings})
    parameters.add("score", "score", SCORE_GRID)
    tables = [
        name
        for name, variable in fits[0].variables.items()
        if variable.dims[:2] in (("site", "day"), ("site", "month"))
    ]
    stack_into(parameters, fits, tables)

    def observed(name: str, least: int) -> np.ndarray:
        records = [take_on_years(fit, name, years) for fit in fits]
        return _observed_correlation(map(np.stack, zip(*records, strict=True)), least)

    between_days = observed("daily_anomaly", LEAST_COMMON_DAYS)
    warnings += _pairs_without_overlap([fit.info["name"] for fit in fits], between_days)
    for name, correlation in (
        ("daily", score_correlation(between_days, parameters["speed_at_score"])),
        ("hourly", observed("hourly_score", 24 * LEAST_COMMON_DAYS)),
    ):
        models = [model for fit in fits for model in load_autoregressions(fit, name)]
        store_autoregressions(parameters, name, models)
        parameters.add(f"{name}_mixing", "site shock", mixing_matrix(correlation, models))
    return parameters


def _pairs_without_overlap(sites: Sequence[str], correlation: np.ndarray) -> list[str]:
    pairs = np.argwhere(np.triu(np.isnan(correlation), 1))
    if not len(pairs):
        return []
    first, second = (sites[index] for index in pairs[0])
    found = message(
        "{first} and {second} share under {days} days of record.",
        first=first,
        second=second,
        days=LEAST_COMMON_DAYS,
    )
    if len(pairs) > 1:
        found = message(
            "{first} and {second} share under {days} days of record, as do {count} more pairs.",
            first=first,
            second=second,
            days=LEAST_COMMON_DAYS,
            count=len(pairs) - 1,
        )
    effect = N_(
        "gev_ar relates them only through other sites, which may understate lulls at both at once."
    )
    return [f"{found} {effect}"]


def _observed_correlation(years: Iterable[np.ndarray], least: int) -> np.ndarray:
    """Between sites, from (site, time) pieces; NaN for a pair with under `least` common values."""
    sums = reduce(np.add, (pairwise_sums(year.astype(float)) for year in years))
    return np.where(sums[0] >= least, correlation_from_sums(sums), np.nan)


def score_correlation(speed_correlation: np.ndarray, speed_at_score: np.ndarray) -> np.ndarray:
    """The correlation ρ of normal scores that gives this correlation r of daily speed anomalies.

    By Mehler's formula r = Σ_k ρ^k Σ_d a[d, k] b[d, k], where a and b are the two sites' speeds on
    day d expanded in orthonormal Hermite polynomials of the score, scaled to unit variance. The
    bisection is written out because another solver would stop at other last digits, and so change
    the scenarios that a seed gives.

    Args:
        speed_correlation: r, (site, site), NaN where unknown.
        speed_at_score: (site, day, score) daily means on SCORE_GRID.

    Returns:
        ρ, (site, site), NaN where r is.
    """
    density = np.exp(-(SCORE_GRID**2) / 2)
    norms = np.sqrt([factorial(order) for order in range(_HERMITE_TERMS + 1)])
    basis = hermevander(SCORE_GRID, _HERMITE_TERMS) / norms * (density / density.sum())[:, None]
    terms = (speed_at_score @ basis)[..., 1:]
    terms /= np.sqrt((terms**2).sum((1, 2)))[:, None, None]
    series = np.einsum("adk,bdk->kab", terms, terms)
    low, high = -np.ones_like(speed_correlation), np.ones_like(speed_correlation)
    for _ in range(50):
        middle = (low + high) / 2
        reached = sum(term * middle**power for power, term in enumerate(series, 1))
        short = reached < speed_correlation
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return np.where(np.isnan(speed_correlation), np.nan, high)


def mixing_matrix(correlation: np.ndarray, models: Sequence[Autoregression]) -> np.ndarray:
    """Weights on independent shocks that give the models' outputs this correlation.

    Outputs correlate as their shocks do, times the cosine between the two impulse responses.
    Dividing by that gives the shocks' correlation, whose symmetric square root is the result.
    Negative eigenvalues are dropped, so a target that cannot be met is only approached.

    Args:
        correlation: (site, site) between outputs at the same step, NaN where unknown.
        models: One for each site.

    Returns:
        (site, shock), with rows of unit length.
    """
    responses = np.array([model.impulse_response(_RESPONSE_STEPS) for model in models])
    responses /= np.linalg.norm(responses, axis=1, keepdims=True)
    shocks = np.clip(correlation / (responses @ responses.T), -1, 1)
    np.fill_diagonal(shocks, 1)
    strengths, axes = np.linalg.eigh(_completed(shocks))
    mixing = axes * np.sqrt(np.where(strengths > 1e-9, strengths, 0)) @ axes.T
    return mixing / np.linalg.norm(mixing, axis=1, keepdims=True)


def _completed(correlation: np.ndarray) -> np.ndarray:
    """Fill unknown pairs by their strongest chain of other sites, in agreement with the known.

    The unknown entries are then moved, by dropping negative eigenvalues in turn, until the matrix
    is nearly valid. SciPy has no such completion.
    """
    unknown, filled = np.isnan(correlation), np.nan_to_num(correlation)
    if not unknown.any():
        return filled
    for bridge in range(len(filled)):
        chained = np.outer(filled[bridge], filled[bridge])
        filled = np.where(unknown & (np.abs(chained) > np.abs(filled)), chained, filled)
    for _ in range(200):
        strengths, axes = np.linalg.eigh(filled)
        if strengths[0] > -1e-4:
            break
        filled = np.where(unknown, axes * np.maximum(strengths, 0) @ axes.T, filled)
    return filled
