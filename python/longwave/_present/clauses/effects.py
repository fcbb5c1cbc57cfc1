"""Clauses on effects that are not one straight line, and on cycles that change."""

from collections.abc import Iterator

import numpy as np

from longwave._model.terms import Covariate
from longwave._posterior.checks.pace import uneven_paces
from longwave._posterior.effects import Effect
from longwave._posterior.nodes import nodes_over
from longwave._posterior.seasons import Seasons
from longwave._posterior.shapes import changing_cycles, probable_kinds, shape_chances
from longwave._present.clauses.voice import LIKELY, MOST_QUOTED, SURE, Clause, Voice, hedged
from longwave._present.estimates import Estimate, as_quoted
from longwave._support.arrays import Floats
from longwave._support.wording import listed

UNCLEAR = "showed no clear effect of"
_CYCLES = {"month": "annual", "day": "weekly", "hour": "daily"}


def course_of(voice: Voice, term: Covariate) -> tuple[str, str] | None:
    """Return a predicate and its brief form, for an effect that no slope would describe."""
    chances, name = shape_chances(voice.record, term), term.label
    if not {"curved", "circular"} & set(probable_kinds(voice.record, term)):
        return None
    effect = Effect(voice.record, term)
    values = effect.usual_values
    block = effect.by_value(values)
    low, high = int(block.mean(axis=1).argmin()), int(block.mean(axis=1).argmax())
    size = voice.estimate(block[high] - block[low])
    lowest, highest = (_value(values, k) for k in (low, high))
    span = f"{size}{voice.units} higher at {highest} than at {lowest}"
    if term.is_circular:
        brief = f"varied with the direction {name}"
        if not _is_clear(block[high] - block[low]):
            return (brief := f"{UNCLEAR} {name}"), brief
        return f"{brief}, being {span} degrees ({voice.interval(size)})", brief
    dips = all(_is_clear(block[end] - block[low]) for end in (0, -1))
    peaks = all(_is_clear(block[high] - block[end]) for end in (0, -1))
    beta = Estimate.of(voice.record.draws[f"beta[{name}]"], voice.level)
    if not (dips or peaks) and (beta.sign or not size.sign):
        return None
    form = "curve" if dips == peaks else f"{'U' if dips else 'hump'}-shaped curve"
    brief = f"{hedged('depended', chances['curved'])} on {name} along a {form}"
    return f"{brief}, being {span} ({voice.interval(size)})", brief


def manner_of(voice: Voice, term: Covariate) -> str:
    """Return the words that follow `beta`, where that is an average or a final effect."""
    kinds = probable_kinds(voice.record, term)
    averaged = " on average" * bool({"curved", "varying"} & set(kinds))
    return averaged + " in the end" * ("gradual" in kinds)


def shapes(voice: Voice) -> Iterator[Clause]:
    record, said = voice.record, []
    terms = [term for term in record.design.of_kind(Covariate) if probable_kinds(record, term)]
    for term in terms:
        effect, chances, phrases = Effect(record, term), shape_chances(record, term), []
        kinds = probable_kinds(record, term)
        has_course = course_of(voice, term) is not None
        if "curved" in kinds and not has_course:
            phrases.append(f"{_was(chances['curved'])} curved")
        if "gradual" in kinds:
            phrases.append(
                f"{_was(chances['gradual'])} gradual{'' if has_course else _arrival(voice, effect)}"
            )
        if "varying" in kinds:
            first, last = map(voice.estimate, effect.by_time(nodes_over(record)[[0, -1]]))
            ends = (
                f"{first} at the start ({first.interval}) and {last} at the end ({last.interval})"
            )
            phrases.append(f"was {ends}")
        if phrases:
            said.append(Clause(listed(phrases), subject=f"the effect of {term.label}"))
    if len(said) > MOST_QUOTED:
        names = listed([term.label for term in terms])
        said = [Clause("were not simply straight and immediate", subject=f"the effects of {names}")]
    yield from said


def paces(voice: Voice) -> Iterator[Clause]:
    data = voice.record.data
    for name, slow, fast, period in uneven_paces(voice.record)[:MOST_QUOTED]:
        slow, fast = as_quoted(data, np.array([slow, fast]))
        unit = "units of time" if data.grid.unit == "unit" else f"{data.grid.unit}s"
        yield Clause(
            f"give different effects (about {_rough(slow)}{voice.units} per unit in swings longer "
            f"than {_rough(period)} {unit}, and {_rough(fast)} in shorter ones), so no one "
            "coefficient describes it",
            subject=f"slow and fast changes of {name}",
        )


def seasons(voice: Voice) -> Iterator[Clause]:
    record = voice.record
    changing = changing_cycles(record)
    for whole in dict.fromkeys(map(record.design.whole_cycle, changing)):
        own = Seasons(record, whole)
        chance = max(shape_chances(record, c)["varying"] for c in own.harmonics if c in changing)
        kind, names = own.seasons.index.name, own.seasons.index
        subject = f"its {_CYCLES[kind]} cycle" if kind in _CYCLES else f"its cycle of {whole.label}"
        first, last = own.sizes(nodes_over(record)[[0, -1]])[0]
        slopes = own.slopes()
        high, low = int(slopes.mean(axis=1).argmax()), int(slopes.mean(axis=1).argmin())
        way, differ = (
            Estimate.of(last - first, voice.level).sign,
            _is_clear(slopes[high] - slopes[low]),
        )
        if whole.course == "changing" and not (way or differ or _has_wandered(own)):
            yield Clause("showed no clear change", subject=subject)
            continue
        said = brief = hedged(("changed", "widened", "narrowed")[way], chance)
        if way:
            ends = f"{voice.estimate(first)} to {voice.estimate(last)}{voice.units}"
            said += f", from an amplitude of {ends}"
        if differ:
            most, least = voice.estimate(slopes[high]), voice.estimate(slopes[low])
            at = {"month": "in", "day": "on", "hour": "at"}.get(str(kind), "in season")
            said += (
                f", so the seasons differ: the slope was {most} {voice.slope_units} {at} "
                f"{names[high]} ({most.interval}) and {least} {at} {names[low]} "
                f"({least.interval})"
            )
        yield Clause(said, brief, subject=subject)


def _has_wandered(own: Seasons) -> bool:
    """Whether the cycle at some time clearly differs from its average."""
    waves = own.waves(nodes_over(own.record, 12), own.phases)
    apart = waves - waves.mean(axis=0)
    return bool((np.abs(apart.mean(axis=2)) > 3.5 * apart.std(axis=2)).any())


def _arrival(voice: Voice, effect: Effect) -> str:
    block = effect.by_delay()
    first, course = int(np.flatnonzero(block.any(axis=1))[0]), block.mean(axis=1)
    said = (
        f", with {voice.estimate(block[first])}{voice.units} {'at first' if first else 'at once'}"
    )
    late = np.flatnonzero(np.abs(course - course[-1]) > 0.1 * np.abs(course).max())
    if late.size and abs(course[-1]) > 0.9 * np.abs(course).max():
        said += f" and nine tenths within {late[-1] + 1:,} step{'s' * bool(late[-1])}"
    return said


def _is_clear(rises: Floats) -> bool:
    """They are between places that were chosen for differing, so the bar is high."""
    return bool(np.mean(rises > 0) > 0.995)


def _was(chance: float) -> str:
    return "was" if chance >= SURE else "was probably" if chance >= LIKELY else "may have been"


def _value(values: Floats, place: int) -> str:
    """To about the spacing of the values there."""
    digits = int(np.ceil(-np.log10(2 * np.gradient(values)[place] + 1e-300)))
    return f"{round(float(values[place]), digits) + 0.0:g}"


def _rough(value: float) -> str:
    return f"{float(f'{value:.2g}'):,g}"
