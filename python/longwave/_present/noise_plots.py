"""The figure of the noise: its spectrum beside the data, and its size along the record."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from longwave._posterior.curves import gaussian_residuals
from longwave._posterior.noise import level_table, spectrum_table
from longwave._posterior.record import Record
from longwave._posterior.swing import Swing
from longwave._present import style as look
from longwave._present.estimates import period_in_words
from longwave._support.wording import percent

_MOST_DOTS = 4000


def plot_spectrum(record: Record, scales: pd.DataFrame | None, level: float) -> Figure:
    figure, (top, bottom) = look.new_figure(2, size=(9.0, 7.0), heights=[3, 2])
    draw_spectrum(top, record, scales, level)
    data, table = record.data, level_table(record, level)
    x = look.time_axis(bottom, data.grid.index)
    noise = pd.Series(gaussian_residuals(record))
    # Few occasional rows have a neighbour on the grid.
    neighbours = noise.dropna() if record.posterior.stride > 1 else noise
    changes = neighbours.diff().abs().reindex(noise.index).to_numpy()
    sizes, every = changes / np.sqrt(2), -(-len(x) // _MOST_DOTS)
    highest = float(max(np.nanquantile(sizes, 0.995), table["upper"].max()))
    dots, label = np.where(sizes > highest, np.nan, sizes)[::every], "size of each change, over √2"
    bottom.plot(x[::every], dots, ".", color=look.DATA, markersize=2.5, label=label, zorder=1)
    beyond = x[sizes > highest]
    bottom.plot(beyond, np.full(beyond.size, highest), "^", color=look.DATA, markersize=3)
    look.draw_band(bottom, x, table["lower"], table["upper"], label=f"{percent(level)} band")
    look.draw_curve(bottom, x, table["mean"].to_numpy(), "standard deviation", look.ESTIMATE, 1.2)
    bottom.set_ylim(0, 1.1 * highest)
    look.set_title(bottom, f"Size of the {'latent ' * record.is_latent}noise's innovations")
    look.add_legend(bottom)
    return figure


def draw_spectrum(axes: Axes, record: Record, scales: pd.DataFrame | None, level: float) -> None:
    grid, table = record.data.grid, spectrum_table(record, level)
    periods = table.index.to_numpy()
    look.draw_band(
        axes, periods, table["lower"], table["upper"], label=f"{percent(level)} band", alpha=0.2
    )
    axes.plot(
        periods, table["mean"], color=look.ESTIMATE, label=look.literal(f"{record.noise} noise")
    )
    if scales is not None:
        # An octave averages the spectrum, so its data are shown as multiples of the fitted mean.
        at = scales["period"].to_numpy() * grid.step
        unit = (
            np.exp(np.interp(np.log(at), np.log(periods), np.log(table["mean"]))) / scales["fitted"]
        )
        shown = scales.mul(unit, axis=0)
        axes.vlines(at, shown["lower"], shown["upper"], look.DATA, lw=1, label="range of chance")
        axes.plot(
            at, shown["observed"], "o", c=look.DATA, mfc="none", label="data, less their line"
        )
        axes.plot(at, shown["detrended"], "o", c=look.ACCENT, ms=4, label="less the trend")
    if swing := Swing.of(record):
        label = f"swing of {period_in_words(record.data, swing)}"
        axes.axvline(swing.period, color=look.ESTIMATE, ls=":", lw=1, label=label)
    look.make_logarithmic(axes)
    axes.set_xlabel("period" if grid.unit == "unit" else f"period ({grid.unit}s)")
    look.set_title(axes, "Variance by scale")
    axes.legend(frameon=False, fontsize=8.5)
