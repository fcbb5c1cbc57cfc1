"""Whole paths from the posterior: of the future, and of records that might have been."""

import numpy as np
import pandas as pd
from numpy.random import Generator

from longwave._core.conditioning import History, Variogram
from longwave._posterior.family import seen_mean
from longwave._posterior.forecast.continuation import Continuation
from longwave._posterior.forecast.design import columns_ahead, line_ahead, skipped
from longwave._posterior.forecast.innovations import (
    moving_sum,
    moving_weights,
    one_draw,
    variances_ahead,
)
from longwave._posterior.forecast.past import Past
from longwave._posterior.mean import Mean, in_units, seen
from longwave._posterior.noise import relative_variances
from longwave._posterior.record import Record
from longwave._support.arrays import Floats

MAX_PATH_VALUES = 2**26


def forecast_draws(
    record: Record, horizon: int, X: object = None, noise: bool = True, *, effects: bool = False
) -> pd.DataFrame:
    """Return a path over the `horizon` times after the grid's last for each of the kept draws.

    Without `noise` they are of the trend alone and need no `X`; if it is given all the same, or
    `effects` is set, the effects of the covariates and the other terms are added.
    """
    effects = effects or noise or X is not None
    asked, record = record, record.gaussian
    posterior, draws = record.posterior, record.posterior.kept
    length = skipped(record) + horizon
    _check_size(length, draws.size, "shorten the horizon")
    future = columns_ahead(record, horizon, X, effects=effects)
    for_trend, for_noise = np.random.default_rng(record.seed).spawn(2)
    paths = line_ahead(record, np.arange(1, length + 1), draws)
    if posterior.has_free_trend:
        paths += Continuation(posterior, np.arange(draws.size)).draw(length, for_trend)
    paths += future @ posterior.coefficients[draws].T
    if noise:
        past = Past(record, length)
        for row, rng in enumerate(for_noise.spawn(draws.size)):
            paths[:, row] += _noise_ahead(record, past, row, draws[row], rng)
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
    data, draws = record.data, record.posterior.kept
    _check_size(data.grid.size, count, "ask for fewer")
    rng, n = np.random.default_rng(seed), data.values.size
    rows = np.resize(rng.permutation(draws.size), count)
    inside = Mean.whole(record.gaussian).at(data.span, draws[rows])
    for series, row, draw in zip(inside.T, rows.tolist(), draws[rows], strict=True):
        series += _new_noise(record, row, draw, rng)
        if data.errors is not None:
            series += data.errors * rng.standard_normal(n)
    paths = np.full((data.grid.size, count), np.nan)
    paths[data.span] = seen(record, np.nan_to_num(inside), draws[rows])
    paths[np.isnan(data.y)] = np.nan
    return _labelled(paths, data.grid.index)


def _noise_ahead(record: Record, past: Past, row: int, draw: int, rng: Generator) -> Floats:
    """Return the noise's path, given its past."""
    kriging, variances = past.krige(draw)
    length = past.every_step.size
    weights = moving_weights(record.noise, record.posterior.noise[draw], length)
    # What a finite record leaves unknown, such as the noise's mean, is one error for all times.
    unknown = np.maximum(variances - (weights**2).cumsum()[past.steps - 1], 0)
    path = past.filled(
        kriging @ past.tame_noise(row, draw) + np.sqrt(unknown) * rng.standard_normal()
    )
    innovations, errors = rng.standard_normal((length, 2)).T
    innovations *= np.sqrt(variances_ahead(record, row, past.every_step))
    return np.asarray(path + moving_sum(weights, innovations) + past.error_variance**0.5 * errors)


def _new_noise(record: Record, row: int, draw: int, rng: Generator) -> Floats:
    """Return noise over the span. It has no mean, since the trend's level holds that."""
    n, values = record.data.values.size, record.posterior.noise[draw]
    weights, innovations = moving_weights(record.noise, values, 2 * n), rng.standard_normal(2 * n)
    innovations[n:] *= np.sqrt(relative_variances(one_draw(record, row), np.arange(n))[0])
    noise = moving_sum(weights, innovations)[n:]
    # Innovations older than these would add little but a drift, whose size the variogram gives.
    first = History(np.zeros(1), None, noise_variance=1, singles=1, widening=1)
    whole = first.predict(Variogram(record.noise, values.tolist(), n), [n - 1])[1][0]
    drawn = ((weights - np.pad(weights[: n + 1], (n - 1, 0))) ** 2).sum()
    noise += np.linspace(0, max(whole - drawn, 0) ** 0.5, n) * rng.standard_normal()
    return np.asarray(noise - noise.mean())


def _check_size(times: int, paths: int, advice: str) -> None:
    if times * paths > MAX_PATH_VALUES:
        raise ValueError(
            f"{paths:,} paths of {times:,} times are more than the {MAX_PATH_VALUES:,} values "
            f"that can be drawn at once; {advice}."
        )


def _labelled(paths: Floats, index: "pd.Index[float]") -> pd.DataFrame:
    return pd.DataFrame(paths, index, pd.RangeIndex(paths.shape[1], name="draw"))
