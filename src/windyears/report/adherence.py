"""The adherence section: verdicts, rejection counts and the comparison of models."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from windyears.language import N_, _, number
from windyears.report.adherence_figures import add_figures
from windyears.report.adherence_verdict import drought_sentence, finding, in_words, verdict_sentence
from windyears.report.section import Section
from windyears.validate.adherence.comparison import compare
from windyears.validate.adherence.counts import (
    ABOVE_LIMIT,
    count_rejections,
    leaves_out_pairs,
    tally_tests,
    years_tested,
)
from windyears.validate.adherence.rows import ACROSS_NEW_YEAR, RELATIVE, applied, stacked
from windyears.validate.adherence.suite import COUNTED_TESTS, MONTH_TESTS
from windyears.validate.adherence.verdict import AdherenceVerdict
from windyears.validate.pairs import SOME_PAIRS

_COMPARED = {
    "test": N_("Test"),
    "model": N_("Model"),
    "ratios": N_("Ratios"),
    "mean_ratio": N_("Mean"),
    "p_value": N_("Its p-value"),
    "geometric_mean_ratio": N_("Geometric mean"),
    "robust_p_value": N_("Its p-value"),
}


def adherence_section(
    tests: Mapping[str, pd.DataFrame],
    verdicts: Mapping[str, AdherenceVerdict],
    significance: float,
    drawn: Sequence[str],
    new_year_cure: str = "",
) -> Section:
    """`tests` and `verdicts` are by model, and `drawn` names the series that get figures."""
    section = Section(_("Adherence tests"))
    table, counts = stacked(tests), count_rejections(tests, significance)
    kinds = tally_tests(table, ["model", "test"])
    made = kinds.groupby("test").tests.sum().reindex(COUNTED_TESTS).dropna()
    section.finding(finding(verdicts, counts, years_tested(table)))
    for sentence in filter(None, (drought_sentence(*one) for one in verdicts.items())):
        section.warning(sentence)
    section.bullets([verdict_sentence(model, verdicts[model], counts) for model in tests])
    section.text(
        _(
            "CEPEL, Brazil's electric power research centre, accepts scenarios by these tests "
            "on monthly and annual means, made here at {level:g}%. Those of means and "
            "standard deviations take history as exact, so with thousands of scenarios they "
            "reject differences that no plan would notice: read the size beside each count. "
            "The verdict instead ranks history among records of its own length drawn from the "
            "scenarios, so that a correct model fails about as often as that level. A model "
            "that was fitted to this history matches it in part by design: a pass is no proof.",
            level=100 * significance,
        )
    )
    if (table.note[table.test == "annual_autocorrelation"] == ACROSS_NEW_YEAR).any():
        section.text(
            _(
                "One-year scenarios have no lag across New Year. Annual autocorrelation and "
                "CEPEL's negative runs are therefore not applicable, and correlograms stop at "
                "January; runs within a year are tested instead, against history cut the same "
                "way. {new_year_cure}",
                new_year_cure=new_year_cure,
            )
        )
    if leaves_out_pairs(next(iter(tests.values()))):
        section.text(_(SOME_PAIRS))
    section.table(
        _summary(made.index[made > 0], kinds, verdicts),
        _("Every kind of test"),
        _(
            "Rejections over all months and series, and the largest difference of scenarios "
            "from history: in per cent, in correlation, or in cumulative share. A run is a "
            "stretch of months below their means. A dash marks a kind that the verdict does "
            "not use."
        ),
        "adherence.csv",
    )
    if untested := _in_short(list(made.index[made == 0])):
        section.text(_("Not applicable, and so not passed: {names}.", names="; ".join(untested)))
    if len(by_series := _by_series(counts)):
        section.table(
            by_series,
            _("Rejections among each series' months"),
            _("A star marks a count above the binomial limit, which is 2 of 12 at 5%."),
            "rejections.csv",
        )
    if len(tests) > 1:
        ratios = compare(tests).query("series == '' and ratios > 1")[list(_COMPARED)]
        section.table(
            ratios.assign(test=ratios.test.map(_title)).rename(columns=_heading),
            _("Ratios of p-values to those of {model}", model=next(iter(tests))),
            _(
                "Above 1, the model named adheres better; ratios are capped at 100, and each "
                "p-value tests a mean of 1. The plain mean flatters that model, so trust the "
                "geometric."
            ),
            "comparison.csv",
        )
    add_figures(section, table, drawn)
    return section


def _heading(column: str) -> str:
    # A table's headings must differ, and two of these are alike.
    return _(_COMPARED[column]) + " " * (column == "robust_p_value")


def _title(test: str) -> str:
    return in_words(test).capitalize()


def _in_short(tests: Sequence[str]) -> list[str]:
    """The tests in words, with a whole family of run tests as one item."""
    whole = []
    for prefix, words in (
        ("run_", _("all tests of runs across years")),
        ("within_year_run_", _("all tests of runs within a year")),
    ):
        family = [test for test in COUNTED_TESTS if test.startswith(prefix)]
        if set(family) <= set(tests):
            tests = [test for test in tests if test not in family]
            whole.append(words)
    return [*map(in_words, tests), *whole]


def _summary(
    tests: pd.Index, kinds: pd.DataFrame, verdicts: Mapping[str, AdherenceVerdict]
) -> pd.DataFrame:
    table = pd.DataFrame({_("Test"): tests.map(_title)}, index=tests)
    for model, verdict in verdicts.items():
        own = kinds.loc[model].reindex(tests)
        table[_("{model}: rejected", model=model)] = _share_rejected(own)
        table[_("{model}: largest", model=model)] = list(map(_size, tests, own.largest_difference))
        # The verdict's runs are within a year whenever CEPEL's are.
        family = tests.str.removeprefix("within_year_")
        results = [family.isin(verdict.failed), family.isin(verdict.p_values.index)]
        table[_("{model}: verdict", model=model)] = np.select(
            results, [_("FAILS"), _("passes")], "–"
        )
    return table


def _size(test: str, difference: float) -> str:
    if np.isnan(difference):
        return "–"
    return (
        f"{number(difference, '+.1f')} %" if test.endswith(RELATIVE) else number(difference, "+.2f")
    )


def _share_rejected(counts: pd.DataFrame) -> pd.Series:
    cells = [
        _("{rejections:.0f} of {tests:.0f}", rejections=rejections, tests=tests)
        if tests > 0
        else _("not applicable")
        for rejections, tests in counts[["rejections", "tests"]].astype(float).to_numpy()
    ]
    return pd.Series(cells, counts.index, dtype=str)


def _by_series(counts: pd.DataFrame) -> pd.DataFrame:
    shown = counts[counts.test.isin(MONTH_TESTS) & counts.test.isin(applied(counts).test)]
    cells = _share_rejected(shown) + np.where(shown.result == ABOVE_LIMIT, " *", "")
    table = shown.assign(cell=cells).pivot(index=["series", "model"], columns="test", values="cell")
    order = pd.MultiIndex.from_product([shown.series.unique(), shown.model.unique()])
    table = table.reindex(index=order, columns=shown.test.unique()).rename(columns=_title)
    return table.reset_index(names=[_("Series"), _("Model")])
