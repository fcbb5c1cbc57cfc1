"""Wavelet variance against scale, as numbers for Python and R to draw."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from longwave._support.arrays import Floats
from longwave._tools.memory.gaps import draw_fills
from longwave._tools.memory.sample import Sample
from longwave._tools.memory.wavelet import DEFAULT_WAVELET, level_mean_squares

if TYPE_CHECKING:
    from longwave._tools.memory.result import MemoryEstimate


def scale_table(
    sample: Sample, reference: "MemoryEstimate", fills: list[Floats] | None = None
) -> pd.DataFrame:
    """Return each `scale` in steps, its `variance` with an interval, and what d `implied`."""
    from scipy.special import chdtri

    whole = map(sample.completed, fills or draw_fills(sample)) if sample.gaps.size else [sample]
    levels = [level_mean_squares(each.noise(), DEFAULT_WAVELET, "interval") for each in whole]
    variance = np.mean([squares for squares, _ in levels], axis=0) * sample.scale**2
    counts = levels[0][1] * (1 - sample.gaps.size / sample.size)

    scale = 2.0 ** np.arange(1, len(counts) + 1)
    tail = (1 - reference.level) / 2
    line = scale ** (2 * reference.d)
    offsets = np.log(np.maximum(variance, 1e-300) / line)
    return pd.DataFrame(
        {
            "scale": scale,
            "variance": variance,
            "lower": variance * counts / chdtri(counts, tail),
            "upper": variance * counts / chdtri(counts, 1 - tail),
            "implied": line * np.exp(np.average(offsets, weights=np.sqrt(counts))),
        }
    )
