"""`make test-wheels`: each system can install without a compiler. It asks the package index."""

import subprocess

import pytest

from ..processes import ROOT

SYSTEMS = [
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "aarch64-manylinux_2_28",
    "x86_64-manylinux_2_28",
]


def resolve(system, *options):
    command = ["uv", "pip", "compile", "--quiet", "--no-header", "--no-annotate"]
    command += [f"--python-platform={system}", "--python-version=3.15", *options]
    return subprocess.check_output(command, cwd=ROOT, text=True)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("source", ["requirements.txt", "pyproject.toml --extra=cluster"])
def test_what_pip_would_choose_has_wheels(source, system):
    # pip takes the newest release, with a wheel or not, so asking for wheels must change nothing.
    chosen = resolve(system, *source.split())
    assert resolve(system, *source.split(), "--only-binary=:all:") == chosen
    assert "numba==" in chosen
