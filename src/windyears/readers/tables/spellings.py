"""Dates and times as people write them.

Stamps are grouped by shape, which is their text with every digit made 0. A regular expression finds
the fields once for each shape, and NumPy reads the digits of all its rows together. That reads
mixed spellings, 24:00 and changing offsets, and leaves the order of day and month open until the
whole file is known. benchmarks/reading.py times it against pandas.
"""

import functools
import re
import unicodedata

import numpy as np
import pandas as pd

# How much of a date is known. Dates in doubt are stored as if they were day, month, year.
UNREADABLE, SURE, DAY_OR_MONTH, ANY_ORDER = range(4)
NO_OFFSET = 9999
# `seconds` count from the date's midnight, and `offset` is in minutes ahead of UTC. `bare_clock`
# is a time of day such as 100, whose meaning depends on the rest of its column.
STAMP = np.dtype(
    [
        *[(name, "i2") for name in ("year", "month", "day", "offset")],
        *[("kind", "i1"), ("seconds", "f8"), ("bare_clock", "f4")],
    ]
)
LONGEST_STAMP = 56
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "brt": -3, "brst": -2, "cet": 1, "cest": 2}

# English, Portuguese, Spanish, French and German.
_MONTH_NAMES = (
    "january janeiro enero janvier januar",
    "february fevereiro febrero fevrier februar",
    "march marco marzo mars marz",
    "april abril avril",
    "may maio mayo",
    "june junho junio juin",
    "july julho julio juillet",
    "august agosto aout",
    "september setembro septiembre septembre",
    "october outubro octubre octobre oktober",
    "november novembro noviembre novembre",
    "december dezembro diciembre decembre dezember",
)
_NAME = r"(?P<name>[a-z]{3,10})"
_GAP = r"(?: de |[-/., ]{0,2})"
_DATES = (
    r"(?P<year>0000)[-/._ ](?P<month>00?)[-/._ ](?P<day>00?)",
    r"(?P<day>00?)[-/.] ?(?P<doubt>00?)[-/.] ?(?P<year>0000|00)",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)",
    rf"(?P<day>00?)(?:st|nd|rd|th)?{_GAP}{_NAME}{_GAP}(?P<year>0000|00)",
    rf"{_NAME}{_GAP}(?P<day>00?)(?:st|nd|rd|th)?[-/, ]+(?P<year>0000|00)",
    rf"(?P<year>0000){_GAP}{_NAME}{_GAP}(?P<day>00?)",
)
_MONTHS = (
    r"(?P<year>0000)[-/m](?P<month>00?)",
    r"(?P<year>0000)(?P<month>00)",
    r"(?P<month>00?)[-/](?P<year>0000)",
    rf"{_NAME}{_GAP}(?P<year>0000|00)",
    rf"(?P<year>0000){_GAP}{_NAME}",
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|sab|dom)[a-z-]*\.?,? )?"
_SECONDS = r"(?P<second>00?)(?:[.,](?P<tenth>0)0*)?"
_CLOCKS = (
    rf"(?P<hour>00?)(?:[:h.-](?P<minute>00?)(?:[:m.]{_SECONDS})?)?(?: ?h|min|s)?",
    r"(?P<hour>00)(?P<minute>00)(?P<second>00)?",
)
_ZONE = (
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?\(?(?P<zone>[a-z]{1,4})?"
    r" ?(?:(?P<sign>[-+])(?P<ahead>00?)(?::?(?P<ahead_minutes>00))?(?: utc)?)?\)?"
)
# A time follows a date after a separator, or at once when the date is all digits.
_JOIN = r"(?:,? +(?:- |at |as )?|[t_:-]|(?<=0{8})(?=(?:00)+(?!0)))"


def fold(text: str) -> str:
    """Lower case, with no accents, padding or doubled spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("−", "-"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().split())


@functools.lru_cache(maxsize=1024)
def month_number(name: str) -> int:
    """1 to 12 for a month's name or its first three letters or more, else 0."""
    if len(name) < 3 or not name.isalpha():
        return 0
    found = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(one.startswith(name) for one in names.split())
    ]
    return found[0] if len(found) == 1 else 0


def is_date(cell: str) -> bool:
    """Whether a cell is spelt like a date, perhaps with a time. 20240131 is."""
    return _fields(_shape(cell), True) is not None


def is_clock(cell: str) -> bool:
    """Whether a cell is spelt like a time of day. 7 is."""
    return _fields(_shape(cell), False) is not None


def blank_stamps(count: int) -> np.ndarray:
    stamps = np.zeros(count, STAMP)
    stamps["offset"] = NO_OFFSET
    return stamps


def read_stamps(cells: np.ndarray, dated: bool = True) -> np.ndarray:
    """An array of STAMP from texts: dates with or without a time, or else times of day alone."""
    try:
        text = cells if cells.dtype.kind == "S" else cells.astype(f"S{LONGEST_STAMP}")
    except UnicodeEncodeError:
        folded = [fold(cell).encode("ascii", "replace") for cell in cells]
        text = np.array(folded, f"S{LONGEST_STAMP}")
    text = np.strings.strip(text, b" \t'")
    width = int(np.strings.str_len(text).max(initial=1))
    letters = text.astype(f"S{width}").view(np.uint8).reshape(len(text), width)
    digits = letters - ord("0")
    shapes = np.where(digits < 10, np.uint8(ord("0")), letters).view(f"S{width}").ravel()
    # Neighbouring rows mostly share a shape, so only the changes need looking up.
    changes = np.flatnonzero(np.append(True, shapes[1:] != shapes[:-1])[: len(text)])
    codes, distinct = pd.factorize(shapes[changes].astype(object))
    codes = np.repeat(codes, np.diff(changes, append=len(text)))
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
    stamps = blank_stamps(len(text))
    for shape, rows in zip(distinct, groups, strict=False):
        if match := _fields(shape.decode("latin-1").lower(), dated):
            at = slice(None) if len(rows) == len(text) else rows
            for name, values in _read_shape(match, digits[at]).items():
                stamps[name][at] = values
    return stamps


def full_year(two_digits: np.ndarray) -> np.ndarray:
    """The latest year with these last digits that is not beyond next year."""
    latest = np.datetime64("today", "Y").astype(int).item() + 1971
    return latest - (latest - two_digits) % 100


def _shape(cell: str) -> str:
    return re.sub(r"\d", "0", fold(cell[:LONGEST_STAMP]).strip("'"))


@functools.cache
def _patterns(dated: bool) -> list[str]:
    if not dated:
        return [clock + _ZONE for clock in _CLOCKS]
    timed = [rf"{_WEEKDAY}{day}(?:{_JOIN}{clock}{_ZONE})?" for clock in _CLOCKS for day in _DATES]
    clock_first = [rf"{_CLOCKS[0]},? {day}" for day in _DATES[:2]]
    year_last = rf"{_WEEKDAY}{_NAME} +(?P<day>00?) {_CLOCKS[0]} (?P<year>0000)"
    return [*timed, *_MONTHS, *clock_first, year_last]


@functools.lru_cache(maxsize=4096)
def _fields(shape: str, dated: bool) -> re.Match[str] | None:
    # A column of whole numbers that has been through floating point.
    shape = re.sub(r"^(0{6,})\.0$", r"\1", shape)
    # Most cells are plain values, which are not worth compiling every pattern for.
    if "0" not in shape or (dated and re.fullmatch(r"[-+]?(0{1,5}|0*[.,]0*)", shape)):
        return None
    for pattern in _patterns(dated):
        if match := re.fullmatch(pattern, shape):
            name, zone = match.groupdict().get("name"), match.groupdict().get("zone")
            if (not name or month_number(name)) and (not zone or zone in ZONE_HOURS):
                return match
    return None


def _read_shape(match: re.Match[str], digits: np.ndarray) -> dict[str, np.ndarray | int]:
    found = {name: text for name, text in match.groupdict().items() if text}

    def number(name: str, default: int = 0) -> np.ndarray:
        if name not in found:
            return np.array(default)
        places = (digits[:, place].astype(np.int32) for place in range(*match.span(name)))
        return functools.reduce(lambda total, digit: total * 10 + digit, places)

    year, month, kind = number("year"), number("month", month_number(found.get("name", ""))), SURE
    short_year = len(found.get("year", "")) == 2
    if "doubt" in found:
        month, kind = number("doubt"), ANY_ORDER if short_year else DAY_OR_MONTH
    elif short_year:
        year = full_year(year)

    hour, minute, second = number("hour"), number("minute"), number("second")
    valid = (minute < 60) & (second <= 60) & (hour <= (12 if "half" in found else 24))
    # 24:00 ends the day, but 24:10 could belong to either day.
    valid = valid & ((hour < 24) | (minute + second == 0))
    if "half" in found:
        hour = hour % 12 + 12 * (found["half"] == "p")
    offset = np.array(60 * ZONE_HOURS[found["zone"]] if "zone" in found else NO_OFFSET)
    if "sign" in found:
        ahead = 60 * number("ahead") + number("ahead_minutes")
        offset, valid = ahead if found["sign"] == "+" else -ahead, valid & (ahead <= 14 * 60)
    return {
        "year": year,
        "month": month,
        "day": number("day", 1),
        "offset": offset,
        "kind": np.where(valid, kind, UNREADABLE),
        "seconds": 3600 * hour + 60 * minute + second + (number("tenth") >= 5),
    }
