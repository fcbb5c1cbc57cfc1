"""The finding of a fit: as one sentence that can be quoted, and as a figure's title."""

import re
from collections.abc import Sequence

import numpy as np

from longwave._model.terms import Covariate, Intervention, Step
from longwave._posterior.record import Assessment, Record
from longwave._present.clauses import FOLLOWING, LEADING, Clause, Speaker, Voice
from longwave._present.clauses.voice import LIKELY
from longwave._present.estimates import Estimate
from longwave._support.wording import counted, listed


def unreliability(record: Record, assessment: Assessment) -> str | None:
    """Return a clause on why no figure of the fit should be quoted, if that is so."""
    return assessment.misfit or (None if record.has_mixed else "its chains have not mixed")


def closing_sentence(record: Record, assessment: Assessment, level: float) -> str:
    """Return the finding, with its units and intervals."""
    if fault := unreliability(record, assessment):
        return f"This fit cannot be relied on, because {fault}; see the warnings, and fit again."
    data, voice = record.data, Voice(record, level)
    leading, following = _clauses(voice, LEADING), _clauses(voice, FOLLOWING)
    said = _said(record, leading + following, briefly=False)
    said[len(leading) - 1] += f", allowing for {_allowances(record, level)}"
    first, last = (data.grid.label(k) for k in (data.span.start, data.span.stop - 1))
    start = "From step" if data.grid.unit == "step" else "From"
    return f"{start} {first} to {last}, {'; '.join(said)}."


def headline(
    record: Record,
    assessment: Assessment,
    level: float,
    speakers: Sequence[Speaker] = LEADING + FOLLOWING,
) -> str:
    """Return the same in brief."""
    clauses = [own for own in _clauses(Voice(record, level), speakers) if own.brief]
    title = "; ".join(_said(record, clauses, briefly=True))
    # The series' own name keeps its case, as pH must.
    if not _name(record):
        title = title[:1].upper() + title[1:]
    return unless_unreliable(record, assessment, title)


def unless_unreliable(record: Record, assessment: Assessment, title: str) -> str:
    fault = unreliability(record, assessment)
    return f"Not to be relied on: {fault}" if fault else title


def _clauses(voice: Voice, speakers: Sequence[Speaker]) -> list[Clause]:
    return [clause for speak in speakers for clause in speak(voice)]


def _name(record: Record) -> str:
    """The names that a file's nameless columns get would not stand in a quotation."""
    return re.sub(r"^(column \d+|value)$", "", record.data.title or "")


def _said(record: Record, clauses: list[Clause], *, briefly: bool) -> list[str]:
    name = _name(record) or "the series"
    return [own.said("it" if k else name, briefly=briefly) for k, own in enumerate(clauses)]


def _allowances(record: Record, level: float) -> str:
    """Return the terms that have no clause of their own, and the noise."""
    terms = [
        f"a {noun}" if count == 1 else counted(count, noun)
        for noun, count in record.counts(in_trend=False).items()
        if noun not in (Step.noun, Covariate.noun, Intervention.noun)
    ]
    return listed([*terms, _noise_phrase(record, level)])


def _noise_phrase(record: Record, level: float) -> str:
    if "d" not in record.draws:
        return f"{record.noise} noise"
    d = Estimate.of(record.draws["d"], level)
    if record.spec.method == "ko":  # Its prior admits nothing but long memory.
        kind = "ARFIMA noise"
    elif np.mean(record.draws["d"] > 0.5) > LIKELY:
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
