"""Dyson's step against the last release's, whose source comes from Git."""

import contextlib
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .measure import keep_to_one_core, table
from .speed import PATHS

RELEASE = "133e501"
SCHEMES = ("semi-discrete", "tamed-euler", "neighbour-implicit")
ROOT = Path(__file__).parent.parent
_TIMER = """
import json, sys, time
from benchmarks.measure import dyson, ours
for request in sys.stdin:
    d, scheme, paths = json.loads(request)
    job, began = ours(dyson(d), scheme, 1024, paths), time.process_time()
    job()
    print(time.process_time() - began, flush=True)
"""


def _seconds(timer: subprocess.Popen[str], *request: object) -> float:
    assert timer.stdin
    assert timer.stdout
    print(json.dumps(request), file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def _ratios(old: subprocess.Popen[str], new: subprocess.Popen[str]) -> Iterator[list[str]]:
    def ratio(*request: object) -> str:
        rounds = [[_seconds(timer, *request) for timer in (old, new)] for _ in range(7)]
        before, now = map(min, zip(*rounds, strict=True))
        return f"{now / before:.2f}"

    for scheme in SCHEMES:
        yield [scheme, *(ratio(d, scheme, paths) for d, paths in PATHS.items())]


def _timer(folder: Path | str) -> subprocess.Popen[str]:
    pipe = subprocess.PIPE
    return subprocess.Popen(
        [sys.executable, "-c", _TIMER], cwd=folder, stdin=pipe, stdout=pipe, text=True
    )


@contextlib.contextmanager
def released_source() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        source = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=source, cwd=folder, check=True)
        yield Path(folder)


def main() -> None:
    keep_to_one_core()
    with released_source() as folder, _timer(folder) as old, _timer(ROOT) as new:
        head = ["", *(f"d = {d}" for d in PATHS)]
        table("The time of a step, as a share of the release's", head, _ratios(old, new))
