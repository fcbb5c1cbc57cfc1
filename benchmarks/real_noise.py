"""The default on noise that it was not built from: climate models, real files and hard cases."""

import time
import zlib

import longwave as lw
import numpy as np
import pandas as pd
from scipy import signal, stats

from benchmarks.publish import README, RESULTS, markdown_table
from benchmarks.real_data import REAL_FILES, climate_trials
from benchmarks.study import SHORT, Study, per_cent

RECORDS = 400


def ar1_interval(y: np.ndarray) -> tuple[float, float]:
    """The field's usual slope and half-width a step: least squares, with an effective length."""
    n, line = len(y), stats.linregress(np.arange(len(y)), y)
    residuals = y - line.intercept - line.slope * np.arange(n)
    r = max(np.corrcoef(residuals[1:], residuals[:-1])[0, 1], 0)
    freedom = max(n * (1 - r) / (1 + r), 3) - 2
    return line.slope, stats.t.ppf(0.975, freedom) * line.stderr * np.sqrt((n - 2) / freedom)


def score_trial(name: str, y: pd.Series) -> dict:
    slope, half = ar1_interval(y.to_numpy())
    intervals = {"AR(1)": np.array([slope - half, slope + half])}
    per_step = 1 / 12 if isinstance(y.index, pd.DatetimeIndex) else 1
    slopes = lw.fit(y, seed=1, threads=1).draws["slope"] * per_step
    intervals["Default"] = np.quantile(slopes, [0.025, 0.975])
    row = {"set": name}
    for label, interval in intervals.items():
        lower, upper = interval / (2 * half)
        miss = max(lower, -upper, 0)
        row |= {
            f"{label} covers": miss == 0,
            f"{label} width": upper - lower,
            f"{label} score": upper - lower + 40 * miss,
        }
    return row


def trials(study: Study) -> None:
    tasks = [
        (name, y) for name, own in climate_trials().items() for y in own[:: 3 if study.quick else 1]
    ]
    sets = study.run(score_trial, tasks).groupby("set", sort=False)
    labels = ["AR(1)", "Default"]
    rows = [
        [
            name,
            len(own),
            *(
                f"{per_cent(own[f'{k} covers'].mean())}, {own[f'{k} width'].median():.2f}, "
                f"{own[f'{k} score'].mean():.2f}"
                for k in labels
            ),
        ]
        for name, own in sets
    ]
    rows.append(["Mean score", "", *(f"{sets[f'{k} score'].mean().mean():.2f}" for k in labels)])
    study.publish("trust.md", "trials", markdown_table(["Set", "Records", *labels], rows))
    shares = {k: sets[f"{k} covers"].mean() for k in labels}
    usual, ours = (f"{own.min():.0%} to {own.max():.0%}" for own in shares.values())
    headline = (
        f"On {len(sets)} sets of trendless records from climate models, the slope's 95% interval "
        f"holds zero {ours} of the time. The usual AR(1) correction manages {usual}."
    )
    study.publish(README, "trials", headline)


def score_file(name: str) -> dict:
    real = REAL_FILES[name]
    y, start = real.read(), time.process_time()
    summary = lw.fit(y, transform=real.transform, seed=1, threads=1).summary()
    mean, lower, upper = summary.loc["slope", ["mean", "lower", "upper"]]
    print(f"{name}: {time.process_time() - start:.1f} s", flush=True)
    row = {
        "Record": name,
        "Mixed": "yes"
        if summary["ess_bulk"].min() >= 400 and summary["r_hat"].max() < 1.01
        else "no",
        "Slope": f"{mean:.3g} ({lower:.3g} to {upper:.3g})",
        "Reference": "",
        "Ratio of widths": "",
        "Source": real.source,
    }
    if real.slope:
        row["Reference"] = f"{real.slope[0]:g} to {real.slope[1]:g} ({real.reference})"
        row["Ratio of widths"] = f"{(upper - lower) / np.ptp(real.slope):.2f}"
    return row


def files(study: Study) -> None:
    table = study.run(score_file, [(name,) for name in REAL_FILES])
    study.publish(RESULTS / "real_noise.md", "files", markdown_table(list(table), table.to_numpy()))
    mixed = (table["Mixed"] == "yes").sum()
    study.publish("trust.md", "files", f"Of the {len(table)} fits, {mixed} mixed.")


def with_memory(innovations: np.ndarray, d: float, n: int) -> np.ndarray:
    """The last n values of fractional noise that these innovations drive."""
    lags = np.arange(1, len(innovations))
    weights = np.cumprod(np.append(1, (lags - 1 + d) / lags))
    return signal.fftconvolve(innovations, weights)[len(innovations) - n : len(innovations)]


def garch(rng: np.random.Generator, alpha: float, beta: float, n: int = 700) -> np.ndarray:
    shocks, variance = rng.standard_normal(8 * n), 1.0
    for t, shock in enumerate(shocks):
        shocks[t] = shock * variance**0.5
        variance = 1 - alpha - beta + alpha * shocks[t] ** 2 + beta * variance
    return with_memory(shocks, 0.4, n)


def _loud_stretch(rng: np.random.Generator) -> np.ndarray:
    return rng.standard_normal(1000) * np.where(abs(np.arange(1000) - 159.5) < 60, 3, 1)


def _seasonal(rng: np.random.Generator) -> pd.Series:
    shocks = rng.standard_normal(4800) * 4 ** (np.cos(np.arange(4800) * np.pi / 6) / 2)
    return pd.Series(with_memory(shocks, 0.3, 600), pd.date_range("1970", periods=600, freq="MS"))


def _interpolated(rng: np.random.Generator) -> np.ndarray:
    y = with_memory(rng.standard_normal(4800), 0.2, 600)
    for start in (100, 350):
        y[start - 1 : start + 101] = np.linspace(y[start - 1], y[start + 100], 102)
    return y.round(1)


HARD_NOISE = {
    "GARCH(0.1, 0.88)": (0.4, lambda rng: garch(rng, 0.1, 0.88)),
    "GARCH(0.2, 0.78)": (0.4, lambda rng: garch(rng, 0.2, 0.78)),
    "A stretch three times as loud": (0.0, _loud_stretch),
    "Spread fourfold by season": (0.3, _seasonal),
    "Student's t, 3 degrees": (0.4, lambda rng: with_memory(rng.standard_t(3, 5600), 0.4, 700)),
    "A third interpolated": (0.2, _interpolated),
    "Rare counts": (0.0, lambda rng: np.append(rng.poisson(0.06, 119), 1.0)[rng.permutation(120)]),
}


def score_hard(name: str, seed: int) -> dict:
    d, simulate = HARD_NOISE[name]
    y = simulate(np.random.default_rng([zlib.crc32(name.encode()), seed]))
    summary = lw.fit(y, seed=1, threads=1, **SHORT).summary()
    lower, upper = summary["lower"], summary["upper"]
    return {
        "noise": name,
        "false": lower["slope"] * upper["slope"] > 0,
        "d": lower["d"] <= d <= upper["d"],
    }


def hard(study: Study) -> None:
    tasks = [(name, seed) for name in HARD_NOISE for seed in range(study.count(RECORDS))]
    means = study.run(score_hard, tasks).groupby("noise", sort=False).mean()
    rows = [[name, HARD_NOISE[name][0], *map(per_cent, own)] for name, own in means.iterrows()]
    header = [f"Noise (% of {study.count(RECORDS)})", "d", "Slope excludes zero", "d covered"]
    study.publish("trust.md", "hard-noise", markdown_table(header, rows))


def station_record(seed: int) -> np.ndarray:
    """Ten years of days: flicker of 4 mm/yr^0.25, a walk of 1.5 mm/yr^0.5, and white of 1 mm."""
    rng, n, step = np.random.default_rng(seed), 3652, 1 / 365.25
    flicker = 4 * step**0.25 * lw.simulate(n, d=0.5, seed=seed)
    return flicker + 1.5 * step**0.5 * rng.standard_normal(n).cumsum() + rng.standard_normal(n)


def score_station(noise: str, seed: int) -> dict:
    n = len(y := station_record(seed))
    options = {} if noise == "flexible" else {"noise": noise, "trend": "linear"}
    fit = lw.fit(y, time=pd.date_range("2010", periods=n), seed=1, threads=1, **SHORT, **options)
    lower, upper = np.quantile(fit.draws["slope"], [0.025, 0.975])
    return {"noise": noise, "covers": lower <= 0 <= upper, "width": upper - lower}


def station(study: Study) -> None:
    models = ("flicker+random-walk+white", "power-law+white", "flexible")
    tasks = [(noise, seed) for noise in models for seed in range(study.count(RECORDS))]
    rows = [
        [
            "The default" if noise == "flexible" else f"A line and `{noise}`",
            per_cent(own["covers"].mean()),
            f"{own['width'].median():.2f}",
        ]
        for noise, own in study.run(score_station, tasks).groupby("noise", sort=False)
    ]
    header = [
        "Model",
        f"Velocity covered (% of {study.count(RECORDS)})",
        "Median width (mm a year)",
    ]
    study.publish("trust.md", "station", markdown_table(header, rows))


if __name__ == "__main__":
    chosen = Study(__doc__)
    for part in (trials, files, hard, station):
        if chosen.wants(part.__name__):
            part(chosen)
