"""A table whose header has been read, and whose rows are still to come."""

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

from windyears.errors import InputError
from windyears.language import message
from windyears.readers.sniff import GRIDDED, WORKBOOK, Member, members
from windyears.readers.tables.formats import Facts, recognise
from windyears.readers.tables.layout import (
    HEAD_LINES,
    MOST_COLUMNS,
    SEPARATORS,
    Layout,
    find_layout,
)
from windyears.readers.tables.lines import text_blocks
from windyears.readers.tables.names import find_column
from windyears.readers.tables.plain_layout import find_any_layout
from windyears.readers.tables.reading import NothingToRead, Reading, WrongKind, listed
from windyears.readers.tables.unusable import refuse_by_header
from windyears.readers.tables.workbook import open_sheets

Result = TypeVar("Result")
# A spreadsheet that expects another separator takes a line for one cell, and saves it in quotes.
_QUOTED_LINE = re.compile(rb'^"((?:[^"\n]|"")++)"$', re.MULTILINE)


@dataclass(frozen=True)
class Table:
    # What messages call it.
    where: str
    format: str
    facts: Facts
    layout: Layout
    names: list[str]
    # Whole lines from the first record on. They can be read once.
    blocks: Iterator[bytes]
    # Whether its cells are a sheet's own, rather than CSV pasted into one column.
    in_workbook: bool

    def label(self, place: int) -> str:
        """A column's name with the unit and statistic written under it."""
        name = self.layout.header[place] if self.layout.header else ""
        return f"{name} {self.layout.below(place)}".strip()

    def place_of(self, name: str, setting: str) -> int:
        place = find_column(name, self.names)
        if place is None and self.layout.header:
            # Columns of one name can also be told by their order, as "speed (2)".
            place = find_column(name, replace(self.layout, subheaders=[]).names())
            place = place if re.search(r"\(\d+\)$", name) else None
        if place is None:
            cause = f"no single column is named {name!r}"
            raise NothingToRead(
                self.where, cause, f"Set {setting} to one of {listed(self.names, 30)}"
            )
        return place


def read_each(
    paths: Sequence[str | Path], reading: Reading, read: Callable[[Table], Result]
) -> list[Result]:
    """Apply `read` to every table, passing over an archive's read-me and other companions."""
    results: list[Result] = []
    for path in paths:
        before, passed_over = len(results), []
        for member in members([path]):
            try:
                results += [read(table) for table in _tables(member, reading)]
            except NothingToRead as error:
                passed_over.append(error)
        if len(results) == before:
            raise max(passed_over, key=lambda error: isinstance(error, WrongKind))
        reading.count("files_passed_over", len(passed_over))
        for passed in passed_over:
            reading.warn(
                message(
                    "{where:t} was passed over: {cause}.", where=passed.where, cause=passed.cause
                )
            )
    if not results:
        raise InputError(reading.key, "no file is given", f"Set {reading.setting('path')}")
    return results


def _tables(member: Member, reading: Reading) -> list[Table]:
    if member.kind == "text":
        return [_open(member.name, text_blocks(member, reading), False, reading)]
    if member.kind != WORKBOOK:
        kind = f"a gridded file ({member.kind})" if member.kind in GRIDDED else member.kind
        cure = "Unpack or export it, to CSV or xlsx"
        raise NothingToRead(member.name, f"it is {kind}, which cannot be read as a table", cure)

    sheets, setting = open_sheets(member, reading), reading.setting("sheet")
    titles = list(sheets)

    def open_sheet(title: str) -> Table:
        return _open(
            message("{name}, sheet {title}", name=member.name, title=title),
            sheets[title],
            True,
            reading,
        )

    if reading.options.sheet:
        return list(map(open_sheet, titles))
    tables, errors = {}, []
    for title in titles:
        try:
            tables[title] = open_sheet(title)
        except NothingToRead as error:
            errors.append(error)
    # A cover sheet may hold a date or two.
    tables = {title: one for title, one in tables.items() if one.layout.sample[5:]} or tables
    if len(tables) > 1:
        cause = f"several sheets hold records: {listed(tables)}"
        raise InputError(member.name, cause, f"Set {setting} to one, or to a list of them")
    if not tables:
        raise errors[0] if errors else NothingToRead(member.name, "it has no sheet", "Check it")
    return list(tables.values())


def _open(where: str, blocks: Iterator[bytes], in_workbook: bool, reading: Reading) -> Table:
    head = next(blocks, b"") + next(blocks, b"")
    *lines, rest = head.split(b"\n", HEAD_LINES)
    if len(lines) < HEAD_LINES:
        lines.append(rest)
    if not head.strip():
        raise NothingToRead(where, "it is empty", "Export or download it again")
    texts = [line.decode() for line in lines]
    separators = SEPARATORS.strip(" ") if in_workbook else SEPARATORS
    if reading.plain:
        layout = find_any_layout(texts, separators, reading.options.decimal)
    else:
        refuse_by_header(where, texts)
        layout = find_layout(texts, separators)
    if layout is None and _QUOTED_LINE.match(head):
        unquoted = (
            _QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), block)
            for block in itertools.chain([head], blocks)
        )
        return _open(where, unquoted, in_workbook, reading)
    if layout is None:
        start = head.strip()[:60].decode(errors="ignore")
        if reading.plain:
            cause = f"it has no rows of numbers; it begins {start!r}"
            raise NothingToRead(where, cause, "Give a table of plain numbers, without units")
        cause = f"it has no rows with a date and a value; it begins {start!r}"
        raise NothingToRead(
            where, cause, "Give one row for each time, with stamps such as 2024-01-31 13:00"
        )
    if layout.width > MOST_COLUMNS:
        raise InputError(where, f"it has over {MOST_COLUMNS} columns", "Keep only those needed")
    name, facts = recognise(layout)
    layout = facts.layout or layout
    body = head[sum(len(line) + 1 for line in lines[: len(layout.above)]) :]
    rows = itertools.chain([body], blocks)
    return Table(
        where, name, facts, layout, layout.names(), rows, in_workbook and layout.separator == "\t"
    )
