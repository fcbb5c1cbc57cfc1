import json

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run

ERA = np.repeat(["old", "new"], 60)
TABLE = pd.DataFrame(
    np.random.default_rng(0).normal(size=(120, 4)),
    pd.date_range("2001", periods=120, freq="MS", name="date"),
    list("pqrs"),
)


@pytest.fixture
def path(tmp_path):
    TABLE.assign(era=ERA).to_csv(tmp_path / "record.csv")
    return str(tmp_path / "record.csv")


@pytest.mark.parametrize("choice", [["--groups", "era"], ["--parts", "2"], ["--split", "2006-01"]])
def test_three_ways_to_name_the_same_groups(path, choice, capsys):
    assert run(["variance-test", path, "--y", "q", "--json", *choice]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["pvalue"] == pytest.approx(lw.variance_test(TABLE["q"], ERA).pvalue)
    assert [group["count"] for group in result["groups"].values()] == [60, 60]


def test_a_panel_from_the_columns(path, tmp_path, capsys):
    figure = tmp_path / "groups.png"
    assert run(["variance-test", path, "--panel", "a,a,b,b", "--plot", str(figure)]) == 0
    assert repr(lw.variance_test(TABLE.T, list("aabb"))) in capsys.readouterr().out
    assert figure.exists()


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        (["--parts", "2", "--groups", "era"], "only one of"),
        (["--parts", "1"], "--parts must be at least 2"),
        (["--split", "1990"], "inside the record"),
        (["--panel", "a,b"], "each of the 4 value columns"),
    ],
)
def test_bad_groups_are_named(path, choice, message, capsys):
    assert run(["variance-test", path, *choice]) == 2
    assert message in capsys.readouterr().err
