"""From stamps' fields to seconds on the file's own clock, settling the order of day and month."""

from collections.abc import Sequence

import numpy as np

from windyears.errors import InputError
from windyears.language import N_, message
from windyears.readers.tables.body import Rows, tolerable
from windyears.readers.tables.reading import Reading
from windyears.readers.tables.spellings import ANY_ORDER, DAY_OR_MONTH, SURE, full_year
from windyears.readers.tables.time_columns import DAY
from windyears.stats.steps import time_step

FIRST_YEAR, LAST_YEAR = 1800, 2200
MOST_YEARS = 150
# In place of the seconds of a date that does not exist, and of one outside the years above.
IMPOSSIBLE, STRAY = np.iinfo(np.int64).min, np.iinfo(np.int64).max

_MONTHS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="datetime64[M]")
_MONTH_STARTS = _MONTHS.astype("datetime64[D]").astype(np.int64)
_ORDERS = {"dmy": N_("day first"), "mdy": N_("month first"), "ymd": N_("year first")}


def wall_times(tables: Sequence[Rows], reading: Reading) -> list[np.ndarray]:
    """Seconds from 1970 for each table's rows, IMPOSSIBLE for the few that must be skipped.

    This is the one rule for the order of day and month. The first of these that decides is used:
    `date_order`; the fewest impossible dates; another file's proven order; monthly steps, where
    they are expected; the fewest breaks in time, and of equals the format's custom. If none
    decides, the user is asked.
    """
    readings = [_best_readings(rows, reading) for rows in tables]
    order = _settle(tables, readings, reading)
    times = [one.get(order, next(iter(one.values()))) for one in readings]
    for rows, seconds in zip(tables, times, strict=True):
        _check(rows, seconds, reading)
    _check_span(tables, times)
    return times


def show(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s"))[:-3].replace("T", " ")


def are_months(wall: np.ndarray) -> bool:
    """Whether the stamps are midnights that lie four weeks or more apart."""
    if (wall % DAY).any() or wall.min() == wall.max():
        return False
    return bool(np.diff(np.unique(wall)).min() >= 28 * DAY)


def _best_readings(rows: Rows, reading: Reading) -> dict[str, np.ndarray]:
    """The times under each order that leaves the fewest impossible dates."""
    stamps, stated = rows.stamps, reading.options.date_order
    clock = stamps["seconds"] + _bare_seconds(stamps["bare_clock"])
    if (stamps["kind"] == SURE).all():
        return {"": _seconds(stamps, clock, "dmy")}
    orders = [stated] if stated else list(_ORDERS)[: 2 + (stamps["kind"] == ANY_ORDER).any()]
    times = {order: _seconds(stamps, clock, order) for order in orders}
    faults = {order: (one == IMPOSSIBLE).sum() for order, one in times.items()}
    best = {order: one for order, one in times.items() if faults[order] == min(faults.values())}
    _refuse_half_swapped(rows, clock, next(iter(best)))
    return best


def _bare_seconds(numbers: np.ndarray) -> np.ndarray | float:
    """Times of day as a fraction of a day, hours, hhmm or hhmmss, whichever the column shows."""
    if not numbers.any():
        return 0.0
    numbers = numbers.astype(float)
    usual = np.quantile(numbers[numbers != 0], 0.9)
    hundredths = np.round(numbers % 1 * 100, 2)
    # 12.10, 12.20 and so on are hours and minutes; decimal hours would go past .6 or be halves.
    if (
        1 <= usual <= 24
        and hundredths.max() < 60
        and not (hundredths % 1).any()
        and (hundredths % 50).any()
    ):
        seconds = numbers // 1 * 3600 + hundredths * 60
    elif usual <= 24:
        seconds = np.round(numbers * (DAY if usual < 1 else 3600))
    else:
        hours, rest = np.divmod(numbers * (100 if usual <= 2400 else 1), 10_000)
        minutes, rest = np.divmod(rest, 100)
        seconds = np.where((minutes < 60) & (rest < 60), 3600 * hours + 60 * minutes + rest, np.nan)
    return np.where((seconds >= 0) & (seconds <= DAY), seconds, np.nan)


def _seconds(stamps: np.ndarray, clock: np.ndarray, order: str) -> np.ndarray:
    year, month, day, kind = (stamps[name] for name in ("year", "month", "day", "kind"))
    doubt, short = kind >= DAY_OR_MONTH, kind == ANY_ORDER
    if order == "mdy":
        month, day = np.where(doubt, day, month), np.where(doubt, month, day)
    elif order == "ymd":
        year, day = np.where(doubt, day, year), np.where(doubt, year, day)
    year = np.where(short, full_year(year), year)
    index = (year.clip(FIRST_YEAR, LAST_YEAR) - FIRST_YEAR) * 12 + month.clip(1, 12) - 1
    days = _MONTH_STARTS[index] + day - 1
    real = (month >= 1) & (month <= 12) & (day >= 1) & (days < _MONTH_STARTS[index + 1])
    seconds = days * DAY + np.nan_to_num(clock).astype(np.int64)
    stray = (year < FIRST_YEAR) | (year > LAST_YEAR)
    seconds[stray | (seconds < _MONTH_STARTS[0] * DAY) | (seconds > _MONTH_STARTS[-1] * DAY)] = (
        STRAY
    )
    seconds[~real | np.isnan(clock)] = IMPOSSIBLE
    return seconds


def _breaks(times: Sequence[np.ndarray]) -> int:
    """How many steps are well over the usual one."""
    seconds = np.concatenate(times)
    seconds = np.unique(seconds[(seconds != IMPOSSIBLE) & (seconds != STRAY)])
    return int((np.diff(seconds) > 1.5 * (time_step(seconds) or 0)).sum())


def _settle(tables: Sequence[Rows], readings: list[dict[str, np.ndarray]], reading: Reading) -> str:
    """The order for tables whose own dates allow several: the one that runs on without breaks."""
    doubtful = [
        (rows, one)
        for rows, one in zip(tables, readings, strict=True)
        if any((times != next(iter(one.values()))).any() for times in list(one.values())[1:])
    ]
    if not doubtful:
        return ""
    orders = [order for order in _ORDERS if all(order in one for _, one in doubtful)]
    proven = {next(iter(one)) for one in readings if len(one) == 1} - {""}
    if len(proven) == 1 and proven <= set(orders):
        return proven.pop()
    monthly = [one for one in orders if all(are_months(times[one]) for _, times in doubtful)]
    if reading.months_expected and len(monthly) == 1:
        return monthly[0]
    breaks = {
        order: _breaks([one.get(order, next(iter(one.values()))) for one in readings])
        for order in orders
    }
    best = [order for order in orders if breaks[order] == min(breaks.values())]
    (rows, times), setting = doubtful[0], reading.setting("date_order")
    if rows.table.facts.date_order in best:
        return str(rows.table.facts.date_order)
    if len(best) == 1:
        reading.warn(
            message(
                "{where:t}: the dates were read {orders:t}, because only then does one day "
                "follow another. Set {setting} to {best} to confirm it.",
                where=rows.table.where,
                orders=_ORDERS[best[0]],
                setting=setting,
                best=best[0],
            )
        )
        return best[0]
    first, second = list(times.values())[:2]
    row = int((first != second).argmax())
    _check(rows, first, reading)
    cause = f"the date could be {show(first[row])[:10]} or {show(second[row])[:10]}"
    cure = " or ".join(f"{order} ({_ORDERS[order]})" for order in times)
    raise InputError(_line(rows, row), cause, f"Set {setting} to {cure}")


def _refuse_half_swapped(rows: Rows, clock: np.ndarray, order: str) -> None:
    """A spreadsheet in another locale swaps the dates that it can, and leaves the rest as text."""
    sure = rows.stamps["kind"] == SURE
    if not sure.any() or (rows.stamps["day"][sure] > 12).any():
        return
    swapped = rows.stamps.copy()
    swapped["day"][sure], swapped["month"][sure] = swapped["month"][sure], swapped["day"][sure]
    if _breaks([_seconds(swapped, clock, order)]) < _breaks([_seconds(rows.stamps, clock, order)]):
        cause = "a spreadsheet has swapped day and month in the dates up to the 12th"
        raise InputError(_line(rows, int(sure.argmax())), cause, "Use the original file")


def _check(rows: Rows, seconds: np.ndarray, reading: Reading) -> None:
    if (stray := seconds == STRAY).any():
        cause = f"the stamp's year is outside {FIRST_YEAR} to {LAST_YEAR}"
        raise InputError(_line(rows, int(stray.argmax())), cause, "Correct or delete that line")
    if not (impossible := seconds == IMPOSSIBLE).any():
        return
    count, where = int(impossible.sum()), _line(rows, int(impossible.argmax()))
    cause = f"{count} rows have a date or time that does not exist"
    if not tolerable(count, len(seconds)):
        cure = f"Write all dates in one order, and check {reading.setting('date_order')}"
        raise InputError(where, cause, cure)
    reading.count("rows_without_a_stamp", count)
    reading.warn(
        message(
            "{where:t}: {count} rows have a date or time that does not exist, and were skipped.",
            where=where,
            count=count,
        )
    )


def _check_span(tables: Sequence[Rows], times: list[np.ndarray]) -> None:
    real = [one[one != IMPOSSIBLE] for one in times]
    first, last = min(one.min() for one in real), max(one.max() for one in real)
    if last - first > MOST_YEARS * 365.25 * DAY:
        middle = np.median(np.concatenate(real))
        stray = first if middle - first > last - middle else last
        rows, seconds = next(pair for pair in zip(tables, times, strict=True) if stray in pair[1])
        cause = f"the stamp {show(stray)} makes the record span more than {MOST_YEARS} years"
        where = _line(rows, int((seconds == stray).argmax()))
        raise InputError(where, cause, "Correct or delete that line, or keep fewer years")


def _line(rows: Rows, row: int) -> str:
    return message("{where:t}, line {line:d}", where=rows.table.where, line=rows.lines[row])
