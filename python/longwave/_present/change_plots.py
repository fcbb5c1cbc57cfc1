"""Figures of when the trend changed, and of how fast it moved."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from longwave._posterior.changes import Change, chances_along, find_changes
from longwave._posterior.rates import rate_table
from longwave._posterior.record import Assessment, Record
from longwave._present import style as look
from longwave._present.captions import chances_title, changes_title, rate_caption
from longwave._present.estimates import modelled_slope_units
from longwave._present.finding import headline, unless_unreliable
from longwave._present.plots import draw_adjusted, finish_adjusted
from longwave._support.wording import percent

_COLOURS = {"jump": look.ACCENT, "bend": look.PALETTE[2]}
_MOST_LABELLED = 6


def plot_changes(
    record: Record, assessment: Assessment, min_probability: float, level: float
) -> Figure:
    found = find_changes(record, min_probability)
    figure, (top, *rest) = look.new_figure(3, size=(9.0, 6.6), share_x=True, heights=[3, 1, 1])
    x = draw_adjusted(top, record, level)
    top.set_xlabel("")
    kinds = [change.kind for change in found]
    title = changes_title(kinds, min_probability)
    for place, change in enumerate(found):
        _mark_change(top, x, change, level, first=kinds.index(change.kind) == place)
    finish_adjusted(top, record, unless_unreliable(record, assessment, title))
    for axes, kind in zip(rest, _COLOURS, strict=True):
        _draw_chances(axes, x, record, kind)
        if kinds.count(kind) <= _MOST_LABELLED:
            _label_changes(axes, x, record, [change for change in found if change.kind == kind])
    look.time_axis(rest[-1], record.data.grid.index)
    return figure


def plot_rate(record: Record, assessment: Assessment, window: object, level: float) -> Figure:
    data, table = record.data, rate_table(record, window, level)
    figure, (top, bottom) = look.new_figure(2, size=(9.0, 6.4), share_x=True)
    x = draw_adjusted(top, record, level)
    top.set_xlabel("")
    finish_adjusted(top, record, headline(record, assessment, level))
    look.time_axis(bottom, data.grid.index)
    bottom.axhline(0, color=look.INK, linewidth=0.6)
    label = f"{percent(level)} band"
    look.draw_band(
        bottom, x, table["lower"], table["upper"], label=label, color=look.DATA, alpha=0.2
    )
    rate = table["mean"].to_numpy()
    look.draw_curve(bottom, x, rate, "rate", look.INK, 1.0)
    for name, clear, colour in (
        ("clear rise", table["lower"] > 0, look.ACCENT),
        ("clear fall", table["upper"] < 0, look.ESTIMATE),
    ):
        if clear.any():
            look.draw_curve(bottom, x, np.where(clear, rate, np.nan), name, colour, 2.6)
            band = table[["lower", "upper"]].where(clear, axis=0)
            look.draw_band(bottom, x, band["lower"], band["upper"], color=colour, alpha=0.2)
    bottom.set_ylabel(look.literal(modelled_slope_units(data)))
    title, limits = rate_caption(record, table, window)
    look.set_title(bottom, title)
    if limits:
        bottom.set_ylim(limits)
    look.add_legend(bottom)
    return figure


def _mark_change(axes: Axes, x: NDArray[Any], change: Change, level: float, *, first: bool) -> None:
    (time, earliest, latest), colour = change.dates(level), _COLOURS[change.kind]
    axes.axvspan(x[earliest], x[latest], ymax=0.92, color=colour, alpha=0.12, linewidth=0)
    label = f"{change.kind} and its date's range" if first else None
    axes.axvline(x[time], ymax=0.92, color=colour, linewidth=1.1, label=label)


def _draw_chances(axes: Axes, x: NDArray[Any], record: Record, kind: str) -> None:
    """Draw the share of draws with an event in each stretch: upward ones above the axis."""
    chances = chances_along(record, kind)
    for shares in (chances.up, -chances.down):
        axes.fill_between(x[chances.middles], shares, step="mid", color=_COLOURS[kind], linewidth=0)
    highest = max(0.05, chances.up.max(), chances.down.max())
    axes.axhline(0, color=look.INK, linewidth=0.6)
    axes.set_ylim(-1.15 * highest, 1.15 * highest)
    axes.yaxis.set_major_formatter(lambda value, _: f"{abs(value):.2g}")
    axes.set_ylabel("down  |  up")
    look.set_title(axes, chances_title(kind, chances.width))


def _label_changes(axes: Axes, x: NDArray[Any], record: Record, changes: list[Change]) -> None:
    """Name each change on the side of the axis that its bars leave free."""
    for change in changes:
        time = change.dates(0.95)[0]
        place = time / len(x)
        axes.text(
            x[time],
            0.25 if change.sizes[0] > 0 else 0.75,
            f"{record.data.grid.label(time)}\np = {change.probability:.2f}",
            transform=axes.get_xaxis_transform(),
            ha="left" if place < 0.05 else "right" if place > 0.95 else "center",
            va="center",
            fontsize=8,
            color=look.INK,
        )
