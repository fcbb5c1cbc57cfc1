"""The answers to the questions that are put to a fit, as paragraphs for the shell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from longwave._model.terms.base import spelling
from longwave._posterior.changes import PROBABLE
from longwave._posterior.crossing import starts_below
from longwave._posterior.record import Record
from longwave._present.estimates import (
    change_units,
    length_in_words,
    modelled_slope_units,
    return_period_in_words,
    with_units,
)
from longwave._present.report import aligned, change_rows, wrapped
from longwave._present.tail_panels import risk_in_words, state_in_words
from longwave._support.arrays import Flags
from longwave._support.wording import listed, percent, rounded

_MOST_ROWS = 24


@dataclass(frozen=True)
class Wording:
    record: Record
    level: float

    def changes(self, min_probability: float) -> str:
        if min_probability == PROBABLE:  # The report has just listed them.
            return ""
        rows = change_rows(self.record, min_probability, self.level)
        none = f"No jump or bend has a probability of {min_probability:g} or more."
        return "\n".join(aligned(rows)) or none

    def rate(self, table: pd.DataFrame, window: str | None) -> str:
        data = self.record.data
        when = f"At {data.grid.label(data.span.stop - 1)}"
        if window:
            when = f"Over the last {length_in_words(data, window)}"
        last = self._figure(table.iloc[data.span.stop - 1], f" {modelled_slope_units(data)}")
        clear = {"rose": table["lower"] > 0, "fell": table["upper"] < 0}
        periods = [
            f"clearly {verb} {self._periods(own.to_numpy())}"
            for verb, own in clear.items()
            if own.any()
        ]
        moved = ", and ".join(periods) or "at no time clearly rose or fell"
        is_vague = (
            not window and self.record.is_curved and 2 * sum(map(sum, clear.values())) < len(table)
        )
        advice = " A rate at one time is unsure; over a --window it may be clearer." * is_vague
        return wrapped(f"{when} the rate was {last}. The trend {moved}.{advice}")

    def quickening(self, row: Mapping[str, Any]) -> str:
        change = self._figure(row, f" {modelled_slope_units(self.record.data)}", "change")
        return wrapped(
            f"The slope after {row['at']} less that before was {change}. It went up with "
            f"probability {row['p_faster']:.3f}, stayed the same with {row['p_same']:.3f}, and "
            f"went down with {row['p_slower']:.3f}."
        )

    def anomaly(self, table: pd.DataFrame, baseline: Sequence[str]) -> str:
        last = self.record.data.span.stop - 1
        return wrapped(
            f"At {self.record.data.grid.label(last)} the trend less its mean over "
            f"{' to '.join(baseline)} was {self._figure(table.iloc[last], self._units)}."
        )

    def crossing(self, row: Mapping[str, Any], baseline: Sequence[str] | None) -> str:
        grid = self.record.data.grid
        grid = grid.window(0, grid.size + row["horizon"])
        end = grid.label(grid.size - 1)
        time, earliest, latest = (
            f"after {end}"
            if pd.isna(row[name])
            else grid.label(int(grid.index.get_indexer(pd.Index([row[name]]))[0]))
            for name in ("time", "earliest", "latest")
        )
        value = f"{row['value']:g}{self._units}"
        value += f" from its mean over {' to '.join(baseline)}" if baseline else ""
        text = f"The trend passes {value} by {end} with probability {row['probability']:.2f}"
        if not pd.isna(row["time"]):
            text += f", first near {time} ({percent(self.level)} interval {earliest} to {latest})"
        elif not pd.isna(row["earliest"]):
            text += f", at the earliest near {earliest}"
        if pd.isna(row["time"]) and not starts_below(self.record, row["value"], baseline):
            text += ". It starts above that value, so only a fall counts"
        return wrapped(f"{text}.")

    def detection(self, row: Mapping[str, Any]) -> str:
        data = self.record.data
        units = modelled_slope_units(data)
        sought = (
            f"A slope of {row['slope']:g} {units}"
            if "slope" in row
            else f"An acceleration of {row['acceleration']:g} {units} squared"
        )
        if np.isinf(row["length"]):
            return wrapped(f"{sought} is too small to detect in a record of any practical length.")
        length, lower, upper = (
            np.format_float_positional(row[name], 3, fractional=False, trim="-").replace(
                "inf", "no limit"
            )
            for name in ("length", "lower", "upper")
        )
        return wrapped(
            f"{sought} is detected with probability {row['power']:g} in a record of {length} "
            f"{data.grid.unit}s ({percent(self.level)} interval {lower} to {upper})."
        )

    def spectrum(self, table: pd.DataFrame) -> str:
        octaves = np.floor(np.log2(table.index / table.index[0]))
        shown = table[~pd.Index(octaves).duplicated()]
        header = [f"Spectrum by period ({self.record.data.grid.unit}s)", *table.columns]
        rows = [[f"  {row[0]:.4g}", *(f"{x:.3g}" for x in row[1:])] for row in shown.itertuples()]
        return "\n".join(aligned([header, *rows]))

    def noise_level(self, table: pd.DataFrame) -> str:
        data = self.record.data
        last, means = data.span.stop - 1, table["mean"]
        units = " natural logarithms" if data.transform else self._units
        low, high = f"{means.min():.3g}", f"{means.max():.3g}"
        return wrapped(
            f"At {data.grid.label(last)} the {'latent ' * self.record.is_latent}noise's "
            "innovations had a standard deviation of "
            f"{self._figure(table.iloc[last], units)}."
            + f" Along the record it ranged from {low} to {high}."
            * (low != high)
        )

    def table(self, title: str, table: pd.DataFrame) -> str:
        """Of a long one, evenly spread rows."""
        table = table.dropna(subset="mean")
        if len(table) > _MOST_ROWS:
            table = table.iloc[np.linspace(0, len(table) - 1, _MOST_ROWS // 2).round().astype(int)]
        rows = [[f"{title}, by {table.index.name or 'time'}", *table.columns]]
        for label, *numbers in table.itertuples():
            name = f"{label:.5g}" if isinstance(label, float) else spelling(label)
            rows.append([f"  {name}", *(f"{number:.4g}" for number in numbers)])
        return "\n".join(aligned(rows))

    def quantile(self, share: float, X: pd.DataFrame | None, table: pd.DataFrame) -> str:
        return self._of_law(f"the {percent(share)} quantile", self._units, X, table)

    def quantile_slope(self, row: Mapping[str, Any]) -> str:
        slope = self._figure(row, f" {modelled_slope_units(self.record.data)}")
        return wrapped(f"The slope of the {percent(row['quantile'])} quantile was {slope}.")

    def exceedance(
        self, side: str, value: float, X: pd.DataFrame | None, table: pd.DataFrame
    ) -> str:
        chance = f"the chance of a value {side} {with_units(self.record.data, value)}"
        return self._of_law(chance, "", X, table)

    def return_level(self, period: str, X: pd.DataFrame | None, table: pd.DataFrame) -> str:
        level = f"the level passed once in {return_period_in_words(self.record.data, period)}"
        return self._of_law(level, self._units, X, table)

    def risk_ratio(self, side: str, states: Sequence[object], row: Mapping[str, Any]) -> str:
        risk = risk_in_words(self.record, side, row["value"], states, row, self.level)
        return wrapped(
            f"{risk}. One value's chance went from {row['chance_before']:.2g} to "
            f"{row['chance_after']:.2g}, and rose with probability {row['p_likelier']:.2f}."
        )

    def _of_law(self, subject: str, units: str, X: pd.DataFrame | None, table: pd.DataFrame) -> str:
        """Quote each row of X, or else the first and the last time."""
        ends = np.flatnonzero(table["mean"].notna())[[0, -1]].tolist()
        label = self.record.data.grid.label
        cases = [(k, label(k)) for k in ends] if X is None else enumerate(X.to_dict("records"))
        said = [f"{self._figure(table.iloc[k], units)} {state_in_words(own)}" for k, own in cases]
        return wrapped(f"{subject[0].upper()}{subject[1:]} was {listed(said, len(said))}.")

    @property
    def _units(self) -> str:
        return change_units(replace(self.record.data, transform=None))

    def _figure(self, row: Any, units: str, name: str = "mean") -> str:
        spread = (row["upper"] - row["lower"]) / 4
        mean, lower, upper = (rounded(row[key], spread) for key in (name, "lower", "upper"))
        return f"{mean}{units} ({percent(self.level)} interval {lower} to {upper})"

    def _periods(self, flags: Flags) -> str:
        label = self.record.data.grid.label
        edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
        ends = [(label(start), label(stop - 1)) for start, stop in edges.tolist()]
        return listed([f"at {a}" if a == b else f"from {a} to {b}" for a, b in ends])
