import longwave as lw
import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def names():
    """A user's words that would be markup, or a formula, if they were not escaped."""
    return {
        "title": "Flow <b>a&amp;b</b></title>",
        "units": 'µ$ "per" $<m³>',
        "x": "<i>rain</i> > 0",
    }


@pytest.fixture(scope="session")
def jumping(names):
    months = pd.date_range("2000-01", periods=120, freq="MS")
    x = lw.simulate(120, seed=2)
    y = lw.simulate(120, sigma2=0.1, seed=1) + x + 5 * (np.arange(120) >= 60)
    series = pd.Series(y, months, name=names["title"])
    return lw.fit(series, {names["x"]: x}, trend="piecewise", units=names["units"], seed=1)


@pytest.fixture(scope="session")
def page(jumping, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    jumping.to_html(path)
    return path
