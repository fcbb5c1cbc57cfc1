"""The titles, limits and choices that figures share between Python and R."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from longwave._data.series import CheckedSeries
from longwave._model.terms import Intervention
from longwave._posterior.observations import Observations
from longwave._posterior.record import Record
from longwave._present.estimates import length_in_words
from longwave._support.arrays import Floats
from longwave._support.wording import counted, listed

# The share of the axis under which three quarters of the values cannot be told apart.
_SQUEEZED = 0.2
_CROWD, _MEANS = 2000, 100

IMPACT_PANELS = {"effect": "The effect at each time", "total": "Its running total"}


def is_occasional(values: Floats) -> bool:
    """Whether a line through these would break so often that points show them better."""
    seen = ~np.isnan(values)
    breaks = np.count_nonzero(seen[1:] & ~seen[:-1])
    return bool(breaks > 0.15 * np.count_nonzero(seen))


def as_points(record: Record) -> bool:
    """Whether a fit's series is drawn as points: if uneven, or if a fitted line swings with it."""
    data = record.data
    is_broken = data.grid.is_chosen or is_occasional(data.y) or data.censored is not None
    return is_broken or bool(record.counts(in_trend=False))


def series_label(data: CheckedSeries) -> str:
    return (data.title or "y") + (f" ({data.units})" if data.units else "")


def value_scale(record: Record) -> str:
    """Return "linear", or "log" or "root" where a long tail would flatten all the rest."""
    if record.data.transform:
        return "log"
    values = record.data.by_row[record.data.used_rows]
    least, usual, most = np.quantile(values, [0, 0.75, 1])
    if record.skew != "right" or least < 0 or usual - least > _SQUEEZED * (most - least):
        return "linear"
    return "log" if least > 0 else "root"


def averaging_width(record: Record) -> int:
    """Return how many steps are averaged beside the trend, where single values would dwarf it."""
    data = record.data
    if data.places.size < _CROWD or data.censored is not None or data.transform:
        return 1
    if value_scale(record) == "linear":
        return 1
    width, year = data.values.size // _MEANS, round(1 / data.grid.step) * data.grid.is_dated
    return year * max(1, round(width / year)) if 0 < year < 5 * width else width


def trend_scale(record: Record) -> str:
    return "linear" if averaging_width(record) > 1 else value_scale(record)


def beside_trend(record: Record) -> tuple[Observations, str]:
    """Return the points that the trend is drawn through, and what they are."""
    seen, width = Observations.of(record).adjusted(record), averaging_width(record)
    label = "adjusted" if record.counts(in_trend=False) else "observed"
    if width == 1:
        return seen, label
    groups = (seen.places - record.data.span.start) // width
    sizes = np.bincount(groups)
    full = np.flatnonzero(2 * sizes > np.median(sizes))
    middles = np.searchsorted(groups, full) + sizes[full] // 2
    means = np.bincount(groups, seen.values)[full] / sizes[full]
    points = Observations(seen.rows[middles], seen.places[middles], means, seen.signs[middles])
    return points, f"{label}, in means of {width:,} steps"


def residuals_title(record: Record) -> str:
    if record.posterior.latent_noise.size:
        return "One draw of the latent noise"
    return "Residuals" + (f" ({record.data.units})" if record.data.units else "")


def terms_taken_out(record: Record) -> str:
    counts = record.counts(in_trend=False)
    return listed([kind + "s" * (count > 1) for kind, count in counts.items()])


def impact_marks(record: Record) -> list[int]:
    """Return the points at which interventions start or end, in order."""
    terms, size = record.design.of_kind(Intervention), record.data.grid.size
    ends = [term.stop - 1 for term in terms if term.stop and term.stop < size]
    return sorted([*(term.position for term in terms), *ends])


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
