"""How the whole system's scenarios stand against history, in plain words."""

import pandas as pd

from windyears.validate.comparison import LEAST_COVERAGE, LEAST_YEARS, MATCHES, UNKNOWN
from windyears.validate.split_table import REAL_YEARS
from windyears.validate.system.comparison import RANDOM_PAIRING


def system_finding(
    model: str, series: pd.DataFrame, correlations: pd.DataFrame, net: pd.DataFrame
) -> str:
    """One sentence with the counts of matches in the three tables, the rival's beside them."""
    told, unjudged = [], 0
    for what, table in (
        ("statistics of the series", series),
        ("seasonal correlations", correlations),
        ("statistics of net demand", net),
    ):
        judged = table[table.verdict != UNKNOWN]
        own, rival = (judged.verdict[judged.model == one] for one in (model, RANDOM_PAIRING))
        unjudged += (table.model == model).sum() - len(own)
        if len(own):
            beside = f" (years paired at random: {(rival == MATCHES).sum()})" * bool(len(rival))
            told.append(f"{(own == MATCHES).sum()} of {len(own)} {what}{beside}")
    if not told:
        return (
            f"History has under {LEAST_YEARS} years with {LEAST_COVERAGE:.0%} of their hours, too "
            "few to judge the series by, so treat the scenarios as a rough guide."
        )
    counts = " and ".join(filter(None, [", ".join(told[:-1]), told[-1]]))
    rest = f"; history has too few years to judge {unjudged} more" * bool(unjudged)
    return f"In-sample, on the history that it was fitted to, {model} matches {counts}{rest}."


def held_out_finding(model: str, rows: pd.DataFrame) -> str:
    """The counts of matches in a split sample's rows of the system, beside real years' counts."""
    rows = rows.assign(matches=rows.verdict == MATCHES)[rows.verdict != UNKNOWN]
    own, real, rival = (rows[rows.model == one] for one in (model, REAL_YEARS, RANDOM_PAIRING))
    finding = (
        f"Fitted again on the odd years alone, {model} matches the even years on "
        f"{own.matches.sum()} of {len(own)} statistics of the system. The real odd years match "
        f"{real.matches.sum()}, which is about the most to expect."
    )
    if rival.empty:
        return finding
    joint = own[own.table.isin(rival.table)]
    return (
        f"{finding} Of the {len(joint)} that depend on shared weather, {model} matches "
        f"{joint.matches.sum()}, and the odd years paired at random match {rival.matches.sum()}."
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
        f"{row['name']}: {_figure(row['scenarios'])} against history's {_figure(row['history'])}"
        + (f" {row['unit']}." if row.get("unit") in ("h", "MW", "GWh") else ".")
        for row in own.sort_values("beyond", ascending=False, kind="stable").to_dict("records")
    ]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
