"""What `measure` costs: beside `simulate`, and to a given half-width beside Euler's step."""

import time
from collections.abc import Iterator
from functools import partial

import numpy as np

from ncps_core import ParticleSystem, measure, simulate
from ncps_core._measure.plan import MeasurePlan

from .measure import best_seconds, dyson, figure, keep_to_one_core, table
from .peers import diffrax_euler

SCHEME = "neighbour-implicit"
# d, the paths, the steps, the number of times, and the quantities.
WORKLOADS = (
    (4, 50_000, 16, 1, ["max", "max > 2"]),
    (8, 2000, 1000, 1, ["max"]),
    (8, 2000, 1000, 50, ["max", "sum(x^2)", "min_gap", "gap_ratio"]),
    (8, 1000, 1000, 1000, ["max"]),
    (50, 1000, 256, 1, ["max", "sum(x^2)"]),
)
HALF_WIDTH, EULER_PATHS, EULER_LEVELS = 0.005, 256, range(6, 17, 2)


def _without_reruns(plan: MeasurePlan, paths: int) -> None:
    plan._distinct = [plan.passes["values"]]
    for batch in plan.batches(paths):
        plan.run(batch)


def _costs() -> Iterator[list[object]]:
    for d, paths, steps, count, quantities in WORKLOADS:
        system, dt, times = dyson(d), 1 / steps, np.arange(1, count + 1) / count
        plan = MeasurePlan(system, quantities, 1, times, dt, SCHEME, 0)
        seconds = best_seconds(
            {
                "simulate": partial(simulate, system, 1, dt, SCHEME, paths, times=times, threads=1),
                "own": partial(_without_reruns, plan, paths),
                "all": partial(measure, system, quantities, 1, times, paths, dt=dt, threads=1),
            }
        )
        ratios = (f"{seconds[part] / seconds['simulate']:.2f}×" for part in ("own", "all"))
        yield [d, f"{paths:,}", f"{steps:,}", f"{count:,}", ", ".join(quantities), *ratios]


def _race() -> Iterator[list[object]]:
    """Euler's step is given the truth for nothing, where `measure` must bound its own bias."""
    system = ParticleSystem("even(-1, 1)", beta=3, d=50)
    truth = measure(system, "max", seed=1, tolerance=0.01)["max"].mean[0]
    run = partial(measure, system, "max", tolerance=HALF_WIDTH * truth, threads=1)
    ours, answer = best_seconds({"": run})[""], run()
    mean, half_width = answer["max"].mean[0], np.ptp(answer["max"].interval) / 2
    figures = f"{mean / truth - 1:+.2%}", f"{half_width / truth:.2%}", ours, "1×"
    yield ["measure", f"2^{np.log2(answer.dt):.0f}", answer.paths, *figures]
    for level in EULER_LEVELS:
        job = diffrax_euler(system.x0, 2**level, EULER_PATHS, gamma=1.5)
        began, largest = time.process_time(), np.max(np.asarray(job()), axis=1)
        seconds, error = time.process_time() - began, largest.mean() / truth - 1
        half_width = abs(error) + 1.96 * largest.std(ddof=1) / np.sqrt(EULER_PATHS) / truth
        figures = f"{error:+.2%}", f"{half_width:.2%}", seconds, f"{figure(seconds / ours, 2)}×"
        yield ["diffrax", f"2^-{level}", EULER_PATHS, *figures]


def main() -> None:
    keep_to_one_core()
    head = ["d", "Paths", "Steps", "Times", "Quantities", "Without the reruns", "With them"]
    table("The time of measure, as a multiple of simulate's", head, _costs())
    head = ["Method", "Δ", "Paths", "Off by", "Half-width", "Seconds", "Against measure"]
    table("The mean of the largest of 50 particles at β = 3, to within 0.5%", head, _race())
