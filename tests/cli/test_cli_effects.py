import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def table(tmp_path):
    rng, months = np.random.default_rng(1), np.arange(144)
    heat = rng.uniform(-2, 2, months.size)
    y = 2 * heat**2 + (2 + months / 48) * np.cos(np.pi * months / 6) + rng.normal(size=months.size)
    dates = pd.date_range("2000", periods=months.size, freq="MS", name="date")
    pd.DataFrame({"load": y, "heat": heat}, dates).to_csv(path := tmp_path / "load.csv")
    return path


def test_effects_and_cycles_are_named_and_asked_about(as_json, table, tmp_path):
    found = as_json(
        "fit --y load --x heat --effect heat=curved --cycle 1y=changing --seed 1 --draws 100 "
        "--effect-of heat --contributions --seasons --plot-effect e.png --plot-cycle c.png",
        table,
    )
    curve = pd.DataFrame(found["effects"]["heat"])
    assert np.polyfit(curve["heat"], curve["mean"], 2)[0] == pytest.approx(2, abs=0.3)
    assert found["cycle"][-1]["mean"] == pytest.approx(5, abs=0.7)
    assert found["seasonal_slopes"][0]["month"] == "January"
    assert [row["part"] for row in found["contributions"]] == ["trend", "heat", "total"]
    assert {path.name for path in tmp_path.glob("*.png")} == {"e.png", "c.png"}


def test_what_the_default_adds_comes_with_the_flag_that_undoes_it(shell, table):
    printed = shell("fit --y load --x heat --seed 1 --draws 100 --effect-of heat --seasons", table)
    assert "--effect heat=linear" in " ".join(printed.err.split())
    assert "Slope, by month" in printed.out
    plain = shell("fit --y load --x heat --seed 1 --draws 100 --effect linear", table)
    assert "curved" not in plain.out
