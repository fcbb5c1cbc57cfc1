"""Checks a finished fit, and words what is wrong as sentences that say what to do."""

import numpy as np
import pandas as pd

from longwave._posterior.checks.calendar import (
    added_cycles_note,
    confounded_cycle,
    left_out_cycles_warning,
)
from longwave._posterior.checks.found import family_note, widening_note
from longwave._posterior.checks.misfit import gross_misfit, misfit_warning, trend_or_memory_warning
from longwave._posterior.checks.octaves import scale_table
from longwave._posterior.checks.outliers import is_swamped, outliers_of
from longwave._posterior.checks.stalls import UNEXPLAINED, stalled_stretches
from longwave._posterior.record import SWAMPED, Assessment, Record
from longwave._posterior.shapes import found_shapes_note
from longwave._posterior.summary import ENOUGH_DRAWS, HIGHEST_R_HAT
from longwave._support.arrays import Integers
from longwave._support.wording import counted, listed

# Above this, chains may have settled on different explanations of the data.
_APART_R_HAT = 1.1
# d presses on a bound when this share of its draws lie within this distance of it.
_PRESSING_SHARE = 0.1
_NEAR_BOUND = 0.015
_MOST_NAMED = 5
# As a share of the series' own variance.
_NEGLIGIBLE_VARIANCE = 1e-13


def assess(record: Record) -> Assessment:
    data, diagnostics = record.data, record.posterior.diagnostics
    assert diagnostics is not None
    wild = _outliers(record)
    handled = wild if record.spec.allows_uneven_noise or data.left_out.size else None
    warnings = [
        mixing_warning(record.summary()),
        unsolved_gaps_warning(diagnostics.unsolved_gaps),
        _no_noise(record),
        _stalls(record),
        _long_gap(record),
        _bound(record),
        _flat_by_assumption(record),
        None if handled else wild,
        left_out_cycles_warning(data, record.design),
        misfit_warning(record, diagnostics),
        trend_or_memory_warning(record.draws, diagnostics.trend_size),
    ]
    notes = [
        *data.notes,
        added_cycles_note([c.label for c in record.cycles]) if record.spec.finds_cycles else None,
        family_note(record),
        found_shapes_note(record),
        _skipped_for_lags(record),
        handled,
        _unevenness(record),
        widening_note(record),
    ]
    scales = scale_table(diagnostics, data.values.size)
    if scales is not None:
        scales[["observed", "detrended", "fitted", "lower", "upper"]] *= data.scale**2
    return Assessment(
        list(filter(None, warnings)), scales, list(filter(None, notes)), gross_fault(record)
    )


def gross_fault(record: Record) -> str | None:
    """Return, as a clause, what is so wrong with the model that no figure of the fit holds."""
    assert record.posterior.diagnostics is not None
    if _no_noise(record):
        return "the model leaves next to no noise"
    is_plain = not record.spec.allows_uneven_noise and record.data.family.is_plain
    if is_plain and is_swamped(record.data, record.design):
        return SWAMPED
    if gross_misfit(record.posterior.diagnostics):
        return "its noise model misfits grossly"
    return confounded_cycle(record.data, record.design) if record.spec.has_line else None


def _stalls(record: Record) -> str | None:
    data = record.data
    published = record.spec.method != "adaptive" and record.spec.stalls is None
    stalled = stalled_stretches(data) if published else data.stalled
    stalled = tuple(stretch for stretch in stalled if stretch.kind != UNEXPLAINED)
    if not stalled:
        return None
    spans = [
        f"{kind} from {data.grid.label(a)} to {data.grid.label(b - 1)}" for a, b, kind in stalled
    ]
    done = (
        f"which method {record.spec.method!r} takes as measured"
        if published
        else "and was treated as missing there"
    )
    return f"The series is {listed(spans, _MOST_NAMED)}, {done}; check the source."


def _skipped_for_lags(record: Record) -> str | None:
    data = record.data
    if not data.stalled or data.stalled[0].kind != UNEXPLAINED:
        return None
    return (
        f"The fit starts at {data.grid.label(data.span.start)}, since the lags need earlier values "
        "of X; to use the start too, give X for those earlier times."
    )


def _unevenness(record: Record) -> str | None:
    posterior = record.posterior
    ways = {"along the record": posterior.loudness != 1, "with the season": posterior.season != 0}
    clear = [way for way, used in ways.items() if used.size and used.any(axis=1).mean() > 0.9]
    if not clear:
        return None
    return (
        f"The noise's size changes {listed(clear)}, which the fit allows for; see `noise_level()`."
    )


def unsolved_gaps_warning(count: int) -> str | None:
    if not count:
        return None
    return (
        f"The missing values could not be drawn exactly in {counted(count, 'sweep')}, so the "
        "intervals may be off; fit the stretches between long gaps apart, or simplify the noise."
    )


def mixing_warning(summary: pd.DataFrame) -> str | None:
    ess, r_hat = summary["ess_bulk"], summary["r_hat"]
    faults = []
    if r_hat.max() >= HIGHEST_R_HAT:
        faults.append(
            f"R-hat is {r_hat.max():.3f} for {r_hat.idxmax()} (it should be below {HIGHEST_R_HAT})"
        )
    if ess.min() < ENOUGH_DRAWS:
        faults.append(
            f"{ess.idxmin()} has {int(ess.min())} effective draws (it should have {ENOUGH_DRAWS})"
        )
    if not faults:
        return None
    advice = "ask for more draws, or simplify the model"
    if r_hat.max() > _APART_R_HAT:
        advice = (
            "do not quote these intervals, and if more draws do not help, "
            "see `plot_diagnostics()` and try another trend or noise model"
        )
    return f"The chains have not mixed well enough: {' and '.join(faults)}; {advice}."


def _no_noise(record: Record) -> str | None:
    variance = record.posterior.noise[:, record.noise.shape_count :].sum(axis=1)
    if record.data.sigma is not None or np.median(variance) > _NEGLIGIBLE_VARIANCE:
        return None
    return (
        "The model leaves next to no noise, so d and the intervals mean little; check that y is "
        "measured, and is not a formula, an interpolation or one value repeated."
    )


def _long_gap(record: Record) -> str | None:
    observed = np.flatnonzero(record.data.used)
    jumps = np.diff(observed)
    if not record.posterior.has_free_trend or 2 * jumps.max() < jumps.sum():
        return None
    return (
        f"The gap after {record.data.grid.label(int(observed[jumps.argmax()]))} is over half of "
        "the record, so the trend there and its slope rest on the prior; check the times, fit the "
        "parts apart, or use `trend='linear'`."
    )


def _bound(record: Record) -> str | None:
    if "d" not in record.draws:
        return None
    d, (low, high) = record.draws["d"], record.noise.bounds[record.noise.names.index("d")]
    if record.spec.method == "ko":
        low, high = 0.0, 0.5
    if np.mean(d > high - _NEAR_BOUND) > _PRESSING_SHARE:
        if high < 1:
            advice = "the noise may be non-stationary, so use the default method and noise"
        else:
            advice = (
                "the series is smoother than this noise can be, so add an AR term or difference it"
            )
        return f"d presses on its upper bound of {high:g}; {advice}."
    if np.mean(d < low + _NEAR_BOUND) > _PRESSING_SHARE:
        if low < 0:
            advice = "if the series was differenced, fit the original, and otherwise add an MA term"
        else:
            advice = "the noise may have no long memory, so use the default method"
        return f"d presses on its lower bound of {low:g}; {advice}."
    return None


def _flat_by_assumption(record: Record) -> str | None:
    if record.spec.method != "ko" or record.spec.trend != "wavelet" or record.posterior.slope.any():
        return None
    return (
        "Method 'ko' found no coefficient large enough to set its prior, so its trend is flat by "
        "assumption; use the default method or `trend='linear'`."
    )


def _outliers(record: Record) -> str | None:
    data = record.data
    if data.left_out.size:
        return (
            f"{_points(record, data.left_out)} left out as outlying, "
            "and treated as missing; check against the source."
        )
    if record.spec.allows_uneven_noise:
        posterior = record.posterior
        counts = np.bincount(posterior.wild_points.positions)
        wild = data.span.start + np.flatnonzero(2 * counts > posterior.kept.size)
    else:
        wild = outliers_of(data, record.design) if data.family.is_plain else data.left_out
    if not wild.size:
        return None
    if record.spec.allows_uneven_noise:
        return (
            f"{_points(record, wild)} found far from the neighbouring values, and given little "
            "weight; check the source, or leave such points out with `robust=True`."
        )
    return (
        f"{_points(record, wild)} found far from the neighbouring values, which can distort d and "
        "the trend; check the source, or leave such points out with `robust=True`."
    )


def _points(record: Record, positions: Integers) -> str:
    times = [record.data.grid.label(int(position)) for position in positions[:_MOST_NAMED]]
    if len(positions) == 1:
        return f"The point at {times[0]} was"
    more = ", ..." if len(positions) > _MOST_NAMED else ""
    return f"{len(positions):,} points (at {', '.join(times)}{more}) were"
