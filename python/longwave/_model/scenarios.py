"""Covariates that a user supposes, as rows of the design."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.labelled import as_labelled, is_positional, labels_of, rows_by_period
from longwave._data.series import Rows
from longwave._data.time import TimeGrid
from longwave._data.values import as_values
from longwave._model.design import Design
from longwave._model.terms import Category, Covariate
from longwave._support.arrays import Floats, Integers, means_by_place
from longwave._support.wording import quoted


def scenario_rows(design: Design, X: Any) -> tuple["pd.Index[Any]", Floats]:
    """Return labels for the rows of X, and (rows, columns) with NaN in the columns it leaves out.

    A delayed or gradual covariate is taken to have had its value for long, and a varying effect is
    that at the end of the record.
    """
    named = _by_name(design, X)
    X = pd.DataFrame(named, index=None if any(map(np.ndim, named.values())) else [0])
    if X.isna().any(axis=None):
        raise ValueError("X has a missing value; fill it in.")
    rows = np.full((len(X), len(design.names)), np.nan)
    for term, own in design.places():
        if isinstance(term, Category) and term.label in X:
            given = {term.label: pd.Categorical(X[term.label])}
            rows[:, own] = np.column_stack(term.columns(design.grid, given.__getitem__))
        elif isinstance(term, Covariate) and term.label in X:
            values = as_values(X[term.label], f"X column {term.label!r}")
            rows[:, own] = term.held_at(values, np.full(values.size, design.grid.size - 1))
    labels = pd.MultiIndex.from_frame(X) if X.shape[1] > 1 else pd.Index(X.iloc[:, 0])
    return labels, rows - design.centres


def supposed_design(design: Design, X: Any, rows: Rows) -> Design:
    """Return the design along the record, with the covariates that X names put in."""
    named, matrix = _by_name(design, X), design.matrix.copy(order="F")
    for term, own in design.places():
        if isinstance(term, Covariate) and term.label in named:
            name = f"X column {term.label!r}"
            places, values = _placed(named[term.label], rows, name)
            if isinstance(term, Category):
                by_place = pd.Series(np.asarray(values, object)).groupby(places).first()
                column: Any = pd.Categorical(by_place.reindex(range(len(matrix))))
            else:
                column = means_by_place(places, as_values(values, name), len(matrix))
            columns = term.columns(design.grid, {term.label: column}.__getitem__)
            matrix[:, own] = np.column_stack(columns) - design.centres[own]
    return replace(design, matrix=matrix, by_row=None)


def weights_on_grid(weights: Any, rows: Rows) -> Floats:
    """Return a weight for each point, with NaN where it is unknown."""
    weights = as_labelled(1.0 if weights is None else weights)
    if isinstance(weights, pd.DataFrame) and weights.shape[1] == 1:
        weights = weights.iloc[:, 0]
    places, values = _placed(weights, rows, "weights")
    return means_by_place(places, as_values(values, "weights"), rows.grid.size)


def _by_name(design: Design, X: Any) -> dict[str, Any]:
    X, known = as_labelled(X), [term.label for term in design.of_kind(Covariate)]
    if not known:
        raise ValueError("The fit has no covariates, so leave X out.")
    if (
        isinstance(X, pd.Series)
        and (len(known) == 1 or X.name in known)
        and not X.index.isin(known).any()
    ):
        X = {X.name if X.name in known else known[0]: X}
    elif not isinstance(X, Mapping | pd.DataFrame | pd.Series):
        if np.size(X) % len(known) or np.shape(X)[1:] not in ((), (len(known),)):
            raise ValueError(f"X must have a column for each of {quoted(known[:8])}, or name some.")
        X = dict(zip(known, np.reshape(X, (-1, len(known))).T, strict=True))
    named = {str(name): as_labelled(column) for name, column in X.items()}
    if unknown := [name for name in named if name not in known]:
        raise ValueError(f"X names {unknown[0]!r}, which is no covariate; use {quoted(known[:8])}.")
    return named


def _placed(column: Any, rows: Rows, name: str) -> tuple[Integers, Any]:
    """Return places on the grid, and the values there: by their times, or else by their order."""
    grid, labels = rows.grid, labels_of(column)
    if labels is not None and (labels.equals(grid.index) or not is_positional(labels)):
        places = _places_of(labels, grid, name)
        return places[places >= 0], column[places >= 0]
    if np.size(column) == 1:
        return np.arange(grid.size), np.repeat(np.asarray(column), grid.size)
    if len(column) == len(rows.positions):
        return rows.positions, column
    if len(column) == grid.size:
        return np.arange(grid.size), column
    raise ValueError(
        f"{name} has {len(column):,} values; give one, or one for each of the series' "
        f"{len(rows.positions):,} rows, or give them with their times."
    )


def _places_of(labels: "pd.Index[Any]", grid: TimeGrid, name: str) -> Integers:
    """Return the point of each time, or -1 for one outside the record."""
    places = grid.index.get_indexer(labels)
    if (places >= 0).all():
        return np.asarray(places, np.int64)
    if grid.step * 12 > 0.99 and (by_period := rows_by_period(grid.index, labels)) is not None:
        return by_period
    exact = places.astype(float)
    exact[places < 0] = [grid.locate(time, name=f"a time of {name}") for time in labels[places < 0]]
    places = np.where((exact >= -0.5) & (exact < grid.size - 0.5), np.floor(exact + 0.5), -1)
    inside = places[places >= 0]
    if not inside.size:
        raise ValueError(f"The times of {name} lie outside the record ({grid.describe()}).")
    if not grid.is_chosen and np.unique(inside).size < inside.size:
        raise ValueError(
            f"{name} has several rows for a step of the series ({grid.describe()}); "
            "sum or average them first."
        )
    return np.asarray(places, np.int64)
