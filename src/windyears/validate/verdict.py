"""Which model to use, and where each falls short, in plain words."""

import pandas as pd

from windyears.language import N_, _, translated
from windyears.validate.comparison import ALL_SITES, LEAST_COVERAGE, LEAST_YEARS, MATCHES, UNKNOWN
from windyears.validate.split_table import REAL_YEARS

_KNOWN_LIMITS = {
    "gev_ar": N_(
        "Damázio and Lisboa's model is kept as published. It scales each day on its own, so "
        "the wind jumps at midnight, and it forgets within weeks: do not size storage or "
        "reserves on it."
    )
}


def recommendation(statistics: pd.DataFrame) -> str:
    """Name the model with the most matches in the table of `compare_statistics`.

    Of equals, it is the one with the least sum of |scenarios - history| / (scenarios + history).
    """
    judged = _judged(statistics)
    if judged.empty:
        return _(
            "History has under {least_years} years with {least_coverage:.0%} of their "
            "hours, too few to judge a model by. Treat the scenarios as a rough guide.",
            least_years=LEAST_YEARS,
            least_coverage=LEAST_COVERAGE,
        )
    matched = _ranked(judged)
    own = judged[judged.model == matched.index[0]]
    opening = _(
        "In-sample, on the history that it was fitted to, {best} matches {matched} of "
        "{count} wind statistics.",
        best=matched.index[0],
        matched=matched.iloc[0],
        count=len(own),
    )
    return _advice(matched, own.topic[~own.matches], opening)


def held_out_recommendation(rows: pd.DataFrame) -> str:
    """As `recommendation`, from a split sample's rows of sites, of which some have a verdict.

    The halves differ by chance, so a topic is named only if the real years match more of it.
    """
    judged = _judged(rows)
    real = judged[judged.model == REAL_YEARS]
    matched = _ranked(judged[judged.model != REAL_YEARS])
    own = judged[judged.model == matched.index[0]]
    opening = _(
        "Fitted again on the odd years alone, {best} matches the even years on {matched} "
        "of {count} wind statistics.",
        best=matched.index[0],
        matched=matched.iloc[0],
        count=len(own),
    )
    closing = _(
        "The real odd years match {count}, which is about the most to expect.",
        count=real.matches.sum(),
    )
    of_model, of_real = (one.groupby("topic").matches.sum() for one in (own, real))
    faults = own.topic[own.topic.map(of_model) < own.topic.map(of_real)]
    return _advice(matched, faults, opening, closing)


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
    return _(
        "A match still allows an error of up to {mean:.0%} in a mean, of {median:.0%} or "
        'more in half of the statistics, and of {most:.0%} in "{statistic:t}".',
        mean=share[rows.statistic == "Mean"].max(),
        median=share.median(),
        most=share.max(),
        statistic=rows.statistic[share.idxmax()],
    )


def shortcomings(statistics: pd.DataFrame) -> dict[str, list[str]]:
    """For each model, a sentence, and under it the largest miss on each topic."""
    several_sites = statistics.site.nunique() > 1
    found = {}
    for model, own in _judged(statistics).groupby("model", sort=False):
        worst = own[~own.matches].groupby("topic", sort=False).error.idxmax()
        misses = [_describe(own.loc[index], several_sites) for index in worst]
        outcome = (
            _("In-sample, fitted to all years, {model} falls short most on:", model=model)
            if misses
            else _("In-sample, fitted to all years, {model} matches every statistic.", model=model)
        )
        limits = _(_KNOWN_LIMITS[model]) + " " if model in _KNOWN_LIMITS else ""
        found[limits + outcome] = misses
    return found


def _ranked(judged: pd.DataFrame) -> pd.Series:
    """Each model's matches, the best first."""
    totals = judged.groupby("model", sort=False)[["matches", "error"]].sum()
    return totals.sort_values(["matches", "error"], ascending=[False, True]).matches


def _advice(matched: pd.Series, faults: pd.Series, opening: str, *closing: str) -> str:
    """From `_ranked`: the model to use, its rivals' scores, and the topics of its `faults`."""
    best, *rivals = matched.index
    sentences = [_("Use {best}.", best=best), opening] if rivals else [opening]
    sentences += [
        _("{model} matches {matched}.", model=one, matched=matched[one]) for one in rivals
    ]
    sentences += closing
    if len(faults):
        topics = ", ".join(map(translated, faults.unique()))
        sentences.append(_("{best} falls short on {topics}.", best=best, topics=topics))
        if best == "gev_ar" and not rivals:
            sentences.append(_("Add `analog` to `generation.models` to compare."))
    return " ".join(sentences)


def _judged(statistics: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a verdict, with whether each `matches` and its relative `error`."""
    table = statistics[statistics.verdict != UNKNOWN]
    error = (table.scenarios - table.history).abs() / (table.scenarios + table.history)
    return table.assign(matches=table.verdict == MATCHES, error=error.fillna(0))


def _describe(miss: pd.Series, name_site: bool) -> str:
    topic, name, made, real = (
        translated(miss.topic).capitalize(),
        miss.statistic,
        miss.scenarios,
        miss.history,
    )
    unit = f" {miss.unit}" if miss.unit in ("h", "m/s") else ""
    if not name_site:
        return _(
            "{topic}. {name:t}: {made:.3g} against history's {real:.3g}{unit}.",
            topic=topic,
            name=name,
            made=made,
            real=real,
            unit=unit,
        )
    site = _(ALL_SITES) if miss.site == ALL_SITES else miss.site
    return _(
        "{topic}. {name:t} at {site}: {made:.3g} against history's {real:.3g}{unit}.",
        topic=topic,
        name=name,
        site=site,
        made=made,
        real=real,
        unit=unit,
    )
