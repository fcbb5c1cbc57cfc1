"""What the default trend takes up, and what it leaves to the noise."""

import longwave as lw
import numpy as np
import pytest

N = 600
TIME = np.arange(N)


def fit(y, **options):
    return lw.fit(y, draws=300, seed=1, **options)


# Haar's own details hold a modest jump nearly as cheaply, and blur it over the grids.
@pytest.mark.parametrize("wavelet, height", [("sym4", 6.0), ("haar", 10.0)])
def test_a_jump_is_sharp_and_is_not_memory(wavelet, height):
    result = fit(height * (TIME >= 251) + lw.simulate(N, d=0, seed=1), wavelet=wavelet)
    rises = np.diff(result.trend()["mean"])
    assert rises[250] == pytest.approx(height, abs=0.6)
    assert np.abs(np.delete(rises, 250)).max() < 0.3
    assert abs(np.median(result.draws["d"])) < 0.1


@pytest.mark.parametrize("wavelet", ["sym4", "haar"])
def test_the_slope_is_that_of_the_whole_trend(wavelet):
    truth = 3 * lw.datasets.signal("blocks", N) + 2 * np.sin(TIME / 40)
    result = fit(truth + 0.3 * lw.simulate(N, d=0, seed=2), wavelet=wavelet)
    slopes = result.draws["slope"]
    assert abs(slopes.mean() - np.polyfit(TIME, truth, 1)[0]) < 4 * slopes.std()
    assert abs(slopes.mean() - np.polyfit(TIME, result.trend()["mean"], 1)[0]) < slopes.std() / 3


def test_a_smooth_curve_comes_out_smooth():
    truth = 3 * np.sin(TIME / 90)
    trend = fit(truth + lw.simulate(N, d=0.1, seed=3)).trend()["mean"]
    assert np.abs(np.diff(trend, 2)).max() < 0.1
    assert np.abs(trend - truth).max() < 0.8


def test_wild_points_stay_out_of_the_trend_and_of_d():
    clean = lw.simulate(N, d=0.35, seed=4)
    wild = clean.copy()
    wild[[90, 333, 480]] += [25, -18, 30]
    before, after = fit(clean), fit(wild)
    assert np.abs(after.trend()["mean"] - before.trend()["mean"]).max() < 0.5
    assert np.median(after.draws["d"]) == pytest.approx(np.median(before.draws["d"]), abs=0.02)


def test_a_burst_of_noise_is_not_trend():
    clean = lw.simulate(N, d=0.3, seed=9)
    burst = np.zeros(N)
    burst[300:304] = [6, -7, 7, -6]
    change = fit(clean + burst).trend()["mean"] - fit(clean).trend()["mean"]
    assert np.abs(change).max() < burst.max() / 10


def test_the_tips_of_narrow_peaks_are_trend():
    truth = 10 * lw.datasets.signal("bumps", 500)
    result = fit(truth + lw.simulate(500, d=0.2, seed=10))
    trend = result.trend()["mean"]
    assert np.abs(trend - truth).max() < 5
    slopes = result.draws["slope"]
    assert abs(slopes.mean() - np.polyfit(np.arange(500), trend, 1)[0]) < slopes.std() / 4


def test_a_noisier_stretch_is_not_trend():
    loudness = np.where(np.arange(1500) < 500, 3.0, 1.0)
    result = fit(loudness * lw.simulate(1500, d=0.2, seed=5))
    assert np.diff(result.trend()["mean"]).std() < 0.05
    assert result.draws["d"].mean() == pytest.approx(0.2, abs=0.08)


def test_a_gap_beside_fine_detail_is_not_filled_with_more():
    y = 10 * lw.datasets.signal("bumps", N) + lw.simulate(N, d=0.2, seed=6)
    y[160:230] = np.nan
    gap = fit(y).trend().iloc[170:220]
    assert (gap.upper - gap.lower).max() < 2 * np.nanmax(y)
    assert np.abs(np.diff(gap["mean"])).max() < 1


def test_a_jump_inside_a_gap_may_be_anywhere_in_it():
    y = 12.0 * (TIME >= 300) + lw.simulate(N, d=0, seed=7)
    y[296:304] = np.nan
    trend = lw.fit(y, seed=1).trend()
    assert (trend.upper - trend.lower).iloc[297:303].min() > 6


def test_selection_shares_the_credit_between_near_twins():
    rng = np.random.default_rng(8)
    X = rng.standard_normal((N, 3))
    X[:, 1] = X[:, 0] + 1e-3 * X[:, 1]
    result = lw.fit(X[:, 0] + lw.simulate(N, d=0.3, seed=8), X, select=True, seed=1)
    assert result.inclusion().sort_index().iloc[:2].between(0.35, 0.9).all()
    assert result.summary().r_hat.max() < 1.01


def test_one_narrow_pulse_is_trend_beside_a_loud_stretch_that_is_not():
    time = np.arange(3000)
    pulse = 12 * np.exp(-(((time - 2000) / 4) ** 2))
    loudness = np.where(abs(time - 700) < 150, 3, 1)
    trend = fit(pulse + loudness * lw.simulate(3000, d=0.1, seed=11)).trend()["mean"]
    assert np.abs(trend - pulse).max() < 3
    assert np.ptp(trend[:1500]) < 1


def test_floods_are_not_jumps(shared):
    flow = lw.read_series(shared / "data" / "usgs_09506000_dv.rdb.txt", "5707_00060_00003")[:3000]
    result = fit(flow, transform="log")
    assert result.changes().empty
    assert np.ptp(np.log(result.trend()["mean"])) < np.log(flow).std()


@pytest.mark.parametrize("seed", range(6))
def test_a_sharp_bend_is_one_bend(seed):
    years = np.arange(240) / 12
    y = 4 * (years >= 5) + 2 * np.maximum(years - 12, 0) + 0.2 * lw.simulate(240, seed=seed)
    changes = fit(y, time=years, trend="piecewise").changes()
    assert changes["kind"].tolist() == ["jump", "bend"]
    np.testing.assert_allclose(changes["size"], [4, 2], rtol=0.05)
