"""The code in the docs runs, and finds what it planted."""

import re

import longwave as lw
import numpy as np
import pytest
from matplotlib import pyplot

from benchmarks.examples import figures_of, run_page
from benchmarks.publish import DOCS

QUICKLY = r"\1, chains=1, draws=50, seed=1)\3"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def variables_of(page):
        variables, _ = run_page(page)
        for name in figures_of(page):
            assert (tmp_path / name).exists() and (DOCS / "figures" / name).exists()
        return variables

    yield variables_of
    pyplot.close("all")


def assert_near(fit, truths):
    for name, truth in truths.items():
        assert abs(fit.draws[name].mean() - truth) < 3 * fit.draws[name].std(), name


def least_squares_slope(series):
    years = series.index.year + series.index.month / 12
    return np.polyfit(years, series, 1)[0]


def test_the_readme_finds_the_warming(run):
    fit = run("../README.md")["fit"]
    assert_near(fit, {"slope": least_squares_slope(lw.datasets.northern_temperature())})
    assert fit.quickening(1970)["p_faster"] > 0.9


def test_getting_started_goes_from_a_file_to_a_report(run, tmp_path):
    found = run("getting-started.md")
    assert_near(found["fit"], {"slope": least_squares_slope(found["co2"].dropna())})
    assert lw.load(tmp_path / "co2.lw").finding == found["fit"].finding
    assert "ppm per year" in (tmp_path / "co2.html").read_text(encoding="utf-8")


def test_the_examples_find_what_is_known(run):
    found = run("examples.md")
    climate = found["climate"].summary()
    assert climate.loc["beta[enso]", "lower"] > 0 and 2 < climate.loc["lag[enso]", "mean"] < 10
    white, flexible = (fit.changes(0.2).query("kind == 'jump'") for fit in found["nile"].values())
    assert white["time"].iloc[0].year == flexible["time"].iloc[0].year == 1899
    assert white["probability"].iloc[0] > flexible["probability"].iloc[0]
    assert 2015 < found["passage"]["earliest"].year < found["passage"]["time"].year < 2100
    steps = {"step[2014-08-24]": 12, "step[2018-03-01]": -5}
    assert_near(found["station"], {"d": 0.45, "slope": 3, "amplitude[1y]": 2, **steps})
    assert found["station"].draws["slope"].std() > 3 * found["naive"].draws["slope"].std()
    tasks = {"beta[task=faces]": 1.5, "beta[task=houses]": 0.5}
    assert_near(found["scan"], {"beta[motion]": 0.4, **tasks})


def test_the_calls_in_the_tables_of_other_tools_run():
    y = lw.datasets.pacific_sst()["1980":"2010":3]
    names = {
        "lw": lw,
        "y": y,
        "values": y.to_numpy(),
        "X": (X := lw.datasets.enso_index().reindex(y.index).to_frame("x")),
        "np": np,
        "samples": y,
        "flow": np.exp(X["x"]),
        "table": y.to_frame(),
        "date": "1995-07",
        "groups": y.index.year < 1995,
        "fit": lw.fit(y, trend="piecewise", noise="power-law+white", interventions=2005, seed=1),
    }
    driven = names | {"fit": lw.fit(y, X, seed=1, draws=50)}
    page = (DOCS / "other-tools.md").read_text(encoding="utf-8")
    calls = set(re.findall(r"`(\(?(?:lw|fit)\.\w+[(\[][^`]*)`", page))
    assert len(calls) > 30
    for call in sorted(calls):
        quick = re.sub(r"(lw\.fit(_many)?\(\w+.*?)\)(\.|$)", QUICKLY, call)
        assert eval(quick, driven if 'effect("x")' in call else names) is not None
    pyplot.close("all")


def test_the_examples_of_values_and_tails_find_what_is_there(run):
    river = run("values.md")["fit"]
    assert river.choices["censored"] > 50 and "no clear rise or fall" in river.finding
    levels = run("tails.md")["fit"].return_level(20, X={"enso": [-1, 1]})["mean"]
    assert levels.iloc[0] < levels.iloc[1]


def test_the_examples_of_effects_and_interventions_find_what_they_planted(run):
    assert_near(run("effects.md")["fit"], {"slope": -2})
    assert_near(run("interventions.md")["fit"], {"impact[2016-01]": -3.5, "beta[neighbour]": 0.8})


def test_the_selection_example_finds_its_drivers(run):
    inclusion = run("selection.md")["fit"].inclusion()
    assert list(inclusion.index[inclusion > 0.5]) == ["driver1", "driver2", "driver7", "driver15"]


@pytest.mark.parametrize("page", ["interface.md", "saving.md"])
def test_the_reference_pages_run(run, page):
    assert "°C per year" in run(page)["fit"].finding


def test_the_pages_on_questions_find_what_they_planted(run):
    station = run("changes.md")["station"]
    assert list(station.changes()["time"].astype(str)) == ["2016-03-01", "2018-02-10"]
    assert_near(station, {"net_slope": 16.8})
    passage = run("thresholds.md")["fit"].crossing(1.5, baseline=(1880, 1900))
    assert passage["earliest"] < 2045 and abs(passage["time"] - 2045) < 15
    assert run("rates.md")["fit"].quickening(1980)["change"] > 0
    assert 20 < run("planning.md")["fit"].time_to_detect(0.02)["length"] < 100
