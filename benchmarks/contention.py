"""Latency under contention: one student's waits while twenty others run a heavy workload."""

import contextlib
import runpy
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import requests

from tests.processes import ROOT

from .classroom import Record, Student

STUDENTS = 20
HEAD = ["They all", "Clone", "Chunk p95 ms", "Longest ms", "s to a study's first paths", "Errors"]
_SETTLE_SECONDS = 3
_CIRCLE = {"family": "circle", "d": "1000", "scheme": "neighbour-implicit"}
_MATRIX = {"fields": {"d": "100"}, "overlays": ["matrix"]}

Workload = Callable[[Any, Student, float], object]


def _request(route: str, **body: Any) -> Workload:
    return lambda server, student, until: student.repeat(f"/api/{route}", body, until)


def _ensemble(fields: dict[str, str], paths: int) -> Workload:
    return lambda server, student, until: student.ensemble(fields, paths, until)


def _study_polls(server: Any, until: float, **question: object) -> Iterator[dict[str, Any]]:
    """Through the clone's own `ask`, since the release polls by another route."""
    shown, own = None, time.monotonic_ns()
    while (asked := time.monotonic()) < until:
        with contextlib.suppress(requests.Timeout):
            yield (answer := server.ask(**question, viewer=own, study_seed=own, shown=shown))
            shown = answer.get("done")
        time.sleep(min(max(0.4, 3 * (time.monotonic() - asked)), 2.5))  # as the page does


def _large_study(server: Any, student: Student, until: float) -> object:
    return list(_study_polls(server, until, fields={"d": "1000"}, dts="2^-4..2^-8", paths="8"))


_ON_ANY_CLONE: dict[str, Workload] = {
    "drag with the matrix overlay, d = 100": _request("sketch", **_MATRIX),
    "run a study, d = 1,000": _large_study,
    "save a CSV, d = 1,000": _request("export", fields={"d": "1000"}, kind="csv"),
    "play the circle, d = 1,000": _request("chunk", fields=_CIRCLE),
    "follow the limit density, d = 1,000": _request(
        "density", fields={"d": "1000"}, t=0.5, low=-100, high=100
    ),
}
_WORKLOADS = _ON_ANY_CLONE | {
    "open the matrix overlay, d = 100": _request("overlays", **_MATRIX),
    "ask for 2,000 paths of the circle, d = 1,000": _ensemble(_CIRCLE, 2000),
    "ask for 20,000 paths, d = 100": _ensemble({"d": "100"}, 20_000),
}


def _seconds_to_first_paths(server: Any, until: float) -> object:
    began = time.monotonic()
    for answer in _study_polls(server, until):
        if answer.get("done"):
            return time.monotonic() - began
    return f"over {until - began:.0f}"


def _measure(server: Any, workload: Workload, seconds: float) -> list[object]:
    record, chunks = Record(), []
    bystander, until = Student(server.port, record), time.monotonic() + _SETTLE_SECONDS + seconds

    def small_study() -> object:
        time.sleep(_SETTLE_SECONDS)
        return _seconds_to_first_paths(server, until)

    with ThreadPoolExecutor(STUDENTS + 1) as pool:
        others = [
            pool.submit(workload, server, Student(server.port, Record()), until)
            for _ in range(STUDENTS)
        ]
        study = pool.submit(small_study)
        while (asked := time.monotonic()) < until:
            bystander.first_chunk()
            chunks.append(1e3 * (time.monotonic() - asked))
            time.sleep(0.1)
    for student in others:
        student.result()
    return [float(np.quantile(chunks, 0.95)), max(chunks), study.result(), record.errors]


def rows(clones: list[Path], seconds: float, containing: str) -> Iterator[list[object]]:
    """Each gets a new server, on which one student has gone before, so nothing compiles."""
    for name in (name for name in _WORKLOADS if containing in name):
        for clone in clones if name in _ON_ANY_CLONE else [ROOT]:
            start = runpy.run_path(str(clone / "tests" / "processes.py"))["Server"]
            with tempfile.TemporaryDirectory() as folder, start(Path(folder)) as server:
                _WORKLOADS[name](server, Student(server.port, Record()), time.monotonic() + 0.5)
                server.finish_study(paths="8")
                yield [name, clone.name, *_measure(server, _WORKLOADS[name], seconds)]
