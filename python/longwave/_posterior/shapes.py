"""Which shapes a fit's covariates and cycles probably have."""

import json

from longwave._model.effects import named_effects
from longwave._model.terms import Category, Covariate, Cycle
from longwave._model.terms.shape import Shaped
from longwave._posterior.changes import PROBABLE
from longwave._posterior.record import Record
from longwave._support.wording import listed


def shape_chances(record: Record, term: Shaped) -> dict[str, float]:
    """Return the share of draws in which the term has each kind of shape that was fitted."""
    if not term.shapes:
        return {}
    used = record.posterior.coefficients[:, record.design.place_of(term)] != 0
    by_kind: dict[str, list[int]] = {}
    for shape, own in term.shape_places():
        by_kind.setdefault(shape.kind, []).extend(range(own.start, own.stop))
    return {kind: float(used[:, own].any(axis=1).mean()) for kind, own in sorted(by_kind.items())}


def probable_kinds(record: Record, term: Shaped) -> list[str]:
    return [kind for kind, chance in shape_chances(record, term).items() if chance > PROBABLE]


def effect_kinds(record: Record, *, doubtful: bool = False) -> dict[str, str]:
    """Return each numeric covariate's effect as `effects` spells it, or the kinds in doubt."""
    kinds = {}
    for term in record.design.of_kind(Covariate):
        chances = shape_chances(record, term)
        own = "+".join(kind for kind in chances if (chances[kind] > PROBABLE) != doubtful)
        if own or not (doubtful or isinstance(term, Category)):
            kinds[term.label] = own or "linear"
    return kinds


def changing_cycles(record: Record) -> list[Cycle]:
    return [cycle for cycle in record.cycles if probable_kinds(record, cycle)]


def found_shapes(record: Record) -> list[str]:
    """Return, in words, the probable shapes that no option asked for."""
    labels = [cycle.label for cycle in changing_cycles(record) if cycle.course is None]
    cycles = f"a change in the cycle{'s' * bool(labels[1:])} {listed(labels, 15)}" if labels else ""
    effects = _found_effects(record).items()
    phrases = [f"a {kinds.replace('+', ' and ')} effect of {name}" for name, kinds in effects]
    return phrases + [cycles] * bool(cycles)


def found_shapes_note(record: Record) -> str | None:
    if not (found := found_shapes(record)):
        return None
    effects, ways = list(_found_effects(record)), []
    if effects:
        plain = json.dumps({effects[0]: "linear"}, ensure_ascii=False)
        ways.append(f"See `plot_effect()`; `effects={plain}` fits a straight, immediate one.")
    if cycles := [cycle for cycle in changing_cycles(record) if cycle.course is None]:
        plain = json.dumps({record.design.whole_cycle(cycles[0]).label: "fixed"})
        ways.append(f"See `plot_cycle()`; `cycles={plain}` holds it fixed.")
    return " ".join([f"The data show {listed(found)}, which the fit allows for.", *ways])


def _found_effects(record: Record) -> dict[str, str]:
    named = named_effects(record.spec, record.design.terms)
    return {
        name: kinds
        for name, kinds in effect_kinds(record).items()
        if kinds != "linear" and name not in named
    }
