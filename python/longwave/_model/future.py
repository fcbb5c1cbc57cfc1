"""Checks the covariates that a user gives for the times of a forecast."""

from typing import Any

import numpy as np
import pandas as pd

from longwave._data.labelled import as_labelled, rows_by_period
from longwave._data.time import TimeGrid
from longwave._data.values import Columns, as_columns
from longwave._model.design import Design
from longwave._model.terms import Category, Covariate, Lagged
from longwave._support.wording import counted, listed


def steps_known_ahead(design: Design) -> int:
    """Return how far the covariates' past values reach into the future, through their lags."""
    lags = (term.least if isinstance(term, Lagged) else 0 for term in design.of_kind(Covariate))
    return min(lags, default=0)


def future_columns(design: Design, X: Any, future: TimeGrid) -> Columns:
    needed, known = [term.label for term in design.of_kind(Covariate)], steps_known_ahead(design)
    if X is None and future.size <= known:
        X = dict.fromkeys(needed, np.zeros(future.size))  # They act only later.
    if X is None and needed:
        reach = f"; their lags reach {counted(known, 'step')} ahead without it" * bool(known)
        raise ValueError(
            f"The fit has covariates ({listed(needed)}), so X must give their values at the "
            f"{future.size:,} future times{reach}."
        )
    if X is not None and not needed:
        raise ValueError("The fit has no covariates, so leave X out; cycles and steps continue.")
    if X is None:
        return as_columns(None, future.size)
    given = _by_name(X, needed, future)
    categories = [term.label for term in design.of_kind(Category)]
    numeric = {name: given[name] for name in needed if name not in categories}
    columns = as_columns(numeric or None, future.size)
    for name in categories:
        columns.categorical[name] = pd.Categorical(as_labelled(given[name]))
        if len(columns.categorical[name]) != future.size:
            raise ValueError(
                f"X column {name!r} must have one row for each of {future.size:,} times."
            )
    columns.check_complete(np.ones(future.size, dtype=bool), future.index, advice="fill it in")
    return columns


def _by_name(X: Any, needed: list[str], future: TimeGrid) -> dict[str, Any]:
    """Match columns by name where they have names, and rows by time where they have times."""
    X = as_labelled(X)
    if isinstance(X, pd.Series | pd.DataFrame):
        labels = X.index
        rows = rows_by_period(labels, future.index) if future.step * 12 > 0.99 else None
        if labels.is_unique and future.index.astype(object).isin(labels.astype(object)).all():
            X = X.loc[future.index]
        elif rows is not None and rows.min() >= 0:
            X = X.iloc[rows]
        elif isinstance(labels, pd.DatetimeIndex | pd.PeriodIndex):
            raise ValueError(
                f"The dates of X do not cover the forecast ({future.describe()}); "
                "correct them, or pass X as an array to take its rows in order."
            )
    if isinstance(X, pd.Series) and len(needed) == 1:
        return {needed[0]: X}
    if isinstance(X, dict) or (
        isinstance(X, pd.DataFrame) and not isinstance(X.columns, pd.RangeIndex)
    ):
        named = {str(name): column for name, column in X.items()}
        if absent := [name for name in needed if name not in named]:
            raise ValueError(f"X has no column {absent[0]!r}, which the fit uses; add it.")
        return named
    unnamed = as_columns(X, future.size)
    if len(unnamed.names) != len(needed):
        raise ValueError(f"X has {len(unnamed.names):,} columns; give the fit's {len(needed):,}.")
    return dict(zip(needed, unnamed.values.T, strict=True))
