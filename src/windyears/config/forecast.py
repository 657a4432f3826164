"""Settings of the real-time power forecast and of the monthly Holt-Winters forecast."""

from datetime import UTC, date, datetime, time
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PositiveFloat,
    TypeAdapter,
    field_validator,
    model_validator,
)

from windyears.config.base import Paths, Settings, as_list
from windyears.config.table import FrameOptions, Name, Names, TableOptions


class PointTable(FrameOptions):
    """A table of values by time and connection point. Its clock is UTC unless stated."""

    path: Paths
    """A file, a glob or a list of them."""
    columns: Names | None = Field(None, min_length=1)
    """The columns to read, or the names of the weather models in them. By default, all."""
    point: Name | None = None
    """The connection point, when the table holds just one."""
    point_column: Name | None = None
    """In a long table, the column that names each row's point. By default `point` or the like."""

    @model_validator(mode="before")
    @classmethod
    def _take_one_column(cls, values: Any) -> Any:
        """Other tables have `column`, so that is what people write for one."""
        if isinstance(values, dict) and "column" in values and "columns" not in values:
            return {("columns" if key == "column" else key): one for key, one in values.items()}
        return values


class ForecastTable(PointTable):
    """Forecasts from weather models: one value for each time, or runs with their issue times."""

    model: Name | None = None
    """The weather model, when the table holds just one. By default, the column's or file's name."""
    issue_column: Name | None = None
    """The column of issue times, beside the times forecast. By default `issue_time` or the like."""
    lead_column: Name | None = None
    """The column of hours ahead, when the stamps are issue times. By default `lead` or the like."""
    delay_hours: float = Field(0, ge=0, le=48)
    """How long after its issue time a run arrives, so that a backtest does not use it sooner."""


class WindTable(ForecastTable):
    """Forecasts of wind speed, which the day-ahead chain turns into power."""

    direction_column: Name | None = None
    """The direction in degrees, in a table of one speed. By default `wd`, `direction` or u, v."""


class Decays(Settings):
    """The decay constants ε, in hours. Those left out are fitted on earlier data."""

    simple: float | None = Field(None, gt=0)
    """Of simple persistence (ONS, eq. 1)."""
    long: float | None = Field(None, gt=0)
    """Of the shift by the recent bias (ONS, eq. 4)."""
    medium: float | None = Field(None, gt=0)
    """Of the step to the last measurement (ONS, eq. 5)."""
    short: float | None = Field(None, gt=0)
    """Of the last slope (ONS, eq. 6)."""


ForecastTables = Annotated[
    list[ForecastTable],
    BeforeValidator(as_list, json_schema_input_type=ForecastTable | list[ForecastTable]),
]
WindTables = Annotated[
    list[WindTable], BeforeValidator(as_list, json_schema_input_type=WindTable | list[WindTable])
]


_ByPoint = dict[Name, PositiveFloat]


def _as_capacity(value: Any) -> Any:
    """Check the one form that is meant, so that a fault gets one message and not two."""
    form: Any = _ByPoint if isinstance(value, dict) else PositiveFloat
    return TypeAdapter(form, config={"allow_inf_nan": False}).validate_python(value)


Capacity = Annotated[PositiveFloat | _ByPoint, BeforeValidator(_as_capacity)]


class Forecast(Settings):
    """The real-time power forecast: the target `backtest`, and `windyears nowcast`."""

    measured: PointTable
    """Measured power: a column for each connection point, or a long table."""
    power_forecasts: ForecastTables = Field(default_factory=list)
    """Ready-made power forecasts, in the unit of `measured`: one table or a list."""
    wind_forecasts: WindTables = Field(default_factory=list)
    """Wind forecasts: one table or a list."""
    measured_wind: PointTable | None = None
    """Measured wind in m/s, for the bias and the curve. Without it, both are learnt from power."""
    capacity: Capacity | None = None
    """Of every point, or by point. Without it, the limit is the most measured or forecast."""
    regions: dict[Name, Annotated[Names, Field(min_length=1)]] = Field(default_factory=dict)
    """The points of each region, for totals. Several points also get the total of all."""
    unit: str = "MW"
    """The unit of power, as a label. Nothing is converted."""
    method: Literal["modified_persistence", "simple_persistence", "regression"] = (
        "modified_persistence"
    )
    """What is issued, with bands. The backtest scores all three."""
    step_minutes: int | None = Field(None, ge=5, le=180)
    """The time between forecasts. By default the measurements' step, or 30 if that is under 5."""
    horizon_hours: float = Field(6, ge=1, le=72)
    """How far ahead to forecast."""
    weight_hours: float = Field(12, ge=1, le=72)
    """The hours of errors that weigh the models (ONS, eq. 2)."""
    shift_hours: float = Field(6, ge=1, le=72)
    """The hours whose mean error shifts the forecast (ONS, eq. 4)."""
    decay_hours: Decays = Field(default_factory=Decays)
    fill_hours: float = Field(2, ge=0, le=12)
    """The longest gap in the measurements that is filled by a straight line."""
    curve_days: int = Field(90, ge=7, le=1000)
    """The moving window from which wind bias and the wind-to-power curve are learnt."""
    band_days: int = Field(14, ge=3, le=365)
    """The days of errors that set the 10-90 % band."""
    stale_minutes: float | None = Field(None, ge=0)
    """A measurement older than this is called stale. By default, two steps."""
    test_from: datetime | None = None
    """The backtest fits before this time (UTC) and scores from it on. By default, half way."""

    @property
    def tables(self) -> dict[str, PointTable]:
        """Every table, by its key in the study."""
        found: dict[str, PointTable] = {"forecast.measured": self.measured}
        if self.measured_wind:
            found["forecast.measured_wind"] = self.measured_wind
        for name in ("power_forecasts", "wind_forecasts"):
            listed = getattr(self, name)
            for index, table in enumerate(listed):
                found[f"forecast.{name}" + (f".{index}" if len(listed) > 1 else "")] = table
        return found

    @field_validator("test_from", mode="before")
    @classmethod
    def _take_date(cls, when: Any) -> Any:
        if isinstance(when, int | float):
            raise ValueError(f"{when} is not a date. Write it as 2023-02-08")
        return datetime.combine(when, time()) if type(when) is date else when

    @field_validator("test_from")
    @classmethod
    def _to_utc(cls, when: datetime | None) -> datetime | None:
        return when.astimezone(UTC).replace(tzinfo=None) if when and when.tzinfo else when

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.power_forecasts or self.wind_forecasts):
            raise ValueError("no forecast is given. Add `power_forecasts` or `wind_forecasts`")
        return self


class HoltWinters(TableOptions):
    """The monthly forecast: the target `holt_winters`."""

    path: Paths | None = None
    """A wind record of any format, or a wide or long monthly table. By default, the sites."""
    columns: Names | None = Field(None, min_length=1)
    """The series to take from a table of several. By default, all of a daily or monthly one."""
    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north, for a gridded file."""
    longitude: float | None = Field(None, ge=-180, le=360)
    """Degrees east, for a gridded file."""
    horizon_months: int = Field(12, ge=1, le=60)
    """How far ahead to forecast."""
    interval: float = Field(0.95, ge=0.5, lt=1)
    """The probability that the prediction interval is meant to hold."""
    least_coverage: float = Field(0.5, gt=0, le=1)
    """A month with less than this share of its hours is missing."""
    origins: int = Field(60, ge=0, le=600)
    """From how many of the last months the methods are compared; 0 leaves the comparison out."""
