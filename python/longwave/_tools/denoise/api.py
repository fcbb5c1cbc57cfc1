"""`denoise`: checks the options, and labels the result."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from longwave._data.series import checked_series
from longwave._data.values import as_values
from longwave._support.arrays import Floats
from longwave._support.checks import check_choice, check_count, check_number
from longwave._tools.bases import choose_wavelet
from longwave._tools.denoise.shrinker import Settings, shrink

RULES = ("logistic", "log-diff", "universal", "hard", "soft")
_NO_NOISE = 1e-11


@dataclass(frozen=True)
class Denoised:
    """The estimate, and what a report says of how it was made."""

    curve: "Floats | pd.Series[float]"
    scale: str
    d: float | None
    sigmas: Floats
    warnings: list[str]


def denoise(
    y: object,
    rule: str = "logistic",
    *,
    time: object = None,
    d: float | str | None = None,
    scale: str | None = None,
    spread: str = "mad",
    sigma: float | None = None,
    wavelet: str | None = None,
    boundary: str = "interval",
    coarsest: int = 3,
    alpha: float | None = None,
    tau: float | None = None,
    threshold: float | Sequence[float] | None = None,
) -> "Floats | pd.Series[float]":
    """Return `y` with its noise removed by wavelet shrinkage.

    Parameters
    ----------
    y : array, list or Series
        At least 16 observed values. NaN and absent rows are gaps.
    rule : {"logistic", "log-diff", "universal", "hard", "soft"}
        Sousa and Zevallos's posterior mean; the same on first differences; Johnstone and
        Silverman's level-dependent soft threshold; or one threshold of sigma sqrt(2 ln n).
    time : optional
        Each row's time. By default the index of `y`.
    d : float or "estimate", optional
        The noise's memory, in (-0.5, 1.5). It sets how the noise grows from level to level.
    scale : {"finest", "model", "own"}, optional
        Each level's noise is the finest level's, that grown by `d`, or the level's own. By default
        "model" if `d` is given, else "own" for the universal rule and "finest" for the others.
    spread : {"mad", "sd"}
        How a level's noise is measured.
    sigma : float, optional
        The finest level's noise, if known. For white noise it is the standard deviation.
    wavelet : str, optional
        "haar", "db2" to "db10" or "sym4" to "sym10". By default "sym10"; "sym4" below 128 points.
    boundary : {"interval", "periodic"}
        "interval" takes any length and keeps the ends apart. "periodic" is the papers' transform.
    coarsest : int
        About 2^coarsest scaling coefficients are left unshrunk.
    alpha, tau : float, optional
        The logistic prior's mass at zero and its scale. By default alpha is 1 - 1/k^2 at the k-th
        coarsest level, and tau is the standard deviation of `y`.
    threshold : float or sequence, optional
        For the thresholding rules: one for all levels, or one for each, finest first.

    Returns
    -------
    ndarray or Series
        As long as `y`, with its labels, and NaN where `y` is missing.
    """
    result = run(
        y,
        rule,
        time=time,
        d=d,
        scale=scale,
        spread=spread,
        sigma=sigma,
        wavelet=wavelet,
        boundary=boundary,
        coarsest=coarsest,
        alpha=alpha,
        tau=tau,
        threshold=threshold,
    )
    for sentence in result.warnings:
        warnings.warn(sentence, stacklevel=2)
    return result.curve


def run(
    y: object,
    rule: object,
    *,
    time: object,
    d: object,
    scale: object,
    spread: object,
    sigma: object,
    wavelet: str | None,
    boundary: str,
    coarsest: object,
    alpha: object,
    tau: object,
    threshold: object,
) -> Denoised:
    """Do the work of `denoise`, and keep what the shell command reports."""
    rule = check_choice("rule", rule, RULES)
    if rule in RULES[:2]:
        _refuse_unused(f"`rule={rule!r}`", threshold=threshold)
    else:
        _refuse_unused(f"`rule={rule!r}`", alpha=alpha, tau=tau)
    if threshold is not None:
        _refuse_unused("a given threshold", d=d, scale=scale, sigma=sigma)
    if scale is None:
        own = rule == "universal" and sigma is None
        scale = "model" if d is not None else "own" if own else "finest"
    scale = check_choice("scale", scale, ("finest", "model", "own"))
    if scale != "model":
        _refuse_unused(f"`scale={scale!r}`", d=d, sigma=sigma if scale == "own" else None)

    series = checked_series(y, time)
    settings = Settings(
        rule=rule,
        scale=scale,
        d=_check_d(d) if scale == "model" else None,
        spread=check_choice("spread", spread, ("mad", "sd")),
        wavelet=choose_wavelet(wavelet, "sym10", len(series.values), boundary),
        boundary=boundary,
        coarsest=check_count("coarsest", coarsest, least=0, most=24),
        alpha=_check_alpha(alpha),
        tau=series.scaled("tau", tau),
        sigma=series.scaled("sigma", sigma),
        threshold=None if threshold is None else _check_threshold(threshold) / series.scale,
    )
    shrunk = shrink(series.values, settings)
    notes = list(series.grid.notes)
    if threshold is None and sigma is None and shrunk.sigmas[0] < _NO_NOISE:
        notes.append(
            "Most of y shows no noise from point to point, so little or nothing was removed; if "
            "its values are rounded or mostly equal, set spread to 'sd' or give sigma."
        )
    curve = series.to_rows(series.centre + series.scale * shrunk.curve)
    return Denoised(curve, scale, shrunk.d, series.scale * shrunk.sigmas, notes)


def _refuse_unused(reason: str, /, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise ValueError(f"{name} has no effect with {reason}; leave it out.")


def _check_d(d: object) -> float | Literal["estimate"]:
    if d is None or (isinstance(d, str) and d == "estimate"):
        return "estimate"
    if isinstance(d, str) or not -0.5 < check_number("d", d) < 1.5:
        raise ValueError(f"d must lie between -0.5 and 1.5, or be 'estimate', not {d!r}.")
    return check_number("d", d)


def _check_alpha(alpha: object) -> float | None:
    if alpha is None:
        return None
    mass = check_number("alpha", alpha)
    if not 0 <= mass < 1:
        raise ValueError(f"alpha must be at least 0 and below 1, not {alpha!r}.")
    return mass


def _check_threshold(threshold: object) -> Floats:
    thresholds = as_values([threshold] if np.isscalar(threshold) else threshold, "threshold")
    if not np.all(thresholds >= 0):
        raise ValueError(f"threshold must be zero or more, not {threshold!r}.")
    return thresholds
