"""Any table with time stamps, as a DataFrame."""

import io
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from windyears.config.table import FrameOptions
from windyears.errors import InputError
from windyears.ingest.sniff import members


def read_frame(
    paths: Sequence[str | Path], options: FrameOptions, key: str, assume_utc: bool = True
) -> pd.DataFrame:
    """The rows of all files in their own order, indexed by UTC stamps without a zone."""
    frames = []
    for member in members(paths):
        frame = pd.read_csv(io.BytesIO(member.read()))
        words = ("time", "date", "data", "month", "stamp")
        named = [name for name in frame if any(word in name.lower() for word in words)]
        name = (options.time_column or named or frame.columns)[0]
        text = frame.pop(name).astype(str)
        stated = "utc" in name.lower() or pd.Series([text[0]]).str.contains(r":.*[-+Z]")[0]
        if not (stated or assume_utc or options.utc_offset is not None):
            raise InputError(member.name, "its clock is not stated", f"Set `{key}.utc_offset`")
        spelling = "%Y%m%d%H" if text[0].isdigit() else "ISO8601"
        times = pd.to_datetime(text, format=spelling, utc=True).dt.tz_localize(None)
        times -= pd.Timedelta(hours=0 if stated else options.utc_offset or 0)
        frames.append(frame.set_index(pd.DatetimeIndex(times, name="time").as_unit("s")))
    return pd.concat(frames)
