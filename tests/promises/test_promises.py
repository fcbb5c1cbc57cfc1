"""Holds the code to what each release offered and saved. Each folder here is one release."""

import json
import pickle
from itertools import permutations
from pathlib import Path

import longwave as lw
import numpy as np
import pytest
from longwave._fit.result import record_of
from matplotlib import pyplot
from promises import surface

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/python.json"))
SAVED = [path for release in RELEASES for path in sorted(release.glob("*.lw"))]


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text())


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_released_calls_are_still_valid(release):
    now = surface.python_surface()
    for name, arguments in recorded(release, "python").items():
        if release.name == "2bb15bf" and name in ("longwave.fit", "longwave.fit_many"):
            # The one default that has changed, on purpose.
            arguments["noise"][1] = "'flexible'"
        assert {key: now[name].get(key) for key in arguments} == arguments, name
        positional = [key for key, (kind, _) in arguments.items() if kind != "KEYWORD_ONLY"]
        assert list(now[name])[: len(positional)] == positional, name
        added = now[name].keys() - arguments.keys()
        assert all(now[name][key][1] != "required" for key in added), name


@pytest.mark.parametrize("part", ["results", "shell"])
def test_released_members_flags_and_keys_remain(part):
    now = {"results": surface.result_surface, "shell": surface.shell_surface}[part]()
    for release in RELEASES:
        for name, members in recorded(release, part).items():
            assert members and set(members) <= set(now[name]), name


def assert_answers_as_recorded(fit, release, kind):
    then, ask = recorded(release, "answers")[kind], surface.questions(fit)
    facts = then["facts"]
    # The second release repeated some of its notes among its warnings.
    facts["warnings"] = [text for text in facts["warnings"] if text not in facts.get("notes", ())]
    assert {name: getattr(fit, name) for name in facts} == facts
    assert list(fit.draws) == then["parameters"]
    for name, text in then["numbers"].items():
        expected, found = np.array(text.split(), float), np.ravel(ask[name]())
        if name == "forecast" and record_of(fit).posterior.has_free_trend:
            # Each release continued it its own way. Each mean must lie in the other's interval.
            for one, other in permutations([expected.reshape(-1, 3).T, found.reshape(-1, 3).T]):
                assert ((other[1] < one[0]) & (one[0] < other[2])).all()
        elif name == "forecast" and kind == "found_cycles":
            # That release moved a cycle's coefficients after the fit. They now stay as fitted.
            np.testing.assert_allclose(found, expected, atol=0.01 * (expected[2] - expected[1]))
        else:
            np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-6, err_msg=name)


@pytest.mark.parametrize("path", SAVED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_saved_fit_opens_whole_and_saves_again(path, tmp_path):
    fit = lw.load(path)
    assert_answers_as_recorded(fit, path.parent, path.stem)
    assert fit.finding in str(fit) and fit.plot().axes and fit.plot_diagnostics().axes
    pyplot.close("all")
    fit.save(tmp_path / "again.lw")
    assert_answers_as_recorded(lw.load(tmp_path / "again.lw"), path.parent, path.stem)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_pickle_opens_whole(release):
    fit = pickle.loads((release / "default.pickle").read_bytes())
    assert_answers_as_recorded(fit, release, "default")
