"""Split each day of history into what its regressors explain and a residual that others can take.

::

    hours[t] = c[d] + r[t] B[half month] + exp(clip(r[t] Γ, ±2)) ρ[t]

This is a regression with multiplicative heteroscedasticity (Harvey, 1976). B is fitted first, and
then the scale of its residuals.
"""

import numpy as np

from windyears.models.analog.averages import running_average
from windyears.models.analog.hourly.library import HistoricalDays
from windyears.models.analog.hourly.neighbours import fit_metric
from windyears.models.analog.hourly.regressors import (
    CONSTANT,
    CYCLE_DAYS,
    DAILY_MEANS,
    HARMONICS,
    MEAN_OFFSETS,
    NONLINEAR,
    RECENT_CYCLE,
    REGRESSORS,
    ROUGHNESS_DAYS,
    ROUGHNESS_TERMS,
    TODAYS_MEAN,
    YESTERDAY,
    Feature,
    fill_nonlinear,
    roughness,
)
from windyears.models.analog.parameters import store_site
from windyears.models.analog.record import DailyRecord, earlier
from windyears.models.analog.seasons import (
    FEWEST_DAYS_FOR_MEANS,
    SEASON_OF_DAY,
    SEASONS,
    half_widths,
    seasonal_kernel,
    seasonal_mean,
)
from windyears.store.bundle import Bundle
from windyears.year import DAYS

# All of these are judgements.
# r Γ is clipped to ± this, so no residual is more than e², or 7.4, times its usual size.
LARGEST_LOG_SCALE = 2.0
# B's season is this wide, or widens until it holds about ten days for each regressor.
_WINDOW_DAYS, _FEWEST_DAYS = 91, 500
# The Student-t fit: its rounds, its ν, and the least variance in Σ as a share of an hour's, since
# a day's residuals sum to zero and interpolated hours have none of their own.
_REWEIGHTINGS, _TAIL_DEGREES, _LEAST_VARIANCE = 4, 4, 1e-4
# Every season's B also gets this many days' worth of the whole year's data.
_PRIOR_DAYS = 30
# B's ridge, as a share of each regressor's sum of squares. It guards against hours that were
# interpolated, and is this many times stronger on the nonlinear terms, which are nearly collinear.
_RIDGE, _NONLINEAR_RIDGE_FACTOR = 1e-5, 30
# Series need more, or the simulation is too rough: output stands at its bounds for hours, demand
# varies too little for its logarithm to bend, and solar's night hours are all alike. Too much would
# make a step at midnight, which solar alone does not mind.
_RIDGE_OF_KIND = {None: _RIDGE, "wind": 1e-3, "demand": 1e-3, "solar": 1e-2}
# Γ takes this many steps of Fisher scoring. They are damped by this much on the diagonal for each
# day of the record, which holds back combinations of terms that hardly vary.
_SCORING_STEPS, _SCORING_DAMPING = 6, 1e-4
# The most that one outlying hour counts in a step, in units of the expected size.
_LARGEST_EXCESS = 10
# No hour's usual residual is taken as less than this share of all hours'.
_LEAST_USUAL_SIZE = 0.2
# A rough day makes the next one rough. The roughness terms of Γ sum to at most this, because from
# 1 upwards that feedback would run away.
_LARGEST_FEEDBACK = 0.8


def fit_regression(parameters: Bundle, record: DailyRecord, window_days: int) -> HistoricalDays:
    """Store one site's c, B and Γ, its usual speed and roughness, and its features' scales."""
    whole, usable = record.whole, record.usable
    speed, day = record.speed.astype(float), record.day[usable]
    kernel = seasonal_kernel(half_widths(record.day[whole], window_days, FEWEST_DAYS_FOR_MEANS))
    daily_cycle = seasonal_mean(speed[whole], record.day[whole], kernel)
    anomaly = speed - daily_cycle[record.day]

    yesterday = earlier(speed, 1)
    features = np.empty((len(day), len(Feature)))
    features[:, Feature.LAST_HOUR] = yesterday[usable, -1]
    features[:, Feature.MEAN] = record.daily_mean[usable]
    features[:, Feature.NEXT_MEAN] = earlier(record.daily_mean, -1)[usable]
    features[:, Feature.LAST_RAMP] = yesterday[usable, -1] - yesterday[usable, -2]

    rough = roughness(yesterday, axis=1)
    # At least 1 mm/s, because both are divisors.
    usual = np.maximum([np.nanmean(record.daily_mean), np.nanmean(rough)], 1e-3)
    _, usual_roughness = usual
    # In running averages, a missing day counts as a usual one.
    excess = np.nan_to_num(rough - usual_roughness)
    recent = usual_roughness + np.stack([running_average(excess, days) for days in ROUGHNESS_DAYS])
    regressors = _linear_regressors(np.nan_to_num(anomaly))[usable]
    fill_nonlinear(regressors[:, NONLINEAR].T, features.T, recent[:, usable], usual)

    coefficients, residual = _regress(regressors, anomaly[usable], day, record.kind)
    scale_coefficients = _fit_scale(regressors, residual, day, kernel)
    log_scale = regressors @ scale_coefficients

    features[:, Feature.LOG_SCALE] = log_scale.mean(1)
    # Days are compared within a season, so that is where a feature's spread is measured.
    unusual = features - seasonal_mean(features, day, kernel)[day]
    feature_scale = 1 / np.maximum(unusual.std(0), 1e-3)
    ramps = np.diff(anomaly[usable], prepend=regressors[:, YESTERDAY][:, -1:])
    store_site(
        parameters,
        climate=daily_cycle,
        regression=coefficients,
        size=scale_coefficients,
        usual=usual,
        key_scale=feature_scale,
    )

    def on_rows(of_usable: np.ndarray) -> np.ndarray:
        laid = np.full((1, len(usable), of_usable.shape[1]), np.nan, np.float32)
        laid[0, usable] = of_usable
        return laid

    scale = np.exp(log_scale.clip(-LARGEST_LOG_SCALE, LARGEST_LOG_SCALE))
    metric = fit_metric(unusual * feature_scale, ramps)
    return HistoricalDays(
        on_rows(residual / scale), on_rows(features * feature_scale), metric[None], record.day
    )


def _linear_regressors(anomaly: np.ndarray) -> np.ndarray:
    """r, (row, REGRESSORS), from `anomaly(row, 24)`. The NONLINEAR ones are still to be filled."""
    regressors = np.ones((len(anomaly), REGRESSORS))
    regressors[:, YESTERDAY] = earlier(anomaly, 1, 0)
    cycle = earlier(anomaly, 2, 0) @ HARMONICS
    regressors[:, RECENT_CYCLE] = np.hstack([running_average(cycle, days) for days in CYCLE_DAYS])
    means = [earlier(anomaly.mean(1), -offset, 0) for offset in MEAN_OFFSETS]
    regressors[:, DAILY_MEANS] = np.column_stack(means)
    return regressors


def _regress(
    regressors: np.ndarray, anomaly: np.ndarray, day: np.ndarray, kind: str | None
) -> tuple[np.ndarray, np.ndarray]:
    """Robust ridge regression of each hour, for each half month, weighted towards its season.

    A synthetic day is its analog plus (r - the analog's r) B, so any noise in B is added to every
    day, and shows most in quiet hours. So B's season is wide, and rough days count for little.
    The weights are a Student-t regression's, on the whole year (Lange, Little and Taylor, 1989)::

        weight[t]² = (ν + 23) / (ν + e[t] Σ⁻¹ e[t]ᵀ)

    with e the day's residuals, which have 23 degrees of freedom, and Σ their weighted covariance.

    Only the hours' departures from their daily mean are regressed. That mean is known, and enters
    with a coefficient of exactly 1, so each day's residuals sum to zero.

    Args:
        regressors: (row, REGRESSORS).
        anomaly: (row, 24) in m/s.
        day: (row,) days of the year.
        kind: The kind of series, or None at a site.

    Returns:
        B, (SEASONS, REGRESSORS, 24), and the residuals (row, 24) in m/s.
    """
    ridge = np.full(REGRESSORS, _RIDGE_OF_KIND[kind])
    ridge[NONLINEAR] *= _NONLINEAR_RIDGE_FACTOR
    departures = anomaly - anomaly.mean(1, keepdims=True)
    weight = np.ones((len(day), 1))
    for _ in range(_REWEIGHTINGS):
        weighted = regressors * weight
        yearly = _solve_ridge(weighted.T @ weighted, weighted.T @ (departures * weight), ridge)
        weight = _student_weights(departures - regressors @ yearly, weight)

    rows = np.hstack([regressors, departures]) * weight
    members = [np.flatnonzero(SEASON_OF_DAY[day] == season) for season in range(SEASONS)]
    products = np.stack([rows[days, :REGRESSORS].T @ rows[days] for days in members])
    middles = (2 * np.arange(SEASONS) + 1) * DAYS // (2 * SEASONS)
    kernel = seasonal_kernel(half_widths(day, _WINDOW_DAYS, _FEWEST_DAYS))[np.ix_(middles, middles)]
    products = np.tensordot(kernel + _PRIOR_DAYS / len(day), products, 1)
    coefficients = _solve_ridge(products[..., :REGRESSORS], products[..., REGRESSORS:], ridge)
    coefficients[:, TODAYS_MEAN] += 1
    residual = np.empty_like(anomaly)
    for days, of_season in zip(members, coefficients, strict=True):
        residual[days] = anomaly[days] - regressors[days] @ of_season
    return coefficients, residual


def _solve_ridge(squares: np.ndarray, products: np.ndarray, share: np.ndarray) -> np.ndarray:
    """(XᵀX + share · diag(XᵀX))⁻¹ XᵀY, from `squares` XᵀX and `products` XᵀY, or stacks of them."""
    return np.linalg.solve(squares + (share * squares + 1e-9) * np.eye(len(share)), products)


def _student_weights(residual: np.ndarray, weight: np.ndarray) -> np.ndarray:
    """(row, 1): the next weights of `_regress`, from `residual(row, 24)` and the last ones."""
    weighted = residual * weight
    covariance = weighted.T @ weighted / len(residual)
    covariance += (_LEAST_VARIANCE * covariance.trace() / 24 + 1e-9) * np.eye(24)
    distance = ((residual @ np.linalg.inv(covariance)) * residual).sum(1, keepdims=True)
    return np.sqrt((_TAIL_DEGREES + 23) / (_TAIL_DEGREES + distance))


def _fit_scale(
    regressors: np.ndarray, residual: np.ndarray, day: np.ndarray, kernel: np.ndarray
) -> np.ndarray:
    """Γ, (REGRESSORS, 24): how the log of the residual's size follows the NONLINEAR regressors.

    An hour's size is |residual| + |its ramp|, each over its seasonal mean at that hour. The seasons
    are thus left in ρ, whose analogs come from the same season. The fit is a gamma regression with
    a log link, E[size] ∝ exp(r Γ), by Fisher scoring. It is written out because each coefficient
    is held to a parabola over the 24 hours, which ties 24 regressions together.
    """
    size = sum(
        swing
        / np.maximum(seasonal_mean(swing, day, kernel), _LEAST_USUAL_SIZE * swing.mean() + 1e-9)[
            day
        ]
        for swing in (np.abs(residual), np.abs(np.diff(residual, prepend=0)))
    )
    nonlinear = regressors[:, NONLINEAR]
    terms = nonlinear - seasonal_mean(nonlinear, day, kernel)[day]
    inverse = np.linalg.inv(
        terms.T @ terms + _SCORING_DAMPING * len(terms) * np.eye(terms.shape[1])
    )
    powers = np.vander(np.linspace(-1, 1, 24), 3)
    to_parabola = powers @ np.linalg.pinv(powers)
    slopes = np.zeros((terms.shape[1], 24))
    for _ in range(_SCORING_STEPS):
        ratio = size * np.exp(-terms @ slopes) + 1e-9
        excess = np.minimum(ratio / ratio.mean(0) - 1, _LARGEST_EXCESS)
        slopes += inverse @ (terms.T @ excess) @ to_parabola
    feedback = np.abs(slopes[ROUGHNESS_TERMS].mean(1)).sum()
    slopes[ROUGHNESS_TERMS] *= min(1, _LARGEST_FEEDBACK / max(feedback, 1e-9))
    coefficients = np.zeros((REGRESSORS, 24))
    # The constant makes r Γ zero on average.
    coefficients[NONLINEAR], coefficients[CONSTANT] = slopes, -nonlinear.mean(0) @ slopes
    return coefficients
