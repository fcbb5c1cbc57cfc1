"""Every question that a fit answers in Python is answered alike in the shell."""

from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
import pytest

ALL = (
    "--rate --window 2y --quickening 2005-01 --quickening 2008 --baseline 2000-01 2001-12 "
    "--crossing 12 --crossing 900 --horizon 24 --detect-slope 0.1 --detect-acceleration 0.01 "
    "--power 0.9 --spectrum --noise-level --min-probability 0.3 --level 0.9"
)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    t = np.arange(150)
    y = 0.1 * t + 5 * (t >= 60) + 0.5 * lw.simulate(150, seed=1)
    months = pd.date_range("2000-01", periods=150, freq="MS", name="month")
    path = tmp_path_factory.mktemp("fits") / "fit.lw"
    lw.fit(pd.Series(y, months, name="level"), trend="piecewise", units="mm", seed=1).save(path)
    return path


def test_json_holds_pythons_answers(as_json, saved):
    found, fit, period = as_json(f"fit {ALL}", saved), lw.load(saved), ("2000-01", "2001-12")
    assert found["reliable"] is True
    (jump,) = found["changes"]
    assert (jump["kind"], jump["time"]) == ("jump", "2005-01-01")
    assert jump["upper"] == fit.changes(level=0.9)["upper"][0]
    for key, table in {
        "rate": fit.rate("2y", 0.9),
        "anomaly": fit.trend(0.9, baseline=period),
        "noise_level": fit.noise_level(0.9),
        "spectrum": fit.spectrum(0.9),
    }.items():
        np.testing.assert_array_equal(pd.DataFrame(found[key])[table.columns], table)
    assert found["rate"][1]["time"] == "2000-02-01"
    assert found["quickening"][1] == {"at": "2008", **fit.quickening(2008, 0.9)}
    soon, never = found["crossing"]
    assert pd.Timestamp(soon["latest"]) == fit.crossing(12, period, 24, 0.9)["latest"]
    assert (never["time"], never["probability"]) == (None, 0)
    planned = fit.time_to_detect(acceleration=0.01, power=0.9, level=0.9)
    assert found["time_to_detect"][1] == {"acceleration": 0.01, "power": 0.9, **planned}


def test_the_answers_are_worded_before_the_finding(shell, saved):
    text = " ".join(shell(f"fit {ALL}", saved).out.split())
    for words in (
        "jump 2005-01 2005-01 2005-01 1.00",
        "clearly rose from 2000-01 to 2012-06",
        "The slope after 2008 less that before",
        "passes 12 mm from its mean over 2000-01 to 2001-12 by 2014-06 with probability 1.00",
        "A slope of 0.1 mm per year is detected with probability 0.9",
        "Spectrum by period (years)",
    ):
        assert words in text
    assert text.index("Spectrum by") < text.index("From 2000-01 to 2012-06, level rose")


def test_a_value_that_the_trend_starts_above_is_said_to_be_so(shell, saved):
    text = " ".join(shell("fit --crossing -3 --crossing 3", saved).out.split())
    assert "probability 0.00. It starts above that value" in text
    assert text.count("starts above") == 1


def test_a_size_that_no_record_would_show_is_said_to_be_so(shell, saved):
    assert "too small to detect" in shell("fit --detect-slope 1e-30", saved).out


def test_tables_and_figures_are_written(shell, saved, tmp_path):
    files = "--output a.csv --trend-draws b.csv --plot-rate c.png --plot-changes d.png"
    shell(f"fit --rate --baseline 2000 2002 --plot-spectrum e.png {files}", saved)
    fit, table = lw.load(saved), pd.read_csv("a.csv", index_col=0)
    np.testing.assert_allclose(table.filter(like="rate"), fit.rate())
    np.testing.assert_allclose(table.filter(like="anomaly"), fit.trend(baseline=(2000, 2002)))
    np.testing.assert_allclose(pd.read_csv("b.csv", index_col="time"), fit.trend_draws())
    assert len({(tmp_path / f"{name}.png").read_bytes() for name in "cde"}) == 3


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--trend linear", "is a saved fit, which --trend cannot change"),
        ("--horizon 5", "--horizon is for --crossing"),
        ("--power 0.9", "--power needs"),
        ("--quickening 2050", "two points of the record"),
        ("--plot a.png --plot-rate a.png", "named for two outputs"),
    ],
)
def test_refusals(shell, saved, flags, cause):
    printed = shell(f"fit {flags}", saved, status=2)
    assert cause in printed.err and not printed.out


def test_an_old_fit_is_reported_and_says_what_needs_a_refit(shell, as_json):
    old = Path(__file__).parents[1] / "promises" / "2bb15bf" / "default.lw"
    assert "changes" not in as_json("fit", old)
    assert "needs a refit" in shell("fit --changes", old, status=2).err
