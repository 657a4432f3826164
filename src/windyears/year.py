"""The 365-day calendar: 8760 hours a year, without 29 February."""

from calendar import isleap, weekday

import numpy as np

from windyears.language import N_, _

DAYS = 365
HOURS = 8760
# The year in which the time axis of stored years is written.
AXIS_YEAR = 2001
MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
MONTH_START = np.concatenate([[0], np.cumsum(MONTH_DAYS)])  # in days; 13 edges
MONTH_OF_DAY = np.repeat(np.arange(12), MONTH_DAYS)
QUARTER_START = MONTH_START[::3]
MONTH_NAMES = (
    N_("Jan"),
    N_("Feb"),
    N_("Mar"),
    N_("Apr"),
    N_("May"),
    N_("Jun"),
    N_("Jul"),
    N_("Aug"),
    N_("Sep"),
    N_("Oct"),
    N_("Nov"),
    N_("Dec"),
)
QUARTER_NAMES = (N_("Jan-Mar"), N_("Apr-Jun"), N_("Jul-Sep"), N_("Oct-Dec"))
WEEKDAY_NAMES = (N_("Mon"), N_("Tue"), N_("Wed"), N_("Thu"), N_("Fri"), N_("Sat"), N_("Sun"))
_FIRST_OF_MARCH = 59


def month_names() -> list[str]:
    """`MONTH_NAMES` in the report's language."""
    return [_(name) for name in MONTH_NAMES]


def day_of_year(times: np.ndarray) -> np.ndarray:
    """Each stamp's day, 0-364. 29 February counts as the 28th."""
    new_year = times.astype("datetime64[Y]")
    day = (times.astype("datetime64[D]") - new_year).astype(int)
    length = ((new_year + 1).astype("datetime64[D]") - new_year).astype(int)
    return day - ((length == 366) & (day >= _FIRST_OF_MARCH))


def dates_of(year: int) -> np.ndarray:
    """(365,): a calendar year's dates, without 29 February."""
    day = np.arange(DAYS)
    return np.datetime64(f"{year:04d}", "D") + day + (isleap(year) & (day >= _FIRST_OF_MARCH))


def day_name(day: int) -> str:
    """Day 0-364 as MM-DD."""
    month = MONTH_OF_DAY[day]
    return f"{month + 1:02d}-{day - MONTH_START[month] + 1:02d}"


def weekday_name(day: int, year: int) -> str:
    """The weekday of day 0-364's date in a real year."""
    month = MONTH_OF_DAY[day]
    return WEEKDAY_NAMES[weekday(year, month + 1, day - MONTH_START[month] + 1)]


def to_years(start: np.datetime64, hourly: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Lay consecutive hours from `start` out as (year, 8760), NaN where there are none."""
    laid = np.full((len(years), HOURS), np.nan, dtype=hourly.dtype)
    for row, year in zip(laid, years, strict=True):
        first = (np.datetime64(f"{year:04d}", "h") - start.astype("datetime64[h]")).astype(int)
        position = first + np.arange(HOURS)
        position[_FIRST_OF_MARCH * 24 :] += 24 * isleap(year)
        held = (position >= 0) & (position < len(hourly))
        row[held] = hourly[position[held]]
    return laid


def true_sequence(values: np.ndarray, years: np.ndarray) -> np.ndarray:
    """Join (year, day or hour, ...) end to end on the real calendar.

    Dropped leap days and absent years come back as NaN, so that no lag is built across them.
    """
    per_day = values.shape[1] // DAYS
    gap = np.full((per_day, *values.shape[2:]), np.nan, dtype=values.dtype)
    pieces = []
    for index, year in enumerate(years):
        if index and year != years[index - 1] + 1:
            pieces.append(np.full_like(values[0], np.nan))
        before, after = np.split(values[index], [_FIRST_OF_MARCH * per_day])
        pieces += [before, gap, after] if isleap(year) else [before, after]
    return np.concatenate(pieces)


def by_day(hourly: np.ndarray) -> np.ndarray:
    """View (..., hours) as (..., days, 24)."""
    return hourly.reshape(*hourly.shape[:-1], hourly.shape[-1] // 24, 24)


def window_days(width: int) -> np.ndarray:
    """The (365, width) days of the window around each day, wrapping around New Year."""
    return (np.arange(DAYS)[:, None] + np.arange(width) - width // 2) % DAYS
