"""Quantiles, chances and return levels, against the laws that made the data and new series."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._fit.result import record_of
from longwave._posterior.forecast.paths import simulated
from longwave._posterior.mean import Mean
from longwave._posterior.observations import Observations
from longwave._posterior.tails import _drift_and_spells
from matplotlib import pyplot
from scipy import special, stats

QUICK = {"trend": "linear", "chains": 2, "draws": 250, "seed": 1, "threads": 1}
MONTHS = pd.date_range("1971", periods=600, freq="MS")
SEASON = np.cos(2 * np.pi * np.arange(600) / 12)


@pytest.fixture(scope="module")
def seasonal():
    noise = np.random.default_rng(1).normal(size=600)
    y = pd.Series(np.exp(0.8 * SEASON + np.linspace(0, 0.6, 600) + 0.5 * noise), MONTHS)
    return y, lw.fit(y, **QUICK)


@pytest.fixture(scope="module")
def warmed():
    rng = np.random.default_rng(2)
    X = pd.DataFrame({"warming": rng.uniform(0, 2, 400)})
    noise = rng.permutation(stats.gumbel_r.ppf((np.arange(400) + 0.5) / 400))
    return lw.fit(10 + X["warming"] + noise, X, family="maxima", **QUICK)


def test_quantiles_and_chances_are_those_of_new_series(seasonal):
    _, fit = seasonal
    new = simulated(record_of(fit), 400, 0)
    for q in (0.1, 0.5, 0.9):
        below = new.lt(fit.quantile(q)["mean"], axis=0).to_numpy()
        assert below[SEASON > 0].mean() == pytest.approx(q, abs=0.015)
        assert below[SEASON < 0].mean() == pytest.approx(q, abs=0.015)
    chances = fit.exceedance(3)["mean"]
    assert chances.mean() == pytest.approx((new > 3).mean(axis=None), abs=0.01)
    assert fit.exceedance(3, below=True)["mean"].to_numpy() == pytest.approx(1 - chances, abs=1e-5)
    mean = new.mean(axis=1).groupby(MONTHS.month).mean()
    assert fit.fitted()["mean"].groupby(MONTHS.month).mean().to_numpy() == pytest.approx(mean, 0.04)


def test_a_return_level_counts_all_seasons_together(seasonal):
    _, fit = seasonal
    passed = simulated(record_of(fit), 400, 0).gt(fit.return_level(2)["mean"], axis=0)
    assert 24 * passed.mean(axis=None) == pytest.approx(1, abs=0.12)
    assert fit.return_level("24mo").equals(fit.return_level(2))


def test_a_quantiles_slope_is_that_of_the_true_law(seasonal):
    _, fit = seasonal
    for q in (0.1, 0.9):
        truth = np.exp(np.linspace(0, 0.6, 600) + 0.5 * special.ndtri(q)) * special.i0(0.8)
        draws = fit.slope(quantile=q)
        assert abs(draws.mean() - 12 * np.polyfit(np.arange(600), truth, 1)[0]) < 2.5 * draws.std()


def test_levels_and_ratios_by_a_slow_covariate_are_gumbels():
    rng = np.random.default_rng(2)
    X = pd.DataFrame({"warming": 2 * np.linspace(0, 1, 400) ** 2 + 0.1 * rng.normal(size=400)})
    y = 10 + X["warming"] + rng.permutation(stats.gumbel_r.ppf((np.arange(400) + 0.5) / 400))
    warmed = lw.fit(y, X, family="maxima", **QUICK | {"trend": "constant"})
    table = warmed.return_level(50, {"warming": [0, 2]})
    truth = 10 + np.array([0, 2]) + stats.gumbel_r.isf(0.02)
    assert np.all((table["lower"] < truth) & (truth < table["upper"]))
    assert np.all(table["upper"] - table["lower"] < 3)
    ratio = warmed.risk_ratio(13, ({"warming": 0}, {"warming": 1}))
    assert ratio["lower"] < stats.gumbel_r.sf(2) / stats.gumbel_r.sf(3) < ratio["upper"]
    assert ratio["lower"] > 1
    chances = warmed.exceedance(13, {"warming": [0, 1]})["mean"].tolist()
    assert chances == pytest.approx([ratio["chance_before"], ratio["chance_after"]])


def test_the_spread_of_long_memory_is_that_of_the_long_run():
    fit = lw.fit(lw.simulate(4000, d=0.3, seed=1), noise="arfima(0,0.3,0)", **QUICK)
    spread = (fit.quantile(special.ndtr(1)) - fit.quantile(0.5))["mean"].mean()
    assert spread == pytest.approx(special.gamma(0.4) ** 0.5 / special.gamma(0.7), rel=0.04)


def test_spells_keep_the_loudness_that_their_drift_leaves():
    drift = np.exp(np.linspace(-0.5, 0.5, 40))
    found, spells = _drift_and_spells((drift * np.tile([1, 4, 4, 1], 10))[None], 4)
    assert found[0] == pytest.approx(drift)
    assert spells[0] == pytest.approx([1, 1, 4, 4])


def test_a_spread_that_grows_is_found_and_said():
    y = np.random.default_rng(3).normal(size=600) * np.exp(np.linspace(0, 0.8, 600))
    fit = lw.fit(y, **QUICK | {"draws": None})
    assert fit.choices["spread"] == "widens"
    assert "its extremes moved away from its middle" in fit.finding
    assert any("spread widens" in note for note in fit.notes)
    truth = special.ndtri(0.9) * np.polyfit(np.arange(600), np.exp(np.linspace(0, 0.8, 600)), 1)[0]
    apart = fit.slope(quantile=0.9) - fit.slope(quantile=0.1)
    assert apart.mean() == pytest.approx(2 * truth, rel=0.3)


def test_adjusted_values_lose_their_season_and_keep_their_mean_and_sign(seasonal):
    y, fit = seasonal
    record = record_of(fit)
    values = Observations.of(record).adjusted(record).values
    assert values.min() > 0
    assert values.mean() == pytest.approx(y.mean(), rel=1e-3)
    assert abs(np.corrcoef(values, SEASON)[0, 1]) < 0.1


def test_a_crossings_doubt_about_the_level_shrinks_with_a_skewed_mean():
    from longwave._posterior.crossing import _targets

    y = np.exp(np.linspace(0, 3, 300) + 0.3 * lw.simulate(300, d=0.3, seed=1))
    fit = lw.fit(y, family="skewed", noise="arfima(0,0.3,0)", **QUICK)
    low, high = (_targets(Mean.of_trend(record_of(fit)), value, None).std() for value in (2, 12))
    assert high / low == pytest.approx(6, rel=0.3)
    assert fit.crossing(np.exp(2))["time"] == pytest.approx(195, abs=25)


def test_time_to_detect_takes_the_slope_of_the_mean():
    z = np.random.default_rng(4).normal(size=500)
    options = QUICK | {"noise": "white"}
    skewed, latent = lw.fit(np.exp(z), family="skewed", **options), lw.fit(z, **options)
    expected = latent.time_to_detect(0.001)["length"]
    assert skewed.time_to_detect(0.001 * np.exp(z).mean())["length"] == pytest.approx(expected, 0.1)


def test_figures_draw_what_the_tables_hold(warmed):
    top, bottom = warmed.plot_return_level(50, by="warming").axes
    x, y = top.lines[0].get_data()
    assert y == pytest.approx(warmed.return_level(50, {"warming": x})["mean"].to_numpy())
    curve, points = bottom.lines[0].get_xydata(), bottom.lines[2].get_xydata()[20:]
    assert np.interp(points[:, 0], *curve.T) == pytest.approx(points[:, 1], abs=0.35)
    assert warmed.plot_exceedance(13).axes[0].lines[0].get_ydata()[-1] == pytest.approx(
        warmed.exceedance(13)["mean"].iloc[-1], rel=0.05
    )
    assert len(warmed.plot_quantiles().axes[0].get_legend().get_texts()) == 4
    assert (
        warmed.plot_risk_ratio(13, ({"warming": 0}, {"warming": 1})).axes[1].get_yscale() == "log"
    )
    pyplot.close("all")


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda fit: fit.quantile(90), "q must"),
        (lambda fit: fit.return_level(0.5), "longer than a step"),
        (lambda fit: fit.risk_ratio(13, 5), "two times or two sets"),
        (lambda fit: fit.risk_ratio(13, (0, 900)), "outside the record"),
        (lambda fit: fit.exceedance(13, {"cold": 1}), "no covariate"),
        (lambda fit: fit.exceedance(13, below="yes"), "below must"),
        (lambda fit: fit.plot_quantiles(by="cold"), "numeric covariate"),
    ],
)
def test_a_bad_question_is_refused(warmed, ask, cause):
    with pytest.raises(ValueError, match=cause):
        ask(warmed)
