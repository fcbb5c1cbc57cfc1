from collections.abc import Sequence

from longwave._support.arrays import Floats

class Families:
    """One for each row of `skews`. Blocks are (points, families)."""

    def __init__(self, skews: Floats, range: tuple[float, float, float], /) -> None: ...
    def seen(self, latent: Floats, /) -> Floats: ...
    def threshold(self, values: Floats, /) -> Floats:
        """Return the latent values above which more than these is seen."""
    def smeared(
        self, centres: Floats, spreads: Floats, effects: Floats, noise: Floats, /
    ) -> Floats:
        """Return the mean over j of what is seen at `centre + effects[j] + spread * noise[j]`."""
    def summarised(self, centres: Floats, spreads: Floats, scores: Sequence[float], /) -> Floats:
        """Return each point's mean, and quantiles at these normal scores, over all families."""
