"""The reference X: some lanes run again on the same Brownian path, to estimate the error of Y.

X takes twice the step, which is cheap. Where that would be as wrong as the run Y itself, as in the
first steps, which hold its ties and its fastest transients, X takes substeps ("pieces").
"""

import math
from typing import NamedTuple

from .block import Block
from .monitors.distance import QUARTERS, Distances, add_time, begin_quarter
from .noise.brownian import Tree, draw
from .program import evaluate
from .runtime.arrays import copy, fill
from .runtime.jit import Floats, Ints, call, flat, helper, inline_by_numba


class Reference(NamedTuple):
    block: Block  # X, on the grid of the pieces
    fine_steps: int  # the run's first steps, which X takes in pieces
    first_scheme: int
    scheme: int
    lanes: Ints  # (checked,); empty without a reference
    distances: Distances
    pieces: Floats  # (pieces to a step, d, checked), scratch


class SharedReference(NamedTuple):
    """X after each step, computed by the first scheme to get there and reused. Or empty."""

    x: Floats  # (steps, d, checked)
    known: Ints  # (steps,)


@helper
def _cut_into_pieces(tree: Tree, whole: Floats, lanes: Ints, first: int, pieces: Floats) -> None:
    """The seed's Brownian bridge, shifted to add up to `whole`, which may be the user's ΔW."""
    for piece in range(len(pieces)):
        draw(tree, first + piece, pieces[piece])
    for n in range(lanes.size):
        for i in range(whole.shape[0]):
            missing = whole[i, lanes[n]]
            for piece in range(len(pieces)):
                missing -= pieces[piece, i, n]
            for piece in range(len(pieces)):
                pieces[piece, i, n] += missing / len(pieces)


@inline_by_numba
def _waits(reference: Reference, step: int) -> bool:
    """Whether X takes this step with the next. An odd last step is taken alone."""
    is_last = len(reference.pieces) * (step + 1) == reference.block.steps
    return step >= reference.fine_steps and step % 2 == 0 and not is_last


@inline_by_numba
def _keep_up(reference: Reference, increments: Floats, step: int) -> None:
    own, pieces = reference.block.diffusion.increments, len(reference.pieces)
    end = pieces * (step + 1)
    if step < reference.fine_steps:
        _cut_into_pieces(
            reference.block.tree, increments, reference.lanes, end - pieces, reference.pieces
        )
        first, stride = end - pieces, 1
    else:
        if step % 2 == 0:
            fill(flat(own), 0.0)
        for n in range(reference.lanes.size):
            for i in range(own.shape[0]):
                own[i, n] += increments[i, reference.lanes[n]]
        if _waits(reference, step):
            return
        first = pieces * (step - step % 2)
        stride = end - first
    for start in range(first, end, stride):
        if stride == 1:
            copy(flat(own), flat(reference.pieces[start - first]))
        scheme = reference.scheme if start else reference.first_scheme
        call(reference.block.take_step, (reference.block, scheme, start, start + stride, first))


@inline_by_numba
def follow(reference: Reference, run: Block, step: int, shared: SharedReference, at: int) -> None:
    """Y has just taken `step`. `at` is that step's index in `shared`."""
    stepped, chart, distances = reference.block.state.x, reference.block.chart, reference.distances
    if not (shared.known.size and shared.known[at]):
        _keep_up(reference, run.diffusion.increments, step)
    if shared.known.size:
        if not shared.known[at]:
            copy(flat(shared.x[at]), flat(stepped))
        stepped, shared.known[at] = shared.x[at], 1
    if _waits(reference, step):
        return
    x, y = stepped, reference.pieces[0]
    for i in range(x.shape[0]):
        for n in range(reference.lanes.size):
            y[i, n] = run.state.x[i, reference.lanes[n]]
    if chart.position.operands.size:
        evaluate(chart.position, y, 0.0, y)
        evaluate(chart.position, stepped, 0.0, chart.x)
        x = chart.x
    quarter = (QUARTERS * (step + 1) - 1) // run.steps
    if quarter != distances.quarter[0]:
        begin_quarter(distances, run.field.chain.strength, quarter)
    for n in range(reference.lanes.size):
        add_time(distances, n, y, run.monitor.ranking[reference.lanes[n]], x, stepped)


@helper
def is_running(reference: Reference) -> bool:
    """X goes on where Y is lost, to show whether the model or the scheme is to blame."""
    running = False
    for n in range(reference.lanes.size):
        running |= not math.isnan(reference.block.state.x[0, n])
    return running
