"""What the code imports, what the package asks for and what is locked are in step."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions, requires
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parent.parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
NEEDS = {
    canonicalize_name(need.name): need.specifier
    for need in map(Requirement, [*PROJECT["dependencies"], *EXTRAS["cluster"], *EXTRAS["ifc"]])
}
BROUGHT_ALONG = {"llvmlite", "pydantic_core", "dask"}
"""numba, pydantic and distributed each fix the version of one of these."""


def test_each_dependency_has_a_lower_bound_and_is_locked_within_its_bounds():
    locked = [Requirement(line) for line in (ROOT / "requirements.lock").read_text("utf-8").splitlines()]
    for name, bounds in NEEDS.items():
        versions = [pin.version for each in locked if each.name == name for pin in each.specifier]
        assert ">=" in {bound.operator for bound in bounds}, name
        assert versions, name
        assert all(version in bounds for version in versions), name


def test_all_that_the_dependencies_need_is_locked():
    """Such as lxml, for python-docx."""
    locked = {Requirement(line).name for line in (ROOT / "requirements.lock").read_text("utf-8").splitlines()}
    for name in (Requirement(each).name for each in PROJECT["dependencies"]):
        needs = (need for need in map(Requirement, requires(name) or ()) if not need.marker)
        assert {canonicalize_name(need.name) for need in needs} <= locked, name


def test_libraries_whose_private_parts_are_used_have_an_upper_bound():
    assert all("<" in {bound.operator for bound in NEEDS[name]} for name in ("ezdxf", "numba", "python-docx"))


def test_all_that_is_imported_is_asked_for():
    """The app's licence notices are gathered from the same list."""
    nodes = [node for path in (ROOT / "evacapp").rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and not node.level]
    libraries = {name.split(".")[0] for name in names} - {"evacapp", *sys.stdlib_module_names, *BROUGHT_ALONG}
    owners = packages_distributions()
    assert [name for name in libraries if not NEEDS.keys() & map(canonicalize_name, owners.get(name, [name]))] == []
