"""What a scheme's step is given."""

import math
from typing import NamedTuple

import numpy as np

from .jit import Floats, Ints

WORK_ARRAYS = 15
LANE_ARRAYS = 12


class Pairs(NamedTuple):
    """γ, stored by diagonals and repeated for each lane."""

    reach: int  # the largest |i − j| with γᵢⱼ > 0
    largest: float
    uniform: bool
    weights: Floats  # diagonal k, as (d − k, lanes) flattened, begins at starts[k]
    starts: Ints


class State(NamedTuple):
    x: Floats  # (d, lanes): the step replaces it
    drift: Floats  # (d, lanes): b at the start of the step
    noise: Floats  # (d, lanes): σ·ΔW
    hidden: Floats  # (d, lanes): kept between steps and in checkpoints; starts as x
    flagged: Ints  # (lanes,): counts the steps that the scheme's `flag_note` is about
    unsolved: Ints  # (lanes,): set where an implicit solve gave up
    work: Floats  # (WORK_ARRAYS, d, lanes), scratch
    lane_work: Floats  # (LANE_ARRAYS, lanes), scratch


def aligned(*shape: int) -> Floats:
    """Zeros that begin on a cache line, so that a vector load does not touch two."""
    size = math.prod(shape)
    room = np.zeros(size + 7)
    start = -room.__array_interface__["data"][0] // 8 % 8
    return room[start : start + size].reshape(shape)


def _repeated(values: Floats, lanes: int) -> Floats:
    out = aligned(values.size, lanes)
    out[:] = values[:, None]
    return out


def new_pairs(gamma: float | Floats, d: int, lanes: int) -> Pairs:
    if isinstance(gamma, float):
        return Pairs(
            d - 1, gamma, True, _repeated(np.full(d, gamma), lanes).ravel(), np.zeros(d, np.int64)
        )
    diagonals = [np.diagonal(gamma, k) for k in range(d)]
    reach = max(k for k in range(1, d) if diagonals[k].any())
    # One diagonal of zeros past the reach: the semi-discrete βᵢ compares each with the next.
    kept = diagonals[: reach + 2]
    starts = np.cumsum([0] + [diagonal.size * lanes for diagonal in kept], dtype=np.int64)
    return Pairs(
        reach, float(gamma.max()), False, _repeated(np.concatenate(kept), lanes).ravel(), starts
    )


def new_state(x0: Floats, lanes: int) -> State:
    return State(
        x=_repeated(x0, lanes),
        drift=aligned(x0.size, lanes),
        noise=aligned(x0.size, lanes),
        hidden=_repeated(x0, lanes),
        flagged=np.zeros(lanes, np.int64),
        unsolved=np.zeros(lanes, np.int64),
        work=aligned(WORK_ARRAYS, x0.size, lanes),
        lane_work=aligned(LANE_ARRAYS, lanes),
    )
