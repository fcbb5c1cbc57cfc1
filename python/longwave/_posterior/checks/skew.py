"""The check for data that logarithms would suit better."""

import numpy as np

from longwave._data.series import CheckedSeries

# The gain in log-likelihood, for each point and in all, that is worth a refit.
_GAIN_PER_POINT, _LEAST_GAIN = 0.1, 10
_SKEWED = 1.5


def skew_warning(series: CheckedSeries) -> str | None:
    """Return a sentence if the series is skewed, or its changes grow with its level."""
    y = series.y[series.used]
    if series.transform is not None or y.min() < 0:
        return None
    skewness = float(np.mean(series.values[series.used[series.span]] ** 3))
    if y.min() == 0:
        if skewness < _SKEWED:
            return None
        return (
            f"y is strongly skewed (skewness {skewness:.1f}), so the trend follows its ordinary "
            "values more than its mean; its zeros rule out logarithms, so fit totals over longer "
            'periods, or add a constant and use `transform="log"`.'
        )
    # Box and Cox's comparison of the two scales, on the changes from point to point.
    logs = np.log(y / y.max())
    gain = np.log(np.diff(y / y.max()).std() / max(np.diff(logs).std(), 1e-300)) - logs.mean()
    if gain < max(_GAIN_PER_POINT, _LEAST_GAIN / y.size):
        return None
    return (
        "y is skewed, or changes in proportion to its level, so its logarithm suits the model "
        'better; use `transform="log"`, which gives the trend in per cent.'
    )
