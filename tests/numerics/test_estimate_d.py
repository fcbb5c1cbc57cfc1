import json

import longwave as lw
import numpy as np
import pandas as pd
import pytest
import pywt
from longwave._core import memory as core
from longwave._core.noise import NoiseModel
from longwave._tools.memory.sample import prepare
from scipy import linalg, optimize, stats

METHODS = ["wavelet", "whittle", "local-whittle", "gph", "exact"]
every_method = pytest.mark.parametrize("method", METHODS)


def periodogram(y):
    j = np.arange(1, (len(y) + 1) // 2)
    return np.abs(np.fft.rfft(y)[j]) ** 2 / len(y), 2 * np.pi * j / len(y)


def least(objective):
    return optimize.minimize_scalar(objective, bounds=(-1, 1), options={"xatol": 1e-9}).x


@pytest.mark.parametrize("n", [5, 6, 17, 34, 97, 100, 1001, 1024, 10_007])
def test_the_periodogram_is_numpys_at_any_length(n):
    y = lw.simulate(n, seed=n)
    np.testing.assert_allclose(core.Periodogram(y).power(), periodogram(y)[0], atol=1e-11)


@pytest.mark.filterwarnings("ignore:Level value")
@pytest.mark.parametrize(("first", "se"), [(2, 0.033), (3, 0.048), (4, 0.071)])
def test_the_wavelet_estimate_maximises_the_papers_likelihood(first, se):
    y = lw.simulate(1024, d=0.3, seed=1)
    levels = list(enumerate(pywt.wavedec(y, "db2", "periodization", 10)[:0:-1], 1))[first - 1 :]
    w = np.concatenate([values for _, values in levels])
    m = np.concatenate([np.full(len(values), level) for level, values in levels])
    expected = least(lambda d: np.log(np.mean(w**2 / 4 ** (m * d))) + m.mean() * d * np.log(4))
    found = lw.estimate_d(y, method="wavelet", first_level=first)
    assert found.d == pytest.approx(expected, abs=1e-6)
    assert found.se == pytest.approx(se, abs=1e-3)


def test_gph_and_local_whittle_follow_their_formulas():
    y = lw.simulate(1024, d=0.3, seed=2)
    power, angles = periodogram(y)
    line = stats.linregress(np.log(4 * np.sin(angles[:32] / 2) ** 2), np.log(power[:32]))
    found = lw.estimate_d(y, method="gph")
    assert (found.d, round(found.se, 3)) == (pytest.approx(-line.slope), 0.135)
    power, angles = power[:50], angles[:50]
    expected = least(
        lambda d: np.log(np.mean(power * angles ** (2 * d))) - 2 * d * np.log(angles).mean()
    )
    assert lw.estimate_d(y, frequencies=50).d == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("n", [1501, 100_000])  # The second pools its frequencies.
def test_whittle_maximises_its_likelihood(n):
    y = lw.simulate(n, d=0.2, ar=[0.9, -0.6], ma=0.4, sigma2=4, seed=3)
    power, angles = periodogram(y)
    z = np.exp(-1j * angles)

    def objective(p):
        shape = (
            np.abs(1 - z) ** (-2 * p[0])
            * np.abs((1 + p[3] * z) / (1 - p[1] * z - p[2] * z**2)) ** 2
        )
        return np.log(np.mean(power / shape)) + np.log(shape).mean()

    expected = optimize.minimize(objective, [0.2, 0.9, -0.6, 0.4], tol=1e-7).x
    found = lw.estimate_d(y, method="whittle", noise="arfima(2,d,1)")
    table = found.summary()
    assert list(table.index) == ["d", "ar1", "ar2", "ma1"]
    assert (np.abs(table.estimate - expected) < 0.02 * table.se).all()
    assert found.sigma2 == pytest.approx(4, rel=0.1)


def dense_fit(y, X, gamma):
    """Return the negative log-likelihood, its restricted form, and the coefficients' law."""
    seen = ~np.isnan(y)
    cov, y, X = gamma[np.ix_(seen, seen)], y[seen], X[seen]
    gram = X.T @ np.linalg.solve(cov, X)
    beta = np.linalg.solve(gram, X.T @ np.linalg.solve(cov, y))
    squares = (y - X @ beta) @ np.linalg.solve(cov, y - X @ beta)
    plain = -stats.multivariate_normal(X @ beta, cov * squares / len(y)).logpdf(y)
    determinants = np.linalg.slogdet(cov)[1] + np.linalg.slogdet(gram)[1]
    restricted = ((len(y) - len(beta)) * np.log(squares) + determinants) / 2
    return plain, restricted, beta, np.sqrt(np.diag(np.linalg.inv(gram)) * squares / len(y))


def dense_covariance(n, d, ar, ma):
    if d < 0.5:
        return linalg.toeplitz(lw.autocovariance(n, d=d, ar=ar, ma=ma))
    return dense_covariance(n, d - 1, ar, ma).cumsum(axis=0).cumsum(axis=1)


@pytest.fixture
def regression():
    x = 5 + lw.simulate(120, seed=1)
    y = 7 + 2 * x + 0.1 * np.arange(120) + lw.simulate(120, d=0.2, ar=0.3, seed=5)
    y[[1, 7, 40, 41, 42, 43, 45, 118]] = np.nan
    return y, x, np.column_stack([np.ones(120), np.arange(120) - 59.5, x])


@pytest.mark.parametrize("partials", [[], [0.6, -0.3, 0.4]])
def test_the_restricted_likelihood_is_the_dense_one_on_both_sides_of_a_half(regression, partials):
    y, x, design = regression
    orders = NoiseModel("arfima(2,d,1)") if partials else NoiseModel("arfima(0,d,0)")
    sample = prepare(y, x, time=None, trend="linear", cycles=None, steps=None)
    likelihood = sample.likelihood(orders)
    offsets = []
    for d in (-0.4, 0, 0.3, 0.4999, 0.5, 0.8, 1, 1.4):
        point = np.array([d, *partials])
        values = orders.values(point.tolist(), 1)
        expected = dense_fit(y, design, dense_covariance(120, d, values[1:-2], values[3:-1]))[1]
        offsets.append(-likelihood.at(values).restricted[0] - expected)
    assert np.ptp(offsets) < 1e-6


def test_exact_reports_the_dense_maximum_with_its_coefficients(regression):
    y, x, design = regression
    found = lw.estimate_d(y, {"x": x}, method="exact", trend="linear", noise="arfima(0,d,1)")
    table = found.summary()

    def dense(point):
        return dense_fit(y, design, dense_covariance(120, point[0], [], point[1]))

    best = table.estimate[["d", "ma1"]].to_numpy()
    value, _, beta, errors = dense(best)
    assert found.log_likelihood == pytest.approx(-value)
    assert all(dense(best + step)[0] > value for step in 1e-3 * np.vstack([np.eye(2), -np.eye(2)]))
    rows = table.loc[["intercept", "slope", "beta[x]"]]
    np.testing.assert_allclose([rows.estimate, rows.se], [beta, errors], rtol=1e-7)
    assert (found.n_observed, found.n_missing) == (112, 8)


@pytest.mark.parametrize(
    ("case", "file", "last"),
    [
        ("nile_0d0", "nile_minima_622_1284.csv", 663),
        ("cru_0d0_linear", "nh_temperature_cru_1854_1989.csv", 1632),
        ("cru_last1024_0d0_linear", "nh_temperature_cru_1854_1989.csv", 1024),
        ("cru_last1024_1d0_linear", "nh_temperature_cru_1854_1989.csv", 1024),
        ("giss_0d0_linear", "nh_temperature_giss_1880_2018.csv", 1668),
    ],
)
def test_exact_matches_rs_arfima(shared, case, file, last):
    recorded = json.loads((shared / "reference/arfima.json").read_text())["fits"][case]
    y = pd.read_csv(shared / "data" / file).iloc[-last:, -1].to_numpy()
    X = {"per_century": np.arange(last) / 1200} if "linear" in case else None
    noise = f"arfima({recorded['order'][0]},d,0)"
    table = lw.estimate_d(y, X, method="exact", noise=noise).summary()
    for theirs, ours in {"d.f": "d", "phi(1)": "ar1", "per_century": "beta[per_century]"}.items():
        if theirs in recorded["estimate"]:
            se = recorded["std_error"][theirs]
            assert table.estimate[ours] == pytest.approx(
                recorded["estimate"][theirs], abs=0.005 * se
            )
            assert table.se[ours] == pytest.approx(se, rel=0.005)


def test_the_intervals_for_cascais_are_the_restricted_likelihoods(shared):
    series = lw.read_series(shared / "data/52.rlrdata")
    table = lw.estimate_d(series, method="exact", trend="linear", cycles=["1y", "0.5y"]).summary()
    middle, se = (table.upper + table.lower) / 2, (table.upper - table.lower) / 3.92
    assert (middle["d"], middle["slope"], se["slope"]) == pytest.approx(
        (0.313, 1.246, 0.234), abs=1e-3
    )


@every_method
@pytest.mark.parametrize(("n", "d"), [(1000, 0), (1024, 0.3), (777, 1), (1024, 1.3)])
def test_intervals_cover_and_errors_are_the_right_size(method, n, d):
    found = [lw.estimate_d(lw.simulate(n, d=d, seed=s), method=method) for s in range(60)]
    errors = np.array([(each.d - d) / each.se for each in found])
    assert sum(each.lower < d < each.upper for each in found) >= 51
    assert abs(errors.mean()) < 0.75
    assert 0.7 < errors.std() < 1.35


@every_method
def test_a_random_walk_is_called_one(method):
    found = lw.estimate_d(lw.simulate(1024, seed=8).cumsum(), method=method)
    assert found.lower < 1 < found.upper
    assert found.hurst == pytest.approx(found.d - 0.5)
    assert "wanders like a random walk (Hurst exponent of its increments" in str(found)


@every_method
def test_gaps_do_not_push_d_up_as_straight_lines_do(method):
    shifts, straight_shifts = [], []
    for seed in range(4):
        y = pd.Series(lw.simulate(600, d=0.2, seed=seed))
        holed = y.mask((y.index + 1) % 20 >= 16)
        whole = lw.estimate_d(y, method=method)
        found = lw.estimate_d(holed, method=method)
        shifts.append((found.d - whole.d) / whole.se)
        straight_shifts.append(lw.estimate_d(holed.interpolate(), method="whittle").d - 0.2)
        assert found.n_missing == 120
    assert abs(np.mean(shifts)) < 1
    assert np.mean(straight_shifts) > 0.1


@pytest.mark.parametrize("d", [-0.3, 0.3, 1.2])
def test_thousands_of_gaps_are_filled_without_moving_d(d):
    y = lw.simulate(4000, d=d, seed=1)
    whole = lw.estimate_d(y)
    y[1000:1500] = y[5:-5:10] = np.nan
    assert lw.estimate_d(y).d == pytest.approx(whole.d, abs=1.5 * whole.se)


@pytest.mark.parametrize("d", [0.3, 0.9])
def test_fills_follow_the_dense_conditional_law(d):
    y = lw.simulate(400, d=d, seed=1)
    gaps = np.array([5, 100, 101, 102])
    y[gaps] = np.nan
    sample = prepare(y, None, time=None, trend="constant", cycles=None, steps=None)
    likelihood, count = sample.likelihood(NoiseModel("arfima(0,d,0)")), 3000
    draws = np.array([likelihood.draw_gaps([d, 0.7], seed) for seed in range(count)])

    precision = np.linalg.inv(dense_covariance(400, d, [], []) + 1e5)  # A flat prior on the level.
    seen, cov = ~np.isnan(y), np.linalg.inv(precision[np.ix_(gaps, gaps)])
    mean = -cov @ precision[np.ix_(gaps, seen)] @ sample.residual[seen]
    factor = np.linalg.cholesky(cov * 0.7)
    white = np.linalg.solve(factor, (draws - mean).T)
    assert np.abs(white.mean(axis=1)).max() < 4.3 / np.sqrt(count)
    assert np.abs(np.cov(white) - np.eye(4)).max() < 5.4 / np.sqrt(count)


def test_absent_rows_are_gaps_and_their_order_is_that_of_time():
    y = pd.Series(lw.simulate(200, d=0.3, seed=1), pd.date_range("2000", periods=200, freq="MS"))
    y.iloc[50:60] = np.nan
    expected = lw.estimate_d(y, method="exact")
    found = lw.estimate_d(y.dropna().sample(frac=1, random_state=1), method="exact")
    assert (found.d, found.n_missing) == (expected.d, 10)


@every_method
@pytest.mark.parametrize("d", [0.2, 1])
def test_a_known_mean_does_not_disturb_d(method, d):
    t, noise = np.arange(600), lw.simulate(600, d=d, seed=4)
    x = np.where(t // 10 % 2, 1, -1)
    mean = 3 * x + 0.05 * t + 6 * np.cos(2 * np.pi * t / 12 - 1) + 9 * (t >= 200)
    found = lw.estimate_d(mean + noise, x, method=method, trend="linear", cycles=12, steps=200)
    assert abs(found.d - lw.estimate_d(noise, method=method).d) < 1.5 * found.se
    if method == "exact":
        truth = pd.Series(
            {"beta[x1]": 3, "slope": 0.05, "amplitude[12]": 6, "phase[12]": 1, "step[200]": 9}
        )
        rows = found.summary().loc[truth.index]
        assert (np.abs(rows.estimate - truth) < 3 * rows.se).all()


@pytest.mark.parametrize("method", ["gph", "local-whittle"])
def test_a_fitted_cycle_leaves_no_hole_among_the_low_frequencies(method):
    shifts = []
    for seed in range(40):
        y = lw.simulate(1096, d=0.3, seed=seed)
        found = lw.estimate_d(y, method=method, cycles=365.25)
        shifts.append(found.d - lw.estimate_d(y, method=method).d)
    assert abs(np.mean(shifts)) < 0.02


@every_method
def test_units_do_not_matter(method):
    y = lw.simulate(300, d=0.3, seed=1)
    expected = lw.estimate_d(y, method=method)
    for changed in (y * 1e-12, y * -1e12, y + 1e9):
        found = lw.estimate_d(changed, method=method)
        assert (found.d, found.se) == pytest.approx((expected.d, expected.se), abs=1e-4)


@pytest.mark.parametrize("method", ["whittle", "exact"])
def test_short_memory_is_warned_of_until_it_is_modelled(method):
    y = lw.simulate(2000, ar=0.7, seed=1)
    assert "short memory" in lw.estimate_d(y, method=method).warnings[0]
    found = lw.estimate_d(y, method=method, noise="arfima(1,d,0)")
    assert found.lower < 0 < found.upper
    assert not found.warnings


def test_exact_says_when_d_is_beyond_it():
    y = lw.simulate(500, d=1, seed=1).cumsum()
    assert "limit" in lw.estimate_d(y, method="exact").warnings[0]
    assert lw.estimate_d(y, method="whittle").d == pytest.approx(2, abs=0.1)


@every_method
def test_every_short_length_gives_finite_figures(method):
    for n in range(16, 56):
        found = lw.estimate_d(lw.simulate(n, d=n % 3 / 2, seed=n), method=method)
        assert np.isfinite(found.summary().to_numpy()).all()
        assert found.lower <= found.d <= found.upper


NOISE = np.random.default_rng(0).standard_normal(100)


@every_method
@pytest.mark.parametrize(
    ("y", "message"),
    [
        (np.full(50, 5.0), "constant"),
        (2 * np.arange(64), "straight line"),
        (np.tile([1, -1], 32), "exact pattern"),
        (NOISE[:6], "too short"),
        (np.full(50, np.nan), "missing"),
        ([*NOISE, np.inf], "infinite"),
    ],
)
def test_a_series_without_noise_is_refused(method, y, message):
    with pytest.raises(ValueError, match=message):
        lw.estimate_d(y, method=method)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "rs"}, "method must be one of"),
        ({"X": "gph"}, "write `method='gph'`"),
        ({"X": NOISE}, "fitted exactly"),
        ({"X": NOISE[:50]}, "lengths must match"),
        ({"first_level": 3}, "applies only to method 'wavelet'"),
        ({"method": "wavelet", "first_level": 9}, "lower first_level"),
        ({"method": "whittle", "noise": "fgn"}, "noise must be"),
        ({"method": "exact", "noise": "arfima(12,d,12)"}, "too many terms"),
        ({"frequencies": 50}, "frequencies must be at most 49"),
        ({"trend": "wavelet"}, "trend must be one of"),
        ({"level": 95}, "level must lie"),
        ({"time": np.r_[:50, 150:200]}, "use `method='exact'`"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        lw.estimate_d(NOISE, **options)


def test_an_evident_calendar_cycle_is_named_until_it_is_given():
    months = pd.date_range("1980", periods=240, freq="MS")
    y = pd.Series(3 * np.cos(np.arange(240) * np.pi / 6) + lw.simulate(240, seed=6), months)
    assert any('add `cycles=["1y"]`' in warning for warning in lw.estimate_d(y).warnings)
    assert not lw.estimate_d(y, cycles="1y").warnings
