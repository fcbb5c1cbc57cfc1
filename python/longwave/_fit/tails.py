"""A fit's questions about the whole law of its series."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import pandas as pd

from longwave._fit.questions import Questions
from longwave._posterior import tails
from longwave._present import tail_panels
from longwave._support.checks import check_level, check_number, check_share

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class TailQuestions(Questions):
    def quantile(self, q: float, X: object = None, level: float = 0.95) -> pd.DataFrame:
        """Return a quantile of the series by time: `mean`, `lower` and `upper`.

        Like `fitted`, it follows the covariates, cycles and steps. With `X`, it is given for each
        row of those covariates, over all seasons, at the end of the record.
        """
        return tails.quantile_table(self._record, check_share("q", q), X, check_level(level))

    def exceedance(
        self, value: float, X: object = None, level: float = 0.95, *, below: bool | None = None
    ) -> pd.DataFrame:
        """Return the chance that one value passes `value`, by time or by `X` as in `quantile`.

        That is upwards, or downwards if `below`, which is the default for minima.
        """
        value = check_number("value", value)
        return tails.exceedance_table(self._record, value, X, below, check_level(level))

    def return_level(
        self, period: object, X: object = None, level: float = 0.95, *, below: bool | None = None
    ) -> pd.DataFrame:
        """Return the value that is passed once in `period` years, if things stay as at each time.

        All seasons count together. `X` and `below` are as in `exceedance`. Where the times are
        plain numbers, `period` is in their unit.
        """
        return tails.return_level_table(self._record, period, X, below, check_level(level))

    def risk_ratio(
        self, value: float, between: object, level: float = 0.95, *, below: bool | None = None
    ) -> "pd.Series[float]":
        """Return how many times likelier it has become to pass `value`, over all seasons.

        `between` is two times, as in ``(1950, 2020)``, or two sets of covariates, as in
        ``({"warming": 0}, {"warming": 1.2})``. The result has the median `ratio`, `lower`, `upper`,
        `p_likelier`, and one value's `chance_before` and `chance_after`.
        """
        value = check_number("value", value)
        laws = tails.Tails(self._record, over_cycles=True, below=below)
        return laws.risk_ratio(value, tails.two_states(between), check_level(level))

    def plot_quantiles(
        self,
        q: float | Sequence[float] = (0.1, 0.5, 0.9),
        by: str | None = None,
        level: float = 0.95,
    ) -> "Figure":
        """Draw quantiles over all seasons with the observations, by time or `by` a covariate."""
        return self._drawn(tail_panels.quantile_panels(self._record, q, by, level))

    def plot_exceedance(
        self, value: float, by: str | None = None, level: float = 0.95, *, below: bool | None = None
    ) -> "Figure":
        """Draw the chance of passing `value` over all seasons, by time or `by` a covariate."""
        return self._drawn(tail_panels.exceedance_panels(self._record, value, by, below, level))

    def plot_return_level(
        self,
        period: object = 100,
        by: str | None = None,
        level: float = 0.95,
        *,
        below: bool | None = None,
    ) -> "Figure":
        """Draw a return level by time or `by` a covariate, and all levels by their period."""
        return self._drawn(tail_panels.return_level_panels(self._record, period, by, below, level))

    def plot_risk_ratio(
        self, value: float, between: object, level: float = 0.95, *, below: bool | None = None
    ) -> "Figure":
        """Draw the chance of passing each value in both states of `risk_ratio`, and their ratio."""
        panels = tail_panels.risk_ratio_panels(self._record, value, between, below, level)
        return self._drawn(panels)

    def _drawn(self, panels: list[tail_panels.Panel]) -> "Figure":
        from longwave._present.tail_plots import plot_panels

        return plot_panels(self._record, self._assessment, panels)
