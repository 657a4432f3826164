"""Tick labels in the report's language. Matplotlib's own `use_locale` needs a system's locales."""

import re
from collections.abc import Callable
from typing import Any

from matplotlib.axis import Axis
from matplotlib.dates import ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, Formatter, ScalarFormatter

from windyears.language import _, with_local_marks
from windyears.year import MONTH_NAMES

_MONTH = re.compile("|".join(MONTH_NAMES))


def localise_ticks(figure: Figure) -> None:
    """Give axes of numbers the language's marks, and axes of dates its months.

    Labels that were set as text are left alone: they may be the user's.
    """
    for axis in figure.findobj(Axis):
        formatter = axis.get_major_formatter()
        if isinstance(formatter, ScalarFormatter | FormatStrFormatter):
            axis.set_major_formatter(_Reworded(formatter, with_local_marks))
        elif isinstance(formatter, ConciseDateFormatter):
            axis.set_major_formatter(_Reworded(formatter, _with_local_months))


def _with_local_months(label: str) -> str:
    return _MONTH.sub(lambda month: _(month[0]), label)


class _Reworded(Formatter):
    def __init__(self, english: Formatter, reword: Callable[[str], str]) -> None:
        self.english, self.reword = english, reword

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.reword(self.english(x, pos))

    def format_ticks(self, values: Any) -> list[str]:
        return [self.reword(label) for label in self.english.format_ticks(values)]

    def set_locs(self, locs: Any) -> None:
        self.english.set_locs(locs)

    def get_offset(self) -> str:
        return self.reword(self.english.get_offset())
