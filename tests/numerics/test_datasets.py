import longwave as lw
import numpy as np
import pandas as pd
import pytest
import pywt


@pytest.mark.parametrize("name", ["blocks", "bumps", "doppler", "heavisine"])
def test_signals_match_pywavelets(name):
    expected = pywt.data.demo_signal(name, 512)
    np.testing.assert_allclose(lw.datasets.signal(name, 512), expected, atol=1e-12)


def test_the_piecewise_polynomial_jumps_once_by_a_half():
    values = lw.datasets.signal("piecewise-polynomial", 4000)
    steps = np.diff(values)
    assert np.flatnonzero(np.abs(steps) > 0.001).tolist() == [1999]
    assert values[[1999, 2000, 2999, -1]] == pytest.approx([1, 0.5, 0.25, 0], abs=1e-5)


def test_an_unknown_signal_lists_the_known():
    with pytest.raises(ValueError, match="heavisine"):
        lw.datasets.signal("sine", 8)


def test_records_carry_their_dates_and_units():
    co2, sst = lw.datasets.mauna_loa_co2(), lw.datasets.pacific_sst()
    assert (co2.name, co2.attrs["units"], len(co2), co2.isna().sum()) == ("co2", "ppm", 2284, 59)
    assert (co2.index[-1], co2.iloc[-1]) == (pd.Timestamp("2001-12-29"), 371.5)
    assert (sst.name, sst.attrs["units"], sst.count()) == ("sst", "°C", 732)
    assert (sst.index[-1], sst.iloc[-1]) == (pd.Timestamp("2010-12-01"), 22.07)


def test_the_nile_is_that_of_r():
    flow = lw.datasets.nile_flow()
    assert flow.mean() == pytest.approx(91.935)  # mean(Nile) in R, which counts in tenths.
    assert (flow.idxmin().year, flow.index[-1].year) == (1913, 1970)


def test_known_events_fall_on_their_dates():
    assert lw.datasets.arctic_sea_ice().idxmin().year == 2012
    assert lw.datasets.enso_index()[:"1990"].idxmax() == pd.Timestamp("1983-03")
    temperature = lw.datasets.northern_temperature()
    assert temperature.idxmax() == pd.Timestamp("2016-02")
    assert temperature["1951":"1980"].mean() == pytest.approx(0, abs=0.01)
