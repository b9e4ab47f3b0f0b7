import os
import re
import shutil
import subprocess
import sys
import zipfile

import pytest
import requests

from ..processes import ROOT, Server

SOURCES = ("ncps_core", "components", "assets", "docs")


@pytest.mark.slow
def test_the_wheel_works_outside_the_checkout(tmp_path):
    source, target = tmp_path / "source", tmp_path / "site"
    for folder in SOURCES:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for file in ("pyproject.toml", "setup.py", "_ncps_launch.py", "README.md"):
        shutil.copy(ROOT / file, source)
    files = [
        path.relative_to(source).as_posix() for f in SOURCES for path in (source / f).rglob("*.*")
    ]
    pip, offline = [sys.executable, "-m", "pip", "-q"], ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, source], check=True
    )
    (wheel,) = tmp_path.glob("*.whl")
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info" not in name}
    assert packed == {"_ncps_launch.py"} | {
        re.sub("^(components/|(?=assets/|docs/))", "ncps_dashboard/", name) for name in files
    }

    subprocess.run([*pip, "install", *offline, "--target", target, wheel], check=True)
    shutil.rmtree(source)
    with Server(
        tmp_path, [target / "bin/ncps-dashboard"], cwd=tmp_path, PYTHONPATH=target
    ) as server:
        assert "assets/start.mjs" in requests.get(server.url, timeout=30).text
        assert "class Run" in requests.get(f"{server.url}/assets/player/run.js", timeout=30).text
        assert "Wigner's surmise" in requests.get(f"{server.url}/manual/glossary", timeout=30).text
        assert server.post("chunk", fields={}).ok
        assert "Compiling" not in server.log  # the checkout's kernels serve any copy of the source
    environment = {**os.environ, "PYTHONPATH": str(target)}
    output = subprocess.check_output(
        [target / "bin/ncps", "simulate"], cwd=tmp_path, env=environment
    )
    assert b"1,000 steps" in output
