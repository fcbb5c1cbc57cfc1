"""Figures of many series' results: what is tested or, if nothing is, d."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from longwave._present.style import ACCENT, DATA, INK, literal, new_figure, set_title
from longwave._tools.many.results import slope_units

if TYPE_CHECKING:
    import xarray as xr

_MOST_NAMED = 40
_MOST_LAYERS = 12
_UNFITTED, _UNCLEAR = "#6f747c", "#d5d7db"


def plot_results(result: "pd.DataFrame | xr.Dataset") -> Figure:
    """Draw a map of a grid, and ranked intervals of anything else."""
    if isinstance(result, pd.DataFrame):
        return _intervals(result, result.attrs)
    grid = result.squeeze()
    if grid["status"].ndim < 2:
        return _intervals(result.to_dataframe(), dict(result.attrs))
    return _maps(grid)


def _shown(result: "pd.DataFrame | xr.Dataset") -> str:
    return next(name for name in ("test", "slope", "d", "sigma2") if name in result)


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
    axes.set_xlabel(
        f"slope ({slope_units(attrs)})" if name == "slope" else literal(attrs.get(name, name))
    )
    key = f"; orange stands out at a false discovery rate of {attrs['fdr']:g}"
    set_title(axes, f"{100 * attrs['level']:g}% intervals{key * ('stands_out' in table)}")
    return figure


def _maps(grid: "xr.Dataset") -> Figure:
    """Draw the last two dimensions, for each of a spread of the others' values.

    Beside each map is one of the cells that stand out. Marks on a single map would be lost on a
    fine grid, or hide its colours.
    """
    name, is_tested = _shown(grid), "stands_out" in grid
    *outer, down, across = grid[name].dims
    if str(down).lower().startswith(("lon", "x")):
        down, across = across, down
    shape = [grid.sizes[dim] for dim in outer]
    count = int(np.prod(shape))
    layers = np.linspace(0, count - 1, min(count, _MOST_LAYERS)).round().astype(int)
    views = 1 + is_tested
    columns = views * min(layers.size, 2 if is_tested else 3)
    rows = -(-views * layers.size // columns)
    size = (5 * columns, 4) if count == 1 else (3 * columns + 1, 1 + 2.2 * rows)
    figure, panels = new_figure(rows, columns, size=size)
    values = grid[name].to_numpy()
    finite = values[np.isfinite(values)]
    low, high = np.quantile(finite, [0.01, 0.99]) if finite.size else (-1, 1)
    reach = max(-low, high)
    scale: dict[str, Any] = {"cmap": "viridis", "vmin": low, "vmax": high}
    if is_tested:
        scale = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
    x, y = _coordinates(grid, across), _coordinates(grid, down)
    for number, layer in enumerate(layers):
        place = dict(zip(outer, np.unravel_index(layer, shape), strict=True))
        part = grid.isel(place).transpose(down, across, ...)
        where = ", ".join(f"{dim} = {grid[dim].values[i]}" for dim, i in place.items())
        own = panels[views * number :][:views]
        mesh = own[0].pcolormesh(x, y, part[name], rasterized=True, **scale)
        set_title(own[0], where or "All cells" * is_tested)
        if is_tested:
            own[1].pcolormesh(x, y, part[name], cmap=ListedColormap([_UNCLEAR]), rasterized=True)
            own[1].pcolormesh(x, y, part[name].where(part["stands_out"]), rasterized=True, **scale)
            set_title(own[1], f"Those that stand out: {int(part['stands_out'].sum()):,}")
        for axes in own:
            axes.set(facecolor=_UNFITTED, xlabel=literal(across), ylabel=literal(down))
            axes.grid(visible=False)
    for unused in panels[views * layers.size :]:
        unused.set_visible(False)
    label = (
        f"slope ({grid[name].attrs['units']})" if name == "slope" else grid.attrs.get(name, name)
    )
    figure.colorbar(mesh, ax=panels, label=literal(label), extend="both", ticks=MaxNLocator(7))
    unclear = f"Does not stand out at a false discovery rate of {grid.attrs['fdr']:g}"
    keys = [Patch(color=_UNCLEAR, label=unclear)] * is_tested
    keys += [Patch(color=_UNFITTED, label="Not fitted")] * (finite.size < values.size)
    if keys:
        figure.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _coordinates(grid: "xr.Dataset", dim: Any) -> NDArray[Any]:
    """Return a dimension's values if they can be drawn to scale, and otherwise positions."""
    values: NDArray[Any] = grid[dim].to_numpy()
    if values.dtype.kind in "iuf" and abs(np.sign(np.diff(values.astype(float))).mean()) == 1:
        return values
    return np.arange(values.size)
