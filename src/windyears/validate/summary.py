"""Mergeable summaries of wind years, so that no job needs all scenarios at once.

An array whose first dimension is `scenario` has a row for each year; any other is a sum.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from windyears.stats.samples import mean_present, pairwise_sums, sd_present
from windyears.stats.smoothing import in_windows
from windyears.store.bundle import Bundle, Variable
from windyears.store.years import History
from windyears.validate.pairs import pairs_to_check
from windyears.validate.tallies import DIMENSIONS, band_variances, fixed, tally
from windyears.validate.wind_statistics import (
    LULL_LEVEL,
    STATISTICS,
    daily_means,
    yearly_statistics,
)
from windyears.year import HOURS, MONTH_OF_DAY, by_day

YARDSTICK = (
    *("day_mean", "day_sd", "hour_mean", "hour_sd", "boundary", "level", "lull_speed", "off"),
    "site_pairs",
)
# The series whose correlation between sites is kept: speeds, their hourly changes, daily means.
VIEWS = ("hourly", "ramp", "daily")
# The prefix of statistics of the mean over all sites.
TOGETHER = "together_"
# The smoothing of Damázio and Lisboa, section 4.
_WINDOW_DAYS = 24
# A judgement of speed: so many site-years stay in the processor's cache, and pay for NumPy's calls.
YEARS_AT_ONCE = 50
# A judgement of speed, in site-years: 7 MB.
_LEAST_PIECE = 200
_LAST_DIMENSION = {"monthly_mean": " month", "quarterly_q3aia": " quarter", "spectrum": " band"}
_UNITS = {"m/s": "m s-1", "h": "h"}


def summarise_history(
    history: History, off_below: float, off_above: float, all_pairs: bool = False
) -> Bundle:
    """History's summary, with the YARDSTICK that scenarios are then measured by.

    The yardstick, all in m/s, is each site's mean and sd by day of the year (`day_`) and by month
    and hour (`hour_`), its monthly median of daily means (`boundary`), its overall mean (`level`),
    the `lull_speed` of each site and then of their mean, and the `off` limits. With many sites it
    also lists the `site_pairs` to be checked.

    Args:
        history: Speeds (year, site, 8760) in m/s, NaN where missing.
        off_below, off_above: An hour is OFF outside these speeds, in m/s.
        all_pairs: Whether to check every pair of sites, however many there are.
    """
    yardstick = _yardstick(history.speed)
    yardstick.add("off", "limit", np.array([off_below, off_above], np.float32), "m s-1")
    if not all_pairs and (pairs := pairs_to_check(daily_means(history.speed))) is not None:
        yardstick.add("site_pairs", "site_pair first", pairs)
    summary = summarise([history.speed], yardstick)
    summary.add("year", "scenario", history.years)
    summary.add("site", "site", history.sites)
    summary.variables |= yardstick.variables
    return summary


def summarise(pieces: Iterable[np.ndarray], yardstick: Bundle) -> Bundle:
    """Summarise pieces of `speed(year, site, 8760)` in m/s, against history's `yardstick`.

    Returns:
        For each year and site, `yearly_statistics`, `coverage`, `off_percent` and `spectrum`; and
        for each site, the sums of `tally`. Several sites add the statistics of their mean, named
        with TOGETHER, and `pair_sums` for their correlations: a matrix, or one of 2 by 2 for
        each of the yardstick's `site_pairs`.
    """
    return merge(
        _summarise_years(speed[first : first + YEARS_AT_ONCE], yardstick)
        for speed in pieces
        for first in range(0, len(speed), YEARS_AT_ONCE)
    )


def piece_size(profiles: int) -> int:
    """The site-years to read at once: many years, as each piece pays for every site's sums."""
    return max(YEARS_AT_ONCE * profiles, _LEAST_PIECE)


def merge(summaries: Iterable[Bundle]) -> Bundle:
    """Join summaries' years in order, and add up their sums."""
    first: dict[str, Variable] = {}
    rows: dict[str, list[np.ndarray]] = {}
    sums: dict[str, np.ndarray] = {}
    for summary in summaries:
        for name, one in summary.variables.items():
            if one.dims[0] == "scenario":
                rows.setdefault(name, []).append(one.values)
            elif name in sums:
                sums[name] += one.values
            elif name in first:
                sums[name] = first[name].values + one.values
            elif one.values.dtype.kind == "i":
                one = replace(one, values=one.values.astype(np.int64, copy=False))
            first.setdefault(name, one)
    joined = sums | {name: np.concatenate(parts) for name, parts in rows.items()}
    return Bundle(
        {name: replace(one, values=joined.get(name, one.values)) for name, one in first.items()}
    )


def packed(summary: Bundle) -> Bundle:
    """With its integers in the narrowest type that holds them, for storing. `merge` widens them.

    With many sites, a shard's histograms are mostly zeros, and would rival the shard in size.
    """
    narrow = Bundle(dict(summary.variables), summary.info)
    for name, one in summary.variables.items():
        if one.values.dtype.kind == "i":
            lowest = min(one.values.min(), -one.values.max() - 1)
            narrow.variables[name] = replace(
                one, values=one.values.astype(np.min_scalar_type(lowest))
            )
    return narrow


def _summarise_years(speed: np.ndarray, yardstick: Bundle) -> Bundle:
    years, count = speed.shape[:2]
    summary, step = Bundle(), YEARS_AT_ONCE // years
    for first in range(0, count, step):
        sites = slice(first, min(first + step, count))
        some = np.ascontiguousarray(speed[:, sites])
        off = (some < yardstick["off"][0]) | (some > yardstick["off"][1])
        for name, values in _yearly(some, off, yardstick["lull_speed"][sites]).items():
            if name not in summary:
                dims = "scenario site" + _LAST_DIMENSION.get(name, "")
                whole = np.empty((years, count, *values.shape[2:]), np.float32)
                summary.add(name, dims, whole, _unit(name))
            summary[name][:, sites] = values
        for name, values in tally(some, off, yardstick, sites).items():
            if name not in summary:
                whole = np.empty((count, *values.shape[1:]), np.int64)
                summary.add(name, f"site {DIMENSIONS[name]}", whole)
            summary[name][sites] = values
    if count > 1:
        _add_joint_behaviour(summary, speed, yardstick)
    return summary


def _yearly(speed: np.ndarray, off: np.ndarray, lull_speed: np.ndarray) -> dict[str, np.ndarray]:
    """(year, site, ...) for each yearly array of a summary."""
    rows = speed.reshape(-1, HOURS)
    # Several times faster than counting along an axis.
    hours, off_hours = (
        np.bitwise_count(np.packbits(one)).reshape(len(rows), -1).sum(1, dtype=np.int32)
        for one in (rows == rows, off)
    )
    found = yearly_statistics(rows, np.tile(lull_speed, len(speed))[:, None]) | {
        "coverage": hours / HOURS,
        "off_percent": 100 * off_hours / np.maximum(hours, 1),
        "spectrum": band_variances(rows),
    }
    return {name: one.reshape(speed.shape[:2] + one.shape[1:]) for name, one in found.items()}


def _add_joint_behaviour(summary: Bundle, speed: np.ndarray, yardstick: Bundle) -> None:
    together = speed.mean(1)
    statistics = yearly_statistics(together, yardstick["lull_speed"][-1])
    for name, values in (statistics | {"coverage": np.isfinite(together).mean(1)}).items():
        dims = "scenario" + _LAST_DIMENSION.get(name, "")
        summary.add(TOGETHER + name, dims, values.astype(np.float32), _unit(name))
    pairs, step = yardstick.get("site_pairs"), max(1, YEARS_AT_ONCE // speed.shape[1])
    sums = sum(
        _pair_sums(speed[first : first + step] - yardstick["level"][:, None], pairs)
        for first in range(0, len(speed), step)
    )
    dims = "view sum site other" if pairs is None else "view site_pair sum first second"
    summary.add("pair_sums", dims, sums)


def _pair_sums(centred: np.ndarray, pairs: np.ndarray | None) -> np.ndarray:
    """For each of VIEWS, `pairwise_sums` over all years: of all sites, or of each of `pairs`."""
    views = [pairwise_sums(one) for one in (centred, np.diff(centred), daily_means(centred))]
    if pairs is not None:
        views = [one[..., pairs[:, :, None], pairs[:, None]].swapaxes(1, 2) for one in views]
    return np.array([fixed(one) for one in views])


def _unit(name: str) -> str:
    if name in STATISTICS:
        return _UNITS.get(STATISTICS[name].unit, "1")
    others = {"minimum": "m s-1", "monthly_mean": "m s-1", "spectrum": "m2 s-2", "off_percent": "%"}
    return others.get(name, "1")


def _yardstick(speed: np.ndarray) -> Bundle:
    """History's means, spreads and thresholds, against which both sides are standardised."""
    sites = [_site_yardstick(speed[:, site]) for site in range(speed.shape[1])]
    yardstick = Bundle()
    dims = {"day_mean": " day", "day_sd": " day", "hour_mean": " time", "hour_sd": " time"}
    for name, last in (dims | {"boundary": " month", "level": ""}).items():
        yardstick.add(
            name, "site" + last, np.array([one[name] for one in sites], np.float32), "m s-1"
        )
    series = [*speed.swapaxes(0, 1), speed.mean(1)]
    lulls = [_quantile(one, LULL_LEVEL) for one in series]
    yardstick.add("lull_speed", "site_then_all", np.array(lulls, np.float32), "m s-1")
    return yardstick


def _site_yardstick(speed: np.ndarray) -> dict[str, np.ndarray]:
    daily = daily_means(speed)
    windows = in_windows(daily, _WINDOW_DAYS)
    months = [by_day(speed)[:, month == MONTH_OF_DAY].reshape(-1, 24).T for month in range(12)]
    hour_mean, hour_sd = (
        np.array([statistic(month) for month in months])[MONTH_OF_DAY].ravel()
        for statistic in (mean_present, sd_present)
    )
    return {
        "day_mean": mean_present(windows),
        "day_sd": np.maximum(sd_present(windows), 1e-3),
        "hour_mean": hour_mean,
        "hour_sd": np.maximum(hour_sd, 1e-3),
        "boundary": np.array([_quantile(daily[:, m == MONTH_OF_DAY], 0.5) for m in range(12)]),
        "level": mean_present(speed.ravel()),
    }


def _quantile(values: np.ndarray, level: float) -> float:
    present = values[~np.isnan(values)]
    return float(np.quantile(present, level)) if len(present) else np.nan
