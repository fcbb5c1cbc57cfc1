"""Filters, transforms and thresholding against wavethresh, for every filter that both have."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from longwave import denoise, wavelets
from longwave._support.arrays import Floats
from longwave.rbridge._comparison import Comparison, largest_error
from longwave.rbridge._session import evaluate

# wavethresh's table of sym10 is right to 2e-10, the others to 4e-12; each level adds that error.
_TABLE_PRECISION = 1e-9
_TRANSFORM_PRECISION = 1e-8
_MATRIX_ROWS = 32
_MIRRORED = ("sym4", "sym5", "sym6", "sym7", "sym10")

_DECOMPOSE = "w <- wavethresh::wd(x, filter.number = moments, family = family)\n"
_LEVELS = "levels <- seq(0, log2(length(x)) - 1)\n"


@dataclass(frozen=True)
class Conventions:
    """How one of longwave's wavelets maps onto wavethresh's.

    Both list a transform coarsest first here. With M vanishing moments, wavethresh's transform of
    a series is longwave's of that series rotated M - 1 places later. Five of its symmlets are
    mirror images, so the rotated series and each level's details are then reversed as well.
    """

    wavelet: str

    @property
    def moments(self) -> int:
        return 1 if self.wavelet == "haar" else int(self.wavelet.lstrip("dbsym"))

    @property
    def direction(self) -> int:
        return -1 if self.wavelet in _MIRRORED else 1

    def aligned(self, x: Floats) -> Floats:
        return np.roll(x, self.moments - 1)[:: self.direction].copy()

    def unaligned(self, x: Floats) -> Floats:
        return np.roll(x[:: self.direction], 1 - self.moments)

    def translated(self, coefficients: Floats) -> Floats:
        """Map coefficients in either direction, along the first axis."""
        ends = 2 ** np.arange(len(coefficients).bit_length() - 1)
        scaling, *details = np.split(coefficients, ends)
        return np.concatenate([scaling, *(self.direction * d[:: self.direction] for d in details)])

    def in_r(self, code: str, **variables: Floats | str) -> Floats:
        family = "DaubLeAsymm" if self.wavelet.startswith("sym") else "DaubExPhase"
        return evaluate("wavethresh", code, moments=self.moments, family=family, **variables)["out"]


def table_checks() -> list[Comparison]:
    """Return the comparisons that need no series."""
    return [
        _for_each_filter("filter.select", "", _filter, _filter_in_r, _TABLE_PRECISION),
        _for_each_filter("GenW matrix", "", _matrix, _matrix_in_r),
    ]


def transform_checks(values: Floats, name: str) -> list[Comparison]:
    """Return the comparisons on the last 2^J values, the only lengths that wavethresh takes."""
    x = values[-(1 << (len(values).bit_length() - 1)) :]
    x = (x - x.mean()) / x.std() + 1  # A large mean would hide errors in the details.

    def thresholding(what: str, rule: str) -> Comparison:
        return _for_each_filter(
            what, name, lambda c: _threshold(c, x, rule), lambda c: _threshold_in_r(c, x, rule)
        )

    return [
        _for_each_filter("wd transform", name, lambda c: _dwt(c, x), lambda c: _dwt_in_r(c, x)),
        _for_each_filter("wr inverse", name, lambda c: _idwt(c, x), lambda c: _idwt_in_r(c, x)),
        thresholding("hard threshold", "hard"),
        thresholding("soft threshold", "soft"),
        thresholding("threshold by level", "universal"),
    ]


def _for_each_filter(
    what: str,
    series: str,
    ours: Callable[[Conventions], Floats],
    theirs: Callable[[Conventions], Floats],
    tolerance: float = _TRANSFORM_PRECISION,
) -> Comparison:
    def joined(result: Callable[[Conventions], Floats]) -> Floats:
        return np.concatenate([result(Conventions(name)) for name in wavelets.NAMES])

    return Comparison(
        what=f"{what}, {len(wavelets.NAMES)} filters",
        series=series,
        package="wavethresh",
        ours=lambda: joined(ours),
        theirs=lambda: joined(theirs),
        measure="relative",
        difference=largest_error,
        tolerance=tolerance,
    )


def _filter(c: Conventions) -> Floats:
    return wavelets.filters(c.wavelet).low[:: c.direction]


def _filter_in_r(c: Conventions) -> Floats:
    return c.in_r("list(out = wavethresh::filter.select(moments, family)$H)")


def _matrix(c: Conventions) -> Floats:
    rows = c.translated(wavelets.matrix(_MATRIX_ROWS, c.wavelet, boundary="periodic"))
    return np.concatenate([c.unaligned(row) for row in rows])


def _matrix_in_r(c: Conventions) -> Floats:
    # GenW has a basis vector in each column: the scaling one, then the details from the finest.
    return c.in_r(
        f"""
        n <- {_MATRIX_ROWS}
        sizes <- 2^seq(log2(n) - 1, 0)
        columns <- split(2:n, rep(sizes, sizes))
        list(out = wavethresh::GenW(n, moments, family)[, c(1, unlist(columns))])
        """
    )


def _dwt(c: Conventions, x: Floats) -> Floats:
    return c.translated(wavelets.dwt(c.aligned(x), c.wavelet, boundary="periodic").values)


def _dwt_in_r(c: Conventions, x: Floats) -> Floats:
    code = """
        details <- lapply(levels, function(j) wavethresh::accessD(w, level = j))
        list(out = c(wavethresh::accessC(w, level = 0), unlist(details)))
        """
    return c.in_r(_DECOMPOSE + _LEVELS + code, x=x)


def _idwt(c: Conventions, coefficients: Floats) -> Floats:
    return c.unaligned(wavelets.idwt(c.translated(coefficients), c.wavelet, boundary="periodic"))


def _idwt_in_r(c: Conventions, coefficients: Floats) -> Floats:
    code = """
        w <- wavethresh::putC(w, level = 0, v = x[1])
        for (j in levels) w <- wavethresh::putD(w, level = j, v = x[2^j + seq_len(2^j)])
        list(out = wavethresh::wr(w))
        """
    return c.in_r(_DECOMPOSE + _LEVELS + code, x=coefficients)


def _threshold(c: Conventions, x: Floats, rule: str) -> Floats:
    smooth = denoise(c.aligned(x), rule, wavelet=c.wavelet, boundary="periodic", coarsest=3)
    return c.unaligned(np.asarray(smooth))


def _threshold_in_r(c: Conventions, x: Floats, rule: str) -> Floats:
    # wavethresh's own "universal" policy pools the levels and counts only their coefficients, so
    # the papers' thresholds are worked out here, in R.
    code = """
        levels <- levels[levels >= 3]
        measured <- if (rule == "universal") levels else rep(max(levels), length(levels))
        noise <- sapply(measured, function(j) stats::median(abs(wavethresh::accessD(w, level = j))))
        w <- wavethresh::threshold(
          w, levels = levels, type = if (rule == "hard") "hard" else "soft", policy = "manual",
          by.level = TRUE, value = noise / 0.6745 * sqrt(2 * log(length(x)))
        )
        list(out = wavethresh::wr(w))
        """
    return c.in_r(_DECOMPOSE + _LEVELS + code, x=x, rule=rule)
