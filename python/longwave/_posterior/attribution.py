"""How much of the series' own slope comes from each of the terms outside its trend."""

import numpy as np
import pandas as pd

from longwave._model.terms import Covariate, Intervention, Step, Term
from longwave._posterior.record import Record
from longwave._posterior.summary import band_table
from longwave._support.arrays import Floats


def term_slopes(record: Record) -> list[tuple[Term, Floats]]:
    """Return each covariate, step and intervention with draws of its slope through the data.

    They are per unit of time, as modelled. Cycles come back to where they were, and have none.
    """
    data, design = record.data, record.design
    points = np.flatnonzero(data.used)
    times = points - points.mean()
    shares = times / (times @ times) * data.scale / data.grid.step
    return [
        (term, record.posterior.coefficients[:, own] @ (shares @ design.matrix[points, own]))
        for term, own in design.places()
        if isinstance(term, Covariate | Intervention | Step) and not term.in_trend
    ]


def contribution_table(record: Record, level: float) -> pd.DataFrame:
    data = record.data
    parts = {"trend": record.posterior.slope * data.scale / data.grid.step}
    for term, slopes in term_slopes(record):
        name = term.label if isinstance(term, Covariate) else f"step[{term.label}]"
        parts[f"beta[{name}]" if name in ("trend", "total") else name] = slopes
    changes = np.array([*parts.values(), np.sum([*parts.values()], axis=0)])
    changes *= (data.values.size - 1) * data.grid.step
    table = band_table(changes, pd.Index([*parts, "total"], name="part"), level)
    return table.assign(share=table["mean"] / table["mean"].iloc[-1])
