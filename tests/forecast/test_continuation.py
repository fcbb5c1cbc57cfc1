from dataclasses import replace

import numpy as np
import pytest
from forecast.known import known_noise
from longwave._posterior.forecast.continuation import Continuation
from longwave._posterior.forecast.swings import Swings
from longwave._posterior.posterior import Events

N = 400
TIME = np.arange(N)


def continuation(curves, **events):
    """`events` gives (row, position, size) for each of the jumps and of the bends."""
    rows = np.arange(len(np.atleast_2d(curves)))
    posterior = known_noise(d=0.0, draws=rows.size, trends=curves, kept=rows)[1]
    given = {kind: Events(*map(np.array, zip(*own, strict=True))) for kind, own in events.items()}
    return Continuation(replace(posterior, **given), rows)


def moments(law, step):
    return law.mean(np.array([step]))[0], np.sqrt(law.variances(np.array([step]), 400)[0].mean(1))


def test_swings_agree_with_dense_conditioning():
    lasting, passing, strengths = [3.0, 40.0], [5.0], np.array([[0.5, 0.1, 2.0]])
    size, now, lags, steps = 700, 600, np.array([1, 4, 20, 90]), np.array([1, 7, 60])
    covariance = 1e6 * np.outer(np.arange(size), np.arange(size))
    apart = np.subtract.outer(np.arange(size), np.arange(size))
    for time, leak, strength in zip(lasting + passing, [0, 0, 1], strengths[0], strict=True):
        summing = np.tril(np.exp(-leak * np.abs(apart) / time))
        covariance += strength * summing @ np.exp(-np.abs(apart) / time) @ summing.T
    picks = np.eye(size)
    past, future = picks[now] - picks[now - lags], picks[now + steps] - picks[now]
    gains = np.linalg.solve(past @ covariance @ past.T, past @ covariance @ future.T).T
    errors, rises = future - gains @ past, np.array([1.0, -2, 5, 30])

    swings = Swings(np.array(lasting), np.array(passing))
    state, factor = swings.condition(strengths, lags, rises[None])
    reach, unforeseen = swings.reach(steps), swings.unforeseen(steps) @ strengths[0]
    np.testing.assert_allclose(reach @ state[0], gains @ rises, rtol=1e-3)
    variances = unforeseen + ((reach @ factor[0]) ** 2).sum(axis=1)
    np.testing.assert_allclose(variances, np.diag(errors @ covariance @ errors.T), rtol=1e-3)
    paths = swings.draw(np.tile(strengths, (8000, 1)), 60, np.random.default_rng(1))
    np.testing.assert_allclose(paths.var(axis=1)[steps - 1], unforeseen, rtol=0.06)


def test_a_sure_bend_keeps_its_slope_and_a_doubtful_one_fades():
    bent = 0.5 * np.maximum(TIME - 380, 0)
    sure = continuation(np.tile(bent, (20, 1)), bends=[(row, 380, 0.5) for row in range(20)])
    doubtful = continuation(np.vstack([bent, np.zeros((19, N))]), bends=[(0, 380, 0.5)])
    assert moments(sure, 200)[0] == pytest.approx(100, rel=0.02)
    assert 5 < moments(doubtful, 200)[0][0] < 15


def test_a_jump_stays_adds_no_slope_and_may_recur():
    law = continuation(0.01 * TIME + 10.0 * (TIME >= 390), jumps=[(0, 390, 10.0)])
    mean, sd = moments(law, 100)
    assert (mean, sd) == (pytest.approx(1, abs=0.01), pytest.approx(5, rel=0.03))
    assert (law.variances(np.array([1]), 400) > 0.01).mean() < 0.01
    paths = [law.draw(100, np.random.default_rng(seed))[-1] for seed in range(600)]
    assert np.std(paths) == pytest.approx(5, rel=0.15)


def test_jumps_that_are_taken_back_do_not_pile_up():
    boxes = 10.0 * (TIME % 50 >= 20) * (TIME % 50 < 25)
    jumps = [(0, place + 1, size) for place, size in enumerate(np.diff(boxes)) if size]
    assert moments(continuation(boxes, jumps=jumps), N)[1] < 10


def test_the_last_wiggle_is_not_chased():
    curve = 0.01 * TIME + np.sin(TIME * np.pi / 19.95)  # It ends at its steepest, 0.17 a step.
    mean, sd = moments(continuation(curve), N)
    assert mean == pytest.approx(4, abs=1.5) and sd < 4


def test_a_rate_that_has_grown_steadily_stays():
    assert moments(continuation((TIME / 20) ** 2), 100)[0] == pytest.approx(200, rel=0.1)
