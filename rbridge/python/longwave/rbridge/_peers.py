"""Fits by R's packages, given and returned in longwave's conventions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from longwave._data.labelled import labels_of
from longwave._data.values import as_columns, as_values, check_informative
from longwave._support.arrays import Floats
from longwave._support.checks import check_count
from longwave._support.limits import MAX_ARMA_ORDER
from longwave.rbridge._session import evaluate


@dataclass(frozen=True)
class ArfimaFit:
    """`estimate` and `se` by the names of `Fit.draws`, with longwave's MA sign, and `sigma2`."""

    estimate: dict[str, float]
    se: dict[str, float]
    sigma2: float


def bayes_thr(y: ArrayLike) -> Floats:
    """Return the trend by wavethresh's `BAYES.THR`, with that function's defaults.

    It takes only lengths that are powers of two, from 64 up. Any other series is continued by its
    mirror image to the next such length, and the result is cut back.
    """
    values = _complete(y)
    length = max(64, 1 << (len(values) - 1).bit_length())
    padded = np.pad(values, (0, length - len(values)), mode="symmetric")
    found = evaluate("wavethresh", "list(trend = wavethresh::BAYES.THR(y))", y=padded)
    return found["trend"][: len(values)]


def msmooth(y: ArrayLike) -> Floats:
    """Return the local linear trend by smoots' `msmooth`, with that function's defaults."""
    return evaluate("smoots", "list(trend = smoots::msmooth(y)$ye)", y=_complete(y))["trend"]


def arfima(y: ArrayLike, X: object = None, *, p: int = 0, q: int = 0) -> ArfimaFit:
    """Fit ARFIMA(p, d, q) noise, a mean and the columns of `X` by R's arfima."""
    values = _complete(y)
    columns = as_columns(X, len(values), labels=labels_of(y))
    if np.isnan(columns.values).any():
        raise ValueError("X has gaps, which R's packages do not take; pass a stretch without any.")
    ar, ma = _lag_names("ar", "p", p), _lag_names("ma", "q", q)
    found = evaluate(
        "arfima",
        """
        if (ncol(X)) colnames(X) <- paste0("x", seq_len(ncol(X))) else X <- NULL
        fit <- arfima::arfima(y, order = c(p, 0, q), xreg = X, quiet = TRUE)
        table <- summary(fit)$coef[[1]]
        rows <- c(sprintf("phi(%d)", seq_len(p)), sprintf("theta(%d)", seq_len(q)), "d.f",
                  colnames(X))
        list(estimate = table[rows, 1], se = table[rows, 2], sigma2 = fit$modes[[1]]$sigma2)
        """,
        y=values,
        X=columns.values,
        p=p,
        q=q,
    )
    return _labelled(found, [*ar, *ma, "d", *(f"beta[{name}]" for name in columns.names)])


def fracdiff(y: ArrayLike, *, p: int = 0, q: int = 0) -> ArfimaFit:
    """Fit ARFIMA(p, d, q) noise about the sample mean by R's fracdiff, with d in [0, 0.5]."""
    names = ["d", *_lag_names("ar", "p", p), *_lag_names("ma", "q", q)]
    found = evaluate(
        "fracdiff",
        """
        fit <- fracdiff::fracdiff(y, nar = p, nma = q)
        estimate <- c(fit$d, fit$ar, fit$ma)
        se <- if (is.null(fit$stderror.dpq)) estimate * NA else fit$stderror.dpq
        list(estimate = estimate, se = se, sigma2 = fit$sigma^2)
        """,
        y=_complete(y),
        p=p,
        q=q,
    )
    return _labelled(found, names)


def _complete(y: ArrayLike) -> Floats:
    values = as_values(y)
    check_informative(values)
    if np.isnan(values).any():
        raise ValueError("y has gaps, which R's packages do not take; pass a stretch without any.")
    return values


def _lag_names(prefix: str, argument: str, order: int) -> list[str]:
    count = check_count(argument, order, least=0, most=MAX_ARMA_ORDER)
    return [f"{prefix}{lag}" for lag in range(1, count + 1)]


def _labelled(found: dict[str, Floats], names: list[str]) -> ArfimaFit:
    # Both packages write the MA polynomial as 1 - theta L.
    signs = np.array([-1.0 if name.startswith("ma") else 1.0 for name in names])
    return ArfimaFit(
        estimate=dict(zip(names, (signs * found["estimate"]).tolist(), strict=True)),
        se=dict(zip(names, found["se"].tolist(), strict=True)),
        sigma2=float(found["sigma2"][0]),
    )
