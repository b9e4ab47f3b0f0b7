"""Solves z = r + h·F_near(z), where only neighbours repel.

The unknowns are the pushes pᵢ = hγᵢ/gᵢ. Given the pushes next door, a gap is a root of a quadratic:
pᵢ = ψ(aᵢ − pᵢ₋₁ − pᵢ₊₁), with a the gaps of r. ψ is convex with a slope in (−½, 0), so Newton's
method on this system converges from any start, needs no damping, and has only positive gaps.
"""

import math

from .gaps import lane_means, place
from .jit import Floats, flat, helper
from .program import copy, fill
from .state import Pairs, State

# Rows of `State.work` and `State.lane_work` that the implicit solvers share.
TARGET, GAPS, FREE = range(3)
WANTED, ACTIVE, CARRY, CHANGE = range(4)
_SLACK, _PUSH, _EXACT_PUSH, _ROOT, _RATIO, _STEP = range(3, 9)

TOLERANCE = 1e-13  # on the relative error that is left in any gap
MOST_ITERATIONS = 300


@helper
def _settle_gaps(pairs: Pairs, work: Floats, h: float) -> None:
    """Each gap and its push, as if the pushes next door were fixed."""
    slack, gaps, gamma = flat(work[_SLACK][:-1]), flat(work[GAPS]), pairs.weights[pairs.starts[1] :]
    pushes, roots = flat(work[_EXACT_PUSH]), flat(work[_ROOT])
    for m in range(slack.size):
        product = 2.0 * h * gamma[m]
        root = math.sqrt(slack[m] * slack[m] + 4.0 * product)
        wide = 0.5 * (abs(slack[m]) + root)
        narrow = product / wide
        opening = slack[m] > 0
        gaps[m], roots[m] = wide if opening else narrow, root
        pushes[m] = 0.5 * (narrow if opening else wide)


@helper
def _newton_pushes(work: Floats, active: Floats) -> None:
    """Solve root·δᵢ − ψᵢ·(δᵢ₋₁ + δᵢ₊₁) = root·(ψᵢ − pᵢ). Row i + 1 of RATIO and STEP is gap i's."""
    exact, root, ratio, step = work[_EXACT_PUSH], work[_ROOT], work[_RATIO], work[_STEP]
    push = work[_PUSH]
    d, lanes = push.shape
    for i in range(d - 1):
        for lane in range(lanes):
            own = exact[i, lane]
            inverse = active[lane] / (root[i, lane] - own * ratio[i, lane])
            load = root[i, lane] * (own - push[i, lane]) + own * step[i, lane]
            ratio[i + 1, lane], step[i + 1, lane] = own * inverse, load * inverse
    for i in range(d - 2, 0, -1):
        own_step, own_ratio, next_step = step[i], ratio[i], step[i + 1]
        for lane in range(lanes):
            own_step[lane] += own_ratio[lane] * next_step[lane]


@helper
def _apply_pushes(work: Floats, by_lane: Floats, tolerance: float) -> bool:
    """Take Newton's step, and say whether any lane needs another."""
    d, lanes = work[_PUSH].shape
    push, slack, root = flat(work[_PUSH][:-1]), flat(work[_SLACK]), flat(work[_ROOT])
    below, own, above = flat(work[_STEP]), flat(work[_STEP][1:]), flat(work[_STEP][2:])
    for m in range(push.size):
        push[m] += own[m]
    # A change of the slack by δ changes the gap by the share δ/root.
    for m in range(above.size):
        change = below[m] + above[m]
        slack[m] -= change
        root[m] = abs(change) - tolerance * root[m]
    for m in range(above.size, push.size):
        slack[m] -= below[m]
        root[m] = abs(below[m]) - tolerance * root[m]
    excess, worst = work[_ROOT], by_lane[CHANGE]
    fill(worst, 0.0)
    for i in range(d - 1):
        for lane in range(lanes):
            worst[lane] = excess[i, lane] if excess[i, lane] > worst[lane] else worst[lane]
    busy, active = False, by_lane[ACTIVE]
    for lane in range(lanes):
        active[lane] = 1.0 if worst[lane] > 0 else 0.0
        busy |= worst[lane] > 0
    return busy


@helper
def neighbour_gaps(pairs: Pairs, state: State, h: float, tolerance: float) -> None:
    """From TARGET to GAPS on the WANTED lanes. A lane stays ACTIVE if it did not converge.

    A lane that has converged stops changing, so it never feels the other lanes.
    """
    work, by_lane = state.work, state.lane_work
    lower, upper, slack = flat(work[TARGET]), flat(work[TARGET][1:]), flat(work[_SLACK])
    for m in range(upper.size):
        slack[m] = upper[m] - lower[m]
    fill(flat(work[_PUSH]), 0.0)
    fill(work[_RATIO][0], 0.0)
    fill(work[_STEP][0], 0.0)
    copy(by_lane[ACTIVE], by_lane[WANTED])
    busy = True
    for _ in range(MOST_ITERATIONS + work.shape[1]):
        _settle_gaps(pairs, work, h)
        if not busy:
            break
        _newton_pushes(work, by_lane[ACTIVE])
        busy = _apply_pushes(work, by_lane, math.sqrt(tolerance))


@helper
def store_solution(state: State) -> None:
    """On the WANTED lanes, x gets GAPS and the mean of TARGET; or NaN, if the solver failed."""
    work, by_lane, x = state.work, state.lane_work, state.x
    mean, wanted, solution = by_lane[CHANGE], by_lane[WANTED], work[FREE]
    lane_means(work[TARGET], mean)
    for lane in range(mean.size):
        if by_lane[ACTIVE, lane] or (wanted[lane] and not work[GAPS, 0, lane] > 0):
            # From a modest right-hand side, the failure is the solver's and not an overflow.
            state.unsolved[lane] |= abs(mean[lane]) + abs(work[TARGET, 0, lane]) < 1e100
            mean[lane] = math.nan
    place(work[GAPS], mean, solution, by_lane[CARRY])
    for i in range(x.shape[0]):
        for lane in range(mean.size):
            x[i, lane] = solution[i, lane] if wanted[lane] else x[i, lane]
