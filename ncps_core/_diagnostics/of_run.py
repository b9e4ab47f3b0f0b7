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
from .._stepping.cost import STEP_OVERHEAD, step_cost
from .._stepping.setup import Setup
from .._stepping.starts import IMPLICIT_STARTS, is_ordered
from .._theory.touching import Touches, bessel_orders
from .._theory.verdict import verdict
from ..schemes._lookup import REFERENCE_SCHEME
from ..schemes._scheme import method_of
from .diagnostic import Diagnostic, info, warning, warnings_first
from .error_estimate import AIM, Errors, errors_of
from .findings import Findings, met_a_pole
from .of_inputs import of_functions
from .stop_level import least_level, unresolved_level, watches_positions
from .wording import AFTER_A_POLE, TO_PROBE, TO_STABILISE, UNSTABLE, Paths, Remedy

ERROR_CODES = (
    *("far-off", "paths-off", "gaps-off", "briefly-off", "missed-jump"),
    *("singular-end", "infinite-error", "reference-lost", "no-spread"),
)
VERDICT_CODES = ("can-collide", "assumptions-fail")
TOUCH_CODES = ("touches-unknown", "touches-need-implicit", "touches-too-high")
TOLERATED = 0.05
_GAP_MARGIN = 0.8  # of a scheme's limit on γΔ/gap², at which advice aims
_TOLERATED_FLAGS = 0.05  # of a path's steps
# No advice is given whose forecast for one path is past both of these.
_MOST_ADVISED_SECONDS, _MOST_ADVISED_HALVINGS = 60, 4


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
    errors, gaps = errors_of(findings), _gap_resolution(setup, findings, steps)
    return warnings_first(
        [
            *of_functions(setup.model, setup.grid),
            *_of_error(setup, findings, errors, steps, tolerated, gaps),
            *_of_gaps(setup, errors, tolerated, gaps),
            *_of_stop(setup),
            *_of_poles(findings),
            *_of_stability(setup, findings),
            *_of_divergence(setup, findings),
            *of_rounding(setup.grid, asked_dt),
            *_of_scheme(setup, findings, steps),
            *_of_unchecked_paths(setup, findings, x0),
            *_of_model(setup, x0),
            *_of_touches(setup, x0),
        ]
    )


def _paths(which: NDArray[np.bool_]) -> Paths:
    return Paths(int(which.sum()), which.size)


def _of_error(
    setup: Setup, findings: Findings, errors: Errors, steps: int, tolerated: float, gaps: float
) -> Iterator[Diagnostic]:
    """One of ERROR_CODES, or none."""
    error, checked, grid = errors.estimate, findings[findings["checked"]], setup.grid
    if not max(error, errors.peak / 2) > tolerated:
        return
    until = None if steps == grid.steps else float(grid.times(steps))
    run = {"scheme": setup.scheme.name, "until": until}
    worst, step_ratio = checked[checked["error"].argmax()], checked["reference_step"][0]
    measured = {"errors": errors, "step_ratio": step_ratio, "checked": _paths(findings["checked"])}
    remedy = _remedy(setup, findings, max(error, errors.peak / 2), gaps)
    if worst["singular_end"] and not met_a_pole(findings).any():
        yield warning("singular-end", scheme=setup.scheme.name, error=error, T=grid.T)
    elif checked["diverged_step"].any():
        yield warning("infinite-error", remedy, **run)
    elif checked["reference_lost"].any() or (worst["singular_end"] and math.isinf(error)):
        yield warning("reference-lost", remedy, **run, step_ratio=step_ratio)
    elif checked["no_spread"].any():
        yield warning("no-spread")
    elif worst["jump"][1]:
        remedy = _finer(setup, checked["jump"][:, 1].max())
        yield warning("missed-jump", remedy, **run, error=error, t=worst["jump"][0])
    elif error <= tolerated:
        yield warning("briefly-off", remedy, **run, **measured)
    elif max(errors.position, errors.width) <= tolerated and _gap_halvings(setup, gaps):
        yield warning("gaps-off", remedy, **run, **measured)
    elif _leaves_the_law(setup, checked, errors):
        yield warning("paths-off", remedy, **run, **measured)
    else:
        yield warning("far-off", remedy, **run, **measured)


def _leaves_the_law(setup: Setup, checked: Findings, errors: Errors) -> bool:
    """Whether the scheme swapped labels, and yet has the centre and the spread right at the end."""
    is_measured = not setup.model.is_free and not met_a_pole(checked).any()
    is_measured &= bool(checked["crossings"].any())
    return is_measured and bool(
        errors.at_end <= np.clip(errors.estimate / 4, TOLERATED / 2, TOLERATED)
    )


def _remedy(setup: Setup, findings: Findings, error: float, gaps: float) -> Remedy:
    method = method_of(setup.scheme)
    if met_a_pole(findings).any():  # its own diagnostic says that no step will do
        return Remedy()
    if halvings := int(findings["stable_halvings"].max()):
        return _finer(setup, halvings)._replace(purpose=TO_STABILISE)
    if findings["reference_lost"][findings["checked"]].any():
        return _finer(setup, 2)._replace(purpose=TO_PROBE)
    other = None if method.is_implicit else REFERENCE_SCHEME.name
    if not method.least_order or math.isinf(error):
        return Remedy(other) if other else _finer(setup, 2)
    for_error = math.log2(error / AIM) / method.least_order
    return _finer(setup, max(for_error, _gap_halvings(setup, gaps)), other)


def _finer(setup: Setup, halvings: float, other: str | None = None) -> Remedy:
    """That many halvings, if one can wait for them; or else the other scheme."""
    grid, one_step = setup.grid, step_cost(setup.system, setup.scheme) + STEP_OVERHEAD
    affordable = math.log2(_MOST_ADVISED_SECONDS * 1e9 / (one_step * grid.steps))
    most = min(max(affordable, _MOST_ADVISED_HALVINGS), math.log2(MOST_STEPS / grid.steps))
    if not halvings <= math.floor(most):
        return Remedy(other, is_out_of_reach=not other)
    whole = max(math.ceil(halvings), 1)
    return Remedy(other, replace(grid, steps=grid.steps << whole), whole)


def _gap_resolution(setup: Setup, findings: Findings, steps: int) -> float:
    """r = γΔ/ḡ², where the gaps are smallest; 0 if there is nothing to resolve, or to judge by.

    The reference smooths the gaps' fluctuations as the run does, so only r can tell.
    """
    checked, grid, sigma = findings[findings["checked"]], setup.grid, setup.model.sigma
    if steps < grid.steps:  # a tied start begins unresolved, and soon recovers
        checked = checked[checked["quarter"] > 0]
    rates = checked["gap_rate"][~checked["reference_lost"] & (checked["gap_rate"] > 0)]
    if not rates.size or (isinstance(sigma, float) and not sigma):
        return 0.0
    return float(grid.dt / max(np.mean(rates**-0.5) ** 2, 1e-300))


def _gap_halvings(setup: Setup, resolution: float) -> float:
    limit = method_of(setup.scheme).resolves_gaps_to
    return math.log2(resolution / (_GAP_MARGIN * limit)) if resolution > limit else 0.0


def _of_gaps(setup: Setup, errors: Errors, tolerated: float, r: float) -> Iterator[Diagnostic]:
    if halvings := _gap_halvings(setup, r):
        limit, best = (method_of(s).resolves_gaps_to for s in (setup.scheme, REFERENCE_SCHEME))
        remedy = _finer(setup, halvings, REFERENCE_SCHEME.name if r < _GAP_MARGIN * best else None)
        trusted = errors.position if errors.estimate <= tolerated else None
        figures = {"ratio": r, "limit": limit, "position": trusted}
        yield warning("gaps-unresolved", remedy, scheme=setup.scheme.name, **figures)


def _of_stop(setup: Setup) -> Iterator[Diagnostic]:
    if (level := unresolved_level(setup)) is not None:
        least = least_level(setup)
        remedy = _finer(setup, 2 * math.log2(least / level)) if level else Remedy()
        yield warning("stop-unresolved", remedy, level=level, least=least)
    elif watches_positions(setup) and not (
        isinstance(setup.model.sigma, float) and not setup.model.sigma
    ):
        yield info("stop-late", dt=setup.grid.dt)


def _of_touches(setup: Setup, x0: Floats | None) -> Iterator[Diagnostic]:
    if not setup.wants_touches or setup.touches is Touches.NEVER:
        return
    if setup.watches_touches:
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


def _of_poles(findings: Findings) -> Iterator[Diagnostic]:
    for of_sigma in (False, True):
        if (met := met_a_pole(findings) & (findings["pole_of_sigma"] == of_sigma)).any():
            places = findings["pole"][met].tolist()
            yield warning("pole", of_sigma=of_sigma, places=places, paths=_paths(met))


def _of_stability(setup: Setup, findings: Findings) -> Iterator[Diagnostic]:
    if (unstable := findings["stable_halvings"] > 0).any():
        is_harmless = (findings["checked"] & (findings["error"] <= TOLERATED))[unstable].all()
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
