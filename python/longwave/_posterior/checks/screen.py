"""A quick regression that says how far the data favour further columns, before any chain runs.

It works on the cosine transform of the observed points, taken as if they were neighbours. The
noise's spectrum there is a smooth curve through the residuals' squares.
"""

from typing import NamedTuple

import numpy as np

from longwave._data.series import CheckedSeries
from longwave._model.design import Design
from longwave._support.arrays import Flags, Floats

# A learned block's spread over the noise's, and the half-Cauchy prior's weight on each.
_SPREADS = np.geomspace(1e-3, 1e3, 41)
_LOG_WEIGHTS = np.log((_w := _SPREADS / (1 + _SPREADS**2)) / _w.sum())
# The slowest cosines, which a free trend could take.
_TREND_COSINES = 3
_POINTS_PER_COLUMN = 4
_LEAST_SPARE = 8
# Residuals are cut back to this many robust standard deviations.
_WILD = 5
# In lengths of a covariate's range.
_LEAST_TRAVEL = 2.5


class Products(NamedTuple):
    """Of some whitened columns, less what is fitted already: with each other, and with y."""

    gram: Floats
    scores: Floats


class Split(NamedTuple):
    """A column's effects in the cosines before `order` and after, and the t of their gap."""

    order: int
    slow: float
    fast: float
    score: float


class Screen:
    """`columns` are those of the design that are fitted already. By default, all."""

    def __init__(
        self, series: CheckedSeries, design: Design, *, free: bool, columns: Flags | None = None
    ) -> None:
        self.points = np.flatnonzero(series.used)
        count = self.points.size
        values = series.values[self.points - series.span.start]
        wanted = np.ones(len(design.names), bool) if columns is None else columns
        base = np.column_stack([self.points, design.matrix[np.ix_(self.points, wanted)]])
        base = base - base.mean(axis=0)
        base /= np.abs(base).max(axis=0) + 1e-300
        base = base[
            :, _leading(base, values, np.append(False, np.array(design.selectable)[wanted]))
        ]
        self._skipped = 1 + min(_TREND_COSINES, count // 30) * free
        self._hats = _hats(count)[self._skipped :]
        self._smoother = np.linalg.pinv(self._hats.T @ self._hats)
        self._base, self._y = (
            self._cosines(base),
            self._cosines(_tamed(values, base)[:, None])[:, 0],
        )
        self._spreads = np.ones(self._y.size)
        self._learn_noise(self._base, rounds=3)

    @property
    def has_room(self) -> bool:
        return self._freedom >= _LEAST_SPARE

    def products(self, columns: Floats) -> Products:
        """`columns` are (grid points, any number)."""
        white = self._whitened(columns)
        white -= self._fitted @ (self._fitted.T @ white)
        return Products(white.T @ white, self._rest @ white)

    def evidence(self, products: Products, sizes: Floats | float = 1.0) -> float:
        """Return the log Bayes factor for the columns, times `sizes`, as a learned block."""
        sizes = np.broadcast_to(sizes, products.scores.shape)
        strengths, directions = np.linalg.eigh(products.gram * np.outer(sizes, sizes))
        variances = (_SPREADS[:, None] * np.exp(np.log(self._spreads).mean())) ** 2
        gains = 1 + variances * strengths.clip(0)
        explained = (variances * ((products.scores * sizes) @ directions) ** 2 / gains).sum(axis=1)
        left = np.maximum(1 - explained / (self._rest @ self._rest), 1e-12)
        logs = -(np.log(gains).sum(axis=1) + self._freedom * np.log(left)) / 2
        return float(np.logaddexp.reduce(logs + _LOG_WEIGHTS))

    def alone(self, columns: Floats) -> Floats:
        """Return each column's squared correlation with the residuals, as a chi-squared value."""
        white = self._whitened(columns)
        shares = (self._rest @ white) ** 2 / ((white**2).sum(axis=0) + 1e-300)
        return np.asarray(self._y.size * shares / (self._rest @ self._rest))

    def scores(self, columns: Floats) -> Floats:
        """Return the t statistic that each column would have if it alone were added."""
        return self._scores(self._whitened(columns))[0]

    def splits(self, column: Floats) -> list[Split]:
        """Part a column that is fitted already into slow and fast changes, at each octave."""
        whole, size = self._whitened(column[:, None]), self._y.size
        stops = size >> np.arange(1, max(2, int(np.log2(size)) - 1))
        slow = whole * (np.arange(size)[:, None] < stops)
        scores, gaps = self._scores(slow)
        base = self._base / self._spreads[:, None]
        targets = np.column_stack([whole, (self._y / self._spreads)[:, None] - slow * gaps])
        weights = np.linalg.lstsq(base, targets, rcond=1e-9)[0]
        # The column is a multiple of one of the base's, which its own weights point out.
        own = int(np.abs(weights[:, 0]).argmax())
        fast = weights[own, 1:] / weights[own, 0]
        return [*map(Split, (stops + self._skipped).tolist(), fast + gaps, fast, scores)]

    def _scores(self, white: Floats) -> tuple[Floats, Floats]:
        """Return the t statistics, and the coefficients."""
        apart = white - self._fitted @ (self._fitted.T @ white)
        squares = (apart**2).sum(axis=0) + 1e-9 * (white**2).sum(axis=0) + 1e-300
        weights = self._rest @ apart / squares
        return weights * np.sqrt(squares * self._freedom / (self._rest @ self._rest)), weights

    def take_in(self, columns: Floats, *, for_noise_only: bool = False) -> None:
        """Fit these columns too, or only keep them out of the noise. Copies are not affected."""
        strengths, directions = np.linalg.eigh(self.products(columns).gram)
        room = max(1, self._freedom // _POINTS_PER_COLUMN)
        leading = directions[:, strengths > 1e-9 * strengths[-1]][:, -room:]
        fuller = np.column_stack([self._base, self._cosines(columns[self.points] @ leading)])
        self._base = self._base if for_noise_only else fuller
        self._learn_noise(fuller, rounds=2)

    def _whitened(self, columns: Floats) -> Floats:
        return self._cosines(columns[self.points]) / self._spreads[:, None]

    def _cosines(self, columns: Floats) -> Floats:
        count = len(columns)
        folded = np.concatenate([columns[::2], columns[1::2][::-1]])
        half = np.fft.rfft(folded, axis=0)
        half *= np.exp(-0.5j * np.pi * np.arange(len(half)) / count)[:, None] * (2 / count) ** 0.5
        return np.concatenate([half.real, -half.imag[(count - 1) // 2 : 0 : -1]])[self._skipped :]

    def _learn_noise(self, columns: Floats, rounds: int) -> None:
        for _ in range(rounds):
            self._regress(columns)
            spare = np.maximum(1 - (self._fitted**2).sum(axis=1), 0.05)
            squares = (self._rest * self._spreads) ** 2 / spare + 1e-30
            logs = self._smoothed(np.log(squares)) + 1.27  # The mean of -log(chi-squared).
            for _ in range(4):
                logs += self._smoothed(squares / np.exp(logs) - 1).clip(-1, 1)
            self._spreads = np.exp(logs / 2)
        self._regress(self._base)

    def _smoothed(self, values: Floats) -> Floats:
        return np.asarray(self._hats @ (self._smoother @ (values @ self._hats)))

    def _regress(self, columns: Floats) -> None:
        self._fitted, white = _span(columns / self._spreads[:, None]), self._y / self._spreads
        self._rest = white - self._fitted @ (white @ self._fitted) + 1e-150
        self._freedom: int = white.size - self._fitted.shape[1]


def comes_and_goes(values: Floats) -> bool:
    """A covariate that seldom returns to its earlier values is as good as a function of time."""
    return bool(np.abs(np.diff(values)).sum() > _LEAST_TRAVEL * np.ptp(values))


def _span(columns: Floats) -> Floats:
    """Return orthonormal columns that span these."""
    columns = columns / (np.linalg.norm(columns, axis=0) + 1e-300)
    strengths, directions = np.linalg.eigh(columns.T @ columns)
    kept = strengths > 1e-10
    return np.asarray(columns @ (directions[:, kept] / np.sqrt(strengths[kept])))


def _hats(count: int) -> Floats:
    """Return a basis for the log spectrum: broken lines in log frequency, and more at the top."""
    orders = np.arange(count).clip(1)
    knots = np.log([1, *np.geomspace(count, 10, max(1, round(np.log(count / 6))))[::-1]])
    hats = [np.interp(np.log(orders), knots, peak) for peak in np.eye(knots.size)]
    return np.column_stack(hats + [np.cos(np.pi * orders / count)] * (count > 60))


def _leading(columns: Floats, values: Floats, optional: Flags) -> Flags:
    """Return the columns to fit: all, or if they are too many, the best of the optional ones."""
    room = len(values) // _POINTS_PER_COLUMN - int(np.sum(~optional))
    if np.count_nonzero(optional) <= max(room, 0):
        return np.ones_like(optional)
    chosen, lengths = ~optional, np.linalg.norm(columns, axis=0) + 1e-300
    for _ in range(min(room, 30)):
        fitted = _span(columns[:, chosen])
        pulls = np.abs((values - fitted @ (values @ fitted)) @ columns) / lengths
        chosen[np.where(chosen, -1, pulls).argmax()] = True
    return chosen


def _tamed(values: Floats, columns: Floats) -> Floats:
    """Cut back lone wild values, which the model itself would set aside."""
    fitted = _span(columns)
    rest = values - fitted @ (values @ fitted)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(rest, 2, "reflect"), 5)
    apart = rest - np.median(around, axis=1)
    limit = _WILD * np.quantile(np.abs(apart), 0.9) / 1.5 or np.inf
    return np.asarray(values - apart + apart.clip(-limit, limit))
