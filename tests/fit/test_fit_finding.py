"""The closing sentence is about the series, and the figures follow it."""

import json
import re

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from longwave._posterior.changes import Change
from longwave._present.clauses import changes
from matplotlib import pyplot

PLAIN = {"trend": "linear", "noise": "white", "seed": 1}
STEPS = np.arange(300)


def noise(n=300, seed=1):
    return np.random.default_rng(seed).standard_normal(n)


def first_panel(fit):
    axes = fit.plot().axes[0]
    pyplot.close("all")
    return axes


def title(fit):
    return " ".join(first_panel(fit).get_title("left").split())


def figure_after(words, text):
    return float(re.search(rf"{words} (-?[\d.]+)", text)[1])


def test_a_driver_leads_and_explains_the_rise():
    x = 3 * (np.arange(150) / 150) ** 3
    y = 0.45 * x + 0.1 * noise(150)
    fit = lw.fit(y, {"x": x}, seed=1)
    lead, overall, rest = fit.finding.split("; ")[:3]
    assert figure_after("the series was", lead) == pytest.approx(0.45, abs=0.07)
    assert "higher per unit of x" in lead and overall.endswith("and x explains that")
    slope = np.polyfit(np.arange(150), y, 1)[0]
    assert figure_after("overall it rose by", overall) == pytest.approx(slope, rel=0.03)
    assert rest.startswith("apart from x it showed no clear rise or fall (")
    assert "overall it rose, and x explains that" in title(fit)


@pytest.mark.parametrize(
    ("effect", "trend", "words"),
    [
        (-1, 0, "fell by .*, and x explains that"),
        (1, 0.3, "rose by .*, and x explains most of that; apart from x it rose"),
        (1, 3, "rose by .*, and x explains part of that"),
        (1, -0.5, "rose by .*, and x more than explains that; apart from x it fell"),
        (1, -3, "fell by .*, in spite of x"),
        (1, -1, "had no clear direction, as x offsets its trend"),
    ],
)
def test_a_drivers_share_is_worded_as_it_is(effect, trend, words):
    wiggle, own = (e - np.polyval(np.polyfit(STEPS, e, 1), STEPS) for e in (noise(), noise(seed=2)))
    x = STEPS / 30 + wiggle
    fit = lw.fit(effect * x + trend * STEPS / 30 + 0.3 * own, {"x": x}, **PLAIN)
    assert re.search(f"overall it {words}", fit.finding)


def test_a_driver_without_a_drift_is_given_no_share():
    x = noise(seed=2)
    x -= np.polyval(np.polyfit(STEPS, x, 1), STEPS)
    fit = lw.fit(STEPS / 50 - x + noise(), {"x": x, "z": noise(seed=3)}, **PLAIN)
    assert "lower per unit of x" in fit.finding and "no clear effect of z" in fit.finding
    assert "overall" not in fit.finding and "apart from x and z it rose" in fit.finding


def test_a_given_step_leads_with_its_size():
    fit = lw.fit(noise() - 5 * (STEPS >= 150), steps=[150], seed=1)
    lead = fit.finding.split("; ")[0]
    assert figure_after("the series stepped down by", lead) == pytest.approx(5, abs=0.5)
    assert "at 150 (95% interval" in lead and "overall" not in fit.finding
    assert title(fit).startswith("The series stepped down by")


def test_a_given_step_or_bend_that_is_not_there_is_not_claimed():
    finding = lw.fit(noise(), steps=[100], bends=[200], **PLAIN).finding
    assert "no clear step at 100" in finding and "no clear change of slope at 200" in finding


def test_many_steps_are_summed():
    fit = lw.fit(0.1 * noise() + STEPS // 60, steps=[60, 120, 180, 240], **PLAIN)
    assert figure_after("stepped up by", fit.finding) == pytest.approx(4, abs=0.2)
    assert "over the 4 given times together" in fit.finding


def test_the_probability_of_a_rise_is_given():
    fit = lw.fit(noise(), **PLAIN)
    expected = np.mean(fit.draws["slope"] > 0)
    for text in (fit.finding, title(fit)):
        assert figure_after("probability of a rise", text) == pytest.approx(expected, abs=0.0051)
    assert "rise over 0.99" in lw.fit(noise() + STEPS, **PLAIN).finding
    assert "rise under 0.01" in lw.fit(noise() - STEPS, **PLAIN).finding


@pytest.fixture(scope="module")
def piecewise():
    return lw.fit(noise(), trend="piecewise", noise="white", seed=1)


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize(("kind", "verb"), [("jump", "jumped up"), ("bend", "changed its slope")])
@pytest.mark.parametrize(
    ("probability", "reach", "hedge", "when"),
    [
        (0.51, 5, "may have ", "near 150"),
        (0.85, 5, "probably ", "near 150"),
        (0.99, 5, "", "near 150"),
        (0.51, 120, "may have ", "at no clear time"),
        (0.99, 120, "probably ", "at no clear time"),
    ],
)
def test_a_change_is_worded_as_its_doubt_deserves(
    piecewise, monkeypatch, count, kind, verb, probability, reach, hedge, when
):
    places = np.arange(150 - reach, 151 + reach)
    change = Change(kind, probability, places, np.linspace(1, 2, places.size))
    monkeypatch.setattr(changes, "probable_changes", lambda record: [change] * count)
    assert re.search(f"; it {hedge}{verb} [^;]*{when}", piecewise.finding)


def test_a_lagged_column_is_shown_as_forced(tmp_path, capsys):
    table = pd.DataFrame({"t": STEPS, "a": noise(seed=2), "junk": noise(seed=3)})
    table["y"] = table["a"] + noise()
    fit = lw.fit(table["y"], table[["a", "junk"]], lags={"junk": (0, 3)}, select=True, **PLAIN)
    (row,) = (line for line in str(fit).splitlines() if line.startswith("beta[junk]"))
    assert row.endswith("forced")
    assert "probably depends on a, out of 1 candidate" in fit.finding
    assert "no clear effect of junk (forced in" in fit.finding
    fit.save(tmp_path / "fit.lw")
    assert run(["fit", str(tmp_path / "fit.lw"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["forced_in"] == ["junk"]


def test_the_fitted_line_lies_beneath_the_observations():
    x = noise(seed=2)
    y = x + 0.1 * noise()
    drawn = {line.get_label(): line for line in first_panel(lw.fit(y, {"x": x}, **PLAIN)).lines}
    assert drawn["observed"].get_zorder() > drawn["fitted"].get_zorder()
    np.testing.assert_array_equal(drawn["observed"].get_ydata(), y)


def test_occasional_samples_are_points():
    y = np.where(noise(seed=2) > 0.5, noise(), np.nan)
    drawn = {line.get_label(): line for line in first_panel(lw.fit(y, **PLAIN)).lines}
    assert drawn["observed"].get_linestyle() == "None"
    np.testing.assert_allclose(drawn["observed"].get_ydata(), y[~np.isnan(y)])
