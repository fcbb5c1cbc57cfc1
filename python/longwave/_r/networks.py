"""What R keeps of a network, and what its figures and its page need."""

import pandas as pd

from longwave._present.estimates import slope_units
from longwave._r.wording import in_r_terms
from longwave._support.checks import check_level
from longwave._support.files import replacing
from longwave._tools.network import Network, captions, report
from longwave._tools.network.result import record_of, to_bytes


def network_parts(network: Network) -> dict[str, object]:
    return {"parameters": network.summary(), "state": bytearray(to_bytes(network))}


def figures(network: Network, level: float) -> dict[str, object]:
    record, level = record_of(network), check_level(level)
    data, places = record.region.data, record.coordinates
    slopes = {name: vars(own) for name, own in captions.site_slopes(record, level).items()}
    return {
        "headline": captions.headline(record, level),
        "fault": None if record.has_mixed else captions.headline(record, level),
        "label": captions.series_label(record),
        "slope_label": f"slope ({slope_units(data)})",
        "is_logarithmic": data.transform is not None,
        "values": captions.at_one_level(record).ravel(),
        "regional": data.y,
        "region": vars(captions.regional_slope(record, level)),
        "slopes": pd.DataFrame(slopes).T,
        "coordinates": None if places is None else places.loc[list(record.sites)],
        "aspect": None if places is None else captions.aspect(places),
    }


def page(network: Network, path: str, level: float) -> None:
    record = record_of(network)
    call = in_r_terms(f"`{record.call}`")
    with replacing(path) as stream:
        stream.write(report.page(record, check_level(level), call, in_r_terms))
