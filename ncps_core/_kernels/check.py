"""Some lanes of a block once more, as X, on the same Brownian path: the measure of their error.

X takes twice the step, which is cheap. A run's first steps hold its ties and its fastest
transients, where that would be as wrong as the run itself, so there X takes several to each.
"""

import math
from typing import NamedTuple

from .block import Block, take_step
from .brownian import draw
from .jit import Floats, Ints, flat, helper
from .program import copy, fill

FINE_STEPS, PIECES = 8, 4


class Check(NamedTuple):
    block: Block  # X, on a grid that is PIECES times finer
    first_scheme: int
    scheme: int
    lanes: Ints  # (checked,); empty without a check
    distance: Floats  # (checked,): the largest ‖Y − X‖² so far
    spread: Floats  # (checked,): the largest ‖X − mean(X)‖² so far
    pieces: Floats  # (PIECES, d, checked), scratch


@helper
def _cut_into_pieces(check: Check, whole: Floats, first: int) -> None:
    """The seed's own bridge, shifted so that it ends at `whole` if that is the user's."""
    pieces = check.pieces
    for piece in range(PIECES):
        draw(check.block.tree, first + piece, piece > 0, pieces[piece])
    for n in range(check.lanes.size):
        for i in range(whole.shape[0]):
            missing = whole[i, check.lanes[n]]
            for piece in range(PIECES):
                missing -= pieces[piece, i, n]
            for piece in range(PIECES):
                pieces[piece, i, n] += missing / PIECES


@helper
def _measure(check: Check, y: Floats) -> None:
    x = check.block.state.x
    d = x.shape[0]
    for n in range(check.lanes.size):
        mean = distance = spread = 0.0
        for i in range(d):
            mean += x[i, n]
        mean /= d
        for i in range(d):
            distance += (y[i, check.lanes[n]] - x[i, n]) ** 2
            spread += (x[i, n] - mean) ** 2
        if distance + spread < math.inf:
            check.distance[n] = max(check.distance[n], distance)
            check.spread[n] = max(check.spread[n], spread)


@helper
def follow(check: Check, y: Floats, increments: Floats, step: int) -> None:
    """Y has just taken `step`, on these increments. An odd last step is taken alone."""
    own, end = check.block.diffusion.increments, PIECES * (step + 1)
    if step < FINE_STEPS:
        _cut_into_pieces(check, increments, end - PIECES)
        first, stride = end - PIECES, 1
    else:
        if step % 2 == 0:
            fill(flat(own), 0.0)
        for n in range(check.lanes.size):
            for i in range(own.shape[0]):
                own[i, n] += increments[i, check.lanes[n]]
        if step % 2 == 0 and end < check.block.steps:
            return
        first = PIECES * (step - step % 2)
        stride = end - first
    for start in range(first, end, stride):
        if stride == 1:
            copy(flat(own), flat(check.pieces[start - first]))
        scheme = check.scheme if start else check.first_scheme
        take_step(check.block, scheme, start, start + stride, 0)
    _measure(check, y)
