"""Decides what is said of a measurement, and which of its intervals cannot be trusted."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.diagnostic import Diagnostic, warning
from .._diagnostics.of_inputs import of_functions
from .._diagnostics.of_run import of_failures, of_rounding, of_touches, of_walls
from .._diagnostics.of_step import finer, gap_halvings
from .._diagnostics.singular_end import is_singular_at_end
from .._diagnostics.wording import Paths
from .._kernels.runtime.jit import Floats
from .._study.intervals import few
from .fast_changes import first_unseen_time
from .passes import FIRST_PATHS
from .plan import MeasurePlan, Records
from .statistics import Errors

# These three are set by measured coverage: `python -m benchmarks.mean_coverage`.
_TRUSTED_PATHS = 30
_DOMINATING_SHARE = 0.75
_LARGEST_SHIFT = 0.5
_SINGLE_ROUNDING = 1e-6  # an outline is kept in float32
# A code, the times of one quantity at which it applies, and its data.
_Finding = tuple[str, NDArray[np.bool_], dict[str, Any]]


class Doubt(NamedTuple):
    diagnostic: Diagnostic
    where: NDArray[np.bool_]  # (quantities, times): the intervals that it concerns


def diagnose(plan: MeasurePlan, records: Records, errors: Sequence[Errors]) -> list[Doubt]:
    shape, found = (len(errors), plan.steps.size), [*_of_all(plan, records), *_of_time(plan)]
    times, blindness = plan.setup.grid.times(plan.steps), _blindness(plan, records)
    for n, (quantity, own) in enumerate(zip(plan.quantities, errors, strict=True)):
        for code, where, data in (
            *_of_values(plan, records, n, own),
            *_of_blind_spots(plan, n, blindness),
        ):
            if where.any():
                which: dict[str, Any] = {
                    "quantity": quantity.name,
                    "times": times[where],
                    "of_times": times.size,
                }
                is_own = np.arange(len(errors))[:, None] == n
                found.append(Doubt(warning(code, **(which | data)), is_own & where))
    doubts = [Doubt(each, np.broadcast_to(where, shape)) for each, where in found]
    return [doubt for doubt in doubts if doubt.where.any()]


def _of_all(plan: MeasurePlan, records: Records) -> Iterator[Doubt]:
    setup, everywhere, stepped = plan.setup, np.array(True), plan.steps > 0
    for each in (*of_functions(setup.model, setup.grid), *of_rounding(setup.grid, plan.asked_dt)):
        yield Doubt(each, everywhere)
    for each in of_walls(setup):
        yield Doubt(each, stepped)
    lost_at = records["failures"]["diverged_step"]
    after_a_loss = plan.steps >= lost_at[lost_at > 0].min(initial=plan.steps.max())
    for each in of_failures(setup, records["failures"]):
        yield Doubt(each, after_a_loss if each.code == "diverged" else stepped)
    if len(records) < _TRUSTED_PATHS and setup.model.has_noise:
        yield Doubt(warning("few-paths", needed=_TRUSTED_PATHS), everywhere)
    asks_touches = np.array([["touched" in quantity.variables] for quantity in plan.quantities])
    for each in of_touches(setup):
        yield Doubt(replace(each, level="warning"), asks_touches & stepped)


def _of_time(plan: MeasurePlan) -> Iterator[Doubt]:
    model, grid = plan.setup.model, plan.setup.grid
    times = grid.times(plan.steps)
    if (is_moved := abs(times - plan.asked_times) > 1e-7 * grid.T).any():
        worst = abs(times - plan.asked_times).argmax()
        moved = warning("times-moved", asked=plan.asked_times[worst], used=times[worst], dt=grid.dt)
        yield Doubt(moved, is_moved)
    if is_singular_at_end(model, grid):
        yield Doubt(warning("singular-time", T=grid.T), plan.steps == grid.steps)
    if (t := first_unseen_time(model, grid)) < grid.T:
        yield Doubt(warning("unseen-jump", finer(plan.setup, 2), t=t), times > t)


def _of_values(plan: MeasurePlan, records: Records, n: int, own: Errors) -> Iterator[_Finding]:
    paths, is_missing = len(records), ~np.isfinite(records["values"][:, n])
    diverged_step = records["failures"]["diverged_step"][:, None]
    has_diverged = (diverged_step > 0) & (diverged_step <= plan.steps)
    missing = {"paths": Paths.of(is_missing.any(axis=1)), "is_lost": has_diverged[is_missing].all()}
    yield "no-value", is_missing.any(axis=0), missing
    yield "rerun-lost", np.isinf(own.step_error), {}
    yield "one-value", own.is_flat, {"paths": paths}
    is_dominated = own.share_of_few > max(_DOMINATING_SHARE, 5 * few(paths) / paths)
    yield "heavy-tail", is_dominated, {"some": few(paths)}


def _blindness(plan: MeasurePlan, records: Records) -> tuple[Floats, Floats]:
    """At each time: γΔ/ḡ² where the gaps are smallest; the outline's shift over its scatter."""
    model, first = plan.setup.model, records[records["path"] < FIRST_PATHS]
    if not (model.has_noise and len(first)):
        return np.zeros(plan.steps.size), np.zeros(plan.steps.size)
    roots, own, rerun = (
        np.ma.masked_invalid(first[name].astype(float))
        for name in ("gap_time", "outline", "rerun_outline")
    )
    resolution = plan.setup.grid.dt / np.maximum(roots.mean(axis=0).filled(np.inf) ** 2, 1e-300)
    moved, rounding = (rerun - own).mean(axis=0), _SINGLE_ROUNDING * abs(rerun).max(axis=(0, 1))
    shift = (abs(moved) / (rerun.std(axis=0) + rounding)).filled(0).max(axis=0)
    return np.where(plan.steps > 0, resolution, 0.0), shift


def _of_blind_spots(
    plan: MeasurePlan, n: int, blindness: tuple[Floats, Floats]
) -> Iterator[_Finding]:
    (resolution, shift), quantity = blindness, plan.quantities[n]
    is_sure = quantity.formula is not None
    halvings = np.array(
        [
            gap_halvings(plan.passes["reference"].setup, r / plan.slacks[n])
            for r in resolution.tolist()
        ]
    )
    if halvings.any():
        remedy = finer(plan.setup, halvings.max())
        yield (
            "gaps-unseen",
            halvings > 0,
            {"remedy": remedy, "ratio": resolution.max(), "is_sure": is_sure},
        )
    if quantity.may_compare and shift.max() > _LARGEST_SHIFT:
        remedy = finer(plan.setup, np.log2(2 * shift.max() / _LARGEST_SHIFT))
        yield (
            "shift-unseen",
            shift > _LARGEST_SHIFT,
            {"remedy": remedy, "shift": shift.max(), "is_sure": is_sure},
        )
