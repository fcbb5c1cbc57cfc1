"""Finds the ruler that sorted, distinct times lie on or near."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from longwave._data.time.calendars import first_day, month_length, month_of, whole_days
from longwave._data.time.rulers import Even, Monthly, Ruler, Ticks, Weekdays
from longwave._data.time.units import DAYS_PER_YEAR
from longwave._support.arrays import Floats, Integers

# How far a time may lie from its grid point, in steps.
_SNAP_TOLERANCE = 0.3
_PARTS_OF_YEAR = (12, 4, 2, 3, 6, 24, 36, 73, 52, 360, 365, DAYS_PER_YEAR, DAYS_PER_YEAR / 7)
_ROUND_SECONDS = (86400, 3600, 600, 60, 10, 1, 0.1, 0.01, 0.001)


@dataclass(frozen=True)
class Spacing:
    """A ruler, each time's position on it, and the farthest that one was moved, in steps."""

    ruler: Ruler
    positions: Integers
    moved: float = 0.0


def space_numbers(values: Ticks, *, years: bool) -> Spacing | None:
    """Place plain numbers or decimal years."""
    if values.dtype.kind == "i":
        # Whole days can stand for months, whose mean length is not whole.
        return _on_or_near_even(values, [1]) or _near_even_floats(values * 1.0, years=years)
    if np.all(values == np.rint(values)) and np.abs(values).max() < 2**53:
        whole = _on_or_near_even(values.astype(np.int64), [1])
        if whole and isinstance(whole.ruler, Even):
            ruler = Even(float(whole.ruler.origin), float(whole.ruler.stride))
            return Spacing(ruler, whole.positions, whole.moved)
    near = _near_even_floats(values, years=years)
    if years and (near is None or near.moved > 1e-6) and (daily := _daily_years(values)):
        return daily
    return near


def space_dates(ticks: Integers, ticks_per_day: int) -> Spacing | None:
    """Place dates, trying the calendar's own rhythms before a fixed step."""
    if ticks[-1] / ticks_per_day - ticks[0] / ticks_per_day < ticks.size - 2:  # Days are shared.
        return space_durations(ticks, ticks_per_day)
    days, time_of_day = np.divmod(ticks, ticks_per_day)
    shortest = np.diff(days).min()
    monthly = (_by_month(days, time_of_day) or _around_firsts(days)) if shortest >= 14 else None
    if monthly and monthly.moved == 0:
        return monthly
    if shortest == 1 and (weekdays := _by_weekday(days, time_of_day, ticks_per_day)):
        return weekdays
    if monthly and np.gcd.reduce(np.diff(ticks)) != np.median(np.diff(ticks)):
        return monthly
    return space_durations(ticks, ticks_per_day)


def space_durations(ticks: Integers, ticks_per_day: int) -> Spacing | None:
    """Place counts of ticks at a fixed step."""
    sizes = [round(seconds * ticks_per_day / 86400) for seconds in _ROUND_SECONDS]
    return _on_or_near_even(ticks, [size for size in sizes if size > 1] + [1])


def _on_or_near_even(ticks: Integers, round_sizes: list[int]) -> Spacing | None:
    gaps = np.diff(ticks)
    stride = int(np.gcd.reduce(gaps))
    # Summed from the gaps, because three centuries of nanoseconds overflow.
    exact = Spacing(Even(int(ticks[0]), stride), np.concatenate([[0], np.cumsum(gaps // stride)]))
    # Any dates lie on a daily grid, but it is their grid only if neighbours often sit on it.
    share = np.mean(gaps == stride)
    if share >= 0.25:
        return exact
    offsets = exact.positions.astype(np.float64) * stride
    for positions, step in _snaps(offsets):
        # Four standard errors of the step, as a drift over the whole record.
        slack = 4 * np.std(offsets - step * positions) * np.sqrt(12 / positions.size) + 0.01 * step
        for size in round_sizes:
            rounded = max(1, round(step / size)) * size
            is_round = rounded <= 60 * size and abs(rounded - step) * positions[-1] <= slack
            if size > 1 and not is_round:
                continue
            origin = float(np.median(offsets - rounded * positions))
            start = int(ticks[0]) + round(origin)
            for unit in round_sizes:
                tidy = (start + unit // 2) // unit * unit
                moved = np.abs(ticks - tidy - rounded * positions).max() / rounded
                if abs(tidy - start) <= 0.1 * rounded and moved <= _SNAP_TOLERANCE:
                    return Spacing(Even(tidy, rounded), positions, float(moved))
    return exact if share >= 0.05 and np.median(gaps) <= 5 * stride else None


def _snaps(offsets: Floats) -> Iterator[tuple[Integers, float]]:
    """Yield the positions and the step for each likely step that the times lie near."""
    gaps = np.diff(offsets)
    for guess in dict.fromkeys(np.quantile(gaps, [0.5, 0.25, 0.05], method="lower")):
        step = float(guess)
        # Short gaps fix the step well enough to count the steps in longer ones.
        for longest in (1, 1, 4, 32, 512):
            counts = np.rint(gaps / step)
            short = (counts >= 1) & (counts <= longest)
            if short.any():
                step = gaps[short].sum() / counts[short].sum()
        counts = np.rint(gaps / step)
        if counts.min() < 1 or counts.sum() > 2**62:
            continue
        positions = np.concatenate([[0], np.cumsum(counts)])
        centred = positions - positions.mean()
        step = float(centred @ (offsets - offsets.mean()) / (centred @ centred))
        errors = offsets - step * positions
        if np.abs(errors - np.median(errors)).max() <= _SNAP_TOLERANCE * step:
            yield positions.astype(np.int64), step


def _near_even_floats(values: Floats, *, years: bool) -> Spacing | None:
    offsets = values - values[0]
    for positions, fitted in _snaps(offsets):
        scatter = np.ptp(offsets - fitted * positions) + 4 * np.spacing(np.abs(values).max())
        simple = [1 / parts for parts in (_PARTS_OF_YEAR if years else (12,))]
        decimals = [float(f"{fitted:.{digits}e}") for digits in range(17)]
        step = next(
            step
            for step in (decimals[0], *simple, *decimals)
            if np.ptp(offsets - step * positions) <= 1.5 * scatter
        )
        errors = offsets - step * positions
        exact = np.ptp(errors) < 1e-6 * step
        origin = values[0] + (0.0 if exact else (errors.max() + errors.min()) / 2)
        moved = 0.0 if exact else np.ptp(errors) / 2 / step
        return Spacing(Even(float(origin), step), positions, float(moved))
    return None


def _daily_years(values: Floats) -> Spacing | None:
    typical = np.median(np.diff(values)) * DAYS_PER_YEAR
    if not 0.6 < typical < 8 or np.abs(values).max() > 1e5 or (days := whole_days(values)) is None:
        return None
    spacing = space_dates(days, 1)
    if spacing is None or spacing.moved:
        return None
    return Spacing(
        Even(float(values[0]), spacing.ruler.mean_stride(1) / DAYS_PER_YEAR), spacing.positions
    )


def _by_month(days: Integers, time_of_day: Integers) -> Spacing | None:
    months = month_of(days)
    gaps = np.diff(months)
    if gaps.min() < 1:
        return None
    stride = int(np.gcd.reduce(gaps))
    day, lengths = days - first_day(months) + 1, month_length(months)
    anchor = 31 if np.all(day == lengths) else int(day.max())
    exact = np.all(day == np.minimum(anchor, lengths)) and np.ptp(time_of_day) == 0
    if np.mean(gaps == stride) < 0.05:
        return _by_year(days, months)
    moved = 0.0
    if not exact:
        anchor = int(np.median(day))
        anchor = 31 if anchor >= 28 else anchor
        moved = max(np.abs(day - np.minimum(anchor, lengths)).max() / (30.4 * stride), 1e-3)
        if moved > _SNAP_TOLERANCE:
            return _by_year(days, months)
    ruler = Monthly(int(months[0]), stride, anchor, int(time_of_day[0]) if exact else 0)
    return Spacing(ruler, (months - months[0]) // stride, float(moved))


def _around_firsts(days: Integers) -> Spacing | None:
    """Place months of a mean length, whose dates fall on either side of the calendar's firsts."""
    middles = _by_month(days + 14, 0 * days)
    if middles is None or not isinstance(middles.ruler, Monthly) or middles.ruler.stride >= 12:
        return None
    return replace(middles, ruler=replace(middles.ruler, day=1), moved=max(middles.moved, 1e-3))


def _by_year(days: Integers, months: Integers) -> Spacing | None:
    """Place dates that fall once a year in about the same season."""
    years = months // 12
    if np.diff(years).min() != 1:
        return None
    ruler = Monthly(int(years[0] * 12 + np.median(months % 12)), 12, 15, 0)
    moved = np.abs(ruler.ticks(years - years[0], 1) - days).max() / DAYS_PER_YEAR
    return Spacing(ruler, years - years[0], float(moved)) if moved <= _SNAP_TOLERANCE else None


def _by_weekday(days: Integers, time_of_day: Integers, ticks_per_day: int) -> Spacing | None:
    used = np.bincount((days + 3) % 7, minlength=7) > 0
    mask = "".join("1" if day else "0" for day in used)
    # Other working weeks need a longer record to rule out chance.
    enough = days.size >= 40 and used.sum() in (5, 6)
    if not (enough or (mask == "1111100" and days[-1] - days[0] > 6)):
        return None
    usual = int(np.median(time_of_day))
    moved = np.abs(time_of_day - usual).max() / ticks_per_day
    dates = days.astype("M8[D]")
    positions = np.busday_count(dates[0], dates, weekmask=mask).astype(np.int64)
    if moved > _SNAP_TOLERANCE or np.mean(np.diff(positions) == 1) < 0.25:
        return None
    return Spacing(Weekdays(int(days[0]), mask, usual), positions, float(moved))
