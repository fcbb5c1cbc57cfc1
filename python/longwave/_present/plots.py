"""Figures of what a fit found."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from longwave._posterior.checks.stalls import UNEXPLAINED
from longwave._posterior.curves import average_curve, curve_table
from longwave._posterior.mean import Mean
from longwave._posterior.observations import Observations
from longwave._posterior.record import Assessment, Record
from longwave._posterior.selection import forced_in, inclusion
from longwave._present import style as look
from longwave._present.captions import (
    as_points,
    averaging_width,
    beside_trend,
    series_label,
    terms_taken_out,
    trend_scale,
    value_scale,
)
from longwave._present.estimates import Estimate
from longwave._present.finding import headline, unless_unreliable
from longwave._support.wording import percent

_MOST_BARS = 30


def plot_fit(record: Record, assessment: Assessment, level: float) -> Figure:
    data, has_terms = record.data, bool(record.counts(in_trend=False))
    selected = any(record.design.selectable)
    rows = 1 + has_terms + selected
    figure, panels = look.new_figure(rows, size=(9.0, 1.8 + 2.6 * rows))
    x = look.time_axis(panels[0], data.grid.index)
    title = headline(record, assessment, level)
    if has_terms:
        _draw_observed(panels[0], x, record)
        look.draw_beneath(panels[0], x, average_curve(Mean.whole(record)), "fitted")
        finish_panel(panels[0], record, title)
        draw_adjusted(panels[1], record, level, simultaneous=True)
        panels[1].sharex(panels[0])
        finish_adjusted(panels[1], record, f"With the {terms_taken_out(record)} taken out")
    else:
        draw_adjusted(panels[0], record, level, simultaneous=True)
        finish_adjusted(panels[0], record, title)
    if selected:
        _draw_inclusion_bars(panels[-1], record)
    return figure


def draw_adjusted(
    axes: Axes, record: Record, level: float, *, simultaneous: bool = False
) -> NDArray[Any]:
    """Draw the series less the terms outside its trend, and the trend. Return the times' places."""
    x = look.time_axis(axes, record.data.grid.index)
    if record.counts(in_trend=False) or averaging_width(record) > 1:
        seen, label = beside_trend(record)
        look.draw_measured(axes, x[seen.places], seen.values, seen.signs, label)
    else:
        _draw_observed(axes, x, record)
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
    if data.censored is None and not data.rows.are_shared:
        look.draw_series(axes, past, data.y[recent], label="observed")
    else:
        seen = Observations.of(record)
        own = seen.places >= recent.start
        x = past[seen.places[own] - recent.start]
        look.draw_measured(axes, x, seen.values[own], seen.signs[own], "observed")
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
    finish_panel(axes, record, unless_unreliable(record, assessment, title))
    return figure


def _draw_observed(axes: Axes, x: NDArray[Any], record: Record) -> None:
    data, values = record.data, record.data.y
    if as_points(record):
        seen = Observations.of(record)
        look.draw_measured(axes, x[seen.places], seen.values, seen.signs, "observed")
    else:
        look.draw_series(axes, x, np.where(data.used, values, np.nan), label="observed")
    named = set()
    for start, stop, kind in data.stalled:
        meaning = kind if kind == UNEXPLAINED else "stuck or interpolated"
        name = None if meaning in named else meaning
        named.add(meaning)
        axes.plot(x[start:stop], values[start:stop], ":", color=look.INK, linewidth=0.8, label=name)
    if data.left_out.size:
        axes.plot(
            x[data.left_out],
            values[data.left_out],
            "x",
            color=look.INK,
            markersize=4,
            label="left out",
        )


def finish_panel(axes: Axes, record: Record, title: str, scale: str | None = None) -> None:
    axes.set_ylabel(look.literal(series_label(record.data)))
    look.set_title(axes, title)
    if (scale := scale or value_scale(record)) == "log" and not record.data.transform:
        # A band that reaches zero would stretch the axis without end.
        values = record.data.by_row[record.data.used_rows]
        low, high = axes.dataLim.intervaly
        axes.set_ylim(max(low, values.min() / 3) / 1.2, high * 1.2)
    look.set_scale(axes, scale)
    look.add_legend(axes)


def finish_adjusted(axes: Axes, record: Record, title: str) -> None:
    finish_panel(axes, record, title, trend_scale(record))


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
