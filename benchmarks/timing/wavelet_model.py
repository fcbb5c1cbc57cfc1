"""The default sampler's own coefficients, tree and variance tables, for rivals to work on."""

from itertools import pairwise

import numpy as np
from longwave._core import sampler, timing

from benchmarks.designs import Simulated

# Tables are interpolated linearly between these values of d, which keeps the block positive.
MEMORIES = np.linspace(-0.495, 1.495, 399)
SPACING = MEMORIES[1] - MEMORIES[0]

# The tree's prior, as in cpp/sampler/adaptive/tree_prior.cpp. Rows are parent states 1 to 3.
STATES = np.arange(4)
LOWER_WEIGHTS = np.array([[2, 0, 0, 0], [1, 2, 0, 0], [1, 1, 2, 0]])
HIGHER_WEIGHTS = np.array([[0, 2, 0.3, 0.3], [0, 0, 2, 0.3], [0, 0, 0, 2]])
STAY = np.array([[0.4, 0.4, 0.4], [0.12, 0.25, 0.25]])  # at shallow and at deep levels
SHALLOW_LEVELS = 3
LOG_RATIO_RANGE = (1.3, 15)

# The coarse prior, as in coarse_prior.cpp.
SIZE_MODE, SPREAD_BELOW, SPREAD_ABOVE, LARGEST_EXCESS = 1.3, 1.5, 1.6, 45
MASS_BELOW = SPREAD_BELOW * np.sqrt(np.pi / 2)
MASS_ABOVE = SPREAD_ABOVE * np.arctan(LARGEST_EXCESS / SPREAD_ABOVE)


def curve_shape(degrees, corner, decay):
    """The variances of the polynomial coefficients, over the quadratic's. Takes NumPy or JAX."""
    fall = 1 + (degrees / 20**corner) ** (2 * 7**decay)
    return (degrees > 1) * fall[1] / fall


def root_probabilities(share, height):
    """The states' probabilities for roots that are awake. Takes NumPy or JAX."""
    weights = (STATES > 0) * np.e ** ((3 * height - 2) * STATES)
    active = 0.003 + 0.9 * share
    return (STATES == 0) * (1 - active) + active * weights / weights.sum()


ASLEEP = root_probabilities(0, 2 / 3)


class WaveletModel:
    """One alignment of the interval transform, without the level, which has a flat prior.

    `y` and the rows of `columns` (the line, then the covariates) hold the coarse block and then
    the details. `levels`, finest first, and `class_of` index the details alone.
    """

    def __init__(self, case: Simulated, trend: str = "wavelet") -> None:
        n = len(case.y)
        design = sampler.Design(
            covariates=case.X[:, :0], selectable=[], trend=trend, noise=sampler.NoiseSpec()
        )
        line = np.linspace(-1, 1, n)
        grid = timing.first_grid(design, [case.y, line, *case.X.T], MEMORIES)
        rows = np.array(grid["columns"])[:, 1:]
        self.y, self.columns = rows[0], np.ascontiguousarray(rows[1:])

        self.block_size = size = grid["block_size"]
        edges = [n, *grid["level_starts"]]
        self.levels = [slice(start - size - 1, end - size - 1) for end, start in pairwise(edges)]
        self.parents = [np.array(grid["parents"][size + 1 :][level]) for level in self.levels[:-1]]
        self.class_of = np.array(grid["class_of"][size + 1 :])

        tables = np.array(grid["tables"], dtype=float)
        self.log_variances = np.log(tables[:, : grid["class_count"]])
        self.blocks = np.zeros((len(MEMORIES), size, size))
        row, column = np.triu_indices(size)
        triangles = tables[:, grid["class_count"] :]
        self.blocks[:, row, column] = self.blocks[:, column, row] = triangles

        count = len(self.levels)
        self.degrees = np.arange(1.0, size + 1)
        self.along = (np.arange(count) + 0.5) / count
        self.is_deep = [int(level + SHALLOW_LEVELS < count) for level in range(count)]
        self.birth_weights = np.array([[50.0 * len(p), 1, 1, 1] for p in self.parents])
