from longwave._support.arrays import Floats

def truncated_normal(
    mean: Floats,
    sd: Floats,
    lower: Floats,
    upper: Floats,
    seed: int,
    /,
) -> Floats: ...
def gig(p: Floats, a: Floats, b: Floats, seed: int, /) -> Floats: ...
