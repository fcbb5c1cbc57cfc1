"""Inputs of the kinds that break similar tools."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest


def white(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def mean(fit, name):
    return fit.draws[name].mean()


def covers(fit, name, value, level=0.99):
    lower, upper = np.quantile(fit.draws[name], [(1 - level) / 2, (1 + level) / 2])
    return lower < value < upper


def assert_same_draws(one, other):
    assert list(one.draws) == list(other.draws)
    for name, draws in one.draws.items():
        np.testing.assert_array_equal(draws, other.draws[name])


def test_white_noise_has_no_memory():
    fits = [lw.fit(white(1000, seed), seed=seed, chains=1, draws=300) for seed in range(80)]
    assert abs(np.mean([mean(fit, "d") for fit in fits])) < 0.02
    assert sum(covers(fit, "d", 0, level=0.95) for fit in fits) >= 71  # 76 less 2.6 sd.


def test_a_random_walk_has_d_near_one():
    fit = lw.fit(white(1024).cumsum(), seed=1)
    assert np.median(fit.draws["d"]) == pytest.approx(1, abs=0.1)
    assert mean(lw.fit(white(1024).cumsum(), noise="power-law", seed=1), "d") == pytest.approx(
        1, abs=0.1
    )
    assert "spectral index" in str(fit) and "Hurst" not in str(fit)
    assert "non-stationary" in fit.finding


@pytest.mark.parametrize(
    "y, noise, bound",
    [
        (white(1024).cumsum(), "fgn", "upper bound of 0.5"),
        (white(1024).cumsum().cumsum(), "arfima(0,d,0)", "upper bound of 1.5"),
        (np.diff(white(1024)), "arfima(0,d,0)", "lower bound of -0.5"),
    ],
)
def test_a_bound_on_d_is_never_met_quietly(y, noise, bound):
    fit = lw.fit(y, trend="linear", noise=noise, seed=1, draws=200)
    assert any(bound in text for text in fit.warnings)


def test_a_switching_covariate_gets_its_name_and_size():
    x = pd.Series(np.where(np.arange(500) // 10 % 2, -1.0, 1.0), name="task")
    fit = lw.fit(3 * x + lw.simulate(500, d=0.2, seed=1), x, seed=1)
    assert mean(fit, "beta[task]") == pytest.approx(3, abs=0.2)
    assert "Hurst exponent" in str(fit)


def test_one_seed_gives_the_same_draws_on_any_number_of_threads():
    y = lw.simulate(300, d=0.3, seed=1)
    one, four = lw.fit(y, seed=5, threads=1), lw.fit(y, seed=5, threads=4)
    assert_same_draws(one, four)
    pd.testing.assert_frame_equal(one.trend(), four.trend())


def test_a_fresh_seed_is_reported_and_repeats_the_fit():
    first = lw.fit(white(100))
    assert f"seed {first.seed}" in str(first)
    assert_same_draws(first, lw.fit(white(100), seed=first.seed))
    assert lw.fit(white(100)).seed != first.seed


def test_every_point_is_used_at_any_length():
    y = 0.01 * np.arange(513) + lw.simulate(513, d=0.2, seed=2)
    widths = {}
    for n in (47, 511, 512, 513):
        fit = lw.fit(y[:n], seed=1, draws=1500)
        assert fit.n_observed == len(fit.trend()) == n
        nudged = lw.fit(np.append(y[: n - 1], y[n - 1] + 3), seed=1, draws=20)
        assert not np.array_equal(nudged.draws["d"], lw.fit(y[:n], seed=1, draws=20).draws["d"])
        quartiles = np.quantile([fit.draws["d"], fit.draws["slope"]], [0.25, 0.75], axis=(1, 2))
        widths[n] = quartiles[1] - quartiles[0]
    np.testing.assert_allclose(widths[513], widths[512], rtol=0.15)


def test_a_step_is_found_where_it_is():
    days = pd.date_range("2020-03-01", periods=203, name="day")
    trend = lw.fit(
        pd.Series(10.0 * (np.arange(203) >= 120) + 0.1 * white(203), days), seed=1
    ).trend()
    assert trend.index.equals(days)
    assert trend["mean"].diff().idxmax() == days[120]
    np.testing.assert_allclose(trend["mean"].iloc[[119, 120]], [0, 10], atol=0.4)


def test_a_ramp_keeps_its_ends():
    fit = lw.fit(10 * np.arange(256) / 255 + 0.1 * white(256), seed=1)
    np.testing.assert_allclose(fit.trend()["mean"].iloc[[0, -1]], [0, 10], atol=0.3)
    assert abs(mean(fit, "d")) < 0.15


@pytest.mark.parametrize("trend", ["wavelet", "linear"])
def test_absent_years_are_a_gap(trend):
    years = np.r_[1950:1980, 2000:2030]
    fit = lw.fit(0.5 * years + 0.3 * white(60), time=years, trend=trend, seed=1)
    assert mean(fit, "slope") == pytest.approx(0.5, abs=0.02)
    assert (fit.n_observed, fit.n_missing, fit.time_unit) == (60, 20, "year")
    assert "20 missing" in str(fit)


MONTHS = pd.date_range("1990-01-01", periods=240, freq="MS")


@pytest.mark.parametrize(
    "time",
    [
        list(MONTHS.strftime("%Y-%m-%d")),
        MONTHS.to_numpy().astype("M8[D]"),
        MONTHS.to_numpy().astype("M8[ns]"),
        MONTHS.to_period("M"),
        np.round(1990 + (np.arange(240) + 0.5) / 12, 3),
    ],
    ids=["iso", "days", "nanoseconds", "periods", "decimal years"],
)
def test_slopes_are_per_year_however_time_is_given(time):
    fit = lw.fit(2 * np.arange(240) / 12 + 0.2 * white(240), time=time, units="mm", seed=1)
    assert mean(fit, "slope") == pytest.approx(2, abs=0.02)
    assert "mm per year" in fit.finding


@pytest.mark.parametrize("trend", ["wavelet", "linear"])
def test_gaps_do_not_push_d_up(trend):
    found = []
    for seed in range(16):
        whole = 0.02 * np.arange(400) + lw.simulate(400, d=0.3, seed=seed)
        gapped = pd.Series(whole).drop([7, *range(150, 210)]).reindex(range(400))
        # A stretch that was filled in by a line is recognised, and counts as the gap that it is.
        versions = (whole, gapped.interpolate(), gapped)
        fits = [lw.fit(y, trend=trend, seed=1, chains=2, draws=200) for y in versions]
        found.append([mean(fit, "d") for fit in fits])
    complete, filled, with_gaps = np.mean(found, axis=0)
    assert [with_gaps, filled] == pytest.approx([complete, complete], abs=0.02)
    fit = fits[-1]
    assert fit.n_missing == 61
    assert np.isfinite(fit.trend()).all(axis=None) and np.isfinite(fit.summary()).all(axis=None)
    assert fit.residuals().isna().sum() == 61


@pytest.mark.parametrize("factor, shift", [(1e-12, 0), (1e12, 0), (1, 1e9)])
def test_units_of_y_do_not_matter(factor, shift):
    x = white(300, 1)
    y = 0.01 * np.arange(300) + x + lw.simulate(300, d=0.2, seed=3)
    plain, other = lw.fit(y, x, seed=1, draws=800), lw.fit(y * factor + shift, x, seed=1, draws=800)
    expected, found = plain.summary(), other.summary()
    factors = pd.Series(
        {"d": 1, "sigma2": factor**2, "slope": factor, "net_slope": factor, "beta[x1]": factor}
    )
    assert (abs(found["mean"] / factors - expected["mean"]) < 0.2 * expected["sd"]).all()
    np.testing.assert_allclose(found["sd"] / factors, expected["sd"], rtol=0.15)
    np.testing.assert_allclose(
        (other.trend()["mean"] - shift) / factor, plain.trend()["mean"], atol=0.1
    )


def test_a_covariate_far_from_zero_is_as_good_as_any():
    x = white(300, 1)
    y = x + lw.simulate(300, d=0.2, seed=3)
    plain, solar = lw.fit(y, x, seed=1), lw.fit(y, 1366 + 0.3 * x, seed=1)
    assert 0.3 * mean(solar, "beta[x1]") == pytest.approx(mean(plain, "beta[x1]"), abs=0.015)
    np.testing.assert_allclose(solar.fitted(), plain.fitted(), atol=0.25)


def test_the_layout_of_x_does_not_matter_and_nothing_is_changed():
    X = np.random.default_rng(1).integers(-9, 9, size=(120, 3)).astype(float)
    y = X[:, 0] + white(120)
    y[5] = np.nan
    read_only = X.copy()
    read_only.flags.writeable = False
    forms = [
        np.asfortranarray(X),
        np.repeat(X, 2, axis=1)[:, ::2],
        read_only,
        X.astype("f4"),
        X.astype(int),
        X.tolist(),
        pd.DataFrame(X),
    ]
    y_before, X_before = y.copy(), X.copy()
    expected = lw.fit(y, X, seed=1, draws=50)
    for form in forms:
        assert_same_draws(lw.fit(y, form, seed=1, draws=50), expected)
        np.testing.assert_array_equal(form, X_before)
    np.testing.assert_array_equal(y, y_before)
    np.testing.assert_array_equal(X, X_before)
