"""The design: the terms as centred columns on the time grid.

Nothing here depends on the values of the series, so many series can share one design.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from longwave._data.attached import Events
from longwave._data.labelled import labels_of
from longwave._data.series import CheckedSeries, Rows
from longwave._data.time import TimeGrid, regularize
from longwave._data.values import Columns, as_columns, check_magnitude
from longwave._model.effects import circular_terms
from longwave._model.history import history_of, own_rows
from longwave._model.spec import Spec
from longwave._model.terms import KINDS, Category, Covariate, Curvature, Cycle, Lagged, Term
from longwave._model.terms.covariates import level_name
from longwave._model.terms.intervention import check_apart
from longwave._model.terms.lagged import checked_lags
from longwave._model.terms.shape import Shaped
from longwave._model.terms.step import usable_steps, with_listed
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.limits import MAX_COVARIATES, MAX_DESIGN_CELLS
from longwave._support.wording import quoted

Kind = TypeVar("Kind", bound=Term)


@dataclass(frozen=True)
class Design:
    """`matrix` is (grid points, columns), with NaN where a covariate is unknown.

    It holds the terms' columns less the lines `centres + tilts * position`. Only columns of the
    trend are tilted, so that the slope of the whole trend stays one coefficient. At a point
    with rows it holds their mean. If some share a point, `by_row` holds each row's own values.
    Until the fit starts, `earlier` holds what X says of the times before the grid.
    """

    grid: TimeGrid
    terms: list[Term]
    matrix: Floats
    centres: Floats
    tilts: Floats
    selectable: list[bool]
    by_row: Floats | None = None
    earlier: Mapping[str, Floats] = field(default_factory=dict)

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
        runs = [range(s.start, s.stop - t.shape_width) for t, s in self.places() if t.has_variants]
        return [run for run in runs if len(run) > 1]

    @cached_property
    def typical(self) -> Flags:
        """The columns of one model: none that has a prior, and the middle one of any variants."""
        typical = np.ones(len(self.names), dtype=bool)
        for term, own in self.places():
            typical[own] = not term.is_doubtful
            typical[own.stop - term.shape_width : own.stop] = False
        for run in self.variants:
            typical[run] = np.array(run) == run[len(run) // 2]
        return typical

    @cached_property
    def in_trend(self) -> Flags:
        return np.array([term.in_trend for term in self.terms for _ in term.column_names], bool)

    def of_kind(self, kind: type[Kind]) -> list[Kind]:
        return [term for term in self.terms if isinstance(term, kind)]

    def columns_of(self, kind: type[Term]) -> Flags:
        return np.array([isinstance(t, kind) for t in self.terms for _ in t.column_names], bool)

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

    def place_of(self, term: Term) -> slice:
        return next(own for other, own in self.places() if other is term)

    def whole_cycle(self, cycle: Cycle) -> Cycle:
        """Return the longest cycle of which this one is a harmonic, or else itself."""
        return max(filter(cycle.is_harmonic_of, self.of_kind(Cycle)), key=lambda own: own.period)

    def parameters(self, coefficients: Floats) -> dict[str, Floats]:
        """Name draws of the coefficients, which run along the first axis, for users."""
        named: dict[str, Floats] = {}
        for term, own in self.probable(coefficients):
            named |= term.parameters(coefficients[own], self.grid)
        return named

    def probable(self, coefficients: Floats) -> Iterator[tuple[Term, slice]]:
        """Like `places`, without the doubtful terms that most of these draws leave out."""
        for term, own in self.places():
            if not term.is_doubtful or coefficients[own].any(axis=0).mean() > 0.5:
                yield term, own

    def with_terms(self, terms: Sequence[Term], rows: Rows) -> "Design":
        """Add terms that depend on the time alone."""
        if not terms:
            return self
        added, by_row = _matrices(terms, as_columns(None, len(rows.positions)), rows, {})
        centres = added.mean(axis=0)
        return Design(
            self.grid,
            [*self.terms, *terms],
            np.asfortranarray(np.column_stack([self.matrix, added - centres])),
            np.append(self.centres, centres),
            np.append(self.tilts, 0 * centres),
            self.selectable + [False] * len(centres),
            None if self.by_row is None or by_row is None else np.c_[self.by_row, by_row - centres],
            self.earlier,
        )

    def reshaped(self, shaped: Mapping[int, Shaped], rows: Rows) -> "Design":
        """Put these terms in place of the plain ones at those places among `terms`."""
        if not shaped:
            return self
        terms, parts = list(self.terms), []
        for place, (_, own) in enumerate(self.places()):
            points, centres = self.matrix[:, own], self.centres[own]
            by_row = np.empty((0, centres.size)) if self.by_row is None else self.by_row[:, own]
            tilts, selectable = self.tilts[own], self.selectable[own]
            if place in shaped:
                terms[place] = term = shaped[place]
                points = term.shaped(points + centres, np.arange(self.grid.size))
                if self.by_row is None:
                    by_row = points[:0]
                else:
                    by_row = term.rows_of(by_row + centres, rows.positions, points)
                    points = _with_means_of(by_row, points, rows)
                centres = np.array([_known_mean(column) for column in points.T])
                points, by_row, tilts = points - centres, by_row - centres, 0 * centres
                selectable = selectable[:1] * (centres.size - term.shape_width)
                selectable += [False] * term.shape_width
            parts.append((points, centres, tilts, by_row, np.array(selectable, bool)))
        matrix, centres, tilts, by_row, chosen = map(np.hstack, zip(*parts, strict=True))
        rows_own = None if self.by_row is None else by_row
        matrix = np.asfortranarray(matrix)
        return Design(
            self.grid, terms, matrix, centres, tilts, chosen.tolist(), rows_own, self.earlier
        )

    def without(self, kind: type[Term]) -> "Design":
        return self.only([k for k, term in enumerate(self.terms) if not isinstance(term, kind)])

    def only(self, places: Sequence[int]) -> "Design":
        """Return the design of the terms at these rising places among `terms`."""
        owners = [place for place, term in enumerate(self.terms) for _ in term.column_names]
        wanted = np.isin(owners, places)
        return replace(
            self,
            terms=[self.terms[place] for place in places],
            matrix=self.matrix[:, wanted],
            centres=self.centres[wanted],
            tilts=self.tilts[wanted],
            selectable=np.array(self.selectable, bool)[wanted].tolist(),
            by_row=None if self.by_row is None else self.by_row[:, wanted],
        )

    def at_rows(self, rows: Rows) -> Floats:
        """Return (rows, columns). The trend's columns are the same at all of a point's rows."""
        of_points = self.matrix[rows.positions]
        return of_points if self.by_row is None else np.where(self.in_trend, of_points, self.by_row)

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
        return np.asarray(_matrices(self.terms, columns, Rows(future, steps), {})[0] - lines)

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
    lead = rows.grid.size // 3
    histories = {name: history_of(name, columns, rows, lead) for name in columns.names}
    known = {name: own[lead:] for name, own in histories.items()}
    earlier = {
        name: own[:lead]
        for name, own in histories.items()
        if name not in delays and not np.isnan(own[:lead]).all()
    }
    for name, delay in delays.items():
        term, known[name] = Lagged.of(name, delay, columns, rows)
        terms.append(term)
    if spec.trend == "quadratic":
        terms.append(Curvature("", rows.grid.size // 2))
    for kind in KINDS:
        terms += [kind.parse(item, rows.grid) for item in asked.get(kind.option or "") or ()]
    check_apart(terms)
    names = [name for term in terms for name in term.column_names]
    if len(names) > MAX_COVARIATES or len(names) * rows.grid.size > MAX_DESIGN_CELLS:
        raise ValueError(
            f"The covariates, categories, cycles and steps make {len(names):,} columns of "
            f"{rows.grid.size:,} points; use at most {MAX_COVARIATES:,} columns and "
            f"{MAX_DESIGN_CELLS:,} values."
        )
    selectable += [False] * (len(names) - len(selectable))
    matrix, by_row = _matrices(terms, columns, rows, known)
    _complete_categories(matrix, terms, columns, rows)
    centres = np.array([_known_mean(column) for column in matrix.T])
    matrix -= centres
    by_row = None if by_row is None else by_row - centres
    design = Design(rows.grid, terms, matrix, centres, 0 * centres, selectable, by_row, earlier)
    return design.reshaped(circular_terms(spec, terms, known), rows), notes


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


def on_points(terms: Sequence[Term], rows: Rows) -> Floats:
    """Return the columns of terms that depend on the time alone."""
    return _matrices(terms, as_columns(None, len(rows.positions)), rows, {})[0]


def _matrices(
    terms: Sequence[Term], columns: Columns, rows: Rows, known: dict[str, Floats]
) -> tuple[Floats, Floats | None]:
    """Return the columns by point and, if rows share points, by row.

    `known` holds the covariates on the grid, where X has more times than y.
    """
    grid = rows.grid
    given: dict[str, Any] = dict(zip(columns.names, columns.values.T, strict=True))
    given |= columns.categorical

    def on_grid(name: str) -> Floats:
        return known[name] if name in known else rows.on_grid(given[name])

    def made(term: Term) -> Iterator[tuple[Floats, Floats | None]]:
        if isinstance(term, Category):
            yield from ((rows.on_grid(own), own) for own in term.columns(grid, given.__getitem__))
        elif isinstance(term, Covariate) and term.shapes:
            points = np.column_stack(term.columns(grid, on_grid))
            if isinstance(term, Lagged) or not rows.are_shared:
                yield from ((column, None) for column in points.T)
            else:
                own = term.rows_of(given[term.label][:, None], rows.positions, points)
                yield from zip(_with_means_of(own, points, rows).T, own.T, strict=True)
        elif isinstance(term, Covariate) and not isinstance(term, Lagged):
            pairs = (term.columns(grid, source) for source in (on_grid, given.__getitem__))
            yield from zip(*pairs, strict=True)
        elif by_row := term.at_own_times(grid):
            for at_points, own in zip(term.columns(grid, on_grid), by_row, strict=True):
                means = rows.on_grid(own)
                yield np.where(np.isnan(means), at_points, means), own
        else:
            yield from ((column, None) for column in term.columns(grid, on_grid))

    width = sum(len(term.column_names) for term in terms)
    matrix = np.empty((grid.size, width), order="F")
    by_row = np.empty((len(rows.positions), width), order="F") if rows.are_shared else None
    for place, (column, own) in enumerate(pair for term in terms for pair in made(term)):
        matrix[:, place] = column
        if by_row is not None:
            by_row[:, place] = column[rows.positions] if own is None else own
    return matrix, by_row


def _with_means_of(by_row: Floats, points: Floats, rows: Rows) -> Floats:
    means = rows.on_grid(by_row.T).T
    return np.where(np.isnan(means), points, means)


def _complete_categories(matrix: Floats, terms: list[Term], columns: Columns, rows: Rows) -> None:
    """Write the categories that X has at times which y lacks, unless they are new ones."""
    stop = 0
    for term in terms:
        own = slice(stop, stop := stop + len(term.column_names))
        if isinstance(term, Category):
            places, labels = own_rows(columns.given[term.label], rows)
            codes = pd.Index(term.levels).get_indexer(pd.Index(map(level_name, labels)))
            matrix[places[codes >= 0], own] = np.eye(len(term.levels))[codes[codes >= 0], 1:]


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
