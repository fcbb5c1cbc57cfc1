"""Figures of many series' results: the slope or, under a constant trend, d."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from longwave._present.style import ACCENT, DATA, INK, literal, new_figure, set_title

if TYPE_CHECKING:
    import xarray as xr

_MOST_NAMED = 40
_MOST_DOTS_ACROSS = 120
_MOST_LAYERS = 12


def plot_results(result: "pd.DataFrame | xr.Dataset") -> Figure:
    """Draw a map of a grid, and ranked intervals of anything else."""
    if isinstance(result, pd.DataFrame):
        return _intervals(result, result.attrs)
    grid = result.squeeze()
    if grid["status"].ndim < 2:
        return _intervals(result.to_dataframe(), dict(result.attrs))
    return _maps(grid)


def _shown(result: "pd.DataFrame | xr.Dataset") -> str:
    return next(name for name in ("slope", "d", "sigma2") if name in result)


def _intervals(table: pd.DataFrame, attrs: dict[Any, Any]) -> Figure:
    name = _shown(table)
    table = table.dropna(subset=name).sort_values(name)
    figure, (axes,) = new_figure(size=(7.5, min(2 + 0.2 * len(table), 8)))
    marked = np.asarray(table.get("stands_out", np.zeros(len(table))), dtype=bool)
    places, named = np.arange(len(table)), len(table) <= _MOST_NAMED
    for chosen, color in ((~marked, DATA), (marked, ACCENT)):
        part = table[chosen]
        ends = part[f"{name}_lower"], part[f"{name}_upper"]
        axes.hlines(places[chosen], *ends, color=color, linewidth=1.4 if named else 0.4)
        axes.plot(part[name], places[chosen], "o", color=color, markersize=4 if named else 1)
    if named:
        axes.set_yticks(places, [literal(label) for label in table.index])
    else:
        axes.set_ylabel("Series, in order")
    axes.axvline(0, color=INK, linewidth=0.7)
    axes.set_xlabel(f"slope per {attrs['time_unit']}" if name == "slope" else name)
    key = f"; orange stands out at a false discovery rate of {attrs['fdr']:g}" * (name == "slope")
    set_title(axes, f"{100 * attrs['level']:g}% intervals{key}")
    return figure


def _maps(grid: "xr.Dataset") -> Figure:
    """Draw the last two dimensions, in a panel for each of a spread of the others' values."""
    name = _shown(grid)
    *outer, down, across = grid[name].dims
    if str(down).lower().startswith(("lon", "x")):
        down, across = across, down
    shape = [grid.sizes[dim] for dim in outer]
    count = int(np.prod(shape))
    layers = np.linspace(0, count - 1, min(count, _MOST_LAYERS)).round().astype(int)
    columns = min(layers.size, 3)
    rows = -(-layers.size // columns)
    figure, panels = new_figure(rows, columns, size=(9, 4.5 if count == 1 else 0.8 + 2.3 * rows))
    values = grid[name].to_numpy()
    finite = values[np.isfinite(values)]
    low, high = np.quantile(finite, [0.01, 0.99]) if finite.size else (-1, 1)
    reach = max(-low, high)
    scale: dict[str, Any] = {"cmap": "viridis", "vmin": low, "vmax": high}
    if name == "slope":
        scale = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    x, y = _coordinates(grid, across), _coordinates(grid, down)
    for axes, layer in zip(panels, layers, strict=False):
        place = dict(zip(outer, np.unravel_index(layer, shape), strict=True))
        part = grid.isel(place).transpose(down, across, ...)
        mesh = axes.pcolormesh(x, y, part[name], rasterized=True, **scale)
        if name == "slope":
            _stipple(axes, x, y, part["stands_out"].to_numpy())
        axes.set(facecolor="#d5d7db", xlabel=literal(across), ylabel=literal(down))
        axes.grid(visible=False)
        set_title(axes, ", ".join(f"{dim} = {grid[dim].values[i]}" for dim, i in place.items()))
    for unused in panels[layers.size :]:
        unused.set_visible(False)
    label = literal(f"{name} ({grid[name].attrs['units']})" if name == "slope" else name)
    figure.colorbar(mesh, ax=panels, label=label, extend="both", ticks=MaxNLocator(7))
    if name == "slope":
        rate = grid.attrs["fdr"]
        figure.suptitle(
            f"Dots: slopes that stand out at a false discovery rate of {rate:g}", size=10.5
        )
    return figure


def _coordinates(grid: "xr.Dataset", dim: Any) -> NDArray[Any]:
    """Return a dimension's values if they can be drawn to scale, and otherwise positions."""
    values: NDArray[Any] = grid[dim].to_numpy()
    if values.dtype.kind in "iuf" and abs(np.sign(np.diff(values.astype(float))).mean()) == 1:
        return values
    return np.arange(values.size)


def _stipple(axes: Axes, x: NDArray[Any], y: NDArray[Any], marked: NDArray[np.bool_]) -> None:
    stride = -(-max(marked.shape) // _MOST_DOTS_ACROSS)
    rows, columns = np.nonzero(marked[::stride, ::stride])
    size = 3 if max(marked.shape) <= 50 else 1
    axes.plot(x[columns * stride], y[rows * stride], ".", color="black", markersize=size)
