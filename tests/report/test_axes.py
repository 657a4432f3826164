"""Our axes against Matplotlib's own, which they must look like."""

import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from scipy.ndimage import binary_dilation

from windyears.report.axes import ReportAxes
from windyears.report.dates import date_axis
from windyears.report.figures import plain_log


def numbers(axes):
    axes.plot([-3, 1200], [2e7, 9e7])


def logarithms(axes):
    axes.loglog([0.5, 2000], [0.01, 30])
    for axis in (axes.xaxis, axes.yaxis):
        plain_log(axis)
    axes.minorticks_off()


def dates(axes):
    axes.plot(np.array(["2020-03-15", "2020-08-15"], "M8[D]"), [-0.5, 1])
    date_axis(axes)


def names_downwards(axes):
    axes.set_yticks([0, 1, 5], ["A long name", "Short", "Out of view"])
    axes.set(ylim=(1.5, -0.5), xticks=[])
    axes.tick_params("y", labelsize=7)


def coloured(axes):
    bar = axes.inset_axes((0.5, 0, 0.05, 1), axes_class=type(axes))
    axes.figure.colorbar(axes.scatter([], [], c=[], vmin=0, vmax=15), bar, label="Colour")


def ink(kind, draw):
    figure = Figure(figsize=(6, 3), dpi=144)
    figure.subplots_adjust(left=0.2, bottom=0.2)
    for axes in figure.subplots(1, 2, sharey=True, subplot_kw={"axes_class": kind}):
        draw(axes)
        axes.set(xlabel="Along", ylabel="Up")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].min(-1) < 245


@pytest.mark.parametrize("draw", [numbers, logarithms, dates, names_downwards, coloured])
def test_all_ink_is_within_two_points_of_matplotlibs(draw):
    ours, theirs = ink(ReportAxes, draw), ink(Axes, draw)
    assert not (ours & ~binary_dilation(theirs, iterations=4)).any()
    assert not (theirs & ~binary_dilation(ours, iterations=4)).any()
