"""What the draws say about which covariates belong in the model."""

from itertools import compress

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._posterior.record import Record


def inclusion(record: Record) -> "pd.Series[float]":
    """Return the share of draws that hold each covariate."""
    names = pd.Index(record.design.covariates, name="covariate")
    return pd.Series(_included(record).mean(axis=0), index=names, name="inclusion")


def forced_in(record: Record) -> list[str]:
    """Return the covariates that every draw holds: those named in `force_in`, and lagged ones."""
    design = record.design
    free = set(compress(design.names, design.selectable))
    return [name for name in design.covariates if name not in free]


def top_models(record: Record, count: int) -> pd.DataFrame:
    """Return the `count` subsets that the chains visited most."""
    included, names = _included(record), record.design.covariates
    _, first, visits = np.unique(
        np.packbits(included, axis=1), axis=0, return_index=True, return_counts=True
    )
    best = np.argsort(-visits, kind="stable")[:count]
    subsets = [tuple(names[k] for k in np.flatnonzero(included[row])) for row in first[best]]
    table = pd.DataFrame(
        {
            "covariates": subsets,
            "size": [len(subset) for subset in subsets],
            "probability": visits[best] / len(included),
        }
    )
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="rank"))


def _included(record: Record) -> NDArray[np.bool_]:
    if not record.spec.select:
        raise ValueError("This fit did not select among covariates; fit again with `select=True`.")
    names, used = np.array(record.design.names), record.posterior.coefficients != 0
    return np.column_stack([used[:, names == own].any(axis=1) for own in record.design.covariates])
