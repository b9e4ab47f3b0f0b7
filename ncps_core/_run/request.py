"""Many paths of one setup: cut into blocks, and spread over threads."""

import math
import threading
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._diagnostics.findings import FINDINGS, Findings
from .._kernels.runtime.jit import Floats, Ints
from .._memory import check_room_for_paths
from .._progress import Report
from .._stepping.cost import lanes_for
from .._stepping.helper_threads import helper_threads
from .._stepping.setup import Setup
from .._stepping.starts import implicit_starts
from .._stepping.stepper import NONE
from .loop import PathBlock
from .pool import BlockPool, is_worth_keeping
from .threads import run_all
from .warm_up import prepare


@dataclass(frozen=True, eq=False)
class Request:
    setup: Setup
    seed: int
    paths: range | Ints  # their numbers, rising; they index `x0`, `stop_time` and `dW`
    checked: Ints  # the numbers of those whose error is estimated
    threads: int = 1
    x0: Floats | None = None  # (paths, d), in place of the system's
    stop_time: Floats | None = None  # (paths,): of those that stopped in an earlier run


class Computed(NamedTuple):
    x: Floats  # (paths, saved steps, d)
    ends: Floats  # (paths, d)
    findings: Findings


def check_room_for_run(paths: int, frames: int, d: int) -> None:
    """Each path also has its end, its findings, and the copy of those that a `Run` holds."""
    check_room_for_paths(paths, frames, "frames", d, extra=8 * d + FINDINGS.itemsize + 80)


def compute(
    request: Request,
    saved: Ints = NONE,
    dW: Floats | None = None,
    progress: Report | None = None,
    cancel: threading.Event | None = None,
) -> Computed:
    """`saved` lists steps, rising. Once `cancel` is set, the result is not to be used."""
    setup, count, system = request.setup, len(request.paths), request.setup.system
    check_room_for_run(count, saved.size, system.d)
    x = np.empty((count, saved.size, system.d))
    result = Computed(x, np.empty((count, system.d)), np.empty(count, FINDINGS))
    first_frame = int(0 in saved[:1])
    given = request.paths
    numbers = np.arange(given.start, given.stop) if isinstance(given, range) else given

    threads, lanes = request.threads, min(lanes_for(system), math.ceil(count / request.threads))
    if setup.has_python:  # it need not be thread-safe, and each call should do much
        threads, lanes = 1, min(count, 16 * lanes_for(system))
    blocks, pool = _blocks(request, numbers, lanes), BlockPool()
    is_pooled = request.x0 is None and len(blocks) > threads and is_worth_keeping(setup)
    stop, lock, done = cancel or threading.Event(), threading.Lock(), 0

    def run_block(paths: Ints) -> None:
        nonlocal done
        rows, frame = np.searchsorted(numbers, paths), first_frame
        key = np.isin(paths, request.checked).tobytes() if is_pooled else None
        with (
            pool.lend(key, lambda: _new_block(request, paths), request.seed, paths) as block,
            helper_threads(block.field.boxes, threads // len(blocks)),
        ):
            x0 = block.steppers[0].x0
            x[rows, :first_frame] = (setup.model.x0 if x0 is None else x0)[..., None, :]
            for piece in block.slices(saved, dW):
                x[rows, frame : frame + piece.saved.size] = piece.frames[0].x.transpose(2, 0, 1)
                frame += piece.saved.size
                if progress:
                    with lock:
                        done += piece.steps * paths.size
                        progress(done / (count * setup.grid.steps))
                if stop.is_set():
                    return
            result.ends[rows] = block.steppers[0].positions.T
            result.findings[rows] = block.findings()[0]

    prepare([setup], is_checked=request.checked.size > 0)  # on this thread, which hears Ctrl-C
    run_all(run_block, blocks, threads, stop)
    return result


def _blocks(request: Request, numbers: Ints, lanes: int) -> list[Ints]:
    """The paths of a block take their first step alike, so that none depends on the others."""
    groups = [numbers]
    if request.x0 is not None:
        setup, model = request.setup, request.setup.model
        kinds = implicit_starts(
            model, setup.scheme, model.coordinate(request.x0[numbers]), setup.grid.dt
        )
        groups = [groups[0][kinds == kind] for kind in np.unique(kinds)]
    return [group[n : n + lanes] for group in groups for n in range(0, group.size, lanes)]


def _new_block(request: Request, paths: Ints) -> PathBlock:
    x0 = None if request.x0 is None else request.x0[paths]
    block = PathBlock([request.setup], request.seed, paths, request.checked, x0)
    if request.stop_time is not None:
        block.steppers[0].hold(~np.isnan(request.stop_time[paths]))
    return block
