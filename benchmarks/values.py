"""Limits, maxima and counts: on trendless records, and on real ones beside other methods."""

import time
from collections.abc import Callable
from typing import Any

import longwave as lw
import numpy as np
import pandas as pd
from scipy import special

from benchmarks.publish import RESULTS, markdown_table
from benchmarks.real_data import SHARED, climate_trials
from benchmarks.study import SHORT, Study, per_cent

PAGE, RECORDS = "values.md", SHARED / "records"
_CHOPTANK, _ARKANSAS = "choptank_nitrate_samples.csv", "arkansas_ammonia_samples.csv"
MONTHS = pd.date_range("1990", periods=240, freq="MS")
# The share of values under the limit, in each half of the record.
LIMITS = {"50, then 5": (0.5, 0.05), "90, then 50": (0.9, 0.5), "20, then 80": (0.2, 0.8)}


def holds_zero(fit: lw.Fit) -> bool:
    lower, upper = np.quantile(fit.draws["slope"], [0.025, 0.975])
    return bool(lower <= 0 <= upper)


def score_limits(shares: tuple[float, float], d: float, seed: int) -> dict[str, bool]:
    noise = lw.simulate(MONTHS.size, d=d, seed=seed) / lw.autocovariance(1, d=d)[0] ** 0.5
    y, limits = np.exp(noise), np.exp(special.ndtri(np.repeat(shares, MONTHS.size // 2)))
    seen = pd.Series(np.maximum(y, limits), MONTHS)
    return {"false": not holds_zero(lw.fit(seen, censored=y < limits, seed=1, threads=1, **SHORT))}


def limits(study: Study) -> None:
    count, rows = study.count(60), []
    for place, (name, shares) in enumerate(LIMITS.items()):
        seeds = range(9000 + count * place, 9000 + count * (place + 1))
        found = (study.run(score_limits, [(shares, d, s) for s in seeds]) for d in (0, 0.3))
        rows.append([name, count, *(per_cent(own["false"].mean()) for own in found)])
    header = ["Per cent under the limit", "Records", "False trends, white noise", "With d = 0.3"]
    study.publish(PAGE, "limits", markdown_table(header, rows))


def score_climate(name: str, months: pd.Series) -> dict[str, Any]:
    maxima = months.resample("YS").max()
    counts = (months > months.quantile(0.9)).resample("YS").sum()
    fits = (lw.fit(own, seed=1, threads=1, **SHORT) for own in (maxima, counts))
    return {"set": name} | dict(zip(("maxima", "counts"), map(holds_zero, fits), strict=True))


def climate(study: Study) -> None:
    sets = {name: own for name, own in climate_trials().items() if len(own[0]) == 360}
    tasks = [(name, y) for name, own in sets.items() for y in own[:: 5 if study.quick else 1]]
    rows = [
        [name, len(own), per_cent(own["maxima"].mean()), per_cent(own["counts"].mean())]
        for name, own in study.run(score_climate, tasks).groupby("set", sort=False)
    ]
    header = ["Set", "Records", "Yearly maxima", "Counts of hot months"]
    study.publish(PAGE, "climate", markdown_table(header, rows))


def fitted(y: pd.Series, X: object = None, **options: Any) -> lw.Fit:
    return lw.fit(y, X, seed=1, threads=1, **options)


def samples(file: str, column: str, flow: str, **options: Any) -> lw.Fit:
    table = pd.read_csv(RECORDS / file, index_col=0, parse_dates=True)
    return fitted(table[column], np.log(table[flow]), censored=table["remark"] == "<", **options)


def texas(station: str, column: str) -> lw.Fit:
    """The metals are fitted as Schertz and others did: in logarithms, with the flow."""
    rows = pd.read_csv(RECORDS / "texas_estrend_stations.csv", dtype={"STAID": str})
    rows = rows[rows["STAID"] == station].set_index("DATES").rename(pd.Timestamp)
    if column == "Chloride":
        return fitted(rows[column].dropna())
    rows["flow"] = np.log(rows["QI"].fillna(rows["QD"]).where(lambda flow: flow > 0))
    rows = rows[rows[f"P{column}"] > 0].dropna(subset="flow")["1974-10":"1989-09"]
    limits = rows[f"R{column}"] == "<"
    return fitted(rows[f"P{column}"], rows["flow"], censored=limits, transform="log")


def yearly(file: str, column: str) -> lw.Fit:
    table = pd.read_csv(RECORDS / file, index_col=0)
    if not table.index.is_unique:  # The Potomac's source has 1952 twice, and no 1953.
        table.index = pd.RangeIndex(table.index[0], table.index[-1] + 1, name="year")
    return fitted(table[column])


def sydney() -> lw.Fit:
    rows = np.loadtxt(RECORDS / "sydney_observatory_hill_1936-2015.txt")
    days = pd.to_datetime({"year": rows[:, 0], "month": rows[:, 1], "day": rows[:, 2]})
    return fitted(pd.Series(np.where(rows[:, 3] < 0, np.nan, rows[:, 3]), days, name="rain"))


def slope(fit: lw.Fit) -> np.ndarray:
    return fit.summary().loc["slope", ["mean", "lower", "upper"]].to_numpy()


def share_a_century(fit: lw.Fit) -> np.ndarray:
    return 100 * slope(fit) / fit.trend()["mean"].mean()


def flood(fit: lw.Fit) -> np.ndarray:
    return fit.return_level(100).mean().to_numpy() / 1000


def heavy_rain(fit: lw.Fit) -> np.ndarray:
    """On 39% of days it rains, so this is the 95th percentile of wet ones."""
    share = 1 - 0.05 * 0.39
    draws = 100 * fit.slope(quantile=share) / fit.quantile(share)["mean"].mean()
    return np.quantile(draws, [0.5, 0.025, 0.975])


REAL: dict[str, tuple[Callable[[], lw.Fit], Callable[[lw.Fit], np.ndarray], str]] = {
    "Arkansas ammonia (USGS, in EGRET), logs a year": (
        lambda: samples(_ARKANSAS, "ammonia_mg_l", "flow", transform="log"),
        slope,
        "-0.0463 by Tobit",
    ),
    "Texas iron (USGS, in restrend), logs a year": (
        lambda: texas("07346070", "Iron"),
        slope,
        "0.0933 by Tobit",
    ),
    "Texas copper, likewise": (lambda: texas("07346070", "Copper"), slope, "0.0556 by Tobit"),
    "Fremantle's highest sea level (Coles 2001), m a year": (
        lambda: yearly("fremantle_annual_max_sea_level.csv", "SeaLevel"),
        slope,
        "0.00203 by GEV",
    ),
    "The Potomac's 100-year flood (USGS), 1,000 cubic feet a second": (
        lambda: yearly("potomac_annual_peak_flow.csv", "Flow"),
        flood,
        "402 by GEV",
    ),
    "Atlantic hurricanes (NOAA), share of the mean a century": (
        lambda: yearly("atlantic_hurricanes.csv", "hurricanes"),
        share_a_century,
        "0.237 by Poisson regression",
    ),
    "Sydney's 95th percentile of wet days (in Climpact), per cent a year": (
        sydney,
        heavy_rain,
        "0.02 by quantile regression",
    ),
}


def timed(fitter: Callable[[], lw.Fit]) -> tuple[lw.Fit, float]:
    start = time.process_time()
    return fitter(), time.process_time() - start


def score_real(name: str) -> dict[str, str]:
    fitter, question, reference = REAL[name]
    fit = fitter()
    figure = "{:.3g} ({:.3g} to {:.3g})".format(*question(fit))
    return {"Record": name, "Status": fit.status, "longwave": figure, "Reference": reference}


def records(study: Study) -> None:
    table = study.run(score_real, [(name,) for name in list(REAL)[: -1 if study.quick else None]])
    study.publish(PAGE, "records", markdown_table(list(table), table.to_numpy()))


def cost(study: Study) -> None:
    cleans = [lw.simulate(1000, d=0.3, seed=seed) + np.linspace(0, 3, 1000) for seed in range(9)]
    unit = np.median([timed(lambda y=y: fitted(y))[1] for y in cleans])
    stations = pd.read_csv(RECORDS / "texas_estrend_stations.csv", dtype={"STAID": str})["STAID"]
    fitters = {
        "Choptank nitrate": lambda: fitted(lw.read_series(RECORDS / _CHOPTANK, "nitrate_mg_l")),
        "Arkansas ammonia": lambda: fitted(lw.read_series(RECORDS / _ARKANSAS, "ammonia_mg_l")),
        "Choptank, with its flow": lambda: samples(_CHOPTANK, "nitrate_mg_l", "flow_m3s"),
        "Arkansas, with its flow": lambda: samples(_ARKANSAS, "ammonia_mg_l", "flow"),
    }
    for station in stations.unique()[: study.count(stations.nunique())]:
        fitters[f"Texas chloride, {station}"] = lambda own=station: texas(own, "Chloride")
    rows = []
    for name, fitter in fitters.items():
        fit, seconds = timed(fitter)
        rows.append([name, fit.n_observed, fit.status, f"{seconds / unit:.1f}"])
    header = ["Record", "Points", "Status", f"Time, over the clean record's {unit:.2f} s"]
    study.publish(RESULTS / "values.md", "cost", markdown_table(header, rows))


if __name__ == "__main__":
    chosen = Study(__doc__)
    for part in (limits, climate, records, cost):
        if chosen.wants(part.__name__):
            part(chosen)
