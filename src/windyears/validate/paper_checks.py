"""Damázio and Lisboa's checks of scenarios (section 4), made from summaries."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import fdtr, stdtr

from windyears.language import N_
from windyears.store.bundle import Bundle
from windyears.validate.comparison import whole_years
from windyears.validate.tallies import FIXED_POINT, SHARE_BIN, SHARE_BINS, SPEED_BIN

# The quantiles in Damázio and Lisboa, Quadro 2.
_LEVELS = {"minimum": 0, "quartile_1": 0.25, "median": 0.5, "quartile_3": 0.75, "maximum": 1}
# Among the models' summaries, the name of gev_ar's experimental sample. Its days are history's.
EXPERIMENTAL = "gev_ar_experimental"


@dataclass(frozen=True)
class Sample:
    """What a t or an F test needs of a sample. The variance divides by n - 1."""

    count: int
    mean: float
    variance: float

    @classmethod
    def of(cls, values: np.ndarray, counts: np.ndarray | None = None) -> "Sample":
        """From (value,) `values`, each seen `counts` times, or once."""
        counts = np.ones(len(values), int) if counts is None else counts
        count = int(counts.sum())
        mean = float(counts @ values / count) if count else np.nan
        variance = float(counts @ (values - mean) ** 2 / (count - 1)) if count > 1 else np.nan
        return cls(count, mean, variance)


def welch_p_value(first: Sample, second: Sample) -> float:
    """The two-sided t test of equal means, with unequal variances as in R's `t.test`.

    With e = variance / count, t = (mean₁ - mean₂) / √(e₁ + e₂), and its degrees of freedom are (e₁
    + e₂)² / (e₁² / (count₁ - 1) + e₂² / (count₂ - 1)). NaN if neither sample varies.
    """
    if not first.variance + second.variance > 0:
        return np.nan
    errors = [one.variance / one.count for one in (first, second)]
    freedom = sum(errors) ** 2 / (
        errors[0] ** 2 / (first.count - 1) + errors[1] ** 2 / (second.count - 1)
    )
    return float(2 * stdtr(freedom, -abs(first.mean - second.mean) / np.sqrt(sum(errors))))


def f_p_value(first: Sample, second: Sample) -> float:
    """The two-sided F test of variance₁ / variance₂ = 1; NaN if a sample does not vary."""
    if not (first.variance > 0 and second.variance > 0):
        return np.nan
    tails = (
        fdtr(one.count - 1, other.count - 1, one.variance / other.variance)
        for one, other in ((first, second), (second, first))
    )
    return float(2 * min(tails))


def histogram_quantiles(counts: np.ndarray, width: float, levels: Sequence[float]) -> np.ndarray:
    """Quantiles from a histogram, taking values as even within a bin.

    Args:
        counts: (..., bin), of bins that start at zero.
        width: Of a bin, in the values' unit.
        levels: Probabilities, 0-1.

    Returns:
        (level, ...), NaN for an empty histogram.
    """
    below = np.cumsum(counts, axis=-1)
    found = []
    for level in levels:
        wanted = level * below[..., -1:]
        index = np.argmax((below >= wanted) & (counts > 0), axis=-1, keepdims=True)
        held, reached = (np.take_along_axis(one, index, -1) for one in (counts, below))
        found.append((index + 1 - (reached - wanted) / np.where(held, held, np.nan))[..., 0])
    return width * np.array(found)


def day_moments(summary: Bundle, site: int) -> tuple[np.ndarray, np.ndarray]:
    """(365,) the mean in m/s and the CV of each day's mean speed, over years.

    They are the curves of Damázio and Lisboa, figure 6.
    """
    count, total, squares = summary["day_moments"][site] / FIXED_POINT
    with np.errstate(invalid="ignore", divide="ignore"):
        mean = total / count
        return mean, np.sqrt(np.maximum(squares / count - mean**2, 0)) / mean


def correlogram(summary: Bundle, scale: str, site: int) -> np.ndarray:
    """(lag,) the autocorrelation of standardised `daily` or `hourly` speeds, from lag zero.

    It is the mean product at each lag over that at lag zero, with no lag across New Year. Both
    sides are standardised by history's mean and sd. See Damázio and Lisboa, figures 7 and 12.
    """
    products, pairs = summary[f"{scale}_lag_sums"][site]
    # Speeds that never leave their usual value have no correlogram: it is NaN.
    with np.errstate(invalid="ignore", divide="ignore"):
        return products / pairs / (products[0] / pairs[0])


def smoothed_day_moments(history: Bundle, site: int) -> tuple[np.ndarray, np.ndarray]:
    """History's `day_moments`, from the window around each day: MV_d in m/s, and CV_d."""
    return history["day_mean"][site], history["day_sd"][site] / history["day_mean"][site]


def share_profiles(summary: Bundle, site: int) -> tuple[np.ndarray, np.ndarray]:
    """Each hour's speed over its day's mean, 24 ξ: Damázio and Lisboa, figures 8 and 10.

    Returns:
        Its mean by (profile month, low or high day, hour), and its 10th and 90th percentiles by
        (2, the same). Both are NaN where there is no such day.
    """
    counts = summary["share_histogram"][site]
    centres = (np.arange(SHARE_BINS) + 0.5) * SHARE_BIN
    means = counts @ centres / np.where(counts.any(-1), counts.sum(-1), np.nan)
    return means, histogram_quantiles(counts, SHARE_BIN, [0.1, 0.9])


def off_percent_quantiles(summary: Bundle, site: int, levels: Sequence[float]) -> np.ndarray:
    """Quantiles, over one whole year or more, of the per cent of a year's hours that are OFF."""
    return np.quantile(whole_years(summary, "off_percent", site), levels)


def speed_summaries(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The table of `speeds.csv`, in m/s: Damázio and Lisboa, Quadros 2, 4 and 5.

    It has the quartiles, extremes, mean and sd of daily and of hourly speeds, for each site in
    history and in each model. They are read from histograms, and so good to one SPEED_BIN. The
    EXPERIMENTAL sample has only an hourly row, which is Quadro 4.
    """
    found = []
    for index, site in enumerate(history["site"].tolist()):
        for scale in ("daily", "hourly"):
            for source, summary in {"history": history, **models}.items():
                if (source, scale) == (EXPERIMENTAL, "daily"):
                    continue
                counts = summary[f"{scale}_histogram"][index]
                sample = Sample.of((np.arange(len(counts)) + 0.5) * SPEED_BIN, counts)
                levels = histogram_quantiles(counts, SPEED_BIN, list(_LEVELS.values()))
                found.append((site, scale, source, *levels, sample.mean, np.sqrt(sample.variance)))
    return pd.DataFrame(found, columns=["site", "speeds", "source", *_LEVELS, "mean", "sd"])


def off_tests(history: Bundle, models: Mapping[str, Bundle]) -> pd.DataFrame:
    """The table of `off_hours.csv`: Damázio and Lisboa, Tabela 1.

    An hour is OFF if its speed is outside the summary's two `off` limits. For each site and model,
    the yearly per cent of such hours and the length of their runs are set against history's, by
    `welch_p_value` for means and `f_p_value` for variances. Theirs is of the EXPERIMENTAL sample.
    """
    found = []
    for index, site in enumerate(history["site"].tolist()):
        observed = _off_samples(history, index)
        for model, summary in models.items():
            for variable, made in _off_samples(summary, index).items():
                real = observed[variable]
                means = made.mean, real.mean, welch_p_value(made, real)
                variances = made.variance, real.variance, f_p_value(made, real)
                found.append((site, model, variable, *means, *variances))
    tests = ["mean", "history_mean", "t_test_p", "variance", "history_variance", "f_test_p"]
    return pd.DataFrame(found, columns=["site", "model", "variable", *tests])


def _off_samples(summary: Bundle, site: int) -> dict[str, Sample]:
    runs = summary["off_run_histogram"][site]
    return {
        N_("OFF hours (% of the year)"): Sample.of(whole_years(summary, "off_percent", site)),
        N_("OFF run (h)"): Sample.of(np.arange(len(runs)), runs),
    }
