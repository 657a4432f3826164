"""A study's one score: how many statistics each model matches, held out where that can be."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from windyears.validate.split_table import REAL_YEARS, SplitSample
from windyears.validate.verdict import match_counts


@dataclass(frozen=True)
class StudyScore:
    """What the report's first screen says of trust.

    Attributes:
        model: The one to use: the best, or the first if history is too short to judge any.
        counts: `match_counts` of the models, and of the real years if `is_held_out`. May be empty.
        by_site: The model's `matches` and `statistics` at each site, and the `real` years' matches.
    """

    model: str
    is_held_out: bool
    counts: pd.DataFrame
    by_site: pd.DataFrame


def study_score(
    models: Sequence[str], held_out: Sequence[pd.DataFrame], in_sample: Sequence[pd.DataFrame]
) -> StudyScore:
    """From the split sample's tables, and their in-sample twins, of the sites and of the system."""
    rows = _joined(held_out, [*models, REAL_YEARS])
    is_held_out = SplitSample.scores(rows, models)
    if not is_held_out:
        rows = _joined(in_sample, models)
    counts = match_counts(rows)
    model = next((name for name in counts.index if name in models), models[0])
    by_site = {}
    for site, own in rows.groupby("site", sort=False):
        if model in (found := match_counts(own)).index:
            by_site[site] = {**found.loc[model], "real": found.matches.get(REAL_YEARS)}
    return StudyScore(model, is_held_out, counts, pd.DataFrame.from_dict(by_site, orient="index"))


def _joined(tables: Sequence[pd.DataFrame], models: Sequence[str]) -> pd.DataFrame:
    """The rows of these models. `site` is empty in those of the system."""
    # Only the system's tables have other profiles than sites.
    named = [
        one if "other_profile" in one else one.rename(columns={"profile": "site"}) for one in tables
    ]
    columns = ["site", "model", "history", "scenarios", "verdict"]
    rows = pd.concat([one.reindex(columns=columns) for one in named], ignore_index=True)
    return rows[rows.model.isin(models)].astype({"history": float, "scenarios": float})
