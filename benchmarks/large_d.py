"""One path of thousands of particles."""

import resource
import sys
import time
import warnings
from collections.abc import Iterator
from functools import partial
from unittest import mock

import numpy as np

from ncps_core import AccuracyWarning, ParticleSystem, Run, simulate
from ncps_core._kernels.forces import direct
from ncps_core._stepping import layout

from .measure import Job, best_seconds, dyson, figure, table

SCHEMES = ("tamed-euler", "semi-discrete", "neighbour-implicit", "semi-implicit")
SIZES = (1000, 4000, 16_000, 100_000)


def _steps(d: int, scheme: str, steps: int, threads: int = 1, check: bool = False) -> Job:
    """Δ shrinks with the square of the gaps, so that every size is as stiff as d = 512."""
    system, dt = dyson(d), 0.5 / d
    return partial(simulate, system, steps * dt, dt, scheme, frames=2, threads=threads, check=check)


def _growth() -> Iterator[list[object]]:
    for scheme in SCHEMES:
        work = 400_000 if scheme == "semi-implicit" else 4_000_000
        seconds = best_seconds({str(d): _steps(d, scheme, work // d) for d in SIZES}, 3)
        step = {d: seconds[str(d)] / (work // d) for d in SIZES}
        yield [scheme, *(1e3 * step[d] for d in SIZES), f"{step[16_000] / step[1000]:.0f}×"]


def _check_costs() -> Iterator[list[object]]:
    for scheme in SCHEMES[1:3]:
        seconds = best_seconds({str(c): _steps(16_000, scheme, 256, 1, bool(c)) for c in (0, 1)}, 3)
        yield [scheme, f"{seconds['1'] / seconds['0'] - 1:+.0%}"]


def _from_a_point(d: int, check: bool = False) -> Run:
    system = ParticleSystem(np.zeros(d))
    return simulate(system, 1, 0.01, "neighbour-implicit", threads=1, check=check)


def _largest() -> list[list[object]]:
    d, began = SIZES[-1], time.process_time()
    moment = np.sum(_from_a_point(d).x[0, -1] ** 2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    return [[time.process_time() - began, megabytes, f"{moment / d**2 - 1:+.2%}"]]


def _against_the_direct_sum() -> list[list[object]]:
    def directly() -> None:
        with mock.patch.object(layout, "LINE_KERNELS", {0: direct.kernel}):
            _from_a_point(4000)

    jobs: dict[str, Job] = {
        "the multipole sum": partial(_from_a_point, 4000),
        "the same, with the check": partial(_from_a_point, 4000, True),
        "the direct sum": directly,
    }
    seconds = best_seconds(jobs, 1)
    least = seconds["the multipole sum"]
    return [[name, spent, f"{figure(spent / least, 2)}×"] for name, spent in seconds.items()]


def _threads() -> Iterator[list[object]]:
    for scheme in SCHEMES:
        steps = 4 if scheme == "semi-implicit" else 64
        jobs = {str(n): _steps(50_000, scheme, steps, n) for n in (1, 2)}
        rounds = [best_seconds(jobs, 1, time.perf_counter) for _ in range(7)]
        ratios = [seconds["1"] / seconds["2"] for seconds in rounds]
        yield [scheme, *(f"{ratio:.2f}×" for ratio in np.quantile(ratios, [0.5, 0, 1]))]


def main() -> None:
    warnings.simplefilter("ignore", AccuracyWarning)
    head = ["Seconds", "Peak MB of the process", "‖X(1)‖² against its exact mean"]
    table("d = 100,000 from a point, in 100 steps of neighbour-implicit", head, _largest())
    table("The same at d = 4,000", ["", "Seconds", "Ratio"], _against_the_direct_sum())
    head = ["", *(f"d = {d:,}" for d in SIZES), "16,000 against 1,000"]
    table("ms for a step", head, _growth())
    table("The time that the check adds at d = 16,000", ["", "256 steps"], _check_costs())
    table("d = 50,000, two threads against one", ["", "Median of 7", "Least", "Most"], _threads())
