"""Brownian increments as the leaves of binary trees.

With N = m·2ᵏ steps and m odd, each of m roots is halved k times by Brownian bridges. A node's
normal is a function of the seed, the path, the node's level and its place, so doubling N adds a
level below the same path, and a run can start at any step.
"""

import hashlib
import math
import struct
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.arrays import aligned
from ..runtime.jit import Floats, Ints, entry, flat, helper
from .normals import U64, Words, fill_normals

MOST_PATHS = 2**32 - 1  # a path's number is 32 bits of the generator's counter
LARGEST_SEED = 2**64 - 1


class Tree(NamedTuple):
    seed: Words  # (1,)
    depth: int
    root_span: float
    streams: Words  # (pairs · lanes,): the path in the high half, the particle pair in the low
    words: Words  # (2, pairs · lanes), scratch
    normals: Floats  # (2 · pairs, lanes), scratch
    pending: Floats  # (depth + 1, d, lanes): at each level, the right half that is still to come
    next_step: Ints  # (1,): the step that `pending` is for


def noise_key(seed: int, t0: float) -> int:
    """Every t0 has a key of its own, and 0 has the seed itself."""
    if not t0:
        return seed
    return int.from_bytes(hashlib.sha256(struct.pack("<Qd", seed, t0)).digest()[:8], "little")


def streams_of(d: int, paths: Ints) -> NDArray[np.uint64]:
    """One for each pair of particles of each path."""
    return (np.arange((d + 1) // 2, dtype=U64)[:, None] | (paths.astype(U64) << U64(32))).ravel()


def new_tree(seed: int, t0: float, horizon: float, steps: int, d: int, paths: Ints) -> Tree:
    """`horizon` is the run's length."""
    depth = (steps & -steps).bit_length() - 1
    pairs = (d + 1) // 2
    streams = streams_of(d, paths)
    return Tree(
        seed=np.array([noise_key(seed, t0)], U64),
        depth=depth,
        root_span=horizon / (steps >> depth),
        streams=streams,
        words=aligned(2, streams.size).view(U64),
        normals=aligned(2 * pairs, len(paths)),
        pending=aligned(depth + 1, d, len(paths)),
        next_step=np.zeros(1, np.int64),
    )


@helper
def draw(tree: Tree, step: int, out: Floats) -> None:
    """Put the increment of `step` in `out`. In sequence, that costs one normal a particle."""
    node, normals = flat(out), flat(tree.normals)
    start, follows_last = 0, step == tree.next_step[0]
    tree.next_step[0] = step + 1
    if follows_last and step & ((1 << tree.depth) - 1):
        start = tree.depth
        while not (step >> (tree.depth - start)) & 1:
            start -= 1
        waiting = flat(tree.pending[start])
        for m in range(node.size):
            node[m] = waiting[m]
        start += 1
    for level in range(start, tree.depth + 1):
        halvings = max(level - 1, 0)
        place = U64(step >> (tree.depth - halvings)) | (U64(level) << U64(56))
        fill_normals(tree.normals, tree.streams, tree.words, tree.seed[0], place)
        spread = math.sqrt(tree.root_span / (1 << halvings))
        if level == 0:
            for m in range(node.size):
                node[m] = spread * normals[m]
            continue
        if (step >> (tree.depth - level)) & 1:
            spread = -spread
        other = flat(tree.pending[level])
        for m in range(node.size):
            whole, deviation = node[m], spread * normals[m]
            node[m] = 0.5 * (whole + deviation)
            other[m] = 0.5 * (whole - deviation)


@entry
def draw_steps(tree: Tree, first: int, out: Floats) -> None:
    """`out` is (steps, d, lanes)."""
    for n in range(out.shape[0]):
        draw(tree, first + n, out[n])
