"""Decides what is said of a run, from the findings on its paths. Every front end asks here."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .._kernels.monitors.crossings import LOST_BEFORE, OVERFLOWED, UNRESOLVED
from .._kernels.runtime.jit import Floats
from .._model import poles
from .._model.grid import MOST_STEPS, Grid
from .._stepping.setup import Setup
from .._stepping.starts import IMPLICIT_STARTS, is_ordered
from .._theory.verdict import verdict
from ..schemes._lookup import REFERENCE_SCHEME
from ..schemes._scheme import method_of
from .diagnostic import Diagnostic, info, warning, warnings_first
from .error_estimate import overall_error
from .findings import Findings, met_a_pole
from .wording import AFTER_A_POLE, UNSTABLE, Paths, Remedy

ERROR_CODES = ("far-off", "infinite-error", "reference-lost", "no-spread", "singular-end")
VERDICT_CODES = ("can-collide", "assumptions-fail")
_TOLERATED = 0.05
_AIM = 0.03  # below what is tolerated, since another step has another error
_TOLERATED_FLAGS = 0.05  # of a path's steps


def diagnose(
    setup: Setup,
    findings: Findings,
    asked_dt: float,
    steps: int | None = None,
    x0: Floats | None = None,
) -> tuple[Diagnostic, ...]:
    """Of the first `steps` steps, or all. `x0` has the paths' own starts, if they have them."""
    steps = setup.grid.steps if steps is None else steps
    return warnings_first(
        [
            *_of_error(setup, findings, steps),
            *_of_poles(findings),
            *_of_stability(setup, findings),
            *_of_divergence(setup, findings),
            *of_rounding(setup.grid, asked_dt),
            *_of_scheme(setup, findings, steps),
            *_of_unchecked_paths(setup, findings, x0),
            *_of_model(setup, x0),
        ]
    )


def _paths(which: NDArray[np.bool_]) -> Paths:
    return Paths(int(which.sum()), which.size)


def _of_error(setup: Setup, findings: Findings, steps: int) -> Iterator[Diagnostic]:
    """One of ERROR_CODES, or none."""
    error, checked, grid = overall_error(findings), findings[findings["checked"]], setup.grid
    if not error > _TOLERATED:
        return
    until = None if steps == grid.steps else float(grid.times(steps))
    run = {"scheme": setup.scheme.name, "until": until}
    remedy, step_ratio = _remedy(setup, findings, error), checked["reference_step"][0]
    if checked["singular_end"][checked["error"].argmax()] and not met_a_pole(findings).any():
        yield warning("singular-end", scheme=setup.scheme.name, error=error, T=grid.T)
    elif checked["diverged_step"].any():
        yield warning("infinite-error", remedy, **run)
    elif (
        checked["reference_lost"].any() or checked["singular_end"][np.isinf(checked["error"])].any()
    ):
        yield warning("reference-lost", remedy, **run, step_ratio=step_ratio)
    elif checked["no_spread"].any():
        yield warning("no-spread")
    else:
        which = _paths(findings["checked"])
        yield warning("far-off", remedy, **run, error=error, step_ratio=step_ratio, checked=which)


def _remedy(setup: Setup, findings: Findings, error: float) -> Remedy:
    grid, method = setup.grid, method_of(setup.scheme)
    if met_a_pole(findings).any():  # its own diagnostic says that no step will do
        return Remedy()
    if halvings := int(findings["stable_halvings"].max()):
        return _finer(grid, halvings)
    if findings["reference_lost"][findings["checked"]].any():
        return _finer(grid, 2)._replace(is_a_probe=True)
    other = None if method.is_implicit else REFERENCE_SCHEME.name
    if not method.least_order or math.isinf(error):
        return Remedy(other) if other else _finer(grid, 2)
    halvings = math.ceil(min(math.log2(error / _AIM) / method.least_order, 999))
    return _finer(grid, halvings)._replace(scheme=other)


def _finer(grid: Grid, halvings: int) -> Remedy:
    if halvings > math.log2(MOST_STEPS / grid.steps):
        return Remedy()
    return Remedy(grid=replace(grid, steps=grid.steps << halvings), halvings=halvings)


def _of_poles(findings: Findings) -> Iterator[Diagnostic]:
    for of_sigma in (False, True):
        if (met := met_a_pole(findings) & (findings["pole_of_sigma"] == of_sigma)).any():
            places = findings["pole"][met].tolist()
            yield warning("pole", of_sigma=of_sigma, places=places, paths=_paths(met))


def _of_stability(setup: Setup, findings: Findings) -> Iterator[Diagnostic]:
    if (unstable := findings["stable_halvings"] > 0).any():
        is_harmless = (findings["checked"] & (findings["error"] <= _TOLERATED))[unstable].all()
        stable_dt = math.ldexp(setup.grid.dt, -int(findings["stable_halvings"].max()))
        say = info if is_harmless else warning
        yield say("unstable-step", dt=setup.grid.dt, stable_dt=stable_dt, paths=_paths(unstable))


def _of_divergence(setup: Setup, findings: Findings) -> Iterator[Diagnostic]:
    scheme, steps = setup.scheme.name, findings["diverged_step"]
    if (earlier := findings["diverged_cause"] == LOST_BEFORE).any():
        yield warning("diverged-earlier", scheme=scheme, paths=_paths(earlier))
    causes = np.where(findings["stable_halvings"] > 0, UNSTABLE, findings["diverged_cause"])
    causes = np.where(met_a_pole(findings), AFTER_A_POLE, causes)
    for cause in (OVERFLOWED, UNRESOLVED, UNSTABLE, AFTER_A_POLE):
        if (which := (causes == cause) & (steps > 0)).any():
            t = float(setup.grid.times(steps[which].min()))
            yield warning("diverged", scheme=scheme, cause=cause, paths=_paths(which), t=t)


def of_rounding(grid: Grid, asked_dt: float) -> Iterator[Diagnostic]:
    if not math.isclose(grid.dt, asked_dt, rel_tol=1e-9):
        yield info("step-rounded", asked=asked_dt, grid=grid)


def _of_scheme(setup: Setup, findings: Findings, steps: int) -> Iterator[Diagnostic]:
    scheme, method, model = setup.scheme.name, method_of(setup.scheme), setup.model
    for cause in IMPLICIT_STARTS:
        if (which := findings["implicit_start"] == cause).any() and not method.solves_all_pairs:
            yield info("implicit-start", scheme=scheme, cause=cause, paths=_paths(which))
    if model.is_free:
        yield info("no-repulsion")
    if method.is_implicit and 0 in model.wall_strengths and model.sigma != 0:
        yield info("wall-bias", scheme=scheme)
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
        yield info("unordered-starts", paths=_paths(unordered))
    if crossed.any() and checked.any() and not crossed[checked].any():
        yield info("unchecked-crossings", scheme=setup.scheme.name, paths=_paths(crossed))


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
