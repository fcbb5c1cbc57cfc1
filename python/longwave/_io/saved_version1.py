"""Rewrites a fit saved in format version 1 as version 2. It holds no events and no loudness."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def upgrade(saved: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
    """Change both in place."""
    cycle = ("label", "period", "start", "alternates")
    saved["terms"] = [
        *({"kind": "covariate", "label": name} for name in saved["covariates"]),
        *({"kind": "category", "label": k, "levels": v} for k, v in saved["categories"].items()),
        *({"kind": "cycle", **dict(zip(cycle, own, strict=True))} for own in saved["cycles"]),
        *({"kind": "step", "label": name, "position": at} for name, at in saved["steps"]),
    ]
    names, width = saved["parameters"], len(saved["selectable"])
    saved["chains"] = arrays["draws"].shape[1]
    draws = arrays["draws"].reshape(len(names), -1)
    # In order: the noise's values, the slope unless the trend is constant, the betas, the level.
    sloped = "slope" in names
    saved["noise_names"] = names[: (end := len(names) - 1 - width - sloped)]
    kept = arrays.get("trend_index", np.empty(0, np.int64))
    if saved["has_sigma"] != ("sigma" in arrays) or saved["has_trend_draws"] != bool(kept.size):
        raise ValueError("an array is absent")
    arrays.setdefault("trend_draws", np.empty((0, 0), np.float32))
    arrays.setdefault("trend_mean", np.empty(0))
    arrays.update(
        noise=draws[:end].T,
        slope=draws[end] * sloped,
        coefficients=draws[end + sloped : -1].T,
        level=draws[-1],
        tilts=np.zeros(width),
        kept=kept,
        net_slope=np.empty(0),
    )
    for name in ("loudness", "outlook", "season"):
        arrays[name] = np.empty((kept.size, 0), np.float32)
    saved.update(stalled=[], notes=[], misfit=None, call=None, arrays=[])
