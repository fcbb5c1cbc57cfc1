from longwave._support.arrays import Floats, Integers

def chances_among_periods(
    values: Floats,
    chosen: Integers,
    waves: list[Floats],
    others: Floats,
    steps: float,
    limits: tuple[float, float],
    leading: int,
    threads: int = 1,
) -> Floats:
    """Return (harmonics, chosen series), as cpp/estimate/cycle_test.hpp describes them."""
