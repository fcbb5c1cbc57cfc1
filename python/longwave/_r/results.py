"""What R keeps of each kind of result: its public attributes, and what its methods there need."""

import inspect
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from longwave._fit.result import Fit, assessment_of, record_of, to_bytes
from longwave._r.wording import in_r_terms
from longwave._tools.memory import MemoryEstimate
from longwave._tools.memory.result import sample_of
from longwave._tools.memory.scales import scale_table
from longwave._tools.variance.result import VarianceTest, freedom_of


def parts_of(result: object) -> dict[str, object]:
    """Return a result's parts by name, with its printed form as "report"."""
    public = {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}
    parts = {name: part for name, part in public.items() if not inspect.ismethod(part)}
    if isinstance(result, Fit):
        parts |= _fit_parts(result)
    elif isinstance(result, MemoryEstimate):
        parts |= {"parameters": result.summary(), "scales": scale_table(sample_of(result), result)}
    elif isinstance(result, VarianceTest):
        parts["freedom"] = freedom_of(result).to_numpy()
    if "warnings" in public:
        parts["warnings"] = [in_r_terms(sentence) for sentence in public["warnings"]]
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
