"""Negative runs: their distributions, variances and maxima. CEPEL (2021), sections 2.2.6-2.2.8."""

from collections.abc import Iterator

import numpy as np

from windyears.stats.gappy import moments
from windyears.stats.negative_runs import negative_runs
from windyears.validate.adherence.formulas import (
    FEWEST_VALUES,
    distribution_test,
    maximum_test,
    variance_test,
)
from windyears.validate.adherence.rows import ACROSS_NEW_YEAR, Rows, tabulate

METRICS = ("length", "sum", "intensity")
RUN_TESTS = tuple(
    f"run_{metric}_{kind}" for kind in ("distribution", "variance", "maximum") for metric in METRICS
)


def negative_run_tests(
    history: np.ndarray,
    scenarios: np.ndarray,
    long_scenarios: np.ndarray,
    name: str,
    significance: float,
) -> Iterator[Rows]:
    """Test the length, the sum and the intensity of one series' negative runs.

    A run is a stretch of months that are each below history's mean for the month. If a scenario
    is only a year long, CEPEL's tests are not applicable, and are made as `within_year_` ones.

    Args:
        history: (1, year, 12), NaN where missing.
        scenarios: (scenario, year, 12), for the runs' distributions and variances.
        long_scenarios: (scenario, year, 12), for their maxima.
        name: Of the series.
        significance: The level of the acceptance bands, 0-1.

    Yields:
        Rows for RUN_TESTS, not yet judged.
    """
    months = moments(history[0])
    # A mean of one or two years lies so near to them that history's runs are not the generator's.
    normal = np.where(months.size >= FEWEST_VALUES, months.mean, np.nan)
    observed, generated, long = (
        (normal - one).reshape(len(one), -1) for one in (history, scenarios, long_scenarios)
    )
    for tests, shortfall in ((_spread_tests, generated), (_maximum_tests, long)):
        pieces = _cut_like(observed[0], shortfall)
        table = tests(pieces, shortfall, name, significance)
        if len(pieces) > 1:
            cut = f"history is cut every {pieces.shape[1]} months, as scenarios are"
            table["note"] = np.where(np.isnan(table["p_value"]), table["note"], cut)
        if _span(shortfall).size <= 12:
            yield {"test": table["test"], "series": name, "note": ACROSS_NEW_YEAR}
            table["test"] = np.strings.add("within_year_", table["test"])
        yield table


def _spread_tests(
    pieces: np.ndarray, scenarios: np.ndarray, name: str, level: float
) -> dict[str, np.ndarray]:
    """CEPEL (2021), eqs. 2.38-2.41, on the shortfalls of history's pieces and of scenarios."""
    runs, outcomes = (negative_runs(pieces), negative_runs(scenarios)), {}
    for metric in METRICS:
        real, made = (getattr(one, metric)[:, None] for one in runs)
        outcomes[f"run_{metric}_distribution"] = distribution_test(real, made, level)
        outcomes[f"run_{metric}_variance"] = variance_test(moments(real), moments(made), level)
    return tabulate(outcomes, series=name, note="")


def _maximum_tests(
    pieces: np.ndarray, scenarios: np.ndarray, name: str, level: float
) -> dict[str, np.ndarray]:
    """CEPEL (2021), section 2.2.8.

    A sample is as many scenarios as history has pieces, and has history's gaps.
    """
    count, width = pieces.shape
    held = scenarios[:, _span(scenarios)]
    if held.shape[1] > width:
        # Longer than history, which starts in January: take as many windows as fit.
        held = held[:, -_span(scenarios)[0] % 12 :]
        held = held[:, : held.shape[1] // width * width].reshape(-1, width)
    samples = held[: len(held) // count * count].reshape(-1, count, width)
    samples = np.where(np.isfinite(pieces), samples, np.nan)
    observed, generated = negative_runs(pieces), negative_runs(samples.reshape(-1, width))
    outcomes = {}
    for metric in METRICS:
        maxima = np.zeros(len(samples))
        np.maximum.at(maxima, generated.row // count, getattr(generated, metric))
        worst = getattr(observed, metric).max(initial=0)
        outcomes[f"run_{metric}_maximum"] = maximum_test(worst, maxima, level)
    if not len(observed.row):
        note = "history has no runs"
        columns = {"test": list(outcomes), "series": name, "p_value": np.nan, "note": note}
        return {column: np.array(values) for column, values in columns.items()}
    note = f"{len(samples)} samples as long as history are too few to reject"
    table = tabulate(outcomes, series=name)
    return table | {"note": np.where(np.isnan(table["p_value"]), note, "")}


def _span(scenarios: np.ndarray) -> np.ndarray:
    """The months from the first to the last that any scenario holds."""
    held = np.flatnonzero(np.isfinite(scenarios).any(0))
    return np.arange(held[0], held[-1] + 1) if len(held) else np.arange(scenarios.shape[1])


def _cut_like(history: np.ndarray, scenarios: np.ndarray) -> np.ndarray:
    """History in pieces that begin and end as a scenario does, so that both cut runs alike."""
    span = _span(scenarios)
    if len(span) >= len(history) + -span[0] % 12:
        return history[None]
    lead, stride = -span[0] % 12, -(-len(span) // 12) * 12
    padded = np.pad(history, (lead, -(lead + len(history)) % stride), constant_values=np.nan)
    pieces = padded.reshape(-1, stride)[:, : len(span)]
    held = np.isfinite(pieces).any(1)
    return pieces[held] if held.any() else pieces
