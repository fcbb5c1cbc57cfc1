from longwave._support.arrays import Floats

# These two work in place.
def shrink_logistic(w: Floats, sigma: float, alpha: float, tau: float, /) -> None: ...
def apply_threshold(w: Floats, threshold: float, hard: bool, /) -> None: ...
def robust_sd(values: Floats, /) -> float: ...

# Returns beta, theta, sigma, the threshold, and whether it converged.
def fit_penalized(
    method: str,
    w: Floats,
    u: Floats,
    finest: int,
    points: int,
    sigma: float | None,
    /,
) -> tuple[Floats, Floats, float, float, bool]: ...
