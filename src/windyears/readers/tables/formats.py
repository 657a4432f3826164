"""The known formats: how each is recognised, and what it implies beyond its header.

A format is a function from a layout to `Facts`, or to None if the file is not of that format.
To add one, write the function and list it in `FORMATS`.
"""

import itertools
import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace

from windyears.language import N_
from windyears.readers.tables.layout import Layout, split
from windyears.readers.tables.names import meaning, words
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.spellings import fold


@dataclass(frozen=True)
class Facts:
    # Hours ahead of UTC that the file states, and those that are only the format's custom.
    stated_offset: float | None = None
    usual_offset: float | None = None
    # The zone of a format that is published on civil time.
    usual_zone: str | None = None
    stamps: str = "start"
    date_order: str | None = None
    height: float | None = None
    missing: tuple[str, ...] = ()
    unit: str | None = None
    # The unit that the format's files usually have, though they do not say so.
    usual_unit: str | None = None
    # Whether its status columns are known to hold 0 for a sound value.
    zero_is_sound: bool = False
    # The speed to take when the settings name none.
    column: str | None = None
    # A column of error codes, and for each channel the bit that marks it as invalid.
    errors: tuple[str, dict[str, int]] | None = None
    # In place of the header as it was found.
    layout: Layout | None = None
    # Whether other tables may follow the first.
    more_tables: bool = False
    station: str | None = None
    latitude: float | None = None
    longitude: float | None = None


def recognise(layout: Layout) -> tuple[str, Facts]:
    """The name of the format and its facts, with what any preamble says of the place."""
    above = "\n".join("\t".join(map(fold, line.split("\t"))) for line in layout.above)
    found = ((name, read(layout, above)) for name, read in FORMATS.items())
    name, facts = next(((name, facts) for name, facts in found if facts), ("table", Facts()))
    if facts.latitude is None:
        latitude, longitude = _degrees("latitude", above), _degrees("longitude", above)
        facts = replace(facts, latitude=latitude, longitude=longitude)
    return name, facts


def _degrees(word: str, above: str) -> float | None:
    number = r"(-?\d{1,3}(?:[.,]\d+)?)(?![\d.]| ?[°º'o] ?\d)"
    match = re.search(rf'\b{word}[\t :;=,"]+([nsew] )?{number}[ °]*([nsewo]\b)?', above)
    if not match:
        return None
    degrees = float(match[2].replace(",", "."))
    return -abs(degrees) if (match[1] or match[3] or "n")[0] in "swo" else degrees


def _inmet(layout: Layout, above: str) -> Facts | None:
    """The yearly archives, BDMEP orders and the portal's table.

    The speed is the mean of the ten minutes before the stamp. That is nearer to the wind at the
    stamp than to the past hour's mean, so it stays at its stamp, as a reanalysis value does.
    """
    header = fold(";".join(layout.header))
    if not re.search(r"vento, velocidade horaria|vel\. vento \(m/s\);dir\. vento \(m/s\)", header):
        return None
    code = re.search(r"codigo (?:\(wmo\)|estacao)\W+(\w+)", above)
    return Facts(
        usual_offset=0 if re.search("hora medicao|utc", header) else None,
        date_order="dmy" if "vel. vento" in header else None,
        height=10,
        station=code[1].upper() if code else None,
    )


def _sonda(layout: Layout, above: str) -> Facts | None:
    names = set(map(fold, layout.header))
    labelled = bool(layout.header) and layout.header[0].endswith(">")
    if not (labelled or "sonda network" in above or {"acronym", "day", "min"} <= names):
        return None
    if labelled:
        # The header's lines begin with a label that the records lack.
        under = [row[1:] for row in layout.subheaders]
        layout = replace(layout, header=layout.header[1:], subheaders=under)
    return Facts(usual_offset=0, missing=("3333", "-5555"), layout=layout)


def _epe(layout: Layout, above: str) -> Facts | None:
    if not (re.search(r"^\W*ch01\W+ch02\W+ch03", above, re.MULTILINE) and layout.width >= 22):
        return None
    described = dict(re.findall(r"^\W*ch(\d\d)\W+(?!ch\d)(.*)", above, re.MULTILINE))

    def sensor(channel: int, quantity: str, statistics: str) -> list[str]:
        text = described.get(f"{channel:02}", "")
        # nrgpy gives the height with no unit, just before the comma.
        height = re.search(r"(\d+(?:[.,]\d+)?) ?m(?:etros)?\b(?!/)|(\d\d+(?:\.\d+)?), ", text)
        at = f" {float((height[1] or height[2]).replace(',', '.')):g}m" if height else ""
        return [f"{quantity}{at} {statistic}" for statistic in statistics.split()]

    labels = ["date", "hour", "error", "pressure", "temperature", "humidity"]
    for channel in (7, 11, 13, 17, 19):
        vane = channel in (11, 17)
        labels += sensor(channel, *(("vane", "avg sd") if vane else ("speed", "avg max min sd")))
    header = [f"CH{channel:02}" for channel in range(1, 23)]
    station = re.search(r"^esta\S+[\t |:]+(\w+)", above)
    return Facts(
        usual_offset=-3,
        column="CH07",
        errors=("CH03", {"CH07": 2, "CH11": 4, "CH13": 8, "CH17": 16, "CH19": 32}),
        layout=replace(layout, header=header, subheaders=[labels]),
        station=station[1] if station else None,
    )


def _toa5(layout: Layout, above: str) -> Facts | None:
    known = re.search(r'^"?toa5\b', above, re.MULTILINE)
    return Facts(stamps="end", missing=("7999", "6999")) if known else None


def _symphonie(layout: Layout, above: str) -> Facts | None:
    known = any(re.match(r"ch\d+[_ ](anem|vane)[_ ]", fold(name)) for name in layout.header)
    return Facts(missing=("-1000",)) if known else None


def _windographer(layout: Layout, above: str) -> Facts | None:
    if "windographer" not in above:
        return None
    place = re.search(r"time stamps indicate the (middle|end)", above)
    return Facts(stamps=place[1] if place else "start", missing=("9999",))


def _open_meteo(layout: Layout, above: str) -> Facts | None:
    rows = [split(line, layout.separator) for line in above.split("\n")[:100]]
    rows = [[cell.replace(" ", "_") for cell in row] for row in rows]
    rows = list(itertools.dropwhile(lambda row: "utc_offset_seconds" not in row, rows))
    if not rows:
        return None
    places = []
    for row in rows[1:]:
        if not any(to_number(cell) is not None for cell in row):
            continue
        places.append({name: to_number(cell) for name, cell in zip(rows[0], row, strict=False)})

    def shared(name: str) -> float | None:
        values = {place.get(name) for place in places}
        return values.pop() if len(values) == 1 else None

    # The offset of the day of download holds for the whole file, whatever the zone's name.
    seconds = shared("utc_offset_seconds")
    return Facts(
        stated_offset=None if seconds is None else seconds / 3600,
        more_tables=True,
        latitude=shared("latitude"),
        longitude=shared("longitude"),
    )


def _nsrdb(layout: Layout, above: str) -> Facts | None:
    """A line of names and one of values, from which `stated_clock` reads the zone."""
    rows = [split(line, layout.separator) for line in above.split("\n")[:100]]
    for names, cells in itertools.pairwise(rows):
        if names[:1] == ["source"] and cells[:1] == ["nsrdb"]:
            stated = dict(zip(names, map(to_number, cells), strict=False))
            return Facts(latitude=stated.get("latitude"), longitude=stated.get("longitude"))
    return None


def _nasa_power(layout: Layout, above: str) -> Facts | None:
    if "-begin header-" not in above:
        return None
    if re.search(r"dates.* in utc", above):
        return Facts(stated_offset=0, unit="m/s")
    longitude = _degrees("longitude", above)
    if longitude is None or not re.search(r"dates.* in lst", above):
        return Facts(unit="m/s")
    # Local solar time, in bands of 15 degrees.
    return Facts(usual_offset=math.floor(longitude / 15 + 0.5), unit="m/s")


def _renewables_ninja(layout: Layout, above: str) -> Facts | None:
    if "renewables.ninja" not in above:
        return None
    height = re.search(r'"height"+: ?"*(\d+(?:\.\d+)?)', above)
    return Facts(usual_offset=0, height=float(height[1]) if height else None)


def _vortex(layout: Layout, above: str) -> Facts | None:
    if not re.search(r"hub-height=.*timezone=", above):
        return None
    stated = dict(re.findall(r"([a-z-]+) ?= ?([-+]?\d+(?:\.\d+)?)", above))
    latitude, longitude, height, offset = (
        to_number(stated.get(name, "")) for name in ("lat", "lon", "hub-height", "timezone")
    )
    return Facts(stated_offset=offset, height=height, latitude=latitude, longitude=longitude)


def _windpro(layout: Layout, above: str) -> Facts | None:
    known = any("MeanWindSpeedUID" in name for name in layout.header)
    return Facts(zero_is_sound=True) if known else None


def _windcube(layout: Layout, above: str) -> Facts | None:
    """The older files number their columns by range gate, and list the gates' heights above."""
    altitudes = re.search(r"^altitudes ?\(m\) ?=(.*)", above, re.MULTILINE)
    if not altitudes:
        return None
    if "vhm1" not in map(fold, layout.header):
        return Facts(stamps="end")
    heights = dict(enumerate(re.findall(r"\d+(?:\.\d+)?", altitudes[1]), 1))

    def label(name: str) -> str:
        match = re.fullmatch(r"(vhm|azim)(\d+)", fold(name))
        if not match or int(match[2]) not in heights:
            return ""
        return f"at {heights[int(match[2])]} m" + " (m/s)" * (match[1] == "vhm")

    labelled = replace(layout, subheaders=[list(map(label, layout.header))])
    return Facts(stamps="end", date_order="dmy", layout=labelled)


def _zephir(layout: Layout, above: str) -> Facts | None:
    known = any(re.match(r"horizontal wind speed .* at \d", fold(name)) for name in layout.header)
    return Facts(missing=("9998", "9999")) if known else None


def _meteostat(layout: Layout, above: str) -> Facts | None:
    names = set(map(fold, layout.header))
    known = "wspd" in names and names & {"wpgt", "rhum", "coco", "tsun"}
    return Facts(usual_unit="km/h") if known else None


def _asos(layout: Layout, above: str) -> Facts | None:
    """Airports' reports from the Iowa Environmental Mesonet, on the clock that the user chose."""
    names = set(map(fold, layout.header))
    return Facts(missing=("M",)) if "valid" in names and names & {"sknt", "sped"} else None


def _era5(layout: Layout, above: str) -> Facts | None:
    components = any(meaning(name).quantity in ("u", "v") for name in layout.header)
    weather = {"ssrd", "fdir", "t2m"}.intersection(map(fold, layout.header))
    known = (components or weather) and ["valid", "time"] in map(words, layout.header)
    return Facts(usual_offset=0, unit="m/s") if known else None


FORMATS: dict[str, Callable[[Layout, str], Facts | None]] = {
    "Campbell TOA5": _toa5,
    "Windographer": _windographer,
    "NRG SymphoniePRO": _symphonie,
    "INMET": _inmet,
    "SONDA": _sonda,
    "EPE AMA": _epe,
    "Open-Meteo": _open_meteo,
    "NSRDB": _nsrdb,
    "NASA POWER": _nasa_power,
    "Renewables.ninja": _renewables_ninja,
    "Vortex": _vortex,
    "windPRO": _windpro,
    "Windcube": _windcube,
    "ZephIR": _zephir,
    "Meteostat": _meteostat,
    "IEM ASOS": _asos,
    N_("ERA5 time series"): _era5,
}
