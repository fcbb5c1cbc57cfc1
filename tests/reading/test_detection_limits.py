"""Limits are read from files, and their flags reach the model or their loss is refused."""

import io
import pickle

import longwave as lw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from click.testing import CliRunner
from longwave._cli import fit as fit_command
from longwave._cli import fit_many as many_command
from longwave._data.series import Rows

N = 240
MONTHS = pd.date_range("1990", periods=N, freq="MS", name="date")
RANDOM = np.random.default_rng(0)
TRUE, FLOW = np.exp(RANDOM.normal(size=N)).round(3), RANDOM.uniform(5, 90, N).round(1)
LIMIT = np.where(np.arange(N) < N / 2, 1.0, 0.2)
LOW = TRUE < LIMIT
VALUES, SIGNS = np.maximum(TRUE, LIMIT), -LOW.astype(np.int8)
SPELT = np.where(LOW, np.char.add("<", LIMIT.astype(str)), TRUE)
REMARKS = np.where(LOW, "<", "")


def csv(sep=",", **columns):
    return pd.DataFrame(columns, MONTHS).to_csv(sep=sep)


def read(content, **options):
    return lw.read_series(io.StringIO(content), **options)


def signs_of(series):
    return series.limit_flags.map({"<": -1, "": 0, ">": 1}).to_numpy()


class ArrivedError(Exception):
    pass


@pytest.fixture
def arriving(monkeypatch):
    """Return the first series that a call hands to the model."""
    lay_out = Rows.series

    def intercepted(*arguments, **about):
        raise ArrivedError(lay_out(*arguments, **about))

    def first(function, *arguments, **options):
        with monkeypatch.context() as patch, pytest.raises(ArrivedError) as caught:
            patch.setattr(Rows, "series", intercepted)
            function(*arguments, **options)
        return caught.value.args[0]

    return first


def blank(word):
    return np.where(LOW, word, TRUE)


FILES = {
    "spelt": csv(y=SPELT),
    "spaced": csv(y=np.char.replace(SPELT, "<", "< ")),
    "decimal commas": csv(";", y=np.char.replace(SPELT, ".", ",")),
    "remarks before": csv(remark=REMARKS, y=VALUES, flow=FLOW),
    "remarks after": csv(y=VALUES, flow=FLOW, remark_cd=REMARKS),
    "remarks by name": csv(PIron=VALUES, RZinc=REMARKS[::-1], PZinc=FLOW, RIron=REMARKS),
    "logical": csv(censored=LOW, y=VALUES),
    "ones": csv(yCen=LOW * 1, y=VALUES, flow=FLOW),
    "detected": csv(y=VALUES, detect_flag=np.where(LOW, "N", "Y")),
    "qualifier": csv(y=VALUES, qualifier=np.where(LOW, "U", "J")),
    "words and limits": csv(LOD=LIMIT, y=blank("ND")),
    "limits alone": csv(y=VALUES, detection_limit=LIMIT),
    "limits of blanks": csv(y=blank(""), reporting_limit=np.where(LOW, LIMIT, np.nan)),
    "a portal": csv(
        ResultDetectionConditionText=np.where(LOW, "Not Detected", ""),
        ResultMeasureValue=blank(""),
        **{"DetectionQuantitationLimitMeasure/MeasureValue": LIMIT},
    ),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_the_value_of_a_flagged_row_is_its_limit(content):
    series = read(content)
    np.testing.assert_array_equal(series, VALUES)
    np.testing.assert_array_equal(signs_of(series), SIGNS)
    np.testing.assert_array_equal(signs_of(lw.read_table(io.StringIO(content))[series.name]), SIGNS)


def test_a_workbook_holds_limits_as_text(tmp_path):
    cells = [text if low else value for text, low, value in zip(SPELT, LOW, TRUE, strict=True)]
    pd.DataFrame({"y": cells}, MONTHS).to_excel(tmp_path / "a.xlsx")
    np.testing.assert_array_equal(signs_of(lw.read_series(tmp_path / "a.xlsx")), SIGNS)


@pytest.mark.parametrize("word", ["ND", "n.d.", "BDL", "<LOD", "Not Detected"])
def test_a_limit_that_is_not_given_follows_the_least_values_measured(word):
    series = read(csv(y=blank(word)))
    np.testing.assert_array_equal(signs_of(series), SIGNS)
    assert np.all(series >= VALUES)
    assert np.mean(series[LOW] < 1.2 * LIMIT[LOW]) > 0.9
    assert any("No limit is given" in note for note in series.attrs["notes"])


def test_most_rows_may_be_words():
    low = TRUE < 2.5
    series = read(csv(y=np.where(low, "BDL", TRUE)))
    np.testing.assert_array_equal(series, np.where(low, TRUE[~low].min(), TRUE))


def test_lower_limits_and_traces():
    counts = (1000 * TRUE).round()
    series = read(csv(y=np.where(counts > 2400, ">2400", counts)))
    np.testing.assert_array_equal(series, np.minimum(counts, 2400))
    np.testing.assert_array_equal(signs_of(series), counts > 2400)
    rain, trace = np.maximum(TRUE - 1, 0).round(1), (TRUE > 0.8) & (TRUE < 1)
    series = read(csv(rain=np.where(trace, "T", rain)))
    np.testing.assert_array_equal(series, np.where(trace, 0.1, rain))
    np.testing.assert_array_equal(signs_of(series), -1 * trace)


def test_nd_may_mean_no_data():
    holidays = np.arange(N) % 23 == 11
    for values in (5 + np.cumsum(np.log(TRUE)) / 10, np.log(TRUE)):
        series = read(csv(rate=np.where(holidays, "ND", values.round(3))))
        np.testing.assert_array_equal(series.isna(), holidays)
    assert read(csv(y=blank("ND")), missing="ND").count() == np.sum(~LOW)


def test_remarks_that_could_be_another_column_s_are_refused():
    content = csv(y=TRUE, note=np.where(np.arange(N) == 7, "<", ""), flow=FLOW)
    with pytest.raises(ValueError, match=r"`censored=` to 3 .* or to none"):
        read(content)
    assert np.flatnonzero(signs_of(read(content, censored=3))).tolist() == [7]
    assert type(read(content, censored="none")) is pd.Series


def test_limits_are_not_averaged():
    for options in ({}, {"stat": "max"}, {"repeats": "plain"}):
        with pytest.raises(ValueError, match=r"detection limits.*leave out `every=`"):
            read(FILES["spelt"], every="1y", **options)
    repeated = FILES["spelt"] + f"{MONTHS[LOW][0]:%F},3.5\n"
    with pytest.raises(ValueError, match=r"no mean; set `repeats=` to first"):
        read(repeated, repeats="mean")
    np.testing.assert_array_equal(signs_of(read(repeated, repeats="first")), SIGNS)


def through_parquet(y):
    return pd.read_parquet(io.BytesIO(y.to_frame().to_parquet()))


ROWS = np.arange(N)
KEPT = {
    "sliced": (lambda y: y["1995":], SIGNS[60:]),
    "reversed": (lambda y: y.sort_index(ascending=False), SIGNS[::-1]),
    "sorted": (lambda y: y.sort_values(kind="stable"), SIGNS[np.argsort(VALUES, kind="stable")]),
    "units": (lambda y: (y * 1000 + 3).rename("micrograms"), SIGNS),
    "logs": (np.log, SIGNS),
    "negated": (lambda y: -y, -SIGNS),
    "masked": (lambda y: y.where(ROWS % 5 > 0), SIGNS * (ROWS % 5 > 0)),
    "dropped": (lambda y: y.where(ROWS % 5 > 0).dropna(), SIGNS[ROWS % 5 > 0]),
    "rejoined": (lambda y: pd.concat([y[:50], y[70:]]), np.delete(SIGNS, range(50, 70))),
    "relabelled": (lambda y: y.to_period("M"), SIGNS),
    "counted": (lambda y: y.reset_index(drop=True), SIGNS),
    "pickled": (lambda y: pickle.loads(pickle.dumps(y)), SIGNS),
    "Parquet": (through_parquet, SIGNS),
}


@pytest.mark.filterwarnings("ignore:.*upper limits")
@pytest.mark.parametrize(("change", "expected"), KEPT.values(), ids=KEPT)
def test_flags_survive(arriving, change, expected):
    y = change(read(FILES["spelt"]))
    for function in (lw.fit, lw.fit_many):
        signs = arriving(function, y).censored
        assert signs.dtype == np.int8
        np.testing.assert_array_equal(signs, expected)


LOST = {
    "averaged": lambda y: y.resample("YS").mean(),
    "grouped": lambda y: y.groupby(y.index.year).mean(),
    "smoothed": lambda y: y.rolling(3).mean(),
    "differenced": lambda y: y.diff(),
    "shifted": lambda y: y.shift(),
    "loads": lambda y: y * FLOW,
    "joined": lambda y: pd.concat([y[:"1999"], read(csv(z=FLOW))["2000":]]),
}


@pytest.mark.parametrize("change", LOST.values(), ids=LOST)
@pytest.mark.parametrize("function", [lw.fit, lw.fit_many])
def test_the_loss_of_flags_is_refused(function, change):
    with pytest.raises(ValueError, match=r"no longer match.*limit_flags"):
        function(change(read(FILES["spelt"])))


def test_the_advice_on_lost_flags_works(arriving):
    y = read(FILES["spelt"])
    loads = arriving(lw.fit, LOST["loads"](y), censored=y.limit_flags)
    np.testing.assert_array_equal(loads.censored, SIGNS)
    joined = arriving(lw.fit, LOST["joined"](y), censored=y[:"1999"].limit_flags)
    np.testing.assert_array_equal(joined.censored, SIGNS * (ROWS < 120))
    table = lw.read_table(io.StringIO(FILES["remarks before"]))
    assert arriving(lw.fit, table["flow"]).censored is None
    assert arriving(lw.fit, table["flow"].rename("q"), censored=False).censored is None


@pytest.mark.parametrize("flags", [LOW, list(LOW), REMARKS, pd.Series(REMARKS, MONTHS)[::-1]])
def test_flags_may_be_given(arriving, flags):
    y = pd.Series(VALUES, MONTHS)
    np.testing.assert_array_equal(arriving(lw.fit, y, censored=flags).censored, SIGNS)
    many = arriving(lw.fit_many, {"a": y, "b": 2 * y}, censored={"a": flags}, threads=1)
    np.testing.assert_array_equal(many.censored, SIGNS)


@pytest.mark.filterwarnings("ignore:.*upper limits")
def test_flags_reach_each_series_of_many(arriving):
    y, quick = read(FILES["spelt"]), {"trend": "linear", "noise": "white", "threads": 1}
    plain = pd.Series(FLOW, MONTHS)
    both = np.column_stack([FLOW, VALUES])
    flags = np.column_stack([0 * LOW, LOW])
    grid = xr.DataArray(both, {"time": MONTHS.to_numpy()}, ("time", "site"))
    for Y, censored in [
        ({"flow": plain, "y": y}, None),
        (lw.read_table(io.StringIO(csv(flow=FLOW, y=SPELT))), None),
        (both, flags),
        (grid, grid.copy(data=flags).T),
        (grid.chunk(), flags),
    ]:
        series = arriving(
            lambda *data: np.array(lw.fit_many(data[0], censored=data[1], **quick)["slope"]),
            Y,
            censored,
        )
        np.testing.assert_array_equal(series.censored, SIGNS)


@pytest.mark.parametrize("command", [fit_command.command, many_command.command])
def test_the_shell_names_a_column(arriving, tmp_path, command):
    (path := tmp_path / "a.csv").write_text(csv(y=VALUES, mark=np.where(LOW, "yes", "no")))
    words = [str(path), "--censored", "mark"]
    series = arriving(CliRunner().invoke, command, words, catch_exceptions=False)
    np.testing.assert_array_equal(series.censored, SIGNS)


def test_limits_are_never_taken_for_measurements():
    y = read(FILES["spelt"])
    for call, cause in [
        (lambda: lw.fit(FLOW, {"x": y}), "leave it out of X"),
        (lambda: lw.fit_many({"flow": FLOW}, y.to_frame()), "leave it out of X"),
        (lambda: lw.denoise(y), "only fit and fit_many"),
        (lambda: lw.estimate_d(y), "only fit and fit_many"),
        (lambda: lw.fit(SPELT), "flag it in censored"),
        (lambda: lw.fit(VALUES, censored=SIGNS), "censored has -1 in row"),
        (lambda: lw.fit(VALUES, censored=LOW[1:]), "a flag for each value"),
    ]:
        with pytest.raises(ValueError, match=cause):
            call()


def test_real_records(shared, arriving):
    ammonia = lw.read_series(shared / "records/arkansas_ammonia_samples.csv")
    assert (ammonia.count(), -arriving(lw.fit, ammonia).censored.sum()) == (254, 115)
    assert signs_of(lw.read_series(shared / "records/choptank_nitrate_samples.csv")).sum() == -1
    path = shared / "records/texas_estrend_stations.csv"
    rows = pd.read_csv(path).query("STAID == 7346070")
    table = lw.read_table(path, where={"STAID": "07346070"}, repeats="first")
    for name in ("Iron", "Copper", "Ammonia", "Total.P"):
        flagged = rows.dropna(subset=f"P{name}").drop_duplicates("DATES")[f"R{name}"] == "<"
        assert -signs_of(table[f"P{name}"]).sum() == flagged.sum()
    assert not signs_of(table["Calcium"]).any()
