"""From the figures of single paths to a study. No path is ever dropped."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from .._kernels.jit import Floats
from .._model.verdict import verdict
from ..exact import NoExactLaw, second_moment
from .plan import CROSSED, ERROR, MARTINGALE, SECONDS, SQUARED_NORM, StudyPlan, measurements
from .results import SchemeResult, Study

_RESAMPLES = 1000
_RESAMPLED_VALUES = 2**18  # at a time
_Z_95 = 1.959963984540054
_NEAR_REFERENCE = 5  # an error below this multiple of the reference's own is marked
_FEW = 0.05  # an error is dominated when this share of the paths makes over half of its square
_TRUSTED_PATHS = 30


def summarise(plan: StudyPlan, batches: Sequence[bytes], schemes: Iterable[str] = ()) -> Study:
    """The study of these finished batches, for some of the plan's schemes or all of them."""
    measured = measurements(plan, batches)
    table, grid = measured.reference, measured.reference_grid
    paths, levels = len(table), plan.dts.size
    reference_error = _reference_error(table[..., ERROR])
    try:
        exact = float(second_moment(plan.system, plan.T))
    except NoExactLaw:
        exact = None
    names = list(schemes or plan.schemes)
    runs = np.concatenate([measured.schemes[name] for name in names], axis=1)
    with np.errstate(all="ignore"):
        # A control variate: the martingale has mean 0, and carries most of the sampling noise.
        second_moments = runs[..., SQUARED_NORM] - table[:, :1, MARTINGALE]
        samples = np.stack([runs[..., ERROR] ** 2, second_moments], axis=1)
        samples = np.nan_to_num(samples, nan=np.inf, posinf=np.inf)
        means = _resampled_means(samples.reshape(paths, -1)).reshape(-1, 2, runs.shape[1])
        # Errors under this are the rounding of the positions, summed over the steps.
        size = math.sqrt(np.nan_to_num(table[:, 0, SQUARED_NORM]).mean())
        rounding = 2e-15 * math.sqrt(grid.steps) * size
        results = {}
        for n, name in enumerate(names):
            own = slice(n * levels, (n + 1) * levels)
            results[name] = _scheme_result(
                name,
                plan.dts,
                runs[:, own],
                samples[..., own],
                means[..., own],
                exact,
                reference_error,
                rounding,
            )
    lost = int(np.isinf(table[:, 0, ERROR]).sum())
    notes = _notes(plan, measured.asked_dts, results.values(), paths, lost, reference_error)
    return Study(plan.dts, paths, plan.seed, grid.dt, reference_error, notes, results)


def _resampled_means(samples: Floats) -> Floats:
    """Bootstrap whole paths, so that a path's errors at all steps stay together."""
    paths = len(samples)
    finite = np.isfinite(samples).all(axis=0)
    shares = np.where(finite, samples, 0.0) / paths
    generator, means = np.random.default_rng(0), np.empty((_RESAMPLES, samples.shape[1]))
    at_once = max(1, _RESAMPLED_VALUES // paths)
    for first in range(0, _RESAMPLES, at_once):
        count = min(at_once, _RESAMPLES - first)
        picks = generator.integers(paths, size=(count, paths)) + paths * np.arange(count)[:, None]
        times_picked = np.bincount(picks.ravel(), minlength=count * paths).reshape(count, paths)
        means[first : first + count] = times_picked.astype(float) @ shares
    return np.where(finite, means, np.inf)


def _interval(resampled: Floats) -> Floats:
    return np.quantile(resampled, [0.025, 0.975], axis=0, method="nearest").T


def _wilson_interval(share: Floats, paths: int) -> Floats:
    """Resampling would give a share of 0 no width; this interval does."""
    pull = _Z_95**2 / paths
    half = np.sqrt(pull * share * (1 - share) + pull**2 / 4)
    ends = (share[:, None] + pull / 2 + np.outer(half, [-1, 1])) / (1 + pull)
    return np.stack([np.clip(ends[:, 0], 0, share), np.clip(ends[:, 1], share, 1)], axis=1)


def _reference_error(distances: Floats) -> float:
    """Continue the sequence of distances from 16 and from 4 times coarser runs by one term."""
    if not np.isfinite(distances).all():
        return math.inf
    _, near, far = np.sqrt(np.mean(distances**2, axis=0))
    return float(near / np.clip(far / near, math.sqrt(2), 4)) if near else 0.0


def _slopes(dts: Floats, errors: Floats) -> Floats:
    centred = np.log(dts) - np.log(dts).mean()
    return np.asarray(np.sum(np.log(errors) * centred, axis=-1) / np.sum(centred**2))


def _no_order_reason(errors: Floats, diverged: bool, rounding: float) -> str | None:
    if not np.isfinite(errors).all():
        return "some paths diverged" if diverged else "the reference diverged"
    if errors.min() <= rounding:
        return "its errors are zero, to rounding"
    return "a slope needs two steps or more" if errors.size < 2 else None


def _scheme_result(
    name: str,
    dts: Floats,
    runs: Floats,
    samples: Floats,
    means: Floats,
    exact: float | None,
    reference_error: float,
    rounding: float,
) -> SchemeResult:
    paths, squares = len(runs), samples[:, 0]
    errors, resampled_errors = np.sqrt(squares.mean(axis=0)), np.sqrt(means[:, 0])
    diverged = np.isinf(runs[..., ERROR]).sum(axis=0)
    reason = _no_order_reason(errors, bool(diverged.any()), rounding)
    order_interval = None
    if reason is None:
        low, high = _interval(_slopes(dts, resampled_errors)).tolist()
        order_interval = (low, high) if paths > 1 and math.isfinite(high - low) else None
    crossed = runs[..., CROSSED].mean(axis=0)
    largest_few = np.sort(squares, axis=0)[-math.ceil(_FEW * paths) :].sum(axis=0)
    return SchemeResult(
        scheme=name,
        dts=dts,
        errors=errors,
        error_intervals=_interval(resampled_errors),
        order=None if reason else float(_slopes(dts, errors)),
        order_interval=order_interval,
        no_order_reason=reason,
        crossed_fraction=crossed,
        crossed_intervals=_wilson_interval(crossed, paths),
        diverged=diverged,
        seconds=runs[..., SECONDS].mean(axis=0),
        bias=samples[:, 1].mean(axis=0) / exact - 1 if exact else None,
        bias_intervals=_interval(means[:, 1]) / exact - 1 if exact else None,
        near_reference=np.isfinite(errors) & (errors < _NEAR_REFERENCE * reference_error),
        dominated=(largest_few > squares.sum(axis=0) / 2) & (paths >= 10),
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
    if asked.size != plan.dts.size or not np.allclose(asked, plan.dts, rtol=1e-9, atol=0):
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
        if name == "semi-discrete-printed" and result.order is None and plan.system.d > 2:
            notes.append(f"To see the flat error of {name}, use d = 2, where it stays finite.")
        if result.dominated.any():
            notes.append(
                f"A few paths dominate the error of {name} at {result.dominated.sum()} of {levels} "
                "steps. It will move with the seed, by more than its interval shows."
            )
        if result.near_reference.any() and not result.no_order_reason:
            notes.append(
                f"At {result.near_reference.sum()} of {levels} steps, the error of {name} "
                f"is within {_NEAR_REFERENCE} times the reference's own "
                f"(about {reference_error:.2g})."
            )
    if paths < _TRUSTED_PATHS:
        notes.append(f"With fewer than {_TRUSTED_PATHS} paths, the intervals are too narrow.")
    model = verdict(plan.system, plan.T)
    return (*notes, *([model.collisions] if model.can_collide else []))
