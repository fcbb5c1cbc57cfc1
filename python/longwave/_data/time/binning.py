"""Gathers uneven times in bins of one length, which is given or is chosen from the times."""

import numpy as np

from longwave._data.time.calendars import month_of
from longwave._data.time.labels import LabelType
from longwave._data.time.rulers import Even, Monthly, Ticks
from longwave._data.time.source import option
from longwave._data.time.spacing import Spacing
from longwave._data.time.units import SECONDS, parse_length

# A chosen grid is the coarsest on which this share of the rows keep a point of their own, within
# a limit on its points for each row: the sampler pays for every gap.
_KEPT = 0.85
_POINTS_PER_ROW = 8
_ROUND = [size * 10.0**power for power in range(-12, 18) for size in (1, 2, 3, 5)]
_ROUND_SECONDS = [
    *(size for size in _ROUND if size <= 30),
    *(60 * minutes for minutes in (1, 2, 3, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 720)),
    *(86400 * days for days in (1, 2, 3, 5, 7, 10, 14)),
]


def given_bins(ticks: Ticks, labels: LabelType, every: object, year_start: int | None) -> Spacing:
    """Return bins of the length `every`, each labelled by its start. Weeks start on Monday."""
    size, unit = parse_length(every, name := option("every"))
    by_month = labels.is_dated and unit in ("year", "quarter", "month")
    if year_start and not by_month:
        raise ValueError(f"{option('year_start')} needs dates, and {name} in months or years.")
    if labels.kind == "number":
        if unit is not None and not unit == labels.name == "year":
            raise ValueError(f"The times are plain numbers, so {name} must be too, not {every!r}.")
        return _even(ticks, int(size) if size.is_integer() and size < 2**53 else size, 0)
    if unit is None:
        raise ValueError(f"{name} needs a unit for dates, as in '{size:g}d'.")
    seconds = min(size * SECONDS[unit], 2**62 / labels.ticks_per_second)
    if by_month:
        months = seconds / SECONDS["month"]
        if abs(months - round(months)) > 1e-9 or months < 0.5:
            raise ValueError(f"{name} must be whole months, or in days, not {every!r}.")
        return _monthly(ticks, labels, round(months), centred=False, shift=(year_start or 1) - 1)
    monday = 4 * labels.ticks_per_day * (labels.is_dated and seconds % SECONDS["week"] == 0)
    return _even(ticks, max(1, round(seconds * labels.ticks_per_second)), monday)


def chosen_bins(ticks: Ticks, labels: LabelType, *, years: bool) -> Spacing:
    """Return bins of a round length for sorted times, each labelled by its middle."""
    mean_gap = (float(ticks[-1]) - float(ticks[0])) / (ticks.size - 1)
    least = max(mean_gap / _POINTS_PER_ROW, ticks.dtype.kind == "i")
    lengths = [each for each in _round_lengths(labels, years) if each >= least] or [mean_gap]
    for length in reversed([each for each in lengths if each < 1.3 * mean_gap] or lengths[:1]):
        spacing = _round_bins(ticks, labels, length)
        if np.count_nonzero(np.diff(spacing.positions)) + 1 >= _KEPT * ticks.size:
            break
    return spacing


def nearest_bins(ticks: Ticks, labels: LabelType, wanted: float, *, years: bool) -> Spacing:
    """Return such bins, of the round length that is nearest to `wanted`."""
    lengths = [each for each in _round_lengths(labels, years) if each >= (ticks.dtype.kind == "i")]
    return _round_bins(ticks, labels, min(lengths, key=lambda each: abs(np.log(each / wanted))))


def _round_lengths(labels: LabelType, years: bool) -> list[float]:
    if labels.kind == "number":
        return sorted(_ROUND + [1 / 12, 1 / 6, 1 / 4] * years)
    months = (1, 2, 3, 4, 6, *(12 * n for n in _ROUND if n >= 1))
    lengths = [seconds * labels.ticks_per_second for seconds in _ROUND_SECONDS]
    return lengths + [SECONDS["month"] * labels.ticks_per_second * count for count in months]


def _round_bins(ticks: Ticks, labels: LabelType, length: float) -> Spacing:
    if labels.is_dated and length >= (month := SECONDS["month"] * labels.ticks_per_second):
        return _monthly(ticks, labels, round(length / month), centred=True)
    return _centred(ticks, labels, round(length) if ticks.dtype.kind == "i" else length)


def _centred(ticks: Ticks, labels: LabelType, length: float) -> Spacing:
    """Put the points on multiples of `length` or between them, whichever is nearer the times."""
    half = length // 2 if isinstance(length, int) else length / 2
    offset = half * bool(np.cos(2 * np.pi * (ticks % length / length)).mean() < 0)
    if labels.is_dated and length > labels.ticks_per_day:
        offset -= offset % labels.ticks_per_day
    return _even(ticks + half, length, offset)


def _even(ticks: Ticks, length: float, offset: float) -> Spacing:
    if ticks.dtype.kind == "i" and isinstance(length, int):
        bins = (ticks - offset) // length
    else:  # The nudge keeps 0.3 / 0.1 in bin 3.
        bins = np.floor(np.clip((ticks - offset) / length + 1e-9, -(2.0**61), 2.0**61))
    first = int(bins.min())
    return Spacing(Even(first * length + offset, length), (bins - first).astype(np.int64))


def _monthly(
    ticks: Ticks, labels: LabelType, stride: int, *, centred: bool, shift: int = 0
) -> Spacing:
    bins = (month_of(ticks // labels.ticks_per_day) + 1970 * 12 - shift) // stride
    month = int(bins.min()) * stride - 1970 * 12 + shift + centred * (stride // 2)
    return Spacing(
        Monthly(month, stride, 15 if centred and stride % 2 else 1, 0), bins - bins.min()
    )
