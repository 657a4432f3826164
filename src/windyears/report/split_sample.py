"""What the sections on sites and on the system both say of the split sample."""

import pandas as pd

from windyears.language import N_, _, translated
from windyears.report.ratios import REAL_LABEL
from windyears.report.section import Section
from windyears.report.system_figures import RIVAL_LABEL
from windyears.validate.comparison import MATCHES, UNKNOWN
from windyears.validate.split_table import REAL_YEARS, SplitSample
from windyears.validate.system.comparison import RANDOM_PAIRING
from windyears.validate.verdict import leeway

_PARTS = {
    "series_statistics": N_("Each series"),
    "correlations": N_("Seasonal correlations"),
    "net_demand": N_("Net demand"),
}


def explain_split(section: Section, split: SplitSample, rows: pd.DataFrame, csv: str) -> None:
    """Say how far the verdicts of these `rows` reach, and what the halves share."""
    sentences = [
        _("Models and real years are judged by one rule, which allows for chance in both halves."),
        leeway(rows),
        _(
            "The halves share what was done to the whole record: any adjustment to a tower or "
            "a meter, and any removal of growth. So this tests the generator, and not those "
            "steps."
        ),
        *map(translated, split.notes),
        _("Every row is in `{csv}`.", csv=csv),
    ]
    section.text(" ".join(filter(None, sentences)))


def in_sample_only(finding: str, rows: pd.DataFrame, split: SplitSample) -> str:
    """An in-sample finding, why there is no better, and how little its `rows` can show."""
    return " ".join(filter(None, [finding, *map(translated, split.notes), leeway(rows)]))


def counts_table(rows: pd.DataFrame) -> pd.DataFrame:
    """The matches of each model and of real years, in each part of the system."""
    rows = rows[rows.verdict != UNKNOWN]
    parts = (rows.verdict == MATCHES).groupby([rows.table, rows.model], sort=False)
    counts = parts.sum().unstack(sort=False).astype("Int64")
    counts.insert(0, _("Statistics"), parts.size().groupby("table").max())
    counts = counts.reindex([name for name in _PARTS if name in counts.index])
    counts = counts[sorted(counts, key=lambda name: name == RANDOM_PAIRING)]
    names = {REAL_YEARS: _(REAL_LABEL), RANDOM_PAIRING: _(RIVAL_LABEL)}
    return counts.rename(index=lambda part: _(_PARTS[part]), columns=names).reset_index(
        names=_("Part")
    )
