"""The default on noise whose spectrum has a peak, and on noise whose spectrum has none."""

import re

import longwave as lw
import numpy as np
import pandas as pd
import pytest

from benchmarks.study import SHORT
from benchmarks.swings import AHEAD, LYNX, fitted_forecast, period_of, squared_error

pytestmark = pytest.mark.filterwarnings("ignore:The chains have not mixed")


def fitted(y, **options):
    return lw.fit(y, seed=1, threads=1, **SHORT | options)


def holds(fit, period):
    swing = fit.choices["swing"]
    return swing["lower"] < period < swing["upper"] < 1.6 * swing["lower"]


# The rival knows that there is no trend.
@pytest.mark.parametrize(("trend", "most"), [("constant", 1.05), ("wavelet", 1.15)])
def test_a_short_swinging_record_is_forecast_about_as_well_as_by_its_own_model(trend, most):
    records = [lw.simulate(114, ar=LYNX, seed=seed) for seed in range(8)]
    forecasts = [
        fitted(y, trend=trend, draws=200).forecast(AHEAD)["mean"].to_numpy() for y in records
    ]
    own = sum(map(squared_error, forecasts, records))
    assert np.sqrt(own / sum(squared_error(fitted_forecast(y), y) for y in records)) < most


def test_the_broad_peak_of_monthly_el_nino_is_given_as_possible():
    report = " ".join(str(fitted(lw.datasets.enso_index(), trend="linear", draws=1000)).split())
    assert re.search(
        r"The noise (may swing|swings) with a rough period of [2-5]\.\d+ years", report
    )


def test_el_nino_by_quarter_is_named_and_drawn_and_saved(tmp_path):
    fit = fitted(lw.datasets.enso_index().resample("QS").mean())
    assert 2.5 < fit.choices["swing"]["period"] < 6
    assert "The noise swings with a rough period of" in str(fit)
    legend = fit.plot_spectrum().axes[0].get_legend_handles_labels()[1]
    assert any(label.startswith("swing of") and "years" in label for label in legend)
    fit.save(tmp_path / "enso.lw")
    loaded = lw.load(tmp_path / "enso.lw")
    assert loaded.choices == fit.choices
    pd.testing.assert_frame_equal(loaded.forecast(24), fit.forecast(24))


def test_a_sharp_peak_on_long_memory_is_placed_within_its_octave():
    swing = {"swing_period": 13, "swing_width": 0.05, "swing_strength": 0.2}
    fit = fitted(lw.simulate(2000, d=0.3, noise="flexible", parameters=swing, seed=1))
    assert fit.choices["swing"]["period"] == pytest.approx(13, rel=0.05)
    spectrum = fit.spectrum()["mean"].loc[4:40]
    assert spectrum.idxmax() == pytest.approx(13, rel=0.1)


@pytest.mark.parametrize("kind", ["gaps", "blunder", "jump", "skewed", "counts", "logarithms"])
def test_a_swing_is_found_in_values_as_they_come(kind):
    rng, times = np.random.default_rng(1), np.arange(300)
    noise = lw.simulate(300, ar=LYNX, sigma2=0.2, seed=2)
    y, options = {
        "gaps": (np.where(rng.random(300) < 0.25, np.nan, noise), {}),
        "blunder": (noise + 40 * (times == 100), {}),
        "jump": (noise + 5 * (times > 170), {}),
        "skewed": (np.exp(0.6 * noise), {}),
        "counts": (rng.poisson(10 * np.exp(0.6 * noise)), {}),
        "logarithms": (np.exp(noise), {"transform": "log"}),
    }[kind]
    assert holds(fitted(y, **options), period_of(LYNX))


def test_occasional_rows_give_the_period_in_the_records_own_time():
    rng = np.random.default_rng(1)
    swing = {"swing_period": 200, "swing_width": 0.1, "swing_strength": 1}
    y = lw.simulate(5000, noise="flexible", parameters=swing, seed=1)
    y = pd.Series(y / y.std() + 0.3 * rng.normal(size=5000))
    fit = fitted(y.where(rng.random(5000) < 0.06).to_numpy(), cycles=[])
    assert fit.choices["noise_step"] > 1
    assert holds(fit, 200)
    assert np.isfinite(fit.forecast(30).to_numpy()).all()


@pytest.mark.parametrize("d", [0, 0.4, 1])
def test_a_power_law_has_no_swing(d):
    fits = [fitted(lw.simulate(300, d=d, seed=seed), draws=150) for seed in range(15)]
    assert sum(fit.choices["swing"] is not None for fit in fits) <= 1


def test_many_series_leave_those_that_swing_to_the_chain():
    records = np.column_stack([lw.simulate(300, ar=(0.9, -0.5), seed=seed) for seed in range(2)])
    table = lw.fit_many(pd.DataFrame(records), trend="linear", seed=1, threads=1)
    for k, y in enumerate(records.T):
        alone = fitted(y, trend="linear", draws=1000)
        assert alone.choices["swing"] is not None
        assert table["slope_sd"].iloc[k] == pytest.approx(alone.draws["slope"].std(), rel=0.2)
