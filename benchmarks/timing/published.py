"""A sweep of each published sampler, beside the same sweep in NumPy."""

from longwave._core import sampler
from longwave._core.noise import NoiseModel

from benchmarks.designs import Simulated, ko_data, remenyi_data
from benchmarks.timing.harness import Comparison, best_time
from benchmarks.timing.numpy_adaptive import AdaptiveSweep
from benchmarks.timing.numpy_sweeps import KoSweep, RemenyiSweep


def core_sweep_time(method: str, data: Simulated, sweeps: int, *, select: bool = False) -> float:
    """Seconds a sweep on one thread, as the difference between a long run and a short one."""
    prior = "selected" if select or method == "remenyi" else "flat"
    design = sampler.PreparedDesign(
        method=method,
        covariates=data.X - data.X.mean(axis=0),
        blocks=[sampler.Block(j, j + 1, prior) for j in range(data.X.shape[1])],
        trend="wavelet",
        noise=NoiseModel("arfima(0,d,0)"),
        wavelet=data.wavelet,
    )
    values = (data.y - data.y.mean()) / data.y.std()

    def run_time(warmup: int) -> float:
        settings = sampler.RunSettings(chains=1, draws=1, warmup=warmup, keep_trend=False)
        return best_time(lambda: design.fit(design.observations(values, None), settings), repeats=3)

    return (run_time(200 + sweeps) - run_time(200)) / sweeps


def numpy_sweep_time(chain: KoSweep | RemenyiSweep | AdaptiveSweep, sweeps: int = 200) -> float:
    def run() -> None:
        for _ in range(sweeps):
            chain.sweep()

    run()
    return best_time(run) / sweeps


def measure() -> list[Comparison]:
    comparisons = []
    for n, sweeps, speedup in ((1024, 50_000, 10), (65_536, 5000, 4)):
        data = ko_data("bumps", n, d=0.2, seed=1)
        comparisons.append(
            Comparison(
                f'A sweep of `method="ko"`, n = {n:,}',
                "the same in NumPy",
                core_sweep_time("ko", data, sweeps),
                numpy_sweep_time(KoSweep(data.y, data.X, data.wavelet)),
                at_most=1 / speedup,
            )
        )
    few, many = (remenyi_data(2, "bumps", 512, seed=1, covariates=p) for p in (20, 1000))
    ours = core_sweep_time("remenyi", few, 30_000)
    return [
        *comparisons,
        Comparison(
            'A sweep of `method="remenyi"`, n = 512, 20 covariates',
            "the same in NumPy",
            ours,
            numpy_sweep_time(RemenyiSweep(few.y, few.X, few.wavelet)),
            at_most=1 / 8,
        ),
        Comparison(
            'A sweep of `method="remenyi"`, n = 512, 1,000 covariates',
            "20 covariates",
            core_sweep_time("remenyi", many, 2000),
            ours,
            at_most=50,
        ),
    ]
