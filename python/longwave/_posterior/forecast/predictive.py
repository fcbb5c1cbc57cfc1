"""The posterior predictive law of future values: a mixture of normal laws over the draws."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from longwave._core.conditioning import mixture_quantiles
from longwave._posterior.family import families
from longwave._posterior.forecast.innovations import made_uneven, sizes_of
from longwave._posterior.forecast.past import EXACT_STEPS, Past, evenly, filled, steps_to_work_out
from longwave._posterior.forecast.trend import trend_ahead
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

    steps: Integers
    means: Floats  # (steps, components)
    variances: Floats  # (steps, components)
    draws: Integers  # (components,) the posterior draw of each
    # What the variances' mean lacks between the steps, where the season makes it uneven.
    ripple: Floats | float


def forecast(record: Record, future: Floats, level: float) -> Floats:
    """Return the mean, the interval's ends and the median, in y's units, after the span.

    `future` holds the design's columns there. No random numbers are used.
    """
    mixture = _mixture(record.gaussian, len(future))
    coefficients = record.gaussian.posterior.coefficients[mixture.draws]
    shares = [(1 - level) / 2, (1 + level) / 2, 0.5]
    if record.posterior.latent is not None:
        return _summarise_seen(record, mixture, future, coefficients, shares)
    table, variance = _summarise(mixture, future, coefficients, shares)
    if record.data.transform is not None:  # The mean of a lognormal law.
        table[:, 0] += record.data.scale * variance / 2
    return in_units(record, table)


def _needs_kept_draws(record: Record) -> bool:
    """Whether a draw has more to it than the scalars, which all draws have."""
    posterior = record.posterior
    is_rich = posterior.has_free_trend or record.spec.allows_uneven_noise
    return is_rich or bool(posterior.latent_noise.size)


def _mixture(record: Record, horizon: int) -> _Mixture:
    posterior, past, steps = record.posterior, Past(record, horizon), steps_to_work_out(horizon)
    if _needs_kept_draws(record):
        draws = laws = posterior.kept[evenly(posterior.kept.size, _MOST_KEPT_DRAWS)]
    else:
        # Kriging is the dear part, so draws with much the same shape share their middle one's.
        order = np.lexsort(posterior.noise.T[::-1])
        draws = order[evenly(order.size, _MOST_COMPONENTS)]
        groups = np.array_split(draws, min(draws.size, _NOISE_GROUPS))
        laws = np.concatenate([np.full_like(group, group[group.size // 2]) for group in groups])
    trials = _MOST_COMPONENTS // 2 // draws.size if posterior.has_free_trend else 1
    trend = trend_ahead(record, draws, steps, trials)
    means, variances = past.predict(past.noise(draws, trend.is_flat), laws, steps)
    ripple: Floats | float = (
        0.0 if posterior.is_steady else _make_uneven(variances, record, draws, steps)
    )
    return _Mixture(
        steps,
        np.repeat(means + trend.means, trials, axis=1),
        np.repeat(variances, trials, axis=1) + trend.variances + past.error_variance,
        np.repeat(draws, trials),
        ripple,
    )


def _make_uneven(variances: Floats, record: Record, draws: Integers, steps: Integers) -> Floats:
    """Give the steady `variances` (steps, draws) their loudness and season. Return the ripple."""
    # Far ahead the work would grow with the horizon, so one average draw serves for all.
    typical = np.argsort(record.posterior.noise[draws, 0])[[draws.size // 2]]
    steady, mean = filled(steps, variances[:, typical]), filled(steps, variances.mean(axis=1))
    ratios = (made_uneven(steady, with_mean_sizes(record), draws[typical]) / steady)[:, 0]
    variances[:EXACT_STEPS] = made_uneven(variances[:EXACT_STEPS], sizes_of(record, draws), draws)
    variances[EXACT_STEPS:] *= ratios[steps[EXACT_STEPS:] - 1, None]
    return np.asarray(mean * (ratios - filled(steps, ratios[steps - 1])))


def _summarise(
    mixture: _Mixture, future: Floats, coefficients: Floats, shares: list[float]
) -> tuple[Floats, Floats]:
    """Add the future covariates, and fill in between the steps that were worked out.

    Return the mean with the quantiles, and the variance.
    """
    steps = mixture.steps
    # The covariates need not be smooth in time, so their share of the moments is not interpolated.
    centred = (coefficients - coefficients.mean(axis=0)) / len(coefficients)
    mean = filled(steps, mixture.means.mean(axis=1)) + future @ coefficients.mean(axis=0)
    variance = (
        filled(steps, mixture.means.var(axis=1) + mixture.variances.mean(axis=1)) + mixture.ripple
    )
    variance += np.einsum("hp,hp->h", future @ (coefficients.T @ centred), future)
    for column, covariance in zip(future.T, (mixture.means @ centred).T, strict=True):
        variance += 2 * column * filled(steps, covariance)
    sd = np.sqrt(variance)

    offsets = mixture.means + future[steps - 1] @ coefficients.T - mean[steps - 1, None]
    sds = np.sqrt(mixture.variances)
    columns = [mean]
    for share in shares:
        guesses = NormalDist().inv_cdf(share) * sd[steps - 1]
        columns.append(
            mean
            + sd * filled(steps, mixture_quantiles(offsets, sds, share, guesses) / sd[steps - 1])
        )
    return np.column_stack(columns), variance


def _summarise_seen(
    record: Record,
    mixture: _Mixture,
    future: Floats,
    coefficients: Floats,
    shares: list[float],
) -> Floats:
    used = evenly(mixture.draws.size, max(_MOST_CELLS // len(future), _FEWEST_COMPONENTS))
    means, variances = (
        filled(mixture.steps, x[:, used]) for x in (mixture.means, mixture.variances)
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
