import os
import signal
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("MPLBACKEND", "Agg")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_itemcollected(item):
    if "unavailable" in getattr(item, "fixturenames", ()):
        item.add_marker("external")


@pytest.fixture(scope="session")
def unavailable():
    """Skips with the reason on a user's machine, and fails in CI, where nothing may be absent."""

    def stop(reason):
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)

    return stop


@pytest.fixture(scope="session")
def shared(unavailable):
    """The folder of real series and recorded answers that lies beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        unavailable("the folder of real series is not beside the checkout")
    return folder


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts background jobs with Ctrl-C ignored, which would hang the tests of it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
