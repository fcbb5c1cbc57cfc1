"""A draw's mean, against the sum of its parts written out point by point."""

import longwave as lw
import numpy as np
import pytest
from longwave._fit.result import record_of
from longwave._posterior import mean as means
from longwave._posterior.mean import Mean

FIRST, COUNT = 3, 90


@pytest.fixture(scope="module", params=["linear", "piecewise"])
def record(request):
    rng = np.random.default_rng(0)
    x, i = rng.standard_normal(100), np.arange(100)
    y = x + 6 * (i >= 40) + 0.3 * rng.standard_normal(100)
    y[:FIRST] = y[FIRST + COUNT :] = np.nan
    options = {"trend": request.param, "noise": "white", "draws": 50, "chains": 2}
    return record_of(lw.fit(y, {"x": x}, bends=[70], seed=1, threads=1, **options))


def written_out(mean, point, row, draw):
    posterior, place = mean.record.posterior, point - FIRST
    total = mean.record.design.matrix[point] @ (posterior.coefficients[draw] * mean.columns)
    if not mean.trend:
        return total
    if not posterior.has_free_trend:
        return total + posterior.level[draw] + posterior.slope[draw] * (place - (COUNT - 1) / 2)
    nearest, jumps = min(max(place, 0), COUNT - 1), posterior.jumps
    total += posterior.trend_draws[row, nearest] + posterior.slope[draw] * (place - nearest)
    passed = (jumps.rows == row) & (jumps.positions <= nearest)
    return total - jumps.sizes[passed].sum() * (not mean.jumps)


@pytest.mark.parametrize(("trend", "jumps"), [(True, True), (True, False), (False, True)])
@pytest.mark.parametrize("columns", [[True, True], [False, True], [False, False]])
def test_blocks_and_sums_are_those_of_the_parts(record, columns, trend, jumps, monkeypatch):
    mean, rows = Mean(record, np.array(columns), trend, jumps), np.array([7, 0, 7, 20])
    draws = mean.draws[rows]
    slow = np.array(
        [[written_out(mean, k, *own) for own in zip(rows, draws, strict=True)] for k in range(100)]
    )
    for points in (slice(None), slice(0, 2), slice(50, 97)):
        np.testing.assert_allclose(mean.at(points, draws), slow[points], atol=1e-6)
    monkeypatch.setattr(means, "_BLOCK_CELLS", 3 * COUNT)
    shares = np.sin(np.arange(COUNT))
    np.testing.assert_allclose(
        mean.summed(shares)[rows], shares @ slow[record.data.span], atol=1e-5
    )
