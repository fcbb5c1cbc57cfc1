"""Interventions, totals and changes: on simulated effects, placebos and published records."""

import longwave as lw
import numpy as np
import pandas as pd

from benchmarks.causal_impact import causal_impacts
from benchmarks.publish import markdown_table
from benchmarks.real_data import SHARED
from benchmarks.study import SHORT, Study, per_cent

PAGE = "interventions.md"
BEFORE, DURING = 120, 24
RECORDS = 40
_SINCE = np.arange(DURING)
EFFECTS = {
    "None": np.zeros(DURING),
    "2 at once": np.full(DURING, 2.0),
    "Builds to 3": 3 * (_SINCE + 1) / DURING,
    "Fades from 4": 4 * np.exp(-_SINCE / 6),
    "A hump of 3": 3 * np.sin(np.pi * (_SINCE + 0.5) / DURING),
}
REGIONS = {
    "Ocean": ("world", "NPO", "NAO", "SOO", "SAO", "SPO"),
    "Land": ("WCE", "CNA", "WSB", "EAS", "NEU", "EAU"),
}


def scored(y: np.ndarray, X: np.ndarray | None, truth: float) -> dict:
    found = lw.fit(y, X, interventions=BEFORE, seed=1, threads=1, **SHORT).impact().iloc[0]
    covers = found["total_lower"] <= truth <= found["total_upper"]
    return {"covers": covers, "width": found["upper"] - found["lower"]}


def score_simulated(d: float, effect: str, seed: int) -> dict:
    y = lw.simulate(BEFORE + DURING, d=d, seed=seed) + np.pad(EFFECTS[effect], (BEFORE, 0))
    return {"d": d, "effect": effect} | scored(y, None, EFFECTS[effect].sum())


def cell(records: pd.DataFrame) -> str:
    return f"{per_cent(records['covers'].mean())}, {records['width'].median():.2f}"


def simulated(study: Study) -> None:
    count = study.count(RECORDS)
    cases = [(d, effect) for d in (0, 0.4) for effect in EFFECTS for _ in range(count)]
    found = study.run(score_simulated, [(*case, 5000 + k) for k, case in enumerate(cases)])
    rows = [
        [name, len(own), *(cell(own[own["effect"] == effect]) for effect in EFFECTS), cell(own)]
        for name, (_, own) in zip(("White", "d = 0.4"), found.groupby("d"), strict=True)
    ]
    study.publish(PAGE, "simulated", markdown_table(["Noise", "Records", *EFFECTS, "All"], rows))


def placebo_records() -> list[tuple[str, np.ndarray]]:
    """Each region of each model, in a stretch of its own, beside the next three of its kind."""
    months = pd.read_csv(SHARED / "trials" / "regional_months.csv", index_col=0)
    records = []
    for model in dict.fromkeys(name.partition(":")[0] for name in months):
        for kind, regions in REGIONS.items():
            for k in range(len(regions)):
                names = [f"{model}:{region}" for region in np.roll(regions, -k)[:4]]
                records.append((kind, months[names].to_numpy()[150 * k :][: BEFORE + DURING]))
    return records


def score_placebo(kind: str, values: np.ndarray) -> dict:
    return {"kind": kind} | scored(values[:, 0], values[:, 1:], 0)


def placebos(study: Study) -> None:
    records = placebo_records()[:: 5 if study.quick else 1]
    tables = {"longwave": study.run(score_placebo, records)}
    if (theirs := causal_impacts([values for _, values in records], BEFORE)) is not None:
        lower, upper = theirs["lower"], theirs["upper"]
        tables["pycausalimpact"] = theirs.assign(covers=lower * upper <= 0, width=upper - lower)
    rows = [
        [kind, len(own), *(cell(table.loc[own.index]) for table in tables.values())]
        for kind, own in tables["longwave"].groupby("kind", sort=False)
    ]
    study.publish(PAGE, "placebos", markdown_table(["Regions", "Records", *tables], rows))


def read(name: str) -> pd.DataFrame:
    return pd.read_csv(SHARED / "records" / name, index_col=0, parse_dates=True)


def seat_belts(**options: object) -> lw.Fit:
    table = read("uk_seatbelts.csv")
    price = np.log(table["PetrolPrice"])
    return lw.fit(table["drivers"], price, transform="log", interventions="1983-02", **options)


def proposition_99(**options: object) -> lw.Fit:
    table = pd.read_csv(SHARED / "records" / "california_prop99.csv", sep=";")
    states = table.pivot_table("PacksPerCapita", "Year", "State")
    return lw.fit(states.pop("California"), states, interventions=1989, **options)


def choptank(**options: object) -> tuple[lw.Fit, np.ndarray]:
    """Return the fit, and each water year's daily load over that of WRTDS."""
    samples = read("choptank_nitrate_samples.csv")
    flow = read("choptank_nitrate_daily_flow.csv")["flow_m3s"]
    limits = samples["remark"] == "<"
    fit = lw.fit(samples["nitrate_mg_l"], np.log(flow), censored=limits, transform="log", **options)
    loads = fit.total("1y", 86.4 * flow, year_start=10)
    theirs = pd.read_csv(SHARED / "records" / "choptank_nitrate_wrtds_reference.csv")
    daily = (loads["mean"] / loads["coverage"]).to_numpy() / 365.25
    return fit, daily / theirs["flux_kg_day"].to_numpy()


def records(study: Study) -> None:
    def figure(
        row: pd.Series, digits: int, names: tuple[str, ...] = ("mean", "lower", "upper")
    ) -> str:
        return "{} ({} to {})".format(*(f"{row[name]:.{digits}f}" for name in names))

    options = {"seed": 1} | (SHORT if study.quick else {})
    river, ratios = choptank(**options)
    percents = ("percent", "percent_lower", "percent_upper")
    rows = [
        [
            "Britain's seat-belt law, per cent of drivers killed or badly hurt",
            figure(seat_belts(**options).impact().iloc[0], 0, percents),
            "-20, as a step with ARIMA errors",
        ],
        [
            "California's Proposition 99, packs a head, with 38 controls",
            figure(proposition_99(**options).impact().iloc[0], 1),
            "-15.6 (se 10) by synthetic difference in differences; -19.6 by synthetic control",
        ],
        [
            "The Choptank's nitrate, 2009 less 1985, mg/L",
            figure(river.change((1985, 2009)).loc["lasting"], 2),
            "0.377 (0.252 to 0.459) by WRTDS",
        ],
        [
            f"Its {ratios.size} yearly loads",
            f"{np.abs(ratios - 1).mean():.1%} from WRTDS's on average",
            "",
        ],
    ]
    study.publish(PAGE, "records", markdown_table(["Record", "longwave", "Others"], rows))


def main() -> None:
    study = Study(__doc__)
    for part in (simulated, placebos, records):
        if study.wants(part.__name__):
            part(study)


if __name__ == "__main__":
    main()
