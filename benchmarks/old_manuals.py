"""Runs the Python examples in each earlier release's manual, taken from git, on today's code.

Name pages, such as saving.md, to run only those. Exits with 1 if an example fails.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import traceback
import warnings
from pathlib import Path

import longwave as lw
import matplotlib
from matplotlib import pyplot

from benchmarks.examples import run_examples
from benchmarks.publish import DOCS

ROOT = DOCS.parent
RELEASES = sorted(path.parent.name for path in ROOT.glob("tests/promises/*/python.json"))


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=ROOT, encoding="utf-8")


def pages_with_examples(release: str) -> list[str]:
    """Return them as git names them, such as `2bb15bf:docs/saving.md`."""
    return git("grep", "-l", "^```python", release, "--", "README.md", "docs").splitlines()


def write_readers_files() -> None:
    """Write the files that the page on reading takes its reader to have."""
    series = lw.datasets.pacific_sst()
    series.to_frame().assign(site="north").to_csv("station.csv")
    lines = (
        f"{time.year + (time.month - 0.5) / 12:11.4f};{round(100 * value):6}; 0;000\n"
        for time, value in series.items()
    )
    Path("52.rlrdata").write_text("".join(lines), encoding="utf-8")


def runs(page: str) -> bool:
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        write_readers_files()
        try:
            # The page on reading leaves the import to its reader too.
            run_examples(page, git("show", page), {"lw": lw})
        except Exception:
            traceback.print_exc()
            return False
        finally:
            pyplot.close("all")
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", help="run only these pages")
    parser.add_argument("--release", choices=RELEASES, help="run only this release's manual")
    options = parser.parse_args()
    releases = [options.release] if options.release else RELEASES
    names = {
        page: Path(page.partition(":")[2]).name for r in releases for page in pages_with_examples(r)
    }
    if unknown := set(options.pages) - set(names.values()):
        parser.error(
            f"no examples in {min(unknown)}; they are in {', '.join(sorted(set(names.values())))}"
        )
    pages = [page for page, name in names.items() if not options.pages or name in options.pages]

    matplotlib.use("Agg")
    warnings.simplefilter("ignore", UserWarning)  # What a fit says of its data is no failure.
    passed = 0
    for page in pages:
        ran = runs(page)
        passed += ran
        print(f"{page}: {'runs' if ran else 'FAILS'}", flush=True)
    print(f"Of {len(pages)} pages, {passed} run.")
    sys.exit(passed < len(pages))


if __name__ == "__main__":
    main()
