"""A fit as HTML: a card for a notebook, and a whole page that needs no other file."""

import base64
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element

from longwave._posterior.changes import PROBABLE, has_changes
from longwave._posterior.record import Assessment, Record
from longwave._present.finding import closing_sentence, unreliability
from longwave._present.html import element, markup, paragraphs, styled, table
from longwave._present.report import Section, heading, sections

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from longwave._fit.result import Fit

_PAGE_STYLE = """
body { max-width: 58rem; margin: 2rem auto; padding: 0 1rem; color: #30343b; background: white;
  font-family: system-ui, sans-serif; }
h1 { font-size: 1.6rem; }
h2 { font-size: 1.15rem; margin: 1.8rem 0 0.5rem; break-after: avoid; }
img { display: block; width: 100%; }
pre { padding: 0.7em 0.9em; background: #8a8f981c; white-space: pre-wrap; }
"""
# The browser runs nothing and fetches nothing, whatever the page holds.
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_DOTS_PER_INCH = 150


@dataclass(frozen=True)
class Request:
    """What the shell or R adds to a page: the `call` that repeats the fit, and what was asked."""

    call: str | None = None
    answers: Sequence[str] = ()
    window: str | None = None
    min_probability: float = PROBABLE
    # Respells advice as its reader would type it.
    spell: Callable[[str], str] = str


def card(record: Record, assessment: Assessment) -> str:
    parts = [*_verdict(record, assessment, 0.95), _facts(record)]
    for section in sections(record, 0.95):
        parts += _section(section)
    return markup(styled([*parts, *paragraphs(assessment.notes, "note", "Note: ")]))


def page(
    fit: "Fit", record: Record, assessment: Assessment, level: float, request: Request
) -> bytes:
    notes, warnings = (
        list(map(request.spell, own)) for own in (assessment.notes, assessment.warnings)
    )
    assessment = replace(assessment, notes=notes, warnings=warnings)
    title = record.data.title or "A fitted series"
    parts = [
        element("h1", title),
        *_verdict(record, assessment, level),
        _facts(record),
        image(fit.plot(level), "The series and its trend"),
        *paragraphs(assessment.notes, "note", "Note: "),
    ]
    if answers := list(filter(None, request.answers)):
        # Only a table has spaces side by side.
        parts += [element("h2", "Answers")]
        parts += [element("pre" if "  " in answer else "p", answer) for answer in answers]
    for section in sections(record, level):
        parts += [element("h2", section.title), *_section(section, request.spell)]
    for name, draw in _figures(fit, record, level, request):
        parts += [element("h2", name), image(draw(), name)]
    parts += [
        element("h2", "To repeat this fit"),
        element("p", f"With the same data and {record.made_by}, this gives the same draws:"),
        element("pre", request.call or record.call),
    ]
    return document(title, parts)


def document(title: str, parts: Sequence[Element]) -> bytes:
    head = [
        element("meta", charset="utf-8"),
        element("meta", **{"http-equiv": "Content-Security-Policy"}, content=_POLICY),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", f"{title}: a longwave report"),
        element("style", _PAGE_STYLE),
    ]
    root = element("html", [element("head", head), element("body", [styled(parts)])], lang="en")
    return f"<!DOCTYPE html>\n{markup(root)}\n".encode(errors="backslashreplace")


def _verdict(record: Record, assessment: Assessment, level: float) -> list[Element]:
    kind = "unreliable" if unreliability(record, assessment) else "finding"
    return [
        *paragraphs([closing_sentence(record, assessment, level)], kind),
        *paragraphs(assessment.warnings, "warning", "Warning: "),
    ]


def _facts(record: Record) -> Element:
    pairs = ((element("dt", name), element("dd", fact)) for name, fact in heading(record).items())
    return element("dl", [part for pair in pairs for part in pair])


def _section(section: Section, spell: Callable[[str], str] = str) -> list[Element]:
    tables = [table(section.rows)] if section.rows else []
    return [*tables, *paragraphs(map(spell, section.remarks), "remark")]


def _figures(
    fit: "Fit", record: Record, level: float, request: Request
) -> Iterator[tuple[str, Callable[[], "Figure"]]]:
    if record.spec.interventions:
        yield "What would have been", partial(fit.plot_impact, level)
    if has_changes(record):
        draw = partial(fit.plot_changes, request.min_probability, level)
        yield "Where the trend may have changed", draw
    if record.is_curved and not record.posterior.has_lost_jumps:  # A line's rate is its slope.
        yield "The rate", partial(fit.plot_rate, request.window, level)
    if record.family_name in ("maxima", "minima") and record.data.grid.unit == "year":
        yield "Return levels", partial(fit.plot_return_level, level=level)
    elif record.spread_trend:
        yield "Quantiles", partial(fit.plot_quantiles, level=level)
    yield "The noise", partial(fit.plot_spectrum, level)
    yield "Checks", fit.plot_diagnostics


def image(figure: "Figure", description: str) -> Element:
    from matplotlib import pyplot

    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_DOTS_PER_INCH, metadata={"Software": None})
    pyplot.close(figure)
    source = f"data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}"
    return element("img", src=source, alt=description)
