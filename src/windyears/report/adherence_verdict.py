"""The verdict of the adherence tests in sentences, for the reports and the command."""

from collections.abc import Mapping

import pandas as pd

from windyears.language import N_, _
from windyears.report.repeats import first_few
from windyears.validate.adherence.counts import ABOVE_LIMIT
from windyears.validate.adherence.rows import applied
from windyears.validate.adherence.verdict import AdherenceVerdict

# A judgement: with fewer years, the finding says that the tests are weak.
AMPLE_YEARS = 10
# A judgement of what a sentence can hold.
_MOST_NAMED = 5
_TEST_NAMES = {
    "mean": N_("mean"),
    "standard_deviation": N_("standard deviation"),
    "distribution": N_("distribution"),
    "correlogram": N_("correlogram"),
    "cross_correlation": N_("cross-correlation"),
    "annual_mean": N_("annual mean"),
    "annual_standard_deviation": N_("annual standard deviation"),
    "annual_distribution": N_("annual distribution"),
    "annual_autocorrelation": N_("annual autocorrelation"),
    "annual_autocorrelation_all": N_("annual autocorrelation, all series"),
    "annual_cross_correlation": N_("annual cross-correlation"),
    "run_length_distribution": N_("run length distribution"),
    "run_sum_distribution": N_("run sum distribution"),
    "run_intensity_distribution": N_("run intensity distribution"),
    "run_length_variance": N_("run length variance"),
    "run_sum_variance": N_("run sum variance"),
    "run_intensity_variance": N_("run intensity variance"),
    "run_length_maximum": N_("run length maximum"),
    "run_sum_maximum": N_("run sum maximum"),
    "run_intensity_maximum": N_("run intensity maximum"),
    "within_year_run_length_distribution": N_("within-year run length distribution"),
    "within_year_run_sum_distribution": N_("within-year run sum distribution"),
    "within_year_run_intensity_distribution": N_("within-year run intensity distribution"),
    "within_year_run_length_variance": N_("within-year run length variance"),
    "within_year_run_sum_variance": N_("within-year run sum variance"),
    "within_year_run_intensity_variance": N_("within-year run intensity variance"),
    "within_year_run_length_maximum": N_("within-year run length maximum"),
    "within_year_run_sum_maximum": N_("within-year run sum maximum"),
    "within_year_run_intensity_maximum": N_("within-year run intensity maximum"),
    "period_mean": N_("period mean"),
    "period_standard_deviation": N_("period standard deviation"),
    "period_distribution": N_("period distribution"),
    "period_correlogram": N_("period correlogram"),
    "period_cross_correlation": N_("period cross-correlation"),
}


def finding(verdicts: Mapping[str, AdherenceVerdict], counts: pd.DataFrame, years: float) -> str:
    """Every model's verdict in short. `counts` are the rejections, and `years` those tested."""
    told = []
    for model, one in verdicts.items():
        p, failed = one.p_value, ", ".join(map(in_words, one.failed))
        if one.adheres:
            told.append(
                _(
                    "{model} adheres to history in monthly and annual statistics (p = {p:.2g}).",
                    model=model,
                    p=p,
                )
            )
        elif one.is_tested:
            told.append(
                _(
                    "{model} fails the tests of {failed} (p = {p:.2g}).",
                    model=model,
                    failed=failed,
                    p=p,
                )
            )
        else:
            told.append(_("{model} cannot be judged on so few years.", model=model))
    above = counts.model[counts.result == ABOVE_LIMIT].unique()
    if strict := ", ".join(model for model in above if verdicts[model].adheres):
        told.append(_("Some of CEPEL's stricter limits are exceeded by {strict}.", strict=strict))
    if years < AMPLE_YEARS:
        told.append(_("With {years:.0f} years, only large faults would show.", years=years))
    return " ".join(told)


def verdict_sentence(model: str, verdict: AdherenceVerdict, counts: pd.DataFrame) -> str:
    """One model's verdict, and how it stands in `counts`, the rejections of all models."""
    if not verdict.is_tested:
        return _(
            "{model} could not be tested: a verdict needs four years of history, and at "
            "least as many years of scenarios as history has.",
            model=model,
        )
    kinds, failed = len(verdict.p_values), ", ".join(map(in_words, verdict.failed))
    p = verdict.p_value
    if verdict.adheres:
        result = _(
            "{model} adheres in {kinds} kinds of test: history does not stand out among "
            "{records} records of its length (p = {p:.2g}).",
            model=model,
            kinds=kinds,
            records=verdict.records,
            p=p,
        )
    else:
        result = _(
            "{model} fails {count} of {kinds} kinds of test ({failed}): history stands "
            "out among {records} records of its length (p = {p:.2g}).",
            model=model,
            count=len(verdict.failed),
            kinds=kinds,
            failed=failed,
            records=verdict.records,
            p=p,
        )
    counts = applied(counts[counts.model == model])
    above = (counts.result == ABOVE_LIMIT).sum()
    return (
        result
        + " "
        + _(
            "{above} of CEPEL's {count} stricter counts exceed their limits.",
            above=above,
            count=len(counts),
        )
    )


def drought_sentence(model: str, verdict: AdherenceVerdict) -> str | None:
    """The worst droughts that the scenarios miss, if any, and the chance of the largest miss."""
    missed = verdict.missed_droughts
    if missed.empty:
        return None
    worst = missed.iloc[0]
    names = first_few(missed.series.tolist(), _MOST_NAMED)
    told = [_("{model} misses history's worst drought in {names}.", model=model, names=names)]
    if worst.test == "drought_length":
        told.append(
            _(
                "In {series}, history stayed below its monthly means for {history:.0f} "
                "months; the model's longest run in a record as long is typically "
                "{scenarios:.0f}.",
                series=worst.series,
                history=worst.history,
                scenarios=worst.scenarios,
            )
        )
    else:
        told.append(
            _(
                "In {series}, a typical record's worst run below its monthly means lacks only "
                "{share:.0f} % as much as history's.",
                series=worst.series,
                share=100 * worst.scenarios / worst.history,
            )
        )
    if verdict.piece_years == 1:
        told.append(_("Only droughts within a year were compared."))
    percent = 100 * worst.p_value
    told.append(
        _(
            "A correct model has a {percent:.2g} % chance of so large a miss in any series.",
            percent=percent,
        )
    )
    return " ".join(told)


def in_words(test: str) -> str:
    return _(_TEST_NAMES[test])
