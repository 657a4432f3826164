"""Settings of solar output that is computed from weather."""

from typing import Literal, Self

from pydantic import Field, model_validator

from windyears.config.base import Settings
from windyears.config.reanalysis import FilesOrDownload
from windyears.config.table import FrameOptions, Name

Timing = Literal["instant", "start", "middle", "end"]
IrradianceUnit = Literal["W/m2", "kW/m2", "Wh/m2", "kWh/m2", "J/m2", "kJ/m2", "MJ/m2", "J/cm2"]

# The settings of a series that its output is computed from.
MODELLED_KEYS = {"kind", "latitude", "longitude", "weather", "panels", "mean"}


class WeatherColumns(Settings):
    """The names of columns, or of a grid's variables, where they are not the usual ones."""

    ghi: Name | None = None
    """Global horizontal irradiance."""
    dni: Name | None = None
    """Direct normal irradiance."""
    dhi: Name | None = None
    """Diffuse horizontal irradiance."""
    bhi: Name | None = None
    """Direct (beam) irradiance on the horizontal."""
    temperature: Name | None = None
    """The air's temperature, in °C, K or, if its name says so, °F."""


class Weather(FilesOrDownload, FrameOptions):
    """Irradiance and temperature, from which a solar series is computed in place of its `path`."""

    columns: WeatherColumns = Field(default_factory=WeatherColumns)
    unit: IrradianceUnit | None = None
    """The irradiance's: by default what the file says, or else W/m2. Energy is that of one step."""
    stamps: Timing | None = None
    """Whether values are instants, or else where a stamp lies in the interval of its mean. By
    default what the source is known to do, or else what fits the sun."""
    shift_hours: float = Field(0, ge=-24, le=24)
    """Hours to add to every stamp, when the file's clock is wrong."""
    default_temperature: float = Field(20.0, ge=-60, le=50)
    """The air's temperature in °C wherever the files have none."""

    @model_validator(mode="after")
    def _check_download(self) -> Self:
        for name in self.changed_keys() if self.path is None else ():
            if name not in FilesOrDownload.model_fields:
                raise ValueError(f"`{name}` is for your own files. Remove it, or give `path`")
        return self


class Panels(Settings):
    """The plant that turns `weather` into output. Its capacity is that of its inverters (AC)."""

    mount: Literal["fixed", "tracking"] = "fixed"
    """`tracking` turns the panels about one axis, by up to 60° each way, with backtracking."""
    tilt: float | None = Field(None, ge=0, le=90)
    """Degrees from the horizontal: by default the latitude, kept within 10 to 35. With `tracking`
    it is the axis' tilt, by default 0."""
    azimuth: float | None = Field(None, ge=0, le=360)
    """Degrees clockwise from north that the panels face, or that the axis slopes down to. By
    default the equator: 180 in the north and 0 in the south."""
    dc_ac_ratio: float = Field(1.25, ge=0.5, le=3)
    """The panels' peak power over the inverters' rating. The default is a judgement."""
    losses: float = Field(0.14, ge=0, lt=1)
    """The share of DC output lost to dirt, shade, mismatch, cables and outages, as in PVWatts."""
