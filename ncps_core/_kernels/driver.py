"""The time loop, compiled once for all schemes."""

import math
from typing import NamedTuple

from .arrays import copy
from .block import Block, take_step
from .brownian import draw
from .check import Check, follow
from .jit import Floats, Ints, entry, flat


class Frames(NamedTuple):
    steps: Ints  # (frames,): the steps to save, rising
    x: Floats  # (frames, d, lanes)
    gap: Floats  # (frames, lanes): the smallest gap over the steps since the frame before
    crossings: Ints  # (frames, lanes, 3): the crossings in those steps, and the first one's pair


@entry
def advance(
    block: Block,
    scheme: int,
    origin: int,
    first: int,
    stop: int,
    given: Floats,
    frames: Frames,
    check: Check,
) -> None:
    """Go from step `first` to `stop` with the scheme at this address, which took over at `origin`.

    `given` is (stop − first, d, lanes) and replaces the seed's increments, or is empty. If every
    lane stops, the rest is left as it was.
    """
    state, watch, frame = block.state, block.watch, 0
    for step in range(first, stop):
        if given.size:
            copy(flat(block.diffusion.increments), flat(given[step - first]))
        else:
            draw(block.tree, step, step > first, block.diffusion.increments)
        running = take_step(block, scheme, step, step + 1, origin)
        if check.lanes.size:
            follow(check, state.x, block.diffusion.increments, step)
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
