"""Clauses on how the series moved, with and without what explains it."""

from collections.abc import Iterator

import numpy as np

from longwave._model.terms import Covariate, Intervention, Step, Term
from longwave._posterior.attribution import term_slopes
from longwave._posterior.curves import modelled_average
from longwave._posterior.mean import Mean
from longwave._present.clauses.terms import given_steps
from longwave._present.clauses.voice import MOST_QUOTED, Clause, Voice, chance
from longwave._present.estimates import Estimate
from longwave._support.arrays import Floats
from longwave._support.wording import listed

_NEARLY_ALL = 0.8
_LEAST_VARIATION = 0.2


def overall(voice: Voice) -> Iterator[Clause]:
    """Say what the series itself did, where its drivers make that differ from its trend."""
    record, parts = voice.record, term_slopes(voice.record)
    driven = [own for term, own in parts if isinstance(term, Covariate)]
    if not driven:
        return
    left = record.draws["slope"].ravel() if "slope" in record.draws else np.zeros_like(driven[0])
    explained = np.sum([own for _, own in parts], axis=0)
    whole, rest = voice.estimate(left + explained), voice.estimate(left)
    doubt = (left + explained).std()
    if _typical_size(np.sum(driven, axis=0)) <= doubt or not (whole.sign or rest.sign):
        return
    # Terms are named if they matter, and act the way that all of them do together.
    share, least = voice.estimate(explained), doubt / len(parts)
    notable = [(term, own) for term, own in parts if _typical_size(own) > least]
    named = [term for term, own in notable if own.mean() * share.sign >= 0]
    names = _names(voice, named or [term for term, _ in parts])
    causes, s = (
        listed(names, MOST_QUOTED + 1),
        "s" * (len(names) == 1 and names[0] not in ("the steps", "the interventions")),
    )
    if not share.sign:
        why = f"but how much of that {causes} explain{s} is unclear"
    elif not whole.sign:
        why = f"as {causes} offset{s} its trend"
    elif share.sign != whole.sign:
        why = f"in spite of {causes}"
    elif rest.sign == -whole.sign:
        why = f"and {causes} more than explain{s} that"
    else:
        ratio = explained.mean() / (left + explained).mean()
        is_all = not rest.sign and ratio >= _NEARLY_ALL
        extent = "" if is_all else "most of " if ratio > 0.5 else "part of "
        why = f"and {causes} explain{s} {extent}that"
    if whole.sign:
        verb, size = _verb(whole), whole.unsigned
        said = f"{verb} by {size} {voice.slope_units} ({size.interval}), {why}"
        yield Clause(said, f"{verb}, {why}", "overall")
    elif share.sign:
        yield Clause(said := f"had no clear direction, {why}", said, "overall")


def slope(voice: Voice) -> Iterator[Clause]:
    record, units = voice.record, voice.slope_units
    terms = [
        *record.design.of_kind(Intervention),
        *given_steps(record),
        *record.design.of_kind(Covariate),
    ]
    if not record.posterior.slope.any():
        if not terms:
            yield Clause(
                said := "was fitted with a steady level" + " at first" * record.is_curved, said
            )
        return
    names = _names(voice, terms)
    opening = f"apart from {listed(names) if len(names) <= MOST_QUOTED else 'these'}" * bool(names)
    size = voice.estimate(draws := record.draws["slope"])
    rise = f"probability of a rise {chance(float(np.mean(draws > 0)))}"
    if size.sign:
        verb, size = _verb(size), size.unsigned
        moved = f"{verb} by {size} {units}{' on average' * record.is_curved}"
        said, brief = (
            f"{moved} ({voice.interval(size)}, {rise}){_in_per_cent(voice)}",
            f"{moved} ({voice.interval(size)})",
        )
    else:
        moved = f"showed no clear rise or fall{' overall' * (record.is_curved and not terms)}"
        said = f"{moved} (slope {size} {units}, {voice.interval(size)}, {rise})"
        brief = f"{moved} ({rise})"
    yield Clause(said, brief, opening)


def acceleration(voice: Voice) -> Iterator[Clause]:
    if (draws := voice.record.draws.get("acceleration")) is not None:
        size = Estimate.of(draws * (100 if voice.record.data.transform else 1), voice.level)
        figure = f"was {size} {voice.slope_units} squared"
        said, brief = f"{figure} ({voice.interval(size)})", f"{figure} ({size.interval})"
        yield Clause(said, brief, subject="its acceleration")


def _in_per_cent(voice: Voice) -> str:
    """For values that are sizes: never negative, and not so far from zero that it means nothing."""
    record, data = voice.record, voice.record.data
    if data.transform or record.family_name == "gaussian" or np.nanmin(data.y) < 0:
        return ""
    if data.scale < _LEAST_VARIATION * data.centre and record.family_name != "counts":
        return ""
    mean = modelled_average(Mean.of_trend(record))[data.span].mean()
    return f", or {Estimate.of(100 * record.draws['slope'] / mean).unsigned} per cent of its mean"


def _verb(slope: Estimate) -> str:
    return "rose" if slope.sign > 0 else "fell"


def _typical_size(draws: Floats) -> float:
    return float(np.sqrt(np.mean(draws**2)))


def _names(voice: Voice, terms: list[Term]) -> list[str]:
    """Return the covariates by name, after the interventions as one and the steps as one."""
    record = voice.record
    given: dict[type[Term], int] = {
        Intervention: len(record.design.of_kind(Intervention)),
        Step: len(given_steps(record)),
    }
    names = [
        f"the {kind.noun}{'s' * (count > 1)}"
        for kind, count in given.items()
        if any(isinstance(term, kind) for term in terms)
    ]
    return names + [term.label for term in terms if isinstance(term, Covariate)]
