"""The results that the top of the report draws on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.power.portfolio import Portfolio
from windyears.select.attributes import Attributes
from windyears.select.reduced import Reduced
from windyears.validate.adherence.verdict import AdherenceVerdict
from windyears.validate.score import StudyScore

GENERATED, HISTORY = "generated", "history"


@dataclass(frozen=True)
class StudyOutcome:
    """What the stages found for `score.model`, the model to use.

    Attributes:
        yearly: Its attributes by year.
        energy: Its tables/annual_energy.csv.
        returns: Its tables/return_levels.csv.
        plans: Its plans.csv.
        formats: The study's `export.formats`.
        lull_below: The capacity factor under which an hour is in a lull.
    """

    models: Sequence[str]
    portfolio: Portfolio
    score: StudyScore
    adherence: AdherenceVerdict
    yearly: Attributes
    energy: pd.DataFrame
    returns: pd.DataFrame
    reduced: Reduced
    plans: pd.DataFrame
    formats: Sequence[str]
    lull_below: float

    def annual(self, column: str, source: str = GENERATED, name: str | None = None) -> float:
        """A cell of `energy`, by default the portfolio's. NaN if there is none."""
        return self._cell(self.energy, column, source, name)

    def once_in_ten(
        self, attribute: str, source: str = GENERATED, name: str | None = None
    ) -> float:
        """A ten-year level of `returns`, in the same way."""
        rows = self.returns[self.returns.attribute == attribute]
        return self._cell(rows, "once_in_10_years", source, name)

    @property
    def history_years(self) -> int:
        """The nearly whole years that all records share."""
        return int(np.nan_to_num(self.annual("years", HISTORY)))

    def _cell(self, table: pd.DataFrame, column: str, source: str, name: str | None) -> float:
        cells = table[column][
            (table.site == (name or self.portfolio.name)) & (table.source == source)
        ]
        return float(cells.iloc[0]) if len(cells) else np.nan
