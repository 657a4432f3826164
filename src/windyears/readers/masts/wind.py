"""The wind in one or several NetCDF series."""

import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from windyears.config.table import TableOptions
from windyears.errors import InputError
from windyears.language import N_, message
from windyears.readers.grids.names import speed_unit
from windyears.readers.grids.nodes import wrapped
from windyears.readers.masts.choice import AbsentHeight, Anemometer, MastChoice, choose_sensors
from windyears.readers.masts.stamps import stamp_place, utc_seconds
from windyears.readers.masts.variables import MastSensor, beside, path_of
from windyears.readers.netcdf import (
    AXES,
    attribute,
    floats,
    is_axis,
    is_flag,
    is_numeric,
    open_netcdf,
    standard_name,
)
from windyears.readers.record import METRES_PER_SECOND, WindRecord, nearest_height
from windyears.readers.sniff import Member
from windyears.readers.tables.channels import is_impossible, join_channels, report_impossible
from windyears.readers.tables.intervals import to_intervals
from windyears.readers.tables.names import meaning
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.reading import NothingToRead, Reading, distinct
from windyears.readers.tables.timeline import Channels, put_in_order, refuse_coarse
from windyears.readers.tables.units import warn_of_overruled_unit

# No speed or direction is this large, so it is a code such as -9999 that no attribute declares.
_SMALLEST_CODE = 999
# A judgement, in degrees: a buoy's swing or a rounded position is less.
_SAME_PLACE = 0.1


@dataclass(frozen=True)
class _MastFile:
    where: str
    seconds: np.ndarray
    channels: Channels
    height: float | None
    info: dict[str, Any]


def read_masts(
    members: Sequence[Member], options: TableOptions, key: str, assume_utc: bool, keep_others: bool
) -> WindRecord:
    """Join NetCDF series of one place into one record of wind.

    The arguments are those of `readers.source.read_source`.

    Returns:
        Speeds in m/s, stamped in UTC at the start of each interval, with the files' other heights.
        `info["warnings"]` tells what was assumed.
    """
    reading = Reading(options, key, assume_utc, thousands=False)
    files = _read_each(members, options, reading, keep_others)
    files = _at_one_height(files, options, reading, keep_others)
    first = files[0]
    _refuse_mixtures(files, reading)
    seconds = np.concatenate([one.seconds for one in files])
    channels = join_channels([one.channels for one in files])
    if np.isnan(channels["speed"]).all():
        cure = f"Use another {reading.setting('height')} or {reading.setting('column')}"
        raise InputError(first.where, f"every value of {first.info['column']} is missing", cure)
    reading.count("rows", len(seconds))
    if not options.step_minutes:
        refuse_coarse(first.where, seconds[:10_000], reading)
    seconds = put_in_order(first.where, seconds, channels, reading)
    reading.count("missing_values", np.isnan(channels["speed"]).sum())
    stamps = first.info["stamps"]
    seconds, step = to_intervals(first.where, seconds, channels, stamps, options, reading)
    found = {name: values for name, values in channels.items() if np.isfinite(values).any()}
    return WindRecord(
        times=seconds.astype("datetime64[s]"),
        step_seconds=step,
        speed=found["speed"],
        direction=found.get("direction"),
        height=options.height or first.height,
        other_heights={at: one for at, one in found.items() if isinstance(at, float)},
        others={name[0]: one for name, one in found.items() if isinstance(name, tuple)},
        info={
            **first.info,
            "files": len(files),
            "clock": distinct(one.info["clock"] for one in files),
            "counts": dict(reading.counts),
            "warnings": reading.warnings,
        },
    )


def _read_each(
    members: Sequence[Member], options: TableOptions, reading: Reading, keep_others: bool
) -> list[_MastFile]:
    files, passed_over = [], []
    absent: list[InputError] = []
    with tempfile.TemporaryDirectory(prefix="windyears-") as folder:
        for member in members:
            try:
                if member.kind != "netcdf":
                    cure = f"Narrow {reading.setting('path')}, or fetch this file again"
                    raise NothingToRead(member.name, "it is not NetCDF, unlike the others", cure)
                with open_netcdf(member.as_file(Path(folder, "member")), member.name) as file:
                    try:
                        files.append(_read(file, member.name, options, reading, keep_others))
                    except AbsentHeight as error:
                        absent.append(error)
                        if len(absent) == sum(one.kind == "netcdf" for one in members):
                            raise
                        anywhere = options.model_copy(update={"height": None, "column": None})
                        unheard = Reading(options, reading.key, reading.assume_utc, thousands=False)
                        files.append(_read(file, member.name, anywhere, unheard, keep_others))
            except NothingToRead as error:
                if not member.packed:
                    raise
                passed_over.append((member.kind != "netcdf", error))
    if not files:
        raise min(passed_over, key=lambda one: one[0])[1]
    if len(absent) == len(files):
        raise absent[0]
    for _, passed in passed_over:
        reading.warn(
            message("{where:t} was passed over: {cause}.", where=passed.where, cause=passed.cause)
        )
    return files


def _at_one_height(
    files: list[_MastFile], options: TableOptions, reading: Reading, keep_others: bool
) -> list[_MastFile]:
    """Of a file for each height, those at the wanted one come first, and alone give the speed."""
    heights = sorted({one.height for one in files if one.height})
    if len(heights) < 2:
        return files
    wanted = nearest_height(heights, options.height)
    main, rest = [], []
    for one in files:
        if one.height in (None, wanted):
            main.append(one)
            continue
        speed = one.channels["speed"]
        channels: Channels = {"speed": np.full(len(speed), np.nan), one.height: speed}
        if keep_others:
            channels[(f"speed {one.height:g} m",)] = speed.copy()
        rest.append(replace(one, channels=channels))
    own, others = (np.concatenate([one.seconds for one in part]) for part in (main, rest))
    if (lacking := len(np.setdiff1d(others, own))) or not options.height:
        levels, setting = ", ".join(f"{one:g} m" for one in heights), reading.setting("height")
        if lacking:
            reading.warn(
                message(
                    "The files are at {levels}. The wind at {wanted:g} m was read, and {lacking} "
                    "stamps that have only another are gaps. Set {setting} to choose.",
                    levels=levels,
                    wanted=wanted,
                    lacking=lacking,
                    setting=setting,
                )
            )
        else:
            reading.warn(
                message(
                    "The files are at {levels}. The wind at {wanted:g} m was read. Set {setting} "
                    "to choose.",
                    levels=levels,
                    wanted=wanted,
                    setting=setting,
                )
            )
    return main + rest


def _refuse_mixtures(files: list[_MastFile], reading: Reading) -> None:
    first = files[0]
    for one in files[1:]:
        if one.info["stamps"] != first.info["stamps"]:
            cause = f"its stamps mark each interval's {one.info['stamps']}, unlike {first.where}'s"
        elif any(
            abs(one.info[axis] - first.info[axis]) > _SAME_PLACE
            for axis in AXES.keys() & one.info.keys() & first.info.keys()
        ):
            cause = f"it is of another place than {first.where}"
        else:
            continue
        raise InputError(one.where, cause, f"Narrow {reading.setting('path')} to files that agree")


def _read(
    file: netCDF4.Dataset, where: str, options: TableOptions, reading: Reading, keep_others: bool
) -> _MastFile:
    choice = choose_sensors(file, options, where, reading)
    sensor = choice.speed[0]
    seconds, clock = utc_seconds(file, sensor.time, where, reading)
    unit = _unit(sensor, options, where, reading)
    channels = _channels(choice, unit, options, keep_others)
    report_impossible(where, sensor.name, channels["speed"], reading)
    for name in channels.keys() & {"speed", *choice.other_heights}:
        channels[name][is_impossible(channels[name])] = np.nan
    _warn_of_doubts(sensor, options, reading)
    names = [one.name for one in choice.speed]
    info = {
        "format": N_("NetCDF series"),
        "columns": choice.offered,
        "time_columns": [path_of(sensor.time)],
        "column": ", ".join(names),
        "speed_columns": names,
        "direction_column": choice.vane and str(choice.vane),
        "unit": unit,
        "unit_stated": bool(options.unit or _stated_unit(sensor)),
        "clock": clock,
        "stamps": options.stamps or stamp_place(sensor.time),
    }
    return _MastFile(where, seconds, channels, sensor.height, info | _position(file, sensor))


def _units(sensor: MastSensor) -> str:
    keys = [key for key in sensor.variable.ncattrs() if key.lower() in ("units", "unit")]
    return attribute(sensor.variable, keys[0]).strip() if keys else ""


def _stated_unit(sensor: MastSensor) -> str | None:
    """A key of `METRES_PER_SECOND`, by its units, or else by its name or long name."""
    if not (units := _units(sensor)):
        return meaning(f"{sensor.variable.name} {attribute(sensor.variable, 'long_name')}").unit
    plain = units.replace("_", " ").replace("**", "").replace("^", "")
    return speed_unit(units) or (None if re.search("2|mm", plain) else meaning(plain).unit)


def _unit(sensor: MastSensor, options: TableOptions, where: str, reading: Reading) -> str:
    stated, setting = _stated_unit(sensor), reading.setting("unit")
    if options.unit and stated not in (None, options.unit):
        warn_of_overruled_unit(str(stated), options.unit, reading)
    if not (options.unit or stated):
        if _units(sensor):
            cause = f"`{sensor.name}` is in `{_units(sensor)}`, which is not a known unit of speed"
            raise InputError(where, cause, f"Set {setting}, or another {reading.setting('column')}")
        reading.warn(
            message(
                "{name!r} has no units, so it was read as m/s. Set {setting} to confirm that.",
                name=sensor.name,
                setting=setting,
            )
        )
    return options.unit or stated or "m/s"


def _channels(choice: MastChoice, unit: str, options: TableOptions, keep_others: bool) -> Channels:
    codes = [number for code in options.missing if (number := to_number(code)) is not None]

    def read(sensor: MastSensor) -> np.ndarray:
        values = sensor.values()
        coded = np.isin(values.astype(np.float32), np.array(codes, np.float32))
        smallest = 9999 if _stated_unit(sensor) == "cm/s" else _SMALLEST_CODE
        return np.where(coded | (np.abs(values) >= smallest), np.nan, values)

    def in_metres(anemometer: Anemometer) -> list[np.ndarray]:
        return [
            read(one) * METRES_PER_SECOND[options.unit or _stated_unit(one) or unit]
            for one in anemometer
        ]

    def speed(parts: list[np.ndarray]) -> np.ndarray:
        return parts[0] if len(parts) == 1 else np.hypot(*parts)

    parts = in_metres(choice.speed)
    channels: Channels = {"speed": speed(parts)}
    if vane := choice.vane:
        degrees = np.degrees(read(vane)) if _units(vane).lower().startswith("rad") else read(vane)
        turned = 180 * (standard_name(vane.variable) == "wind_to_direction")
        channels["direction"] = np.where(np.abs(degrees) <= 360, (degrees + turned) % 360, np.nan)
    elif len(parts) == 2:
        channels["direction"] = np.degrees(np.arctan2(-parts[0], -parts[1])) % 360
    for height, anemometer in choice.other_heights.items():
        if _stated_unit(anemometer[0]) or not _units(anemometer[0]):
            channels[height] = speed(in_metres(anemometer))
            if keep_others:
                channels[(f"speed {height:g} m",)] = channels[height].copy()
    if keep_others and len(parts) == 2:
        channels.update({(one.name,): part for one, part in zip(choice.speed, parts, strict=True)})
    return channels


def _warn_of_doubts(sensor: MastSensor, options: TableOptions, reading: Reading) -> None:
    if sensor.doubtful_axis:
        reading.warn(
            message(
                "{doubtful_axis!r} was taken as the height above the ground.",
                doubtful_axis=sensor.doubtful_axis,
            )
        )
    variable = sensor.variable
    others = beside(variable)
    linked = attribute(variable, "ancillary_variables").split()
    for one in filter(is_numeric, others):
        marked = re.fullmatch(rf"(qc|flag)_{re.escape(variable.name)}", one.name) or (
            re.fullmatch(rf"{re.escape(variable.name)}_(qc|flags?|status)", one.name)
        )
        if marked or (one.name in linked and is_flag(one)):
            flags = MastSensor(one, "flag", sensor.time, sensor.at, None).values()
            if len(np.unique(flags[np.isfinite(flags)])) > 1:
                reading.warn(
                    message(
                        "The flags in {name!r} were not applied. Leave out faulty stretches "
                        "with `quality.exclude`.",
                        name=one.name,
                    )
                )
    for key in options.where.keys() - {*sensor.at, *(one.name for one in others)}:
        reading.warn(
            message(
                "{setting} was not used: the speed has no {key!r}.",
                setting=reading.setting("where"),
                key=key,
            )
        )


def _position(file: netCDF4.Dataset, sensor: MastSensor) -> dict[str, float]:
    """From coordinates, or else from the file's attributes. Empty unless both are found."""
    position = {}
    for which, (names, _) in AXES.items():
        stated = [to_number(attribute(file, key)) for key in file.ncattrs() if key.lower() in names]
        values = np.array([one for one in stated if one is not None])
        for one in beside(sensor.variable):
            if is_numeric(one) and is_axis(one, which):
                index = tuple(sensor.at.get(dim, slice(None)) for dim in one.dimensions)
                values = floats(one[index or ...]).ravel()
        if len(values := values[np.abs(values) <= 360]):
            position[which] = round(float(wrapped(np.median(values))), 4)
    # A logger without a position fix writes zeros.
    return position if len(position) == 2 and any(position.values()) else {}
