"""Settings of the adherence tests."""

from typing import Literal

from pydantic import Field

from windyears.config.base import Settings

FailOn = Literal["never", "verdict", "limits"]


class Adherence(Settings):
    """CEPEL's tests of scenarios against history, for the hourly and the monthly models."""

    significance: float = Field(0.05, ge=0.001, le=0.5)
    """A test rejects when its p-value is below this."""
    periods: int = Field(60, ge=0, le=1200)
    """How many months from the start of multi-year series are also tested one by one."""
    min_coverage: float = Field(0.8, gt=0, le=1)
    """The share of its hours that a month of history needs for its mean to count."""
    fail_on: FailOn = "never"
    """When the run fails, after writing the tables and the report. `verdict`: history stands out
    among records of its own length drawn from a model, or years are too few to tell. `limits`: any
    of CEPEL's rejection counts is above its binomial limit, which is much stricter."""
