"""How the whole system's scenarios stand against history, in plain words."""

import pandas as pd

from windyears.language import N_, _, all_of, number
from windyears.validate.comparison import LEAST_COVERAGE, LEAST_YEARS, MATCHES, UNKNOWN
from windyears.validate.split_table import REAL_YEARS
from windyears.validate.system.comparison import RANDOM_PAIRING


def system_finding(
    model: str, series: pd.DataFrame, correlations: pd.DataFrame, net: pd.DataFrame
) -> str:
    """One sentence with the counts of matches in the three tables, the rival's beside them."""
    told, unjudged = [], 0
    for counted, table in (
        (N_("{matches} of {count} statistics of the series"), series),
        (N_("{matches} of {count} seasonal correlations"), correlations),
        (N_("{matches} of {count} statistics of net demand"), net),
    ):
        judged = table[table.verdict != UNKNOWN]
        own, rival = (judged.verdict[judged.model == one] for one in (model, RANDOM_PAIRING))
        unjudged += (table.model == model).sum() - len(own)
        if len(own):
            part = _(counted, matches=(own == MATCHES).sum(), count=len(own))
            if len(rival):
                part = _(
                    "{part} (years paired at random: {count})",
                    part=part,
                    count=(rival == MATCHES).sum(),
                )
            told.append(part)
    if not told:
        return _(
            "History has under {least_years} years with {least_coverage:.0%} of their "
            "hours, too few to judge the series by, so treat the scenarios as a rough "
            "guide.",
            least_years=LEAST_YEARS,
            least_coverage=LEAST_COVERAGE,
        )
    counts = all_of(told)
    if unjudged:
        return _(
            "In-sample, on the history that it was fitted to, {model} matches {counts}; "
            "history has too few years to judge {unjudged} more.",
            model=model,
            counts=counts,
            unjudged=unjudged,
        )
    return _(
        "In-sample, on the history that it was fitted to, {model} matches {counts}.",
        model=model,
        counts=counts,
    )


def held_out_finding(model: str, rows: pd.DataFrame) -> str:
    """The counts of matches in a split sample's rows of the system, beside real years' counts."""
    rows = rows.assign(matches=rows.verdict == MATCHES)[rows.verdict != UNKNOWN]
    own, real, rival = (rows[rows.model == one] for one in (model, REAL_YEARS, RANDOM_PAIRING))
    finding = _(
        "Fitted again on the odd years alone, {model} matches the even years on {matches} "
        "of {count} statistics of the system. The real odd years match {real}, which is "
        "about the most to expect.",
        model=model,
        matches=own.matches.sum(),
        count=len(own),
        real=real.matches.sum(),
    )
    if rival.empty:
        return finding
    joint = own[own.table.isin(rival.table)]
    return (
        finding
        + " "
        + (
            _(
                "Of the {count} that depend on shared weather, {model} matches {matches}, and the "
                "odd years paired at random match {rival}.",
                count=len(joint),
                model=model,
                matches=joint.matches.sum(),
                rival=rival.matches.sum(),
            )
        )
    )


def misses(table: pd.DataFrame, model: str, names: pd.Series) -> list[str]:
    """A line for each row in which `model` differs from history, the surest difference first.

    Args:
        table: Any of the three tables.
        model: Whose rows.
        names: What each row of the table is called.
    """
    table = table.assign(name=names, beyond=(table.scenarios - table.history).abs() / table.band)
    own = table[(table.model == model) & ~table.verdict.isin([MATCHES, UNKNOWN])]
    return [
        _(
            "{name}: {made} against history's {real}{unit}.",
            name=row["name"],
            made=_figure(row["scenarios"]),
            real=_figure(row["history"]),
            unit=f" {row['unit']}" if row.get("unit") in ("h", "MW", "GWh") else "",
        )
        for row in own.sort_values("beyond", ascending=False, kind="stable").to_dict("records")
    ]


def _figure(value: float) -> str:
    return number(value, ",.0f" if abs(value) >= 100 else ".3g")
