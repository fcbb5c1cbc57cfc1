"""What follows a fit uses the posterior that was fitted."""

import pickle

import longwave as lw
import numpy as np


def test_a_wild_last_point_barely_moves_the_forecast():
    y = lw.simulate(600, d=0.3, seed=1)
    clean = lw.fit(y, seed=1).forecast(1).iloc[0]
    y[-1] += 25
    fit = lw.fit(y, seed=1)
    for each in (fit, pickle.loads(pickle.dumps(fit))):
        np.testing.assert_allclose(each.forecast(1).iloc[0], clean, atol=0.8)


def test_warns_when_the_gap_solver_falls_short():
    y = lw.simulate(6000, d=1.4, seed=1)
    y[1000:5000] = np.nan
    short = {"trend": "linear", "seed": 1, "chains": 1, "draws": 8, "warmup": 2}
    for noise, falls_short in (("arfima(8,1.49,0)", True), ("white", False)):
        warnings = lw.fit(np.cumsum(np.nan_to_num(y)) + 0 * y, noise=noise, **short).warnings
        assert any("could not be drawn exactly" in each for each in warnings) == falls_short


def test_one_seed_gives_unrelated_series_unrelated_draws():
    one, other = (lw.simulate(300, d=0.2, seed=seed) for seed in (1, 2))
    first, second, again = (
        lw.fit(y, trend="linear", draws=300, seed=1).draws["slope"].ravel()
        for y in (one, other, 1000 * one + 5)
    )
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.15
    np.testing.assert_allclose(again, 1000 * first, rtol=1e-3, atol=1e-3)
