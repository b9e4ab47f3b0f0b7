"""The time loop, compiled once for all schemes."""

import math
from typing import NamedTuple

from .brownian import Tree, draw
from .diffusion import Diffusion, scale_increments
from .jit import Floats, Ints, call, entry, flat, helper
from .program import Program, copy, evaluate
from .state import Pairs, State
from .watch import Watch, observe


class Block(NamedTuple):
    horizon: float
    steps: int
    pairs: Pairs
    state: State
    drift: Program
    drift_at: Floats  # x, or the hidden state for a scheme that steps from it
    diffusion: Diffusion
    tree: Tree
    watch: Watch
    martingale: Floats  # (lanes,): Σ 2·x·n, shrunk by `decay` at each step; or empty
    decay: float


class Frames(NamedTuple):
    steps: Ints  # (frames,): the steps to save, rising
    x: Floats  # (frames, d, lanes)
    gap: Floats  # (frames, lanes): the smallest gap over the steps since the frame before
    crossings: Ints  # (frames, lanes, 3): the crossings in those steps, and the first one's pair


@helper
def _add_to_martingale(total: Floats, state: State, decay: float) -> None:
    for i in range(state.x.shape[0]):
        for lane in range(total.size):
            total[lane] += 2.0 * state.x[i, lane] * state.noise[i, lane]
    for lane in range(total.size):
        total[lane] *= decay


@entry
def advance(
    block: Block,
    scheme: int,
    origin: int,
    first: int,
    stop: int,
    given: Floats,
    trace: Floats,
    frames: Frames,
) -> None:
    """Go from step `first` to `stop` with the scheme at this address, which took over at `origin`.

    `given` replaces the seed's increments, and `trace` receives x after every step; each is
    (stop − first, d, lanes), or empty. If every lane stops, the rest is left as it was.
    """
    state, watch, diffusion = block.state, block.watch, block.diffusion
    h, frame = block.horizon / block.steps, 0
    for step in range(first, stop):
        t = block.horizon * (step / block.steps)
        if given.size:
            copy(flat(diffusion.increments), flat(given[step - first]))
        else:
            draw(block.tree, step, step > first, diffusion.increments)
        scale_increments(diffusion, block.drift_at, t, h, state.noise)
        if block.drift.operands.size:
            evaluate(block.drift, block.drift_at, t, state.drift)
        if block.martingale.size:
            _add_to_martingale(block.martingale, state, block.decay)
        call(scheme, (block.pairs, state, h, (step + 1 - origin) * h))
        running = observe(watch, state, step + 1)
        if trace.size:
            copy(flat(trace[step - first]), flat(state.x))
        if frame < frames.steps.size and frames.steps[frame] == step + 1:
            copy(flat(frames.x[frame]), flat(state.x))
            for lane in range(watch.frame_gap.size):
                frames.gap[frame, lane], watch.frame_gap[lane] = watch.frame_gap[lane], math.inf
                for n in range(3):
                    frames.crossings[frame, lane, n] = watch.frame_crossings[lane, n]
                    watch.frame_crossings[lane, n] = 0
            frame += 1
        if not running:
            return
