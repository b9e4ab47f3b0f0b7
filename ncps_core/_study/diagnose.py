"""Decides what is said of a study. `_diagnostics/wording.py` has the words."""

from collections.abc import Iterable, Iterator

import numpy as np

from .._diagnostics.diagnostic import Diagnostic, info, warning
from .._diagnostics.of_inputs import of_functions
from .._diagnostics.wording import Paths
from .._model.grid import Grid
from .._model.system import coefficients
from .._theory.verdict import verdict
from .plan import ERROR, Measurements, StudyPlan
from .scheme_result import SchemeResult

NEAR_REFERENCE = 5  # an error below this multiple of the reference's own is marked
_TRUSTED_PATHS = 50
# By d, from measured coverage. With few gaps, rare near collisions make most of the error, and a
# sample that misses all of them shows no sign of it.
_TRUSTED_PATHS_OF_FEW_PARTICLES = {2: 2000, 3: 200}


def diagnose(
    plan: StudyPlan, measured: Measurements, results: Iterable[SchemeResult], own_error: float
) -> Iterator[Diagnostic]:
    """`own_error` is the reference's."""
    yield from of_functions(coefficients(plan.system), Grid(plan.T, 1))
    asked, paths = np.array(measured.asked_dts), len(measured.reference)
    if asked.size != plan.dts.size or not np.allclose(asked, plan.dts, rtol=1e-6, atol=0):
        yield info("steps-moved", dts=plan.dts.tolist())
    if lost := int(np.isinf(measured.reference[:, 0, ERROR]).sum()):
        yield warning("reference-diverged", paths=Paths(lost, paths))
    for result in results:
        of = {"scheme": result.scheme, "steps": result.dts.size}
        if some := np.count_nonzero(result.diverged):
            most = Paths(int(result.diverged.max()), paths)
            yield warning("scheme-diverged", None, **of, some=some, paths=most)
            if result.scheme == "semi-discrete-printed" and plan.system.d > 2:
                yield info("finite-for-two", scheme=result.scheme)
        elif result.no_order_reason and not lost:
            say = info if result._has_reference else warning
            yield say("no-slope", scheme=result.scheme, reason=result.no_order_reason)
        if some := np.count_nonzero(result.unstable):
            finest = result.dts[result.unstable].min()
            yield warning("unstable-steps", None, **of, some=some, dt=finest)
        if some := np.count_nonzero(result.dominated):
            yield warning("dominated", None, **of, some=some)
        if (some := np.count_nonzero(result.near_reference)) and not result.no_order_reason:
            yield info("near-reference", **of, some=some, factor=NEAR_REFERENCE, error=own_error)
    if paths < (needed := _TRUSTED_PATHS_OF_FEW_PARTICLES.get(plan.system.d, _TRUSTED_PATHS)):
        yield warning("few-paths", needed=needed)
    if (judged := verdict(plan.system, plan.T)).can_collide:
        yield info("can-collide", verdict=judged)
