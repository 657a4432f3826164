"""Measured power or energy in users' tables, as hourly means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windyears.config.table import PowerTable
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.hourly import HOUR, interval_means
from windyears.readers.tables.clock import put_on_utc
from windyears.readers.tables.intervals import stamp_place, to_intervals
from windyears.readers.tables.ons import ons_unit
from windyears.readers.tables.power_columns import read_power_rows
from windyears.readers.tables.power_units import (
    FACTORS,
    SHARES,
    is_energy,
    share_in_name,
    unit_in_name,
    unit_in_title,
)
from windyears.readers.tables.reading import Reading, distinct, first_of, listed
from windyears.readers.tables.table import Table, read_each
from windyears.readers.tables.timeline import Channels, put_in_order, refuse_coarse
from windyears.readers.tables.units import warn_of_overruled_unit

# All of these are judgements.
# Solar panels pass their rating in cold sunshine, but not by this much.
HIGHEST_CAPACITY_FACTOR = 1.3
# More than this share of the values are no stray faults.
_STRAY_SHARE = 0.001
# Two values that differ by less than this share of the highest differ only by rounding.
_ROUNDING = 0.002
# A running total falls, when its meter is reset, under this often for each of so many rises.
_RESETS, _FEWEST_RISES = 0.01, 200


@dataclass(frozen=True)
class HourlyPower:
    """Consecutive hours from `start` on the study's clock, NaN where there is no value."""

    start: np.datetime64
    # Mean MW, or shares of the capacity if `per_unit`. A plant's own use makes some negative.
    value: np.ndarray
    per_unit: bool
    # As JSON: `format`, `files`, `columns`, `column`, `unit`, `unit_stated`, `clock`, `stamps`,
    # `step_hours`, `counts` of what was dropped or merged, and `warnings`, a list of sentences.
    info: Mapping[str, Any]

    @property
    def times(self) -> np.ndarray:
        return self.start + np.arange(len(self.value))


def read_power(
    paths: Sequence[str | Path],
    options: PowerTable,
    key: str,
    utc_offset: int,
    min_coverage: float = 0.5,
    assume_utc: bool = False,
) -> HourlyPower:
    """Join tables of power or energy, at a step of up to 6 hours, into hourly means.

    Args:
        key: The place of `options` in the study, such as `series.load`, for messages.
        utc_offset: The hours that the result's clock is ahead of UTC.
        min_coverage: The share of an hour, 0-1, that must be measured. With less it is NaN.
        assume_utc: Whether a table that states no clock is on UTC. Otherwise it is refused.

    Returns:
        The hours from the first with a value to the last, moved by `shift_hours`.
    """
    reading = Reading(options, key, assume_utc, thousands=True)
    read = read_each(paths, reading, lambda table: read_power_rows(table, options, reading))
    tables = [rows for rows, _ in read]
    first = tables[0].table
    where = first_of([rows.table.where for rows in tables])
    column = first.names[read[0][1]]
    timed = put_on_utc(tables, reading)
    seconds = np.concatenate([one.seconds for one in timed])
    parts = [one.columns[place] for one, (_, place) in zip(timed, read, strict=True)]
    reading.count("rows", len(seconds))
    if not options.step_minutes:
        refuse_coarse(where, seconds[:10_000], reading, "the power")
    if all(np.isnan(part).all() for part in parts):
        cure = f"Use another file, or another {reading.setting('column')}"
        raise InputError(where, f"every value of {column!r} is missing", cure)

    stated = [_stated_unit(rows.table, place, options, reading) for rows, place in read]
    guess = None if all(stated) else _guess_unit(first, column, np.concatenate(parts), reading)
    units = [str(unit or guess) for unit in stated]
    if len({(unit in SHARES, is_energy(unit)) for unit in units}) > 1:
        cause = f"the files are in unlike units: {listed(dict.fromkeys(units))}"
        raise InputError(where, cause, f"Narrow {reading.setting('path')} to files of one kind")
    value = np.concatenate([part * FACTORS[unit] for part, unit in zip(parts, units, strict=True)])
    if units[0] in SHARES:
        value = _checked_shares(where, column, value, units[0], reading)

    channels: Channels = {"value": value}
    rounding = _ROUNDING * np.nanmax(abs(value)) or 1.0
    seconds = put_in_order(where, seconds, channels, reading, "value", rounding)
    reading.count("missing_values", np.isnan(channels["value"]).sum())
    _refuse_running_total(where, column, channels["value"])
    stamps = options.stamps or stamp_place(tables, timed, where, reading)
    seconds, step = to_intervals(where, seconds, channels, stamps, options, reading, "value")
    if is_energy(units[0]):
        channels["value"] = channels["value"] * _steps_an_hour(where, step, options, reading)
    if step > HOUR:
        reading.warn(
            message(
                "Each value fills {step:g} hours, so the hourly changes are not real.",
                step=step / HOUR,
            )
        )
    seconds = seconds + round((utc_offset + options.shift_hours) * HOUR)
    start, hourly = _hourly(where, seconds, step, channels["value"], min_coverage)
    info = {
        "format": distinct(rows.table.format for rows in tables),
        "files": len(tables),
        "columns": first.names,
        "column": column,
        "unit": distinct(units),
        "unit_stated": guess is None,
        "clock": distinct(one.clock for one in timed),
        "stamps": stamps,
        "step_hours": step / HOUR,
        "counts": dict(reading.counts),
        "warnings": reading.warnings,
    }
    return HourlyPower(start, hourly, units[0] in SHARES, info)


def _stated_unit(table: Table, place: int, options: PowerTable, reading: Reading) -> str | None:
    label = table.label(place)
    named = share_in_name(label) or unit_in_name(label) or ons_unit(table, place)
    if options.unit and named and FACTORS[options.unit] != FACTORS[named]:
        warn_of_overruled_unit(named, options.unit, reading)
    return options.unit or named


def _guess_unit(table: Table, column: str, values: np.ndarray, reading: Reading) -> str:
    is_small = np.nanquantile(values, 1 - _STRAY_SHARE) <= HIGHEST_CAPACITY_FACTOR
    unit = "per-unit" if is_small else unit_in_title(table) or "MW"
    reading.warn(
        message(
            "{column!r} states no unit, so it was read as {unit:t}. Set {setting} to confirm "
            "or change that.",
            column=column,
            unit=unit,
            setting=reading.setting("unit"),
        )
    )
    return unit


def _checked_shares(
    where: str, column: str, value: np.ndarray, unit: str, reading: Reading
) -> np.ndarray:
    """Refuse MW or percent taken for capacity factors, and drop a few strays."""
    over = abs(value) > HIGHEST_CAPACITY_FACTOR
    if not over.any():
        return value
    cause = message(
        "{count} values of {column!r}, read as {unit:t}, cannot be capacity factors: they "
        "reach {most:g}",
        count=over.sum(),
        column=column,
        unit=unit,
        most=abs(value[over]).max() / FACTORS[unit],
    )
    if over.sum() > _STRAY_SHARE * np.isfinite(value).sum():
        cure = f"Set {reading.setting('unit')}, or add a code to {reading.setting('missing')}"
        raise InputError(where, cause, cure)
    reading.count("impossible_values", over.sum())
    reading.warn(message("{cause:t}. They are taken as missing.", cause=cause))
    return np.where(over, np.nan, value)


def _refuse_running_total(where: str, column: str, value: np.ndarray) -> None:
    changes = np.diff(value[np.isfinite(value)])
    rises, falls = (changes > 0).sum(), (changes < 0).sum()
    if rises >= _FEWEST_RISES and falls < _RESETS * rises:
        cause = f"{column!r} hardly ever falls, like a meter's running total"
        raise InputError(where, cause, "Give the energy of each step, or the mean power")


def _steps_an_hour(where: str, step: int, options: PowerTable, reading: Reading) -> float:
    if reading.counts["records_at_a_longer_step"]:
        cause = "it holds energy, and its step changes"
        raise InputError(where, cause, "Give mean power, or keep to one step")
    if step != HOUR and not options.unit:
        reading.warn(
            message(
                "Each value was taken as the energy of {step:g} minutes. Set {setting} to "
                "confirm or change that.",
                step=step / 60,
                setting=reading.setting("unit"),
            )
        )
    return HOUR / step


def _hourly(
    where: str, starts: np.ndarray, step: int, value: np.ndarray, min_coverage: float
) -> tuple[np.datetime64, np.ndarray]:
    first, hourly = interval_means(starts, step, value, min_coverage)
    held = np.flatnonzero(np.isfinite(hourly))
    if not len(held):
        cause = f"no hour is measured for {100 * min_coverage:g} % of its length"
        raise InputError(where, cause, "Check the stamps and `step_minutes`")
    return np.datetime64(first + int(held[0]), "h"), hourly[held[0] : held[-1] + 1]
