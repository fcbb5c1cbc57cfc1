"""The embedded records. Each file names its source in its first lines."""

from importlib.resources import files

import numpy as np
import pandas as pd


def mauna_loa_co2() -> "pd.Series[float]":
    """Return weekly carbon dioxide at Mauna Loa, Hawaii, 1958 to 2001, in parts per million.

    59 of the 2,284 weeks are missing. The record is by C. D. Keeling and T. P. Whorf (2004),
    through the Carbon Dioxide Information Analysis Center. It is in the public domain, and this
    copy is that of statsmodels. `attrs` holds the "units" and the "source".
    """
    source = "Keeling and Whorf (2004), Carbon Dioxide Information Analysis Center"
    return _record("mauna_loa_co2.txt", "co2", "1958-03-29", "W-SAT", "ppm", source)


def pacific_sst() -> "pd.Series[float]":
    """Return monthly sea surface temperature off Peru, 1950 to 2010, in degrees Celsius.

    It is the mean over the Nino 1+2 region (0-10 S, 90-80 W) of NOAA's ERSST.v3b. It is in the
    public domain, and this copy is that of statsmodels. `attrs` holds the "units" and the "source".
    """
    source = "NOAA National Weather Service, ERSST.v3b, Nino 1+2"
    return _record("pacific_sst.txt", "sst", "1950-01-01", "MS", "°C", source)


def nile_flow() -> "pd.Series[float]":
    """Return the yearly flow of the Nile at Aswan, 1871 to 1970, in cubic kilometres.

    It dropped abruptly near 1898. The record is that of G. W. Cobb (1978), Biometrika 65, 243-251.
    It is in the public domain, and this copy is that of statsmodels, which counts in tenths of
    these units. `attrs` holds the "units" and the "source".
    """
    return _record("nile_flow.txt", "flow", "1871", "YS", "km³", "Cobb (1978), Biometrika 65")


def northern_temperature() -> "pd.Series[float]":
    """Return the northern hemisphere's monthly temperature, 1880 to 2018, in degrees Celsius.

    The values are departures from the mean of 1951 to 1980, over land and sea, in NASA's GISTEMP
    v4 as of September 2019. They are in the public domain, and this copy is that of R's smoots.
    `attrs` holds the "units" and the "source".
    """
    source = "NASA Goddard Institute for Space Studies, GISTEMP v4"
    return _record("northern_temperature.txt", "temperature", "1880", "MS", "°C", source)


def enso_index() -> "pd.Series[float]":
    """Return the Multivariate ENSO Index (version 1), January 1950 to November 2018.

    It is positive during El Nino, and has no units. Each value covers its month and the one
    before. It is NOAA's and in the public domain, and this copy is that of R's astsa. `attrs`
    holds the "units" and the "source".
    """
    source = "NOAA Physical Sciences Laboratory, Multivariate ENSO Index"
    return _record("enso_index.txt", "enso", "1950", "MS", "", source)


def arctic_sea_ice() -> "pd.Series[float]":
    """Return the September extent of Arctic sea ice, 1979 to 2015, in million square kilometres.

    It is from F. Fetterer and others, Sea Ice Index, Version 2 (data set G02135), National Snow
    and Ice Data Center, Boulder, which any use must cite. This copy is that of R's Stat2Data. Each
    value is dated by its year. `attrs` holds the "units" and the "source".
    """
    source = "Fetterer and others, Sea Ice Index, National Snow and Ice Data Center"
    return _record("arctic_sea_ice.txt", "extent", "1979", "YS", "million km²", source)


def _record(
    file: str, name: str, start: str, step: str, units: str, source: str
) -> "pd.Series[float]":
    values = np.loadtxt(files(__package__).joinpath(file).read_text("ascii").splitlines())
    dates = pd.date_range(start, periods=len(values), freq=step, name="date")
    series = pd.Series(values, index=dates, name=name, dtype=float)
    series.attrs.update(units=units, source=source)
    return series
