"""Signs, on every path, that a step is unstable for the drift or has jumped over a pole.

They are only suspicions. Python examines what is kept here.
"""

import math
from typing import NamedTuple

import numpy as np

from ..program import Program, evaluate
from ..runtime.arrays import aligned, copy, fill
from ..runtime.jit import Floats, flat, helper, inline_by_numba

OVERSHOOTS_IN_A_ROW = 2
LARGE_OVERSHOOT = 0.1  # of the particles' spread; less is only chatter at a jump or a cusp


class Overshoots(NamedTuple):
    """Steps over which the drift's slope is below −2/h, Euler's limit of stability."""

    last_x: Floats  # (d, lanes), or empty without a drift
    last_drift: Floats
    in_a_row: Floats  # (lanes,): stays once it is OVERSHOOTS_IN_A_ROW
    before_x: Floats  # (d, lanes): before the overshoots began
    before_t: Floats  # (lanes,)
    during_x: Floats  # (d, lanes): when they were counted, or the last before the path stopped
    during_t: Floats  # (lanes,)
    excess: Floats  # (lanes,), scratch


class PoleSteps(NamedTuple):
    """For each path, the step over a possible pole at which |b| + |σ| was largest."""

    region: Program  # empty without a possible pole
    last_region: Floats  # (d, lanes)
    next_region: Floats  # (d, lanes), scratch
    from_x: Floats  # (d, lanes), scratch
    strength: Floats  # (lanes,): 0 if there was none
    particle: Floats  # (lanes,)
    start: Floats  # (2, lanes): x and t
    end: Floats  # (2, lanes)


def new_overshoots(d: int, lanes: int, has_drift: bool) -> Overshoots:
    rows = d if has_drift else 0
    return Overshoots(
        last_x=aligned(rows, lanes),
        last_drift=aligned(rows, lanes),
        in_a_row=np.zeros(lanes),
        before_x=aligned(rows, lanes),
        before_t=np.zeros(lanes),
        during_x=aligned(rows, lanes),
        during_t=np.zeros(lanes),
        excess=np.zeros(lanes),
    )


def new_pole_steps(region: Program, d: int, lanes: int) -> PoleSteps:
    rows = d if region.operands.size else 0
    return PoleSteps(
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
def watch_overshoots(
    overshoots: Overshoots, x: Floats, drift: Floats, t: float, h: float, is_first: bool
) -> None:
    d, lanes = x.shape
    last_x, last_drift, excess = overshoots.last_x, overshoots.last_drift, overshoots.excess
    fill(excess, 0.0)
    for i in range(d):
        for lane in range(lanes):
            move, change = x[i, lane] - last_x[i, lane], h * (drift[i, lane] - last_drift[i, lane])
            least = max(2.0 * abs(move), LARGE_OVERSHOOT * abs(x[d - 1, lane] - x[0, lane]))
            excess[lane] += 1.0 if change * move < 0 and abs(change) > least else 0.0
    for lane in range(lanes):
        if overshoots.in_a_row[lane] >= OVERSHOOTS_IN_A_ROW or math.isnan(x[0, lane]):
            excess[lane] = -1.0
            continue
        excess[lane] *= not is_first
        overshoots.in_a_row[lane] = overshoots.in_a_row[lane] + 1 if excess[lane] else 0.0
        overshoots.during_t[lane] = t
        overshoots.before_t[lane] = overshoots.before_t[lane] if excess[lane] else t
    for i in range(d):
        for lane in range(lanes):
            overshoots.during_x[i, lane] = (
                x[i, lane] if excess[lane] >= 0 else overshoots.during_x[i, lane]
            )
        for lane in range(lanes):
            overshoots.before_x[i, lane] = (
                x[i, lane] if excess[lane] == 0 else overshoots.before_x[i, lane]
            )
    copy(flat(last_x), flat(x))
    copy(flat(last_drift), flat(drift))


@inline_by_numba
def note_step_start(pole_steps: PoleSteps, x: Floats, t: float, is_first: bool) -> None:
    if is_first:
        evaluate(pole_steps.region, x, t, pole_steps.last_region)
    copy(flat(pole_steps.from_x), flat(x))


@inline_by_numba
def note_pole_step(
    pole_steps: PoleSteps, x: Floats, drift: Floats, sigma: Floats, t: float, next_t: float
) -> None:
    evaluate(pole_steps.region, x, next_t, pole_steps.next_region)
    last, now, changed = flat(pole_steps.last_region), flat(pole_steps.next_region), False
    for m in range(now.size):
        changed |= abs(now[m] - last[m]) > 0
    if not changed:
        return
    for m in range(now.size):
        i, lane = divmod(m, x.shape[1])
        strength = 1.0 + abs(drift[i, lane]) + abs(sigma[i, lane])
        if abs(now[m] - last[m]) > 0 and pole_steps.strength[lane] < strength < math.inf:
            pole_steps.strength[lane], pole_steps.particle[lane] = strength, i
            pole_steps.start[0, lane], pole_steps.start[1, lane] = pole_steps.from_x[i, lane], t
            pole_steps.end[0, lane], pole_steps.end[1, lane] = x[i, lane], next_t
    copy(last, now)
