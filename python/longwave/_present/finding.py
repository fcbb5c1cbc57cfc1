"""The finding of a fit, as one sentence that can be quoted."""

import re

import numpy as np

from longwave._model.terms import Covariate, Step
from longwave._model.terms.bend import Bend
from longwave._model.terms.decay import Decay
from longwave._posterior.changes import Change, probable_changes
from longwave._posterior.record import Assessment, Record
from longwave._posterior.selection import inclusion
from longwave._present.estimates import Estimate, as_quoted, change_units, slope_units
from longwave._support.arrays import Floats
from longwave._support.wording import counted, listed, percent

_MOST_EFFECTS_QUOTED = 3
_MOST_CHANGES_QUOTED = 2
_LIKELY = 0.8


def unreliability(record: Record, assessment: Assessment) -> str | None:
    """Return a clause on why no figure of the fit should be quoted, if that is so."""
    return assessment.misfit or (None if record.has_mixed else "its chains have not mixed")


def closing_sentence(record: Record, assessment: Assessment, level: float) -> str:
    """Return the finding, with its units and intervals."""
    if fault := unreliability(record, assessment):
        return f"This fit cannot be relied on, because {fault}; see the warnings, and fit again."
    data, design = record.data, record.design
    # The names that a file's nameless columns get would not stand in a quotation.
    subject = re.sub(r"^(column \d+|value)$", "", data.title or "") or "the series"
    allowed = design.counts(in_trend=False)
    if record.posterior.slope.any():
        lead = _slope_clause(record, subject, level)
    elif allowed.pop(Step.noun, 0):
        lead = _step_clause(record, subject, level)
    else:
        lead = f"{subject} was fitted with a steady level{' at first' * record.is_curved}"
    terms = [f"a {noun}" if n == 1 else counted(n, noun) for noun, n in allowed.items() if n]
    lead += f", allowing for {listed([*terms, _noise_phrase(record, level)])}"
    first, last = (data.grid.label(k) for k in (data.span.start, data.span.stop - 1))
    start = "From step" if data.grid.unit == "step" else "From"
    clauses = "; ".join([lead, *_trend_clauses(record, level), *_covariate_clauses(record, level)])
    return f"{start} {first} to {last}, {clauses}."


def _step_clause(record: Record, subject: str, level: float) -> str:
    steps = [step for step in record.design.of_kind(Step) if not step.in_trend]
    if len(steps) > _MOST_EFFECTS_QUOTED:
        return f"{subject} was fitted with a level that steps {len(steps):,} times"
    sizes = [
        _effect(record, record.draws[f"step[{step.label}]"], f"at {step.label}", level)
        for step in steps
    ]
    return f"{subject} stepped by {listed(sizes)}"


def _effect(record: Record, draws: Floats, cause: str, level: float) -> str:
    size, units = Estimate.of(as_quoted(record.data, draws), level), change_units(record.data)
    return f"{size.show(size.mean)}{units} {cause} ({percent(level)} interval {size.interval})"


def _slope_clause(record: Record, subject: str, level: float) -> str:
    slope, units = (
        Estimate.of(as_quoted(record.data, record.draws["slope"]), level),
        slope_units(record.data),
    )
    average = record.is_curved
    if slope.lower <= 0 <= slope.upper:
        return (
            f"{subject} showed no clear rise or fall{' overall' * average} "
            f"(slope {slope.show(slope.mean)} {units}, {percent(level)} interval {slope.interval})"
        )
    low, high = (slope.show(limit) for limit in sorted([abs(slope.lower), abs(slope.upper)]))
    return (
        f"{subject} {'rose' if slope.mean > 0 else 'fell'} by {slope.show(abs(slope.mean))} "
        f"{units}{' on average' * average} ({percent(level)} interval {low} to {high})"
    )


def _trend_clauses(record: Record, level: float) -> list[str]:
    """Return what is known of the trend beyond its average slope."""
    data, clauses = record.data, []
    if "acceleration" in record.draws:
        size = Estimate.of(record.draws["acceleration"] * (100 if data.transform else 1), level)
        units = f"{slope_units(data)} squared"
        figures = f"{size.show(size.mean)} {units} ({percent(level)} interval {size.interval})"
        clauses.append(f"its acceleration was {figures}")
    known = [
        f"{_slope_change(record, record.draws[f'bend[{bend.label}]'], level)} at {bend.label}"
        for bend in record.design.of_kind(Bend)
    ]
    if 0 < len(known) <= _MOST_EFFECTS_QUOTED:
        clauses.append(f"it changed its slope by {listed(known)}")
    if decays := [decay.label for decay in record.design.of_kind(Decay)]:
        clauses.append(f"the trend includes a relaxation after {listed(decays)}")
    found = probable_changes(record)
    if len(found) > _MOST_CHANGES_QUOTED:
        clauses.append(f"it probably {listed(_dates_by_kind(record, found, level))}")
    elif found:
        clauses.append(f"it {listed([_change_phrase(record, change, level) for change in found])}")
    if any(change.kind == "jump" for change in found):
        net = Estimate.of(as_quoted(data, record.draws["net_slope"]), level)
        figures = f"{net.show(net.mean)} {slope_units(data)} ({net.interval})"
        clauses.append(f"without jumps its slope was {figures}")
    return clauses


def _slope_change(record: Record, draws: Floats, level: float) -> str:
    size = Estimate.of(as_quoted(record.data, draws), level)
    return f"{size.show(size.mean)} {slope_units(record.data)} ({size.interval})"


def _change_phrase(record: Record, change: Change, level: float) -> str:
    time, earliest, latest = map(record.data.grid.label, change.dates(level))
    when = f"at {time} (" if earliest == latest else f"near {time} ({earliest} to {latest}, "
    when += f"probability {change.probability:.2f})"
    size = Estimate.of(as_quoted(record.data, change.sizes), level)
    if change.kind == "bend":
        return f"changed its slope by {size.show(size.mean)} {slope_units(record.data)} {when}"
    way = "up" if size.mean > 0 else "down"
    return f"jumped {way} by {size.show(abs(size.mean))}{change_units(record.data)} {when}"


def _dates_by_kind(record: Record, found: list[Change], level: float) -> list[str]:
    dates: dict[str, list[str]] = {}
    for change in found:
        verb = "jumped" if change.kind == "jump" else "changed its slope"
        dates.setdefault(verb, []).append(record.data.grid.label(change.dates(level)[0]))
    return [f"{verb} near {listed(times)}" for verb, times in dates.items()]


def _covariate_clauses(record: Record, level: float) -> list[str]:
    names = record.design.covariates
    if any(record.design.selectable):
        shares = inclusion(record)[record.design.selectable[: len(names)]]
        likely = _some_of(list(shares.index[shares > 0.5]), counted(len(shares), "candidate"))
        return [f"it probably depends on {likely}"]
    effects = {name: Estimate.of(record.draws[f"beta[{name}]"], level) for name in names}
    if len(names) > _MOST_EFFECTS_QUOTED:
        clear = [name for name, effect in effects.items() if not effect.lower <= 0 <= effect.upper]
        among = _some_of(clear, counted(len(names), "covariate"))
        return [f"the {percent(level)} interval excludes zero for {among}"]
    changes = [
        _effect(record, record.draws[f"beta[{name}]"], term.cause(name, record.draws), level)
        for term in record.design.of_kind(Covariate)
        for name in dict.fromkeys(term.column_names)
    ]
    return [f"it changed by {listed(changes)}"] if changes else []


def _some_of(names: list[str], whole: str) -> str:
    return f"{listed(names)}, out of {whole}" if names else f"none of {whole}"


def _noise_phrase(record: Record, level: float) -> str:
    if "d" not in record.draws:
        return f"{record.noise} noise"
    d = Estimate.of(record.draws["d"], level)
    if record.spec.method == "ko":  # Its prior admits nothing but long memory.
        kind = "ARFIMA noise"
    elif np.mean(record.draws["d"] > 0.5) > _LIKELY:
        kind = "probably " * (d.lower <= 0.5) + "non-stationary noise"
    elif d.lower > 0:
        kind = "long-memory noise"
    elif d.upper < 0:
        kind = "anti-persistent noise"
    else:
        kind = (
            "noise with little or no long memory" if d.upper < 0.2 else "noise of uncertain memory"
        )
    return f"{kind} (d = {d.show(d.mean)}, {d.interval})"
