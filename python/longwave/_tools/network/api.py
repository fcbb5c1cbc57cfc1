"""The entry point for a network."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

from longwave._data.long_table import LongTable
from longwave._model.options import DEFAULT_NOISE
from longwave._model.spec import Sampling, Spec
from longwave._support.advice import shown
from longwave._support.blas import one_blas_thread
from longwave._support.calls import spelled_call
from longwave._support.progress import progress_bar
from longwave._tools.network.inputs import checked_coordinates, from_wide
from longwave._tools.network.result import Network
from longwave._tools.network.sampling import sample
from longwave._tools.network.sites import prepare_sites

_DATA = ("Y", "X", "time", "by", "sigma", "censored", "exposure", "coordinates")


def fit_network(
    Y: object,
    X: object = None,
    *,
    time: object = None,
    by: object = None,
    y: Hashable | None = None,
    coordinates: object = None,
    trend: str = "wavelet",
    noise: str = DEFAULT_NOISE,
    family: str | None = None,
    cycles: object = None,
    steps: object = None,
    lags: object = None,
    effects: object = None,
    transform: str | None = None,
    sigma: object = None,
    censored: object = None,
    exposure: object = None,
    robust: bool = False,
    stalls: str | None = None,
    units: str | None = None,
    chains: int = 4,
    draws: int | None = None,
    warmup: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Network:
    """Fit sites together: a regional trend, each site's departure, and the noise that they share.

    Options that are not listed here mean what they do in `fit`. Each site has its own
    coefficients, cycles and family.

    Parameters
    ----------
    Y : DataFrame, dict of columns or array
        A column for each site, with time down the rows; or, with `by`, a row for each value. All
        sites must be in the same units. One needs values at 8 times, and is otherwise left out.
    X : array, DataFrame, dict or names, optional
        Covariates, one row for each row of `Y`.
    by : name or array, optional
        The column that names each row's site. `time`, `X`, `sigma`, `censored`, `exposure` and
        `coordinates` may then name columns too.
    y : name, optional
        The column of values in a long table, if several could be.
    coordinates : DataFrame, dict or two names, optional
        Each site's longitude and latitude, or x and y, for `Network.plot_map`. The fit does not
        use them.
    trend : {"wavelet", "piecewise", "linear"}
        That of the region, and of each site's departure from it.
    steps : times, or dict of them, optional
        Known jumps of all sites, or of each by its name.

    Returns
    -------
    Network
        Print it, or at least read its `warnings`.

    Examples
    --------
    >>> import numpy as np, longwave as lw
    >>> weather = lw.simulate(60, d=0.2, seed=9) + 0.1 * np.arange(60)
    >>> table = {f"s{k}": weather + lw.simulate(60, d=0.1, seed=k) for k in range(5)}
    >>> network = lw.fit_network(table, trend="linear", seed=1)
    >>> round(float(network.summary().loc["slope", "mean"]), 1)
    0.1
    """
    given = dict(locals())
    spec = Spec.of(given | {"steps": None if isinstance(steps, Mapping) else steps})
    sampling = Sampling.of(given)
    if spec.trend in ("constant", "quadratic"):
        raise ValueError(
            f"A network has no {spec.trend} trend; use {shown('linear')}, or leave trend out for "
            "one of any shape."
        )
    if spec.noise is None:
        raise ValueError("noise cannot be 'auto' for a network; leave it out, or name a model.")
    if by is None and y is not None:
        raise ValueError("y names the values of a long table; give `by=` too, or leave it out.")
    table = from_wide(Y, given) if by is None else LongTable.of(Y, given)
    places = checked_coordinates(table)
    with one_blas_thread():
        sites = prepare_sites(table, spec, units)
    sampling.check_storage(10 * len(sites.ready))
    with progress_bar("Sampling", progress) as report:
        record = sample(sites, spec, sampling, report)
    call = spelled_call(fit_network, given | {"seed": sampling.seed}, data=_DATA)
    return Network(replace(record, coordinates=places, call=call))
