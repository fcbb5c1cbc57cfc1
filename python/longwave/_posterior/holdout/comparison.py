"""Ranks fits by how well each foretold the values that they share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from longwave._posterior.holdout.cells import Cells
from longwave._posterior.holdout.refits import Model
from longwave._posterior.holdout.scores import Progress, scores_in_turn
from longwave._support.arrays import Floats
from longwave._support.limits import MIN_POINTS

_FEWEST_SCORED = 8


def scores_by_time(models: Mapping[str, Model], origins: int, progress: Progress) -> pd.DataFrame:
    cells = Cells.shared_by([model.data for model in models.values()])
    scores = scores_in_turn(list(models.values()), cells, origins, progress)
    table = pd.DataFrame(scores, cells.times, list(models)).dropna()
    if len(table) < _FEWEST_SCORED:
        raise ValueError(
            f"Only {len(table)} of the {cells.times.size:,} shared values can be foretold, and a "
            f"comparison needs {_FEWEST_SCORED}: every model must first be fitted to {MIN_POINTS} "
            "or more earlier ones. Use a longer series or fewer covariates."
        )
    return table


def ranking(scores: pd.DataFrame) -> pd.DataFrame:
    totals = scores.sum().sort_values(ascending=False, kind="stable")
    gaps = scores.sub(scores[totals.index[0]], axis=0)
    errors = {name: _error_of_sum(gap.to_numpy()) for name, gap in gaps.items()}
    columns = {
        "log_score": totals,
        "difference": totals - totals.iloc[0],
        "error": pd.Series(errors),
    }
    return pd.DataFrame(columns, totals.index.rename("model")).assign(points=len(scores))


def _error_of_sum(terms: Floats) -> float:
    """Newey and West's, since a model that has lost its way errs many times running."""
    centred, width = terms - terms.mean(), round(terms.size**0.5)
    runs = np.convolve(centred, np.ones(width))
    return float(np.sqrt(max(runs @ runs / width, centred @ centred)))
