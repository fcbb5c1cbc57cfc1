"""Results that the literature gives for records in the shared folder."""

import longwave as lw
import numpy as np
import pytest


@pytest.mark.parametrize("trend", ["wavelet", "piecewise"])
def test_the_niles_likeliest_change_is_the_jump_of_1898(shared, trend):
    flow = lw.read_series(shared / "data" / "nile_flow_1871_1970.csv")
    changes = lw.fit(flow, trend=trend, seed=1).changes(min_probability=0)
    likeliest = changes.loc[changes["probability"].idxmax()]
    assert likeliest["kind"] == "jump" and likeliest["time"] in (1898, 1899)
    assert likeliest["lower"] < -255 < likeliest["upper"] < 0


def test_warming_has_quickened_since_1970(shared):
    months = lw.read_series(shared / "data" / "GLB.Ts+dSST.csv")[:"2024"]
    # One fit keeps at most 1,000 trends, too few to place a probability this near to 1.
    fits = [lw.fit(months.resample("YS").mean(), seed=seed) for seed in range(1, 21)]
    assert sum(fit.quickening(1970)["p_faster"] for fit in fits) / len(fits) > 0.99


def test_dutch_sea_level_rises_as_keizer_and_others_found(shared):
    table = lw.read_table(shared / "data" / "dutch_sea_level_1890_2023.csv")
    fit = lw.fit(table["sea_level_mm"], table["wind_mm"], cycles=18.613, seed=1)
    for start, published in ((1940, 1.5), (2000, 3.0)):
        lower, upper = np.quantile(fit.slope(start, start + 19), [0.025, 0.975])
        assert lower < published < upper
    assert fit.slope(2000, 2019).mean() >= 2.5
