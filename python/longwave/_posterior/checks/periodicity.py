"""How often noise alone would show a cycle as strongly as some series do.

Both tests take `values` (series, grid points), which share their `observed` points; each harmonic's
`waves`; the `others` of the columns; and the period in `steps`. They return (harmonics, series).
"""

import numpy as np

from longwave._support.arrays import Floats, Integers

_BINS_PER_PERIOD = 24
_MOST_BINS = 8192
_LEAST_PERIODS = 2
_NEIGHBOURS = 24
_PERSISTENCES = (0, 0.4, 0.7, 1)
# The variance that a wave must have beyond the earlier columns, or it is their alias.
LEAST_VARIANCE = 0.005


def chances_among_periods(
    values: Floats, observed: Integers, waves: list[Floats], others: Floats, steps: float
) -> Floats:
    """Compare with nearby periods, which suits any noise. It gives 1 where there are too few."""
    chances = np.ones((len(waves), len(values)))
    width = max(1, int(steps / _BINS_PER_PERIOD), int(np.median(np.diff(observed))))
    observed = observed[observed > observed[-1] - _MOST_BINS * width]
    bins = (observed - observed[0]) // width
    filled, starts, counts = np.unique(bins, return_index=True, return_counts=True)
    # Differences between neighbouring bins flatten any trend, and the noise's spectrum with it.
    adjacent = np.flatnonzero(np.diff(filled) <= 2)
    waves = waves[: int(steps / width / 2 + 1e-6)]
    while waves and adjacent.size < 4 * len(waves) + others.shape[1] + 4:
        waves = waves[:-1]
    if not waves or filled[-1] * width < _LEAST_PERIODS * steps - 2 * width:
        return chances

    def changes(rows: Floats) -> Floats:
        means = rows if width == 1 else np.add.reduceat(rows, starts, axis=1) / counts
        return np.diff(means)[:, adjacent] if adjacent.size + 1 < filled.size else np.diff(means)

    columns = changes(np.vstack([np.column_stack([*waves, others])[observed].T, observed]))
    columns /= np.linalg.norm(columns, axis=1, keepdims=True) + 1e-300
    response = changes(values if observed.size == values.shape[1] else values[:, observed])
    inverse = np.linalg.inv(columns @ columns.T + 1e-9 * np.eye(len(columns)))
    coefficients = response @ columns.T @ inverse
    residuals = np.zeros((len(values), filled[-1]))
    residuals[:, filled[adjacent]] = response - coefficients @ columns
    spare = adjacent.size - len(columns)
    transform = np.fft.rfft(residuals)

    places, base = np.arange(1, (filled[-1] + 1) // 2), filled[-1] * width / steps
    places = places[np.abs(places - base * np.round(places / base).clip(1, len(waves))) >= 0.5]
    for harmonic, wave in enumerate(waves):
        near = places[
            np.argsort(np.abs(places - (harmonic + 1) * base), kind="stable")[:_NEIGHBOURS]
        ]
        # Gaps leave fewer independent frequencies. The ratio follows F(2, 2 m).
        if (m := min(near.size, spare / 2)) < 2:
            break
        background = np.mean(np.abs(transform[:, near]) ** 2, axis=1) / spare + 1e-300
        own = slice(2 * harmonic, 2 * harmonic + wave.shape[1])
        power = np.sum(
            coefficients[:, own] @ np.linalg.inv(inverse[own, own]) * coefficients[:, own], axis=1
        )
        chances[harmonic] = (1 + power / (2 * m * background)) ** -m
    return chances


def chances_by_regression(
    values: Floats, observed: Integers, waves: list[Floats], others: Floats, steps: float
) -> Floats:
    """Take the noise for an autoregression, which needs neither many periods nor even times."""
    width = max(1, int(steps / _BINS_PER_PERIOD))
    _, starts, counts = np.unique(observed // width, return_index=True, return_counts=True)

    def binned(table: Floats) -> Floats:
        return np.asarray(np.add.reduceat(table[observed], starts) / counts[:, None])[-_MOST_BINS:]

    line = np.linspace([1, -1], [1, 1], len(others))
    base, response = binned(np.column_stack([line, others])), binned(values.T)
    base /= np.abs(base).max(axis=0) + 1e-300
    response = response - response.mean(axis=0)
    chances, least = np.ones((len(waves), len(values))), np.full(len(values), np.inf)
    room = max(1, (len(base) - base.shape[1]) // 5)
    for kept in _PERSISTENCES:

        def whitened(table: Floats, kept: float = kept) -> Floats:
            return table[1:] - kept * table[:-1]

        basis, rest, powers = _span(whitened(base), 1e-9), whitened(response), []
        rest = rest - basis @ (basis.T @ rest)
        for wave in map(whitened, map(binned, waves[:room])):
            own = _span(wave - basis @ (basis.T @ wave), LEAST_VARIANCE * len(wave) / 10)
            powers.append(np.sum((shares := own.T @ rest) ** 2, axis=0))
            basis, rest = np.column_stack([basis, own]), rest - own @ shares
        energy, spare = np.sum(rest**2, axis=0) + 1e-300, max(len(rest) - basis.shape[1] - 1, 0)
        better = energy < least
        chances[: len(powers), better] = ((1 + np.array(powers) / energy) ** (-spare / 2))[
            :, better
        ]
        least = np.minimum(least, energy)
    return chances


def _span(columns: Floats, least: float) -> Floats:
    """Return orthonormal columns for the directions whose sum of squares is above `least`."""
    directions, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return np.asarray(directions[:, sizes**2 > least])
