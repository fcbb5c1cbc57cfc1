"""What `fit` returns."""

import io
import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from longwave._fit.backtests import Backtests
from longwave._fit.counterfactuals import CounterfactualQuestions
from longwave._fit.effects import EffectQuestions
from longwave._fit.tails import TailQuestions
from longwave._io import saved
from longwave._posterior import curves, rates, selection
from longwave._posterior.changes import changes_table
from longwave._posterior.choices import Choices
from longwave._posterior.crossing import crossing_table, default_horizon
from longwave._posterior.detection import detection_table
from longwave._posterior.forecast.paths import forecast_draws, simulated
from longwave._posterior.forecast.table import MAX_HORIZON, forecast_table
from longwave._posterior.mean import Mean
from longwave._posterior.noise import amplitude_table, level_table, spectrum_table
from longwave._posterior.record import Assessment, Record
from longwave._present import html_fit
from longwave._present.finding import closing_sentence
from longwave._present.report import report
from longwave._support.arrays import Floats
from longwave._support.checks import check_count, check_flag, check_level, check_number, check_share
from longwave._support.files import checked_path, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_REPLICATED = 2**20


class Fit(Backtests, CounterfactualQuestions, EffectQuestions, TailQuestions):
    """The posterior of one series. Get one from `longwave.fit` or `longwave.load`, and print it."""

    @property
    def draws(self) -> dict[str, Floats]:
        """Each parameter's draws, as a read-only array of shape (chains, draws)."""
        return dict(self._record.draws)

    @property
    def warnings(self) -> list[str]:
        """Sentences on what may be wrong with the fit, each with what to do."""
        return list(self._assessment.warnings)

    @property
    def notes(self) -> list[str]:
        """Routine remarks on how the series was read, and on what the fit added or allowed for."""
        return list(self._assessment.notes)

    @property
    def finding(self) -> str:
        """The result in one sentence, as it closes the report."""
        return closing_sentence(self._record, self._assessment, 0.95)

    @property
    def status(self) -> str:
        """Either "ok", or why there is no verdict: "poorly mixed", "misfit" or "wild values"."""
        return self._record.status(self._assessment.misfit).label

    @property
    def choices(self) -> dict[str, Any]:
        """What was fitted, wherever that can be settled from the data.

        Of the values: their `family`; their `skew`, "right", "left" or None; the `bounds` at which
        they pile up; the `rounding` allowed for; how many are `censored`; and whether their
        `spread` clearly "widens" or "narrows".

        Of the terms: the probable `cycles`, the `changing_cycles` among them, and the
        `doubtful_cycles` that are averaged over; each covariate's kind of effect in `effects`, and
        the `doubtful_effects`; and whether the trend `has_tree`, that is, wavelet detail besides
        its curve, jumps and bends.

        Of the rest: the `grid`; the stretches and points `set_aside`, each with its `start`, `end`
        and `reason`; the `noise`; the `noise_step`, which is how many of the grid's points it is
        learned over at a time; its `swing`, if one is probable, with its `period`, the `lower` and
        `upper` ends of a 95% interval, and its `probability`; and the `engine`, "chain" or "exact".
        """
        return vars(Choices.of(self._record))

    @property
    def seed(self) -> int:
        """The seed that repeats this fit."""
        return self._record.seed

    @property
    def noise(self) -> str:
        """The noise model that was fitted; after `noise="auto"`, the one chosen."""
        return str(self._record.noise)

    @property
    def noise_comparison(self) -> pd.DataFrame | None:
        """After `noise="auto"`, the models compared, best first; otherwise None."""
        table = self._record.noise_comparison
        return None if table is None else table.copy()

    @property
    def n_observed(self) -> int:
        """The number of values that the series has."""
        return int(np.count_nonzero(~np.isnan(self._record.data.y)))

    @property
    def n_missing(self) -> int:
        """The number of grid points without a value between the first and last observation."""
        data = self._record.data
        return int(np.count_nonzero(np.isnan(data.y[data.span])))

    @property
    def time_unit(self) -> str:
        """What slopes are given per: "year" for dates, "step" for row numbers."""
        return self._record.data.grid.unit

    @property
    def units(self) -> str | None:
        """The units of the series, if known."""
        return self._record.data.units

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Return `mean`, `sd`, `lower`, `upper`, `ess_bulk` and `r_hat` for each parameter."""
        return self._record.summary(check_level(level))

    def trend(
        self, level: float = 0.95, *, simultaneous: bool = False, baseline: object = None
    ) -> pd.DataFrame:
        """Return the trend's `mean`, `lower` and `upper` by time, gaps included.

        The band holds the trend at each time with probability `level` or, if `simultaneous`, at
        all times at once. It describes the trend's shape: the noise's own mean over the record
        cannot be told from the level, and counts as part of it. Covariates, cycles and steps are
        held at their averages.

        With `baseline=(start, end)`, it is the anomaly from the trend's own mean over that period.
        """
        level, whole = check_level(level), check_flag("simultaneous", simultaneous)
        if baseline is None:
            return curves.curve_table(self._record, level, effects=False, simultaneous=whole)
        return curves.anomaly_table(self._record, baseline, level, simultaneous=whole)

    def trend_draws(self) -> pd.DataFrame:
        """Return whole paths of the trend, in the series' units, by time and draw."""
        paths = pd.DataFrame(
            curves.paths_of(Mean.of_trend(self._record)),
            index=self._record.data.grid.index,
            copy=False,
        )
        return paths.rename_axis(columns="draw")

    def fitted(
        self, level: float = 0.95, *, simultaneous: bool = False, X: object = None
    ) -> pd.DataFrame:
        """Like `trend`, plus covariates, cycles and steps; NaN where a covariate is unknown.

        With `X`, it is the mean at those covariates: columns by time or by row, or single values
        as in ``{"enso": 0}``. Any that it leaves out stay as they were.
        """
        record, whole = self._record.supposing(X), check_flag("simultaneous", simultaneous)
        return curves.curve_table(record, check_level(level), effects=True, simultaneous=whole)

    def residuals(self) -> "pd.Series[float]":
        """Return the series less the fitted mean, by time, with NaN in the gaps."""
        data = self._record.data
        fitted = curves.average_curve(Mean.whole(self._record))
        return pd.Series(data.y - fitted, index=data.grid.index, name="residual")

    def spectrum(self, level: float = 0.95) -> pd.DataFrame:
        """Return the noise's spectrum by period, in `time_unit`: `mean`, `lower` and `upper`.

        It is scaled so that white noise gives its own variance at every period. The mean is the
        geometric one.
        """
        return spectrum_table(self._record, check_level(level))

    def noise_level(self, level: float = 0.95) -> pd.DataFrame:
        """Return the innovations' standard deviation by time: `mean`, `lower` and `upper`."""
        return level_table(self._record, check_level(level))

    def noise_amplitudes(self, level: float = 0.95) -> pd.DataFrame:
        """Return each component's amplitude as geodesists quote it, such as in mm/yr^0.25.

        The columns are `mean`, `sd`, `lower`, `upper` and `units`.
        """
        if self._record.noise.is_flexible:
            raise ValueError(
                "Flexible noise has no components; see `spectrum()`, or fit a sum such as "
                "`noise='flicker+random-walk+white'`."
            )
        return amplitude_table(self._record, check_level(level))

    def slope(
        self, start: object = None, end: object = None, quantile: float | None = None
    ) -> Floats:
        """Return draws of the trend's least-squares slope from `start` to `end`, both included.

        Either may be left out for that end of the record. Jumps count towards it. To compare two
        periods use `quickening`: many draws are straight, and differ only by rounding.

        With a `quantile`, such as 0.9, it is the slope of that quantile and not of the mean.
        """
        share = None if quantile is None else check_share("quantile", quantile)
        return rates.window_slopes(self._record, start, end, share)

    def changes(self, min_probability: float = 0.5, level: float = 0.95) -> pd.DataFrame:
        """Return the jumps and bends of at least this probability, in order of time.

        Each has a `kind`; a `time`, between `earliest` and `latest`; a `probability`; and a `size`,
        between `lower` and `upper`. A jump's time is the first at the new level. A bend's size is
        the slope after it less that before. The intervals suppose that the change is real.
        """
        return changes_table(self._record, check_probability(min_probability), check_level(level))

    def rate(self, window: object = None, level: float = 0.95) -> pd.DataFrame:
        """Return the trend's rate by time, jumps left out: `mean`, `lower`, `upper`, `p_rising`.

        It is per `time_unit`, and that of the logarithm after `transform="log"`. With a `window`,
        such as 30 or "30y", it is the slope over that long a stretch around each time; near the
        ends, over the record's first or last such stretch.
        """
        return rates.rate_table(self._record, window, check_level(level))

    def quickening(self, at: object, level: float = 0.95) -> "pd.Series[float]":
        """Return the slope after `at` less that before, jumps left out.

        It has `change`, `lower` and `upper`, and the probabilities that the change is positive
        (`p_faster`), nil because the trend is straight (`p_same`), or negative (`p_slower`). A
        fall that steepens is a negative change.
        """
        return rates.quickening_table(self._record, at, check_level(level))

    def crossing(
        self, value: float, baseline: object = None, horizon: int | None = None, level: float = 0.95
    ) -> "pd.Series[Any]":
        """Return when the trend first passes `value`: `time`, `earliest`, `latest`, `probability`.

        With `baseline=(start, end)`, `value` is an anomaly from the trend's mean over that period.
        Without one, it is a level of the series, so known steps count when they happen. A trend
        that starts above `value` has to fall to it.

        The trend is followed for `horizon` steps past the record: by default as many as the record
        has, up to 16,384. `probability` is that of passing by then, and a later time is missing.
        """
        record = self._record
        steps = default_horizon(record) if horizon is None else horizon
        steps = check_count("horizon", steps, least=0, most=MAX_HORIZON)
        return crossing_table(
            record, check_number("value", value), baseline, steps, check_level(level)
        )

    def time_to_detect(
        self,
        slope: float | None = None,
        acceleration: float | None = None,
        power: float = 0.8,
        level: float = 0.95,
    ) -> "pd.Series[float]":
        """Return the `length` of record, in `time_unit`, that shows a slope or an acceleration.

        In an unbroken record so long, with noise like this fit's, the 95% interval excludes zero
        with probability `power`, allowing for the doubt about that noise. `lower` and `upper` span
        the lengths that would be needed if it were known.
        """
        return detection_table(self._record, slope, acceleration, power, check_level(level))

    def forecast(self, horizon: int, X: object = None, level: float = 0.95) -> pd.DataFrame:
        """Return `mean`, `lower`, `upper` and `median` of the series at the next `horizon` times.

        `X` holds the covariates at those times. Cycles and steps continue by themselves.
        """
        steps = check_count("horizon", horizon, most=MAX_HORIZON)
        return forecast_table(self._record, steps, X, check_level(level))

    def forecast_draws(self, horizon: int, X: object = None, noise: bool = True) -> pd.DataFrame:
        """Return whole paths of the series over the next `horizon` times, by time and draw.

        Without `noise` they continue `trend_draws`, column by column, and need no `X`. If it is
        given all the same, the covariates, cycles and steps are added.
        """
        steps = check_count("horizon", horizon, most=MAX_HORIZON)
        return forecast_draws(self._record, steps, X, check_flag("noise", noise))

    def inclusion(self) -> "pd.Series[float]":
        """Return each covariate's probability of belonging in the model, after selection."""
        return selection.inclusion(self._record)

    def top_models(self, k: int = 5) -> pd.DataFrame:
        """Return the `k` most probable subsets: their `covariates`, `size` and `probability`."""
        return selection.top_models(self._record, check_count("k", k))

    def plot(self, level: float = 0.95) -> "Figure":
        """Draw the series and the trend with its bands and, after selection, the inclusions."""
        from longwave._present.plots import plot_fit

        return plot_fit(self._record, self._assessment, check_level(level))

    def plot_changes(self, min_probability: float = 0.5, level: float = 0.95) -> "Figure":
        """Draw the trend with its probable changes, and where the draws put jumps and bends."""
        from longwave._present.change_plots import plot_changes

        least = check_probability(min_probability)
        return plot_changes(self._record, self._assessment, least, check_level(level))

    def plot_rate(self, window: object = None, level: float = 0.95) -> "Figure":
        """Draw the trend and its rate, with the periods of clear rise or fall marked."""
        from longwave._present.change_plots import plot_rate

        return plot_rate(self._record, self._assessment, window, check_level(level))

    def plot_inclusion(self) -> "Figure":
        """Draw each covariate's probability of inclusion beside its coefficient."""
        from longwave._present.plots import plot_inclusion

        return plot_inclusion(self._record)

    def plot_forecast(self, horizon: int, X: object = None, level: float = 0.95) -> "Figure":
        """Draw the end of the series and its forecast."""
        from longwave._present.plots import plot_forecast

        return plot_forecast(
            self._record, self._assessment, self.forecast(horizon, X, level), level
        )

    def plot_spectrum(self, level: float = 0.95) -> "Figure":
        """Draw the noise's spectrum against the data's variance by period, and its size by time."""
        from longwave._present.noise_plots import plot_spectrum

        return plot_spectrum(self._record, self._assessment.scales, check_level(level))

    def plot_diagnostics(self) -> "Figure":
        """Draw the residuals, their observed and fitted variance by scale, and the chains."""
        from longwave._present.diagnostic_plots import plot_diagnostics

        return plot_diagnostics(self._record, self._assessment.scales)

    def to_arviz(self) -> Any:
        """Return the draws as ArviZ's container, with the series as its observed data.

        Up to 100 series that the fit might have given are its posterior predictive. There is no
        pointwise likelihood: `loo` needs independent points, so use `longwave.compare`.
        """
        try:
            import arviz
        except ImportError:
            raise ImportError(
                "to_arviz needs ArviZ; install it with `pip install arviz`."
            ) from None
        count = min(max(_MOST_REPLICATED // self._record.data.y.size, 1), 100)
        replicas = simulated(self._record, count, self.seed).to_numpy().T
        groups = {
            "posterior_predictive": {"y": replicas[None]},
            "posterior": {name: draws.copy() for name, draws in self.draws.items()},
            "observed_data": {"y": self._record.data.y.copy()},
        }
        # Its tree of variables reads a slash as a path.
        groups["posterior"] = {k.replace("/", "|"): v for k, v in groups["posterior"].items()}
        labels = {
            "coords": {"time": self._record.data.grid.index.rename("time")},
            "dims": {"y": ["time"]},
        }
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(**groups, **labels)
        return arviz.from_dict(groups, **labels)

    def to_html(self, path: str | os.PathLike[str], level: float = 0.95) -> None:
        """Write the finding, tables and figures as a page that needs no other file."""
        write_page(self, path, check_level(level), html_fit.Request())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole fit to one file, which `longwave.load` reads."""
        with replacing(path) as stream:
            saved.write(self._record, self._assessment, stream)

    def __repr__(self) -> str:
        body = report(self._record, self._assessment.notes, self._assessment.warnings, 0.95)
        return f"{body}\n\n{self.finding}"

    def _repr_html_(self) -> str:
        return html_fit.card(self._record, self._assessment)

    def __reduce__(self) -> tuple[Callable[[bytes], "Fit"], tuple[bytes]]:
        # Through the saved format, so that a pickle outlives changes to the classes inside.
        return from_bytes, (to_bytes(self),)


def check_probability(given: object) -> float:
    if not 0 <= (probability := check_number("min_probability", given)) <= 1:
        raise ValueError(f"min_probability must be from 0 to 1, such as 0.5, not {given!r}.")
    return probability


# For the package's own front ends. As methods these would be public, and promised for good.
def record_of(fit: Fit) -> Record:
    return fit._record


def assessment_of(fit: Fit) -> Assessment:
    return fit._assessment


def write_page(
    fit: Fit, path: str | os.PathLike[str], level: float, request: html_fit.Request
) -> None:
    with replacing(path) as stream:
        stream.write(html_fit.page(fit, fit._record, fit._assessment, level, request))


def to_bytes(fit: Fit) -> bytes:
    buffer = io.BytesIO()
    saved.write(record_of(fit), assessment_of(fit), buffer)
    return buffer.getvalue()


def load(path: str | os.PathLike[str]) -> Fit:
    """Read a fit that `Fit.save` or `longwave fit --save` wrote. No code in the file is run."""
    try:
        stream = checked_path(path).open("rb")
    except OSError as error:
        raise ValueError(f"{str(path)!r} cannot be read: {error.strerror}.") from error
    with stream:
        return Fit(*saved.read(stream, repr(str(path))))


def from_bytes(stored: bytes | bytearray | memoryview) -> Fit:
    """Pickles name this function, so it must stay importable from here."""
    return Fit(*saved.read(io.BytesIO(stored), "The stored fit"))
