"""What a fit says of the noise: its spectrum, its size along the record, and its parts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._data.time import TimeGrid
from longwave._data.time.units import SECONDS
from longwave._posterior.bands import Curves, band
from longwave._posterior.record import Record
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats, Integers, Singles

_PERIODS_PER_OCTAVE = 8
_MOST_SPECTRA = 2000
_SIZES = ("loudness", "outlook", "season", "widening")


def season_of(grid: TimeGrid, stride: int) -> float:
    """Return the period, in steps, with which the noise's size may change; 0 if there is none."""
    for unit in ("year", "day") if grid.unit in SECONDS else ():
        steps = SECONDS[unit] / SECONDS[grid.unit] / grid.step
        if 5 * stride <= steps <= grid.size / 3:
            return steps
    return 0.0


def spectrum_table(record: Record, level: float) -> pd.DataFrame:
    """Return the spectrum by period, from two steps to twice the record's length."""
    data, noise = record.data, record.posterior.noise
    octaves = np.log2(data.values.size / record.posterior.stride)
    steps = (
        2
        * record.posterior.stride
        * 2 ** np.linspace(0, octaves, round(_PERIODS_PER_OCTAVE * octaves) + 1)
    )
    draws = record.noise.spectra(
        noise[:: -(-len(noise) // _MOST_SPECTRA)], (2 * np.pi / steps).tolist()
    )
    lower, upper = np.quantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)
    # At the longest periods a few draws would set a plain mean, and could lift it out of the band.
    columns = {"mean": np.exp(np.log(draws).mean(axis=0)), "lower": lower, "upper": upper}
    return (
        pd.DataFrame(columns, index=pd.Index(steps * data.grid.step, name="period")) * data.scale**2
    )


def relative_variances(record: Record, positions: Integers) -> Singles:
    """Return (kept draws, positions): the noise's variance over its mean, at places in the span."""
    posterior, n = record.posterior, record.data.values.size
    variances = lasting_variances(record, positions)
    if stretches := posterior.loudness.shape[1]:
        variances *= posterior.loudness[:, positions * stretches // n]
    return variances


def lasting_variances(record: Record, positions: Integers) -> Singles:
    """The same without the loudness. Outside the record, the widening stays as at its end."""
    variances = seasonal_variances(record, positions)
    if record.posterior.widening.size:
        growth, middle = np.hsplit(record.posterior.widening, 2)
        shares = np.clip((positions + 0.5) / record.data.values.size, 0, 1).astype(np.float32)
        variances *= middle * np.exp(growth * (shares - 0.5))
    return variances


def with_sizes(record: Record, pick: Callable[[Singles], Singles]) -> Record:
    """Return the record with some rows, or the mean, of all that sets the noise's size."""
    sizes = {name: getattr(record.posterior, name) for name in _SIZES}
    picked: dict[str, Any] = {name: pick(values) for name, values in sizes.items() if len(values)}
    return replace(record, posterior=replace(record.posterior, **picked))


def with_mean_sizes(record: Record) -> Record:
    return with_sizes(record, lambda values: values.mean(axis=0, keepdims=True))


def seasonal_variances(record: Record, positions: Integers) -> Singles:
    """The same for the season alone."""
    terms = record.posterior.season
    if not terms.size:
        return np.ones((len(terms), positions.size), np.float32)
    stride = record.posterior.stride
    periods = (positions - (stride - 1) / 2) / season_of(record.data.span_grid, stride)
    turns = np.outer(np.arange(1, terms.shape[1] // 2 + 1), periods)
    waves = np.stack([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)], axis=1)
    return np.asarray(
        np.maximum(1 + terms @ waves.reshape(-1, positions.size).astype(np.float32), 0.01)
    )


def mean_variance_along(record: Record) -> Floats:
    """Return the relative variance over the span, with loudness and season each averaged."""
    posterior, n = record.posterior, record.data.values.size
    if posterior.is_steady:
        return np.ones(n)
    return np.asarray(relative_variances(with_mean_sizes(record), np.arange(n))[0], dtype=float)


def level_table(record: Record, level: float) -> pd.DataFrame:
    """Return the innovations' standard deviation by time, with all components together."""
    data, posterior = record.data, record.posterior
    variances = posterior.noise[:, record.noise.shape_count :].sum(axis=1)
    table = np.full((data.grid.size, 3), np.nan)
    if not posterior.is_steady:
        places, kept = (
            np.arange(data.values.size),
            variances[posterior.kept, None].astype(np.float32),
        )

        def draws(points: slice) -> Singles:
            return np.ascontiguousarray(
                np.sqrt(kept * relative_variances(record, places[points])).T
            )

        curves = Curves.of(draws, places.size, len(kept))
        table[data.span] = np.column_stack([curves.mean, *band(curves, level, simultaneous=False)])
    else:
        spreads = np.sqrt(variances)
        table[data.span] = spreads.mean(), *np.quantile(spreads, [(1 - level) / 2, (1 + level) / 2])
    return pd.DataFrame(
        table * data.scale, index=data.grid.index, columns=["mean", "lower", "upper"]
    )


def amplitude_table(record: Record, level: float) -> pd.DataFrame:
    """Return each component's amplitude as geodesists quote it, in units / time^(d/2)."""
    data, noise, values = record.data, record.noise, record.posterior.noise
    memories = noise.memories(values)
    amplitudes = (
        np.sqrt(values[:, noise.shape_count :]) * data.scale / data.grid.step ** (memories / 2)
    )
    table = pd.DataFrame(
        describe(amplitudes.T, level), index=pd.Index(str(noise).split("+"), name="component")
    )
    per = "yr" if data.grid.unit == "year" else data.grid.unit
    powers = [f"/{per}^{round(d / 2, 2):g}" * bool(d) for d in memories.mean(axis=0)]
    return table.assign(units=[f"{data.units or 'units'}{power}" for power in powers])
