"""The figure of what the interventions did."""

import numpy as np
from matplotlib.figure import Figure

from longwave._posterior.curves import average_curve
from longwave._posterior.impact import counterfactual_table
from longwave._posterior.mean import Mean
from longwave._posterior.record import Assessment, Record
from longwave._present import style as look
from longwave._present.captions import IMPACT_PANELS, impact_marks
from longwave._present.clauses.impact import interventions
from longwave._present.finding import headline
from longwave._present.plots import finish_panel
from longwave._support.wording import percent


def plot_impact(record: Record, assessment: Assessment, level: float) -> Figure:
    data, table = record.data, counterfactual_table(record, level)
    figure, panels = look.new_figure(3, size=(9.0, 7.6), share_x=True, heights=(2, 1, 1))
    top, x = panels[0], look.time_axis(panels[-1], data.grid.index)
    marks = impact_marks(record)
    since = slice(marks[0], None)
    look.draw_points(top, x, np.where(data.used, data.y, np.nan), label="observed")
    look.draw_beneath(top, x, average_curve(Mean.whole(record)), "fitted")
    mean, lower, upper = table[["mean", "lower", "upper"]].to_numpy()[since].T
    look.draw_curve(top, x[since], mean, "would have been", look.ESTIMATE, 1.4)
    look.draw_band(top, x[since], lower, upper, label=f"{percent(level)} band", alpha=0.2)
    finish_panel(top, record, headline(record, assessment, level, [interventions]), "linear")
    for axes, (name, title) in zip(panels[1:], IMPACT_PANELS.items(), strict=True):
        axes.axhline(0, color=look.INK, linewidth=0.6)
        limits = table[f"{name}_lower"], table[f"{name}_upper"]
        look.draw_band(axes, x, *limits, color=look.ACCENT, alpha=0.2)
        look.draw_curve(axes, x, table[name].to_numpy(), name, look.ACCENT, 1.4)
        axes.set_ylabel(look.literal(data.units or data.title or "y"))
        look.set_title(axes, title)
    for axes in panels:
        for place in marks:
            axes.axvline(x[place], color=look.INK, linewidth=0.7, linestyle=":", ymax=0.92)
    return figure
