"""A checked request for paths, and the work of computing them block by block."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._diagnostics.accuracy import checked_lanes, is_small, spread_lanes
from .._diagnostics.findings import FINDINGS, Findings
from .._formula.tree import Node
from .._kernels.runtime.jit import Floats, Ints
from .._model.grid import Grid
from .._model.system import ParticleSystem, coefficients
from .._stepping.helper_threads import helper_threads
from .._stepping.starts import is_ordered, openings
from .._stepping.stepper import NONE, Stepper, lanes_for, step_cost, stepped_model
from ..schemes._scheme import Scheme, method_of
from .noise import room_for
from .pool import Spares, is_worth_keeping
from .threads import run_all

# Between slices come progress and Ctrl-C. A slice also bounds the buffers.
_SLICE_NANOSECONDS = 5e7
_SLICE_VALUES = 2**17


@dataclass(frozen=True, eq=False)
class Request:
    system: ParticleSystem
    scheme: Scheme  # fitted to the system
    grid: Grid
    dt: float  # as it was asked for
    paths: int
    seed: int
    frames: int
    milstein: bool
    threads: int
    check: bool
    x0: Floats | None = None  # (paths, d), in place of the system's
    stop: Node | None = None  # positive where a path is to stop
    stop_text: str = ""
    stop_time: Floats | None = None  # (paths,): of those that stopped in an earlier run


class Paths(NamedTuple):
    x: Floats  # (paths, saved steps, d)
    ends: Floats  # (paths, d)
    findings: Findings


def compute(
    request: Request, saved: Ints, dW: Floats | None, progress: Callable[[float], None] | None
) -> Paths:
    """`saved` lists steps, rising."""
    system, grid, paths, d = request.system, request.grid, request.paths, request.system.d
    x = room_for(paths, saved.size, "frames", d)
    ends, found = np.empty((paths, d)), np.empty(paths, FINDINGS)
    first_frame = int(saved[0] == 0)
    x[:, :first_frame] = (system.x0 if request.x0 is None else request.x0)[..., None, :]

    threads, lanes = request.threads, min(lanes_for(system), math.ceil(paths / request.threads))
    is_python = coefficients(system).has_python or method_of(request.scheme).users_step
    if is_python:
        # Python need not be thread-safe, and each call should do much.
        threads, lanes = 1, min(paths, 16 * lanes_for(system))
    slice_steps = math.ceil(_SLICE_NANOSECONDS / (step_cost(system, request.scheme) * lanes))
    slice_frames = math.ceil(_SLICE_VALUES / (d * lanes))
    if dW is not None:
        slice_steps = min(slice_steps, slice_frames)
    stop, lock, done = threading.Event(), threading.Lock(), 0
    blocks, spares = _blocks(request, lanes), Spares()
    are_alike = request.x0 is None and not is_python
    is_reused = are_alike and len(blocks) > threads and is_worth_keeping(system)

    def run_block(own: Ints) -> None:
        checked = _checked(request, own)
        key = (own.size, *checked) if is_reused else None
        lent = spares.lend(key, lambda: [_stepper(request, own, checked)], request.seed, own)
        with lent as (stepper,), helper_threads(stepper.block.field.boxes, threads // len(blocks)):
            advance(stepper, own)
            ends[own], found[own] = stepper.positions.T, stepper.findings()

    def advance(stepper: Stepper, own: Ints) -> None:
        nonlocal done
        frame = first_frame
        while (step := stepper.step) < grid.steps and not stop.is_set():
            full = frame + slice_frames - 1
            until = min(step + slice_steps, int(saved[full]) if full < saved.size else grid.steps)
            last = int(np.searchsorted(saved, until, side="right"))
            if dW is None:
                piece = stepper.advance(until, saved[frame:last])
            else:
                given = np.array(dW[own, step:until].transpose(1, 2, 0), order="C")
                piece = stepper.advance(until, saved[frame:last], given)
            x[own, frame:last], frame = piece.x.transpose(2, 0, 1), last
            if progress:
                with lock:
                    done += (until - step) * own.size
                    progress(done / (paths * grid.steps))

    run_all(run_block, blocks, threads, stop)
    return Paths(x, ends, found)


def _blocks(request: Request, lanes: int) -> list[Ints]:
    """The paths of a block take their first step alike, so that none depends on the others."""
    groups = [np.arange(request.paths, dtype=np.int64)]
    if request.x0 is not None:
        model = stepped_model(request.system, request.scheme)
        kinds = openings(model, request.scheme, model.coordinate(request.x0), request.grid.dt)
        groups = [groups[0][kinds == kind] for kind in np.unique(kinds)]
    return [group[n : n + lanes] for group in groups for n in range(0, group.size, lanes)]


def _checked(request: Request, paths: Ints) -> Ints:
    if not request.check:
        return NONE
    if request.x0 is None:
        return checked_lanes(paths, is_small(request.paths))
    checked, model = spread_lanes(paths, request.paths), coefficients(request.system)
    return checked if model.is_free else checked[is_ordered(model, request.x0[paths[checked]])]


def _stepper(request: Request, paths: Ints, checked: Ints) -> Stepper:
    stepper = Stepper(
        request.system,
        request.scheme,
        request.grid,
        request.seed,
        paths,
        request.milstein,
        checked=checked,
        x0=None if request.x0 is None else request.x0[paths],
        stop=request.stop,
    )
    if request.stop_time is not None:
        stepper.hold(~np.isnan(request.stop_time[paths]))
    return stepper
