"""One path, by one or two schemes on the same noise, in chunks that any process can compute."""

import hashlib
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.accuracy import UNCHECKED, Accuracy, accuracy
from .._diagnostics.wording import scheme_notes
from .._errors import InputError
from .._kernels.driver import Frames
from .._kernels.reference import SharedReference as Trail
from .._kernels.runtime.jit import Floats, Ints
from .._model.grid import Grid
from .._model.system import coefficients
from .._scenario.scenario import Scenario
from .._stepping.stepper import Stepper, step_cost
from ..schemes._lookup import IMPLICIT, REFERENCE_SCHEME
from .pool import live_steppers

_CHUNK_NANOSECONDS = 3e7
_CHUNK_VALUES = 2**18
_STEP_OVERHEAD = 500  # nanoseconds: a single path has no other lanes to share it with


@dataclass(frozen=True, eq=False)
class Track:
    """One scheme's part of a chunk. Gaps and crossings cover the steps between frames too."""

    scheme: str
    x: Floats  # (frames, d)
    min_gap: Floats  # (frames,): since the frame before; infinite where no step was checked
    crossings: Ints  # (frames, 3): their number since the frame before, and the first one's pair
    first_crossing: tuple[int, int, int] | None  # of the run so far: the step, and the pair
    diverged_at: int | None  # the step
    notes: tuple[str, ...]
    accuracy: Accuracy = UNCHECKED  # of the run so far


@dataclass(frozen=True, eq=False)
class Chunk:
    steps: Ints  # (frames,): the step number of each frame; there may be none
    tracks: tuple[Track, ...]
    # So far, with Y the scenario's scheme and X its check:
    distance: float  # the largest ‖Y − X‖₂
    spread: float  # the largest ‖X − mean(X)‖₂
    checkpoint: bytes | None  # for the next chunk; None after the last


def run_chunk(
    scenario: Scenario, checkpoint: bytes | None = None, frames: int = 1001, most_frames: int = 250
) -> Chunk:
    """Some tens of milliseconds of path 0, from the start or from a chunk's checkpoint."""
    grid = Grid.covering(scenario.T, scenario.dt)
    with live_steppers(scenario, grid) as steppers:
        return _chunk(scenario, steppers, checkpoint, frames, most_frames)


def _chunk(
    scenario: Scenario,
    steppers: list[Stepper],
    checkpoint: bytes | None,
    frames: int,
    most_frames: int,
) -> Chunk:
    system, grid = scenario.system, steppers[0].grid
    model = coefficients(system)
    step = np.zeros(1, np.int64)
    memory = [step, *{id(array): array for one in steppers for array in one.memory()}.values()]
    identity = (
        model.fingerprint,
        grid,
        scenario.seed,
        scenario.milstein,
        scenario.schemes,
        frames,
    )
    seal = hashlib.sha256(repr(identity).encode()).digest()
    if checkpoint is not None:
        _restore(checkpoint, seal, memory)
        if not 0 < step[0] < grid.steps:
            raise _damaged()
        for stepper in steppers:
            stepper.resume(int(step[0]))

    first = int(step[0])
    cost = sum(step_cost(system, stepper.scheme) + _STEP_OVERHEAD for stepper in steppers)
    yardstick = IMPLICIT if steppers[0].check_is_crowded() else REFERENCE_SCHEME
    cost += (step_cost(system, yardstick) + _STEP_OVERHEAD) / steppers[0].check_step
    length = math.ceil(min(_CHUNK_NANOSECONDS / cost, _CHUNK_VALUES / system.d))
    ahead = grid.frame_steps(frames)
    ahead = ahead[ahead > first][:most_frames]
    stop = min(first + length, int(ahead[-1]))
    saved = ahead[ahead <= stop]

    trail = Trail(np.empty((stop - first, system.d, 1)), np.zeros(stop - first, np.int64))
    tracks = tuple(_track(one, one.advance(stop, saved, trail=trail)) for one in steppers)
    step[0] = stop
    return Chunk(
        steps=saved,
        tracks=tracks,
        distance=math.sqrt(abs(steppers[0].check.distance[0])),
        spread=math.sqrt(abs(steppers[0].check.spread[0])),
        checkpoint=_pack(seal, memory) if stop < grid.steps else None,
    )


def _track(stepper: Stepper, piece: Frames) -> Track:
    found, scheme, grid = stepper.findings(), stepper.scheme, stepper.grid
    step, lower, upper = found["first_crossing"][0].tolist()
    return Track(
        scheme=stepper.scheme.name,
        x=piece.x[..., 0],
        min_gap=piece.gap[:, 0],
        crossings=piece.crossings[:, 0],
        first_crossing=(step, lower, upper) if step else None,
        diverged_at=int(found["stop_step"][0]) or None,
        notes=tuple(scheme_notes(stepper.system, scheme, grid, found, stepper.step)),
        accuracy=accuracy(found, scheme, grid, stepper.step),
    )


def _pack(seal: bytes, memory: list[NDArray[Any]]) -> bytes:
    body = b"".join(array.tobytes() for array in memory)
    return hashlib.sha256(seal + body).digest()[:16] + body


def _restore(checkpoint: bytes, seal: bytes, memory: list[NDArray[Any]]) -> None:
    """The digest catches accidents. A forgery can only spoil its own run: it holds no index."""
    if len(checkpoint) != 16 + sum(array.nbytes for array in memory):
        raise _damaged()
    offset = 16
    for array in memory:
        array[:] = np.frombuffer(checkpoint, array.dtype, array.size, offset).reshape(array.shape)
        offset += array.nbytes
    if _pack(seal, memory) != checkpoint:
        raise _damaged()


def _damaged() -> InputError:
    return InputError(
        "checkpoint", "The checkpoint is damaged or belongs to another run. Start the run again."
    )
