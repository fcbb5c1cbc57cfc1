"""One small fit of each kind that a release can save."""

import numpy as np
import pandas as pd


def sample_table():
    rng = np.random.default_rng(1)
    months = pd.date_range("2000-01-01", periods=80, freq="MS", name="month")
    columns = {"x": rng.standard_normal(80), "z": rng.standard_normal(80)}
    table = pd.DataFrame(columns | {"site": np.tile(["a", "a", "b", "b"], 20)}, months)
    curve = 4 * (np.arange(80) / 80) ** 2
    return table.assign(y=curve + 0.5 * table["x"] + 0.4 * rng.standard_normal(80))


def _fits():
    table = sample_table()
    y, X = table["y"], table[["x", "z"]]
    gappy = y.mask(np.isin(np.arange(80), [0, 20, 21, 22, 50, 79]))
    kinds = {
        "default": {"units": "mm"},
        "ko": {"X": X, "method": "ko"},
        "remenyi": {"X": X, "method": "remenyi"},
        "selection": {"X": X, "select": True, "force_in": "x"},
        "gaps": {"y": gappy, "trend": "linear", "noise": "arfima(2,d,1)"},
        "sigma": {"sigma": np.linspace(0.1, 0.3, 80), "trend": "linear", "noise": "fgn+white"},
        "categories": {"X": table[["x", "site"]], "cycles": ["1y", "2mo"], "steps": "2003-01"},
        "auto": {"noise": "auto", "trend": "linear"},
        "robust": {"y": y + 30 * (np.arange(80) == 40), "robust": True, "noise": "white"},
    }
    short = {"y": y, "seed": 1, "chains": 2, "draws": 10}
    return {kind: short | options for kind, options in kinds.items()}


FITS = _fits()
