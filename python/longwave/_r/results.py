"""What R keeps of each kind of result: its public attributes, and what its methods there need."""

import inspect
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._fit.result import Fit, assessment_of, record_of, to_bytes, write_page
from longwave._posterior.curves import average_curve, gaussian_residuals, residuals
from longwave._posterior.forecast.paths import simulated
from longwave._posterior.mean import Mean
from longwave._posterior.observations import Observations
from longwave._present.captions import (
    as_points,
    averaging_width,
    beside_trend,
    residuals_title,
    terms_taken_out,
    value_scale,
)
from longwave._present.estimates import modelled_slope_units
from longwave._present.finding import unreliability
from longwave._present.html_fit import Request
from longwave._r.networks import network_parts
from longwave._r.wording import in_r_terms
from longwave._support.checks import check_count, check_level, resolve_seed
from longwave._tools.memory import MemoryEstimate
from longwave._tools.memory.result import sample_of
from longwave._tools.memory.scales import scale_table
from longwave._tools.network import Network
from longwave._tools.variance.result import VarianceTest, freedom_of


def parts_of(result: object) -> dict[str, object]:
    """Return a result's parts by name, with its printed form as "report"."""
    public = {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}
    parts = {name: part for name, part in public.items() if not inspect.ismethod(part)}
    if isinstance(result, Fit):
        parts |= _fit_parts(result)
    elif isinstance(result, Network):
        parts |= network_parts(result)
    elif isinstance(result, MemoryEstimate):
        parts |= {"parameters": result.summary(), "scales": scale_table(sample_of(result), result)}
    elif isinstance(result, VarianceTest):
        parts["freedom"] = freedom_of(result).to_numpy()
    for name in {"warnings", "notes"} & public.keys():
        parts[name] = [in_r_terms(sentence) for sentence in public[name]]
    return parts | {"report": in_r_terms(str(result))}


def variance_summary(
    variances: NDArray[Any], counts: NDArray[Any], freedom: NDArray[Any], level: float
) -> pd.DataFrame:
    """Return `VarianceTest.summary(level)` from the parts that it depends on."""
    return VarianceTest(
        variances=pd.Series(variances),
        counts=pd.Series(counts),
        _freedom=pd.Series(freedom),
        statistic=np.nan,
        df=0,
        pvalue=np.nan,
        method="",
        noise={},
        seed=None,
        warnings=[],
    ).summary(level)


def overview(fit: Fit) -> dict[str, object]:
    """Return what R's figures and verbs need. It is asked for, since old fits do not hold it."""
    record = record_of(fit)
    data = record.data
    return {
        "observed": _points(Observations.of(record)),
        "adjusted": _points(beside_trend(record)[0]),
        "has_log_axis": value_scale(record) == "log",
        "is_averaged": averaging_width(record) > 1,
        "averaging": f"Points are means of {averaging_width(record):,} steps",
        "residuals": residuals(record),
        "gaussian_residuals": gaussian_residuals(record),
        "residuals_title": residuals_title(record),
        "fitted": average_curve(Mean.whole(record)),
        "taken_out": terms_taken_out(record),
        "as_points": as_points(record),
        "fault": unreliability(record, assessment_of(fit)),
        "trend": record.spec.trend,
        "is_logarithmic": data.transform is not None,
        "rate_units": modelled_slope_units(data),
    }


def _points(seen: Observations) -> dict[str, object]:
    return {"place": seen.places + 1, "value": seen.values, "sign": seen.signs}


def simulations(fit: Fit, nsim: int, seed: int) -> pd.DataFrame:
    return simulated(record_of(fit), check_count("nsim", nsim), resolve_seed(seed))


def crossing(
    fit: Fit, value: float, baseline: object, horizon: int | None, level: float
) -> pd.DataFrame:
    """Return it as one row, in which the times keep their kind even where they are missing."""
    found, kind = (
        fit.crossing(value, baseline, horizon, level),
        record_of(fit).data.grid.index.dtype,
    )
    times = found.drop("probability").to_dict()
    row = pd.DataFrame([times], dtype=kind if kind.kind in "mM" else None)
    return row.assign(probability=found["probability"])


def page(fit: Fit, path: str, level: float, call: str | None) -> None:
    write_page(fit, path, check_level(level), Request(call, spell=in_r_terms))


def _fit_parts(fit: Fit) -> dict[str, object]:
    data = record_of(fit).data
    return {
        "parameters": fit.summary(),
        "series": pd.Series(data.y, index=data.grid.index, name=data.title or "y"),
        "rows": data.rows.positions + 1,
        "covariates": record_of(fit).design.covariates,
        "scales": assessment_of(fit).scales,
        "state": bytearray(to_bytes(fit)),
    }
