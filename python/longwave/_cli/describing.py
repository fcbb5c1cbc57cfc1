"""What `--json` says of a fit."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from longwave._fit.result import Fit


def describe_fit(result: "Fit", level: float) -> dict[str, object]:
    from longwave._fit.result import record_of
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
        "warnings": result.warnings,
        "finding": closing_sentence(record, level),
        "parameters": result.summary(level).to_dict("index"),
    }
    if record.model.select:
        description["inclusion"] = result.inclusion().to_dict()
        description["top_models"] = result.top_models().to_dict("records")
    if (comparison := result.noise_comparison) is not None:
        description["noise_comparison"] = comparison.reset_index().to_dict("records")
    return description
