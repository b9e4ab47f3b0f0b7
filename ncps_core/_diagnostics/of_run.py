"""Decides what is said of a run, from the findings on its paths. Every front end asks here."""

import math
from collections.abc import Iterator

import numpy as np

from .._kernels.monitors.crossings import LOST_BEFORE, OVERFLOWED, UNRESOLVED
from .._kernels.runtime.jit import Floats
from .._model import poles
from .._model.grid import Grid
from .._stepping.setup import Setup
from .._stepping.starts import IMPLICIT_STARTS, is_ordered
from .._theory.touching import Touches, bessel_orders
from .._theory.verdict import verdict
from ..schemes._scheme import method_of
from .diagnostic import Diagnostic, info, warning, warnings_first
from .findings import Findings, met_a_pole
from .instability import usual_halvings
from .of_inputs import of_functions
from .of_step import TOLERATED, of_step
from .wording import AFTER_A_POLE, UNSTABLE, Paths

VERDICT_CODES = ("can-collide", "assumptions-fail")
TOUCH_CODES = ("touches-unknown", "touches-need-implicit", "touches-too-high")
FAILURE_FIELDS = (
    *("pole", "pole_of_sigma", "stable_halvings", "diverged_step", "diverged_cause"),
    *("checked", "error"),
)
_TOLERATED_FLAGS = 0.05  # of a path's steps


def diagnose(
    setup: Setup,
    findings: Findings,
    asked_dt: float,
    steps: int | None = None,
    x0: Floats | None = None,
    tolerated: float = TOLERATED,
) -> tuple[Diagnostic, ...]:
    """Of the first `steps` steps, or all. `x0` has the paths' own starts, if they have them."""
    steps = setup.grid.steps if steps is None else steps
    return warnings_first(
        [
            *of_functions(setup.model, setup.grid),
            *of_step(setup, findings, steps, tolerated),
            *of_failures(setup, findings),
            *of_rounding(setup.grid, asked_dt),
            *_of_scheme(setup, findings, steps),
            *_of_unchecked_paths(setup, findings, x0),
            *_of_model(setup, x0),
            *of_touches(setup, x0),
        ]
    )


def of_touches(setup: Setup, x0: Floats | None = None) -> Iterator[Diagnostic]:
    if not setup.wants_touches or setup.touches is Touches.NEVER:
        return
    if setup.watches_touches:
        if x0 is None and setup.model.starts_in_equilibrium:
            return  # its gaps are no smaller at the start than later
        model, (order, variance) = setup.model, bessel_orders(setup.model)
        gaps = model.gaps(model.coordinate(model.x0 if x0 is None else x0))[..., order > 0]
        # The step whose noise is half of the smallest gap. After a tie the chance is 1 anyway.
        needed = np.nanmin(gaps**2 / (4 * variance[order > 0]), initial=math.inf)
        if 0 < needed < setup.grid.dt:
            yield info("touches-too-high", dt=needed)
    elif setup.touches is Touches.BY_NOISE:
        yield info("touches-need-implicit", scheme=setup.scheme.name)
    else:
        yield info("touches-unknown", is_by_drift=setup.touches is Touches.BY_DRIFT)


def of_failures(setup: Setup, findings: Findings) -> Iterator[Diagnostic]:
    """It reads only the FAILURE_FIELDS."""
    yield from _of_poles(findings)
    yield from _of_stability(setup, findings)
    yield from _of_divergence(setup, findings)


def _of_poles(findings: Findings) -> Iterator[Diagnostic]:
    for of_sigma in (False, True):
        if (met := met_a_pole(findings) & (findings["pole_of_sigma"] == of_sigma)).any():
            places = findings["pole"][met].tolist()
            yield warning("pole", of_sigma=of_sigma, places=places, paths=Paths.of(met))


def _of_stability(setup: Setup, findings: Findings) -> Iterator[Diagnostic]:
    if (unstable := findings["stable_halvings"] > 0).any():
        is_harmless = (findings["checked"] & (findings["error"] <= TOLERATED))[unstable].all()
        stable_dt = math.ldexp(setup.grid.dt, -usual_halvings(findings["stable_halvings"]))
        say = info if is_harmless else warning
        yield say("unstable-step", dt=setup.grid.dt, stable_dt=stable_dt, paths=Paths.of(unstable))


def _of_divergence(setup: Setup, findings: Findings) -> Iterator[Diagnostic]:
    scheme, steps = setup.scheme.name, findings["diverged_step"]
    if (earlier := findings["diverged_cause"] == LOST_BEFORE).any():
        yield warning("diverged-earlier", scheme=scheme, paths=Paths.of(earlier))
    causes = np.where(findings["stable_halvings"] > 0, UNSTABLE, findings["diverged_cause"])
    causes = np.where(met_a_pole(findings), AFTER_A_POLE, causes)
    for cause in (OVERFLOWED, UNRESOLVED, UNSTABLE, AFTER_A_POLE):
        if (which := (causes == cause) & (steps > 0)).any():
            t = float(setup.grid.times(steps[which].min()))
            yield warning("diverged", scheme=scheme, cause=cause, paths=Paths.of(which), t=t)


def of_rounding(grid: Grid, asked_dt: float) -> Iterator[Diagnostic]:
    if not math.isclose(grid.dt, asked_dt, rel_tol=1e-9):
        yield info("step-rounded", asked=asked_dt, grid=grid)


def of_walls(setup: Setup) -> Iterator[Diagnostic]:
    model = setup.model
    if method_of(setup.scheme).is_implicit and 0 in model.wall_strengths and model.sigma != 0:
        yield info("wall-bias", scheme=setup.scheme.name)


def _of_scheme(setup: Setup, findings: Findings, steps: int) -> Iterator[Diagnostic]:
    scheme, method, model = setup.scheme.name, method_of(setup.scheme), setup.model
    for cause in IMPLICIT_STARTS:
        if (which := findings["implicit_start"] == cause).any() and not method.solves_all_pairs:
            yield info("implicit-start", scheme=scheme, cause=cause, paths=Paths.of(which))
    if model.is_free:
        yield info("no-repulsion")
    yield from of_walls(setup)
    share = findings["flagged"].max() / max(steps, 1)
    if method.flag and share > _TOLERATED_FLAGS:
        yield info(method.flag, scheme=scheme, share=share, paths=len(findings))


def _of_unchecked_paths(
    setup: Setup, findings: Findings, x0: Floats | None
) -> Iterator[Diagnostic]:
    crossed, checked = findings["crossings"] > 0, findings["checked"]
    if setup.model.is_free:
        return
    if x0 is not None and (unordered := ~is_ordered(setup.model, x0)).any():
        yield info("unordered-starts", paths=Paths.of(unordered))
    if crossed.any() and checked.any() and not crossed[checked].any():
        yield info("unchecked-crossings", scheme=setup.scheme.name, paths=Paths.of(crossed))


def _of_model(setup: Setup, x0: Floats | None) -> Iterator[Diagnostic]:
    """The verdict is on the system's own start at t = 0, which matters beside a pole or a t."""
    formulas, is_elsewhere = setup.model.formulas, x0 is not None or setup.grid.t0
    if is_elsewhere and (poles.factors(*formulas) or any("t" in f.variables for f in formulas)):
        return
    judged = verdict(setup.system, setup.grid.T)
    if judged.can_collide:
        yield info("can-collide", verdict=judged)
    if judged.assumptions_hold is False:
        yield info("assumptions-fail", verdict=judged)
