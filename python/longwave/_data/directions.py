"""Tells directions in degrees, which wrap around, from quantities."""

import re

import numpy as np

from longwave._support.arrays import Floats

_NAMES = re.compile(
    r"(?<![a-z])(wd|w?dir|winddir|(wind)?direction|bearing|azimuth|heading)(?![a-z])", re.IGNORECASE
)
_SECTOR = 45
_LEAST_WRAPS = 5


def wrap_of(values: Floats, name: str | None, *, or_fills: bool = False) -> str | None:
    """Return where values in order of time wrap, as "360 to 0", if they are directions.

    They are if they span the compass, and are named so or step across its ends. With `or_fills`,
    it is enough that they come and go right up to both ends.
    """
    values = values[~np.isnan(values)]
    low = -180 if values.min(initial=0) < 0 else 0
    turns = values - low
    if not turns.size or turns.min() < 0 or turns.max() > 360 or np.ptp(turns) < 270:
        return None
    sectors = np.bincount((turns // _SECTOR).astype(int).clip(max=7), minlength=8)
    is_tight = turns.min() <= 10 and turns.max() >= 350
    fills = is_tight and sectors.min() > turns.size / 50 and np.abs(np.diff(turns)).sum() > 3600
    if _NAMES.search(name or "") or (or_fills and fills) or (is_tight and _wraps(turns)):
        return f"{low + 360} to {low}"
    return None


def _wraps(turns: Floats) -> bool:
    """Whether, from near one end, the other is reached far more often than the middle is."""
    before, after = turns[:-1], turns[1:]
    across = np.where(before > 180, after, 360 - after)[np.abs(before - 180) > 180 - _SECTOR]
    far, middle = np.sum(across < _SECTOR), np.sum(np.abs(across - 180) < _SECTOR / 2)
    return bool(far >= _LEAST_WRAPS and far - middle > 3 * np.sqrt(far + middle))
