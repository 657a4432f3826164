"""From ordered stamps to the intervals that the rows stand for."""

import numpy as np

from windyears.config.table import RecordOptions
from windyears.errors import InputError
from windyears.language import message
from windyears.readers.tables.body import Rows
from windyears.readers.tables.clock import Timed
from windyears.readers.tables.names import names_an_end
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.timeline import (
    SHARE_BEFORE_STAMP,
    Channels,
    find_step,
    spread_coarse_stretches,
    warn_of_strays,
)


def to_intervals(
    where: str,
    seconds: np.ndarray,
    channels: Channels,
    stamps: str,
    options: RecordOptions,
    reading: Reading,
    main: str = "speed",
) -> tuple[np.ndarray, int]:
    """Each interval's start, and their length in seconds. `channels` are changed to match.

    Args:
        stamps: Where a stamp lies in its interval: `start`, `middle` or `end`.
        main: The channel whose step counts.
    """
    step = find_step(where, seconds, channels[main], options, reading)
    if options.step_minutes:
        seconds = seconds - int(step * SHARE_BEFORE_STAMP[stamps])
    else:
        seconds = _without_padding(seconds, step, channels, main)
        seconds = spread_coarse_stretches(
            seconds, step, SHARE_BEFORE_STAMP[stamps], channels, reading
        )
    warn_of_strays(seconds, reading)
    return seconds, step


def stamp_place(tables: list[Rows], timed: list[Timed], where: str, reading: Reading) -> str:
    """Where the tables' names and formats put a stamp in its interval."""
    places = set()
    for rows in tables:
        ending = any(names_an_end(rows.table.label(at)) for at in rows.time_columns.values())
        places.add("end" if ending else rows.table.facts.stamps)
    setting = reading.setting("stamps")
    if len(places) > 1:
        cause = "some files stamp the start of each interval and others its end"
        raise InputError(where, cause, f"Use files of one format, or set {setting} for all")
    if places == {"start"} and any(one.ends_days for one in timed):
        reading.warn(
            message(
                "Stamps of 24:00 suggest that each marks the end of its interval, but they "
                "were taken as starts. Set {setting} to end or start.",
                setting=setting,
            )
        )
    return places.pop()


def _without_padding(seconds: np.ndarray, step: int, channels: Channels, main: str) -> np.ndarray:
    """Drop the empty rows between the records, where a file has more rows than its step needs."""
    if not (np.diff(seconds) < step).any():
        return seconds
    measured = np.isfinite(channels[main])
    for name, values in channels.items():
        channels[name] = values[measured]
    return seconds[measured]
