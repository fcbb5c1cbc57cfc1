"""The posterior predictive law of future values: a mixture of normal laws over the draws."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from longwave._core.conditioning import mixture_quantiles
from longwave._posterior.family import families
from longwave._posterior.forecast.continuation import Continuation
from longwave._posterior.forecast.design import line_ahead
from longwave._posterior.forecast.innovations import (
    moving_sum,
    moving_weights,
    typical_noise,
    variances_ahead,
)
from longwave._posterior.forecast.past import EXACT_STEPS, Past, evenly
from longwave._posterior.mean import in_units, seen, tidied
from longwave._posterior.noise import with_mean_sizes
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers

_NOISE_GROUPS = 64
_MOST_KEPT_DRAWS = 256
_MOST_COMPONENTS = 4000
# Through a family every step is worked out, with as many components as this many cells allow.
_MOST_CELLS, _FEWEST_COMPONENTS = 2**20, 32
_STRATA = 100


@dataclass(frozen=True)
class _Mixture:
    """Normal laws of equal weight for y less the future covariates' effect."""

    means: Floats  # (steps, components)
    variances: Floats  # (steps, components)
    draws: Integers  # (components,) the posterior draw of each
    # What the variances' mean lacks between the steps, where the season makes it uneven.
    ripple: Floats | float = 0.0


def forecast(record: Record, future: Floats, level: float) -> Floats:
    """Return the mean, the interval's ends and the median, in y's units, after the span.

    `future` holds the design's columns there. No random numbers are used.
    """
    gaussian = record.gaussian
    past, posterior = Past(gaussian, len(future)), gaussian.posterior
    if posterior.has_free_trend or record.spec.allows_uneven_noise or posterior.latent_noise.size:
        mixture = _kept_mixture(past, gaussian)
    else:
        mixture = _steady_mixture(past, gaussian)
    coefficients, shares = (
        posterior.coefficients[mixture.draws],
        [(1 - level) / 2, (1 + level) / 2, 0.5],
    )
    if record.posterior.latent is not None:
        return _summarise_seen(record, mixture, past, future, coefficients, shares)
    table, variance = _summarise(mixture, past, future, coefficients, shares)
    if record.data.transform is not None:  # The mean of a lognormal law.
        table[:, 0] += record.data.scale * variance / 2
    return in_units(record, table)


def _steady_mixture(past: Past, record: Record) -> _Mixture:
    # Kriging is the dear part, so draws with much the same shape share that of their middle one.
    order = np.lexsort(record.posterior.noise.T[::-1])
    draws = order[evenly(order.size, _MOST_COMPONENTS)]
    means, variances = [], []
    for group in np.array_split(draws, min(draws.size, _NOISE_GROUPS)):
        weights, variance = past.krige(group[group.size // 2])
        means.append(weights @ past.noise(group) + line_ahead(record, past.steps, group))
        variances.append(np.repeat(variance[:, None], group.size, axis=1))
    return _Mixture(np.hstack(means), np.hstack(variances) + past.error_variance, draws)


def _kept_mixture(past: Past, record: Record) -> _Mixture:
    posterior, steps = record.posterior, past.steps
    rows = evenly(posterior.kept.size, _MOST_KEPT_DRAWS)
    draws = posterior.kept[rows]
    means, variances = np.empty((2, steps.size, rows.size))
    for place, (row, draw) in enumerate(zip(rows, draws, strict=True)):
        weights, variances[:, place] = past.krige(draw)
        means[:, place] = weights @ past.tame_noise(row, draw)
    means += line_ahead(record, steps, draws)
    ripple = _make_uneven(variances, past, record, rows)
    variances += past.error_variance
    if not posterior.has_free_trend:
        return _Mixture(means, variances, draws, ripple)
    trend, trials = Continuation(posterior, rows), _MOST_COMPONENTS // 2 // rows.size
    return _Mixture(
        np.repeat(means + trend.mean(steps), trials, axis=1),
        (variances[..., None] + trend.variances(steps, trials)).reshape(steps.size, -1),
        np.repeat(draws, trials),
        ripple,
    )


def _make_uneven(variances: Floats, past: Past, record: Record, rows: Integers) -> Floats | float:
    """Give the steady `variances` (steps, rows) their loudness and season. Return the ripple."""
    posterior, near = record.posterior, past.steps[:EXACT_STEPS]
    if posterior.is_steady:
        return 0.0
    steady = past.filled(variances.mean(axis=1))
    for own, row in zip(variances[: near.size].T, rows, strict=True):
        own *= _variance_ratios(record, row, posterior.kept[row], own)
    if past.steps.size == near.size:
        return 0.0
    # Further ahead the work would grow with the horizon, so one average draw serves for all.
    average = with_mean_sizes(record)
    draw = typical_noise(record)
    ratios = _variance_ratios(average, 0, draw, past.filled(past.krige(draw)[1]))
    variances[near.size :] *= ratios[past.steps[near.size :] - 1, None]
    return np.asarray(steady * (ratios - past.filled(ratios[past.steps - 1])))


def _variance_ratios(record: Record, row: int, draw: int, steady: Floats) -> Floats:
    """Return the error's variance over `steady`, which is that of steady noise at every step."""
    squares = moving_weights(record.noise, record.posterior.noise[draw], steady.size) ** 2
    to_come = moving_sum(squares, variances_ahead(record, row, np.arange(1, steady.size + 1)))
    return np.asarray((np.maximum(steady - squares.cumsum(), 0) + to_come) / steady)


def _summarise(
    mixture: _Mixture, past: Past, future: Floats, coefficients: Floats, shares: list[float]
) -> tuple[Floats, Floats]:
    """Add the future covariates, and fill in between the steps that were worked out.

    Return the mean with the quantiles, and the variance.
    """
    steps, filled = past.steps, past.filled
    # The covariates need not be smooth in time, so their share of the moments is not interpolated.
    centred = (coefficients - coefficients.mean(axis=0)) / len(coefficients)
    mean = filled(mixture.means.mean(axis=1)) + future @ coefficients.mean(axis=0)
    variance = filled(mixture.means.var(axis=1) + mixture.variances.mean(axis=1)) + mixture.ripple
    variance += np.einsum("hp,hp->h", future @ (coefficients.T @ centred), future)
    for column, covariance in zip(future.T, (mixture.means @ centred).T, strict=True):
        variance += 2 * column * filled(covariance)
    sd = np.sqrt(variance)

    offsets = mixture.means + future[steps - 1] @ coefficients.T - mean[steps - 1, None]
    sds = np.sqrt(mixture.variances)
    columns = [mean]
    for share in shares:
        guesses = NormalDist().inv_cdf(share) * sd[steps - 1]
        columns.append(
            mean + sd * filled(mixture_quantiles(offsets, sds, share, guesses) / sd[steps - 1])
        )
    return np.column_stack(columns), variance


def _summarise_seen(
    record: Record,
    mixture: _Mixture,
    past: Past,
    future: Floats,
    coefficients: Floats,
    shares: list[float],
) -> Floats:
    used = evenly(mixture.draws.size, max(_MOST_CELLS // len(future), _FEWEST_COMPONENTS))
    means, variances = (
        np.column_stack([*map(past.filled, own[:, used].T)])
        for own in (mixture.means, mixture.variances)
    )
    variances *= 1 + np.reshape(mixture.ripple / variances.mean(axis=1), (-1, 1))
    means, spreads, draws = (
        means + future @ coefficients[used].T,
        variances**0.5,
        mixture.draws[used],
    )
    scores = [NormalDist().inv_cdf(share) for share in shares]
    table = in_units(record, families(record, draws).summarised(means, spreads, scores))
    if record.data.transform is not None:
        # A skewed logarithm may have no finite mean, so its furthest tail is left out.
        scores = [NormalDist().inv_cdf((k + 0.5) / _STRATA) for k in range(_STRATA)]
        table[:, 0] = (
            sum(seen(record, means + z * spreads, draws).mean(axis=1) for z in scores) / _STRATA
        )
    table[:, 1:] = tidied(record, table[:, 1:])
    return table
