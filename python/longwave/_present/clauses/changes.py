"""Clauses on the jumps and bends that were found, each as sure as the draws are of it."""

from collections.abc import Iterator

from longwave._posterior.changes import Change, probable_changes
from longwave._present.clauses.voice import LIKELY, Clause, Voice, chance, hedged
from longwave._support.wording import listed

_MOST_SIZED = 2


def found(voice: Voice) -> Iterator[Clause]:
    changes = probable_changes(voice.record)
    if not changes:
        return
    said = _by_kind(voice, changes)
    if len(changes) <= _MOST_SIZED:
        said = listed([_in_full(voice, change) for change in changes])
    yield Clause(said, _by_kind(voice, changes, most=3))
    if jumps := [change.probability for change in changes if change.kind == "jump"]:
        net = voice.estimate(voice.record.draws["net_slope"])
        said = f"was {net} {voice.slope_units} ({net.interval})"
        yield Clause(said, said * (max(jumps) >= LIKELY), "without jumps", "its slope")


def _is_dated(voice: Voice, change: Change) -> bool:
    """Whether most of the record is ruled out as its time."""
    _, earliest, latest = change.dates(0.95)
    return 2 * (latest - earliest) < voice.record.data.values.size


def _verb(voice: Voice, change: Change) -> str:
    """What has no date may as well have been gradual, so it is never stated as a fact."""
    belief = change.probability if _is_dated(voice, change) else min(change.probability, LIKELY)
    way = "up" if change.sizes.mean() > 0 else "down"
    return hedged("changed its slope" if change.kind == "bend" else f"jumped {way}", belief)


def _in_full(voice: Voice, change: Change) -> str:
    time, earliest, latest = map(voice.record.data.grid.label, change.dates(voice.level))
    if not _is_dated(voice, change):
        when = f"at no clear time (anywhere from {earliest} to {latest}, "
    else:
        when = f"at {time} (" if earliest == latest else f"near {time} ({earliest} to {latest}, "
    size = voice.estimate(change.sizes)
    by = f"{size} {voice.slope_units}" if change.kind == "bend" else f"{size.unsigned}{voice.units}"
    return f"{_verb(voice, change)} by {by} {when}probability {chance(change.probability)})"


def _by_kind(voice: Voice, changes: list[Change], most: int = 6) -> str:
    dates: dict[tuple[str, bool], list[str]] = {}
    for change in changes:
        time = voice.record.data.grid.label(change.dates(voice.level)[0])
        dates.setdefault((_verb(voice, change), _is_dated(voice, change)), []).append(time)
    return listed(
        [
            f"{verb} near {listed(times, most)}" if is_dated else f"{verb} at no clear time"
            for (verb, is_dated), times in dates.items()
        ]
    )
