import longwave as lw
import numpy as np
import pandas as pd
import pytest
import pywt
from longwave._core.shrinkage import shrink_logistic
from longwave._tools.denoise import noise_scale
from numpy.testing import assert_allclose, assert_array_equal

RULES = ["logistic", "log-diff", "universal", "hard", "soft"]
pytestmark = pytest.mark.filterwarnings("ignore:Level value")


def white(n, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def noisy(name, n=512):
    signal = lw.datasets.signal(name, n)
    signal *= 7 / signal.std()
    return signal, signal + white(n)


def mad(w):
    return np.median(np.abs(w)) / 0.6745


def by_pywavelets(y, shrink):
    coarse, *details = pywt.wavedec(y, "sym10", "periodization", level=6)
    shrunk = [shrink(w.copy(), rank, details[-1]) for rank, w in enumerate(details, 1)]
    return pywt.waverec([coarse, *shrunk], "sym10", "periodization")


@pytest.mark.parametrize(
    ("options", "mode", "scale"),
    [
        ({"rule": "universal"}, "soft", lambda w, finest: mad(w)),
        ({"rule": "soft"}, "soft", lambda w, finest: mad(finest)),
        ({"rule": "hard", "spread": "sd"}, "hard", lambda w, finest: finest.std(ddof=1)),
        ({"rule": "hard", "sigma": 0.5}, "hard", lambda w, finest: 0.5),
        ({"rule": "soft", "threshold": np.sqrt(2 * np.log(512))}, "soft", lambda w, finest: 1),
    ],
)
def test_thresholds_match_pywavelets(options, mode, scale):
    y = noisy("bumps")[1]
    universal = np.sqrt(2 * np.log(512))
    expected = by_pywavelets(y, lambda w, _, f: pywt.threshold(w, universal * scale(w, f), mode))
    assert_allclose(lw.denoise(y, boundary="periodic", **options), expected, atol=1e-8)


def test_logistic_and_log_diff_follow_the_paper():
    y = noisy("doppler", 513)[1]

    def logistic(tau):
        def shrink(w, rank, finest):
            shrink_logistic(w, mad(finest), 1 - 1 / rank**2, tau)
            return w

        return shrink

    expected = by_pywavelets(y[:512], logistic(y[:512].std()))
    assert_allclose(lw.denoise(y[:512], boundary="periodic"), expected, atol=1e-8)
    summed = y[:20].mean() + np.cumsum([0, *by_pywavelets(np.diff(y), logistic(5))])
    assert_allclose(lw.denoise(y, "log-diff", boundary="periodic", tau=5), summed, atol=1e-8)


@pytest.mark.parametrize("wavelet", ["haar", "db4", "sym10"])
@pytest.mark.parametrize("d", [-0.4, 0.4])
def test_growth_matches_the_autocovariance(wavelet, d):
    expected = []
    for level in range(1, 9):
        row = pywt.upcoef("d", [1.0], wavelet, level=level)
        overlaps = np.correlate(row, row, "full")[len(row) - 1 :]
        gamma = lw.autocovariance(len(row), d=d)
        expected.append(np.sqrt(2 * overlaps @ gamma - gamma[0]))
    growth = noise_scale.growth_by_level(wavelet, d, 8)
    assert_allclose(growth, np.array(expected) / expected[0], rtol=0.02)


@pytest.mark.parametrize("d", [0.0, 0.4, 1.0])
@pytest.mark.parametrize("differenced", [False, True])
def test_d_is_estimated_beside_a_signal(d, differenced):
    y = noisy("blocks", 2**14)[0] + lw.simulate(2**14, d=d, seed=1)
    details = pywt.wavedec(np.diff(y) if differenced else y, "sym10", level=3)[:0:-1]
    found = noise_scale.estimate_d(details, "sym10", differenced=differenced)
    assert found == pytest.approx(d, abs=0.1)


@pytest.mark.parametrize("name", ["blocks", "bumps", "doppler"])
def test_the_default_beats_the_universal_threshold(name):
    signal = noisy(name)[0]
    series = [signal + 0.5 * lw.simulate(512, d=0.4, seed=seed) for seed in range(10)]

    def error(**options):
        return np.mean([(lw.denoise(y, **options) - signal) ** 2 for y in series])

    assert error() < min(error(rule="universal"), error(rule="universal", d=0.4))


@pytest.mark.parametrize("n", [16, 17, 47, 203, 256, 1001])
@pytest.mark.parametrize("rule", RULES)
def test_a_line_keeps_its_ends_at_any_length(n, rule):
    line = np.linspace(0, 10, n)
    smooth = lw.denoise(line + 0.1 * white(n), rule)
    slack = 19 * 10 / (n - 1) / 2 if rule == "log-diff" else 0  # It starts at the first 20's mean.
    assert np.abs(smooth - line).max() < 0.4 + slack


def test_a_step_stays_where_it_is():
    step = 10.0 * (np.arange(203) >= 120)
    y = pd.Series(step + 0.1 * white(203), pd.date_range("2001", periods=203), name="level")
    smooth = lw.denoise(y)
    assert smooth.index.equals(y.index)
    assert smooth.name == "level"
    assert np.abs(smooth - step).max() < 0.5
    assert np.std(smooth - step) < 0.09


@pytest.mark.parametrize(("factor", "shift"), [(1e-12, 0), (1e300, 0), (-1, 1e9)])
def test_units_do_not_matter(factor, shift):
    y = noisy("heavisine", 300)[1]
    assert_allclose((lw.denoise(factor * y + shift) - shift) / factor, lw.denoise(y), atol=1e-5)


def test_gaps_cost_little_and_absent_rows_are_gaps():
    signal, y = noisy("heavisine", 1000)
    missing = np.random.default_rng(1).random(1000) < 0.3
    missing[400:500] = missing[:3] = True
    gapped = pd.Series(np.where(missing, np.nan, y), pd.date_range("2001", periods=1000))
    smooth = lw.denoise(gapped)
    assert_array_equal(smooth.isna(), missing)
    assert np.mean((smooth - signal) ** 2) < 2 * np.mean((lw.denoise(y) - signal) ** 2)
    assert_array_equal(lw.denoise(gapped.dropna()), smooth.dropna())
    assert_array_equal(lw.denoise(gapped.dropna()[::-1]), smooth.dropna()[::-1])
    assert_array_equal(lw.denoise(gapped.to_numpy(), time=gapped.index), smooth)


def test_a_series_without_noise_comes_back_with_a_warning():
    with pytest.warns(UserWarning, match="no noise"):
        assert_allclose(lw.denoise(2.0 * np.arange(100)), 2.0 * np.arange(100), atol=1e-8)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rule": "median"}, "rule must be one of"),
        ({"d": 1.5}, "d must lie"),
        ({"d": "auto"}, "'estimate'"),
        ({"d": 0.3, "scale": "own"}, "d has no effect"),
        ({"alpha": 1}, "alpha must"),
        ({"tau": 0}, "tau must be positive"),
        ({"threshold": 2}, "threshold has no effect"),
        ({"rule": "hard", "threshold": -1}, "zero or more"),
        ({"rule": "hard", "threshold": [1, 2]}, "each of the"),
        ({"wavelet": "coif2"}, "coif2"),
        ({"boundary": "periodic"}, "multiple of"),
        ({"time": range(5)}, "time has 5"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        lw.denoise(white(250), **options)


def test_shuffled_row_numbers_are_not_taken_for_times():
    with pytest.raises(ValueError, match="reset_index"):
        lw.denoise(pd.Series(white(40)).sort_values())
