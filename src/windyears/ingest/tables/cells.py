"""Splitting one block of lines into the cells of the wanted columns."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.ingest.tables.numbers import to_number
from windyears.ingest.tables.table import Table

# Only a short cut: any other word for a missing value is found cell by cell.
_COMMON_MISSING = ["", "NaN", "NAN", "nan", "NA", "N/A", "null", "-"]


@dataclass(frozen=True)
class Cells:
    # By the column's place: floats if the column is plainly numeric, else strings.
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
) -> Cells:
    """With pandas where every line has the same cells, and otherwise line by line."""
    regular = _regular(block, table, numbers, texts, decimal)
    return regular or _irregular(block, first_line, table, {*numbers, *texts})


def _regular(
    block: bytes, table: Table, numbers: Collection[int], texts: Collection[int], decimal: str
) -> Cells | None:
    separator, width = table.layout.separator, len(table.names)
    if separator in (" ", decimal) or not block.endswith(b"\n"):
        return None
    letters = np.frombuffer(block, np.uint8)
    ends = np.flatnonzero(letters == ord("\n"))
    starts = np.append(0, ends[:-1] + 1)
    counts = np.add.reduceat((letters == ord(separator)).view(np.uint8), starts, dtype=np.int32)
    trailing = counts[0] == width and (letters[ends - 1] == ord(separator)).all()
    if (counts != width - 1 + trailing).any():
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(block),
            sep=separator,
            decimal=decimal,
            header=None,
            usecols=[*numbers, *texts],
            dtype=dict.fromkeys(texts, object),
            na_values=dict.fromkeys(numbers, _COMMON_MISSING),
            keep_default_na=False,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
    except (ValueError, OverflowError):
        return None
    if len(frame) != len(ends):
        return None
    columns = {
        place: column.to_numpy(float, copy=True)
        if column.dtype.kind in "fiu"
        else column.to_numpy(object)
        if place in texts
        else column.astype("str").to_numpy(object, na_value="")
        for place, column in frame.items()
    }
    none = np.zeros(len(frame), bool)
    return Cells(columns, np.arange(len(frame)), none, none)


def _irregular(block: bytes, first_line: int, table: Table, places: set[int]) -> Cells:
    separator, width = table.layout.separator, len(table.names)
    text = block.decode()
    if separator == " ":
        text = re.sub(r"(?m)^ | $", "", re.sub(r"[ \t]+", " ", text))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    wanted = sorted(places)
    rows, lines, long, short, line = [], [], [], [], 0
    try:
        for row in reader:
            if reader.line_num > line + 1 and _swallows_records(row, separator, width):
                raise csv.Error
            if any(row):
                lines.append(line)
                long.append(len(row) > width and any(to_number(c) is not None for c in row[width:]))
                short.append(len(row) < width)
                row += [""] * (width - len(row))
                rows.append([row[place] for place in wanted])
            line = reader.line_num
    except csv.Error as error:
        where = f"{table.where}, line {first_line + line}"
        cause = "a quotation mark is never closed, or a cell is far too long"
        raise InputError(where, cause, "Mend or delete that line") from error
    grid = np.array(rows, object).reshape(len(rows), len(wanted))
    # A sheet's cells cannot slip sideways, so its rows may be of any length.
    slips = not table.in_workbook
    return Cells(
        dict(zip(wanted, grid.T, strict=True)),
        np.array(lines, int),
        np.array(long, bool) & slips,
        np.array(short, bool) & slips,
    )


def _swallows_records(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines holds what look like rows, rather than a note."""
    later = (line for cell in row for line in cell.split("\n")[1:])
    return any(line.count(separator) >= width - 1 and re.search(r"\d\d", line) for line in later)
