"""Calibrating PAR(p) and PAR(p)-A."""

import math

import numpy as np

from windyears.config.monthly import OrderRule
from windyears.errors import InputError
from windyears.language import N_, message
from windyears.models.par.noise import (
    headroom_shrinkage,
    monthly_correlation,
    normal_correlation,
    residual_correlation,
    settle_noise,
)
from windyears.models.par.regression import MEMORY, fit_regression, yearly_decay
from windyears.stats.gappy import moments
from windyears.store.bundle import Bundle
from windyears.store.monthly import MonthlySeries
from windyears.year import MONTH_NAMES

# A judgement: the fewest values of a calendar month, as in the adherence tests.
FEWEST_YEARS = 4
# A judgement: below it a correlation's standard error, 1 / √years, is over 0.22.
_SHORT_YEARS = 20
# A judgement: a series with negative values is bounded this far below each month's least.
_SDS_BELOW_NEGATIVE = 3


def calibrate(
    history: MonthlySeries,
    annual: bool,
    max_order: int = 6,
    matched: bool = True,
    order_rule: OrderRule = "cepel",
) -> Bundle:
    """Fit each series' regressions, and then the noise that links the series.

    Args:
        history: One record of each series, in any unit, NaN where missing.
        annual: Fit PAR(p)-A rather than PAR(p).
        max_order: The highest p, in months.
        matched: Correlate the noise so that the values have history's correlation between series,
            rather than as the residuals are. It is `noise_correlation: matched`.
        order_rule: How each month's p is chosen.

    Returns:
        By series and month: `mean`, `sd` and the lower `bound` in the series' unit; `floor`, which
        is that bound standardised; the fields of `PeriodicRegression`; and the noise's `noise_sd`,
        `shrinkage` and `normal_correlation`. `last_scores` are history's last 12 z, newest first.

    Raises:
        InputError: If a calendar month has under FEWEST_YEARS values.
    """
    values = history.by_year()[0].astype(float)
    size, mean, variance, _ = map(np.array, zip(*map(moments, values), strict=True))
    _check_length(history.names, size)
    spread = np.sqrt(variance)
    unit = np.where(spread > 0, spread, 1)
    scores = (values - mean[:, None]) / unit[:, None]
    fits = [
        fit_regression(*one, max_order, annual, order_rule)
        for one in zip(scores, spread, strict=True)
    ]
    weights = np.array([fit.weights for fit in fits])
    # Long enough to leave 1 % of the start, and two years more.
    decay = max(0.1, *map(yearly_decay, weights))
    warm_up = 2 + math.ceil(math.log(0.01) / math.log(decay))

    least = np.nanmin(values, axis=1)
    signed = (least < 0).any(1)
    bound = np.where(signed[:, None], least - _SDS_BELOW_NEGATIVE * spread, 0)
    floor = np.where(spread > 0, (bound - mean) / unit, -1e3)
    correlation = monthly_correlation(scores) if matched else residual_correlation(scores, weights)
    fitted_variance = np.array([fit.noise_variance for fit in fits])
    noise_sd, between = settle_noise(weights, fitted_variance, correlation, matched, warm_up)
    normal = [normal_correlation(*one) for one in zip(between, noise_sd.T, floor.T, strict=True)]

    parameters = Bundle()
    parameters.add("series", "series", list(history.names))
    parameters.add("mean", "series month", mean, "as in the monthly table")
    parameters.add("sd", "series month", spread, "as in the monthly table")
    parameters.add("floor", "series month", floor)
    parameters.add("bound", "series month", bound, "as in the monthly table")
    parameters.add(
        "shrinkage", "series month", headroom_shrinkage(weights, noise_sd, floor, warm_up)
    )
    parameters.add("order", "series month", [fit.order for fit in fits])
    parameters.add("phi", "series month lag", [fit.phi for fit in fits])
    parameters.add("psi", "series month", [fit.psi for fit in fits])
    parameters.add("weights", "series month lag", weights)
    parameters.add("noise_sd", "series month", noise_sd)
    parameters.add("normal_correlation", "month series other_series", normal)
    flat = scores.reshape(len(scores), -1)[:, : history.first_month + history.length]
    parameters.add("last_scores", "series lag", flat[:, : -MEMORY - 1 : -1])
    parameters.info = {
        "last_month": str(history.months[-1]),
        "warm_up_years": warm_up,
        "warnings": _warnings(
            history.names, size, signed, annual & (np.abs(parameters["psi"]).sum(1) == 0)
        ),
    }
    return parameters


def _check_length(names: tuple[str, ...], size: np.ndarray) -> None:
    series, month = np.unravel_index(size.argmin(), size.shape)
    if size.min() < FEWEST_YEARS:
        cause = f"{names[series]!r} has {size.min()} values for {MONTH_NAMES[month]}"
        cure = f"Give at least {FEWEST_YEARS} years, or choose other series with `monthly.columns`"
        raise InputError("monthly.path", cause, cure)


def _warnings(
    names: tuple[str, ...], size: np.ndarray, signed: np.ndarray, no_annual_term: np.ndarray
) -> list[str]:
    sentences = {
        N_("Under {years} years make a rough fit and weak tests: {names}."): size.min(1)
        < _SHORT_YEARS,
        N_("Negative values in history allow negative scenarios: {names}."): signed,
        N_("PAR(p)-A has no stable annual term, and goes without: {names}."): no_annual_term,
    }
    return [
        message(sentence, years=_SHORT_YEARS, names=", ".join(np.array(names)[where]))
        for sentence, where in sentences.items()
        if where.any()
    ]
