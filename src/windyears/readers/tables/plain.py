"""A small table in which every cell counts, such as a power curve or a year of demand.

A record of wind may lose a few damaged rows. Here a bad cell stops the reading and names its line.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.tables.body import Rows, read_rows
from windyears.readers.tables.numbers import decimal_mark, tidy, to_number
from windyears.readers.tables.plain_layout import NO_RECORD
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.table import Table, read_each
from windyears.readers.tables.time_columns import TimeColumns

# A judgement: far above any demand in kW. A larger number is a code or a slip.
_LARGEST = 1e12
# A judgement: room for ten years at 15 minutes, in a table of 25 columns.
_MOST_BYTES = 100 * 10**6


def open_plain(path: str | Path, reading: Reading) -> Table:
    """The file's one table, without its comments. `reading.plain` must be set."""

    def in_memory(table: Table) -> Table:
        blocks = []
        for block in table.blocks:
            blocks.append(NO_RECORD.sub("", block.decode()).encode())
            if sum(map(len, blocks)) > _MOST_BYTES:
                cause = f"it is over {_MOST_BYTES // 10**6} MB"
                raise InputError(table.where, cause, "Keep only the rows and columns needed")
        return replace(table, blocks=iter([*blocks[:-1], b"".join(blocks[-1:]) + b"\n"]))

    first, *others = read_each([path], reading, in_memory)
    if others:
        raise InputError(path, f"it holds {1 + len(others)} tables", "Give just one")
    return first


def numeric_places(table: Table) -> list[int]:
    """The columns whose cells are mostly numbers."""
    columns = (table.layout.cells(place) for place in range(len(table.names)))
    return [
        place
        for place, cells in enumerate(columns)
        if 2 * sum(to_number(cell) is not None for cell in cells) > len(cells)
    ]


def sample_numbers(table: Table, place: int) -> np.ndarray:
    """A first look at a column: NaN for text, and nothing for an empty cell."""
    return np.array([to_number(cell) for cell in table.layout.cells(place)], float)


def counts_rows(numbers: np.ndarray) -> bool:
    """Whether these are 0, 1, 2... or 1, 2, 3..."""
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def read_cells(
    table: Table, time_columns: TimeColumns, places: Sequence[int], reading: Reading
) -> Rows:
    """The rows with these columns as text, None where empty. A note at the foot is left out."""
    places = list(dict.fromkeys(places))
    # As numbers too, so that a value without a stamp is told from a line of text.
    rows = read_rows(table, time_columns, places, reading, texts=places)
    if time_columns or len(table.names) == 1:
        return rows
    end = len(rows.lines)
    while end > 1 and _is_note({place: cells[end - 1] for place, cells in rows.columns.items()}):
        end -= 1
    columns = {place: cells[:end] for place, cells in rows.columns.items()}
    return replace(rows, stamps=rows.stamps[:end], lines=rows.lines[:end], columns=columns)


def _is_note(row: dict[int, str | None]) -> bool:
    first = row.get(0) or ""
    return to_number(first) is None and not any(cell for place, cell in row.items() if place)


@dataclass(frozen=True)
class CellColumn:
    """One column's text, with each cell's line."""

    table: Table
    cells: np.ndarray
    lines: np.ndarray

    def line(self, row: int | np.integer) -> str:
        return f"{self.table.where}, line {self.lines[row]}"

    def numbers(self, reading: Reading, scale_matters: bool = True) -> np.ndarray:
        """Every cell as a number, with one decimal mark for the whole column.

        Args:
            scale_matters: False if all the numbers may as well be a thousand times larger.
        """
        codes, distinct = pd.factorize(np.where(pd.isna(self.cells), "", self.cells))
        decimal = reading.options.decimal or self._decimal_mark(distinct, reading, scale_matters)
        grouping, missing = ",."[decimal == ","], set(map(tidy, reading.options.missing))
        read = [None if tidy(one) in missing else to_number(one, grouping) for one in distinct]
        values = np.array(read, float)[codes]
        if (bad := ~(np.abs(values) <= _LARGEST)).any():
            cause = f"{distinct[codes[bad.argmax()]][:40]!r} is not a usable number"
            raise InputError(self.line(bad.argmax()), cause, "Fill every row, without units")
        return values

    def _decimal_mark(self, cells: np.ndarray, reading: Reading, scale_matters: bool) -> str:
        """12.450 has two readings, unless other cells or the separator rule one out."""
        mark, doubtful = decimal_mark(cells)
        if self.table.in_workbook or not doubtful:
            return mark
        numbers = {cell: abs(one) for cell in cells if (one := to_number(cell)) is not None}
        marked = {cell: one for cell, one in numbers.items() if re.search("[.,]", cell)}
        whole = max((one for cell, one in numbers.items() if cell not in marked), default=0)
        # 950 beside 1.050: only the small numbers go without a mark.
        grouped = whole > 10 * max(marked.values())
        if not (grouped or scale_matters):
            return mark
        example = next(cell for cell in marked if mark in cell)
        cause = f"the mark in {example!r} may part thousands or decimals"
        cure = message(
            "Set {setting} to the file's decimal mark, ',' or '.'",
            setting=reading.setting("decimal"),
        )
        # A file that parts its cells with commas cannot well use them for decimals too.
        if grouped or (self.table.layout.separator, mark) != (",", "."):
            raise InputError(self.line(np.argmax(self.cells == example)), cause, cure)
        reading.warn(
            message(
                "{where:t}: {example!r} was read with a decimal point. {cure:t}.",
                where=self.table.where,
                example=example,
                cure=cure,
            )
        )
        return mark
