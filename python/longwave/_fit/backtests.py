"""A fit's question about its own forecasts."""

import pandas as pd

from longwave._fit.questions import Questions
from longwave._posterior.holdout.backtest import backtest_table
from longwave._posterior.holdout.refits import Model
from longwave._support.checks import check_count, check_level
from longwave._support.progress import progress_bar


class Backtests(Questions):
    def backtest(
        self, horizon: int, origins: int = 20, level: float = 0.95, *, threads: int | None = None
    ) -> pd.DataFrame:
        """Return how forecasts 1 to `horizon` steps `ahead` would have fared.

        The model is fitted again at `origins` times in the second half of the record, to the values
        up to each, and is told the covariates that followed. The columns are the number of
        `points`; the forecast mean's `bias`, `mae` and `rmse`; the interval's `coverage` and median
        `width`; and the mean `log_score`, as in `longwave.compare`.
        """
        steps, count = check_count("horizon", horizon), check_count("origins", origins, most=10_000)
        with progress_bar("Refitting", None) as report:
            model = Model.of(self._record, threads)
            return backtest_table(model, steps, count, check_level(level), report)
