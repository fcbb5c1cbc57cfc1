"""Times that are uneven by nature."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._data.series import checked_series

QUICK = {"trend": "linear", "noise": "white", "seed": 1, "chains": 2, "draws": 200, "threads": 1}
RNG = np.random.default_rng(0)
YEARS, NOISE = np.sort(RNG.uniform(0, 30, 300)), RNG.normal(size=300)
DATES = pd.Timestamp("1990") + pd.to_timedelta(np.rint(YEARS * 365.25 * 24), unit="h")


@pytest.mark.parametrize("time", [1990 + YEARS, DATES, DATES.tz_localize("UTC").tz_convert("CET")])
def test_random_times_fit_with_little_loss(time):
    fit = lw.fit(0.5 * YEARS + NOISE, time=time, **QUICK)
    (slope, _), covariance = np.polyfit(YEARS, 0.5 * YEARS + NOISE, 1, cov=True)
    error = np.sqrt(covariance[0, 0])
    assert fit.draws["slope"].mean() == pytest.approx(slope, abs=0.5 * error)
    assert fit.draws["slope"].std() == pytest.approx(error, rel=0.2)
    assert fit.n_observed >= 255
    assert any("uneven" in note for note in fit.notes)


def test_a_file_is_fitted_as_its_columns_are():
    content = pd.DataFrame({"date": DATES, "y": NOISE}).to_csv(index=False)
    fits = lw.fit(lw.read_series(io.StringIO(content)), **QUICK), lw.fit(NOISE, time=DATES, **QUICK)
    pd.testing.assert_frame_equal(fits[0].summary(), fits[1].summary())
    assert len(lw.read_series(io.StringIO(content), every="1y")) == 30


def test_averaged_points_count_for_their_rows():
    time = np.sort(np.r_[YEARS, 12.3456 + 1e-6 * np.arange(25)])
    series = checked_series(np.resize(NOISE, 325), time, sigma=2)
    counts = np.bincount(series.rows.positions)
    assert counts.max() >= 25
    np.testing.assert_allclose(series.sigma[counts > 0], 2 / np.sqrt(counts[counts > 0]))


def test_covariates_and_categories_are_averaged_with_the_values():
    x, group = np.random.default_rng(1).normal(size=300), np.resize(["a", "b", "c"], 300)
    y = 3 * x + 4 * (group == "b") + 0.1 * NOISE
    fit = lw.fit(y, {"x": x, "g": group}, time=YEARS, **QUICK)
    assert fit.draws["beta[x]"].mean() == pytest.approx(3, abs=0.02)
    assert fit.draws["beta[g=b]"].mean() == pytest.approx(4, abs=0.04)
    assert fit.draws["beta[g=b]"].std() < 0.02


def test_many_series_share_uneven_times():
    with pytest.warns(UserWarning, match="uneven"):
        result = lw.fit_many(pd.DataFrame({"a": YEARS + NOISE, "b": NOISE}, DATES), **QUICK)
    np.testing.assert_allclose(result["slope"], [1, 0], atol=0.02)


@pytest.mark.parametrize(
    ("time", "said"),
    [
        (np.r_[1950:1980, 1980.43, 1981:2010], "breaks their rhythm"),
        (np.r_[1990 + YEARS[:59], 20019.5], "far from all the others"),
        (np.r_[YEARS[:59], YEARS[58]], "repeated"),
    ],
)
def test_times_that_look_like_a_slip_are_refused(time, said):
    with pytest.raises(ValueError, match=said):
        lw.fit(NOISE[:60], time=time, **QUICK)


def test_the_loss_of_greenland_s_ice_needs_no_option(shared):
    series = lw.read_series(shared / "data" / "greenland_mass_200204_202111.txt")
    assert series.name == "column 2"
    lower, upper = np.quantile(lw.fit(series, seed=1, threads=1).draws["slope"], [0.025, 0.975])
    assert lower < -276 < upper < 0
