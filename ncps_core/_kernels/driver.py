"""The time loop, compiled once for all schemes."""

import math
from typing import NamedTuple

from .block import Block, time_at
from .monitors.distance import sum_up_windows
from .monitors.events import halt, try_condition
from .monitors.touching import end_frame, note_step
from .noise.brownian import draw
from .program import evaluate
from .reference import Reference, SharedReference, follow, is_running
from .runtime.arrays import copy
from .runtime.jit import Floats, Ints, call, entry, flat, helper


class Frames(NamedTuple):
    steps: Ints  # (frames,): the steps to save, rising
    x: Floats  # (frames, d, lanes)
    gap: Floats  # (frames, lanes): the smallest gap over the steps since the frame before
    crossings: Ints  # (frames, lanes, 3): the crossings in those steps, and the first one's pair
    touches: Floats  # (frames, lanes, 2): the chance of a touch in those steps, and the gap's row
    shared: SharedReference  # from the first step of this call


@helper
def _stop_at_events(block: Block, reference: Reference, step: int) -> None:
    state, events, x = block.state, block.events, block.state.x
    if block.chart.position.operands.size:
        evaluate(block.chart.position, state.x, 0.0, block.chart.x)
        x = block.chart.x
    try_condition(events, block.field.chain, state.x, x, time_at(block, step), state.scratch.gaps)
    for lane in range(events.step.size):
        if events.met[0, lane] > 0:
            halt(events, state.x, state.hidden, lane, step)
    rerun = reference.block
    for n in range(reference.lanes.size):
        if events.step[reference.lanes[n]] >= 0:
            halt(rerun.events, rerun.state.x, rerun.state.hidden, n, step)


@entry
def advance(
    block: Block,
    scheme: int,
    origin: int,
    first: int,
    stop: int,
    given: Floats,
    frames: Frames,
    reference: Reference,
) -> None:
    """Go from step `first` to `stop` with the scheme at this address, which took over at `origin`.

    `given` is (stop − first, d, lanes) and replaces the seed's increments, or is empty. If every
    lane stops, the rest is left as it was.
    """
    state, monitor, frame = block.state, block.monitor, 0
    has_events = block.events.condition.operands.size > 0
    if has_events and first == 0:
        _stop_at_events(block, reference, first)
    for step in range(first, stop):
        if given.size:
            copy(flat(block.diffusion.increments), flat(given[step - first]))
        else:
            draw(block.tree, step, block.diffusion.increments)
        call(block.take_step, (block, scheme, step, step + 1, origin))
        if block.touching.order.size:
            note_step(block.touching, block.field.chain, state.x, block.duration / block.steps)
        if reference.lanes.size:
            follow(reference, block, step, frames.shared, step - first)
        if has_events:
            _stop_at_events(block, reference, step + 1)
        if frame < frames.steps.size and frames.steps[frame] == step + 1:
            copy(flat(frames.x[frame]), flat(state.x))
            for lane in range(monitor.frame_gap.size):
                frames.gap[frame, lane], monitor.frame_gap[lane] = monitor.frame_gap[lane], math.inf
                for n in range(3):
                    frames.crossings[frame, lane, n] = monitor.frame_crossings[lane, n]
                    monitor.frame_crossings[lane, n] = 0
            if block.touching.order.size:
                end_frame(block.touching, frames.touches[frame])
            frame += 1
        if not (block.running[0] or is_running(reference)):
            break
    sum_up_windows(reference.distances, block.field.chain.strength)
