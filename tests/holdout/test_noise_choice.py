import longwave as lw
import numpy as np
import pytest

AUTO = {"trend": "constant", "noise": "auto", "seed": 1, "threads": 1, "draws": 8}


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("arfima(0,d,0)", {"d": 0.3}),
        ("arfima(1,d,0)", {"d": 0.0, "ar": [0.7]}),
        ("arfima(0,d,1)", {"d": 0.9, "ma": [0.6]}),
        ("arfima(1,d,1)", {"d": 0.1, "ar": [0.7], "ma": [0.6]}),
        ("arfima(2,d,0)", {"d": 0.2, "ar": [0.9, -0.6]}),
    ],
)
def test_the_true_model_comes_first(name, model):
    table = lw.fit(lw.simulate(2000, **model, seed=1), **AUTO).noise_comparison
    assert table.index[0] == name
    assert table["d"].iloc[0] == pytest.approx(model["d"], abs=0.15)
    assert table["weight"].sum() == pytest.approx(1)


def test_known_errors_are_not_taken_for_added_white_noise():
    rng = np.random.default_rng(1)
    sigma = rng.uniform(1, 4, 800)
    values = lw.simulate(800, d=0.9, seed=1) + sigma * rng.standard_normal(800)
    assert lw.fit(values, sigma=sigma, **AUTO).noise == "arfima(0,d,0)"
    assert lw.fit(values, **AUTO).noise != "arfima(0,d,0)"
