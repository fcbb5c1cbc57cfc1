"""How a model's forecasts would have fared, from origins within its record."""

import numpy as np
import pandas as pd

from longwave._posterior.forecast.predictive import forecast
from longwave._posterior.holdout.cells import Cells
from longwave._posterior.holdout.refits import Model
from longwave._posterior.holdout.scores import MOST_AT_ONCE, Progress, log_scores
from longwave._posterior.record import Record
from longwave._support.limits import MIN_POINTS


def backtest_table(
    model: Model, horizon: int, origins: int, level: float, progress: Progress
) -> pd.DataFrame:
    cells = Cells.shared_by([model.data])
    places = cells.places[0]
    ends = places[max(places.size // 2, MIN_POINTS) - 1 :]
    if (reach := int(ends[-1] - ends[0]) if ends.size else 0) < horizon:
        raise ValueError(
            f"A backtest fits at least half of the values, and at least {MIN_POINTS}, which leaves "
            f"{reach:,} steps to foretell; horizon {horizon:,} is too long."
        )
    ends = ends[ends + horizon <= places[-1]]
    ends, trials = np.unique(ends[np.linspace(-1, -ends.size, origins).round().astype(int)]), []
    for done, end in enumerate(ends):
        if ((places > end) & (places <= end + horizon)).any() and (refit := model.before(end + 1)):
            trials.append(_trial(refit, cells, horizon, level))
        if progress:
            progress(done + 1, ends.size)
    if not trials:
        raise ValueError(
            "No origin has both values enough to fit and a value within the horizon; "
            "lengthen the horizon, or use fewer covariates."
        )
    table = (
        pd.concat(trials)
        .groupby("ahead")
        .agg(
            points=("log_score", "size"),
            bias=("error", "mean"),
            mae=("size", "mean"),
            rmse=("square", "mean"),
            coverage=("held", "mean"),
            width=("width", "median"),
            log_score=("log_score", "mean"),
        )
    )
    return table.assign(rmse=np.sqrt(table["rmse"]))


def _trial(refit: Record, cells: Cells, horizon: int, level: float) -> pd.DataFrame:
    stop, places = refit.data.span.stop, cells.places[0]
    later = np.flatnonzero((places >= stop) & (places < stop + horizon))
    future = refit.design.filled(slice(stop, places[later[-1]] + 1))
    mean, lower, upper, _ = forecast(refit, future, level)[places[later] - stop].T
    values = np.where(np.isnan(cells.values[later]), np.nan, refit.data.y[places[later]])
    parts = np.array_split(later, -(-later.size // MOST_AT_ONCE))
    return pd.DataFrame(
        {
            "ahead": places[later] - stop + 1,
            "error": mean - values,
            "size": np.abs(mean - values),
            "square": (mean - values) ** 2,
            "held": np.where(np.isnan(values), np.nan, (lower <= values) & (values <= upper)),
            "width": upper - lower,
            "log_score": np.concatenate(
                [log_scores(refit, cells, 0, part, in_turn=False) for part in parts]
            ),
        }
    )
