"""Tests of equal variance, for the stretches of one series or the groups of a panel."""

from longwave._tools.variance.api import variance_test

__all__ = ["variance_test"]
