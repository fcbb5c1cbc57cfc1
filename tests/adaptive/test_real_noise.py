"""The default on noise that bends, swells, stalls or is skewed."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from scipy import signal

from benchmarks.real_noise import garch


def normal(n, seed=1):
    return np.random.default_rng(seed).standard_normal(n)


def says(fit, words):
    return any(words in sentence for sentence in fit.warnings)


def covers(fit, name, truth):
    lower, upper = fit.summary(0.99).loc[name, ["lower", "upper"]]
    return lower <= truth <= upper


def has_mixed(fit):
    return not says(fit, "not mixed")


def test_short_memory_does_not_set_the_slopes_error():
    y = lw.simulate(1500, ar=0.9, seed=1)
    flexible, plain = (
        lw.fit(y, trend="linear", noise=noise, seed=1) for noise in ("flexible", "power-law")
    )
    assert flexible.draws["slope"].std() < plain.draws["slope"].std() / 3
    assert covers(flexible, "d", 0)
    assert covers(flexible, "sigma2", 1)
    spectrum = flexible.spectrum(0.99)
    truth = 1 / np.abs(1 - 0.9 * np.exp(2j * np.pi / spectrum.index.to_numpy())) ** 2
    assert np.mean((spectrum["lower"] < truth) & (truth < spectrum["upper"])) > 0.85


def test_a_power_law_is_left_unbent():
    y = lw.simulate(1000, d=0.4, seed=2)
    flexible, plain = (
        lw.fit(y, trend="linear", noise=noise, seed=1) for noise in ("flexible", "power-law")
    )
    assert abs(np.median(flexible.draws["d"]) - plain.draws["d"].mean()) < plain.draws["d"].std()


@pytest.mark.parametrize("trend", ["wavelet", "piecewise", "linear", "constant"])
def test_the_noise_level_follows_a_loud_stretch(trend):
    spread = np.where(abs(np.arange(1000) - 400) < 100, 3, 1)
    fit = lw.fit(spread * normal(1000), trend=trend, draws=300, seed=1)
    level = fit.noise_level()["mean"]
    assert level[320:480].mean() == pytest.approx(3, rel=0.15)
    assert level[550:].mean() == pytest.approx(1, rel=0.15)
    assert covers(fit, "sigma2", np.mean(spread**2))
    assert np.ptp(fit.trend()["mean"]) < spread.max() / 4


def test_the_noise_level_follows_the_season():
    spread = 2 ** np.cos(np.arange(720) * np.pi / 6)
    y = pd.Series(spread * normal(720), pd.date_range("1950", periods=720, freq="MS"))
    fit = lw.fit(y, draws=300, seed=1)
    level = fit.noise_level()["mean"]
    assert level[y.index.month == 1].mean() > 2 * level[y.index.month == 7].mean()
    assert any("with the season" in note for note in fit.notes)


def test_clustered_volatility_is_not_trend():
    fits = [lw.fit(garch(np.random.default_rng(k), 0.2, 0.78), draws=200, seed=1) for k in range(6)]
    assert sum(covers(fit, "slope", 0) for fit in fits) >= 5
    assert sum(covers(fit, "d", 0.4) for fit in fits) >= 5


def test_interpolated_stretches_are_named_and_invent_no_trend():
    y = lw.simulate(600, d=0.2, seed=3)
    for start in (100, 350):
        y[start - 1 : start + 101] = np.linspace(y[start - 1], y[start + 100], 102)
    fit = lw.fit(y.round(1), seed=1)
    assert says(fit, "interpolated from 100 to 199")
    assert covers(fit, "slope", 0) and covers(fit, "sigma2", 1)


def test_a_stuck_end_is_named_and_invents_no_trend():
    y = lw.simulate(600, d=0.2, seed=4)
    y[400:] = y[399]
    fit = lw.fit(y, seed=1)
    assert says(fit, "stuck from 400 to 599")
    assert covers(fit, "slope", 0) and covers(fit, "sigma2", 1)


def test_coarse_rounding_is_named_and_leaves_noise():
    fit = lw.fit((0.4 * lw.simulate(600, d=0.3, seed=5) + 0.1).round(), seed=1)
    assert fit.choices["rounding"] == 1
    assert covers(fit, "slope", 0)
    assert np.ptp(fit.trend()["mean"]) < 0.5


def test_rain_is_not_trend():
    rng = np.random.default_rng(6)
    fit = lw.fit(rng.gamma(0.6, size=2000) * (rng.random(2000) > 0.45), seed=1)
    assert covers(fit, "slope", 0)
    assert fit.trend()["mean"].std() < 0.02
    assert fit.choices["family"] == "amounts" and not says(fit, "robust")


@pytest.mark.parametrize("seed", range(3))
def test_growth_keeps_its_noise_with_or_without_logarithms(seed):
    y = np.exp(np.cumsum(0.07 + 0.1 * normal(57, seed)))
    fit = lw.fit(y, seed=1)
    assert fit.status == "ok" and covers(fit, "slope", np.polyfit(np.arange(57), y, 1)[0])
    assert np.ptp(fit.forecast(1).iloc[0][["lower", "upper"]]) > 0.1 * y[-1]
    logged = lw.fit(y, transform="log", seed=1)
    assert covers(logged, "slope", 0.07) and covers(logged, "sigma2", 0.01)
    assert "%" in logged.finding
    assert logged.trend()["mean"].iloc[-1] == pytest.approx(y[-1], rel=0.7)


def test_logarithms_need_positive_values():
    with pytest.raises(ValueError, match="has no logarithm"):
        lw.fit(np.abs(normal(50)).round(), transform="log")


@pytest.mark.parametrize("seed", range(2))
def test_a_sparse_record_mixes(seed):
    times = np.r_[:75, 385:387, 510:580]
    fit = lw.fit(
        (lw.simulate(580, d=0.4, seed=seed) - 0.01 * np.arange(580))[times], time=times, seed=1
    )
    assert has_mixed(fit)
    assert covers(fit, "slope", -0.01)


def test_a_sum_of_noises_gives_amplitudes_as_geodesists_quote_them():
    n, step = 3000, 1 / 365.25
    weights = np.cumprod(np.append(1, (np.arange(n - 1) + 0.5) / np.arange(1, n)))
    y = 4 * step**0.25 * signal.fftconvolve(normal(n), weights)[:n] + normal(n, 2)
    fit = lw.fit(
        y,
        time=pd.date_range("2010", periods=n),
        trend="linear",
        noise="flicker+white",
        units="mm",
        seed=1,
    )
    table = fit.noise_amplitudes(0.99)
    assert table["units"].tolist() == ["mm/yr^0.25", "mm"]
    assert ((table["lower"] < [4, 1]) & (table["upper"] > [4, 1])).all()


def test_denoise_removes_the_noise_after_a_run_of_zeros():
    y = np.append(np.zeros(450), 5 + normal(574))
    assert lw.denoise(y)[480:].std() < 0.3
