"""The default model in NumPyro, with every discrete unknown summed out, and a timed NUTS run."""

import time
from itertools import pairwise

import jax
import jax.numpy as jnp
import numpy as np
import numpyro
from jax.scipy import linalg, special
from numpyro import distributions as dist
from numpyro.infer import NUTS, init_to_value

from benchmarks.timing import wavelet_model as prior

numpyro.enable_x64()


def _uniform(name, count=None):
    return numpyro.sample(name, dist.Uniform().expand([count] if count else []))


def _interpolated(table, d):
    place = (d - prior.MEMORIES[0]) / prior.SPACING
    node = jnp.clip(place.astype(int), 0, len(table) - 2)
    low, high = jax.lax.dynamic_slice_in_dim(jnp.asarray(table), node, 2)
    return low + (place - node) * (high - low)


def _block_fit(covariance, errors):
    factor = jnp.linalg.cholesky(covariance)
    white = linalg.solve_triangular(factor, errors, lower=True)
    return -jnp.log(jnp.diag(factor)).sum() - white @ white / 2


def _transitions():
    """(depth, parent's state from 1 on, child's state)."""

    def shares(name, weights):
        weights = weights[weights > 0].astype(float)
        if len(weights) == 1:
            return jnp.ones((2, 1))
        return numpyro.sample(name, dist.Dirichlet(weights).expand([2]))

    rows = []
    for parent, stay in enumerate(prior.STAY.T[..., None]):
        lower = (1 - stay) * shares(f"lower{parent}", prior.LOWER_WEIGHTS[parent])
        higher = stay * shares(f"higher{parent}", prior.HIGHER_WEIGHTS[parent])
        rows.append(jnp.hstack([lower, higher]))
    return jnp.stack(rows, axis=1)


def _pass_up(model, energy):
    """The log likelihood as far as it is known without the roots' prior, and the roots' beliefs."""
    births = numpyro.sample("births", dist.Dirichlet(model.birth_weights))
    transitions = _transitions()
    least, most = prior.LOG_RATIO_RANGE
    lowest = 1 / (1 + most - least)
    ends = least - 1 + 1 / (lowest + (1 - lowest) * _uniform("ends", 2))
    logs = (ends[0] + model.along * (ends[1] - ends[0]))[:, None, None] * prior.STATES[:, None]
    inverses = jnp.exp(-logs)

    total, received = 0, 1
    for j, level in enumerate(model.levels):
        # Relative to the top state, so that nothing overflows.
        fits = -(logs[j] + inverses[j] * energy[level]) / 2
        total += fits[3].sum()
        belief = jnp.exp(fits - fits[3]) * received
        if j == len(model.parents):
            break
        given = jnp.vstack([births[j], transitions[model.is_deep[j]]]) @ belief
        total += jnp.log(given[0]).sum()
        received = _merge_siblings(given / given[0], model.parents[j], model.levels[j + 1])
    return total, belief


def _merge_siblings(sent, parents, parent_level):
    """Multiply by slices: all parents but a few at the ends have two children."""
    edges = np.searchsorted(parents, np.arange(parent_level.stop - parent_level.start + 1))
    counts = np.diff(edges)
    runs = [*np.flatnonzero(np.diff(counts, prepend=-1)), len(counts)]
    parts = []
    for first, last in pairwise(runs):
        family = sent[:, edges[first] : edges[last]].reshape(4, last - first, counts[first])
        product = jnp.ones((4, last - first))
        for child in range(counts[first]):
            product *= family[..., child]
        parts.append(product)
    return jnp.hstack(parts)


def _excess():
    """The curve's log size above its mode, by its quantile, which spares NUTS a Cauchy tail."""
    mass = _uniform("excess") * (prior.MASS_BELOW + prior.MASS_ABOVE) - prior.MASS_BELOW
    below = prior.SPREAD_BELOW * special.ndtri(0.5 + jnp.minimum(mass, 0) / prior.MASS_BELOW / 2)
    return below + prior.SPREAD_ABOVE * jnp.tan(jnp.maximum(mass, 0) / prior.SPREAD_ABOVE)


def _trend_fit(model, block, coarse, energy):
    """Sums over the tree's states, and over no curve, a curve, and a curve with its roots awake."""
    corner, decay, share, height = _uniform("curve", 4)
    size = block[1, 1] * jnp.exp(prior.SIZE_MODE + _excess())
    smooth = jnp.diag(size * prior.curve_shape(model.degrees, corner, decay))
    total, belief = _pass_up(model, energy)
    asleep = jnp.log(prior.ASLEEP @ belief).sum()
    awake = jnp.log(prior.root_probabilities(share, height) @ belief).sum()
    chance = jnp.minimum(prior.PRIOR.waking * corner, 1 - 1e-12)
    roots = jnp.logaddexp(jnp.log1p(-chance) + asleep, jnp.log(chance) + awake)
    curved = _block_fit(block + smooth, coarse) + roots
    return total + jnp.logaddexp(_block_fit(block, coarse) + asleep, curved)


def _posterior(model, trend):
    d = numpyro.sample("d", dist.Uniform(prior.MEMORIES[0], prior.MEMORIES[-1]))
    flat = dist.ImproperUniform(dist.constraints.real, (), ())
    log_scale = numpyro.sample("log_scale", flat)
    slope, beta = numpyro.sample("slope", flat), numpyro.sample("beta", flat)
    errors = (model.y - slope * model.columns[0] - beta * model.columns[1]) / jnp.exp(log_scale / 2)
    coarse, details = errors[: model.block_size], errors[model.block_size :]
    logs, block = _interpolated(model.log_variances, d), _interpolated(model.blocks, d)
    energy = details**2 * jnp.exp(-logs)[model.class_of]
    if trend == "wavelet":
        fit = _trend_fit(model, block, coarse, energy)
    else:
        fit = _block_fit(block, coarse) - energy.sum() / 2
    sizes = np.bincount(model.class_of, minlength=len(logs))
    numpyro.factor("fit", fit - (sizes @ logs + len(errors) * log_scale) / 2)


def run_nuts(model, trend, *, chains, warmup, draws):
    """Return draws of d and beta as (2, chains, draws), and the seconds to run and to compile."""
    slope, beta = np.linalg.lstsq(model.columns.T, model.y)[0]
    start = {"d": 0.25, "log_scale": 0.0, "slope": slope, "beta": beta}
    start["births"] = model.birth_weights / model.birth_weights.sum(axis=1, keepdims=True)
    kernel = NUTS(lambda: _posterior(model, trend), init_strategy=init_to_value(values=start))

    def advance(state, _):
        state = kernel.sample(state, (), {})
        return state, (state.z["d"], state.z["beta"])

    def chain(key):
        state = kernel.init(key, warmup, None, (), {})
        return jnp.array(jax.lax.scan(advance, state, length=warmup + draws)[1])[:, warmup:]

    keys = jax.random.split(jax.random.key(1), chains)
    began = time.perf_counter()
    compiled = jax.jit(chain).lower(keys[0]).compile()
    ready = time.perf_counter()
    values = np.stack([np.asarray(compiled(key)) for key in keys], axis=1)
    seconds = time.perf_counter() - ready
    values[0] = prior.MEMORIES[0] + np.ptp(prior.MEMORIES) / (1 + np.exp(-values[0]))
    return values, seconds, ready - began
