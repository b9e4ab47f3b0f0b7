"""`make load`: a class against a server that this starts on loopback."""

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

from tests.processes import Server

from .classroom import SECONDS_A_RUN, Record, Student
from .measure import hardware, table

_CLASS, _STUDIES = 40, 4
_SIZES = (40, 60, 80, 120, 160, 240, 320, 400, 480, 640)
_P95_SECONDS = 0.25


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
def main(soak: int, classes: bool) -> None:
    print(hardware())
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
        for title, spread in [("at the same instant", 0), ("in turn", SECONDS_A_RUN)] * classes:
            table(f"Chunks, when all press Run {title}", head, _growing_class(server, spread))
        if soak:
            table("The soak", ["Minute", "Resident MB", "Chunks", "Errors"], _soak(server, soak))


if __name__ == "__main__":
    main()
