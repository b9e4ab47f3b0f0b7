"""The checks that follow every step: the smallest gap, crossings, and paths that must stop."""

import math
from typing import NamedTuple

import numpy as np

from .jit import Floats, Ints, helper
from .program import fill
from .state import State

# Rows of `Watch.counts`.
CROSSINGS, FIRST_STEP, FIRST_LOWER, FIRST_UPPER, STOP_STEP, STOP_CAUSE = range(6)
OVERFLOWED, UNRESOLVED = 1, 2


class Watch(NamedTuple):
    keeps_order: bool
    sorts: bool
    smallest: Floats  # (lanes,): the smallest signed gap so far
    counts: Ints  # (6, lanes)
    ranking: Ints  # (lanes, d): the particles from the lowest to the highest
    shuffled: Ints  # (lanes,): whether the ranking may differ from the labels
    frame_gap: Floats  # (lanes,): the smallest gap since the last saved frame
    frame_crossings: Ints  # (lanes, 3): the crossings since then, and the first one's pair
    work: Floats  # (2, lanes), scratch


def new_watch(d: int, lanes: int, keeps_order: bool, sorts: bool) -> Watch:
    return Watch(
        keeps_order=keeps_order,
        sorts=sorts,
        smallest=np.full(lanes, np.inf),
        counts=np.zeros((6, lanes), np.int64),
        ranking=np.tile(np.arange(d, dtype=np.int64), (lanes, 1)),
        shuffled=np.zeros(lanes, np.int64),
        frame_gap=np.full(lanes, np.inf),
        frame_crossings=np.zeros((lanes, 3), np.int64),
        work=np.empty((2, lanes)),
    )


@helper
def _count_crossing(watch: Watch, x: Floats, lane: int, step: int) -> None:
    """A crossing is a step that changes the ranking, so a swapped pair counts once, not forever."""
    ranking, counts, recent = watch.ranking[lane], watch.counts, watch.frame_crossings[lane]
    counted = False
    highest = x[ranking[0], lane]
    for rank in range(1, ranking.size):
        particle = ranking[rank]
        position = x[particle, lane]
        if position > highest:
            highest = position
            continue
        if not counted:
            counted = True
            other = ranking[rank - 1]
            lower, upper = min(particle, other) + 1, max(particle, other) + 1
            if counts[CROSSINGS, lane] == 0:
                counts[FIRST_STEP, lane] = step
                counts[FIRST_LOWER, lane], counts[FIRST_UPPER, lane] = lower, upper
            if recent[0] == 0:
                recent[1], recent[2] = lower, upper
            recent[0] += 1
            counts[CROSSINGS, lane] += 1
        slot = rank
        while slot > 0 and x[ranking[slot - 1], lane] > position:
            ranking[slot] = ranking[slot - 1]
            slot -= 1
        ranking[slot] = particle


@helper
def observe(watch: Watch, state: State, step: int) -> int:
    """Check the state after `step` (from 1), and return how many lanes still run."""
    x, gap, poison = state.x, watch.work[0], watch.work[1]
    d, lanes = x.shape
    fill(gap, math.inf)
    fill(poison, 0.0)
    for i in range(d - 1):
        for lane in range(lanes):
            difference = x[i + 1, lane] - x[i, lane]
            gap[lane] = min(gap[lane], difference)
            poison[lane] += 0.0 * difference
    running = 0
    for lane in range(lanes):
        # A scheme that keeps order ties two particles only when float64 cannot tell them apart.
        tied = watch.keeps_order and gap[lane] == 0
        if poison[lane] != 0 or tied:
            if watch.counts[STOP_STEP, lane] == 0:
                watch.counts[STOP_STEP, lane] = step
                unresolved = poison[lane] == 0 or state.unsolved[lane]
                watch.counts[STOP_CAUSE, lane] = UNRESOLVED if unresolved else OVERFLOWED
            for i in range(d):
                x[i, lane] = state.hidden[i, lane] = math.nan
            continue
        running += 1
        watch.smallest[lane] = min(watch.smallest[lane], gap[lane])
        watch.frame_gap[lane] = min(watch.frame_gap[lane], gap[lane])
        if gap[lane] <= 0 or watch.shuffled[lane]:
            _count_crossing(watch, x, lane, step)
            watch.shuffled[lane] = gap[lane] <= 0 and not watch.sorts
            if watch.sorts:
                _relabel(x, lane, watch.ranking[lane], state.work[0])
    return running


@helper
def _relabel(x: Floats, lane: int, ranking: Ints, spare: Floats) -> None:
    for rank in range(ranking.size):
        spare[rank, lane] = x[ranking[rank], lane]
    for rank in range(ranking.size):
        x[rank, lane], ranking[rank] = spare[rank, lane], rank
