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


def _record(
    file: str, name: str, start: str, step: str, units: str, source: str
) -> "pd.Series[float]":
    values = np.loadtxt(files(__package__).joinpath(file).read_text("ascii").splitlines())
    dates = pd.date_range(start, periods=len(values), freq=step, name="date")
    series = pd.Series(values, index=dates, name=name, dtype=float)
    series.attrs.update(units=units, source=source)
    return series
