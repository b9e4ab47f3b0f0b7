"""`convergence_study`."""

import threading
from collections.abc import Callable, Sequence

from numpy.typing import ArrayLike

from .._model.system import ParticleSystem, with_start
from .._progress import Progress, reporting
from .._run.threads import thread_count
from .._study.plan import StudyPlan, has_python
from .._study.results import Study
from .._study.statistics import summarise
from ..schemes import Scheme
from .batches import run_batches
from .cluster.fallback import cluster_or_local
from .engines import BatchCache, Engine


def convergence_study(
    system: ParticleSystem,
    T: float = 1.0,
    dts: ArrayLike = (2**-4, 2**-6, 2**-8),
    schemes: Sequence[str | Scheme] = ("semi-discrete", "tamed-euler"),
    paths: int = 200,
    seed: int | None = 0,
    *,
    x0: str | None = None,
    milstein: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    cancel: threading.Event | None = None,
    cache: BatchCache | None = None,
) -> Study:
    """Measure each scheme's strong error on shared noise, against `semi-implicit` 16 times finer.

    The strong error of a scheme's paths Y from that reference X is (E maxₙ ‖Yₙ − X(tₙ)‖₂²)^½. Its
    order is the slope of log error against log Δ. docs/schemes.md has the method.

    With NCPS_REDIS_URL set, `ncps worker` computes a study that has no Python function in it. If
    the cluster cannot, a logged warning says why, and this machine does.

    Args:
        system: the model.
        T: the final time.
        dts: the steps. They are moved to the nearest nested grids; `Study.dts` has those used.
        schemes: names from `SCHEMES`, or your own from `Scheme.of`.
        paths: how many paths to average over.
        seed: of the noise, from 0 to 2⁶⁴ − 1. None draws a fresh one, kept in `Study.seed`.
        x0: "equilibrium" starts each path from an exact draw, in place of the system's start.
        milstein: add the Milstein term to the schemes. The reference has it wherever σ allows.
        threads: by default one for each processor. The result does not depend on it.
        progress: True for a bar with the time left; or a function, which is called with the share
            of the work that is done, one call at a time.
        cancel: set it to get the study of the batches finished so far. If there are none,
            `concurrent.futures.CancelledError` is raised.
        cache: finished batches are kept here and reused, so that asking again with more paths
            computes only the new ones. A plain dict will do. It is not used beside a Python
            function, since what that reads can change unseen.

    Returns:
        A `Study`, which maps each scheme's name to its `SchemeResult`.

    Example:
        >>> from ncps_core import ParticleSystem, convergence_study
        >>> system = ParticleSystem(x0=[-1, 0, 1, 2])
        >>> study = convergence_study(system, schemes=["neighbour-implicit"], paths=50)
        >>> result = study["neighbour-implicit"]
        >>> print(result.errors.round(3), round(result.order, 1))
        [0.084 0.031 0.012] 0.7
    """
    plan = StudyPlan(with_start(system, x0), T, dts, schemes, seed, milstein)
    threads, cache = (1, None) if has_python(plan) else (thread_count(threads), cache)
    plan.batches(paths)  # refuses a bad number before there is a bar
    with reporting(progress, "study") as report:
        return run_study(plan, paths, cluster_or_local(plan, threads), report, cancel, cache)


def run_study(
    plan: StudyPlan,
    paths: int,
    engine: Engine,
    progress: Callable[[float], None] | None,
    cancel: threading.Event | None,
    cache: BatchCache | None,
) -> Study:
    return summarise(plan, run_batches(plan, paths, engine, progress, cancel, cache))
