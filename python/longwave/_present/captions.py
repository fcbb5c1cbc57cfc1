"""The titles, limits and choices that figures share between Python and R."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from longwave._posterior.record import Record
from longwave._present.estimates import length_in_words
from longwave._support.arrays import Floats
from longwave._support.wording import counted, listed


def is_occasional(values: Floats) -> bool:
    """Whether a line through these would break so often that points show them better."""
    seen = ~np.isnan(values)
    breaks = np.count_nonzero(seen[1:] & ~seen[:-1])
    return bool(breaks > 0.15 * np.count_nonzero(seen))


def as_points(record: Record) -> bool:
    """Whether a fit's series is drawn as points: if uneven, or if a fitted line swings with it."""
    data = record.data
    return data.grid.is_chosen or is_occasional(data.y) or not record.design.in_trend.all()


def terms_taken_out(record: Record) -> str:
    counts = record.design.counts(in_trend=False)
    return listed([kind + "s" * (count > 1) for kind, count in counts.items()])


def changes_title(kinds: Sequence[str], min_probability: float) -> str:
    counts = [counted(kinds.count(kind), kind) for kind in ("jump", "bend") if kind in kinds]
    found = listed(counts) or "No jump or bend"
    return f"{found} with a probability of {min_probability:g} or more"


def chances_title(kind: str, width: int) -> str:
    stretch = "at each time" if width == 1 else f"within each {width:,} steps"
    return f"Probability of a {kind} {stretch}"


def rate_caption(
    record: Record, table: pd.DataFrame, window: object
) -> tuple[str, tuple[float, float] | None]:
    """Return the title and, if a short excursion would flatten the rest, limits that cut it off."""
    over = "" if window is None else f" over windows of {length_in_words(record.data, window)}"
    title = f"Rate{over}" + ", jumps left out" * ("net_slope" in record.draws)
    low = min(np.nanquantile(table["lower"], 0.03), 0)
    high = max(np.nanquantile(table["upper"], 0.97), 0)
    reach, lowest, highest = high - low, table["lower"].min(), table["upper"].max()
    if not reach or highest - lowest < 4 * reach:
        return title, None
    limits = max(lowest, low - reach / 2), min(highest, high + reach / 2)
    return f"{title}; brief peaks are cut off, and a window would smooth them", limits
