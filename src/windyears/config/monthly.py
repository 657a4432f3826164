"""Settings of the monthly models."""

from typing import Literal, Self

from pydantic import Field, model_validator

from windyears.config.base import Paths, Seed
from windyears.config.table import FrameOptions, Names

MonthlyModel = Literal["par", "par_a"]


class MonthlyTable(FrameOptions):
    """Which series to take from tables of monthly values."""

    columns: Names | None = Field(None, min_length=1)
    """The series to use: by default all of them."""


class Monthly(MonthlyTable):
    """PAR(p) and PAR(p)-A scenarios of monthly series, such as wind, inflows or both."""

    path: Paths
    """A file, a glob or a list. Files of different series are joined on their common months."""
    models: list[MonthlyModel] = Field(["par", "par_a"], min_length=1)
    """The models to run. The second is compared with the first."""
    scenarios: int = Field(2000, ge=1, le=1_000_000)
    """Synthetic series for each model."""
    years: int = Field(20, ge=1, le=1000)
    """Years in each scenario."""
    conditional: bool = False
    """Continue from the last twelve observed months, instead of from no particular past."""
    max_order: int = Field(6, ge=1, le=11)
    """The most past months that a month is regressed on."""
    noise_correlation: Literal["matched", "residuals"] = "matched"
    """How the series' noises are correlated. `matched`: so that scenarios keep history's
    correlations between series. `residuals`: as the regressions' residuals are, the usual way."""
    seed: Seed = 1
    """Seeds every scenario."""

    @property
    def table(self) -> MonthlyTable:
        """The settings that reading depends on."""
        return MonthlyTable(**self.model_dump(include=set(MonthlyTable.model_fields)))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(set(self.models)) < len(self.models):
            raise ValueError("`models` names a model twice. List each once")
        return self
