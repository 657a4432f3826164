"""Irradiance held against the sun, which shows a wrong unit, clock or place."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from windyears.config.solar import Timing
from windyears.errors import InputError
from windyears.language import N_, message
from windyears.power.sun import Sun
from windyears.readers.hourly import HOUR

# How far after its stamp the middle of a value's time lies, in steps.
STEPS_TO_MIDDLE: dict[Timing, float] = {"instant": 0.0, "start": 0.5, "end": -0.5, "middle": 0.0}

# All of these are judgements.
# The brightest hours get 0.6 to 0.85 of the light above the atmosphere, and in a dull month less.
_BRIGHT_QUANTILE, _DIMMEST, _BRIGHTEST = 0.99, 0.35, 0.95
# A day is clear if it is in the brightest quarter of the month around it.
_CLEAR_QUANTILE, _AROUND, _FEWEST_CLEAR_DAYS = 0.75, "31D", 4
# Minutes between the middle of clear days' light and solar noon: clouds explain the first, and
# beyond the second a clock is nearer to an hour off than to right.
_DOUBTFUL_MINUTES, _WRONG_MINUTES = 18, 42
# Daylight saving puts over half of the days an hour off, and a wrong file or two fewer.
_STRAY_SHARE = 0.1
# Twilight and the edges of clouds explain this much, in W/m², over the light above the atmosphere.
_TWILIGHT, _IMPOSSIBLE_SHARE = 50.0, 0.005
# How far DNI cos(zenith) + DHI may be from GHI over a whole record.
_CLOSURE = 0.1


def check_unit(ghi: np.ndarray, stamps: np.ndarray, sun: Sun, unit: str, key: str) -> None:
    """Refuse irradiance whose brightest values are far from any sky's. It needs no right clock."""
    held = np.isfinite(ghi)
    bright = np.quantile(ghi[held], _BRIGHT_QUANTILE)
    possible = np.quantile(sun.above_atmosphere(stamps[held]), _BRIGHT_QUANTILE)
    if not _DIMMEST * possible <= bright <= _BRIGHTEST * possible:
        cause = (
            f"read as {unit}, the brightest irradiance is about {bright:.4g} W/m², where the sun "
            f"gives {possible:.0f} above the atmosphere"
        )
        raise InputError(key, cause, f"Set `{key}.unit`, or check the column and the `latitude`")


def minutes_late(ghi: np.ndarray, moments: np.ndarray, sun: Sun) -> np.ndarray:
    """(clear day,) how long after solar noon each clear day's light has its middle.

    The middle is the phase of the day's first harmonic: arg Σ ghi exp(i hour angle).
    """
    hours = sun.hours_after_noon(moments)
    noons = (moments - np.round(hours * HOUR).astype(np.int64) + 240 * sun.longitude).astype(int)
    light = np.nan_to_num(ghi)
    terms = {"light": light, "phasor": light * np.exp(2j * np.pi * hours / 24)}
    days = pd.DataFrame(terms).groupby(noons.astype("datetime64[s]").astype("datetime64[D]")).sum()
    usual = days["light"].rolling(_AROUND, center=True).quantile(_CLEAR_QUANTILE)
    # Near the polar night even a clear day has too little light to tell by.
    clear = (days["light"] >= usual) & (days["light"] > 0.1 * days["light"].max())
    return np.angle(days["phasor"][clear].to_numpy()) / (2 * np.pi) * 24 * 60


def fitting_timing(late: np.ndarray, step_seconds: int) -> Timing:
    """The reading of the stamps that best fits the sun, from `minutes_late` of the bare stamps."""
    lag = float(np.median(late)) * 60 / step_seconds if len(late) else 0.0
    return min(STEPS_TO_MIDDLE, key=lambda timing: abs(lag + STEPS_TO_MIDDLE[timing]))


def check_clock(late: np.ndarray, key: str) -> Iterator[str]:
    """Refuse a clock that is an hour off or more, and warn of one that is less so."""
    if len(late) < _FEWEST_CLEAR_DAYS:
        yield N_("The record is too short for its clock to be checked against the sun.")
        return
    usual = float(np.median(late))
    stray = (np.abs(late - usual) > _WRONG_MINUTES).mean()
    found = (
        message(
            "On clear days the light peaks {minutes:.0f} minutes after solar noon",
            minutes=abs(usual),
        )
        if usual > 0
        else message(
            "On clear days the light peaks {minutes:.0f} minutes before solar noon",
            minutes=abs(usual),
        )
    )
    cause = found[0].lower() + found[1:]
    cure = message(
        "Check the `longitude` (west is negative), and `{key}.utc_offset`, `time_zone` and "
        "`stamps`; `shift_hours` corrects a clock that the file states wrongly",
        key=key,
    )
    if abs(usual) > _WRONG_MINUTES:
        raise InputError(key, cause, cure)
    if stray > _STRAY_SHARE:
        cause = f"on {stray:.0%} of the clear days the light peaks an hour or so from solar noon"
        cure = f"If the clock follows daylight saving, set `{key}.time_zone`; or check each file's"
        raise InputError(key, cause, cure)
    if abs(usual) > _DOUBTFUL_MINUTES:
        yield message("{result:t}. {cure:t}.", result=found, cure=cure)


def check_daylight(ghi: np.ndarray, above: np.ndarray, key: str) -> np.ndarray:
    """(row,) which values pass the light `above` the atmosphere by far. Many are refused."""
    excess = np.nan_to_num(ghi - above - _TWILIGHT).clip(0)
    if (share := excess.sum() / np.nansum(ghi)) > _IMPOSSIBLE_SHARE:
        cause = f"{share:.1%} of the light is more than the sun can give at that time and place"
        cure = (
            "Check the `latitude` (south is negative), that the column is global horizontal "
            f"irradiance, and that any code for a gap is in `{key}.missing`"
        )
        raise InputError(key, cause, cure)
    # Light that clouds reflect can briefly add half as much again.
    return ghi > 1.5 * above + 2 * _TWILIGHT


def parts_add_up(values: dict[str, np.ndarray], elevation: np.ndarray) -> bool:
    """Whether the direct and the diffuse light, so far as they are given, agree with GHI."""
    parts = [values[name] for name in ("bhi", "dhi") if name in values]
    if "dni" in values:
        beam = values["dni"] * np.sin(np.radians(elevation)).clip(0)
        parts = [beam, *([values["dhi"]] if "dhi" in values else [])]
    total = np.sum(parts, axis=0) if parts else values["ghi"]
    held = np.isfinite(total + values["ghi"])
    # One part alone is anything from a tenth of the whole to all of it.
    least = 1 - _CLOSURE if len(parts) == 2 else _CLOSURE
    whole = values["ghi"][held].sum()
    return bool(least * whole <= total[held].sum() <= (1 + _CLOSURE) * whole)
