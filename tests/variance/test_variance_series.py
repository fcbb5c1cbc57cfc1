import itertools

import longwave as lw
import numpy as np
import pandas as pd
import pytest
import pywt
from longwave._core import equal_variance as core
from longwave._core.wavelets import Basis, Filter
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats

QUARTERS = np.repeat(list("abcd"), 64)
TREND = lw.datasets.signal("heavisine", 256)


def white(n=256, seed=0):
    return np.random.default_rng(seed).normal(size=n)


def test_pairs_is_bartletts_test():
    y = white(67)
    result = lw.variance_test(y, np.repeat([1, 2, 3], [21, 16, 30]))
    pairs = [np.diff(part.reshape(-1, 2))[:, 0] / 2**0.5 for part in (y[:20], y[21:37], y[37:])]
    # Samples of one more value whose sums of squares about their means are the pairs'.
    samples = [np.arange(len(d) + 1.0) for d in pairs]
    samples = [
        s / s.std(ddof=1) * np.mean(d**2) ** 0.5 for s, d in zip(samples, pairs, strict=True)
    ]
    assert_allclose((result.statistic, result.pvalue), stats.bartlett(*samples))
    assert_allclose(result.variances, [np.mean(d**2) for d in pairs])
    assert (result.df, result.method, list(result.counts)) == (2, "pairs", [21, 16, 30])


@pytest.mark.parametrize(
    ("n", "wavelet", "periodic"),
    [(24, "db8", True), (900, "db8", True), (901, "db8", False), (50, "db8", False)]
    + [(n, name, False) for n in (333, 770) for name in ("haar", "db2", "db10", "sym10")],
)
def test_projection_sums_match_the_dense_matrix(n, wavelet, periodic):
    basis = Basis.for_shrinkage(Filter(wavelet), n, periodic, round(np.log2(n / 4)))
    assert len(basis.levels) == 2
    rows = np.array([basis.forward(unit) for unit in np.eye(n)]).T[basis.levels[-1][0] :]
    projection = rows.T @ rows
    codes = np.random.default_rng(0).integers(3, size=n)
    members = np.eye(3)[codes]
    traces, squares = core.projection_sums(basis, codes, 3)
    assert_allclose(traces, np.diag(projection) @ members, atol=1e-9)
    assert_allclose(squares, members.T @ projection**2 @ members, atol=1e-9)


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize("spread", ["sd", "mad"])
@pytest.mark.parametrize("known", [None, TREND])
def test_score_follows_the_thesis(spread, known):
    y = TREND + white()
    coarse, *details = pywt.wavedec(y, "db8", "periodization", level=5)
    sigma = details[-1].std(ddof=1)
    if spread == "mad":
        sigma = stats.median_abs_deviation(details[-1]) / 0.6745
    kept = [pywt.threshold(w, sigma * np.sqrt(2 * np.log(256)), "hard") for w in details]
    trend = pywt.waverec([coarse, *kept], "db8", "periodization") if known is None else known
    squares = np.sum((y - trend).reshape(4, 64) ** 2, axis=1)
    result = lw.variance_test(
        y, QUARTERS, method="score", boundary="periodic", spread=spread, trend=known
    )
    assert_allclose(result.statistic, np.sum((squares - squares.mean()) ** 2) / (128 * sigma**4))
    assert "rejects too often" in result.warnings[-1]


@pytest.mark.parametrize("method", ["pairs", "two-level", "permutation"])
def test_null_pvalues_are_uniform_under_a_trend_and_warnings_are_rare(method):
    trend = TREND[:250] + np.linspace(0, 20, 250)
    options = {"method": method} | ({"shuffles": 199} if method == "permutation" else {})
    results = [
        lw.variance_test(trend + white(250, seed), QUARTERS[:250], seed=seed, **options)
        for seed in range(300)
    ]
    assert stats.kstest([result.pvalue for result in results], "uniform").pvalue > 0.01
    assert sum(bool(result.warnings) for result in results) <= 8


@pytest.mark.parametrize("method", ["pairs", "two-level", "permutation", "score"])
def test_unequal_variances_are_found_in_any_units(method):
    y = TREND + white() * np.repeat([1, 1, 3, 1], 64)
    result = lw.variance_test(y, QUARTERS, method=method, seed=1)
    assert result.pvalue < 0.001
    table = result.summary(0.999)
    assert np.all((table["lower"] < [1, 1, 9, 1]) & (table["upper"] > [1, 1, 9, 1]))
    scaled = lw.variance_test(1e-12 * y + 1e-6, QUARTERS, method=method, seed=1)
    assert_allclose(scaled.statistic, result.statistic, rtol=1e-6)
    assert_allclose(scaled.variances, 1e-24 * result.variances, rtol=1e-6)
    pyplot.close(result.plot())


def test_shuffling_matches_full_enumeration():
    scores, codes = white(7), np.array([0, 0, 1, 1, 1, 2, 2])
    scores -= scores.mean()
    every = np.array(list(itertools.permutations(scores))) @ np.eye(3)[codes]
    between = every**2 @ (1 / np.bincount(codes))
    pvalue = core.permutation_test(scores, codes, 3, 200_000, 1)[1]
    assert pvalue == pytest.approx(np.mean(between >= between[0] - 1e-12), abs=0.004)


def test_jumps_and_heavy_tails_are_reported():
    y = pd.Series(white() + 10 * (np.arange(256) > 100), pd.date_range("2001", periods=256))
    (warning,) = lw.variance_test(y, QUARTERS).warnings
    assert "2001-04-12" in warning
    assert "group 'b'" in warning
    heavy = np.random.default_rng(0).standard_t(4, size=2000)
    assert "heavy tails" in lw.variance_test(heavy, np.arange(2000) // 500).warnings[-1]


def test_a_steep_trend_and_strong_correlation_are_reported():
    steep = white() + 2 * np.arange(256)
    assert "steep trend" in lw.variance_test(steep, QUARTERS).warnings[0]
    assert not lw.variance_test(steep, QUARTERS, method="two-level").warnings
    correlated = lw.simulate(256, ar=[0.9], seed=1)
    assert "correlated" in lw.variance_test(correlated, QUARTERS, method="two-level").warnings[0]
    assert not lw.variance_test(correlated, QUARTERS).warnings


def test_no_pair_crosses_a_gap():
    y = pd.Series(white() + 1000 * (np.arange(256) > 100), pd.date_range("2001", periods=256))
    groups = pd.Series(QUARTERS, y.index)
    absent = y.drop(y.index[101:104])
    result = lw.variance_test(absent, groups)
    assert result.variances.max() < 2
    assert result.statistic == lw.variance_test(absent.reindex(y.index), QUARTERS).statistic
    with pytest.raises(ValueError, match="3 missing, the first at time 2001-04-12"):
        lw.variance_test(absent, groups, method="score")
    two_level = lw.variance_test(absent.drop(y.index[5]), groups, method="two-level")
    assert_allclose(two_level.variances, 1, atol=0.5)
    assert "5 points lie between gaps" in two_level.warnings[0]


def test_two_level_keeps_its_size_with_gaps_and_alternating_groups():
    gaps = np.where(np.isin(np.arange(256), [20, 21, 60, 200]), np.nan, np.linspace(0, 99, 256))
    pvalues = [
        lw.variance_test(gaps + white(seed=seed), np.arange(256) % 4, method="two-level").pvalue
        for seed in range(200)
    ]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


@pytest.mark.parametrize(
    ("groups", "options", "message"),
    [
        (QUARTERS[1:], {}, "255 labels"),
        (4, {}, "one label for each"),
        ([[1], [1, 2]] * 128, {}, "one label for each"),
        ([1] * 256, {}, "two groups"),
        ([None, *QUARTERS[1:]], {}, "no label in row 1"),
        (np.arange(256) % 4, {}, "two-level"),
        (QUARTERS, {"method": "shares"}, "For one series, method must"),
        (QUARTERS, {"noise": "ar(1)"}, "noise has no effect"),
        (QUARTERS, {"method": "score", "trend": [0]}, "trend must"),
    ],
)
def test_bad_input_is_named(groups, options, message):
    with pytest.raises(ValueError, match=message):
        lw.variance_test(white(), groups, **options)


@pytest.mark.parametrize("method", ["pairs", "two-level", "permutation", "score"])
def test_a_line_has_no_variance_to_test(method):
    with pytest.raises(ValueError, match="no noise"):
        lw.variance_test(2 * np.arange(256), QUARTERS, method=method)
