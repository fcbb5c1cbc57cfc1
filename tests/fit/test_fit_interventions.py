"""Interventions, and what would have been without them."""

import json
import pickle

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from matplotlib import pyplot

from benchmarks import interventions as study

QUICK = {"chains": 2, "draws": 200, "seed": 1}
MONTHS = pd.date_range("2000-01", periods=144, freq="MS")
SINCE = np.arange(144) - 100


def noise(seed, n=144):
    return np.random.default_rng(seed).standard_normal(n)


def holds(row, truth, name=None):
    lower, upper = (f"{name}_{end}" if name else end for end in ("lower", "upper"))
    return row[lower] < truth < row[upper]


@pytest.fixture(scope="module")
def controlled():
    control = 20 + lw.simulate(144, d=0.45, seed=1)
    y = pd.Series(5 + 2 * control + 0.3 * noise(2) + 3 * (SINCE >= 0), MONTHS, name="sales")
    return lw.fit(
        y, {"control": control}, interventions="2008-05", trend="linear", noise="white", seed=1
    )


def test_a_phased_fall_is_found_whole():
    effect = -4 * np.clip((np.arange(240) - 159) / 12, 0, 1)
    fits = [
        lw.fit(effect + lw.simulate(240, d=0.3, seed=seed), interventions=160, **QUICK)
        for seed in range(10)
    ]
    found = pd.concat(fit.impact() for fit in fits)
    assert found["final"].mean() == pytest.approx(-4, abs=0.6)
    assert found["mean"].mean() == pytest.approx(effect[160:].mean(), abs=0.5)
    assert sum(holds(row, effect.sum(), "total") for _, row in found.iterrows()) >= 9


def test_the_table_agrees_with_the_summary_and_the_curves(controlled):
    row, by_time = controlled.impact().loc["2008-05"], controlled.counterfactual()
    assert holds(row, 3) and row["upper"] - row["lower"] < 1 and row["probability"] == 1
    assert row["mean"] == pytest.approx(controlled.summary().loc["impact[2008-05]", "mean"])
    assert row["total"] == pytest.approx(44 * row["mean"])
    assert row["percent"] == pytest.approx(100 * row["mean"] / by_time["mean"][100:].mean(), 0.02)
    assert (row["start"], row["end"]) == (MONTHS[100], MONTHS[-1])
    assert by_time["total"].iloc[-1] == pytest.approx(row["total"], 0.01)
    gap = controlled.fitted()["mean"] - by_time["mean"]
    np.testing.assert_allclose(gap, by_time["effect"], atol=0.03)
    assert (by_time["effect"][:100] == 0).all()


def test_the_finding_leads_with_it_and_the_figure_shows_it(controlled):
    assert controlled.finding.startswith("From 2000-01 to 2011-12, sales was on average ")
    assert "higher after the intervention at 2008-05" in controlled.finding.split(";")[0]
    assert "2008-05, total" in repr(controlled)
    figure = controlled.plot_impact()
    assert "higher after" in figure.axes[0].get_title("left") and len(figure.axes) == 3
    pyplot.close(figure)


def test_it_survives_saving_and_goes_on_in_forecasts(controlled):
    again = pickle.loads(pickle.dumps(controlled))
    pd.testing.assert_frame_equal(again.impact(), controlled.impact())
    assert again.forecast(2, {"control": [20, 20]})["mean"].tolist() == pytest.approx(
        [48] * 2, 0.01
    )


@pytest.mark.parametrize(
    ("effect", "words"),
    [(8 * np.exp(-SINCE.clip(0) / 5), "that faded"), (SINCE / 5, "built up by degrees")],
)
def test_an_effect_may_fade_or_build_and_no_jump_or_bend_takes_it(effect, words):
    effect = effect * (SINCE >= 0)
    fit = lw.fit(effect + 0.3 * noise(3), interventions=100, seed=1)
    assert holds(fit.impact().iloc[0], effect.sum(), "total")
    assert words in fit.finding and fit.changes().empty


def test_several_act_at_once_and_end_when_told():
    effects = 4.0 * (SINCE >= -50), -3.0 * ((SINCE >= -4) & (SINCE < 20)), 6.0 * (SINCE >= 40)
    y = pd.Series(sum(effects) + 0.3 * noise(4), MONTHS)
    asked = ["2004-03", (2008, 2009), ("2011-09", "2012-02")]
    fit = lw.fit(y, interventions=asked, trend="constant", **QUICK)
    assert fit.impact()["mean"].tolist() == pytest.approx([4, -3, 6], abs=0.5)
    assert fit.impact().loc["2008 to 2009", "end"] == pd.Timestamp("2009-12-01")
    assert fit.forecast(3)["mean"].tolist() == pytest.approx([10, 10, 4], abs=0.7)


def test_a_tuple_is_one_period_and_may_be_one_point():
    fit = lw.fit(noise(5) + 9 * (SINCE == 0), interventions=(100, 100), **QUICK)
    assert holds(fit.impact().loc["100 to 100"], 9, "total")


@pytest.mark.parametrize("options", [{"family": "counts"}, {"transform": "log"}])
def test_effects_are_in_the_units_of_the_series(options):
    counts = np.random.default_rng(6).poisson(np.where(SINCE >= 0, 20, 40))
    row = lw.fit(counts, interventions=100, trend="constant", **options, **QUICK).impact().iloc[0]
    before, after = counts[SINCE < 0].mean(), counts[SINCE >= 0].mean()
    assert row["mean"] == pytest.approx(after - before, abs=1.2) and row["upper"] < -10
    assert row["percent"] == pytest.approx(100 * (after / before - 1), abs=2)


def test_a_backtest_may_stop_within_an_intervention():
    fit = lw.fit(0.3 * noise(6) + 3 * (SINCE >= -20), interventions=80, **QUICK)
    assert fit.backtest(2, origins=6)["mae"].max() < 1.5


def test_a_gap_at_the_start_leaves_no_shape_unseen():
    y = np.where((SINCE >= 0) & (SINCE < 20), np.nan, 0.3 * noise(7) + 3 * (SINCE >= 0))
    row = lw.fit(y, interventions=100, **QUICK).impact().iloc[0]
    assert holds(row, 3) and row["upper"] - row["lower"] < 3


def test_occasional_rows_have_an_impact():
    times = np.sort(np.random.default_rng(8).uniform(0, 1000, 150))
    y = 0.3 * noise(8, 150) + 3 * (times >= 700)
    row = lw.fit(y, time=times, interventions=700, **QUICK).impact().iloc[0]
    assert holds(row, 3) and row["lower"] > 2


def test_controls_may_outnumber_the_points():
    controls = np.random.default_rng(9).standard_normal((40, 60))
    y = 2 * controls[:, 7] + 0.2 * noise(10, 40) + 0.5 * np.maximum(np.arange(40) - 29, 0)
    fit = lw.fit(y, controls, interventions=30, **QUICK)
    assert holds(fit.impact().iloc[0], 2.75) and fit.impact()["lower"].iloc[0] > 1.5
    assert fit.inclusion().idxmax() == "x8" and "too many" in " ".join(fit.notes)


def test_each_of_many_series_has_its_own_impact():
    table = {"hit": 0.3 * noise(11) + 3 * (SINCE >= 0), "spared": noise(12), "early": noise(13)}
    table["early"][90:] = np.nan
    result = lw.fit_many(table, interventions=100, test="impact[100]", **QUICK)
    assert result.loc["hit", "test_lower"] > 0 > result.loc["spared", "test_lower"]
    assert result.loc["hit", "impact[100]"] == pytest.approx(3, abs=0.5)
    assert np.isnan(result.loc["early", "impact[100]"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"interventions": 500}, "does not start inside the record"),
        ({"interventions": (90, 80)}, "must not end before it starts"),
        ({"interventions": [(1, 2, 3)]}, r"times or \(start, end\) pairs"),
        ({"interventions": 90, "bends": 90}, "starts with the bend 90"),
        ({"interventions": [90, (90, 95)]}, "cannot be told apart"),
        ({"interventions": 100, "X": {"law": SINCE >= 0}}, "intervention 100"),
        ({"interventions": 90, "method": "ko"}, "cannot learn"),
    ],
)
def test_bad_interventions_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        lw.fit(noise(1), **options)


def test_a_fit_without_one_has_no_impact():
    with pytest.raises(ValueError, match="no intervention"):
        lw.fit(noise(1), trend="linear", **QUICK).impact()


def test_the_shell_takes_two_starts_and_a_period(tmp_path, capsys):
    y = 0.3 * noise(14) + 3 * (SINCE >= 0) - 2 * (SINCE >= -50)
    pd.Series(y, MONTHS, name="y").rename_axis("date").to_csv(path := tmp_path / "y.csv")

    def found(*times):
        flags = [f"--intervention={time}" for time in times]
        assert run(["fit", str(path), *flags, "--draws=100", "--seed=1", "--json"]) == 0
        return [row["intervention"] for row in json.loads(capsys.readouterr().out)["impact"]]

    assert found("2004-03", "2008-05") == ["2004-03", "2008-05"]
    assert found("2004-03..2008-04") == ["2004-03 to 2008-04"]


@pytest.mark.usefixtures("shared")
def test_published_interventions_are_found():
    belts = study.seat_belts(**QUICK).impact().iloc[0]
    assert holds(belts, -19.8, "percent") and belts["percent_upper"] < 0
    packs = study.proposition_99(**QUICK | {"draws": 1000}).impact().iloc[0]
    assert holds(packs, -15.6) and packs["probability"] > 0.9
