import os
import signal
import subprocess
import sys
from io import StringIO

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import output

PROGRAM = [sys.executable, "-m", "longwave"]


@pytest.fixture
def table(tmp_path):
    """Ten years of months, then three rows that hold only the covariates."""
    rng = np.random.default_rng(1)
    months = pd.date_range("2000-01-01", periods=123, freq="MS", name="date")
    frame = pd.DataFrame(rng.standard_normal((123, 3)), months, ["level", "rain", "wind"]).round(3)
    frame["level"] = (0.3 * frame["level"] + 2 * frame["rain"] + np.arange(123) / 12).round(3)
    frame.iloc[[50, 120, 121, 122], 0] = np.nan
    frame.to_csv(tmp_path / "data.csv")
    return frame


def test_json_holds_the_same_fit_as_python(as_json, table):
    found = as_json("fit data.csv --x 3 --cycle 1y --step 2005-01 --seed 7 --level 0.9")
    fit = lw.fit(table["level"], table["rain"], cycles="1y", steps="2005-01", seed=7)
    assert (found["n_observed"], found["n_missing"]) == (119, 1)
    assert (found["time_unit"], found["seed"], found["end"]) == ("year", 7, "2009-12")
    found_table = pd.DataFrame(found["parameters"]).T
    assert (abs(found_table["mean"] - fit.summary(0.9)["mean"]) < 0.2 * found_table["sd"]).all()
    assert list(found_table) == list(fit.summary())
    assert "90% interval" in found["finding"]


def test_results_and_remarks_go_to_their_own_streams(shell, table, tmp_path):
    files = "--plot a.png --diagnostics b.svg --output c.csv --save d.lw"
    printed = shell(f"fit data.csv --x rain --units mm --draws 20 {files}")
    fit = lw.load("d.lw")
    assert printed.out.endswith(f"{fit.finding}\n") and "mm per year" in printed.out
    assert "Read data.csv" in printed.err and "Warning: The chains" in printed.err
    assert "Warning" not in printed.out
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (tmp_path / "b.svg").read_text()
    written = pd.read_csv("c.csv", index_col=0)
    np.testing.assert_allclose(written[["trend", "trend_lower", "trend_upper"]], fit.trend())
    np.testing.assert_allclose(written["fitted"] + written["residual"], table["level"][:120])


def test_selection_takes_the_named_columns_or_else_all(as_json, table):
    found = as_json("fit data.csv --select --x rain --force-in 4 --seed 1")
    assert found["inclusion"] == {"rain": 1, "wind": 1}
    found = as_json("fit data.csv --select --seed 1")
    assert found["inclusion"]["wind"] < 0.5
    assert found["top_models"][0]["covariates"] == ["rain"]


def test_forecasts_agree_from_data_and_from_a_saved_fit(shell, as_json, table):
    model = "--x rain --trend linear --seed 1"
    direct = shell(f"forecast data.csv {model} --plot ahead.png").out
    shell(f"fit data.csv {model} --save fit.lw")
    table[["wind", "rain"]][100:].to_csv("dated.csv")
    table[["wind", "rain"]][120:].to_csv("undated.csv", index=False)
    assert shell("forecast fit.lw --future dated.csv").out == direct
    assert shell("forecast fit.lw --future undated.csv").out == direct
    found = pd.read_csv(StringIO(direct), index_col="time")
    assert list(found.index) == ["2010-01-01", "2010-02-01", "2010-03-01"]
    expected = 2 * table["rain"][120:] + np.arange(120, 123) / 12
    np.testing.assert_allclose(found["mean"], expected, atol=0.3)
    rows = as_json("forecast fit.lw --future dated.csv --horizon 2")["forecast"]
    assert [row["time"] for row in rows] == list(found.index[:2])
    assert "--trend cannot change" in shell("forecast fit.lw --trend linear", status=2).err
    assert "--future" in shell("forecast fit.lw", status=2).err
    assert len(shell("forecast data.csv --draws 50").out.splitlines()) == 13


@pytest.mark.parametrize(
    "line, message",
    [
        ("fit absent.csv", "absent.csv"),
        ("fit data.csv --x snow", "snow"),
        ("fit data.csv --y level --x level", "exactly by 'level'"),
        ("fit data.csv --noise pink", "noise must be"),
        ("fit data.csv --level 95", "level must"),
        ("fit data.csv --plot nowhere/a.png", "nowhere"),
        ("fit data.csv --plot a.doc", ".png"),
        ("fit data.csv --save .", "folder"),
        ("fit data.csv --output data.csv", "is the input"),
        ("fit data.csv --output a --save a", "two outputs"),
        ("fit data.csv --cycles 1y", "--cycle"),
        ("forecast data.csv --x rain --horizon 9 --draws 20", "9"),
        ("fti data.csv", "did you mean 'fit'"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(shell, table, tmp_path, line, message):
    before = (tmp_path / "data.csv").read_bytes()
    printed = shell(line, status=2)
    assert printed.out == "" and message in printed.err.splitlines()[-1]
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_the_demo_reports_and_draws(shell, tmp_path):
    printed = shell("demo")
    assert "ppm per year" in printed.out and "Warning" not in printed.err
    assert (tmp_path / "longwave-demo.png").stat().st_size > 10_000


def test_csv_text_stays_text_and_numbers_stay_numbers(capsys):
    index = pd.Index(["@row"], name="+name")
    output.write_csv(pd.DataFrame({"=1+1": [-2.5], "label": ["-A1"]}, index=index))
    assert capsys.readouterr().out == "'+name,'=1+1,label\n'@row,-2.5,'-A1\n"


def test_help_loads_no_numerical_library():
    script = (
        "import sys; from longwave._cli import run;"
        "[run([*command, '--help']) for command in ([], ['fit'], ['forecast'], ['demo'])];"
        "sys.exit(sorted({'numpy', 'pandas', 'matplotlib'} & set(sys.modules)) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0 and "variance-test" in done.stdout, done.stderr


def test_a_closed_pipe_is_no_error_message():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*PROGRAM, "--help"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send one process Ctrl-C")
def test_ctrl_c_stops_a_long_fit_quietly(table, tmp_path):
    arguments = ["fit", "data.csv", "--warmup", "10000000", "--threads", "1", "--save", "fit.lw"]
    with subprocess.Popen(
        [*PROGRAM, *arguments],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        # A test run in the background inherits an ignored interrupt.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert process.stderr.readline().startswith(b"Read")
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.5)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
            assert process.stderr.read() == b""
        finally:
            process.kill()
    assert not (tmp_path / "fit.lw").exists()


REAL_FILES = [
    ("nh_temperature_cru_1854_1989.csv", "", 1632, 0),
    ("nh_temperature_giss_1880_2018.csv", "", 1668, 0),
    ("nile_minima_622_1284.csv", "", 663, 0),
    ("GLB.Ts+dSST.csv", "", 1748, 0),
    ("meiv2.data", "", 524, 0),
    ("co2_mm_mlo.txt", "--y 4", 712, 7),
    ("N_12_extent_v4.0.csv", "--y extent", 46, 1),
    ("52.rlrdata", "", 1244, 100),
    ("usgs_09506000_dv.rdb.txt", "", 11565, 0),
    ("7ODM.lat", "--sigma 3", 3608, 1483),
    ("DGS10.csv", "--noise power-law", 4629, 197),
    ("event_related_fmri.csv", "--category events", 3360, 0),
]


@pytest.mark.parametrize("name, options, observed, missing", REAL_FILES)
def test_every_real_file_fits(as_json, shared, name, options, observed, missing):
    found = as_json(f"fit {options} --seed 1 --chains 2 --draws 100", shared / "data" / name)
    assert (found["n_observed"], found["n_missing"]) == (observed, missing)
    assert np.isfinite(pd.DataFrame(found["parameters"]).to_numpy(float)).all()
    if name == "DGS10.csv":
        assert found["parameters"]["d"]["mean"] == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize(
    "name, last, d, slope",
    [
        ("nile_minima_622_1284.csv", 663, (0.404, 0.031), None),
        ("nh_temperature_cru_1854_1989.csv", 1024, (0.397, 0.025), (0.00608, 0.00193)),
        ("nh_temperature_cru_1854_1989.csv", 1632, (0.377, 0.022), (0.00385, 0.00135)),
        ("nh_temperature_giss_1880_2018.csv", 1668, (0.453, 0.018), (0.00914, 0.00161)),
    ],
)
def test_real_series_land_on_the_exact_posterior(shared, name, last, d, slope):
    series = lw.read_series(shared / "data" / name).iloc[-last:]
    model = {"trend": "linear" if slope else "constant", "noise": "arfima(0,d,0)", "cycles": []}
    draws = lw.fit(series, **model, seed=1, draws=2000).draws
    assert draws["d"].mean() == pytest.approx(d[0], abs=0.015)
    assert 0.9 < draws["d"].std() / d[1] < 1.2
    if slope:
        assert draws["slope"].mean() == pytest.approx(slope[0], abs=slope[1] / 2)
        assert 0.9 < draws["slope"].std() / slope[1] < 1.2


def test_the_cascais_tide_gauge(as_json, shared):
    line = "fit --trend linear --cycle 1y --cycle 0.5y --noise arfima(0,d,0) --seed 1"
    found = as_json(line, shared / "data" / "52.rlrdata")["parameters"]
    assert found["slope"]["mean"] == pytest.approx(1.246, abs=0.1)
    assert 0.21 < found["slope"]["sd"] < 0.30
    assert found["d"]["mean"] == pytest.approx(0.313, abs=0.03)
