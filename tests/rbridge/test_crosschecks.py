"""Each comparison agrees with real R, and disagrees once longwave's result is made wrong."""

from dataclasses import replace

import longwave as lw
import numpy as np
import pandas as pd
import pytest
from longwave import rbridge
from longwave.rbridge import _transforms, _trends
from longwave.rbridge._comparison import AGREES, DISAGREES, SKIPPED, NotComparableError
from longwave.rbridge._crosscheck import comparisons, stretches
from longwave.rbridge._session import RFailedError, evaluate

# Each package gets a series that suits it, so no row may excuse itself.
RISING = lw.simulate(300, d=0.1, seed=1) + np.linspace(0, 3, 300) ** 2
NOISE = pd.Series(lw.simulate(300, d=0.25, seed=1), name="noise")
COMPARISONS = [c for c in comparisons([NOISE]) if c.what != "trend beside msmooth"]
COMPARISONS.append(_trends.beside_smoots(RISING, "rising"))


def wrong(comparison, result):
    """A fault of the size that this kind of comparison is there to catch."""
    spoiled = result.copy()
    if comparison.measure == "relative":
        spoiled[-1] += 1e-6 * np.abs(result).max()
    elif comparison.measure == "standard errors":
        spoiled[-1] += 0.1
    else:
        spoiled = np.roll(result, result.shape[-1] // 10, axis=-1)
    return spoiled


def installed(package):
    try:
        return bool(rbridge.package_version(package))
    except rbridge.RUnavailableError:
        return False


@pytest.mark.parametrize("comparison", COMPARISONS, ids=lambda c: f"{c.package}: {c.what}")
def test_each_comparison_agrees_and_can_fail(r, comparison):
    ours = comparison.ours()
    if installed(comparison.package):
        theirs = comparison.theirs()
    else:
        # smoots and arfima are not on conda-forge. Their recorded answers are tested elsewhere.
        row = comparison.run()
        assert row.verdict == SKIPPED
        assert f'install.packages("{comparison.package}")' in row.remark
        theirs = ours
    assert comparison.judge(ours, theirs, "").verdict == AGREES
    for fault in (wrong(comparison, ours), ours * np.nan, ours[..., 1:]):
        assert comparison.judge(fault, theirs, "").verdict == DISAGREES


def test_a_mirrored_filter_is_caught(r, monkeypatch):
    monkeypatch.setattr(_transforms, "_MIRRORED", _transforms._MIRRORED[1:])
    checks = _transforms.table_checks() + _transforms.transform_checks(RISING, "y")
    assert {check.run().verdict for check in checks} == {DISAGREES}


def test_a_series_that_does_not_suit_r_is_skipped_with_the_reason(r):
    def refuse():
        raise NotComparableError("It does not suit.")

    row = replace(COMPARISONS[0], theirs=refuse).run()
    assert (row.verdict, row.remark) == (SKIPPED, "It does not suit.")
    antipersistent = pd.Series(lw.simulate(300, d=-0.3, seed=1), name="y")
    [check] = [c for c in comparisons([antipersistent]) if (c.package, c.what) == ("fracdiff", "d")]
    assert "edge of its range" in check.run().remark


def test_a_random_walk_is_told_from_a_trend(r):
    walk = lw.simulate(300, d=1, seed=1)
    assert _trends._resembles_a_random_walk(walk)
    assert not _trends._resembles_a_random_walk(walk + np.arange(300))
    assert not _trends._resembles_a_random_walk(RISING)


def test_the_longest_stretch_without_gaps_is_compared():
    y = pd.Series(lw.simulate(400, seed=1), pd.date_range("2000-01-01", periods=400))
    y.iloc[100] = np.nan
    [stretch] = stretches(y.drop(y.index[350]))
    pd.testing.assert_series_equal(stretch, y.iloc[101:350], check_names=False, check_freq=False)
    y.iloc[::50] = np.nan
    with pytest.raises(ValueError, match="at most 49"):
        rbridge.crosscheck(y)


def test_fracdiff_is_returned_with_our_ma_sign(r):
    found = rbridge.fracdiff(lw.simulate(3000, d=0.2, ma=0.6, sigma2=4, seed=1), q=1)
    assert found.estimate == pytest.approx({"d": 0.2, "ma1": 0.6}, abs=0.06)
    assert found.sigma2 == pytest.approx(4, rel=0.1)


def test_bayes_thr_takes_any_length_but_no_gaps(r):
    truth = 3 * lw.datasets.signal("heavisine", 300)
    y = truth + lw.simulate(300, seed=1)
    assert np.mean((rbridge.bayes_thr(y) - truth) ** 2) < 0.5
    y[5] = np.nan
    with pytest.raises(ValueError, match="gaps"):
        rbridge.bayes_thr(y)


def test_an_r_error_is_one_sentence_and_r_prints_nothing(r, capfd):
    with pytest.raises(RFailedError, match=r"^wavethresh stopped with: .*power of two"):
        evaluate("wavethresh", "print(1); message(2); wavethresh::wd(y)", y=np.ones(5))
    assert capfd.readouterr() == ("", "")
