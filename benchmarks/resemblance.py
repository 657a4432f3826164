"""Two checks of synthetic wind that no calibration aims at: is it copied, and can it be told?

Arrays are speeds (year, 8760) in m/s, NaN where missing.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import stats
from sklearn.ensemble import HistGradientBoostingClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import PredefinedSplit, cross_val_predict

WEEK, WEEKS = 168, 52
# Judgements, as are the features. None was changed after a score was seen.
STRETCH_HOURS, ALIKE, SAMPLED_STRETCHES = 72, 0.995, 2000
FOLDS = 5


def replayed_share(real, made):
    """The share of three-day stretches of `made` that correlate above ALIKE with any real one."""

    def stretches(years, most=None):
        found = sliding_window_view(years, STRETCH_HOURS, axis=1)[:, ::24]
        year, day = np.nonzero(np.ptp(found, axis=2) > 0)
        chosen = np.random.default_rng(0).permutation(len(year))[:most]
        return stats.zscore(found[year[chosen], day[chosen]], axis=1) / np.sqrt(STRETCH_HOURS)

    correlations = stretches(made, SAMPLED_STRETCHES) @ stretches(real).T
    return (correlations.max(1) > ALIKE).mean()


def week_features(weeks):
    """(week, feature) of `weeks(week, 168)`: level, changes, texture, clock and spectrum."""
    mean = weeks.mean(1, keepdims=True)
    speed = weeks / mean
    ramp, bend = np.diff(speed), np.diff(speed, 2)
    days = speed.reshape(-1, 7, 24)

    def quantiles(values):
        return np.quantile(values, [0, 0.1, 0.5, 0.9, 1], axis=1).T

    def correlation(first, second):
        return (stats.zscore(first, axis=1) * stats.zscore(second, axis=1)).mean(1)

    def by_clock(values):
        """The size of `values` in each two hours of the day, over their size at any hour."""
        sizes = np.abs(values[:, :144]).reshape(-1, 6, 12, 2).mean((1, 3))
        return sizes / sizes.mean(1, keepdims=True)

    power = np.abs(np.fft.rfft((speed - 1) * np.hanning(WEEK))) ** 2
    bands = np.add.reduceat(power, [1, 3, 6, 9, 13, 16, 28, 42, 63], axis=1)
    shapes = days - days.mean(2, keepdims=True)
    return np.column_stack(
        [
            *(mean, speed.std(1), stats.skew(speed, axis=1), quantiles(speed)),
            *(np.abs(speed[:, lag:] - speed[:, :-lag]).mean(1) for lag in (1, 3, 6, 12, 24, 48)),
            *(quantiles(np.abs(ramp)), quantiles(np.abs(bend)), quantiles(np.ptp(days, axis=2))),
            *(stats.skew(ramp, axis=1), stats.kurtosis(ramp, axis=1)),
            (ramp[:, 1:] * ramp[:, :-1] < 0).mean(1),
            *(correlation(ramp[:, lag:], ramp[:, :-lag]) for lag in (1, 2, 24)),
            *(correlation(np.abs(bend[:, lag:]), np.abs(bend[:, :-lag])) for lag in (3, 12, 24)),
            correlation(np.abs(bend), speed[:, 1:-1]),
            correlation(*(one.reshape(len(days), -1) for one in (shapes[:, 1:], shapes[:, :-1]))),
            *(by_clock(ramp), by_clock(bend), bands / bands.sum(1, keepdims=True)),
        ]
    )


def auc(real, other):
    """How well boosted trees tell weeks of `real` from weeks of `other`: 0.5 is not at all.

    Years are paired, and a week counts where both of a pair have it whole, so that the two sides
    have the same size and seasons. Each fold is scored by trees that saw none of its years, and
    the result is the folds' mean area under the ROC curve.
    """
    count = min(len(real), len(other))
    pair = np.stack([one[:count, : WEEKS * WEEK] for one in (real, other)]).astype(float)
    # Many records hold three decimals, and their exact ties would give the other side away.
    pair = pair.round(2).reshape(2, count, WEEKS, WEEK)
    year, week = np.nonzero((np.ptp(pair, axis=3) > 0).all(0))
    features = week_features(pair[:, year, week].reshape(-1, WEEK))
    is_other, fold = np.repeat([0, 1], len(year)), np.tile(year % FOLDS, 2)
    trees = HistGradientBoostingClassifier(max_depth=3, max_bins=32, early_stopping=False)
    folds = PredefinedSplit(fold)
    score = cross_val_predict(trees, features, is_other, cv=folds, method="decision_function")
    return np.mean([roc_auc_score(is_other[rows], score[rows]) for _, rows in folds.split()])
