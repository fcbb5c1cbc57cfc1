"""The report can be trusted at a glance."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

MONTHS = pd.date_range("1950-01", periods=600, freq="MS")
YEARS = np.arange(600) / 12


def titles(fit):
    figures = fit.plot(), fit.plot_rate(), fit.plot_forecast(3)
    found = [figure.axes[0].get_title("left") for figure in figures]
    pyplot.close("all")
    return found


def test_routine_notes_stand_apart_from_warnings():
    y = pd.Series(0.02 * YEARS + 8 * np.cos(2 * np.pi * YEARS) + lw.simulate(600, seed=1), MONTHS)
    fit = lw.fit(y, trend="linear", seed=1)
    assert "annual cycle" in fit.notes[0] and not fit.warnings
    assert "Note: The series has an annual" in str(fit) and "Warning" not in str(fit)
    assert "rose by 0.02" in fit.finding


def test_chains_that_have_not_mixed_give_no_verdict():
    fit = lw.fit(YEARS + lw.simulate(600, seed=1), draws=10, seed=1)
    assert "Warning: The chains have not mixed" in str(fit) and str(fit).endswith(fit.finding)
    assert "cannot be relied on" in fit.finding and not any(map(str.isdigit, fit.finding))
    assert all(title.startswith("Not to be relied on") for title in titles(fit))


def test_a_gross_misfit_gives_no_verdict_even_after_saving(tmp_path):
    walk = lw.simulate(600, d=1, seed=1)
    lw.fit(walk, trend="linear", noise="white", seed=1).save(tmp_path / "fit.lw")
    fit = lw.load(tmp_path / "fit.lw")
    assert "cannot be relied on, because its noise model misfits grossly" in fit.finding
    assert fit.warnings and "misfits grossly" in titles(fit)[0]
    assert "relied" not in lw.fit(walk, trend="linear", seed=1).finding


def test_logarithms_are_quoted_in_per_cent_and_drawn_as_they_are():
    y = np.exp(0.05 * YEARS + 0.7 * (YEARS >= 20) + 0.05 * lw.simulate(600, seed=1))
    fit = lw.fit(y, time=MONTHS, trend="piecewise", transform="log", units="t", seed=1)
    size = fit.changes()["size"][0]
    assert size == pytest.approx(0.7, abs=0.03)
    assert f"jumped up by {100 * np.expm1(size):.0f}"[:-1] in fit.finding
    assert "without jumps its slope was 5.1" in fit.finding and "per cent per year" in fit.finding
    assert fit.rate()["mean"].median() == pytest.approx(0.05, abs=0.002)
    assert fit.plot_rate().axes[1].get_ylabel() == "natural logarithms per year"
    pyplot.close("all")


def test_rows_that_a_lag_leaves_out_are_not_counted_as_gaps():
    x = lw.simulate(100, seed=1)
    y = np.roll(x, 3) + 0.3 * lw.simulate(100, seed=2)
    y[50] = np.nan
    fit = lw.fit(y, {"x": x}, trend="linear", lags={"x": (0, 6)}, seed=1)
    assert (fit.n_observed, fit.n_missing) == (99, 1)
    assert "6 to 99; 93 observed, 1 missing" in str(fit)


def test_bare_numbers_are_given_their_unit():
    y = pd.Series(lw.simulate(600, seed=1), MONTHS)
    fit = lw.fit(y, cycles=[12], trend="linear", noise="white", seed=1)
    assert "the 12-year cycle first peaks" in str(fit)
    assert fit.plot_rate(30).axes[1].get_title("left") == "Rate over windows of 30 years"
    pyplot.close("all")


def test_a_decay_is_in_the_finding_and_a_sure_decay_time_is_rounded():
    y = 9 * np.log1p(np.maximum(YEARS - 20, 0) / 0.47) + 0.1 * lw.simulate(600, seed=1)
    fit = lw.fit(y, time=MONTHS, decays=[1970], trend="linear", noise="white", seed=1)
    assert "includes a relaxation after 1970" in fit.finding
    (row,) = (line for line in str(fit).splitlines() if line.startswith("decay_time["))
    assert row.split()[1:5] == ["0.4714", "0", "0.4714", "0.4714"]


def test_rows_that_share_a_point_have_no_known_errors():
    times = np.sort(np.random.default_rng(1).uniform(0, 100, 200))
    fit = lw.fit(lw.simulate(200, seed=1), time=times, trend="linear", noise="white", seed=1)
    assert "known errors" not in str(fit)
