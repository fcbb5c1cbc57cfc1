"""The look that all figures share. Import this module only when a figure is wanted."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, pyplot, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from longwave._present.captions import is_occasional
from longwave._support.arrays import Floats

# Okabe and Ito's colours, which stay apart for colour-blind readers.
DATA = "#8a8f98"
ESTIMATE = "#0072b2"
ACCENT = "#d55e00"
FITTED = "#eb9a5c"
POINTS = "#565c66"
INK = "#30343b"
PALETTE = (ESTIMATE, ACCENT, "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

_MOST_DRAWN = 4000
_MOST_POINTS = 20_000
_TITLE_WIDTH = 104


def new_figure(
    rows: int = 1,
    columns: int = 1,
    *,
    size: tuple[float, float] = (9.0, 4.5),
    share_x: bool = False,
    heights: Sequence[float] | None = None,
) -> tuple[Figure, list[Axes]]:
    """Return a figure and its styled axes, row by row.

    It is made through pyplot, so notebooks and `pyplot.show()` display it. No global setting is
    changed.
    """
    figure, grid = pyplot.subplots(
        rows,
        columns,
        figsize=size,
        sharex=share_x,
        height_ratios=heights,
        layout="constrained",
        squeeze=False,
    )
    panels = list(grid.flat)
    for axes in panels:
        style(axes)
    return figure, panels


def style(axes: Axes) -> None:
    """Give `axes` the shared look."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(DATA)
    axes.tick_params(which="both", color=DATA, labelsize=9)
    axes.grid(axis="y", color=DATA, alpha=0.2, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.set_prop_cycle(color=PALETTE)


def literal(text: object) -> str:
    """Return a user's text so that Matplotlib draws it as it is, and not as a formula."""
    escaped = str(text).replace("$", r"\$")
    # A legend drops labels that start with an underscore.
    return f" {escaped}" if escaped.startswith("_") else escaped


def set_title(axes: Axes, text: object) -> None:
    """Put literal text above `axes`, on the left."""
    lines = textwrap.fill(str(text), _TITLE_WIDTH, break_on_hyphens=False)
    axes.set_title(literal(lines), loc="left", fontsize=10.5)


def time_axis(axes: Axes, index: "pd.Index[Any]") -> NDArray[Any]:
    """Prepare the x axis for the labels in `index`, and return the positions to draw them at."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.margins(x=0.01)
        # Matplotlib's dates run from year 1 to 9999, and a margin must not pass them.
        ends = dates.date2num(np.array(["0001-01-01", "9999-12-31"], "M8[s]"))  # type: ignore[no-untyped-call]
        axes.plot([], [], color="none")[0].sticky_edges.x.extend(ends)
        return index.tz_localize(None).to_numpy()
    axes.margins(x=0.01)
    # The default would mark years as 2002.5, 2005.0 and so on.
    axes.xaxis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10]))
    if index.name is not None:
        axes.set_xlabel(literal(index.name))
    return index.to_numpy(dtype=float) if index.dtype.kind in "iuf" else np.arange(len(index))


def make_logarithmic(axes: Axes, *, both: bool = True) -> None:
    """Put what has been drawn on log scales, with plain labels that do not crowd."""
    axes.set(yscale="log", **{"xscale": "log"} if both else {})
    for axis in (axes.yaxis, axes.xaxis)[: 1 + both]:
        low, high = axis.get_view_interval()
        if high < 3 * low:
            axis.set_major_locator(ticker.MaxNLocator(5))
        elif high < 300 * low:
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(ticker.NullFormatter())


def set_scale(axes: Axes, scale: str) -> None:
    """Put what has been drawn on a "linear", "log" or "root" scale."""
    if scale == "log":
        make_logarithmic(axes, both=False)
    elif scale == "root":
        axes.set_yscale("function", functions=(_signed_power(0.5), _signed_power(2)))
        axes.autoscale(axis="y")
        high = axes.get_ylim()[1]
        ticks = np.outer(10.0 ** (np.floor(np.log10(high)) - np.arange(3)), [1, 2, 5]).ravel()
        axes.set_yticks([0, *np.sort(ticks[(ticks > high / 100) & (ticks < high)])])
        axes.yaxis.set_major_formatter("{x:g}")


def _signed_power(power: float) -> Callable[[Any], Any]:
    return lambda values: np.sign(values) * np.abs(values) ** power


def visible_points(*curves: ArrayLike) -> NDArray[np.intp]:
    """Return positions enough to draw long curves faithfully: each stretch's lowest and highest."""
    length = len(np.asarray(curves[0]))
    if length <= _MOST_DRAWN:
        return np.arange(length)
    width = -(-2 * length // _MOST_DRAWN)
    starts = np.arange(0, length, width)
    chosen = [np.array([0, length - 1])]
    for curve in curves:
        padded = np.pad(np.asarray(curve, dtype=float), (0, -length % width), mode="edge")
        stretches = padded.reshape(-1, width)
        gaps = np.isnan(stretches)
        chosen.append(starts + np.where(gaps, np.inf, stretches).argmin(axis=1))
        chosen.append(starts + np.where(gaps, -np.inf, stretches).argmax(axis=1))
    return np.unique(np.concatenate(chosen))


def draw_series(axes: Axes, x: NDArray[Any], values: ArrayLike, *, label: str | None) -> None:
    """Draw observations as a line that is broken at gaps, or as points if they are occasional."""
    y = np.asarray(values, dtype=float)
    if is_occasional(y):
        draw_points(axes, x, y, label=label)
    else:
        _draw_broken(axes, x, y, DATA, 0.9 if len(y) < 300 else 0.5, label)


def draw_points(axes: Axes, x: NDArray[Any], values: ArrayLike, *, label: str | None) -> None:
    """Draw points, smaller as they crowd. Of very many, draw a sample and the extremes."""
    y = np.asarray(values, dtype=float)
    shown = np.flatnonzero(~np.isnan(y))
    if shown.size > _MOST_POINTS:
        sample = np.random.default_rng(0).choice(shown, _MOST_POINTS, replace=False)
        shown = np.union1d(sample, visible_points(y))
    size = float(np.clip(55 / np.sqrt(max(shown.size, 1)), 0.9, 3.6))
    marks: dict[str, Any] = {
        "markersize": size,
        "markeredgewidth": 0,
        "rasterized": shown.size > _MOST_DRAWN,
    }
    axes.plot(x[shown], y[shown], "o", color=POINTS, label=label, zorder=2, **marks)


def draw_measured(
    axes: Axes, x: NDArray[Any], values: Floats, signs: NDArray[Any], label: str
) -> None:
    """Draw points, and limits as open triangles that point to where the value lies."""
    draw_points(axes, x, np.where(signs == 0, values, np.nan), label=label)
    for sign, marker, name in ((-1, "v", "upper limit"), (1, "^", "lower limit")):
        if (own := signs == sign).any():
            size = float(np.clip(80 / np.sqrt(own.size), 2, 4.5))
            marks: dict[str, Any] = {"ms": size, "mfc": "none", "mew": 0.7, "zorder": 2}
            axes.plot(x[own], values[own], marker, color=POINTS, label=name, **marks)


def draw_beneath(axes: Axes, x: NDArray[Any], values: Floats, label: str) -> None:
    """Draw a fitted curve under the points, so that however it swings it hides none."""
    if is_occasional(values):
        known = ~np.isnan(values)
        axes.plot(x[known], values[known], "_", color=FITTED, markersize=4, label=label, zorder=1)
    else:
        _draw_broken(axes, x, values, FITTED, 1.0 if len(values) < _MOST_DRAWN else 0.6, label)


def _draw_broken(
    axes: Axes, x: NDArray[Any], values: Floats, colour: str, width: float, label: str | None
) -> None:
    """Draw a line, with a dot for any value that has no neighbour."""
    shown = visible_points(values)
    x, y = x[shown], values[shown]
    seen = np.pad(~np.isnan(y), 1)
    alone = seen[1:-1] & ~seen[:-2] & ~seen[2:]
    axes.plot(x, y, color=colour, linewidth=width, label=label, zorder=1)
    axes.plot(x[alone], y[alone], ".", color=colour, markersize=3.5, zorder=1)


def draw_band(
    axes: Axes,
    x: NDArray[Any],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    label: str | None = None,
    color: str = ESTIMATE,
    alpha: float = 0.3,
) -> None:
    """Shade between two curves."""
    shown = visible_points(lower, upper)
    low, high = np.asarray(lower)[shown], np.asarray(upper)[shown]
    axes.fill_between(x[shown], low, high, color=color, alpha=alpha, linewidth=0, label=label)


def draw_curve(
    axes: Axes, x: NDArray[Any], values: Floats, label: str, colour: str, width: float
) -> None:
    shown = visible_points(values)
    axes.plot(x[shown], values[shown], color=colour, linewidth=width, label=label, zorder=3)


def add_legend(axes: Axes) -> None:
    """Put a legend in one row along the top, and make room for it."""
    scale = axes.yaxis.get_transform()
    low, high = scale.transform(axes.get_ylim())
    axes.set_ylim(*scale.inverted().transform([low, high + 0.08 * (high - low)]))
    axes.legend(loc="upper left", ncols=6, frameon=False, fontsize=8.5, borderaxespad=0.2)
