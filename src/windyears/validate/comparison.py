"""Each model beside history, judged by how well history knows its own statistics."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from windyears.stats.samples import correlation_from_sums
from windyears.store.bundle import Bundle
from windyears.validate.summary import TOGETHER, VIEWS
from windyears.validate.wind_statistics import SPREADS, STATISTICS, Statistic

ALL_SITES = "all sites together"
PAIR_COLUMNS = ("model", "series", "site", "other_site", "history", "scenarios")
LEAST_COVERAGE = 0.9
LEAST_YEARS = 3
# A difference under this share is no fault, however sure history is of its value.
TOLERANCE = 0.02
MATCHES, TOO_HIGH, TOO_LOW, UNKNOWN = "matches", "too high", "too low", "too few years"


def whole_years(summary: Bundle, name: str, site: int | None) -> np.ndarray:
    """A yearly statistic in the years with few gaps. Site None is the mean of all sites."""
    values, coverage = (
        summary[TOGETHER + one] if site is None else summary[one][:, site]
        for one in (name, "coverage")
    )
    usable = (coverage >= LEAST_COVERAGE) & np.isfinite(values).reshape(len(values), -1).all(1)
    return values[usable].astype(float)


def compare_statistics(history: Bundle, models: Mapping[str, Bundle]) -> list[dict[str, Any]]:
    """A row for each site, statistic and model. `band` is two jackknife standard errors."""
    sites: list[tuple[int | None, str]] = list(enumerate(history["site"].tolist()))
    if len(sites) > 1:
        sites.append((None, ALL_SITES))
    rows = []
    for index, site in sites:
        for name, statistic, is_spread in _statistics():
            years = whole_years(history, name, index)
            target, band = _estimate(years, is_spread), _band(years, is_spread)
            for model, summary in models.items():
                made = whole_years(summary, name, index)
                value = _estimate(made, is_spread)
                # Few scenarios are as unsure of a statistic as few years of history.
                allowed = band * np.sqrt(1 + len(years) / max(len(made), 1))
                rows.append(
                    {
                        "site": site,
                        "statistic": statistic.label,
                        "topic": statistic.topic,
                        "unit": statistic.unit,
                        "model": model,
                        "history": target,
                        "band": band,
                        "scenarios": value,
                        "ratio": value / target if target else np.nan,
                        "verdict": _verdict(value - target, allowed, TOLERANCE * target),
                    }
                )
    return rows


def compare_sites(history: Bundle, models: Mapping[str, Bundle]) -> list[dict[str, Any]]:
    """The correlation between each pair of sites, in history and in each model."""
    if "pair_sums" not in history:
        return []
    sites = history["site"].tolist()
    observed = correlation_from_sums(history["pair_sums"])
    return [
        {
            "model": model,
            "series": view,
            "site": sites[first],
            "other_site": sites[second],
            "history": observed[index, first, second],
            "scenarios": made[first, second],
        }
        for model, summary in models.items()
        for index, (view, made) in enumerate(
            zip(VIEWS, correlation_from_sums(summary["pair_sums"]), strict=True)
        )
        for first, second in combinations(range(len(sites)), 2)
    ]


def _statistics() -> Iterator[tuple[str, Statistic, bool]]:
    yield from ((name, statistic, False) for name, statistic in STATISTICS.items())
    yield from ((name, statistic, True) for name, statistic in SPREADS.items())


def _estimate(years: np.ndarray, is_spread: bool) -> float:
    if len(years) <= is_spread:
        return np.nan
    return float(np.sqrt(years.var(0, ddof=1).mean()) if is_spread else years.mean())


def _band(years: np.ndarray, is_spread: bool) -> float:
    if len(years) < LEAST_YEARS:
        return np.nan
    without_one = [_estimate(np.delete(years, year, 0), is_spread) for year in range(len(years))]
    return float(2 * np.std(without_one) * np.sqrt(len(years) - 1))


def _verdict(difference: float, band: float, tolerance: float) -> str:
    if np.isnan(difference + band):
        return UNKNOWN
    if abs(difference) <= max(band, tolerance):
        return MATCHES
    return TOO_HIGH if difference > 0 else TOO_LOW
