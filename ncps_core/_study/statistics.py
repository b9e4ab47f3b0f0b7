"""From the figures of single paths to a study. No path is ever dropped."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.singular_end import shortfall, soars_at_end, somewhere
from .._kernels.runtime.jit import Floats
from .._model.system import coefficients
from .._theory.verdict import verdict
from ..exact import NoExactLaw, second_moment
from .intervals import few, margins, share_of_few, wilson_interval
from .plan import (
    CROSSED,
    ERROR,
    MARTINGALE,
    POLE,
    SECONDS,
    SQUARED_NORM,
    UNSTABLE,
    Measurements,
    StudyPlan,
    measurements,
)
from .results import Study
from .scheme_result import SchemeResult

_NEAR_REFERENCE = 5  # an error below this multiple of the reference's own is marked
_RARE_CROSSINGS = 25  # paths
_TRUSTED_PATHS = 50
# By d, from measured coverage. With few gaps, rare near collisions make most of the error, and a
# sample that misses all of them shows no sign of it.
_TRUSTED_PATHS_OF_FEW_PARTICLES = {2: 2000, 3: 200}


class _Truth(NamedTuple):
    """What every scheme is measured against."""

    error: float  # the reference's own
    rounding: float  # errors under this are the rounding of the positions, summed over the steps
    martingale: Floats  # of each path: it has mean 0, and carries most of the noise of ‖X(T)‖²
    second_moment: float | None
    flaw: str | None  # why it is not the true solution, whatever its step


def summarise(plan: StudyPlan, batches: Sequence[bytes], schemes: Iterable[str] = ()) -> Study:
    """The study of these finished batches, for some of the plan's schemes or all of them."""
    measured = measurements(plan, batches)
    reference, grid = measured.reference[:, 0], measured.reference_grid
    try:
        exact = float(second_moment(plan.system, plan.T))
    except NoExactLaw:
        exact = None
    with np.errstate(all="ignore"):
        size = math.sqrt(np.nan_to_num(reference[:, SQUARED_NORM]).mean())
        error, flaw = _judge_reference(plan, measured, size)
        truth = _Truth(
            error=error,
            rounding=2e-15 * math.sqrt(grid.steps) * size,
            martingale=reference[:, MARTINGALE],
            second_moment=exact,
            flaw=flaw,
        )
        results = {
            name: _scheme_result(name, plan.dts, measured, truth)
            for name in schemes or plan.schemes
        }
    paths, lost = len(reference), int(np.isinf(reference[:, ERROR]).sum())
    notes = _notes(plan, measured.asked_dts, results.values(), paths, lost, truth.error)
    asked = (plan.system, plan.T, plan.milstein)
    return Study(plan.dts, paths, plan.seed, grid.dt, truth.error, notes, results, *asked)


def _judge_reference(
    plan: StudyPlan, measured: Measurements, size: float
) -> tuple[float, str | None]:
    """Its own error, from its distances to runs 4 and 16 times coarser; and its flaw, if any."""
    model, grid = coefficients(plan.system), measured.reference_grid
    distances = measured.reference[..., ERROR]
    if measured.reference[:, 0, POLE].any():
        return math.inf, "the reference stepped through a pole"
    if not np.isfinite(distances).all():
        return math.inf, None
    _, near, far = np.sqrt(np.mean(distances**2, axis=0))
    if not soars_at_end(model, grid):
        return float(near / np.clip(far / near, math.sqrt(2), 4)) if near else 0.0, None
    x = somewhere(model)
    missed = shortfall(model, grid, x * min(1, size / np.linalg.norm(x)))
    if missed > far / 2:
        return math.inf, "the reference cannot follow the drift where it soars at T"
    # Both fall short the same way, the coarser twice as far, so `near` is the reference's error.
    return float(max(near, missed)), None


def _dominated(
    keeps_order: bool, dts: Floats, shares: Floats, crossed: Floats
) -> NDArray[np.bool_]:
    """The steps at which a few paths make over half of the squared error.

    A third is enough where the worst paths may well be missing from the sample: below a step that
    they dominate, and where a scheme that can cross seldom did. If they dominate such a scheme at
    all steps but one, that one has too often only missed them.
    """
    paths = len(crossed)
    suspect = dts < dts[shares > 1 / 2].max(initial=0)
    if not keeps_order:
        suspect |= crossed.sum(axis=0) < min(_RARE_CROSSINGS, paths / 2)
    # Among a handful of paths, even equal ones have a large share.
    dominated = shares > np.maximum(np.where(suspect, 1 / 3, 1 / 2), 1.5 * few(paths) / paths)
    return np.asarray(dominated | (not keeps_order and dominated.sum() >= max(dts.size - 1, 2)))


def _no_order_reason(
    errors: Floats, diverged: bool, dominated: NDArray[np.bool_], rounding: float
) -> str | None:
    if not np.isfinite(errors).all():
        return "some paths diverged" if diverged else "the reference diverged"
    if errors.min() <= rounding:
        return "its errors are zero, to rounding"
    if errors.size < 2:
        return "a slope needs two steps or more"
    return "its errors rest on a few paths" if dominated.mean() >= 1 / 2 else None


def _order(
    dts: Floats, squares: Floats, shares: Floats
) -> tuple[float, tuple[float, float] | None]:
    """The least-squares slope of log error against log Δ, and its interval."""
    centred = np.log(dts) - np.log(dts).mean()
    weights, means = centred / (2 * centred @ centred), squares.mean(axis=0)
    order = float(np.log(means) @ weights)
    # To first order, the slope's own error is the mean of what each path adds to it.
    influence = (squares / means) @ weights
    low, high = (order + margins(influence[:, None], shares.max(keepdims=True))[0]).tolist()
    return order, (low, high) if len(squares) > 1 else None


def _means(values: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Each column's mean and its interval. A path that diverged makes both infinite."""
    means = np.nan_to_num(values, nan=np.inf, posinf=np.inf).mean(axis=0)
    return means, means[:, None] + margins(values, shares)


def _scheme_result(name: str, dts: Floats, measured: Measurements, truth: _Truth) -> SchemeResult:
    runs = measured.schemes[name]
    squares = runs[..., ERROR] ** 2
    shares = share_of_few(squares)
    errors, error_intervals = (np.sqrt(np.maximum(part, 0)) for part in _means(squares, shares))
    diverged = np.isinf(runs[..., ERROR]).sum(axis=0)
    dominated = _dominated(measured.keeps_order[name], dts, shares, runs[..., CROSSED])
    dominated &= ~(errors <= truth.rounding)
    order = order_interval = bias = bias_intervals = None
    reason = _no_order_reason(errors, bool(diverged.any()), dominated, truth.rounding)
    unstable = runs[..., UNSTABLE].max(axis=0) > 0
    sound = ~(dominated | unstable)
    if truth.flaw:
        reason = truth.flaw
    elif reason is None and unstable.any() and sound.sum() < 2:
        reason = "its steps are unstable for the drift"
    if reason is None:
        order, order_interval = _order(dts[sound], squares[:, sound], shares[sound])
    if truth.second_moment:
        # The martingale is a control variate.
        moments = runs[..., SQUARED_NORM] - truth.martingale[:, None]
        # By measured coverage, a path weighs in the bias between its distance and its square.
        bias_shares = share_of_few(runs[..., ERROR] ** 1.5)
        bias, bias_intervals = _means(moments / truth.second_moment - 1, bias_shares)
    crossed = runs[..., CROSSED].mean(axis=0)
    return SchemeResult(
        scheme=name,
        dts=dts,
        errors=errors,
        error_intervals=error_intervals,
        order=order,
        order_interval=order_interval,
        no_order_reason=reason,
        crossed_fraction=crossed,
        crossed_intervals=wilson_interval(crossed, len(runs)),
        diverged=diverged,
        seconds=runs[..., SECONDS].mean(axis=0),
        bias=bias,
        bias_intervals=bias_intervals,
        near_reference=np.isfinite(errors) & (errors < _NEAR_REFERENCE * truth.error),
        dominated=dominated,
        unstable=unstable,
    )


def _notes(
    plan: StudyPlan,
    asked_dts: list[float],
    results: Iterable[SchemeResult],
    paths: int,
    lost: int,
    reference_error: float,
) -> tuple[str, ...]:
    notes = []
    asked = np.array(asked_dts)
    if asked.size != plan.dts.size or not np.allclose(asked, plan.dts, rtol=1e-6, atol=0):
        used = ", ".join(f"{dt:.6g}" for dt in plan.dts)
        notes.append(f"To share one Brownian path, the steps were moved to nested grids: {used}.")
    if lost:
        notes.append(
            f"The reference diverged on {lost:,} of {paths:,} paths, so no error can be measured. "
            "The true solution may explode: try a smaller T."
        )
    for result in results:
        name, levels = result.scheme, result.dts.size
        if result.diverged.any():
            notes.append(
                f"{name} diverged at {np.count_nonzero(result.diverged)} of {levels} steps, on up "
                f"to {result.diverged.max():,} of {paths:,} paths. Its error there is infinite, "
                "so it has no slope."
            )
        elif result.no_order_reason and not lost:
            notes.append(f"{name} has no slope: {result.no_order_reason}.")
        if name == "semi-discrete-printed" and result.diverged.any() and plan.system.d > 2:
            notes.append(f"To see the flat error of {name}, use d = 2, where it stays finite.")
        if result.unstable.any():
            notes.append(
                f"At {result.unstable.sum()} of {levels} steps, down to Δ = "
                f"{result.dts[result.unstable].min():.6g}, {name} is unstable for this drift. "
                "No slope is fitted there."
            )
        if result.dominated.any():
            count = result.dominated.sum()
            some = "all or nearly all" if count == levels > 2 else f"{count} of {levels}"
            notes.append(
                f"A few paths dominate the error of {name} at {some} steps. There the intervals "
                "do not hold, and no slope is fitted. More paths may settle it."
            )
        if result.near_reference.any() and not result.no_order_reason:
            notes.append(
                f"At {result.near_reference.sum()} of {levels} steps, the error of {name} "
                f"is within {_NEAR_REFERENCE} times the reference's own "
                f"(about {reference_error:.2g})."
            )
    if paths < (trusted := _TRUSTED_PATHS_OF_FEW_PARTICLES.get(plan.system.d, _TRUSTED_PATHS)):
        notes.append(f"With fewer than {trusted:,} paths, the intervals may be too narrow.")
    model = verdict(plan.system, plan.T)
    return (*notes, *([model.collisions] if model.can_collide else []))
