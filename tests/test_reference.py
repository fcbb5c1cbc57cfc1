"""The site's reference holds every public name."""

import inspect
import re
from importlib import import_module
from pkgutil import resolve_name
from types import FunctionType

import longwave as lw
import pytest

from benchmarks.publish import DOCS

MODULES = ["longwave", *(f"longwave.{name}" for name in (*lw._SUBMODULES, "rbridge"))]
PUBLIC = [
    f"{module}.{name}"
    for module in MODULES
    for name in import_module(module).__all__
    if not inspect.ismodule(resolve_name(f"{module}.{name}"))
]
# mkdocstrings finds the R bridge in a folder of its own, without the package's name.
LISTED = [
    resolve_name("longwave." + target.removeprefix("longwave."))
    for page in (DOCS / "reference").glob("*.md")
    for target in re.findall(r"^::: (\S+)", page.read_text(encoding="utf-8"), re.MULTILINE)
]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_listed_with_the_class_of_its_result(name):
    public = resolve_name(name)
    assert public in LISTED
    if inspect.isfunction(public):
        result = inspect.signature(public).return_annotation
        if inspect.isclass(result) and result.__module__.startswith("longwave"):
            assert result in LISTED


def test_every_entry_and_member_is_described():
    """The site leaves out a member that no docstring describes."""
    for entry in filter(callable, LISTED):
        assert entry.__doc__, entry
        members = vars(entry) if inspect.isclass(entry) else {}
        for name, member in members.items():
            if not name.startswith("_") and isinstance(member, property | FunctionType):
                assert member.__doc__, f"{entry.__name__}.{name}"
        for name in inspect.get_annotations(entry) if members else ():
            assert name.startswith("_") or re.search(rf"\b{name}\b", entry.__doc__), (entry, name)
