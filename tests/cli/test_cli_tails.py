"""Families, exposure and the tails in the shell."""

from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
import pytest

QUICK = "--trend linear --chains 2 --draws 150 --seed 1"


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    rng, path = np.random.default_rng(1), tmp_path_factory.mktemp("tables") / "table.csv"
    heat, people = rng.uniform(0, 2, 100), np.linspace(100, 400, 100)
    columns = {"peak": heat + rng.gumbel(size=100), "cases": rng.poisson(0.05 * people)}
    pd.DataFrame({"year": range(1901, 2001), "heat": heat, "people": people} | columns).to_csv(
        path, index=False
    )
    return path


def test_the_tails_are_answered_as_in_python(shell, as_json, table):
    asked = "--quantile 0.9 --exceedance 3 --return-level 50 --risk-ratio 3 --between heat=0 heat=1"
    found = as_json(f"fit --y peak --x heat --family maxima {QUICK} --save f.lw {asked}", table)
    fit = lw.load("f.lw")
    assert found["choices"]["family"] == "maxima"
    for key, own in {
        "quantile_0.9": fit.quantile(0.9),
        "exceedance_3": fit.exceedance(3),
        "return_level_50": fit.return_level(50),
    }.items():
        assert [row["upper"] for row in found[key]] == pytest.approx(own["upper"].tolist())
    assert found["quantile_slopes"][0]["mean"] == pytest.approx(fit.slope(quantile=0.9).mean())
    ratio = fit.risk_ratio(3, ({"heat": 0}, {"heat": 1}))
    assert found["risk_ratio"] == [{"value": 3, **ratio}]
    rows = as_json("fit f.lw --return-level 50 --at heat=0 --at heat=2")["return_level_50"]
    assert rows == fit.return_level(50, {"heat": [0, 2]}).reset_index().to_dict("records")

    drawn = "--plot-return-level a.png --plot-by heat --output o.csv"
    text = " ".join(shell(f"fit f.lw {asked} {drawn}").out.split())
    assert "The level passed once in 50 years was" in text
    assert "times as likely with heat = 1 as with heat = 0" in text
    assert Path("a.png").exists()
    assert "return_level_50_lower" in pd.read_csv("o.csv")


def test_an_exposure_is_a_column(as_json, table):
    flags = f"--y cases --family counts --exposure people {QUICK}"
    slope = as_json(f"fit {flags}", table)["parameters"]["slope"]
    assert slope["lower"] < 0 < slope["upper"] < 0.15  # The counts themselves rise by 0.15.
    many = as_json(f"fit-many {flags}", table)["series"]["cases"]
    assert (many["family"], many["slope"]) == ("counts", pytest.approx(slope["mean"], abs=0.005))


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--risk-ratio 3", "needs --between"),
        ("--at heat=1", "needs --quantile"),
        ("--quantile 0.5 --at heat", "COLUMN=VALUE"),
        ("--plot-exceedance a.png", "needs --exceedance"),
    ],
)
def test_half_a_question_is_refused_before_the_fit(shell, flags, cause):
    assert cause in shell(f"fit absent.csv {flags}", status=2).err
