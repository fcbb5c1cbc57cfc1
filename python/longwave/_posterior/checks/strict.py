"""Finds strict periods in a series without dates, where no calendar says what to look for."""

from dataclasses import replace

import numpy as np

from longwave._core.cycles import chances_among_periods
from longwave._data.series import CheckedSeries
from longwave._model.design import Design, on_points
from longwave._model.terms import Cycle
from longwave._support.arrays import Floats, Integers
from longwave._support.blas import one_blas_thread

_MOST_PERIODS, _HARMONICS = 3, 6
# The chances of a false alarm: among all periods, and for a harmonic of one that is found.
_EVIDENT, _NEEDED = 1e-3, 0.01
# A strict wave stands this far above its nearest frequencies, where a swing's peak is broad.
_SHARP, _NEAREST = 15, 3
_FINER, _BLOCK = 4, 24


@one_blas_thread()
def strict_cycles(series: CheckedSeries, design: Design) -> list[Cycle]:
    """Return the evident periods with their harmonics. Their odds allow for the search."""
    observed, values = np.flatnonzero(series.used), np.full((1, series.grid.size), np.nan)
    values[0, series.span] = series.values
    found: list[Cycle] = []
    others = design.matrix[:, : None if 4 * len(design.names) < observed.size else 0]
    for _ in range(_MOST_PERIODS):
        steps = _sharpest_period(values[0, observed], observed, others[observed])
        if steps is None:
            break
        orders = range(1, min(_HARMONICS, int(steps / 2)) + 1)
        family = [_cycle(steps / order, design) for order in orders]
        is_new = [all(abs(c.period / old.period - 1) > 2e-3 for old in found) for c in family]
        waves = [on_points([cycle], series.rows) for cycle in family]
        limits = _EVIDENT / series.values.size / 2, _NEEDED
        chances = chances_among_periods(values, np.arange(1), waves, others, steps, limits, 1)[:, 0]
        if not is_new[0] or chances[0] * series.values.size > _EVIDENT:
            break
        for order in np.flatnonzero((chances < _NEEDED) & is_new):
            found.append(replace(family[order], odds=1 if order else 2 / series.values.size))
            others = np.column_stack([others, waves[order]])
    return sorted(found, key=lambda cycle: -cycle.period)


def _cycle(steps: float, design: Design) -> Cycle:
    length = steps * design.grid.step
    return replace(Cycle.parse(length, design.grid), label=f"{length:.6g}")


def _sharpest_period(values: Floats, observed: Integers, others: Floats) -> float | None:
    """Return it in steps, as a whole number if that fits as well."""
    times = observed - observed[0]
    size = int(times[-1]) + 1
    base = np.column_stack([np.vander(2 * times / size - 1, 3), others])
    base /= np.abs(base).max(axis=0) + 1e-300
    inverse = np.linalg.pinv(base.T @ base, 1e-11, hermitian=True)

    def unexplained(columns: Floats) -> Floats:
        return np.asarray(columns - base @ (inverse @ (base.T @ columns)))

    def powers(own: Floats) -> Floats:
        return np.abs(np.fft.rfft(np.bincount(times, own), _FINER * size)) ** 2

    def without(frequency: float) -> Floats:
        angles = 2 * np.pi * frequency * times
        waves = unexplained(np.column_stack([np.cos(angles), np.sin(angles)]))
        return np.asarray(rest - waves @ np.linalg.lstsq(waves, rest, rcond=1e-6)[0])

    power = powers(rest := unexplained(values))
    # A slower wave is the trend's business.
    lowest = _FINER * int(np.clip(size / 24, 4, 8))
    blocks = np.array_split(power[::_FINER], max(1, size // 2 // _BLOCK))
    middles = _FINER * (np.cumsum([len(block) for block in blocks]) - len(blocks[0]) / 2)
    usual = np.interp(np.arange(power.size), middles, [np.median(block) for block in blocks])
    before, after = np.roll(power, 1), np.append(power[1:], 0)
    is_peak = (power >= before) & (power >= after)
    ratios = np.where(is_peak, power * np.log(2) / (usual + 1e-300), 0)
    ratios[:lowest] = 0
    # Of those that stand out, the strongest is likeliest to be the period and not a harmonic.
    for peak in sorted(np.flatnonzero(ratios > np.log(size / _EVIDENT)), key=lambda k: -power[k])[
        :4
    ]:
        frequency, reach = peak / (_FINER * size), 1 / (_FINER * size)
        for _ in range(3):
            low, middle, high = (np.sum(without(frequency + k * reach) ** 2) for k in (-1, 0, 1))
            frequency += reach * np.clip(
                (low - high) / (2 * (low + high - 2 * middle) + 1e-300), -1, 1
            )
            reach /= 4
        near = peak + _FINER * np.r_[-_NEAREST:0, 1 : _NEAREST + 1]
        near = near[near < power.size]
        around = float(powers(without(frequency))[near].mean())
        sharpness = power[peak] / (around + 1e-300)
        if sharpness > _SHARP:
            error = max(np.sqrt(6 / min(sharpness, ratios[peak])) / (2 * np.pi), 0.005) / size
            whole = max(round(1 / frequency), 2)
            is_whole = abs(1 / whole - frequency) < 4 * error or frequency > 0.5 - 0.5 / size
            return float(whole if is_whole else f"{1 / frequency:.6g}")
    return None
