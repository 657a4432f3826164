"""Which downloads hold ERA5T, the preliminary months that the final ERA5 later overwrites.

The time-series dataset does not mark them, so they are told by the day of the download. A note
beside the piece keeps that day; without one, the file's own date stands in.
"""

import json
import time
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from windyears.language import message
from windyears.readers.cds.orders import FOLDER, plan_study
from windyears.store.atomic import write_text

# ECMWF gives the final data a delay of two to three months, so December is final by 1 April.
_MONTHS_UNTIL_FINAL = 4
_FINAL = "final"


def note_download(piece: Path, marked: bool | None) -> None:
    """Record a new piece. `marked` is whether its `expver` shows ERA5T, or None if it has none."""
    if date.today() >= _final_on(piece) and not marked:
        _note(piece).unlink(missing_ok=True)
    else:
        write_text(_note(piece), _FINAL if marked is False else date.today().isoformat())


def preliminary_warning(piece: Path) -> str | None:
    if (fetched := _fetched_early(piece)) is None:
        return None
    first, last = _span(piece)
    since = min(max(first, _month(fetched, 1 - _MONTHS_UNTIL_FINAL)), last)
    due = _due_on(piece, fetched)
    return message(
        "ERA5 from {since} to {last} was preliminary (ERA5T) when it was fetched on "
        "{fetched}. A run from {due} on fetches the final values.",
        since=format(since, "%Y-%m"),
        last=format(last, "%Y-%m"),
        fetched=fetched,
        due=due,
    )


def is_due(piece: Path) -> bool:
    """Whether it was preliminary, and can now be had as final."""
    fetched = _fetched_early(piece)
    return fetched is not None and date.today() >= _due_on(piece, fetched)


def renewal_mark(downloads: Mapping[str, Sequence[Any]], utc_offset: int, listing: str) -> str:
    """A param of the download: new while a piece is due, and otherwise as at the last download."""
    pieces = (
        FOLDER / one.name for own in plan_study(downloads, utc_offset).values() for one in own
    )
    if any(map(is_due, pieces)):
        return str(time.time())
    try:
        return str(json.loads(Path(listing).read_bytes())["renewal"])
    except (OSError, ValueError, KeyError, TypeError):
        return ""


def _fetched_early(piece: Path) -> date | None:
    """The day of its download, if some of it was preliminary then."""
    if not piece.is_file():
        return None
    try:
        text = _note(piece).read_text(encoding="utf-8").strip()
        return None if text == _FINAL else date.fromisoformat(text)
    except (OSError, ValueError):
        fetched = date.fromtimestamp(piece.stat().st_mtime)
        return fetched if fetched < _final_on(piece) else None


def _due_on(piece: Path, fetched: date) -> date:
    """If the final data were late, another month is allowed."""
    return max(_final_on(piece), _month(fetched, 1))


def _final_on(piece: Path) -> date:
    return _month(_span(piece)[1], _MONTHS_UNTIL_FINAL)


def _span(piece: Path) -> list[date]:
    """A piece is named for its first and last day."""
    return [date.fromisoformat(day) for day in piece.stem.split("_")]


def _month(day: date, later: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + later, 12)
    return date(year, month + 1, 1)


def _note(piece: Path) -> Path:
    return piece.with_name(f".{piece.name}.fetched")
