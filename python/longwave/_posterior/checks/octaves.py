"""Variance by octave: what the sampler records, and its extension to the longest periods."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from longwave._posterior.posterior import Diagnostics
from longwave._support.arrays import Floats

_BLOCKS = 128
_MOST_EMPTY_BLOCKS = 0.15


def scale_table(found: Diagnostics) -> pd.DataFrame | None:
    """Return observed against fitted variance by octave, or None if the run did not record it."""
    count = found.octave_count.mean(axis=0)
    if count.size == 0:
        return None
    octaves = np.arange(1, count.size + 1)
    fitted = found.octave_fitted.mean(axis=0)
    # Wilson and Hilferty: the cube root of a mean square is nearly normal.
    variance = 2 / (9 * count)
    reach = NormalDist().inv_cdf(0.975) * np.sqrt(variance)
    columns = {
        "period": 2 ** (octaves + 0.5),
        "count": count,
        "observed": found.octave_observed.mean(axis=0),
        "detrended": fitted * found.octave_ratio.mean(axis=0),
        "fitted": fitted,
        "lower": fitted * (1 - variance - reach) ** 3,
        "upper": fitted * (1 - variance + reach) ** 3,
    }
    return pd.DataFrame(columns, index=pd.Index(octaves, name="octave"))


def coarse_octaves(series: Floats, fitted: Floats, d: float) -> tuple[Floats, Floats] | None:
    """Return counts, and ratios of observed to expected variance, beyond the octaves of `fitted`.

    They come from the cosine transform of the series less a line. None if gaps hide too much.
    """
    n, times = series.size, np.flatnonzero(~np.isnan(series))
    values, blocks = series[times], min(_BLOCKS, series.size)
    block_of = times * blocks // n
    sizes = np.bincount(block_of, minlength=blocks)
    edge = n / 2**fitted.size  # The number of half-waves at which the recorded octaves end.
    if np.mean(sizes == 0) > _MOST_EMPTY_BLOCKS or not 4 < edge < blocks / 2:
        return None
    filled = np.flatnonzero(sizes)
    centres = (np.arange(blocks) + 0.5) / blocks
    places = (np.bincount(block_of, times)[filled] / sizes[filled] + 0.5) / n
    means = np.bincount(block_of, values)[filled] / sizes[filled]
    means -= np.polyval(np.polyfit(places, means, 1), places)
    waves = np.arange(2, round(edge))
    coefficients = np.cos(np.pi * np.outer(waves, centres)) @ np.interp(centres, places, means)

    # Gaps and uneven known errors add white noise to the means that the fitted variances lack.
    limits = np.pi * 0.5 ** np.arange(fitted.size + 1)
    lag_one_shares = -np.diff(limits - np.sin(limits)) / np.pi
    lag_one = np.mean(np.diff(values) ** 2) / 2
    extra = max(0.0, lag_one * n / times.size - lag_one_shares @ fitted)
    expected = fitted[-1] * (waves / (edge * 2**0.5)) ** (-2 * d) + extra
    bands = np.log2(round(edge) / (waves + 0.5)).astype(int)
    counts = np.bincount(bands).astype(float)
    return counts, np.bincount(bands, 2 * n * (coefficients / blocks) ** 2 / expected) / counts
