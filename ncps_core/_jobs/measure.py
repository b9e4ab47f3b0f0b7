"""`measure`."""

import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from numpy.typing import ArrayLike

from .._diagnostics.diagnostic import AccuracyWarning, info, texts
from .._errors import DefaultNumber, positive_number
from .._measure.plan import MeasurePlan
from .._measure.quantities import Given
from .._measure.results import Measurement, measurement_of
from .._measure.tolerance import FIRST_STEPS, PILOT_PATHS, refined, step_for
from .._model.system import ParticleSystem, with_start
from .._progress import Progress, Report, reporting
from .._run.simulate import USUAL_DT
from .._run.threads import thread_count
from .._run.warm_up import prepare
from ..schemes import Scheme
from .batches import run_batches
from .cluster.fallback import cluster_or_local
from .engines import BatchCache, Engine

USUAL_PATHS = 1000


def measure(
    system: ParticleSystem,
    quantities: Given | Sequence[Given] | Mapping[str, Given],
    T: float = 1.0,
    times: ArrayLike | None = None,
    paths: int | None = None,
    seed: int | None = 0,
    dt: float = USUAL_DT,
    scheme: str | Scheme = "neighbour-implicit",
    x0: str | None = None,
    tolerance: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    *,
    cancel: threading.Event | None = None,
    cache: BatchCache | None = None,
) -> Measurement:
    """The mean of each quantity over paths, with a 95% interval for sampling and the step together.

    The paths are those of `simulate`, but no position is kept. A quarter of them are run again at
    a quarter of the step, on the same noise, to bound the step's bias. Where the interval may not
    hold, an `AccuracyWarning` says why. docs/measure.md has the method.

    With NCPS_REDIS_URL set, `ncps worker` computes it, as it does a `convergence_study`.

    Args:
        system: the model.
        quantities: one, a list, or a dict that names them. A quantity is a formula in `min`, `max`,
            `mean`, `min_gap`, `gap_ratio`, `touched`, `t`, `d`, `x[k]` (from 1) and `sum(f(x))`,
            in which a comparison counts as 0 or 1. Or it is a function that takes positions of
            shape (paths, d), and returns a number for each path.
        T: the final time.
        times: at which to measure; by default T. Each is moved to the nearest step.
        paths: by default 1,000. With `tolerance`, the least number.
        seed: of the noise, from 0 to 2⁶⁴ − 1. None draws a fresh one, kept in `Measurement.seed`.
        dt: the largest step. By default 0.001, or less so that it divides the times.
        scheme: a name from `SCHEMES`, or your own from `Scheme.of`.
        x0: "equilibrium" starts each path from an exact draw, in place of the system's start.
        tolerance: the half-width to get every interval under, in the quantities' own units. It
            picks the step and the paths. If that is out of reach, an `InputError` says so.
        threads: by default one for each processor. The result does not depend on it.
        progress: True for a bar with the time left; or a function, which is called with the share
            of the work that is done, one call at a time.
        cancel: set it to get the result of the batches finished so far. If there are none,
            `concurrent.futures.CancelledError` is raised.
        cache: finished batches are kept here and reused, so that asking again with more paths
            computes only the new ones. A plain dict will do. It is not used beside a Python
            function, since what that reads can change unseen.

    Returns:
        A `Measurement`, which maps each quantity's text, or a function's name, to its `Estimate`.

    Raises:
        InputError: an argument is bad. For a formula, the message shows where.

    Example:
        >>> from ncps_core import ParticleSystem, measure
        >>> answer = measure(ParticleSystem([0, 0, 0, 0], beta=2), ["max", "max > 2"])
        >>> print(answer["max"].mean.round(1), answer["max > 2"].interval.round(2))
        [2.5] [[0.72 0.77]]
    """
    plan = measure_plan(with_start(system, x0), quantities, T, times, dt, scheme, seed, tolerance)
    threads, cache = (1, None) if plan.has_python else (thread_count(threads), cache)
    plan.batches(USUAL_PATHS if paths is None else paths)  # refuses before there is a bar
    with reporting(progress, "measure") as report:
        engine = cluster_or_local(plan, threads)
        answer = run_measurement(plan, paths, tolerance, engine, report, cancel, cache)
    if alarms := texts(each for each in answer.diagnostics if each.level == "warning"):
        warnings.warn(" ".join(alarms), AccuracyWarning, stacklevel=2)
    return answer


def measure_plan(
    system: ParticleSystem,
    quantities: Given | Sequence[Given] | Mapping[str, Given],
    T: float,
    times: ArrayLike | None,
    dt: float,
    scheme: str | Scheme,
    seed: int | None,
    tolerance: float | None,
) -> MeasurePlan:
    """A step that is ours to pick is made to divide the times."""
    is_default = isinstance(dt, DefaultNumber)
    if tolerance is not None:
        positive_number("tolerance", tolerance)
        dt = positive_number("T", T) / FIRST_STEPS if is_default else dt
    if is_default or tolerance is not None:
        dt = step_for(T, dt, times)
    return MeasurePlan(system, quantities, T, times, dt, scheme, seed)


def run_measurement(
    plan: MeasurePlan,
    paths: int | None,
    tolerance: float | None,
    engine: Engine,
    progress: Report | None,
    cancel: threading.Event | None,
    cache: BatchCache | None,
) -> Measurement:
    prepare([plan.setup], is_checked=True)  # on this thread, which hears Ctrl-C
    if tolerance is None:
        paths = USUAL_PATHS if paths is None else paths
        return measurement_of(plan, run_batches(plan, paths, engine, progress, cancel, cache))
    kept, done = {} if cache is None else cache, 0.0

    def run(plan: MeasurePlan, paths: int, share: float) -> list[bytes]:
        nonlocal done
        before, done = done, done + share * (1 - done)
        report = _within(progress, before, done)
        return run_batches(plan, paths, engine, report, cancel, kept)

    plan, batches = refined(plan, max(int(paths or 0), PILOT_PATHS), float(tolerance), run)
    answer = measurement_of(plan, batches)
    if cancel is not None and cancel.is_set():
        return answer
    if progress:
        progress(1.0)
    chosen = {"tolerance": tolerance, "paths": answer.paths, "grid": plan.setup.grid}
    said = info("paths-chosen", scheme=answer.scheme, **chosen)
    return replace(answer, diagnostics=(*answer.diagnostics, said))


def _within(progress: Report | None, low: float, high: float) -> Callable[[float], None] | None:
    return progress and (lambda share: progress(low + share * (high - low)))
