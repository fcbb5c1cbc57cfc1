"""The figure for judging a fit: its residuals above, its chains below."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import ndtri

from longwave._posterior.curves import gaussian_residuals, steady_noise
from longwave._posterior.record import Record
from longwave._present import style as look
from longwave._present.captions import residuals_title
from longwave._present.noise_plots import draw_spectrum
from longwave._support.arrays import Floats

_MOST_TRACES = 4
_LONGEST_TRACE = 1000


def plot_diagnostics(record: Record, scales: pd.DataFrame | None) -> Figure:
    summary, draws = record.summary(), record.draws
    names = _traced(summary)
    rows = 2 + len(names)
    figure, panels = look.new_figure(
        rows, 2, size=(10.0, 5.2 + 1.3 * len(names)), heights=[1.5, 2.2] + [1] * len(names)
    )
    top = figure.add_subplot(panels[0].get_gridspec()[0, :])  # type: ignore[index]
    look.style(top)
    panels[0].remove()
    panels[1].remove()
    values = gaussian_residuals(record)
    look.draw_series(top, look.time_axis(top, record.data.grid.index), values, label=None)
    top.axhline(0, color=look.INK, linewidth=0.6)
    look.set_title(top, residuals_title(record))
    draw_spectrum(panels[2], record, scales, 0.95)
    _draw_normal_quantiles(panels[3], steady_noise(record))
    for name, trace, density in zip(names, panels[4::2], panels[5::2], strict=True):
        _draw_chains(trace, density, draws[name])
        ess, r_hat = summary["ess_bulk"][name], summary["r_hat"][name]
        look.set_title(trace, f"{name}: {ess:.0f} effective draws, R-hat {r_hat:.3f}")
    panels[-2].set_xlabel("draw")
    panels[-1].set_xlabel("posterior, by chain")
    return figure


def _traced(summary: pd.DataFrame) -> list[str]:
    """The two of most interest, then those that mixed worst."""
    leading = [name for name in ("d", "slope") if name in summary.index]
    return [*leading, *summary["ess_bulk"].drop(leading).sort_values().index][:_MOST_TRACES]


def _draw_normal_quantiles(axes: Axes, noise: Floats) -> None:
    """Changes are used because persistent residuals give too few independent values."""
    changes = np.sort(np.diff(noise[~np.isnan(noise)]))
    normal = ndtri((np.arange(len(changes)) + 0.5) / len(changes))
    shown = np.unique(np.searchsorted(normal, np.linspace(normal[0], normal[-1], 400)))
    standardized = (changes[shown] - changes.mean()) / changes.std()
    axes.axline((0, 0), slope=1, color=look.ESTIMATE, linewidth=1)
    axes.plot(normal[shown], standardized, ".", color=look.INK, markersize=3)
    axes.set_xlabel("normal quantile")
    look.set_title(axes, "Changes in the residuals, against a normal law")


def _draw_chains(trace: Axes, density: Axes, draws: Floats) -> None:
    shown = np.arange(0, draws.shape[1], -(-draws.shape[1] // _LONGEST_TRACE))
    trace.plot(shown, draws[:, shown].T, linewidth=0.4, alpha=0.8)
    trace.margins(x=0.01)
    edges = np.histogram_bin_edges(draws, 30, np.quantile(draws, [0.002, 0.998]).tolist())
    for chain in draws:
        density.hist(chain, bins=edges.tolist(), histtype="step", linewidth=0.9)
    density.set_yticks([])
    density.spines["left"].set_visible(False)
