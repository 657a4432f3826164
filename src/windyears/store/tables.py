"""CSV tables in which users' text stays text, even in a spreadsheet."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from windyears.store.atomic import atomic_path

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# A judgement: the text of so many rows takes a few MB.
_ROWS_AT_ONCE = 5000


def as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if text.lstrip("' ").startswith(_FORMULA_STARTS) else text


def from_text(cell: str) -> str:
    """Undo `as_text`."""
    return cell[1:] if cell.startswith("'") and as_text(cell[1:]) == cell else cell


def write_columns(path: str | Path, columns: Mapping[str, Iterable[Any]]) -> None:
    """Write columns of equal length. NaN and None become empty cells."""
    cells = [_cells(values) for values in columns.values()]
    _write(path, list(columns), zip(*cells, strict=True))


def write_table(path: str | Path, table: "pd.DataFrame") -> None:
    """Write a data frame without its index. Missing values become empty cells."""
    write_columns(path, plain_columns(table))


def read_table(path: str | Path, text: Sequence[str] = ()) -> "pd.DataFrame":
    """Read one of our tables. The `text` columns stay text, even a site called `10` or `NA`."""
    # Imported here because jobs that only write arrays would start half a second later.
    import pandas as pd

    with Path(path).open(encoding="utf-8", newline="") as file:
        header, *lines = csv.reader(file)
    header = [from_text(name) for name in header]
    readers = [from_text if name in text else _value for name in header]
    rows = [[read(cell) for read, cell in zip(readers, line, strict=True)] for line in lines]
    return pd.DataFrame(rows, columns=header)


def plain_columns(table: "pd.DataFrame") -> dict[str, np.ndarray]:
    """Each column as an array. Those of pandas' own types, such as Int64, get None for a gap."""
    return {
        str(name): column.to_numpy()
        if isinstance(column.dtype, np.dtype)
        else column.to_numpy(object, na_value=None)
        for name, column in table.items()
    }


def _write(path: str | Path, header: Sequence[str], lines: Iterable[Iterable[Any]]) -> None:
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(as_text, header))
        writer.writerows(lines)


def _cells(values: Iterable[Any]) -> Iterable[Any]:
    if not isinstance(values, np.ndarray):
        return map(_cell, values)
    blocks = (
        values[first : first + _ROWS_AT_ONCE] for first in range(0, len(values), _ROWS_AT_ONCE)
    )
    return chain.from_iterable(map(_block_of_cells, blocks))


def _block_of_cells(values: np.ndarray) -> Iterable[Any]:
    """As `_cell` of each, but several times faster."""
    if values.dtype.kind in "iu":
        return values.tolist()
    if values.dtype.kind == "f":
        text = f"%.{_digits(values.dtype.type)}g," * len(values) % tuple(values.tolist())
        return text.replace("nan", "").split(",")[:-1]
    of_text = cache(as_text)
    return [of_text(one) if isinstance(one, str) else _cell(one) for one in values]


def _digits(kind: type) -> int:
    return 7 if kind is np.float32 else 12


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, float | np.floating):
        return "" if math.isnan(value) else f"{value:.{_digits(type(value))}g}"
    return value


def _value(cell: str) -> Any:
    for number in (int, float):
        try:
            return number(cell or "nan")
        except ValueError:
            continue
    return {"True": True, "False": False}.get(cell, from_text(cell))
