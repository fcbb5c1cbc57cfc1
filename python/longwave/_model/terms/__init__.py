"""The kinds of term. To add one, derive it from `Term` in a file of its own and list it here."""

from longwave._model.terms.base import Term
from longwave._model.terms.bend import Bend
from longwave._model.terms.covariates import Category, Covariate
from longwave._model.terms.curvature import Curvature
from longwave._model.terms.cycle import Cycle
from longwave._model.terms.decay import Decay
from longwave._model.terms.intervention import Intervention
from longwave._model.terms.lagged import Lagged
from longwave._model.terms.step import Step

KINDS: tuple[type[Term], ...] = (
    Covariate,
    Category,
    Lagged,
    Cycle,
    Step,
    Bend,
    Decay,
    Curvature,
    Intervention,
)

__all__ = [
    "KINDS",
    "Category",
    "Covariate",
    "Curvature",
    "Cycle",
    "Intervention",
    "Lagged",
    "Step",
    "Term",
]
