"""longwave's trend beside smoots'."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from longwave import fit
from longwave._present import style as look
from longwave.rbridge._peers import msmooth


def plot_beside_smoots(chosen: "list[pd.Series[float]]") -> Figure:
    """Draw a panel for each series, which has no gaps."""
    theirs = [msmooth(series) for series in chosen]
    figure, panels = look.new_figure(len(chosen), size=(8.5, 1 + 2.6 * len(chosen)))
    for axes, series, smooth in zip(panels, chosen, theirs, strict=True):
        trend = fit(series.to_numpy(), seed=1, progress=False).trend()
        x = look.time_axis(axes, series.index)
        look.draw_series(axes, x, series, label=None)
        look.draw_band(axes, x, trend["lower"], trend["upper"])
        axes.plot(x, trend["mean"], color=look.ESTIMATE, label="longwave, with its 95% band")
        axes.plot(x, smooth, color=look.ACCENT, label="smoots::msmooth")
        correlation = np.corrcoef(trend["mean"], smooth)[0, 1]
        look.set_title(axes, f"{series.name}: the trends correlate at {correlation:.3f}")
    panels[0].legend(frameon=False, fontsize=9)
    return figure
