"""A network as text, as a card for a notebook, and as a page that needs no other file."""

from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element

from longwave._present.html import element, markup, paragraphs, styled, table
from longwave._present.html_fit import document, image
from longwave._tools.network import wording
from longwave._tools.network.record import NetworkRecord

_MOST_ROWS = 30


def text(network: NetworkRecord, level: float) -> str:
    facts = "\n".join(f"{name:8}{fact}" for name, fact in wording.facts(network).items())
    remarks = [f"Note: {note}" for note in network.notes]
    remarks += [f"Warning: {warning}" for warning in wording.warnings_of(network)]
    tables = [_aligned(_shortened(rows)) for rows in _tables(network, level).values()]
    return "\n\n".join(
        filter(None, [facts, *tables, "\n".join(remarks), wording.finding(network, level)])
    )


def card(network: NetworkRecord) -> str:
    tables = [table(_shortened(rows)) for rows in _tables(network, 0.95).values()]
    return markup(styled([*_verdict(network, 0.95, str), *tables]))


def page(
    network: NetworkRecord, level: float, call: str | None = None, spell: Callable[[str], str] = str
) -> bytes:
    """`call` repeats the fit, and `spell` respells advice, for the shell or R."""
    from longwave._tools.network import plots

    title = network.region.data.title or "A fitted network"
    parts = [element("h1", title), *_verdict(network, level, spell)]
    parts.append(image(plots.plot_trend(network, level), "The sites and the regional trend"))
    for name, rows in _tables(network, level).items():
        parts += [element("h2", name), table(rows)]
    parts.append(image(plots.plot_sites(network, level), "The sites' slopes, in order"))
    if network.coordinates is not None:
        parts.append(image(plots.plot_map(network, level), "The sites' slopes, on a map"))
    parts += [
        element("h2", "To repeat this fit"),
        element(
            "p", f"With the same data and {network.region.made_by}, this gives the same draws:"
        ),
        element("pre", call or network.call),
    ]
    return document(title, parts)


def _verdict(network: NetworkRecord, level: float, spell: Callable[[str], str]) -> list[Element]:
    facts = [
        part
        for name, fact in wording.facts(network).items()
        for part in (element("dt", name), element("dd", fact))
    ]
    kind = "finding" if network.has_mixed else "unreliable"
    return [
        *paragraphs([wording.finding(network, level)], kind),
        *paragraphs(map(spell, wording.warnings_of(network)), "warning", "Warning: "),
        element("dl", facts),
        *paragraphs(map(spell, network.notes), "note", "Note: "),
    ]


def _tables(network: NetworkRecord, level: float) -> dict[str, list[list[str]]]:
    tables = {
        "The region": wording.summary_rows(network, level),
        "The sites": wording.site_rows(network, level),
        "Probable changes": wording.change_rows(network, level),
    }
    return {name: rows for name, rows in tables.items() if rows}


def _shortened(rows: list[list[str]]) -> list[list[str]]:
    if (more := len(rows) - 1 - _MOST_ROWS) <= 1:
        return rows
    gap = [f"... {more:,} more", *[""] * (len(rows[0]) - 1)]
    return [*rows[: 1 + _MOST_ROWS // 2], gap, *rows[-_MOST_ROWS // 2 :]]


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ("  ".join([name.ljust(first), *map(str.rjust, rest, widths)]) for name, *rest in rows)
    return "\n".join(line.rstrip() for line in lines)
