"""Selection among covariates that wander like the noise."""

import longwave as lw
import numpy as np

from benchmarks.publish import markdown_table, publish

N, COVARIATES, TRUE, MEMORY, REPLICATIONS = 512, 20, 4, 0.4, 100


def main() -> None:
    methods = {
        "The default": {"select": True},
        '`method="remenyi"`: white noise and a wavelet trend': {"method": "remenyi"},
        "White noise and a linear trend": {"select": True, "noise": "white", "trend": "linear"},
    }
    inclusion = {name: [] for name in methods}
    for replication in range(REPLICATIONS):
        seeds = range(replication * 100, replication * 100 + COVARIATES + 1)
        *columns, noise = (lw.simulate(N, d=MEMORY, seed=seed) for seed in seeds)
        X = np.column_stack(columns)
        y = 0.5 * X[:, :TRUE].sum(axis=1) + noise
        for name, options in methods.items():
            found = lw.fit(y, X, draws=500, warmup=300, seed=replication, **options).inclusion()
            inclusion[name].append(found[[f"x{j + 1}" for j in range(COVARIATES)]] > 0.5)
    rows = []
    for name, found in inclusion.items():
        rates = [100 * part.mean(axis=1) for part in np.hsplit(np.array(found), [TRUE])]
        errors = [rate.std(ddof=1) / np.sqrt(REPLICATIONS) for rate in rates]
        rows.append(
            [name, *(f"{r.mean():.1f} ± {e:.1f}" for r, e in zip(rates, errors, strict=True))]
        )
    header = ["Sampler", "True ones included (%)", "False ones included (%)"]
    publish("trust.md", "selection", markdown_table(header, rows))


if __name__ == "__main__":
    main()
