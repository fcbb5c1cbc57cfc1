"""The figure of variance against scale, beside the estimates of d."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from longwave._present import style as look
from longwave._support.arrays import Floats
from longwave._tools.memory.finding import method_name
from longwave._tools.memory.sample import Sample
from longwave._tools.memory.scales import scale_table

if TYPE_CHECKING:
    from longwave._tools.memory.result import MemoryEstimate


def plot_estimates(
    sample: Sample,
    estimates: Sequence["MemoryEstimate"],
    *,
    reference: "MemoryEstimate",
    fills: list[Floats] | None = None,
) -> Figure:
    """Draw the variance by scale with the slope of `reference`, and compare several estimates."""
    table = scale_table(sample, reference, fills)
    several = len(estimates) > 1
    figure, panels = look.new_figure(1, 1 + several, size=(10 if several else 6, 4))
    _draw_scales(panels[0], sample, table, reference)
    if several:
        _draw_intervals(panels[1], estimates)
    return figure


def _draw_scales(
    axes: Axes, sample: Sample, table: pd.DataFrame, reference: "MemoryEstimate"
) -> None:
    data = sample.data
    scales = table["scale"] * data.grid.step
    axes.vlines(scales, table["lower"], table["upper"], color=look.INK, linewidth=1)
    label = f"measured, with {100 * reference.level:g}% interval"
    axes.plot(scales, table["variance"], "o", color=look.INK, markersize=4, label=label)
    label = f"slope for d = {reference.d:.2f} ({reference.method})"
    axes.plot(scales, table["implied"], color=look.ESTIMATE, label=label, zorder=1)

    look.make_logarithmic(axes)
    marked = scales.to_numpy()[:: 1 + len(scales) // 9]
    axes.set_xticks(marked, [f"{x:,.0f}" if x >= 100 else f"{x:.3g}" for x in marked])
    axes.set_xticks([], minor=True)
    axes.set_xlabel(
        "scale (units of time)" if data.grid.unit == "unit" else f"scale ({data.grid.unit}s)"
    )
    axes.set_ylabel(look.literal("variance" + (f" ({data.units})²" if data.units else "")))
    look.set_title(axes, "Wavelet variance" + (f" of {data.title}" if data.title else ""))
    axes.legend(loc="upper left" if reference.d > 0 else "lower left", frameon=False, fontsize=8.5)


def _draw_intervals(axes: Axes, estimates: Sequence["MemoryEstimate"]) -> None:
    rows = np.arange(len(estimates))
    lower, upper = [each.lower for each in estimates], [each.upper for each in estimates]
    axes.hlines(rows, lower, upper, color=look.ESTIMATE, linewidth=2)
    axes.plot([each.d for each in estimates], rows, "o", color=look.ESTIMATE)
    for d, meaning in ((0, "no memory"), (0.5, "stationary limit"), (1, "random walk")):
        if min(lower) - 0.15 < d < max(upper) + 0.15:
            axes.axvline(d, color=look.DATA, linewidth=0.8, linestyle="--", zorder=0)
            axes.text(d, -0.6, meaning, ha="center", fontsize=8.5, backgroundcolor="white")
    axes.margins(x=0.12)
    axes.set_yticks(rows, [method_name(each.method, each.settings) for each in estimates])
    axes.set(ylim=(len(rows) - 0.5, -0.9), xlabel="d")
    look.set_title(axes, f"Estimates with {100 * estimates[0].level:g}% intervals")
