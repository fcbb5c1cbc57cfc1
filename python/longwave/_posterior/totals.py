"""Sums of the series by period, and its change between two periods with the covariates held."""

import math
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid
from longwave._data.time.placement import bin_times
from longwave._data.time.source import Source
from longwave._model.design import Design
from longwave._model.scenarios import weights_on_grid
from longwave._model.terms import Covariate, Cycle
from longwave._model.terms.shape import Shaped
from longwave._model.terms.varying import Varying
from longwave._posterior.bridging import noise_paths
from longwave._posterior.expectation import Expectation
from longwave._posterior.mean import Mean, seen
from longwave._posterior.record import Record
from longwave._posterior.summary import band_of, percent_band, percents_of, sign_probability
from longwave._posterior.windows import windows_between
from longwave._support.arrays import Flags, Floats, Integers, scattered

_MOST_VALUES, _FEWEST_DRAWS = 2**23, 100
# The covariates' distribution is stood for by at least so many of their rows.
_SAMPLES = 2048


def total_table(
    record: Record,
    supposed: Record,
    every: object,
    weights: object,
    year_start: int | None,
    level: float,
) -> pd.DataFrame:
    """Sum the values that were measured, and draws of the others, at `supposed`'s covariates."""
    data, draws = record.data, _draws(record)
    labels, periods, lengths = _periods(data.grid, every, year_start)
    factors, mean = weights_on_grid(weights, data.rows), Mean.whole(supposed.gaussian)
    latent = mean.at(slice(None), draws) + noise_paths(record.gaussian, draws)
    values = seen(record, latent, draws)
    if supposed is record:
        exact = data.used.copy()
        if data.censored is not None:
            exact[data.rows.positions[data.censored != 0]] = False
        values[exact] = data.y[exact, None]
    known = ~(mean.unknown() | np.isnan(factors))
    sums = np.zeros((len(labels), draws.size))
    np.add.at(sums, periods[known], (values * factors[:, None])[known])
    counts = np.bincount(periods[known], minlength=len(labels))
    sums[counts == 0] = np.nan
    return pd.DataFrame(band_of(sums, level) | {"coverage": counts / lengths}, labels)


def change_table(record: Record, between: object, weights: object, level: float) -> pd.DataFrame:
    data, design, draws, latent = record.data, record.design, _draws(record), record.gaussian
    windows = windows_between(data.span_grid, between)
    held = design.columns_of(Covariate) | design.columns_of(Cycle)
    count = max(_SAMPLES, *(window.stop - window.start for window in windows))
    effects, scale = _usual(latent, held, weights_on_grid(weights, data.rows), count)
    coefficients = latent.posterior.coefficients[draws][:, held].T
    noise, expected = noise_paths(latent, draws)[data.span], Expectation(record, draws)
    lasting, happened = [], []
    for window in windows:
        points = slice(data.span.start + window.start, data.span.start + window.stop)
        turns = np.arange(count) % (length := window.stop - window.start)
        shares, places = scale / (length * np.bincount(turns)[turns]), window.start + turns
        # However the rows fall among the times, their mean stays that of the record.
        rows = effects - shares @ effects / scale + effects.mean(axis=0)
        rows = _varied(design, held, rows, data.span.start + places)
        centres = Mean(latent, ~held).at(points, draws)[turns] + rows @ coefficients
        lasting.append(shares @ expected(centres, places))
        happened.append(shares @ seen(record, centres + noise[places], draws))
    table = {"lasting": _compared(lasting, level), "happened": _compared(happened, level)}
    return pd.DataFrame.from_dict(table, orient="index").rename_axis("change")


def _compared(means: list[Floats], level: float) -> dict[str, Floats | float]:
    before, after = means
    changes = after - before
    return {
        **band_of(changes, level),
        **percent_band(percents_of(changes, before), level),
        "probability": sign_probability(changes),
        "before": before.mean(),
        "after": after.mean(),
    }


def _usual(record: Record, held: Flags, weights: Floats, count: int) -> tuple[Floats, float]:
    """Return rows of the `held` columns, as likely as their weights, and the mean weight."""
    matrix = record.design.matrix[:, held]
    known = ~(np.isnan(matrix).any(axis=1) | np.isnan(weights))
    matrix, weights = matrix[known], weights[known]
    if (weights < 0).any() or not weights.any():
        raise ValueError(
            "weights must not be negative, nor all zero, where the covariates are known."
        )
    order = np.argsort(matrix @ record.posterior.coefficients[:, held].mean(axis=0))
    ranks = (scattered(count).argsort().argsort() + 0.5) / count
    rows = matrix[order[np.searchsorted(weights[order].cumsum(), ranks * weights.sum())]]
    return rows - rows.mean(axis=0) + weights @ matrix / weights.sum(), float(weights.mean())


def _varied(design: Design, held: Flags, rows: Floats, places: Integers) -> Floats:
    """Give effects and cycles that vary in time the size that they had at these places."""
    whole = np.zeros((len(rows), held.size))
    whole[:, held] = rows + design.centres[held]
    for term, own in design.places():
        for shape, part in term.shape_places() if isinstance(term, Shaped) else ():
            if isinstance(shape, Varying):
                source = term.source if isinstance(term, Covariate) else 0
                plain = whole[:, own][:, source : source + shape.count]
                whole[:, own][:, part] = shape.columns(plain, places)
    return np.asarray((whole - design.centres)[:, held])


def _draws(record: Record) -> Integers:
    kept = record.posterior.kept
    return kept[:: -(-kept.size // max(_MOST_VALUES // record.data.grid.size, _FEWEST_DRAWS))]


def _periods(
    grid: TimeGrid, every: object, year_start: int | None
) -> tuple["pd.Index[Any]", Integers, Integers]:
    """Return the periods' first times, each point's period, and how many points a whole one has."""
    times = grid.index
    if grid.unit == "year" and not grid.is_dated:
        times = times.rename("year")
    bins, periods = bin_times(times, every, Source(), year_start)
    if not (lengths := np.bincount(periods)).all():
        raise ValueError(f"every must be no shorter than a step of the series ({grid.describe()}).")
    ends = (grid.locate(own.index[0]) for own in (bins, bins.extend(1)))
    first, stop = (math.ceil(place - 1e-6) for place in ends)
    lengths[0] += max(-first, 0)
    lengths[-1] += max(stop - grid.size, 0)
    return bins.index, periods, lengths
