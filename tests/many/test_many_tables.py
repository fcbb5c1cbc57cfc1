import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._core.convergence import tail_probability
from longwave._tools.many import running
from longwave._tools.many.results import q_values
from scipy import stats

N = 96
QUICK = {"trend": "linear", "chains": 1, "draws": 40, "warmup": 10}
MONTHS = pd.date_range("2001-01", periods=N, freq="MS")


def table(count, seed=0):
    noise = np.random.default_rng(seed).standard_normal((N, count))
    return pd.DataFrame(noise, index=MONTHS).add_prefix("s")


@pytest.fixture
def fitted_series(monkeypatch):
    """The first values of the series that are fitted, in batches of sixteen."""
    seen, fit = [], running.fit_batch
    monkeypatch.setattr(running, "_MOST_SERIES", 16)
    monkeypatch.setattr(running, "fit_batch", lambda *a: seen.extend(a[1].values[:, 0]) or fit(*a))
    return seen


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"trend": "linear", "noise": "arfima(1,d,0)+white", "steps": "2004-01", "sigma": 30},
        {"trend": "constant", "noise": "white", "cycles": ["1y", 1 / 6], "robust": True},
    ],
    ids=str,
)
def test_the_first_series_gets_what_fit_gives_it(options):
    Y = 5000 + 100 * table(2)
    Y.iloc[[0, 1, 30, 31, N - 1], 0] = np.nan
    Y.iloc[60, 0] += 3000
    X = {"u": table(1, seed=1)["s0"], "kind": ["a", "b", "c", "c", "b", "a", "a", "c"] * 12}
    options = options | {"seed": 3, "draws": 60}
    row = lw.fit_many(Y, X, level=0.8, **options).loc["s0"]
    fit = lw.fit(Y["s0"], X, **options)
    summary = fit.summary(0.8)
    for suffix, column in {"": "mean", "_sd": "sd", "_lower": "lower", "_upper": "upper"}.items():
        found = row[summary.index + suffix].astype(float)
        np.testing.assert_allclose(found, summary[column], rtol=1e-6)
    assert row["ess_bulk"] == pytest.approx(summary["ess_bulk"].min(), rel=0.01)
    assert (row["status"], row["n_observed"]) == (fit.status, N - 5)
    assert fit.status == ("wild values" if "sigma" in options else "poorly mixed")
    assert row.get("n_outliers", 1) == 1


def test_results_depend_on_neither_threads_nor_batches_nor_other_series(monkeypatch):
    Y = table(20)
    Y.iloc[:9, 3] = np.nan
    Y["s1"] = Y["s0"]
    first = lw.fit_many(Y, **QUICK, seed=1, threads=1)
    assert first.loc["s0"].equals(first.loc["s1"])
    monkeypatch.setattr(running, "_MOST_SERIES", 7)
    pd.testing.assert_frame_equal(
        lw.fit_many(Y, **QUICK, seed=1, threads=3), first, check_exact=True
    )
    Y["s2"] = np.nan
    assert lw.fit_many(Y, **QUICK, seed=1)["d"][3:].equals(first["d"][3:])


def test_series_that_cannot_be_fitted_get_a_status():
    good, time = table(1)["s0"].to_numpy(), np.arange(N)
    x = np.where(time == 70, np.nan, table(1, seed=1)["s0"])
    expected = {
        "ok": good,
        "all missing": good * np.nan,
        "too short": np.where(time < 5, good, np.nan),
        "constant": np.full(N, 3.0),
        "out of range": np.where(time == 9, np.inf, good),
        "collinear": np.where(time < 40, good, np.nan),
        "no noise": 2.0 * time + x,
        "bad sigma": good,
    }
    Y = pd.DataFrame(expected)
    Y.iloc[70] = np.nan
    Y["missing X"] = good
    sigma = pd.DataFrame(0.1, index=Y.index, columns=Y.columns)
    sigma.loc[4, "bad sigma"] = -1
    result = lw.fit_many(Y, x, trend="linear", steps=50, sigma=sigma, seed=1)
    assert result["status"].tolist() == list(Y.columns)
    assert result["slope_q"].notna().tolist() == [True] + [False] * 8
    assert not result["stands_out"][1:].any()


def test_slopes_are_per_year_and_the_real_ones_stand_out():
    Y = table(8)
    Y.iloc[:, :3] += np.outer(np.arange(N) / 12, [2, -2, 1])
    given = Y.copy()
    result = lw.fit_many(Y.iloc[::-1], trend="linear", fdr=0.01, seed=1)
    np.testing.assert_allclose(result["slope"], [2, -2, 1, 0, 0, 0, 0, 0], atol=0.15)
    assert result["stands_out"].tolist() == [True] * 3 + [False] * 5
    assert 0 < result["slope_p"].iloc[0] < 1e-5
    assert result.attrs["time_unit"] == "year"
    pd.testing.assert_frame_equal(Y, given)


def test_arrays_of_any_layout_and_masks_are_read_alike():
    values = table(3).to_numpy().round(2)
    masked = np.ma.masked_greater(values, 2)
    expected = lw.fit_many(masked.filled(np.nan), **QUICK, seed=1)
    for Y in (masked, np.asfortranarray(masked.filled(np.nan)), masked.tolist()):
        pd.testing.assert_frame_equal(lw.fit_many(Y, **QUICK, seed=1), expected)


def test_q_values_are_those_of_benjamini_and_hochberg():
    p = np.random.default_rng(1).random((5, 8)) ** 3
    p[2, :3] = np.nan
    q = q_values(p)
    np.testing.assert_allclose(q[~np.isnan(p)], stats.false_discovery_control(p[~np.isnan(p)]))
    assert np.isnan(q[2, :3]).all()


@pytest.mark.parametrize("centre", [1.0, -4.5, 6.0])
def test_tail_probabilities_go_below_one_over_the_number_of_draws(centre):
    rng = np.random.default_rng(1)
    driver = rng.standard_normal(4000)
    draws = centre + np.exp(0.15 * driver) * rng.standard_normal(4000)
    exact = 2 * stats.norm.expect(lambda z: stats.norm.sf(abs(centre) * np.exp(-0.15 * z)))
    assert np.log(tail_probability(draws, driver[:, None])) == pytest.approx(np.log(exact), rel=0.1)


def test_an_interrupted_run_resumes_with_its_own_seed(tmp_path, monkeypatch, fitted_series):
    Y, fit = table(40), running.fit_batch

    def interrupted(*arguments):
        if len(fitted_series) == 32:
            raise KeyboardInterrupt
        return fit(*arguments)

    monkeypatch.setattr(running, "fit_batch", interrupted)
    with pytest.raises(KeyboardInterrupt):
        lw.fit_many(Y, **QUICK, checkpoint=tmp_path / "run")
    monkeypatch.setattr(running, "fit_batch", fit)
    resumed = lw.fit_many(Y, **QUICK, checkpoint=tmp_path / "run", threads=3)
    assert fitted_series == Y.iloc[0].tolist()
    pd.testing.assert_frame_equal(resumed, lw.fit_many(Y, **QUICK, seed=resumed.attrs["seed"]))


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 2},
        {"level": 0.5},
        {"noise": "fgn"},
        {"draws": 41},
        {"sigma": 0.5},
        {"time": np.arange(N)},
        {"X": table(1, seed=6)},
        {"Y": table(4) + 1e-3 * table(4, seed=9)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_checkpoint_never_answers_another_question(tmp_path, change):
    options = QUICK | {"Y": table(4), "X": table(1, seed=5), "seed": 1}
    lw.fit_many(**options, checkpoint=tmp_path)
    pd.testing.assert_frame_equal(
        lw.fit_many(**options | change, checkpoint=tmp_path), lw.fit_many(**options | change)
    )


@pytest.mark.parametrize(
    "damage", [lambda data: data[:200], lambda data: data[:128].ljust(len(data), b"\0")]
)
def test_a_damaged_batch_is_fitted_again(tmp_path, fitted_series, damage):
    first = lw.fit_many(table(32), **QUICK, checkpoint=tmp_path)
    damaged = next(tmp_path.glob("batch-*"))
    damaged.write_bytes(damage(damaged.read_bytes()))
    pd.testing.assert_frame_equal(lw.fit_many(table(32), **QUICK, checkpoint=tmp_path), first)
    assert len(fitted_series) == 48


def test_warns_of_an_annual_cycle_that_is_left_out():
    Y = table(3).add(5 * np.sin(np.arange(N) * np.pi / 6), axis=0)
    with pytest.warns(UserWarning, match="3 of 3 series"):
        lw.fit_many(Y, **QUICK, cycles=[])


def test_each_series_gets_the_cycles_that_are_evident_in_it():
    Y = table(2)
    Y["s0"] += 5 * np.sin(np.arange(N) * np.pi / 6)
    result = lw.fit_many(Y, **QUICK, seed=1)
    assert result["amplitude[1y]"].tolist() == pytest.approx([5, np.nan], abs=0.5, nan_ok=True)
    assert "amplitude[3mo]" not in result


def test_series_that_have_not_mixed_or_that_misfit_never_stand_out():
    Y = table(1).add(np.arange(N), axis=0)
    result = lw.fit_many(Y, **QUICK, seed=1).iloc[0]
    assert (result["status"], result["stands_out"]) == ("poorly mixed", False)
    assert result["slope_p"] < 1e-6
    walk = {"walk": lw.simulate(1000, d=1, seed=1)}
    result = lw.fit_many(walk, trend="linear", noise="white", seed=1).iloc[0]
    assert (result["status"], result["stands_out"]) == ("misfit", False)


@pytest.mark.parametrize("noise", ["flexible", "power-law"])
def test_stuck_sensors_and_rare_events_do_not_stand_out(noise):
    stuck = lw.simulate(600, d=0.2, seed=1)
    stuck[400:] = stuck[400]
    result = lw.fit_many({"stuck": stuck}, trend="linear", noise=noise, seed=1).iloc[0]
    assert (result["n_stalled"], result["stands_out"]) == (199, False)
    rng = np.random.default_rng(1)
    events = rng.permuted(np.pad(rng.integers(1, 4, (3, 6)), [(0, 57), (0, 0)]), axis=0)
    assert not lw.fit_many(events, trend="linear", noise=noise, seed=1)["stands_out"].any()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"Y": table(2).T}, "time down the rows"),
        ({"Y": "file.csv"}, "Y must be a table"),
        ({"Y": table(2).assign(note="x")}, "column 'note'"),
        ({"Y": [[1, 2], [3]]}, "differ in length"),
        ({"noise": "auto"}, "share one model"),
        ({"fdr": 5}, "fdr must lie"),
        ({"dim": "time"}, "only to an xarray"),
        ({"sigma": np.ones((N, 3))}, "sigma has shape"),
        ({"X": np.ones(N)}, "constant"),
        ({"checkpoint": __file__}, "is a file"),
    ],
)
def test_bad_input_gets_a_sentence(options, words):
    with pytest.raises(ValueError, match=words):
        lw.fit_many(**{"Y": table(2)} | options)
