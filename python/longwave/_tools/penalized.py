"""Penalised fits of covariates and a wavelet trend under white noise."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from longwave._core import shrinkage as core
from longwave._data.collinearity import check_collinear
from longwave._data.series import CheckedSeries, checked_series, standardized
from longwave._data.values import as_columns
from longwave._present.html import tool_card
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_count
from longwave._tools.bases import choose_wavelet, level_basis

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_METHODS = ("backfit", "backfit-gcv", "legend", "dpplm")
# The finest level must keep this many degrees of freedom for the noise.
_SPARE_COEFFICIENTS = 4
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PenalizedFit:
    """The result of `fit_penalized`. Curves are Series if y had labels, and arrays otherwise.

    Attributes
    ----------
    beta
        The coefficients by name. "dpplm" can set some to exactly zero.
    trend, fitted, residuals
        The trend with the level; that plus `X @ beta`; and y less that.
    method, sigma, threshold
        The method, its estimate of the noise's standard deviation, and the soft threshold used.
    warnings
        Sentences on what makes the result unreliable.
    """

    beta: "pd.Series[float]"
    trend: "Floats | pd.Series[float]"
    fitted: "Floats | pd.Series[float]"
    residuals: "Floats | pd.Series[float]"
    method: str
    sigma: float
    threshold: float
    warnings: list[str]

    def plot(self) -> "Figure":
        """Draw the trend through what the covariates leave of y."""
        from longwave._present import style as look

        trend = pd.Series(self.trend)
        figure, (axes,) = look.new_figure()
        x = look.time_axis(axes, trend.index)
        order = np.argsort(x)
        x, curve = x[order], trend.to_numpy()[order]
        remainder = curve + np.asarray(self.residuals)[order]
        look.draw_series(axes, x, remainder, label="y less the covariates")
        shown = look.visible_points(curve)
        axes.plot(x[shown], curve[shown], color=look.ESTIMATE, label="trend")
        axes.legend(frameon=False, fontsize=9)
        look.set_title(axes, f"Penalised fit ({self.method})")
        return figure

    def _headline(self) -> str:
        return (
            f"Penalised fit ({self.method}): noise sd {self.sigma:.4g}, "
            f"threshold {self.threshold:.4g}"
        )

    def _repr_html_(self) -> str:
        return tool_card([self._headline()], self.beta.to_frame(), self.warnings)

    def __repr__(self) -> str:
        table = self.beta.to_frame().to_string(float_format="{:.4g}".format, max_rows=60)
        notes = (f"Warning: {note}" for note in self.warnings)
        return "\n\n".join([self._headline(), table, *notes])


def fit_penalized(
    y: object,
    X: object,
    method: str = "backfit-gcv",
    *,
    time: object = None,
    sigma: float | None = None,
    wavelet: str | None = None,
    boundary: str = "interval",
    coarsest: int | None = None,
) -> PenalizedFit:
    """Fit y = X beta + trend + white noise by penalised least squares on wavelet coefficients.

    Parameters
    ----------
    y : array, list or Series
        With no gaps between its first and last value.
    X : array, DataFrame or dict
        Numeric covariates, with no constant column: the trend holds the level.
    method : {"backfit", "backfit-gcv", "legend", "dpplm"}
        Chang and Qu's backfitting at the universal threshold; the same at a cross-validated
        threshold; Gannaz's Huber regression; or Ding's fit with an adaptive lasso on beta.
    time : optional
        Each row's time. By default the index of `y`.
    sigma : float, optional
        The noise's standard deviation, if known. It sets the universal threshold.
    wavelet : str, optional
        "haar", "db2" to "db10" or "sym4" to "sym10". By default "sym8"; "sym4" below 128 points.
    boundary : {"interval", "periodic"}
        "interval" takes any length and keeps the ends apart. "periodic" is the papers' transform.
    coarsest : int, optional
        About 2^coarsest scaling coefficients go to the trend unpenalised. By default
        floor(log2(ln n)) + 1.
    """
    check_choice("method", method, _METHODS)
    series = checked_series(y, time)
    series.refuse_gaps("pass a stretch that has none, or use fit, which allows for them")
    n = len(series.values)
    if coarsest is None:
        coarsest = math.floor(math.log2(math.log(n))) + 1
    coarsest = check_count("coarsest", coarsest, least=0, most=24)
    basis = level_basis(n, choose_wavelet(wavelet, "sym8", n, boundary), boundary, coarsest)
    kept, finest = basis.levels[-1][0], n - basis.levels[0][0]

    names, covariates = _covariates(X, series, most=max(finest - _SPARE_COEFFICIENTS, 1))
    scaled, centres, units = zip(*map(standardized, covariates.T), strict=True)
    u = np.array([basis.forward(column) for column in scaled]).T
    _refuse_smooth_columns(u[kept:], names)
    w = basis.forward(series.values)
    slopes, theta, noise, threshold, converged = core.fit_penalized(
        method, w[kept:], u[kept:], finest, n, series.scaled("sigma", sigma)
    )

    curve = basis.inverse(np.concatenate([w[:kept] - u[:kept] @ slopes, theta]))
    fitted = curve + slopes @ np.array(scaled)
    beta = slopes * series.scale / np.array(units)
    notes = list(series.grid.notes)
    if noise < _NEGLIGIBLE:
        notes.append(
            "Most of y shows no noise once X is taken out, so the trend follows it exactly; check "
            "that y is not one of the covariates, or mostly constant."
        )
    elif not converged:
        notes.append("The fit did not settle; drop covariates that are nearly collinear or smooth.")
    return PenalizedFit(
        beta=pd.Series(beta + 0.0, names, name="beta"),  # Adding zero clears the sign of -0.0.
        trend=series.to_rows(series.centre - beta @ np.array(centres) + series.scale * curve),
        fitted=series.to_rows(series.centre + series.scale * fitted),
        residuals=series.to_rows(series.scale * (series.values - fitted)),
        method=method,
        sigma=series.scale * noise,
        threshold=series.scale * threshold,
        warnings=notes,
    )


def _covariates(X: object, series: CheckedSeries, *, most: int) -> tuple[list[str], Floats]:
    """Return the names, and the values in order of time."""
    columns = as_columns(X, len(series.used_rows), labels=series.rows.labels)
    if not columns.names:
        raise ValueError("X has no columns; use denoise for a series without covariates.")
    if len(columns.names) > most:
        raise ValueError(
            f"X has {len(columns.names):,} columns, and {len(series.values):,} points allow at "
            f"most {most:,}; drop some, or use fit with `select=True`."
        )
    columns.check_complete(
        series.used_rows, series.rows.labels, advice="fill it in, or drop the column"
    )
    values = series.rows.on_grid(columns.values.T).T[series.used]
    check_collinear(values, columns.names)
    return columns.names, values


def _refuse_smooth_columns(details: Floats, names: list[str]) -> None:
    smooth = np.sqrt(np.mean(details**2, axis=0)) < 1e3 * _NEGLIGIBLE
    if smooth.any():
        raise ValueError(
            f"X column {names[int(smooth.argmax())]!r} is so smooth that the trend can take its "
            "place entirely; drop it, or use fit with `trend='linear'` or `trend='constant'`."
        )
    check_collinear(details, names, constant=False)
