"""Fits one simulated record by each method, and scores the answers against the truth."""

import contextlib

import longwave as lw
import numpy as np
from longwave import rbridge

from benchmarks.calibration.cells import CELLS, KO_TABLE, Array, Cell, Record
from benchmarks.study import SHORT

# The other methods run on each cell's first records only; R's take far longer than ours.
RIVAL_RECORDS = 8
KO_RECORDS = 24
R_RECORDS = 2
# So many records of a cell run to the default length. The rest get shorter chains.
FULL_RECORDS = 1


def journal_row(task: tuple[int, int]) -> dict[str, float]:
    cell, replication = task
    scores = _score(CELLS[cell], replication)
    return {"cell": cell, "replication": replication} | {k: float(v) for k, v in scores.items()}


def _score(cell: Cell, replication: int) -> dict[str, float]:
    """Keys are "method measure". A method that cannot take the record is left out."""
    record = cell.simulate(replication)
    options = {"wavelet": cell.wavelet, "seed": replication, "threads": 1}
    length = {} if replication < FULL_RECORDS else SHORT
    fit = lw.fit(record.y, record.x, **length, **options)
    scores = _posterior_scores("ours", fit, cell, record)
    if not length:
        table = fit.summary()
        mixed = (table.r_hat < 1.01).all() and (table.ess_bulk >= 400).all()
        warned = any("not mixed" in sentence for sentence in fit.warnings)
        scores |= {"ours mixed": mixed, "ours unmixed silently": not mixed and not warned}
    if cell.trend == "none":
        band = fit.trend(simultaneous=True)
        scores["ours not flat"] = band.lower.max() > band.upper.min()
        plain = lw.fit(record.y, record.x, noise="power-law", **length, **options)
        widths = [np.ptp(np.quantile(f.draws["slope"], [0.025, 0.975])) for f in (fit, plain)]
        scores["ours width"] = widths[0] / widths[1]

    seen = ~np.isnan(record.y)
    columns = np.column_stack([np.ones(cell.n), np.arange(cell.n), record.x])[seen]
    coefficients, errors = _newey_west(columns, record.y[seen])
    scores["Newey-West slope"] = abs(coefficients[1] - _slope(record.trend)) < 1.96 * errors[1]
    scores["Newey-West beta"] = abs(coefficients[2] - 1) < 1.96 * errors[2]
    if cell.gaps or replication >= (KO_RECORDS if cell in KO_TABLE else RIVAL_RECORDS):
        return scores

    line = coefficients[0] + coefficients[1] * np.arange(cell.n)
    scores["Newey-West error"] = np.mean((line - record.trend) ** 2)
    short = {"chains": 1, "warmup": 500, "draws": 1000, **options}
    noise = cell.noise.removesuffix("+white")
    fit = lw.fit(record.y, record.x, method="ko", noise=noise, **short)
    scores |= _posterior_scores("ko", fit, cell, record)
    fit = lw.fit(record.y, record.x, method="remenyi", **short)
    scores |= _posterior_scores("remenyi", fit, cell, record)
    adjusted = record.y - coefficients[2] * record.x
    scores["denoise error"] = np.mean((lw.denoise(adjusted, d=cell.d) - record.trend) ** 2)
    for name, smoother in (("BAYES.THR", rbridge.bayes_thr), ("smoots", rbridge.msmooth)):
        with contextlib.suppress(rbridge.RUnavailableError):
            if replication < R_RECORDS:
                scores[f"{name} error"] = np.mean((smoother(adjusted) - record.trend) ** 2)
    return scores


def _posterior_scores(method: str, fit: lw.Fit, cell: Cell, record: Record) -> dict[str, float]:
    scores = {}
    truths = {"d": cell.d, "slope": _slope(record.trend), "beta[x1]": 1}
    for name in truths.keys() & fit.draws.keys():
        lower, upper = np.quantile(fit.draws[name], [0.025, 0.975])
        scores[name.removesuffix("[x1]")] = lower <= truths[name] <= upper
    if "d" in fit.draws:
        scores["d bias"] = fit.draws["d"].mean() - cell.d
    # A fit's trend holds the covariate at its mean, and its level includes the noise's mean.
    band = fit.trend() - fit.draws["beta[x1]"].mean() * record.x.mean()
    shape = record.trend + record.noise_mean
    scores["band"] = np.mean((band.lower <= shape) & (shape <= band.upper))
    scores["error"] = np.mean((band["mean"] - record.trend) ** 2)
    return {f"{method} {measure}": value for measure, value in scores.items()}


def _slope(values: Array) -> float:
    centred = np.arange(len(values)) - (len(values) - 1) / 2
    return centred @ values / (centred @ centred)


def _newey_west(columns: Array, y: Array) -> tuple[Array, Array]:
    """Least squares, with Bartlett weights up to the usual lag of 4 (n / 100)^(2/9)."""
    inverse = np.linalg.pinv(columns)
    coefficients = inverse @ y
    influence = inverse * (y - columns @ coefficients)
    lags = int(4 * (len(y) / 100) ** (2 / 9))
    variances = (influence**2).sum(axis=1)
    for lag in range(1, lags + 1):
        products = (influence[:, lag:] * influence[:, :-lag]).sum(axis=1)
        variances += 2 * (1 - lag / (lags + 1)) * products
    return coefficients, np.sqrt(variances)
