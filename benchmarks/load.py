"""`make load`: a class against a server that this starts on loopback."""

import contextlib
import re
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import click
import numpy as np
import psutil

from tests.processes import ROOT, Server

from . import contention
from .classroom import SECONDS_A_RUN, Record, Student
from .measure import hardware, table

_CLASS, _STUDIES = 40, 4
_SIZES = (40, 60, 80, 120, 160, 240, 320, 400, 480, 640)
_DRAGGERS = (1, 10, 20, 30, 40, 60, 80)
_P95_SECONDS = 0.25
_DRAG_SECONDS = 8


def _lesson(server: Any, players: int, seconds: float, spread: float) -> Record:
    """The players first press Run within `spread` seconds of each other."""
    record, until = Record(), time.monotonic() + seconds

    def play(number: int) -> None:
        time.sleep(1 + spread * number / players)
        Student(server.port, record).play(until)

    with ThreadPoolExecutor(players + _STUDIES) as pool:
        students = [pool.submit(Student(server.port, record).study, until) for _ in range(_STUDIES)]
        students += [pool.submit(play, number) for number in range(players)]
    for student in students:
        student.result()
    return record


def _growing_class(server: Any, spread: float) -> Iterator[list[object]]:
    for players in _SIZES:
        record = _lesson(server, players, 3 * SECONDS_A_RUN + 1, spread)
        median, p95 = np.quantile(record.chunks, [0.5, 0.95]).tolist()
        start, paths = float(np.quantile(record.starts, 0.95)), sum(record.study_paths.values())
        yield [players, 1e3 * median, 1e3 * p95, start, record.stalls, record.errors, paths]
        if p95 > _P95_SECONDS or record.stalls or record.errors:
            return


def _dragging_class(server: Any) -> Iterator[list[object]]:
    for d in (8, 50):
        for draggers in _DRAGGERS:
            record, until = Record(), time.monotonic() + _DRAG_SECONDS
            with ThreadPoolExecutor(draggers) as pool:
                students = [Student(server.port, record) for _ in range(draggers)]
                for drag in [pool.submit(student.drag, until, d) for student in students]:
                    drag.result()
            median, p95 = np.quantile(record.pictures, [0.5, 0.95]).tolist()
            rate = len(record.pictures) / draggers / _DRAG_SECONDS
            yield [d, draggers, 1e3 * median, 1e3 * p95, rate, record.errors]
            if p95 > _P95_SECONDS or record.errors:
                break


def _first_chunks(clones: list[Path]) -> Iterator[list[object]]:
    """The servers take turns, so that a slow spell of the machine falls on all of them."""

    def seconds(server: Any) -> float:
        return float(sum(sum(worker.cpu_times()[:2]) for worker in server.children()))

    with contextlib.ExitStack() as stack:
        folders = [Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in clones]
        servers = [Server(folder, cwd=clone) for folder, clone in zip(folders, clones, strict=True)]
        record = Record()
        students = [Student(stack.enter_context(server).port, record) for server in servers]
        for student in students * 20:
            student.first_chunk()
        before, rounds = list(map(seconds, servers)), 500
        for student in students * rounds:
            student.first_chunk()
        for clone, server, start in zip(clones, servers, before, strict=True):
            yield [clone.name, 1e3 * (seconds(server) - start) / rounds, record.errors]


def _one_link(server: Any) -> list[object]:
    record, before, until, paths = Record(), len(server.log), time.monotonic() + 120, 24
    students = [Student(server.port, record) for _ in range(_CLASS)]
    with ThreadPoolExecutor(_CLASS) as pool:
        list(pool.map(lambda student: student.study(until, 0, paths), students))
    batches = re.findall(r"Computed paths (\d+) to (\d+)", server.log[before:])
    return [paths, sum(int(last) - int(first) + 1 for first, last in batches), record.errors]


def _soak(server: Any, minutes: int) -> Iterator[list[object]]:
    processes = [psutil.Process(server.process.pid), *server.children()]
    for minute in range(1, minutes + 1):
        record = _lesson(server, _CLASS, 56, SECONDS_A_RUN)
        resident = sum(process.memory_info().rss for process in processes)
        yield [minute, resident / 1e6, len(record.chunks), record.errors]


@click.command()
@click.option("--soak", default=10, type=click.IntRange(0, 120), help="Minutes of the soak. [10]")
@click.option("--classes/--no-classes", default=True, help="Find the largest class.")
@click.option(
    "--beside",
    type=click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path),
    help="Another clone, which is measured in turn with ours.",
)
@click.option("--workload", help="Measure only the heavy workloads whose names hold this text.")
@click.option("--workload-seconds", default=15, type=click.IntRange(1, 600), help="Of each. [15]")
def main(
    soak: int, classes: bool, beside: Path | None, workload: str | None, workload_seconds: int
) -> None:
    print(hardware())
    clones, title = [ROOT, beside] if beside else [ROOT], f"Beside {contention.STUDENTS} students"
    table(title, contention.HEAD, contention.rows(clones, workload_seconds, workload or ""))
    if workload is not None:
        return
    head = ["Clone", "Processor ms", "Errors"]
    table("A first chunk at d = 50", head, _first_chunks(clones))
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        head = ["Paths asked for", "Paths computed", "Errors"]
        table(f"{_CLASS} students open one study", head, [_one_link(server)])
        head = [
            "Players",
            "Median ms",
            "p95 ms",
            "p95 s to start",
            "Stalls",
            "Errors",
            "Study paths",
        ]
        if classes:
            for title, spread in [("at the same instant", 0), ("in turn", SECONDS_A_RUN)]:
                table(f"Chunks, when all press Run {title}", head, _growing_class(server, spread))
            head = ["d", "Students", "Median ms", "p95 ms", "Pictures a second", "Errors"]
            table("Pictures, when all drag γ", head, _dragging_class(server))
        if soak:
            table("The soak", ["Minute", "Resident MB", "Chunks", "Errors"], _soak(server, soak))


if __name__ == "__main__":
    main()
