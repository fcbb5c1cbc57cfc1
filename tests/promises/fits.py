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
    row, month = np.arange(80), y.index.month.to_numpy()
    e = pd.Series(np.random.default_rng(2).standard_normal(80), y.index, name="y")
    days = np.sort(np.random.default_rng(3).choice(2400, 80, replace=False))
    gappy = y.mask(np.isin(row, [0, 20, 21, 22, 50, 79]))
    kinds = {
        "default": {"units": "mm"},
        "ko": {"X": X, "method": "ko"},
        "remenyi": {"X": X, "method": "remenyi"},
        "selection": {"X": X, "select": True, "force_in": "x"},
        "gaps": {"y": gappy, "trend": "linear", "noise": "arfima(2,d,1)"},
        "sigma": {"sigma": np.linspace(0.1, 0.3, 80), "trend": "linear", "noise": "fgn+white"},
        "categories": {"X": table[["x", "site"]], "cycles": ["1y", "2mo"], "steps": "2003-01"},
        "auto": {"noise": "auto", "trend": "linear"},
        "robust": {"y": y + 30 * (row == 40), "robust": True, "noise": "white"},
        "piecewise": {"y": e + 12 * (row >= 25) + np.maximum(row - 50, 0), "trend": "piecewise"},
        "quadratic": {"trend": "quadratic"},
        "bends": {"trend": "linear", "bends": "2003-01"},
        "decays": {"trend": "linear", "steps": "2002-06", "decays": "2002-06"},
        "lags": {"X": X, "trend": "linear", "lags": {"x": (0, 3), "z": 2}},
        "log": {"y": np.exp(y / 4), "transform": "log"},
        "uneven": {"y": y.set_axis(y.index[0] + pd.to_timedelta(days, "D")), "trend": "linear"},
        "years": {"y": y.to_numpy(), "time": 1960 + row, "trend": "constant"},
        "stalls": {"y": y.mask((row >= 30) & (row < 44), y.iloc[30]), "trend": "linear"},
        "ties": {"y": y.round(), "trend": "linear"},
        "loudness": {"y": e * np.where(row < 50, 1, 8), "trend": "linear"},
        "loud_season": {"y": e * np.exp(2 * np.cos(np.pi * month / 6)), "trend": "linear"},
        "wild_point": {"y": y + 8 * (row == 40)},
        "noise_sum": {"trend": "linear", "noise": "flicker+random-walk+white", "units": "mm"},
        "no_chain": {"X": X, "trend": "linear", "noise": "power-law"},
        "found_cycles": {"y": e + 6 * np.cos(np.pi * month / 6), "trend": "linear"},
    }
    short = {"y": y, "seed": 1, "chains": 2, "draws": 10}
    return {kind: short | options for kind, options in kinds.items()}


FITS = _fits()
