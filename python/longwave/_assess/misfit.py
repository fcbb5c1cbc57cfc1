"""Checks on the noise model, from what the sampler records in each wavelet octave."""

import re
from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Draws = Mapping[str, Floats]

_FALSE_ALARM_RATE = 0.01
_LEAST_FREE_SHARE = 0.2


def _by_octave(draws: Draws, quantity: str) -> Floats:
    """Return (octaves, draws), finest first."""
    pattern = re.compile(rf"_scale_{quantity}\[(\d+)\]")
    found = {int(match[1]): name for name in draws if (match := pattern.fullmatch(name))}
    return np.array([np.ravel(draws[found[octave]]) for octave in sorted(found)])


def scale_table(draws: Draws) -> pd.DataFrame | None:
    """Return observed against fitted variance by octave, or None if the run did not record it."""
    counts = _by_octave(draws, "count")
    if counts.size == 0:
        return None
    count = counts.mean(axis=1)
    octaves = np.arange(1, count.size + 1)
    fitted = np.median(_by_octave(draws, "fitted"), axis=1)
    # Wilson and Hilferty: the cube root of a mean square is nearly normal.
    variance = 2 / (9 * count)
    reach = NormalDist().inv_cdf(0.975) * np.sqrt(variance)
    return pd.DataFrame(
        {
            "period": 2 ** (octaves + 0.5),
            "count": count,
            "observed": _by_octave(draws, "observed").mean(axis=1),
            "detrended": fitted * _by_octave(draws, "ratio").mean(axis=1),
            "fitted": fitted,
            "lower": fitted * np.maximum(1 - variance - reach, 0.1) ** 3,
            "upper": fitted * (1 - variance + reach) ** 3,
        },
        index=pd.Index(octaves, name="octave"),
    )


def misfit_warning(draws: Draws, *, noise: str, adjusted: Floats) -> str | None:
    """Return a sentence if the variance by octave departs from the noise model's."""
    counts = _by_octave(draws, "count")
    if len(counts) < 3:
        return None
    count = counts.mean(axis=1)
    variance = 2 / (9 * count)[:, None]
    scores = (np.cbrt(_by_octave(draws, "ratio")) - 1 + variance) / np.sqrt(variance)
    # If the model is right, the scores at one draw are independent and standard normal. What they
    # vary from draw to draw is therefore what fitting has taken from the variance of their mean.
    covariance = np.eye(count.size) - np.cov(scores)
    shares, axes = np.linalg.eigh(covariance)
    whitener = axes / np.sqrt(np.maximum(shares, _LEAST_FREE_SHARE))
    z = scores.mean(axis=1) @ whitener
    bend = (np.arange(count.size) ** 2 * np.sqrt(count)) @ axes * np.sqrt(np.maximum(shares, 0))
    bend[shares < _LEAST_FREE_SHARE] = 0
    if abs(bend @ z) <= -NormalDist().inv_cdf(_FALSE_ALARM_RATE / 2) * np.linalg.norm(bend):
        return None
    return f'The noise model {noise} misfits the variance by scale; try noise="auto".'


def trend_or_memory_warning(draws: Draws) -> str | None:
    """Return a sentence if d depends much on how much detail the trend is given."""
    if "d" not in draws or "_trend_size" not in draws:
        return None
    d = np.ravel(draws["d"])[np.argsort(np.ravel(draws["_trend_size"]), kind="stable")]
    fifth = max(1, d.size // 5)
    plain, detailed = d[:fifth].mean(), d[-fifth:].mean()
    if plain - detailed < max(0.1, 1.5 * d.std()):
        return None
    return (
        f"The data cannot tell trend from memory: d is about {plain:.2f} if the trend is plain and "
        f"{detailed:.2f} if it is detailed, and the intervals allow for both; if you know that the "
        'trend is a line, say so with trend="linear", and name any known jumps in steps.'
    )
