"""From the figures of single paths to a study. No path is ever dropped."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.diagnostic import texts, warnings_first
from .._diagnostics.singular_end import is_singular_at_end, missed_at_end, typical_start
from .._kernels.runtime.jit import Floats
from .._model.system import coefficients
from ..exact import NoExactLaw, second_moment
from .diagnose import NEAR_REFERENCE, diagnose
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

_RARE_CROSSINGS = 25  # paths


class _Truth(NamedTuple):
    """What every scheme is measured against."""

    error: float  # the reference's own
    rounding: float  # errors under this are the rounding of the positions, summed over the steps
    martingale: Floats  # of each path: it has mean 0, and carries most of the noise of ‖X(T)‖²
    second_moment: float | None
    flaw: str | None  # why it is not the true solution, whatever its step


def summarise(plan: StudyPlan, batches: Sequence[bytes], schemes: Iterable[str] = ()) -> Study:
    """The `Study` of the finished `batches` of `plan`, for some `schemes` or all of them.

    Example:
        >>> from ncps_core import ParticleSystem
        >>> from ncps_core.frontend import StudyPlan, summarise
        >>> plan = StudyPlan(ParticleSystem([0, 1]), 1.0, [0.25, 0.0625], ["euler"])
        >>> summarise(plan, [plan.run(batch) for batch in plan.batches(20)])
        <Study of euler: 2 steps, 20 paths>
    """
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
    diagnostics = warnings_first(diagnose(plan, measured, results.values(), truth.error))
    return Study(
        *(plan.dts, len(reference), plan.seed, grid.dt, truth.error, texts(diagnostics), results),
        *(plan.system, plan.T, plan.milstein, diagnostics),
    )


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
    if not is_singular_at_end(model, grid):
        return float(near / np.clip(far / near, math.sqrt(2), 4)) if near else 0.0, None
    x = typical_start(model)
    missed = missed_at_end(model, grid, x * min(1, size / np.linalg.norm(x)))
    if missed > far / 2:
        return math.inf, "the reference cannot follow the drift where it is singular at T"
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
        near_reference=np.isfinite(errors) & (errors < NEAR_REFERENCE * truth.error),
        dominated=dominated,
        unstable=unstable,
        _has_reference=not truth.flaw and bool(np.isfinite(errors).all() or diverged.any()),
    )
