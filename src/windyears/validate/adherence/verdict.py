"""What a model's `verdict.csv` says, and whether the run should fail."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from windyears.config.adherence import Adherence
from windyears.store.tables import read_table
from windyears.validate.adherence.counts import ABOVE_LIMIT, count_rejections, years_tested
from windyears.validate.adherence.monte_carlo import DROUGHTS, OVERALL, TEXT

# A judgement: among many series some drought is always beyond the scenarios', so a miss is told
# only if a correct model would make none so large in four studies of five.
_NOTABLE_CHANCE = 0.2


@dataclass(frozen=True)
class AdherenceVerdict:
    """Whether history lies further from the scenarios than chance explains."""

    # The rows of `rank_history`.
    table: pd.DataFrame
    significance: float

    @property
    def p_values(self) -> pd.Series:
        """By family of statistics, each allowing for all the others."""
        families = self.table[~self.table.test.isin([OVERALL, *DROUGHTS.values()])]
        return families.set_index("test").p_value

    @property
    def p_value(self) -> float:
        return self.p_values.min()

    @property
    def records(self) -> int:
        """How many records history was ranked among."""
        return int(self.table.records.iloc[0])

    @property
    def piece_years(self) -> int:
        """The years at whose ends every record is cut."""
        return int(self.table.piece_years.iloc[0])

    @property
    def failed(self) -> tuple[str, ...]:
        return tuple(self.p_values.index[self.p_values < self.significance])

    @property
    def is_tested(self) -> bool:
        return not self.table.empty

    @property
    def adheres(self) -> bool:
        return self.is_tested and not self.failed

    @property
    def missed_droughts(self) -> pd.DataFrame:
        """A row for each series whose worst drought the scenarios seldom reach, the worst first."""
        rows = self.table[self.table.test.isin(DROUGHTS.values())]
        notable = rows.p_value < max(_NOTABLE_CHANCE, self.significance)
        missed = rows[notable & (rows.p_value_alone < self.significance)]
        return missed.sort_values("z", ascending=False).drop_duplicates("series")


def read_verdicts(
    models: Iterable[str], paths: Iterable[str | Path], significance: float
) -> dict[str, AdherenceVerdict]:
    """Each model's `verdict.csv`."""
    return {
        model: AdherenceVerdict(read_table(path, TEXT), significance)
        for model, path in zip(models, paths, strict=True)
    }


def failure(
    tests: Mapping[str, pd.DataFrame], verdicts: Mapping[str, AdherenceVerdict], settings: Adherence
) -> str | None:
    """Why the run should fail under `settings.fail_on`, if it should. Both are by model."""
    if settings.fail_on == "never":
        return None
    reasons = []
    for model, table in tests.items():
        failed = verdicts[model].failed
        if settings.fail_on == "limits":
            counts = count_rejections({model: table}, settings.significance)
            failed = tuple(counts.test[counts.result == ABOVE_LIMIT].unique())
        if pd.isna(years_tested(table)):
            reasons.append(f"no test of {model}'s means could be made, for lack of years")
        elif settings.fail_on == "verdict" and not verdicts[model].is_tested:
            reasons.append(f"{model} has too few years to be judged")
        elif failed:
            more = f" and {len(failed) - 4} more" if len(failed) > 4 else ""
            reasons.append(f"{model} fails the adherence tests of {', '.join(failed[:4])}{more}")
    return "; ".join(reasons) or None
