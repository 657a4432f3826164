"""The paper's own checks of its scenarios (Quadros 2, 4 and 5; Tabela 1), from summaries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import fdtr, stdtr

from windyears.store.bundle import Bundle
from windyears.validate.comparison import whole_years
from windyears.validate.tallies import FIXED_POINT, SPEED_BIN


@dataclass(frozen=True)
class Sample:
    count: int
    mean: float
    variance: float

    @classmethod
    def of(cls, values: np.ndarray, counts: np.ndarray | None = None) -> "Sample":
        counts = np.ones(len(values), int) if counts is None else counts
        count = int(counts.sum())
        mean = float(counts @ values / count) if count else np.nan
        variance = float(counts @ (values - mean) ** 2 / (count - 1)) if count > 1 else np.nan
        return cls(count, mean, variance)


def welch_p_value(first: Sample, second: Sample) -> float:
    """The two-sided t test of equal means, with unequal variances as in R's `t.test`."""
    if not first.variance + second.variance > 0:
        return np.nan
    errors = [one.variance / one.count for one in (first, second)]
    freedom = sum(errors) ** 2 / (
        errors[0] ** 2 / (first.count - 1) + errors[1] ** 2 / (second.count - 1)
    )
    return float(2 * stdtr(freedom, -abs(first.mean - second.mean) / np.sqrt(sum(errors))))


def f_p_value(first: Sample, second: Sample) -> float:
    """The two-sided F test of equal variances."""
    if not (first.variance > 0 and second.variance > 0):
        return np.nan
    tails = (
        fdtr(one.count - 1, other.count - 1, one.variance / other.variance)
        for one, other in ((first, second), (second, first))
    )
    return float(2 * min(tails))


def histogram_quantiles(counts: np.ndarray, width: float, levels: Sequence[float]) -> np.ndarray:
    """(level, ...) from `counts(..., bin)`, taking values as even within a bin."""
    below = np.cumsum(counts, axis=-1)
    found = []
    for level in levels:
        wanted = level * below[..., -1:]
        index = np.argmax((below >= wanted) & (counts > 0), axis=-1, keepdims=True)
        held, reached = (np.take_along_axis(one, index, -1) for one in (counts, below))
        found.append((index + 1 - (reached - wanted) / np.where(held, held, np.nan))[..., 0])
    return width * np.array(found)


def day_moments(summary: Bundle, site: int) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the coefficient of variation of each day's mean speed, over years."""
    count, total, squares = summary["day_moments"][site] / FIXED_POINT
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = total / count
        return mean, np.sqrt(np.maximum(squares / count - mean**2, 0)) / mean


def correlogram(summary: Bundle, scale: str, site: int) -> np.ndarray:
    """Of standardised `daily` or `hourly` speeds, from lag zero."""
    products, pairs = summary[f"{scale}_lag_sums"][site]
    return products / pairs / (products[0] / pairs[0])


def speed_summaries(history: Bundle, models: Mapping[str, Bundle]) -> list[dict[str, Any]]:
    """Quadros 2, 4 and 5. Values read from histograms are good to the bin's 0.05 m/s."""
    rows = []
    for index, site in enumerate(history["site"].tolist()):
        for scale in ("daily", "hourly"):
            for source, summary in {"history": history, **models}.items():
                counts = summary[f"{scale}_histogram"][index]
                sample = Sample.of((np.arange(len(counts)) + 0.5) * SPEED_BIN, counts)
                levels = histogram_quantiles(counts, SPEED_BIN, [0, 0.25, 0.5, 0.75, 1])
                names = ("minimum", "quartile_1", "median", "quartile_3", "maximum")
                rows.append(
                    {"site": site, "speeds": scale, "source": source}
                    | dict(zip(names, levels, strict=True))
                    | {"mean": sample.mean, "sd": np.sqrt(sample.variance)}
                )
    return rows


def off_tests(history: Bundle, models: Mapping[str, Bundle]) -> list[dict[str, Any]]:
    """Tabela 1: the yearly share of OFF hours, and the length of their runs."""
    rows = []
    for index, site in enumerate(history["site"].tolist()):
        observed = _off_samples(history, index)
        for model, summary in models.items():
            for variable, made in _off_samples(summary, index).items():
                rows.append(
                    {
                        "site": site,
                        "model": model,
                        "variable": variable,
                        "mean": made.mean,
                        "history_mean": observed[variable].mean,
                        "t_test_p": welch_p_value(made, observed[variable]),
                        "variance": made.variance,
                        "history_variance": observed[variable].variance,
                        "f_test_p": f_p_value(made, observed[variable]),
                    }
                )
    return rows


def _off_samples(summary: Bundle, site: int) -> dict[str, Sample]:
    runs = summary["off_run_histogram"][site]
    return {
        "OFF hours (% of the year)": Sample.of(whole_years(summary, "off_percent", site)),
        "OFF run (h)": Sample.of(np.arange(len(runs)), runs),
    }
