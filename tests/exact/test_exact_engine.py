"""The engine with no chain, against dense algebra and against the chain."""

import longwave as lw
import numpy as np
import pytest

from benchmarks.exactness import Case, compare
from tests.dense_posterior import dense_posterior, noise_covariance


@pytest.mark.parametrize(
    ("case", "n"),
    [
        (Case(-0.4), 16),
        (Case(-0.4), 300),
        (Case(0.45), 97),
        (Case(1.3), 700),
        (Case(1.45), 60),
        (Case(0.3, ar=0.5), 150),
        (Case(0.6, ar=-0.8), 70),
        (Case(0.1, ma=0.8), 150),
        (Case(0.3, white=1), 150),
        (Case(0.4, gaps="scattered"), 200),
        (Case(0.9, gaps="in blocks"), 200),
        (Case(0.4, gaps="sparse"), 400),
        (Case(0.3, uneven_errors=True), 150),
    ],
    ids=str,
)
def test_the_posterior_is_the_dense_one(case, n):
    for name, (distance, ratio, width) in compare(case, n, seed=1, draws=5000).items():
        assert abs(distance) < 0.1, name
        assert 0.95 < width < 1.05, name
        # If d may come near 1.5, the slope has no finite variance.
        assert name == "slope" or 0.95 < ratio < 1.05, name


@pytest.mark.parametrize("share", [0, 0.3, 0.8])
@pytest.mark.parametrize("d", [0.3, 1.2])
def test_the_level_is_the_mean_of_the_record_with_its_gaps_kriged(d, share):
    n, rng = 200, np.random.default_rng(2)
    x = rng.standard_normal(n)
    y = 5 + 0.05 * np.arange(n) + x + lw.simulate(n, d=d, seed=2)
    y[40 : 40 + int(share * 180)] = np.nan
    fit = lw.fit(y, x, trend="linear", noise=f"arfima(0,{d},0)", draws=5000, seed=1)
    seen, covariance = ~np.isnan(y), noise_covariance(n, d)
    # A flat prior is a wide normal one.
    line = np.column_stack([np.ones(n), np.linspace(-1, 1, n)])
    covariance = covariance + 1e6 * line @ line.T
    observed = (covariance + 1e6 * np.outer(x, x))[np.ix_(seen, seen)]
    weights = np.linalg.solve(observed, covariance.mean(axis=0)[seen])
    variance = covariance.mean() - weights @ covariance.mean(axis=0)[seen]
    record = fit._record
    level = record.data.centre + record.data.scale * record.posterior.level
    level -= fit.draws["beta[x1]"].ravel() * x.mean()
    assert level.std() == pytest.approx(np.sqrt(variance * fit.draws["sigma2"].mean()), rel=0.05)
    assert level.mean() == pytest.approx(weights @ y[seen], abs=0.1 * level.std())


def test_draws_are_independent_and_do_not_depend_on_threads():
    y = lw.simulate(400, d=0.3, ar=[0.5], seed=3)
    one, three = (
        lw.fit(y, trend="linear", noise="arfima(1,d,0)", seed=1, threads=t) for t in (1, 3)
    )
    for name, draws in one.draws.items():
        np.testing.assert_array_equal(draws, three.draws[name])
        assert abs(np.corrcoef(draws[:, 1:].ravel(), draws[:, :-1].ravel())[0, 1]) < 0.08
    assert one.summary()["ess_bulk"].min() > 1500


@pytest.mark.parametrize("noise", ["arfima(1,d,1)", "flicker+random-walk+white", "fgn"])
def test_the_chain_agrees(noise):
    n, rng = 500, np.random.default_rng(4)
    y = lw.simulate(n, d=0.3, ar=[-0.5], ma=[-0.3] if "1" in noise else [], seed=4)
    y += np.cumsum(0.2 * rng.standard_normal(n)) * ("walk" in noise)
    x = rng.standard_normal(n)
    assert_the_chain_agrees(y + x, x, noise, draws=3000)


def assert_the_chain_agrees(y, x, noise, draws):
    options = {"trend": "linear", "noise": noise, "seed": 1, "draws": draws}
    exact = lw.fit(y, x, **options)
    assert exact.summary()["ess_bulk"].min() > 3 * draws
    # Selection needs the chain, and keeps so clear an effect in every draw.
    chain = lw.fit(y, x, select=True, **options)
    for name, draws in exact.draws.items():
        ours, theirs = (np.quantile(d, [0.16, 0.5, 0.84]) for d in (draws, chain.draws[name]))
        np.testing.assert_allclose(ours, theirs, atol=0.15 * (ours[2] - ours[0]), err_msg=name)


def test_a_start_from_the_bridged_series_finds_the_chains_posterior():
    n, rng = 1500, np.random.default_rng(8)
    x = rng.standard_normal(n)
    y = x + lw.simulate(n, d=0.7, seed=8) + 1.5 * rng.standard_normal(n)
    y[rng.random(n) < 0.14] = np.nan
    assert_the_chain_agrees(y, x, "power-law+white", draws=1000)


def test_a_series_too_smooth_for_any_d_has_the_dense_posterior():
    y = np.random.default_rng(7).standard_normal(100).cumsum().cumsum()
    mean, sd, _ = dense_posterior(y, np.empty((100, 0)))["d"]
    draws = lw.fit(y, trend="linear", noise="power-law", seed=1).draws["d"]
    assert (draws.mean(), draws.std()) == pytest.approx((mean, sd), abs=0.2 * sd)


def test_a_long_series_has_the_whittle_width():
    n = 200_000
    fit = lw.fit(lw.simulate(n, d=1.2, seed=5), trend="linear", noise="power-law", seed=1)
    sd = np.sqrt(6 / n) / np.pi
    assert fit.draws["d"].std() == pytest.approx(sd, rel=0.06)
    assert fit.draws["d"].mean() == pytest.approx(1.2, abs=3 * sd)


@pytest.mark.parametrize("share", [0, 0.3, 0.6])
def test_misfit_is_found_only_where_it_is_with_any_gaps(share):
    y = lw.simulate(600, d=0.8, seed=6)
    y[np.random.default_rng(6).random(600) < share] = np.nan
    for noise, misfits in {"power-law": False, "white": True}.items():
        warnings = lw.fit(y, trend="linear", noise=noise, seed=1).warnings
        assert any("misfits" in warning for warning in warnings) == misfits, noise
