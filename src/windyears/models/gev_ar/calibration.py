"""Fitting every site, and gathering the parameters."""

from collections.abc import Sequence

import numpy as np

from windyears.config.generation import GevAr
from windyears.errors import InputError
from windyears.language import N_, about, message
from windyears.models.gev_ar.coupling import (
    LEAST_COMMON_DAYS,
    mixing_matrix,
    observed_correlation,
    score_correlation,
)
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


def calibrate_sites(history: History, settings: GevAr) -> Bundle:
    """Fit each site's days and hours, and then the correlation of the sites' shocks.

    Args:
        history: Speeds (year, site, 8760) in m/s, NaN where missing.
        settings: The window, the distribution and the highest orders.

    Returns:
        What `generate` needs: `speed_at_score`, `boundary`, `share_mean`, `share_sd`, and the
        `daily_` and `hourly_` autoregressions. The other variables describe the fit.

    Raises:
        InputError: If some season of a site has too few complete days, or never varies.
    """
    daily, hourly, anomalies, warnings = [], [], [], []
    for index, site in enumerate(history.sites):
        speed = history.speed[:, index].astype(float)
        daily_mean = by_day(speed).mean(-1)
        warnings += _check_record(site, daily_mean, settings.window_days)
        daily.append(fit_daily(daily_mean, history.years, settings))
        hourly.append(fit_hourly(speed, history.years, settings.max_hourly_order))
        anomalies.append(daily_mean - daily[-1].seasonal_mean)

    parameters = Bundle(info={"distribution": settings.distribution, "warnings": warnings})
    _store_daily(parameters, daily)
    _store_hourly(parameters, hourly)
    for site, fit, table in zip(history.sites, daily, parameters["speed_at_score"], strict=True):
        warnings += _check_fit(site, fit, table)

    between_days = observed_correlation(np.stack(anomalies, axis=1), LEAST_COMMON_DAYS)
    warnings += _pairs_without_overlap(history.sites, between_days)
    scores = (np.stack(year) for year in zip(*(fit.scores for fit in hourly), strict=True))
    for name, fits, correlation in (
        ("daily", daily, score_correlation(between_days, parameters["speed_at_score"])),
        ("hourly", hourly, observed_correlation(scores, 24 * LEAST_COMMON_DAYS)),
    ):
        models = [fit.autoregression for fit in fits]
        store_autoregressions(parameters, name, models, mixing_matrix(correlation, models))
    return parameters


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


def _store_daily(parameters: Bundle, fits: Sequence[DailyFit]) -> None:
    by_day_of_year = "site day"
    parameters.add("seasonal_mean", by_day_of_year, [fit.seasonal_mean for fit in fits], "m s-1")
    for name in vars(fits[0].noise):
        parameters.add(name, by_day_of_year, [getattr(fit.noise, name)[:, 0] for fit in fits])
    parameters.add("fitted_mean", by_day_of_year, [fit.noise.mean()[:, 0] for fit in fits])
    fitted_cv = [(fit.noise.sd() / fit.noise.mean())[:, 0] for fit in fits]
    parameters.add("fitted_cv", by_day_of_year, fitted_cv)
    parameters.add("observed_cv", by_day_of_year, [fit.observed_cv for fit in fits])
    parameters.add("ks", by_day_of_year, [fit.ks for fit in fits])
    bounds = [fit.seasonal_mean * fit.noise.upper_bound()[:, 0] for fit in fits]
    parameters.add("upper_bound", by_day_of_year, bounds, "m s-1")
    parameters.add("score", "score", SCORE_GRID)
    tables = np.array([fit.speed_at_score() for fit in fits], np.float32)
    parameters.add("speed_at_score", "site day score", tables, "m s-1")


def _store_hourly(parameters: Bundle, fits: Sequence[HourlyFit]) -> None:
    parameters.add("boundary", "site month", [fit.boundary for fit in fits], "m s-1")
    for name in ("mean", "sd", "ks_normal", "ks_gev"):
        tables = [getattr(fit, name) for fit in fits]
        parameters.add(f"share_{name}", "site month high hour", tables)
