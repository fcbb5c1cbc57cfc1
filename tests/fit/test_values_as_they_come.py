"""Limits, counts, zeros, rounding, skew and extremes, with no options."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, signal, stats


def rng(seed=0):
    return np.random.default_rng(seed)


def months(values):
    return pd.Series(values, pd.date_range("1990", periods=len(values), freq="MS"))


def years(values, start=1950):
    return pd.Series(values, pd.Index(start + np.arange(len(values)), name="year"))


def interval(fit, name="slope"):
    return fit.summary().loc[name, ["lower", "upper"]].to_numpy()


def covers(fit, value, name="slope"):
    low, high = interval(fit, name)
    return fit.status == "ok" and low < value < high


@pytest.mark.parametrize("seed", range(3))
def test_a_better_laboratory_is_no_trend(seed):
    y, limits = np.exp(rng(seed).standard_normal(240)), np.repeat([1.0, 0.2], 120)
    fit = lw.fit(months(np.maximum(y, limits)), censored=y < limits, seed=1)
    assert covers(fit, 0) and fit.changes().empty
    assert fit.choices["censored"] == np.sum(y < limits) and fit.choices["family"] == "skewed"
    assert fit.trend()["mean"].mean() == pytest.approx(y.mean(), rel=0.1)


@pytest.mark.parametrize("side", ["<", ">"])
def test_a_named_line_under_limits_is_a_tobit_fit(side):
    t, sign = np.arange(200), 1 if side == "<" else -1
    latent, limits = 0.01 * t + rng(1).standard_normal(200), np.repeat([1.5, 0.5], 100)
    hidden, y = latent < limits, np.maximum(latent, limits)

    def loss(point):
        z = (y - point[0] - point[1] * t / 100) / np.exp(point[2])
        return -np.where(hidden, stats.norm.logcdf(z), stats.norm.logpdf(z) - point[2]).sum()

    tobit = optimize.minimize(loss, [0, 1, 0])
    slope, error = tobit.x[1] / 100, tobit.hess_inv[1, 1] ** 0.5 / 100
    flags = np.where(hidden, side, "")
    draws = lw.fit(sign * y, censored=flags, trend="linear", noise="white", seed=1).draws["slope"]
    assert sign * draws.mean() == pytest.approx(slope, abs=error / 4)
    assert draws.std() == pytest.approx(error, rel=0.15)


@pytest.mark.parametrize("kind", ["counts", "spring", "percentage"])
def test_a_run_at_a_bound_is_data(kind):
    noise, t = rng(2).standard_normal(64), np.arange(64)
    y, end = {
        "counts": (rng(2).poisson(40, 64) * (t < 55), 0),
        "spring": (np.maximum(10 - t / 5 + noise, 0), 0),
        "percentage": (np.minimum(50 + t + 3 * noise, 100), 100),
    }[kind]
    fit = lw.fit(years(y), seed=1)
    assert fit.status == "ok" and not fit.choices["set_aside"] and end in fit.choices["bounds"]
    assert fit.forecast(1)["median"].item() == end
    assert fit.trend()["mean"].iloc[-1] == pytest.approx(end, abs=0.03 * np.ptp(y))


@pytest.mark.parametrize(
    "y",
    [
        (np.maximum(np.arange(-100, 170), 0) ** 2 / 5000).round(1),
        rng(3).poisson(30 * np.exp(-np.arange(120) / 15)),
        (0.7 * np.arange(200) + 0.1 * rng(3).standard_normal(200)).round(),
    ],
    ids=["rounded curve", "dying counts", "creep"],
)
def test_smooth_rounded_values_are_not_taken_as_interpolated(y):
    fit = lw.fit(y, seed=1, draws=100)
    assert not fit.choices["set_aside"]
    assert np.abs(fit.trend()["mean"] - y).mean() < 0.06 * np.ptp(y)


def test_stalls_overrides_the_judgement():
    y = rng(4).standard_normal(200) + 3
    stuck, dry = (
        np.where(np.abs(np.arange(200) - 100) < 15, y[85], y),
        np.abs(y) * (np.arange(200) < 170),
    )
    for series, stalls, count in [
        (stuck, None, 1),
        (stuck, "keep", 0),
        (dry, None, 0),
        (dry, "drop", 1),
    ]:
        assert len(lw.fit(series, stalls=stalls, seed=1, draws=20).choices["set_aside"]) == count


@pytest.mark.parametrize("seed", range(3))
def test_many_extremes_of_one_sign_count_towards_the_mean(seed):
    extreme = rng(seed).random(360) < np.linspace(0, 0.15, 360)
    y = months(rng(seed + 10).standard_normal(360) + 8 * extreme)
    fit = lw.fit(y, seed=1)
    assert covers(fit, 0.04) and fit.draws["slope"].mean() > 0.02


def test_a_few_blunders_are_no_skew():
    y = 10 + rng(5).standard_normal(600)
    y[[50, 300, 480, 590]] += 25
    fit = lw.fit(y, seed=1)
    assert fit.choices["family"] == "gaussian" and covers(fit, 0)
    assert fit.trend()["mean"].mean() == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize("kind", ["counts", "rain", "shop"])
def test_nothing_is_negative(kind):
    own, dates = rng(6), pd.date_range("2020", periods=400)
    y = {
        "counts": own.poisson(2, 400),
        "rain": (own.gamma(0.7, 6, 400) * (own.random(400) < 0.4)).round(1),
        "shop": (500 + 60 * own.standard_normal(400)).round(2) * (dates.day_of_week < 5),
    }[kind]
    fit = lw.fit(pd.Series(y, dates), seed=1)
    assert fit.choices["family"] == ("counts" if kind == "counts" else "amounts")
    assert covers(fit, 0)
    for table in (
        fit.trend(simultaneous=True),
        fit.fitted(),
        fit.forecast(14),
        fit.forecast_draws(3),
    ):
        assert table.min(axis=None) >= 0
    assert fit.forecast(14)["mean"].mean() == pytest.approx(y.mean(), rel=0.25)
    assert fit.fitted()["mean"].mean() == pytest.approx(y.mean(), rel=0.05)


def test_counts_are_given_at_the_mean_exposure():
    exposure = np.linspace(1, 4, 150)
    fit = lw.fit(rng(7).poisson(5 * exposure), exposure=exposure, seed=1)
    assert fit.choices["family"] == "counts" and covers(fit, 0)
    assert fit.trend()["mean"].mean() == pytest.approx(12.5, rel=0.06)


def pulsing(rate, kept):
    return 20 + signal.lfilter(
        [1], [1, -kept], rng(8).exponential(6, 1000) * (rng(9).random(1000) < rate)
    )


def test_a_rounded_level_with_rare_pulses_gets_a_verdict():
    fit = lw.fit(pulsing(0.03, 0.97).round(1), seed=1)
    assert covers(fit, 0) and not fit.choices["set_aside"]


@pytest.mark.parametrize("rate", [0.01, 0.02])
def test_a_level_that_rests_at_its_floor_is_kept(rate):
    assert not lw.fit(pulsing(rate, 0.9).round(), seed=1, draws=8).choices["set_aside"]


def test_the_slope_and_coefficients_of_skewed_values_are_those_of_the_mean():
    t, x = np.arange(600) / 600, rng(10).standard_normal(600)
    fit = lw.fit(np.exp(t + 0.3 * x + 0.7 * rng(11).standard_normal(600)), {"x": x}, seed=1)
    assert fit.choices["family"] == "skewed"
    assert covers(fit, np.polyfit(600 * t, np.exp(t + (0.3**2 + 0.7**2) / 2), 1)[0])
    assert covers(fit, 0.3 * np.exp(t + (0.3**2 + 0.7**2) / 2).mean(), "beta[x]")


def test_minima_are_maxima_turned_over():
    y = stats.genextreme.rvs(-0.15, 100, 30, 120, random_state=1) + 0.5 * np.arange(120)
    run = {"seed": 1, "draws": 1500}
    up, down = lw.fit(y, family="maxima", **run), lw.fit(-y, family="minima", **run)
    np.testing.assert_allclose(interval(up), -interval(down)[::-1], atol=0.06)


def test_gaussian_values_keep_the_gaussian_answer():
    y = lw.simulate(400, d=0.3, seed=1) + 0.01 * np.arange(400)
    learned, named = lw.fit(y, seed=1), lw.fit(y, family="gaussian", seed=1)
    assert learned.choices["family"] == "gaussian"
    np.testing.assert_array_equal(learned.draws["slope"], named.draws["slope"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"family": "counts"}, "which counts cannot"),
        ({"family": "amounts"}, "which amounts cannot"),
        ({"family": "skewed", "sigma": 0.1}, "sigma"),
        ({"family": "skewed", "method": "ko"}, "method 'ko'"),
        ({"exposure": np.r_[0, np.ones(49)]}, "exposure is 0 in row 1"),
        ({"censored": np.ones(50, bool)}, "not limits"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_a_family_cannot_hold_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        lw.fit(rng(12).standard_normal(50), **options)


def test_wild_values_under_a_named_noise_get_a_status():
    Y = pd.DataFrame({name: lw.simulate(200, d=0.2, seed=k) for k, name in enumerate("abc")})
    Y.loc[[170, 180, 190], "b"] = -999
    result = lw.fit_many(Y, trend="linear", noise="power-law", seed=1)
    assert result["status"].tolist() == ["ok", "wild values", "ok"]
    assert not result["stands_out"].any()
