"""How time and memory grow with the threads, the steps and the paths."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from time import perf_counter

import numpy as np

from ncps_core import convergence_study, simulate

from .measure import Job, best_seconds, dyson, ours, table
from .speed import PATHS, STEPS


def _threads() -> Iterator[list[object]]:
    for d, paths in PATHS.items():
        jobs = {str(n): ours(dyson(d), "semi-discrete", STEPS, 4 * paths, n) for n in (1, 2)}
        rounds = [best_seconds(jobs, 1, perf_counter) for _ in range(15)]
        ratios = [seconds["1"] / seconds["2"] for seconds in rounds]
        yield [d, 4 * paths, *(f"{ratio:.2f}×" for ratio in np.quantile(ratios, [0.5, 0, 1]))]


def _peak_bytes(job: Job) -> int:
    """The kernels allocate nothing, so tracemalloc sees it all."""
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _tenfold() -> Iterator[list[object]]:
    system = dyson(8)
    work: dict[str, Callable[[int], object]] = {
        "`simulate`, 10⁵ to 10⁶ steps": lambda n: simulate(system, dt=1e-5 / n, frames=101),
        "a study, 10³ to 10⁴ steps": lambda n: convergence_study(
            system, dts=[4e-3 / n, 1e-3 / n], paths=64, threads=1
        ),
        "a study, 256 to 2,560 paths": lambda n: convergence_study(
            system, paths=256 * n, threads=1
        ),
    }
    for name, run in work.items():
        jobs = {"once": partial(run, 1), "tenfold": partial(run, 10)}
        seconds = best_seconds(jobs, 2)
        megabytes = [_peak_bytes(job) / 1e6 for job in jobs.values()]
        yield [name, f"{seconds['tenfold'] / seconds['once']:.1f}×", *megabytes]


def main() -> None:
    table(
        "semi-discrete on two threads against one",
        ["d", "Paths", "Median of 15", "Least", "Most"],
        _threads(),
    )
    table("Ten times the work", ["", "Time", "Peak MB before", "Peak MB after"], _tenfold())
