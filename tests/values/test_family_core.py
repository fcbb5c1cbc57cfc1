"""The core's families, against plain sums over simulated values."""

import numpy as np
import pytest
from longwave._core.family import Families
from scipy.special import inv_boxcox, ndtri

FREE = (-np.inf, np.inf, 0)
# Side, centre, reach, power, shift, gain and top.
STRAIGHT = (0, 0, 1, 1, 0, 1, np.inf)
LOGNORMAL = (1, 0.2, 1.5, 0, 0.1, 0.9, np.inf)
ROOT = (1, 0.2, 1.5, 0.5, 0.1, 0.9, np.inf)
PARETO = (1, 0.2, 3, -0.3, 0, 1, 1.5)
LEFT = (-1, 0.2, 2, 0.2, 0.1, 1.1, 3)
SKEWS = np.array([STRAIGHT, LOGNORMAL, ROOT, PARETO, LEFT])
RANGES = [FREE, (-0.5, 2.0, 0), (-1.0, np.inf, 0.5)]
SCORES = ndtri((np.arange(4000) + 0.5) / 4000)


def for_all(values):
    return np.tile(np.reshape(values, (-1, 1)), len(SKEWS))


@pytest.mark.parametrize("skew", [LOGNORMAL, ROOT])
def test_the_curve_is_box_and_coxs(skew):
    _, centre, reach, power, shift, gain, _ = skew
    z = np.linspace(-2, 4, 13)
    expected = centre + reach * (inv_boxcox((z - shift) / (gain * reach), power) - 1)
    assert Families(np.array([skew]), FREE).seen(z[:, None])[:, 0] == pytest.approx(expected)


@pytest.mark.parametrize("limits", RANGES)
def test_more_than_a_value_is_seen_just_where_its_threshold_is_passed(limits):
    families = Families(SKEWS, limits)
    seen = families.seen(latent := for_all(2 * SCORES))
    for value in (-3, -0.5, 0.1, 0.5, 1.7, 2.0, 9.3):
        assert np.array_equal(seen > value, latent > families.threshold(for_all(value)))


@pytest.mark.parametrize("limits", RANGES)
def test_a_smeared_mean_is_the_mean_of_what_is_seen(limits):
    families, rng = Families(SKEWS, limits), np.random.default_rng(0)
    effects = for_all(0.7 * np.sin(rng.uniform(0, 7, SCORES.size)))
    centres, spreads = np.linspace(-1, 1, 5), np.linspace(0.6, 0.9, 5)
    expected = [
        families.seen(centre + effects + spread * for_all(SCORES)).mean(axis=0)
        for centre, spread in zip(centres, spreads, strict=True)
    ]
    found = families.smeared(for_all(centres), for_all(spreads), effects, SCORES)
    assert found == pytest.approx(np.array(expected), abs=0.01)


@pytest.mark.parametrize("limits", RANGES)
def test_a_summary_is_that_of_all_the_families_together(limits):
    families, shares = Families(SKEWS, limits), np.array([0.05, 0.5, 0.95])
    centres, spreads = np.linspace(-0.3, 0.5, len(SKEWS)), np.linspace(0.5, 1, len(SKEWS))
    pooled = families.seen(centres + spreads * for_all(SCORES))
    found = families.summarised(centres[None], spreads[None], ndtri(shares).tolist())[0]
    assert found == pytest.approx([pooled.mean(), *np.quantile(pooled, shares)], abs=0.03)
