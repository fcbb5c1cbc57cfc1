"""The choice of a noise model, by how well each foretells the record."""

from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from longwave._core.noise import NoiseModel
from longwave._posterior.holdout.cells import Cells
from longwave._posterior.holdout.refits import Model
from longwave._posterior.holdout.scores import ORIGINS, Progress, scores_in_turn

_CANDIDATES = (
    "arfima(0,d,0)",
    "arfima(1,d,0)",
    "arfima(0,d,1)",
    "arfima(0,d,0)+white",
    "arfima(1,d,1)",
    "arfima(2,d,0)",
)


def choose_noise(model: Model, progress: Progress) -> pd.DataFrame:
    """Compare low-order noise models. The best comes first."""
    noises = [NoiseModel(name) for name in _CANDIDATES]
    models = [replace(model, spec=replace(model.spec, noise=noise)) for noise in noises]
    cells = Cells.shared_by([model.data] * len(models))
    scores = scores_in_turn(models, cells, ORIGINS, progress)
    gains = np.nansum(scores - scores[:, :1], axis=0)
    # Scores in turn add up to the evidence of their values. The unscored ones taught the
    # parameters for nothing, and Schwarz's term charges for that.
    sizes = np.array([len(noise.names) for noise in noises])
    bic = sizes * np.log(np.isnan(scores[:, 0]).sum()) - 2 * gains
    wholes = (own.before(model.data.grid.size) for own in models)
    columns = {
        "d": [whole.posterior.noise[:, 0].mean() if whole else np.nan for whole in wholes],
        "log_likelihood": gains,
        "delta_bic": bic - bic.min(),
        "weight": scipy.special.softmax(-bic / 2),
    }
    table = pd.DataFrame(columns, pd.Index(_CANDIDATES, name="noise"))
    return table.sort_values("delta_bic", kind="stable")
