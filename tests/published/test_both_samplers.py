import longwave as lw
import numpy as np
import pytest

pytestmark = pytest.mark.parametrize("method", ["ko", "remenyi"])


@pytest.mark.parametrize("n", [47, 203, 255, 256, 257])
def test_any_length_gives_the_trend_with_its_level(method, n):
    rng = np.random.default_rng(n)
    x = 1366 + rng.normal(size=n)
    trend = 50 + 3 * (np.arange(n) > 0.6 * n)
    y = trend + 2 * x + 0.2 * rng.normal(size=n)
    fit = lw.fit(y, x, method=method, wavelet="haar", draws=400, seed=1)
    fitted = fit.fitted()["mean"].to_numpy()
    assert fitted.mean() == pytest.approx(y.mean(), abs=1e-3)
    assert np.sqrt(np.mean((fitted - trend - 2 * x) ** 2)) < 0.17
    assert fit.draws["beta[x1]"].mean() == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("wavelet", ["haar", "sym8"])
@pytest.mark.parametrize("n", [256, 301])
def test_the_slope_is_that_of_the_trend(method, wavelet, n):
    rng = np.random.default_rng(1)
    y = 0.03 * np.arange(n) + 4 * np.sin(np.arange(n) / 25) + rng.normal(size=n)
    fit = lw.fit(y, rng.normal(size=n), method=method, wavelet=wavelet, draws=200, seed=1)
    slope = np.polyfit(np.arange(n), fit.trend()["mean"], 1)[0]
    assert fit.draws["slope"].mean() == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize("n", [128, 129, 191])
def test_the_first_and_last_points_count(method, n):
    y, x = np.random.default_rng(2).normal(size=(2, n))
    x[[0, -1]] = 0
    for end in (0, -1):
        loud = x.copy()
        loud[end] = 1000
        fit = lw.fit(y + loud, loud, method=method, trend="constant", draws=200, seed=1)
        assert fit.draws["beta[x1]"].mean() == pytest.approx(1, abs=0.005)
        assert fit.draws["beta[x1]"].std() < 0.005


def test_one_seed_gives_the_same_draws_on_any_number_of_threads(method):
    y, x = np.random.default_rng(3).normal(size=(2, 300))
    one, four = (lw.fit(y, x, method=method, draws=100, seed=1, threads=k) for k in (1, 4))
    np.testing.assert_array_equal(one.draws["sigma2"], four.draws["sigma2"])


def test_gaps_and_known_errors_are_sent_to_the_default(method):
    y, x = np.random.default_rng(4).normal(size=(2, 64))
    with pytest.raises(ValueError, match=r"sigma.*adaptive"):
        lw.fit(y, x, method=method, sigma=np.full(64, 0.1))
    y[9] = np.nan
    with pytest.raises(ValueError, match=r"missing.*adaptive"):
        lw.fit(y, x, method=method)
