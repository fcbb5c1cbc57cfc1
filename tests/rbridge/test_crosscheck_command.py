import json
import os
import subprocess
import sys
from dataclasses import replace

import longwave as lw
import pytest
from longwave import rbridge, wavelets
from longwave._cli import run
from longwave.rbridge import _parameters, _trends


@pytest.fixture
def file(tmp_path, monkeypatch):
    # These rows take most of the time, and do not depend on the file.
    monkeypatch.setattr(_trends, "truth_checks", list)
    monkeypatch.setattr(_parameters, "simulated_checks", list)
    path = tmp_path / "flow.csv"
    rows = [f"{1800 + i},{value}" for i, value in enumerate(lw.simulate(200, d=0.25, seed=1))]
    path.write_text("\n".join(["year,flow", *rows]))
    return str(path)


def in_new_python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)


def test_agreement_prints_a_table_and_exits_with_zero(r, file, capfd):
    assert run(["crosscheck", file]) == 0
    out, err = capfd.readouterr()
    [line] = [line for line in out.splitlines() if "wd transform" in line]
    assert f"flow  wavethresh {rbridge.package_version('wavethresh')}" in line
    assert line.endswith("agrees")
    assert " 0 disagree" in out
    assert "200 points of flow" in err


def test_a_wrong_result_exits_with_one(r, file, capfd, monkeypatch):
    right = wavelets.filters
    monkeypatch.setattr(wavelets, "filters", lambda w: replace(right(w), low=right(w).low + 1e-7))
    assert run(["crosscheck", file, "--json"]) == 1
    result = json.loads(capfd.readouterr().out)
    [row] = [row for row in result["checks"] if row["verdict"] == "DISAGREES"]
    assert row["what"].startswith("filter.select")
    assert row["difference"] > row["tolerance"]
    assert result["n_disagree"] == 1


def test_reading_options_need_a_file(capfd):
    assert run(["crosscheck", "--y", "2"]) == 2
    assert "need a FILE" in capfd.readouterr().err


def test_a_missing_package_is_named_with_its_install_command(r):
    with pytest.raises(rbridge.RUnavailableError, match=r'install.packages\("absent.package"\)'):
        rbridge.package_version("absent.package")


def test_without_rpy2_longwave_works_and_the_command_says_what_is_missing():
    done = in_new_python(
        "import sys; sys.modules['rpy2'] = None\n"
        "import longwave as lw, longwave.rbridge\n"
        "print(lw.fit(lw.simulate(64, seed=1), trend='linear', draws=50).n_observed)\n"
        "from longwave._cli import main; main(['crosscheck'])"
    )
    assert (done.returncode, done.stdout) == (2, "64\n")
    assert done.stderr.startswith("Error: The Python package rpy2 is not installed;")


def test_without_r_the_command_says_so(r, tmp_path):
    done = in_new_python("from longwave._cli import main; main(['crosscheck'])", R_HOME=tmp_path)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: There is no R in R_HOME")
