"""From the model's Gaussian values to what is seen, draw by draw.

Blocks are (points, draws) on the standardised scale, and `draws` are among the kept ones.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from longwave._core.family import Families
from longwave._posterior.noise import lasting_variances
from longwave._posterior.record import Record
from longwave._support.arrays import Flags, Floats, Integers, scattered

_SAMPLES = 987
_STRAIGHT = (0, 0, 1, 1, 0, 1, np.inf)


def bounds(record: Record) -> tuple[float, float]:
    """Return y's bounds, in its units. A skewed series that is never negative stays so."""
    data = record.data
    low, high = data.family.low, data.family.high
    if low is None and record.posterior.latent is not None and np.nanmin(data.y) >= 0:
        low = 0
    return -np.inf if low is None else low, np.inf if high is None else high


def families(
    record: Record, draws: Integers, *, whole: bool = True, rounded: bool = True
) -> Families:
    """Unless `whole`, they are the curves alone, without bounds or steps."""
    data, posterior = record.data, record.posterior
    if posterior.latent is None:
        return Families(np.tile(_STRAIGHT, (draws.size, 1)), (-np.inf, np.inf, 0))
    is_bounded = whole and not data.transform
    ends = data.standardized(np.array(bounds(record))) if is_bounded else (-np.inf, np.inf)
    unit = (whole and rounded and data.family.name == "counts") / data.scale
    return Families(posterior.latent.skew[posterior.kept_rows[draws]], (ends[0], ends[1], unit))


def seen_mean(
    record: Record, centres: Floats, places: Integers, draws: Integers, averaged: Flags
) -> Floats:
    """Return the mean of what is seen about latent `centres`, at these places in the span.

    The `averaged` columns are not in the centres, and vary as they do over the record.
    """
    latent, rows = record.posterior.latent, record.posterior.kept_rows[draws]
    assert latent is not None
    spreads = latent.spread[rows]
    if not record.posterior.is_steady:
        spreads = spreads * np.sqrt(lasting_variances(record, places)[rows].T)
    return families(record, draws).smeared(
        centres,
        np.broadcast_to(spreads, centres.shape),
        np.sort(usual_effects(record, draws, averaged, _SAMPLES), axis=0),
        _scores(),
    )


def mean_curve(record: Record, reach: float, averaged: Flags) -> tuple[Floats, Floats]:
    """Return latent levels, out to `reach` spreads past the trend's, and the mean at each.

    Both are (levels, kept draws), and rise.
    """
    latent, draws = record.posterior.latent, record.posterior.kept
    assert latent is not None
    margins = reach * latent.spread
    levels = np.linspace(latent.trend.min(axis=1) - margins, latent.trend.max(axis=1) + margins, 65)
    middle = np.full(len(levels), record.data.values.size // 2)
    return levels, seen_mean(record, levels, middle, draws, averaged)


def usual_effects(record: Record, draws: Integers, columns: Flags, count: int) -> Floats:
    """Return (count, draws): these columns' latent effect, at times scattered over the record."""
    span, matrix = record.data.span, record.design.matrix[:, columns]
    known = span.start + np.flatnonzero(~np.isnan(matrix[span]).any(axis=1))
    coefficients = record.gaussian.posterior.coefficients[draws][:, columns]
    return np.asarray(matrix[known[(scattered(count) * known.size).astype(int)]] @ coefficients.T)


@cache
def _scores() -> Floats:
    """Normal quantiles, in an order that pairs them evenly with any sorted values."""
    ranks = scattered(_SAMPLES).argsort().argsort()
    return np.array([NormalDist().inv_cdf((rank + 0.5) / _SAMPLES) for rank in ranks])
