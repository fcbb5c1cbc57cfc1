"""The variance by octave that the sampler records, beside the noise model's."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from longwave._posterior.posterior import Diagnostics


def scale_table(found: Diagnostics, length: int) -> pd.DataFrame | None:
    """Return observed against fitted variance by octave, or None if the run did not record it."""
    count = found.octave_count.mean(axis=0)
    if count.size == 0:
        return None
    octaves = np.arange(1, count.size + 1)
    # The k-th coefficient, counted from the coarsest, has about k half-waves in the record.
    ends = 2 + np.cumsum(count[::-1])[::-1]
    periods = 2 * length / np.sqrt(ends * (ends - count))
    fitted = found.octave_fitted.mean(axis=0)
    # Wilson and Hilferty: the cube root of a mean square is nearly normal.
    variance = 2 / (9 * count)
    reach = NormalDist().inv_cdf(0.975) * np.sqrt(variance)
    columns = {
        "period": periods,
        "count": count,
        "observed": found.octave_observed.mean(axis=0),
        "detrended": fitted * found.octave_ratio.mean(axis=0),
        "fitted": fitted,
        "lower": fitted * (1 - variance - reach) ** 3,
        "upper": fitted * (1 - variance + reach) ** 3,
    }
    return pd.DataFrame(columns, index=pd.Index(octaves, name="octave"))
