import json
from io import StringIO

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from numpy.testing import assert_allclose


@pytest.fixture
def record(tmp_path):
    values = np.linspace(0, 9, 200) + np.random.default_rng(0).normal(size=200)
    dates = pd.date_range("2001", periods=200, name="date")
    series = pd.Series(values, dates, name="level").drop(dates[50:55])
    series.to_csv(tmp_path / "record.csv")
    return str(tmp_path / "record.csv"), series


def test_the_table_is_the_librarys_result(record, capsys):
    path, series = record
    assert run(["denoise", path, "--rule", "hard", "--d", "0.2"]) == 0
    table = pd.read_csv(StringIO(capsys.readouterr().out))
    assert list(table.columns) == ["time", "observed", "denoised"]
    assert_allclose(table["denoised"].dropna(), lw.denoise(series, "hard", d=0.2))


def test_json_table_and_figure_together(record, tmp_path, capsys):
    files = ["--output", str(tmp_path / "out.csv"), "--plot", str(tmp_path / "out.png")]
    assert run(["denoise", record[0], "--d", "estimate", "--json", *files]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["n_observed"], result["n_missing"], result["denoised"][50]) == (195, 5, None)
    assert result["sigma_by_level"][0] == pytest.approx(1, abs=0.3)
    assert len(pd.read_csv(tmp_path / "out.csv")) == 200
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")


def test_the_input_is_never_overwritten(record, capsys):
    assert run(["denoise", record[0], "--output", record[0]]) == 2
    assert "is the input" in capsys.readouterr().err
