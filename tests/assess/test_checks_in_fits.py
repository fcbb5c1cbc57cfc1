import longwave as lw
import numpy as np
import pytest
from longwave._fit.result import assessment_of
from longwave._posterior.checks.misfit import trend_or_memory_warning
from longwave._posterior.checks.octaves import scale_table
from longwave._posterior.posterior import Diagnostics

N = 2000
PLAIN = "arfima(0,d,0)"
SHORT = {"chains": 2, "draws": 150, "threads": 1}


def autoregression(seed):
    return lw.simulate(N, ar=0.7, seed=seed)


def with_white_noise(seed):
    return lw.simulate(N, d=0.45, seed=seed) + 2 * np.random.default_rng(seed).standard_normal(N)


def says(fit, words):
    return [sentence for sentence in fit.warnings if words in sentence]


@pytest.mark.parametrize("trend", ["constant", "linear", "wavelet"])
@pytest.mark.parametrize(
    ("noise", "advice", "least"), [(autoregression, "AR term", 10), (with_white_noise, "+white", 7)]
)
def test_a_missing_term_gives_a_warning_that_names_it(trend, noise, advice, least):
    fits = [lw.fit(noise(seed), trend=trend, noise=PLAIN, seed=1, **SHORT) for seed in range(10)]
    assert sum(advice in "".join(says(fit, "misfits")) for fit in fits) >= least


@pytest.mark.parametrize(
    ("noise", "model", "d"),
    [(autoregression, "arfima(1,d,0)", 0), (with_white_noise, "arfima(0,d,0)+white", 0.45)],
)
def test_with_the_term_the_warning_goes_and_d_is_covered(noise, model, d):
    fits = [lw.fit(noise(seed), noise=model, seed=1, **SHORT) for seed in range(6)]
    intervals = np.array([fit.summary().loc["d", ["lower", "upper"]] for fit in fits])
    assert ((intervals[:, 0] < d) & (d < intervals[:, 1])).sum() >= 5
    assert sum(bool(says(fit, "misfits")) for fit in fits) <= 1


@pytest.mark.parametrize("noise", [PLAIN, "flexible"])
@pytest.mark.parametrize("record", ["plain", "curve", "step", "gaps", "known errors", "short"])
def test_a_correct_model_is_seldom_blamed(record, noise):
    time, warned = np.arange(600) / 600, 0
    for seed, d in enumerate(np.linspace(-0.3, 1.3, 12)):
        rng, y, sigma = np.random.default_rng(seed), lw.simulate(600, d=d, seed=seed), None
        y += {"curve": 6 * np.sin(8 * time), "step": 10.0 * (time > 0.4)}.get(record, 0)
        if record == "gaps":
            y[rng.random(600) < 0.3] = y[200:260] = np.nan
        if record == "known errors":
            sigma = rng.lognormal(0, 0.8, 600)
            y += sigma * rng.standard_normal(600)
        fit = lw.fit(y[:70] if record == "short" else y, sigma=sigma, noise=noise, seed=1, **SHORT)
        warned += bool(says(fit, "misfits"))
    assert warned <= 1


@pytest.mark.parametrize("options", [{}, {"trend": "constant"}, {"sigma": 0.3}], ids=str)
def test_auto_copes_with_the_shortest_record(options):
    fit = lw.fit(lw.simulate(16, seed=1), noise="auto", seed=1, **options, **SHORT)
    assert np.isfinite(fit.noise_comparison.to_numpy()).all()
    assert np.isfinite(fit.forecast(40).to_numpy()).all()


def test_advice_after_auto_is_not_to_try_auto():
    y = lw.simulate(N, seed=1) + 3 * np.sin(np.arange(N) / 3) + 8 * np.sin(np.arange(N) / 13)
    (warning,) = says(lw.fit(y, trend="linear", noise="auto", seed=1, **SHORT), "misfits")
    assert 'noise="auto"' not in warning


def test_the_variance_by_scale_reaches_the_longest_periods():
    scales = assessment_of(lw.fit(lw.simulate(11700, d=0.3, seed=1), seed=1, **SHORT)).scales
    assert scales["period"].max() > 3000


def test_white_noise_is_blamed_for_ignoring_memory():
    fit = lw.fit(lw.simulate(N, d=0.2, seed=1), trend="linear", noise="white", seed=1, **SHORT)
    assert says(fit, "noise model white misfits")


def test_the_scale_table_holds_the_range_of_a_correct_model():
    table = scale_table(Diagnostics(None, *np.tile([50, 2, 7, 1.5], (1, 10, 1)).T, 0), 100)
    row = table.loc[1, ["observed", "detrended", "lower", "upper"]]
    np.testing.assert_allclose(row, [7, 3, 2 * 32.357 / 50, 2 * 71.420 / 50], rtol=1e-3)
    assert scale_table(Diagnostics(None, *np.empty((4, 10, 0)), 0), 100) is None


def test_says_so_when_d_hangs_on_the_trend():
    rng = np.random.default_rng(1)
    size = rng.choice([0.0, 8.0], (4, 200))
    scatter = 0.05 * rng.standard_normal(size.shape)
    sentence = trend_or_memory_warning({"d": 0.4 - size / 32 + scatter}, size)
    assert "0.40 if the trend is plain and 0.15" in sentence
    assert trend_or_memory_warning({"d": 0.4 + 4 * scatter}, size) is None


@pytest.mark.parametrize(("ar", "expected"), [(0.0, "arfima(0,d,0)"), (0.7, "arfima(1,d,0)")])
@pytest.mark.parametrize("trend", ["linear", "wavelet"])
def test_auto_sees_the_noise_through_trend_covariate_and_gaps(ar, expected, trend):
    time, rng = np.arange(1200) / 1200, np.random.default_rng(1)
    x = rng.standard_normal(1200)
    y = 5 * x + 20 * time + lw.simulate(1200, d=0.2, ar=ar, seed=1)
    y += (trend == "wavelet") * (30 * (time > 0.3) + 10 * np.sin(9 * time))
    y[500:620] = y[::17] = np.nan
    fit = lw.fit(y, x, trend=trend, noise="auto", seed=1, **SHORT)
    assert fit.noise_comparison.index[0] == expected
    assert ("ar1" in fit.draws) == (ar > 0)
