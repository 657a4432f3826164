"""The verdict of the adherence tests in sentences, for the reports and the command."""

from collections.abc import Mapping

import pandas as pd

from windyears.validate.adherence.counts import ABOVE_LIMIT, count_rejections
from windyears.validate.adherence.rows import applied
from windyears.validate.adherence.verdict import AdherenceVerdict

# A judgement: with fewer years, the finding says that the tests are weak.
_AMPLE_YEARS = 10
# A judgement of what a sentence can hold.
_MOST_NAMED = 5


def finding(verdicts: Mapping[str, AdherenceVerdict], counts: pd.DataFrame, years: float) -> str:
    """Every model's verdict in short. `counts` are the rejections, and `years` those tested."""
    told = []
    for model, one in verdicts.items():
        chance, failed = f"p = {one.p_value:.2g}", ", ".join(map(in_words, one.failed))
        if one.adheres:
            told.append(f"{model} adheres to history in monthly and annual statistics ({chance}).")
        elif one.is_tested:
            told.append(f"{model} fails the tests of {failed} ({chance}).")
        else:
            told.append(f"{model} cannot be judged on so few years.")
    above = counts.model[counts.result == ABOVE_LIMIT].unique()
    if strict := ", ".join(model for model in above if verdicts[model].adheres):
        told.append(f"Some of CEPEL's stricter limits are exceeded by {strict}.")
    if years < _AMPLE_YEARS:
        told.append(f"With {years:.0f} years, only large faults would show.")
    return " ".join(told)


def verdict_sentence(model: str, verdict: AdherenceVerdict, tests: pd.DataFrame) -> str:
    """One model's verdict, and how CEPEL's counts of rejections stand in its `tests`."""
    if not verdict.is_tested:
        return (
            f"{model} could not be tested: a verdict needs four years of history, and at least as "
            "many years of scenarios as history has."
        )
    kinds, failed = len(verdict.p_values), ", ".join(map(in_words, verdict.failed))
    chance = f"p = {verdict.p_value:.2g}"
    if verdict.adheres:
        result = (
            f"{model} adheres in {kinds} kinds of test: history does not stand out among "
            f"{verdict.records} records of its length ({chance})."
        )
    else:
        result = (
            f"{model} fails {len(verdict.failed)} of {kinds} kinds of test ({failed}): history "
            f"stands out among {verdict.records} records of its length ({chance})."
        )
    counts = applied(count_rejections({model: tests}, verdict.significance))
    above = (counts.result == ABOVE_LIMIT).sum()
    return f"{result} {above} of CEPEL's {len(counts)} stricter counts exceed their limits."


def drought_sentence(model: str, verdict: AdherenceVerdict) -> str | None:
    """The worst droughts that the scenarios miss, if any, and the chance of the largest miss."""
    missed = verdict.missed_droughts
    if missed.empty:
        return None
    worst = missed.iloc[0]
    names = ", ".join(missed.series[:_MOST_NAMED]) + ", …" * (len(missed) > _MOST_NAMED)
    told = [f"{model} misses history's worst drought in {names}."]
    if worst.test == "drought_length":
        told.append(
            f"In {worst.series}, history stayed below its monthly means for {worst.history:.0f} "
            f"months; the model's longest run in a record as long is typically "
            f"{worst.scenarios:.0f}."
        )
    else:
        told.append(
            f"In {worst.series}, a typical record's worst run below its monthly means lacks only "
            f"{100 * worst.scenarios / worst.history:.0f} % as much as history's."
        )
    if verdict.piece_years == 1:
        told.append("Only droughts within a year were compared.")
    percent = 100 * worst.p_value
    told.append(f"A correct model has a {percent:.2g} % chance of so large a miss in any series.")
    return " ".join(told)


def in_words(test: str) -> str:
    test = test.replace("within_year", "within-year").replace("cross_", "cross-")
    return test.replace("_all", ", all series").replace("_", " ")
