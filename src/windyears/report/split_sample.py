"""What the sections on sites and on the system both say of the split sample."""

import pandas as pd

from windyears.report.ratios import REAL_LABEL
from windyears.report.section import Section
from windyears.report.system_figures import RIVAL_LABEL
from windyears.validate.comparison import MATCHES, UNKNOWN
from windyears.validate.split_table import REAL_YEARS, SplitSample
from windyears.validate.system.comparison import RANDOM_PAIRING
from windyears.validate.verdict import leeway

_PARTS = {
    "series_statistics": "Each series",
    "correlations": "Seasonal correlations",
    "net_demand": "Net demand",
}


def explain_split(section: Section, split: SplitSample, rows: pd.DataFrame, csv: str) -> None:
    """Say how far the verdicts of these `rows` reach, and what the halves share."""
    sentences = [
        "Models and real years are judged by one rule, which allows for chance in both halves.",
        leeway(rows),
        "The halves share what was done to the whole record: any adjustment to a tower or a "
        "meter, and any removal of growth. So this tests the generator, and not those steps.",
        *split.notes,
        f"Every row is in `{csv}`.",
    ]
    section.text(" ".join(filter(None, sentences)))


def in_sample_only(finding: str, rows: pd.DataFrame, split: SplitSample) -> str:
    """An in-sample finding, why there is no better, and how little its `rows` can show."""
    return " ".join(filter(None, [finding, *split.notes, leeway(rows)]))


def counts_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The matches of each model and of real years, in each part of the system."""
    rows = rows[rows.verdict != UNKNOWN]
    parts = (rows.verdict == MATCHES).groupby([rows.table, rows.model], sort=False)
    counts = parts.sum().unstack(sort=False).astype("Int64")
    counts.insert(0, "Statistics", parts.size().groupby("table").max())
    counts = counts.reindex([name for name in _PARTS if name in counts.index])
    counts = counts[sorted(counts, key=lambda name: name == RANDOM_PAIRING)]
    names = {REAL_YEARS: REAL_LABEL, RANDOM_PAIRING: RIVAL_LABEL.capitalize()}
    return counts.rename(index=_PARTS, columns=names).reset_index(names="Part")
