import longwave as lw
import numpy as np
import pandas as pd
import pytest
from dense_noise import covariance, model_and_values
from longwave._posterior.detection import _ANGLES, standard_errors
from scipy import stats


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("n", [24, 300])
@pytest.mark.parametrize(
    "noise", [{"d": 0}, {"d": -0.3}, {"d": 0.4}, {"d": 1.0, "white": 4.0}, {"d": 0, "ar": [0.9]}]
)
def test_standard_errors_match_dense_least_squares(noise, n, degree):
    model, values = model_and_values(**noise)
    spectra = model.spectra(np.array([values], float), _ANGLES.tolist())
    weights = np.polyfit(np.arange(n), np.eye(n), degree)[0] * degree
    dense = np.sqrt(weights @ covariance(n, **noise) @ weights)
    assert standard_errors(spectra, degree, np.array([n]))[0, 0] == pytest.approx(dense, rel=0.03)


def test_the_error_of_a_mean_matches_the_dense_one():
    model, values = model_and_values(d=0.3)
    spectra = model.spectra(np.array([values], float), _ANGLES.tolist())
    dense = covariance(200, d=0.3).mean() ** 0.5
    assert standard_errors(spectra, 0, np.array([200]))[0, 0] == pytest.approx(dense, rel=0.01)


@pytest.mark.parametrize("power", [0.5, 0.9])
def test_under_white_noise_it_is_the_power_of_the_t_test(power):
    y = pd.Series(3 * lw.simulate(2000, seed=1), pd.date_range("1850", periods=2000, freq="MS"))
    found = lw.fit(y, trend="linear", noise="white", seed=1).time_to_detect(-0.5, power=power)
    n = 12 * found["length"]
    shift = 0.5 / 12 / (y.std() * np.sqrt(12 / (n**3 - n)))
    assert stats.nct.sf(stats.t.ppf(0.975, n - 2), n - 2, shift) == pytest.approx(power, abs=0.01)
    assert found["lower"] < found["length"] < found["upper"] < 1.1 * found["lower"]


def test_memory_lengthens_the_wait_and_its_interval():
    white, long = (
        lw.fit(lw.simulate(200, d=d, seed=1), trend="linear", noise=noise, seed=1)
        for d, noise in ((0, "white"), (0.4, "power-law"))
    )
    for size in ({"slope": 0.003}, {"acceleration": 1e-5}):
        short, slow = white.time_to_detect(**size), long.time_to_detect(**size)
        assert slow["length"] > 1.5 * short["length"]
        assert slow["upper"] / slow["lower"] > 1.5 * short["upper"] / short["lower"]
    assert white.time_to_detect(100)["length"] == 16
    assert white.time_to_detect(1e-30)["length"] == np.inf


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "either the slope or"),
        ({"slope": 1, "acceleration": 1}, "either the slope or"),
        ({"acceleration": 0}, "acceleration of zero"),
        ({"slope": 1, "power": 80}, "power must be"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(ValueError, match=cause):
        lw.fit(lw.simulate(32, seed=1), trend="linear", draws=20).time_to_detect(**given)
