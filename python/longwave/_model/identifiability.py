"""Refuses series and designs that leave nothing, or no single thing, to estimate."""

from itertools import compress

import numpy as np
from numpy.typing import NDArray

from longwave._data.collinearity import check_collinear
from longwave._data.faults import Status, UnfitError
from longwave._data.series import CheckedSeries
from longwave._data.values import check_magnitude
from longwave._model.design import Design
from longwave._support.arrays import Flags, Floats, Integers
from longwave._support.blas import one_blas_thread

# Observations that must be left over for the noise once each coefficient has taken one.
_SPARE_POINTS = 8
# A residual this small, relative to the spread, is rounding.
_EXACT = 1e-10


@one_blas_thread()
def check_answerable(series: CheckedSeries, design: Design, *, has_line: bool) -> None:
    """Refuse a series that cannot be fitted. `has_line` says that the model has its own slope."""
    check_magnitude(series.y, "y")
    observed = np.flatnonzero(series.used)
    check_design(design, observed, has_line=has_line)
    _check_noise_remains(series.modelled, design, observed)


def check_design(design: Design, observed: Integers, *, has_line: bool) -> None:
    """Refuse columns whose effects the points at `observed` cannot tell apart."""
    if not design.typical.any():
        return
    if np.isnan(design.matrix[observed]).any():
        raise UnfitError("X is missing where y is observed; fill it in.", Status.MISSING_X)
    for term in design.terms:
        term.check(observed)
    columns, all_names, forced = _one_model(design, observed)
    if has_too_many(design, len(observed)):
        advice = "force fewer in" if not forced.all() else "drop some, or use `select=True`"
        raise UnfitError(
            f"{forced.sum():,} covariates, cycles and steps are too many for "
            f"{len(observed):,} observed points; {advice}."
        )
    # With its centre back, a column that varies only by rounding is seen to be constant.
    columns += design.centres[design.typical]
    if not forced.all():
        check_collinear(columns, all_names, pairs_only=True)
    names = list(compress(all_names, forced))
    check_collinear(columns[:, forced], names)
    if has_line:
        line, columns = _unit_columns(observed[:, None])[:, 0], _unit_columns(columns)
        # Months and years differ in length, so a time in decimals strays a little from the line.
        stray = 0.1 if design.grid.own_times is None else 0.35
        tolerance = max(
            stray * (design.grid.is_dated or design.grid.is_chosen) / observed.std(), 1e-6
        )
        if involved := _explaining(line, columns, forced, all_names, tolerance=tolerance):
            raise UnfitError(
                f"{_together(involved)} make{'s' * (len(involved) == 1)} a straight line in time, "
                "which is collinear with the trend's own slope; drop it, or use `trend='constant'`."
            )


def has_too_many(design: Design, points: int) -> bool:
    """Whether the columns that are always in leave too few points for the noise."""
    forced = design.typical & ~np.array(design.selectable, dtype=bool)
    return int(forced.sum()) + 2 + _SPARE_POINTS > points


def _one_model(design: Design, observed: Integers) -> tuple[Floats, list[str], Flags]:
    """Return the typical columns at `observed`, their names, and which are always in."""
    typical = design.typical
    forced = ~np.array(design.selectable, dtype=bool)[typical]
    return design.matrix[observed][:, typical], list(compress(design.names, typical)), forced


def _check_noise_remains(y: Floats, design: Design, observed: NDArray[np.intp]) -> None:
    """Refuse a series that a line and the design reproduce exactly."""
    values = y[observed]
    rounding = 4 * np.finfo(float).eps * np.abs(values).max() / values.std()
    columns, names, forced = _one_model(design, observed)
    columns, forced = _unit_columns(np.column_stack([observed, columns])), np.append(True, forced)
    if 2 * len(forced) < len(observed):
        forced[:] = True
    line = "a straight line in time"
    target = _unit_columns(values[:, None])[:, 0]
    names = [line, *names]
    if involved := _explaining(target, columns, forced, names, tolerance=_EXACT + rounding):
        others = [name for name in involved if name is not line]
        parts = [line] * (involved[0] is line) + [_together(others)] * bool(others)
        raise UnfitError(
            f"y is fitted exactly by {' and '.join(parts)}, which leaves no noise to model; "
            "check that y and X are the right columns.",
            Status.NO_NOISE,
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
    cosines = target @ columns
    best = int(np.abs(cosines).argmax())
    if np.linalg.norm(target - cosines[best] * columns[:, best]) < tolerance:
        return [names[best]]
    if joint.sum() < 2:
        return []
    chosen = columns if joint.all() else columns[:, joint]
    inverse = np.linalg.inv(chosen.T @ chosen + 1e-13 * np.eye(chosen.shape[1]))
    weights, residual = np.zeros(len(inverse)), target
    for _ in range(3):  # The normal equations are quick, and refinement restores their accuracy.
        weights += inverse @ (residual @ chosen)
        residual = target - chosen @ weights
    if np.linalg.norm(residual) >= tolerance:
        return []
    return list(compress(compress(names, joint), np.abs(weights) > 1e-5))


def _together(names: list[str]) -> str:
    shown = ", ".join(map(repr, names[:8])) + " and others" * (len(names) > 8)
    return shown + " together" * (len(names) > 1)
