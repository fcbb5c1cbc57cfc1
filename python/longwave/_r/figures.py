"""What R's figures show besides the public tables."""

from collections.abc import Sequence

import numpy as np

from longwave._fit.result import Fit, assessment_of, record_of
from longwave._posterior.changes import chances_along
from longwave._present import finding
from longwave._present.captions import chances_title, changes_title, rate_caption
from longwave._support.checks import check_level


def headline(fit: Fit, level: float) -> str:
    return finding.headline(record_of(fit), assessment_of(fit), check_level(level))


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
