"""Rates, quickenings, anomalies and crossings, against the same worked out from whole paths."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._fit.result import record_of

YEARS = np.arange(1881, 2021)
CURVE = pd.Series(
    5 + 1e-4 * np.arange(140) ** 2 + 0.1 * lw.simulate(140, d=0.2, seed=4),
    pd.Index(YEARS, name="year"),
)
MODELS = {
    "wavelet": {},
    "linear": {"trend": "linear"},
    "quadratic": {"trend": "quadratic"},
    "bent": {"trend": "linear", "bends": 1950},
    "logarithm": {"trend": "quadratic", "transform": "log"},
    "ko": {"method": "ko", "draws": 200},
}


@pytest.fixture(scope="module")
def fits():
    return {name: lw.fit(CURVE, seed=1, **options) for name, options in MODELS.items()}


def without_jumps(fit):
    record, paths = record_of(fit), fit.trend_draws()
    paths = np.log(paths) if record.data.transform else paths.copy()
    jumps = record.posterior.jumps
    for row, position, size in zip(jumps.rows, jumps.positions, jumps.sizes, strict=True):
        paths.iloc[position:, row] -= size * record.data.scale
    return paths


def slopes(paths):
    return np.polyfit(paths.index, paths, 1)[0]


def assert_describes(row, draws, name="mean"):
    expected = [draws.mean(), *np.quantile(draws, [0.025, 0.975])]
    found = [row[name], row["lower"], row["upper"]]
    np.testing.assert_allclose(found, expected, atol=0.12 * np.ptp(expected) + 1e-9)


@pytest.mark.parametrize("name", MODELS)
def test_paths_agree_with_the_band(fits, name):
    paths, band = fits[name].trend_draws(), fits[name].trend()
    assert paths.index.equals(band.index) and paths.columns.name == "draw"
    for year in (1881, 1990):
        assert_describes(band.loc[year], paths.loc[year])


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("window", [None, 30, "80y"])
def test_the_rate_is_a_moving_slope(fits, name, window):
    rate, paths = fits[name].rate(window), without_jumps(fits[name])
    half = {None: 1, 30: 15, "80y": 40}[window]
    for year, middle in ((1960, 1960), (2020, 2020 - half), (1881, 1881 + half)):
        own = slopes(paths.loc[middle - half : middle + half])
        assert_describes(rate.loc[year], own)
        assert rate.loc[year, "p_rising"] == pytest.approx(np.mean(own > 0), abs=0.05)


@pytest.mark.parametrize("name", MODELS)
def test_a_quickening_is_a_difference_of_slopes(fits, name):
    found, paths = fits[name].quickening(1950), without_jumps(fits[name])
    changes = slopes(paths.loc[1950:]) - slopes(paths.loc[:1950])
    assert_describes(found, changes, "change")
    assert found[["p_faster", "p_same", "p_slower"]].sum() == pytest.approx(1)
    assert found["p_same" if name == "linear" else "p_faster"] > 0.9


def test_a_known_bend_is_the_quickening_at_its_time(fits):
    bend = fits["bent"].draws["bend[1950]"]
    assert fits["bent"].quickening(1950)["change"] == pytest.approx(bend.mean())
    assert "changed its slope by 0.01" in fits["bent"].finding
    assert "its acceleration was 0.000" in fits["quadratic"].finding


@pytest.mark.parametrize("offset", [0, 1e6])
def test_straight_draws_and_jumps_are_no_quickening(offset):
    t = np.arange(200)
    fit = lw.fit(
        offset + 0.05 * t + 30 * (t >= 150) + lw.simulate(200, seed=1), trend="piecewise", seed=1
    )
    posterior = record_of(fit).posterior
    straight = 1 - np.unique(posterior.bends.rows).size / posterior.kept.size
    assert straight > 0.5 and fit.quickening(100)["p_same"] == pytest.approx(straight, abs=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_an_anomaly_has_its_own_band(fits, name):
    anomaly, paths = fits[name].trend(baseline=(1881, 1900)), fits[name].trend_draws()
    paths -= paths.loc[1881:1900].mean()
    assert anomaly.loc[:1900, "mean"].mean() == pytest.approx(0, abs=1e-9)
    for year in (1895, 2020):
        assert_describes(anomaly.loc[year], paths.loc[year])
    whole = fits[name].trend(baseline=(1881, 1900), simultaneous=True)
    assert (whole["upper"] >= anomaly["upper"]).all()


@pytest.mark.parametrize(
    ("times", "baseline", "count"),
    [
        (pd.date_range("1950", periods=100, freq="MS"), (1950, 1952), 36),
        (pd.date_range("1950", periods=100, freq="ME"), ("1950-01", "1952-12"), 36),
        (pd.date_range("1950", periods=100, freq="MS"), ("1950Q1", "1950Q3"), 9),
        (pd.date_range("1950", periods=100, freq="YE"), ("1950", "1952"), 3),
        (pd.date_range("1950", periods=100, freq="6h"), ("1950-01-01", "1950-01-03"), 12),
        (1950 + (np.arange(100) + 0.5) / 12, (1950.0, 1958.0), 100),
        (1950 + np.arange(100) / 12, (1950, 1952.5), 31),
        (np.arange(100) / 4, (0, 3), 13),
    ],
)
def test_a_baseline_holds_all_of_its_last_year_month_or_day(times, baseline, count):
    y = np.arange(100) + lw.simulate(100, seed=1)
    fit = lw.fit(y, time=times, trend="linear", noise="white", seed=1)
    assert fit.trend(baseline=baseline)["mean"].iloc[:count].mean() == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("stamp", ["YS", "YE", "QE"])
def test_a_year_starts_after_the_last_day_of_the_one_before(stamp):
    times = pd.date_range("1960", periods=100, freq=stamp)
    y = 10 * (times.year >= 1980) + lw.simulate(100, sigma2=0.01, seed=1)
    fit = lw.fit(y, time=times, steps=[1980], trend="linear", noise="white", seed=1)
    assert fit.residuals().abs().max() < 0.5


@pytest.mark.parametrize("name", ["wavelet", "quadratic", "logarithm"])
@pytest.mark.parametrize("value", [1.0, 2.5])
def test_a_crossing_is_the_paths_first_passage(fits, name, value):
    fit = fits[name]
    paths = pd.concat([fit.trend_draws(), fit.forecast_draws(25, noise=False)])
    passed = paths - paths.loc[1881:1900].mean() >= value
    years = passed.idxmax().where(passed.any(), np.inf)
    expected = np.quantile(years, [0.5, 0.125, 0.875], method="inverted_cdf")
    found = fit.crossing(value, baseline=(1881, 1900), horizon=25, level=0.75)
    np.testing.assert_array_equal(
        found[["time", "earliest", "latest"]].astype(float).fillna(np.inf), expected
    )
    assert found["probability"] == passed.any().mean()


def test_a_crossing_of_a_level_allows_for_the_noises_mean():
    """In mid-record a line is known to sd / sqrt(n), here 10 steps' fall."""
    days = pd.date_range("2020-01-01", periods=400)
    y = pd.Series(-0.005 * np.arange(400) + lw.simulate(400, seed=1), days)
    fit = lw.fit(y, trend="linear", noise="white", seed=1)
    found, fall = fit.crossing(y.mean()), -fit.draws["slope"].mean() / 365.25
    assert abs((found["time"] - days[200]).days) <= 2 and found["probability"] == 1
    width = 2 * 1.96 * fit.draws["sigma2"].mean() ** 0.5 / 20 / fall
    assert (found["latest"] - found["earliest"]).days == pytest.approx(width, rel=0.15)
    never = fit.crossing(-5, horizon=0)
    assert never["probability"] == 0 and never["time"] is pd.NaT
    assert fit.crossing(-3)["time"] > days[-1]


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda fit: fit.rate(1), "window must be from two steps"),
        (lambda fit: fit.rate(500), "window must be from two steps"),
        (lambda fit: fit.quickening(2020), "two points of the record"),
        (lambda fit: fit.quickening("soon"), "not a valid date"),
        (lambda fit: fit.trend(baseline=1900), "a first and a last time"),
        (lambda fit: fit.trend(baseline=(1850, 1900)), "within the record"),
        (lambda fit: fit.trend(baseline=(1950, 1900)), "run forwards"),
        (lambda fit: fit.crossing("high"), "value must be a finite number"),
        (lambda fit: fit.crossing(1, horizon=-1), "horizon must be at least 0"),
        (lambda fit: fit.forecast_draws(3, noise="no"), "noise must be `True` or `False`"),
    ],
)
def test_refusals(fits, ask, cause):
    with pytest.raises(ValueError, match=cause):
        ask(fits["linear"])


@pytest.mark.parametrize("transform", [None, "log"])
@pytest.mark.parametrize(
    ("step", "value", "year"),
    [(5, 1, 10), (5, 3, 20), (5, 6, 20), (5, 8, 30), (5, 10, 50), (-5, -2, 20), (-5, 2.5, 75)],
)
def test_known_steps_count_towards_a_value_when_they_happen(step, value, year, transform):
    t = np.arange(160) / 4
    y = 0.1 * t + step * (t >= 20) + lw.simulate(160, sigma2=1e-4, seed=1)
    y, value = (np.exp(y), np.exp(value)) if transform else (y, value)
    fit = lw.fit(y, time=t, steps=[20], trend="linear", noise="white", transform=transform, seed=1)
    assert fit.crossing(value)["time"] == pytest.approx(year, abs=0.3)


def test_a_constant_trend_has_no_rate():
    fit = lw.fit(lw.simulate(64, seed=1), trend="constant", seed=1)
    for ask in (fit.rate, lambda: fit.quickening(30), lambda: fit.crossing(1)):
        with pytest.raises(ValueError, match="A constant trend"):
            ask()


def test_a_crossing_may_fall_in_empty_rows_at_the_end(fits):
    padded = lw.fit(CURVE.reindex(range(1881, 2081)), seed=1)
    found = padded.crossing(2.5, baseline=(1881, 1900), horizon=0)
    expected = fits["wavelet"].crossing(2.5, baseline=(1881, 1900), horizon=60)
    assert 2030 < found["time"] < 2060
    pd.testing.assert_series_equal(found, expected)


def test_the_default_horizon_stops_short_of_pandas_last_date():
    years = pd.date_range("2100", periods=140, freq="YS").as_unit("ns")
    fit = lw.fit(CURVE.to_numpy(), time=years, trend="quadratic", seed=1)
    assert 2240 < fit.crossing(7.2)["time"].year < 2256
