import io
import json
import pickle
import zipfile
from pathlib import Path

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._fit import result as storage
from matplotlib import pyplot

FUTURE = {"x": [0.5, -1.0, 2.0], "site": ["a", "b", "a"]}


def small_fit(**options):
    rng = np.random.default_rng(1)
    months = pd.date_range("1601-01-01", periods=48, freq="MS", unit="s", name="month")
    X = pd.DataFrame({"x": rng.standard_normal(48), "site": rng.choice(["a", "b"], 48)}, months)
    y = (0.1 * np.arange(48) + 2 * X["x"] + lw.simulate(48, d=0.2, seed=1)).rename("höhe")
    y.iloc[[0, 20]] = np.nan
    terms = {"cycles": "1y", "steps": "1603-01", "sigma": 0.1, "select": True, "units": "mm"}
    return lw.fit(y, X, seed=1, chains=2, draws=12, **terms, **options)


def assert_alike(one, other):
    assert str(one) == str(other) and one.warnings == other.warnings
    assert (one.status, one.choices) == (other.status, other.choices)
    for table in ("summary", "trend", "fitted", "top_models"):
        pd.testing.assert_frame_equal(
            getattr(one, table)(), getattr(other, table)(), check_exact=True
        )
    pd.testing.assert_frame_equal(
        one.forecast(3, FUTURE), other.forecast(3, FUTURE), check_exact=True
    )
    pd.testing.assert_series_equal(one.residuals(), other.residuals(), check_exact=True)
    pd.testing.assert_frame_equal(one._assessment.scales, other._assessment.scales)
    np.testing.assert_array_equal(one.slope(1602), other.slope(1602))


@pytest.fixture(scope="module")
def saved():
    return storage.to_bytes(small_fit())


def rewritten(saved, name, change):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(saved)) as old, zipfile.ZipFile(buffer, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return buffer.getvalue()


@pytest.mark.parametrize("options", [{}, {"trend": "linear", "noise": "auto", "robust": True}])
def test_a_loaded_or_unpickled_fit_is_the_same_fit(options, tmp_path):
    fit = small_fit(**options)
    fit.save(tmp_path / "fit.lw")
    assert [path.name for path in tmp_path.iterdir()] == ["fit.lw"]
    loaded = lw.load(str(tmp_path / "fit.lw"))
    assert_alike(fit, loaded)
    assert_alike(fit, pickle.loads(pickle.dumps(fit)))
    assert storage.to_bytes(loaded) == (tmp_path / "fit.lw").read_bytes()


def test_version_1_still_loads():
    fit = lw.load(Path(__file__).with_name("version1.lw"))
    assert (fit.n_observed, fit.n_missing, fit.seed, fit.units) == (46, 1, 1, "mm")
    assert fit.noise == "arfima(1,d,0)+white" and "not mixed" in fit.warnings[0]
    means = fit.summary()["mean"][["d", "slope", "beta[x]", "phase[1y]", "step[1603-01]"]]
    recorded = [0.63259, 1.647738, 2.022933, 0.590077, -1.258688]
    np.testing.assert_allclose(means, recorded, atol=1e-6)
    last = fit.fitted().iloc[-1]
    assert str(last.name) == "1604-12-01 00:00:00"
    assert last["mean"] == pytest.approx(4.287481, abs=1e-6)
    assert str(fit.forecast(3, FUTURE).dropna().index[-1]) == "1605-03-01 00:00:00"
    assert fit.plot_diagnostics().axes
    pyplot.close("all")


def test_a_newer_file_asks_for_an_upgrade(saved):
    newer = rewritten(saved, "fit.json", lambda text: json.dumps(json.loads(text) | {"version": 4}))
    with pytest.raises(ValueError, match=r"version 4.*upgrade"):
        storage.from_bytes(newer)


def test_damage_is_refused_or_harmless(saved):
    for length in (0, 10, len(saved) // 2, len(saved) - 1):
        with pytest.raises(ValueError, match="damaged"):
            storage.from_bytes(saved[:length])
    for position in np.random.default_rng(0).integers(len(saved), size=300):
        flipped = bytearray(saved)
        flipped[position] ^= 0x24
        try:
            fit = storage.from_bytes(flipped)
        except ValueError as error:
            assert "damaged" in str(error)
        else:
            assert storage.to_bytes(fit) == saved


@pytest.mark.parametrize("array", [np.zeros(47), np.full(48, None)], ids=["short", "pickled"])
def test_a_foreign_array_is_refused(saved, array):
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=True)
    with pytest.raises(ValueError, match="damaged"):
        storage.from_bytes(rewritten(saved, "y.npy", lambda _: buffer.getvalue()))


def test_a_failed_save_leaves_the_old_file(saved, tmp_path, monkeypatch):
    path = tmp_path / "fit.lw"
    path.write_bytes(b"earlier")

    def full_disk(*_args, **_options):
        raise OSError("No space left on device")

    monkeypatch.setattr(np, "save", full_disk)
    with pytest.raises(OSError, match="No space"):
        storage.from_bytes(saved).save(path)
    assert path.read_bytes() == b"earlier" and list(tmp_path.iterdir()) == [path]


def test_absent_places_are_named(saved, tmp_path):
    with pytest.raises(ValueError, match=r"nothing\.lw"):
        lw.load(tmp_path / "nothing.lw")
    with pytest.raises(ValueError, match="nowhere"):
        storage.from_bytes(saved).save(tmp_path / "nowhere" / "fit.lw")


def test_an_array_that_claims_more_values_than_it_holds_is_damage(tmp_path):
    lw.fit(lw.simulate(50, seed=1), draws=8, seed=1).save(tmp_path / "whole.lw")
    claim = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        claim, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)}
    )
    with (
        zipfile.ZipFile(tmp_path / "whole.lw") as whole,
        zipfile.ZipFile(tmp_path / "bad.lw", "w") as bad,
    ):
        for name in whole.namelist():
            bad.writestr(name, claim.getvalue() if name == "y.npy" else whole.read(name))
    with pytest.raises(ValueError, match="damaged"):
        lw.load(tmp_path / "bad.lw")
