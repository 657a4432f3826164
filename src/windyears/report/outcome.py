"""The results that the top of the report draws on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from windyears.power.portfolio import Portfolio
from windyears.select.attributes import Attributes, read_attributes
from windyears.select.reduced import Reduced, read_reduced
from windyears.store.portfolio import read_portfolio
from windyears.store.tables import read_table
from windyears.validate.adherence.verdict import AdherenceVerdict, read_verdicts
from windyears.validate.score import StudyScore, study_score

GENERATED, HISTORY = "generated", "history"
# Columns of the user's names, which are text even if they look like numbers.
_NAMES = ("site", "profile", "plan")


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
        row = self._energy_rows.get((name or self.portfolio.name, source))
        return float(row[column]) if row else np.nan

    def once_in_ten(
        self, attribute: str, source: str = GENERATED, name: str | None = None
    ) -> float:
        """A ten-year level of `returns`, in the same way."""
        return self._ten_year_levels.get((name or self.portfolio.name, attribute, source), np.nan)

    @property
    def history_years(self) -> int:
        """The nearly whole years that all records share."""
        return int(np.nan_to_num(self.annual("years", HISTORY)))

    @cached_property
    def _energy_rows(self) -> dict[Any, dict[Any, float]]:
        return self.energy.set_index(["site", "source"]).to_dict("index")

    @cached_property
    def _ten_year_levels(self) -> dict[Any, float]:
        return self.returns.set_index(["site", "attribute", "source"]).once_in_10_years.to_dict()


def read_outcome(files: Any, settings: dict[str, Any]) -> StudyOutcome:
    """From the inputs and the settings of the rule `report`. Lists of `files` are by model."""
    models = settings["models"]
    score = study_score(
        models,
        [read_table(path, _NAMES) for path in files.held_out],
        [read_table(path, _NAMES) for path in files.in_sample],
    )
    index = models.index(score.model)
    return StudyOutcome(
        models=models,
        portfolio=read_portfolio(files.portfolio),
        score=score,
        adherence=read_verdicts(models, files.verdicts, settings["significance"])[score.model],
        yearly=read_attributes(files.attributes[index], "year"),
        energy=read_table(files.energy[index], _NAMES),
        returns=read_table(files.returns[index], _NAMES),
        reduced=read_reduced(files.reduced[index]),
        plans=read_table(files.plans[index], _NAMES),
        formats=settings["formats"],
        lull_below=settings["lull_below"],
    )
