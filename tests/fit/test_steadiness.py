"""A small change to a record does not flip a clear verdict or a sure change."""

import longwave as lw
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

N = 240
RUN = {"seed": 1, "draws": 100, "threads": 1}


def with_outliers(y, count, rng):
    y[rng.permutation(np.r_[10:110:7, 130:230:7])[:count]] += 12 * rng.choice([-1, 1], 30)[:count]
    return y


def with_ties(y, count, rng):
    places = rng.permutation(np.r_[1:110:2, 131:N:2])[: 30 + count]
    y[places] = y[places - 1]
    return y


def with_gaps(y, count, rng):
    y[rng.permutation(np.r_[1:118, 122 : N - 1])[: 115 + count]] = np.nan
    return y


def rounded(y, count, rng):
    grain = 0.35 * 1.15**count
    return np.round(y / grain) * grain


CHANGES = [with_outliers, with_ties, with_gaps, rounded]


@pytest.mark.parametrize("change", CHANGES, ids=lambda change: change.__name__)
@settings(max_examples=5, deadline=None, derandomize=True, database=None)
@given(seed=st.integers(0, 999), count=st.integers(0, 9), has_jump=st.booleans())
def test_one_more_fault_changes_little(change, seed, count, has_jump):
    trend = 7.0 * (np.arange(N) >= N // 2) if has_jump else 5 * np.arange(N) / N
    y = trend + lw.simulate(N, d=0.2, seed=seed)
    fits = [
        lw.fit(change(y.copy(), k, np.random.default_rng(seed)), **RUN) for k in (count, count + 1)
    ]
    before, after = (fit.draws["slope"] for fit in fits)
    assert np.quantile(before, 0.025) > 0 and np.quantile(after, 0.025) > 0
    assert abs(after.mean() - before.mean()) < before.std()
    assert 0.6 < after.std() / before.std() < 1.6
    for fit in fits if has_jump else ():
        assert fit.changes().query("kind == 'jump'")["probability"].max() > 0.9


def test_one_more_tie_does_not_lose_sharp_peaks():
    t, errors = np.arange(1000), []
    truth = sum(15 * np.exp(-(((t - middle) / 3) ** 2)) for middle in range(100, 1000, 200))
    for count in (149, 150):
        y = truth + np.random.default_rng(1).standard_normal(1000)
        places = np.random.default_rng(2).permutation(np.flatnonzero(truth < 1e-3)[1::2])[:count]
        y[places] = y[places - 1]
        errors.append(np.mean((lw.fit(y, **RUN).trend()["mean"] - truth) ** 2))
    assert max(errors) < min(1.3 * min(errors), 0.3)
