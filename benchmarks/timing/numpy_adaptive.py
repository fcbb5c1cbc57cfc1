"""The default sampler's sweep in vectorised NumPy, to time the core against.

It takes the core's savings: tabulated variances, sums by class, single precision in the tree, and
state draws only where there may be signal. It leaves out the jumps, swells and spikes, the change
of grid and the draw of the signal, all of which favours NumPy.
"""

import math

import numpy as np
from scipy.linalg import lapack

from benchmarks.designs import Simulated
from benchmarks.timing import wavelet_model as prior


class AdaptiveSweep:
    def __init__(self, case: Simulated, *, select: bool = False, seed: int = 0) -> None:
        self.model = model = prior.WaveletModel(case)
        self.rng, self.select = np.random.default_rng(seed), select
        self.starts = np.flatnonzero(np.diff(model.class_of, prepend=-1))
        self.sizes = np.diff(self.starts, append=len(model.class_of))
        self.log_table = model.log_variances[:, model.class_of[self.starts]]
        # Each parent's children; a missing one points at a message of 1 that follows the level.
        self.children = []
        for parents, level in zip(model.parents, model.levels[1:], strict=True):
            edges = np.searchsorted(parents, np.arange(level.stop - level.start + 1))
            counts = np.diff(edges)
            first, second = (np.where(counts > k, edges[:-1] + k, len(parents)) for k in (0, 1))
            extra = [(p, edges[p] + 2, edges[p + 1]) for p in np.flatnonzero(counts > 2)]
            self.children.append((first, second, extra))

        self.beta = np.linalg.lstsq(model.columns.T, model.y)[0]
        self.errors = model.y - self.beta @ model.columns
        self.d, self.scale, self.step = 0.3, 1.0, 2 / math.sqrt(len(case.y))
        self.logs, self.block = self._tables(self.d)
        self.ends, self.rate, self.slab = np.full(2, 2.5), 0.5, 1.0
        self.coarse, self.roots = self._fresh_coarse(), self.rng.random(2)
        self.smooth = self._smooth(self.coarse)
        self._draw_probabilities(np.zeros((len(model.parents), 4, 4)))

    def sweep(self) -> None:
        details = self.errors[self.model.block_size :]
        squares = details * details
        energy = squares.astype(np.float32)
        energy *= np.repeat((np.exp(-self.logs) / self.scale).astype(np.float32), self.sizes)
        beliefs, births = self._pass_up(energy)
        self._draw_coarse_prior(beliefs[-1])
        active, level, state = self._walk_down(beliefs, births)
        along = self.model.along[level]
        self._draw_ratios(along, state, energy[active])
        shares = np.exp(-state * (self.ends[0] + along * (self.ends[1] - self.ends[0])))
        squares[active] *= shares
        self._draw_noise(np.add.reduceat(squares, self.starts))
        self._draw_coefficients(active, shares)

    def _tables(self, d):
        node, part = divmod((d - prior.MEMORIES[0]) / prior.SPACING, 1)
        pair = slice(int(node), int(node) + 2)
        (low, high), (below, above) = self.log_table[pair], self.model.blocks[pair]
        return low + part * (high - low), below + part * (above - below)

    def _pass_up(self, energy):
        ratios = self.ends[0] + self.model.along * (self.ends[1] - self.ends[0])
        logs = np.multiply.outer(ratios, prior.STATES)[..., None]
        intercepts = ((logs[:, 3:] - logs) / 2).astype(np.float32)
        gradients = ((np.exp(-logs[:, 3:]) - np.exp(-logs)) / 2).astype(np.float32)
        uniforms = self.rng.random(len(energy), dtype=np.float32)
        beliefs, births, received = [], [], None
        for j, level in enumerate(self.model.levels):
            belief = gradients[j] * energy[level]
            belief += intercepts[j]
            np.exp(np.maximum(belief, -40, out=belief), out=belief)
            if received is not None:
                belief[1:] *= received
            beliefs.append(belief)
            if j == len(self.children):
                break
            given = self.steps[j] @ belief
            births.append(uniforms[level] * given[0] > self.steps[j, 0, 0] * belief[0])
            sent = np.empty((3, belief.shape[1] + 1), np.float32)
            sent[:, -1] = 1
            np.divide(given[1:], given[0], out=sent[:, :-1])
            first, second, extra = self.children[j]
            received = sent.take(first, axis=1) * sent.take(second, axis=1)
            for parent, start, end in extra:
                product = received[:, parent] * sent[:, start:end].prod(axis=1, dtype=float)
                received[:, parent] = np.minimum(product, 1e18)
        return beliefs, births

    def _choose(self, weights):
        totals = weights.cumsum(axis=0)
        return (totals[:3] <= self.rng.random(weights.shape[1]) * totals[3]).sum(axis=0)

    def _walk_down(self, beliefs, births):
        model, top = self.model, len(births)
        states = self._choose(self._root_chances(self.coarse, self.roots)[:, None] * beliefs[top])
        active = np.flatnonzero(states)
        found = [(model.levels[top].start + active, np.full(len(active), top), states[active])]
        counts = np.zeros((top, 4, 4))
        for j in reversed(range(top)):
            above = states.take(model.parents[j]) if len(active) else None
            visited = np.flatnonzero(births[j] if above is None else births[j] | (above > 0))
            counts[j, 0, 0] = len(births[j]) - len(visited)
            active = visited
            if len(visited):
                above = np.zeros(len(visited), np.int8) if above is None else above[visited]
                weights = self.steps[j][above].T * beliefs[j][:, visited]
                weights[0] *= above > 0
                drawn = self._choose(weights)
                counts[j] += np.bincount(4 * above + drawn, minlength=16).reshape(4, 4)
                states = np.zeros(len(births[j]), np.int8)
                states[visited] = drawn
                active = visited[drawn > 0]
                place = model.levels[j].start + active
                found.append((place, np.full(len(active), j), states[active]))
        self._draw_probabilities(counts)
        return (np.concatenate(parts) for parts in zip(*found, strict=True))

    def _draw_probabilities(self, counts):
        depth = self.model.is_deep[:-1]
        deep = sum(depth)
        seen = np.array([counts[deep:, 1:].sum(axis=0), counts[:deep, 1:].sum(axis=0)])
        gammas = self.rng.standard_gamma(prior.LOWER_WEIGHTS + prior.HIGHER_WEIGHTS + seen)
        lower = gammas * (prior.LOWER_WEIGHTS > 0)
        higher = gammas - lower
        lower *= ((1 - prior.STAY) / lower.sum(axis=2))[..., None]
        higher *= (prior.STAY / higher.sum(axis=2))[..., None]
        births = self.rng.standard_gamma(self.model.birth_weights + counts[:, 0])
        births /= births.sum(axis=1, keepdims=True)
        steps = np.concatenate([births[:, None], (lower + higher)[depth]], axis=1)
        self.steps = np.maximum(steps, 1e-6).astype(np.float32)

    def _draw_ratios(self, along, state, energy):
        least, most = prior.LOG_RATIO_RANGE

        def log_posterior(ends):
            logs = state * (ends[0] + along * (ends[1] - ends[0]))
            density = -2 * (math.log1p(ends[0] - least) + math.log1p(ends[1] - least))
            return density - (logs.sum() + energy @ np.exp(-logs)) / 2

        current = log_posterior(self.ends)
        for moved in (0, 1):
            ends = self.ends.copy()
            ends[moved] += (0.05 + self.rng.random() ** 2) * self.rng.standard_normal()
            if least < ends[moved] < most and self._accepts((new := log_posterior(ends)) - current):
                self.ends, current = ends, new

    def _accepts(self, log_ratio):
        return log_ratio > -self.rng.standard_exponential()

    def _fresh_coarse(self):
        """Whether a curve is present, its log size, its corner and its decay."""
        present, side, place, corner, decay = self.rng.random(5).tolist()
        if side * (prior.MASS_BELOW + prior.MASS_ABOVE) < prior.MASS_BELOW:
            excess = -prior.SPREAD_BELOW * abs(self.rng.standard_normal())
        else:
            excess = prior.SPREAD_ABOVE * math.tan(place * prior.MASS_ABOVE / prior.SPREAD_ABOVE)
        return (
            present < prior.PRIOR.chance,
            math.log(self.block[1, 1]) + prior.SIZE_MODE + excess,
            corner,
            decay,
        )

    @staticmethod
    def _size_density(coarse, block):
        if not coarse[0]:
            return 0
        excess = coarse[1] - math.log(block[1, 1]) - prior.SIZE_MODE
        if excess > prior.LARGEST_EXCESS:
            return -math.inf
        if excess > 0:
            return -math.log1p((excess / prior.SPREAD_ABOVE) ** 2)
        return -((excess / prior.SPREAD_BELOW) ** 2) / 2

    def _smooth(self, coarse):
        present, log_size, corner, decay = coarse
        if not present:
            return 0
        return np.diag(math.exp(log_size) * prior.curve_shape(self.model.degrees, corner, decay))

    @staticmethod
    def _root_chances(coarse, roots):
        awake = min(1, prior.PRIOR.waking * coarse[2]) * coarse[0]
        if roots[0] >= awake:
            return prior.ASLEEP
        return prior.root_probabilities(roots[0] / awake, roots[1])

    def _block_fit(self, covariance):
        """The Cholesky factor, the log determinant and the whitened residual's squared length."""
        factor = lapack.dpotrf(covariance, lower=1)[0]
        white = lapack.dtrtrs(factor, self.errors[: len(factor)], lower=1)[0]
        return factor, 2 * np.log(factor.diagonal()).sum(), white @ white

    def _draw_coarse_prior(self, belief):
        def tree_fit(coarse, roots):
            return np.log(self._root_chances(coarse, roots) @ belief).sum()

        def block_fit(smooth):
            _, log_determinant, energy = self._block_fit(self.block + smooth)
            return -(log_determinant + energy / self.scale) / 2

        tree, block = tree_fit(self.coarse, self.roots), block_fit(self.smooth)
        for _ in range(3):
            roots = self.rng.random(2)
            if self._accepts((new_tree := tree_fit(self.coarse, roots)) - tree):
                self.roots, tree = roots, new_tree
            if self.rng.random() < 0.35:
                coarse, hastings = self._fresh_coarse(), 0
            elif self.coarse[0]:
                steps = (0.1 + self.rng.random()) * self.rng.standard_normal(3) * (1.2, 0.2, 0.3)
                log_size, *shape = (self.coarse[1:] + steps).tolist()
                coarse = (True, log_size, *(abs(x - 2 * round(x / 2)) for x in shape))
                before = self._size_density(self.coarse, self.block)
                hastings = self._size_density(coarse, self.block) - before
            else:
                continue
            if coarse[0] or self.coarse[0]:
                smooth = self._smooth(coarse)
                new_tree, new_block = tree_fit(coarse, self.roots), block_fit(smooth)
                if self._accepts(new_tree + new_block - tree - block + hastings):
                    self.coarse, self.smooth, tree, block = coarse, smooth, new_tree, new_block

    def _draw_noise(self, sums):
        included = self.beta[1:][self.beta[1:] != 0] if self.select else self.beta[:0]
        count, other = len(self.errors) + len(included), included @ included / self.slab

        def evaluate(d):
            logs, block = self._tables(d)
            factor, log_determinant, energy = self._block_fit(block + self.smooth)
            energy += sums @ np.exp(-logs) + other
            fit = log_determinant + self.sizes @ logs + count * math.log(energy)
            return self._size_density(self.coarse, block) - fit / 2, d, logs, block, factor, energy

        now = evaluate(self.d)
        for _ in range(2):
            d = now[1] + self.step * self.rng.standard_normal()
            inside = prior.MEMORIES[0] < d < prior.MEMORIES[-1]
            if inside and self._accepts((new := evaluate(d))[0] - now[0]):
                now = new
        _, self.d, self.logs, self.block, self.factor, energy = now
        self.scale = energy / 2 / self.rng.standard_gamma(count / 2)

    def _draw_coefficients(self, active, shares):
        size, columns = self.model.block_size, self.model.columns
        precisions = np.repeat(np.exp(-self.logs), self.sizes)
        precisions[active] *= shares
        stacked = np.vstack([columns[:, :size], self.errors[:size]])
        white = lapack.dtrtrs(self.factor, stacked.T, lower=1)[0]
        products = white.T @ white
        gram, score = products[:-1, :-1], products[-1, :-1]
        # The line has no details.
        weighted = columns[1:, size:] * precisions
        gram[1:, 1:] += weighted @ columns[1:, size:].T
        score[1:] += weighted @ self.errors[size:]
        if self.select:
            change = self._selected(gram, score) - self.beta
        else:
            factor = lapack.dpotrf(gram, lower=1)[0]
            score += math.sqrt(self.scale) * (factor @ self.rng.standard_normal(len(gram)))
            change = lapack.dpotrs(factor, score, lower=1)[0]
        self.beta += change
        self.errors[:size] -= change[0] * columns[0, :size]
        self.errors -= np.dot(change[1:], columns[1:])

    def _selected(self, gram, score):
        """The indicators depend on each other, so they need a loop. The line is always in."""
        rng, beta, count = self.rng, self.beta.copy(), len(self.beta)
        gain = 1 / (gram.diagonal() + (np.arange(count) > 0) / self.slab)
        odds = math.log(self.rate / (1 - self.rate)) + np.log(gain / self.slab) / 2
        bars = 2 * self.scale * gain * (rng.logistic(size=count) - odds)
        bars[0] = -1
        noises = np.sqrt(self.scale * gain) * rng.standard_normal(count)
        scalars = np.array([gain, bars, noises, gram.diagonal(), beta]).T.tolist()
        for i, (shrink, bar, noise, square, old) in enumerate(scalars):
            mean = shrink * (score.item(i) + square * old)
            beta[i] = new = mean + noise if mean * mean > bar else 0.0
            if new != old:
                score -= (new - old) * gram[i]
        included = np.count_nonzero(beta[1:])
        self.rate = rng.beta(1 + included, count - included)
        self.slab = (1 + beta[1:] @ beta[1:] / self.scale) / rng.chisquare(1 + included)
        return beta
