"""Effects and cycles in real records, against what other methods find in them."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest

SHORT = {"seed": 1, "chains": 2, "draws": 250}


@pytest.fixture
def read(shared):
    return lambda name: pd.read_csv(shared / "records" / name, index_col=0, parse_dates=True)


def test_victorias_demand_is_u_shaped_in_temperature(read):
    days = read("victoria_electricity_2014.csv")
    fit = lw.fit(days["demand"], days[["work_day", "temperature"]], **SHORT)
    assert 50 < fit.effect("temperature", at=40, baseline=20)["mean"].item() < 68
    assert 18 < fit.effect("temperature", by="value")["mean"].idxmin() < 24
    assert fit.summary().loc["beta[work_day]", "lower"] > 25


def test_barrows_cycle_grows(shared):
    rows = np.loadtxt(shared / "records/co2_barrow_monthly.txt", usecols=(1, 2, 7))
    months = pd.to_datetime({"year": rows[:, 0], "month": rows[:, 1], "day": 1})
    co2 = pd.Series(np.where(rows[:, 2] > 0, rows[:, 2], np.nan), months)
    ranges = lw.fit(co2, **SHORT).cycle("1y")["range"].dropna()
    assert np.polyfit(np.arange(len(ranges)) / 12, ranges, 1)[0] == pytest.approx(0.089, abs=0.024)
    # A year's own range is widened by its noise.
    assert ranges["1995-01-01"] == pytest.approx(16.2, rel=0.05)


def test_londons_step_stands_out_once_the_wind_is_taken_out(read):
    days = read("london_marylebone_daily.csv").dropna(subset=["no2", "ws", "wd"])
    fit = lw.fit(days["no2"], days[["ws", "wd"]], transform="log", steps="2003-02-17", **SHORT)
    assert fit.choices["effects"]["wd"] == "circular"
    assert "curved" in fit.choices["effects"]["ws"]
    table = fit.summary()
    assert table.loc["step[2003-02-17]", "mean"] == pytest.approx(0.238, abs=0.05)
    assert table.loc["slope", "lower"] < -0.0155 < table.loc["slope", "upper"]


def test_ozone_recovers(read):
    months = read("lotus_ozone.csv")
    proxies = months.drop(columns=["relative_anomaly", "relative_std", "count"])
    table = lw.fit(100 * months["relative_anomaly"], proxies, trend="constant", **SHORT).summary()
    for name, slope, error in (("linear_pre", -1.04, 0.98), ("linear_post", 2.37, 0.55)):
        assert table.loc[f"beta[{name}]", "mean"] == pytest.approx(slope, abs=1.5 * error)
