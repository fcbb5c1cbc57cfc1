"""The entry point for comparing fits."""

from collections.abc import Mapping

import pandas as pd

from longwave._fit.result import Fit, record_of
from longwave._posterior.holdout.comparison import ranking, scores_by_time
from longwave._posterior.holdout.refits import Model
from longwave._posterior.holdout.scores import ORIGINS
from longwave._support.checks import check_count, check_flag
from longwave._support.progress import progress_bar


def compare(
    fits: Mapping[str, Fit],
    *,
    origins: int = ORIGINS,
    pointwise: bool = False,
    threads: int | None = None,
) -> pd.DataFrame:
    """Rank fits of one series by how well they foretell each value from the earlier ones.

    Parameters
    ----------
    fits : dict
        Two or more fits by name. They may differ in any option. Only the times at which all of
        them use a value are scored, after the first quarter.
    origins : int
        How often each model is fitted again, to the values so far. Up to 200 values are scored
        after each origin.
    pointwise : bool
        Return each value's score instead, by time and model.
    threads : int, optional
        By default, all cores.

    Returns
    -------
    DataFrame
        By `model`, best first: the `log_score`, which is the sum of log predictive densities in
        the series' units; its `difference` from the best, with that difference's standard `error`;
        and the number of `points`. A difference within twice its error settles nothing.

    Examples
    --------
    >>> import longwave as lw
    >>> y = lw.simulate(300, d=0.4, seed=1)
    >>> fits = {n: lw.fit(y, trend="linear", noise=n, seed=1) for n in ("white", "power-law")}
    >>> lw.compare(fits).index[0]
    'power-law'
    """
    if not isinstance(fits, Mapping) or len(fits) < 2:
        raise ValueError("compare needs two or more fits, each with a name, as in a dict.")
    for name, fit in fits.items():
        if not isinstance(fit, Fit):
            raise ValueError(f"{name!r} is not a longwave fit; compare takes only those.")
    count, by_time = (
        check_count("origins", origins, most=10_000),
        check_flag("pointwise", pointwise),
    )
    models = {name: Model.of(record_of(fit), threads) for name, fit in fits.items()}
    with progress_bar("Refitting", None) as report:
        scores = scores_by_time(models, count, report)
    return scores if by_time else ranking(scores)
