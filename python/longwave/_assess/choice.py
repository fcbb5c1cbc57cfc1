"""The choice of a noise model by the Bayesian information criterion."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._core.assess import ChunkedLikelihood
from longwave._core.forecast import Variogram

Floats = NDArray[np.float64]

_RESIDUAL_DRAWS = 12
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
_PILOT = _Candidate(1, 1)
_RICHER = (
    _Candidate(1, 0),
    _Candidate(0, 1),
    _Candidate(plus_white=True),
    _PILOT,
    _Candidate(2, 0),
)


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

    A pilot fit with rich noise gives draws of the trend and the coefficients. The Bayes factor of
    a model against the pilot's is then the mean, over draws, of their likelihood ratio on the
    residuals, so that no model gains by having a trend fitted to suit it.
    """
    if trend == "constant" and covariates.shape[1] == 0:
        return compare_models(values[None, :], sigma)
    from longwave._core import sampler

    design = sampler.Design(
        covariates=covariates,
        selectable=selectable,
        trend=trend,
        noise=sampler.NoiseSpec(ar_order=_PILOT.ar_order, ma_order=_PILOT.ma_order),
        wavelet=wavelet,
    )
    settings = sampler.RunSettings(chains=4, draws=150, seed=seed, stream=1, threads=threads)
    run = sampler.fit("adaptive", design, values, sigma, settings)
    draws = dict(zip(run["names"], run["values"].reshape(len(run["names"]), -1), strict=True))
    trends, index = run["trend_draws"], run["trend_draw_index"]
    if index is None:
        index = np.arange(draws["sigma2"].size)
    rows = np.linspace(0, index.size - 1, min(index.size, _RESIDUAL_DRAWS)).astype(np.intp)
    residuals = np.tile(values, (rows.size, 1))
    for residual, row in zip(residuals, rows, strict=True):
        draw = index[row]
        residual -= covariates @ [draws[f"beta[{j}]"][draw] for j in range(covariates.shape[1])]
        if trends is not None:
            residual -= trends[row]
        elif trend == "linear":
            residual -= draws["slope"][draw] * np.arange(values.size)
    return compare_models(residuals, sigma)


def compare_models(residuals: Floats, sigma: Floats | None) -> pd.DataFrame:
    """Tabulate the candidates, given rows of residuals drawn under the pilot model."""
    objective = _Objective(residuals, sigma)
    fits = {_PLAIN: objective.maximise(_PLAIN, [[0.3]])}
    for candidate in _RICHER:
        fits[candidate] = objective.maximise(candidate, candidate.starts(fits[_PLAIN][0]))
    pilot = fits[_PILOT][1]
    gains = np.array([np.logaddexp.reduce(scores - pilot) for _, scores in fits.values()])
    gains -= gains[0]
    sizes = np.array([len(candidate.bounds) for candidate in fits])
    bic = sizes * np.log(objective.count) - 2 * gains
    bic -= bic.min()
    table = pd.DataFrame(
        {
            "d": [d for d, _ in fits.values()],
            "log_likelihood": gains,
            "delta_bic": bic,
            "weight": np.exp(-bic / 2) / np.exp(-bic / 2).sum(),
        },
        index=pd.Index([candidate.name for candidate in fits], name="noise"),
    )
    return table.sort_values("delta_bic", kind="stable")


class _Objective:
    def __init__(self, residuals: Floats, sigma: Floats | None) -> None:
        observed = ~np.isnan(residuals[0])
        self._unit = float(np.mean(np.diff(residuals[0, observed]) ** 2)) / 2 or 1.0
        self._known_errors = sigma is not None
        self._likelihood = ChunkedLikelihood(
            residuals[0], sigma, residuals, noise_variance=self._unit, most_points=_MOST_POINTS
        )
        self.count = self._likelihood.count

    def log_likelihoods(self, candidate: _Candidate, parameters: Floats) -> Floats:
        """With known errors the log variance is a last parameter; without, it is profiled out."""
        if self._known_errors:
            variogram = candidate.variogram(parameters[:-1], self._unit * np.exp(parameters[-1]))
            log_determinant, squares = self._likelihood.evaluate(variogram)
            return -(log_determinant + squares) / 2
        log_determinant, squares = self._likelihood.evaluate(candidate.variogram(parameters, 1.0))
        return -(log_determinant + self.count * np.log(squares / self.count)) / 2

    def maximise(self, candidate: _Candidate, starts: list[list[float]]) -> tuple[float, Floats]:
        """Return d and each row's log-likelihood where their mean is greatest."""
        from scipy.optimize import minimize

        def cost(parameters: Floats) -> float:
            return min(1e6, -float(self.log_likelihoods(candidate, parameters).mean()) / self.count)

        bounds = candidate.bounds + [_LOG_VARIANCE_BOUNDS] * self._known_errors
        options = {"eps": 1e-6, "ftol": 1e-4 / self.count, "gtol": 0.02 / self.count, "maxiter": 60}
        results = [
            minimize(
                cost,
                np.clip(start + [0.0] * self._known_errors, *np.transpose(bounds)),
                method="L-BFGS-B",
                bounds=bounds,
                options=options,
            )
            for start in starts
        ]
        best = min(results, key=lambda result: result.fun).x
        return float(best[0]), self.log_likelihoods(candidate, best)
