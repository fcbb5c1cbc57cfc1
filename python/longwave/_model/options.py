"""The one table of a fit's options, from which come their checks and the shell's flags.

It imports no NumPy, so that `longwave --help` is quick.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from longwave._support.advice import shown
from longwave._support.checks import as_list, check_choice, check_count, check_flag

DEFAULT_NOISE = "flexible"
PLAIN_NOISE = "arfima(0,d,0)"
TRENDS = ("wavelet", "piecewise", "quadratic", "linear", "constant")
FAMILIES = ("gaussian", "skewed", "counts", "amounts", "maxima", "minima")
EFFECTS = ("linear", "curved", "circular", "gradual", "varying")
METHODS = ("adaptive", "ko", "remenyi")
WAVELETS = ("haar", *(f"db{k}" for k in range(2, 11)), *(f"sym{k}" for k in range(4, 11)))


@dataclass(frozen=True)
class Option:
    """`takes` is a tuple of choices, a range of counts, or one of bool, str, list and dict.

    The items of a list or a dict are checked later, against the data.
    """

    name: str
    takes: tuple[str, ...] | range | type
    help: str
    default: object = None
    _: KW_ONLY
    # The shell's flag, if it is not the name, and what stands for its value there.
    flag: str | None = None
    metavar: str | None = None
    # A value, for a refusal to show.
    example: object = None
    # Whether `fit_many` takes it too.
    for_many: bool = True
    # Whether one word may stand for a dict that gives it to every key.
    for_all: bool = False

    def check(self, value: object) -> Any:
        name, takes = self.name, self.takes
        if value is None and (self.default is None or takes is list):
            return self.default
        if isinstance(takes, tuple):
            return check_choice(name, value, takes)
        if isinstance(takes, range):
            return check_count(name, value, least=takes.start, most=takes.stop - 1)
        if takes is bool:
            return check_flag(name, value)
        if takes is list:
            return tuple(as_list(value))
        if takes is dict and isinstance(value, Mapping):
            return dict(value)
        if (takes is str or self.for_all) and isinstance(value, str):
            return value
        wanted = "be text, such as" if takes is str else "name each covariate, as in"
        raise ValueError(f"{name} must {wanted} {shown(self.example)}, not {shown(value)}.")


_TABLE = (
    Option("trend", TRENDS, "A wavelet trend takes any shape.", "wavelet"),
    Option(
        "noise",
        str,
        "flexible; auto; or a sum of power-law, flicker, random-walk, white, fgn and "
        "'arfima(p,d,q)'.",
        DEFAULT_NOISE,
        metavar="MODEL",
        example="arfima(1,d,0)",
    ),
    Option("family", FAMILIES, "The kind of values. By default it is learned."),
    Option(
        "cycles",
        list,
        "A cycle, such as 1y, 7d or a number in the time's unit; or none. Add =changing or =fixed "
        "to say which.",
        flag="--cycle",
        metavar="PERIOD",
    ),
    Option(
        "steps", list, "A known jump; or none, not even the file's.", flag="--step", metavar="TIME"
    ),
    Option("bends", list, "A known change of slope.", flag="--bend", metavar="TIME"),
    Option(
        "decays", list, "An event after which the trend relaxes.", flag="--decay", metavar="TIME"
    ),
    Option(
        "interventions",
        list,
        "A time from which the series may depart from its course, or START..END.",
        flag="--intervention",
        metavar="TIME",
    ),
    Option(
        "lags",
        dict,
        "A covariate's delay: enso=3, or enso=0:12 to learn it.",
        flag="--lag",
        metavar="COLUMN=STEPS",
        example={"enso": (0, 12)},
    ),
    Option(
        "effects",
        dict,
        "A covariate's effect: linear, curved, circular, gradual or varying. Alone, it is for all.",
        flag="--effect",
        metavar="COLUMN=KIND",
        example={"heat": "curved"},
        for_all=True,
    ),
    Option("transform", ("log",), "Fit the logarithm, and report in per cent."),
    Option("select", bool, "Select among --x, or all other columns.", False, for_many=False),
    Option("force_in", list, "One that selection must keep.", metavar="COLUMN", for_many=False),
    Option("robust", bool, "Treat isolated wild points as gaps.", False),
    Option("stalls", ("keep", "drop"), "Stuck and interpolated stretches. By default, judged."),
    Option("units", str, "Those of the series, for the report.", example="mm", for_many=False),
    Option("method", METHODS, "The last two are published samplers.", "adaptive", for_many=False),
    Option("wavelet", WAVELETS, "haar, db2 to db10, or sym4 to sym10.", metavar="NAME"),
    Option("seed", range(2**64), "By default a fresh one, which is reported."),
    Option("chains", range(1, 257), "How many to run.", 4),
    Option("draws", range(8, 10**7 + 1), "Per chain. By default, until 400 are effective."),
    Option("warmup", range(10**7 + 1), "Draws to discard, per chain."),
    Option("threads", range(1, 2**64), "By default, all cores."),
    Option("progress", bool, "By default, only on a terminal.", flag="--progress/--no-progress"),
)
OPTIONS = {option.name: option for option in _TABLE}


def checked_options(given: Mapping[str, object]) -> dict[str, Any]:
    """Return every option, at its default if it is not `given`. Other keys are passed over."""
    return {name: own.check(given.get(name, own.default)) for name, own in OPTIONS.items()}
