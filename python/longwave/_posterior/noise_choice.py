"""The choice of a noise model by the Bayesian information criterion."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._core import sampler
from longwave._core.assess import ChunkedLikelihood
from longwave._core.forecast import Variogram

Floats = NDArray[np.float64]

_DRAWS_PER_PILOT = 4
_MOST_POINTS = 2**14
_LONGEST_LAG = 2200
_D_BOUNDS = (-0.49, 1.49)
_PARTIAL_BOUNDS = (-0.98, 0.98)
_LOG_VARIANCE_BOUNDS = (-14.0, 14.0)


@dataclass(frozen=True)
class _Candidate:
    """A model whose parameters are d, partial autocorrelations, and the log white-noise ratio."""

    ar_order: int = 0
    ma_order: int = 0
    plus_white: bool = False

    @property
    def name(self) -> str:
        return f"arfima({self.ar_order},d,{self.ma_order})" + "+white" * self.plus_white

    @property
    def bounds(self) -> list[tuple[float, float]]:
        partials = [_PARTIAL_BOUNDS] * (self.ar_order + self.ma_order)
        return [_D_BOUNDS, *partials, *[_LOG_VARIANCE_BOUNDS] * self.plus_white]

    def contains(self, other: "_Candidate") -> bool:
        return all(
            ours >= theirs for ours, theirs in zip(astuple(self), astuple(other), strict=True)
        )

    def starts(self, plain_d: float) -> list[list[float]]:
        """Return points near the plain model, and where another term takes over part of d."""
        near = [plain_d] + [0.0] * (len(self.bounds) - 1)
        if self.ar_order:
            return [near, [plain_d - 0.7, 0.75, *near[2:]]]
        if self.ma_order:
            return [near, [plain_d + 0.6, -0.65]]
        return [[plain_d + 0.1, -1.0], [plain_d + 0.7, 3.0]]

    def variogram(self, parameters: Floats, sigma2: float) -> Variogram:
        ar = parameters[1 : 1 + self.ar_order].tolist()
        if self.ar_order == 2:
            ar[0] *= 1 - ar[1]
        # Splitting a fixed total keeps the ratio and the overall variance nearly independent.
        white_share = 1 / (1 + np.exp(-parameters[-1])) if self.plus_white else 0.0
        return Variogram(
            family="arfima",
            d=parameters[0],
            ar=ar,
            ma=parameters[1 + self.ar_order :][: self.ma_order].tolist(),
            sigma2=sigma2 * (1 - white_share),
            sigma2_white=sigma2 * white_share,
            longest_lag=_LONGEST_LAG,
        )


_PLAIN = _Candidate()
_CANDIDATES = (
    _PLAIN,
    _Candidate(1, 0),
    _Candidate(0, 1),
    _Candidate(plus_white=True),
    _Candidate(1, 1),
    _Candidate(2, 0),
)
_PILOTS = (_PLAIN, _Candidate(1, 0), _Candidate(1, 1))


def choose_noise(
    values: Floats,
    *,
    covariates: Floats,
    selectable: Sequence[bool],
    trend: str,
    wavelet: str,
    sigma: Floats | None,
    seed: int,
    threads: int,
) -> pd.DataFrame:
    """Compare low-order noise models on a standardised series. The best comes first.

    Short pilot fits give draws of the trend and the coefficients, over which each model's
    likelihood is integrated, so that no model gains by having a trend fitted to suit it.
    """
    if trend == "constant" and covariates.shape[1] == 0:
        return compare_models(values[None, None, :], sigma)
    settings = sampler.RunSettings(
        chains=_DRAWS_PER_PILOT, draws=8, seed=seed, stream=1, threads=threads
    )
    residuals = []
    for pilot in _PILOTS:
        design = sampler.Design(
            covariates=covariates,
            selectable=selectable,
            trend=trend,
            noise=sampler.NoiseSpec(ar_order=pilot.ar_order, ma_order=pilot.ma_order),
            wavelet=wavelet,
        )
        run = sampler.fit("adaptive", design, values, sigma, settings)
        residuals.append(values - _last_fitted_curves(run, covariates))
    return compare_models(np.array(residuals), sigma)


def _last_fitted_curves(run: "sampler.Run", covariates: Floats) -> Floats:
    """Return (chains, n): the trend and covariates' effect at each chain's last stored draw."""
    names, chains, length = run["values"].shape
    draws = dict(zip(run["names"], run["values"].reshape(names, -1), strict=True))
    trends, index = run["trend_draws"], run["trend_draw_index"]
    index = np.arange(chains * length) if index is None else index
    rows = np.searchsorted(index, length * np.arange(1, chains + 1)) - 1
    coefficients = [draws[f"beta[{j}]"][index[rows]] for j in range(covariates.shape[1])]
    curves = (covariates @ np.reshape(coefficients, (-1, chains))).T
    if trends is not None:
        curves += trends[rows]
    elif "slope" in draws:
        curves += np.outer(draws["slope"][rows], np.arange(len(covariates)))
    return curves


def compare_models(residuals: Floats, sigma: Floats | None) -> pd.DataFrame:
    """Tabulate the candidates, given residuals (pilots, draws, n), or the series as (1, 1, n)."""
    objective = _Objective(residuals, sigma)
    fits = {_PLAIN: objective.maximise(_PLAIN, [[0.3]])}
    for candidate in _CANDIDATES[1:]:
        fits[candidate] = objective.maximise(candidate, candidate.starts(fits[_PLAIN][0][0]))
    # A model fits at least as well as any that it contains, wherever the search stopped.
    scores: Floats = np.array(
        [np.max([fits[other][1] for other in fits if one.contains(other)], axis=0) for one in fits]
    )
    shares = _integrated(scores, [_CANDIDATES.index(pilot) for pilot in _PILOTS[: len(residuals)]])
    gains = np.logaddexp.reduce(shares, axis=1)
    weights = np.exp(shares - gains[:, None])
    sizes = np.array([len(candidate.bounds) for candidate in fits])
    bic = sizes * np.log(objective.count) - 2 * gains
    bic -= bic.min()
    table = pd.DataFrame(
        {
            "d": np.sum(weights * [d for d, _ in fits.values()], axis=1),
            "log_likelihood": gains - gains[0],
            "delta_bic": bic,
            "weight": np.exp(-bic / 2) / np.exp(-bic / 2).sum(),
        },
        index=pd.Index([candidate.name for candidate in fits], name="noise"),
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

    def log_likelihoods(self, candidate: _Candidate, parameters: Floats) -> Floats:
        """With known errors the log variance is a last parameter; without, it is profiled out."""
        if self._known_errors:
            variogram = candidate.variogram(parameters[:-1], self._unit * np.exp(parameters[-1]))
            log_determinant, squares = self._likelihood.evaluate(variogram)
            return -(log_determinant + squares) / 2
        log_determinant, squares = self._likelihood.evaluate(candidate.variogram(parameters, 1.0))
        return np.asarray(-(log_determinant + self.count * np.log(squares / self.count)) / 2)

    def maximise(self, candidate: _Candidate, starts: list[list[float]]) -> tuple[Floats, Floats]:
        """Return d and the log-likelihood at each draw's best parameters.

        One search is made for each pilot's draws. A trial costs little more for all draws than for
        one, so each draw takes the best of all trials.
        """
        from scipy.optimize import minimize

        bounds = candidate.bounds + [_LOG_VARIANCE_BOUNDS] * self._known_errors
        options = {"eps": 1e-6, "ftol": 1e-3 / self.count, "gtol": 0.1 / self.count, "maxiter": 60}
        trials: list[Floats] = []
        scores: list[Floats] = []

        def pooled(score: Floats, pilot: int) -> float:
            return float(score.reshape(self._pilots, -1)[pilot].mean())

        def cost(parameters: Floats, pilot: int) -> float:
            trials.append(parameters.copy())
            scores.append(self.log_likelihoods(candidate, parameters))
            return min(1e6, -pooled(scores[-1], pilot) / self.count)

        def search(start: Floats, pilot: int) -> None:
            minimize(cost, start, (pilot,), method="L-BFGS-B", bounds=bounds, options=options)

        for number, start in enumerate(starts):
            inside = np.clip(start + [0.0] * self._known_errors, *np.transpose(bounds))
            search(inside, number % self._pilots)
        for pilot in range(self._pilots):
            search(trials[int(np.argmax([pooled(score, pilot) for score in scores]))], pilot)
        return np.array(trials)[np.argmax(scores, axis=0), 0], np.max(scores, axis=0)
