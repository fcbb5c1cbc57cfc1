"""Steps as station logs list them."""

import io
import re

import longwave as lw
import numpy as np
import pandas as pd
import pytest

QUICK = {"trend": "linear", "noise": "white", "seed": 1, "chains": 2, "draws": 200, "threads": 1}
POINTS = np.arange(120)
Y = 5.0 * (POINTS >= 84) + 0.1 * np.random.default_rng(0).normal(size=120)


def steps_of(fit):
    return {name: draws.mean() for name, draws in fit.draws.items() if name.startswith("step")}


@pytest.mark.parametrize(
    ("steps", "kept", "said"),
    [
        ([84, 84, 84.0], "84", "merged"),
        ([83.5, 84], "83.5", "merged"),
        ([80, 82, 84], "80", "merged"),
        ([-3, 0, 84, 500, 1e30], "84", "left out"),
        ([2, 84, 118], "84", "left out"),
    ],
)
def test_steps_that_cannot_be_measured_are_merged_or_dropped(steps, kept, said):
    y = Y.copy()
    y[:3] = y[78:84] = y[117:] = np.nan
    fit = lw.fit(y, steps=steps, **QUICK)
    assert steps_of(fit) == {f"step[{kept}]": pytest.approx(5, abs=0.2)}
    assert any(said in note for note in fit.notes)
    assert any(said in note for note in lw.estimate_d(y, steps=steps).warnings)


def mom(*comments):
    rows = [f"{50200 + point:.1f} {value:.3f}" for point, value in enumerate(Y)]
    return lw.read_series(io.StringIO("\n".join(["# sampling period 1.0", *comments, *rows])))


def test_the_offsets_that_a_file_lists_are_steps():
    fit = lw.fit(mom("# offset 50284.0", "# offset 49000.0"), **QUICK)
    assert steps_of(fit) == {"step[50284]": pytest.approx(5, abs=0.2)}
    assert any("offsets" in note for note in fit.notes)


@pytest.mark.parametrize("step", [50284, "50284", "1996-07-20", 1996.549])
def test_a_time_may_be_given_as_the_file_gives_it(step):
    assert list(steps_of(lw.fit(mom(), steps=step, **QUICK)).values()) == [
        pytest.approx(5, abs=0.2)
    ]


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("month", pd.date_range("1990", periods=120, freq="MS").strftime("%Y%m").astype(int)),
        ("timestamp", 10**9 + 3600 * POINTS),
        ("date", 40000 + POINTS),
        ("Age (ka BP)", 130 - POINTS),
    ],
)
def test_so_may_any_other_number_that_stands_for_a_time(heading, times):
    series = lw.read_series(io.StringIO(pd.DataFrame({heading: times, "y": Y}).to_csv(index=False)))
    fit = lw.fit(series, steps=times[84], **QUICK)
    assert list(steps_of(fit).values()) == [pytest.approx(5, abs=0.1)]
    assert fit.draws["sigma2"].mean() < 0.02


EVENTS = ("# offset 50284.0 antenna", "# break 50230.0", "# log 50284.0 10.0", "# break 40000")
LISTED = {"step[50284]", "bend[50230]", "decay[50284]"}


def events_among(names):
    return {name for name in names if re.fullmatch(r"(step|bend|decay)\[.*\]", name)}


def test_a_file_gives_one_fit_by_every_road():
    series = mom(*EVENTS)
    fit = lw.fit(series, **QUICK)
    assert events_among(fit.draws) == LISTED
    assert any("40000 is outside" in note for note in fit.notes)
    for table in (series, series.to_frame(), {"up": series}):
        with pytest.warns(UserWarning) as caught:
            row = lw.fit_many(table, **QUICK).iloc[0]
        assert all(
            any(note in str(each.message) for each in caught) for note in series.attrs["notes"]
        )
        for name in (*LISTED, "slope"):
            assert row[name] == pytest.approx(fit.draws[name].mean())


@pytest.mark.parametrize("kind", ["dates", "years", "days", "rows"])
def test_listed_events_follow_other_times(kind):
    series = mom(*EVENTS)
    times = {"dates": series.index, "days": 50200 + POINTS, "rows": POINTS}
    fit = lw.fit(series, time=times.get(kind, 1996 + (117 + POINTS) / 366), **QUICK)
    assert len(events_among(fit.draws)) == 3
    assert list(steps_of(fit).values()) == [pytest.approx(5, abs=0.3)]
    assert fit.draws["sigma2"].mean() < 0.02


@pytest.mark.filterwarnings("ignore:The file's")
@pytest.mark.parametrize("none", [[], "none"])
def test_listed_events_can_be_switched_off(none):
    series = mom(*EVENTS)
    assert events_among(lw.fit(series, steps=none, **QUICK).draws) == LISTED - {"step[50284]"}
    assert not events_among(lw.fit_many(series, steps=none, bends=none, decays=none, **QUICK))


@pytest.mark.filterwarnings("ignore:.*The file's")
def test_each_station_keeps_its_own_offsets():
    result = lw.fit_many({"a": mom("# offset 50284"), "b": mom()}, **QUICK)
    np.testing.assert_allclose(result["step[50284]"], [5, np.nan], atol=0.2)
    stations = {"a": mom(*EVENTS[:2]), "b": mom()}
    with pytest.raises(ValueError, match='set bends to "none"'):
        lw.fit_many(stations, **QUICK)
    assert events_among(lw.fit_many(stations, bends="none", **QUICK)) == {"step[50284]"}


def test_other_comments_list_no_events():
    series = mom("# offset 0.5 m", "# log 10 of the height")
    assert not events_among(lw.fit(series, **QUICK).draws)
