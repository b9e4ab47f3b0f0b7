"""`tolerance=`: halves the step until the checked paths are accurate enough."""

import math
from dataclasses import replace

import numpy as np

from .._diagnostics.diagnostic import Diagnostic, remedy_of
from .._diagnostics.error_estimate import overall_error
from .._diagnostics.of_run import diagnose
from .._diagnostics.of_step import TOLERATED
from .._errors import InputError
from .._model.grid import MOST_STEPS, Grid
from .._stepping.cost import STEP_OVERHEAD, step_cost
from .._stepping.setup import Setup
from .request import Request, compute

# What a smaller step can cure. Any other warning goes with the run, as it always does.
_CURABLE = ("briefly-off", "gaps-unresolved", "stop-unresolved", "unstable-step")
_CAUSES = ("pole", "singular-end", "diverged", "no-spread", "gaps-unresolved", "stop-unresolved")
# The search ends where the forecast for one path is past both of these.
_MOST_SECONDS, _MOST_HALVINGS = 30.0, 6
_CHEAP_SECONDS = 0.2  # for a trial; below it, trying is better than a forecast from noisy errors
_MOST_LOST_TRIALS = 6


def refined(request: Request, tolerance: float) -> Grid:
    """The first of the grid's halvings that will do. The trials run only the checked paths."""
    setup, errors = request.setup, []
    one_step = (step_cost(setup.system, setup.scheme) + STEP_OVERHEAD) / 1e9
    most = min(max(_MOST_SECONDS / one_step, setup.grid.steps << _MOST_HALVINGS), MOST_STEPS)
    if not request.checked.size:
        raise InputError("tolerance", "tolerance cannot be checked: the paths start out of order.")
    while True:
        findings = compute(replace(request, setup=setup, paths=request.checked)).findings
        said = diagnose(setup, findings, setup.grid.dt, tolerated=max(tolerance, TOLERATED))
        warned = [each for each in said if each.level == "warning"]
        errors.append(overall_error(findings))
        faults = [each for each in warned if each.code in _CURABLE]
        if errors[-1] < tolerance and not faults:
            return setup.grid
        is_cheap = one_step * setup.grid.steps * request.checked.size < _CHEAP_SECONDS
        halvings = max(_least_halvings(errors, tolerance, is_cheap), *map(_needs, faults), 1)
        met_a_pole = any(each.code == "pole" for each in warned)
        if met_a_pole or halvings > math.log2(most / setup.grid.steps):
            raise _out_of_reach(setup, tolerance, errors[-1], warned)
        setup = replace(setup, grid=replace(setup.grid, steps=2 * setup.grid.steps))


def _needs(fault: Diagnostic) -> float:
    """Its remedy has a margin, of under one halving."""
    remedy = remedy_of(fault)
    if fault.code in ("gaps-unresolved", "stop-unresolved") and not remedy.grid:
        return math.inf
    return remedy.halvings - 1 if fault.code != "briefly-off" else 1


def _least_halvings(errors: list[float], tolerance: float, is_cheap: bool) -> float:
    """A hopeful forecast: at order 1, or at the order so far once trials are dear."""
    if not math.isfinite(errors[-1]):
        is_hopeless = len(errors) >= _MOST_LOST_TRIALS and not np.isfinite(errors[-3:]).any()
        return math.inf if is_hopeless and not is_cheap else 1
    if errors[-1] < tolerance:
        return 0
    order, recent = 1.0, np.log2(errors[-5:])
    if not is_cheap and len(recent) > 2 and np.isfinite(recent).all():
        fitted = -np.polyfit(np.arange(recent.size), recent, 1)[0]
        order = float(np.clip(1.5 * fitted, 0.01, 1))
    return math.log2(min(errors[-1], 1.0) / tolerance) / order  # past 1, it is no guide


def _out_of_reach(
    setup: Setup, tolerance: float, error: float, warned: list[Diagnostic]
) -> InputError:
    reached = f"is {error:.2g}" if math.isfinite(error) else "is not finite"
    return InputError(
        "tolerance",
        f"tolerance = {tolerance:g} is out of reach for {setup.scheme.name}: at Δ = "
        f"{setup.grid.dt:.3g} the error estimate {reached}, and no step that one could wait for is "
        "forecast to do. Raise the tolerance, or give dt instead."
        + "".join(f" {each.text}" for each in warned if each.code in _CAUSES),
    )
