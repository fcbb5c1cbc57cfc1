"""How often noise alone would show a cycle as strongly as some series do, by regression.

The core's `chances_among_periods` is the other test, which suits any noise but needs many periods.
"""

import numpy as np

from longwave._support.arrays import Floats, Integers

_BINS_PER_PERIOD = 24
_MOST_BINS = 8192
_PERSISTENCES = (0, 0.4, 0.7, 1)
# The variance that a wave must have beyond the earlier columns, or it is their alias.
LEAST_VARIANCE = 0.005


def chances_by_regression(
    values: Floats, observed: Integers, waves: list[Floats], others: Floats, steps: float
) -> Floats:
    """Take the noise for an autoregression, which needs neither many periods nor even times.

    `values` (series, grid points) share their `observed` points. `waves` are each harmonic's
    columns, and the period is in `steps`. Return (harmonics, series).
    """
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
