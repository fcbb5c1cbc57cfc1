import doctest
import pkgutil
from importlib import import_module

import longwave
import pytest

MODULES = [
    found.name
    for found in pkgutil.walk_packages(longwave.__path__, "longwave.")
    if not found.name.endswith("__main__")
]
EXAMPLES = [
    test
    for name in MODULES
    for test in doctest.DocTestFinder().find(import_module(name))
    if test.examples
]


def test_the_entry_points_have_examples():
    assert {"fit", "fit_many"} <= {test.name.rpartition(".")[2] for test in EXAMPLES}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda test: test.name)
def test_docstring_example(example):
    assert doctest.DocTestRunner().run(example).failed == 0
