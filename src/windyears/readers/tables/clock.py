"""From a file's own clock to UTC."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from windyears.config.table import Measurement
from windyears.errors import InputError
from windyears.language import N_, message
from windyears.readers.record import LOCAL_CLOCK, STUDY_CLOCK, UNSTATED_CLOCK
from windyears.readers.tables.body import Rows
from windyears.readers.tables.dates import IMPOSSIBLE, are_months, show, wall_times
from windyears.readers.tables.numbers import is_missing
from windyears.readers.tables.reading import Reading, listed
from windyears.readers.tables.spellings import NO_OFFSET
from windyears.readers.tables.stated_clock import (
    Statement,
    hints_at_clock,
    in_notes,
    is_local,
    settle,
    stated_offset,
    statement,
)
from windyears.readers.tables.time_columns import DAY

# A judgement: two clocks differ if they do for more than this share of the rows.
_DISAGREEING = 0.01


@dataclass(frozen=True)
class Timed:
    """One table's columns against seconds from 1970 in UTC, in the file's order."""

    seconds: np.ndarray
    columns: dict[int, np.ndarray]
    # How the clock was known, in words.
    clock: str
    # Whether any stamp was 24:00.
    ends_days: bool


def put_on_utc(tables: Sequence[Rows], reading: Reading) -> list[Timed]:
    """The rows' stamps and columns are handed over, to keep one copy in memory."""
    timed = []
    for rows, wall in zip(tables, wall_times(tables, reading), strict=True):
        stamps, columns = rows.stamps, rows.columns
        rows.stamps, rows.columns = stamps[:0].copy(), {}
        if not (real := wall != IMPOSSIBLE).all():
            stamps, wall = stamps[real], wall[real]
            if rows.clock_cells:
                rows.clock_cells = *rows.clock_cells[:2], rows.clock_cells[2][real]
            columns = {place: columns.pop(place)[real] for place in list(columns)}
        ends_days = "date" in rows.time_columns and (stamps["seconds"] == DAY).any()
        ends_days = ends_days or ((stamps["bare_clock"] > 0) & (wall % DAY == 0)).any()
        seconds, clock = _to_utc(rows, wall, stamps["offset"], columns, reading)
        timed.append(Timed(seconds, columns, clock, bool(ends_days)))
    return timed


def _name(hours: float) -> str:
    return f"UTC{hours:+g}" if hours else "UTC"


def _to_utc(
    rows: Rows,
    wall: np.ndarray,
    offsets: np.ndarray,
    columns: dict[int, np.ndarray],
    reading: Reading,
) -> tuple[np.ndarray, str]:
    table, options = rows.table, reading.options
    if are_months(wall):
        # A month is the same on every clock, and must not slip into the one before.
        return wall, "months"
    own = offsets != NO_OFFSET
    by_stamp = wall - 60 * offsets.astype(np.int64)
    if own.all():
        warn_if_overruled(wall, by_stamp, N_("each stamp states its offset"), reading)
        clock = N_("stated in each stamp") if offsets.any() else N_("UTC, stated in each stamp")
        return by_stamp, clock

    stated, unread, by_row = _statements(rows)
    is_set = options.time_zone is not None or options.utc_offset is not None
    if stated and (stated.firm or not is_set):
        seconds, name = _as_stated(wall, stated, by_row)
        clock = message("{clock:t}, stated in the file", clock=name)
        if isinstance(stated.clock, str):
            _refuse_skipped_hours(table.where, wall, seconds, stated.clock, columns, reading)
        warn_if_overruled(wall, seconds, message("the file states {clock:t}", clock=name), reading)
        if stated.doubtful:
            reading.warn(
                message(
                    "The clock was taken as {clock:t}, from {quote!r}. Set {setting} to "
                    "confirm or change that.",
                    clock=name,
                    quote=stated.quote,
                    setting=reading.setting("utc_offset"),
                )
            )
    elif table.facts.usual_zone and options.time_zone in (None, table.facts.usual_zone):
        seconds, clock = _as_published(rows, wall, columns, reading)
    elif is_set:
        seconds, clock = _as_set(rows, wall, columns, reading)
        if stated and (_as_stated(wall, stated, by_row)[0] != seconds).mean() > _DISAGREEING:
            setting = reading.setting("time_zone" if options.time_zone else "utc_offset")
            reading.warn(
                message(
                    "The file says {quote!r}, but {setting} differs and was used.",
                    quote=stated.quote,
                    setting=setting,
                )
            )
        # The setting is the answer to a remark such as "local time".
        unread = [one for one in unread if one.named]
    else:
        seconds, clock = _assumed(rows, wall, bool(own.any()), unread, reading)
    if unread:
        reading.warn(
            message(
                "{names:t} may state the clock, but was not understood. Check it against "
                "{setting}.",
                names=listed(dict.fromkeys(one.quote for one in unread), 3),
                setting=reading.setting("utc_offset"),
            )
        )
    return np.where(own, by_stamp, seconds), clock


def _statements(rows: Rows) -> tuple[Statement | None, list[Statement], np.ndarray | None]:
    """The statement to go by, those not understood, and each row's hours if a column varies."""
    table = rows.table
    labels = [table.label(place) for place in rows.time_columns.values()]
    for hours in (*map(stated_offset, reversed(labels)), table.facts.stated_offset):
        if hours is not None:
            return Statement("", float(hours)), [], None
    found = in_notes([*table.layout.notes, "", *rows.notes], table.layout.separator)
    if table.facts.usual_offset is not None:
        found = [one for one in found if one.firm]
    if local := any(map(is_local, labels)):
        # "Times in UTC" is then said of some other column.
        found = [one for one in found if one.named or one.clock != 0]
    hinting = [one for one in labels if hints_at_clock(one) and not (local and found)]
    found += [Statement(one, None, named=False) for one in hinting if not is_local(one)]
    if not rows.clock_cells:
        return *settle(found), None

    name, cells, codes = rows.clock_cells
    said = {at: statement(name, cell) for at, cell in enumerate(cells) if not is_missing(cell)}
    # A column may describe the station rather than the stamps, so the settings overrule it.
    said = {at: replace(one, named=one.clock is None) for at, one in said.items()}
    clocks = {one.clock for one in said.values()}
    if len(clocks) > 1 and all(isinstance(clock, float) for clock in clocks):
        by_cell = np.array([said[at].clock if at in said else np.nan for at in range(len(cells))])
        return next(iter(said.values())), [], pd.Series(by_cell[codes]).ffill().bfill().to_numpy()
    if len(clocks) > 1:
        said = {at: replace(one, clock=None, named=True) for at, one in said.items()}
    return *settle([*found, *said.values()]), None


def _as_stated(
    wall: np.ndarray, stated: Statement, by_row: np.ndarray | None
) -> tuple[np.ndarray, str]:
    if by_row is not None:
        return wall - np.round(by_row * 3600).astype(np.int64), N_("each row's offset")
    if isinstance(stated.clock, str):
        return from_zone(wall, stated.clock), stated.clock
    return wall - round((stated.clock or 0) * 3600), _name(stated.clock or 0)


def _as_set(
    rows: Rows, wall: np.ndarray, columns: dict[int, np.ndarray], reading: Reading
) -> tuple[np.ndarray, str]:
    table, zone, hours = rows.table, reading.options.time_zone, reading.options.utc_offset or 0
    if zone:
        seconds = from_zone(wall, zone)
        _refuse_skipped_hours(table.where, wall, seconds, zone, columns, reading)
        return seconds, message("{clock}, as set", clock=zone)
    if table.facts.usual_offset not in (None, hours):
        reading.warn(
            message(
                "{format} files are on {name}, but {setting} says {set_to} and was used. "
                "Remove it unless the stamps were changed.",
                format=table.format,
                name=_name(table.facts.usual_offset or 0),
                setting=reading.setting("utc_offset"),
                set_to=_name(hours),
            )
        )
    return wall - round(hours * 3600), message("{clock}, as set", clock=_name(hours))


def _as_published(
    rows: Rows, wall: np.ndarray, columns: dict[int, np.ndarray], reading: Reading
) -> tuple[np.ndarray, str]:
    """A format on civil time may keep a row, empty or of zeros, for the hour that is skipped."""
    zone, source = str(rows.table.facts.usual_zone), rows.table.format
    seconds = from_zone(wall, zone)
    if reading.options.utc_offset is not None:
        as_set, clock = _as_set(rows, wall, columns, reading)
        if (as_set != seconds).any():
            reading.warn(
                message(
                    "{source} files are on {zone}, with its daylight saving, but {setting} "
                    "differs and was used. Remove it unless the stamps were changed.",
                    source=source,
                    zone=zone,
                    setting=reading.setting("utc_offset"),
                )
            )
        return as_set, clock
    index = pd.DatetimeIndex(wall.astype("datetime64[s]"))
    skipped = index.tz_localize(zone, np.ones(len(wall), bool), "NaT").isna()
    for values in columns.values():
        values[skipped] = np.nan
    reading.count("rows_in_a_skipped_hour", skipped.sum())
    return seconds, message("{clock}, as in {source} files", clock=zone, source=source)


def _assumed(
    rows: Rows, wall: np.ndarray, some_state: bool, unread: list[Statement], reading: Reading
) -> tuple[np.ndarray, str]:
    """With no word from the file or the settings: the format's custom, the study's clock or UTC."""
    table, setting = rows.table, reading.setting("utc_offset")
    if (usual := table.facts.usual_offset) is not None:
        clock = message("{clock}, as in {source} files", clock=_name(usual), source=table.format)
        # The formats on UTC are documented as such; the others' offsets are inferred.
        if usual:
            reading.warn(
                message(
                    "The clock was taken as {clock:t}. Set {setting} to confirm it.",
                    clock=clock,
                    setting=setting,
                )
            )
        return wall - round(usual * 3600), clock
    if reading.study_offset is not None and not some_state:
        return wall - 3600 * reading.study_offset, STUDY_CLOCK
    cure = message(
        "Set {setting} to its hours ahead of UTC, such as -3 or 0, or {zone} if it follows "
        "daylight saving",
        setting=setting,
        zone=reading.setting("time_zone"),
    )
    # Dates alone are refused later, for a better reason.
    if some_state or not (reading.assume_utc or (len(wall) > 1 and not (wall % DAY).any())):
        cause = f"{'some stamps do' if some_state else 'the file does'} not say which clock is used"
        if unread and not some_state:
            cause = f"its clock is not clear from {listed((one.quote for one in unread), 3)}"
        raise InputError(table.where, cause, cure)
    if local := [one for one in map(table.label, rows.time_columns.values()) if is_local(one)]:
        reading.warn(
            message(
                "{local!r} is named as local time, but was taken as UTC. {cure:t}.",
                local=local[0],
                cure=cure,
            )
        )
    return wall, LOCAL_CLOCK if local else UNSTATED_CLOCK


def warn_if_overruled(wall: np.ndarray, seconds: np.ndarray, why: str, reading: Reading) -> None:
    zone, hours = reading.options.time_zone, reading.options.utc_offset
    if zone is None and hours is None:
        return
    as_set = from_zone(wall, zone) if zone else wall - round((hours or 0) * 3600)
    if (as_set != seconds).mean() > _DISAGREEING:
        setting = reading.setting("time_zone" if zone else "utc_offset")
        warning = message("{setting} was not used: {why:t}.", setting=setting, why=why)
        if isinstance(reading.options, Measurement):
            warning += " " + message(
                "If that clock is wrong, correct it with {setting}.",
                setting=reading.setting("shift_hours"),
            )
        reading.warn(warning)


def from_zone(wall: np.ndarray, zone: str) -> np.ndarray:
    forward = slice(None, None, -1 if np.sign(np.diff(wall)).sum() < 0 else 1)
    return _localise(wall[forward], zone)[forward]


def _localise(wall: np.ndarray, zone: str) -> np.ndarray:
    """The hour that comes twice is summer time until the stamps repeat or turn back."""
    index, hour = pd.DatetimeIndex(wall.astype("datetime64[s]")), pd.Timedelta(hours=1)
    summer, winter = (
        index.tz_localize(zone, np.full(len(wall), first), hour).as_unit("s").asi8.copy()
        for first in (True, False)
    )
    twice = np.flatnonzero(summer != winter)
    # A table of several series gives each stamp several times in a row.
    usual_repeats = round(len(wall) / (1 + np.count_nonzero(np.diff(wall))))
    for run in np.split(twice, np.flatnonzero(np.diff(twice) > 1) + 1):
        stamps = pd.Series(wall[run])
        again = (stamps.groupby(stamps).cumcount() >= usual_repeats) | (stamps < stamps.cummax())
        summer[run[again]] = winter[run[again]]
    return summer


def _refuse_skipped_hours(
    where: str,
    wall: np.ndarray,
    seconds: np.ndarray,
    zone: str,
    columns: dict[int, np.ndarray],
    reading: Reading,
) -> None:
    """Records all through the hour that daylight saving skips show a clock that never changed."""
    first = next((values for values in columns.values() if values.dtype != object), None)
    measured = np.ones(len(wall), bool) if first is None else np.isfinite(first)
    order = np.argsort(seconds[measured], kind="stable")
    wall, seconds = wall[measured][order], seconds[measured][order]
    clashes = np.flatnonzero((np.diff(seconds) == 0) & (np.diff(wall) != 0))
    if len(clashes):
        skipped = show(wall[clashes[0] : clashes[0] + 2].min())
        cause = f"{skipped} does not exist in {zone}, so this clock has no daylight saving"
        cure = f"Give {reading.setting('utc_offset')}"
        cure += f" in place of {reading.setting('time_zone')}" if reading.options.time_zone else ""
        raise InputError(where, cause, cure)
