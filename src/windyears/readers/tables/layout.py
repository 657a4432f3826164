"""Finding the separator, the header and the first record among a file's first lines."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from windyears.readers.tables.header_heights import heights_in, heights_over
from windyears.readers.tables.names import is_time_name, is_unit, meaning
from windyears.readers.tables.numbers import is_missing, tidy, to_number
from windyears.readers.tables.spellings import is_clock, is_date

# A space stands for any run of blanks.
SEPARATORS = "\t;|, "
HEAD_LINES = 3000
MOST_COLUMNS = 5000

_RUN = 12
_SAMPLE_ROWS = 60
_MOST_SUBHEADERS = 4


@dataclass(frozen=True)
class Layout:
    separator: str
    # The lines above the first record, header included.
    above: list[str]
    # The header's cells; empty if there is none.
    header: list[str]
    # Rows under the header, such as units.
    subheaders: list[list[str]]
    # Records from all over the first lines.
    sample: list[list[str]]
    # How many of the last lines of `above` are the header and the rows under it.
    header_lines: int = 0

    @property
    def width(self) -> int:
        return len(self.header) or max(len(trimmed(row)) for row in self.sample)

    @property
    def notes(self) -> list[str]:
        """The lines above the header."""
        return self.above[: len(self.above) - self.header_lines]

    def names(self) -> list[str]:
        """A distinct name for each column."""
        given = self.header or [""] * self.width
        repeated = {name for name, count in Counter(given).items() if count > 1}
        seen: Counter[str] = Counter()
        names = []
        for place, name in enumerate(given):
            name = f"{name} {self.below(place)}".strip() if name in repeated else name
            name = name or f"column {place + 1}"
            seen[name] += 1
            names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
        return names

    def below(self, place: int) -> str:
        return " ".join(row[place] for row in self.subheaders if place < len(row))

    def cells(self, place: int, most: int | None = None) -> list[str]:
        """The sample's values in one column, without the missing ones."""
        column = (row[place] for row in self.sample if place < len(row))
        return list(itertools.islice(itertools.filterfalse(is_missing, column), most))

    def holds_text(self, place: int, missing: Iterable[str]) -> bool:
        """Whether most of a column's first values are neither numbers nor codes in `missing`."""
        codes = set(map(tidy, missing))
        cells = [cell for cell in self.cells(place, 15) if tidy(cell) not in codes]
        return sum(to_number(cell) is None for cell in cells) > len(cells) / 2


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = re.sub(r"\s+", " ", line.strip())
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells[: MOST_COLUMNS + 1]]


def trimmed(cells: list[str]) -> list[str]:
    """Without the empty cells at the end."""
    return cells[: max((place + 1 for place, cell in enumerate(cells) if cell), default=0)]


def find_layout(lines: list[str], separators: str = SEPARATORS) -> Layout | None:
    """The layout under the separator that gives the best run of records, if any does."""
    best: tuple[tuple[int, bool], str, int] | None = None
    for separator in separators:
        # Blanks also split dates from times and words from words, so they come last.
        if separator == " " and best and best[0][0] > 1:
            break
        if not any(separator in line for line in lines):
            continue
        start, length = _first_run(lines, separator)
        if length and not (separator == " " and _holds_separators(lines[start])):
            score = (length, any(map(is_date, split(lines[start], separator))))
            if best is None or score > best[0]:
                best = score, separator, start
            if score == (_RUN, True):
                break
    return None if best is None else _around(lines, *best[1:])


def _holds_separators(line: str) -> bool:
    return any(re.search("[,;|]", cell) and to_number(cell) is None for cell in line.split())


def _is_record(cells: list[str]) -> bool:
    """A date and a value, or mostly numbers."""
    cells = cells[:40]
    if len(cells) < 2 or cells[0].endswith(":") or cells[0].startswith("#"):
        return False
    numbers = [to_number(cell) is not None for cell in cells]
    if sum(numbers) >= max(2, 0.6 * sum(not is_missing(cell) for cell in cells)):
        return not any(is_time_name(cell) for cell in cells if cell[:1].isalpha())
    dates = [is_date(cell) for cell in cells]
    values = (
        (number and not date) or is_missing(cell) or (is_clock(cell) and len(cells) > 2)
        for cell, number, date in zip(cells, numbers, dates, strict=True)
    )
    # A date may be given only on the first row of its day.
    if not cells[0] and ":" in cells[1] and is_clock(cells[1]) and any(numbers):
        return True
    # A date in the first column needs no value: the others may all be text.
    return dates[0] or (any(dates) and any(values))


def _first_run(lines: list[str], separator: str) -> tuple[int, int]:
    """The start and length of the first long run of records, or else of the longest."""
    best, start, length = (0, 0), 0, 0
    for number, line in enumerate(lines):
        cells = split(line, separator) if separator in line else [line.strip()]
        if _is_record(cells):
            start, length = start if length else number, length + 1
            best = (start, length) if length >= best[1] else best
            if length == _RUN:
                break
        elif any(cells):
            length = 0
    return best


def _around(lines: list[str], separator: str, run: int) -> Layout:
    rows = [split(line, separator) for line in lines[:run]]
    # A row of heights looks like the first record.
    first_row = split(lines[run], separator)
    above = (
        row for row in rows[-_MOST_SUBHEADERS:] if len(trimmed(row)) >= len(trimmed(first_row))
    )
    has_more = any(_is_record(split(line, separator)) for line in lines[run + 1 : run + _RUN])
    if has_more and any(heights_in(first_row, row) for row in above):
        rows, run = [*rows, first_row], run + 1
    spread = lines[run + _RUN :: max(1, (len(lines) - run) // _SAMPLE_ROWS) | 1]
    later = (split(line, separator) for line in lines[run : run + _RUN] + spread)
    sample = list(filter(_is_record, later))
    place = _header_line(rows, sample)
    if place is None and len(sample) > 1 and is_date(sample[1][0]) and sample[0][0].isalpha():
        # Columns named by their heights make a header look like a record.
        rows, place = [*rows, sample.pop(0)], run
    if place is None:
        first = next((number for number, row in enumerate(rows) if _alike(row, sample[0])), run)
        return Layout(separator, lines[:first], [], [], sample)

    header = [rows[place][0].lstrip("#% "), *rows[place][1:]]
    if separator == " " and not header[0]:
        header = header[1:]
    if separator == " " and len(sample[0]) == len(header) + 1 and ":" in sample[0][1]:
        header.insert(1, "hour")
    # A cell beyond the header is how an unquoted decimal comma shows among commas.
    header = trimmed(header) if separator == "," else header
    following = (heights_in(row, header) or row for row in rows[place + 1 :][:_MOST_SUBHEADERS])
    under = list(itertools.takewhile(_is_subheader, following))
    over = heights_over(rows[place - 1], header) if place else None
    subheaders = [over, *under] if over else under
    own = 1 + len(under)
    return Layout(separator, lines[: place + own], header, subheaders, sample, own)


def _is_subheader(cells: list[str]) -> bool:
    return not (_is_record(cells) or any(map(is_date, cells)))


def _alike(row: list[str], record: list[str]) -> bool:
    return _is_record(row) and list(map(is_date, row)) == list(map(is_date, record))


def _header_line(rows: list[list[str]], sample: list[list[str]]) -> int | None:
    """The line most like a header; of equals the last, unless it repeats an earlier one."""
    width = max(len(trimmed(row)) for row in sample)
    best: tuple[tuple[bool, ...], int] | None = None
    for number, row in enumerate(rows):
        filled = [cell for cell in row if cell]
        if not filled or len(row) < 2 or _is_record(row):
            continue
        # pandas leaves the first column, of stamps, without a name.
        filled += [" "] * (not row[0])
        timed = any(is_time_name(cell.lstrip("#% ")) for cell in filled)
        # Beside a name for the time, 60011001 is a station's code.
        if any(is_date(cell) and not (timed and cell.isdecimal()) for cell in filled):
            continue
        if row[0].endswith(":") or not (timed or len(filled) >= max(1, width - 1, 0.6 * width)):
            continue
        score = (
            len(filled) >= 0.6 * width,
            not any(map(is_unit, filled)),
            timed,
            len(filled) >= width,
            any(meaning(cell).quantity in ("speed", "u") for cell in filled[:40]),
        )
        if best is None or (score >= best[0] and row != rows[best[1]]):
            best = score, number
    return None if best is None else best[1]
