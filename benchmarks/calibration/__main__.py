"""Runs the study and writes its results. An interrupted run resumes."""

import argparse
import hashlib
import json
import multiprocessing
from pathlib import Path

import pandas as pd
from longwave import _core

from benchmarks.calibration.cells import CELLS
from benchmarks.calibration.report import publish_study
from benchmarks.calibration.scores import journal_row


def _journal() -> Path:
    """A file of finished records, named so that another core or other cells start afresh."""
    digest = hashlib.sha256(Path(_core.__file__).read_bytes() + repr(CELLS).encode()).hexdigest()
    path = Path("build") / f"calibration-{digest[:12]}.jsonl"
    path.parent.mkdir(exist_ok=True)
    path.touch()
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replications", type=int, default=400)
    parser.add_argument("--workers", type=int, default=None)
    arguments = parser.parse_args()

    journal = _journal()
    rows = [json.loads(line) for line in journal.read_text().splitlines()]
    done = {(row["cell"], row["replication"]) for row in rows}
    tasks = [
        (index, replication)
        for replication in range(arguments.replications)
        for index in range(len(CELLS))
        if (index, replication) not in done
    ]
    context = multiprocessing.get_context("spawn")
    with context.Pool(arguments.workers) as pool, journal.open("a", buffering=1) as out:
        for row in pool.imap_unordered(journal_row, tasks):
            rows.append(row)
            out.write(json.dumps(row) + "\n")
    table = pd.DataFrame(rows)
    publish_study({CELLS[index]: scores for index, scores in table.groupby("cell")})


if __name__ == "__main__":
    main()
