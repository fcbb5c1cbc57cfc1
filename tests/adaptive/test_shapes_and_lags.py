"""Quadratic trends, decays and lags."""

import json

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run

WHITE = {"trend": "linear", "noise": "white", "seed": 1}


def delayed(n, lag, size, seed=0):
    rng = np.random.default_rng(seed)
    x = np.convolve(rng.standard_normal(n + 59), np.ones(10) / 3, "valid")
    return size * x[50 - lag :][:n] + rng.standard_normal(n), x[50:]


def test_a_learned_lag_has_its_enumerated_posterior():
    y, x = delayed(150, 9, 0.3)
    logs = []
    for lag in range(21):
        columns = np.column_stack([np.ones(130), np.arange(130), x[20 - lag :][:130]])
        squares = np.linalg.lstsq(columns, y[20:])[1][0]
        logs.append(-np.linalg.slogdet(columns.T @ columns)[1] / 2 - 127 / 2 * np.log(squares))
    exact = np.exp(logs - np.max(logs))
    exact /= exact.sum()
    assert (exact > 0.05).sum() >= 3
    fit = lw.fit(y, {"x": x}, lags={"x": (0, 20)}, draws=4000, **WHITE)
    shares = np.bincount(fit.draws["lag[x]"].ravel().astype(int), minlength=21) / 16000
    np.testing.assert_allclose(shares, exact, atol=0.025)
    assert any("lags need earlier values" in note for note in fit.notes)
    assert not fit.warnings


def test_a_fixed_lag_is_a_shifted_covariate_in_fits_and_forecasts(tmp_path):
    y, x = delayed(210, 4, 2)
    lw.fit(y[:200], {"x": x[:200]}, lags={"x": 4}, **WHITE).save(tmp_path / "fit")
    fit = lw.load(tmp_path / "fit")
    by_hand = lw.fit(y[4:200], {"x": x[:196]}, **WHITE)
    assert "lag[x]" not in fit.draws
    assert fit.draws["beta[x]"].mean() == pytest.approx(by_hand.draws["beta[x]"].mean(), abs=0.01)
    ahead, expected = fit.forecast(10, {"x": x[200:]}), by_hand.forecast(10, {"x": x[196:206]})
    np.testing.assert_allclose(ahead, expected, atol=0.05)
    np.testing.assert_allclose(fit.forecast(4), ahead[:4])
    with pytest.raises(ValueError, match="their lags reach 4 steps ahead"):
        fit.forecast(5)
    assert run(["forecast", str(tmp_path / "fit"), "--output", str(tmp_path / "a.csv")]) == 0
    np.testing.assert_allclose(pd.read_csv(tmp_path / "a.csv", index_col=0), ahead[:4])


def test_the_report_gives_the_lag_and_says_where_its_range_pinches():
    y, x = delayed(200, 4, 2)
    assert (
        "per unit of x after about 4 steps ("
        in lw.fit(y, {"x": x}, lags={"x": (0, 8)}, **WHITE).finding
    )
    for lags, end in [((0, 2), "top"), ((6, 9), "bottom")]:
        text = " ".join(str(lw.fit(y, {"x": x}, lags={"x": lags}, **WHITE)).split())
        assert f"presses on the {end} of that range" in text


def test_absent_rows_cost_a_lagged_fit_no_other_points():
    y, x = delayed(400, 3, 1)
    rows = np.flatnonzero(np.arange(400) % 9 != 5)
    fit = lw.fit(y[rows], {"x": x[rows], "z": np.cos(rows)}, time=rows, lags={"x": (0, 12)},
                 select=True, seed=1)  # fmt: skip
    assert np.median(fit.draws["lag[x]"]) == 3
    assert fit.inclusion()["x"] == 1
    assert fit.inclusion()["z"] < 0.5
    assert fit.residuals().count() == (rows >= 12).sum()


def dated_driver():
    """A series that follows x after 4 months, and starts 20 months after it."""
    y, x = delayed(140, 4, 2)
    months = pd.date_range("2000-01", periods=140, freq="MS", name="date")
    return pd.Series(y, months, name="y")[20:], pd.Series(x, months, name="x")


@pytest.mark.parametrize("stamp", [pd.Timedelta(0), pd.Timedelta(days=14)])
def test_a_lag_reaches_the_rows_of_x_that_y_lacks(stamp, tmp_path):
    y, x = dated_driver()
    y = y.drop(y.index[50:60])
    lw.fit(y, x.set_axis(x.index + stamp), lags={"x": 4}, **WHITE).save(tmp_path / "fit")
    fit, by_hand = lw.load(tmp_path / "fit"), lw.fit(y, x.shift(4), **WHITE)
    assert not fit.notes
    pd.testing.assert_series_equal(fit.residuals(), by_hand.residuals(), atol=0.02)
    ahead, expected = fit.forecast(4, np.zeros(4)), by_hand.forecast(4, x.to_numpy()[-4:])
    np.testing.assert_allclose(ahead, expected, atol=0.05)
    many = lw.fit_many(y.to_frame(), x, lags={"x": 4}, **WHITE).iloc[0]
    assert many["beta[x]"] == pytest.approx(by_hand.draws["beta[x]"].mean(), abs=0.01)


def test_only_the_points_that_a_lag_cannot_reach_are_left_out():
    y, x = dated_driver()
    fit = lw.fit(y, x[17:], lags={"x": (0, 8)}, **WHITE)
    assert fit.residuals().count() == len(y) - 5
    assert f"starts at {y.index[5]:%Y-%m}" in fit.notes[0]


def test_rows_of_x_at_another_pace_are_not_taken_for_steps_of_y():
    y, x = dated_driver()
    daily = x.resample("D").asfreq().fillna(1000)
    fit = lw.fit(y, daily, lags={"x": 4}, **WHITE)
    assert fit.draws["beta[x]"].mean() == pytest.approx(2, abs=0.4)
    assert fit.residuals().count() == len(y) - 4
    assert "several rows for each step of y" in fit.notes[0]
    with pytest.warns(UserWarning, match="several rows for each step"):
        lw.fit_many(y, daily, **WHITE)


def test_the_shell_keeps_the_rows_before_the_series_for_a_lag(tmp_path, capsys):
    y, x = dated_driver()
    x.to_frame().join(y).to_csv(path := tmp_path / "data.csv")
    flags = [str(path), "--y", "y", "--x", "x", "--lag", "x=4", "--trend", "linear", "--json"]
    by_hand = lw.fit(y, x.shift(4), **WHITE).draws["beta[x]"].mean()
    assert run(["fit", *flags, "--noise", "white"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["start"], found["notes"]) == ("2001-09", [])
    assert run(["fit-many", *flags, "--noise", "white"]) == 0
    many = json.loads(capsys.readouterr().out)["series"]["y"]
    assert many["beta[x]"] == pytest.approx(by_hand, abs=0.01)


@pytest.mark.parametrize(
    ("lags", "words"),
    [
        (3, "must name each covariate"),
        ({"z": 3}, "not a numeric column"),
        ({"x": (5, 2)}, "the least and the most"),
        ({"x": -1}, "lag of 'x'"),
        ({"x": 1.5}, "lag of 'x'"),
        ({"x": 80}, "over half"),
    ],
)
def test_bad_lags_are_refused(lags, words):
    y, x = delayed(100, 0, 1)
    with pytest.raises(ValueError, match=words):
        lw.fit(y, {"x": x}, lags=lags)


def test_a_decay_is_part_of_the_trend_and_learns_its_time():
    t = np.arange(800) / 100
    shape = 0.5 * t + 6 * np.log1p(np.maximum(t - 3, 0) / 0.2)
    y = shape + 0.5 * np.random.default_rng(2).standard_normal(800)
    fit = lw.fit(y[:700], time=t[:700], decays=3, **WHITE)
    summary = fit.summary()
    assert summary.loc["decay[3]", "mean"] == pytest.approx(6, rel=0.15)
    assert summary.loc["decay_time[3]", "mean"] == pytest.approx(0.2, rel=0.25)
    assert summary.loc["slope", "mean"] == pytest.approx(
        np.polyfit(t[:700], shape[:700], 1)[0], 0.01
    )
    assert np.abs(fit.trend()["mean"] - shape[:700]).max() < 0.3
    assert np.abs(fit.forecast(100)["mean"] - shape[700:]).max() < 0.4


def test_a_quadratic_trend_is_least_squares_under_white_noise():
    t = 1950 + np.arange(300) / 4
    y = 0.002 * (t - 1960) ** 2 + np.random.default_rng(3).standard_normal(300)
    fit = lw.fit(y, time=t, draws=2000, **WHITE | {"trend": "quadratic"})
    parabola, covariance = np.polyfit(t - 1990, y, 2, cov=True)
    sd = 2 * covariance[0, 0] ** 0.5
    assert fit.draws["acceleration"].mean() == pytest.approx(2 * parabola[0], abs=0.1 * sd)
    assert fit.draws["acceleration"].std() == pytest.approx(sd, rel=0.06)
    assert fit.draws["slope"].mean() == pytest.approx(np.polyfit(t, y, 1)[0], rel=0.005)
    ahead = fit.forecast(40)["mean"]
    np.testing.assert_allclose(ahead, np.polyval(parabola, ahead.index - 1990), atol=0.03)


def test_the_shell_takes_lags_and_decays(tmp_path, capsys):
    y, x = delayed(200, 2, 2)
    pd.DataFrame({"year": 1800 + np.arange(200), "y": y, "x": x}).to_csv(
        path := tmp_path / "data.csv", index=False
    )
    command = ["fit", str(path), "--y", "y", "--x", "x", "--trend", "quadratic", "--decay", "1900"]
    assert run([*command, "--lag", "x=0:6"]) == 0
    output = capsys.readouterr().out
    assert all(name in output for name in ("lag[x]", "decay_time[1900]", "acceleration"))
    assert run([*command, "--lag", "x"]) != 0
    assert "enso=0:12" in capsys.readouterr().err
