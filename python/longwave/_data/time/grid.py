"""A regular grid of times."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import cftime
import numpy as np
import pandas as pd

from longwave._data.time.calendars import decimal_years, fractional_days
from longwave._data.time.coercion import as_moment
from longwave._data.time.labels import LabelType
from longwave._data.time.number_dates import YEARS_IN_AGE, convert, evident_format, from_calendar
from longwave._data.time.rulers import RULERS, Even, Monthly, Ruler, Ticks, Weekdays
from longwave._data.time.source import Source
from longwave._data.time.units import DAYS_PER_YEAR, SECONDS, name_interval, parse_length
from longwave._support.advice import shown
from longwave._support.arrays import Floats, Integers

# A time this close to a grid point, in steps, means that point: decimal years are rounded.
_SAME_POINT = 0.01
_MODEL_CALENDARS: dict[float, str] = {365: "noleap", 360: "360_day", 366: "all_leap"}


class OwnTimes(NamedTuple):
    """For each row of the input, its place between the grid's points, and its `elapsed` time."""

    places: Floats
    elapsed: Floats


@dataclass(frozen=True, eq=False)
class TimeGrid:
    """`size` evenly spaced times. Build one with `regularize`.

    `unit` is what slopes are given per: "year" for dates and for numbers known to be years;
    "day", "second" and so on for durations and numbers named so; "step" for row numbers; else
    "unit". `notes` are sentences on what was assumed in placing the times; they are not saved.
    """

    size: int
    unit: str
    ruler: Ruler
    labels: LabelType
    first: int = 0  # Position of the first point on the ruler.
    own_labels: tuple[Integers, Ticks] | None = None  # Where the input's differ from the ruler's.
    notes: tuple[str, ...] = ()
    written_as: str | None = None  # The format of the numbers that the times were read from.
    is_chosen: bool = False  # The times were uneven.
    own_times: OwnTimes | None = None  # Only where rows lie well off their points. Not saved.

    def __len__(self) -> int:
        return self.size

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TimeGrid) and self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash((self.size, self.first, self.ruler))

    @cached_property
    def index(self) -> pd.Index:
        """The label of every point, of the input's own type."""
        labels = self.labels
        match self.ruler:
            case Even(int(origin), int(stride)) if labels.kind == "number" and not self.own_labels:
                start = origin + stride * self.first
                return pd.RangeIndex(start, start + stride * self.size, stride, name=labels.name)
        ticks = self._ticks(self._positions())
        if self.own_labels is not None:
            ticks[self.own_labels[0] - self.first] = self.own_labels[1]
        return labels.index(ticks)

    @property
    def step(self) -> float:
        """The length of one step in `unit`; on a weekday grid, the mean length."""
        if isinstance(self.ruler, Monthly):
            return self.ruler.stride / 12
        return self.ruler.mean_stride(self.labels.ticks_per_day) / self._ticks_per_unit

    @property
    def is_dated(self) -> bool:
        """Whether the labels are dates or periods."""
        return self.labels.is_dated

    def elapsed(self) -> Floats:
        """Return each point's time in `unit` since the first point of the original grid.

        Months count as twelfths of a year; weekends count in full.
        """
        if isinstance(self.ruler, Weekdays):
            days = self.ruler.ticks(self._positions(), 1) - self.ruler.time_of_day - self.ruler.day
            return np.asarray(days / DAYS_PER_YEAR)
        return np.arange(self.first, self.first + self.size, dtype=np.float64) * self.step

    def in_years_if_timed(self) -> tuple[float, str]:
        """Return the step and its unit, which is the year unless the times are plain numbers."""
        if self.unit not in SECONDS:
            return self.step, self.unit
        return self.step * SECONDS[self.unit] / SECONDS["year"], "year"

    def with_own_times(self, ticks: Ticks) -> "TimeGrid":
        """Return the grid that knows where the rows at these ticks really lie."""
        around = np.arange(-1, self.size + 1)
        since = (ticks - self._origin).astype(float)
        places = np.interp(since, (self._ticks(around) - self._origin).astype(float), around)
        return replace(self, own_times=OwnTimes(places, since / self._ticks_per_unit))

    def coordinates(self) -> Floats:
        """Return numbers to plot against, in `unit`: decimal years for dates."""
        ticks = self._ticks(self._positions())
        if self.is_dated:
            return decimal_years(ticks / self.labels.ticks_per_day, equal_months=self._by_month)
        return np.asarray(ticks / self._ticks_per_unit)

    def period(self, spec: object, *, name: str = "a cycle") -> float:
        """Return a number, or a length such as "1y", "7d" or "12h", in `unit`."""
        size, unit = parse_length(spec, name)
        if unit is None:
            return size
        if self.unit in SECONDS:
            stretch = DAYS_PER_YEAR / self._days_per_year if SECONDS[unit] < 1e6 else 1
            return stretch * size * SECONDS[unit] / SECONDS[self.unit]
        # Times that advance by twelfths, 52nds or 365ths count years, wherever they start.
        if any(math.isclose(self.step * parts, 1, rel_tol=5e-3) for parts in (12, 52, 365)):
            return size * SECONDS[unit] / SECONDS["year"]
        raise ValueError(
            f"The times are plain numbers, so {name} of {spec!r} has no length among them; "
            "give it as a number in their unit, or give dates as the time."
        )

    def locate(self, time: object, *, name: str = "a time") -> float:
        """Return the fractional position of a string, date or number; it may lie off the grid.

        On a grid of dates, "1950-06" is that month's first instant, and a number is a decimal year
        or, far from the record's years, a time as the input wrote it.
        """
        tick = self._tick_of(time, name)
        if self.own_labels is not None and (same := self.own_labels[1] == tick).any():
            return float(self.own_labels[0][same][0] - self.first)
        stride = self.ruler.mean_stride(self.labels.ticks_per_day)
        position = (tick - self._origin) / stride
        if not isinstance(self.ruler, Even) and abs(position) < 1e9:
            near = np.arange(-7, 8) + round(position)
            position = np.interp(tick, self._ticks(near), near)
        if abs(position - round(position)) < _SAME_POINT and isinstance(tick, float):
            position = round(position)
        return float(position) - self.first

    def label(self, position: int) -> str:
        """Return the time of one point as short text, such as "1993-12"."""
        point = self.window(position, position + 1)
        if self.labels.kind == "number":
            digits = max(0, 2 - math.floor(math.log10(self.step)))
            value = point.index[0]
            return np.format_float_positional(float(value), precision=digits, trim="-")
        if self.labels.kind != "date":
            return str(point.index[0])
        moment = pd.DatetimeIndex(point.index).tz_localize(None).to_numpy()[0]
        if isinstance(self.ruler, Monthly):
            yearly = self.ruler.stride % 12 == 0 and self.ruler.month % 12 == 0
            return str(moment.astype("M8[Y]" if yearly else "M8[M]"))
        seconds = self.step * SECONDS["year"]
        precision = "D" if seconds > 86399 else "m" if round(seconds, 6) % 60 == 0 else None
        stamp = moment.astype(f"M8[{precision}]") if precision else pd.Timestamp(moment)
        return str(stamp).replace("T", " ")

    def describe(self) -> str:
        """Return the step and the span, such as "monthly, 1882-01 to 1993-12"."""
        if isinstance(self.ruler, Weekdays):
            mask = self.ruler.mask
            pace = "weekdays" if mask == "1111100" else f"{mask.count('1')} days a week"
        elif self.unit in SECONDS:
            pace = name_interval(
                self.step * SECONDS[self.unit] * self._days_per_year / DAYS_PER_YEAR
            )
        else:
            pace = f"steps of {self.step:.6g}"
        return f"{pace}, {self.label(0)} to {self.label(self.size - 1)}"

    def window(self, start: int, stop: int) -> "TimeGrid":
        """Return the points from `start` up to `stop`, on the same `elapsed` clock."""
        first, own = self.first + int(start), None
        if self.own_labels is not None:
            positions, ticks = self.own_labels
            inside = (positions >= first) & (positions < self.first + stop)
            own = (positions[inside], ticks[inside]) if inside.any() else None
        return replace(self, size=int(stop - start), first=first, own_labels=own)

    def extend(self, horizon: int) -> "TimeGrid":
        """Return the next `horizon` points, on the same `elapsed` clock."""
        grid = self.window(self.size, self.size + horizon)
        # Summed as floats, which cannot wrap round; the calendar strays from its mean by days.
        reach = (grid.first + horizon + 3.0) * self.ruler.mean_stride(self.labels.ticks_per_day)
        if self.labels.kind != "number" and reach + self._origin >= 2**63:
            raise ValueError(
                f"horizon {horizon:,} runs past the last date that pandas can hold at this "
                "resolution; shorten it, or give the times in seconds with as_unit('s')."
            )
        return grid

    def to_json(self) -> dict[str, Any]:
        """Return plain values from which `from_json` rebuilds this grid exactly."""
        record: dict[str, Any] = {
            "size": self.size,
            "first": self.first,
            "unit": self.unit,
            "spacing": {"kind": self.ruler.kind, **asdict(self.ruler)},
            "labels": asdict(self.labels),
        }
        if self.own_labels is not None:
            positions, ticks = self.own_labels
            record["own_labels"] = {"positions": positions.tolist(), "ticks": ticks.tolist()}
        return record | ({"written_as": self.written_as} if self.written_as else {})

    @classmethod
    def from_json(cls, record: dict[str, Any]) -> "TimeGrid":
        """Rebuild a grid from the result of `to_json`."""
        try:
            spacing, own = dict(record["spacing"]), record.get("own_labels")
            return cls(
                size=int(record["size"]),
                unit=str(record["unit"]),
                ruler=RULERS[spacing.pop("kind")](**spacing),
                labels=LabelType(**record["labels"]),
                first=int(record["first"]),
                own_labels=(np.array(own["positions"]), np.array(own["ticks"])) if own else None,
                written_as=record.get("written_as"),
            )
        except (KeyError, TypeError) as error:
            raise ValueError("The saved time grid is damaged; fit and save it again.") from error

    @property
    def _ticks_per_unit(self) -> float:
        if self.labels.kind == "number":
            return 1
        return self.labels.ticks_per_second * SECONDS[self.unit]

    @property
    def _days_per_year(self) -> float:
        """Decimal years that advance by a model's days, or parts of one, show its calendar."""
        if self.unit == "year" and not self.is_dated:
            for length in _MODEL_CALENDARS if not _is_whole(12 * self.step) else ():
                if _is_whole(days := self.step * length) or _is_whole(1 / days):
                    return length
        return DAYS_PER_YEAR

    @property
    def _by_month(self) -> bool:
        return self.step * 12 > 0.99

    @property
    def _origin(self) -> Any:
        return self._ticks(np.zeros(1, np.int64)).item()

    def _positions(self) -> Integers:
        return np.arange(self.first, self.first + self.size, dtype=np.int64)

    def _ticks(self, positions: Integers) -> Ticks:
        return self.ruler.ticks(positions, self.labels.ticks_per_day)

    def _format_of(self, number: float) -> str | None:
        """Return how to read a number that is not one of the grid's own years."""
        if self.written_as in YEARS_IN_AGE:
            return self.written_as if number > 0 else None
        if self.written_as == "year.month" and round(number % 1 * 100, 6) in range(1, 13):
            return self.written_as
        if self.unit != "year":
            return None
        first, last = (self.window(at, at + 1).coordinates()[0] for at in (0, self.size - 1))
        if 2 * first - last - 1 < number < 2 * last - first + 1:
            return None
        counts = self.written_as not in (None, "compact", "year.month")
        return self.written_as if counts else evident_format(np.array([number]))

    def _tick_of(self, time: object, name: str) -> int | float:
        labels = self.labels
        if isinstance(time, cftime.datetime):
            time = from_calendar([time], monthly=isinstance(self.ruler, Monthly))[0]
        moment = as_moment(time, name, duration=labels.kind == "duration")
        if isinstance(moment, float) and (form := self._format_of(moment)):
            written = convert(np.array([moment]), form, Source(name, lambda _: ""))[0]
            moment = as_moment(written, name, duration=False)
        if isinstance(moment, float):
            if not self.is_dated:
                return moment * self._ticks_per_unit
            if abs(moment) > 1e5:
                raise ValueError(f"{name} must be a date or a year, not {shown(time)}.")
            days = fractional_days(moment, equal_months=self._by_month)
            return float(days) * labels.ticks_per_day
        if isinstance(moment, pd.Timedelta):
            return moment / pd.Timedelta(seconds=1) * labels.ticks_per_second
        if labels.zone is not None:
            if moment.tz is None:
                moment = moment.tz_localize(labels.zone, True, "shift_forward")
            moment = moment.tz_convert(labels.zone if labels.wall_clock else "UTC")
        count = int(moment.tz_localize(None).to_datetime64().astype("M8[s]").astype(np.int64))
        fraction = moment.microsecond / 1e6 + moment.nanosecond / 1e9
        if self.is_dated:
            return count * labels.ticks_per_second + round(fraction * labels.ticks_per_second)
        if self.unit != "year":
            raise ValueError(
                f"The times are plain numbers, so {name} must be a number too, not {shown(time)}."
            )
        if calendar := _MODEL_CALENDARS.get(length := self._days_per_year):
            first = cftime.datetime(1, moment.month, 1, calendar=calendar).dayofyr - 1
            return float(moment.year + (first + moment.day - 1 + count % 86400 / 86400) / length)
        return float(decimal_years((count + fraction) / 86400, equal_months=self._by_month))


def _is_whole(number: float) -> bool:
    return math.isclose(number, round(number), rel_tol=1e-6)
