"""The clause on extremes that move otherwise than the middle."""

from collections.abc import Iterator

from longwave._posterior.rates import window_slopes
from longwave._present.clauses.voice import Clause, Voice


def extremes(voice: Voice) -> Iterator[Clause]:
    record = voice.record
    if record.spread_trend is None:
        return
    low, high = (window_slopes(record, None, None, share) for share in (0.1, 0.9))
    # Under a skew, the level's own trend can outweigh that of the latent spread.
    widens = record.spread_trend == "widens"
    if voice.estimate(high - low).sign != (1 if widens else -1):
        return
    upper, lower = voice.estimate(high), voice.estimate(low)
    brief = "moved away from its middle" if widens else "closed in on its middle"
    slopes = (
        f"its 90th percentile changed by {upper} {voice.slope_units}, {upper.interval}, and its "
        f"10th by {lower}, {lower.interval}"
    )
    yield Clause(f"{brief} ({slopes})", brief, subject="its extremes")
