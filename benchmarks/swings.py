"""How often the default names a swing, how well it places one, and how it forecasts it."""

import warnings
from typing import Any

import longwave as lw
import numpy as np
from numpy.typing import NDArray

from benchmarks.publish import markdown_table
from benchmarks.study import SHORT, Study, per_cent

# The autoregression that fits the logarithm of the Canadian lynx, with a period of 9.8 years.
LYNX = (1.38, -0.74)
AHEAD = 5
NOISES: dict[str, tuple[int, dict[str, Any]]] = {
    "White": (300, {}),
    "d = 0.4": (300, {"d": 0.4}),
    "AR 0.7": (300, {"ar": 0.7}),
    "AR(2) like lynx": (114, {"ar": LYNX}),
    "The same, longer": (500, {"ar": LYNX}),
}


def period_of(ar: tuple[float, float]) -> float:
    return float(2 * np.pi / np.abs(np.angle(np.roots([1, -ar[0], -ar[1]])[0])))


def continued(y: NDArray[np.float64], ar: Any, level: float = 0.0) -> NDArray[np.float64]:
    values = list(y[-2:])
    for _ in range(AHEAD):
        values.append(level + ar[0] * values[-1] + ar[1] * values[-2])
    return np.array(values[2:])


def fitted_forecast(y: NDArray[np.float64]) -> NDArray[np.float64]:
    """Forecast by an AR(2) model that is fitted by least squares."""
    level, *ar = np.linalg.lstsq(np.column_stack([np.ones(y.size - 2), y[1:-1], y[:-2]]), y[2:])[0]
    return continued(y, ar, level)


def squared_error(forecast: NDArray[np.float64], y: NDArray[np.float64]) -> float:
    """Return the mean over the steps ahead and over all futures of y, whose noise is LYNX."""
    weights = np.r_[1, continued(np.array([0.0, 1.0]), LYNX)[:-1]]
    return float(np.mean((forecast - continued(y, LYNX)) ** 2 + np.cumsum(weights**2)))


def score(noise: str, seed: int) -> dict[str, Any]:
    n, model = NOISES[noise]
    y = lw.simulate(n, **model, seed=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = lw.fit(y, **SHORT, seed=seed, threads=1)
    swing, (lower, upper) = fit.choices["swing"], fit.summary().loc["slope", ["lower", "upper"]]
    row = {"noise": noise, "named": swing is not None, "covered": lower <= 0 <= upper}
    if model.get("ar") != LYNX:
        return row
    return row | {
        "placed": float(swing["lower"] <= period_of(LYNX) <= swing["upper"]) if swing else np.nan,
        "own": squared_error(fit.forecast(AHEAD)["mean"].to_numpy(), y),
        "rival": squared_error(fitted_forecast(y), y),
    }


def main() -> None:
    study = Study(__doc__)
    count = study.count(40)
    scores = study.run(score, [(noise, 7000 + k) for noise in NOISES for k in range(count)])
    rows = []
    for noise, own in scores.groupby("noise", sort=False).mean().iterrows():
        row = [noise, NOISES[str(noise)][0], per_cent(own["named"]), per_cent(own["covered"])]
        ratio = np.sqrt(own["own"] / own["rival"])
        rows.append(
            row + (["", ""] if np.isnan(ratio) else [per_cent(own["placed"]), f"{ratio:.2f}"])
        )
    header = [f"Noise (% of {count})", "Points", "Swing named", "Slope covered", "Period covered"]
    study.publish("noise.md", "swings", markdown_table([*header, "Error over AR(2)'s"], rows))


if __name__ == "__main__":
    main()
