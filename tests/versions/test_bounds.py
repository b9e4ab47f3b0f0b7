"""pyproject.toml against the source and the pins."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from ..processes import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
LINUX = {"sys_platform": "linux", "platform_machine": "x86_64"}


def applying(lines):
    every = map(Requirement, lines)
    return [one for one in every if one.marker is None or one.marker.evaluate(LINUX)]


def declared():
    return applying(PROJECT["dependencies"] + PROJECT["optional-dependencies"]["cluster"])


def pins(file):
    pinned = applying((ROOT / file).read_text().splitlines())
    return {pin.name: Version(str(pin.specifier).removeprefix("==")) for pin in pinned}


def imports(file):
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module


@pytest.mark.slow
def test_all_that_we_import_is_declared():
    files = [*ROOT.glob("ncps_core/**/*.py"), *ROOT.glob("components/**/*.py")]
    modules = {name.partition(".")[0] for file in files for name in imports(file)}
    modules -= {"ncps_core", "ncps_dashboard", *sys.stdlib_module_names}
    sources = packages_distributions()
    needed = {canonicalize_name(sources.get(module, [module])[0]) for module in modules}
    assert "numpy" in needed
    assert needed <= {requirement.name for requirement in declared()}


def test_the_lower_bounds_are_the_releases_that_are_tested():
    least = {
        one.name: Version(bound.version).release
        for one in declared()
        for bound in one.specifier
        if bound.operator == ">="
    }
    pinned = pins("requirements.txt")
    assert least == {one.name: pinned[one.name].release[:2] for one in declared()}


def test_numbas_internals_are_used_only_up_to_the_pinned_release():
    pinned = pins("requirements.txt")["numba"]
    (ours,) = [one.specifier for one in declared() if one.name == "numba"]
    assert pinned in ours
    assert f"{pinned.major}.{pinned.minor + 1}" not in ours
