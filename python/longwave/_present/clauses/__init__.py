"""The clauses of a finding. To add one, write a function that yields it, and list it here."""

from collections.abc import Callable, Iterator

from longwave._present.clauses import changes, effects, impact, spread, terms, trend
from longwave._present.clauses.voice import Clause, Voice

Speaker = Callable[[Voice], Iterator[Clause]]

# What the user asked about, and then what the series did. The noise is named after the last.
LEADING: tuple[Speaker, ...] = (
    impact.interventions,
    terms.steps,
    terms.bends,
    terms.drivers,
    trend.overall,
    trend.slope,
)
FOLLOWING: tuple[Speaker, ...] = (
    trend.acceleration,
    effects.seasons,
    effects.shapes,
    effects.paces,
    terms.decays,
    changes.found,
    spread.extremes,
)

__all__ = ["FOLLOWING", "LEADING", "Clause", "Speaker", "Voice"]
