"""The log density that a fit gives to later values."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
import scipy

from longwave._posterior.family import families
from longwave._posterior.forecast.innovations import sizes_of, variances_ahead
from longwave._posterior.forecast.past import Past
from longwave._posterior.forecast.trend import trend_ahead
from longwave._posterior.holdout.cells import Cells, exposures
from longwave._posterior.holdout.refits import Model
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers
from longwave._support.limits import MIN_POINTS

# The work grows as the cube of the number of values that are scored together.
MOST_AT_ONCE = 200
_COARSENESS = 4
ORIGINS = 8
Progress = Callable[[int, int], None] | None


def log_scores(refit: Record, cells: Cells, own: int, later: Integers, *, in_turn: bool) -> Floats:
    """Score the `later` cells, of which the refit's series is the `own`-th.

    Each is foretold from the end of the refit or, `in_turn`, also from the cells before it.
    """
    data, record, places = refit.data, refit.gaussian, cells.places[own, later]
    posterior, draws, steps = record.posterior, record.posterior.kept, places - data.span.stop + 1
    trend = trend_ahead(record, draws, steps)
    means = trend.means + record.design.matrix[places] @ posterior.coefficients[draws].T
    curves, fields = families(refit, draws, rounded=False), []
    for ends in (cells.lower, cells.upper):
        values = data.standardized(ends[later] / exposures(data)[places])
        fields.append(curves.threshold(np.broadcast_to(values[:, None], means.shape)) - means)
    # By Laplace's rule of succession, where the model has wild points at all.
    wild = (np.bincount(posterior.wild_points.rows, minlength=draws.size) + 1) / (
        data.used.sum() + 2
    )
    fields += [
        variances_ahead(sizes_of(record, draws), steps),
        np.sqrt(trend.variances),
        wild * record.spec.allows_uneven_noise,
    ]
    errors = np.zeros(places.size) if data.sigma is None else data.sigma[places] / data.scale
    past = Past(record, int(steps[-1]), _COARSENESS)
    chances = past.blocks.score(
        posterior.noise[draws],
        past.noise(draws, trend.is_flat),
        steps.tolist(),
        errors / (data.y[places] if data.transform else 1),
        np.array(np.broadcast_arrays(*fields)).T,
        in_turn,
        record.seed,
    )
    # In turn, each draw counts by how well it has foretold the values so far.
    totals = scipy.special.logsumexp(chances.cumsum(axis=1) if in_turn else chances, axis=0)
    totals -= np.log(draws.size)
    return np.asarray((np.diff(totals, prepend=0) if in_turn else totals) - cells.log_widths[later])


def scores_in_turn(
    models: Sequence[Model], cells: Cells, origins: int, progress: Progress = None
) -> Floats:
    """Return (cells, models): each value's score given those before it, or NaN if it has none.

    The models are refitted at `origins` even steps through the last three quarters of the cells.
    """
    count = cells.times.size
    scores = np.full((count, len(models)), np.nan)
    edges = np.unique(
        np.linspace(min(max(count // 4, MIN_POINTS), count), count, origins + 1).round()
    )
    for done, (start, stop) in enumerate(pairwise(edges.astype(int))):
        later = np.arange(start, min(stop, start + MOST_AT_ONCE))
        for own, model in enumerate(models):
            if refit := model.before(cells.places[own, start]):
                scores[later, own] = log_scores(refit, cells, own, later, in_turn=True)
        if progress:
            progress(done + 1, edges.size - 1)
    scores[np.isnan(scores).any(axis=1)] = np.nan
    return scores
