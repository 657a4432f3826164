"""Status columns, which mark a sensor's values as not to be used."""

import numpy as np
import pandas as pd

from windyears.config.table import RecordOptions
from windyears.language import message
from windyears.readers.tables.body import Rows
from windyears.readers.tables.choice import Choice
from windyears.readers.tables.names import find_column, flag_subject, is_flag_of
from windyears.readers.tables.numbers import is_missing, tidy, to_number
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.table import Table

_SOUND_WORDS = {"ok", "good", "valid", "pass", "passed", "normal", "false", "falso", "no"}
# For each column of flags, the columns whose values it marks.
Flags = dict[int, list[int]]


def find_flags(table: Table, choice: Choice, options: RecordOptions, reading: Reading) -> Flags:
    if options.flags is not None:
        places = [table.place_of(name, reading.setting("flags")) for name in options.flags]
        places = [place for place in places if place not in choice.places]
        return {at: _marked(table, at, choice) or choice.places for at in places}
    filtered = {find_column(name, table.names) for name in options.where}
    marked = {
        place: _marked(table, place, choice)
        for place in range(len(table.names))
        if place not in filtered and place not in choice.places
    }
    return {place: columns for place, columns in marked.items() if columns}


def _marked(table: Table, place: int, choice: Choice) -> list[int]:
    if (subject := flag_subject(table.label(place))) is None:
        return []
    return [
        at for at in choice.places if is_flag_of(subject, table.label(at), at == choice.direction)
    ]


def apply_flags(
    rows: Rows, flags: Flags, choice: Choice, options: RecordOptions, reading: Reading
) -> None:
    """Blank the values whose flag is other than 0, empty or a word such as OK.

    Some services mark sound values with 1 or 9. So unless the format or the settings vouch for it,
    a flag counts only if it passes most of the values.
    """
    table, setting = rows.table, reading.setting("flags")
    vouched = options.flags is not None or table.facts.zero_is_sound
    for place, marked in flags.items():
        codes, distinct = pd.factorize(rows.columns.pop(place))
        # An empty cell has the code -1, and so takes the last entry.
        raised = np.array([*map(_is_raised, distinct), False])[codes]
        name, measured = table.names[place], np.isfinite(rows.columns[marked[0]])
        count, on_speed = int((raised & measured).sum()), marked[0] in choice.speed.places
        if not vouched and count > measured.sum() / 2:
            if on_speed and len(set(codes[measured])) > 1:
                reading.warn(
                    message(
                        "The flags in {name!r} were not understood, so every row was kept. "
                        "Pick the sound rows with {setting}, or set {flags} to [].",
                        name=name,
                        setting=reading.setting("where"),
                        flags=setting,
                    )
                )
            continue
        for at in marked:
            rows.columns[at] = np.where(raised, np.nan, rows.columns[at])
        reading.count("flagged_in_the_file", count * on_speed)
        if count and on_speed and options.flags is None:
            reading.warn(
                message(
                    "Values whose {name!r} is not 0 or OK were dropped. Name it in {setting} "
                    "to confirm that, or set it to [] to keep them.",
                    name=name,
                    setting=setting,
                )
            )


def _is_raised(cell: str) -> bool:
    return not (is_missing(cell) or to_number(cell) == 0 or tidy(cell) in _SOUND_WORDS)
