import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from longwave._core.shrinkage import shrink_logistic
from numpy.testing import assert_allclose, assert_array_equal


def rule(w, sigma, alpha, tau):
    values = np.array(w, dtype=float, ndmin=1)
    shrink_logistic(values, sigma, alpha, tau)
    return values


def by_quadrature(w, sigma, alpha, tau):
    def density(x):
        return mpmath.npdf(w, x, sigma) / (4 * tau * mpmath.cosh(x / (2 * tau)) ** 2)

    with mpmath.workdps(25):
        centres = (w, max(w - sigma**2 / tau, 0))
        knots = {c + k * sigma for c in centres for k in (-12, -4, 0, 4, 12)}
        knots = [-mpmath.inf, *sorted({0, -tau, tau, -30 * tau, 30 * tau, *knots}), mpmath.inf]
        peak = max(density(x) for x in knots[1:-1])
        mass = mpmath.quad(lambda x: density(x) / peak, knots)
        moment = mpmath.quad(lambda x: x * density(x) / peak, knots)
        return float(moment / (alpha / (1 - alpha) * mpmath.npdf(w, 0, sigma) / peak + mass))


@pytest.mark.parametrize(
    ("w", "sigma", "alpha", "tau", "expected"),
    [
        (1, 1, 0.9, 5, 0.0215929614325),
        (3, 1, 0.9, 5, 1.56709263105),
        (-5, 1, 0.9, 5, -4.9080274633),
        (50, 1, 0.9, 5, 49.8000192819),
        (4, 2, 0.8, 1, 0.528327607907),
        (3, 1, 0.5, 0.1, 0.0526356359802),
    ],
)
def test_reference_values(w, sigma, alpha, tau, expected):
    # The first few copies come from the series, and the rest from the table.
    assert_allclose(rule([w] * 40, sigma, alpha, tau), expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("tau", [1e6, 100, 1, 0.1, 0.01])
@pytest.mark.parametrize("w", [0.1, 4.5, 11.0, 200.0])
def test_against_quadrature(w, tau):
    assert_allclose(rule([w] * 40, 1, 0.9, tau), by_quadrature(w, 1, 0.9, tau), rtol=0, atol=1e-11)


@given(st.floats(-12, 4), st.sampled_from([0, 0.5, 0.997]), st.sampled_from([6, 30, 1000]))
def test_the_table_agrees_with_the_series(log_ratio, alpha, largest):
    w = np.linspace(0, largest, 6000)
    together = rule(w, 1, alpha, 10**-log_ratio)
    singly = [rule(value, 1, alpha, 10**-log_ratio)[0] for value in w[::37]]
    assert_allclose(together[::37], singly, rtol=1e-13, atol=1e-11)
    assert np.all(np.diff(together) > -1e-11)
    assert np.all(together <= w)
    assert_array_equal(rule(-w, 1, alpha, 10**-log_ratio), -together)


def test_extremes():
    assert_allclose(1e9 - rule(1e9, 2, 0.9, 5), 2**2 / 5, atol=1e-5)
    assert_array_equal(rule([3, 0], 0, 0.9, 5), [3, 0])
    for tau in (1e-300, 1e300):
        assert np.isfinite(rule([0, 1e-300, 1, 1e99, 1e300] * 20, 1, 0.5, tau)).all()
    with pytest.raises(ValueError, match="alpha"):
        rule(1, 1, 1, 1)
