from longwave._support.arrays import Floats

def mixture_quantiles(
    means: Floats,
    sds: Floats,
    probability: float,
    guesses: Floats,
) -> Floats: ...
def find_outliers(values: Floats, sigma: Floats | None, threshold: float) -> list[int]: ...
