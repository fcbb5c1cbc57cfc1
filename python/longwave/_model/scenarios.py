"""Covariates that a user supposes, as rows of the design."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.labelled import as_labelled
from longwave._data.values import as_values
from longwave._model.design import Design
from longwave._model.terms import Category, Covariate
from longwave._support.arrays import Floats
from longwave._support.wording import quoted


def scenario_rows(design: Design, X: Any) -> tuple["pd.Index[Any]", Floats]:
    """Return labels for the rows of X, and (rows, columns) with NaN in the columns it leaves out.

    A delayed or gradual covariate is taken to have had its value for long, and a varying effect is
    that at the end of the record.
    """
    X, known = as_labelled(X), [term.label for term in design.of_kind(Covariate)]
    if not known:
        raise ValueError("The fit has no covariates, so leave X out.")
    if isinstance(X, Mapping):
        X = pd.DataFrame(dict(X), index=None if any(map(np.ndim, X.values())) else [0])
    elif not isinstance(X, pd.DataFrame):
        X = pd.DataFrame(np.reshape(X, (-1, len(known))), columns=known)
    X = X.rename(columns=str)
    if unknown := [name for name in X if name not in known]:
        raise ValueError(f"X names {unknown[0]!r}, which is no covariate; use {quoted(known[:8])}.")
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
