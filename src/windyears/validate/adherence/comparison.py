"""Two generators compared by the ratios of their p-values (sections 2 and 3.2)."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from windyears.store.tables import write_rows
from windyears.validate.adherence.formulas import t_test
from windyears.validate.adherence.rows import Row
from windyears.validate.adherence.suite import COUNTED_TESTS
from windyears.validate.adherence.verdict import applied, count_rejections

LARGEST_RATIO = 100.0
COMPARISON_COLUMNS = (
    *("model", "reference", "test", "series", "ratios", "mean_ratio", "p_value"),
    *("geometric_mean_ratio", "robust_p_value"),
)


def p_value_ratio(model: float, reference: float) -> float:
    """Above 1 when `model` adheres better; capped as in CEPEL's tables. Two zeros tie."""
    if model == reference:
        return 1.0
    return LARGEST_RATIO if model >= LARGEST_RATIO * reference else model / reference


def compare(tests: Mapping[str, Sequence[Row]]) -> list[Row]:
    """Each later model against the first: for each series, and over all (a blank `series`).

    CEPEL's mean ratio exceeds 1 on average even between equals, whichever is on top. The robust
    p-value is of the logarithms, which treat both alike.
    """
    reference, *others = tests
    base = _p_values(tests[reference])
    rows = []
    for model in others:
        ratios = defaultdict(list)
        for key, p_value in _p_values(tests[model]).items():
            if key in base:
                test, series = key[:2]
                for scope in dict.fromkeys(["", series]):
                    ratios[test, scope].append(p_value_ratio(p_value, base[key]))
        for (test, series), values in ratios.items():
            if len(values) > 1 or not series:
                logs = np.log(np.maximum(values, 1 / LARGEST_RATIO))
                plain = float(np.mean(values)), t_test(np.array(values), 1)
                robust = float(np.exp(logs.mean())), t_test(logs, 0)
                cells = model, reference, test, series, len(values), *plain, *robust
                rows.append(dict(zip(COMPARISON_COLUMNS, cells, strict=True)))
    return rows


def write_overview(
    rejections: str | Path,
    comparison: str | Path,
    tests: Mapping[str, Sequence[Row]],
    significance: float,
) -> None:
    """Write the two tables that cover every model."""
    write_rows(rejections, count_rejections(tests, significance))
    write_rows(comparison, compare(tests), COMPARISON_COLUMNS)


def _p_values(rows: Sequence[Row]) -> dict[tuple[str, ...], float]:
    return {
        (row["test"], row["series"], str(row["month"]), str(row["period"])): row["p_value"]
        for row in applied(rows)
        if row["test"] in COUNTED_TESTS
    }
