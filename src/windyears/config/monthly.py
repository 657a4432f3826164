"""Settings of the monthly models."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from windyears.config.base import Paths, Seed
from windyears.config.table import FrameOptions, Names

MonthlyModel = Literal["par", "par_a"]
OrderRule = Literal["cepel", "partial_correlation"]
# The two lengths of record that NEWAVE's binary files have.
NEWAVE_STATIONS = (320, 600)


class MonthlyTable(FrameOptions):
    """Which series to take from tables of monthly values."""

    columns: Names | None = Field(None, min_length=1)
    """The series to use: by default all of them. In NEWAVE's `vazoes.dat`, stations' numbers."""
    first_year: int | None = Field(None, ge=1800, lt=2200)
    """The first year of NEWAVE's `vazoes.dat`, which holds no dates: by default 1931."""
    stations: int | None = None
    """320 or 600, the stations in each month of `vazoes.dat`: by default told from the file."""

    @field_validator("stations")
    @classmethod
    def _check_stations(cls, count: int | None) -> int | None:
        if count not in (None, *NEWAVE_STATIONS):
            raise ValueError("NEWAVE's files hold 320 or 600. To choose among them, use `columns`")
        return count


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
    order_rule: OrderRule = "cepel"
    """How many past months each month takes. `cepel`: NEWAVE's selection and reduction, which
    reproduce CEPEL's tables. `partial_correlation`: up to the last significant one, with no
    reduction, which keeps history's correlograms better."""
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
