"""The option `effects`, checked against the covariates."""

from collections.abc import Mapping, Sequence

from longwave._data.directions import wrap_of
from longwave._model.options import EFFECTS
from longwave._model.spec import Spec
from longwave._model.terms import Category, Covariate, Lagged, Term
from longwave._model.terms.circular import Circular
from longwave._support.arrays import Floats
from longwave._support.checks import as_list, check_choice
from longwave._support.wording import quoted


def named_effects(spec: Spec, terms: Sequence[Term]) -> dict[str, list[str]]:
    """Return the kinds of effect that are asked for, by covariate."""
    numeric = {
        t.label: t for t in terms if isinstance(t, Covariate) and not isinstance(t, Category)
    }
    given = spec.effects or {}
    if isinstance(given, str):
        given = dict.fromkeys(numeric, check_choice("effects", given, EFFECTS))
    named = {}
    for name, asked in ((str(name), asked) for name, asked in given.items()):
        if name not in numeric:
            known = f"use one of {quoted(list(numeric)[:8])}" if numeric else "give it in X"
            raise ValueError(
                f"effects names {name!r}, which is not a numeric column of X; {known}."
            )
        parts = [part.strip() for item in as_list(asked) for part in str(item).split("+")]
        kinds = [check_choice(f"The effect of {name!r}", part, EFFECTS) for part in parts or [""]]
        named[name] = list(dict.fromkeys(kinds))
        _check(numeric[name], named[name], spec)
    return named


def circular_terms(
    spec: Spec, terms: Sequence[Term], values: Mapping[str, Floats]
) -> dict[int, Covariate]:
    """Return, by their places, the covariates that are directions. That depends on X alone."""
    named = named_effects(spec, terms)

    def is_circular(term: Covariate) -> bool:
        if term.label in named or not spec.allows_uneven_noise or term.plain_width > 1:
            return named.get(term.label) == ["circular"]
        return wrap_of(values[term.label], term.label, or_fills=True) is not None

    return {
        place: term.with_shape(Circular())
        for place, term in enumerate(terms)
        if isinstance(term, Covariate) and not isinstance(term, Category) and is_circular(term)
    }


def _check(term: Covariate, kinds: list[str], spec: Spec) -> None:
    if kinds[1:] and (alone := {"linear", "circular"} & set(kinds)):
        raise ValueError(
            f"A {min(alone)} effect of {term.label!r} goes with no other kind; choose one."
        )
    if kinds != ["linear"] and spec.method != "adaptive":
        raise ValueError(f"method {spec.method!r} has only linear effects; leave method out.")
    if isinstance(term, Lagged) and term.least < term.most and set(kinds) - {"linear", "curved"}:
        raise ValueError(
            f"A lag of {term.label!r} can be learned only for a linear or curved effect; give one "
            "lag, or let a gradual effect find the delay."
        )
