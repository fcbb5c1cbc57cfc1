"""The options of a fit, checked. Nothing here depends on the data."""

from dataclasses import dataclass

from longwave._core import sampler
from longwave._core.noise import NoiseModel
from longwave._support.checks import check_choice, check_count, check_flag, resolve_seed
from longwave._support.cores import usable_cores

DEFAULT_NOISE = "flexible"
PLAIN_NOISE = "arfima(0,d,0)"
TRENDS = ("wavelet", "piecewise", "quadratic", "linear", "constant")
METHODS = ("adaptive", "ko", "remenyi")
WAVELETS = ("haar", *(f"db{k}" for k in range(2, 11)), *(f"sym{k}" for k in range(4, 11)))

MAX_CHAINS = 256
MIN_DRAWS = 8
MAX_DRAWS = 10**7
MAX_STORED_VALUES = 2**28


@dataclass(frozen=True)
class Model:
    """What is fitted. `noise` is None while it is still to be chosen from the data."""

    trend: str
    noise: NoiseModel | None
    method: str
    wavelet: str | None
    select: bool
    transform: str | None = None
    # Whether to add the calendar cycles that are evident.
    finds_cycles: bool = False

    @property
    def allows_uneven_noise(self) -> bool:
        """Whether the noise may change in size and have wild points, as the core decides it."""
        flexible = self.noise is not None and self.noise.is_flexible
        return self.method == "adaptive" and (flexible or self.trend in ("wavelet", "piecewise"))

    @property
    def has_line(self) -> bool:
        """The published models have none of their own, and take time itself as a covariate."""
        return self.trend != "constant" and self.method == "adaptive"


@dataclass(frozen=True)
class Sampling:
    """How the chains run. None leaves a length to the sampler."""

    chains: int
    draws: int | None
    warmup: int | None
    seed: int
    threads: int

    def settings(self, *, keep_trend: bool = True) -> sampler.RunSettings:
        return sampler.RunSettings(
            chains=self.chains,
            draws=self.draws,
            warmup=self.warmup,
            seed=self.seed,
            threads=self.threads,
            keep_trend=keep_trend,
        )

    def check_storage(self, parameters: int) -> None:
        """Refuse a run whose draws would not fit in memory."""
        total = self.chains * (self.draws or 0)
        if total * parameters > MAX_STORED_VALUES:
            raise ValueError(
                f"{total:,} draws of {parameters:,} parameters are more than the "
                f"{MAX_STORED_VALUES:,} values that a fit may hold; lower draws or chains."
            )


def parse_model(
    *,
    trend: object,
    noise: object,
    method: object,
    wavelet: object,
    select: object,
    transform: object = None,
    cycles: object = (),
) -> Model:
    """Check the options that say what is fitted."""
    sampler_name = check_choice("method", method, METHODS)
    noise_model = parse_noise(noise)
    selecting = check_flag("select", select)
    if sampler_name == "remenyi":
        if str(noise_model) not in ("white", PLAIN_NOISE, DEFAULT_NOISE):
            raise ValueError("method 'remenyi' always has white noise; leave noise out.")
        noise_model, selecting = NoiseModel("white"), True
    if sampler_name == "ko" and str(noise_model) == DEFAULT_NOISE:
        noise_model = NoiseModel(PLAIN_NOISE)
    if sampler_name != "adaptive" and trend in ("piecewise", "quadratic"):
        raise ValueError(f"method {method!r} has no {trend} trend; leave out method or trend.")
    if sampler_name == "ko" and selecting:
        raise ValueError("method 'ko' cannot select covariates; leave out select or method.")
    if sampler_name == "ko" and noise_model is None:
        raise ValueError("method 'ko' cannot choose its noise; give noise as 'arfima(p,d,q)'.")
    return Model(
        trend=check_choice("trend", trend, TRENDS),
        noise=noise_model,
        method=sampler_name,
        wavelet=None if wavelet is None else check_choice("wavelet", wavelet, WAVELETS),
        select=selecting,
        transform=None if transform is None else check_choice("transform", transform, ["log"]),
        finds_cycles=cycles is None and sampler_name == "adaptive",
    )


def parse_noise(spelling: object) -> NoiseModel | None:
    """Return the model that `spelling` names, or None for "auto"."""
    if not isinstance(spelling, str):
        raise ValueError(f"noise must be text, such as 'arfima(1,d,0)', not {spelling!r}.")
    return None if spelling.strip().lower() == "auto" else NoiseModel(spelling)


def parse_sampling(
    *, chains: object, draws: object, warmup: object, seed: object, threads: object
) -> Sampling:
    """Check the options that say how the chains run, and settle the seed."""
    return Sampling(
        chains=check_count("chains", chains, most=MAX_CHAINS),
        draws=None
        if draws is None
        else check_count("draws", draws, least=MIN_DRAWS, most=MAX_DRAWS),
        warmup=None if warmup is None else check_count("warmup", warmup, least=0, most=MAX_DRAWS),
        seed=resolve_seed(seed),
        threads=usable_cores() if threads is None else min(check_count("threads", threads), 1024),
    )
