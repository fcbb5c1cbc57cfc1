"""The clause on what the interventions did."""

from collections.abc import Iterator

import numpy as np

from longwave._posterior.impact import Impact, impacts
from longwave._present.clauses.voice import LIKELY, MOST_QUOTED, Clause, Voice
from longwave._present.estimates import Estimate
from longwave._support.wording import listed


def interventions(voice: Voice) -> Iterator[Clause]:
    found = impacts(voice.record)
    if len(found) > MOST_QUOTED:
        clear = [own.term.label for own in found if _size(voice, own).sign]
        which = f"{len(clear) or 'none'} of {len(found):,} interventions"
        said = f"clearly left its course in {which}" + f" ({listed(clear)})" * bool(clear)
        yield Clause(said, said)
        return
    for own in found:
        size, term = _size(voice, own), own.term
        name = f"the intervention {'of' if term.stop else 'at'} {term.label}"
        if size.sign:
            way, size = "higher" if size.sign > 0 else "lower", size.unsigned
            said = (
                f"was on average {size}{voice.units} {way} {'during' if term.stop else 'after'} "
                f"{name} than it would have been ({voice.interval(size)})"
            )
            yield Clause(said + _course(own), said)
        else:
            figures = f"{size}{voice.units} on average, {voice.interval(size)}"
            yield Clause(said := f"showed no clear effect of {name} ({figures})", said)


def _size(voice: Voice, impact: Impact) -> Estimate:
    if voice.record.data.transform is None:
        return Estimate.of(impact.means, voice.level)
    return Estimate.of_ratio(impact.percents, voice.level)


def _course(impact: Impact) -> str:
    """Say so if the effect probably ended over twice, or under half, as large as it began."""
    firsts, finals = np.sign(impact.means.mean()) * np.array([impact.firsts, impact.finals])
    if np.mean(finals > 2 * np.abs(firsts)) >= LIKELY:
        return ", an effect that built up by degrees"
    return ", an effect that faded" if np.mean(firsts > 2 * np.abs(finals)) >= LIKELY else ""
