import longwave as lw
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from longwave._model.process import check_process
from scipy import integrate, linalg, signal, stats

# Lags 0, 1, 10 and 100, from 30-digit integration of the spectrum.
REFERENCE = [
    ([], 0.4, [], [2.0700983252963, 1.3800655501975, 0.87682773163736, 0.55328463980513]),
    ([], 0.2, [0.3], [1.3623700691095, 0.68393174840374, 0.11846256394899, 0.029710707298870]),
    ([0.6], 0.3, [], [4.1482485360845, 3.6043016224541, 1.4679342806094, 0.56594136728566]),
    ([1, -0.5], 0.25, [0.4], [6.8192026387911, 5.6615079702389, 1.0666507676557, 0.31272816123456]),
    (
        [0.3, -0.4, 0.2],
        -0.3,
        [-0.5, 0.2],
        [1.4377909472870, -0.41099641972907, -0.0076143957901134, -8.7862239204261e-5],
    ),
    ([1.2, -0.36], 0.2, [], [11.532418986474, 10.869480155477, 3.1798729072791, 0.68721588002219]),
]


@pytest.mark.parametrize(("ar", "d", "ma", "expected"), REFERENCE)
def test_autocovariance_matches_the_integrated_spectrum(ar, d, ma, expected):
    for n in (101, 5000):
        found = lw.autocovariance(n, d=d, ar=ar, ma=ma)
        np.testing.assert_allclose(found[[0, 1, 10, 100]], expected, rtol=1e-12)
    assert lw.autocovariance(1, d=d, ar=ar, ma=ma)[0] == pytest.approx(expected[0], rel=1e-12)


def by_convolution(n, d, ar, ma, reach=1500):
    response = signal.lfilter([1, *ma], [1, *-np.asarray(ar)], np.eye(1, reach)[0])
    fractional = lw.autocovariance(n + reach - 1, d=d)
    two_sided = np.concatenate([fractional[reach - 1 : 0 : -1], fractional])
    return np.convolve(two_sided, np.correlate(response, response, "full"), "valid")


@given(
    d=st.floats(-0.5, 0.49),
    real=st.lists(st.floats(-0.9, 0.9), max_size=3),
    pairs=st.lists(st.complex_numbers(max_magnitude=0.9), max_size=2),
    ma=st.lists(st.floats(-2, 2), max_size=3),
)
def test_autocovariance_of_any_model_is_a_convolution(d, real, pairs, ma):
    ar = -np.atleast_1d(np.poly([*real, *pairs, *np.conj(pairs)])).real[1:]
    expected = by_convolution(30, d, ar, ma)
    found = lw.autocovariance(30, d=d, ar=ar, ma=ma)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9 * expected[0])


@pytest.mark.parametrize("gap", [0, 1e-9, 1e-6, 1e-4, 1e-2, 0.05])
def test_crowded_roots_cost_no_accuracy(gap):
    ar = -np.poly([0.7, 0.7 + gap, 0.7 - gap])[1:]
    expected = by_convolution(50, 0.3, ar, [])
    np.testing.assert_allclose(lw.autocovariance(50, d=0.3, ar=ar), expected, rtol=2e-12)


@pytest.mark.parametrize("root", [0.999, 1 - 1e-8, -0.999999])
@pytest.mark.parametrize("d", [-0.3, 0.3])
def test_variance_near_a_unit_root(root, d):
    with mpmath.workdps(30):
        r, m = mpmath.mpf(root), mpmath.mpf(d)
        scale = mpmath.gamma(1 - 2 * m) / mpmath.gamma(1 - m) ** 2
        expected = float(scale * (2 * mpmath.hyp2f1(m, 1, 1 - m, r) - 1) / (1 - r**2))
    assert lw.autocovariance(1, d=d, ar=root)[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("d", [-0.45, -1e-9, 0, 0.2, 0.499])
def test_fractional_gaussian_noise_keeps_its_digits_at_long_lags(d):
    lags = [0, 1, 2, 3, 50, 99_999]
    with mpmath.workdps(50):
        p = 2 * mpmath.mpf(d) + 1
        expected = [float(((k + 1) ** p - 2 * k**p + abs(k - 1) ** p) / 2) for k in lags]
    found = lw.autocovariance(100_000, d=d, family="fgn")[lags]
    np.testing.assert_allclose(found, expected, rtol=1e-13)


def test_the_lowest_d_is_allowed():
    assert lw.autocovariance(2, d=-0.5) == pytest.approx([4 / np.pi, -4 / (3 * np.pi)])
    assert lw.autocovariance(3, d=-0.5, family="fgn") == pytest.approx([1, -0.5, 0])


def smallest_circulant_eigenvalue(half, model):
    gamma = lw.autocovariance(half + 1, **model)
    return np.fft.rfft(np.concatenate([gamma, gamma[-2:0:-1]])).real.min()


@pytest.mark.parametrize(
    ("n", "embeds", "model"),
    [
        (3, True, {"d": 0.45, "sigma2": 3}),
        (33, True, {"d": -0.5}),
        (33, True, {"d": 0.3, "family": "fgn"}),
        (33, True, {"d": 0.2, "ar": 0.5, "ma": 0.3}),
        (33, False, {"d": 0.3, "ma": [2, 1]}),  # Filtered.
        (33, False, {"d": 0.4, "ar": [1.9, -0.99]}),  # Conditioned.
        (257, False, {"d": 0.45, "ar": [1.8, -0.81], "ma": [3, 3, 1]}),  # Filtered, with a run-in.
    ],
)
def test_whitened_draws_are_standard_normal(n, embeds, model):
    assert (smallest_circulant_eigenvalue(n - 1, model) > 0) == embeds
    count = 1500 if n < 100 else 300
    draws = np.array([lw.simulate(n, seed=seed, **model) for seed in range(count)]).T
    # Long stretches of so smooth a series have a covariance that is singular to rounding.
    kept = min(n, 33) if n < 100 else 6
    factor = linalg.cholesky(linalg.toeplitz(lw.autocovariance(kept, **model)), lower=True)
    white = linalg.solve_triangular(factor, draws[:kept], lower=True)
    error = (white @ white.T / count - np.eye(kept)) / np.sqrt((1 + np.eye(kept)) / count)
    assert np.abs(error).max() < 4.5
    assert stats.kstest(white.ravel(), "norm").pvalue > 1e-3


@pytest.mark.parametrize("n", [1, 2, 3, 47])
@pytest.mark.parametrize("d", [0.5, 1, 1.25, 1.5])
def test_a_high_d_sums_increments(n, d):
    increments = lw.simulate(n, d=d - 1, ar=0.3, seed=4)
    np.testing.assert_allclose(lw.simulate(n, d=d, ar=0.3, seed=4), increments.cumsum())


def bent(d, *bends):
    named = {f"period{k}": period for k, (period, _) in enumerate(bends, 1)}
    named |= {f"change{k}": change for k, (_, change) in enumerate(bends, 1)}
    return {"noise": "flexible", "parameters": {"d": d, "sigma2": 2, **named}}


def swinging(model, period, width, strength):
    swing = {"swing_period": period, "swing_width": width, "swing_strength": strength}
    return model | {"parameters": model["parameters"] | swing}


def by_integration(model, lags, differences):
    """Autocovariances of the series or its increments, from the spectrum that fits use."""
    own = check_process(0, None, None, 1, "arfima", **model)

    def integrand(root):
        angle = np.pi * root**8
        power = own.model.spectra(np.array([own.values]), [angle])[0, 0]
        return (
            8
            * root**7
            * power
            * (2 * np.sin(angle / 2)) ** (2 * differences)
            * np.cos(angle * lags)
        )

    return integrate.quad_vec(integrand, 0, 1, epsrel=1e-7)[0]


STATIONARY = [
    bent(0.3),
    bent(0.4, (20, -0.5)),
    bent(-0.3, (10, 0.9)),
    bent(0.0, (200, 1.5), (12, -0.8), (4, 0.3)),
    swinging(bent(0.3), 10, 0.04, 0.2),
    swinging(bent(-0.2, (30, 0.6)), 2.6, 0.1, 1),
    swinging(bent(0.1), 300, 1, 0.9),
    {"noise": "arfima(1,d,0)+white", "parameters": {"d": 0.2, "ar1": 0.6, "sigma2_white": 3}},
]
WANDERING = [
    bent(0.5, (30, 0.7)),
    bent(1.3, (50, -0.6), (6, -0.5)),
    swinging(bent(1.1, (20, -0.7)), 12, 0.1, 0.6),
    {
        "noise": "flicker+random-walk+white",
        "parameters": {"sigma2_random_walk": 0.3, "sigma2_white": 2},
    },
    {"noise": "power-law+fgn", "parameters": {"d": 0.8, "d_fgn": -0.2, "sigma2_fgn": 2}},
]


@pytest.mark.parametrize("model", STATIONARY, ids=str)
def test_any_stationary_noise_has_the_autocovariance_of_its_spectrum(model):
    expected = by_integration(model, np.arange(40), 0)
    np.testing.assert_allclose(lw.autocovariance(40, **model), expected, atol=1e-4 * expected[0])


@pytest.mark.parametrize("model", STATIONARY + WANDERING, ids=str)
def test_any_noise_is_drawn_with_the_covariance_of_its_spectrum(model):
    n, count, differences = 20, 800, int(model in WANDERING)
    own = check_process(0, None, None, 1, "arfima", **model)
    draws = np.array([own.draw(n + differences, seed) for seed in range(count)])
    draws = np.diff(draws, differences).T
    covariance = linalg.toeplitz(by_integration(model, np.arange(n), differences))
    white = np.linalg.solve(np.linalg.cholesky(covariance), draws)
    error = (white @ white.T / count - np.eye(n)) / np.sqrt((1 + np.eye(n)) / count)
    assert np.abs(error).max() < 4.5
    assert white.var() == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize(("period", "width"), [(9.6, 0.23), (3, 0.02), (400, 0.05)])
def test_a_swing_at_full_strength_is_an_autoregression(period, width):
    angle = 2 * np.pi / period
    radius = np.exp(-width * angle)
    expected = lw.autocovariance(3000, ar=[2 * radius * np.cos(angle), -(radius**2)], sigma2=2)
    found = lw.autocovariance(3000, **swinging(bent(0), period, width, 1))
    np.testing.assert_allclose(found, expected, atol=1e-4 * expected[0])


def test_a_bend_changes_the_exponent_at_its_period():
    series = lw.simulate(2**16, **bent(0.9, (64, -0.9)), seed=1)
    assert lw.estimate_d(series, frequencies=200).d == pytest.approx(0.9, abs=0.12)
    power = signal.welch(series, nperseg=1024)[1]
    assert np.ptp(np.log([part.mean() for part in np.split(power[112:512], 4)])) < 0.1


def test_only_a_seed_repeats_a_draw():
    assert np.array_equal(lw.simulate(9, d=0.2, seed=1), lw.simulate(9.0, d=0.2, seed=1))
    assert not np.array_equal(lw.simulate(9, d=0.2), lw.simulate(9, d=0.2))


@pytest.mark.parametrize("function", [lw.simulate, lw.autocovariance])
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": 0}, "n must be at least 1"),
        ({"n": 10**12}, "n must be at most"),
        ({"d": -0.6}, "d must lie"),
        ({"d": np.nan}, "d must be a finite"),
        ({"ar": 1}, "ar must be stationary"),
        ({"ar": [0.5, 0.6]}, "ar must be stationary"),
        ({"ar": "0.5"}, "term of ar"),
        ({"ma": [[0.1, 0.2]]}, "term of ma"),
        ({"ma": 1e200}, "ma has a term too large"),
        ({"sigma2": 0}, "sigma2 must be positive"),
        ({"family": "fgn", "ar": 0.2}, "no ar or ma"),
        ({"family": "fgn", "noise": "white"}, "drop family"),
        ({"noise": "auto"}, "name the one"),
        ({"noise": "pink"}, "noise must be"),
        ({"noise": "white", "d": 0.3}, "has no d"),
        ({"noise": "fgn+white"}, "needs sigma2_white"),
        ({"noise": "arfima(1,d,0)", "ar": [0.1, 0.2]}, "has no ar2"),
        ({"parameters": [1]}, "must map names"),
        ({"noise": "fgn+white", "parameters": {"sigma2_white": -1}}, "must be positive"),
        ({"noise": "flexible", "parameters": {"swing_period": 9}}, "needs swing_width"),
        (swinging(bent(0), 2, 0.1, 1), "swing_period must lie between 2.5"),
        (swinging(bent(0), 9, 0.1, 2), "swing_strength must lie between 0 and 1"),
        ({"parameters": {"swing_period": 9}}, "has no swing_period"),
        ({"noise": "flexible", "parameters": {"period1": 9}}, "needs change1"),
        ({"noise": "flexible", "parameters": {"period1": 1, "change1": 1}}, "period1 must"),
        ({"noise": "flexible", "parameters": {"period1": 9, "change1": 0}}, "change1 must"),
    ],
)
def test_bad_parameters_are_named(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(**{"n": 10, **arguments})


def test_a_wandering_series_has_no_autocovariance():
    with pytest.raises(ValueError, match="increments"):
        lw.autocovariance(10, d=0.5)


def test_a_long_series_with_a_root_at_the_unit_circle_s_edge_is_refused():
    with pytest.raises(ValueError, match="too near the unit circle"):
        lw.simulate(10**6, d=0.3, ar=0.999999)
