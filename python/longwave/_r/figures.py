"""What R's figures show besides the public tables."""

from collections.abc import Mapping, Sequence

import numpy as np

from longwave._fit.result import Fit, assessment_of, record_of
from longwave._posterior.changes import chances_along
from longwave._posterior.effects import Effect
from longwave._present import finding, tail_panels
from longwave._present.captions import (
    IMPACT_PANELS,
    chances_title,
    changes_title,
    impact_marks,
    rate_caption,
)
from longwave._present.clauses.impact import interventions
from longwave._present.effect_captions import Panel, cycle_panels, effect_panels
from longwave._support.checks import check_level


def headline(fit: Fit, level: float) -> str:
    return finding.headline(record_of(fit), assessment_of(fit), check_level(level))


def tails(fit: Fit, kind: str, asked: Mapping[str, object]) -> list[dict[str, object]]:
    panels = getattr(tail_panels, f"{kind}_panels")(record_of(fit), **asked)
    return [
        vars(own)
        | {
            "y_limits": np.array(own.y_limits),
            "title": finding.unless_unreliable(record_of(fit), assessment_of(fit), own.title),
        }
        for own in panels
    ]


def changes(fit: Fit, kinds: Sequence[str], min_probability: float) -> dict[str, object]:
    panels = {}
    for kind in ("jump", "bend"):
        own = chances_along(record_of(fit), kind)
        title = chances_title(kind, own.width)
        panels[kind] = {"rows": own.middles + 1, "up": own.up, "down": own.down, "title": title}
    return {"title": changes_title(kinds, min_probability), "panels": panels}


def rate(fit: Fit, window: object, level: float) -> dict[str, object]:
    table = fit.rate(window, level)
    title, limits = rate_caption(record_of(fit), table, window)
    return {"table": table, "title": title, "limits": limits and np.array(limits)}


def effect(
    fit: Fit,
    level: float,
    name: str | None = None,
    by: str | None = None,
    at: object = None,
    baseline: object = None,
) -> dict[str, object]:
    table = fit.effect(name, level, by=by, at=at, baseline=baseline)
    view = Effect.named(record_of(fit), name).view(by, at, baseline)
    return {"table": table, "is_by_time": view == "time"}


def effect_figure(fit: Fit, level: float, name: str | None = None) -> dict[str, object]:
    return _by_title(effect_panels(record_of(fit), name, check_level(level)))


def cycle_figure(fit: Fit, level: float, period: object = None) -> dict[str, object]:
    return _by_title(cycle_panels(record_of(fit), period, check_level(level)))


def _by_title(panels: Sequence[Panel]) -> dict[str, object]:
    return {panel.title: panel._asdict() for panel in panels}


def impact(fit: Fit, level: float) -> dict[str, object]:
    record = record_of(fit)
    title = finding.headline(record, assessment_of(fit), check_level(level), [interventions])
    return {"title": title, "marks": np.array(impact_marks(record)) + 1, "panels": IMPACT_PANELS}
