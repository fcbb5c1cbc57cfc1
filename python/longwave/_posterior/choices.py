"""What is settled from the data, and not by an option: the rules, and the account of them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longwave._data.faults import Status, UnfitError
from longwave._data.series import CheckedSeries, Stretch
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.identifiability import check_answerable, check_design
from longwave._model.spec import Spec
from longwave._model.terms import Cycle, Lagged
from longwave._posterior.checks.calendar import cycles_in
from longwave._posterior.checks.outliers import outliers_of
from longwave._posterior.checks.stalls import UNEXPLAINED, stalled_stretches
from longwave._posterior.record import Record


@dataclass(frozen=True)
class Choices:
    """Plain values, as `Fit.choices` describes them. All that they come from is saved."""

    grid: str
    cycles: list[str]
    set_aside: list[dict[str, str]]
    noise: str
    engine: str
    has_tree: bool | None

    @classmethod
    def of(cls, record: Record) -> Self:
        data, label = record.data, record.data.grid.label
        outliers = (Stretch(place, place + 1, "outlier") for place in data.left_out.tolist())
        return cls(
            grid=data.span_grid.describe(),
            cycles=[cycle.label for cycle in record.design.of_kind(Cycle)],
            set_aside=[
                {"start": label(start), "end": label(stop - 1), "reason": kind}
                for start, stop, kind in sorted([*data.stalled, *outliers])
            ],
            noise=str(record.noise),
            engine=record.posterior.engine,
            has_tree=record.posterior.has_tree,
        )


def settle(series: CheckedSeries, design: Design, spec: Spec) -> tuple[CheckedSeries, Design]:
    """Return the series and the design as they are to be fitted, or refuse them."""
    if spec.transform is not None:
        if (faulty := np.flatnonzero(series.y <= 0)).size:
            raise UnfitError(
                f"y is {series.y[faulty[0]]:g} at {series.grid.label(int(faulty[0]))}, which has "
                "no logarithm; add a constant to y, make such values missing, or leave transform "
                "out.",
                Status.OUT_OF_RANGE,
            )
        series = replace(series, transform=spec.transform)
    if design.variants and spec.method != "adaptive":
        raise ValueError(f"method {spec.method!r} cannot learn lags or decays; leave method out.")
    if waiting := _before_lags(series, design):
        series = replace(series, stalled=waiting)
        check_informative(series.y[series.used], "y without the points that its lags skip")
    check_answerable(series, design, has_line=spec.has_line)
    if spec.method == "adaptive" and (stalled := stalled_stretches(series.y)):
        series = _checked_again(
            replace(series, stalled=waiting + stalled), design, spec, "stalled stretches"
        )
    if spec.finds_cycles and (cycles := cycles_in(series, design)):
        with suppress(UnfitError):  # Too few points remain for them, or X already holds them.
            check_design(
                fuller := design.with_terms(cycles),
                np.flatnonzero(series.used),
                has_line=spec.has_line,
            )
            design = fuller
    if spec.robust:
        series = _checked_again(
            replace(series, left_out=outliers_of(series, design)), design, spec, "outliers"
        )
    return series, design


def _before_lags(series: CheckedSeries, design: Design) -> tuple[Stretch, ...]:
    """Return the start of the series, if its delayed covariates reach back before it."""
    if not design.of_kind(Lagged):
        return ()
    first = int(np.isnan(design.matrix).any(axis=1).argmin())
    return (Stretch(series.span.start, first, UNEXPLAINED),) if first > series.span.start else ()


def _checked_again(
    series: CheckedSeries, design: Design, spec: Spec, without: str
) -> CheckedSeries:
    check_informative(series.y[series.used], f"y without its {without}")
    check_answerable(series, design, has_line=spec.has_line)
    return series
