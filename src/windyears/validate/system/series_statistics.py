"""The statistics of a series that matter to a planner, by its kind, one value for each year."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windyears.language import N_
from windyears.stats.samples import mean_present
from windyears.validate.wind_statistics import (
    SPREADS,
    STATISTICS,
    Statistic,
    daily_means,
    worst_means,
    yearly_statistics,
)

# Stands for the series' own unit, which is in UNITS.
OWN_UNIT = "m/s"
UNITS = {"wind": N_("capacity factor"), "solar": N_("capacity factor"), "demand": "MW"}
# A judgement: a capacity factor that twilight and a meter's noise do not reach.
_PRODUCING = 0.01

_WEATHER, _PEAKS = N_("weather"), N_("peaks")
_KNOWN = STATISTICS | {
    "hourly_sd": replace(STATISTICS["hourly_sd"], topic=N_("the spread of hours")),
    "percentile_99": replace(STATISTICS["percentile_99"], topic=_PEAKS),
    "maximum": replace(STATISTICS["maximum"], topic=_PEAKS),
    "daily_anomaly": Statistic(N_("Size of daily anomalies"), OWN_UNIT, _WEATHER),
    "weekly_anomaly": Statistic(N_("Size of weekly anomalies"), OWN_UNIT, _WEATHER),
    "change_168h": Statistic(N_("Mean change in a week"), OWN_UNIT, N_("weekdays")),
    "minimum": Statistic(N_("Yearly minimum"), OWN_UNIT, N_("troughs")),
    "highest_week": Statistic(N_("Highest week"), OWN_UNIT, _PEAKS),
    "producing_hours": Statistic(N_("Hours with output"), "h", N_("daylight")),
}
_OF_ALL = (
    *("mean", "hourly_sd", "daily_anomaly", "weekly_anomaly", "seasonal_cycle", "daily_cycle"),
    *("percentile_99", "ramp", "ramp_99", "change_24h"),
)
_OF_KIND = {
    "wind": ("midnight_ramp", "percentile_5", "longest_lull", "worst_week", "worst_30_days"),
    "solar": ("maximum", "producing_hours", "worst_week", "worst_30_days"),
    "demand": ("change_168h", "midnight_ramp", "minimum", "maximum", "highest_week"),
}
# What each kind is judged on: by the mean over years, and by the spread between years.
SERIES_STATISTICS = {
    kind: {name: _KNOWN[name] for name in (*_OF_ALL, *own)} for kind, own in _OF_KIND.items()
}
SERIES_SPREADS = {name: SPREADS[name] for name in ("mean", "monthly_mean")}
_MEASURED = dict.fromkeys(
    name for group in (*SERIES_STATISTICS.values(), SERIES_SPREADS) for name in group
)


def series_statistics(
    value: np.ndarray, usual_day: np.ndarray, lull_level: float
) -> dict[str, np.ndarray]:
    """Every kind's statistics of one series, and its `coverage`, skipping gaps.

    Those that wind speed has too are as in `yearly_statistics`. A daily anomaly is a day's mean
    less `usual_day`, and a weekly one the mean of seven in a row; a size is a root mean square.

    Args:
        value: (year, 8760) capacity factors, or MW of demand. NaN where missing.
        usual_day: (365,) history's mean at each time of year, in the same unit.
        lull_level: A lull's hours are under this value.

    Returns:
        Arrays (year,), but `monthly_mean` is (year, 12).
    """
    anomaly = daily_means(value) - usual_day
    weekly = sliding_window_view(anomaly, 7, axis=1).mean(2)
    producing = np.where(np.isnan(value), np.nan, value > _PRODUCING)
    found = yearly_statistics(value, lull_level) | {
        "daily_anomaly": np.sqrt(mean_present(anomaly**2)),
        "weekly_anomaly": np.sqrt(mean_present(weekly**2)),
        "change_168h": mean_present(np.abs(value[:, 168:] - value[:, :-168])),
        "highest_week": -worst_means(-value, (168,))[0],
        "producing_hours": value.shape[1] * mean_present(producing),
    }
    return {name: found[name] for name in _MEASURED} | {"coverage": np.isfinite(value).mean(1)}
