"""The choice of a noise model by the Bayesian information criterion."""

from dataclasses import replace

import numpy as np
import pandas as pd

from longwave._core.conditioning import ChunkedLikelihood, Variogram
from longwave._core.noise import NoiseModel
from longwave._core.sampler import RunSettings
from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._model.spec import Sampling, Spec
from longwave._posterior.mean import Mean
from longwave._posterior.record import Record
from longwave._posterior.sampling import Fitter
from longwave._support.arrays import Floats

_DRAWS_PER_PILOT = 4
_MOST_POINTS = 2**14
_LONGEST_LAG = 2200
_D_BOUNDS = (-0.49, 1.49)
_PARTIAL_BOUNDS = (-0.98, 0.98)
_LOG_VARIANCE_BOUNDS = (-14.0, 14.0)


# For each candidate, the others that it contains, and where searches start: near the plain model,
# and where another term takes over part of d. Their d counts from the plain model's.
_PLAIN = "arfima(0,d,0)"
_AR, _MA = "arfima(1,d,0)", "arfima(0,d,1)"
_CANDIDATES: dict[str, tuple[list[str], list[list[float]]]] = {
    _PLAIN: ([], [[0.3]]),
    _AR: ([_PLAIN], [[0, 0], [-0.7, 0.75]]),
    _MA: ([_PLAIN], [[0, 0], [0.6, -0.65]]),
    f"{_PLAIN}+white": ([_PLAIN], [[0.1, -1], [0.7, 3]]),
    "arfima(1,d,1)": ([_PLAIN, _AR, _MA], [[0, 0, 0], [-0.7, 0.75, 0]]),
    "arfima(2,d,0)": ([_PLAIN, _AR], [[0, 0, 0], [-0.7, 0.75, 0]]),
}
_PILOTS = (_PLAIN, _AR, "arfima(1,d,1)")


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
    fitted += [posterior.wild_points.impulses(row, values.size) for row in rows]
    return values - fitted


def compare_models(residuals: Floats, sigma: Floats | None) -> pd.DataFrame:
    """Tabulate the candidates, given residuals (pilots, draws, n), or the series as (1, 1, n)."""
    objective = _Objective(residuals, sigma)
    fits: dict[str, tuple[Floats, Floats]] = {}
    for name, (_, starts) in _CANDIDATES.items():
        plain_d = fits[_PLAIN][0][0] if fits else 0
        fits[name] = objective.maximise(
            NoiseModel(name), [[plain_d + d, *rest] for d, *rest in starts]
        )
    # A model fits at least as well as any that it contains, wherever the search stopped.
    scores: Floats = np.array(
        [np.max([fits[n][1] for n in (name, *_CANDIDATES[name][0])], axis=0) for name in fits]
    )
    shares = _integrated(scores, [list(fits).index(pilot) for pilot in _PILOTS[: len(residuals)]])
    gains = np.logaddexp.reduce(shares, axis=1)
    weights = np.exp(shares - gains[:, None])
    sizes = np.array([len(starts[0]) for _, starts in _CANDIDATES.values()])
    bic = sizes * np.log(objective.count) - 2 * gains
    bic -= bic.min()
    table = pd.DataFrame(
        {
            "d": np.sum(weights * [d for d, _ in fits.values()], axis=1),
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


class _Objective:
    def __init__(self, residuals: Floats, sigma: Floats | None) -> None:
        self._pilots = len(residuals)
        rows = residuals.reshape(-1, residuals.shape[-1])
        self._unit = float(np.mean(np.diff(rows[0, ~np.isnan(rows[0])]) ** 2)) / 2 or 1.0
        self._known_errors = sigma is not None
        self._likelihood = ChunkedLikelihood(
            rows[0], sigma, rows, noise_variance=self._unit, most_points=_MOST_POINTS
        )
        self.count = self._likelihood.count

    def log_likelihoods(self, model: NoiseModel, parameters: Floats) -> Floats:
        """With known errors the log variance is a last parameter; without, it is profiled out."""
        point, scale = parameters.tolist(), 1.0
        if self._known_errors:
            scale = self._unit * np.exp(point.pop())
        variogram = Variogram(model, model.values(point, scale), _LONGEST_LAG)
        log_determinant, squares = self._likelihood.evaluate(variogram)
        if self._known_errors:
            return -(log_determinant + squares) / 2
        return np.asarray(-(log_determinant + self.count * np.log(squares / self.count)) / 2)

    def maximise(self, model: NoiseModel, starts: list[list[float]]) -> tuple[Floats, Floats]:
        """Return d and the log-likelihood at each draw's best parameters.

        One search is made for each pilot's draws. A trial costs little more for all draws than for
        one, so each draw takes the best of all trials.
        """
        from scipy.optimize import minimize

        bounds = [_D_BOUNDS, *[_PARTIAL_BOUNDS] * (model.shape_count - 1)]
        bounds += [_LOG_VARIANCE_BOUNDS] * (len(starts[0]) - len(bounds) + self._known_errors)
        options = {"eps": 1e-6, "ftol": 1e-3 / self.count, "gtol": 0.1 / self.count, "maxiter": 60}
        trials: list[Floats] = []
        scores: list[Floats] = []

        def pooled(score: Floats, pilot: int) -> float:
            return float(score.reshape(self._pilots, -1)[pilot].mean())

        def cost(parameters: Floats, pilot: int) -> float:
            trials.append(parameters.copy())
            scores.append(self.log_likelihoods(model, parameters))
            return min(1e6, -pooled(scores[-1], pilot) / self.count)

        def search(start: Floats, pilot: int) -> None:
            minimize(cost, start, (pilot,), method="L-BFGS-B", bounds=bounds, options=options)

        for number, start in enumerate(starts):
            inside = np.clip(start + [0.0] * self._known_errors, *np.transpose(bounds))
            search(inside, number % self._pilots)
        for pilot in range(self._pilots):
            search(trials[int(np.argmax([pooled(score, pilot) for score in scores]))], pilot)
        return np.array(trials)[np.argmax(scores, axis=0), 0], np.max(scores, axis=0)
