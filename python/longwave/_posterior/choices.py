"""What is settled from the data, and not by an option: the rules, and the account of them."""

from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Self

import numpy as np

from longwave._data.directions import wrap_of
from longwave._data.faults import Status, UnfitError
from longwave._data.series import CheckedSeries, Stretch
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.identifiability import check_answerable, check_design
from longwave._model.spec import Spec
from longwave._model.terms import Cycle, Intervention, Lagged
from longwave._posterior.checks.calendar import (
    cycles_in,
    harmonics_among,
    possible_cycles,
    without_courses,
)
from longwave._posterior.checks.outliers import outliers_of
from longwave._posterior.checks.shapes import with_shapes
from longwave._posterior.checks.stalls import UNEXPLAINED, stalled_stretches
from longwave._posterior.checks.strict import strict_cycles
from longwave._posterior.checks.values import family_of
from longwave._posterior.record import Record
from longwave._posterior.shapes import changing_cycles, effect_kinds
from longwave._posterior.swing import Swing


@dataclass(frozen=True)
class Choices:
    """Plain values, as `Fit.choices` describes them. All that they come from is saved."""

    family: str
    skew: str | None
    bounds: list[float | None]
    rounding: float | None
    censored: int
    spread: str | None
    grid: str
    noise_step: int
    cycles: list[str]
    doubtful_cycles: list[str]
    changing_cycles: list[str]
    effects: dict[str, str]
    doubtful_effects: dict[str, str]
    set_aside: list[dict[str, str]]
    noise: str
    swing: dict[str, float] | None
    engine: str
    has_tree: bool | None

    @classmethod
    def of(cls, record: Record) -> Self:
        data, label = record.data, record.data.grid.label
        outliers = (Stretch(place, place + 1, "outlier") for place in data.left_out.tolist())
        return cls(
            family=record.family_name,
            skew=record.skew,
            spread=record.spread_trend,
            bounds=[data.family.low, data.family.high],
            rounding=data.family.grain or None,
            censored=0
            if data.censored is None
            else int(np.count_nonzero(data.censored[data.used_rows])),
            grid=data.span_grid.describe(),
            noise_step=record.posterior.stride,
            cycles=[cycle.label for cycle in record.cycles],
            doubtful_cycles=[
                c.label for c in record.design.of_kind(Cycle) if c not in record.cycles
            ],
            changing_cycles=[cycle.label for cycle in changing_cycles(record)],
            effects=effect_kinds(record),
            doubtful_effects=effect_kinds(record, doubtful=True),
            set_aside=[
                {"start": label(start), "end": label(stop - 1), "reason": kind}
                for start, stop, kind in sorted([*data.stalled, *outliers])
            ],
            noise=str(record.noise),
            swing=asdict(swing) if (swing := Swing.of(record)) else None,
            engine=record.posterior.engine,
            has_tree=record.posterior.has_tree,
        )


def settle(series: CheckedSeries, design: Design, spec: Spec) -> tuple[CheckedSeries, Design]:
    """Return the series and the design as they are to be fitted, or refuse them."""
    if spec.family is None and (wrap := wrap_of(series.y, series.title)):
        raise UnfitError(
            f"y looks like a direction in degrees, which wraps from {wrap}, so it has no mean or "
            "trend; fit its sine and cosine or, if it is no direction, add `family='gaussian'`.",
            Status.OUT_OF_RANGE,
        )
    if spec.transform is not None:
        if (faulty := np.flatnonzero(series.y <= 0)).size:
            raise UnfitError(
                f"y is {series.y[faulty[0]]:g} at {series.grid.label(int(faulty[0]))}, which has "
                "no logarithm; add a constant to y, make such values missing, or leave transform "
                "out.",
                Status.OUT_OF_RANGE,
            )
        series = replace(series, transform=spec.transform)
    if (design.variants or spec.interventions) and spec.method != "adaptive":
        raise ValueError(
            f"method {spec.method!r} cannot learn lags, decays or interventions; leave method out."
        )
    if waiting := _before_lags(series, design):
        series = replace(series, stalled=waiting)
        check_informative(series.y[series.used], "y without the points that its lags skip")
    check_answerable(series, design, has_line=spec.has_line)
    looks = spec.stalls == "drop" or (spec.stalls is None and spec.method == "adaptive")
    if looks and (stalled := stalled_stretches(series, judged=spec.stalls is None)):
        series = _checked_again(
            replace(series, stalled=waiting + stalled), design, spec, "stalled stretches"
        )
    series = replace(series, family=family_of(series, spec))
    if spec.finds_cycles:
        design = _with_cycles(series, design, spec)
    elif spec.allows_uneven_noise and any(cycle.course for cycle in design.of_kind(Cycle)):
        possible = possible_cycles(series, without_courses(design), all_doubtful=True)
        design = design.with_terms(harmonics_among(possible, design), series.rows)
    if spec.robust:
        series = _checked_again(
            replace(series, left_out=outliers_of(series, design)), design, spec, "outliers"
        )
    design = _with_interventions(series, design, spec)
    if spec.effects is None and any(term.is_free for term in design.of_kind(Intervention)):
        # Nothing would hold a control's curve at values that it takes only under a free effect.
        spec = replace(spec, effects="linear")
    design = with_shapes(series, design, spec)
    # Only now, since the shape of a periodic covariate's effect would pass for a cycle.
    if spec.finds_cycles and spec.allows_uneven_noise and not design.grid.is_dated:
        fuller = design.with_terms(strict_cycles(series, design), series.rows)
        design = with_shapes(series, fuller, spec, first=len(design.terms))
    return series, design


def _with_interventions(series: CheckedSeries, design: Design, spec: Spec) -> Design:
    """Under selection their effects are free, or controls would be chosen for resembling them."""
    given, observed = design.of_kind(Intervention), np.flatnonzero(series.used)
    seen = [term.seen_at(observed, is_free=any(design.selectable)) for term in given]
    if seen != given:
        design = design.without(Intervention).with_terms(seen, series.rows)
        check_design(design, observed, has_line=spec.has_line)
    return design


def _with_cycles(series: CheckedSeries, design: Design, spec: Spec) -> Design:
    """A named model gets the evident cycles, and any other is averaged over the possible ones."""
    family, averages = series.family, spec.allows_uneven_noise
    # Where a season lies wholly beyond a bound, only a prior can say how far.
    is_open = series.censored is not None or (family.low, family.high) != (None, None)
    cycles = (
        possible_cycles(series, design, all_doubtful=is_open)
        if averages or is_open
        else cycles_in(series, design)
    )
    fuller = design.with_terms(cycles, series.rows)
    with suppress(UnfitError):
        if cycles:
            check_design(fuller, np.flatnonzero(series.used), has_line=spec.has_line)
        return fuller
    # Too few points remain for them, or X already holds them.
    doubtful = possible_cycles(series, design, all_doubtful=True) if averages else []
    return design.with_terms(doubtful, series.rows)


def _before_lags(series: CheckedSeries, design: Design) -> tuple[Stretch, ...]:
    """Return the start of the series, if its delayed covariates reach back before it."""
    if not design.of_kind(Lagged):
        return ()
    first = int(np.isnan(design.matrix).any(axis=1).argmin())
    return (Stretch(series.span.start, first, UNEXPLAINED),) if first > series.span.start else ()


def _checked_again(
    series: CheckedSeries, design: Design, spec: Spec, without: str
) -> CheckedSeries:
    check_informative(series.y[series.used], f"y without its {without}", least=series.rows.fewest)
    check_answerable(series, design, has_line=spec.has_line)
    return series
