"""A data frame as an HTML table, with the same number of decimals all down a column."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from numbers import Integral, Real
from typing import Any

import numpy as np

from windyears.language import _, number
from windyears.report.names import plain, plain_cell

_LONG_CELL = 32
# Judgements: the digits of a column's median and of its smallest value, and a limit to both.
_USUAL_DIGITS, _LEAST_DIGITS, _MOST_DECIMALS = 3, 2, 3


def table_html(columns: Mapping[str, np.ndarray]) -> str:
    """Columns of equal length, under their names. A wide table scrolls inside its own frame."""
    head, cells = "", []
    for name, values in columns.items():
        numbers = [float(one) for one in values if _is_number(one)]
        align, places = ' class="number"' * bool(numbers), decimals(numbers)
        head += f'<th scope="col"{align}>{escape(plain(name))}</th>'
        cells.append([_cell(_shown(one, places), align) for one in values])
    body = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    return f'<div class="frame"><table><thead><tr>{head}</tr></thead>{body}</table></div>'


def decimals(values: Sequence[float]) -> int:
    """How many decimals suit all these values: none for counts, and no zeros that all end in."""
    sizes = [abs(one) for one in values if math.isfinite(one) and one]
    if not sizes:
        return 0
    usual, least = (math.floor(math.log10(one)) + 1 for one in (np.median(sizes), min(sizes)))
    most = min(max(_USUAL_DIGITS - usual, _LEAST_DIGITS - least, 0), _MOST_DECIMALS)
    exact = (places for places in range(most) if all(one == round(one, places) for one in sizes))
    return next(exact, most)


def short_number(value: float, unit: str = "") -> str:
    """A number for a headline: with one decimal under 100, unless it counts hours."""
    if not math.isfinite(value):
        return "–"
    return number(value, ",.1f" if abs(value) < 100 and unit != "h" else ",.0f")


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool | np.bool_)


def _cell(shown: str, align: str) -> str:
    style = ' class="long"' if len(shown) > _LONG_CELL else align
    return f"<td{style}>{escape(shown)}</td>"


def _shown(value: Any, places: int) -> str:
    if isinstance(value, bool | np.bool_):
        return _("yes") if value else _("no")
    if not _is_number(value):
        return "–" if value is None else plain_cell(str(value))
    if isinstance(value, Integral):
        return str(value)
    if math.isnan(value):
        return "–"
    if value > 0 and not round(value, places):
        return "<" + number(10**-places, f".{places}f")
    return number(float(value), f"z.{places}f")
