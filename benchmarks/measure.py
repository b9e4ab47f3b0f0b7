"""Timing and reporting."""

import os
import platform
import re
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from ncps_core import ParticleSystem, simulate

Job = Callable[[], object]
IMAGES = Path(__file__).parent.parent / "docs" / "images"


def dyson(d: int) -> ParticleSystem:
    return ParticleSystem(np.linspace(-np.sqrt(d), np.sqrt(d), d))


def ours(
    system: ParticleSystem,
    scheme: str,
    steps: int,
    paths: int,
    threads: int = 1,
    check: bool = False,
) -> Job:
    """Like the peers, it keeps no frame between the ends, and does not estimate its error."""
    return lambda: simulate(
        system, 1, 1 / steps, scheme, paths, frames=2, threads=threads, check=check
    )


def best_seconds(
    jobs: Mapping[str, Job], rounds: int = 5, clock: Callable[[], float] = time.process_time
) -> dict[str, float]:
    """The jobs take turns, so that a slow spell of the machine falls on all of them."""
    best = dict.fromkeys(jobs, np.inf)
    for _ in range(rounds):
        for name, job in jobs.items():
            began = clock()
            job()
            best[name] = min(best[name], clock() - began)
    return best


def keep_to_one_core() -> None:
    """Call it before JAX is imported: JAX would use every core that it finds."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    else:
        print("This system cannot pin a process, so the peers may use several cores.")


def figure(value: float, digits: int = 3) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def table(title: str, head: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}\n\n| {' | '.join(head)} |\n{'|---' * len(head)}|", flush=True)
    for row in rows:
        cells = [figure(cell) if isinstance(cell, float) else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)


def hardware() -> str:
    described = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", described)
    name = model.group(1) if model else platform.processor()
    return f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}"
