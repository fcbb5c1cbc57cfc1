"""What `fit_network` returns."""

import io
import os
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from longwave._data.faults import Status
from longwave._fit.result import Fit, check_probability
from longwave._posterior.summary import describe
from longwave._support.arrays import Floats
from longwave._support.checks import check_flag, check_level
from longwave._support.files import replacing
from longwave._tools.network import answers, report, storage, wording
from longwave._tools.network.record import NetworkRecord

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Network:
    """The posterior of a network. Get one from `longwave.fit_network` or `longwave.load`.

    ``network[site]`` is that site's `Fit`, and iterating gives the names of those fitted.
    """

    def __init__(self, record: NetworkRecord) -> None:
        self._record = record

    @property
    def draws(self) -> dict[str, Floats]:
        """The draws of each row of `summary`, as a read-only array of shape (chains, draws)."""
        return dict(self._record.draws)

    @property
    def finding(self) -> str:
        """The result in a few sentences, as they close the report."""
        return wording.finding(self._record, 0.95)

    @property
    def status(self) -> str:
        """Either "ok" or "poorly mixed", for the region. Each site has its own in `sites`."""
        return (Status.OK if self._record.has_mixed else Status.POORLY_MIXED).label

    @property
    def warnings(self) -> list[str]:
        """Sentences on what may be wrong with the fit or with some sites, and what to do."""
        return wording.warnings_of(self._record)

    @property
    def notes(self) -> list[str]:
        """Routine remarks on how the table was read."""
        return list(self._record.notes)

    @property
    def seed(self) -> int:
        """The seed that repeats this fit."""
        return self._record.region.seed

    @property
    def time_unit(self) -> str:
        """What slopes are given per: "year" for dates, "step" for row numbers."""
        return self._record.region.data.grid.unit

    @property
    def n_factors(self) -> int:
        """The number of series that the sites share, the regional one among them."""
        return self._record.factors

    @property
    def sites(self) -> pd.DataFrame:
        """A row for each site, as from `fit_many`, with 95% intervals.

        `slope` is that of the site's whole trend over its own span, and the change is the
        likeliest of its own. `departure` is how much steeper it is than the region, its own jumps
        apart. `loading` is how strongly it follows the regional series, and `shared_noise` the
        share of its noise's variance that it has in common with others.
        """
        return self._sites.copy()

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Return the regional `slope` and the `slope_spread` among sites, as `Fit.summary` would.

        No jump of a single site enters either. `net_slope` also leaves out those of the region.
        """
        return self._record.summary(check_level(level))

    def trend(
        self, level: float = 0.95, *, simultaneous: bool = False, baseline: object = None
    ) -> pd.DataFrame:
        """Return the regional trend, at the level of the average site, as `Fit.trend` would."""
        return Fit(self._record.region).trend(level, simultaneous=simultaneous, baseline=baseline)

    def difference(self, a: Hashable, b: Hashable, level: float = 0.95) -> "pd.Series[float]":
        """Return site a's slope less b's: `mean`, `sd`, `lower`, `upper` and `p_greater`."""
        draws = answers.slope_differences(self._record, a, b)
        found = {name: own[0] for name, own in describe(draws[None], check_level(level)).items()}
        return pd.Series(found | {"p_greater": (draws > 0).mean()}, name=f"{a} - {b}")

    def changes(self, min_probability: float = 0.5, level: float = 0.95) -> pd.DataFrame:
        """Return the jumps and bends as `Fit.changes` would, each with its `site`.

        That is None for a change of the whole region.
        """
        least = check_probability(min_probability)
        return answers.all_changes(self._record, least, check_level(level))

    def adjusted(self, *, fill: bool = False) -> pd.DataFrame:
        """Return the series, by time and site, with each one's own jumps and steps taken out.

        Earlier values are moved to the latest level, by each jump's size times its probability.
        With `fill`, a gap within a site's span gets its posterior mean, which draws on the others.
        """
        return answers.adjusted_table(self._record, fill=check_flag("fill", fill))

    def plot(self, level: float = 0.95) -> "Figure":
        """Draw the sites' values, moved to one level, and the regional trend."""
        from longwave._tools.network.plots import plot_trend

        return plot_trend(self._record, check_level(level))

    def plot_sites(self, level: float = 0.95) -> "Figure":
        """Draw the sites' slopes in order, beside the region's."""
        from longwave._tools.network.plots import plot_sites

        return plot_sites(self._record, check_level(level))

    def plot_map(self, level: float = 0.95) -> "Figure":
        """Draw the sites' slopes at the `coordinates` that the fit was given."""
        from longwave._tools.network.plots import plot_map

        return plot_map(self._record, check_level(level))

    def to_html(self, path: str | os.PathLike[str], level: float = 0.95) -> None:
        """Write the finding, tables and figures as a page that needs no other file."""
        with replacing(path) as stream:
            stream.write(report.page(self._record, check_level(level)))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole network to one file, which `longwave.load` reads."""
        with replacing(path) as stream:
            storage.write(self._record, stream)

    def __getitem__(self, site: Hashable) -> Fit:
        name = self._record.key(site)
        return Fit(self._record.sites[name], self._record.assessment(name))

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._record.sites)

    def __len__(self) -> int:
        return len(self._record.sites)

    def __repr__(self) -> str:
        return report.text(self._record, 0.95)

    def _repr_html_(self) -> str:
        return report.card(self._record)

    def __reduce__(self) -> tuple[Callable[[bytes], "Network"], tuple[bytes]]:
        return from_bytes, (to_bytes(self),)

    @cached_property
    def _sites(self) -> pd.DataFrame:
        return answers.site_table(self._record, 0.95)


def record_of(network: Network) -> NetworkRecord:
    return network._record


def to_bytes(network: Network) -> bytes:
    storage.write(record_of(network), buffer := io.BytesIO())
    return buffer.getvalue()


def from_bytes(stored: bytes | bytearray | memoryview) -> Network:
    """Pickles name this function, so it must stay importable from here."""
    return Network(storage.read(io.BytesIO(stored), "The stored network"))
