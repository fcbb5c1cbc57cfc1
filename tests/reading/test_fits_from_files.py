"""What the time axis and the reader's notes mean for a fit."""

import io

import longwave as lw
import numpy as np
import pandas as pd
import pytest

QUICK = {"trend": "linear", "seed": 1, "chains": 2, "draws": 200, "warmup": 100}
MONTHS = pd.date_range("1990-01-01", periods=240, freq="MS")


def noise(size):
    return 0.3 * np.random.default_rng(0).normal(size=size)


@pytest.mark.parametrize(
    "time",
    [
        list(MONTHS.strftime("%Y-%m-%d")),
        MONTHS.to_numpy().astype("M8[D]"),
        MONTHS.to_numpy().astype("M8[ns]"),
        np.round(1990 + (np.arange(240) + 0.5) / 12, 3),
    ],
)
def test_the_slope_is_per_year_however_months_are_timed(time):
    fit = lw.fit(np.arange(240) / 6 + noise(240), time=time, **QUICK)
    assert fit.draws["slope"].mean() == pytest.approx(2, abs=0.02)
    assert "per year" in str(fit)


def test_absent_years_are_not_closed_up():
    years = np.r_[1950:1980, 2000:2030]
    text = pd.DataFrame({"year": years, "y": 0.5 * years + noise(60)}).to_csv(index=False)
    fit = lw.fit(lw.read_series(io.StringIO(text)), **QUICK)
    assert fit.draws["slope"].mean() == pytest.approx(0.5, abs=0.01)
    assert fit.n_missing == 20


def test_the_report_names_what_was_read_as_missing():
    flows = [f"{flow:.1f}" for flow in 40 + 10 * noise(60)]
    flows[10:13] = ["-999999", "Ice", "-3.2"]
    text = pd.DataFrame({"day": pd.date_range("2001", periods=60), "flow": flows}).to_csv(
        index=False
    )
    fit = lw.fit(lw.read_series(io.StringIO(text)), **QUICK)
    assert fit.n_missing == 2
    assert "-999999" in str(fit)
    assert "Ice" in str(fit)
