import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._model.spec import parse_noise

N = 64
STEP = np.arange(N, dtype=float)
E, A, B = np.random.default_rng(0).standard_normal((3, N))
MONTHS = pd.date_range("2000-01-01", periods=N, freq="MS")
WIDE = np.random.default_rng(1).standard_normal((N, 100))


def with_value(values, position, value):
    changed = np.array(values, dtype=object if isinstance(value, str) else float)
    changed[position] = value
    return changed


REFUSALS = {
    "constant": ({"y": np.full(N, 5.0)}, "y is constant"),
    "line": ({"y": 2 * STEP}, "exactly by a straight line"),
    "line far from zero": ({"y": 0.1 * STEP + 1e9, "trend": "constant"}, "exactly by a straight"),
    "y is x": ({"y": A, "X": A}, "exactly by 'x1'"),
    "y is a sum": ({"y": A - 2 * B + STEP, "X": {"a": A, "b": B, "e": E}}, "time and 'a', 'b' tog"),
    "y is a candidate": ({"y": 3 * WIDE[:, 6], "X": WIDE, "select": True}, "exactly by 'x7'"),
    "y is a cycle": ({"y": np.sin(STEP * np.pi / 6), "cycles": 12}, "exactly by 'cycle 12"),
    "short": ({"y": E[:6]}, "too short"),
    "empty": ({"y": []}, "too short"),
    "all missing": ({"y": np.full(N, np.nan)}, "missing"),
    "infinite": ({"y": with_value(E, 3, np.inf)}, "infinite in row 4"),
    "huge": ({"y": E * 1e200}, "change its units"),
    "tiny covariate": ({"y": E, "X": A * 1e-200}, "'x1' reaches"),
    "sorted rows": ({"y": pd.Series(E).sort_values()}, "reset_index"),
    "short X": ({"y": E, "X": A[1:]}, "63 rows"),
    "short time": ({"y": E, "time": MONTHS[1:]}, "time has 63"),
    "text in X": ({"y": E, "X": {"a": with_value(A, 0, "n/a")}}, "'a' has 'n/a' in row 1"),
    "hole in X": (
        {"y": pd.Series(E, MONTHS), "X": {"a": with_value(A, 2, np.nan)}},
        r"'a' is missing in row 3 \(2000-03-01\)",
    ),
    "hole in a category": ({"y": E, "X": {"g": [None, *"abc" * 21]}}, "'g' is missing in row 1"),
    "one category": ({"y": E, "X": {"g": ["a"] * N}}, "'g' has only one"),
    "labels, not categories": ({"y": E, "X": {"g": [f"s{i}" for i in range(N)]}}, "64 different"),
    "twins": ({"y": E, "X": {"a": A, "b": B, "c": A}}, "'a' and 'c' are collinear"),
    "twins in selection": ({"y": E, "X": {"a": A, "c": A}, "select": True}, "'a' and 'c' are col"),
    "intercept": ({"y": E, "X": {"one": np.full(N, 0.1), "a": A}}, "'one' is constant"),
    "time as covariate": ({"y": E, "X": {"a": A, "t": 1990 + STEP / 12}}, "'t' makes a straight"),
    "time as candidate": (
        {"y": E, "X": {"a": A, "t": STEP}, "select": True},
        "'t' makes a straight",
    ),
    "time in two parts": ({"y": E, "X": {"a": A, "b": STEP - A}}, "'a', 'b' together make"),
    "too many covariates": ({"y": E, "X": WIDE}, "select=True"),
    "nothing to select": ({"y": E, "select": True}, "no covariate to choose"),
    "forcing a stranger": ({"y": E, "X": A, "select": True, "force_in": "z"}, "force_in names 'z'"),
    "forcing without select": ({"y": E, "X": A, "force_in": "x1"}, "select=True"),
    "fast cycle": ({"y": E, "time": MONTHS, "cycles": "7d"}, "shorter than two steps"),
    "repeated cycle": (
        {"y": E, "time": MONTHS, "cycles": ["1y", "12mo"]},
        "cycle 12mo.* collinear",
    ),
    "cycle without dates": ({"y": E, "cycles": "1y"}, "plain numbers"),
    "bend outside": ({"y": E, "bends": 200}, "bend at 200 is not inside"),
    "bend past the data": ({"y": with_value(E, slice(50, None), np.nan), "bends": 55}, "one side"),
    "negative sigma": ({"y": E, "sigma": with_value(np.ones(N), 4, -1)}, "sigma is -1 in row 5"),
    "short sigma": ({"y": E, "sigma": [1, 2]}, "sigma has 2"),
    "trend": ({"y": E, "trend": "spline"}, "trend must be"),
    "method": ({"y": E, "method": "nuts"}, "method must be"),
    "wavelet": ({"y": E, "wavelet": "db99"}, "wavelet must be"),
    "noise": ({"y": E, "noise": "arfima(1,d)"}, "noise must be"),
    "noise order": ({"y": E, "noise": "arfima(99,d,0)"}, "at most 24"),
    "fixed d": ({"y": E, "noise": "arfima(0,2,0)"}, "fixed d"),
    "twice white": ({"y": E, "noise": "arfima(0,0,0)+white"}, "twice"),
    "remenyi's memory": ({"y": E, "method": "remenyi", "noise": "arfima(0,d,0)"}, "white noise"),
    "remenyi's noise": ({"y": E, "X": A, "method": "remenyi", "noise": "fgn"}, "white noise"),
    "fractional draws": ({"y": E, "draws": 500.5}, "draws must be a whole"),
    "endless draws": ({"y": E, "draws": 10**7, "chains": 200}, "lower draws or chains"),
    "chains": ({"y": E, "chains": 0}, "chains must be"),
    "seed": ({"y": E, "seed": -1}, "seed must be"),
    "select": ({"y": E, "X": A, "select": "no"}, "select must be `True` or `False`"),
    "units": ({"y": E, "units": 3}, "units must be text"),
    "mistyped year": ({"y": E, "time": [*range(N - 1), 10**10]}, "time"),
}


@pytest.mark.parametrize("arguments, message", REFUSALS.values(), ids=REFUSALS)
@pytest.mark.filterwarnings("error")
def test_bad_input_gets_one_sentence(arguments, message):
    with pytest.raises(ValueError, match=message) as refusal:
        lw.fit(**arguments)
    sentence = str(refusal.value)
    assert sentence.endswith(".") and "\n" not in sentence and len(sentence) < 260


def test_a_misspelt_keyword_is_an_error():
    with pytest.raises(TypeError, match="cycle"):
        lw.fit(E, cycle=12)


@pytest.mark.parametrize(
    "given, understood",
    [
        ("ARFIMA(1, d, 2) + white", "arfima(1,d,2)+white"),
        ("arfima(0,.25,0)", "arfima(0,0.25,0)"),
        ("arfima(1,-0,0)", "arfima(1,0,0)"),
        ("arfima(0,0.00001,0)", "arfima(0,1e-05,0)"),
        ("arfima(0,0,0)", "white"),
        ("fgn+white", "fgn+white"),
    ],
)
def test_noise_spellings_survive_a_round_trip(given, understood):
    assert str(parse_noise(given)) == understood
    assert str(parse_noise(understood)) == understood
