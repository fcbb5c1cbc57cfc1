"""The flags that put questions to a fit, and the answers as JSON, as columns and as text."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import wraps
from typing import TYPE_CHECKING, Any

import click

from longwave._cli.describing import rows_of
from longwave._cli.model_options import stacked

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit

_OPTIONS = stacked(
    click.option(
        "--changes", is_flag=True, help="Fail unless the fit can date its jumps and bends."
    ),
    click.option(
        "--min-probability",
        type=click.FloatRange(0, 1),
        default=0.5,
        show_default=True,
        help="Of the changes that are listed and drawn.",
    ),
    click.option("--rate", is_flag=True, help="The trend's rate by time, jumps left out."),
    click.option("--window", metavar="LENGTH", help="Take that rate over windows, such as 30y."),
    click.option(
        "--quickening",
        multiple=True,
        metavar="TIME",
        help="The slope after a time less that before. Repeatable.",
    ),
    click.option(
        "--baseline", nargs=2, metavar="START END", help="The trend as an anomaly from a period."
    ),
    click.option(
        "--crossing",
        type=float,
        multiple=True,
        metavar="VALUE",
        help="When the trend, or that anomaly, first passes a value. Repeatable.",
    ),
    click.option(
        "--horizon",
        type=click.IntRange(min=0),
        metavar="STEPS",
        help="How far ahead to look for a crossing. By default, the record's length.",
    ),
    click.option("--detect-slope", type=float, help="The length of record that shows this slope."),
    click.option("--detect-acceleration", type=float, help="The same for an acceleration."),
    click.option("--power", type=float, help="The chance of detecting it; 0.8."),
    click.option("--spectrum", is_flag=True, help="The noise's spectrum by period."),
    click.option("--noise-level", is_flag=True, help="The noise's size by time."),
    click.option(
        "--effect-of",
        multiple=True,
        metavar="COLUMN",
        help="A covariate's effect by value, delay or time. Repeatable.",
    ),
    click.option("--contributions", is_flag=True, help="Each part's change over the record."),
    click.option(
        "--seasons", is_flag=True, help="A cycle's size by time, and each season's slope."
    ),
)


@dataclass
class Answers:
    """`by_time` holds tables on the record's grid, which the CSV takes as further columns."""

    json: dict[str, object] = field(default_factory=dict)
    by_time: "dict[str, pd.DataFrame]" = field(default_factory=dict)
    paragraphs: list[str] = field(default_factory=list)

    def add(self, key: str, value: object, paragraph: str) -> None:
        self.json[key] = value
        self.paragraphs.append(paragraph)

    def add_by_time(self, key: str, table: "pd.DataFrame", paragraph: str) -> None:
        self.by_time[key] = table
        self.paragraphs.append(paragraph)

    def as_json(self) -> dict[str, object]:
        return self.json | {key: rows_of(table, "time") for key, table in self.by_time.items()}


@dataclass(frozen=True)
class Questions:
    changes: bool
    min_probability: float
    rate: bool
    window: str | None
    quickening: tuple[str, ...]
    baseline: tuple[str, str] | None
    crossing: tuple[float, ...]
    horizon: int | None
    detect_slope: float | None
    detect_acceleration: float | None
    power: float | None
    spectrum: bool
    noise_level: bool
    effect_of: tuple[str, ...]
    contributions: bool
    seasons: bool

    def __post_init__(self) -> None:
        if self.horizon is not None and not self.crossing:
            raise ValueError("--horizon is for --crossing; for a forecast, use longwave forecast.")
        if self.power is not None and not self._sizes_to_detect:
            raise ValueError("--power needs --detect-slope or --detect-acceleration.")

    def answer(self, result: "Fit", level: float) -> Answers:
        from longwave._fit.result import record_of
        from longwave._posterior.changes import PROBABLE
        from longwave._posterior.crossing import default_horizon
        from longwave._present.answers import Wording

        found, say = Answers(), Wording(record_of(result), level)
        if self.changes or self.min_probability != PROBABLE:
            changes = result.changes(self.min_probability, level).to_dict("records")
            found.add("changes", changes, say.changes(self.min_probability))
        if self.rate or self.window:
            table = result.rate(self.window, level)
            found.add_by_time("rate", table, say.rate(table, self.window))
        if rows := [{"at": at, **result.quickening(at, level)} for at in self.quickening]:
            found.add("quickening", rows, "\n".join(map(say.quickening, rows)))
        if self.baseline:
            table = result.trend(level, baseline=self.baseline)
            found.add_by_time("anomaly", table, say.anomaly(table, self.baseline))
        horizon = default_horizon(record_of(result)) if self.horizon is None else self.horizon
        rows = []
        for value in self.crossing:
            passage = result.crossing(value, self.baseline, horizon, level)
            rows.append({"value": value, "horizon": horizon, **passage.mask(passage.isna(), None)})
        if rows:
            found.add("crossing", rows, "\n".join(say.crossing(r, self.baseline) for r in rows))
        power = 0.8 if self.power is None else self.power
        if rows := [
            {**size, "power": power, **result.time_to_detect(**size, power=power, level=level)}
            for size in self._sizes_to_detect
        ]:
            found.add("time_to_detect", rows, "\n".join(map(say.detection, rows)))
        if self.spectrum:
            table = result.spectrum(level)
            found.add("spectrum", rows_of(table, "period"), say.spectrum(table))
        if self.noise_level:
            table = result.noise_level(level)
            found.add_by_time("noise_level", table, say.noise_level(table))
        if effects := {name: result.effect(name, level) for name in self.effect_of}:
            texts = (say.table(f"Effect of {name}", own) for name, own in effects.items())
            found.add("effects", {n: _rows(own) for n, own in effects.items()}, "\n\n".join(texts))
        if self.contributions:
            table = result.contributions(level)
            found.add("contributions", _rows(table), say.table("Change over the record", table))
        if self.seasons:
            table = result.seasonal_slopes(level=level)
            found.add("seasonal_slopes", _rows(table), say.table("Slope", table))
            found.add_by_time(
                "cycle", table := result.cycle(level=level), say.table("Cycle", table)
            )
        return found

    @property
    def _sizes_to_detect(self) -> list[dict[str, float]]:
        sizes = {"slope": self.detect_slope, "acceleration": self.detect_acceleration}
        return [{name: size} for name, size in sizes.items() if size is not None]


def _rows(table: "pd.DataFrame") -> object:
    return rows_of(table, str(table.index.name or "time"))


def covariates_in(text: str) -> dict[str, object]:
    given: dict[str, object] = {}
    for part in text.split(","):
        name, _, value = (word.strip() for word in part.rpartition("="))
        if not name:
            raise ValueError(f"Write covariates as COLUMN=VALUE, such as a=1,b=2, not {text!r}.")
        try:
            given[name] = float(value)
        except ValueError:  # A category.
            given[name] = value
    return given


def question_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the flags, which the command receives as one `questions`."""

    @wraps(command)
    def gathered(**given: Any) -> None:
        questions = Questions(**{own.name: given.pop(own.name) for own in fields(Questions)})
        command(questions=questions, **given)

    return _OPTIONS(gathered)
