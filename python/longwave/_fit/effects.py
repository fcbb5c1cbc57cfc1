"""A fit's questions about its covariates and cycles."""

from typing import TYPE_CHECKING

import pandas as pd

from longwave._fit.questions import Questions
from longwave._posterior.attribution import contribution_table
from longwave._posterior.effects import Effect
from longwave._posterior.seasons import Seasons
from longwave._present.effect_captions import cycle_panels, effect_panels
from longwave._support.checks import check_level

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class EffectQuestions(Questions):
    def effect(
        self,
        name: str | None = None,
        level: float = 0.95,
        *,
        by: str | None = None,
        at: object = None,
        baseline: object = None,
    ) -> pd.DataFrame:
        """Return a covariate's effect: `mean`, `lower` and `upper`, on the scale that is modelled.

        `by` "value" it is the sustained effect over the covariate's range or `at` given values,
        less that at `baseline` or else its average. By "delay" it is the response so many steps
        after the covariate rose by 1 for good, and by "time" it is `beta` as it was then. The
        default is the first of those in which the effect is not plain.
        """
        return Effect.named(self._record, name).table(by, at, baseline, check_level(level))

    def contributions(self, level: float = 0.95) -> pd.DataFrame:
        """Return each part's change over the record: `mean`, `lower`, `upper` and `share`.

        The parts are the trend, each covariate and each given step, and then their `total`. A
        change is that of the straight line nearest the part, so the parts add up.
        """
        return contribution_table(self._record, check_level(level))

    def cycle(self, period: object = None, level: float = 0.95) -> pd.DataFrame:
        """Return a cycle's amplitude by time: `mean`, `lower` and `upper`.

        `range`, between `range_lower` and `range_upper`, is from trough to peak with its
        harmonics. By default it is the longest cycle that changes, or else the longest.
        """
        return Seasons.of(self._record, period).size_table(check_level(level))

    def seasonal_slopes(self, period: object = None, level: float = 0.95) -> pd.DataFrame:
        """Return the slope in each month, weekday, hour or other part of a cycle.

        The columns are `mean`, `lower`, `upper` and `p_rising`. On average it is `slope`.
        """
        return Seasons.of(self._record, period).slope_table(check_level(level))

    def plot_effect(self, name: str | None = None, level: float = 0.95) -> "Figure":
        """Draw a covariate's curve over the data, and its response by delay or by time."""
        from longwave._present.effect_plots import plot_panels

        return plot_panels(effect_panels(self._record, name, check_level(level)), level)

    def plot_cycle(self, period: object = None, level: float = 0.95) -> "Figure":
        """Draw a cycle's amplitude by time, and the slope in each of its seasons."""
        from longwave._present.effect_plots import plot_panels

        return plot_panels(cycle_panels(self._record, period, check_level(level)), level)
