"""The choice of a noise model by the Bayesian information criterion."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from longwave._core.likelihood import LeastSquares, Likelihood
from longwave._core.noise import NoiseModel
from longwave._core.sampler import RunSettings
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.search import SINGULAR, Search
from longwave._model.spec import Sampling, Spec
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._posterior.sampling import Fitter
from longwave._support.arrays import Floats

_DRAWS_PER_PILOT = 4
_MOST_POINTS = 2**14

_PLAIN, _AR, _MA = "arfima(0,d,0)", "arfima(1,d,0)", "arfima(0,d,1)"
# For each candidate, the others that it contains.
_CANDIDATES = {
    _PLAIN: [],
    _AR: [_PLAIN],
    _MA: [_PLAIN],
    f"{_PLAIN}+white": [_PLAIN],
    "arfima(1,d,1)": [_PLAIN, _AR, _MA],
    "arfima(2,d,0)": [_PLAIN, _AR],
}
_PILOTS = (_PLAIN, _AR, "arfima(1,d,1)")


class _Best(NamedTuple):
    """Each draw's d and log-likelihood at its best parameters, and the number of values used."""

    d: Floats
    scores: Floats
    points: int


def choose_noise(
    series: CheckedSeries, design: Design, spec: Spec, sampling: Sampling
) -> pd.DataFrame:
    """Compare low-order noise models. The best comes first.

    Short pilot fits give draws of the trend and the coefficients, over which each model's
    likelihood is integrated, so that no model gains by having a trend fitted to suit it.
    """
    if spec.trend == "constant" and not design.names:
        return compare_models(series.values[None, None, :], series.errors)
    settings = RunSettings(
        chains=_DRAWS_PER_PILOT, draws=8, seed=sampling.seed, stream=1, threads=sampling.threads
    )
    fitters = (Fitter(design, replace(spec, noise=NoiseModel(n)), series.span) for n in _PILOTS)
    residuals = [last_residuals(fitter.fit(series, settings)) for fitter in fitters]
    return compare_models(np.array(residuals), series.errors)


def last_residuals(record: Record) -> Floats:
    """Return (chains, n): the noise at each chain's last kept draw."""
    posterior, values = record.posterior, record.data.values
    rows = np.argsort(posterior.kept).reshape(posterior.chains, -1)[:, -1]
    fitted = Mean.whole(record).at(record.data.span, posterior.kept[rows]).T
    fitted += [posterior.wild_points.impulses(row, values.size) for row in rows.tolist()]
    return values - fitted


def compare_models(residuals: Floats, sigma: Floats | None) -> pd.DataFrame:
    """Tabulate the candidates, given residuals (pilots, draws, n), or the series as (1, 1, n)."""
    rows = residuals.reshape(-1, residuals.shape[-1])
    variance = float(np.mean(np.diff(rows[0, ~np.isnan(rows[0])]) ** 2)) / 2 or 1.0
    fits: dict[str, _Best] = {}
    for name in _CANDIDATES:
        search = Search(NoiseModel(name), None if sigma is None else variance)
        likelihood = Likelihood(search.model, rows.T, sigma=sigma, most_points=_MOST_POINTS)
        start = fits[_PLAIN].d[0] if fits else 0.3
        fits[name] = _maximise(search, likelihood, start, len(residuals))
    # A model fits at least as well as any that it contains, wherever the search stopped.
    scores: Floats = np.array(
        [np.max([fits[n].scores for n in (name, *_CANDIDATES[name])], axis=0) for name in fits]
    )
    shares = _integrated(scores, [list(fits).index(pilot) for pilot in _PILOTS[: len(residuals)]])
    gains = np.asarray(np.logaddexp.reduce(shares, axis=1))
    weights = np.exp(shares - gains[:, None])
    sizes = np.array([len(NoiseModel(name).names) for name in fits])
    bic = sizes * np.log(fits[_PLAIN].points) - 2 * gains
    bic -= bic.min()
    table = pd.DataFrame(
        {
            "d": np.sum(weights * [best.d for best in fits.values()], axis=1),
            "log_likelihood": gains - gains[0],
            "delta_bic": bic,
            "weight": np.exp(-bic / 2) / np.exp(-bic / 2).sum(),
        },
        index=pd.Index(list(fits), name="noise"),
    )
    return table.sort_values("delta_bic", kind="stable")


def _integrated(scores: Floats, pilots: list[int]) -> Floats:
    """Return each draw's share, as a logarithm, of each model's integral over the trend.

    `scores` (models, draws) are log-likelihoods, with equally many draws from each of the models
    `pilots`. This is bridge sampling (Meng and Wong): the draws count as a sample from the mixture
    of the pilots' posteriors, whose normalising constants are found by iteration.
    """
    scores = scores - scores[0]
    integrals = scores[pilots].mean(axis=1)
    for _ in range(200):
        mixture = np.logaddexp.reduce(scores[pilots] - integrals[:, None], axis=0)
        integrals = np.logaddexp.reduce(scores[pilots] - mixture, axis=1)
        integrals -= integrals[0]
    return np.asarray(scores - mixture)


def _maximise(search: Search, likelihood: Likelihood, d: float, pilots: int) -> _Best:
    """Search once for each pilot's draws.

    A trial costs little more for all draws than for one, so each draw takes the best of all trials.
    """
    trials: list[tuple[Floats, LeastSquares]] = []

    def pooled(fit: LeastSquares, pilot: int) -> float:
        return float(fit.restricted.reshape(pilots, -1)[pilot].mean())

    def cost(pilot: int, point: Floats) -> float:
        try:
            trials.append((point.copy(), search.fit(likelihood, point)))
        except ValueError:
            return SINGULAR
        return -pooled(trials[-1][1], pilot)

    for number, start in enumerate(search.starts(d)):
        search.minimise(partial(cost, number % pilots), start, rough=True)
    for pilot in range(pilots):
        best, _ = trials[int(np.argmax([pooled(fit, pilot) for _, fit in trials]))]
        search.minimise(partial(cost, pilot), best, rough=True)
    scores = np.array([fit.restricted for _, fit in trials])
    memories = np.array([point[0] for point, _ in trials])
    return _Best(memories[scores.argmax(axis=0)], scores.max(axis=0), trials[0][1].count)
