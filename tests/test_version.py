"""Every copy of the version is `longwave.__version__`. `make version` writes them."""

import json
import re
import zipfile
from pathlib import Path

import longwave as lw
import pytest


@pytest.mark.parametrize("file", ["CITATION.cff", "rbridge/longwave/DESCRIPTION"])
def test_a_copy_of_the_version_is_current(file):
    text = (Path(__file__).parents[1] / file).read_text(encoding="utf-8")
    assert re.findall(r"^[Vv]ersion: (.*)", text, re.MULTILINE) == [lw.__version__]


def test_a_saved_fit_names_the_version_that_wrote_it(tmp_path):
    lw.fit(lw.datasets.nile_flow(), trend="linear", noise="white", seed=1).save(tmp_path / "f.lw")
    description = json.loads(zipfile.Path(tmp_path / "f.lw", "fit.json").read_bytes())
    assert description["written_by"] == f"longwave {lw.__version__}"
