"""A NetCDF series' stamps: their clock, and their place in each interval."""

import re
import zoneinfo

import netCDF4
import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import N_, message
from windyears.readers.netcdf import (
    ORIGIN,
    REAL_CALENDARS,
    attribute,
    calendar_of,
    clock_attributes,
    decode_times,
    floats,
    is_numeric,
    offset_hours,
    refuse_stray_stamps,
    texts,
    zone_of,
)
from windyears.readers.record import LOCAL_CLOCK
from windyears.readers.tables.clock import from_zone, warn_if_overruled
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.spellings import ZONE_HOURS
from windyears.stats.steps import time_step

_CF_CLOCK = N_("no zone is named, so UTC, as the CF conventions have it")
# 38 years of minutes: a judgement of what one job's memory holds.
_MOST_STAMPS = 20_000_000
_DESCRIPTIONS = ("long_name", "description", "comment", "comments", "note")
_PLACES = {"end": r"\bend(ing)?\b", "middle": r"\b(middle|mid-?point|cent(er|re)(e?d)?)\b"}


def utc_seconds(
    file: netCDF4.Dataset, axis: netCDF4.Variable, where: str, reading: Reading
) -> tuple[np.ndarray, str]:
    """(stamp,) seconds from 1970 in UTC, and how the clock was known.

    As in a table, a clock that the file states wins over the settings.
    """
    wall, zone = _wall_seconds(axis, where)
    statements = {N_("its time's units"): zone} if zone else {}
    for holder in (axis, file):
        statements |= {f"`{key}`": text for key, text in clock_attributes(holder).items()}
    described = " ".join(attribute(axis, key) for key in _DESCRIPTIONS)
    if match := re.search(r"\b(UTC|GMT)( ?[+-] ?[\d:]+)?|(?i:\blocal\b.*)", described):
        statements[N_("its time's description")] = match[0]

    stated = {source: _shifted(wall, source, text) for source, text in statements.items()}
    known = {source: seconds for source, seconds in stated.items() if seconds is not None}
    options = reading.options
    if known:
        source, seconds = next(iter(known.items()))
        for other, theirs in stated.items():
            if theirs is None or (theirs != seconds).any():
                reading.warn(
                    message(
                        "The clock is {used} by {source:t}, which was used, but {unused!r} by "
                        "{other:t}.",
                        used=statements[source],
                        source=source,
                        unused=statements[other][:60],
                        other=other,
                    )
                )
        warn_if_overruled(
            wall, seconds, message("the file states {clock}", clock=statements[source]), reading
        )
        return seconds, message("{clock}, stated in the file", clock=statements[source])
    if options.time_zone:
        clock = message("{clock}, as set", clock=options.time_zone)
        return from_zone(wall, options.time_zone), clock
    if options.utc_offset is not None:
        clock = message("{clock}, as set", clock=f"UTC{options.utc_offset:+g}")
        return wall - round(options.utc_offset * 3600), clock
    cure = message(
        "Set {offset} to its hours ahead of UTC, or {zone} if it follows daylight saving",
        offset=reading.setting("utc_offset"),
        zone=reading.setting("time_zone"),
    )
    if not statements:
        reading.warn(
            message(
                "Its times name no zone, so they were taken as UTC, as in CF. {cure:t}.", cure=cure
            )
        )
        return wall, _CF_CLOCK
    source, text = next(iter(statements.items()))
    cause = f"the clock is {text[:60]!r} by {source}, which tells no offset from UTC"
    if not reading.assume_utc:
        raise InputError(where, cause, cure)
    reading.warn(
        message(
            "The clock is {text!r} by {source:t}, which tells no offset from UTC, so it was taken "
            "as UTC. {cure:t}.",
            text=text[:60],
            source=source,
            cure=cure,
        )
    )
    return wall, LOCAL_CLOCK


def _shifted(wall: np.ndarray, source: str, zone: str) -> np.ndarray | None:
    """The stamps on UTC, if the zone can be understood."""
    for word, seconds in (("minute", 60), ("second", 1)):
        if word in source.lower() and re.fullmatch(r"[+-]?\d+(\.0)?", zone):
            return wall - round(float(zone) * seconds)
    if "/" in zone and zone in zoneinfo.available_timezones():
        return from_zone(wall, zone)
    hours = ZONE_HOURS.get(zone.lower(), offset_hours(re.sub(r"(?<=[+-]) ", "", zone)))
    if hours is None and re.fullmatch(r"[+-]?(\d|1[0-4])\.\d+", zone):
        hours = float(zone)
    return None if hours is None else wall - round(hours * 3600)


def _wall_seconds(axis: netCDF4.Variable, where: str) -> tuple[np.ndarray, str]:
    """Seconds from 1970 on the file's own clock, and the zone that the stamps name."""
    if not 0 < len(axis) <= _MOST_STAMPS:
        cause = f"it has {len(axis)} stamps, and from 1 to {_MOST_STAMPS} can be read"
        raise InputError(where, cause, "Give 10-minute or hourly means")
    if (calendar := calendar_of(axis)) not in REAL_CALENDARS:
        cause = f"its calendar is `{calendar}`, as in scenarios or a climate model"
        raise InputError(where, cause, "Give a record on the ordinary calendar")
    if attribute(axis, "units").startswith("month"):
        cure = "Get hourly data for a site; `monthly` and `holt_winters` take this file as it is"
        raise InputError(where, "it holds monthly values", cure)
    if is_numeric(axis):
        seconds, zone = decode_times(axis, where, nearest=1), zone_of(axis)
        # Days or hours in single precision are some seconds off.
        if axis.dtype == np.float32 and (time_step(seconds) or 0) > 45:
            seconds = decode_times(axis, where)
        times = ORIGIN + seconds
    else:
        times, zone = _written_out(axis, where)
    refuse_stray_stamps(times, where)
    return times.astype(np.int64), zone


def _written_out(axis: netCDF4.Variable, where: str) -> tuple[np.ndarray, str]:
    cells = np.strings.strip(texts(axis))
    zoned = re.search(r":\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d)?)$", cells[0])
    try:
        stamps = pd.to_datetime(cells, format="ISO8601", utc=True)
    except ValueError as error:
        cause = f"its times are text that begins {str(cells[0])[:40]!r}, and not all ISO 8601"
        raise InputError(where, cause, "Write them as 2024-01-31T13:00:00Z") from error
    return stamps.tz_localize(None).to_numpy().astype("datetime64[s]"), "UTC" if zoned else ""


def stamp_place(axis: netCDF4.Variable) -> str:
    """`start`, `middle` or `end`: by the axis' bounds (CF 7.1), else by its description."""
    bounds = axis.group().variables.get(attribute(axis, "bounds"))
    if bounds is not None and is_numeric(axis) and bounds.shape == (len(axis), 2):
        stamp, (first, last) = floats(axis[0]), np.sort(floats(bounds[0]))
        if first <= stamp <= last and first < last:
            return ("start", "middle", "end")[round(float(2 * (stamp - first) / (last - first)))]
    told = " ".join(attribute(axis, key) for key in _DESCRIPTIONS).lower()
    places = [place for place, pattern in _PLACES.items() if re.search(pattern, told)]
    return places[0] if len(places) == 1 and not re.search("start|begin", told) else "start"
