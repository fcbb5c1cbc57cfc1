"""The default sampler's own coefficients, tree and variance tables, for rivals to work on."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
from longwave._core import sampler, timing
from longwave._core.noise import NoiseModel

from benchmarks.designs import Simulated

# Tables are interpolated linearly between these values of d, which keeps the block positive.
MEMORIES = np.linspace(-0.495, 1.495, 399)
SPACING = MEMORIES[1] - MEMORIES[0]

PRIOR = SimpleNamespace(**timing.prior())

# Rows are parent states 1 to 3.
STATES = np.arange(4)
_DROP = STATES[1:, None] - STATES
LOWER_WEIGHTS = np.select([_DROP == 1, _DROP > 1], [PRIOR.nearest_weight, PRIOR.lower_weight])
HIGHER_WEIGHTS = np.select([_DROP == 0, _DROP < 0], [PRIOR.nearest_weight, PRIOR.higher_weight])
STAY = np.array(PRIOR.stay)  # at shallow and at deep levels
LOG_RATIO_RANGE = (PRIOR.least_log_ratio, PRIOR.largest_log_ratio)

SIZE_MODE, LARGEST_EXCESS = PRIOR.size_mode, PRIOR.largest_excess
SPREAD_BELOW, SPREAD_ABOVE = PRIOR.spread_below, PRIOR.spread_above
MASS_BELOW = SPREAD_BELOW * np.sqrt(np.pi / 2)
MASS_ABOVE = SPREAD_ABOVE * np.arctan(LARGEST_EXCESS / SPREAD_ABOVE)


def curve_shape(degrees, corner, decay):
    """The variances of the polynomial coefficients, over the quadratic's. Takes NumPy or JAX."""
    power = PRIOR.slowest_decay * (PRIOR.fastest_decay / PRIOR.slowest_decay) ** decay
    fall = 1 + (degrees / PRIOR.highest_corner**corner) ** power
    return (degrees > 1) * fall[1] / fall


def root_probabilities(share, height):
    """The states' probabilities for roots that are awake. Takes NumPy or JAX."""
    weights = (STATES > 0) * np.e ** (
        (PRIOR.root_tilt_range * height + PRIOR.root_tilt_low) * STATES
    )
    active = PRIOR.fewest_active_roots + PRIOR.most_active_roots * share
    return (STATES == 0) * (1 - active) + active * weights / weights.sum()


ASLEEP = root_probabilities(0, -PRIOR.root_tilt_low / PRIOR.root_tilt_range)


class WaveletModel:
    """One alignment of the interval transform, without the level, which has a flat prior.

    `y` and the rows of `columns` (the line, then the covariates) hold the coarse block and then
    the details. `levels`, finest first, and `class_of` index the details alone.
    """

    def __init__(self, case: Simulated, trend: str = "wavelet") -> None:
        n = len(case.y)
        design = sampler.PreparedDesign(
            method="adaptive",
            covariates=case.X[:, :0],
            blocks=[],
            trend=trend,
            noise=NoiseModel("arfima(0,d,0)"),
            wavelet="",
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
        self.is_deep = [int(level + PRIOR.shallow_levels < count) for level in range(count)]
        self.birth_weights = np.array(
            [[PRIOR.birth_rarity * len(p), 1, 1, 1] for p in self.parents]
        )
