"""Effects that are curved, gradual, circular or varying."""

import pickle

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._fit.result import record_of
from longwave._model.scenarios import scenario_rows
from scipy.signal import lfilter

N = 300
SHORT = {"seed": 1, "draws": 150}


@pytest.fixture
def rng():
    return np.random.default_rng(22)


def holds(row, truth):
    return row["lower"] < truth < row["upper"]


@pytest.fixture(scope="module")
def bowl():
    rng = np.random.default_rng(1)
    x = rng.uniform(-2, 2, N)
    return lw.fit(3 * x**2 + rng.normal(size=N), {"x": x}, seed=1)


@pytest.fixture(scope="module")
def slow():
    rng = np.random.default_rng(2)
    x = rng.normal(size=N).cumsum()
    y = lfilter([0.3], [1, -0.7], x + rng.normal(size=N))
    return lw.fit(y, {"x": x}, seed=1), x


def test_a_u_shape_is_found_and_named(bowl):
    assert bowl.choices["effects"] == {"x": "curved"}
    assert "U-shaped" in bowl.finding
    assert "a curved effect of x" in repr(bowl)
    curve = bowl.effect("x", baseline=0)
    np.testing.assert_allclose(curve["mean"], 3 * curve.index**2, atol=0.7)
    assert np.diff(bowl.forecast(2, {"x": [0, 1.5]})["mean"])[0] == pytest.approx(6.75, abs=0.5)
    assert len(bowl.plot_effect().axes) == 1


def test_beta_is_the_slope_of_the_curve_over_the_values(rng):
    x = rng.uniform(0, 2, N)
    fit = lw.fit(3 * x**2 + rng.normal(size=N), {"x": x}, **SHORT)
    slope = np.polyfit(x, fit.effect(at=x)["mean"], 1)[0]
    assert fit.draws["beta[x]"].mean() == pytest.approx(slope, rel=1e-6)
    assert fit.effect(at=x)["mean"].mean() == pytest.approx(0, abs=1e-9)


def test_a_gradual_effect_is_the_sustained_one(slow):
    fit, x = slow
    assert holds(fit.summary().loc["beta[x]"], 1)
    response = fit.effect("x")["mean"]
    np.testing.assert_allclose(response, 1 - 0.7 ** (response.index + 1), atol=0.08)
    assert response.iloc[-1] == pytest.approx(fit.draws["beta[x]"].mean())
    assert "at once" in fit.finding
    assert "slow and fast" not in fit.finding
    held, raised = (fit.forecast(6, {"x": np.full(6, x[-1] + k)})["mean"] for k in (0, 1))
    np.testing.assert_allclose(raised - held, response[:6], atol=0.01)


def test_supposed_values_have_held_for_long(slow):
    record = record_of(slow[0])
    rows = scenario_rows(record.design, {"x": [0, 1]})[1]
    rises = record.posterior.coefficients @ (rows[1] - rows[0]) * record.data.scale
    np.testing.assert_allclose(rises, slow[0].draws["beta[x]"].ravel())


def test_smeared_blocks_go_to_the_covariate_and_not_to_the_trend(rng):
    x = np.arange(256) // 16 % 2.0
    records = np.convolve(x, np.ones(6) / 6)[:256] + 0.1 * rng.normal(size=(5, 256))
    fits = [lw.fit(y, {"x": x}, **SHORT) for y in records]
    assert np.median([own.draws["beta[x]"].mean() for own in fits]) == pytest.approx(1, abs=0.07)
    assert np.ptp((fit := fits[0]).trend()["mean"]) < 0.1
    assert fit.choices["cycles"] == []


@pytest.mark.parametrize("model", [{}, {"trend": "linear", "noise": "power-law"}])
def test_errors_in_a_covariate_show_as_slow_and_fast_effects(rng, model):
    walk = rng.normal(size=N).cumsum()
    fit = lw.fit(walk + rng.normal(size=N), {"x": walk + rng.normal(size=N)}, seed=1, **model)
    assert "slow and fast changes of x give different effects" in fit.finding


def test_a_plain_effect_stays_plain_and_so_does_a_named_model(rng):
    x, noise = rng.normal(size=(2, N))
    assert lw.fit(x + noise, {"x": x}, **SHORT).choices["effects"] == {"x": "linear"}
    for options in ({"effects": "linear"}, {"trend": "linear", "noise": "white"}):
        assert record_of(lw.fit(x**2 + noise, {"x": x}, **options, **SHORT)).design.names == ["x"]


def test_a_skewed_driver_gets_a_curve_that_is_safe_beyond_its_samples(rng):
    flow = np.exp(1.2 * rng.normal(size=N))
    y = np.log(flow) + 0.3 * rng.normal(size=N)
    fit = lw.fit(y, {"flow": flow}, **SHORT)
    at = [*np.quantile(flow, [0.01, 0.2, 0.8, 0.99]), 5 * flow.max()]
    errors = fit.effect(at=at, baseline=1)["mean"] - np.log(at)
    assert errors.abs().iloc[:-1].max() < 0.25
    assert abs(errors.iloc[-1]) < 1


def test_a_direction_is_circular_as_a_covariate_and_refused_as_the_series(rng):
    wind = (40 * rng.normal(size=N)).cumsum() % 360
    fit = lw.fit(2 * np.cos(np.radians(wind - 350)) + rng.normal(size=N), {"x": wind}, **SHORT)
    assert fit.choices["effects"] == {"x": "circular"}
    assert fit.draws["direction[x]"].mean() == pytest.approx(350, abs=8)
    assert fit.effect().loc[0, "mean"] == pytest.approx(fit.effect().loc[360, "mean"])
    for degrees in (wind, np.degrees(rng.vonmises(0, 2, N)) % 360, wind - 180):
        with pytest.raises(ValueError, match=r"wraps from (360 to 0|180 to -180)"):
            lw.fit(degrees)
    rain = rng.gamma(0.7, size=N)
    assert lw.fit(rain * 358 / rain.max(), trend="linear", noise="white").status == "ok"


def test_a_varying_effect_is_followed_through_time(rng):
    x, truth = rng.normal(size=N), 1 + np.sin(np.linspace(0, 2 * np.pi, N))
    fit = lw.fit(truth * x + 0.5 * rng.normal(size=N), {"x": x}, effects="varying", **SHORT)
    assert np.abs(fit.effect()["mean"] - truth).mean() < 0.12
    assert holds(fit.summary().loc["beta[x]"], 1)


def test_a_curve_through_a_family_is_that_of_the_mean(rng):
    x = rng.uniform(-2, 2, N)
    fit = lw.fit(rng.poisson(5 * np.exp(-(x**2))), {"x": x}, **SHORT)
    assert fit.choices["family"] == "counts"
    assert fit.effect(at=0, baseline=1.8)["mean"].item() == pytest.approx(4.8, abs=0.7)


def test_selection_keeps_a_u_shape_among_many_candidates(rng):
    X = rng.normal(size=(N, 40))
    fit = lw.fit(X[:, 4] ** 2 + X[:, 9] + rng.normal(size=N), X, select=True, **SHORT)
    assert list(fit.inclusion()[lambda shares: shares > 0.5].index) == ["x5", "x10"]
    assert len(record_of(fit).design.names) < 70


@pytest.mark.parametrize("lag", [3, (0, 6)])
def test_a_delayed_covariate_can_be_curved(rng, lag):
    x = rng.normal(size=N + 3)
    fit = lw.fit(x[:N] ** 2 + 0.5 * rng.normal(size=N), {"x": x[3:]}, lags={"x": lag}, **SHORT)
    assert fit.effect(at=1.5, baseline=0)["mean"].item() == pytest.approx(2.25, abs=0.4)
    ahead = fit.forecast(3, {"x": np.zeros(3)})["mean"]
    np.testing.assert_allclose(ahead, x[N:] ** 2, atol=0.6)


def test_rows_that_share_a_time_keep_their_own_place_on_the_curve(rng):
    x, time = rng.uniform(-2, 2, N), np.sort(rng.integers(0, 150, N) + 0.01 * rng.random(N))
    fit = lw.fit(3 * x**2 + rng.normal(size=N), {"x": x}, time=time, **SHORT)
    assert fit.effect(at=1.5, baseline=0)["mean"].item() == pytest.approx(6.75, abs=0.6)


def test_shapes_survive_saving(bowl, slow):
    for fit in (bowl, slow[0]):
        again, X = pickle.loads(pickle.dumps(fit)), {"x": [0.5, 9.0]}
        pd.testing.assert_frame_equal(again.effect(), fit.effect())
        pd.testing.assert_frame_equal(again.forecast(2, X), fit.forecast(2, X))
        assert repr(again) == repr(fit)


@pytest.mark.parametrize("trend", ["wavelet", "linear"])
def test_each_of_many_series_gets_its_own_shape(rng, trend):
    x = rng.normal(size=120)
    table = pd.DataFrame({"bowl": x**2, "line": x}) + 0.5 * rng.normal(size=(120, 2))
    chances = lw.fit_many(table, {"x": x}, trend=trend, seed=1)["curved[x]"].fillna(0)
    assert chances["bowl"] > 0.99
    assert chances["line"] < 0.5


def test_contributions_add_up_to_the_change(rng):
    rise = np.linspace(0, 1, N)
    x = 2 * rise + rng.normal(size=N)
    table = lw.fit(rise + 1.5 * x + 0.3 * rng.normal(size=N), {"x": x}, **SHORT).contributions()
    assert list(table.index) == ["trend", "x", "total"]
    assert holds(table.loc["trend"], 1)
    assert table.loc["x", "mean"] == pytest.approx(1.5 * np.polyfit(rise, x, 1)[0], rel=0.03)
    assert table["share"].iloc[:2].sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"effects": {"z": "curved"}}, "not a numeric column"),
        ({"effects": {"x": "wiggly"}}, "effect of 'x'"),
        ({"effects": {"x": "circular+gradual"}}, "no other kind"),
        ({"effects": {"on": "curved"}}, "only two values"),
        ({"effects": "gradual", "lags": {"x": (0, 3)}}, "give one lag"),
        ({"effects": "gradual", "method": "ko"}, "only linear effects"),
        ({"cycles": {12: "moving"}}, "changing"),
    ],
)
def test_refusals(rng, options, cause):
    X = {"x": rng.normal(size=64), "on": rng.integers(0, 2, 64)}
    with pytest.raises(ValueError, match=cause):
        lw.fit(rng.normal(size=64), X, **options)
