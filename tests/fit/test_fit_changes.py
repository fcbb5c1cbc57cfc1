from dataclasses import replace
from itertools import combinations_with_replacement
from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from longwave._fit.result import record_of
from longwave._posterior.changes import _best_window, changes_table
from longwave._posterior.posterior import Events

RELEASED = Path(__file__).parents[1] / "promises" / "2bb15bf"
MONTHS = pd.date_range("1990-01", periods=300, freq="MS")


def events(triples):
    rows, positions, sizes = np.reshape(sorted(triples), (-1, 3)).T
    return Events(rows.astype(int), positions.astype(int), sizes.astype(float))


@pytest.fixture(scope="module")
def broken():
    """Months that rise by 1.2 a year, drop by 6 in 1998-05, and quicken by 2.4 from 2006-09."""
    t = np.arange(300)
    y = 0.1 * t - 6 * (t >= 100) + 0.2 * np.maximum(t - 200, 0) + 0.5 * lw.simulate(300, seed=3)
    y[:3] = y[40:50] = np.nan
    return lw.fit(pd.Series(y, MONTHS, name="height"), trend="piecewise", units="mm", seed=1)


def with_events(fit, jumps=(), bends=()):
    record = record_of(fit)
    posterior = replace(
        record.posterior, kept=np.arange(1000), jumps=events(jumps), bends=events(bends)
    )
    return replace(record, posterior=posterior)


def test_a_jump_and_a_bend_are_dated_and_sized(broken):
    jump, bend = (row for _, row in broken.changes().iterrows())
    assert (jump["kind"], bend["kind"]) == ("jump", "bend")
    assert jump["earliest"] == jump["time"] == jump["latest"] == MONTHS[100]
    assert bend["earliest"] <= MONTHS[200] <= bend["latest"] < MONTHS[215]
    assert jump["lower"] < -6 < jump["upper"] < -5 and 1.5 < bend["lower"] < 2.4 < bend["upper"]
    assert min(jump["probability"], bend["probability"]) > 0.95


def test_the_report_names_them(broken):
    assert "Probable changes" in repr(broken)
    for words in ("jumped down by ", "mm at 1998-05", "changed its slope by 2.", "without jumps"):
        assert words in broken.finding


def test_the_rate_and_the_net_slope_leave_the_jump_out(broken):
    rate = broken.rate()
    assert rate.iloc[:3].isna().all(axis=None) and rate.iloc[3:].notna().all(axis=None)
    np.testing.assert_allclose(rate["mean"].iloc[60:180], 1.2, atol=0.15)
    np.testing.assert_allclose(rate["mean"].iloc[230:280], 3.6, atol=0.2)
    t = np.arange(3, 300)
    without_jump = 12 * np.polyfit(t, 0.1 * t + 0.2 * np.maximum(t - 200, 0), 1)[0]
    assert broken.draws["net_slope"].mean() == pytest.approx(without_jump, abs=0.04)


def test_changes_survive_saving(broken, tmp_path):
    broken.save(tmp_path / "fit.lw")
    loaded = lw.load(tmp_path / "fit.lw")
    pd.testing.assert_frame_equal(loaded.changes(0), broken.changes(0))
    pd.testing.assert_frame_equal(loaded.rate(), broken.rate())
    pd.testing.assert_series_equal(loaded.crossing(60), broken.crossing(60))


def test_memory_alone_has_no_changes():
    fit = lw.fit(lw.simulate(300, d=0.4, seed=2), seed=1)
    none = fit.changes()
    assert none.empty and list(none) == [
        *("kind", "time", "earliest", "latest", "probability", "size", "lower", "upper")
    ]
    assert "No jump or bend is more likely than not" in repr(fit)


@given(
    st.lists(st.tuples(st.integers(0, 7), st.integers(1, 25)), min_size=1, max_size=50),
    st.floats(0, 0.5),
    st.sampled_from([0, 0.5]),
)
def test_the_best_window_is_that_of_a_full_search(pairs, cost, several):
    def score(first, last):
        inside = [row for row, place in pairs if first <= place <= last]
        counts = np.bincount(inside, minlength=1)
        return np.sum(counts == 1) + several * np.sum(counts > 1) - cost * (last - first)

    places = sorted({place for _, place in pairs})
    best = max(score(*ends) for ends in combinations_with_replacement(places, 2))
    assert score(
        *_best_window(events([(*pair, 1) for pair in pairs]), cost, several)
    ) == pytest.approx(best)


def test_a_certain_bend_with_a_vague_date_is_one_change(broken):
    places = np.random.default_rng(1).normal(150, 30, 1000).round()
    table = changes_table(
        with_events(broken, bends=[(k, p, 1) for k, p in enumerate(places)]), 0.5, 0.9
    )
    assert len(table) == 1 and table["probability"][0] > 0.99
    ends = MONTHS.get_indexer(table.loc[0, ["earliest", "latest"]].tolist()) - 3
    np.testing.assert_allclose(ends, np.quantile(places, [0.05, 0.95]), atol=2)


def test_scattered_events_do_not_add_up_to_a_change(broken):
    """Six draws in ten have an upward jump somewhere, but no stretch has more than its share."""
    rng = np.random.default_rng(1)
    scattered = zip(
        rng.integers(0, 1000, 1900), rng.integers(1, 297, 1900), rng.normal(size=1900), strict=True
    )
    record = with_events(broken, jumps=list(scattered))
    jumps = record.posterior.jumps
    assert np.unique(jumps.rows[jumps.sizes > 0]).size > 550
    assert changes_table(record, 0.5, 0.95).empty


def test_neighbours_stay_apart_and_parts_are_summed(broken):
    whole = [(row, place, 2) for row in range(1000) for place in (50, 56)]
    halves = [
        (row, 200 + side, size) for row in range(300) for side, size in ((0, -1.5), (1, -0.5))
    ]
    single = [(row, 199 + row % 3, -2) for row in range(300, 900)]
    table = changes_table(with_events(broken, jumps=whole + halves + single), 0.5, 0.95)
    assert list(table["time"]) == list(MONTHS[[53, 59, 203]])
    assert list(table["probability"]) == [1, 1, 0.9]
    np.testing.assert_allclose(table["size"] / record_of(broken).data.scale, [2, 2, -2])


@pytest.mark.parametrize("question", ["changes", "plot_changes", "rate", "quickening"])
def test_an_old_fit_says_what_needs_a_refit(question):
    fit = lw.load(RELEASED / "default.lw")
    arguments = [fit.trend().index[50]] * (question == "quickening")
    with pytest.raises(ValueError, match="needs a refit"):
        getattr(fit, question)(*arguments)


@pytest.mark.parametrize("name", ["default", "ko", "remenyi", "sigma", "gaps", "selection"])
def test_an_old_fit_answers_the_rest(name):
    fit = lw.load(RELEASED / f"{name}.lw")
    paths = fit.trend_draws()
    assert paths.columns.equals(fit.forecast_draws(3, noise=False).columns)
    assert fit.time_to_detect(slope=0.01)["length"] > 0
    if "slope" in fit.draws:
        assert fit.crossing(paths.iloc[-20].mean())["probability"] > 0.3


def test_a_trend_that_seeks_no_changes_does_not_deny_them():
    fit = lw.fit(lw.simulate(64, seed=1), trend="linear", seed=1)
    with pytest.raises(ValueError, match="linear trend does not look for"):
        fit.changes()
    assert "jump" not in repr(fit)
    with pytest.raises(ValueError, match="min_probability must be from 0 to 1"):
        fit.changes(50)


def test_the_figures_mark_what_the_tables_hold(broken):
    from matplotlib import dates, pyplot

    top = broken.plot_changes().axes[0]
    marked = [line.get_xdata()[0] for line in top.lines if "date" in line.get_label()]
    assert list(dates.date2num(marked)) == list(dates.date2num(broken.changes()["time"]))
    lines = {line.get_label(): line.get_ydata() for line in broken.plot_rate().axes[1].lines}
    np.testing.assert_array_equal(np.isfinite(lines["clear rise"]), broken.rate()["lower"] > 0)
    assert "clear fall" not in lines
    pyplot.close("all")
