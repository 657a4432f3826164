"""Telling wind variables by the names and units that reanalyses give them."""

import re
from dataclasses import dataclass

_WITH_HEIGHT = [
    re.compile(pattern)
    for pattern in (
        r"(?P<component>u|v|si|ws|wnd|wind_?speed)_?(?P<height>\d+)m?",  # CDS, MERRA-2
        r"(?:var_)?(?P<height>\d+)(?P<component>u|v|si)",  # GRIB, NCAR
        r"(?P<height>\d+)m_(?P<component>u|v)_component_of_wind",  # ARCO
    )
]
_WITHOUT_HEIGHT = {
    "u": ("u", "ua", "uas", "uwnd", "u_component_of_wind", "eastward_wind"),
    "v": ("v", "va", "vas", "vwnd", "v_component_of_wind", "northward_wind"),
    "speed": ("ws", "wspd", "sfcwind", "speed", "windspeed", "wind_speed"),
}
# MERRA-2 calls the wind at 850 hPa U850, and the wind at 50 m U50M.
_HIGHEST_METRES = 200
# How NetCDF files spell units, without blanks and signs of powers.
_UNITS = {
    **dict.fromkeys(("", "ms-1", "m/s", "m/sec", "meters/second", "meterspersecond"), "m/s"),
    **dict.fromkeys(("metres/second", "metrespersecond", "meter/second", "metersecond-1"), "m/s"),
    **dict.fromkeys(("kmh-1", "km/h", "km/hr"), "km/h"),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), "knots"),
}


@dataclass(frozen=True, order=True)
class Level:
    """A height in m, a pressure in hPa, a model level, a variable's name, or nothing known."""

    unit: str = ""
    value: float = 0.0

    @property
    def height(self) -> float | None:
        return self.value if self.unit == "m" else None

    def __str__(self) -> str:
        if self.unit in ("m", "hPa"):
            return f"{self.value:g} {self.unit}"
        return f"{self.unit} {self.value:g}" if self.value else self.unit or "unstated height"


def wind_variable(name: str, standard_name: str = "") -> tuple[str, Level] | None:
    """The component (u, v or speed) and level that a name stands for, if it is a wind."""
    for pattern in _WITH_HEIGHT:
        if match := pattern.fullmatch(name.lower()):
            value = float(match["height"])
            in_metres = value <= _HIGHEST_METRES or name.lower().endswith("m")
            component = match["component"] if match["component"] in ("u", "v") else "speed"
            return component, Level("m" if in_metres else "hPa", value)
    for given in (name.lower(), standard_name):
        for component, names in _WITHOUT_HEIGHT.items():
            if given in names:
                # A file may have several speeds with one standard name; only their names differ.
                is_own = component == "speed" and given != name.lower()
                return component, Level(name if is_own else "")
    return None


def speed_unit(units: str) -> str | None:
    """A variable's units as a key of `METRES_PER_SECOND`."""
    return _UNITS.get(re.sub(r"[\s*^.]", "", units.lower()))
