"""Clauses on what the user gave: steps, bends, decays and drivers."""

from collections.abc import Iterator

import numpy as np

from longwave._model.terms import Covariate, Step
from longwave._model.terms.bend import Bend
from longwave._model.terms.decay import Decay
from longwave._posterior.changes import PROBABLE
from longwave._posterior.record import Record
from longwave._posterior.selection import forced_in, inclusion
from longwave._present.clauses.effects import UNCLEAR, course_of, manner_of
from longwave._present.clauses.voice import LIKELY, MOST_QUOTED, Clause, Voice
from longwave._support.wording import counted, listed


def given_steps(record: Record) -> list[Step]:
    return [step for step in record.design.of_kind(Step) if not step.in_trend]


def steps(voice: Voice) -> Iterator[Clause]:
    draws = voice.record.draws
    sizes = {f"at {s.label}": draws[f"step[{s.label}]"] for s in given_steps(voice.record)}
    if len(sizes) > MOST_QUOTED:
        sizes = {f"over the {len(sizes):,} given times together": np.sum([*sizes.values()], axis=0)}
    phrases = []
    for when, own in sizes.items():
        size = voice.estimate(own)
        if size.sign:
            way, size = "up" if size.sign > 0 else "down", size.unsigned
            brief = f"stepped {way} by {size}{voice.units} {when}"
            phrases.append((f"{brief} ({voice.interval(size)})", brief))
        else:
            brief = f"showed no clear step {when}"
            phrases.append((f"{brief} ({size}{voice.units}, {voice.interval(size)})", brief))
    yield from _together(phrases)


def bends(voice: Voice) -> Iterator[Clause]:
    given, phrases = voice.record.design.of_kind(Bend), []
    if len(given) > MOST_QUOTED:
        yield Clause(f"was free to change its slope at {len(given):,} given times")
        return
    for bend in given:
        size = voice.estimate(voice.record.draws[f"bend[{bend.label}]"])
        if size.sign:
            brief = f"changed its slope by {size} {voice.slope_units} at {bend.label}"
            phrases.append((f"{brief} ({voice.interval(size)})", brief))
        else:
            brief = f"showed no clear change of slope at {bend.label}"
            phrases.append((f"{brief} ({size} {voice.slope_units}, {voice.interval(size)})", brief))
    yield from _together(phrases)


def decays(voice: Voice) -> Iterator[Clause]:
    if times := [decay.label for decay in voice.record.design.of_kind(Decay)]:
        yield Clause(f"includes a relaxation after {listed(times)}", subject="the trend")


def drivers(voice: Voice) -> Iterator[Clause]:
    record = voice.record
    names = forced_in(record)
    if any(record.design.selectable):
        yield _selected(record)
    terms = {name: term for term in record.design.of_kind(Covariate) for name in term.column_names}
    courses = {name: own for name in names if (own := course_of(voice, terms[name]))}
    sizes = {n: voice.estimate(record.draws[f"beta[{n}]"]) for n in names if n not in courses}
    if len(names) > MOST_QUOTED:
        clear = [
            n for n in names if (UNCLEAR not in courses[n][1] if n in courses else sizes[n].sign)
        ]
        whole = counted(len(names), "forced " * record.spec.select + "covariate")
        among = f"{listed(clear)}, out of {whole}" if clear else f"none of {whole}"
        yield Clause(said := f"clearly depends on {among}", said)
        return
    phrases = list(courses.values())
    for name, size in sizes.items():
        cause, forced = terms[name].cause(name, record.draws), "forced in, " * record.spec.select
        cause += manner_of(voice, terms[name])
        if size.sign:
            way, size = "higher" if size.sign > 0 else "lower", size.unsigned
            brief = f"was {size}{voice.units} {way} {cause}"
            phrases.append((f"{brief} ({forced}{voice.interval(size)})", brief))
        else:
            brief = f"{UNCLEAR} {name}"
            figures = f"{forced}{size}{voice.units} {cause}, {voice.interval(size)}"
            phrases.append((f"{brief} ({figures})", brief))
    yield from _together(phrases)


def _selected(record: Record) -> Clause:
    shares = inclusion(record).drop(forced_in(record))
    groups = {
        "probably depends on": shares[shares >= LIKELY],
        "may depend on": shares[(shares > PROBABLE) & (shares < LIKELY)],
    }
    found = [f"{verb} {listed(list(own.index))}" for verb, own in groups.items() if len(own)]
    whole = counted(len(shares), "candidate")
    said = f"{', and '.join(found)}, out of {whole}"
    if not found:
        said = f"showed no clear effect of {'any of ' * (len(shares) > 1)}the {whole}"
    return Clause(said, said)


def _together(phrases: list[tuple[str, str]]) -> Iterator[Clause]:
    """Yield one clause for these predicates, each with its brief form."""
    if phrases:
        yield Clause(*map(listed, zip(*phrases, strict=True)))
