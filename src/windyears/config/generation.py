"""Settings of calibration and generation."""

import math
from typing import Literal, Self, get_args

from pydantic import Field, model_validator

from windyears.config.analog import Analog
from windyears.config.base import Seed, Settings

Model = Literal["gev_ar", "analog"]
# Where only one model can be spoken of, and the study has this one.
PLANNING_MODEL = "analog"
MODELS: tuple[str, ...] = get_args(Model)
DEFAULT_SCENARIOS = 2000
MOST_SCENARIOS = 9_999_999


class GevAr(Settings):
    """Damázio and Lisboa's generator."""

    distribution: Literal["gev", "weibull"] = "gev"
    """The distribution of a day's mean over the seasonal mean."""
    window_days: int = Field(24, ge=3, le=183)
    """Days in the window that smooths the seasonal mean and feeds each day's fit."""
    max_daily_order: int = Field(10, ge=1, le=60)
    """The highest order that BIC may choose for the daily autoregression."""
    max_hourly_order: int = Field(72, ge=1, le=168)
    """The highest order that BIC may choose for the hourly autoregression."""


class Precision(Settings):
    """Sets the number of scenarios by Damázio and Lisboa's eq. 13, in place of `scenarios`."""

    probability: float = Field(0.05, gt=0, lt=1)
    """π, the yearly probability of the event to be estimated."""
    relative_error: float = Field(0.2, ge=0.001, le=1)
    """β: the 95 % interval is π ± βπ."""

    def scenarios_needed(self) -> int:
        """Damázio and Lisboa, eq. 13: N = 3.84 (1 - π) / (π β²), rounded up."""
        exact = 3.84 * (1 - self.probability) / (self.probability * self.relative_error**2)
        return math.ceil(round(min(exact, MOST_SCENARIOS + 1), 6))


class Generation(Settings):
    """Which generators run, and how many years they make."""

    models: list[Model] = Field(["gev_ar", "analog"], min_length=1)
    """The generators to run and compare. A study with `series` has `analog` alone."""
    scenarios: int | None = Field(None, ge=1, le=MOST_SCENARIOS)
    """Synthetic years for each model: 2000 unless this or `precision` is given."""
    precision: Precision | None = None
    consecutive_years: int = Field(1, ge=1, le=100)
    """Years in a series. With 5, scenarios 0-4 follow one another in time, then 5-9, and so on."""
    shard_size: int = Field(250, ge=1)
    """The most years in one file; fewer with many sites. It changes no number."""
    seed: Seed = 1
    """Seeds every scenario."""
    compress: bool = False
    """Compress the shards: smaller, and several times slower to write."""
    gev_ar: GevAr = Field(default_factory=GevAr)
    analog: Analog = Field(default_factory=Analog)

    @property
    def total(self) -> int:
        """The number of synthetic years, rounded up to whole series unless it was given."""
        wanted = self.precision.scenarios_needed() if self.precision else DEFAULT_SCENARIOS
        return self.scenarios or math.ceil(wanted / self.consecutive_years) * self.consecutive_years

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.scenarios and self.precision:
            raise ValueError("both `scenarios` and `precision` are given. Keep one of them")
        if len(set(self.models)) < len(self.models):
            raise ValueError("`models` names a model twice. List each once")
        if self.total > MOST_SCENARIOS:
            raise ValueError("`precision` asks for ten million years or more. Loosen it")
        if self.total % self.consecutive_years:
            raise ValueError(
                f"{self.total} scenarios do not make whole series of {self.consecutive_years} "
                "years. Make `scenarios` a multiple of `consecutive_years`"
            )
        return self
