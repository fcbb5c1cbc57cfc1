"""The convention by which a free trend goes on."""

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave._core.forecast import continue_trends
from scipy.signal import lfilter

N = 400
TIME = np.arange(N)
SHORT = {"seed": 1, "threads": 1, "draws": 50}


def continued(curves, step, jumps=(), bends=()):
    """Events are (row, position, size). Return the means, the variances by trial, and the flat."""
    events = (np.reshape(own, (-1, 3)) for own in (jumps, bends))
    means, variances, is_flat = continue_trends(np.atleast_2d(curves), *events, [step], 400)
    return means[:, 0], variances.reshape(len(means), -1), np.array(is_flat)


@pytest.mark.parametrize("step", [1, 100, 10 * N])
def test_a_sure_line_goes_on_and_adds_no_error(step):
    mean, variances, _ = continued(TIME / 64, step)
    assert mean == pytest.approx(step / 64) and variances.max() < 1e-12


def test_a_sure_bend_keeps_its_slope_and_a_doubtful_one_counts_for_little():
    bent = 0.5 * np.maximum(TIME - 380, 0)
    sure = continued(np.tile(bent, (20, 1)), 200, bends=[(row, 380, 0.5) for row in range(20)])
    assert sure[0] == pytest.approx(100)
    curves = np.vstack([bent, np.zeros((19, N))]) + 10 * (TIME >= 200)
    doubtful = continued(curves, 200, [(row, 200, 10) for row in range(20)], [(0, 380, 0.5)])
    assert not doubtful[2].any() and 0 < doubtful[0][0] < 5


def test_a_jump_stays_adds_no_slope_and_recurs_once_a_record():
    curve, jumps = 0.01 * TIME + 10.0 * (TIME >= 390), [(0, 390, 10.0)]
    for step in (4, 100, N):
        mean, variances, _ = continued(curve, step, jumps)
        assert mean == pytest.approx(0.01 * step, abs=0.01)
        assert np.mean(variances > 50) == pytest.approx(step / N, abs=0.01)


def test_jumps_that_are_taken_back_do_not_pile_up():
    boxes = 10.0 * (TIME % 50 >= 20) * (TIME % 50 < 25)
    jumps = [(0, place + 1, size) for place, size in enumerate(np.diff(boxes)) if size]
    assert continued(boxes, 5 * N + 25, jumps)[1].max() == pytest.approx(100)


def test_the_last_wiggle_is_not_chased():
    curve = 0.01 * TIME + np.sin(TIME * np.pi / 19.95)  # It ends at its steepest, 0.17 a step.
    mean, variances, _ = continued(curve, N)
    assert mean == pytest.approx(4, abs=1.5) and variances.mean() < 4**2


def test_a_rising_curve_repeats_its_last_rise_with_room_to_quicken():
    mean, variances, _ = continued((TIME / 20) ** 2, 100)
    assert mean == pytest.approx((399**2 - 299**2) / 400)
    assert 1 < variances.mean() ** 0.5 / ((499**2 - 399**2) / 400 - mean) < 2


@pytest.mark.parametrize(("rising", "share"), [(140, 1), (180, np.exp(-7 / 18)), (200, 0)])
def test_draws_count_as_flat_as_far_as_a_trend_is_in_doubt_whatever_its_size(rising, share):
    slopes = np.where(np.arange(200) < rising, 1, -1) * np.geomspace(1, 1e4, 200)
    is_flat = continued(np.outer(slopes, TIME), 1)[2]
    assert is_flat.mean() == pytest.approx(share, abs=0.01)


def test_the_mean_of_white_noise_to_come_has_a_nearly_ideal_interval():
    noises = np.random.default_rng(5).standard_normal((31, 120))
    means = (lw.fit(e, **SHORT).forecast_draws(24).mean() for e in noises)
    assert 0.88 < np.median([np.ptp(own.quantile([0.025, 0.975])) for own in means]) < 1.5 * 0.88


@pytest.mark.parametrize("seed", range(3))
def test_a_last_warm_spell_does_not_warm_next_year(seed):
    noise = lfilter([1], [1, -0.8], np.random.default_rng(seed).standard_normal(4 * 3652))
    end = 3652 + np.convolve(noise, np.ones(9), "valid")[3643:].argmax()
    y = pd.Series(noise[end - 3652 : end], pd.date_range("2010-01-01", periods=3652))
    forecast = lw.fit(y, **SHORT).forecast(365)["mean"]
    assert forecast.iloc[0] > 1 and forecast.iloc[60:].mean() == pytest.approx(y.mean(), abs=0.15)
