"""The wind statistics that matter to a planner, one value for each year.

All are of wind speed. The selection's `longest_lull` and `worst_week` are of power output.
"""

from dataclasses import dataclass

import numpy as np

from windyears.language import N_
from windyears.stats.amplitude import amplitude_of, hours_first
from windyears.stats.month_means import month_means
from windyears.stats.runs import find_runs, longest_in_rows
from windyears.stats.samples import mean_present, quantiles_present, sd_present
from windyears.stats.smoothing import window_sums
from windyears.year import QUARTER_START, by_day

# A lull's hours are below this quantile of history's hourly speeds. A judgement: a quantile gives
# calm and windy sites alike enough lulls to compare.
LULL_LEVEL = 0.15
# A judgement: the share of its days that a month needs to have a mean.
_LEAST_MONTH = 0.5


@dataclass(frozen=True)
class Statistic:
    """`label` is the key in the column `statistic` of `statistics.csv`."""

    label: str
    unit: str
    # What a fault in it misleads, for the report's verdict.
    topic: str
    # What pages show instead of `label`, where that is also the name of a statistic of output.
    caption: str = ""


_CYCLES = N_("cycles")
_RAMPS, _LULLS, _YEARS = N_("ramps"), N_("lulls"), N_("differences between years")
STATISTICS = {
    "mean": Statistic(N_("Mean"), "m/s", N_("the mean")),
    "hourly_sd": Statistic(N_("Hourly sd"), "m/s", N_("the spread of speeds")),
    "daily_sd": Statistic(N_("Daily sd"), "m/s", N_("the spread of speeds")),
    "percentile_5": Statistic(N_("5th percentile"), "m/s", _LULLS),
    "percentile_99": Statistic(N_("99th percentile"), "m/s", N_("storms")),
    "maximum": Statistic(N_("Yearly maximum"), "m/s", N_("storms")),
    "seasonal_cycle": Statistic(N_("Seasonal cycle (sd of months)"), "m/s", _CYCLES),
    "daily_cycle": Statistic(N_("Daily cycle (sd of hours)"), "m/s", _CYCLES),
    "ramp": Statistic(N_("Mean 1 h ramp"), "m/s", _RAMPS),
    "ramp_99": Statistic(N_("99th percentile 1 h ramp"), "m/s", _RAMPS),
    "midnight_ramp": Statistic(N_("Mean ramp at midnight"), "m/s", _RAMPS),
    "change_6h": Statistic(N_("Mean 6 h change"), "m/s", _RAMPS),
    "change_24h": Statistic(N_("Mean 24 h change"), "m/s", _RAMPS),
    "change_72h": Statistic(N_("Mean 72 h change"), "m/s", _RAMPS),
    "q3aia": Statistic("Q3AIA", N_("of the day's mean"), _RAMPS),
    "mean_lull": Statistic(
        N_("Mean lull"), "h", _LULLS, N_("Mean lull of speed (h under {limit:.1f} m/s)")
    ),
    "longest_lull": Statistic(
        N_("Longest lull"), "h", _LULLS, N_("Longest lull of speed (h under {limit:.1f} m/s)")
    ),
    "worst_week": Statistic(N_("Worst week"), "m/s", _LULLS, N_("Worst week of speed (mean, m/s)")),
    "worst_30_days": Statistic(
        N_("Worst 30 days"), "m/s", _LULLS, N_("Worst 30 days of speed (mean, m/s)")
    ),
}
# Judged by their standard deviation from year to year; the others by their mean.
SPREADS = {
    "mean": Statistic(N_("Spread of yearly means"), "m/s", _YEARS),
    "monthly_mean": Statistic(N_("Spread of monthly means"), "m/s", _YEARS),
    "quarterly_q3aia": Statistic(N_("Spread of Q3AIA"), N_("of the day's mean"), _YEARS),
}


def yearly_statistics(speed: np.ndarray, lull_speed: float | np.ndarray) -> dict[str, np.ndarray]:
    """All of STATISTICS and SPREADS for each year, skipping gaps.

    A ramp or a change is the absolute difference of speeds so many hours apart. A cycle is the sd
    of the 12 monthly, or the 24 hourly, means. Q3AIA is a quarter's third quartile of a day's range
    over its mean (Damázio and Lisboa, section 4), and `q3aia` the mean of the four. A lull is a run
    of hours below `lull_speed`, which a gap or New Year ends. The worst week and 30 days are the
    lowest mean speeds over 168 and 720 consecutive hours.

    Args:
        speed: (year, 8760) in m/s, NaN where missing.
        lull_speed: In m/s; one for all, or (year, 1).

    Returns:
        Arrays (year,) in the units of STATISTICS, with the `minimum` too; but `monthly_mean` is
        (year, 12) and `quarterly_q3aia` (year, 4).
    """
    hours, daily = hours_first(speed), daily_means(speed)
    monthly = month_means(daily, _LEAST_MONTH)
    ramp = _changes(speed, 1)
    lowest, low, high, highest = quantiles_present(speed, [0, 0.05, 0.99, 1])
    q3aia = _quarterly_q3aia(amplitude_of(hours, daily))
    year, _, length = find_runs(speed < lull_speed)
    lulls, lull_hours = (np.bincount(year, weights, len(speed)) for weights in (None, length))
    worst_week, worst_30_days = worst_means(speed, (7 * 24, 30 * 24))
    return {
        "mean": mean_present(speed),
        "hourly_sd": sd_present(speed),
        "daily_sd": sd_present(daily),
        "minimum": lowest,
        "percentile_5": low,
        "percentile_99": high,
        "maximum": highest,
        "seasonal_cycle": sd_present(monthly),
        "daily_cycle": sd_present(np.ascontiguousarray(mean_present(hours).T)),
        "ramp": mean_present(ramp),
        "ramp_99": quantiles_present(ramp, [0.99])[0],
        "midnight_ramp": mean_present(ramp[:, 23::24]),
        **{f"change_{lag}h": mean_present(_changes(speed, lag)) for lag in (6, 24, 72)},
        "q3aia": mean_present(q3aia),
        "mean_lull": lull_hours / np.maximum(lulls, 1),
        "longest_lull": longest_in_rows(year, length, len(speed)).astype(float),
        "worst_week": worst_week,
        "worst_30_days": worst_30_days,
        "monthly_mean": monthly,
        "quarterly_q3aia": q3aia,
    }


def daily_means(speed: np.ndarray) -> np.ndarray:
    """NaN for a day with a gap. `einsum` sums short rows several times faster than `mean`."""
    return np.einsum("...h->...", by_day(speed)) / 24


def _changes(speed: np.ndarray, hours: int) -> np.ndarray:
    change = speed[:, hours:] - speed[:, :-hours]
    return np.abs(change, out=change)


def _quarterly_q3aia(amplitude: np.ndarray) -> np.ndarray:
    quarters = np.split(amplitude, QUARTER_START[1:-1], axis=1)
    return np.stack([quantiles_present(quarter, [0.75])[0] for quarter in quarters], axis=1)


def worst_means(speed: np.ndarray, spans: tuple[int, ...]) -> list[np.ndarray]:
    """The lowest mean over each span of hours, among stretches that are nine tenths present."""
    missing = np.isnan(speed)
    if not missing.any():
        sums = window_sums(speed, spans)
        return [total.min(1).astype(float) / span for total, span in zip(sums, spans, strict=True)]
    totals, counts = (
        window_sums(one.astype(speed.dtype), spans)
        for one in (np.where(missing, 0, speed), ~missing)
    )
    return [
        np.fmin.reduce(total / np.where(hours >= 0.9 * span, hours, np.nan), axis=1).astype(float)
        for total, hours, span in zip(totals, counts, spans, strict=True)
    ]
