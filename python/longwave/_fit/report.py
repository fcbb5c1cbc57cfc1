"""The printed report: the model, a table, warnings, and the finding in one sentence."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from longwave._fit.record import Floats, Record
from longwave._fit.selection import inclusion, top_models
from longwave._fit.wording import Estimate, counted, listed, percent, rounded, slope_units

Draws = Mapping[str, Floats]

_WIDTH = 96
_MOST_COVARIATE_ROWS = 30
_MOST_EFFECTS_QUOTED = 3


def report(
    record: Record, draws: Draws, summary: pd.DataFrame, warnings: Sequence[str], level: float
) -> str:
    """Return the whole report."""
    sections = [
        _heading(record),
        _parameter_table(record, summary, level),
        [_wrapped(note) for note in _notes(record, draws)],
        _noise_table(record),
        _subset_table(record),
        [_wrapped(f"Warning: {warning}", indent=2) for warning in warnings],
        # Left on one line, so that it can be copied and searched for.
        [closing_sentence(record, draws, level)],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def closing_sentence(record: Record, draws: Draws, level: float) -> str:
    """Return the finding, with its units and intervals."""
    data = record.data
    # A file without a header names its columns by number, which would not stand in a quotation.
    subject = re.sub(r"^column \d+$", "", data.name or "") or "the series"
    sloped = bool(record.slopes.any())
    findings = [_slope_clause(record, draws, subject, level)] if sloped else []
    findings += _covariate_clauses(record, draws, "it" if findings else subject, level)
    noise = _noise_phrase(record, draws, level)
    if findings:
        others = _other_terms(record)
        if sloped and (count := len(record.design.layout.covariates)):
            others.insert(0, "the covariate" + "s" * (count > 1))
        findings[0] += f", allowing for {listed([*others, noise])}"
    else:
        findings = [f"{subject} varied about a steady level as {noise}"]
    first, last = (data.grid.label(k) for k in (data.span.start, data.span.stop - 1))
    start = "From step" if data.grid.unit == "step" else "From"
    return f"{start} {first} to {last}, {'; '.join(findings)}."


def _heading(record: Record) -> list[str]:
    data, model, layout = record.data, record.model, record.design.layout
    span, observed = data.span, int(np.count_nonzero(~np.isnan(data.y)))
    missing = span.stop - span.start - observed
    name = (data.name or "y") + (f" ({data.units})" if data.units else "")
    terms = [f"{model.trend} trend"]
    if layout.covariates:
        terms.append(
            counted(len(layout.covariates), "candidate covariate" if model.select else "covariate")
        )
    terms += _other_terms(record, article=False)
    terms.append(f"{record.noise} noise" + " with known errors" * (data.sigma is not None))
    chains, length = record.draws["_level"].shape
    method = f"{model.method} method" + (f", {model.wavelet}" if model.wavelet else "")
    return [
        f"Series:  {name}, {data.grid.window(span.start, span.stop).describe()}; "
        f"{observed:,} observed, {missing:,} missing",
        f"Model:   {' + '.join(terms)}",
        f"Sampler: {method}, {counted(chains, 'chain')} of {length:,} draws, seed {record.seed}",
    ]


def _other_terms(record: Record, *, article: bool = True) -> list[str]:
    layout = record.design.layout
    counts = ((len(layout.cycles), "cycle"), (len(layout.steps), "step"))
    return [f"a {noun}" if article and n == 1 else counted(n, noun) for n, noun in counts if n]


def _parameter_table(record: Record, summary: pd.DataFrame, level: float) -> list[str]:
    names = [f"beta[{name}]" for name in record.design.layout.covariates]
    shares = dict(zip(names, inclusion(record), strict=True)) if record.model.select else {}
    hidden = sorted(names, key=lambda name: -shares.get(name, 0))[_MOST_COVARIATE_ROWS:]
    tails = percent((1 - level) / 2), percent((1 + level) / 2)
    rows = [["", "mean", "sd", *tails, "ess", "r_hat"] + ["inclusion"] * bool(shares)]
    for name, mean, sd, lower, upper, ess, r_hat in summary.drop(index=hidden).itertuples():
        numbers = [rounded(value, sd) for value in (mean, sd, lower, upper)]
        share = [f"{shares[name]:.3f}" if name in shares else ""] * bool(shares)
        rows.append([name, *numbers, f"{ess:.0f}", f"{r_hat:.3f}", *share])
    more = [f"... and {counted(len(hidden), 'more covariate')}; see summary() or --json."]
    return _aligned(rows) + more * bool(hidden)


def _notes(record: Record, draws: Draws) -> list[str]:
    notes = []
    if "slope" in draws:
        meaning = ", along the straight line nearest the trend" * (record.trend is not None)
        own = "" if record.data.units else "the series' own units "
        notes.append(f"The slope is in {own}{slope_units(record.data)}{meaning}.")
    if "d" in draws:
        notes.append(_memory_note(Estimate.of(draws["d"])))
    for name, levels in record.design.layout.categories.items():
        notes.append(f"The categories of {name} are compared with {levels[0]}.")
    if record.design.layout.cycles:
        grid, cycle = record.data.grid, max(record.design.layout.cycles, key=lambda c: c.period)
        turn = (draws[f"phase[{cycle.label}]"].mean() - cycle.start) / (2 * math.pi) % 1
        peak = int(np.abs(grid.elapsed() - turn * cycle.period).argmin())
        notes.append(
            f"Phases are in radians; the {cycle.label} cycle first peaks near {grid.label(peak)}."
        )
    return notes


def _memory_note(d: Estimate) -> str:
    index = f"a spectral index of {d.show(-2 * d.mean)}"
    if d.mean >= 0.5:
        return f"d gives {index} (white noise has 0, flicker noise -1 and a random walk -2)."
    return f"d gives a Hurst exponent of {d.show(d.mean + 0.5)} and {index}."


def _noise_table(record: Record) -> list[str]:
    table = record.noise_comparison
    if table is None:
        return []
    rows = [["Noise models compared", "d", "delta BIC", "weight"]]
    for name, row in table.iterrows():
        rows.append(
            [f"  {name}", f"{row['d']:.3f}", f"{row['delta_bic']:.1f}", f"{row['weight']:.3f}"]
        )
    return _aligned(rows)


def _subset_table(record: Record) -> list[str]:
    if not any(record.design.selectable):
        return []
    best = top_models(record, 5)
    subsets = [listed(subset, most=9) or "no covariates" for subset in best["covariates"]]
    shares = best["probability"]
    return [
        "Most probable subsets",
        *(f"  {p:.3f}  {s}" for p, s in zip(shares, subsets, strict=True)),
    ]


def _slope_clause(record: Record, draws: Draws, subject: str, level: float) -> str:
    slope, units = Estimate.of(draws["slope"], level), slope_units(record.data)
    average = record.trend is not None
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


def _covariate_clauses(record: Record, draws: Draws, subject: str, level: float) -> list[str]:
    layout = record.design.layout
    names = layout.covariates
    if any(record.design.selectable):
        shares = inclusion(record)[record.design.selectable[: len(names)]]
        likely = _some_of(list(shares.index[shares > 0.5]), counted(len(shares), "candidate"))
        return [f"{subject} probably depends on {likely}"]
    effects = {name: Estimate.of(draws[f"beta[{name}]"], level) for name in names}
    if len(names) > _MOST_EFFECTS_QUOTED:
        clear = [name for name, effect in effects.items() if not effect.lower <= 0 <= effect.upper]
        return [f"{subject} clearly depends on {_some_of(clear, counted(len(names), 'covariate'))}"]
    units = f" {record.data.units}" if record.data.units else ""
    changes = [
        f"{effect.show(effect.mean)}{units} {'per unit of' if name in layout.numeric else 'for'} "
        f"{name} ({percent(level)} interval {effect.interval})"
        for name, effect in effects.items()
    ]
    return [f"{subject} changed by {listed(changes)}"] if changes else []


def _some_of(names: list[str], whole: str) -> str:
    return f"{listed(names)}, out of {whole}" if names else f"none of {whole}"


def _noise_phrase(record: Record, draws: Draws, level: float) -> str:
    if "d" not in draws:
        return f"{record.noise} noise"
    d = Estimate.of(draws["d"], level)
    if record.model.method == "ko":  # Its prior admits nothing but long memory.
        kind = "ARFIMA noise"
    elif d.lower > 0:
        kind = "non-stationary noise" if d.lower > 0.5 else "long-memory noise"
    elif d.upper < 0:
        kind = "anti-persistent noise"
    else:
        kind = (
            "noise with little or no long memory" if d.upper < 0.2 else "noise of uncertain memory"
        )
    return f"{kind} (d = {d.show(d.mean)}, {d.interval})"


def _aligned(rows: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    ]


def _wrapped(text: str, indent: int = 0) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)
