"""The checks that follow every step: the smallest gap, crossings, and paths that must stop."""

import math
from typing import NamedTuple

import numpy as np

from ..gaps import Chain
from ..runtime.arrays import fill
from ..runtime.jit import Floats, Ints, helper, inline_by_numba
from .order import crossed_pair, folded_crossed_pair, put_in_order

# Rows of `OrderMonitor.counts`.
CROSSINGS, FIRST_STEP, FIRST_LOWER, FIRST_UPPER, DIVERGED_STEP, DIVERGED_CAUSE = range(6)
OVERFLOWED, UNRESOLVED, LOST_BEFORE = 1, 2, 3


class OrderMonitor(NamedTuple):
    keeps_order: bool
    sorts: bool
    smallest: Floats  # (lanes,): the smallest signed gap so far
    counts: Ints  # (6, lanes)
    ranking: Ints  # (lanes, d): the particles from the lowest to the highest
    shuffled: Ints  # (lanes,): whether the ranking may differ from the labels
    frame_gap: Floats  # (lanes,): the smallest gap since the last saved frame
    frame_crossings: Ints  # (lanes, 3): the crossings since then, and the first one's pair
    gap: Floats  # (lanes,), scratch
    lost: Floats  # (lanes,), scratch: NaN if any position is not finite, and else 0
    column: Floats  # (d,), scratch


def new_order_monitor(d: int, lanes: int, keeps_order: bool, sorts: bool) -> OrderMonitor:
    return OrderMonitor(
        keeps_order=keeps_order,
        sorts=sorts,
        smallest=np.full(lanes, np.inf),
        counts=np.zeros((6, lanes), np.int64),
        ranking=np.arange(d, dtype=np.int64)[None].repeat(lanes, axis=0),
        shuffled=np.zeros(lanes, np.int64),
        frame_gap=np.full(lanes, np.inf),
        frame_crossings=np.zeros((lanes, 3), np.int64),
        gap=np.empty(lanes),
        lost=np.empty(lanes),
        column=np.empty(d),
    )


@inline_by_numba
def _follow_order(
    monitor: OrderMonitor, chain: Chain, x: Floats, before: Floats, lane: int, step: int
) -> None:
    """A crossing is a step that changes the order, so a swapped pair counts once, not forever."""
    ranking, counts, recent = monitor.ranking[lane], monitor.counts, monitor.frame_crossings[lane]
    if before.size:
        lower, upper = folded_crossed_pair(chain, before, x, lane, ranking, monitor.column)
    else:
        for i in range(ranking.size):
            monitor.column[i] = x[i, lane]
        lower, upper = crossed_pair(monitor.column, ranking)
    if upper:
        if counts[CROSSINGS, lane] == 0:
            counts[FIRST_STEP, lane] = step
            counts[FIRST_LOWER, lane], counts[FIRST_UPPER, lane] = lower, upper
        if recent[0] == 0:
            recent[1], recent[2] = lower, upper
        recent[0] += 1
        counts[CROSSINGS, lane] += 1
    if monitor.sorts:
        put_in_order(chain, x, lane, ranking, monitor.column)


@inline_by_numba
def _find_smallest_gaps(x: Floats, gaps: Floats, lost: Floats) -> None:
    d, lanes = x.shape
    if lanes == 1:
        smallest, nan_check = math.inf, 0.0
        for i in range(d - 1):
            difference = x[i + 1, 0] - x[i, 0]
            smallest, nan_check = min(smallest, difference), nan_check + 0.0 * difference
        gaps[0], lost[0] = smallest, nan_check
        return
    fill(gaps, math.inf)
    fill(lost, 0.0)
    for i in range(d - 1):
        for lane in range(lanes):
            difference = x[i + 1, lane] - x[i, lane]
            gaps[lane] = min(gaps[lane], difference)
            lost[lane] += 0.0 * difference


@helper
def observe(
    monitor: OrderMonitor,
    chain: Chain,
    x: Floats,
    hidden: Floats,
    before: Floats,
    unsolved: Ints,
    step: int,
) -> int:
    """Check the state after `step` (from 1), and return how many lanes still run."""
    gaps, lost = monitor.gap, monitor.lost
    d, lanes = x.shape
    _find_smallest_gaps(x, gaps, lost)
    if chain.ring:
        for lane in range(lanes):
            gaps[lane] = min(gaps[lane], chain.span - (x[d - 1, lane] - x[0, lane]))
    running = 0
    for lane in range(lanes):
        gap = gaps[lane]
        # A scheme that keeps order ties two particles only when float64 cannot tell them apart.
        if lost[lane] != 0 or (monitor.keeps_order and gap <= 0):
            if monitor.counts[DIVERGED_STEP, lane] == 0:
                monitor.counts[DIVERGED_STEP, lane] = step
                unresolved = lost[lane] == 0 or unsolved[lane]
                monitor.counts[DIVERGED_CAUSE, lane] = UNRESOLVED if unresolved else OVERFLOWED
            for i in range(d):
                x[i, lane] = hidden[i, lane] = math.nan
            continue
        running += 1
        is_disordered = gap < 0 or (gap == 0 and chain.strength[1, 0] > 0)  # free ones may tie
        if chain.low_wall:  # a particle may touch a wall, but not pass it
            to_wall = min(x[0, lane], chain.span - x[d - 1, lane])
            gap, is_disordered = min(gap, to_wall), is_disordered or to_wall < 0
        monitor.smallest[lane] = min(monitor.smallest[lane], gap)
        monitor.frame_gap[lane] = min(monitor.frame_gap[lane], gap)
        if is_disordered or monitor.shuffled[lane]:
            _follow_order(monitor, chain, x, before, lane, step)
            monitor.shuffled[lane] = is_disordered and not monitor.sorts
    return running
