"""Times longwave beside its peers, and writes docs/performance.md.

Each topic runs in a process of its own and is cached, so a rerun of one leaves the page whole.
"""

import argparse
import importlib
import json
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path

from benchmarks.timing import page
from benchmarks.timing.harness import Comparison, Skipped

HERE = Path(__file__).resolve().parent
CACHE = HERE.parents[1] / "build" / "timing"
LEADING = ("r_packages", "nuts", "sweeps", "scaling", "gaps", "many")


def all_topics() -> list[str]:
    """Every module here that has a `measure`, the headline ones first."""
    found = {path.stem for path in HERE.glob("*.py") if "\ndef measure(" in path.read_text("utf-8")}
    return [*LEADING, *sorted(found - set(LEADING))]


def record(topic: str) -> None:
    rows = importlib.import_module(f"benchmarks.timing.{topic}").measure()
    result = {"rows": [asdict(row) for row in rows], "setting": page.setting()}
    CACHE.mkdir(parents=True, exist_ok=True)
    unfinished = CACHE / f"{topic}.part"
    unfinished.write_text(json.dumps(result, indent=1))
    unfinished.replace(CACHE / f"{topic}.json")


def succeeds(topic: str) -> bool:
    start = time.perf_counter()
    command = [sys.executable, "-m", "benchmarks.timing", "--record", topic]
    passed = subprocess.run(command, cwd=HERE.parents[1], check=False).returncode == 0
    outcome = "took" if passed else "FAILED after"
    print(f"{topic} {outcome} {time.perf_counter() - start:.0f} s", flush=True)
    return passed


def write_page(failed: list[str]) -> None:
    rows, settings = [], []
    for topic in all_topics():
        path = CACHE / f"{topic}.json"
        if topic in failed or not path.exists():
            rows.append(Skipped(f"`{topic}`", "It failed." if topic in failed else "Not yet run."))
            continue
        result = json.loads(path.read_text())
        rows += [Skipped(**row) if "reason" in row else Comparison(**row) for row in result["rows"]]
        settings.append(result["setting"])
    page.write(rows, settings)


def main() -> int:
    topics = all_topics()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.timing", description=__doc__)
    parser.add_argument("topics", nargs="*", help=f"by default all of: {', '.join(topics)}")
    parser.add_argument("--page-only", action="store_true", help="write the page from the cache")
    parser.add_argument("--record", choices=topics, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if unknown := sorted(set(options.topics) - set(topics)):
        parser.error(f"no topic is named {', '.join(unknown)}; choose from {', '.join(topics)}")
    if options.record:
        record(options.record)
        return 0
    wanted = [] if options.page_only else options.topics or topics
    failed = [topic for topic in wanted if not succeeds(topic)]
    write_page(failed)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
