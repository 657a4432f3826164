"""One look for every figure."""

import io
import itertools
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FormatStrFormatter

from windyears.language import _
from windyears.report.axes import ReportAxes
from windyears.report.names import plain
from windyears.year import DAYS, MONTH_START, month_names

# Okabe and Ito's colours, which colour-blind readers can tell apart.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7F7F7F", "#8C510A")
HISTORY_COLOUR = "#222222"
BAND_COLOUR = "#D0D0D0"
MODEL_COLOURS = {"analog": PALETTE[0], "gev_ar": PALETTE[1]}
CHOSEN_COLOUR = PALETTE[4]
_WIDTH_INCHES = 10.0
# Narrow enough that its letters can be read on a phone.
_HALF_WIDTH_INCHES = 4.9
_RASTER_DPI = 130
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])

matplotlib.rcParams.update(
    {
        "axes.formatter.useoffset": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "axes.prop_cycle": cycler(color=PALETTE),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 10,
        "axes.titley": 1.0,
        # Or a box plot would import pyplot, to look for a screen.
        "backend": "agg",
        # Every label of an SVG repeats this list. Verdana is as wide as the first.
        "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
        "font.size": 9,
        "grid.color": "#ECECEC",
        "legend.frameon": False,
        "lines.linewidth": 1.4,
        "svg.fonttype": "none",
        "svg.hashsalt": "windyears",
        # A site's name is text, even with dollar signs in it.
        "text.parse_math": False,
    }
)


def model_colour(model: object) -> str:
    """A generator's own colour. Anything else beside it is a naive rival."""
    return MODEL_COLOURS.get(str(model), PALETTE[3])


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.3, left: float = 0.75, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure and its axes in reading order; `height` and `left` are in inches.

    Margins are fixed, because a layout engine would draw each figure twice.
    """
    top, bottom, between_rows, between_columns = 0.65, 0.5, 0.8, 0.7
    total = top + bottom + rows * height + (rows - 1) * between_rows
    width = (_WIDTH_INCHES - left - 0.2 - (columns - 1) * between_columns) / columns
    figure = Figure(figsize=(_WIDTH_INCHES, total))
    figure.subplots_adjust(
        left=left / _WIDTH_INCHES,
        right=1 - 0.2 / _WIDTH_INCHES,
        bottom=bottom / total,
        top=1 - top / total,
        wspace=between_columns / width,
        hspace=between_rows / height,
    )
    return figure, subplots(figure, rows, columns, **options)


def half_page(
    height: float, rows: int = 1, top: float = 0.3, right: float = 0.15, **options: Any
) -> tuple[Figure, list[Axes]]:
    """A figure for `Section.pair`, and its axes from the top. Its sizes are in inches."""
    figure = Figure(figsize=(_HALF_WIDTH_INCHES, height))
    figure.subplots_adjust(
        left=0.78 / _HALF_WIDTH_INCHES,
        right=1 - right / _HALF_WIDTH_INCHES,
        bottom=0.45 / height,
        top=1 - top / height,
        hspace=0.45,
    )
    return figure, subplots(figure, rows, 1, **options)


def subplots(figure: Figure, rows: int = 1, columns: int = 1, **options: Any) -> list[Axes]:
    kind = {"axes_class": ReportAxes}
    return list(figure.subplots(rows, columns, squeeze=False, subplot_kw=kind, **options).flat)


def colour_bar(axes: Axes, colours: ScalarMappable, label: str = "", width: float = 0.03) -> None:
    """The scale of `colours`, in the margin right of `axes`. `width` is a share of theirs."""
    bar = axes.inset_axes((1 + 0.8 * width, 0, width, 1), axes_class=ReportAxes)
    axes.figure.colorbar(colours, bar, label=label)


def legend(figure: Figure, columns: int = 6) -> None:
    """One legend above the panels, with each label once."""
    entries = itertools.chain.from_iterable(
        zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes
    )
    handles = {label: handle for handle, label in entries}
    figure.legend(handles.values(), list(map(plain, handles)), loc="upper center", ncols=columns)


def describe(figure: Figure) -> str:
    """What a figure shows, for its alternative text: each panel's quantities, then the legend."""
    told = []
    for axes in filter(Axes.get_visible, figure.axes):
        up, along = axes.get_ylabel(), axes.get_xlabel()
        both = _("{up} against {along}", up=up, along=along) if up and along else up or along
        told.append(": ".join(filter(None, [axes.get_title(), both])))
    sentences = []
    if shown := "; ".join(dict.fromkeys(filter(None, told))):
        sentences.append(_("The chart shows {panels}.", panels=shown))
    if names := "; ".join(text.get_text() for one in figure.legends for text in one.get_texts()):
        sentences.append(_("Its legend has {names}.", names=names))
    return " ".join(sentences)


def season_axis(axes: Axes, every: int = 2) -> None:
    """Label an x axis that runs over days 0-364 with months."""
    axes.set_xticks(MONTH_START[:-1:every], month_names()[::every])
    axes.set_xlim(0, DAYS - 1)


def hour_axis(axes: Axes) -> None:
    axes.set_xticks(np.arange(0, 24, 6))
    axes.set(xlim=(0, 23), xlabel=_("Hour of day"))


def plain_log(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, since mathematical text is off."""
    axis.set_major_formatter(FormatStrFormatter("%g"))


def to_svg(figure: Figure) -> bytes:
    """Pass `rasterized=True` to dense scatters and meshes, or they make the page heavy."""
    for axes in figure.axes:
        axes.title.set_text(plain(axes.get_title()))
    figure.set_dpi(_RASTER_DPI)
    buffer = io.StringIO()
    FigureCanvasSVG(figure).print_svg(buffer, metadata=_NO_METADATA)
    return buffer.getvalue().encode()
