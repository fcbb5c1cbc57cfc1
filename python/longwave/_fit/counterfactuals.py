"""A fit's questions about what would have been, and about sums and changes."""

from typing import TYPE_CHECKING

import pandas as pd

from longwave._fit.questions import Questions
from longwave._posterior import curves, impact, totals
from longwave._posterior.mean import Mean
from longwave._support.checks import check_count, check_level

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CounterfactualQuestions(Questions):
    def impact(self, level: float = 0.95) -> pd.DataFrame:
        """Return a row for each intervention: what it did from its `start` to its `end`.

        `mean`, `lower` and `upper` are its average effect, in the series' units even after
        `transform="log"`. `total` is its sum over those steps, `percent` its median share of what
        would have been, and `final` its size at the end; each has limits such as `total_lower`.
        `probability` is that the effect has the sign of `mean`. `percent` is missing unless what
        would have been is surely positive.
        """
        return impact.impact_table(self._record, check_level(level))

    def counterfactual(self, level: float = 0.95) -> pd.DataFrame:
        """Return what `fitted` would have been without the interventions, by time.

        Beside `mean`, `lower` and `upper` stand their `effect` and its running `total`, each with
        limits such as `effect_lower`.
        """
        return impact.counterfactual_table(self._record, check_level(level))

    def plot_impact(self, level: float = 0.95) -> "Figure":
        """Draw the series beside what would have been, the effect, and its running total."""
        from longwave._present.impact_plots import plot_impact

        return plot_impact(self._record, self._assessment, check_level(level))

    def fitted_draws(self, X: object = None) -> pd.DataFrame:
        """Return whole paths of `fitted`, by time and draw. They pair with `trend_draws`."""
        paths = curves.paths_of(Mean.whole(self._record.supposing(X)))
        index = self._record.data.grid.index
        return pd.DataFrame(paths, index=index, copy=False).rename_axis(columns="draw")

    def total(
        self,
        every: object,
        weights: object = None,
        level: float = 0.95,
        *,
        year_start: int | None = None,
        X: object = None,
    ) -> pd.DataFrame:
        """Return the series' sum in each period, such as "1y": `mean`, `lower` and `upper`.

        Measured values count as they are, and the others are drawn given them. Each is multiplied
        by its `weights`: a number, or one for each time, such as a river's flow. Years start in
        the month `year_start`, as 10 for water years, and a period is labelled by its first time.

        `coverage` is the share of the period that was summed. It is under 1 where the record ends,
        or a covariate or weight is unknown. With `X`, as in `fitted`, the sums are those that the
        same noise would have given at those covariates.
        """
        record = self._record
        month = None if year_start is None else check_count("year_start", year_start, most=12)
        supposed = record.supposing(X)
        return totals.total_table(record, supposed, every, weights, month, check_level(level))

    def change(self, between: object, weights: object = None, level: float = 0.95) -> pd.DataFrame:
        """Return the change in the series' mean, had the covariates and seasons been alike.

        `between` is two times, as in ``(1985, 2009)``, or two (start, end) periods. A year or a
        month stands for all of it. In both, the covariates vary as they do over the whole record.
        With `weights`, as in `total`, it is the mean of the product.

        The row "lasting" is the change of the trend, with known steps and interventions. The row
        "happened" adds the noise's wandering. Each has `mean`, `lower` and `upper` in the series'
        units, `percent` with its limits, the `probability` of that sign, `before` and `after`.
        """
        return totals.change_table(self._record, between, weights, check_level(level))
