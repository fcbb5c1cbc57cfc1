"""Times pickled calls of longwave, in whichever release this Python has."""

import pickle
import sys
import time
import warnings

import longwave as lw


def seconds(function: str, arguments: tuple, options: dict) -> float:
    start = time.process_time()
    result = getattr(lw, function)(*arguments, seed=1, threads=1, progress=False, **options)
    if function == "fit":
        result.summary()
    return time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    seconds("fit", (lw.simulate(64, d=0.3, seed=0),), {})  # So that imports are not charged.
    print(*(seconds(*call) for call in pickle.load(sys.stdin.buffer)))
