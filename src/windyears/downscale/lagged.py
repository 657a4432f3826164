"""Predictors from the hours around, and from the clock. Not in Perruci (2018)."""

from functools import partial

import numpy as np
from sklearn.ensemble import HistGradientBoostingRegressor

from windyears.downscale.cases import Cases
from windyears.downscale.domains import DomainView, hours_of, interpolation_views
from windyears.downscale.technique import (
    Fit,
    Inputs,
    Predict,
    fit_regression,
    out_of_fold,
    principal_components,
    standardiser,
)
from windyears.language import N_, message
from windyears.stats.skill import ss4
from windyears.stats.smoothing import lagged
from windyears.store.predictors import Predictors

# Judgements, to keep the terms to about a hundred, which a year of hours can fit.
_MOST_COMPONENTS, _LAGGED_COMPONENTS = 20, 4
# A judgement: dense at first, for a reanalysis that is early or late, and out to a day.
_LAG_HOURS = (1, 2, 3, 6, 12, 24)
# For each row, on standardised terms. A judgement: decades from hardly any shrinkage to a tenth.
_PENALTIES = (1e-4, 1e-3, 1e-2, 1e-1)
# The mean Gregorian year, 365.2425 days.
_YEAR_HOURS = 8765.82
# Judgements: the day's cycle down to 8 h and the year's to 6 months. Products take fewer still.
_DAY_HARMONICS, _YEAR_HARMONICS = 3, 2
# A judgement: slow, shallow trees with large leaves, since what the regression leaves is mostly
# noise. Their number is scikit-learn's default, 100.
_TREES = {"learning_rate": 0.05, "max_depth": 4, "min_samples_leaf": 40, "max_features": 0.3}


def lagged_views(cases: Cases) -> list[DomainView]:
    """The inputs of MLRt and GBt, without and with the season.

    The regressors are the interpolated speed and the whitened principal components; the leading
    ones at lags and leads; harmonics of the day, alone and times the leading ones; and in the
    second view harmonics of the year, alone and times those of the day. The patterns are a shorter
    list for the trees.
    """
    seen = cases.predictors.values[cases.training]
    project, _ = principal_components(seen, 1e-6, _MOST_COMPONENTS)
    # Small components carry the shear and the gradients, which matter as much as the large.
    whiten = standardiser(project(seen))
    speed = interpolation_views(cases)[0]
    scale = standardiser(speed.read(cases.predictors).regressors[cases.training])

    def read(predictors: Predictors, seasonal: bool) -> Inputs:
        hours, step = hours_of(predictors), predictors.step_hours
        scores = np.hstack(
            [scale(speed.read(predictors).regressors), whiten(project(predictors.values))]
        )
        leading = scores[:, : _LAGGED_COMPONENTS + 1]
        lags = [sign * lag // step for lag in _LAG_HOURS if lag % step == 0 for sign in (1, -1)]
        terms = [scores, *(lagged(leading, lag) for lag in lags)]
        clock = _waves(hours / 24, min(_DAY_HARMONICS, 12 // step))
        season = _waves(hours / _YEAR_HOURS, _YEAR_HARMONICS * seasonal)
        terms += [*clock, *season, *(wave * leading for wave in clock[:4])]
        terms += [one * other for one in clock[:4] for other in season[:2]]
        # Trees split well on few and plain predictors.
        plain = [scores, *(lagged(leading[:, :1], lag) - leading[:, :1] for lag in lags)]
        return Inputs(np.hstack(terms), np.hstack([*plain, *clock[:2], *season[:2]]), hours)

    label = (
        N_("all predictors, lags and hour of day")
        if cases.predictors.step_hours < 24
        else N_("all predictors, lags")
    )
    return [
        DomainView(label, partial(read, seasonal=False)),
        DomainView(
            message("{label:t}, with the season", label=label), partial(read, seasonal=True)
        ),
    ]


def ridge(inputs: Inputs, target: np.ndarray, folds: np.ndarray, seed: int) -> tuple[Fit, str]:
    """A `Technique`: ridge regression, with the penalty that has the best out-of-fold SS4."""
    fits = {penalty: partial(fit_regression, penalty=penalty) for penalty in _PENALTIES}
    best = max(fits, key=lambda one: ss4(out_of_fold(fits[one], inputs, target, folds), target))
    return fits[best], message("ridge penalty {best:g}", best=best)


def boosted(inputs: Inputs, target: np.ndarray, folds: np.ndarray, seed: int) -> tuple[Fit, str]:
    """Boosted trees on what the regression leaves, for trees alone cannot extrapolate."""
    fit_line, words = ridge(inputs, target, folds, seed)

    def fit(seen: Inputs, wanted: np.ndarray) -> Predict:
        line = fit_line(seen, wanted)
        trees = HistGradientBoostingRegressor(
            **_TREES,
            early_stopping=False,
            random_state=seed % 2**32,
        ).fit(seen.patterns, wanted - line(seen))
        return lambda new: line(new) + trees.predict(new.patterns)

    return fit, message("{words:t}, 100 trees", words=words)


def _waves(turns: np.ndarray, harmonics: int) -> list[np.ndarray]:
    """The sine and cosine of each harmonic in turn, each as (row, 1)."""
    angle = 2 * np.pi * (turns % 1)[:, None]
    return [wave(order * angle) for order in range(1, harmonics + 1) for wave in (np.sin, np.cos)]
