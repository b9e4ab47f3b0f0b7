"""Decides whether a run's step was too large, for what, and which step or scheme would do."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._model.grid import MOST_STEPS
from .._stepping.cost import STEP_OVERHEAD, step_cost
from .._stepping.setup import Setup
from ..schemes._lookup import REFERENCE_SCHEME
from ..schemes._scheme import method_of
from .diagnostic import Diagnostic, info, warning
from .error_estimate import AIM, Errors, errors_of
from .findings import Findings, met_a_pole
from .instability import usual_halvings
from .stop_level import least_level, unresolved_level, watches_positions
from .wording import TO_PROBE, TO_STABILISE, Paths, Remedy

ERROR_CODES = (
    *("far-off", "paths-off", "gaps-off", "briefly-off", "missed-jump"),
    *("singular-end", "infinite-error", "reference-lost", "no-spread"),
)
TOLERATED = 0.05
_GAP_MARGIN = 0.8  # of a scheme's limit on γΔ/gap², at which advice aims
# No advice is given whose forecast for one path is past both of these.
_MOST_ADVISED_SECONDS = 60
_MOST_ADVISED_HALVINGS = 4


def of_step(setup: Setup, findings: Findings, steps: int, tolerated: float) -> Iterator[Diagnostic]:
    errors, gaps = errors_of(findings), _gap_resolution(setup, findings, steps)
    yield from _of_error(setup, findings, errors, steps, tolerated, gaps)
    yield from _of_gaps(setup, errors, tolerated, gaps)
    yield from _of_stop(setup)


def _of_error(
    setup: Setup, findings: Findings, errors: Errors, steps: int, tolerated: float, gaps: float
) -> Iterator[Diagnostic]:
    """One of ERROR_CODES, or none."""
    error, checked, grid = errors.estimate, findings[findings["checked"]], setup.grid
    largest = max(error, errors.peak / 2)  # for a moment, twice as much is tolerated
    if not largest > tolerated:
        return
    until = None if steps == grid.steps else float(grid.times(steps))
    run = {"scheme": setup.scheme.name, "until": until}
    worst, step_ratio = checked[checked["error"].argmax()], checked["reference_step"][0]
    measured = {
        "errors": errors,
        "step_ratio": step_ratio,
        "checked": Paths.of(findings["checked"]),
    }
    remedy = _remedy(setup, findings, largest, gaps)
    if worst["singular_end"] and not met_a_pole(findings).any():
        yield warning("singular-end", scheme=setup.scheme.name, error=error, T=grid.T)
    elif checked["diverged_step"].any():
        yield warning("infinite-error", remedy, **run)
    elif checked["reference_lost"].any() or (worst["singular_end"] and math.isinf(error)):
        yield warning("reference-lost", remedy, **run, step_ratio=step_ratio)
    elif checked["no_spread"].any():
        yield warning("no-spread")
    elif worst["jump"][1]:
        remedy = finer(setup, checked["jump"][:, 1].max())
        yield warning("missed-jump", remedy, **run, error=error, t=worst["jump"][0])
    elif error <= tolerated:
        yield warning("briefly-off", remedy, **run, **measured)
    elif max(errors.position, errors.width) <= tolerated and gap_halvings(setup, gaps):
        yield warning("gaps-off", remedy, **run, **measured)
    elif _only_swapped_labels(setup, checked, errors):
        yield warning("paths-off", remedy, **run, **measured)
    else:
        yield warning("far-off", remedy, **run, **measured)


def _only_swapped_labels(setup: Setup, checked: Findings, errors: Errors) -> bool:
    """Whether the scheme swapped labels, and yet has the centre and the spread right at the end."""
    if setup.model.is_free or met_a_pole(checked).any() or not checked["crossings"].any():
        return False
    return errors.at_end <= min(max(errors.estimate / 4, TOLERATED / 2), TOLERATED)


def _remedy(setup: Setup, findings: Findings, error: float, gaps: float) -> Remedy:
    method = method_of(setup.scheme)
    if met_a_pole(findings).any():  # its own diagnostic says that no step will do
        return Remedy()
    if halvings := usual_halvings(findings["stable_halvings"]):
        return finer(setup, halvings)._replace(purpose=TO_STABILISE)
    if findings["reference_lost"][findings["checked"]].any():
        return finer(setup, 2)._replace(purpose=TO_PROBE)
    other = None if method.is_implicit else REFERENCE_SCHEME.name
    if not method.least_order or math.isinf(error):
        return Remedy(other) if other else finer(setup, 2)
    for_error = math.log2(error / AIM) / method.least_order
    return finer(setup, max(for_error, gap_halvings(setup, gaps)), other)


def finer(setup: Setup, halvings: float, other: str | None = None) -> Remedy:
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
    checked, grid = findings[findings["checked"]], setup.grid
    if steps < grid.steps:  # a tied start begins unresolved, and soon recovers
        checked = checked[checked["quarter"] > 0]
    rates = checked["gap_rate"][~checked["reference_lost"] & (checked["gap_rate"] > 0)]
    if not rates.size or not setup.model.has_noise:
        return 0.0
    return float(grid.dt / max(np.mean(rates**-0.5) ** 2, 1e-300))


def gap_halvings(setup: Setup, resolution: float) -> float:
    limit = method_of(setup.scheme).resolves_gaps_to
    return math.log2(resolution / (_GAP_MARGIN * limit)) if resolution > limit else 0.0


def _of_gaps(setup: Setup, errors: Errors, tolerated: float, r: float) -> Iterator[Diagnostic]:
    if halvings := gap_halvings(setup, r):
        limit, best = (method_of(s).resolves_gaps_to for s in (setup.scheme, REFERENCE_SCHEME))
        remedy = finer(setup, halvings, REFERENCE_SCHEME.name if r < _GAP_MARGIN * best else None)
        trusted = errors.position if errors.estimate <= tolerated else None
        figures = {"ratio": r, "limit": limit, "position": trusted}
        yield warning("gaps-unresolved", remedy, scheme=setup.scheme.name, **figures)


def _of_stop(setup: Setup) -> Iterator[Diagnostic]:
    if (level := unresolved_level(setup)) is not None:
        least = least_level(setup)
        remedy = finer(setup, 2 * math.log2(least / level)) if level else Remedy()
        yield warning("stop-unresolved", remedy, level=level, least=least)
    elif watches_positions(setup) and setup.model.has_noise:
        yield info("stop-late", dt=setup.grid.dt)
