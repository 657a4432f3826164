"""The whole study."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from windyears.config.adherence import Adherence
from windyears.config.adjustment import Adjustment
from windyears.config.base import Settings
from windyears.config.calendar import Calendar
from windyears.config.downscaling import Downscaling
from windyears.config.export import Export
from windyears.config.forecast import Forecast, HoltWinters
from windyears.config.generation import Generation
from windyears.config.monthly import Monthly
from windyears.config.output import MeasuredOutput
from windyears.config.planning import Power, SitePower
from windyears.config.quality import Quality
from windyears.config.reanalysis import Reanalysis
from windyears.config.reduction import Reduction
from windyears.config.selection import Selection, what_is_lacking
from windyears.config.series import Series
from windyears.config.system import System
from windyears.config.table import Tower
from windyears.language import N_, Language, _, speaking

_SITES_DRAWN = 3
_TITLES: dict[tuple[str, ...], str] = {
    ("wind",): N_("Scenarios of wind"),
    ("solar",): N_("Scenarios of solar"),
    ("demand",): N_("Scenarios of demand"),
    ("wind", "solar"): N_("Scenarios of wind and solar"),
    ("wind", "demand"): N_("Scenarios of wind and demand"),
    ("solar", "demand"): N_("Scenarios of solar and demand"),
    ("wind", "solar", "demand"): N_("Scenarios of wind, solar and demand"),
}
# Five times a national study. Work on pairs of sites grows as the square of their number.
MOST_SITES = 5000


class Site(Settings):
    """One place. Its name is the key above these settings."""

    latitude: float | None = Field(None, ge=-90, le=90)
    """Degrees north. Needed for gridded files and downloads."""
    longitude: float | None = Field(None, ge=-180, le=360)
    """Degrees east. Needed for gridded files and downloads."""
    hub_height: float | None = Field(None, gt=0, le=500)
    """Metres above ground of the history and scenarios. By default, the height of the data."""
    reanalysis: Reanalysis
    tower: Tower | None = None
    output: MeasuredOutput | None = None
    power: SitePower = Field(default_factory=SitePower)

    @property
    def stated_capacity(self) -> float | None:
        """The farm's MW if the study gives them: `power.capacity`, or else `output.installed`."""
        if "capacity" in self.power.model_fields_set:
            return self.power.capacity
        return self.output.installed if self.output else None


class Report(Settings):
    """What the report shows."""

    title: str = N_("Wind scenarios")
    """The heading of the page. With series, the default names what the study holds, as in
    "Scenarios of wind, solar and demand"."""
    language: Language = "en"
    """The language of every report: `en`, or `pt` for Brazilian Portuguese, in a model-made
    translation. Data files and error messages stay in English."""
    sites: list[str] | None = None
    """The sites that get figures: by default the first three. CSV tables cover every site."""
    off_below: float = Field(4.0, ge=0)
    """An hour is OFF below this speed, in m/s."""
    off_above: float = Field(11.0, gt=0)
    """An hour is OFF above this speed, in m/s."""
    split_sample: bool = True
    """Fit each model again on the odd years, and score it on the even ones. It costs one more
    calibration and 250 more years for each model."""
    split_sample_sites: int = Field(20, ge=1)
    """The most sites in that test. A larger study is tested on this many, evenly spread through its
    list, and on every series. Each costs about two CPU seconds."""
    pairs: Literal["all"] | None = None
    """`all` checks the correlation of every pair of sites and series, however many there are. By
    default a study of over 30 checks only a few pairs for each."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.off_below >= self.off_above:
            raise ValueError("`off_below` is not under `off_above`. Lower it")
        return self


class Study(Settings):
    """A windyears study."""

    utc_offset: int = Field(0, ge=-12, le=14)
    """The study's clock, in whole hours ahead of UTC: where days and quarters begin."""
    sites: dict[str, Site] = Field(default_factory=dict)
    series: dict[str, Series] = Field(default_factory=dict)
    calendar: Calendar = Field(default_factory=Calendar)
    quality: Quality = Field(default_factory=Quality)
    adjustment: Adjustment = Field(default_factory=Adjustment)
    generation: Generation = Field(default_factory=Generation)
    adherence: Adherence = Field(default_factory=Adherence)
    selection: Selection = Field(default_factory=Selection)
    power: Power = Field(default_factory=Power)
    reduction: Reduction = Field(default_factory=Reduction)
    system: System | None = None
    export: Export = Field(default_factory=Export)
    report: Report = Field(default_factory=Report)
    downscaling: Downscaling = Field(default_factory=Downscaling)
    monthly: Monthly | None = None
    forecast: Forecast | None = None
    holt_winters: HoltWinters | None = None

    @property
    def drawn_sites(self) -> list[str]:
        """The sites that get figures in the report."""
        return list(dict.fromkeys(self.report.sites or list(self.sites)[:_SITES_DRAWN]))

    @property
    def drawn_profiles(self) -> list[str]:
        """Those sites, and the first series of each kind with a few more if there is room."""
        firsts = {one.kind: name for name, one in reversed(self.series.items())}.values()
        chosen = list(dict.fromkeys([*firsts, *self.series]))[:_SITES_DRAWN]
        return [*self.drawn_sites, *(name for name in self.series if name in chosen)]

    @property
    def report_title(self) -> str:
        """The user's title, or a default in the report's language."""
        if "title" in self.report.model_fields_set:
            return self.report.title
        held = {one.kind for one in self.series.values()} | ({"wind"} if self.sites else set())
        kinds = tuple(kind for kind in ("wind", "solar", "demand") if kind in held)
        with speaking(self.report.language):
            return _(_TITLES[kinds] if self.series else self.report.title)

    @property
    def profile_count(self) -> int:
        """How many sites and series each scenario holds."""
        return len(self.sites) + len(self.series)

    @property
    def has_demand(self) -> bool:
        return any(one.kind == "demand" for one in self.series.values())

    @model_validator(mode="before")
    @classmethod
    def _leave_out_gev_ar(cls, values: Any) -> Any:
        """In a study with series, `analog` is the only model by default."""
        if isinstance(values, dict) and values.get("series"):
            generation = values.get("generation", {})
            if isinstance(generation, dict):
                return values | {"generation": {"models": ["analog"], **generation}}
        return values

    @model_validator(mode="after")
    def _check_series(self) -> Self:
        if self.series and "gev_ar" in self.generation.models:
            raise ValueError(
                "`generation.models` asks for gev_ar, which is Damázio and Lisboa's model of wind "
                "speed and cannot carry `series`. Leave it out, or run it in a study of the sites "
                "alone"
            )
        if self.has_demand and self.reduction.demand:
            raise ValueError(
                "both `reduction.demand` and a series of kind `demand` give the demand. Remove "
                "`reduction.demand`, so that each scenario has the demand of its own weather"
            )
        if both := [name for name in self.series if name in self.sites]:
            raise ValueError(f"{both[0]!r} names both a site and a series. Rename one of them")
        return self

    @model_validator(mode="after")
    def _check_attributes(self) -> Self:
        kinds = ["site"] * bool(self.sites) + [one.kind for one in self.series.values()]
        has_demand = self.has_demand or bool(self.reduction.demand)
        named = [("selection.attribute", self.selection.attribute, self.selection.portfolio)]
        named += [("reduction.stress_years", name, True) for name in self.reduction.stress_years]
        for key, name, is_of_portfolio in named if kinds else ():
            if lacking := what_is_lacking(name, kinds, has_demand, is_of_portfolio):
                raise ValueError(f"`{key}` names {name}, which needs {lacking}. Name another")
        return self

    @model_validator(mode="after")
    def _check_export(self) -> Self:
        for name in self.export.antares.areas.keys() - {*self.sites, *self.series}:
            raise ValueError(
                f"`export.antares.areas` names {name!r}. Use the name of a site or a series"
            )
        kinds = {one.kind for one in self.series.values()}
        if "epe" in self.export.formats and not self.sites and kinds == {"demand"}:
            raise ValueError("`export.formats` lists epe, which needs wind or solar. Remove it")
        return self

    @model_validator(mode="after")
    def _check_system(self) -> Self:
        if self.system and not self.profile_count:
            raise ValueError("`system` has no scenarios to run through. Give `sites` or `series`")
        if self.system:
            fleets = [name for name, one in self.series.items() if one.kind != "demand"]
            has_demand = self.has_demand or bool(self.reduction.demand)
            self.system.check_against([*self.sites, *fleets], has_demand)
        return self

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.profile_count or self.monthly or self.forecast or self.holt_winters):
            raise ValueError(
                "there is nothing to do. Give `sites`, `series`, `monthly`, `forecast` or "
                "`holt_winters`"
            )
        if len(self.sites) > MOST_SITES:
            raise ValueError(
                f"`sites` has {len(self.sites)}, and {MOST_SITES} is the most. Join neighbours"
            )
        for key, names in (("sites", self.sites), ("series", self.series)):
            if any(not name.strip() or not name.isprintable() for name in names):
                raise ValueError(f"a name under `{key}` is blank or holds a line break. Rename it")
        for name in self.report.sites or ():
            if name not in self.sites:
                raise ValueError(f"`report.sites` names {name!r}. Use a name from `sites`")
        return self
