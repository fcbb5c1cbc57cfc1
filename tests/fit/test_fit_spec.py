"""One table of options, a saved model that refits, and an account of what the data settled."""

import inspect
import json
import pickle
from dataclasses import fields

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import _group, run
from longwave._fit.result import record_of
from longwave._model.options import OPTIONS
from longwave._model.spec import Sampling, Spec
from promises.fits import sample_table
from promises.test_promises import SAVED

DATA = {"by", "y", "Y", "X", "time", "dim", "sigma", "censored", "exposure"}
SHORT = {"seed": 1, "chains": 2, "draws": 10, "threads": 1}


@pytest.mark.parametrize(
    ("function", "own"), [(lw.fit, set()), (lw.fit_many, {"level", "fdr", "test", "checkpoint"})]
)
def test_signatures_and_flags_follow_the_table(function, own):
    table = {n: o.default for n, o in OPTIONS.items() if o.for_many or function is lw.fit}
    parameters = inspect.signature(function).parameters
    assert {n: p.default for n, p in parameters.items() if n not in DATA | own} == table
    command = _group.get_command(None, function.__name__.replace("_", "-"))
    typed = command.make_context("", ["file"]).params
    assert {name: typed[name] for name in table} == table


def test_every_option_that_changes_a_fit_has_a_field():
    held = {field.name for kind in (Spec, Sampling) for field in fields(kind)}
    assert held == OPTIONS.keys() - {"units", "progress"}


def options_of(fit):
    return vars(record_of(fit).spec) | {"noise": fit.noise}


@pytest.mark.parametrize(
    "options",
    [
        {"steps": pd.Timestamp("2003-01-01"), "bends": [2002], "lags": {"x": (0, 2)}},
        {"trend": "linear", "noise": "auto", "robust": True, "cycles": pd.Timedelta(days=200)},
        {"select": True, "force_in": "x", "decays": np.datetime64("2004-01"), "transform": "log"},
        {"method": "ko", "wavelet": "haar"},
    ],
    ids=lambda options: next(iter(options)),
)
def test_a_saved_spec_is_enough_to_refit(options):
    table = sample_table()
    y, X = table["y"] + 5, table[["x", "z"]]
    fit = lw.fit(y, X, **options, **SHORT)
    again = lw.fit(y, X, **options_of(pickle.loads(pickle.dumps(fit))), **SHORT)
    np.testing.assert_array_equal(list(fit.draws.values()), list(again.draws.values()))


@pytest.mark.parametrize("kind", ["categories", "selection", "robust"])
def test_a_spec_is_recovered_from_an_older_file(kind):
    for path in (path for path in SAVED if path.stem == kind):
        spec = record_of(lw.load(path)).spec
        assert spec.robust == (kind == "robust")
        assert spec.force_in == (("x",) if kind == "selection" else None)
        assert spec.steps == (("2003-01",) if kind == "categories" else None)


def test_choices_name_what_the_data_settled():
    months = pd.date_range("2000-01-01", periods=240, freq="MS")
    y = pd.Series(lw.simulate(240, d=0.1, seed=1) + 4 * np.sin(np.arange(240) * np.pi / 6), months)
    y.iloc[100] += 40
    fit = lw.fit(y, trend="linear", noise="white", robust=True, seed=1, threads=1)
    expected = {
        "grid": "monthly, 2000-01 to 2019-12",
        "cycles": ["1y"],
        "set_aside": [{"start": "2008-05", "end": "2008-05", "reason": "outlier"}],
        "noise": "white",
        "engine": "exact",
        "has_tree": False,
    }
    assert {name: fit.choices[name] for name in expected} == expected
    assert "the cycle 1y; 1 value set aside (outlier)" in str(fit)
    assert "no chain needed" in str(fit) and "chains of" not in str(fit)


def test_a_rough_trend_is_said_to_have_wavelet_detail():
    y = 7 * lw.datasets.signal("doppler", 512) / 0.29 + lw.simulate(512, d=0, seed=1)
    fit = lw.fit(y, noise="white", **SHORT)
    assert (fit.choices["engine"], fit.choices["has_tree"]) == ("chain", True)
    assert "with wavelet detail" in str(fit)


@pytest.mark.parametrize(("draws", "status"), [(10, "poorly mixed"), (None, "ok")])
def test_status_is_one_word_in_every_front_end(draws, status, tmp_path, capsys):
    y = pd.Series(lw.simulate(100, d=0.2, seed=1), name="y")
    fit = lw.fit(y, seed=1, draws=draws, threads=1)
    many = lw.fit_many(y.to_frame(), seed=1, draws=draws, threads=1)
    fit.save(tmp_path / "fit.lw")
    assert run(["fit", str(tmp_path / "fit.lw"), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert fit.status == many.loc["y", "status"] == printed["status"] == status
    assert printed["choices"] == fit.choices
