"""Dates in figures."""

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

from windyears.language import _
from windyears.year import MONTH_NAMES, MONTH_OF_DAY, MONTH_START


def day_name(day: int) -> str:
    """A day of the year, counted from 0, as "20 Aug"."""
    month = MONTH_OF_DAY[day]
    return _("{day:d} {month:t}", day=day - MONTH_START[month] + 1, month=MONTH_NAMES[month])


def date_axis(axes: Axes, label: str = "", most_ticks: int = 8) -> None:
    """Few and short labels, which fit half a page."""
    locator = AutoDateLocator(minticks=3, maxticks=most_ticks)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))
    axes.set_xlabel(label)
