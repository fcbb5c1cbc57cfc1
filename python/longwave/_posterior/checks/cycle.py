"""The check for an annual cycle that the model leaves out."""

import numpy as np
from numpy.typing import NDArray

from longwave._model.design import Design
from longwave._model.terms import Cycle
from longwave._support.arrays import Floats

_BINS_PER_YEAR = 12
_MOST_BINS = 4096
_LEAST_YEARS = 2
_NEIGHBOURS = 24
_FALSE_ALARM_RATE = 1e-4


def lacks_annual_cycle(design: Design) -> bool:
    periods = (cycle.period for cycle in design.of_kind(Cycle))
    return design.grid.unit == "year" and not any(abs(period - 1) < 0.02 for period in periods)


def cycle_warning(adjusted: Floats, *, steps_per_year: float) -> str | None:
    """Return a sentence if the power at one year stands far above that at nearby periods.

    `adjusted` is the series less its covariates' effects, with NaN in the gaps.
    """
    if steps_per_year < 2.5 or adjusted.size < _LEAST_YEARS * steps_per_year:
        return None
    width = max(1, int(steps_per_year / _BINS_PER_YEAR))
    values = adjusted[-_MOST_BINS * width :]
    observed = np.flatnonzero(~np.isnan(values))
    bins = observed // width
    counts = np.bincount(bins)
    filled = np.flatnonzero(counts)
    # Differences between neighbouring bins flatten any trend, and the noise's spectrum with it.
    adjacent = np.diff(filled) <= 2
    if adjacent.sum() < 8:
        return None

    def changes(at_observed: NDArray[np.floating] | NDArray[np.intp]) -> Floats:
        return np.diff(np.bincount(bins, at_observed)[filled] / counts[filled])[adjacent]

    angles = observed * (2 * np.pi / steps_per_year)
    elapsed = changes(observed)
    design = np.column_stack([changes(np.cos(angles)), changes(np.sin(angles))])
    design -= np.outer(elapsed, elapsed @ design) / (elapsed @ elapsed)
    response = changes(values[observed] - values[observed[0]])
    response -= elapsed * (elapsed @ response) / (elapsed @ elapsed)
    coefficients = np.linalg.lstsq(design, response)[0]
    cycle = design @ coefficients

    residuals = np.zeros(counts.size)
    residuals[filled[1:][adjacent]] = response - cycle
    background = _power_near(residuals, width / steps_per_year) / response.size
    if background.size < 2:
        return None
    # Gaps leave fewer independent frequencies. The bound is the upper quantile of F(2, 2 m).
    m = min(background.size, (response.size - 3) / 2)
    if cycle @ cycle / 2 <= m * (_FALSE_ALARM_RATE ** (-1 / m) - 1) * background.mean():
        return None
    return (
        f"The series has an annual cycle, of amplitude about {np.hypot(*coefficients):.3g}, that "
        'the model leaves out and that distorts the trend and d; add cycles=["1y", "0.5y"] '
        "(in the shell, --cycle 1y --cycle 0.5y)."
    )


def _power_near(series: Floats, frequency: float) -> Floats:
    """Return the squared Fourier sums nearest to `frequency`, leaving out it and its harmonics."""
    power = np.abs(np.fft.rfft(series)) ** 2
    places = np.arange(1, (series.size + 1) // 2)
    annual = frequency * series.size
    harmonics = annual * np.clip(np.round(places / annual), 1, 3)
    places = places[np.abs(places - harmonics) >= 0.5]
    return power[places[np.argsort(np.abs(places - annual), kind="stable")[:_NEIGHBOURS]]]
