"""What the figures of effects and cycles show, for Python and for R."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from longwave._model.terms import Category
from longwave._posterior.curves import residuals
from longwave._posterior.effects import Effect
from longwave._posterior.record import Record
from longwave._posterior.seasons import Seasons
from longwave._present.estimates import modelled_slope_units
from longwave._support.arrays import Floats
from longwave._support.wording import counted

# A positive covariate is drawn on a log scale if its median is this much nearer its least value.
_SKEWED = 8
_WILD = 3


class Panel(NamedTuple):
    """`table` is a band, or intervals if it `is_discrete`. Points may go under it."""

    table: pd.DataFrame
    title: str
    x_label: str
    y_label: str
    is_by_time: bool = False
    is_discrete: bool = False
    is_logarithmic: bool = False
    has_zero: bool = True
    point_x: Floats | None = None
    point_y: Floats | None = None


def effect_panels(record: Record, name: object, level: float) -> list[Panel]:
    effect = Effect.named(record, name)
    label, panels = effect.term.label, []
    for view in effect.views:
        table, per = effect.table(view, None, None, level), f"{_effect(record)} per unit"
        if view == "delay":
            title = f"The response after {label} rises by 1 and stays there"
            panels.append(Panel(table, title, "steps since the rise", _effect(record)))
        elif view == "time":
            panels.append(Panel(table, f"The effect of {label} by time", "", per, is_by_time=True))
        elif isinstance(effect.term, Category):
            title = f"The effect of {label}, beside {effect.term.levels[0]}"
            panels.append(Panel(table, title, label, _effect(record), is_discrete=True))
        else:
            panels.append(_by_value(effect, table))
    return panels


def cycle_panels(record: Record, period: object, level: float) -> list[Panel]:
    own, data = Seasons.of(record, period), record.data
    units = _units(record)
    sizes, slopes = own.size_table(level)[["mean", "lower", "upper"]], own.slope_table(level)
    kind = str(slopes.index.name)
    return [
        Panel(
            sizes,
            f"The amplitude of the {own.cycle.label} cycle",
            "",
            f"amplitude{units}",
            is_by_time=True,
            has_zero=False,
        ),
        Panel(
            slopes,
            f"The slope by {kind}",
            kind * (kind == "season"),
            f"slope ({modelled_slope_units(data)})",
            is_discrete=True,
        ),
    ]


def _by_value(effect: Effect, table: pd.DataFrame) -> Panel:
    record, values, label = effect.record, effect.values, effect.term.label
    data = record.data
    left: Any = residuals(record)[data.rows.positions][data.used_rows]
    heights = left + np.interp(values, table.index.to_numpy(float), table["mean"])
    # A few wild values would flatten the curve.
    shown = np.abs(left) <= _WILD * np.quantile(np.abs(left), 0.95)
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    is_skewed = bool(low > 0 and high - middle > _SKEWED * (middle - low))
    title = f"The effect of {label} about its average, with the residuals"
    title += f" (less {counted(int(np.sum(~shown)), 'wild one')})" * (not shown.all())
    return Panel(
        table,
        title,
        label,
        _effect(record),
        is_logarithmic=is_skewed,
        point_x=values[shown],
        point_y=heights[shown],
    )


def _effect(record: Record) -> str:
    return f"effect{_units(record)}"


def _units(record: Record) -> str:
    units = "natural logarithms" if record.data.transform else record.data.units
    return f" ({units})" if units else ""
