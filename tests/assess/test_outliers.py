import longwave as lw
import numpy as np
import pytest
from longwave._posterior.checks.outliers import find_outliers

N = 1000
TIME = np.arange(N)


def outliers(values, covariates=None, sigma=None):
    covariates = np.empty((values.size, 0)) if covariates is None else covariates
    return find_outliers(values, covariates=covariates, sigma=sigma).tolist()


def noise(d, seed, n=N):
    return lw.simulate(n, d=d, seed=seed)


@pytest.mark.parametrize("d", [-0.4, 0.0, 0.4, 1.0, 1.4])
@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("n", [30, N])
def test_clean_noise_is_seldom_flagged(d, gaps, n):
    flagged = 0
    for seed in range(60):
        values = noise(d, seed, n)
        if gaps:
            values[np.random.default_rng(seed).random(n) < 0.3] = np.nan
            values[400:500] = values[502:600] = np.nan
        flagged += bool(outliers(values))
    assert flagged <= 2


@pytest.mark.parametrize("d", [0.0, 0.4, 1.0, 1.4])
def test_finds_points_and_short_runs_also_at_the_ends(d):
    values = noise(d, 1)
    wild = [0, 100, 300, 301, 600, 601, 602, N - 1]
    values[wild] += [40, -20, 20, 30, -25, -25, -25, -40]
    assert outliers(values) == wild


def test_finds_most_points_seven_deviations_out():
    found = 0
    for seed in range(40):
        values = noise(0.2, seed)
        values[500] += 7
        found += 500 in outliers(values)
    assert found >= 32


@pytest.mark.parametrize(
    "trend",
    [
        100.0 * (TIME >= 400),
        100.0 * (TIME >= N - 2),
        100.0 * ((TIME >= 400) & (TIME < 404)),
        50.0 * TIME,
        50.0 * np.abs(TIME - 400),
        np.exp(TIME / 80),
        300 * np.sin(TIME / 2),
        100.0 * (TIME % 50),
    ],
    ids=["step", "late step", "plateau", "steep", "corner", "growth", "cycle", "sawtooth"],
)
def test_trends_are_not_outliers(trend):
    assert [outliers(trend + noise(0.2, seed)) for seed in range(5)] == [[]] * 5


def test_finds_a_point_on_a_steep_curve():
    values = 5000 * np.sin(TIME / 100) + noise(0.0, 1)
    values[310] += 15
    assert outliers(values) == [310]


def test_covariates_neither_make_nor_hide_outliers():
    rng = np.random.default_rng(1)
    covariates = np.column_stack([TIME % 100 == 50, rng.standard_normal(N)]).astype(float)
    values = covariates @ [50, 100] + noise(0.8, 1) + 80 * (TIME > 700)
    assert outliers(values, covariates) == []
    values[[150, 333]] += [1e5, 15]
    assert outliers(values, covariates) == [150, 333]


def test_a_point_with_a_large_known_error_is_not_wild():
    values, sigma = noise(0.0, 1), np.full(N, 0.5)
    values[[200, 700]] += 30
    sigma[200] = 25
    assert outliers(values, sigma=sigma) == [700]


def test_a_turbulent_stretch_and_rounding_are_not_wild():
    turbulent = noise(0.0, 1) * np.where((TIME > 400) & (TIME < 550), 6, 1)
    assert len(outliers(turbulent)) <= 1
    assert outliers(np.round(0.3 * noise(0.0, 1))) == []
