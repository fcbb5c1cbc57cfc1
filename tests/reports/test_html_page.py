"""What the page holds, and that its recipe repeats the fit."""

import html
import re
import shlex
from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from matplotlib import pyplot

MONTHS = pd.date_range("2000-01", periods=96, freq="MS")
Y = pd.Series(lw.simulate(96, d=0.2, seed=1) + 20, MONTHS, name="y").rename_axis("date")


@pytest.fixture
def undrawn(monkeypatch):
    """Rendering is most of a page's cost, and the browser's tests cover it."""
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", lambda *_, **__: None)


def written(fit, folder, **options):
    fit.to_html(folder / "fit.html", **options)
    return (folder / "fit.html").read_text(encoding="utf-8")


def recipe(page):
    return html.unescape(re.search("<pre>(.*)</pre>", page, re.S)[1])


def test_the_call_on_the_page_repeats_a_saved_fit(tmp_path, undrawn):
    X = pd.DataFrame({"it's": lw.simulate(96, seed=2)}, MONTHS)
    options = {
        "steps": MONTHS[[30, 60]],
        "bends": np.datetime64("2004-01"),
        "cycles": [np.timedelta64(365, "D"), np.float64(0.5)],
        "lags": {"it's": (0, np.int64(2))},
    }
    first = lw.fit(Y, X, trend="linear", sigma=0.1, draws=20, warmup=30, threads=1, **options)
    first.save(tmp_path / "fit.lw")
    open_before = pyplot.get_fignums()
    page = written(lw.load(tmp_path / "fit.lw"), tmp_path, level=0.8)
    again = eval(recipe(page), {"longwave": lw, "y": Y, "X": X})
    np.testing.assert_array_equal(list(again.draws.values()), list(first.draws.values()))
    assert ">90%</th>" in page
    assert pyplot.get_fignums() == open_before


def test_the_command_on_the_page_writes_the_same_page(tmp_path, monkeypatch, undrawn):
    monkeypatch.chdir(tmp_path)
    Y.to_csv("my data.csv")
    assert run(["fit", "my data.csv", "--trend=linear", "--draws=20", "--report", "a.html"]) == 0
    first = Path("a.html").read_text(encoding="utf-8")
    Path("a.html").unlink()
    assert run(shlex.split(recipe(first))[1:]) == 0
    second = Path("a.html").read_text(encoding="utf-8")
    assert re.sub("<pre>.*</pre>", "", second) == re.sub("<pre>.*</pre>", "", first)


def test_the_page_holds_the_answers_that_the_shell_was_asked_for(tmp_path, capsys, undrawn):
    Y.to_csv(data := tmp_path / "data.csv")
    flags = ["--trend=linear", "--noise=white", "--detect-slope=0.5", "--report"]
    assert run(["fit", str(data), *flags, str(tmp_path / "a.html")]) == 0
    (answer,) = (part for part in capsys.readouterr().out.split("\n\n") if "detected" in part)
    assert f"<p>{answer}</p>" in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"trend": "constant", "noise": "white"}, set()),
        ({"trend": "quadratic", "transform": "log"}, {"The rate"}),
        ({"method": "ko"}, {"The rate"}),
        ({}, {"Where the trend may have changed", "The rate"}),
    ],
)
def test_a_fit_gets_the_figures_that_it_has(tmp_path, undrawn, options, expected):
    page = written(lw.fit(Y, draws=20, seed=1, **options), tmp_path)
    drawn = set(re.findall('alt="(.*?)"', page))
    assert drawn == expected | {"The series and its trend", "The noise", "Checks"}


def test_a_fit_saved_by_the_first_release_has_a_page(tmp_path, undrawn):
    old = lw.load(Path(__file__).parents[1] / "fit" / "version1.lw")
    page = html.unescape(written(old, tmp_path))
    assert old.finding in page and f"seed={old.seed}" in page


def test_bad_arguments_leave_no_file(jumping, tmp_path):
    with pytest.raises(ValueError, match="does not exist"):
        jumping.to_html(tmp_path / "absent" / "fit.html")
    with pytest.raises(ValueError, match="level"):
        jumping.to_html(tmp_path / "fit.html", level=95)
    assert not list(tmp_path.iterdir())
