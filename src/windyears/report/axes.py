"""Axes whose ticks are quick to draw, and are in the report's language.

Matplotlib makes five artists for every tick, and lays out each label three times, which takes half
the time of a figure like ours. Here its locators and formatters still choose the ticks, but an axis
paints them itself: one path for the grid, one for the marks, and the labels.

So an axis has no minor ticks, and its labels lie level on one line. Of `tick_params` it heeds
`labelsize` and the switches of each side.
"""

import re
from functools import cache
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.dates import ConciseDateFormatter
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import text_to_path
from matplotlib.ticker import FormatStrFormatter, ScalarFormatter
from matplotlib.transforms import IdentityTransform

from windyears.language import _, with_local_marks
from windyears.year import MONTH_NAMES

_DIGIT = re.compile("[1-9]")
_MONTH = re.compile("|".join(MONTH_NAMES))
# Matplotlib's own, in points: a mark's length, the gap to its label, and the width of lines.
_MARK, _GAP, _LINE = 3.5, 3.5, 0.8
# DejaVu Sans above and below its baseline, and the middle of its digits, as shares of its size.
_ASCENT, _DESCENT, _MIDDLE = 0.76, 0.24, 0.37


class _PaintedTicks(Axis):
    """An axis that holds no `Tick`. Positions are in the renderer's pixels."""

    majorTicks: Any = ()
    minorTicks: Any = ()
    # Which of x and y runs along the axis.
    along: int

    def get_major_ticks(self, numticks: int | None = None) -> list[Any]:
        return []

    get_minor_ticks = get_major_ticks

    @property
    def point(self) -> float:
        return self.axes.figure.dpi / 72

    def _shown_ticks(self) -> tuple[np.ndarray, list[str]]:
        """Where each tick within the limits lies along the axis, and its label."""
        values = np.asarray(self.get_majorticklocs(), float)
        labels = self.get_major_formatter().format_ticks(values.tolist())
        low, high = self.axes.bbox.get_points()[:, self.along]
        to_pixels = (self.axes.get_xaxis_transform, self.axes.get_yaxis_transform)[self.along]()
        places = to_pixels.transform(np.column_stack([values, values]))[:, self.along]
        shown = np.flatnonzero((places > low - 1e-6) & (places < high + 1e-6))
        return places[shown], [self._localised(str(labels[index])) for index in shown]

    def _localised(self, label: str) -> str:
        """Matplotlib's `use_locale` needs a system's locales. Set labels may be the user's."""
        formatter = self.get_major_formatter()
        if isinstance(formatter, ConciseDateFormatter):
            return _MONTH.sub(lambda month: _(month[0]), label)
        is_number = isinstance(formatter, ScalarFormatter | FormatStrFormatter)
        return with_local_marks(label) if is_number else label

    def _strokes(
        self, renderer: RendererBase, places: np.ndarray, span: tuple[float, float], colour: str
    ) -> None:
        """A line across the axis at each place."""
        if not len(places):
            return
        ends = np.column_stack([places.repeat(2), np.tile(span, len(places))])
        path = Path(ends[:, ::-1] if self.along else ends, [Path.MOVETO, Path.LINETO] * len(places))
        pen = renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(_LINE)
        renderer.draw_path(pen, path, IdentityTransform())

    def _write(
        self, renderer: RendererBase, labels: list[str], x: Any, y: Any, align: str, size: float
    ) -> None:
        """Each label with its baseline at `y`, and with its `align` at `x`."""
        # An SVG takes its anchor from this, so that labels stay aligned in another font.
        anchor, pen = Text(ha=align, fontsize=size), renderer.new_gc()
        lead = {"left": 0, "center": 0.5, "right": 1}[align] * size * self.point
        top = renderer.get_canvas_width_height()[1]
        for label, own_x, own_y in zip(labels, *np.broadcast_arrays(x, y), strict=True):
            anchor.set_position((own_x, own_y))
            start = own_x - lead * _width(label), top - own_y if renderer.flipy() else own_y
            renderer.draw_text(pen, *start, label, anchor.get_fontproperties(), 0, mtext=anchor)

    def _draw_offset(self, renderer: RendererBase, x: float, y: float) -> None:
        """The year of an axis of dates, or the power of ten of large numbers."""
        self.offsetText.set_text(self._localised(self.get_major_formatter().get_offset()))
        self.offsetText.set_position((x, y))
        self.offsetText.draw(renderer)


class _XAxis(_PaintedTicks, XAxis):
    along = 0

    def draw(self, renderer: RendererBase) -> None:
        style, point = self.get_tick_params(), self.point
        (places, labels), box = self._shown_ticks(), self.axes.bbox
        if style["gridOn"]:
            self._strokes(renderer, places, (box.y0, box.y1), rcParams["grid.color"])
        edge = box.y0 - _MARK * point * bool(labels)
        self._strokes(renderer, places, (box.y0, edge), "black")
        # Matplotlib 3.10 names the sides of an x axis as those of a y axis.
        if labels and style.get("labelbottom", style.get("labelleft")):
            size = style.get("labelsize", rcParams["font.size"])
            baseline = edge - (_GAP + _ASCENT * size) * point
            self._write(renderer, labels, places, baseline, "center", size)
            edge = baseline - _DESCENT * size * point
        self.label.set_y(edge - self.labelpad * point)
        self.label.draw(renderer)
        self._draw_offset(renderer, 1, edge - self.OFFSETTEXTPAD * point)


class _YAxis(_PaintedTicks, YAxis):
    along = 1

    def draw(self, renderer: RendererBase) -> None:
        style, point = self.get_tick_params(), self.point
        (places, labels), box = self._shown_ticks(), self.axes.bbox
        if style["gridOn"]:
            self._strokes(renderer, places, (box.x0, box.x1), rcParams["grid.color"])
        # A colour bar's ticks are on its right.
        side, outward, align = (
            (box.x1, point, "left") if style["right"] else (box.x0, -point, "right")
        )
        edge = side + _MARK * outward * bool(labels)
        self._strokes(renderer, places, (side, edge), "black")
        if labels and (style["labelleft"] or style["labelright"]):
            size, edge = style.get("labelsize", rcParams["font.size"]), edge + _GAP * outward
            self._write(renderer, labels, edge, places - _MIDDLE * size * point, align, size)
            edge += max(map(_width, labels)) * size * outward
        self.label.set_x(edge + self.labelpad * outward)
        self.label.draw(renderer)
        self._draw_offset(renderer, 0, box.y1 + self.OFFSETTEXTPAD * point)


class ReportAxes(Axes):
    def _init_axis(self) -> None:
        """The hook by which Matplotlib's own projections choose their kinds of axis."""
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        for side, spine in self.spines.items():
            spine.register_axis(self.yaxis if side in ("left", "right") else self.xaxis)

    def clear(self) -> None:
        super().clear()
        # Matplotlib leaves it to the first tick to put a spine in its place.
        for side in ("left", "bottom"):
            self.spines[side].set_position(("outward", 0))


def _width(label: str) -> float:
    """As a multiple of the font's size. All digits are equally wide, so few labels are measured."""
    return _measured(_DIGIT.sub("0", label))


@cache
def _measured(label: str) -> float:
    return text_to_path.get_text_width_height_descent(label, FontProperties(size=1), False)[0]
