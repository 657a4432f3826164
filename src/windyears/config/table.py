"""Settings that say how to read a table of measurements."""

import zoneinfo
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from windyears.config.base import Paths, Settings, as_list


def _as_text(value: Any) -> Any:
    """YAML reads a column named 80 or a code such as -99 as a number."""
    return str(value) if type(value) in (int, float) else value


Name = Annotated[str, BeforeValidator(_as_text, json_schema_input_type=str | float)]
Names = Annotated[list[Name], BeforeValidator(as_list, json_schema_input_type=Name | list[Name])]


class FrameOptions(Settings):
    """How to read any table, where the file itself does not say."""

    utc_offset: float | None = Field(None, ge=-12, le=14)
    """Hours that the file's clock is ahead of UTC: -3 for Brasília time."""
    time_zone: str | None = None
    """In place of `utc_offset`, for a clock with daylight saving: `America/Sao_Paulo`."""
    time_column: Names | None = Field(None, min_length=1, max_length=6)
    """The column of stamps, or those that make one: [date, time], or [year, month, day, hour]."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, when the dates could be read in several ways."""
    missing: Names = Field(default_factory=list)
    """Codes for a missing value, besides the usual ones such as NaN, -9999 and an empty cell."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, when numbers such as 1,234 leave it in doubt."""
    where: dict[Name, Name] = Field(default_factory=dict)
    """Keeps the rows with these values, in a table of several stations: `{turbine: T07}`."""
    sheet: Names | None = Field(None, min_length=1)
    """The sheet or sheets to read, when a workbook has several that hold records."""
    encoding: str | None = None
    """The text's encoding, when it is none of UTF-8, UTF-16, UTF-32 and Windows-1252."""

    @field_validator("time_zone")
    @classmethod
    def _check_zone(cls, name: str | None) -> str | None:
        try:
            return name if name is None else zoneinfo.ZoneInfo(name).key
        except (KeyError, ValueError, OSError) as error:
            cure = "Use a name such as America/Sao_Paulo, or give `utc_offset`"
            raise ValueError(f"{name!r} is not a time zone. {cure}") from error

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, name: str | None) -> str | None:
        try:
            "time".encode("utf-8" if name is None else name)
        except (LookupError, ValueError) as error:
            raise ValueError(f"{name!r} is not an encoding. Use a name such as cp850") from error
        return name

    @model_validator(mode="after")
    def _check_clock(self) -> Self:
        if self.utc_offset is not None and self.time_zone is not None:
            raise ValueError("both `utc_offset` and `time_zone` are given. Keep one of them")
        return self


class RecordOptions(FrameOptions):
    """How to read a table in which each row is the mean of an interval."""

    flags: Names | None = None
    """Columns that drop a row unless 0, empty or OK. By default, those named status or flag."""
    stamps: Literal["start", "middle", "end"] | None = None
    """Where a stamp lies in its interval: by default what the format says, or else the start."""
    step_minutes: float | None = Field(None, ge=1 / 60, le=360)
    """The length of a record's interval, when records are too sparse to show it."""


class TableOptions(RecordOptions):
    """How to read a table of wind, where the file itself does not say."""

    column: Name | None = None
    """The speed column, when there are several."""
    direction_column: Name | None = None
    """The direction column. By default, the vane nearest in height to the speed."""
    height: float | None = Field(None, gt=0, le=1000)
    """Metres above ground of the speed. It also picks among columns named by height."""
    unit: Literal["m/s", "km/h", "knots", "mph"] | None = None
    """The unit of the speed: by default what the file says, or else m/s."""


class Measurement(RecordOptions):
    """The files of something measured."""

    path: Paths
    """A file, a glob or a list of them."""
    shift_hours: float = Field(0, ge=-24, le=24)
    """Hours to add to every stamp, when the logger's clock was wrong."""


class Tower(Measurement, TableOptions):
    """A measured record at the site."""


PowerUnit = Literal[
    "W", "kW", "MW", "GW", "MWmed", "Wh", "kWh", "MWh", "GWh", "per-unit", "percent"
]


class PowerTable(Measurement):
    """A measured record of power or energy."""

    column: Name | None = None
    """The column of power or energy, when there are several."""
    unit: PowerUnit | None = None
    """By default what the column's name says. Wh to GWh are the energy of each step."""
