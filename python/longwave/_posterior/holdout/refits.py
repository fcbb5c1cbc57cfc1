"""The same model, fitted again to the start of its record."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longwave._data.faults import UnfitError
from longwave._data.series import CheckedSeries, Stretch
from longwave._data.values import check_informative
from longwave._model.design import Design
from longwave._model.identifiability import check_answerable, check_design
from longwave._model.spec import Sampling, Spec
from longwave._posterior.record import Record
from longwave._posterior.sampling import Fitter

_CHAINS, _DRAWS = 2, 50


@dataclass(frozen=True)
class Model:
    """All that was asked for or settled before sampling."""

    data: CheckedSeries
    design: Design
    spec: Spec
    sampling: Sampling

    @classmethod
    def of(cls, record: Record, threads: object) -> Self:
        given = {
            "chains": 1,
            "draws": None,
            "warmup": None,
            "seed": record.seed,
            "threads": threads,
        }
        return cls(record.data, record.design, record.spec, Sampling.of(given))

    def before(self, stop: int) -> Record | None:
        """Return a short fit to the grid's points before `stop`, or None if they allow of none."""
        data = replace(
            self.data,
            stalled=(*self.data.stalled, Stretch(stop, self.data.grid.size, "held out")),
            left_out=self.data.left_out[self.data.left_out < stop],
        )
        try:
            check_informative(data.y[data.used])
            design = self._learnable(data)
        except UnfitError:
            return None
        return replace(self, data=data, design=design).fitted()

    def fitted(self) -> Record:
        settings = replace(self.sampling, chains=_CHAINS, draws=_DRAWS, warmup=None).settings()
        return Fitter(self.design, self.spec, self.data.span).fit(self.data, settings)

    def _learnable(self, data: CheckedSeries) -> Design:
        """Leave out terms of which these points say nothing, such as a step that comes later."""
        design, has_line = self.design, self.spec.has_line
        with suppress(UnfitError):
            check_answerable(data, design, has_line=has_line)
            return design
        wanted, observed = [], np.flatnonzero(data.used)
        for place in range(len(design.terms)):
            with suppress(UnfitError):
                check_design(design.only([place]), observed, has_line=has_line)
                wanted.append(place)
        check_answerable(data, design := design.only(wanted), has_line=has_line)
        return design
