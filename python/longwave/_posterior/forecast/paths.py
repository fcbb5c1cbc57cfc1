"""Whole paths from the posterior: of the future, and of records that might have been."""

import numpy as np
import pandas as pd
import scipy
from numpy.random import Generator

from longwave._core import forecast
from longwave._posterior.family import seen_mean
from longwave._posterior.forecast.design import columns_ahead, skipped
from longwave._posterior.forecast.innovations import (
    moving_sums,
    sizes_of,
    variances_ahead,
    weights_of,
)
from longwave._posterior.forecast.past import Past, filled, steps_to_work_out
from longwave._posterior.forecast.trend import trend_ahead
from longwave._posterior.mean import Mean, in_units, seen
from longwave._posterior.noise import relative_variances
from longwave._posterior.record import Record
from longwave._support.arrays import Floats, Integers

MAX_PATH_VALUES = 2**26
_PATHS_AT_ONCE = 16
# Of the steps for which new noise runs before the record starts.
_SHORTEST_LEAD = 256


def forecast_draws(
    record: Record, horizon: int, X: object = None, noise: bool = True, *, effects: bool = False
) -> pd.DataFrame:
    """Return a path over the `horizon` times after the grid's last for each of the kept draws.

    Without `noise` they are of the trend alone and need no `X`; if it is given all the same, or
    `effects` is set, the effects of the covariates and the other terms are added.
    """
    record.check_noise_is_whole()
    effects = effects or noise or X is not None
    asked, record = record, record.gaussian
    posterior, draws = record.posterior, record.posterior.kept
    length = skipped(record) + horizon
    _check_size(length, draws.size, "shorten the horizon")
    future = columns_ahead(record, horizon, X, effects=effects)
    rng, steps = np.random.default_rng(record.seed), steps_to_work_out(length)
    trend = trend_ahead(record, draws, steps)
    # Evenly spread scores leave the paths' quantiles less to chance.
    scores = scipy.special.ndtri((rng.permutation(draws.size) + 0.5) / draws.size)
    paths = filled(steps, trend.means + np.sqrt(trend.variances) * scores)
    paths += future @ posterior.coefficients[draws].T
    if noise:
        past = Past(record, length)
        means, variances = past.predict(past.noise(draws, trend.is_flat), draws, steps)
        for some in _batches(draws.size):
            own = rng.spawn(1)[0]
            paths[:, some] += filled(steps, means[:, some])
            paths[:, some] += _noise_errors(
                record, past, draws[some], variances[:, some], steps, own
            )
        values = seen(asked, paths[-horizon:], draws)
    else:
        values = in_units(asked, _means_ahead(asked, paths, effects=effects)[-horizon:], draws)
    return _labelled(values, record.data.grid.extend(horizon).index)


def _means_ahead(record: Record, centres: Floats, *, effects: bool) -> Floats:
    if record.posterior.latent is None:
        return centres
    draws, last, stop = record.posterior.kept, record.data.values.size - 1, record.data.span.stop
    averaged = ~(record.design.in_trend | effects)
    if effects:
        return seen_mean(record, centres, last + 1 + np.arange(len(centres)), draws, averaged)
    # The trend goes on from where it ends, with no season in the noise's size.
    ends, latent_ends = (
        Mean.of_trend(own).at(slice(stop - 1, stop), draws) for own in (record, record.gaussian)
    )
    centres = np.vstack([latent_ends, centres])
    means = seen_mean(record, centres, np.full(len(centres), last), draws, averaged)
    return np.asarray(ends + means[1:] - means[0])


def simulated(record: Record, count: int, seed: int) -> pd.DataFrame:
    """Return `count` new series over the grid, each from a posterior draw, with the record's gaps.

    The trend, the effects and the noise's size are the draw's. The noise is new, and never wild.
    """
    record.check_noise_is_whole()
    data, draws = record.data, record.posterior.kept
    _check_size(data.grid.size, count, "ask for fewer")
    rng, n = np.random.default_rng(seed), data.values.size
    rows = np.resize(rng.permutation(draws.size), count)
    inside = Mean.whole(record.gaussian).at(data.span, draws[rows])
    for some in _batches(count):
        inside[:, some] += _new_noise(record, draws[rows[some]], rng)
    if data.errors is not None:
        inside += data.errors[:, None] * rng.standard_normal((n, count))
    paths = np.full((data.grid.size, count), np.nan)
    paths[data.span] = seen(record, np.nan_to_num(inside), draws[rows])
    paths[np.isnan(data.y)] = np.nan
    return _labelled(paths, data.grid.index)


def _batches(count: int) -> list[slice]:
    return [slice(start, start + _PATHS_AT_ONCE) for start in range(0, count, _PATHS_AT_ONCE)]


def _noise_errors(
    record: Record, past: Past, draws: Integers, variances: Floats, steps: Integers, rng: Generator
) -> Floats:
    """Return paths of what the past does not foretell, whose steady `variances` are known."""
    weights = weights_of(record, draws, length := int(steps[-1]))
    # What a finite record leaves unknown, such as the noise's mean, is one error for all times.
    unknown = np.maximum(variances - (weights**2).cumsum(axis=0)[steps - 1], 0)
    paths = filled(steps, np.sqrt(unknown) * rng.standard_normal(draws.size))
    innovations, errors = rng.standard_normal((length, 2, draws.size)).swapaxes(0, 1)
    innovations *= np.sqrt(variances_ahead(sizes_of(record, draws), np.arange(1, length + 1)))
    return np.asarray(paths + moving_sums(weights, innovations) + past.error_variance**0.5 * errors)


def _new_noise(record: Record, draws: Integers, rng: Generator) -> Floats:
    """Return noise over the span. It has no mean, since the trend's level holds that."""
    n, count = record.data.values.size, draws.size
    lead = max(n, _SHORTEST_LEAD)
    weights, innovations = (
        weights_of(record, draws, lead + n),
        rng.standard_normal((lead + n, count)),
    )
    if not record.posterior.is_steady:
        innovations[lead:] *= np.sqrt(relative_variances(sizes_of(record, draws), np.arange(n)).T)
    noise = moving_sums(weights, innovations)[lead:]
    # Innovations older than these would add little but a drift, whose size the variogram gives.
    first = forecast.Past(record.noise, np.zeros(1), None, noise_variance=1, singles=1, widening=1)
    whole = first.predict(record.posterior.noise[draws], np.zeros((count, 1)), [n - 1])[1][:, 0]
    drawn = ((weights - np.pad(weights[: lead + 1], [(n - 1, 0), (0, 0)])) ** 2).sum(axis=0)
    noise += np.linspace(0, np.maximum(whole - drawn, 0) ** 0.5, n) * rng.standard_normal(count)
    return np.asarray(noise - noise.mean(axis=0))


def _check_size(times: int, paths: int, advice: str) -> None:
    if times * paths > MAX_PATH_VALUES:
        raise ValueError(
            f"{paths:,} paths of {times:,} times are more than the {MAX_PATH_VALUES:,} values "
            f"that can be drawn at once; {advice}."
        )


def _labelled(paths: Floats, index: "pd.Index[float]") -> pd.DataFrame:
    return pd.DataFrame(paths, index, pd.RangeIndex(paths.shape[1], name="draw"))
