"""The notes on what a fit learned about its values."""

from longwave._posterior.record import Record

_FAMILIES = {"skewed": "skewed", "amounts": "amounts with true zeros"}


def family_note(record: Record) -> str | None:
    if record.spec.family is not None or (name := record.family_name) == "gaussian":
        return None
    subject = "logarithms" if record.data.transform else "values"
    return (
        f"The {subject} were fitted as {_FAMILIES.get(name, name)}; `family=` names another kind."
    )


def widening_note(record: Record) -> str | None:
    if (way := record.spread_trend) is None:
        return None
    return f"The noise's spread {way} over the record, which the fit allows for; see `quantile()`."
