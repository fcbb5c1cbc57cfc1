"""Series that are summarised together, beside `fit`; and the options for networks of series."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._cli import run
from longwave._data.patterns import Patterns
from longwave._data.series import Rows
from longwave._data.values import as_columns
from longwave._model.design import build_design
from longwave._model.spec import Spec
from longwave._posterior.checks.calendar import evident_cycles
from longwave._tools.many import running

N = 240
MONTHS = pd.date_range("2001-01", periods=N, freq="MS")
NAMED = {"trend": "linear", "noise": "power-law", "seed": 1}


def table(count, d=0.3, n=N):
    noise = {f"s{k}": lw.simulate(n, d=d, seed=k) for k in range(count)}
    return pd.DataFrame(noise, index=MONTHS if n == N else None)


@pytest.fixture
def single_fits(monkeypatch):
    rows, fit = [], running.fit_singly
    monkeypatch.setattr(running, "fit_singly", lambda *a: rows.extend(a[2].tolist()) or fit(*a))
    return rows


def assert_agrees(row, fit, tolerance):
    for name, expected in fit.summary(0.9).iterrows():
        found = row[[name, f"{name}_lower", f"{name}_upper"]].astype(float)
        allowed = tolerance * (expected["upper"] - expected["lower"]) / 3.3
        np.testing.assert_allclose(
            found, expected[["mean", "lower", "upper"]], atol=allowed, err_msg=name
        )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"noise": "white", "trend": "constant", "steps": "2010-01"},
        {"noise": "arfima(1,d,0)", "cycles": ["1y", 1 / 6]},
        {"noise": "power-law+white", "trend": "quadratic", "bends": "2012-01"},
        {"transform": "log"},
    ],
    ids=str,
)
def test_summaries_are_those_of_fit(options, single_fits):
    rng, Y = np.random.default_rng(1), table(3)
    Y["s1"] += 2 * np.sin(np.arange(N) * np.pi / 6)
    Y.iloc[[0, 1, 30, 31, 32, 77, N - 1], 2] = np.nan
    Y = 1e4 * (Y + 20)
    X = {"u": rng.standard_normal(N), "kind": rng.choice(["a", "b", "c"], N)}
    result = lw.fit_many(Y, X, level=0.9, **NAMED | options)
    assert not single_fits
    for name, row in result.iterrows():
        assert_agrees(row, lw.fit(Y[name], X, draws=8000, **NAMED | options), 0.12)


def test_steady_series_under_flexible_noise_agree_with_the_chain(single_fits):
    Y = table(4)
    Y["s1"] = lw.simulate(N, d=0, ar=[0.5], seed=1)
    Y.iloc[100:140, 2] *= 3
    Y.iloc[50, 3] += 9
    result = lw.fit_many(Y, trend="linear", level=0.9, seed=1)
    assert single_fits == [2, 3]
    # The chain sees the spectrum only by octaves, which matters more where it bends.
    for name, tolerance in {"s0": 0.3, "s1": 0.6}.items():
        fit = lw.fit(Y[name], trend="linear", draws=4000, seed=1)
        assert_agrees(result.loc[name], fit, tolerance)
    exact = lw.fit(Y["s1"], trend="linear", noise="arfima(1,d,0)", seed=1).draws["sigma2"]
    assert result["sigma2"]["s1"] == pytest.approx(exact.mean(), abs=0.3 * exact.std())


def roughened(kind):
    rng, Y = np.random.default_rng(6), table(8)
    if kind == "gaps":
        return Y.mask(rng.random(Y.shape) < 0.1)
    if kind == "louder":
        Y.iloc[N // 2 :] *= np.linspace(1, 1.7, 8)
    if kind == "wild":
        Y.iloc[[40, 170]] += np.linspace(1, 4.5, 8)
    return Y


@pytest.mark.parametrize("kind", ["gaps", "louder", "wild"])
def test_intervals_without_a_chain_are_as_wide_as_those_of_fit(kind):
    Y, names, ratios = roughened(kind), ["slope", "d", "sigma2"], []
    for seed, name in enumerate(Y):
        # Series with one seed share their spectra, and so much of their Monte Carlo error.
        row = lw.fit_many(Y[[name]], trend="linear", level=0.9, seed=seed).iloc[0]
        if row["engine"] == "importance":
            fit = lw.fit(Y[name], trend="linear", draws=1500, seed=seed)
            assert_agrees(row, fit, 0.4)
            ends = fit.summary(0.9).loc[names]
            widths = [row[f"{own}_upper"] - row[f"{own}_lower"] for own in names]
            ratios.append(widths / (ends["upper"] - ends["lower"]))
    assert len(ratios) >= 7 if kind == "gaps" else 3 <= len(ratios) < 8
    np.testing.assert_allclose(np.mean(ratios, axis=0), 1, atol=0.05)


def test_counts_and_bounded_values_get_their_own_family():
    Y = table(3)
    Y["s1"] = np.random.default_rng(7).poisson(9, N)
    Y["s2"] = (Y["s2"] + 1.5).clip(0)
    result = lw.fit_many(Y, trend="linear", seed=1)
    assert result["engine"].tolist() == ["importance", "chain", "chain"]
    assert result["family"].tolist() == ["gaussian", "counts", "amounts"]


@pytest.mark.parametrize("d", [0, 1.2])
def test_cycles_at_the_edge_of_evidence_are_found_as_fit_finds_them(d):
    rng, Y = np.random.default_rng(5), table(400, d)
    harmonics, phases = rng.integers(1, 4, 400), rng.uniform(0, 7, 400)
    sizes = 0.45 * (2 * np.sin(np.pi * harmonics / 12)) ** -d
    Y += sizes * np.cos(np.outer(np.arange(N), harmonics) * np.pi / 6 + phases)
    rows = Rows.place(MONTHS, None, N)
    design, _ = build_design(as_columns(None, N), rows, np.arange(N), Spec.of({}), {})
    found, _ = evident_cycles(Patterns.of(Y.to_numpy().T), design, rows)
    expected = next(iter(found.values()))
    assert 0.2 < expected.mean() < 0.8
    np.testing.assert_array_equal(lw.fit_many(Y, **NAMED)["amplitude[1y]"].notna(), expected)


@pytest.mark.parametrize(
    ("noise", "engines"), [("power-law", ["exact"] * 2), ("flexible", ["importance", "chain"])]
)
def test_each_series_says_how_it_was_fitted_and_only_a_chain_has_an_r_hat(noise, engines):
    Y = table(2).assign(empty=np.nan)
    Y.iloc[100:130, 1] = Y.iloc[100, 1]
    Y.iloc[50, 1] += 9
    result = lw.fit_many(Y, **NAMED | {"noise": noise})
    assert result["engine"].tolist() == [*engines, ""]
    assert result["r_hat"].notna().tolist() == [False, noise == "flexible", False]
    assert result["ess_bulk"].notna().tolist() == [noise == "flexible", True, False]


def test_the_tail_probability_is_students():
    from scipy import stats

    Y = table(3, d=0, n=40).add(np.outer(np.arange(40), [0, 0.05, 0.2]))
    result = lw.fit_many(Y, **NAMED | {"noise": "white"})
    for name, y in Y.items():
        assert result["slope_p"][name] == pytest.approx(
            stats.linregress(Y.index, y).pvalue, rel=0.03
        )


@pytest.mark.parametrize("noise", ["power-law", "flexible"])
def test_order_threads_and_batches_change_nothing(noise, monkeypatch):
    Y = table(12)
    Y.iloc[50:55, 3:6] = Y.iloc[[0, 7], 8] = np.nan
    first = lw.fit_many(Y, **NAMED | {"noise": noise}, threads=1)
    monkeypatch.setattr(running, "_MOST_SERIES", 1)
    second = lw.fit_many(Y.iloc[::-1, ::-1], **NAMED | {"noise": noise}, threads=3)
    pd.testing.assert_frame_equal(second[::-1], first, check_exact=True)


@pytest.mark.parametrize("kind", ["stuck", "interpolated", "rounded"])
def test_no_stalled_series_is_passed_as_ordinary(kind):
    rng, Y = np.random.default_rng(2), table(12)
    for length, name in zip(range(6, 30, 2), Y, strict=True):
        y, start = Y[name].to_numpy(copy=True), rng.integers(0, 200)
        y[start : start + length] = y[start] + 0.13 * np.arange(length) * (kind != "stuck")
        Y[name] = y.round(1) if kind == "rounded" else y
    expected = [any("treated as missing" in w for w in lw.fit(Y[c], **NAMED).warnings) for c in Y]
    assert (lw.fit_many(Y, **NAMED)["n_stalled"] > 0).tolist() == expected
    assert any(expected)


@pytest.mark.parametrize("options", [{}, {"robust": True}], ids=str)
def test_a_contrast_can_be_what_stands_out(options):
    X = pd.DataFrame(np.random.default_rng(3).standard_normal((N, 2)), MONTHS, ["a", "b"])
    Y = table(3) + X.to_numpy() @ [[1, 1, 0], [1, 0, 0]]
    Y["s2"] += 0.05 * np.arange(N)
    result = lw.fit_many(Y, X, test={"beta[a]": 1, "beta[b]": -1}, **NAMED | options)
    assert result["stands_out"].tolist() == [False, True, False]
    np.testing.assert_allclose(result["test"], result["beta[a]"] - result["beta[b]"])
    assert result["slope_q"]["s2"] < 0.01
    assert result.attrs["test"] == "beta[a] - beta[b]"
    by_name = lw.fit_many(Y, X, test="beta[b]", **NAMED | options | {"trend": "constant"})
    assert by_name["stands_out"].tolist() == [True, False, False]


def test_memory_can_be_what_stands_out():
    Y = table(1).assign(white=table(2, d=0)["s1"])
    assert lw.fit_many(Y, test="d", **NAMED)["stands_out"].tolist() == [True, False]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"test": "beta[x]"}, "the model lacks"),
        ({"test": "sigma2"}, "never negative"),
        ({"test": {"slope": 0}}, "no weight"),
        ({"test": {"slope": "one"}}, "weight of slope"),
        ({"test": ["slope"]}, "must name"),
        ({"steps": {"s9": "2005-01"}}, "not a series"),
    ],
    ids=str,
)
def test_bad_options_get_a_sentence(options, words):
    with pytest.raises(ValueError, match=words):
        lw.fit_many(table(2), **NAMED | options)


def test_each_series_may_have_its_own_steps(tmp_path):
    Y = table(3)
    Y.loc["2010-03":, "s0"] += 8
    Y.loc["2015-06":, "s2"] -= 6
    steps = {"s0": ["2010-03", "2010-03-01", "1990-01"], "s2": "2015-06"}
    result = lw.fit_many(Y, steps=steps, **NAMED)
    assert result["step[2010-03]"].tolist() == pytest.approx(
        [8, np.nan, np.nan], abs=2, nan_ok=True
    )
    assert result["step[2015-06]"]["s2"] == pytest.approx(-6, abs=2)
    assert not result["stands_out"].any()
    assert "step[1990-01]" not in result

    Y.rename_axis("date").to_csv(tmp_path / "in.csv")
    flags = [f"--{name}={value}" for name, value in NAMED.items()]
    flags += [
        "--own-step=s2=2015-06",
        "--test=step[2015-06]=-1",
        f"--output={tmp_path / 'out.csv'}",
    ]
    assert run(["fit-many", str(tmp_path / "in.csv"), *flags]) == 0
    assert pd.read_csv(tmp_path / "out.csv")["stands_out"].tolist() == [False, False, True]


def test_the_likeliest_change_is_dated():
    Y = table(2, d=0.1).assign(empty=np.nan)
    Y.loc["2010-03":, "s0"] += 6
    result = lw.fit_many(Y, trend="piecewise", seed=1)
    row = result.loc["s0"]
    assert (row["change_kind"], row["change_time"]) == ("jump", pd.Timestamp("2010-03"))
    assert row["change_lower"] < 6 < row["change_upper"]
    assert row["change_probability"] > 0.9 > 0.5 > result["change_probability"]["s1"]
    assert pd.isna(result["change_time"]["empty"])


def test_lags_and_decays_are_learned_for_each_series():
    x = np.random.default_rng(4).standard_normal(N)
    Y = table(2) + 2 * np.column_stack([np.roll(x, 1), np.roll(x, 3)])
    result = lw.fit_many(Y, {"x": x}, lags={"x": (0, 4)}, decays="2010-01", draws=200, **NAMED)
    assert result["lag[x]"].tolist() == [1, 3]
    assert result["decay[2010-01]"].notna().all()
