"""Against answers recorded from smoots and arfima, which conda-forge does not carry."""

import json

import longwave as lw
import numpy as np
import pytest
from longwave import rbridge
from longwave.rbridge._comparison import AGREES, DISAGREES
from longwave.rbridge._parameters import likelihood_check
from longwave.rbridge._trends import beside_smoots

GISS = "nh_temperature_giss_1880_2018.csv"
CRU = "nh_temperature_cru_1854_1989.csv"
NILE = "nile_minima_622_1284.csv"
ARFIMA_FITS = {
    "nile_0d0": (NILE, 663),
    "cru_0d0_linear": (CRU, 1632),
    "cru_last1024_0d0_linear": (CRU, 1024),
    "cru_last1024_1d0_linear": (CRU, 1024),
    "giss_0d0_linear": (GISS, 1668),
}
OUR_NAMES = {"d.f": "d", "phi(1)": "ar1", "per_century": "beta[per_century]"}


def recorded(shared, package):
    return json.loads((shared / "reference" / f"{package}.json").read_text())


def values(shared, file):
    return lw.read_series(shared / "data" / file).to_numpy()


def recorded_fit(shared, name):
    """The series, its covariate and arfima's estimates under our names."""
    file, length = ARFIMA_FITS[name]
    X = {"per_century": np.arange(length) / 1200} if name.endswith("linear") else None
    estimate = recorded(shared, "arfima")["fits"][name]["estimate"]
    known = {OUR_NAMES[key]: value for key, value in estimate.items() if key in OUR_NAMES}
    return values(shared, file)[-length:], X, known


def test_the_default_trend_of_giss_follows_smoots(shared):
    theirs = np.array(recorded(shared, "smoots")["series"][GISS]["msmooth"]["trend"])
    comparison = beside_smoots(values(shared, GISS), "GISS")
    ours = comparison.ours()
    assert np.corrcoef(ours, theirs)[0, 1] >= 0.95
    assert comparison.judge(ours, theirs, "").verdict == AGREES
    assert comparison.judge(ours[::-1], theirs, "").verdict == DISAGREES


@pytest.mark.parametrize("name", ARFIMA_FITS)
def test_exact_likelihood_gives_arfimas_estimates(shared, name):
    y, X, known = recorded_fit(shared, name)
    comparison = likelihood_check("", "", "arfima", y, X, list(known), p=int("ar1" in known))
    ours, theirs = comparison.ours(), np.array(list(known.values()))
    assert comparison.judge(ours, theirs, "").verdict == AGREES
    assert comparison.judge(ours + 0.01, theirs, "").verdict == DISAGREES


def test_the_bridge_reproduces_the_records_where_the_packages_are_installed(shared):
    y, X, known = recorded_fit(shared, "cru_last1024_1d0_linear")
    try:
        estimate, trend = rbridge.arfima(y, X, p=1).estimate, rbridge.msmooth(values(shared, NILE))
    except rbridge.RUnavailableError as reason:
        pytest.skip(str(reason))
    assert estimate == pytest.approx(known, abs=1e-3)
    assert trend == pytest.approx(recorded(shared, "smoots")["series"][NILE]["msmooth"]["trend"])
