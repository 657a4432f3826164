"""The adherence section: verdicts, rejection counts and the comparison of models."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from windyears.report.adherence_figures import add_figures
from windyears.report.adherence_verdict import drought_sentence, finding, in_words, verdict_sentence
from windyears.report.section import Section
from windyears.validate.adherence.comparison import compare
from windyears.validate.adherence.counts import (
    ABOVE_LIMIT,
    count_rejections,
    tally_tests,
    years_tested,
)
from windyears.validate.adherence.rows import ACROSS_NEW_YEAR, RELATIVE, applied, stacked
from windyears.validate.adherence.suite import COUNTED_TESTS, MONTH_TESTS
from windyears.validate.adherence.verdict import AdherenceVerdict

_COMPARED = {
    "test": "Test",
    "model": "Model",
    "ratios": "Ratios",
    "mean_ratio": "Mean",
    "p_value": "Its p-value",
    "geometric_mean_ratio": "Geometric mean",
    "robust_p_value": "Its p-value ",
}


def adherence_section(
    tests: Mapping[str, pd.DataFrame],
    verdicts: Mapping[str, AdherenceVerdict],
    significance: float,
    drawn: Sequence[str],
    new_year_cure: str = "",
) -> Section:
    """`tests` and `verdicts` are by model, and `drawn` names the series that get figures."""
    section = Section("Adherence tests")
    table, counts = stacked(tests), count_rejections(tests, significance)
    kinds = tally_tests(table, ["model", "test"])
    made = kinds.groupby("test").tests.sum().reindex(COUNTED_TESTS).dropna()
    section.finding(finding(verdicts, counts, years_tested(table)))
    for sentence in filter(None, (drought_sentence(*one) for one in verdicts.items())):
        section.warning(sentence)
    section.bullets([verdict_sentence(model, verdicts[model], tests[model]) for model in tests])
    section.text(
        "CEPEL, Brazil's electric power research centre, accepts scenarios by these tests on "
        f"monthly and annual means, made here at {100 * significance:g}%. "
        "Those of means and standard deviations take history as exact, so with thousands of "
        "scenarios they reject differences that no plan would notice: read the size beside each "
        "count. The verdict instead ranks history among records of its own length drawn from the "
        "scenarios, so that a correct model fails about as often as that level. A model that was "
        "fitted to this history matches it in part by design: a pass is no proof."
    )
    if (table.note[table.test == "annual_autocorrelation"] == ACROSS_NEW_YEAR).any():
        section.text(
            "One-year scenarios have no lag across New Year. Annual autocorrelation and CEPEL's "
            "negative runs are therefore not applicable, and correlograms stop at January; runs "
            f"within a year are tested instead, against history cut the same way. {new_year_cure}"
        )
    section.table(
        _summary(made.index[made > 0], kinds, verdicts),
        "Every kind of test",
        "Rejections over all months and series, and the largest difference of scenarios from "
        "history: in per cent, in correlation, or in cumulative share. A run is a stretch of "
        "months below their means. A dash marks a kind that the verdict does not use.",
        "adherence.csv",
    )
    if untested := _in_short(list(made.index[made == 0])):
        section.text(f"Not applicable, and so not passed: {'; '.join(untested)}.")
    if len(by_series := _by_series(counts)):
        section.table(
            by_series,
            "Rejections among each series' months",
            "A star marks a count above the binomial limit, which is 2 of 12 at 5%.",
            "rejections.csv",
        )
    if len(tests) > 1:
        ratios = compare(tests).query("series == '' and ratios > 1")[list(_COMPARED)]
        section.table(
            ratios.assign(test=ratios.test.map(_title)).rename(columns=_COMPARED),
            f"Ratios of p-values to those of {next(iter(tests))}",
            "Above 1, the model named adheres better; ratios are capped at 100, and each p-value "
            "tests a mean of 1. The plain mean flatters that model, so trust the geometric.",
            "comparison.csv",
        )
    add_figures(section, table, drawn)
    return section


def _title(test: str) -> str:
    return in_words(test).capitalize()


def _in_short(tests: Sequence[str]) -> list[str]:
    """The tests in words, with a whole family of run tests as one item."""
    for prefix, words in (("run_", "across years"), ("within_year_run_", "within a year")):
        family = [test for test in COUNTED_TESTS if test.startswith(prefix)]
        if set(family) <= set(tests):
            tests = [*(test for test in tests if test not in family), f"all tests of runs {words}"]
    return [in_words(test) for test in tests]


def _summary(
    tests: pd.Index, kinds: pd.DataFrame, verdicts: Mapping[str, AdherenceVerdict]
) -> pd.DataFrame:
    table = pd.DataFrame({"Test": tests.map(_title)}, index=tests)
    for model, verdict in verdicts.items():
        own = kinds.loc[model].reindex(tests)
        table[f"{model}: rejected"] = _share_rejected(own)
        table[f"{model}: largest"] = list(map(_size, tests, own.largest_difference))
        # The verdict's runs are within a year whenever CEPEL's are.
        family = tests.str.removeprefix("within_year_")
        results = [family.isin(verdict.failed), family.isin(verdict.p_values.index)]
        table[f"{model}: verdict"] = np.select(results, ["FAILS", "passes"], "–")
    return table


def _size(test: str, difference: float) -> str:
    if np.isnan(difference):
        return "–"
    return f"{difference:+.1f} %" if test.endswith(RELATIVE) else f"{difference:+.2f}"


def _share_rejected(counts: pd.DataFrame) -> pd.Series:
    rejections, tests = (
        counts[name].astype("Int64").astype(str) for name in ("rejections", "tests")
    )
    return (rejections + " of " + tests).where(counts.tests > 0, "not applicable")


def _by_series(counts: pd.DataFrame) -> pd.DataFrame:
    shown = counts[counts.test.isin(MONTH_TESTS) & counts.test.isin(applied(counts).test)]
    cells = _share_rejected(shown) + np.where(shown.result == ABOVE_LIMIT, " *", "")
    table = shown.assign(cell=cells).pivot(index=["series", "model"], columns="test", values="cell")
    order = pd.MultiIndex.from_product([shown.series.unique(), shown.model.unique()])
    table = table.reindex(index=order, columns=shown.test.unique()).rename(columns=_title)
    return table.reset_index(names=["Series", "Model"])
