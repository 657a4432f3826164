"""Which model to use, and where each falls short, in plain words."""

import pandas as pd

from windyears.validate.comparison import LEAST_COVERAGE, LEAST_YEARS, MATCHES, UNKNOWN
from windyears.validate.split_table import REAL_YEARS

_KNOWN_LIMITS = {
    "gev_ar": "Damázio and Lisboa's model is kept as published. It scales each day on its own, so "
    "the wind jumps at midnight, and it forgets within weeks: do not size storage or reserves on "
    "it. "
}


def recommendation(statistics: pd.DataFrame) -> str:
    """Name the model with the most matches in the table of `compare_statistics`.

    Of equals, it is the one with the least sum of |scenarios - history| / (scenarios + history).
    """
    judged = _judged(statistics)
    if judged.empty:
        return (
            f"History has under {LEAST_YEARS} years with {LEAST_COVERAGE:.0%} of their hours, too "
            "few to judge a model by. Treat the scenarios as a rough guide."
        )
    matched = _ranked(judged)
    best, *others = matched.index
    own = judged[judged.model == best]
    sentences = [
        f"In-sample, on the history that it was fitted to, {best} matches {matched[best]} of "
        f"{len(own)} wind statistics.",
        *(f"{model} matches {matched[model]}." for model in others),
    ]
    return _with_advice(sentences, best, bool(others), own.topic[~own.matches])


def held_out_recommendation(rows: pd.DataFrame) -> str:
    """As `recommendation`, from a split sample's rows of sites, of which some have a verdict.

    The halves differ by chance, so a topic is named only if the real years match more of it.
    """
    judged = _judged(rows)
    real = judged[judged.model == REAL_YEARS]
    matched = _ranked(judged[judged.model != REAL_YEARS])
    best, *others = matched.index
    own = judged[judged.model == best]
    sentences = [
        f"Fitted again on the odd years alone, {best} matches the even years on {matched[best]} "
        f"of {len(own)} wind statistics.",
        *(f"{model} matches {matched[model]}." for model in others),
        f"The real odd years match {real.matches.sum()}, which is about the most to expect.",
    ]
    of_model, of_real = (one.groupby("topic").matches.sum() for one in (own, real))
    faults = own.topic[own.topic.map(of_model) < own.topic.map(of_real)]
    return _with_advice(sentences, best, bool(others), faults)


def match_counts(rows: pd.DataFrame) -> pd.DataFrame:
    """By model, best first as in `recommendation`: its `matches` among `statistics` judged ones."""
    judged = _judged(rows)
    matches = _ranked(judged)
    counts = judged.model.value_counts().reindex(matches.index)
    return pd.DataFrame({"matches": matches, "statistics": counts})


def leeway(rows: pd.DataFrame) -> str:
    """How wrong the statistics of a judged table could be and still match; "" if none is judged."""
    rows = rows[(rows.verdict != UNKNOWN) & (rows.history > 0)].reset_index(drop=True)
    if rows.empty:
        return ""
    share = rows.allowed / rows.history
    return (
        f"A match still allows an error of up to {share[rows.statistic == 'Mean'].max():.0%} in "
        f"a mean, of {share.median():.0%} or more in half of the statistics, and of "
        f'{share.max():.0%} in "{rows.statistic[share.idxmax()]}".'
    )


def shortcomings(statistics: pd.DataFrame) -> dict[str, list[str]]:
    """For each model, a sentence, and under it the largest miss on each topic."""
    several_sites = statistics.site.nunique() > 1
    found = {}
    for model, own in _judged(statistics).groupby("model", sort=False):
        worst = own[~own.matches].groupby("topic", sort=False).error.idxmax()
        misses = [_describe(own.loc[index], several_sites) for index in worst]
        outcome = (
            f"In-sample, fitted to all years, {model} falls short most on:"
            if misses
            else f"In-sample, fitted to all years, {model} matches every statistic."
        )
        found[_KNOWN_LIMITS.get(model, "") + outcome] = misses
    return found


def _ranked(judged: pd.DataFrame) -> pd.Series:
    """Each model's matches, the best first."""
    totals = judged.groupby("model", sort=False)[["matches", "error"]].sum()
    return totals.sort_values(["matches", "error"], ascending=[False, True]).matches


def _with_advice(sentences: list[str], best: str, has_rivals: bool, faults: pd.Series) -> str:
    if has_rivals:
        sentences = [f"Use {best}.", *sentences]
    if len(faults):
        sentences = [*sentences, f"{best} falls short on {', '.join(faults.unique())}."]
        if best == "gev_ar" and not has_rivals:
            sentences.append("Add `analog` to `generation.models` to compare.")
    return " ".join(sentences)


def _judged(statistics: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a verdict, with whether each `matches` and its relative `error`."""
    table = statistics[statistics.verdict != UNKNOWN]
    error = (table.scenarios - table.history).abs() / (table.scenarios + table.history)
    return table.assign(matches=table.verdict == MATCHES, error=error.fillna(0))


def _describe(miss: pd.Series, name_site: bool) -> str:
    place = f" at {miss.site}" if name_site else ""
    unit = f" {miss.unit}" if miss.unit in ("h", "m/s") else ""
    values = f"{miss.scenarios:.3g} against history's {miss.history:.3g}{unit}"
    return f"{miss.topic.capitalize()}. {miss.statistic}{place}: {values}."
