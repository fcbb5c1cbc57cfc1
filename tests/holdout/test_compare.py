import json

import dense_noise
import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from longwave._core.forecast import Past
from scipy import stats

SHORT = {"seed": 1, "threads": 1, "chains": 1, "draws": 20}
PLAIN = SHORT | {"trend": "constant", "noise": "white"}
FEW = {"origins": 3, "threads": 1}


def normal(n, seed=1):
    return np.random.default_rng(seed).standard_normal(n)


@pytest.mark.parametrize("model", [{"d": 0.3, "ar": [0.5]}, {"d": 1.2, "white": 1.0}], ids=str)
@pytest.mark.parametrize("in_turn", [True, False])
def test_chances_are_those_of_dense_conditioning(model, in_turn):
    n, steps, width = 30, np.array([1, 2, 5, 6, 20]), 1e-4
    times, errors, spreads = np.append(np.arange(n), n - 1 + steps), steps / 10, steps / 4
    matrix = dense_noise.covariance(n + 20, **model)[np.ix_(times, times)] + 1e7
    matrix[n:, n:] += np.diag(errors**2) + np.outer(spreads, spreads)
    y, expected = normal(n + 5), []
    for k in range(n, n + 5):
        known = k if in_turn else n
        weights = np.linalg.solve(matrix[:known, :known], matrix[:known, k])
        sd = np.sqrt(matrix[k, k] - weights @ matrix[:known, k])
        expected.append(stats.norm.logpdf(y[k], weights @ y[:known], sd))
    noise, values = dense_noise.model_and_values(**model)
    past = Past(noise, y[:n], None, noise_variance=1, singles=n, widening=1)
    held_out = np.column_stack([y[n:], y[n:] + width, np.ones(5), spreads, np.zeros(5)])[None]
    found = past.score([values], past.averages(y[None, :n]), steps, errors, held_out, in_turn, 1)
    np.testing.assert_allclose(found[0] - np.log(width), expected, atol=2e-3)


def test_scores_are_densities_in_the_series_units():
    y = 50 * np.exp(normal(200))
    fits = {"plain": lw.fit(y, **PLAIN), "log": lw.fit(y, transform="log", **PLAIN)}
    scores, table = lw.compare(fits, pointwise=True, **FEW), lw.compare(fits, **FEW)
    for name, values, slope in [("plain", y, 1), ("log", np.log(y), 1 / y)]:
        exact = [
            stats.t.logpdf(
                values[k], k - 1, values[:k].mean(), values[:k].std(ddof=1) * (1 + 1 / k) ** 0.5
            )
            for k in range(50, 200)
        ] + np.log(slope * np.ones(200))[50:]
        assert np.median(np.abs(scores[name] - exact)) < 0.03
    assert table.loc["log", "log_score"] == pytest.approx(exact.sum(), abs=1)
    assert list(table.index) == ["log", "plain"] and (table["points"] == 150).all()
    assert table.iloc[0][["difference", "error"]].tolist() == [0, 0]
    assert table.loc["plain", "difference"] < -2 * table.loc["plain", "error"]


def test_no_score_depends_on_a_later_value():
    def scores(y):
        fits = {trend: lw.fit(y, trend=trend, **SHORT) for trend in ("wavelet", "linear")}
        return lw.compare(fits, pointwise=True, **FEW)

    y = normal(120) + np.arange(120) / 30
    shifted = scores(y + 4 * (np.arange(120) >= 100))
    # The narrow intervals' width is taken from all values, and moves the draws within them.
    np.testing.assert_allclose(scores(y).loc[:99], shifted.loc[:99], atol=0.01)
    assert (shifted.loc[100] < -4).all()


def test_counts_are_scored_by_probability_with_or_without_exposure():
    rng = np.random.default_rng(2)
    exposure = rng.uniform(0.2, 3, 200)
    y = rng.poisson(4 * exposure)
    fits = {
        "exposure": lw.fit(y, family="counts", exposure=exposure, **PLAIN),
        "counts": lw.fit(y, family="counts", **PLAIN),
        "gaussian": lw.fit(y, **PLAIN),
    }
    scores = lw.compare(fits, pointwise=True, **FEW)
    assert (scores < 0).all(axis=None) and list(scores.sum().argsort()) == [2, 1, 0]
    ideal = stats.poisson.logpmf(y, 4 * exposure)[50:].mean()
    assert scores["exposure"].mean() == pytest.approx(ideal, abs=0.2)


def test_a_limit_is_a_limit_for_every_fit():
    true = normal(200)
    y = np.maximum(true, 0.1)
    fits = {"limits": lw.fit(y, censored=true < 0.1, **PLAIN), "values": lw.fit(y, **PLAIN)}
    scores = lw.compare(fits, pointwise=True, **FEW)
    below = scores[true[50:] < 0.1].mean()
    assert below["limits"] == pytest.approx(stats.norm.logcdf(0.1), abs=0.15)
    assert scores["limits"].sum() > scores["values"].sum() + 10


def test_only_shared_times_count_and_a_step_counts_once_it_is_seen():
    months = pd.date_range("2000-01-01", periods=120, freq="MS")
    y = pd.Series(normal(120) + 3 * (np.arange(120) >= 70), months)
    gappy = y.iloc[8:].mask(months[8:].month == 3)
    fits = {"step": lw.fit(y, steps=months[70], **PLAIN), "none": lw.fit(gappy, **PLAIN)}
    scores = lw.compare(fits, pointwise=True, origins=6)
    assert scores.index.equals(gappy.dropna().index[25:])
    gains = scores["step"] - scores["none"]
    assert abs(gains[: months[69]].sum()) < 2 and gains[months[90] :].sum() > 10


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (lambda y: lw.fit(2 * y, **PLAIN), "different values at 0"),
        (lambda y: lw.fit(y, time=100 + np.arange(40), **PLAIN), "no time in common"),
        (lambda y: lw.fit(y, time=pd.date_range("2000", periods=40), **PLAIN), "have dates"),
        (lambda y: lw.fit(y[:20], **PLAIN), "Only 4 of the 20"),
        (lambda y: y, "'b' is not a longwave fit"),
    ],
)
def test_what_cannot_be_compared_is_refused(other, cause):
    with pytest.raises(ValueError, match=cause):
        lw.compare({"a": lw.fit(normal(40), **PLAIN), "b": other(normal(40))})


def test_a_backtest_gives_the_errors_of_a_random_walk():
    x = normal(600, 2)
    y = normal(600).cumsum() + 5 * x
    fit = lw.fit(y, x, **PLAIN | {"noise": "random-walk"})
    table = fit.backtest(4, origins=40, level=0.8, threads=1)
    assert list(table.index) == [1, 2, 3, 4] and (table["points"] == 40).all()
    sds = np.sqrt([1, 2, 3, 4])
    np.testing.assert_allclose(table["rmse"], sds, rtol=0.3)
    np.testing.assert_allclose(table["width"], 2.56 * sds, rtol=0.1)
    np.testing.assert_allclose(table["log_score"], -stats.norm.entropy(0, sds), atol=0.3)
    assert table["coverage"].mean() == pytest.approx(0.8, abs=0.12)
    with pytest.raises(ValueError, match="leaves 300 steps"):
        fit.backtest(301)


def test_the_shell_compares_and_backtests(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    y = normal(60).cumsum()
    fits = {f"{n}.lw": lw.fit(y, **PLAIN | {"noise": n}) for n in ("white", "random-walk")}
    for name, fit in fits.items():
        fit.save(name)
    assert run(["compare", *fits, "--json"]) == 0
    printed = pd.DataFrame(json.loads(capsys.readouterr().out)["comparison"]).set_index("model")
    pd.testing.assert_frame_equal(printed, lw.compare(fits))
    assert (
        run(["backtest", "white.lw", "--horizon", "2", "--origins", "3", "--output", "b.csv"]) == 0
    )
    np.testing.assert_allclose(pd.read_csv("b.csv", index_col=0), fits["white.lw"].backtest(2, 3))
    assert run(["compare", "white.lw"]) == 2
