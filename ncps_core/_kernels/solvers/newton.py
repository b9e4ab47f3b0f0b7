"""Solves z = r + h·F(z), by Newton–CG, starting from the solution in which only neighbours repel.

The unknowns are the gaps of z and the shift z − r, each kept to its own relative precision. A lane
stops changing when it has converged, so its result does not depend on the other lanes.

A reflecting wall is a constraint (an active set). A particle that reaches it is pinned there, and
is released if it still pulls away once the others have settled.
"""

from ..forces.field import LINEARISE, Field, ask
from ..gaps import Chain, differences, fit_span, in_use, is_reflecting_wall, stack_up
from ..runtime.arrays import copy, fill, lane_means
from ..runtime.jit import Floats, flat, helper, inline_by_numba
from .conjugate_gradients import Tridiagonal, conjugate_gradients, factor, solve
from .neighbours import MOST_ITERATIONS, neighbour_gaps, store_solution
from .state import Newton, State

_GUESS_TOLERANCE = 1e-3
_LARGEST_LOSS = 0.9
_PINNED_COUPLING, _RELEASED_GAP = 1e30, 1e-140


@helper
def _linearise_gaps(
    chain: Chain, gaps: Floats, work: Newton, matrix: Tridiagonal, h: float
) -> None:
    d, lanes = work.shift.shape
    gap, strength = in_use(chain, gaps), in_use(chain, chain.strength)
    inverse, pushes = in_use(chain, work.inverse_gap), in_use(chain, work.push)
    coupling = in_use(chain, matrix.coupling)
    for m in range(gap.size):
        reciprocal = 1.0 / gap[m]
        push = h * strength[m] * reciprocal
        inverse[m], pushes[m], coupling[m] = reciprocal, push, push * reciprocal
    for row, adjacent in ((0, 1), (d, d - 1)):
        if is_reflecting_wall(chain, row):
            for lane in range(lanes):
                work.push[row, lane] = 0.0
                work.inverse_gap[row, lane] = work.inverse_gap[adjacent, lane]
                matrix.coupling[row, lane] = 0.0 if gaps[row, lane] else _PINNED_COUPLING
    if chain.ring:
        copy(work.push[0], work.push[d])
        copy(matrix.closing, matrix.coupling[d])
        fill(matrix.coupling[d], 0.0)
    from_below, from_above = flat(work.push), flat(work.push[1:])
    residual, shift = flat(work.residual), flat(work.shift)
    for m in range(residual.size):
        residual[m] = from_below[m] - from_above[m] - shift[m]


@helper
def _cap_diagonal(diagonal: Floats) -> None:
    """For many particles and a uniform γ, where the far pairs hardly resist a smooth move.

    With couplings L, their whole diagonal leaves a condition number near L; a cap at 2 leaves √L.
    """
    for m in range(diagonal.size):
        diagonal[m] = 2.0 - 1.0 / diagonal[m]


@helper
def _measure_move(chain: Chain, work: Newton) -> None:
    growth, shrinkage = work.growth, work.shrinkage
    differences(chain, work.move, 0.0, work.widening)
    fill(growth, 0.0)
    fill(shrinkage, 0.0)
    first, stop = chain.rows
    for row in range(first, stop):
        for lane in range(growth.size):
            change = work.widening[row, lane] * work.inverse_gap[row, lane]
            growth[lane] = max(growth[lane], change)
            shrinkage[lane] = max(shrinkage[lane], -change)


@inline_by_numba
def _take_move(chain: Chain, gaps: Floats, work: Newton, active: Floats, tolerance: float) -> None:
    """A damped Newton step: no gap loses more than 90%, and no particle passes a wall."""
    length, widening = work.length, work.widening
    d, lanes = work.move.shape
    _measure_move(chain, work)
    for lane in range(lanes):
        length[lane] = active[lane] * _LARGEST_LOSS / max(work.shrinkage[lane], _LARGEST_LOSS)
        change = max(work.growth[lane], work.shrinkage[lane])
        active[lane] *= change * max(change, work.forcing[lane]) > tolerance
    for side, row in ((0, 0), (1, d)):
        if is_reflecting_wall(chain, row):
            for lane in range(lanes):
                if gaps[row, lane] == 0:
                    pulls = work.pull[side, lane] * work.inverse_gap[row, lane] > tolerance
                    widening[row, lane] = _RELEASED_GAP * (pulls and not active[lane])
                elif length[lane] * widening[row, lane] < -gaps[row, lane]:
                    length[lane], active[lane] = gaps[row, lane] / -widening[row, lane], 1.0
    for i in range(d):
        for lane in range(lanes):
            work.shift[i, lane] += length[lane] * work.move[i, lane]
    first, stop = chain.rows
    for row in range(first, stop):
        for lane in range(lanes):
            gaps[row, lane] += length[lane] * widening[row, lane]
    for row in (0, d):
        if is_reflecting_wall(chain, row):
            for lane in range(lanes):
                if gaps[row, lane] <= -1e-15 * length[lane] * widening[row, lane]:
                    gaps[row, lane] = 0.0
                elif length[lane] and widening[row, lane] == _RELEASED_GAP:
                    active[lane] = 1.0


@inline_by_numba
def _first_shift(chain: Chain, gaps: Floats, target: Floats, work: Newton) -> None:
    differences(chain, target, chain.span, work.widening)
    gap, widening = in_use(chain, gaps), in_use(chain, work.widening)
    for m in range(gap.size):
        widening[m] = gap[m] - widening[m]
    stack_up(chain, work.widening, work.shift)
    if not chain.low_wall:
        lane_means(work.shift, work.length)
        for i in range(work.shift.shape[0]):
            for lane in range(work.length.size):
                work.shift[i, lane] -= work.length[lane]


@inline_by_numba
def _newton(field: Field, state: State, h: float) -> None:
    chain, gaps, active = field.chain, field.sums.gaps, state.scratch.active
    work, matrix, cg, cancel = state.newton, state.matrix, state.cg, state.cancel
    fit_span(chain, gaps, work.length)  # the guess is rough, and no move changes the sum
    _first_shift(chain, gaps, state.scratch.target, work)
    copy(active, state.wanted)
    for _ in range(MOST_ITERATIONS):
        _linearise_gaps(chain, gaps, work, matrix, h)
        fill(flat(field.sums.diagonal), 1.0)
        ask(field, LINEARISE, gaps, h, work.residual)
        if field.line != field.direct:
            _cap_diagonal(flat(field.sums.diagonal))
        factor(matrix, field.sums.diagonal, chain.ring, work.move)
        solve(matrix, chain.ring, work.residual, work.move)
        # Solve no more exactly than Newton's own error, or the tolerance, can use.
        _measure_move(chain, work)
        for lane in range(active.size):
            change = max(work.growth[lane], work.shrinkage[lane])
            work.forcing[lane] = min(max(change, 0.1 * state.tolerance / change), 0.03)
            work.pull[0, lane] = work.residual[0, lane]
            work.pull[1, lane] = -work.residual[-1, lane]
        residual, move, forcing = work.residual, work.move, work.forcing
        conjugate_gradients(field, matrix, cg, h, residual, move, active, forcing, cancel)
        if cancel.is_cancelled[0]:
            break
        _take_move(chain, gaps, work, active, state.tolerance)
        busy = False
        for lane in range(active.size):
            busy |= active[lane] != 0
        if not busy:
            break


@inline_by_numba
def solve_all_pairs(field: Field, state: State, h: float) -> None:
    """Solve z = x + h·b + n + h·F(z), into x, on the wanted lanes."""
    target, x = flat(state.scratch.target), flat(state.x)
    drift, noise = flat(state.drift), flat(state.noise)
    for m in range(x.size):
        target[m] = x[m] + h * drift[m] + noise[m]
    neighbour_gaps(field, state, h, _GUESS_TOLERANCE if field.has_far_force else state.tolerance)
    if field.has_far_force:
        _newton(field, state, h)
    store_solution(field, state)
