"""The core's effective sample size and R-hat, against ArviZ's."""

import subprocess
import sys

import numpy as np
import pytest
from arviz_stats.base import array_stats
from longwave._posterior.summary import convergence
from scipy import signal, stats


def autoregressive(chains, draws, ar):
    shocks = np.random.default_rng(draws).standard_normal((12, chains, draws))
    return signal.lfilter([1], [1, -ar], shocks)


def split_r_hat(values):
    """ArviZ gives no R-hat for a lone chain, so hand it the halves' normal scores."""
    half = values.shape[2] // 2
    halves = np.concatenate([values[..., :half], values[..., -half:]], axis=1)

    def of_ranks(x):
        ranks = stats.rankdata(x.reshape(len(x), -1), axis=1).reshape(x.shape)
        scores = stats.norm.ppf((ranks - 0.375) / (x[0].size + 0.25))
        return array_stats.rhat(scores, chain_axis=1, draw_axis=2, method="identity")

    distances = np.abs(halves - np.median(halves, axis=(1, 2), keepdims=True))
    return np.maximum(of_ranks(halves), of_ranks(distances))


KINDS = {
    "smooth": lambda x: x,
    "tied": np.round,
    "mostly zero": lambda x: np.where(x > np.quantile(x, 0.6, axis=2, keepdims=True), x, 0),
    "apart": lambda x: x + 3 * np.arange(x.shape[1])[:, None],
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("ar", [-0.6, 0, 0.95])
@pytest.mark.parametrize(("chains", "draws"), [(4, 300), (3, 101), (2, 21), (1, 400), (1, 255)])
def test_diagnostics_match_arviz(kind, ar, chains, draws):
    values = KINDS[kind](autoregressive(chains, draws, ar))
    found = convergence(values)
    ess = array_stats.ess(values, chain_axis=1, draw_axis=2, method="bulk")
    lone = chains == 1
    r_hat = split_r_hat(values) if lone else array_stats.rhat(values, chain_axis=1, draw_axis=2)
    np.testing.assert_allclose(found["ess_bulk"], ess, rtol=1e-6)
    np.testing.assert_allclose(found["r_hat"], r_hat, rtol=1e-6)


def test_constant_and_stuck_chains_get_finite_diagnostics():
    found = convergence(np.array([np.zeros((2, 50)), [[1.0] * 50, [2.0] * 50]]))
    assert (found["ess_bulk"][0], found["r_hat"][0]) == (100, 1)
    assert found["ess_bulk"][1] < 5
    assert found["r_hat"][1] == 99


def test_a_summary_needs_no_slow_imports():
    script = (
        "import sys, longwave as lw; lw.fit(lw.simulate(64, d=0.2, seed=1), seed=1).summary();"
        "print({'arviz_stats', 'scipy.stats', 'xarray'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
