"""Splitting one block of lines into the cells of the wanted columns."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.readers.tables.layout import split
from windyears.readers.tables.numbers import to_number
from windyears.readers.tables.spellings import LONGEST_STAMP
from windyears.readers.tables.table import Table

# Only a short cut: any other word for a missing value is found cell by cell.
_COMMON_MISSING = ["", "NaN", "NAN", "nan", "NA", "N/A", "null", "-"]


@dataclass(frozen=True)
class Cells:
    # By the column's place: floats if the column is plainly numeric, else strings. The column of
    # dates may be bytes of a fixed width.
    columns: dict[int, np.ndarray]
    # For each row: its line within the block, from 0.
    lines: np.ndarray
    # Rows with numbers beyond the header's last column, and rows that end early.
    long: np.ndarray
    short: np.ndarray


def split_block(
    block: bytes,
    first_line: int,
    table: Table,
    numbers: Collection[int],
    texts: Collection[int],
    decimal: str,
    dates: int | None = None,
) -> Cells:
    """With pandas, unless a quoted cell runs over several lines.

    Args:
        dates: One of `texts` that only `read_stamps` will see. It is kept as bytes where it can be,
            since a string for each stamp takes longer than all the rest of the table.
    """
    separator = table.layout.separator
    block = block if block.endswith(b"\n") else block + b"\n"
    if separator == " ":
        block = b"\n".join(b" ".join(line.split()) for line in block.split(b"\n"))
    cells = _by_lines(block, table, numbers, texts, decimal, dates) or _by_rows(
        block, first_line, table, {*numbers, *texts}
    )
    if table.in_workbook:
        # A sheet's cells cannot slip sideways, so its rows may be of any length.
        cells.long[:] = cells.short[:] = False
    return cells


def _by_lines(
    block: bytes,
    table: Table,
    numbers: Collection[int],
    texts: Collection[int],
    decimal: str,
    dates: int | None,
) -> Cells | None:
    separator, width = table.layout.separator, len(table.names)
    letters = np.frombuffer(block, np.uint8)
    ends = np.flatnonzero(letters == ord("\n"))
    starts = np.append(0, ends[:-1] + 1)
    between = letters == ord(separator)
    if b'"' in block:
        quoted = np.logical_xor.accumulate(letters == ord('"'))
        if quoted[ends].any():
            return None
        between &= ~quoted
    counts = 1 + np.diff(np.searchsorted(np.flatnonzero(between), ends), prepend=0)
    lines = np.flatnonzero(ends - starts >= counts)
    if not len(lines):
        return Cells({}, lines, lines > 0, lines > 0)
    # pandas pads every row to the header's width, which blank lines would multiply.
    if len(ends) * width > 20 * len(block):
        return None
    dtypes = dict.fromkeys(texts, "object")
    if dates is not None and block.isascii():
        dtypes[dates] = f"S{min(LONGEST_STAMP, (ends - starts).max())}"
    header = separator.join(map(str, range(width))).encode() + b"\n"
    try:
        frame = pd.read_csv(
            io.BytesIO(header + block),
            sep=separator,
            decimal="." if decimal == separator else decimal,
            index_col=False,
            usecols=[*numbers, *texts],
            dtype={str(place): dtype for place, dtype in dtypes.items()},
            na_values={str(place): _COMMON_MISSING for place in numbers},
            keep_default_na=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (ValueError, OverflowError):
        return None
    if len(frame) != len(ends):
        return None
    columns = {}
    for name, column in frame.items():
        if column.dtype.kind in "fiu":
            columns[int(name)] = column.to_numpy(float)[lines]
        elif int(name) in texts:
            columns[int(name)] = column.to_numpy(dtypes[int(name)])[lines]
        else:
            columns[int(name)] = column.astype("str").fillna("").to_numpy(object)[lines]
    long = counts - between[ends - 1] > width
    for line in np.flatnonzero(long):
        text = block[starts[line] : ends[line]].decode().rstrip(separator)
        long[line] = text.count(separator) >= width and _overflows(split(text, separator), width)
    return Cells(columns, lines, long[lines], counts[lines] < width)


def _by_rows(block: bytes, first_line: int, table: Table, places: set[int]) -> Cells:
    separator, width = table.layout.separator, len(table.names)
    reader = csv.reader(io.StringIO(block.decode()), delimiter=separator, skipinitialspace=True)
    wanted = sorted(places)
    rows, lines, long, short, line = [], [], [], [], 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_records(row, separator, width):
                raise csv.Error
            if any(row):
                lines.append(line)
                long.append(_overflows(row, width))
                short.append(len(row) < width)
                rows.append([row[place] if place < len(row) else "" for place in wanted])
            line = reader.line_num
    except csv.Error as error:
        where = f"{table.where}, line {first_line + line}"
        cause = "a quotation mark is never closed, or a cell is far too long"
        raise InputError(where, cause, "Mend or delete that line") from error
    grid = np.array(rows, object).reshape(len(rows), len(wanted))
    columns = dict(zip(wanted, grid.T, strict=True))
    return Cells(columns, np.array(lines, int), np.array(long, bool), np.array(short, bool))


def _overflows(row: list[str], width: int) -> bool:
    """A note beyond the last column is harmless, but a number shows that cells have slipped."""
    return any(to_number(cell) is not None for cell in row[width:])


def _swallows_records(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what look like rows, rather than a note."""
    later = (line for cell in row for line in cell.split("\n")[1:])
    return any(line.count(separator) >= width - 1 and re.search(r"\d\d", line) for line in later)
