"""The printed report: the model, a table, warnings, and the finding in one sentence."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from longwave._model.terms import Curvature, Cycle
from longwave._posterior.changes import PROBABLE, find_changes, has_changes
from longwave._posterior.choices import Choices
from longwave._posterior.impact import impacts
from longwave._posterior.noise import amplitude_table
from longwave._posterior.record import Record
from longwave._posterior.selection import forced_in, inclusion, top_models
from longwave._posterior.shapes import effect_kinds, found_shapes
from longwave._posterior.swing import Swing
from longwave._present.estimates import Estimate, modelled_slope_units, period_in_words
from longwave._support.wording import counted, listed, percent, rounded

_WIDTH = 96
_MOST_COVARIATE_ROWS = 30
_WORTH_NAMING = 0.2


@dataclass(frozen=True)
class Section:
    """A table under its header, and sentences on how to read it. Either may be empty."""

    title: str
    rows: list[list[str]]
    remarks: list[str] = field(default_factory=list)


def report(record: Record, notes: Sequence[str], warnings: Sequence[str], level: float) -> str:
    """Return all of the report but its closing sentence."""
    blocks = [
        [_heading_line(name, text) for name, text in heading(record).items()],
        *(lines for section in sections(record, level) for lines in as_text(section)),
        [wrapped(f"Note: {note}", indent=2) for note in notes],
        [wrapped(f"Warning: {warning}", indent=2) for warning in warnings],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _heading_line(name: str, text: str) -> str:
    line = f"{name + ':':8} {text}"
    return wrapped(line, indent=9) if name in ("Values", "Chosen") else line


def sections(record: Record, level: float) -> list[Section]:
    """Return what stands between the heading and the notes."""
    every = [
        _parameters(record, record.summary(level), level),
        _impacts(record, level),
        _changes(record, level),
        Section("Noise amplitudes", _amplitude_rows(record, level)),
        Section("Noise models compared", _noise_rows(record)),
        Section("Most probable subsets", _subset_rows(record)),
    ]
    return [section for section in every if section.rows or section.remarks]


def as_text(section: Section) -> list[list[str]]:
    """Return the lines of its table, and those of its remarks."""
    return [aligned(section.rows), [wrapped(remark) for remark in section.remarks]]


def heading(record: Record) -> dict[str, str]:
    data, spec = record.data, record.spec
    missing = int(np.count_nonzero(np.isnan(data.y[data.span])))
    observed = data.span_grid.size - missing
    name = (data.title or "y") + (f" ({data.units})" if data.units else "")
    name += ", in logarithms" * bool(data.transform)
    known = record.counts(in_trend=True).items()
    shapes = listed([counted(n, noun) for noun, n in known if noun != Curvature.noun])
    terms = [f"{spec.trend} trend" + f" with {shapes}" * bool(shapes)]
    for noun, count in record.counts(in_trend=False).items():
        terms.append(counted(count, "candidate " * (spec.select and noun == "covariate") + noun))
    terms.append(f"{record.noise} noise" + " with known errors" * (data.sigma is not None))
    chains, length = record.draws["sigma2"].shape
    method = f"{spec.method} method" + (f", {spec.wavelet}" if spec.wavelet else "")
    run = f"{counted(chains, 'chain')} of {length:,} draws"
    if record.posterior.engine == "exact":
        run = f"no chain needed, {chains * length:,} independent draws"
    counts = f"{observed:,} observed, {missing:,} missing"
    facts = {
        "Series": f"{name}, {data.span_grid.describe()}; {counts}",
        "Values": "; ".join(_values(record)),
        "Model": " + ".join(terms),
        "Chosen": "; ".join(_chosen(record)),
        "Sampler": f"{method}, {run}, seed {record.seed}",
    }
    return {title: fact for title, fact in facts.items() if fact}


def _values(record: Record) -> Iterator[str]:
    """Yield the ways in which the values are not Gaussian and exact."""
    data, family, name = record.data, record.data.family, record.family_name
    skew = f"skewed to the {record.skew}" if record.skew and name != "counts" else ""
    if kind := ", ".join(filter(None, [name * (name not in ("gaussian", "skewed")), skew])):
        yield kind
    if family.low is not None and name != "counts":
        yield f"never below {family.low:g}"
    if family.high is not None:
        yield f"never above {family.high:g}"
    if family.grain and name != "counts":
        yield f"rounded to {family.grain:g}"
    for sign, noun in ((-1, "upper limit"), (1, "lower limit")):
        if data.censored is not None and (count := np.sum(data.censored[data.used_rows] == sign)):
            yield counted(int(count), noun)
    if data.exposure is not None:
        yield "given at the mean exposure"


def _chosen(record: Record) -> Iterator[str]:
    """Yield the choices that were left to the data."""
    choices, spec = Choices.of(record), record.spec
    if record.data.grid.is_chosen:
        yield "the grid, for uneven times"
    if spec.finds_cycles and choices.cycles:
        yield f"the cycle{'s' * bool(choices.cycles[1:])} {listed(choices.cycles, 15)}"
    yield from found_shapes(record)
    if doubtful := choices.doubtful_cycles:
        yield f"{counted(len(doubtful), 'doubtful cycle')} averaged over"
    if choices.noise_step > 1:
        yield f"noise learned over {choices.noise_step:,} steps at a time"
    if choices.spread:
        yield f"a spread that {choices.spread}"
    if count := np.count_nonzero(~np.isnan(record.data.y) & ~record.data.used):
        reasons = dict.fromkeys(stretch["reason"] for stretch in choices.set_aside)
        yield f"{counted(int(count), 'value')} set aside ({', '.join(reasons)})"
    if record.noise_comparison is not None:
        yield f"{choices.noise} noise"
    if spec.finds_changes and spec.trend == "wavelet" and choices.has_tree is not None:
        yield f"a trend {'with' if choices.has_tree else 'without'} wavelet detail"


def _parameters(record: Record, summary: pd.DataFrame, level: float) -> Section:
    names = [f"beta[{name}]" for name in record.design.covariates]
    shares = dict(zip(names, inclusion(record), strict=True)) if record.spec.select else {}
    hidden = sorted(names, key=lambda name: -shares.get(name, 0))[_MOST_COVARIATE_ROWS:]
    cells = {name: f"{share:.3f}" for name, share in shares.items()}
    cells |= {f"beta[{name}]": "forced" for name in forced_in(record)}
    tails = percent((1 - level) / 2), percent((1 + level) / 2)
    rows = [["", "mean", "sd", *tails, "ess", "r_hat"] + ["inclusion"] * bool(shares)]
    for name, mean, sd, lower, upper, ess, r_hat in summary.drop(
        hidden, errors="ignore"
    ).itertuples():
        numbers = [rounded(value, sd) for value in (mean, sd, lower, upper)]
        share = [cells.get(name, "")] * bool(shares)
        rows.append([name, *numbers, f"{ess:.0f}", f"{r_hat:.3f}", *share])
    more = [f"... and {counted(len(hidden), 'more covariate')}; see `summary()`."]
    return Section("Parameters", rows, more * bool(hidden) + _notes(record))


def _impacts(record: Record, level: float) -> Section:
    rows = []
    for own in impacts(record):
        kinds = {"average": own.means, "total": own.means * own.term.length}
        kinds |= {"per cent": own.percents, "at the end": own.finals}
        for kind, draws in kinds.items():
            if not np.isnan(draws).any():
                size = (Estimate.of_ratio if kind == "per cent" else Estimate.of)(draws, level)
                figures = map(size.show, (size.mean, size.lower, size.upper))
                rows.append([f"  {own.term.label}, {kind}", *figures])
    header = [
        "Effects of interventions",
        "mean",
        percent((1 - level) / 2),
        percent((1 + level) / 2),
    ]
    return Section(header[0], [header, *rows] if rows else [])


def _changes(record: Record, level: float) -> Section:
    if not has_changes(record):
        return Section("Changes", [])
    rows = change_rows(record, PROBABLE, level)
    meanings = {
        "jump": "A jump's time is the first at the new level.",
        "bend": "A bend's size is the slope after it less that before.",
    }
    remark = " ".join(meanings[kind] for kind in dict.fromkeys(row[0].strip() for row in rows[1:]))
    return Section("Changes", rows, [remark or _no_change(record)])


def _no_change(record: Record) -> str:
    text = "No jump or bend is more likely than not"
    if possible := find_changes(record, _WORTH_NAMING):
        best = max(possible, key=lambda change: change.probability)
        time = record.data.grid.label(best.dates(0.5)[0])
        text += f"; the likeliest is a {best.kind} near {time} (probability {best.probability:.2f})"
    return f"{text}." + " The trend may still curve; see its rate." * (
        record.spec.trend == "wavelet"
    )


def change_rows(record: Record, min_probability: float, level: float) -> list[list[str]]:
    rows = []
    for change in find_changes(record, min_probability):
        size, dates = Estimate.of(change.sizes, level), change.dates(level)
        sizes = map(size.show, (size.mean, size.lower, size.upper))
        times = map(record.data.grid.label, dates)
        rows.append([f"  {change.kind}", *times, f"{change.probability:.2f}", *sizes])
    title = "Probable changes" if min_probability >= PROBABLE else "Possible changes"
    tails = percent((1 - level) / 2), percent((1 + level) / 2)
    return (
        [[title, "time", "earliest", "latest", "probability", "size", *tails], *rows]
        if rows
        else []
    )


def _notes(record: Record) -> list[str]:
    notes = []
    if "slope" in record.draws:
        meaning = ", along the straight line nearest the trend" * record.is_curved
        own = "" if record.data.units or record.data.transform else "the series' own units "
        units = own + modelled_slope_units(record.data)
        net = "; net_slope leaves out its jumps" * ("net_slope" in record.draws)
        notes.append(f"The slope is in {units}{meaning}{net}.")
    if "acceleration" in record.draws:
        notes.append(f"The acceleration is the change of the slope per {record.data.grid.unit}.")
    if "d" in record.draws:
        notes.append(_memory_note(Estimate.of(record.draws["d"]), record.noise.is_flexible))
    if swing := Swing.of(record, _WORTH_NAMING):
        verb = "swings" if swing.probability >= PROBABLE else "may swing"
        notes.append(
            f"The noise {verb} with a rough period of {period_in_words(record.data, swing)}, "
            f"with probability {swing.probability:.2f}."
        )
    if record.is_latent:
        notes.append(
            "The noise's parameters, such as d and sigma2, are those of the latent Gaussian "
            "series; the rest are about the mean of the values."
        )
    # One cycle, the longest, shows how to read them all.
    cycles = sorted(record.cycles, key=lambda cycle: cycle.period)
    terms = (t for t in record.design.terms if not isinstance(t, Cycle) or t in cycles[-1:])
    notes += filter(None, (term.note(record.draws, record.data.grid) for term in terms))
    if {*effect_kinds(record).values()} - {"linear", "circular"}:
        notes.append("Each beta is the sustained effect, averaged over the values and the record.")
    return notes


def _memory_note(d: Estimate, bends: bool) -> str:
    subject = "d, the memory at the longest periods," if bends else "d"
    index = f"a spectral index of {d.show(-2 * d.mean)}"
    if d.mean >= 0.5:
        return (
            f"{subject} gives {index} (white noise has 0, flicker noise -1 and a random walk -2)."
        )
    return f"{subject} gives a Hurst exponent of {d.show(d.mean + 0.5)} and {index}."


def _amplitude_rows(record: Record, level: float) -> list[list[str]]:
    if len(record.noise.names) - record.noise.shape_count < 2:
        return []
    rows = [["Noise amplitudes", "mean", percent((1 - level) / 2), percent((1 + level) / 2), ""]]
    for name, mean, sd, lower, upper, units in amplitude_table(record, level).itertuples():
        rows.append([f"  {name}", *(rounded(value, sd) for value in (mean, lower, upper)), units])
    return rows


def _noise_rows(record: Record) -> list[list[str]]:
    table = record.noise_comparison
    if table is None:
        return []
    rows = [["Noise models compared", "d", "delta BIC", "weight"]]
    for name, row in table.iterrows():
        rows.append(
            [f"  {name}", f"{row['d']:.3f}", f"{row['delta_bic']:.1f}", f"{row['weight']:.3f}"]
        )
    return rows


def _subset_rows(record: Record) -> list[list[str]]:
    if not any(record.design.selectable):
        return []
    best = top_models(record, 5)
    subsets = [listed(subset, most=9) or "no covariates" for subset in best["covariates"]]
    shares = best["probability"]
    return [
        ["Most probable subsets", "probability"],
        *([f"  {s}", f"{p:.3f}"] for p, s in zip(shares, subsets, strict=True)),
    ]


def aligned(rows: list[list[str]]) -> list[str]:
    if not rows:
        return []
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    ]


def wrapped(text: str, indent: int = 0) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent=" " * indent, break_on_hyphens=False)
