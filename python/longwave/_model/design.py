"""The design: the terms as centred columns on the time grid.

Nothing here depends on the values of the series, so many series can share one design.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from longwave._data.attached import Events
from longwave._data.labelled import labels_of
from longwave._data.series import CheckedSeries, Rows
from longwave._data.time import TimeGrid, regularize
from longwave._data.values import Columns, as_columns, check_magnitude
from longwave._model.spec import Spec
from longwave._model.terms import KINDS, Category, Covariate, Curvature, Lagged, Term
from longwave._model.terms.lagged import checked_lags
from longwave._model.terms.step import usable_steps, with_listed
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.limits import MAX_COVARIATES, MAX_DESIGN_CELLS
from longwave._support.wording import quoted

Kind = TypeVar("Kind", bound=Term)


@dataclass(frozen=True)
class Design:
    """`matrix` is (grid points, columns), with NaN where a covariate is unknown.

    It holds the terms' columns less the lines `centres + tilts * position`. Only columns of the
    trend are tilted, so that the slope of the whole trend stays one coefficient.
    """

    grid: TimeGrid
    terms: list[Term]
    matrix: Floats
    centres: Floats
    tilts: Floats
    selectable: list[bool]

    @cached_property
    def names(self) -> list[str]:
        """A name for every column, for use in messages."""
        return [name for term in self.terms for name in term.column_names]

    @cached_property
    def covariates(self) -> list[str]:
        """The names of the effects of the user's `X`. Their columns come first."""
        return list(dict.fromkeys(n for term in self.of_kind(Covariate) for n in term.column_names))

    @cached_property
    def variants(self) -> list[range]:
        """The runs of columns that are alternatives to each other."""
        runs = [range(own.start, own.stop) for term, own in self.places() if term.has_variants]
        return [run for run in runs if len(run) > 1]

    @cached_property
    def typical(self) -> Flags:
        """The columns of one model: all, but of each term's variants only the middle one."""
        typical = np.ones(len(self.names), dtype=bool)
        for run in self.variants:
            typical[run] = np.array(run) == run[len(run) // 2]
        return typical

    @cached_property
    def in_trend(self) -> Flags:
        return np.array([term.in_trend for term in self.terms for _ in term.column_names], bool)

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [term for term in self.terms if isinstance(term, kind)]

    def counts(self, *, in_trend: bool) -> dict[str, int]:
        """Return how many terms there are, by their noun. Each category but the first counts."""
        return Counter(
            term.noun
            for term in self.terms
            if term.in_trend == in_trend
            for _ in (term.column_names if isinstance(term, Category) else [term])
        )

    def places(self) -> Iterator[tuple[Term, slice]]:
        """Yield each term with its columns."""
        stop = 0
        for term in self.terms:
            yield term, slice(stop, stop := stop + len(term.column_names))

    def parameters(self, coefficients: Floats) -> dict[str, Floats]:
        """Name draws of the coefficients, which run along the first axis, for users."""
        named: dict[str, Floats] = {}
        for term, own in self.places():
            named |= term.parameters(coefficients[own], self.grid)
        return named

    def with_terms(self, terms: Sequence[Term]) -> "Design":
        """Add terms that depend on the time alone."""
        if not terms:
            return self
        given = dict[str, Any]().__getitem__
        added = np.column_stack([c for term in terms for c in term.columns(self.grid, given)])
        centres = added.mean(axis=0)
        return Design(
            self.grid,
            [*self.terms, *terms],
            np.asfortranarray(np.column_stack([self.matrix, added - centres])),
            np.append(self.centres, centres),
            np.append(self.tilts, 0 * centres),
            self.selectable + [False] * len(centres),
        )

    def over(self, span: slice) -> "Design":
        """Return the design in which the trend's columns have no slope over `span`."""
        if not self.in_trend.any():
            return self
        tilts, centres = np.zeros((2, len(self.names)))
        tilts[self.in_trend], centres[self.in_trend] = np.polyfit(
            np.arange(span.start, span.stop), self.matrix[span, self.in_trend], 1
        )
        matrix = self.matrix - centres - np.outer(np.arange(self.grid.size), tilts)
        return replace(
            self, matrix=matrix, centres=self.centres + centres, tilts=self.tilts + tilts
        )

    def ahead(self, columns: Columns, future: TimeGrid) -> Floats:
        """Return the rows of `matrix` at later times, given the covariates there."""
        steps = np.arange(future.size)
        lines = self.centres + np.outer(future.first - self.grid.first + steps, self.tilts)
        return _matrix(self.terms, columns, Rows(future, steps), {}) - lines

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


def design_for(series: CheckedSeries, X: object, spec: Spec) -> tuple[CheckedSeries, Design]:
    """Return one series' design, with the events that its file lists, and note what was assumed."""
    columns, observed = covariates_of(X, series), np.flatnonzero(series.used)
    design, notes = build_design(columns, series.rows, observed, spec, series.events)
    return replace(series, notes=(*series.notes, *notes)), design


def build_design(
    columns: Columns, rows: Rows, observed: Integers, spec: Spec, events: Events
) -> tuple[Design, list[str]]:
    """Lay the covariates and the terms on the grid, for points at `observed`. Return notes too."""
    asked, notes = with_listed(vars(spec), events, rows.grid, observed)
    asked["steps"], unusable = usable_steps(asked["steps"], rows.grid, observed)
    notes += filter(None, [*unusable, _finer_covariates_note(columns, rows)])
    delays = checked_lags(spec.lags or {}, columns.names)
    terms: list[Term] = [Covariate(name) for name in columns.names if name not in delays]
    terms += [Category.of(name, values) for name, values in columns.categorical.items()]
    selectable = _selectable(
        terms, spec.select, [n for n in spec.force_in or () if n not in delays]
    )
    delayed: dict[str, Floats] = {}
    for name, delay in delays.items():
        term, delayed[name] = Lagged.of(name, delay, columns, rows)
        terms.append(term)
    if spec.trend == "quadratic":
        terms.append(Curvature("", rows.grid.size // 2))
    for kind in KINDS:
        terms += [kind.parse(item, rows.grid) for item in asked.get(kind.option or "") or ()]
    names = [name for term in terms for name in term.column_names]
    if len(names) > MAX_COVARIATES or len(names) * rows.grid.size > MAX_DESIGN_CELLS:
        raise ValueError(
            f"The covariates, categories, cycles and steps make {len(names):,} columns of "
            f"{rows.grid.size:,} points; use at most {MAX_COVARIATES:,} columns and "
            f"{MAX_DESIGN_CELLS:,} values."
        )
    selectable += [False] * (len(names) - len(selectable))
    matrix = _matrix(terms, columns, rows, delayed)
    centres = np.array([_known_mean(column) for column in matrix.T])
    matrix -= centres
    return Design(rows.grid, terms, matrix, centres, np.zeros(len(names)), selectable), notes


def covariates_of(X: object, series: CheckedSeries) -> Columns:
    """Return the user's `X` in the order of the series' rows, complete wherever y is observed."""
    labels = series.rows.labels
    columns = as_columns(X, len(series.used_rows), labels=labels, keep_categorical=True)
    columns.check_complete(
        series.used_rows, labels, advice="fill it in, or make y missing there too"
    )
    for name, column in zip(columns.names, columns.values.T, strict=True):
        check_magnitude(column, f"X column {name!r}")
    return columns


def _finer_covariates_note(columns: Columns, rows: Rows) -> str | None:
    """Monthly X beside yearly y is matched by date, so gives its Januaries and not its means."""
    if rows.labels is None or rows.grid.is_chosen:
        return None
    for own in {id(own): own for own in map(labels_of, columns.given.values())}.values():
        if own is None or len(own) <= len(rows.labels):
            continue
        with suppress(ValueError):  # The labels serve only to pair the rows.
            grid = regularize(own)[0]
            if grid.unit == rows.grid.unit and 1.9 * grid.step < rows.grid.step:
                return (
                    "X has several rows for each step of y, and only those at y's own times were "
                    "used; if their means are meant, average them first."
                )
    return None


def _matrix(terms: list[Term], columns: Columns, rows: Rows, on_grid: dict[str, Floats]) -> Floats:
    """`on_grid` holds covariates that are known at more times than the rows'."""
    numeric = dict(zip(columns.names, columns.values.T, strict=True))

    def given(name: str) -> Any:
        if name in on_grid:
            return on_grid[name]
        return rows.on_grid(numeric[name]) if name in numeric else columns.categorical[name]

    def columns_of(term: Term) -> list[Floats]:
        own = term.columns(rows.grid, given)
        # Categories are flagged by row, so that rows averaged at one point each keep their share.
        return list(map(rows.on_grid, own)) if isinstance(term, Category) else own

    matrix = np.empty((rows.grid.size, sum(len(term.column_names) for term in terms)), order="F")
    made = (column for term in terms for column in columns_of(term))
    for target, column in zip(matrix.T, made, strict=True):
        target[:] = column
    return matrix


def _known_mean(column: Floats) -> float:
    known = column[~np.isnan(column)]
    return float(known.mean()) if known.size else 0.0


def _selectable(terms: list[Term], select: bool, force_in: list[Any]) -> list[bool]:
    if force_in and not select:
        raise ValueError("force_in applies only to selection; add `select=True` or leave it out.")
    pairs = [
        (n, term.label) for term in terms if isinstance(term, Covariate) for n in term.column_names
    ]
    if len(dict(pairs)) < len(pairs):
        raise ValueError("A column of X has the same name as another's category; rename it.")
    forced, known = {str(name) for name in force_in}, {name for pair in pairs for name in pair}
    if unknown := sorted(forced - known):
        raise ValueError(
            f"force_in names {unknown[0]!r}, which is not a column of X; "
            f"use names such as {quoted(list(dict(pairs))[:5]) or 'those of X'}."
        )
    return [select and forced.isdisjoint(pair) for pair in pairs]
