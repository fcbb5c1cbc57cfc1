import json

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from matplotlib import image, pyplot


@pytest.fixture
def memory(tmp_path, capsys):
    def invoke(y, *flags, status=0):
        path = tmp_path / "series.csv"
        months = pd.period_range("1850-01", periods=len(y), freq="M", name="month")
        pd.Series(y, months, name="level").to_csv(path)
        assert run(["memory", str(path), *map(str, flags)]) == status
        return capsys.readouterr()

    return invoke


def test_json_holds_what_the_library_finds(memory):
    y = lw.simulate(500, d=0.3, seed=1)
    y[7] = np.nan
    record = json.loads(memory(y, "--json", "--first-level", 3, "--level", 0.9).out)
    assert (record["n_observed"], record["n_missing"], record["time_unit"]) == (499, 1, "year")
    assert list(record["estimates"]) == ["wavelet", "whittle", "local-whittle", "gph", "exact"]
    for method, found in record["estimates"].items():
        options = {"first_level": 3} if method == "wavelet" else {}
        expected = lw.estimate_d(y, method=method, level=0.9, **options)
        assert (found["d"], found["upper"]) == pytest.approx((expected.d, expected.upper), abs=1e-4)


T = np.arange(1500)


@pytest.mark.parametrize(
    ("mean", "noise", "flags", "words"),
    [
        (0, {"d": 0.3}, [], "estimates agree"),
        (0, {"d": 1}, [], "like a random walk"),
        (0.002 * T, {"d": 0.1}, [], "a trend is passing for memory"),
        (0.002 * T, {"d": 0.1}, ["--trend", "linear"], "slope per year"),
        (0, {"ar": 0.6}, [], "short memory or a cycle is passing"),
        (0, {"d": 0.4, "ma": -0.7}, [], "white noise on top"),
        (np.sin(np.pi * T / 6), {"d": 0.2}, [], "period of about 1 years"),
        (np.sin(np.pi * T / 6), {"d": 0.2}, ["--cycle", "1y"], "estimates agree"),
    ],
)
def test_the_reading_names_the_cause(memory, mean, noise, flags, words):
    printed = memory(mean + lw.simulate(len(T), seed=2, **noise), *flags).out
    assert words in " ".join(printed.split())


def test_a_method_that_cannot_run_does_not_stop_the_others(memory, tmp_path):
    y = lw.simulate(300, d=0.3, seed=1)
    y[100:220] = np.nan
    printed = memory(y, "--plot", tmp_path / "gaps.png")
    assert "exact likelihood" in printed.out
    assert "wavelet, whittle, local-whittle, gph: Not run." in printed.err
    assert (tmp_path / "gaps.png").exists()


@pytest.mark.parametrize(
    "flags", [["--first-level", 20], ["--noise", "fgn"], ["--method", "gph", "--wavelet", "db4"]]
)
def test_an_option_that_cannot_take_effect_is_an_error(memory, flags):
    printed = memory(lw.simulate(300, seed=1), *flags, status=2)
    assert not printed.out
    assert printed.err.splitlines()[-1].startswith("Error: ")


def test_the_figure_is_saved(memory, tmp_path):
    memory(lw.simulate(300, d=0.3, seed=1), "--plot", tmp_path / "memory.png")
    assert image.imread(tmp_path / "memory.png").std() > 0.05


def test_the_figure_shows_the_variance_in_the_users_units():
    found = lw.estimate_d(lw.simulate(4000, sigma2=9, seed=1))
    figure = found.plot()
    measured, line = figure.axes[0].lines
    assert measured.get_xydata()[:3, 0] == pytest.approx([2, 4, 8])
    assert measured.get_xydata()[:3, 1] == pytest.approx(9, rel=0.15)
    assert np.diff(np.log2(line.get_ydata())) == pytest.approx(2 * found.d)
    pyplot.close(figure)


def test_treasury_yields_are_close_to_a_random_walk(shared, capsys):
    assert run(["memory", str(shared / "data/DGS10.csv"), "--json"]) == 0
    for found in json.loads(capsys.readouterr().out)["estimates"].values():
        assert found["d"] == pytest.approx(1, abs=0.15)
