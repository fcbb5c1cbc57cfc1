"""The code in the docs runs, and finds what it planted."""

import pytest
from matplotlib import pyplot

from benchmarks.examples import figures_of, run_page
from benchmarks.publish import DOCS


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


def test_the_worked_examples_recover_the_truth(run):
    found = run("examples.md")
    assert_near(found["climate"], {"d": 0.3, "beta[enso]": 0.1, "beta[volcanic]": -0.3})
    assert (found["since"] > found["before"]).mean() > 0.95
    steps = {"step[2014-08-24]": 12, "step[2018-03-01]": -5}
    assert_near(found["station"], {"d": 0.45, "slope": 3, "amplitude[1y]": 2, **steps})
    assert found["station"].draws["slope"].std() > 3 * found["naive"].draws["slope"].std()
    tasks = {"beta[task=faces]": 1.5, "beta[task=houses]": 0.5}
    assert_near(found["scan"], {"beta[motion]": 0.4, **tasks})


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
