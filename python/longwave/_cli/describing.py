"""What the commands say of a fit: its remarks, and its JSON."""

from typing import TYPE_CHECKING

from longwave._cli import output

if TYPE_CHECKING:
    import pandas as pd

    from longwave._fit.result import Fit


def remark_on(result: "Fit") -> None:
    """Print the fit's notes, and then its warnings, on standard error."""
    for note in result.notes:
        output.note(f"Note: {note}")
    output.warn(result.warnings)


def rows_of(table: "pd.DataFrame", index: str) -> object:
    """Return a table as a list of rows, each with its label under the name `index`."""
    return table.rename_axis(index).reset_index().to_dict("records")


def describe_fit(result: "Fit", level: float) -> dict[str, object]:
    from longwave._fit.result import assessment_of, record_of
    from longwave._posterior.changes import has_changes
    from longwave._posterior.selection import forced_in
    from longwave._present.finding import closing_sentence, unreliability

    record = record_of(result)
    grid, span = record.data.grid, record.data.span
    description: dict[str, object] = {
        "n_observed": result.n_observed,
        "n_missing": result.n_missing,
        "start": grid.label(span.start),
        "end": grid.label(span.stop - 1),
        "time_unit": result.time_unit,
        "units": result.units,
        "trend": record.spec.trend,
        "noise": result.noise,
        "method": record.spec.method,
        "seed": result.seed,
        "level": level,
        "transform": record.spec.transform,
        "status": result.status,
        "choices": result.choices,
        "warnings": result.warnings,
        "notes": result.notes,
        "finding": closing_sentence(record, assessment_of(result), level),
        "reliable": unreliability(record, assessment_of(result)) is None,
        "parameters": result.summary(level).to_dict("index"),
    }
    if has_changes(record):
        description["changes"] = result.changes(level=level).to_dict("records")
    if not record.noise.is_flexible:
        description["noise_amplitudes"] = result.noise_amplitudes(level).to_dict("index")
    if record.spec.select:
        description["inclusion"] = result.inclusion().to_dict()
        description["forced_in"] = forced_in(record)
        description["top_models"] = result.top_models().to_dict("records")
    if (comparison := result.noise_comparison) is not None:
        description["noise_comparison"] = comparison.reset_index().to_dict("records")
    return description
