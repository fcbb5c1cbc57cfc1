"""Refuses series and designs that leave nothing, or no single thing, to estimate."""

from itertools import compress

import numpy as np
from numpy.typing import NDArray

from longwave._data.values import check_collinear
from longwave._model.design import Design
from longwave._model.options import Model
from longwave._support.blas import product

Floats = NDArray[np.float64]

# Observations that must be left over for the noise once each coefficient has taken one.
_SPARE_POINTS = 8
# A residual this small, relative to the spread, is rounding.
_EXACT = 1e-10


def check_design(design: Design, model: Model, observed: NDArray[np.intp]) -> None:
    """Refuse columns whose effects the points at `observed` cannot tell apart."""
    layout, columns = design.layout, design.matrix[observed]
    if not layout.names:
        return
    for step in layout.steps:
        if not observed[0] < step.position <= observed[-1]:
            raise ValueError(
                f"The step at {step.label} has observations on one side only; drop it from steps."
            )
    forced = ~np.array(design.selectable)
    if forced.sum() + 2 + _SPARE_POINTS > len(observed):
        advice = "force fewer in" if model.select else "drop some, or use select=True (--select)"
        raise ValueError(
            f"{forced.sum():,} covariates, cycles and steps are too many for "
            f"{len(observed):,} observed points; {advice}."
        )
    # With its centre back, a column that varies only by rounding is seen to be constant.
    columns += design.centres
    if not forced.all():
        check_collinear(columns, layout.names, pairs_only=True)
    names = list(compress(layout.names, forced))
    check_collinear(columns[:, forced], names)
    # The published models take time itself as a covariate.
    if model.trend != "constant" and model.method == "adaptive":
        line, columns = _unit_columns(observed[:, None])[:, 0], _unit_columns(columns)
        if involved := _explaining(line, columns, forced, layout.names, tolerance=1e-6):
            raise ValueError(
                f"{_quoted(involved)} make{'s' * (len(involved) == 1)} a straight line in time, "
                "which is collinear with the trend's own slope; drop it, or use trend='constant'."
            )


def check_noise_remains(y: Floats, design: Design, observed: NDArray[np.intp]) -> None:
    """Refuse a series that a line and the design reproduce exactly."""
    values = y[observed]
    rounding = 4 * np.finfo(float).eps * np.abs(values).max() / values.std()
    columns = _unit_columns(np.column_stack([observed, design.matrix[observed]]))
    forced = ~np.array([False, *design.selectable])
    if 2 * len(forced) < len(observed):
        forced[:] = True
    line = "a straight line in time"
    target = _unit_columns(values[:, None])[:, 0]
    names = [line, *design.layout.names]
    if involved := _explaining(target, columns, forced, names, tolerance=_EXACT + rounding):
        others = [name for name in involved if name is not line]
        parts = [line] * (involved[0] is line) + [_quoted(others)] * bool(others)
        raise ValueError(
            f"y is fitted exactly by {' and '.join(parts)}, which leaves no noise to model; "
            "check that y and X are the right columns."
        )


def _unit_columns(columns: NDArray[np.number]) -> Floats:
    unit = np.asarray(columns - columns.mean(axis=0), dtype=float)
    unit /= np.abs(unit).max(axis=0)
    unit /= np.sqrt(np.einsum("ij,ij->j", unit, unit))
    return unit


def _explaining(
    target: Floats, columns: Floats, joint: NDArray[np.bool_], names: list[str], *, tolerance: float
) -> list[str]:
    """Return the columns that reproduce `target`: any one alone, or the `joint` ones together."""
    cosines = product(columns.T, target)
    best = int(np.abs(cosines).argmax())
    if _length(target - cosines[best] * columns[:, best]) < tolerance:
        return [names[best]]
    if joint.sum() < 2:
        return []
    chosen = columns if joint.all() else columns[:, joint]
    inverse = np.linalg.inv(product(chosen.T, chosen) + 1e-13 * np.eye(chosen.shape[1]))
    weights, residual = np.zeros(len(inverse)), target
    for _ in range(3):  # The normal equations are quick, and refinement restores their accuracy.
        weights += inverse @ product(chosen.T, residual)
        residual = target - product(chosen, weights)
    if _length(residual) >= tolerance:
        return []
    return list(compress(compress(names, joint), np.abs(weights) > 1e-5))


def _length(vector: Floats) -> float:
    return float(np.sqrt(product(vector, vector)))


def _quoted(names: list[str]) -> str:
    listed = ", ".join(map(repr, names[:8])) + (" and others" if len(names) > 8 else "")
    return listed if len(names) == 1 else f"{listed} together"
