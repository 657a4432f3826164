"""Fitting one site."""

import numpy as np

from windyears.config.generation import GevAr
from windyears.errors import InputError
from windyears.language import about, message
from windyears.models.gev_ar.daily import DailyFit, fit_daily
from windyears.models.gev_ar.generation import SCORE_GRID, store_autoregressions
from windyears.models.gev_ar.hourly import HourlyFit, classify_days, fit_hourly
from windyears.stats.smoothing import in_windows
from windyears.store.bundle import Bundle
from windyears.store.years import History
from windyears.year import DAYS, MONTH_NAMES, by_day, day_name

# Judgements: the fewest days for a GEV's three parameters, and for a share's mean and sd.
_LEAST_IN_WINDOW = 20
_LEAST_IN_GROUP = 8
# A judgement: a shorter record is unlikely to hold a poor year, and gets a warning.
_SOUND_YEARS = 10
# A judgement: a miss in the mean speed that is far beyond any on real wind.
_LARGEST_BIAS = 0.1


def calibrate_site(history: History, settings: GevAr) -> Bundle:
    """Fit one site's days and hours.

    Args:
        history: Speeds (year, 1, 8760) in m/s, NaN where missing.
        settings: The window, the distribution and the highest orders.

    Returns:
        What `generate` needs: `speed_at_score`, `boundary`, `share_mean`, `share_sd`, and the
        `daily_` and `hourly_` autoregressions. `couple` also needs history's `daily_anomaly` and
        `hourly_score`. The other variables describe the fit.

    Raises:
        InputError: If some season has too few complete days, or never varies.
    """
    (site,), speed = history.sites, history.speed[:, 0].astype(float)
    daily_mean = by_day(speed).mean(-1)
    warnings = _check_record(site, daily_mean, settings.window_days)
    daily = fit_daily(daily_mean, history.years, settings)
    hourly = fit_hourly(speed, history.years, settings.max_hourly_order)

    fit = Bundle(info={"warnings": warnings})
    _store_daily(fit, daily)
    _store_hourly(fit, hourly)
    warnings += _check_fit(site, daily, fit["speed_at_score"][0])
    store_autoregressions(fit, "daily", [daily.autoregression])
    store_autoregressions(fit, "hourly", [hourly.autoregression])
    fit.add("daily_anomaly", "year day", daily_mean - daily.seasonal_mean, "m s-1")
    fit.add("hourly_score", "year time", hourly.scores)
    return fit


def _check_record(site: str, daily_mean: np.ndarray, window: int) -> list[str]:
    """Refuse a record that cannot be fitted; return warnings for one that is merely short."""
    where = f"sites.{site}"
    cure = "Give a longer record: every season needs data, and ten years or more are advised"
    samples = in_windows(daily_mean, window)
    counts = (samples > 0).sum(1)
    if counts.min() < _LEAST_IN_WINDOW:
        cause = (
            f"gev_ar needs {_LEAST_IN_WINDOW} complete days with wind within the {window} days "
            f"around each date, and all years together have {counts.min()} around "
            f"{day_name(int(counts.argmin()))}"
        )
        raise InputError(where, cause, cure)
    if (flat := np.nanstd(samples, axis=1) < 1e-6).any():
        cause = f"the daily mean never changes around {day_name(int(flat.argmax()))}"
        raise InputError(where, cause, "Check that the column holds a working anemometer's speed")
    group = classify_days(daily_mean)[1]
    sizes = np.bincount(group[group >= 0], minlength=24)
    if sizes.min() < _LEAST_IN_GROUP:
        cause = (
            f"gev_ar needs {_LEAST_IN_GROUP} complete low-wind and high-wind days in each month, "
            f"and {MONTH_NAMES[sizes.argmin() // 2]} has {sizes.min()} of one kind"
        )
        raise InputError(where, cause, cure)
    years = np.isfinite(daily_mean).sum() / DAYS
    if round(years, 1) >= _SOUND_YEARS:
        return []
    return [
        about(
            site,
            message(
                "the record is short, with {years:.1f} years of complete days. gev_ar cannot know "
                "its rare years; {sound_years} or more are advised.",
                years=years,
                sound_years=_SOUND_YEARS,
            ),
        )
    ]


def _check_fit(site: str, fit: DailyFit, speed_at_score: np.ndarray) -> list[str]:
    """Warn if the mean speed that this fit will draw is far from history's.

    That mean is of `speed_at_score(day, score)` in m/s, over the autoregression's stationary
    scores. After a step or a trend they can be far from standard normal.
    """
    scores, history = fit.autoregression, fit.seasonal_mean.mean()
    distance = (SCORE_GRID - scores.mean) ** 2 / scores.autocovariance(0)[0]
    fitted = np.average(speed_at_score, 1, np.exp((distance.min() - distance) / 2)).mean()
    if abs(fitted / history - 1) <= _LARGEST_BIAS:
        return []
    return [
        about(
            site,
            message(
                "gev_ar does not fit the daily means, and gives a mean of {fitted:.3g} m/s for "
                "history's {history:.3g}. Do not use its scenarios; look for a step or a trend in "
                "the record.",
                fitted=fitted,
                history=history,
            ),
        )
    ]


def _store_daily(parameters: Bundle, fit: DailyFit) -> None:
    def add(name: str, by_day_of_year: np.ndarray, units: str = "1") -> None:
        parameters.add(name, "site day", by_day_of_year.reshape(1, DAYS), units)

    add("seasonal_mean", fit.seasonal_mean, "m s-1")
    for name, values in vars(fit.noise).items():
        add(name, values)
    add("fitted_mean", fit.noise.mean())
    add("fitted_cv", fit.noise.sd() / fit.noise.mean())
    add("observed_cv", fit.observed_cv)
    add("ks", fit.ks)
    add("upper_bound", fit.seasonal_mean * fit.noise.upper_bound()[:, 0], "m s-1")
    table = np.array([fit.speed_at_score()], np.float32)
    parameters.add("speed_at_score", "site day score", table, "m s-1")


def _store_hourly(parameters: Bundle, fit: HourlyFit) -> None:
    parameters.add("boundary", "site month", [fit.boundary], "m s-1")
    for name in ("mean", "sd", "ks_normal", "ks_gev"):
        parameters.add(f"share_{name}", "site month high hour", [getattr(fit, name)])
