"""The sweeps of the two published samplers in vectorised NumPy, to time the core against.

They take every saving that NumPy allows: tabulated variances, sums by variance group, cross
products worked out once, and draws only for coefficients in the slab. Both need n = 2^J.
"""

import math

import longwave as lw
import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

Floats = NDArray[np.float64]


def _details(y: Floats, X: Floats, wavelet: str, first: int) -> tuple[Floats, Floats]:
    """The coefficients of y and of the rows of X', coarsest first, from position `first` on."""
    levels = (len(y) // first).bit_length() - 1
    rows = np.array([lw.wavelets.dwt(x, wavelet, levels=levels).values for x in (y, *X.T)])
    return rows[0, first:], np.ascontiguousarray(rows[1:, first:])


class KoSweep:
    """Ko's sweep for ARFIMA(0, d, 0) noise."""

    def __init__(self, y: Floats, X: Floats, wavelet: str, seed: int = 0) -> None:
        n = len(y)
        self.rng = np.random.default_rng(seed)
        self.w, self.U = _details(y, X, wavelet, 1)
        nodes = np.polynomial.chebyshev.chebpts1(12)
        logs = np.log([lw.wavelets.variances(n, wavelet, d=(x + 1) / 4).values[1:] for x in nodes])
        level_size = 2.0 ** np.floor(np.log2(np.arange(1, n)))
        self.starts = np.flatnonzero(np.r_[True, np.diff(logs[-1] + np.log(level_size)) != 0])
        self.sizes = np.diff(np.r_[self.starts, n - 1])
        self.series = np.polynomial.chebyshev.chebfit(nodes, logs[:, self.starts], 11).T
        self.orders = np.arange(12)
        self.grams = np.add.reduceat(self.U[:, None] * self.U[None], self.starts, axis=2)

        self.beta = np.linalg.lstsq(self.U.T, self.w)[0]
        self.errors = self.w - self.beta @ self.U
        self.sigma2 = self.errors[n // 2 - 1 :].var(ddof=1)
        c_share, c_variance = self._empirical_bayes(level_size)
        share = np.minimum(c_share / np.sqrt(level_size[self.starts]), 1 - 1e-12)
        self.prior_odds = share / (1 - share)
        self.slab_variance = c_variance / level_size[self.starts]
        self.group = np.repeat(np.arange(len(self.sizes)), self.sizes)
        self.d, self.step = 0.25, 2 / math.sqrt(n)
        self.logs = self._log_variances(self.d)

    def _empirical_bayes(self, level_size: Floats) -> tuple[float, float]:
        threshold = math.sqrt(2 * self.sigma2 * math.log(len(self.w) + 1))
        passed = np.abs(self.errors) > threshold

        def loss(log_constant: float) -> float:
            sd = np.sqrt(self.sigma2 + math.exp(log_constant) / level_size[passed])
            fit = np.log(sd) + 0.5 * (self.errors[passed] / sd) ** 2
            return float(np.sum(fit + special.log_ndtr(-threshold / sd)))

        constant = math.exp(optimize.minimize_scalar(loss, bounds=(-5, 30)).x)
        chance = 2 * special.ndtr(-threshold / np.sqrt(self.sigma2 + constant / level_size))
        return passed.sum() / np.sum(chance / np.sqrt(level_size)), constant

    def _log_variances(self, d: float) -> Floats:
        return self.series @ np.cos(self.orders * math.acos(4 * d - 1))

    def sweep(self) -> None:
        rng = self.rng
        precisions = np.exp(-self.logs)
        gram = self.grams @ precisions
        shift = np.add.reduceat(self.U * self.errors, self.starts, axis=1) @ precisions
        shift += math.sqrt(self.sigma2) * np.linalg.cholesky(gram) @ rng.standard_normal(len(gram))
        change = np.linalg.solve(gram, shift)
        self.beta += change
        self.errors -= np.dot(change, self.U)

        squares = np.add.reduceat(self.errors * self.errors, self.starts)
        d = self.d + self.step * rng.standard_normal()
        if 0 < d < 0.5:
            logs = self._log_variances(d)
            proposed = np.exp(-logs)
            loss = self.sizes @ (logs - self.logs) + squares @ (proposed - precisions) / self.sigma2
            if loss < 2 * rng.exponential():
                self.d, self.logs, precisions = d, logs, proposed
        self.sigma2 = 0.5 * (squares @ precisions) / rng.gamma(len(self.w) / 2)

        noise = self.sigma2 / precisions
        kept = noise / (noise + self.slab_variance)
        r = self.w - np.dot(self.beta, self.U)
        against = r * r
        against *= np.repeat(-0.5 * (1 - kept) / noise, self.sizes)
        np.exp(against, out=against)
        against *= np.repeat(1 / (self.prior_odds * np.sqrt(kept)), self.sizes)
        against += 1
        against *= rng.random(len(r))
        slab = np.flatnonzero(against < 1)
        group = self.group[slab]
        sd = np.sqrt(kept * self.slab_variance)
        r[slab] = kept[group] * r[slab] + sd[group] * rng.standard_normal(len(slab))
        self.errors = r


class RemenyiSweep:
    """Remenyi's sweep. The covariates' indicators depend on each other, so they need a loop."""

    def __init__(self, y: Floats, X: Floats, wavelet: str, seed: int = 0) -> None:
        n = len(y)
        first = 2 << int(math.log2(math.log(n)))
        self.rng = np.random.default_rng(seed)
        self.w, self.U = _details(y, X, wavelet, first)
        self.gram = self.U @ self.U.T
        self.squares = self.gram.diagonal().copy()
        self.sizes = 2 ** np.arange(first.bit_length() - 1, n.bit_length() - 1)
        self.starts = self.sizes - first

        self.beta = np.linalg.lstsq(X - X.mean(axis=0), y)[0]
        self.errors = self.w - self.beta @ self.U
        self.b1 = (np.median(np.abs(self.errors[-n // 2 :])) / 0.6745) ** 2
        self.b2 = 9 * np.max(self.beta**2)
        self.b3 = 1 / math.sqrt(max(np.var(y - X @ self.beta) - self.b1, 1e-4))
        self.sigma2, self.eta2, self.tau, self.q = self.b1, self.b2, self.b3, 0.5
        self.mixing = np.ones(len(self.beta))
        self.shares = np.full(len(self.sizes), 0.5)

    def sweep(self) -> None:
        self._draw_beta()
        self._draw_signal()

    def _draw_beta(self) -> None:
        rng, beta, count = self.rng, self.beta, len(self.beta)
        slab = self.mixing * self.eta2
        variance = 1 / (self.squares / self.sigma2 + 1 / slab)
        odds = math.log(self.q / (1 - self.q)) + 0.5 * np.log(variance / slab)
        bars = 2 * variance * (rng.logistic(size=count) - odds)
        noises = np.sqrt(variance) * rng.standard_normal(count)
        products = self.U @ self.errors
        scalars = np.array([variance / self.sigma2, bars, noises, self.squares, beta]).T.tolist()
        for i, (gain, bar, noise, square, old) in enumerate(scalars):
            mean = gain * (products.item(i) + square * old)
            new = mean + noise if mean * mean > bar else 0.0
            if new != old:
                products -= (new - old) * self.gram[i]
                beta[i] = new

        included = np.flatnonzero(beta)
        squares = beta[included] ** 2
        self.mixing = rng.standard_exponential(count)
        # With index 1/2, the reciprocal of a generalised inverse Gaussian is inverse Gaussian.
        inverse = rng.wald(np.sqrt(2 * self.eta2 / squares), 2)
        self.mixing[included] = 1 / inverse
        self.eta2 = (self.b2 + 0.5 * squares @ inverse) / rng.gamma(2 + len(included) / 2)
        self.q = rng.beta(1 + len(included), 1 + count - len(included))

    def _draw_signal(self) -> None:
        rng, sd = self.rng, math.sqrt(self.sigma2)
        rate = self.tau * sd
        r = self.w - self.beta @ self.U
        z = r / sd
        up = special.erfcx(np.maximum((rate - z) * math.sqrt(0.5), -20))
        down = special.erfcx(np.maximum((rate + z) * math.sqrt(0.5), -20))
        spike = np.repeat((1 / self.shares - 1) / (rate * math.sqrt(math.pi / 8)), self.sizes)
        place = rng.random(len(r)) * (up + down + spike)
        in_slab = place > spike
        slab = np.flatnonzero(in_slab)
        sign = np.where(place[slab] - spike[slab] < up[slab], 1.0, -1.0)
        centre = sign * z[slab] - rate
        size = sd * (centre - special.ndtri(rng.random(len(slab)) * special.ndtr(centre)))
        r[slab] -= sign * size
        self.errors = r

        counts = np.add.reduceat(in_slab, self.starts, dtype=np.intp)
        self.shares = rng.beta(1 + counts, 1 + self.sizes - counts)
        self.tau = rng.gamma(1 + len(slab)) / (1 / self.b3 + size.sum())
        self.sigma2 = (self.b1 + 0.5 * r @ r) / rng.gamma(2 + len(r) / 2)
