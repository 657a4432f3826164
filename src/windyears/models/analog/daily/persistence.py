"""Make days, months and years of the autoregression differ from one another as history's do.

Least squares alone forgets too soon: it is biased against long persistence, on which one-day
errors hardly depend. Nor does it know of the skewed speeds behind the scores. So φ is adjusted by
the method of moments, with the model's moments in closed form.
"""

from functools import cache

import numpy as np
from scipy.optimize import least_squares

from windyears.models.analog.daily.autoregression import (
    TERMS,
    DailyAutoregression,
    stationary_models,
)
from windyears.models.analog.scores import PROBABILITY, SCORES, even_scores, look_up
from windyears.year import DAYS, MONTH_OF_DAY

# The moments, in the order of every array of them, and the miss in each that counts as one unit.
# Misses are relative, but for the correlation. Judgement: tight where a record knows the moment
# well, loose where it rests on a few dozen years.
TOLERANCES = {
    "mean change over 1 day": 0.003,
    "mean change over 3 days": 0.005,
    "variance of monthly means": 0.05,
    "variance of two-month means": 0.05,
    "variance of annual means": 0.12,
    "correlation of successive annual means": 0.12,
}
CHANGE_DAYS = (1, 3)
# (period, 365): the days of each month, of each two successive months, and of the year.
_MONTHS = np.arange(12)[:, None] == MONTH_OF_DAY
_TWO_MONTHS = np.isin(MONTH_OF_DAY - np.arange(11)[:, None], (0, 1))
_YEAR = np.ones((1, DAYS), bool)

# The ways in which φ may change, alike on every day of the year. Each but the last moves weight
# between neighbouring time scales and keeps the sum, so it acts mainly on one moment. The
# last adds weight, and is doubled because its average varies least. Judgement.
_SHIFTS: dict[str, dict[str, float]] = {
    "to yesterday": {"lag_1": 1, "lag_2": -0.5, "average_7": -0.5},
    "from the week to days": {"lag_2": 0.5, "lag_3": 0.5, "average_7": -1},
    "from the month to the week": {"average_7": 1, "average_30": -1},
    "from four months to one": {"average_30": 1, "average_120": -1},
    "from years to four months": {"average_120": 1, "average_500": -1},
    "to years": {"average_500": 2},
}
_SHIFT_MATRIX = np.array([[shift.get(term, 0) for term in TERMS] for shift in _SHIFTS.values()])
# The size of a shift that counts as much as one unit of miss. Judgement.
_SHIFT_TOLERANCE = 0.08
# The search ends when a step gains less than this share of the sum of squares, which is far within
# the moments' sampling error, or after this many trial points. Judgement.
_LEAST_GAIN, _MOST_EVALUATIONS = 0.05, 20
# The step of a finite difference that balances rounding against curvature.
_NUDGE = np.finfo(float).eps ** 0.5
# The miss of a model that is not stationary: so large that the search steps back.
_NOT_STATIONARY = 1e6
# A period has a mean when this share of its days is present, and a variance when this many years
# have a mean. Judgement.
_LEAST_COVERAGE, _FEWEST_YEARS = 0.8, 4
# The correlation of successive years is shrunk as if by this many more pairs with none. Judgement.
_PRIOR_YEARS = 10


def sample_persistence(years: np.ndarray, quantiles: np.ndarray) -> np.ndarray:
    """The moments of TOLERANCES but the last, in m/s and (m/s)². NaN where years are too few.

    Args:
        years: (year, 365) daily means in m/s, NaN where missing.
        quantiles: Q, (365, SCORES). Its mean is taken out, so that gaps add no seasonal variance.
    """
    found = [np.nanmean(np.abs(years[:, lag:] - years[:, :-lag])) for lag in CHANGE_DAYS]
    for periods in (_MONTHS, _TWO_MONTHS, _YEAR):
        means = _period_means(years - quantiles @ PROBABILITY, periods)
        enough = np.isfinite(means).sum(0).min() >= _FEWEST_YEARS
        found.append(np.nanvar(means, axis=0, ddof=1).mean() if enough else np.nan)
    return np.array(found) + 1e-12


def annual_correlation(
    years: np.ndarray, calendar_years: np.ndarray, quantiles: np.ndarray
) -> float:
    """The correlation of successive annual means: (n r + 1) / (n + _PRIOR_YEARS).

    r is the sample's, from n pairs of consecutive `calendar_years`; adding 1 undoes its bias of
    about -1/n. Under three pairs, too few for any sign, it is zero.
    The other arguments are `sample_persistence`'s.
    """
    means = _period_means(years - quantiles @ PROBABILITY, _YEAR)[:, 0]
    pairs = np.isfinite(means[1:] * means[:-1]) & (np.diff(calendar_years) == 1)
    if pairs.sum() < 3:
        return 0.0
    means = means - np.nanmean(means)
    sample = (means[1:] * means[:-1])[pairs].mean() / (np.nanvar(means) + 1e-12)
    return float((pairs.sum() * sample + 1) / (pairs.sum() + _PRIOR_YEARS))


def _period_means(anomaly: np.ndarray, periods: np.ndarray) -> np.ndarray:
    """(year, period), of periods that may overlap."""
    count = np.isfinite(anomaly).astype(float) @ periods.T
    means = np.nan_to_num(anomaly) @ periods.T / np.maximum(count, 1)
    return np.where(count >= _LEAST_COVERAGE * periods.sum(1), means, np.nan)


def model_persistence(
    model: DailyAutoregression, quantiles: np.ndarray
) -> tuple[np.ndarray, float]:
    """What `sample_persistence` and `annual_correlation` would find in endless years of the model.

    It leaves out eq. 3, and so takes m = Q(x / sd).
    """
    response = model.response / model.sd[:, None]
    next_response = model.next_response / model.sd[:, None]

    # A change is E|Q(z') - Q(z)| over two correlated normal scores, averaged over every fifth
    # day. A lattice of the Fibonacci numbers 89 and 144 covers the pair without sampling noise.
    first = even_scores(144)
    independent = first[np.arange(144) * 89 % 144]
    day = np.arange(0, DAYS - max(CHANGE_DAYS), 5)
    speed = look_up(quantiles[None], np.tile(first, (len(day), 1, 1)), day)
    found = []
    for lag in CHANGE_DAYS:
        correlation = (response[day] * response[day + lag]).sum(1)[:, None, None]
        later = correlation * first + np.sqrt(np.maximum(1 - correlation**2, 0)) * independent
        found.append(np.abs(look_up(quantiles[None], later, day + lag) - speed).mean())

    # Means over many days are all but linear in the scores, with the slope E[z Q(z)].
    slope = quantiles @ (PROBABILITY * SCORES)
    for periods in (_MONTHS, _TWO_MONTHS, _YEAR):
        means = (periods * slope / periods.sum(1, keepdims=True)) @ response
        found.append((means**2).sum(1).mean())
    annual_variance = found[-1]
    annual_covariance = (slope @ response) @ (slope @ next_response) / DAYS**2
    return np.array(found) + 1e-12, float(annual_covariance / (annual_variance + 1e-12))


def match_persistence(
    model: DailyAutoregression, quantiles: np.ndarray, wanted: np.ndarray, correlation: float
) -> DailyAutoregression:
    """Shift φ towards the wanted moments, among the models that stay stationary.

    The amounts θ of _SHIFTS minimise Σ (miss / tolerance)² + Σ (θ / _SHIFT_TOLERANCE)². A miss is
    ln(model / wanted), or for the correlation the difference.

    Args:
        model: Where to start. σ is kept.
        quantiles: Q, (365, SCORES).
        wanted: As from `sample_persistence`. A NaN is not aimed at.
        correlation: As from `annual_correlation`.
    """
    tolerances = np.array(list(TOLERANCES.values()))

    def shifted(shifts: np.ndarray) -> list[DailyAutoregression | None]:
        changes = np.array([shift @ _SHIFT_MATRIX for shift in shifts])
        return stationary_models(model.coefficients + changes[:, None], model.noise)

    def misses(tried: DailyAutoregression | None, shift: np.ndarray) -> np.ndarray:
        if tried is None:
            return np.full(len(tolerances) + len(shift), _NOT_STATIONARY)
        found, successive = model_persistence(tried, quantiles)
        miss = np.append(np.nan_to_num(np.log(found / wanted)), successive - correlation)
        return np.concatenate([miss / tolerances, shift / _SHIFT_TOLERANCE])

    @cache
    def misses_and_slopes(*point: float) -> tuple[np.ndarray, np.ndarray]:
        """SciPy's own forward differences, but with all their models made at once."""
        shift = np.array(point)
        nudged = shift + np.diag(np.where(shift < 0, -_NUDGE, _NUDGE))
        shifts = np.vstack([shift, nudged])
        here, *nearby = map(misses, shifted(shifts), shifts)
        return here, (nearby - here).T / (nudged.diagonal() - shift)

    best = least_squares(
        lambda shift: misses_and_slopes(*shift)[0],
        np.zeros(len(_SHIFTS)),
        lambda shift: misses_and_slopes(*shift)[1],
        x_scale=_SHIFT_TOLERANCE,
        ftol=_LEAST_GAIN,
        max_nfev=_MOST_EVALUATIONS,
    )
    return shifted(best.x[None])[0] or model
