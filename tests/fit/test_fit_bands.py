import numpy as np
import pytest
from longwave._posterior import bands
from longwave._posterior.bands import Curves, band
from longwave._posterior.summary import convergence, describe


def curves_of(draws, sd=None):
    """`draws` is (points, count), about a known mean of zero."""
    return Curves(np.zeros(len(draws)), draws.shape[1], lambda rows: draws[rows].astype("f4"), sd)


def wandering(rng, points, count):
    return np.cumsum(rng.standard_normal((points, count)), axis=0)


@pytest.mark.parametrize("count", [40, 159, 160, 600])
@pytest.mark.parametrize("level", [0.5, 0.95, 0.995])
def test_bands_hold_fresh_draws_at_their_level(count, level):
    rng = np.random.default_rng(count)
    at_a_point, everywhere = [], []
    for _ in range(120):
        curves, fresh = curves_of(wandering(rng, 30, count)), wandering(rng, 30, 300).T
        lower, upper = band(curves, level, simultaneous=False)
        at_a_point.append(((lower <= fresh) & (fresh <= upper)).mean())
        lower, upper = band(curves, level, simultaneous=True)
        everywhere.append(((lower <= fresh) & (fresh <= upper)).all(axis=1).mean())
    slack = 0.07 * np.sqrt(level * (1 - level))
    assert np.mean(at_a_point) == pytest.approx(level, abs=slack)
    assert np.mean(everywhere) == pytest.approx(level, abs=slack)


def test_rare_spikes_do_not_blow_up_the_band_where_it_is_already_wide():
    rng = np.random.default_rng(0)

    def spiky(count):
        draws = np.outer(np.linspace(-1, 1, 400) ** 3, rng.standard_normal(count))
        draws[rng.integers(400, size=count), np.arange(count)] += 2 * rng.standard_normal(count)
        return draws

    _, upper = band(curves_of(spiky(1000)), 0.95, simultaneous=True)
    assert (upper >= np.abs(spiky(4000)).T).all(axis=1).mean() == pytest.approx(0.95, abs=0.025)
    assert upper[0] < 4 * upper[200]


def test_a_skewed_posterior_gets_a_skewed_band():
    draws = np.random.default_rng(0).exponential(size=(3, 20000)) - 1
    lower, upper = band(curves_of(draws), 0.9, simultaneous=False)
    np.testing.assert_allclose(lower, -np.log(0.95) - 1, atol=0.01)
    np.testing.assert_allclose(upper, -np.log(0.05) - 1, atol=0.1)


@pytest.mark.parametrize("count", [40, 300])
@pytest.mark.parametrize("simultaneous", [False, True])
def test_bands_widen_with_the_level_and_ignore_the_block_size(count, simultaneous, monkeypatch):
    curves = curves_of(np.random.default_rng(1).standard_t(3, size=(50, count)))
    levels = (0.01, 0.5, 0.9, 0.97, 0.99, 0.9999)
    uppers = [band(curves, level, simultaneous=simultaneous)[1] for level in levels]
    assert (np.diff(uppers, axis=0) >= 0).all()
    monkeypatch.setattr(bands, "_BLOCK_CELLS", 7 * count)
    np.testing.assert_allclose(band(curves, 0.9, simultaneous=simultaneous)[1], uppers[2])


@pytest.mark.parametrize("simultaneous", [False, True])
def test_a_curve_without_spread_has_a_band_of_no_width(simultaneous):
    lower, upper = band(curves_of(np.zeros((5, 200))), 0.95, simultaneous=simultaneous)
    assert not lower.any() and not upper.any()


@pytest.mark.parametrize("chains", [1, 2, 4])
@pytest.mark.parametrize("draws", [8, 9, 501])
def test_diagnostics_are_finite_for_any_draws(chains, draws):
    values = np.zeros((5, chains, draws))
    values[1, 0, 3] = 1.0
    values[2] = np.arange(chains)[:, None]
    values[3] = np.arange(draws) % 2
    values[4] = np.random.default_rng(0).standard_normal((chains, draws)) * 1e200
    for column in (describe(values, 0.9) | convergence(values)).values():
        assert np.isfinite(column).all()


def test_diagnostics_see_stuck_chains_in_any_units():
    noise = np.random.default_rng(0).standard_normal((4, 500))
    apart = noise + 3 * np.arange(4)[:, None]
    found = convergence(np.array([noise, apart, apart * 1e-24, np.ones_like(noise).cumsum(axis=0)]))
    assert found["r_hat"][0] < 1.01 and found["ess_bulk"][0] > 1500
    assert (found["r_hat"][1:] > 1.5).all() and (found["ess_bulk"][1:] < 50).all()
