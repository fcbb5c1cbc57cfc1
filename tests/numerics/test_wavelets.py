import longwave as lw
import numpy as np
import pandas as pd
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from longwave import _core, wavelets
from scipy import linalg

every_wavelet = pytest.mark.parametrize("wavelet", wavelets.NAMES)


def noise(n):
    return np.random.default_rng(n).standard_normal(n)


@every_wavelet
def test_filters_are_pywavelets_to_full_precision(wavelet):
    taps, oracle = wavelets.filters(wavelet), pywt.Wavelet(wavelet)
    np.testing.assert_allclose([taps.low, taps.high], [oracle.rec_lo, oracle.rec_hi], atol=1e-11)
    even_lags = np.correlate(taps.low, taps.low, "full")[len(taps.low) - 1 :: 2]
    assert np.abs(even_lags - np.eye(1, taps.moments)[0]).max() < 1e-15
    powers = np.vander(np.linspace(-1, 1, len(taps.high)), taps.moments)
    assert np.abs(taps.high @ powers).max() < 1e-15


@every_wavelet
@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize(
    ("n", "levels"), [(2, 1), (8, 3), (24, 2), (514, 1), (1028, 2), (4096, 12)]
)
def test_the_periodic_transform_is_pywavelets(wavelet, n, levels):
    x = noise(n)
    found = wavelets.dwt(x, wavelet, levels=levels, boundary="periodic")
    scaling, *details = pywt.wavedec(x, wavelet, "periodization", levels)
    np.testing.assert_allclose(found, np.concatenate([scaling, *details]), atol=1e-10)
    np.testing.assert_allclose(found.scaling, scaling, atol=1e-10)
    for level, expected in enumerate(reversed(details), 1):
        np.testing.assert_allclose(found.details[level], expected, atol=1e-10)
    np.testing.assert_allclose(wavelets.idwt(found), x, atol=1e-13)


@every_wavelet
def test_every_short_length_comes_back(wavelet):
    for n in [*range(1, 100), 511, 513, 10_007]:
        x = noise(n)
        found = wavelets.dwt(x, wavelet, boundary="interval")
        assert np.linalg.norm(found) == pytest.approx(np.linalg.norm(x), rel=1e-13)
        assert np.abs(wavelets.idwt(found) - x).max() < 1e-12


@every_wavelet
@pytest.mark.parametrize(
    ("n", "boundary"), [(64, "periodic"), (128, "interval"), (203, "interval")]
)
def test_the_matrix_is_orthogonal_and_is_the_transform(wavelet, n, boundary):
    W = wavelets.matrix(n, wavelet, boundary=boundary)
    assert np.abs(W @ W.T - np.eye(n)).max() < 1e-13
    expected = wavelets.dwt(noise(n), wavelet, boundary=boundary)
    np.testing.assert_allclose(W @ noise(n), expected, atol=1e-13)


@every_wavelet
@pytest.mark.parametrize("n", [101, 512, 1663, 40_001])
def test_the_interval_transform_keeps_its_vanishing_moments(wavelet, n):
    moments = wavelets.filters(wavelet).moments
    polynomials = np.polynomial.legendre.legvander(np.linspace(-1, 1, n), moments).T
    shares = []
    for polynomial in polynomials:
        found = wavelets.dwt(polynomial, wavelet, boundary="interval")
        shares.append(np.linalg.norm(found.values[len(found.scaling) :]) / np.linalg.norm(found))
    assert max(shares[:-1]) < 1e-10
    assert shares[-1] > 1000 * max(shares[:-1])


@given(n=st.integers(1, 3000), wavelet=st.sampled_from(wavelets.NAMES))
def test_a_plain_array_of_coefficients_comes_back(n, wavelet):
    values = wavelets.dwt(noise(n), wavelet).values
    np.testing.assert_allclose(wavelets.idwt(values, wavelet), noise(n), atol=1e-12)


@pytest.mark.parametrize("n", [1000, 2048])
def test_the_portable_path_gives_the_same_bits(n):
    fast = wavelets.dwt(noise(n), "sym5")
    back = wavelets.idwt(fast)
    enabled = _core.avx2_enabled()
    _core.allow_avx2(False)
    try:
        assert np.array_equal(wavelets.dwt(noise(n), "sym5"), fast)
        assert np.array_equal(wavelets.idwt(fast), back)
    finally:
        _core.allow_avx2(enabled)


def test_mahalingams_eight_point_example():
    y = [1, 0, -3, 2, 1, 0, 1, 2]
    finest = [0.96593, 1.86250, -0.96593, 0.96593]
    one = [2.19067, -2.19067, 1.67303, 1.15539, *finest]
    two = [1.68301, 0.31699, -3.28109, -0.18301, *finest]
    assert wavelets.matrix(8, "db2", levels=1) @ y == pytest.approx(one, abs=1e-5)
    assert wavelets.matrix(8, "db2", levels=2) @ y == pytest.approx(two, abs=1e-5)


def test_mahalingams_values_of_the_scaling_function():
    found = wavelets.evaluate([0.45, 1.45, 2.45], "db2").phi
    assert found == pytest.approx([0.864805, 0.086415, 0.048780], abs=1e-6)
    root = np.sqrt(3)
    exact = [0, 0, (2 + root) / 4, (1 + root) / 2, 0, (1 - root) / 2, 0]
    assert wavelets.evaluate([-1, 0, 0.5, 1, 1.5, 2, 3], "db2").phi == pytest.approx(
        exact, abs=1e-15
    )


@every_wavelet
def test_functions_satisfy_their_two_scale_relations(wavelet):
    taps = wavelets.filters(wavelet)
    x = np.random.default_rng(1).uniform(-1, len(taps.low), 20).astype(np.float32).astype(float)
    finer = wavelets.evaluate(2 * x[:, None] - np.arange(len(taps.low)), wavelet).phi
    found = wavelets.evaluate(x, wavelet)
    np.testing.assert_allclose(found.phi, np.sqrt(2) * finer @ taps.low, atol=1e-13)
    np.testing.assert_allclose(found.psi, np.sqrt(2) * finer @ taps.high, atol=1e-13)


@pytest.mark.parametrize("wavelet", ["db4", "sym8"])
def test_functions_are_the_limit_of_the_cascade(wavelet):
    phi, psi, x = (values[::997] for values in pywt.Wavelet(wavelet).wavefun(level=14))
    found = wavelets.evaluate(x, wavelet)
    np.testing.assert_allclose([found.phi, found.psi], [phi, psi], atol=3e-3)


def test_haar_functions_are_steps():
    found = wavelets.evaluate([-0.1, 0, 0.49, 0.5, 0.99, 1], "haar")
    assert found.phi == pytest.approx([0, 1, 1, 1, 1, 0])
    assert found.psi == pytest.approx([0, 1, 1, -1, -1, 0])


@pytest.mark.parametrize(
    ("wavelet", "expected"),
    [
        ("haar", [0.6900327751, 0.9952395795, 1.5914217430, 2.6820792938]),
        ("db2", [0.6568581224, 0.9566555747, 1.5789747643, 2.7128407276]),
        ("db4", [0.6422465510, 0.9458278522, 1.5828620264, 2.7299821680]),
    ],
)
def test_level_variances_match_the_reference(wavelet, expected):
    found = wavelets.level_variances(4, wavelet, d=0.4)
    assert found == pytest.approx(dict(enumerate(expected, 1)), abs=1e-10)


@pytest.mark.parametrize("wavelet", ["haar", "db2", "db3", "db4", "sym8", "db10"])
@pytest.mark.parametrize(
    ("n", "levels", "boundary"),
    [
        (1, None, None),
        (4, None, None),
        (256, None, None),
        (256, 0, None),
        (200, 2, "periodic"),
        (203, None, None),
        (256, 1, "interval"),
    ],
)
def test_variances_are_the_diagonal_of_the_dense_covariance(wavelet, n, levels, boundary):
    model = {"d": 0.25, "ar": [1, -0.5], "ma": 0.4, "sigma2": 2}
    W = wavelets.matrix(n, wavelet, levels=levels, boundary=boundary)
    expected = np.diag(W @ linalg.toeplitz(lw.autocovariance(n, **model)) @ W.T)
    found = wavelets.variances(n, wavelet, levels=levels, boundary=boundary, **model)
    np.testing.assert_allclose(found, expected, rtol=1e-11)


def test_edited_coefficients_reach_the_inverse():
    found = wavelets.dwt([1, 3, 5, 9], "haar")
    assert wavelets.idwt(found.with_values([2, 0, 0, 0])) == pytest.approx([1, 1, 1, 1])
    found.details[1][:] = 0
    assert wavelets.idwt(found) == pytest.approx([2, 2, 7, 7])


def test_any_kind_of_column_gives_the_same_coefficients():
    x = np.arange(40.0) ** 2
    expected = wavelets.dwt(x)
    for same in (x.tolist(), x.astype(int), x.astype(">f8"), np.repeat(x, 2)[::2], pd.Series(x)):
        assert np.array_equal(wavelets.dwt(same), expected)


@pytest.mark.parametrize("n", [5, 64, 203])
@pytest.mark.parametrize(("flaw", "word"), [(np.nan, "missing"), (np.inf, "infinite")])
def test_a_flaw_anywhere_is_named(n, flaw, word):
    for row in range(n):
        with pytest.raises(ValueError, match=f"x is {word} in row {row + 1};"):
            wavelets.dwt(np.where(np.arange(n) == row, flaw, 1.0))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wavelets.dwt([]), "x is empty"),
        (lambda: wavelets.dwt(np.ones((4, 4))), "one column"),
        (lambda: wavelets.dwt(np.ones(8), "db11"), "wavelet must be one of"),
        (lambda: wavelets.dwt(np.ones(8), levels=4), "levels must be at most 3"),
        (lambda: wavelets.dwt(np.ones(9), boundary="periodic"), "even length"),
        (lambda: wavelets.idwt(np.ones(8)), "wavelet must be given"),
        (lambda: wavelets.idwt(wavelets.dwt(np.ones(8)), "haar"), "made with `wavelet='db4'`"),
        (lambda: wavelets.matrix(10**6), "n must be at most"),
        (lambda: wavelets.evaluate(np.nan), "x is missing"),
        (lambda: wavelets.level_variances(60), "levels must be at most"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
