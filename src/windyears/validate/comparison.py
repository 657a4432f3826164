"""Each model beside history, judged by how well history knows its own statistics."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from windyears.language import N_
from windyears.stats.samples import correlation_from_sums
from windyears.store.bundle import Bundle
from windyears.validate.pairs import every_pair
from windyears.validate.summary import TOGETHER, VIEWS
from windyears.validate.wind_statistics import SPREADS, STATISTICS

ALL_SITES = N_("all sites together")
PAIR_COLUMNS = ("model", "series", "site", "other_site", "history", "scenarios")
# A judgement: a year with less of its hours may lack a season, or its worst spell.
LEAST_COVERAGE = 0.9
# The fewest for a jackknife of a spread, which needs two years after leaving one out.
LEAST_YEARS = 3
# A judgement: a difference under this share is no fault, however sure history is of its value.
TOLERANCE = 0.02
MATCHES, TOO_HIGH, TOO_LOW, UNKNOWN = (
    N_("matches"),
    N_("too high"),
    N_("too low"),
    N_("too few years"),
)
MEASURES = ("history", "band", "scenarios", "years", "made_years")


def whole_years(summary: Bundle, name: str, site: int | None) -> np.ndarray:
    """(year, ...) a yearly statistic in the years with few gaps. Site None is the sites' mean."""
    values, coverage = (
        summary[TOGETHER + one] if site is None else summary[one][:, site]
        for one in (name, "coverage")
    )
    return with_few_gaps(values, coverage)


def with_few_gaps(values: np.ndarray, coverage: np.ndarray) -> np.ndarray:
    """The finite rows of `values(year, ...)` whose `coverage(year)` is at least LEAST_COVERAGE."""
    usable = (coverage >= LEAST_COVERAGE) & np.isfinite(values).reshape(len(values), -1).all(1)
    return values[usable].astype(float)


def compare_statistics(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """Judge each wind statistic of each model, at each site and for the mean of all sites.

    A statistic matches if

        |scenarios - history| <= max(band √(1 + n / m), TOLERANCE history)

    where `band` is two jackknife standard errors of history's value, n is history's whole years
    and m the scenarios'. The root is there because few scenarios are as unsure of a statistic as
    few years of history.

    Args:
        history: History's summary.
        models: Each model's summary, by name.

    Returns:
        The table of `statistics.csv`: a row for each site, statistic and model.
    """
    return with_verdicts(measure_statistics(history, models))


def measure_statistics(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The rows of `compare_statistics` with their MEASURES, not yet judged."""
    sites: list[tuple[int | None, str]] = list(enumerate(history["site"].tolist()))
    if len(sites) > 1:
        sites.append((None, ALL_SITES))
    found = []
    for index, site in sites:
        for is_spread, statistics in ((False, STATISTICS), (True, SPREADS)):
            for name, one in statistics.items():
                years = whole_years(history, name, index)
                for model, summary in models.items():
                    measured = measure(years, whole_years(summary, name, index), is_spread)
                    found.append((site, one.label, one.topic, one.unit, model, *measured))
    labels = ["site", "statistic", "topic", "unit", "model"]
    return pd.DataFrame(found, columns=[*labels, *MEASURES])


def measure(
    observed: np.ndarray, made: np.ndarray, is_spread: bool = False
) -> tuple[float, float, float, int, int]:
    """The MEASURES of one statistic, from its values in history's whole years and a model's."""
    real, generated = _estimate(observed, is_spread), _estimate(made, is_spread)
    return real, _band(observed, is_spread), generated, len(observed), len(made)


def with_verdicts(table: pd.DataFrame) -> pd.DataFrame:
    """A table of MEASURES, with a `ratio` where history is above zero, and a `verdict`."""
    allowed = allowance(table, TOLERANCE * table.history.abs())
    return judged(table.drop(columns=["years", "made_years"]), allowed)


def allowance(table: pd.DataFrame, tolerance: pd.Series | float) -> pd.Series:
    """The largest difference that matches, in each row of MEASURES; NaN without a band."""
    band = table.band * np.sqrt(1 + table.years / table.made_years.clip(1))
    return np.maximum(band, tolerance)


def judged(table: pd.DataFrame, allowed: pd.Series) -> pd.DataFrame:
    """With the `ratio` of `scenarios` to `history`, the `verdict`, and what it `allowed`."""
    return table.assign(
        ratio=table.scenarios / table.history.where(table.history > 0),
        verdict=verdicts(np.asarray(table.scenarios - table.history), np.asarray(allowed)),
        allowed=allowed,
    )


def verdicts(excess: np.ndarray, allowed: np.ndarray) -> np.ndarray:
    """The verdict on each excess of scenarios over history; UNKNOWN where either is NaN."""
    outcomes = [np.abs(excess) <= allowed, excess > allowed, excess < -allowed]
    return np.select(outcomes, [MATCHES, TOO_HIGH, TOO_LOW], UNKNOWN)


def compare_sites(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The table of `cross_site.csv`: Pearson's r of each pair of sites, in history and scenarios.

    There is a row for each model, each of VIEWS and each pair that is checked.
    """
    if "pair_sums" not in history:
        return pd.DataFrame(columns=PAIR_COLUMNS)
    sites = history["site"]
    first, second = history["site_pairs"].T if "site_pairs" in history else every_pair(len(sites)).T
    observed, *generated = (
        one[..., 0, 1] if "site_pairs" in history else one[:, first, second]
        for one in (
            correlation_from_sums(summary["pair_sums"]) for summary in (history, *models.values())
        )
    )
    columns = np.broadcast_arrays(
        np.array(list(models))[:, None, None],
        np.array(VIEWS)[:, None],
        *(sites[first], sites[second], observed, np.array(generated)),
    )
    return pd.DataFrame(dict(zip(PAIR_COLUMNS, map(np.ravel, columns), strict=True)))


def mean_spectrum(summary: Bundle, site: int) -> np.ndarray:
    """(band,) the variance between BAND_EDGES in m²/s², averaged over whole years."""
    return whole_years(summary, "spectrum", site).mean(0)


def spectrum_band(history: Bundle, site: int) -> np.ndarray:
    """(band,) two standard errors of `mean_spectrum`, in m²/s². It takes two whole years."""
    return mean_band(whole_years(history, "spectrum", site))


def mean_band(years: np.ndarray) -> np.ndarray:
    """Two standard errors of the mean of `years(year, ...)`, of which there are at least two."""
    return 2 * years.std(0, ddof=1) / np.sqrt(len(years))


def _estimate(years: np.ndarray, is_spread: bool) -> float:
    """The mean over years; or for a spread, the root of the mean variance between years."""
    if len(years) <= is_spread:
        return np.nan
    return float(np.sqrt(years.var(0, ddof=1).mean()) if is_spread else years.mean())


def _band(years: np.ndarray, is_spread: bool) -> float:
    """Two jackknife standard errors: 2 √((n - 1) var(estimates that each leave out a year))."""
    if len(years) < LEAST_YEARS:
        return np.nan
    count = len(years)
    others = years[(np.arange(count)[:, None] + np.arange(1, count)) % count].reshape(
        count, count - 1, -1
    )
    without_one = np.sqrt(others.var(1, ddof=1).mean(1)) if is_spread else others.mean((1, 2))
    return float(2 * without_one.std() * np.sqrt(count - 1))
