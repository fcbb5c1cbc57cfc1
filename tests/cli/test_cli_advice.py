"""Each front end spells a message's advice as its own users would type it."""

import json
import re
from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from longwave._cli.wording import in_shell_terms
from longwave._r.wording import in_r_terms
from longwave._support.advice import shown


@pytest.mark.parametrize(
    ("python", "shell", "r"),
    [
        ("`robust=True`", "--robust", "robust = TRUE"),
        ("`date_format=`", "--date-format", "date_format ="),
        ("`noise='arfima(1,d,0)'`", "--noise 'arfima(1,d,0)'", 'noise = "arfima(1,d,0)"'),
        ('`cycles=["1y",\n  "7d"]`', "--cycle 1y --cycle 7d", 'cycles = c("1y", "7d")'),
        ("`cycles=[]`", "--cycle none", 'cycles = "none"'),
        ("`plot_diagnostics()`", "--diagnostics", "lw_plot_diagnostics()"),
        ("`{'beta[a]': (0, 1)}`", "{'beta[a]': (0, 1)}", 'list("beta[a]" = c(0, 1))'),
        (shown(np.array([1, 2])), "[1, 2]", "c(1, 2)"),
        (shown(None), "None", "NULL"),
    ],
)
def test_advice_is_respelt(python, shell, r):
    assert in_shell_terms(f"use {python}.") == f"use {shell}."
    assert in_r_terms(f"use {python}.") == f"use {r}."


@pytest.mark.parametrize("text", ["'a=True'", "`my flow`", "`2020`", "`pip install x`", "a ` b"])
def test_other_text_is_left_alone(text):
    assert in_shell_terms(text) == in_r_terms(text) == text


def test_no_message_spells_advice_for_two_front_ends():
    for path in Path(lw.__file__).parent.rglob("*.py"):
        found = re.search(
            r'"[^"\n]*(\(--[a-z]|\(in the shell|= in Python)', path.read_text("utf-8")
        )
        assert not found, path


def test_the_shell_respells_whatever_it_writes(tmp_path, capsys):
    months = pd.date_range("2000", periods=120, freq="MS")
    y = pd.Series(5 * np.cos(np.arange(120) * np.pi / 6) + lw.simulate(120, seed=1), months)
    data, page = tmp_path / "y.csv", tmp_path / "y.html"
    y.rename("y").rename_axis("date").to_csv(data)
    flags = ["fit", str(data), "--trend=linear", "--noise=white", "--seed=1"]
    assert run([*flags, "--json", "--report", str(page)]) == 0
    printed = capsys.readouterr()
    for text in (printed.err, json.loads(printed.out)["notes"][0], page.read_text("utf-8")):
        assert "--cycle none fits none" in text
    assert run([*flags, "--changes"]) == 2
    assert "fit --trend piecewise or --trend wavelet" in capsys.readouterr().err
