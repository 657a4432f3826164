"""What every reader of other programs' NetCDF shares: opening, gaps, axes and times.

Attributes are understood as the CF conventions define them.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import netCDF4
import numpy as np

from windyears.errors import InputError

# Each axis' usual names, and its units in CF.
AXES = {
    "latitude": (("latitude", "lat"), ("degrees_north", "degree_north", "degrees_n")),
    "longitude": (("longitude", "lon"), ("degrees_east", "degree_east", "degrees_e")),
}
REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
# Counting from a modern day leaves any change of calendar to the library.
ORIGIN = np.datetime64("2000-01-01", "s")
_EARLIEST, _LATEST = np.datetime64("1800", "s"), np.datetime64("2200", "s")
# 190,000 years: beyond any record, and well within 64 bits as seconds.
_MOST_SECONDS = 6e12
# What follows the reference time in a time's units: `-6:00` (CF 4.4), `+0530`, `Z` or `UTC`.
_ZONE = re.compile(
    r"(?P<bare>.* since +\d+-\d+-\d+(?:[ T]+\d+(?::\d+){0,2}(?:\.\d*)?)?)(?![\d:.])(?P<zone>.*)"
)
_OFFSET = re.compile(r"(?:utc|gmt|z)? *(?:([+-]?)(\d\d??)(?::?(\d\d))?)? *(?:utc|gmt)?")
_CLOCK_NAME = re.compile(r"time.?(zone|standard|reference$)|(utc|gmt).?offset|offset.*utc|^tz$")
# CF's cell methods (appendix E) other than the mean, and the same in a name or a description.
_STATISTIC = re.compile(
    r"(?<![a-z])(std\w*|sd|sigma|deviation|variance|dispersion|max|maximum|minimum|gusts?|flags?"
    r"|uncertainty|error|number of|(?<=[a-z]_)min)(?![a-z])"
)


@contextmanager
def open_netcdf(path: str | Path, name: str) -> Iterator[netCDF4.Dataset]:
    """The file that messages call `name`. Damage is an InputError, even if found while reading."""
    try:
        with netCDF4.Dataset(path) as file:
            _check_whole(Path(path), name, file)
            yield file
    except (OSError, RuntimeError) as error:
        raise damaged(name, getattr(error, "strerror", None) or error) from error


def _check_whole(path: Path, name: str, file: netCDF4.Dataset) -> None:
    """The NetCDF library reads the missing end of a classic file as zeros, without a word."""
    if file.data_model in ("NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET"):
        from scipy.io import netcdf_file

        with path.open("rb") as stream:
            try:
                netcdf_file(stream, mmap=True).close()
                return
            except (ValueError, TypeError, IndexError):
                pass
        raise damaged(name, "its data end early")


def damaged(file: str, reason: object) -> InputError:
    return InputError(file, f"the file is damaged or cut short ({reason})", "Fetch it again")


def refuse_stray_stamps(times: np.ndarray, file: str) -> None:
    if (stray := np.isnat(times) | (times < _EARLIEST) | (times >= _LATEST)).any():
        raise _stray_stamp(file, str(times[stray][0]))


def _stray_stamp(file: str, stamp: str) -> InputError:
    cause = f"it has a stamp ({stamp}) outside the years 1800 to 2199"
    return InputError(file, cause, "Mend its time axis, or fetch it again")


def attribute(variable: netCDF4.Variable | netCDF4.Dataset, name: str) -> str:
    """As text; empty if there is none."""
    return str(variable.getncattr(name)) if name in variable.ncattrs() else ""


def dimensions_of(variable: netCDF4.Variable) -> tuple[str, ...]:
    """Without the one that counts the characters of a text."""
    return variable.dimensions[:-1] if variable.dtype == "S1" else variable.dimensions


def is_numeric(variable: netCDF4.Variable) -> bool:
    return getattr(variable.datatype, "kind", "") in ("f", "i", "u")


def standard_name(variable: netCDF4.Variable) -> str:
    """In lower case. Some programs put a prefix to the attribute, as in `CF_standard_name`."""
    names = [name for name in variable.ncattrs() if name.lower().endswith("standard_name")]
    return attribute(variable, names[0]).strip().lower() if names else ""


def is_flag(variable: netCDF4.Variable) -> bool:
    marks = {"flag_values", "flag_masks", "flag_meanings"}.intersection(variable.ncattrs())
    return bool(marks) or standard_name(variable).endswith("_flag")


def is_statistic(variable: netCDF4.Variable) -> bool:
    """Whether it is a flag, or a statistic other than the mean, whatever its standard name."""
    told = [attribute(variable, name) for name in ("long_name", "cell_methods")]
    # Brackets hold asides, such as "(see the flags)".
    text = re.sub(r"\([^)]* [^)]* [^)]*\)", " ", " ".join([variable.name, *told]).lower())
    return is_flag(variable) or bool(_STATISTIC.search(f"{text} {standard_name(variable)}"))


def floats(values: np.ndarray, dtype: type = float) -> np.ndarray:
    """What was read from a variable, with NaN for its fill, missing and out-of-range values."""
    return np.ma.filled(np.ma.asarray(values, dtype=dtype), np.nan)


def texts(variable: netCDF4.Variable) -> np.ndarray:
    """A variable as text, whether it holds strings, rows of characters or numbers."""
    values = np.asarray(variable[...])
    if values.dtype == "S1" and values.ndim:
        values = np.strings.decode(netCDF4.chartostring(values, "bytes"), errors="replace")
    return values.astype(str)


def is_axis(variable: netCDF4.Variable, which: str) -> bool:
    """Whether its name or its units make it `which` of `AXES`."""
    names, units = AXES[which]
    return variable.name.lower() in names or attribute(variable, "units").lower() in units


def has_grid(path: str | Path) -> bool:
    """Whether a file has an axis of latitudes."""
    with open_netcdf(path, str(path)) as file:
        # A list of stations may give their places too, under names of its own.
        axes = (*file.dimensions, *AXES["latitude"][0])
        variables = file.variables.values()
        return any(is_axis(one, "latitude") and one.name.lower() in axes for one in variables)


def dated_variables(file: netCDF4.Dataset, dims: Collection[str]) -> list[netCDF4.Variable]:
    """Those with units such as `hours since 1900-01-01` that lie along no other dimensions."""
    return [
        one
        for one in file.variables.values()
        if " since " in attribute(one, "units") and set(one.dimensions) <= set(dims)
    ]


def calendar_of(axis: netCDF4.Variable) -> str:
    return attribute(axis, "calendar").lower() or "standard"


def zone_of(axis: netCDF4.Variable) -> str:
    """What its units say after the reference time, such as `-3:00`; empty if nothing."""
    match = _ZONE.fullmatch(attribute(axis, "units").strip())
    return match["zone"].strip() if match else ""


def clock_attributes(holder: netCDF4.Variable | netCDF4.Dataset) -> dict[str, str]:
    """Those named like `time_zone` or `utc_offset`, which CF lacks and many loggers write."""
    names = [name for name in holder.ncattrs() if _CLOCK_NAME.search(name.lower())]
    return {name: text for name in names if (text := attribute(holder, name).strip())}


def offset_hours(zone: str) -> float | None:
    """Hours ahead of UTC of `UTC`, `-3`, `GMT+5:30` or `-0300`; None for any other text."""
    match = _OFFSET.fullmatch(zone.strip().lower().replace("−", "-"))
    if not zone.strip() or not match:
        return None
    hours = int(match[2] or 0) + int(match[3] or 0) / 60
    return None if hours > 14 else -hours if match[1] == "-" else hours


def decode_times(axis: netCDF4.Variable, name: str, nearest: int = 60) -> np.ndarray:
    """(stamp,) seconds from `ORIGIN`, rounded to the `nearest`, on its own calendar and clock.

    The zone is left to `zone_of`, because cftime passes over one such as CF's own `-6:00`.
    """
    units, numbers = attribute(axis, "units").strip(), floats(axis[...]).ravel()
    units = units.removesuffix(zone_of(axis)).strip()
    if units.startswith("nanoseconds"):
        numbers, units = numbers / 1e9, units.removeprefix("nano")
    try:
        days = [ORIGIN.item(), (ORIGIN + np.timedelta64(1, "D")).item()]
        origin, next_day = netCDF4.date2num(days, units, calendar_of(axis)).astype(float)
    except (ValueError, TypeError) as error:
        cause = f"the units of its time axis ({units}) cannot be read"
        raise InputError(name, cause, "Use CF units, such as hours since 1900-01-01") from error
    seconds = (numbers - origin) / (next_day - origin) * 86400
    if (stray := ~(np.abs(seconds) < _MOST_SECONDS)).any():
        raise _stray_stamp(name, f"{numbers[stray][0]:g} {units}")
    return np.round(seconds / nearest).astype(np.int64) * nearest


def months_of(seconds: np.ndarray, calendar: str) -> np.ndarray:
    """The month of each of `decode_times`' stamps, counted from January 1970."""
    days, day = np.unique(seconds // 86400, return_inverse=True)
    dates = np.asarray(netCDF4.num2date(days, f"days since {ORIGIN}", calendar))
    return np.array([12 * (date.year - 1970) + date.month - 1 for date in dates])[day]
