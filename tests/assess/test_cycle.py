import longwave as lw
import numpy as np
import pytest
from longwave._posterior.checks.cycle import cycle_warning


def annual(n, steps_per_year):
    return np.sin(2 * np.pi * np.arange(n) / steps_per_year + 1)


@pytest.mark.parametrize(
    ("steps_per_year", "n"), [(4, 120), (12, 48), (12, 1000), (52.18, 400), (365.25, 1500)]
)
@pytest.mark.parametrize("missing", [0, 0.3])
def test_names_an_obvious_cycle_and_its_amplitude(steps_per_year, n, missing):
    values = (
        1e6 + 0.5 * np.arange(n) + 5 * annual(n, steps_per_year) + lw.simulate(n, d=0.3, seed=1)
    )
    values[np.random.default_rng(1).random(n) < missing] = np.nan
    sentence = cycle_warning(values, steps_per_year=steps_per_year)
    assert "--cycle 1y" in sentence
    assert float(sentence.split("about ")[1].split(",")[0]) == pytest.approx(5, abs=0.8)


@pytest.mark.parametrize("d", [-0.3, 0.0, 0.45, 1.0, 1.4])
@pytest.mark.parametrize(("steps_per_year", "n"), [(12, 30), (12, 600), (365.25, 2000)])
def test_is_silent_on_noise_trends_and_seasonal_gaps(d, steps_per_year, n):
    time = np.arange(n)
    for seed in range(20):
        values = lw.simulate(n, d=d, seed=seed) + 30 * (time / n) ** 2 + 10 * (time > n / 3)
        if seed % 2:
            values[annual(n, steps_per_year) > 0.5] = np.nan
        assert cycle_warning(values, steps_per_year=steps_per_year) is None


def test_is_silent_where_no_cycle_could_be_seen():
    assert cycle_warning(annual(200, 365), steps_per_year=365) is None
    assert cycle_warning(annual(200, 7), steps_per_year=1) is None
