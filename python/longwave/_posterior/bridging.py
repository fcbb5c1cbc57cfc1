"""The noise at the times that were not measured, drawn given the times that were."""

import numpy as np
import scipy

from longwave._posterior.mean import Mean
from longwave._posterior.noise import mean_variance_along
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers
from longwave._support.blas import one_blas_thread

# So many observations are bridged at a time, given these further ones on each side.
_STRETCH, _MARGIN = 256, 64
# The draws are sorted by their memory into so many groups, each of which shares one spectrum.
_GROUPS = 8


def noise_and_wild_points(record: Record, draws: Integers) -> tuple[Floats, Floats]:
    """Return (span, draws) of each on the latent scale. The noise means nothing in a gap."""
    data, posterior = record.data, record.posterior
    rows = posterior.kept_rows[draws]
    wild = np.column_stack([posterior.wild_points.impulses(row, data.values.size) for row in rows])
    if posterior.latent_noise.size:
        return posterior.latent_noise[rows].T.astype(float), wild
    return data.values[:, None] - Mean.whole(record).at(data.span, draws) - wild, wild


@one_blas_thread()
def noise_paths(record: Record, draws: Integers) -> Floats:
    """Return (grid points, draws) of latent noise, which with each draw's mean gives the data.

    In a gap it is new noise, plus the kriged difference between the real and the new at the
    observations (Matheron's rule). Wild points are in it, but do not spread into the gaps.
    """
    data, posterior = record.data, record.posterior
    size, span = data.grid.size, data.span
    wild, paths = np.zeros((2, size, draws.size))
    paths[span], wild[span] = noise_and_wild_points(record, draws)
    if not data.used.all():
        sizes = np.pad(np.sqrt(mean_variance_along(record)), (span.start, size - span.stop), "edge")
        errors = np.zeros(size)
        errors[span] = 0 if data.errors is None else data.errors
        rng, order = np.random.default_rng(record.seed), np.argsort(posterior.noise[draws, 0])
        groups: list[Integers] = np.array_split(order, min(_GROUPS, draws.size))
        for group in groups:
            middle = int(draws[group[group.size // 2]])
            values = posterior.noise[middle]
            even = paths[:, group] / sizes[:, None]
            paths[:, group] = sizes[:, None] * _bridged(record, values, even, errors / sizes, rng)
    return np.asarray(paths + wild * data.used[:, None])


def _bridged(
    record: Record, values: Floats, paths: Floats, errors: Floats, rng: np.random.Generator
) -> Floats:
    """Fill the gaps of these paths. The new noise is part of a ring twice the record's length."""
    size, count = paths.shape
    half = scipy.fft.next_fast_len(size, real=True)
    angles = np.pi * np.arange(1, half + 1) / half
    spectrum = np.append(0, record.noise.spectra(values[None], angles.tolist())[0])
    covariances = np.fft.irfft(spectrum)
    white = np.fft.rfft(rng.standard_normal((count, 2 * half)))
    new = np.fft.irfft(white * np.sqrt(spectrum))[:, :size].T
    observed, gaps = np.flatnonzero(record.data.used), np.flatnonzero(~record.data.used)
    misses = (paths - new)[observed] - errors[observed, None] * rng.standard_normal(
        (observed.size, count)
    )
    stretches = np.searchsorted(observed, gaps) // _STRETCH
    for stretch in np.unique(stretches):
        near = slice(max(stretch * _STRETCH - _MARGIN, 0), (stretch + 1) * _STRETCH + _MARGIN)
        known, wanted = observed[near], gaps[stretches == stretch]
        # The last row and column leave the local level free.
        system = np.pad(covariances[np.abs(known[:, None] - known)], (0, 1), constant_values=1)
        system += np.diag(np.append(errors[known] ** 2 + 1e-10 * covariances[0], -1))
        weights = np.linalg.solve(system, np.pad(misses[near], ((0, 1), (0, 0))))
        for part in np.array_split(wanted, 1 + wanted.size // 4096):
            pulls = covariances[np.abs(part[:, None] - known)] @ weights[:-1]
            paths[part] = new[part] + pulls + weights[-1]
    return paths
