"""Each family works with each kind of model, says what it is, and survives saving."""

import io
import pickle

import longwave as lw
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from longwave._data.series import checked_series
from longwave._fit.result import record_of
from longwave._posterior.forecast.paths import simulated
from longwave._posterior.observations import Observations
from matplotlib import pyplot

N = 80
QUICK = {"chains": 1, "draws": 60, "warmup": 100, "seed": 1, "threads": 1}
RNG = np.random.default_rng(0)
X = pd.DataFrame(RNG.normal(size=(N, 2)), columns=["a", "b"])
Z = np.linspace(-1, 1, N) + 0.5 * X["a"].to_numpy() + 0.5 * RNG.normal(size=N)
VALUES = {
    "skewed": np.exp(Z),
    "counts": RNG.poisson(2 * np.exp(Z)),
    "amounts": np.maximum(Z + 0.5, 0) ** 2,
    "maxima": 5 + Z + 0.3 * RNG.gumbel(size=N),
    "minima": Z - 0.3 * RNG.gumbel(size=N),
}
MODELS = [
    {"select": True},
    {"trend": "piecewise"},
    {"trend": "quadratic", "noise": "fgn+white"},
    {"trend": "linear", "noise": "auto", "steps": [40]},
    {"trend": "constant", "noise": "arfima(1,d,0)"},
]


@pytest.mark.parametrize("model", MODELS, ids=str)
@pytest.mark.parametrize("family", VALUES)
def test_every_question_is_answered_the_same_after_saving(family, model):
    y = np.where(np.arange(N) == 30, np.nan, VALUES[family])
    fit = lw.fit(y, X, family=family, **model, **QUICK)
    again = pickle.loads(pickle.dumps(fit))
    assert again.choices == fit.choices
    assert str(again) == str(fit)
    assert fit.choices["family"] == family
    assert fit.draws["beta[a]"].mean() > 0
    assert fit.fitted()["mean"].mean() == pytest.approx(np.nanmean(y), abs=0.25 * np.nanstd(y))
    for ask in (
        lambda own: own.fitted(),
        lambda own: own.forecast(2, X[:2]),
        lambda own: own.quantile(0.9),
        lambda own: own.return_level(20, X[:2]),
        lambda own: own.noise_level(),
        lambda own: simulated(record_of(own), 3, 0).dropna(),
    ):
        table = ask(fit)
        assert table.equals(ask(again))
        assert np.isfinite(table).all(axis=None)
        assert family == "minima" or (table >= 0).all(axis=None)
    assert fit.time_to_detect(0.02)["length"] > 0
    if model.get("trend") != "constant":
        assert 0 <= fit.crossing(np.nanmean(y))["time"] < 2 * N


def test_the_report_says_what_was_found():
    rng = np.random.default_rng(1)
    y = np.exp(np.linspace(0, 1, 300) + 0.6 * rng.normal(size=300))
    fit = lw.fit(np.maximum(y, 1), censored=y < 1, trend="linear", seed=1)
    report = " ".join(str(fit).split())
    assert "Values: skewed to the right;" in report
    assert f"{np.sum(y < 1)} upper limits" in report
    assert "those of the latent Gaussian series" in report
    assert "logarithm" not in report
    assert fit.notes[0].startswith("The values were fitted as skewed")
    per_cent = float(fit.finding.partition(" per cent of its mean")[0].split()[-1])
    assert per_cent == pytest.approx(100 / 300, abs=0.1)
    (axes,) = fit.plot().axes
    (limits,) = (line for line in axes.lines if line.get_label() == "upper limit")
    assert limits.get_xdata().tolist() == np.flatnonzero(y < 1).tolist()
    pyplot.close("all")


def test_gaussian_values_get_no_remark():
    fit = lw.fit(50 + Z, trend="linear", seed=1)
    assert (fit.choices["family"], fit.choices["skew"]) == ("gaussian", None)
    assert not any(word in str(fit) for word in ("Values:", "latent", "per cent"))


def test_rows_that_share_a_point_are_drawn_at_their_own_values():
    time = np.sort(np.random.default_rng(2).uniform(0, 30, N))
    record = record_of(lw.fit(Z, time=time, trend="linear", **QUICK))
    assert record.data.rows.are_shared
    assert Observations.of(record).values.tolist() == Z.tolist()


def test_many_series_take_an_exposure_and_name_their_family():
    exposure = np.linspace(1, 4, N)[:, None] * [1, 2, 1]
    counts = np.random.default_rng(3).poisson(3 * exposure) * [1, 1, np.nan]
    options = QUICK | {"trend": "linear", "family": "counts"}
    table = lw.fit_many(counts, exposure=exposure, **options)
    assert table["family"].tolist() == ["counts", "counts", ""]
    assert np.all(table["slope"].abs()[:2] < 3 * table["slope_sd"][:2])
    shared = lw.fit_many(counts, exposure=exposure[:, 0], **options)
    assert shared["slope"][0] == table["slope"][0]
    grid, sizes = (xr.DataArray(own, dims=["time", "cell"]) for own in (counts, exposure))
    for own in (grid, grid.chunk(cell=1)):
        result = lw.fit_many(own, exposure=sizes, **options).compute()
        assert result["family"].to_numpy().tolist() == table["family"].tolist()
        assert result["slope"][:2].to_numpy().tolist() == table["slope"][:2].tolist()
    plain = lw.fit_many(Z[:, None], trend="linear", noise="white", seed=1)
    assert plain["family"].tolist() == ["gaussian"]


def test_arithmetic_changes_what_an_index_is():
    days = pd.date_range("1990", "2009-12-31")
    text = pd.Series(np.random.default_rng(4).normal(size=days.size), days, name="y").to_csv()
    highest = lw.read_series(io.StringIO(text), every="1y", stat="max")
    changed = [highest[2:] * 1.8 + 32, -highest, (highest - 3) ** 2, highest.diff()]
    assert [checked_series(y, None).stat for y in changed] == ["max", "min", None, None]
    counts = lw.read_series(io.StringIO(text), every="1y", stat="count>1")
    assert [checked_series(y, None).stat for y in (counts, counts / 365)] == ["count", None]
