"""Hands a checked problem to the core, and collects its draws."""

from dataclasses import replace

import numpy as np
import pandas as pd

from longwave._core import sampler
from longwave._model.design import Design
from longwave._model.noise import Noise, parse_noise
from longwave._model.options import Model, Sampling
from longwave._posterior.checks import choose_noise, find_outliers
from longwave._posterior.record import Data, Integers, Record, Scaling, TrendDraws
from longwave._support.progress import progress_bar


def outliers_of(data: Data, design: Design) -> Integers:
    """Return the grid positions of wild points."""
    scaling = Scaling.of(data)
    found = find_outliers(
        scaling.values(data), covariates=design.filled(data.span), sigma=scaling.sigma(data)
    )
    return np.asarray(found + data.span.start, dtype=np.int64)


def sample(
    data: Data, design: Design, model: Model, sampling: Sampling, *, progress: bool | None
) -> Record:
    """Run the chains."""
    scaling = Scaling.of(data)
    noise, comparison = model.noise, None
    if noise is None:
        noise, comparison = _chosen_noise(data, design, model, sampling)
    with progress_bar("Sampling", progress) as report:
        run = sampler.fit(
            model.method,
            design.for_core(model, noise, data.span),
            scaling.values(data),
            scaling.sigma(data),
            sampling.settings(),
            report,
        )
    curves, index, mean = run["trend_draws"], run["trend_draw_index"], run["trend_mean"]
    draws = dict(zip(run["names"], run["values"], strict=True))
    if not all(np.isfinite(values).all() for values in draws.values()):
        raise ValueError(
            "The sampler found no noise in y to measure; check that y is not an exact function "
            "of time or of X."
        )
    return Record(
        data=data,
        design=design,
        model=replace(model, noise=noise),
        noise=noise,
        noise_comparison=comparison,
        scaling=scaling,
        seed=sampling.seed,
        warmup=run["warmup"],
        draws=draws,
        trend=None
        if curves is None or index is None or mean is None
        else TrendDraws(curves, index, mean),
    )


def _chosen_noise(
    data: Data, design: Design, model: Model, sampling: Sampling
) -> tuple[Noise, pd.DataFrame]:
    scaling = Scaling.of(data)
    comparison = choose_noise(
        scaling.values(data),
        covariates=design.filled(data.span),
        selectable=design.selectable,
        trend=model.trend,
        wavelet=model.wavelet or "",
        sigma=scaling.sigma(data),
        seed=sampling.seed,
        threads=sampling.threads,
    )
    noise = parse_noise(comparison.index[0])
    assert noise is not None
    return noise, comparison
