"""Figures of what a fit found."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from longwave._data.series import CheckedSeries
from longwave._posterior.checks.stalls import UNEXPLAINED
from longwave._posterior.curves import adjusted, average_curve, curve_table
from longwave._posterior.mean import Mean
from longwave._posterior.record import Assessment, Record
from longwave._posterior.selection import forced_in, inclusion
from longwave._present import style as look
from longwave._present.captions import as_points, terms_taken_out
from longwave._present.estimates import Estimate
from longwave._present.finding import headline, unless_unreliable
from longwave._support.arrays import Floats
from longwave._support.wording import percent

_MOST_BARS = 30


def plot_fit(record: Record, assessment: Assessment, level: float) -> Figure:
    data, has_terms = record.data, not record.design.in_trend.all()
    selected = any(record.design.selectable)
    rows = 1 + has_terms + selected
    figure, panels = look.new_figure(rows, size=(9.0, 1.8 + 2.6 * rows))
    x = look.time_axis(panels[0], data.grid.index)
    title = headline(record, assessment, level)
    if has_terms:
        _draw_observations(panels[0], x, data, data.y, "observed", as_points(record))
        look.draw_beneath(panels[0], x, average_curve(Mean.whole(record)), "fitted")
        finish_panel(panels[0], data, title)
        draw_adjusted(panels[1], record, level, simultaneous=True)
        panels[1].sharex(panels[0])
        finish_panel(panels[1], data, f"With the {terms_taken_out(record)} taken out")
    else:
        draw_adjusted(panels[0], record, level, simultaneous=True)
        finish_panel(panels[0], data, title)
    if selected:
        _draw_inclusion_bars(panels[-1], record)
    return figure


def draw_adjusted(
    axes: Axes, record: Record, level: float, *, simultaneous: bool = False
) -> NDArray[Any]:
    """Draw the series less the terms outside its trend, and the trend. Return the times' places."""
    data, x = record.data, look.time_axis(axes, record.data.grid.index)
    label = "observed" if record.design.in_trend.all() else "adjusted"
    _draw_observations(axes, x, data, adjusted(Mean.of_trend(record)), label, as_points(record))
    look.draw_curve(axes, x, average_curve(Mean.of_trend(record)), "trend", look.ESTIMATE, 1.6)
    if record.spec.trend == "constant" and not record.is_curved:
        return x
    bands = [(False, f"{percent(level)} band of its shape", 0.35)]
    if simultaneous and record.posterior.has_free_trend:  # For a line the two all but coincide.
        bands.append((True, "simultaneous band", 0.15))
    for whole, label, alpha in bands:
        table = curve_table(record, level, effects=False, simultaneous=whole)
        look.draw_band(axes, x, table["lower"], table["upper"], label=label, alpha=alpha)
    return x


def plot_inclusion(record: Record) -> Figure:
    shares = _leading_shares(record)
    figure, (left, right) = look.new_figure(1, 2, size=(9.0, 1.3 + 0.24 * max(len(shares), 4)))
    rows = np.arange(len(shares))
    left.barh(rows, shares, color=_colours(shares), height=0.7)
    left.axvline(0.5, color=look.INK, linewidth=0.6, linestyle=":")
    left.set_xlim(0, 1)
    left.set_yticks(rows, _bar_names(record, shares))
    left.set_ylim(len(shares) - 0.4, -0.6)
    look.set_title(left, f"Probability of inclusion{_of_how_many(record)}")
    for row, name, colour in zip(rows, shares.index, _colours(shares), strict=True):
        values = record.draws[f"beta[{name}]"]
        if np.count_nonzero(values) > 1:
            size = Estimate.of(values[values != 0])
            right.plot([size.lower, size.upper], [row, row], color=colour, linewidth=1.5)
            right.plot(size.mean, row, "o", color=colour, markersize=4)
    right.axvline(0, color=look.INK, linewidth=0.6)
    right.sharey(left)
    right.tick_params(labelleft=False)
    look.set_title(right, "Coefficient when included, with 95% interval")
    return figure


def plot_forecast(
    record: Record, assessment: Assessment, table: pd.DataFrame, level: float
) -> Figure:
    data = record.data
    figure, (axes,) = look.new_figure()
    recent = slice(max(data.span.start, data.span.stop - max(5 * len(table), 120)), None)
    past = look.time_axis(axes, data.grid.index[recent])
    future = look.time_axis(axes, table.index)
    look.draw_series(axes, past, data.y[recent], label="observed")
    look.draw_curve(
        axes, past, average_curve(Mean.of_trend(record))[recent], "trend", look.ESTIMATE, 1.2
    )
    label = f"{percent(level)} interval"
    if len(table) > 1:
        look.draw_band(
            axes, future, table["lower"], table["upper"], label=label, color=look.ACCENT, alpha=0.2
        )
        look.draw_curve(axes, future, table["mean"].to_numpy(), "forecast", look.ACCENT, 1.4)
    else:
        axes.vlines(future, table["lower"], table["upper"], color=look.ACCENT, label=label)
        axes.plot(future, table["mean"], "o", color=look.ACCENT, markersize=4, label="forecast")
    title = f"Forecast to {data.grid.extend(len(table)).label(len(table) - 1)}"
    finish_panel(axes, data, unless_unreliable(record, assessment, title))
    return figure


def _draw_observations(
    axes: Axes, x: NDArray[Any], data: CheckedSeries, values: Floats, label: str, dotted: bool
) -> None:
    draw = look.draw_points if dotted else look.draw_series
    draw(axes, x, np.where(data.used, values, np.nan), label=label)
    named = set()
    for start, stop, kind in data.stalled if label == "observed" else ():
        meaning = kind if kind == UNEXPLAINED else "stuck or interpolated"
        name = None if meaning in named else meaning
        named.add(meaning)
        axes.plot(x[start:stop], values[start:stop], ":", color=look.INK, linewidth=0.8, label=name)
    if data.left_out.size and label == "observed":
        axes.plot(
            x[data.left_out],
            values[data.left_out],
            "x",
            color=look.INK,
            markersize=4,
            label="left out",
        )


def finish_panel(axes: Axes, data: CheckedSeries, title: str) -> None:
    axes.set_ylabel(look.literal((data.title or "y") + (f" ({data.units})" if data.units else "")))
    look.set_title(axes, title)
    if data.transform is not None:
        look.make_logarithmic(axes, both=False)
    look.add_legend(axes)


def _leading_shares(record: Record) -> "pd.Series[float]":
    shares = inclusion(record)
    return shares[shares.rank(method="first", ascending=False) <= _MOST_BARS]


def _bar_names(record: Record, shares: "pd.Series[float]") -> list[str]:
    forced = forced_in(record)
    return [look.literal(name + " (forced in)" * (name in forced)) for name in shares.index]


def _of_how_many(record: Record) -> str:
    count = len(record.design.covariates)
    return f": the highest {_MOST_BARS} of {count:,}" if count > _MOST_BARS else ""


def _colours(shares: "pd.Series[float]") -> list[str]:
    return [look.ESTIMATE if share > 0.5 else look.DATA for share in shares]


def _draw_inclusion_bars(axes: Axes, record: Record) -> None:
    shares = _leading_shares(record)
    places = np.arange(len(shares))
    axes.bar(places, shares, color=_colours(shares), width=0.7)
    axes.axhline(0.5, color=look.INK, linewidth=0.6, linestyle=":")
    axes.set_ylim(0, 1)
    names = _bar_names(record, shares)
    crowded = len(names) * max(map(len, names)) > 115
    axes.set_xticks(places, names, rotation=45 * crowded, ha="right" if crowded else "center")
    look.set_title(axes, f"Probability of inclusion{_of_how_many(record)}")
