"""A pandas series of wind speeds, read by the rules of a table."""

import numpy as np
import pandas as pd
from pandas.api.types import is_float_dtype, is_integer_dtype

from windyears.config.table import RecordOptions
from windyears.errors import InputError
from windyears.readers.hourly import HOUR
from windyears.readers.record import WindRecord
from windyears.readers.tables.intervals import to_intervals
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.timeline import Channels, put_in_order
from windyears.stats.steps import time_step

KEY = "series"


class _ArgumentReading(Reading):
    def setting(self, name: str) -> str:
        return f"`{name}`"


def read_pandas(
    series: pd.Series, utc_offset: int | None, step_minutes: float | None
) -> tuple[WindRecord, int]:
    """The record, and the hours ahead of UTC of the clock on which its days begin.

    Stamps without a zone are taken to be on that clock. Each is the start of its interval.
    """
    seconds, utc_offset = _seconds(_stamps(series), utc_offset)
    channels: Channels = {"speed": _speeds(series)}
    options = RecordOptions(step_minutes=step_minutes)
    reading = _ArgumentReading(options, KEY, assume_utc=False, thousands=False)
    try:
        seconds = put_in_order(KEY, seconds, channels, reading)
    except InputError as error:
        raise InputError(KEY, error.cause, "Give one station at one height") from error
    if (time_step(seconds, finest=True) or 0) <= HOUR or step_minutes:
        seconds, step = to_intervals(KEY, seconds, channels, "start", options, reading)
        if step <= HOUR:
            times, info = seconds.astype("datetime64[s]"), {"warnings": reading.warnings}
            return WindRecord(times, step, channels["speed"], info=info), utc_offset
    raise InputError(KEY, "its values are over an hour apart", "Give hourly or finer speeds")


def _stamps(series: pd.Series) -> pd.DatetimeIndex:
    if not isinstance(series, pd.Series):
        cause = f"it is a {type(series).__name__}, not a pandas Series"
        raise InputError(KEY, cause, "Give one column of speeds, such as table['ws']")
    if not isinstance(series.index, pd.DatetimeIndex):
        cure = "Give it one, as with series.index = pandas.to_datetime(series.index)"
        raise InputError(KEY, "its index is not a DatetimeIndex", cure)
    if series.index.hasnans:
        raise InputError(KEY, "some of its stamps are NaT", "Drop or mend those rows")
    return series.index


def _speeds(series: pd.Series) -> np.ndarray:
    if not (is_float_dtype(series) or is_integer_dtype(series)):
        cause = f"its values are of type {series.dtype}, not numbers"
        raise InputError(KEY, cause, "Convert them with pandas.to_numeric")
    speed = series.to_numpy(float, copy=True, na_value=np.nan)
    if np.isfinite(speed).sum() < 2:
        raise InputError(KEY, "it holds no record of speeds", "Give two years or more")
    return speed


def _seconds(stamps: pd.DatetimeIndex, utc_offset: int | None) -> tuple[np.ndarray, int]:
    """Seconds from 1970 in UTC, and the offset that was given or that the stamps keep."""
    if stamps.tz is None:
        if utc_offset is not None:
            cause = "the stamps have no time zone, so they cannot be moved to this clock"
            cure = "State theirs, as with series.tz_localize('UTC'), or leave `utc_offset` out"
            raise InputError("utc_offset", cause, cure)
        return _whole_seconds(stamps), 0
    seconds = _whole_seconds(stamps.tz_convert(None))
    if utc_offset is None:
        leads = np.unique(_whole_seconds(stamps.tz_localize(None)) - seconds)
        if len(leads) > 1 or (leads % HOUR).any():
            cause = f"its zone, {stamps.tz}, is not a fixed number of whole hours from UTC"
            cure = "Say on which clock days begin, as with utc_offset=-3"
            raise InputError(KEY, cause, cure)
        utc_offset = int(leads.sum()) // HOUR
    return seconds, int(utc_offset)


def _whole_seconds(stamps: pd.DatetimeIndex) -> np.ndarray:
    return stamps.round("s").to_numpy("datetime64[s]").astype(np.int64)
