import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._core import equal_variance as core
from longwave._tools.variance.arma import parse_arma
from longwave._tools.variance.panel import weighted_basis
from numpy.testing import assert_allclose
from scipy import linalg, signal, stats

GROUPS = np.repeat(list("abcd"), 4)


def panel(count=16, length=16, ar=(1, -0.9), ma=(1,), seed=0):
    innovations = np.random.default_rng(seed).normal(size=(count, length + 300))
    return signal.lfilter(ma, ar, innovations)[:, 300:] + 5 * np.sin(np.arange(length))


def test_whitening_matches_the_dense_covariance():
    residuals = panel(3, 150)
    model = parse_arma("arma(1,1)(1,1)[4]", 150)
    whitened, log_determinant = model.whiten(residuals, np.array([0.5, 0.3, -0.4, 0.2]))
    assert whitened.coefficients == {
        "ar1": 0.5,
        "ma1": 0.3,
        "seasonal_ar1": -0.4,
        "seasonal_ma1": 0.2,
    }
    ar, ma = np.convolve([1, -0.5], [1, 0, 0, 0, 0.4]), np.convolve([1, 0.3], [1, 0, 0, 0, 0.2])
    impulse = signal.lfilter(ma, ar, signal.unit_impulse(600))
    factor = np.linalg.cholesky(linalg.toeplitz(np.correlate(impulse, impulse, "full")[599:749]))
    assert_allclose(whitened.values, np.linalg.solve(factor, residuals.T).T, atol=1e-8)
    assert_allclose(log_determinant, 2 * np.log(np.diag(factor)).sum(), atol=1e-8)


def test_the_ar1_root_is_the_likelihoods_maximum():
    residuals = panel() - panel().mean(axis=0)
    assert_allclose(
        core.pooled_ar1(residuals), parse_arma("ar(1)", 16)._search(residuals), atol=1e-5
    )


def test_seasonal_errors_are_recovered_or_reported():
    y = panel(40, 96, ar=np.convolve([1, -0.5], [1, *[0] * 11, -0.6]), ma=[1, 0.4])
    groups = np.arange(40) % 4
    result = lw.variance_test(y, groups, method="shares", noise="arma(1,1)(1,0)[12]")
    assert result.noise == pytest.approx({"ar1": 0.5, "ma1": 0.4, "seasonal_ar1": 0.6}, abs=0.05)
    assert_allclose(result.variances, 1, atol=0.15)
    assert not result.warnings
    assert "at lag 12" in lw.variance_test(y, groups, method="shares").warnings[-1]


@pytest.mark.parametrize("options", [{"method": "shares"}, {"shuffles": 199}])
def test_null_pvalues_are_uniform_and_warnings_are_rare(options):
    groups = np.repeat(list("abcd"), [2, 3, 5, 6])
    results = [lw.variance_test(panel(seed=s), groups, seed=s, **options) for s in range(300)]
    assert stats.kstest([result.pvalue for result in results], "uniform").pvalue > 0.01
    assert sum(bool(result.warnings) for result in results) <= 8


def test_group_variances_are_unbiased_although_the_mean_mixes_them():
    y = np.random.default_rng(0).normal(size=(6, 20_000)) * np.array([1, 1, 3, 3, 3, 3])[:, None]
    result = lw.variance_test(y, [0, 0, 1, 1, 1, 1], noise="white")
    assert result.method == "shares"
    assert_allclose(result.variances, [1, 9], rtol=0.06)


def test_the_default_shuffles_and_reports_its_seed():
    y = panel()
    result = lw.variance_test(y, GROUPS)
    assert result.method == "permutation"
    assert lw.variance_test(y, GROUPS, seed=result.seed).pvalue == result.pvalue
    assert f"seed {result.seed}" in repr(result)


def test_score_follows_the_thesis_when_the_basis_is_square():
    y = panel()
    e = y - y.mean(axis=0)
    phi = np.mean(e[:, 1:] * e[:, :-1]) / np.mean(e**2)
    each = (1 - phi**2) * e[:, 0] ** 2 + np.sum((e[:, 1:] - phi * e[:, :-1]) ** 2, axis=1)
    squares, variance = each.reshape(4, 4).sum(axis=1), np.mean(e**2) * (1 - phi**2)
    expected = np.sum((squares - squares.mean()) ** 2) / (2 * 64 * variance**2)
    assert_allclose(lw.variance_test(y, GROUPS, method="score").statistic, expected)


def test_the_periodised_basis_is_orthonormal():
    basis, weights = weighted_basis(500, "db8", 2)
    assert_allclose(basis.T @ basis / 500, np.eye(8), atol=1e-6)
    assert_allclose(weights * np.linalg.norm(basis, axis=1), 1)


def test_separate_trends_are_reported():
    y = panel(ar=[1])
    y[:4] += 3 * np.cos(np.arange(16))
    assert "share one trend" in lw.variance_test(y, GROUPS).warnings[0]


def test_labels_are_matched_and_gaps_refused():
    dates = pd.date_range("2001", periods=16, freq="MS")
    table = pd.DataFrame(panel(), [f"s{i}" for i in range(16)], dates)
    groups = pd.Series(GROUPS, table.index)
    expected = lw.variance_test(panel(), GROUPS, method="shares").statistic
    assert_allclose(lw.variance_test(table, groups[::-1], method="shares").statistic, expected)
    with pytest.raises(ValueError, match="no column for time 2001-04"):
        lw.variance_test(table.drop(columns=dates[3]), groups)
    with pytest.raises(ValueError, match=r"pass y\.T"):
        lw.variance_test(table.T, GROUPS)
    table.iloc[2, 5] = np.nan
    with pytest.raises(ValueError, match="Series 3 of y is missing at its point 6"):
        lw.variance_test(table, groups)


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (panel(), {"noise": "arfima(0,d,0)"}, "noise must be"),
        (panel(), {"noise": "arma(0,0)(1,0)[52]"}, "more than 52 points"),
        (panel(), {"method": "pairs"}, "For a panel, method must"),
        (panel(), {"method": "score", "resolution": 4}, "at most 3"),
        (panel(2), {}, "at least 3 series"),
        (np.ones((16, 8)), {}, "constant"),
        (np.tile(np.arange(8), (16, 1)), {}, "the same"),
    ],
)
def test_bad_input_is_named(y, options, message):
    with pytest.raises(ValueError, match=message):
        lw.variance_test(y, GROUPS, **options)
