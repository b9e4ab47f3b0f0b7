"""Signs, on every path, that a step is unstable for the drift or has jumped over a pole.

They are only suspicions. Python examines what is kept here.
"""

import math
from typing import NamedTuple

import numpy as np

from ..program import Program, evaluate
from ..runtime.arrays import aligned, copy, fill
from ..runtime.jit import Floats, flat, helper, pasted

SWINGS_IN_A_ROW = 2
LARGE_SWING = 0.1  # of the crowd's width; less is only chatter at a jump or a cusp


class Swings(NamedTuple):
    """A swing is a step over which the drift's slope is below −2/h, so that it overshoots."""

    last_x: Floats  # (d, lanes), or empty without a drift
    last_drift: Floats
    in_a_row: Floats  # (lanes,): stays once it is SWINGS_IN_A_ROW
    calm_x: Floats  # (d, lanes): before the swings began
    calm_t: Floats  # (lanes,)
    wild_x: Floats  # (d, lanes): when they were counted, or the last before the path stopped
    wild_t: Floats  # (lanes,)
    excess: Floats  # (lanes,), scratch


class Leaps(NamedTuple):
    """Of a path's steps from one region between poles to another, that with the largest b and σ."""

    region: Program  # empty without a possible pole
    last_region: Floats  # (d, lanes)
    next_region: Floats  # (d, lanes), scratch
    from_x: Floats  # (d, lanes), scratch
    strength: Floats  # (lanes,): 0 if there was none
    particle: Floats  # (lanes,)
    start: Floats  # (2, lanes): x and t
    end: Floats  # (2, lanes)


def new_swings(d: int, lanes: int, has_drift: bool) -> Swings:
    rows = d if has_drift else 0
    return Swings(
        last_x=aligned(rows, lanes),
        last_drift=aligned(rows, lanes),
        in_a_row=np.zeros(lanes),
        calm_x=aligned(rows, lanes),
        calm_t=np.zeros(lanes),
        wild_x=aligned(rows, lanes),
        wild_t=np.zeros(lanes),
        excess=np.zeros(lanes),
    )


def new_leaps(region: Program, d: int, lanes: int) -> Leaps:
    rows = d if region.operands.size else 0
    return Leaps(
        region=region,
        last_region=aligned(rows, lanes),
        next_region=aligned(rows, lanes),
        from_x=aligned(rows, lanes),
        strength=np.zeros(lanes),
        particle=np.zeros(lanes),
        start=np.zeros((2, lanes)),
        end=np.zeros((2, lanes)),
    )


@helper
def watch_swings(
    swings: Swings, x: Floats, drift: Floats, t: float, h: float, is_first: bool
) -> None:
    d, lanes = x.shape
    last_x, last_drift, excess = swings.last_x, swings.last_drift, swings.excess
    fill(excess, 0.0)
    for i in range(d):
        for lane in range(lanes):
            move, kick = x[i, lane] - last_x[i, lane], h * (drift[i, lane] - last_drift[i, lane])
            least = max(2.0 * abs(move), LARGE_SWING * abs(x[d - 1, lane] - x[0, lane]))
            excess[lane] += 1.0 if kick * move < 0 and abs(kick) > least else 0.0
    for lane in range(lanes):
        if swings.in_a_row[lane] >= SWINGS_IN_A_ROW or math.isnan(x[0, lane]):
            excess[lane] = -1.0
            continue
        excess[lane] *= not is_first
        swings.in_a_row[lane] = swings.in_a_row[lane] + 1 if excess[lane] else 0.0
        swings.wild_t[lane] = t
        swings.calm_t[lane] = swings.calm_t[lane] if excess[lane] else t
    for i in range(d):
        for lane in range(lanes):
            swings.wild_x[i, lane] = x[i, lane] if excess[lane] >= 0 else swings.wild_x[i, lane]
        for lane in range(lanes):
            swings.calm_x[i, lane] = x[i, lane] if excess[lane] == 0 else swings.calm_x[i, lane]
    copy(flat(last_x), flat(x))
    copy(flat(last_drift), flat(drift))


@pasted
def before_leap(leaps: Leaps, x: Floats, t: float, is_first: bool) -> None:
    if is_first:
        evaluate(leaps.region, x, t, leaps.last_region)
    copy(flat(leaps.from_x), flat(x))


@pasted
def after_leap(
    leaps: Leaps, x: Floats, drift: Floats, sigma: Floats, t: float, next_t: float
) -> None:
    evaluate(leaps.region, x, next_t, leaps.next_region)
    last, now, changed = flat(leaps.last_region), flat(leaps.next_region), False
    for m in range(now.size):
        changed |= abs(now[m] - last[m]) > 0
    for m in range(now.size if changed else 0):
        i, lane = divmod(m, x.shape[1])
        strength = 1.0 + abs(drift[i, lane]) + abs(sigma[i, lane])
        if abs(now[m] - last[m]) > 0 and leaps.strength[lane] < strength < math.inf:
            leaps.strength[lane], leaps.particle[lane] = strength, i
            leaps.start[0, lane], leaps.start[1, lane] = leaps.from_x[i, lane], t
            leaps.end[0, lane], leaps.end[1, lane] = x[i, lane], next_t
    copy(last, now)
