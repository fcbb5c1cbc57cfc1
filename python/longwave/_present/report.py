"""The printed report: the model, a table, warnings, and the finding in one sentence."""

import math
import textwrap
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from longwave._posterior.record import Floats, Record
from longwave._posterior.selection import inclusion, top_models
from longwave._present.estimates import Estimate, counted, listed, percent, rounded, slope_units
from longwave._present.finding import closing_sentence

Draws = Mapping[str, Floats]

_WIDTH = 96
_MOST_COVARIATE_ROWS = 30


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
    counts = {"cycle": len(layout.cycles), "step": len(layout.steps)}
    terms += [counted(count, noun) for noun, count in counts.items() if count]
    terms.append(f"{record.noise} noise" + " with known errors" * (data.sigma is not None))
    chains, length = record.draws["_level"].shape
    method = f"{model.method} method" + (f", {model.wavelet}" if model.wavelet else "")
    return [
        f"Series:  {name}, {data.grid.window(span.start, span.stop).describe()}; "
        f"{observed:,} observed, {missing:,} missing",
        f"Model:   {' + '.join(terms)}",
        f"Sampler: {method}, {counted(chains, 'chain')} of {length:,} draws, seed {record.seed}",
    ]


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


def _aligned(rows: list[list[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    ]


def _wrapped(text: str, indent: int = 0) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)
