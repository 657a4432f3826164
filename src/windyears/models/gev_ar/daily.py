"""The model of one site's daily means (eqs. 1-6)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from windyears.config.generation import GevAr
from windyears.models.gev_ar.generation import SCORE_GRID
from windyears.stats.autoregression import Autoregression, fit_autoregression
from windyears.stats.gev import Gev, fit_gev
from windyears.stats.samples import ks_distance
from windyears.stats.weibull import Weibull, fit_weibull
from windyears.year import DAYS, true_sequence, window_days


@dataclass(frozen=True)
class DailyFit:
    seasonal_mean: np.ndarray  # MV_d
    noise: Gev | Weibull  # of γ, by day
    observed_cv: np.ndarray
    ks: np.ndarray
    autoregression: Autoregression

    def speed_at_score(self) -> np.ndarray:
        """The inverse of eqs. 6 and 1 on the grid of normal scores, by day, clipped at zero."""
        return np.maximum(self.seasonal_mean[:, None] * self.noise.quantile(ndtr(SCORE_GRID)), 0)


def fit_daily(daily_mean: np.ndarray, years: np.ndarray, settings: GevAr) -> DailyFit:
    """Steps 1-5 of the paper's daily calibration, from `daily_mean(year, day)`."""
    seasonal_mean = np.nanmean(in_windows(daily_mean, settings.window_days), axis=1)
    noise = daily_mean / seasonal_mean
    samples = in_windows(noise, settings.window_days)
    fitted = fit_gev(samples) if settings.distribution == "gev" else fit_weibull(samples)
    scores = normal_scores(fitted.cdf(noise.T).T, np.isfinite(noise).sum())
    return DailyFit(
        seasonal_mean,
        fitted,
        np.nanstd(samples, axis=1) / np.nanmean(samples, axis=1),
        ks_distance(samples, fitted.cdf),
        fit_autoregression(true_sequence(scores, years), settings.max_daily_order),
    )


def in_windows(values: np.ndarray, width: int) -> np.ndarray:
    """(day, sample): all years' values in the window around each day."""
    return values.T[window_days(width)].reshape(DAYS, -1)


def normal_scores(probability: np.ndarray, count: int) -> np.ndarray:
    """Eq. 6. No score lies beyond what `count` values can show, even past a GEV's bound."""
    return ndtri(np.clip(probability, 0.5 / count, 1 - 0.5 / count))
