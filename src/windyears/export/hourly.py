"""Long tables of hours, written several times faster than cell by cell."""

import csv
import io
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from windyears.store.atomic import atomic_path
from windyears.store.tables import as_text

# The labels that a run of rows shares, and its values as (column, hour). A column of NaN is empty.
Run = tuple[Sequence[Any], np.ndarray]


def write_hours(path: Path, header: Sequence[str], runs: Iterable[Run]) -> None:
    """Each row is its run's labels, the hour from 0, and that hour's values."""
    with atomic_path(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        file.write(_joined(header) + "\n")
        for labels, values in runs:
            held = ~np.isnan(values).all(1)
            rows = _row_formats(values.shape[1], "".join(np.where(held, ",%.7g", ",")))
            # One format for the whole run, with its labels before each row.
            run = _joined(labels).replace("%", "%%").join(("", *rows))
            file.write(run % tuple(values[held].T.ravel().tolist()))


@lru_cache(maxsize=4)
def _row_formats(hours: int, columns: str) -> tuple[str, ...]:
    return tuple(f",{hour}{columns}\n" for hour in range(hours))


def _joined(cells: Sequence[Any]) -> str:
    texts = [as_text(cell) if isinstance(cell, str) else f"{cell:.12g}" for cell in cells]
    line = io.StringIO()
    csv.writer(line, lineterminator="").writerow(texts)
    return line.getvalue()
