"""What the commands say of a fit: its remarks, and its JSON."""

from typing import TYPE_CHECKING

from longwave._cli import output

if TYPE_CHECKING:
    from longwave._fit.result import Fit


def remark_on(result: "Fit") -> None:
    """Print the fit's notes, and then its other warnings, on standard error."""
    for note in result.notes:
        output.note(f"Note: {note}")
    output.warn(warning for warning in result.warnings if warning not in result.notes)


def describe_fit(result: "Fit", level: float) -> dict[str, object]:
    from longwave._fit.result import assessment_of, record_of
    from longwave._present.finding import closing_sentence

    record = record_of(result)
    grid, span = record.data.grid, record.data.span
    description: dict[str, object] = {
        "n_observed": result.n_observed,
        "n_missing": result.n_missing,
        "start": grid.label(span.start),
        "end": grid.label(span.stop - 1),
        "time_unit": result.time_unit,
        "units": result.units,
        "trend": record.model.trend,
        "noise": result.noise,
        "method": record.model.method,
        "seed": result.seed,
        "level": level,
        "transform": record.model.transform,
        "warnings": result.warnings,
        "notes": result.notes,
        "finding": closing_sentence(record, assessment_of(result), level),
        "parameters": result.summary(level).to_dict("index"),
    }
    if not record.noise.is_flexible:
        description["noise_amplitudes"] = result.noise_amplitudes(level).to_dict("index")
    if record.model.select:
        description["inclusion"] = result.inclusion().to_dict()
        description["top_models"] = result.top_models().to_dict("records")
    if (comparison := result.noise_comparison) is not None:
        description["noise_comparison"] = comparison.reset_index().to_dict("records")
    return description
