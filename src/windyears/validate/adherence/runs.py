"""Negative runs: their distributions, variances and maxima (sections 2.2.6-2.2.8)."""

import numpy as np

from windyears.stats.gappy import moments
from windyears.stats.negative_runs import negative_runs
from windyears.validate.adherence.formulas import (
    FEWEST_VALUES,
    distribution_test,
    maximum_test,
    variance_test,
)
from windyears.validate.adherence.rows import ACROSS_NEW_YEAR, Recorder, Row, not_applicable

METRICS = ("length", "sum", "intensity")
RUN_TESTS = tuple(
    f"run_{metric}_{kind}" for kind in ("distribution", "variance", "maximum") for metric in METRICS
)


def run_rows(
    record: Recorder,
    history: np.ndarray,
    scenarios: np.ndarray,
    long_scenarios: np.ndarray,
    name: str,
) -> list[Row]:
    """Test one series. `history` is (1, year, 12); the others are (scenario, year, 12).

    A run is below history's mean for each month. `long_scenarios` give the maxima.
    """
    months = moments(history[0])
    # A mean of one or two years lies so near to them that history's runs are not the generator's.
    normal = np.where(months.size >= FEWEST_VALUES, months.mean, np.nan)
    observed, generated, long = (
        (normal - one).reshape(len(one), -1) for one in (history, scenarios, long_scenarios)
    )
    rows = _spread_rows(record, observed[0], generated, name)
    rows += _maximum_rows(record, observed[0], long, name)
    one_year = {"maximum": _span(long).size <= 12, "spread": _span(generated).size <= 12}
    for row in list(rows):
        if one_year["maximum" if row["test"].endswith("maximum") else "spread"]:
            rows.append(not_applicable(row["test"], ACROSS_NEW_YEAR, {"series": name}))
            row["test"] = f"within_year_{row['test']}"
    return rows


def _spread_rows(
    record: Recorder, history: np.ndarray, scenarios: np.ndarray, name: str
) -> list[Row]:
    pieces = _cut_like(history, scenarios)
    runs = negative_runs(pieces), negative_runs(scenarios)
    rows, level, places = [], record.significance, [{"series": name}]
    for metric in METRICS:
        observed, generated = (getattr(one, metric)[:, None] for one in runs)
        outcome = distribution_test(observed, generated, level)
        rows += record.rows(f"run_{metric}_distribution", outcome, places)
        outcome = variance_test(moments(observed), moments(generated), level)
        rows += record.rows(f"run_{metric}_variance", outcome, places)
    return _noted(rows, pieces)


def _maximum_rows(
    record: Recorder, history: np.ndarray, scenarios: np.ndarray, name: str
) -> list[Row]:
    """A sample is as many scenarios as history has pieces, and has history's gaps."""
    pieces = _cut_like(history, scenarios)
    count, width = pieces.shape
    held = scenarios[:, _span(scenarios)]
    if held.shape[1] > width:
        # Longer than history, which starts in January: take as many windows as fit.
        held = held[:, -_span(scenarios)[0] % 12 :]
        held = held[:, : held.shape[1] // width * width].reshape(-1, width)
    samples = held[: len(held) // count * count].reshape(-1, count, width)
    samples = np.where(np.isfinite(pieces), samples, np.nan)
    observed, generated = negative_runs(pieces), negative_runs(samples.reshape(-1, width))
    rows = []
    for metric in METRICS:
        maxima = np.zeros(len(samples))
        np.maximum.at(maxima, generated.row // count, getattr(generated, metric))
        outcome = maximum_test(
            getattr(observed, metric).max(initial=0), maxima, record.significance
        )
        note = f"{len(samples)} samples as long as history are too few to reject"
        place = {"series": name, "note": note if np.isnan(outcome.p_value[0]) else ""}
        if len(observed.row):
            rows += record.rows(f"run_{metric}_maximum", outcome, [place])
        else:
            rows.append(
                not_applicable(f"run_{metric}_maximum", "history has no runs", {"series": name})
            )
    return _noted(rows, pieces)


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


def _noted(rows: list[Row], pieces: np.ndarray) -> list[Row]:
    if len(pieces) > 1:
        for row in rows:
            row["note"] = (
                row["note"] or f"history is cut every {pieces.shape[1]} months, as scenarios are"
            )
    return rows
