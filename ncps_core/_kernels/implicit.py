"""Solves z = r + h·F(z), by Newton's method from the solution in which only neighbours repel.

The unknowns are the gaps of z and the shift z − r, each kept to its own relative precision. A lane
stops changing when it has converged, so it never feels the other lanes.
"""

from . import tridiagonal
from .far_springs import (
    ANCHOR,
    FIRST_FREE_LANE_WORK,
    FIRST_FREE_WORK,
    LEFT_OVER,
    LINK,
    MOVE,
    PIVOT,
    RESIDUAL,
    add_far_pairs,
    conjugate_gradients,
)
from .gaps import place
from .jit import Floats, flat, helper
from .neighbours import (
    ACTIVE,
    CARRY,
    GAPS,
    MOST_ITERATIONS,
    TARGET,
    TOLERANCE,
    WANTED,
    neighbour_gaps,
    store_solution,
)
from .program import copy, fill
from .state import Pairs, State

_SHIFT, _INVERSE_GAP, _PUSH = range(FIRST_FREE_WORK, FIRST_FREE_WORK + 3)
_GROWTH, _SHRINKAGE, _LENGTH = range(FIRST_FREE_LANE_WORK, FIRST_FREE_LANE_WORK + 3)

_GUESS_TOLERANCE = 1e-3
_LARGEST_LOSS = 0.9


@helper
def _linearise_neighbours(pairs: Pairs, work: Floats, h: float) -> None:
    gaps, inverse, link = flat(work[GAPS][:-1]), flat(work[_INVERSE_GAP]), flat(work[LINK])
    from_below, from_above = flat(work[_PUSH]), flat(work[_PUSH][1:])
    gamma, shift = pairs.weights[pairs.starts[1] :], flat(work[_SHIFT])
    residual = flat(work[RESIDUAL])
    for m in range(gaps.size):
        reciprocal = 1.0 / gaps[m]
        push = h * gamma[m] * reciprocal
        inverse[m], from_above[m], link[m] = reciprocal, push, push * reciprocal
    for m in range(gaps.size):
        residual[m] = from_below[m] - from_above[m] - shift[m]
    for m in range(gaps.size, residual.size):
        residual[m] = from_below[m] - shift[m]


@helper
def _measure_move(work: Floats, growth: Floats, shrinkage: Floats) -> None:
    """The largest relative growth and shrinkage of a gap under MOVE."""
    move, inverse = work[MOVE], work[_INVERSE_GAP]
    fill(growth, 0.0)
    fill(shrinkage, 0.0)
    for i in range(move.shape[0] - 1):
        for lane in range(growth.size):
            change = (move[i + 1, lane] - move[i, lane]) * inverse[i, lane]
            growth[lane] = max(growth[lane], change)
            shrinkage[lane] = max(shrinkage[lane], -change)


@helper
def _take_move(work: Floats, by_lane: Floats) -> bool:
    """Step, cut so that no gap loses more than 90%. Says whether any lane needs another."""
    move, gaps, shift = work[MOVE], work[GAPS], work[_SHIFT]
    active, length, left_over = by_lane[ACTIVE], by_lane[_LENGTH], by_lane[LEFT_OVER]
    growth, shrinkage = by_lane[_GROWTH], by_lane[_SHRINKAGE]
    d, lanes = move.shape
    _measure_move(work, growth, shrinkage)
    busy = False
    for lane in range(lanes):
        length[lane] = active[lane] * _LARGEST_LOSS / max(shrinkage[lane], _LARGEST_LOSS)
        change = max(growth[lane], shrinkage[lane])
        active[lane] *= change * max(change, left_over[lane]) > TOLERANCE
        busy |= active[lane] != 0
    for i in range(d):
        for lane in range(lanes):
            shift[i, lane] += length[lane] * move[i, lane]
    for i in range(d - 1):
        for lane in range(lanes):
            gaps[i, lane] += length[lane] * (move[i + 1, lane] - move[i, lane])
    return busy


@helper
def _first_guess(pairs: Pairs, state: State, h: float) -> None:
    work, by_lane = state.work, state.lane_work
    neighbour_gaps(pairs, state, h, _GUESS_TOLERANCE)
    lower, upper = flat(work[TARGET]), flat(work[TARGET][1:])
    gaps, widening = flat(work[GAPS]), flat(work[MOVE])
    for m in range(upper.size):
        widening[m] = gaps[m] - (upper[m] - lower[m])
    fill(by_lane[_LENGTH], 0.0)
    place(work[MOVE], by_lane[_LENGTH], work[_SHIFT], by_lane[CARRY])
    copy(by_lane[ACTIVE], by_lane[WANTED])
    fill(work[_PUSH][0], 0.0)
    fill(work[LINK][-1], 0.0)


@helper
def _newton(pairs: Pairs, state: State, h: float) -> None:
    work, by_lane = state.work, state.lane_work
    growth, shrinkage, carry = by_lane[_GROWTH], by_lane[_SHRINKAGE], by_lane[CARRY]
    _first_guess(pairs, state, h)
    for _ in range(MOST_ITERATIONS):
        _linearise_neighbours(pairs, work, h)
        add_far_pairs(pairs, state, h)
        tridiagonal.factor(work[ANCHOR], work[LINK], work[PIVOT], carry)
        tridiagonal.solve(work[LINK], work[PIVOT], work[RESIDUAL], work[MOVE], carry)
        # Solve no more exactly than Newton's own error, or the tolerance, can use.
        _measure_move(work, growth, shrinkage)
        for lane in range(growth.size):
            change = max(growth[lane], shrinkage[lane])
            by_lane[LEFT_OVER, lane] = min(max(change, 0.1 * TOLERANCE / change), 0.03)
        conjugate_gradients(pairs, state, h)
        if not _take_move(work, by_lane):
            break


@helper
def solve_all_pairs(pairs: Pairs, state: State, h: float) -> None:
    """Solve z = x + h·b + n + h·F(z), into x, on the WANTED lanes."""
    target, x = flat(state.work[TARGET]), flat(state.x)
    drift, noise = flat(state.drift), flat(state.noise)
    for m in range(x.size):
        target[m] = x[m] + h * drift[m] + noise[m]
    if pairs.reach == 1:
        neighbour_gaps(pairs, state, h, TOLERANCE)
    else:
        _newton(pairs, state, h)
    store_solution(state)
