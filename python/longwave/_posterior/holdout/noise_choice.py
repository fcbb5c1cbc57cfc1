"""The choice of a noise model, by how well each foretells the record."""

from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from longwave._core.noise import NoiseModel
from longwave._data.series import CheckedSeries, Rows
from longwave._posterior.bridging import noise_and_wild_points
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
    model = _noise_alone(model) if model.spec.finds_changes else model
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


def _noise_alone(model: Model) -> Model:
    """Return one draw of the noise, as a series with no trend, terms or family.

    A jump that no model could foresee would swamp the scores, and favour whichever noise forgets it
    soonest. A draw keeps the slow noise that an average over trends would lose.
    """
    data, spec = model.data, model.spec
    pilot = replace(model, spec=replace(spec, noise=NoiseModel("flexible"))).fitted()
    noise, sigma = np.full((2, data.grid.size), np.nan)
    noise[data.span] = noise_and_wild_points(pilot, pilot.posterior.kept[-1:])[0][:, 0]
    sigma[data.span] = 0 if data.errors is None else data.errors
    alone = CheckedSeries(
        Rows(data.grid, np.arange(data.grid.size), fewest=data.rows.fewest),
        np.where(data.used, noise, np.nan),
        None if data.sigma is None else sigma,
    )
    plain = replace(spec, trend="constant", family=None, transform=None, select=False)
    return replace(model, data=alone, design=model.design.only([]), spec=plain)
