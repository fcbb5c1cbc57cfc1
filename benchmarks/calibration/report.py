"""The study's tables and figure."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from benchmarks.calibration.cells import KO_TABLE, OTHERS, PLAIN, STRONG, Cell
from benchmarks.designs import KO_SIGNALS
from benchmarks.publish import FIGURES, RESULTS, markdown_table, publish

Results = dict[Cell, pd.DataFrame]

PAGE, TABLES = "trust.md", RESULTS / "calibration.md"
MEASURES = {"d": "d", "slope": "Slope", "beta": "Covariate", "band": "Trend band"}
RIVALS = ("ko", "remenyi", "denoise", "BAYES.THR", "smoots", "Newey-West")
GROUPS = {
    "No trend, line, curve, bend, step": PLAIN,
    "Test signals, weak": KO_TABLE,
    "Test signals, strong": STRONG,
    "S-curve, sawtooth, shock, ripples": OTHERS,
}


def _percent(values: pd.Series) -> str:
    return f"{100 * values.mean():.0f}"


def _error_ratio(scores: pd.DataFrame, method: str) -> float:
    """Our mean squared error over the method's, on the records that both fitted."""
    column = f"{method} error"
    paired = scores.dropna(subset=[column]) if column in scores else scores[:0]
    return paired["ours error"].mean() / paired[column].mean() if len(paired) else np.nan


def _geometric_mean(values: list[float]) -> float:
    return float(np.exp(pd.Series(np.log(values)).mean()))


def _coverage_table(results: Results) -> str:
    rows = [
        [
            cell.trend_name,
            cell.conditions,
            *(_percent(scores[f"ours {m}"]) for m in MEASURES),
            f"{scores['ours d bias'].mean():+.3f}",
        ]
        for cell, scores in results.items()
    ]
    return markdown_table(["Trend", "Record", *MEASURES.values(), "Bias of d"], rows)


def _accuracy(results: Results) -> tuple[str, str]:
    """Return the table, and its summary."""
    ratios = {cell: _error_ratio(results[cell], "ko") for cell in KO_TABLE}
    rows = [
        [
            name,
            *(f"{ratio:.2f}" for cell, ratio in ratios.items() if cell.trend == name),
        ]
        for name in KO_SIGNALS
    ]
    table = markdown_table(["Signal", "d = 0.05", "d = 0.2", "d = 0.4"], rows)
    mean, worst = _geometric_mean(list(ratios.values())), max(ratios.values())
    return table, f"The geometric mean is {mean:.2f}, and the worst cell {worst:.2f}."


def _rivals_table(results: Results) -> str:
    rows = []
    for group, cells in GROUPS.items():
        ratios = [[_error_ratio(results[cell], method) for cell in cells] for method in RIVALS]
        means = [_geometric_mean(values) for values in ratios]
        rows.append([group, *("not run" if np.isnan(m) else f"{1 / m:.2f}" for m in means)])
    errors = markdown_table(["Squared error, as a multiple of ours", *RIVALS], rows)

    means = pd.DataFrame([100 * s.mean() for s in results.values()])
    rows = [
        [
            method,
            *(
                f"{means[key].mean():.0f} ({means[key].min():.0f})" if key in means else ""
                for key in (f"{method} {measure}" for measure in MEASURES)
            ),
        ]
        for method in ("ours", "ko", "remenyi", "Newey-West")
    ]
    header = ["Coverage: mean (worst cell)", *MEASURES.values()]
    return f"{errors}\n\n{markdown_table(header, rows)}"


def _false_alarm_table(results: Results) -> str:
    rows = [
        [
            cell.conditions,
            _percent(1 - scores["ours slope"]),
            _percent(scores["ours not flat"]),
            f"{scores['ours width'].median():.2f}",
        ]
        for cell, scores in results.items()
        if cell.trend == "none"
    ]
    header = ["Pure noise", "Slope excludes zero", "Simultaneous band excludes a flat line"]
    header.append("Slope's width, over that with `power-law`")
    return markdown_table(header, rows)


def _mixing_sentence(results: Results) -> str:
    scores = pd.concat(results.values())
    mixed = scores["ours mixed"].dropna()
    return (
        f"Of the {len(mixed):,} fits of default length, {100 * mixed.mean():.0f}% reached an "
        "R-hat below 1.01 and 400 effective draws for every parameter. Of the others, "
        f"{scores['ours unmixed silently'].sum():.0f} gave no warning."
    )


def _draw(results: Results) -> None:
    cells = list(results)
    figure = Figure(figsize=(11, 8.5), layout="constrained")
    panels = figure.subplots(1, len(MEASURES), sharey=True)
    styles = {"ours": ("o", "C0"), "ko": ("x", "C1"), "Newey-West": ("+", "0.4")}
    for axes, (measure, title) in zip(panels, MEASURES.items(), strict=True):
        axes.axvline(95, color="0.75", zorder=0)
        for method, (marker, colour) in styles.items():
            key = f"{method} {measure}"
            if key in results[cells[0]]:
                means = [100 * results[cell][key].mean() for cell in cells]
                axes.plot(means, range(len(cells)), marker, color=colour, ms=5, label=method)
        axes.set(title=title, xlim=(-3, 103))
        axes.grid(axis="y", color="0.93")
    labels = [f"{cell.trend_name}; {cell.conditions}" for cell in cells]
    panels[0].set_yticks(range(len(cells)), labels, fontsize=8)
    panels[0].set_ylim(len(cells), -1)
    figure.supxlabel("Coverage of 95% intervals (%)", x=0.6)
    figure.legend(*panels[1].get_legend_handles_labels(), loc="outside upper right", ncols=3)
    figure.savefig(FIGURES / "calibration.png", dpi=90)


def publish_study(results: Results) -> None:
    publish(TABLES, "coverage", _coverage_table(results))
    publish(PAGE, "mixing", _mixing_sentence(results))
    publish(PAGE, "false-alarms", _false_alarm_table(results))
    table, summary = _accuracy(results)
    publish(TABLES, "accuracy", table)
    publish(PAGE, "accuracy", summary)
    publish(PAGE, "rivals", _rivals_table(results))
    _draw(results)
