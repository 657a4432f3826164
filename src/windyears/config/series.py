"""Settings of the hourly records that scenarios carry beside the sites' wind."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from windyears.config.base import Paths, as_list
from windyears.config.installed import Installed
from windyears.config.quality import Stamp, Stretch
from windyears.config.solar import MODELLED_KEYS, Panels, Weather
from windyears.config.table import PowerTable

Kind = Literal["wind", "solar", "demand"]
# They say what is planned, and change neither history nor any scenario.
PLANNING_KEYS = {"capacity", "resource"}

Days = Annotated[list[Stamp], BeforeValidator(as_list, json_schema_input_type=str | list[str])]


class Series(PowerTable):
    """A record of a fleet's output or of demand. Its name is the key above these settings."""

    kind: Kind
    """`wind` and `solar` become capacity factors, and `demand` MW."""
    path: Paths | None = None  # type: ignore[assignment]
    """A file, a glob or a list of them. A solar series may give `weather` in its place."""
    weather: Weather | None = None
    panels: Panels = Field(default_factory=Panels)
    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north of the plant, or of the fleet's middle."""
    longitude: float | None = Field(None, ge=-180, le=360)
    """Degrees east. With it, a solar record's clock is checked closely against solar noon."""
    installed: Installed | None = None
    installed_change: Literal["steps", "linear"] = "steps"
    """Whether each value of a dated `installed` holds until the next, or leads to it in a line."""
    growth: Literal["none", "trend"] = "none"
    """`trend` divides by a fitted trend, which puts every year at the size of the record's end."""
    breaks: Days = Field(default_factory=list)
    """Days from which the record has another level, as when plants join it. The trend may step."""
    exclude: list[Stretch] = Field(default_factory=list)
    mean: float | None = Field(None, gt=0)
    """The planned mean in MW. Demand is scaled to it; for wind or solar it sets the capacity."""
    capacity: float | None = Field(None, gt=0)
    """The planned capacity of wind or solar, in MW: its weight in the portfolio."""
    resource: str | None = Field(None, pattern=r"^[^\x00-\x1f]+$")
    """Its name in PyPSA and GenX: by default the series' own."""

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        """A series has either a `path` or `weather`, and no setting that belongs to the other."""
        if self.weather is None:
            if self.path is None:
                cure = "Give `path`" + ", or `weather` to compute it" * (self.kind == "solar")
                raise ValueError(f"there is no source. {cure}")
            if "panels" in self.changed_keys():
                cause = "`panels` needs `weather`, and `path` is measured output"
                raise ValueError(f"{cause}. Remove one")
            return self
        if self.kind != "solar":
            cure = "For wind from weather, add a site"
            raise ValueError(f"`weather` is only for `kind: solar`. {cure}")
        for name in self.changed_keys():
            if name not in MODELLED_KEYS | PLANNING_KEYS:
                cure = "Move it under `weather`" if name in Weather.model_fields else "Remove it"
                cure = "Name it in `weather.columns.ghi`" if name == "column" else cure
                raise ValueError(f"`{name}` is for measured output, and `weather` is given. {cure}")
        lacking = [self.latitude, self.longitude].count(None)
        if lacking == 1 or (lacking and self.weather.path is None):
            raise ValueError("`weather` needs the plant's place. Give `latitude` and `longitude`")
        return self

    @model_validator(mode="after")
    def _check_size(self) -> Self:
        if self.kind == "demand" and (self.installed is not None or self.capacity is not None):
            key = "capacity" if self.installed is None else "installed"
            raise ValueError(f"`{key}` is for wind and solar. For demand, give `mean` or `growth`")
        if self.mean is not None and self.capacity is not None:
            raise ValueError("both `capacity` and `mean` are given. Keep one of them")
        if self.breaks and self.growth != "trend":
            raise ValueError("`breaks` are steps of the trend. Add `growth: trend`")
        return self
