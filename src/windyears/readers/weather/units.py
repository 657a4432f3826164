"""From a file's units to W/m² and °C."""

import re
from collections.abc import Mapping

import numpy as np

from windyears.config.solar import Weather
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.hourly import HOUR
from windyears.readers.tables.spellings import fold
from windyears.readers.weather.names import plain

_WATTS = {"W/m2": 1.0, "kW/m2": 1e3}
_JOULES = {"Wh/m2": 3600.0, "kWh/m2": 3.6e6, "J/m2": 1.0, "kJ/m2": 1e3, "MJ/m2": 1e6, "J/cm2": 1e4}
# W m-2, W m**-2, Wh/m^2 and _wm2; and MJ/hr, which is how NASA POWER writes MJ/m² in an hour.
_UNIT = re.compile(r"(?<![a-z])([km]?(?:wh?|j))[ _/.]*(?:(c?m)[ *^-]*2|hr)(?![a-z0-9])")
_FAHRENHEIT = re.compile(r"(?:°|deg\w* ?|[_ (\[])f(?:ahrenheit)?\b")
_ERA5_NAMES = ("ssrd", "surfacesolarradiationdownwards", "fdir")
# In °C, just beyond the coldest and the hottest air ever measured.
_COLDEST, _HOTTEST = -90.0, 60.0
# Judgements. Hourly sums fall in about one step of five, and a running sum only by its packing.
_FALL_JOULES, _FALLING_SHARE = 2000.0, 0.01
# A judgement: more than this share of impossible values is a wrong unit, not a few faults.
_FAULTY_SHARE = 0.01


def refuse_long_step(step_seconds: int | None, where: str) -> int:
    if step_seconds is None:
        raise InputError(where, "it holds a single value", "Give years of hourly irradiance")
    if step_seconds > HOUR:
        cause = f"its values are {step_seconds / HOUR:g} hours apart, which hides the day's shape"
        raise InputError(where, cause, "Get irradiance for every hour")
    return step_seconds


def convert(
    stamps: np.ndarray,
    step_seconds: int,
    values: Mapping[str, np.ndarray],
    labels: Mapping[str, str],
    options: Weather,
    where: str,
    key: str,
) -> tuple[dict[str, np.ndarray], str]:
    """Each quantity in mean W/m² or in °C, and the unit that GHI was read in.

    Args:
        stamps: (stamp,) sorted, in seconds from 1970 in UTC.
        values: (stamp,) for each quantity, as the files hold them.
        labels: Each quantity's name in the files, with any unit.
    """
    main = options.unit or stated_unit(labels["ghi"]) or "W/m2"
    running = main in _JOULES and _is_running_sum(stamps, values["ghi"] * _JOULES[main])
    converted = {}
    for quantity, own in values.items():
        if quantity == "temperature":
            converted[quantity] = _to_celsius(own, labels[quantity], where, key)
            continue
        unit = options.unit or stated_unit(labels[quantity]) or main
        factor = _WATTS[unit] if unit in _WATTS else _JOULES[unit] / step_seconds
        # Instruments and packing give a little less than zero at night.
        converted[quantity] = (factor * (_each_hour(stamps, own) if running else own)).clip(0)
    return converted, message("{main}, summed through each UTC day", main=main) if running else main


def stated_unit(label: str) -> str | None:
    """The unit of irradiance that a column's label states, or else that its name implies."""
    if match := _UNIT.search(fold(label)):
        spelt = f"{match[1]}/{match[2] or 'm'}2"
        return next((unit for unit in (*_WATTS, *_JOULES) if unit.lower() == spelt), None)
    return "J/m2" if plain(label) in _ERA5_NAMES else None


def _is_running_sum(stamps: np.ndarray, joules: np.ndarray) -> bool:
    """Whether hourly J/m² add up through each UTC day, from 01:00 to 00:00, as ERA5-Land's do."""
    within_day = (np.diff(stamps) == HOUR) & (stamps[1:] // HOUR % 24 != 1)
    changes = np.diff(joules)[within_day]
    changes = changes[np.abs(changes) > _FALL_JOULES]
    return len(changes) > 0 and bool((changes < 0).mean() < _FALLING_SHARE)


def _each_hour(stamps: np.ndarray, running_sum: np.ndarray) -> np.ndarray:
    """What each hour added to such a sum; NaN where the hour before it is absent."""
    follows = np.diff(stamps, prepend=stamps[0]) == HOUR
    added = np.where(follows, np.diff(running_sum, prepend=np.nan), np.nan)
    return np.where(stamps // HOUR % 24 == 1, running_sum, added)


def _to_celsius(values: np.ndarray, label: str, where: str, key: str) -> np.ndarray:
    """°F must be stated, whereas kelvins are told by their size. A stray value becomes NaN."""
    if not (held := np.isfinite(values)).any():
        return values
    if _FAHRENHEIT.search(fold(label)):
        values = (values - 32) / 1.8
    elif np.median(values[held]) > 273.15 + _COLDEST:
        values = values - 273.15
    impossible = (values < _COLDEST) | (values > _HOTTEST)
    if impossible.sum() > _FAULTY_SHARE * held.sum():
        cause = f"{label!r} cannot be the air's temperature: it has {values[impossible][0]:.4g} °C"
        cure = (
            f"End its name with (°F) if it is in that unit, list a code in `{key}.missing`, or set "
            f"`{key}.columns.temperature`"
        )
        raise InputError(where, cause, cure)
    return np.where(impossible, np.nan, values)
