"""The real series that the studies and tests read from the folder `shared` beside the checkout."""

from pathlib import Path
from typing import NamedTuple

import longwave as lw
import pandas as pd

SHARED = Path(__file__).resolve().parents[2] / "shared"


class RealFile(NamedTuple):
    """`slope` is the interval per year that `reference` gives."""

    source: str
    file: str
    column: str | int | None
    slope: tuple[float, float] | None = None
    reference: str = ""
    transform: str | None = None

    def read(self) -> "pd.Series[float]":
        every = "1mo" if self.file.startswith("greenland") else None
        return lw.read_series(SHARED / "data" / self.file, self.column, every=every)


_EXACT = "Dense ARFIMA posterior"
REAL_FILES = {
    "Carbon dioxide, Mauna Loa": RealFile(
        "NOAA GML and Scripps", "co2_mm_mlo.txt", 4, (1.50, 1.59), "With two cycles"
    ),
    "Temperature, Oxford": RealFile(
        "UK Met Office", "oxforddata.txt", "tmax", (0.0040, 0.0146), "With two cycles"
    ),
    "Ice mass, Greenland": RealFile(
        "NASA JPL, GRACE (Wiese et al. 2019)",
        "greenland_mass_200204_202111.txt",
        2,
        (-297, -255),
        "JPL's own",
    ),
    "El Niño index": RealFile(
        "NOAA PSL, MEI v2", "meiv2.data", None, (-0.060, 0.010), "Line and ARFIMA"
    ),
    "Lower troposphere": RealFile(
        "University of Alabama in Huntsville, v6.0",
        "uahncdc_lt_6.0.txt",
        "Globe",
        (0.0082, 0.0198),
        "Line and ARFIMA",
    ),
    "Flow, Verde River": RealFile(
        "USGS, gauge 09506000",
        "usgs_09506000_dv.rdb.txt",
        "5707_00060_00003",
        (-0.019, 0.006),
        "Yearly means",
        "log",
    ),
    "Sea level, Cascais": RealFile("PSMSL, station 52", "52.rlrdata", 2, (0.787, 1.705), _EXACT),
    "Northern temperature, CRU": RealFile(
        "Jones and Briffa, as in R's longmemo",
        "nh_temperature_cru_1854_1989.csv",
        "anomaly",
        (0.0012, 0.0065),
        _EXACT,
    ),
    "Northern temperature, GISS": RealFile(
        "NASA GISS, as in R's smoots",
        "nh_temperature_giss_1880_2018.csv",
        "anomaly",
        (0.0060, 0.0123),
        _EXACT,
    ),
    "Global temperature": RealFile("NASA GISS", "GLB.Ts+dSST.csv", None),
    "Global temperature since 1950": RealFile(
        "NASA GISS", "temperature_drivers_1950_2012.csv", "temperature"
    ),
    "December sea ice": RealFile("NSIDC", "N_12_extent_v4.0.csv", "extent"),
    "September sea ice": RealFile(
        "NSIDC, as in R's Stat2Data", "september_sea_ice_1979_2015.csv", "extent"
    ),
    "Sea level, Netherlands": RealFile(
        "Six PSMSL gauges, from Keizer et al. (KNMI)",
        "dutch_sea_level_1890_2023.csv",
        "sea_level_mm",
    ),
    "Nile minima": RealFile(
        "Tousson (1925), as in R's longmemo", "nile_minima_622_1284.csv", "level"
    ),
    "Nile flow": RealFile("Aswan, as in R's datasets", "nile_flow_1871_1970.csv", "flow"),
    "GNSS position": RealFile("NASA JPL, station 7ODM", "7ODM.lat", 2),
    "Ten-year yield": RealFile("Federal Reserve, FRED's DGS10", "DGS10.csv", "DGS10"),
    "US inflation": RealFile(
        "BLS consumer prices, as in R's AER", "us_inflation_1947_2004.csv", "inflation"
    ),
    "Brain scan": RealFile("nitime's event-related fMRI", "event_related_fmri.csv", "bold"),
}

_REGIONS = {
    "tropical": ("EPO", "EIO", "NWS"),
    "ocean": ("world", "NPO", "NAO", "SOO", "SAO", "SPO"),
    "land": ("WCE", "CNA", "WSB", "EAS", "NEU", "EAU"),
}


def control_runs(years: int) -> list["pd.Series[float]"]:
    """Whole windows of yearly global temperature from climate models with no forcing."""
    runs = [
        run.dropna()
        for _, run in pd.read_csv(SHARED / "trials" / "control_runs.csv", index_col=0).items()
    ]
    return [run.iloc[k : k + years] for run in runs for k in range(0, len(run) - years + 1, years)]


def climate_trials() -> dict[str, list["pd.Series[float]"]]:
    """Sets of climate models' records that hold no trend."""
    months = pd.read_csv(SHARED / "trials" / "regional_months.csv", index_col=0, parse_dates=True)
    sets = {f"control {years}": control_runs(years) for years in (30, 100)}
    for name, regions in _REGIONS.items():
        columns = [column for key, column in months.items() if key.split(":")[1] in regions]
        sets[name] = [column.iloc[k : k + 360] for column in columns for k in (0, 400, 800)]
    return sets
