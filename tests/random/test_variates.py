import itertools

import longwave as lw
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

DRAWS = 20_000
# Hundreds of fixed cases are tested, so each gets a small share of the false alarms.
LEAST_P = 1e-5
INF = np.inf


def gig_log_cdf(p, a, b):
    """The distribution function of log x, by brute-force integration."""

    def log_density(y):
        return p * (y - centre) - (
            a * np.exp(centre) * np.expm1(y - centre) + b * np.exp(-centre) * np.expm1(centre - y)
        ) / 2  # fmt: skip

    root = abs(p) + np.sqrt(p * p + a * b)
    centre = np.log(root / a if p >= 0 else b / root)
    reach = np.geomspace(1e-9, 200, 400)
    low, high = (
        centre + s * reach[np.argmax(log_density(centre + s * reach) < -30)] for s in (-1, 1)
    )
    grid = np.linspace(low, high, 20_001)
    mass = integrate.cumulative_trapezoid(np.exp(log_density(grid)), grid, initial=0)
    return lambda y: np.interp(y, grid, mass / mass[-1])


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("start", [-40, -3, -1, -0.1, 0, 0.3, 1, 4, 40])
@pytest.mark.parametrize("width", [1e-6, 0.02, 0.5, 1.5, 3, 80, INF])
def test_truncated_normal_follows_its_distribution_function(side, start, width):
    lower, upper = sorted([side * start, side * (start + width)])
    draws = lw.random.truncated_normal(
        3 + 2 * lower, 3 + 2 * upper, mean=3, sd=2, size=DRAWS, seed=1
    )
    standard = side * (draws - 3) / 2
    tail = special.log_ndtr(-standard) - special.log_ndtr(-start)
    whole = special.log_ndtr(-start - width) - special.log_ndtr(-start)
    if start == -40 and width < 80:
        tail = special.log_ndtr(standard) - special.log_ndtr(start + width)
        whole = special.log_ndtr(start) - special.log_ndtr(start + width)
    assert stats.kstest(np.expm1(tail) / np.expm1(whole), "uniform").pvalue > LEAST_P


def test_truncated_normal_keeps_its_digits_a_billion_deviations_out():
    draws = lw.random.truncated_normal(0, mean=-1e9, size=DRAWS, seed=2)
    assert stats.kstest(draws * 1e9, "expon").pvalue > LEAST_P


@pytest.mark.parametrize("p", [-1e6, -30, -1, -0.5, -1e-3, 0, 1e-9, 0.1, 0.5, 1, 2.5, 1e3])
def test_gig_follows_its_distribution_function(p):
    for seed, (a, b) in enumerate(itertools.product([1e-12, 1e-4, 0.3, 5, 1e12], repeat=2)):
        draws = lw.random.gig(p, a, b, size=DRAWS, seed=seed)
        assert stats.kstest(np.log(draws), gig_log_cdf(p, a, b)).pvalue > LEAST_P, (a, b)


@pytest.mark.parametrize(
    ("parameters", "law"),
    [
        ((1.5, 2, 8), stats.geninvgauss(1.5, 4, scale=2)),
        ((0.3, 4, 0), stats.gamma(0.3, scale=0.5)),
        ((-2, 0, 6), stats.invgamma(2, scale=3)),
    ],
)
def test_gig_is_parametrised_as_documented(parameters, law):
    assert stats.kstest(lw.random.gig(*parameters, size=2000, seed=3), law.cdf).pvalue > LEAST_P


def test_every_corner_of_the_accepted_range_gives_a_draw():
    sizes = [1e-100, 1e-12, 1, 1e12, 1e100]
    signed = [0, 5e-324, *sizes, *(-size for size in sizes)]
    draws = lw.random.gig(*np.meshgrid(signed, sizes, sizes), size=(50, 5, 12, 5), seed=4)
    assert np.all(np.isfinite(draws) & (draws > 0))

    ends = itertools.combinations(sorted([-INF, -1e308, *signed, 1e308, INF]), 2)
    for lower, upper in ends:
        draws = lw.random.truncated_normal(lower, upper, mean=np.c_[signed], sd=sizes, seed=5)
        assert np.all(np.isfinite(draws) & (draws >= lower) & (draws <= upper))


@given(st.floats(-1e6, 1e6), st.floats(1e-6, 1e6), st.integers(0, 2**64 - 1))
def test_a_seed_fixes_the_draws(lower, width, seed):
    first, again = (
        lw.random.truncated_normal(lower, lower + width, size=5, seed=seed) for _ in range(2)
    )
    np.testing.assert_array_equal(first, again)


def test_parameters_broadcast():
    draws = lw.random.truncated_normal([0, 10, 20], [1, 11, 21], size=(4, 3))
    np.testing.assert_array_equal(np.floor(draws), [[0, 10, 20]] * 4)
    assert lw.random.gig(1, 1, 1).shape == ()
    assert lw.random.gig(1, 1, 1, size=0).shape == (0,)
    assert lw.random.gig(1, 1, 1, size=3.0).shape == (3,)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: lw.random.truncated_normal(1, 1), "lower must be less than upper"),
        (lambda: lw.random.truncated_normal(np.nan), "lower is nan"),
        (lambda: lw.random.truncated_normal(sd=[1, 0]), "sd is 0"),
        (lambda: lw.random.truncated_normal(mean=INF), "mean must"),
        (lambda: lw.random.truncated_normal("0"), "lower must be a real number"),
        (lambda: lw.random.truncated_normal([0, 1], size=3), "lower .2,. must broadcast"),
        (lambda: lw.random.gig(1, 0, 1), "a must"),
        (lambda: lw.random.gig(0, 1, 0), "b must"),
        (lambda: lw.random.gig(np.nan, 1, 1), "p must"),
        (lambda: lw.random.gig(1, 1, 1, size=-1), "size must"),
        (lambda: lw.random.gig(1, 1, 1, size=(10**6, 10**6)), "size must"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
