import pytest
from longwave import rbridge


@pytest.fixture(scope="session")
def r(unavailable):
    """R, with the packages that the conda environment provides."""
    try:
        for package in ("wavethresh", "fracdiff"):
            rbridge.package_version(package)
    except rbridge.RUnavailableError as reason:
        unavailable(str(reason))
