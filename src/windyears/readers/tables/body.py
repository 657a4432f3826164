"""Reading a table's rows block by block, keeping only the wanted columns."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.tables.cells import Cells, split_block
from windyears.readers.tables.layout import split, trimmed
from windyears.readers.tables.numbers import (
    MISSING_NUMBERS,
    decimal_mark,
    is_missing,
    tidy,
    to_number,
)
from windyears.readers.tables.reading import Reading, listed
from windyears.readers.tables.spellings import STAMP, UNREADABLE, fold
from windyears.readers.tables.stated_clock import clock_column, hints_at_clock
from windyears.readers.tables.table import Table
from windyears.readers.tables.time_columns import Stamper, TimeColumns

MOST_LINES = 6_000_000
MOST_VALUES = 45_000_000
# Judgements: far more text, and more remarks on the clock, than any footer holds.
_MOST_TEXT_BYTES = 500_000
_MOST_NOTES = 50


@dataclass
class Rows:
    """The rows of one table that have a stamp, in the file's order."""

    table: Table
    time_columns: TimeColumns
    stamps: np.ndarray
    lines: np.ndarray
    columns: dict[int, np.ndarray]
    # By column: how many cells were neither numbers nor missing, and the first with its line.
    unreadable: dict[int, tuple[int, str, int]]
    # Lines of text among or under the rows that seem to state a clock.
    notes: list[str] = field(default_factory=list)
    # The name of a column that states the clock, its distinct cells, and each row's place in them.
    clock_cells: tuple[str, list[str], np.ndarray] | None = None

    def report_unreadable(self, place: int, reading: Reading) -> None:
        """Refuse a column that is mostly text, and warn of a few such cells."""
        if place not in self.unreadable:
            return
        count, cell, line = self.unreadable[place]
        where, name = (
            message("{where:t}, line {line:d}", where=self.table.where, line=line),
            self.table.names[place],
        )
        cause = message(
            "{count} cells of {name!r} are not numbers, such as {cell!r}",
            count=count,
            name=name,
            cell=cell[:40],
        )
        cure = message(
            "If that stands for a missing value, add it to {setting}",
            setting=reading.setting("missing"),
        )
        if self.is_text(place):
            raise InputError(where, cause, f"{cure}; otherwise leave only numbers in the column")
        reading.count("unreadable_values", count)
        reading.warn(
            message(
                "{where:t}: {cause:t}, and are taken as missing. {cure:t}.",
                where=where,
                cause=cause,
                cure=cure,
            )
        )

    def is_text(self, place: int) -> bool:
        count = self.unreadable.get(place, (0,))[0]
        return count > 0 and count > np.isfinite(self.columns[place]).sum()


def tolerable(faulty: int, rows: int) -> bool:
    """A few damaged lines or a footer may be skipped; more show that the file is misunderstood."""
    return faulty <= max(10, rows / 1000) and faulty <= rows / 2


def read_rows(
    table: Table,
    time_columns: TimeColumns,
    numbers: Collection[int],
    reading: Reading,
    texts: Collection[int] = (),
) -> Rows:
    """Without `time_columns`, every row is kept."""
    body = _Body(table, time_columns, numbers, texts, reading)
    line = len(table.layout.above) + 1
    for block in table.blocks:
        # A last line with no newline is the one that an interrupted copy cuts short.
        end = block.rfind(b"\n") + 1
        for part in filter(None, (block[:end], block[end:])):
            count = part.count(b"\n")
            _check_limits(table.where, reading, count)
            if not body.ended:
                body.add(part, line)
            line += count
        if body.ended:
            break
    return body.finish()


def _check_limits(where: str, reading: Reading, lines: int) -> None:
    reading.lines_read += lines
    if reading.lines_read > MOST_LINES or reading.values_kept > MOST_VALUES:
        cause = f"the record has over {MOST_LINES:,} lines or {MOST_VALUES:,} wanted values"
        raise InputError(where, cause, "Average it to 10 minutes, or keep fewer years or columns")


@dataclass
class _Body:
    table: Table
    time_columns: TimeColumns
    numbers: Collection[int]
    texts: Collection[int]
    reading: Reading
    ended: bool = False
    # A bytearray grows in place, whereas joining blocks at the end would double the memory.
    kept_bytes: defaultdict[int | str, bytearray] = field(
        default_factory=lambda: defaultdict(bytearray)
    )
    kept_text: defaultdict[int, list[np.ndarray]] = field(default_factory=lambda: defaultdict(list))
    unreadable: dict[int, tuple[int, str, int]] = field(default_factory=dict)
    # Rows by fault, and the first line with each.
    faults: Counter[str] = field(default_factory=Counter)
    examples: dict[str, tuple[int, str]] = field(default_factory=dict)
    kept: int = 0
    notes: dict[str, None] = field(default_factory=dict)
    clock_codes: dict[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        table, options = self.table, self.reading.options
        # The columns that show the decimal mark, until they have. A record may begin with years of
        # zeros, and 123,456 after them must not be taken for thousands.
        self.deciding = list(self.numbers)[:20]
        self.decimal: str = options.decimal or "."
        if options.decimal or table.in_workbook:
            self.deciding = []
        self._settle_decimal([cell for at in self.deciding for cell in table.layout.cells(at)])
        codes = [*options.missing, *table.facts.missing]
        self.missing_words = set(map(tidy, codes))
        self.missing_numbers = np.array([*MISSING_NUMBERS, *map(to_number, codes)], float)
        setting = self.reading.setting("where")
        self.filters = {table.place_of(name, setting): one for name, one in options.where.items()}
        self.above = set(table.layout.above)
        self.seen: dict[str, None] = {}
        self.stamper = Stamper(self.time_columns)
        self.clock_place = clock_column(table.layout) if self.time_columns else None

    def add(self, block: bytes, first_line: int) -> None:
        self._refuse_junk(block, first_line)
        cells = self._split(block, first_line)
        if not len(cells.lines):
            return
        stamps = self.stamper(cells.columns, len(cells.lines))
        stamped = stamps["kind"] != UNREADABLE
        inside = self._before_another_table(block, first_line, cells, stamped)
        chosen = inside & self._chosen(cells, stamped)
        cut = cells.short & (not block.endswith(b"\n"))
        keep = chosen & stamped & ~cells.long & ~cut
        lines = (cells.lines + first_line).astype(np.int32)

        self._settle_decimal(
            [cell for place in self.deciding for cell in pd.unique(cells.columns[place][keep])]
        )
        has_value = np.zeros(len(keep), bool)
        for place in self.numbers:
            values = self._numbers(place, cells.columns[place], keep, lines)
            has_value |= np.isfinite(values)
            coded = np.isin(values, self.missing_numbers) | np.isinf(values)
            self._keep(place, np.where(coded, np.nan, values)[keep])
        for place in self.texts:
            codes, distinct = pd.factorize(cells.columns[place][keep])
            self.kept_text[place].append(
                np.array([one.strip() or None for one in distinct], object)[codes]
            )
        self._keep("stamps", stamps if keep.all() else stamps[keep])
        self._keep("lines", lines[keep])
        if self.clock_place is not None:
            codes, distinct = pd.factorize(cells.columns[self.clock_place][keep])
            known = [self.clock_codes.setdefault(one, len(self.clock_codes)) for one in distinct]
            self._keep("clock", np.array(known, np.int32)[codes])
        self.kept += int(keep.sum())
        self.reading.values_kept += int(keep.sum()) * (len(self.numbers) + len(self.texts))

        self.reading.count("rows_filtered_out", (inside & stamped & ~chosen).sum())
        self.reading.count("lines_of_text", (inside & ~stamped & ~has_value).sum())
        for fault, rows in {
            "rows_without_a_stamp": chosen & ~stamped & has_value,
            "rows_too_long": chosen & stamped & cells.long,
            "rows_cut_short": chosen & stamped & cut,
            "rows_with_fewer_cells": keep & cells.short & has_value,
        }.items():
            self.faults[fault] += int(rows.sum())
            if rows.any() and fault not in self.examples:
                line = int(cells.lines[rows.argmax()])
                self.examples[fault] = first_line + line, block.split(b"\n")[line].decode()[:80]
        self._refuse_faults(MOST_LINES)

    def finish(self) -> Rows:
        self._refuse_faults(self.kept + self.faults.total())
        if not self.kept:
            if self.filters:
                cure = f"Correct {self.reading.setting('where')}: the table has {listed(self.seen)}"
                raise InputError(self.table.where, "no row has the wanted values", cure)
            raise InputError(self.table.where, "no row has a readable stamp", "Check the file")
        for fault, (line, text) in self.examples.items():
            self.reading.count(fault, self.faults[fault])
            where, count, kind = self.table.where, self.faults[fault], fault.replace("_", " ")
            if fault == "rows_with_fewer_cells":
                self.reading.warn(
                    message(
                        "{where:t}: {count:d} {rows:t} were read from the left, from line {line} "
                        "on: {text!r}.",
                        where=where,
                        count=count,
                        rows=kind,
                        line=line,
                        text=text,
                    )
                )
            else:
                self.reading.warn(
                    message(
                        "{where:t}: {count:d} {rows:t} were skipped, from line {line} on: "
                        "{text!r}.",
                        where=where,
                        count=count,
                        rows=kind,
                        line=line,
                        text=text,
                    )
                )
        stamps = np.frombuffer(self.kept_bytes["stamps"], STAMP)
        lines = np.frombuffer(self.kept_bytes["lines"], np.int32)
        columns = {place: np.frombuffer(self.kept_bytes[place], float) for place in self.numbers}
        columns |= {place: np.concatenate(self.kept_text[place]) for place in self.texts}
        rows = Rows(self.table, self.time_columns, stamps, lines, columns, self.unreadable)
        rows.notes = list(self.notes)
        if self.clock_place is not None:
            codes = np.frombuffer(self.kept_bytes["clock"], np.int32)
            rows.clock_cells = self.table.names[self.clock_place], list(self.clock_codes), codes
        return rows

    def _split(self, block: bytes, first_line: int) -> Cells:
        texts = {*self.texts, *self.filters, *self.deciding}
        texts |= set() if self.clock_place is None else {self.clock_place}
        dates = self.time_columns.get("date")
        if len(self.time_columns) > 1 or dates in {*texts, *self.numbers}:
            dates = None
        texts |= set(self.time_columns.values())
        numbers = set(self.numbers) - texts
        return split_block(block, first_line, self.table, numbers, texts, self.decimal, dates)

    def _refuse_junk(self, block: bytes, first_line: int) -> None:
        """From a look at the block's end, since a small archive can hold gigabytes of junk."""
        places = set(self.time_columns.values())
        if len(block) <= _MOST_TEXT_BYTES or not places or self.table.facts.more_tables:
            return
        # The short look costs a sound file next to nothing.
        for size in (_MOST_TEXT_BYTES // 50, _MOST_TEXT_BYTES):
            start = block.rfind(b"\n", 0, -size) + 1
            try:
                cells = split_block(block[start:], 0, self.table, (), places, self.decimal)
            except InputError:  # The look may have begun inside a quoted cell.
                return
            # A spreadsheet's formulas may run on far below its last stamp.
            if not len(cells.lines) or not cells.columns[min(places)][-1]:
                return
            stamps = Stamper(self.time_columns)(cells.columns, len(cells.lines))
            if (stamps["kind"] != UNREADABLE).any():
                return
        line, text = first_line + block.count(b"\n", 0, start), block[start:].split(b"\n", 1)[0]
        cause = f"{len(cells.lines):,} rows have no readable stamp, such as {text.decode()[:80]!r}"
        cure = f"Write stamps like 2024-01-31 13:00, or set {self.reading.setting('time_column')}"
        raise InputError(f"{self.table.where}, line {line}", cause, cure)

    def _keep(self, name: int | str, values: np.ndarray) -> None:
        self.kept_bytes[name] += values.tobytes()

    def _settle_decimal(self, cells: list[str]) -> None:
        marked = [one for one in cells if ("." in one or "," in one) and to_number(one) is not None]
        # Where numbers cannot reach the thousands, either mark reads the same.
        if marked or not self.reading.thousands:
            self.deciding = []
        if marked:
            self.decimal = self._decimal_mark(marked)

    def _decimal_mark(self, cells: list[str]) -> str:
        layout = self.table.layout
        mark, doubtful = decimal_mark(cells)
        # Semicolons go with decimal commas, and other separators with decimal points.
        if doubtful and self.reading.thousands and (mark == ",") != (layout.separator == ";"):
            example = next(cell for cell in cells if mark in cell)
            cause = message("{example!r} could be read in two ways", example=example)
            cure = message("Set {setting} to ',' or '.'", setting=self.reading.setting("decimal"))
            if mark == ",":
                raise InputError(self.table.where, cause, cure)
            self.reading.warn(
                message(
                    "{where:t}: {cause:t}; its point was taken as decimal. {cure:t}.",
                    where=self.table.where,
                    cause=cause,
                    cure=cure,
                )
            )
        return mark

    def _chosen(self, cells: Cells, stamped: np.ndarray) -> np.ndarray:
        chosen = np.ones(len(cells.lines), bool)
        for place, wanted in self.filters.items():
            codes, distinct = pd.factorize(cells.columns[place])
            self.seen |= dict.fromkeys(distinct[pd.unique(codes[stamped])][: 20 - len(self.seen)])
            number = to_number(wanted)
            same = [
                fold(cell) == fold(wanted) or (number is not None and to_number(cell) == number)
                for cell in distinct
            ]
            chosen &= np.array(same)[codes]
        return chosen

    def _numbers(
        self, place: int, cells: np.ndarray, keep: np.ndarray, lines: np.ndarray
    ) -> np.ndarray:
        if cells.dtype != object:
            return cells
        codes, distinct = pd.factorize(cells)
        grouping = {".": ",", ",": "."}[self.decimal] if self.reading.thousands else ""
        numbers = [to_number(cell, grouping) for cell in distinct]
        text = [
            number is None and not is_missing(cell) and tidy(cell) not in self.missing_words
            for cell, number in zip(distinct, numbers, strict=True)
        ]
        if (bad := np.array(text)[codes] & keep).any():
            first = 0, cells[bad.argmax()], int(lines[bad.argmax()])
            count, cell, line = self.unreadable.get(place, first)
            self.unreadable[place] = count + int(bad.sum()), cell, line
        return np.array(numbers, float)[codes]

    def _before_another_table(
        self, block: bytes, first_line: int, cells: Cells, stamped: np.ndarray
    ) -> np.ndarray:
        """Joined files repeat their header. Under another one, the columns mean other things."""
        layout = self.table.layout
        header = trimmed([fold(name) for name in layout.header])
        time_names = {header[place] for place in self.time_columns.values() if header[place:]}
        lines = [] if stamped.all() else block.split(b"\n")
        for line in cells.lines[~stamped][:5000]:
            text = lines[line].decode()
            row = trimmed([fold(cell) for cell in split(text, layout.separator)])
            if (time_names - {""}) & set(row) and header not in (row, row[1:]) and len(row) > 1:
                if self.table.facts.more_tables:
                    self.ended = True
                    return cells.lines < line
                where = f"{self.table.where}, line {first_line + line}"
                cause = "a second table begins here, with other columns"
                raise InputError(where, cause, "Put each table in a file of its own")
            repeated = header in (row, row[1:]) or text in self.above
            if len(self.notes) < _MOST_NOTES and not repeated and hints_at_clock(text):
                self.notes[text] = None
        return np.ones(len(stamped), bool)

    def _refuse_faults(self, rows: int) -> None:
        cures = {
            "rows_too_long": "Name every column; and with decimal commas, separate cells with ;",
            "rows_without_a_stamp": "Give each row a stamp such as 2024-01-31 13:00, or set "
            + self.reading.setting("time_column"),
        }
        for fault, cure in cures.items():
            strict = self.reading.plain and fault == "rows_too_long" and self.faults[fault]
            if strict or not tolerable(self.faults[fault], rows):
                line, text = self.examples[fault]
                what = "more cells than the header" if "long" in fault else "no readable stamp"
                cause = f"{self.faults[fault]} rows have {what}, such as {text!r}"
                raise InputError(f"{self.table.where}, line {line}", cause, cure)
