"""The option `test`: a parameter, or a weighted sum of several."""

from collections.abc import Mapping

from longwave._support.advice import shown
from longwave._support.checks import check_number
from longwave._support.wording import quoted
from longwave._tools.many.plan import Plan

_NEVER_NEGATIVE = ("sigma2", "amplitude[", "phase[", "lag[", "decay_time[")


def parse_test(given: object, plan: Plan) -> dict[str, float]:
    """Return each parameter's weight, or nothing if the slope alone is tested."""
    if given is None:
        return {}
    weights = {given: 1} if isinstance(given, str) else given
    if not isinstance(weights, Mapping):
        raise ValueError(
            "test must name a parameter, or weigh several, as in "
            f"`{{'beta[a]': 1, 'beta[b]': -1}}`, not {shown(given)}."
        )
    names = plan.parameters + plan.own_parameters
    signed = [name for name in names if not name.startswith(_NEVER_NEGATIVE)]
    for name in weights:
        if name not in signed:
            fault = (
                "is never negative, so has no sign to test" if name in names else "the model lacks"
            )
            advice = f"use one of {quoted(signed[:12])}" if signed else "leave test out"
            raise ValueError(f"test names {name!r}, which {fault}; {advice}.")
    checked = {
        name: check_number(f"The weight of {name} in test", w) for name, w in weights.items()
    }
    if not any(checked.values()):
        raise ValueError("test has no weight but zero; give some parameter another.")
    return {name: weight for name, weight in checked.items() if weight}


def spelled(weights: dict[str, float]) -> str:
    terms = [
        f"{'-' if weight < 0 else '+'} {f'{abs(weight):g} ' * (abs(weight) != 1)}{name}"
        for name, weight in weights.items()
    ]
    return " ".join(terms).removeprefix("+ ")
