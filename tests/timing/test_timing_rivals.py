"""What the core is timed against must do the work that it claims to."""

import longwave as lw
import numpy as np
import pytest
from longwave._core import timing

from benchmarks.timing.cases import regression
from benchmarks.timing.numpy_adaptive import AdaptiveSweep


def test_the_floor_draws_uniforms_and_takes_exponentials():
    values = np.linspace(-1, 2, 1024)
    assert timing.floor_passes(values, 500) == pytest.approx(np.exp(values).mean() / 2, rel=0.005)


@pytest.mark.parametrize(("covariates", "select"), [(1, False), (8, True)])
def test_the_numpy_sweep_finds_the_default_posterior(covariates, select):
    case = regression(512, seed=0, covariates=covariates)
    chain, draws = AdaptiveSweep(case, select=select), []
    for _ in range(700):
        chain.sweep()
        draws.append((chain.d, chain.scale, chain.beta[1]))
    draws = np.array(draws[100:])
    fit = lw.fit(case.y, case.X, noise="power-law", select=select, seed=1)
    ours = fit.summary().loc[["d", "sigma2", "beta[x1]"]]
    assert np.all(np.abs(draws.mean(axis=0) - ours["mean"]) < 0.5 * ours["sd"])
    np.testing.assert_allclose(draws.std(axis=0), ours["sd"], rtol=0.25)
