"""The exact Gaussian likelihood of a regression with ARFIMA noise and gaps.

A gap is one more coefficient with a flat prior: integrating it out leaves exactly the likelihood
of the observed points. From d = 1/2 on, everything applies to the increments.
"""

import math
from dataclasses import dataclass

import numpy as np

from longwave._core import memory as _core
from longwave._core.noise import NoiseModel
from longwave._support.arrays import Floats
from longwave._tools.memory.sample import Sample

# Nearer to 1/2 than this, the level's variance swamps the rest.
LAST_STATIONARY_D = 0.5 - 1e-6


@dataclass(frozen=True)
class Regression:
    """Generalised least squares at one shape of noise, in the standardised units of a sample.

    `coefficients` belong to the sample's basis and then, if the noise is stationary, to a constant.
    `gap_factor` is the Cholesky factor of the gaps' precision, and `gap_terms` its inverse times
    the gaps' products with those columns and with the series.
    """

    coefficients: Floats
    gram: Floats
    squares: float
    count: int
    log_determinant: float
    gap_factor: Floats
    gap_terms: Floats

    def sigma2(self, *, restricted: bool) -> float:
        return self.squares / self._freedom(restricted)

    def value(self, *, restricted: bool) -> float:
        """The negative log-likelihood. The restricted one integrates the coefficients out."""
        spread = self._freedom(restricted) * (
            1 + math.log(2 * math.pi * self.sigma2(restricted=restricted))
        )
        cost = float(np.linalg.slogdet(self.gram)[1]) if restricted else 0.0
        return (spread + self.log_determinant + cost) / 2

    def draw_gaps(self, rng: np.random.Generator) -> Floats:
        """Draw how far the missing values lie from those that stand in for them."""
        from scipy.linalg import solve_triangular

        sigma = math.sqrt(self.squares / rng.chisquare(self._freedom(restricted=True)))
        shocks = np.linalg.solve(
            np.linalg.cholesky(self.gram).T, rng.standard_normal(len(self.gram))
        )
        weights = np.append(-(self.coefficients + sigma * shocks), 1)
        whitened = sigma * rng.standard_normal(len(self.gap_factor)) - self.gap_terms @ weights
        return np.asarray(solve_triangular(self.gap_factor, whitened, lower=True, trans="T"))

    def _freedom(self, restricted: bool) -> int:
        return self.count - restricted * len(self.coefficients)


class Likelihood:
    def __init__(self, sample: Sample, model: NoiseModel) -> None:
        self._model, self._gaps = model, sample.gaps
        levels = np.vstack([sample.basis.T, np.ones(sample.size), sample.residual])
        self._series = (levels, np.diff(np.delete(levels, -2, axis=0)))
        self._precisions = (_core.Precision(sample.size), _core.Precision(sample.size - 1))

    def value(self, point: Floats, *, restricted: bool) -> float:
        """The negative log-likelihood. Only the restricted one is continuous at d = 1/2."""
        try:
            return self.regression(point).value(restricted=restricted)
        except ValueError:  # The covariance is singular to rounding, so the search must turn back.
            return 1e12

    def regression(self, point: Floats) -> Regression:
        from scipy.linalg import cholesky, solve_triangular

        differences = int(point[0] > LAST_STATIONARY_D)
        series, precision = self._series[differences], self._precisions[differences]
        precision.set_noise(self._model, [max(point[0] - differences, -0.5), *point[1:]])
        weighted = np.array([precision.times(row) for row in series])
        products, log_determinant = weighted @ series.T, precision.log_determinant()

        factor, terms = np.empty((0, 0)), np.empty((0, len(series)))
        if self._gaps.size:
            block, cross = self._gap_products(precision, weighted, differences)
            factor = cholesky(block.T, lower=True, overwrite_a=True, check_finite=False)
            terms = solve_triangular(factor, cross.T, lower=True, check_finite=False)
            products -= terms.T @ terms
            log_determinant += 2 * np.log(np.diag(factor)).sum()

        gram = products[:-1, :-1]
        squares = float(np.linalg.cholesky(products)[-1, -1] ** 2)
        coefficients = np.linalg.solve(gram, products[:-1, -1]).astype(float)
        count = series.shape[1] - self._gaps.size
        return Regression(coefficients, gram, squares, count, log_determinant, factor, terms)

    def _gap_products(
        self, precision: _core.Precision, weighted: Floats, differences: int
    ) -> tuple[Floats, Floats]:
        gaps = self._gaps
        if not differences:
            return precision.block(gaps.tolist()), weighted[:, gaps]
        # A missing value raises the increment before it and lowers the one after.
        touched = np.union1d(gaps - 1, gaps)
        after = np.searchsorted(touched, gaps)
        block = precision.block(touched.tolist())
        block = block[after - 1] - block[after]
        block = block.take(after - 1, axis=1) - block.take(after, axis=1)
        return block, weighted[:, gaps - 1] - weighted[:, gaps]
