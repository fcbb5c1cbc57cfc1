"""Draws the panels of the tails."""

from collections.abc import Sequence
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from longwave._posterior.record import Assessment, Record
from longwave._present import style as look
from longwave._present.finding import unless_unreliable
from longwave._present.tail_panels import Panel


def plot_panels(record: Record, assessment: Assessment, panels: Sequence[Panel]) -> Figure:
    figure, every = look.new_figure(len(panels), size=(9.0, 1.4 + 3.1 * len(panels)))
    for axes, panel in zip(every, panels, strict=True):
        _draw(axes, panel)
        look.set_title(axes, unless_unreliable(record, assessment, panel.title))
    return figure


def _draw(axes: Axes, panel: Panel) -> None:
    for (name, table), colour in zip(panel.curves.items(), cycle(look.PALETTE)):
        x = look.time_axis(axes, table.index)
        look.draw_band(axes, x, table["lower"], table["upper"], color=colour, alpha=0.18)
        look.draw_curve(axes, x, table["mean"].to_numpy(), look.literal(name), colour, 1.6)
    if (points := panel.points) is not None:
        x, label = look.time_axis(axes, points.index), look.literal(panel.points_label)
        look.draw_measured(axes, x, points["value"].to_numpy(), points["sign"].to_numpy(), label)
    for draw, place in ((axes.axhline, panel.across), (axes.axvline, panel.upright)):
        if place is not None:
            draw(place, color=look.INK, linewidth=0.6, linestyle=":")
    if panel.x_scale == "log":
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    if panel.x_label:
        axes.set_xlabel(look.literal(panel.x_label))
    axes.ticklabel_format(axis="y", scilimits=(-5, 8))
    axes.set_ylabel(look.literal(panel.y_label))
    if panel.y_limits:
        axes.set_ylim(*panel.y_limits)
    look.set_scale(axes, panel.y_scale)
    look.add_legend(axes)
