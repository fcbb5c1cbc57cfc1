"""The quick ways in which many series get their cycles, beside slow ones."""

import numpy as np
import pandas as pd
import pytest
from longwave._core.cycles import chances_among_periods
from longwave._data.series import Rows
from longwave._model.terms import Cycle
from longwave._tools.many.cycles import cycle_summaries


def chances_by_sums(y, waves, others, period):
    """For a period of under 48 steps, and so with no binning."""
    seen = np.flatnonzero(~np.isnan(y))
    close = np.diff(seen) <= 2
    times, length = (seen - seen[0])[:-1][close], np.ptp(seen)
    columns = np.diff(np.column_stack([*waves, others, np.arange(y.size)])[seen], axis=0)[close]
    changes = np.diff(y[seen])[close]

    def residual(kept):
        return changes - kept @ np.linalg.lstsq(kept, changes, rcond=None)[0]

    rest, spare = residual(columns), times.size - columns.shape[1]
    centres = length / period * np.arange(1, len(waves) + 1)
    free = [k for k in range(1, (length + 1) // 2) if np.abs(k - centres).min() >= 0.5]
    for place, centre in enumerate(centres):
        near = sorted(free, key=lambda k, centre=centre: abs(k - centre))[:24]
        powers = np.abs(np.exp(-2j * np.pi * np.outer(near, times) / length) @ rest) ** 2
        without = residual(np.delete(columns, [2 * place, 2 * place + 1], axis=1))
        gain = without @ without - rest @ rest
        yield (1 + gain * spare / (2 * powers.sum())) ** -24


@pytest.mark.parametrize("n", [240, 517])
@pytest.mark.parametrize("limits", [(1e-300, 1), (1e-3, 0.1)])
def test_the_chance_of_a_cycle_is_that_from_plain_sums(n, limits):
    rng, turns = np.random.default_rng(n), 2 * np.pi * np.arange(n) / 12.3
    waves = [np.column_stack([np.cos(k * turns), np.sin(k * turns)]) for k in (1, 2, 3)]
    others = rng.standard_normal((n, 2))
    values = rng.standard_normal((12, n)) + np.outer(np.linspace(0, 0.6, 12), np.sin(turns + 1))
    values[::2][rng.random((6, n)) < 0.15] = np.nan
    values[4, :9] = np.nan
    chosen = rng.permutation(12)
    found = chances_among_periods(values, chosen, waves, others, 12.3, limits, 2, threads=2)
    expected = np.array([list(chances_by_sums(y, waves, others, 12.3)) for y in values[chosen]])
    assert expected.min() < 1e-3 < 0.1 < expected.max()
    expected[expected[:, :2].min(axis=1) > limits[1], 2] = limits[1]
    np.testing.assert_allclose(found.T, expected.clip(*limits), rtol=1e-3)


@pytest.mark.parametrize("size", [1, 4, 5.5, 30])
def test_amplitude_and_phase_are_those_of_many_draws(size):
    grid = Rows.place(pd.date_range("2001-01", periods=48, freq="MS"), None, 48).grid
    cycle, mean = Cycle.parse("1y", grid), size * np.array([-0.6, 0.8])
    points = np.random.default_rng(1).multivariate_normal(mean, [[1, 0.3], [0.3, 0.7]], 100_000)
    found = cycle_summaries(cycle, np.array([*mean, 1, 0.3, 0.7])[:, None], grid, 0.9)
    drawn = cycle.parameters(points.T, grid).values()
    for own, draws in zip(found.reshape(2, 4), drawn, strict=True):
        expected = [draws.mean(), draws.std(), *np.quantile(draws, [0.05, 0.95])]
        np.testing.assert_allclose(own, expected, atol=0.08 * draws.std())
