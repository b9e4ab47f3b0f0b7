"""The part of Newton's system that couples particles which are not neighbours.

Distances are sums of gaps, not differences of positions: they keep their relative precision in a
tight cluster far from the origin.
"""

import math

from . import tridiagonal
from .jit import Floats, flat, helper
from .neighbours import ACTIVE, CARRY, GAPS
from .program import copy, fill
from .state import Pairs, State

# Rows of `State.work` and `State.lane_work` that this file shares with `implicit`.
LINK, ANCHOR, PIVOT, RESIDUAL, MOVE = range(2, 7)
LEFT_OVER = 4
_DISTANCE, _LOWER, _SPARE, _SEARCH, _PRODUCT = range(7, 12)
_ENERGY, _FIRST_ENERGY, _GOAL, _DOT = range(5, 9)
FIRST_FREE_WORK, FIRST_FREE_LANE_WORK = 12, 9


@helper
def add_far_pairs(pairs: Pairs, state: State, h: float) -> None:
    """Add the far pairs' force to the residual, and make the anchors from their stiffness."""
    work = state.work
    distance, push_on_lower, held_lower = (
        flat(work[_DISTANCE]),
        flat(work[_LOWER]),
        flat(work[_SPARE]),
    )
    copy(distance, flat(work[GAPS]))
    fill(push_on_lower, 0.0)
    fill(held_lower, 0.0)
    fill(flat(work[ANCHOR]), 1.0)
    for k in range(2, pairs.reach + 1):
        push_on_upper, held_upper = flat(work[RESIDUAL][k:]), flat(work[ANCHOR][k:])
        gap, gamma = flat(work[GAPS][k - 1 :]), pairs.weights[pairs.starts[k] :]
        push, stiffness = flat(work[_SEARCH]), flat(work[_PRODUCT])
        # Two loops: with all these arrays in one, LLVM gives up on proving them distinct.
        for m in range(push_on_upper.size):
            distance[m] += gap[m]
            inverse = 1.0 / distance[m]
            push[m] = h * gamma[m] * inverse
            stiffness[m] = push[m] * inverse
        for m in range(push_on_upper.size):
            push_on_upper[m] += push[m]
            push_on_lower[m] += push[m]
        for m in range(push_on_upper.size):
            held_upper[m] += stiffness[m]
            held_lower[m] += stiffness[m]
    residual, anchor = flat(work[RESIDUAL]), flat(work[ANCHOR])
    for m in range(residual.size):
        residual[m] -= push_on_lower[m]
        anchor[m] += held_lower[m]


@helper
def _apply_hessian(pairs: Pairs, work: Floats, h: float) -> None:
    search, distance, link = flat(work[_SEARCH]), flat(work[_DISTANCE]), flat(work[LINK])
    on_lower, product = flat(work[_LOWER]), flat(work[_PRODUCT])
    copy(distance, flat(work[GAPS]))
    copy(product, search)
    fill(on_lower, 0.0)
    upper, on_upper = flat(work[_SEARCH][1:]), flat(work[_PRODUCT][1:])
    for m in range(upper.size):
        on_lower[m] = link[m] * (upper[m] - search[m])
        on_upper[m] += on_lower[m]
    for k in range(2, pairs.reach + 1):
        upper, on_upper = flat(work[_SEARCH][k:]), flat(work[_PRODUCT][k:])
        gap, gamma = flat(work[GAPS][k - 1 :]), pairs.weights[pairs.starts[k] :]
        for m in range(upper.size):
            apart = distance[m] + gap[m]
            pull = h * gamma[m] * (upper[m] - search[m]) / (apart * apart)
            distance[m] = apart
            on_upper[m] += pull
            on_lower[m] += pull
    for m in range(product.size):
        product[m] -= on_lower[m]


@helper
def _lane_dots(a: Floats, b: Floats, out: Floats) -> None:
    fill(out, 0.0)
    for i in range(a.shape[0]):
        for lane in range(out.size):
            out[lane] += a[i, lane] * b[i, lane]


@helper
def conjugate_gradients(pairs: Pairs, state: State, h: float) -> None:
    """Turn the tridiagonal solution in MOVE into the full one.

    LEFT_OVER holds the share of the residual that each lane may keep, and then the share it kept.
    """
    work, by_lane = state.work, state.lane_work
    move, residual, search, product = work[MOVE], work[RESIDUAL], work[_SEARCH], work[_PRODUCT]
    energy, first, goal = by_lane[_ENERGY], by_lane[_FIRST_ENERGY], by_lane[_GOAL]
    dot, left_over, eased = by_lane[_DOT], by_lane[LEFT_OVER], work[_SPARE]
    d, lanes = move.shape
    copy(flat(search), flat(move))
    fill(flat(move), 0.0)
    _lane_dots(residual, search, energy)
    for lane in range(lanes):
        first[lane] = energy[lane]
        goal[lane] = energy[lane] * left_over[lane] ** 2 if by_lane[ACTIVE, lane] else math.inf
    for _ in range(2 * d + 20):
        busy = False
        for lane in range(lanes):
            busy |= energy[lane] > goal[lane]
        if not busy:
            break
        _apply_hessian(pairs, work, h)
        _lane_dots(search, product, dot)
        for lane in range(lanes):
            dot[lane] = energy[lane] / dot[lane] if energy[lane] > goal[lane] else 0.0
        for i in range(d):
            for lane in range(lanes):
                move[i, lane] += dot[lane] * search[i, lane]
            for lane in range(lanes):
                residual[i, lane] -= dot[lane] * product[i, lane]
        tridiagonal.solve(work[LINK], work[PIVOT], residual, eased, by_lane[CARRY])
        _lane_dots(residual, eased, dot)
        for lane in range(lanes):
            before, energy[lane] = energy[lane], dot[lane]
            dot[lane] = dot[lane] / before if before > goal[lane] else 0.0
        for i in range(d):
            for lane in range(lanes):
                search[i, lane] = eased[i, lane] + dot[lane] * search[i, lane]
    for lane in range(lanes):
        left_over[lane] = math.sqrt(energy[lane] / first[lane]) if energy[lane] > 0 else 0.0
