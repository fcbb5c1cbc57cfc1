"""The design: covariates, cycles and steps as centred columns on the time grid.

Nothing here depends on the values of the series, so many series can share one design.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._core import sampler
from longwave._data.time import TimeGrid, regularize
from longwave._data.values import Columns
from longwave._fit.terms import Cycle, Step, parse_cycle, parse_step
from longwave._model.noise import Noise
from longwave._model.options import Model, as_list
from longwave._regular import refuse_shuffled_row_numbers
from longwave._support.limits import MAX_COVARIATES, MAX_DESIGN_CELLS

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Layout:
    """What the design's columns mean: numeric covariates, then categories, cycles and steps.

    A category's first level is its baseline, and has no column.
    """

    numeric: list[str]
    categories: dict[str, list[str]]
    cycles: list[Cycle]
    steps: list[Step]

    @property
    def covariates(self) -> list[str]:
        """The names of the columns that come from the user's `X`."""
        return [name for name, _ in self._covariates_with_sources()]

    @property
    def sources(self) -> list[str]:
        """For each of `covariates`, the column of `X` that it comes from."""
        return [source for _, source in self._covariates_with_sources()]

    @property
    def names(self) -> list[str]:
        """A name for every column, for use in messages."""
        waves = ("cosine", "sine")
        cycles = [f"cycle {c.label} ({wave})" for c in self.cycles for wave in waves[: c.width]]
        return [*self.covariates, *cycles, *(f"step {step.label}" for step in self.steps)]

    def matrix(self, columns: Columns, positions: Integers, grid: TimeGrid) -> Floats:
        """Return the uncentred columns on `grid`, with NaN where a covariate is unknown."""
        matrix = np.full((grid.size, len(self.names)), np.nan, order="F")
        given = dict(zip(columns.names, columns.values.T, strict=True))
        targets = iter(matrix.T)
        for name in self.numeric:
            next(targets)[positions] = given[name]
        for name, levels in self.categories.items():
            codes = _level_codes(name, columns.categorical[name], levels)
            for code in range(1, len(levels)):
                next(targets)[positions] = np.where(codes < 0, np.nan, codes == code)
        for cycle in self.cycles:
            for wave in cycle.columns(grid):
                next(targets)[:] = wave
        for step in self.steps:
            next(targets)[:] = step.column(grid)
        return matrix

    def _covariates_with_sources(self) -> list[tuple[str, str]]:
        return [(name, name) for name in self.numeric] + [
            (f"{name}={level}", name)
            for name, levels in self.categories.items()
            for level in levels[1:]
        ]


@dataclass(frozen=True)
class Design:
    """`matrix` is (grid points, columns), less `centres`, with NaN where a covariate is unknown."""

    layout: Layout
    matrix: Floats
    centres: Floats
    selectable: list[bool]

    def filled(self, span: slice) -> Floats:
        """Return the rows in `span`, all finite. What stands in a gap does not affect the fit."""
        rows = self.matrix[span]
        unknown = np.isnan(rows)
        if not unknown.any():
            return rows
        rows, points = rows.copy(order="F"), np.arange(len(rows))
        for column, gaps in zip(rows.T, unknown.T, strict=True):
            column[gaps] = np.interp(points[gaps], points[~gaps], column[~gaps])
        return rows

    def for_core(self, model: Model, noise: Noise, span: slice) -> sampler.Design:
        return sampler.Design(
            covariates=self.filled(span),
            selectable=self.selectable,
            trend=model.trend,
            noise=noise.spec(),
            wavelet=model.wavelet or "",
        )


def place_rows(
    time: object, labels: "pd.Index[Any] | None", rows: int, *, unit: str | None = None
) -> tuple[TimeGrid, Integers]:
    """Return the time grid and each row's position on it. `labels` is the index of y, if any."""
    if time is None:
        times = pd.RangeIndex(rows) if labels is None else labels
        refuse_shuffled_row_numbers(times)
        return regularize(times, name="the index of y", unit=unit)
    grid, positions = regularize(time, unit=unit)
    if len(positions) != rows:
        raise ValueError(
            f"time has {len(positions):,} entries and y has {rows:,}; the lengths must match."
        )
    return grid, positions


def build_design(
    columns: Columns,
    grid: TimeGrid,
    positions: Integers,
    *,
    cycles: object = None,
    steps: object = None,
    select: bool = False,
    force_in: object = None,
) -> Design:
    """Lay the user's covariates, whose rows lie at `positions`, and the other terms on `grid`."""
    layout = Layout(
        numeric=columns.names,
        categories={name: _levels(name, values) for name, values in columns.categorical.items()},
        cycles=[parse_cycle(period, grid) for period in as_list(cycles)],
        steps=[parse_step(time, grid) for time in as_list(steps)],
    )
    _check_layout(layout, grid.size)
    matrix = layout.matrix(columns, positions, grid)
    centres = np.array([_known_mean(column) for column in matrix.T])
    matrix -= centres
    return Design(layout, matrix, centres, _selectable(layout, select, as_list(force_in)))


def level_name(level: object) -> str:
    """Spell a category so that 2 and 2.0 are the same one."""
    if isinstance(level, float | np.floating) and float(level).is_integer():
        return str(int(level))
    return str(level)


def _levels(name: str, values: "pd.Categorical[Any]") -> list[str]:
    levels = [level_name(level) for level in values.remove_unused_categories().categories]
    if len(levels) < 2:
        raise ValueError(f"X column {name!r} has only one category; drop it.")
    if len(levels) > len(values) / 2:
        raise ValueError(
            f"X column {name!r} has {len(levels):,} different labels, such as {levels[0]!r}, in "
            f"{len(values):,} rows, too many for categories; convert it to numbers or drop it."
        )
    return levels


def _level_codes(name: str, values: "pd.Categorical[Any]", levels: list[str]) -> Integers:
    present = values.remove_unused_categories()
    code_of = {level: code for code, level in enumerate(levels)}
    names = [level_name(level) for level in present.categories]
    if unknown := [level for level in names if level not in code_of]:
        raise ValueError(
            f"X column {name!r} has the category {unknown[0]!r}, which the fit never saw; "
            f"use one of {', '.join(levels[:10])}."
        )
    return np.take([*(code_of[level] for level in names), -1], present.codes)


def _check_layout(layout: Layout, points: int) -> None:
    width = len(layout.names)
    if width > MAX_COVARIATES or width * points > MAX_DESIGN_CELLS:
        raise ValueError(
            f"The covariates, categories, cycles and steps make {width:,} columns of {points:,} "
            f"points; use at most {MAX_COVARIATES:,} columns and {MAX_DESIGN_CELLS:,} values."
        )
    if len(set(layout.covariates)) < len(layout.covariates):
        raise ValueError("A column of X has the same name as another's category; rename it.")


def _known_mean(column: Floats) -> float:
    known = column[~np.isnan(column)]
    return float(known.mean()) if known.size else 0.0


def _selectable(layout: Layout, select: bool, force_in: list[Any]) -> list[bool]:
    if force_in and not select:
        raise ValueError("force_in applies only to selection; add select=True or leave it out.")
    pairs = list(zip(layout.covariates, layout.sources, strict=True))
    forced, known = {str(name) for name in force_in}, {name for pair in pairs for name in pair}
    if unknown := sorted(forced - known):
        raise ValueError(
            f"force_in names {unknown[0]!r}, which is not a column of X; "
            f"use names such as {', '.join(map(repr, layout.covariates[:5])) or 'those of X'}."
        )
    free = [select and forced.isdisjoint(pair) for pair in pairs]
    return free + [False] * (len(layout.names) - len(free))
