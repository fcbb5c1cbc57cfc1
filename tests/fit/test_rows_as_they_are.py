"""Occasional samples, shifting seasons and other records that are no dense series."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest


def normal(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def days(offsets, start="2000-01-01"):
    return pd.Timestamp(start) + pd.to_timedelta(np.asarray(offsets), "D")


def interval(fit, name="slope"):
    return fit.summary().loc[name, ["lower", "upper"]].to_numpy()


def covers(fit, value, name="slope"):
    low, high = interval(fit, name)
    return fit.status == "ok" and low < value < high


def sparse_times(kind):
    rng = np.random.default_rng(1)
    if kind == "scattered":
        return np.sort(rng.choice(3000, 300, replace=False))
    if kind == "thinning":
        return np.geomspace(1, 100, 300).cumsum()
    visits = np.sort(rng.choice(300, 50, replace=False))
    return np.sort(
        np.concatenate([day + rng.uniform(0, 0.2, rng.integers(1, 6)) for day in visits])
    )


@pytest.mark.parametrize("kind", ["scattered", "thinning", "bursts"])
def test_occasional_rows_get_a_verdict(kind):
    time = sparse_times(kind)
    slope = 4 / np.ptp(time)
    y = slope * time + normal(time.size)
    fit = lw.fit(y, time=time, seed=1)
    assert covers(fit, np.polyfit(time, y, 1)[0]) and interval(fit)[0] > 0
    assert fit.draws["d"].size < 20_000
    assert fit.residuals().std() == pytest.approx(1, abs=0.35)
    assert np.ptp(fit.forecast(1).iloc[0][["lower", "upper"]]) == pytest.approx(4.4, abs=1.2)


def test_a_jump_among_occasional_rows_is_dated_on_the_grid():
    time = sparse_times("scattered")
    fit = lw.fit(5.0 * (time >= 1500) + normal(300), time=time, seed=1)
    (jump,) = fit.changes().itertuples()
    assert fit.choices["noise_step"] > 4
    assert jump.earliest <= 1500 <= jump.latest + 30 and jump.lower < 5 < jump.upper
    np.testing.assert_allclose(fit.slope().mean(), fit.draws["slope"].mean(), rtol=0.02)


def test_a_weekly_cycle_is_measured_at_the_rows_own_times():
    time = np.sort(np.random.default_rng(2).uniform(0, 3000, 300))
    y = pd.Series(3 * np.cos(2 * np.pi * time / 7) + normal(300), days(time))
    for cycles in (None, "7d"):
        assert covers(lw.fit(y, cycles=cycles, seed=1), 3, "amplitude[7d]")


def test_a_cycle_of_two_steps_has_both_waves_at_the_rows_own_times():
    time = np.arange(200) + np.random.default_rng(5).uniform(-0.4, 0.4, 200)
    fit = lw.fit(3 * np.sin(np.pi * time) + 0.3 * normal(200), time=time, cycles=2, seed=1)
    assert fit.draws["amplitude[2]"].mean() == pytest.approx(3, abs=0.15)


def test_covariates_and_steps_act_on_each_row_of_a_shared_point():
    time = np.sort(np.random.default_rng(3).uniform(0, 1000, 300))
    x = normal(300, 1)
    y = 2 * x + 3.0 * (time > 500.3) + 0.1 * normal(300)
    fit = lw.fit(y, {"x": x}, time=time, steps=500.3, seed=1)
    assert covers(fit, 2, "beta[x]") and covers(fit, 3, "step[500.3]")
    assert fit.residuals().abs().max() < 0.45


@pytest.mark.parametrize("options", [{"decays": 400}, {"select": True}], ids=str)
def test_a_named_model_that_needs_a_chain_takes_rows_that_share_points(options):
    time, x = np.sort(np.random.default_rng(3).uniform(0, 1000, 200)), normal(200, 1)
    named = {"trend": "linear", "noise": "power-law", "seed": 1}
    fit = lw.fit(2 * x + normal(200), {"x": x}, time=time, **named, **options)
    assert fit.draws["beta[x]"].mean() == pytest.approx(2, abs=0.3)


def test_a_wild_value_that_shares_a_point_is_set_aside():
    time = np.sort(np.random.default_rng(4).uniform(0, 200, 200))
    time[101] = time[100] + 1e-3
    y = 0.5 * normal(200) + 100 * (np.arange(200) == 100)
    fit = lw.fit(y, time=time, seed=1)
    assert fit.forecast(1).abs().max(axis=None) < 1.6
    assert any("far from the neighbouring" in note for note in fit.notes)


@pytest.mark.parametrize("options", [{}, {"trend": "linear", "noise": "white"}], ids=str)
@pytest.mark.parametrize("count", [450, 720])
def test_the_season_of_a_short_record_is_no_trend(count, options):
    season = 100 - 20 * np.cos(2 * np.pi * np.arange(count) / 365.25)
    fit = lw.fit(pd.Series(season + 3 * normal(count, 5), days(range(count))), seed=1, **options)
    slopes = fit.draws["slope"]
    assert abs(slopes.mean()) < 3 * slopes.std() < 3 and fit.status == "ok"
    assert abs((size := fit.draws["amplitude[1y]"]).mean() - 20) < 3 * size.std() < 1.5


def seasonal_months(count, amplitude):
    months = pd.date_range("2000", periods=count, freq="MS")
    return pd.Series(amplitude * np.sin(2 * np.pi * np.arange(count) / 12) + normal(count), months)


def test_the_season_is_found_in_four_years_with_many_gaps():
    y = seasonal_months(48, 6)
    y.iloc[np.random.default_rng(1).choice(np.arange(1, 47), 20, replace=False)] = np.nan
    fit = lw.fit(y, seed=1)
    assert covers(fit, 0) and covers(fit, 6, "amplitude[1y]")


def test_the_slope_has_no_cliff_as_a_cycle_grows():
    fits = [lw.fit(seasonal_months(42, size), seed=1) for size in (0, 0.5, 1, 2, 4.42, 4.421, 8)]
    widths = np.array([np.ptp(interval(fit)) for fit in fits])
    assert widths.max() < 1.8 * widths.min()
    assert fits[0].choices["cycles"] == [] and "1y" in fits[0].choices["doubtful_cycles"]
    assert "amplitude[1y]" not in fits[0].draws and fits[3].choices["cycles"] == ["1y"]


def test_a_change_in_the_months_sampled_does_not_cool_oxford(shared):
    y = lw.read_series(shared / "data" / "oxforddata.txt", "tmax")["1960":]
    y = y[(y.index.month == 7) | ((y.index.month == 1) & (y.index.year >= 1990))]
    fit = lw.fit(y, seed=1)
    assert covers(fit, 0.04) and fit.changes().empty


@pytest.mark.parametrize(("step", "drift", "part"), [(365.25, 61, "season"), (1, 0.25, "daily")])
def test_a_drift_through_the_cycle_is_not_called_a_trend(step, drift, part):
    time = step * (np.arange(40) + 0.25) + drift * np.linspace(0, 1, 40)
    y = pd.Series(-10 * np.cos(2 * np.pi * time / step) + normal(40), days(time).round("min"))
    fit = lw.fit(y, seed=1, draws=100)
    assert part in fit.finding and "cannot be told apart" in fit.finding
    assert fit.status != "ok"


@pytest.mark.parametrize("seed", range(6))
def test_the_shortest_record_gets_a_verdict(seed):
    assert lw.fit(normal(16, seed), seed=1).status == "ok"


def test_decays_that_are_not_there_get_a_verdict():
    assert lw.fit(normal(300), decays=[60, 150, 220], seed=1).status == "ok"


def test_a_rough_lagged_covariate_is_not_bridged_by_lines():
    x = normal(603, 1)
    table = pd.DataFrame({"x": x[3:], "y": x[:-3] + 0.3 * normal(600)})
    table = table[np.random.default_rng(2).random(600) > 0.3].rename_axis("step")
    fit = lw.fit(table["y"], table[["x"]], lags={"x": 3}, trend="linear", noise="white", seed=1)
    assert covers(fit, 1, "beta[x]")


def test_a_complete_x_gives_fitted_values_where_y_has_no_row():
    X = pd.DataFrame({"x": normal(100, 1), "kind": list("abba") * 25}, days(range(100)))
    mean = 2 * X["x"] + (X["kind"] == "b")
    y = (mean + 0.1 * normal(100)).drop(X.index[[5, 6, 40, 77]])
    np.testing.assert_allclose(lw.fit(y, X, seed=1, draws=100).fitted()["mean"], mean, atol=0.15)


def test_seasons_that_add_up_to_the_time_are_refused():
    months = pd.date_range("1980", periods=240, freq="MS")
    u, winter = (
        months.year + (months.day_of_year - 1) / 365.25,
        months.month.isin([1, 2, 3, 10, 11, 12]),
    )
    X = pd.DataFrame({"winter": u * winter, "summer": u * ~winter}, months)
    with pytest.raises(ValueError, match="collinear"):
        lw.fit(pd.Series(0.02 * u + normal(240), months), X, trend="linear")


@pytest.mark.parametrize("outliers", [2, 3, 6])
def test_lone_outliers_leave_a_jump_sure(outliers):
    y = lw.simulate(500, d=0.4, seed=1) + 4 * (np.arange(500) >= 250)
    y[[60, 140, 420, 90, 330, 370][:outliers]] += 10
    changes = lw.fit(y, seed=1).changes()
    assert changes[changes["kind"] == "jump"]["probability"].max() > 0.9


def test_a_step_at_the_end_of_a_dip_makes_no_trend():
    y = normal(2000) - 15 * (np.abs(np.arange(2000) - 1001.5) < 2)
    fit = lw.fit(pd.Series(y, days(range(2000))), steps=days(1004), seed=1)
    columns = np.column_stack([np.arange(2000) / 365.25, np.arange(2000) >= 1004, np.ones(2000)])
    assert covers(fit, np.linalg.lstsq(columns, normal(2000))[0][0])
    assert np.ptp(interval(fit)) < 0.3


@pytest.mark.parametrize("seed", range(2))
def test_a_warm_spell_at_the_end_does_not_last(seed):
    shocks = normal(3650, seed) + 1.5 * (np.arange(3650) >= 3641)
    y = pd.Series(shocks, days(range(3650))).ewm(alpha=0.2, adjust=False).mean() * 5
    assert abs(lw.fit(y, seed=1, draws=150).forecast(365)["mean"][60:].mean()) < 0.3
