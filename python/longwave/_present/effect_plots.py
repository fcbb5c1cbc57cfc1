"""The figures of a covariate's effect and of a cycle."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from longwave._present import style as look
from longwave._present.effect_captions import Panel
from longwave._support.wording import percent


def plot_panels(panels: Sequence[Panel], level: float) -> Figure:
    figure, every = look.new_figure(len(panels), size=(9.0, 1.5 + 2.8 * len(panels)))
    for axes, panel in zip(every, panels, strict=True):
        (_draw_intervals if panel.is_discrete else _draw_band)(axes, panel, percent(level))
        if panel.has_zero:
            axes.axhline(0, color=look.INK, linewidth=0.6)
        axes.set(xlabel=look.literal(panel.x_label), ylabel=look.literal(panel.y_label))
        look.set_title(axes, panel.title)
        look.add_legend(axes)
    return figure


def _draw_band(axes: Axes, panel: Panel, share: str) -> None:
    table = panel.table
    x = look.time_axis(axes, table.index) if panel.is_by_time else table.index.to_numpy(float)
    if panel.point_x is not None and panel.point_y is not None:
        look.draw_points(axes, panel.point_x, panel.point_y, label=None)
    look.draw_band(axes, x, table["lower"], table["upper"], label=f"{share} band")
    look.draw_curve(axes, x, table["mean"].to_numpy(), "mean", look.ESTIMATE, 1.8)
    if panel.is_logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:g}")
    elif table.index.name == "delay":
        axes.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]


def _draw_intervals(axes: Axes, panel: Panel, share: str) -> None:
    table, x = panel.table, np.arange(len(panel.table))
    axes.vlines(x, table["lower"], table["upper"], look.ESTIMATE, label=f"{share} interval")
    axes.plot(x, table["mean"], "o", color=look.ESTIMATE, label="mean")
    names = [str(name)[: 3 if table.index.name == "month" else None] for name in table.index]
    axes.set_xticks(x, [*map(look.literal, names)], rotation=45 * (len("".join(names)) > 80))
