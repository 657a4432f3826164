"""Any table with time stamps, as a DataFrame."""

from collections.abc import Collection, Sequence
from pathlib import Path

import pandas as pd

from windyears.config.table import FrameOptions
from windyears.readers.tables.body import Rows, read_rows
from windyears.readers.tables.clock import put_on_utc
from windyears.readers.tables.reading import Reading, distinct
from windyears.readers.tables.table import Table, read_each
from windyears.readers.tables.time_columns import find_time_columns


def read_frame(
    paths: Sequence[str | Path],
    options: FrameOptions,
    key: str,
    assume_utc: bool = True,
    only: Collection[str] | None = None,
) -> pd.DataFrame:
    """Any tables with stamps, with the rows of all files in their own order.

    Args:
        key: The place of `options` in the study, for messages.
        assume_utc: Whether a table that states no clock is on UTC. Otherwise it is refused.
        only: The names of the columns to read. By default, all.

    Returns:
        Columns of floats where most cells are numbers, and of text otherwise, indexed by UTC stamps
        without a zone. Monthly stamps stay as they are. `attrs` holds `warnings`, `counts`, `clock`
        and `time_columns`.
    """
    # Columns that begin as numbers or blanks and turn out to be text need a second reading.
    late_text: set[tuple[str, int]] = set()
    for _ in range(2):
        reading = Reading(options, key, assume_utc, thousands=True)
        tables = _read_all(paths, reading, late_text, only)
        late_text = {
            (one.table.where, at) for one in tables for at in one.columns if one.is_text(at)
        }
        if not late_text:
            break
    for rows in tables:
        for place in rows.columns:
            rows.report_unreadable(place, reading)

    frames, clocks = [], []
    for rows, timed in zip(tables, put_on_utc(tables, reading), strict=True):
        index = pd.DatetimeIndex(timed.seconds.astype("datetime64[s]"), name="time")
        columns = {
            rows.table.names[place]: values
            for place, values in sorted(timed.columns.items())
            if rows.table.label(place) or not pd.isna(values).all()
        }
        frames.append(pd.DataFrame(columns, index))
        clocks.append(timed.clock)
    frame = pd.concat(frames)
    frame.attrs = {
        "warnings": reading.warnings,
        "counts": dict(reading.counts),
        "clock": distinct(clocks),
        "time_columns": [tables[0].table.names[at] for at in tables[0].time_columns.values()],
    }
    return frame


def _read_all(
    paths: Sequence[str | Path],
    reading: Reading,
    late_text: set[tuple[str, int]],
    only: Collection[str] | None,
) -> list[Rows]:
    def read(table: Table) -> Rows:
        time_columns = find_time_columns(table, reading)
        numbers: list[int] = []
        texts: list[int] = []
        for place in sorted(set(range(len(table.names))) - set(time_columns.values())):
            if only is not None and table.names[place] not in only:
                continue
            text = table.layout.holds_text(place, reading.options.missing)
            (texts if text or (table.where, place) in late_text else numbers).append(place)
        return read_rows(table, time_columns, numbers, reading, texts)

    return read_each(paths, reading, read)
