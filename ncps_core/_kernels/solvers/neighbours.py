"""Solves z = r + h·F_near(z), where only neighbours repel, by Newton with a tridiagonal solve.

The unknowns are the pushes pⱼ = h·strengthⱼ/gⱼ. Given the adjacent pushes, a gap is a root of a
quadratic: pⱼ = ψ(aⱼ − pⱼ₋₁ − pⱼ₊₁), with a the gaps of r. ψ is convex, and its two slopes add up to
under 1, so Newton's method converges from any start, needs no damping, and has no negative gaps.
At a reflecting wall, ψ is the projection onto it.
"""

import math

from ..forces.field import Field
from ..gaps import Chain, differences, in_use, place
from ..runtime.arrays import copy, fill, lane_means
from ..runtime.jit import Floats, flat, helper, inline
from ..runtime.simd import Vector, broadcast, load_like, loader, store
from .state import Pushes, State

MOST_ITERATIONS = 300
_TINY = 1e-300  # keeps 0/0 from a gap that has no strength and no slack
_load_one, _load_four, _load_sixteen = loader(1), loader(4), loader(16)


@helper
def _solve_each_gap(chain: Chain, work: Pushes, h: float, out: Floats) -> None:
    """Each gap and its push, as if the adjacent pushes were fixed."""
    slack, gaps, kappa = in_use(chain, work.slack), in_use(chain, out), in_use(chain, chain.kappa)
    pushes, roots = in_use(chain, work.exact), in_use(chain, work.root)
    for m in range(slack.size):
        product = h * kappa[m]
        root = math.sqrt(slack[m] * slack[m] + 4.0 * product) + _TINY
        larger = 0.5 * (abs(slack[m]) + root)
        smaller = product / larger
        opening = slack[m] > 0
        gaps[m], roots[m] = larger if opening else smaller, root
        pushes[m] = 0.5 * (smaller if opening else larger)
    if chain.low_wall:  # a wall does not give way
        for lane in range(out.shape[1]):
            work.exact[0, lane] *= 2.0
    if chain.high_wall:
        for lane in range(out.shape[1]):
            work.exact[-1, lane] *= 2.0


@inline
def _eliminate(work: Pushes, push: Floats, rows: range, lane: int, active: Vector) -> None:
    """The Thomas algorithm, on as many lanes as the SIMD vector `active` holds."""
    lanes = push.shape[1]
    ratio, step = broadcast(active, 0.0), broadcast(active, 0.0)
    for j in rows:
        m = j * lanes + lane
        own, root = load_like(active, work.exact, m), load_like(active, work.root, m)
        inverse = active / (root - own * ratio)
        rhs = root * (own - load_like(active, push, m)) + own * step
        ratio, step = own * inverse, rhs * inverse
        store(work.ratio, m + lanes, ratio)
        store(work.step, m + lanes, step)
    for j in range(rows.stop - 1, rows.start, -1):
        m = j * lanes + lane
        step = load_like(active, work.step, m) + load_like(active, work.ratio, m) * step
        store(work.step, m, step)


@helper
def _newton_pushes(chain: Chain, work: Pushes, push: Floats, active: Floats) -> None:
    """Solve root·δⱼ − ψⱼ·(δⱼ₋₁ + δⱼ₊₁) = root·(ψⱼ − pⱼ), but for the gap that closes a ring."""
    rows, lane = range(chain.rows[0], chain.rows[1] - chain.ring), 0
    while lane + 16 <= active.size:
        _eliminate(work, push, rows, lane, _load_sixteen(active, lane))
        lane += 16
    while lane + 4 <= active.size:
        _eliminate(work, push, rows, lane, _load_four(active, lane))
        lane += 4
    while lane < active.size:
        _eliminate(work, push, rows, lane, _load_one(active, lane))
        lane += 1


@helper
def _close_ring(work: Pushes, push: Floats, active: Floats) -> None:
    """Make the solve cyclic: the closing gap's step, and the other gaps' `response` to it."""
    ratio, step, response = work.ratio, work.step, work.response
    d, lanes = push.shape[0] - 1, active.size
    fill(response[1], 1.0)
    fill(response[d + 1], 1.0)
    for row in range(2, d + 1):
        for lane in range(lanes):
            response[row, lane] = ratio[row, lane] * response[row - 1, lane]
    for row in range(d, 1, -1):
        own_response, own_ratio, next_response = response[row], ratio[row], response[row + 1]
        for lane in range(lanes):
            own_response[lane] += own_ratio[lane] * next_response[lane]
    closing = step[d + 1]
    for lane in range(lanes):
        own, root = work.exact[d, lane], work.root[d, lane]
        rhs = root * (own - push[d, lane]) + own * (step[2, lane] + step[d, lane])
        closing[lane] = active[lane] * rhs / (root - own * (response[2, lane] + response[d, lane]))
    for row in range(2, d + 1):
        own_step, own_response = step[row], response[row]
        for lane in range(lanes):
            own_step[lane] += closing[lane] * own_response[lane]
    copy(step[1], closing)
    copy(step[d + 2], step[2])


@helper
def _apply_pushes(chain: Chain, work: Pushes, pushes: Floats, tolerance: float) -> None:
    """Take Newton's step. `root` becomes positive where a gap changed by over the tolerance."""
    push, slack, root = in_use(chain, pushes), in_use(chain, work.slack), in_use(chain, work.root)
    first = chain.rows[0]
    below, above = flat(work.step[first:]), flat(work.step[first + 2 :])
    own = flat(work.step[first + 1 :])
    for m in range(push.size):
        push[m] += own[m]
    # A change of the slack by δ changes the gap by the share δ/root.
    for m in range(push.size):
        change = below[m] + above[m]
        slack[m] -= change
        root[m] = abs(change) - tolerance * root[m]
    if chain.ring:
        fill(work.step[1], 0.0)


@helper
def _mark_active(excess: Floats, worst: Floats, active: Floats) -> bool:
    fill(worst, 0.0)
    has_few_lanes = worst.size < 16
    if has_few_lanes:
        for lane in range(worst.size):
            for j in range(excess.shape[0]):
                if excess[j, lane] > 0:
                    worst[lane] = 1.0
                    break
    else:
        for j in range(excess.shape[0]):
            for lane in range(worst.size):
                worst[lane] = excess[j, lane] if excess[j, lane] > worst[lane] else worst[lane]
    busy = False
    for lane in range(worst.size):
        active[lane] = 1.0 if worst[lane] > 0 else 0.0
        busy |= worst[lane] > 0
    return busy


@helper
def neighbour_gaps(field: Field, state: State, h: float, tolerance: float) -> None:
    """From `scratch.target` to `sums.gaps` on the wanted lanes; one stays active if it failed.

    A lane that has converged stops changing, so its result does not depend on the other lanes.
    """
    chain, work, scratch = field.chain, state.pushes, state.scratch
    first, stop = chain.rows
    differences(chain, scratch.target, chain.span, work.slack)
    fill(flat(scratch.push), 0.0)
    copy(scratch.active, state.wanted)
    busy = True
    for _ in range(MOST_ITERATIONS + state.x.shape[0]):
        _solve_each_gap(chain, work, h, field.sums.gaps)
        if not busy:
            break
        _newton_pushes(chain, work, scratch.push, scratch.active)
        if chain.ring:
            _close_ring(work, scratch.push, scratch.active)
        _apply_pushes(chain, work, scratch.push, math.sqrt(tolerance))
        busy = _mark_active(work.root[first:stop], scratch.worst, scratch.active)


@helper
def store_solution(field: Field, state: State) -> None:
    """On the wanted lanes, x gets `sums.gaps` about the target's mean; or NaN, after a failure."""
    scratch, x, gaps, wanted = state.scratch, state.x, field.sums.gaps, state.wanted
    mean, solution = scratch.mean, scratch.spare
    lane_means(scratch.target, mean)
    for lane in range(mean.size):
        if scratch.active[lane] or (wanted[lane] and not gaps[1, lane] > 0):
            # From a modest right-hand side, the failure is the solver's and not an overflow.
            state.unsolved[lane] |= abs(mean[lane]) + abs(scratch.target[0, lane]) < 1e100
            mean[lane] = math.nan
    place(field.chain, gaps, mean, solution, scratch.carry)
    for i in range(x.shape[0]):
        for lane in range(mean.size):
            x[i, lane] = solution[i, lane] if wanted[lane] else x[i, lane]
