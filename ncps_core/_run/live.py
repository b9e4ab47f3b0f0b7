"""One path, by one or two schemes on the same noise, in chunks that any process can compute."""

import hashlib
import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._diagnostics.accuracy import UNCHECKED, Accuracy, accuracy_of, other_notes
from .._diagnostics.diagnostic import Diagnostic
from .._diagnostics.error_estimate import overall_error
from .._diagnostics.findings import Findings
from .._diagnostics.of_run import diagnose
from .._errors import InputError
from .._kernels.driver import Frames
from .._kernels.runtime.jit import Floats, Ints
from .._model.grid import Grid
from .._scenario.scenario import Scenario
from .._stepping.setup import Setup
from .._theory.touching import Touches
from ..schemes._fitting import fitted_scheme
from ..schemes._lookup import REFERENCE_SCHEME
from .loop import PathBlock
from .pool import BlockPool, is_worth_keeping

_PATH = np.zeros(1, np.int64)
_pool = BlockPool()


@dataclass(frozen=True, eq=False)
class Track:
    """One scheme's part of a chunk. Gaps and crossings cover the steps between frames too.

    Attributes:
        scheme: its name.
        x: (frames, d).
        min_gap: (frames,), since the frame before; infinite where no step was checked.
        crossings: (frames, 3): their number since the frame before, and the first one's pair.
        first_crossing: the step and the pair. Like the rest, it is of the run so far.
        diverged_at: the step.
        notes: what happened on the path.
        accuracy: its error estimate.
        diagnostics: as `simulate` gives them.

    Example:
        >>> from ncps_core import Scenario
        >>> from ncps_core.frontend import run_chunk
        >>> [track.scheme for track in run_chunk(Scenario.parse({})).tracks]
        ['semi-discrete', 'tamed-euler']
    """

    scheme: str
    x: Floats
    min_gap: Floats
    crossings: Ints
    first_crossing: tuple[int, int, int] | None
    diverged_at: int | None
    notes: tuple[str, ...]
    accuracy: Accuracy = UNCHECKED
    diagnostics: tuple[Diagnostic, ...] = ()


@dataclass(frozen=True, eq=False)
class Chunk:
    """A piece of a live run. Y is the path of its first scheme, and X the reference path.

    Attributes:
        steps: (frames,), the step number of each frame. There may be none.
        tracks: one for each scheme.
        distance: the largest ‖Y − X‖₂ so far.
        spread: the largest ‖X − mean(X)‖₂ so far.
        checkpoint: for the next chunk; None after the last.

    Example:
        >>> from ncps_core import Scenario
        >>> from ncps_core.frontend import run_chunk
        >>> chunk = run_chunk(Scenario.parse({"dt": "0.25"}))
        >>> chunk.steps.tolist(), chunk.checkpoint
        ([1, 2, 3, 4], None)
    """

    steps: Ints
    tracks: tuple[Track, ...]
    distance: float
    spread: float
    checkpoint: bytes | None
    _touches: LiveTouches | None = None


def run_chunk(
    scenario: Scenario, checkpoint: bytes | None = None, frames: int = 1001, most_frames: int = 250
) -> Chunk:
    """Some tens of milliseconds of work on path 0 of `scenario`.

    Args:
        checkpoint: that of the chunk before, or None to start.
        frames: how many the whole run saves, at most.
        most_frames: how many of those this chunk may hold.

    Returns:
        The `Chunk`.

    Example:
        >>> from ncps_core import Scenario
        >>> from ncps_core.frontend import run_chunk
        >>> scenario = Scenario.parse({"dt": "0.25"})
        >>> first = run_chunk(scenario, most_frames=3)
        >>> run_chunk(scenario, first.checkpoint).steps.tolist()
        [4]
    """
    return _advance(scenario, checkpoint, frames, None, most_frames)


def every_step(scenario: Scenario, checkpoint: bytes | None, frames: int, steps: range) -> Chunk:
    """As `run_chunk`, but it saves these steps in place of the frames."""
    return _advance(scenario, checkpoint, frames, steps, len(steps))


def _advance(
    scenario: Scenario, checkpoint: bytes | None, frames: int, steps: range | None, most_frames: int
) -> Chunk:
    system, seed, grid = scenario.system, scenario.seed, Grid.covering(scenario.T, scenario.dt)
    schemes = [fitted_scheme(system, name) for name in scenario.schemes]
    setups = [Setup(system, scheme, grid, scenario.milstein) for scheme in schemes]
    touching = Setup(
        system,
        fitted_scheme(system, REFERENCE_SCHEME.name),
        grid,
        scenario.milstein,
        wants_touches=True,
    )
    if touching.watches_touches:
        setups.append(touching)
    layout = (setups[0].model.fingerprint, grid, scenario.milstein, scenario.schemes)
    key = layout if is_worth_keeping(setups[0]) else None
    seal = hashlib.sha256(repr((layout, seed, frames)).encode()).digest()
    with _pool.lend(key, lambda: PathBlock(setups, seed, _PATH, _PATH), seed, _PATH) as block:
        step = np.zeros(1, np.int64)
        memory = [step, *block.memory()]
        if checkpoint is not None:
            _restore(checkpoint, seal, memory)
            if not 0 < step[0] < grid.steps:
                raise _damaged()
            block.resume(int(step[0]))
        saved = grid.frame_steps(frames) if steps is None else steps
        piece = next(block.slices(saved, most_frames=most_frames, first_share=1))
        step[0], estimator = block.step, block.estimators[0]
        found = block.findings()
        parts = list(zip(setups, piece.frames, found, strict=True))[: len(schemes)]
        return Chunk(
            steps=piece.saved,
            tracks=tuple(_track(*part, scenario.dt, block.step) for part in parts),
            distance=math.sqrt(abs(estimator.distances.peaks[0, 0])),
            spread=math.sqrt(abs(estimator.distances.peaks[0, 1])),
            checkpoint=_pack(seal, memory) if block.step < grid.steps else None,
            _touches=_touches(touching, piece.frames[-1], found[-1], scenario.dt, block.step),
        )


class LiveTouches(NamedTuple):
    """Whether the true particles touched, by the path of neighbour-implicit on the run's noise."""

    kind: Touches
    chance: float  # so far; NaN if that cannot be told
    in_frame: Floats  # (frames,): the chance since the frame before. Empty unless BY_NOISE
    gap: Ints  # (frames,): the likeliest gap then, as the number of particles below it
    x: Floats  # (frames, d): that path
    diagnostics: tuple[Diagnostic, ...] = ()  # of that path


def touches_of(chunk: Chunk) -> LiveTouches:
    assert chunk._touches
    return chunk._touches


def _touches(setup: Setup, frames: Frames, found: Findings, dt: float, steps: int) -> LiveTouches:
    if not setup.watches_touches:
        chance = 0.0 if setup.touches is Touches.NEVER else math.nan
        return LiveTouches(setup.touches, chance, np.zeros(0), _PATH[:0], frames.x[:0, :, 0])
    in_frame, gap = frames.touches[:, 0].T
    chance, said = float(found["touched"][0]), diagnose(setup, found, dt, steps)
    return LiveTouches(
        setup.touches, chance, in_frame, gap.astype(np.int64), frames.x[..., 0], said
    )


def _track(setup: Setup, frames: Frames, found: Findings, dt: float, steps: int) -> Track:
    step, lower, upper = found["first_crossing"][0].tolist()
    diagnostics = diagnose(setup, found, dt, steps)
    return Track(
        scheme=setup.scheme.name,
        x=frames.x[..., 0],
        min_gap=frames.gap[:, 0],
        crossings=frames.crossings[:, 0],
        first_crossing=(step, lower, upper) if step else None,
        diverged_at=int(found["diverged_step"][0]) or None,
        notes=other_notes(diagnostics),
        accuracy=accuracy_of(overall_error(found), diagnostics),
        diagnostics=diagnostics,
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
