"""The arrays of the fast multipole sum; see `summation`."""

from typing import NamedTuple

import numpy as np

from ...runtime.arrays import aligned
from ...runtime.jit import Floats, Ints
from ...runtime.work_queue import new_queue

NODES = 24  # the Chebyshev points that stand for a box
LEAF = 2 * NODES  # the particles in a smallest box
MOST_THREADS = 8

# Rows of `Boxes.points`. A position is the double-double number HIGH + LOW.
HIGH, LOW, DISTANT_STIFFNESS = range(3)
# Rows of `Boxes.columns`.
WEIGHT, SUM = range(2)
# A row of `Boxes.tree`: the nodes' offsets from the centre, their weights, and then these.
CENTRE, RADIUS = 2 * NODES, 2 * NODES + 1


class Boxes(NamedTuple):
    """Box 1 is the root, and box n has the halves 2n and 2n + 1. `room` is d in whole leaves."""

    d: int
    depth: int  # the first leaf is box 2^depth
    points: Floats  # (lanes, 3, room): sorted, and scaled to a size of about 1
    scales: Floats  # (lanes,): that power of 2; 0 if the direct sum must do, and NaN if none can
    columns: Floats  # (2, room)
    tree: Floats  # (boxes, 2·NODES + 8)
    order: Ints  # (2, d): the particles from the lowest to the highest, and scratch
    kept: Floats  # (2, d, lanes): what a sum is added to
    series: Floats  # (threads, depth + 2, NODES): the local expansion in a box of each level
    near: Ints  # (threads, boxes + depth + 1): the boxes near each of those, and then their counts
    queue: Ints  # see `work_queue`


def new_boxes(d: int, lanes: int) -> Boxes:
    leaves = -(-d // LEAF)
    depth = (leaves - 1).bit_length()
    return Boxes(
        d=d,
        depth=depth,
        points=aligned(lanes, 3, leaves * LEAF),
        scales=np.zeros(lanes),
        columns=aligned(2, leaves * LEAF),
        tree=aligned(2 << depth, 2 * NODES + 8),
        order=np.zeros((2, d), np.int64),
        kept=aligned(2, d, lanes),
        series=aligned(MOST_THREADS, depth + 2, NODES),
        near=np.zeros((MOST_THREADS, (2 << depth) + depth + 1), np.int64),
        queue=new_queue(),
    )


NO_BOXES = new_boxes(1, 1)
