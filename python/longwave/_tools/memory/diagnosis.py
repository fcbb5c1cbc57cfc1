"""What it means when estimates of d disagree."""

import math

import numpy as np

from longwave._tools.memory.finding import Parameter
from longwave._tools.memory.sample import Sample

_CLEAR = 3.0
_CYCLE_FALSE_ALARMS = 0.002


def disagreement(broad: Parameter, narrow: Parameter) -> int:
    """Return the sign of a clear difference between an estimate and one from fewer frequencies.

    If the model holds the first is efficient, so the difference has the difference of their
    variances (Hausman 1978). The floor covers estimates of about equal precision.
    """
    spread = math.sqrt(max(narrow.se**2 - broad.se**2, narrow.se**2 / 2, broad.se**2))
    difference = broad.estimate - narrow.estimate
    return 0 if abs(difference) < _CLEAR * spread else 1 if difference > 0 else -1


def misfit(broad: Parameter, narrow: Parameter) -> str | None:
    """Explain a clear difference between the estimates from all and from low frequencies."""
    sign = disagreement(broad, narrow)
    figures = (
        f"All frequencies give d = {broad.estimate:.2f} but the low ones give {narrow.estimate:.2f}"
    )
    if sign > 0:
        return (
            f"{figures}, so short memory or a cycle is passing for long memory; trust the "
            "low-frequency estimates, or add AR terms to the noise."
        )
    if sign < 0:
        return (
            f"{figures}, which points to a trend or level shifts, or to white noise on top of the "
            "memory; allow for the trend, or add an MA term to the noise."
        )
    return None


def cycle_period(sample: Sample) -> float | None:
    """Return the period, in the unit of time, of a peak that towers over its neighbours."""
    from scipy.ndimage import median_filter

    neighbours = 30
    power = sample.periodogram(differences=1).power()  # A trend leaks least into increments.
    if len(power) <= neighbours:
        return None
    # Lower frequencies are left out, because memory itself makes them tower.
    first = neighbours // 3
    background = median_filter(power, neighbours + 1, mode="mirror")
    ratios = (power / np.maximum(background, 1e-24))[first:]
    peak = int(ratios.argmax())
    # The chance that one exponential exceeds this multiple of the median of the others.
    ranks = np.arange(neighbours, neighbours // 2 - 1, -1)
    if len(ratios) * np.prod(ranks / (ranks + ratios[peak])) > _CYCLE_FALSE_ALARMS:
        return None
    return sample.size / (first + peak + 1) * sample.data.grid.step
