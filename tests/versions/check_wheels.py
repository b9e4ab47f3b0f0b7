"""`make test-wheels`: each system can install without a compiler. It asks the package index."""

import subprocess

import pytest

from ..processes import ROOT

INTEL_MAC = "x86_64-apple-darwin"
SYSTEMS = [
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    INTEL_MAC,
    "aarch64-manylinux_2_28",
    "x86_64-manylinux_2_28",
]


def resolve(system, python, *options):
    command = ["uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
    command += [f"--python-platform={system}", f"--python-version={python}", *options]
    return subprocess.check_output(command, cwd=ROOT, text=True)


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("source", ["requirements.txt", "pyproject.toml --extra=cluster"])
def test_what_pip_would_choose_has_wheels(source, system, python):
    if (system, python) == (INTEL_MAC, "3.14"):
        pytest.skip("numba's wheels for an Intel Mac end at Python 3.13")
    # pip takes the newest release, with a wheel or not, so asking for wheels must change nothing.
    chosen = resolve(system, python, *source.split())
    assert resolve(system, python, *source.split(), "--only-binary=:all:") == chosen
    assert "numba==" in chosen
