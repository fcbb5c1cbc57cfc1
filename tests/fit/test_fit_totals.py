"""The mean at other covariates, sums by period, and changes with the covariates held."""

import json

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run

from benchmarks import interventions as study

QUICK = {"chains": 2, "draws": 200, "seed": 1}
MONTHS = pd.date_range("2000-01", periods=240, freq="MS", name="date")
RNG = np.random.default_rng(1)
# It rises by 0.1 a year, and its driver by as much again.
X = pd.DataFrame({"x": np.arange(240) / 240 + RNG.standard_normal(240)}, MONTHS)
X["kind"] = RNG.choice(["a", "b"], 240)
Y = 10 + np.arange(240) / 120 + 2 * X["x"] + (X["kind"] == "b") + 0.2 * RNG.standard_normal(240)
Y = Y.rename("y")


@pytest.fixture(scope="module")
def fit():
    return lw.fit(Y.mask(Y.index.year == 2005), X, trend="linear", noise="white", seed=1)


def test_supposed_covariates_move_the_mean_by_their_effects(fit):
    own, beta = fit.fitted()["mean"], fit.summary()["mean"]
    pd.testing.assert_frame_equal(fit.fitted(X=X[::-1]), fit.fitted())
    np.testing.assert_allclose(own - fit.fitted(X={"x": 0})["mean"], beta["beta[x]"] * X["x"])
    moved = fit.fitted(X={"kind": "b", "x": X["x"].to_numpy()})["mean"] - own
    np.testing.assert_allclose(moved, beta["beta[kind=b]"] * (X["kind"] == "a"), atol=1e-9)
    assert fit.fitted(X=X[:24])["mean"].notna().tolist() == [True] * 24 + [False] * 216
    paths = fit.fitted_draws({"x": 0})
    np.testing.assert_allclose(paths.mean(axis=1), fit.fitted(X={"x": 0})["mean"], atol=0.02)


def test_a_supposed_covariate_goes_through_its_curve():
    x = np.random.default_rng(2).uniform(-2, 2, 200)
    curved = lw.fit(3 * x**2 + 0.3 * np.random.default_rng(3).standard_normal(200), x, **QUICK)
    means = [curved.fitted(X=value)["mean"].mean() for value in (-1.5, 0, 1.5)]
    assert means == pytest.approx([6.75, 0, 6.75], abs=0.3)


def test_totals_are_exact_where_all_is_measured_and_unsure_elsewhere(fit):
    totals, true = fit.total("1y", X["x"]), (Y * X["x"]).groupby(MONTHS.year).sum().to_numpy()
    measured = totals.index.year != 2005
    np.testing.assert_allclose(totals[measured][["lower", "upper"]].T, [true[measured]] * 2)
    lower, upper = totals.loc["2005-01-01", ["lower", "upper"]]
    assert lower < true[5] < upper
    assert upper - lower == pytest.approx(4 * 0.2 * np.linalg.norm(X.loc["2005", "x"]), rel=0.25)


def test_water_years_say_how_much_of_them_is_summed(fit):
    totals = fit.total("1y", year_start=10)
    assert totals.index[0] == pd.Timestamp("1999-10-01")
    assert totals["coverage"].tolist() == [0.75] + [1] * 19 + [0.25]
    assert totals["mean"].iloc[1] == pytest.approx(Y["2000-10":"2001-09"].sum())


def test_totals_follow_supposed_covariates(fit):
    gained = fit.total("1y", X={"x": X["x"] + 1})["mean"] - fit.total("1y")["mean"]
    np.testing.assert_allclose(gained, 24, atol=0.6)


@pytest.mark.parametrize("options", [{"transform": "log"}, {"family": "skewed"}])
def test_totals_of_sparse_skewed_values_cover_the_truth(options):
    true = np.exp(lw.simulate(1200, d=0.35, seed=4) * 0.7)
    y = np.where(np.random.default_rng(5).random(1200) < 0.25, true, np.nan)
    totals = lw.fit(y, trend="constant", **options, **QUICK).total(30)
    sums = true.reshape(-1, 30).sum(axis=1)
    assert ((totals["lower"] < sums) & (sums < totals["upper"])).mean() >= 0.85
    assert totals["mean"].sum() == pytest.approx(sums.sum(), rel=0.1)


def test_a_change_leaves_out_what_the_covariates_did(fit):
    change, slope = fit.change((2001, 2019)), fit.draws["slope"].mean()
    assert change.loc["lasting", "mean"] == pytest.approx(18 * slope, rel=0.01)
    assert change.loc["lasting", "lower"] < 1.8 < change.loc["lasting", "upper"]
    assert change.loc["lasting", "before"] == pytest.approx(Y.mean() - 0.85, abs=0.1)
    residuals = fit.residuals()
    wandered = residuals["2019"].mean() - residuals["2001"].mean()
    assert change.loc["happened", "mean"] == pytest.approx(18 * slope + wandered, abs=0.01)
    halves = fit.change([(2000, 2009), (2010, 2019)], weights=3).loc["lasting", "mean"]
    assert halves == pytest.approx(30 * slope, rel=0.01)


def test_a_weighted_change_sees_an_effect_that_varies():
    x = np.random.default_rng(6).choice([-1.0, 1.0], 240)
    y = x * np.arange(240) / 100 + 0.1 * np.random.default_rng(7).standard_normal(240)
    varying = lw.fit(y, {"x": x}, effects={"x": "varying"}, **QUICK)
    change = varying.change((20, 220), weights=1.0 * (x > 0)).loc["lasting", "mean"]
    assert change == pytest.approx(2 * np.mean(x > 0), abs=0.1)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda fit: fit.fitted(X={"z": 0}), "no covariate"),
        (lambda fit: fit.fitted(X={"x": [1, 2]}), "has 2 values"),
        (lambda fit: fit.fitted(X={"kind": "c"}), "never saw"),
        (lambda fit: fit.fitted(X=X.shift(600, freq="MS")), "outside the record"),
        (lambda fit: fit.total("1d"), "no shorter than a step"),
        (lambda fit: fit.total("1y", year_start=13), "year_start"),
        (lambda fit: fit.total("1y", X["x"].resample("D").ffill()), "several rows for a step"),
        (lambda fit: fit.change(2001), "two times"),
        (lambda fit: fit.change((2001, 2050)), "within the record"),
        (lambda fit: fit.change((2001, 2010), X["x"]), "must not be negative"),
    ],
)
def test_bad_questions_are_refused(fit, ask, message):
    with pytest.raises(ValueError, match=message):
        ask(fit)


def test_the_shell_gives_totals_changes_and_supposed_means(tmp_path, capsys):
    X.assign(y=Y, flow=2.0).to_csv(path := tmp_path / "y.csv")
    flags = "--y y --x x --trend linear --noise white --seed 1 --total 1y --total-start 10"
    line = ["fit", str(path), *flags.split(), "--change", "2001", "2010..2011", "--weights=flow"]
    assert run([*line, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["total"][1]["mean"] == pytest.approx(2 * Y["2000-10":"2001-09"].sum())
    assert found["change"][0]["mean"] == pytest.approx(1.9, abs=0.3)
    assert run([*line, "--suppose=x=0", f"--fitted-draws={tmp_path / 'paths.csv'}"]) == 0
    assert "With x at 0, the fitted mean would have differed by -" in capsys.readouterr().out
    assert len(pd.read_csv(tmp_path / "paths.csv")) == 240


@pytest.mark.usefixtures("shared")
def test_a_rivers_change_and_loads_agree_with_wrtds():
    river, ratios = study.choptank(chains=1, draws=150, seed=1)
    lasting = river.change((1985, 2009)).loc["lasting"]
    assert lasting["lower"] < 0.377 < lasting["upper"]
    assert np.abs(ratios - 1).mean() < 0.1
