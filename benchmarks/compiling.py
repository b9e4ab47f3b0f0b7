"""A first run on an empty cache, against the last release's."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .measure import table
from .release import RELEASE, ROOT, released_source

_PROGRAMS = {
    "The README's example": """
from ncps_core import ParticleSystem, simulate
system = ParticleSystem(x0=[-1, 0, 1], gamma=1.0, sigma=1.0, drift="-x/2")
simulate(system, T=1.0, dt=1e-3, scheme="neighbour-implicit", paths=100)
""",
    "The page's default run": """
from ncps_core import Scenario, frontend, simulate
scenario = Scenario.parse({})
frontend.warm_up(print, scenario.schemes)
for scheme in scenario.schemes:
    simulate(scenario.system, scenario.T, scenario.dt, scheme)
""",
    "Every kernel": """
from ncps_core import families, frontend
frontend.warm_up(print, families=families.FAMILIES)
""",
}


def _seconds(program: str, source: Path) -> float:
    with tempfile.TemporaryDirectory() as cache:
        began, variables = time.perf_counter(), os.environ | {"NCPS_CACHE_DIR": cache}
        command = [sys.executable, "-c", program]
        subprocess.run(command, cwd=source, env=variables, check=True, capture_output=True)
        return time.perf_counter() - began


def _rows(release: Path) -> Iterator[list[object]]:
    for name, program in _PROGRAMS.items():
        yield [name, _seconds(program, release), _seconds(program, ROOT)]


def main() -> None:
    with released_source() as release:
        table("Seconds on an empty cache", ["", RELEASE, "Now"], _rows(release))
