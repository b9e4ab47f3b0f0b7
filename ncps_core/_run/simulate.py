"""`simulate`: an ensemble of paths, by one scheme."""

import math
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._errors import InputError, whole_number
from .._jobs.threads import run_all, thread_count
from .._kernels.jit import Floats, Ints
from .._model.arrays import real_array
from .._model.system import ParticleSystem, coefficients
from .._model.verdict import verdict
from ..schemes._fitting import check_milstein, fitted
from ..schemes._lookup import find_scheme
from .accuracy import AccuracyWarning, accuracy, checked_lanes, is_small
from .findings import FINDINGS
from .grid import Grid
from .notes import hazard_notes, scheme_notes
from .stepper import NONE, Stepper, lanes_for, step_cost

MOST_PATHS = 2**32 - 1  # a path's number is 32 bits of the generator's counter
LARGEST_SEED = 2**64 - 1
# Between slices come progress and Ctrl-C. A slice also bounds the buffers.
_SLICE_NANOSECONDS = 5e7
_SLICE_VALUES = 2**17
_MOST_SAVED_BYTES = 2**36


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """What `simulate` measured. The checks cover every step after the start, saved or not."""

    scheme: str
    steps: int
    dt: float
    t: Floats  # (frames,)
    x: Floats  # (paths, frames, d); NaN once a path has diverged
    min_gap: Floats  # (paths,): the smallest gap (in y, at walls), signed, before any sorting
    crossed: NDArray[np.bool_]  # (paths,)
    crossings: Ints  # (paths,): the steps that changed the order of the particles
    first_crossing_time: Floats  # (paths,): NaN if none
    first_crossing_pair: Ints  # (paths, 2): from 1, with 0 and d + 1 for walls; or zeros
    diverged: NDArray[np.bool_]  # (paths,)
    notes: tuple[str, ...]
    error_estimate: float | None = None  # as a share of the crowd's size; None without the check

    def __repr__(self) -> str:
        error = "" if self.error_estimate is None else f", about {self.error_estimate:.2%} off"
        return (
            f"<Run of {self.scheme}: {self.steps} steps, x of shape {self.x.shape}, "
            f"{self.crossed.sum()} crossed, {self.diverged.sum()} diverged{error}>"
        )


def simulate(
    system: ParticleSystem,
    T: float = 1.0,
    dt: float = 1e-3,
    scheme: str = "semi-discrete",
    paths: int = 1,
    seed: int = 0,
    frames: int = 1001,
    dW: ArrayLike | None = None,
    *,
    milstein: bool = False,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
    check: bool = True,
) -> Run:
    """Run `paths` paths to time `T`, in ⌈T/dt⌉ equal steps.

    Args:
        seed: with the path's number, d and the grid, it fixes the Brownian motion. Doubling the
            number of steps refines the same motion.
        frames: at most this many steps are saved, evenly spread, both ends among them.
        dW: your own Brownian increments, of shape (paths, steps, d), instead of the seed's.
        milstein: add the Milstein term, where σ is a diagonal formula in x.
        threads: by default one for each processor. The result does not depend on it.
        progress: called with the share of the work that is done, one call at a time.
        check: estimate the run's error on a few paths, and give an `AccuracyWarning` above 5%.
            It changes no path.
    """
    model = coefficients(system)
    method, grid = fitted(find_scheme(scheme), model), Grid.covering(T, dt)
    check_milstein(model, milstein)
    paths = whole_number("paths", paths, 1, MOST_PATHS)
    seed = whole_number("seed", seed, 0, LARGEST_SEED)
    frames = min(whole_number("frames", frames, 2, 2**62), grid.steps + 1)
    increments = None if dW is None else _checked_increments(dW, (paths, grid.steps, system.d))
    x = _output(paths, frames, system.d)
    saved = grid.frame_steps(frames)
    x[:, 0] = system.x0
    found = np.empty(paths, FINDINGS)

    threads = thread_count(threads)
    lanes = min(lanes_for(system), math.ceil(paths / threads))
    if model.has_python:  # it need not be thread-safe, and each call should do much
        threads, lanes = 1, min(paths, 16 * lanes_for(system))
    slice_steps = math.ceil(_SLICE_NANOSECONDS / (step_cost(system, method) * lanes))
    slice_frames = math.ceil(_SLICE_VALUES / (system.d * lanes))
    if increments is not None:
        slice_steps = min(slice_steps, slice_frames)
    stop, lock, done = threading.Event(), threading.Lock(), 0

    def run_block(first: int) -> None:
        nonlocal done
        own = slice(first, min(first + lanes, paths))
        block = range(paths)[own]
        checked = checked_lanes(block, is_small(paths)) if check else NONE
        stepper = Stepper(system, method, grid, seed, block, milstein, checked=checked)
        frame = 1
        while (step := stepper.step) < grid.steps and not stop.is_set():
            until = min(step + slice_steps, int(saved[min(frame + slice_frames, frames) - 1]))
            last = int(np.searchsorted(saved, until, side="right"))
            if increments is None:
                piece = stepper.advance(until, saved[frame:last])
            else:
                given = np.array(increments[own, step:until].transpose(1, 2, 0), order="C")
                piece = stepper.advance(until, saved[frame:last], given)
            x[own, frame:last], frame = piece.x.transpose(2, 0, 1), last
            if progress:
                with lock:
                    done += (until - step) * (own.stop - first)
                    progress(done / (paths * grid.steps))
        found[own] = stepper.findings()

    run_all(run_block, range(0, paths, lanes), threads, stop)
    crossed, min_gap, first = found["crossings"] > 0, found["min_gap"], found["first_crossing"]
    measured = accuracy(found, method, grid, grid.steps)
    far_off = [measured.note] if measured.note else []
    if check and (alarms := [*far_off, *hazard_notes(grid, found)]):
        warnings.warn(" ".join(alarms), AccuracyWarning, stacklevel=2)
    return Run(
        scheme=method.name,
        steps=grid.steps,
        dt=grid.dt,
        t=grid.times(saved),
        x=x,
        min_gap=np.where(np.isfinite(min_gap), min_gap, np.nan),
        crossed=crossed,
        crossings=found["crossings"].copy(),
        first_crossing_time=np.where(crossed, grid.times(first[:, 0]), np.nan),
        first_crossing_pair=first[:, 1:].copy(),
        diverged=found["stop_step"] > 0,
        error_estimate=measured.error if check else None,
        notes=(
            *grid.notes(dt),
            *far_off,
            *scheme_notes(system, method, grid, found, grid.steps),
            *verdict(system, grid.T).notes,
        ),
    )


def _checked_increments(dW: ArrayLike, shape: tuple[int, int, int]) -> Floats:
    increments = real_array("dW", dW, copy=False)
    if increments.shape != shape:
        raise InputError(
            "dW",
            f"dW has the shape {increments.shape}, but (paths, steps, d) is {shape}. "
            "Change dW, paths or dt.",
        )
    if not np.isfinite(increments).all():
        index = np.argwhere(~np.isfinite(increments))[0].tolist()
        raise InputError("dW", f"dW{index} = {increments[tuple(index)]} must be a finite number.")
    return increments


def _output(paths: int, frames: int, d: int) -> Floats:
    size = 8 * paths * frames * d
    try:
        if size <= _MOST_SAVED_BYTES:
            return np.empty((paths, frames, d))
    except MemoryError:
        pass
    raise InputError(
        "paths",
        f"paths = {paths:,} with {frames:,} frames of {d} particles needs {size / 1e9:,.0f} GB, "
        "which is too much to hold. Ask for fewer paths or frames.",
    )
