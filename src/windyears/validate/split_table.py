"""The scores of a split sample, and their passage between jobs."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from windyears.language import N_
from windyears.store.atomic import write_text
from windyears.store.bundle import FORMAT_VERSION, check_format_version
from windyears.validate.comparison import UNKNOWN

# In the column `model`: the real years that the models were fitted to, scored as if scenarios.
REAL_YEARS = "fitted_years"
# In the column `table`: a row is named after its twin in this in-sample table.
OF_SITES = "statistics"
# What names a statistic. A correlation's `statistic` is its season.
KEYS = ["table", "profile", "other_profile", "statistic"]
_NUMBERS = ["fitted_years", "held_out_years", "history", "scenarios", "ratio", "allowed"]
COLUMNS = [*KEYS, "topic", "unit", "model", *_NUMBERS, "verdict"]


def _table(rows: Iterable[list[object]] = ()) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=COLUMNS).astype(dict.fromkeys(_NUMBERS, float))


@dataclass(frozen=True)
class SplitSample:
    """A `table` of COLUMNS, whose `history` is the held-out years', and notes on what it lacks."""

    table: pd.DataFrame = field(default_factory=_table)
    notes: tuple[str, ...] = ()

    def of_sites(self) -> pd.DataFrame:
        return self.table[self.table.table == OF_SITES].drop(columns=["table", "other_profile"])

    def of_system(self) -> pd.DataFrame:
        return self.table[self.table.table != OF_SITES]

    @staticmethod
    def scores(rows: pd.DataFrame, models: Iterable[str]) -> bool:
        """Whether every one of the models has a verdict among these rows."""
        return set(models) <= set(rows.model[rows.verdict != UNKNOWN])


NO_SPLIT = SplitSample(notes=(N_("No years were held out, because `report.split_sample` is off."),))


def joined(splits: Iterable[SplitSample]) -> SplitSample:
    """Several models' scores, with the rows of the real years and the rival once, and last."""
    splits = list(splits)
    table = pd.concat([one.table for one in splits]).drop_duplicates([*KEYS, "model"], keep="last")
    notes = dict.fromkeys(note for one in splits for note in one.notes)
    return SplitSample(table.reset_index(drop=True), tuple(notes))


def write_split_sample(path: str | Path, split: SplitSample) -> None:
    rows = split.table.to_numpy(object, na_value=None).tolist()
    stored = {"format_version": FORMAT_VERSION, "rows": rows, "notes": split.notes}
    write_text(path, json.dumps(stored))


def read_split_samples(paths: Iterable[str | Path]) -> SplitSample:
    """These files `joined`; NO_SPLIT if there are none."""
    splits = []
    for path in paths:
        stored = json.loads(Path(path).read_text(encoding="utf-8"))
        check_format_version(path, stored["format_version"])
        splits.append(SplitSample(_table(stored["rows"]), tuple(stored["notes"])))
    return joined(splits) if splits else NO_SPLIT
