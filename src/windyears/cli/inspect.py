"""`windyears inspect`: what a file holds, how it is read, and the lines for a study."""

import argparse
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from windyears.cli.inspect_power import power_columns, show_power
from windyears.cli.reading_flags import PLACE, SETTINGS, flag, given_settings, named_files
from windyears.cli.shown import duration, print_csv, print_facts, require_clock, when
from windyears.config.load import check_settings
from windyears.config.reanalysis import Reanalysis
from windyears.config.study import Site
from windyears.config.table import FrameOptions
from windyears.errors import WARNING_PREFIX, InputError
from windyears.readers.grids.nodes import NoCoordinates
from windyears.readers.hourly import HOUR, to_hourly
from windyears.readers.record import LOCAL_CLOCK, UNSTATED_CLOCK, WindRecord
from windyears.readers.source import read_source
from windyears.stats.steps import time_step
from windyears.store.series import WindSeries

# Stands where a study would have `sites.<name>.tower`, so that messages can name flags instead.
_KEY = "FILE"
_MODELLED = ("ERA5", "Open-Meteo", "NASA POWER", "Renewables.ninja", "Vortex")
# A judgement: an hourly table of so many years is sooner a reanalysis than a tower.
_LONG_YEARS = 8
_COLUMNS_SHOWN = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="several files are joined")
    parser.add_argument("--csv", action="store_true", help="print the hourly values, on UTC")
    for name, keywords in SETTINGS.items():
        parser.add_argument(flag(name), **keywords)
    for name, unit in PLACE.items():
        parser.add_argument(flag(name), type=float, metavar="DEG", help=f"{unit}, for a grid")


def run(arguments: argparse.Namespace) -> None:
    given = given_settings(arguments)
    try:
        paths = named_files(arguments.files)
        if columns := power_columns(paths[0], given):
            warnings = show_power(paths, arguments.files, columns, given, _KEY, arguments.csv)
        else:
            warnings = _show_wind(paths, arguments, given)
    except InputError as error:
        where = error.where.replace(_KEY, " ".join(arguments.files), error.where == _KEY)
        if (name := where.removeprefix(f"{_KEY}.")) in SETTINGS and name != where:
            where = flag(name)
        raise InputError(where, _as_flags(error.cause), _as_flags(error.cure)) from error
    sys.stdout.flush()
    for warning in warnings:
        print(f"{WARNING_PREFIX}{_as_flags(warning)}", file=sys.stderr)


def _show_wind(
    paths: list[Path], arguments: argparse.Namespace, given: dict[str, Any]
) -> list[str]:
    place = {name: value for name in PLACE if (value := getattr(arguments, name)) is not None}
    try:
        record = _read(paths, _check(given, place), place)
    except InputError as error:
        if "column" in given or f"`{_KEY}.column`" not in error.cure:
            raise
        raise InputError(error.where, error.cause + _span(paths, given), error.cure) from error
    if arguments.csv:
        require_clock(paths[0], record.info, _KEY)
    series = to_hourly(record, 0)
    if arguments.csv:
        print_csv(series.times, series.speed, "wind_speed")
    else:
        print_facts(describe_wind(record, series))
        print(f"\nFor the study:\n\n{_study_lines(arguments.files, given, place, record)}")
    return list(record.info.get("warnings", []))


def _read(paths: list[Path], options: Reanalysis, place: dict[str, float]) -> WindRecord:
    """A grid is shown at its middle node, until the user says where the site is."""
    try:
        latitude, longitude = map(place.get, PLACE)
        return read_source(paths, options, _KEY, latitude, longitude, assume_utc=True)
    except NoCoordinates as error:
        if place:
            raise
        latitude, longitude = error.middle
    record = read_source(paths, options, _KEY, latitude, longitude)
    warning = (
        f"This is the grid's middle node ({latitude:g}, {longitude:g}). "
        "For a site, give its `latitude` and `longitude`."
    )
    warnings = [*record.info["warnings"], warning]
    return replace(record, info={**record.info, "middle": True, "warnings": warnings})


def _span(paths: list[Path], given: dict[str, Any]) -> str:
    """A clause on a table's stamps, which can be read before its speed is named; or nothing."""
    # Imported late, because pandas would double the time to inspect a grid.
    from windyears.readers.tables import read_frame

    shared = {name: given[name] for name in given if name in FrameOptions.model_fields}
    try:
        frame = read_frame(paths, check_settings(FrameOptions, shared), _KEY, only=())
    except InputError:
        return ""
    times = frame.index.to_numpy("datetime64[s]")
    zone = "" if frame.attrs["clock"] in (UNSTATED_CLOCK, LOCAL_CLOCK) else " UTC"
    step = f", every {duration(seconds)}" if (seconds := time_step(times, finest=True)) else ""
    return f"; its rows run from {when(times.min())} to {when(times.max())}{zone}{step}"


def _as_flags(text: str) -> str:
    def named(match: re.Match[str]) -> str:
        name = match[1]
        if name in SETTINGS or name in PLACE:
            return f"{flag(name)} (`{name}` in a study)"
        return "the files" if name == "path" else f"`{name}`"

    return re.sub(rf"`(?:{_KEY}\.|(?=l\w+itude`))(\w+)`", named, text)


def _check(given: dict[str, Any], place: dict[str, float]) -> Reanalysis:
    try:
        return check_settings(Site, {**place, "reanalysis": {"path": "-", **given}}).reanalysis
    except InputError as error:
        name = error.where.removeprefix("reanalysis").strip(".")
        raise InputError(flag(name) if name else "the flags", error.cause, error.cure) from error


def describe_wind(record: WindRecord, series: WindSeries) -> dict[str, str]:
    info, step = record.info, record.step_seconds
    valid = np.isfinite(record.speed)
    times, speed = record.times[valid], record.speed[valid]
    span = int((record.times[-1] - record.times[0]).astype(int)) + step
    lacking = np.diff(times).astype(np.int64) - step
    gaps = f"{np.count_nonzero(lacking >= step / 2)}"
    if gaps != "0":
        longest = times[lacking.argmax()] + np.timedelta64(step, "s")
        gaps += f", the longest {duration(lacking.max())} from {when(longest)}"
    unit = f"{info.get('unit', 'm/s')}" + ("" if info.get("unit_stated", True) else " (assumed)")
    moved = info.get("stamps", "start") != "start"
    stamps = (
        f"; stamps were moved from each interval's {info['stamps']} to its start" if moved else ""
    )
    counts = [f"{n:,} {what.replace('_', ' ')}" for what, n in info.get("counts", {}).items() if n]
    columns, components = info.get("columns", []), info.get("direction_components") or ["u", "v"]
    more = [f"and {len(columns) - _COLUMNS_SHOWN} more"] if columns[_COLUMNS_SHOWN:] else []
    lines = {
        "Format": info.get("format"),
        "Columns": " | ".join(columns[:_COLUMNS_SHOWN] + more),
        "Time": " + ".join(info.get("time_columns", [])),
        "Speed": " and ".join(info.get("speed_columns", [])) or info.get("column"),
        "Direction": info.get("direction_column")
        or (record.direction is not None and f"from {' and '.join(components)}"),
        "Height": f"{record.height:g} m" if record.height else "not stated",
        "Also at": ", ".join(f"{height:g} m" for height in sorted(record.other_heights)),
        "Place": "latitude" in info and f"{info['latitude']:g} N, {info['longitude']:g} E",
        "Grid": info.get("extent"),
        "Unit": unit if unit.startswith("m/s") else f"{unit}, converted to m/s",
        "Clock": f"{info.get('clock', 'UTC')}{stamps}",
        "Step": duration(step),
        "Span": f"{when(record.times[0])} to {when(record.times[-1])} UTC ({duration(span)})",
        "Counts": ", ".join(counts),
        "Gaps": gaps,
        "Coverage": f"{100 * min(1, len(speed) * step / span):.1f} % of the span; "
        f"{np.isfinite(series.speed).sum():,} of {len(series.speed):,} hours have a value",
        "Mean": f"{speed.mean():.3f} m/s (from {speed.min():.2f} to {speed.max():.2f}), "
        "before quality control",
    }
    return {label: str(text) for label, text in lines.items() if text}


def _study_lines(
    patterns: list[str],
    given: dict[str, Any],
    place: dict[str, float],
    record: WindRecord,
) -> str:
    info = record.info
    years = (record.times[-1] - record.times[0]) / np.timedelta64(365, "D")
    plain = info.get("format") in ("table", "NetCDF series") and record.step_seconds >= HOUR
    modelled = "extent" in info or info.get("format", "").startswith(_MODELLED)
    modelled = modelled or (plain and (years >= _LONG_YEARS or len(info["speed_columns"]) == 2))
    site: dict[str, Any] = {name: info[name] for name in PLACE if name in info} | place
    settings: dict[str, Any] = {"path": patterns[0] if len(patterns) == 1 else patterns}
    if len(info.get("speed_columns", [])) == 1:
        settings["column"] = info["column"]
    if info.get("format") == "NetCDF series" and record.other_heights:
        settings["height"] = record.height
    site["reanalysis" if modelled else "tower"] = settings | given
    text = yaml.safe_dump(
        {"sites": {"my_site": site}}, sort_keys=False, allow_unicode=True, width=999
    )
    if info.get("clock") in (UNSTATED_CLOCK, LOCAL_CLOCK):
        # Left as a comment, so that a pasted guess cannot pass for a known clock.
        text += "      # utc_offset: -3  # the file's clock, in hours ahead of UTC\n"
    if not info.get("unit_stated", True):
        text += "      # unit: m/s  # or km/h, knots, mph\n"
    if info.get("middle"):
        text += "".join(f"    # {name}:  # the site's, in {unit}\n" for name, unit in PLACE.items())
    if not modelled:
        text += "    # reanalysis: {path: era5/*.nc}  # the long record, which every site needs\n"
    return text + "\nPaths start from the study's folder."
