"""Records the installed release: `PYTHONPATH=tests python -m promises.record COMMIT`."""

import json
import pickle
import sys
from pathlib import Path

import longwave as lw
from promises import surface
from promises.fits import FITS


def record(folder):
    folder.mkdir(exist_ok=True)
    fits = {kind: lw.fit(**options) for kind, options in FITS.items()}
    for kind, fit in fits.items():
        fit.save(folder / f"{kind}.lw")
    (folder / "default.pickle").write_bytes(pickle.dumps(fits["default"]))
    records = {
        "python": surface.python_surface(),
        "results": surface.result_surface(),
        "shell": surface.shell_surface(),
        "answers": {kind: surface.answers(fit) for kind, fit in fits.items()},
    }
    for name, entries in records.items():
        lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(__file__).with_name(sys.argv[1]))
