"""A network's figures. Import this module only when one is wanted."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from longwave._posterior.curves import curve_table
from longwave._present import style as look
from longwave._present.estimates import slope_units
from longwave._support.wording import percent
from longwave._tools.network import captions
from longwave._tools.network.record import NetworkRecord

_MOST_NAMED = 40


def plot_trend(network: NetworkRecord, level: float) -> Figure:
    figure, (axes,) = look.new_figure()
    region = network.region
    data, x = region.data, look.time_axis(axes, region.data.grid.index)
    band = curve_table(region, level, effects=False, simultaneous=False)
    centre, sites = band["mean"].to_numpy(), captions.at_one_level(network)
    look.draw_points(axes, np.tile(x, len(sites)), sites.ravel(), label="sites, at one level")
    axes.lines[-1].set(color=look.DATA, alpha=0.5, zorder=0)
    look.draw_curve(axes, x, data.y, "regional series", look.FITTED, 0.8)
    look.draw_curve(axes, x, centre, "regional trend", look.ESTIMATE, 1.8)
    look.draw_band(axes, x, band["lower"], band["upper"], label=f"{percent(level)} band")
    if data.transform:
        look.make_logarithmic(axes, both=False)
    axes.set_ylabel(look.literal(captions.series_label(network)))
    look.set_title(axes, captions.headline(network, level))
    look.add_legend(axes)
    return figure


def plot_sites(network: NetworkRecord, level: float) -> Figure:
    slopes = sorted(captions.site_slopes(network, level).items(), key=lambda item: item[1].mean)
    figure, (axes,) = look.new_figure(size=(7.5, min(2 + 0.2 * len(slopes), 8)))
    data, is_named = network.region.data, len(slopes) <= _MOST_NAMED
    whole = captions.regional_slope(network, level)
    axes.axvspan(whole.lower, whole.upper, color=look.ESTIMATE, alpha=0.15, linewidth=0)
    axes.axvline(whole.mean, color=look.ESTIMATE, linewidth=1.2)
    axes.axvline(0, color=look.INK, linewidth=0.7)
    sizes, places = [size for _, size in slopes], np.arange(len(slopes))
    colours = [look.ACCENT if size.sign else look.DATA for size in sizes]
    ends = [size.lower for size in sizes], [size.upper for size in sizes]
    axes.hlines(places, *ends, colors=colours, linewidth=1.4 if is_named else 0.5)
    axes.scatter([size.mean for size in sizes], places, 16 if is_named else 2, colours, zorder=3)
    if is_named:
        axes.set_yticks(places, [look.literal(name) for name, _ in slopes])
    else:
        axes.set_ylabel("Sites, in order")
    axes.set_xlabel(look.literal(f"slope ({slope_units(data)})"))
    _set_title(
        network, axes, f"{percent(level)} intervals, orange if clear of zero; the region's is blue"
    )
    return figure


def plot_map(network: NetworkRecord, level: float) -> Figure:
    if network.coordinates is None:
        raise ValueError("A map needs the sites' places; fit again with `coordinates=`.")
    places, slopes = (
        network.coordinates.loc[list(network.sites)],
        captions.site_slopes(network, level),
    )
    (east, north), (x, y) = places.columns, places.to_numpy().T
    figure, (axes,) = look.new_figure(size=(7.5, 5.5))
    means = np.array([size.mean for size in slopes.values()])
    reach = np.abs(means).max()
    edges = [look.INK if size.sign else look.DATA for size in slopes.values()]
    widths = [1.8 if size.sign else 0.5 for size in slopes.values()]
    points = axes.scatter(
        x, y, 90, means, cmap="RdBu_r", vmin=-reach, vmax=reach, edgecolors=edges, linewidths=widths
    )
    for name, *place in zip(slopes, x, y, strict=True) if len(slopes) <= _MOST_NAMED else ():
        axes.annotate(look.literal(name), tuple(place), (7, 4), textcoords="offset points", size=7)
    figure.colorbar(points, label=look.literal(f"slope ({slope_units(network.region.data)})"))
    axes.set_aspect(captions.aspect(places), "datalim")
    axes.set(xlabel=look.literal(east), ylabel=look.literal(north))
    _set_title(
        network,
        axes,
        f"Each site's slope, ringed if its {percent(level)} interval is clear of zero",
    )
    return figure


def _set_title(network: NetworkRecord, axes: Axes, title: str) -> None:
    look.set_title(axes, title if network.has_mixed else captions.headline(network, 0.95))
