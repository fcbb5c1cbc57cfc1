"""Rewrites a saved fit, in place, as the next version of the format would hold it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_KEPT_OF_A_LINE = 1000


def _from_version_1(saved: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
    """It held the draws in one array, and no events or loudness."""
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


def _from_version_2(saved: dict[str, Any], arrays: dict[str, NDArray[Any]]) -> None:
    """It held the terms that were fitted, and what was asked for only as the text of a call."""
    model, call = saved.pop("model"), saved["call"] or ""
    is_adaptive, is_free = model["method"] == "adaptive", bool(arrays["trend_mean"].size)
    spec = model | _asked_for(saved["terms"], saved["selectable"] if model["select"] else [])
    spec["robust"] = bool(arrays["left_out"].size) or "robust=True" in call
    if call and "cycles=" not in call:
        spec["cycles"] = None
    # Only a fit without a chain has no warm-up unasked.
    is_exact = call and is_adaptive and not saved["warmup"] and "warmup=0" not in call
    saved.update(
        spec=spec,
        warnings=[warning for warning in saved["warnings"] if warning not in saved["notes"]],
        family={},
        call=call or _likely_call(saved, spec, len(arrays["level"])),
        made_by="the earlier release of longwave that made it",
        engine="exact" if is_exact else "chain",
        has_tree=None if is_adaptive and model["trend"] == "wavelet" else False,
        has_lost_jumps=is_adaptive and is_free and "jumps" not in arrays,
        grid_is_chosen=any("uneven" in note for note in saved["notes"]),
    )
    for name in {"jumps", "bends", "wild_points"} - set(saved["arrays"]):
        arrays.setdefault(name, np.empty((0, 3)))
    if "change3" in (names := saved["noise_names"]):  # Flexible noise had no swing.
        arrays["noise"] = np.insert(arrays["noise"], [names.index("change3") + 1] * 3, 0, axis=1)
    if not arrays["kept"].size:
        _keep_draws(arrays)


def _keep_draws(arrays: dict[str, NDArray[Any]]) -> None:
    """Version 1 kept no draws of a line, nor did version 2 in saving such a fit again."""
    count = len(arrays["level"])
    arrays["kept"] = np.arange(0, count, -(-count // _KEPT_OF_A_LINE))
    for name in ("trend_draws", "loudness", "outlook", "season"):
        arrays[name] = np.empty((arrays["kept"].size, 0), np.float32)


def _asked_for(terms: list[dict[str, Any]], selectable: list[bool]) -> dict[str, Any]:
    """Return the options that give these terms."""
    kinds = ("cycle", "step", "bend", "decay", "covariate", "category", "lagged")
    own = {kind: [term for term in terms if term["kind"] == kind] for kind in kinds}
    asked: dict[str, Any] = {f"{k}s": [term["label"] for term in own[k]] for k in kinds[:4]}
    columns = [term["label"] for term in own["covariate"]]
    columns += [f"{t['label']}={level}" for t in own["category"] for level in t["levels"][1:]]
    asked["force_in"] = [name for name, free in zip(columns, selectable, strict=False) if not free]
    asked["lags"] = {term["label"]: [term["least"], term["most"]] for term in own["lagged"]}
    return {name: value for name, value in asked.items() if value or name == "cycles"}


def _likely_call(saved: dict[str, Any], spec: dict[str, Any], draws: int) -> str:
    run = {name: saved[name] for name in ("chains", "warmup", "seed")}
    options = spec | run | {"draws": draws // saved["chains"]}
    given = [f"{name}={value!r}" for name, value in options.items() if value or name in run]
    return (
        "# The first release did not save its calls. This one is rebuilt from the fit, so its\n"
        "# draws may differ. Add X, time and sigma if they were given.\n"
        f"longwave.fit(y, {', '.join(given)})"
    )


UPGRADES = {1: _from_version_1, 2: _from_version_2}
