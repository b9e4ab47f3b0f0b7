"""The linear solve of a Newton step, (I + h·Hessian)·move = residual, by conjugate gradients.

The preconditioner is tridiagonal: each gap's coupling, plus the diagonal of the far pairs' Hessian.
"""

import math
from typing import NamedTuple

from ..forces.field import FAR_PRODUCT, Field, ask
from ..runtime.arrays import copy, fill, lane_dots
from ..runtime.cancelling import Cancel, poll_cancel
from ..runtime.jit import Floats, flat, helper, inline_by_numba


class Tridiagonal(NamedTuple):
    coupling: Floats  # (d + 1, lanes): h·strength/g², but 0 for the gap that closes a ring
    inverse_pivot: Floats  # (d, lanes)
    response: Floats  # (d, lanes): the open chain's solution for the right side e₁ − e_d
    closing: Floats  # (lanes,): the coupling of the gap that closes a ring
    carry: Floats  # (lanes,), scratch


class CGScratch(NamedTuple):
    """The scratch of conjugate cg: three of shape (d, lanes), and four of (lanes,)."""

    search: Floats  # the search direction
    product: Floats
    solved: Floats  # z, the preconditioned residual
    energy: Floats  # r·z
    first_energy: Floats
    goal: Floats
    dot: Floats


@helper
def _solve_tridiagonal(matrix: Tridiagonal, rhs: Floats, out: Floats) -> None:
    coupling, inverse_pivot, carry = matrix.coupling[1:], matrix.inverse_pivot, matrix.carry
    d, lanes = rhs.shape
    if lanes == 1:
        passed = value = 0.0
        for i in range(d):
            value = out[i, 0] = (rhs[i, 0] + passed) * inverse_pivot[i, 0]
            passed = value * coupling[i, 0]
        for i in range(d - 2, -1, -1):
            value = out[i, 0] = out[i, 0] + coupling[i, 0] * inverse_pivot[i, 0] * value
        return
    fill(carry, 0.0)
    for i in range(d):
        for lane in range(lanes):
            value = (rhs[i, lane] + carry[lane]) * inverse_pivot[i, lane]
            out[i, lane] = value
            carry[lane] = value * coupling[i, lane]
    copy(carry, out[d - 1])
    for i in range(d - 2, -1, -1):
        shift, upper, inverse = out[i], coupling[i], inverse_pivot[i]
        for lane in range(lanes):
            carry[lane] = shift[lane] + upper[lane] * inverse[lane] * carry[lane]
            shift[lane] = carry[lane]


@helper
def factor(matrix: Tridiagonal, diagonal: Floats, ring: bool, spare: Floats) -> None:
    """LDLᵀ without a subtraction, so a coupling 10¹⁶ times the diagonal costs no digits."""
    coupling, carry = matrix.coupling[1:], matrix.carry
    d, lanes = diagonal.shape
    copy(carry, matrix.coupling[0])
    for i in range(d):
        for lane in range(lanes):
            row_sum = diagonal[i, lane] + carry[lane]
            inverse = 1.0 / (row_sum + coupling[i, lane])
            matrix.inverse_pivot[i, lane] = inverse
            carry[lane] = row_sum * coupling[i, lane] * inverse
    if ring:
        fill(flat(spare), 0.0)
        fill(spare[0], 1.0)
        fill(spare[d - 1], -1.0)
        _solve_tridiagonal(matrix, spare, matrix.response)


@helper
def solve(matrix: Tridiagonal, ring: bool, rhs: Floats, out: Floats) -> None:
    """Apply the preconditioner. A ring's closing gap comes in by Sherman–Morrison."""
    _solve_tridiagonal(matrix, rhs, out)
    if ring:
        response, weight = matrix.response, matrix.carry
        for lane in range(weight.size):
            coupling = matrix.closing[lane]
            denominator = 1.0 + coupling * (response[0, lane] - response[-1, lane])
            weight[lane] = coupling * (out[0, lane] - out[-1, lane]) / denominator
        _add_multiple(-1.0, weight, response, out)


@helper
def _tridiagonal_product(matrix: Tridiagonal, move: Floats, on_lowers: Floats, out: Floats) -> None:
    """(I + couplings)·move, as `out` − `on_lowers`: the form to which FAR_PRODUCT adds."""
    lower, upper, coupling = flat(move), flat(move[1:]), flat(matrix.coupling[1:])
    on_lower, on_upper = flat(on_lowers), flat(out[1:])
    copy(flat(out), lower)
    for m in range(upper.size):
        on_lower[m] = coupling[m] * (upper[m] - lower[m])
        on_upper[m] += on_lower[m]
    for lane in range(move.shape[1]):
        closing = matrix.closing[lane] * (move[0, lane] - move[-1, lane])
        out[0, lane] += matrix.coupling[0, lane] * move[0, lane] + closing
        on_lowers[-1, lane] = closing - matrix.coupling[-1, lane] * move[-1, lane]


@helper
def _add_multiple(sign: float, factors: Floats, values: Floats, out: Floats) -> None:
    """out += sign·factor·values, with a factor for each lane."""
    if factors.size == 1:
        total, value, factor = flat(out), flat(values), sign * factors[0]
        for m in range(total.size):
            total[m] += factor * value[m]
        return
    for i in range(out.shape[0]):
        for lane in range(factors.size):
            out[i, lane] += sign * factors[lane] * values[i, lane]


@inline_by_numba
def conjugate_gradients(
    field: Field,
    matrix: Tridiagonal,
    work: CGScratch,
    h: float,
    residual: Floats,
    move: Floats,
    active: Floats,
    forcing: Floats,
    cancel: Cancel,
) -> None:
    """Turn the preconditioner's solution in `move` into the full one.

    `forcing` is each lane's relative residual: on entry the one allowed, on exit the one reached.
    """
    search, product, solved = work.search, work.product, work.solved
    energy, first, goal, dot = work.energy, work.first_energy, work.goal, work.dot
    d, lanes = move.shape
    copy(flat(search), flat(move))
    fill(flat(move), 0.0)
    lane_dots(residual, search, energy)
    for lane in range(lanes):
        first[lane] = energy[lane]
        goal[lane] = energy[lane] * forcing[lane] ** 2 if active[lane] else math.inf
    for _ in range(2 * d + 20):
        busy = False
        for lane in range(lanes):
            busy |= energy[lane] > goal[lane]
        if not busy or cancel.is_cancelled[0]:
            break
        poll_cancel(cancel, d * d * lanes // 2)
        _tridiagonal_product(matrix, search, field.sums.on_lower, product)
        ask(field, FAR_PRODUCT, search, h, product)
        lane_dots(search, product, dot)
        for lane in range(lanes):
            dot[lane] = energy[lane] / dot[lane] if energy[lane] > goal[lane] else 0.0
        _add_multiple(1.0, dot, search, move)
        _add_multiple(-1.0, dot, product, residual)
        solve(matrix, field.chain.ring, residual, solved)
        lane_dots(residual, solved, dot)
        for lane in range(lanes):
            before, energy[lane] = energy[lane], dot[lane]
            dot[lane] = dot[lane] / before if before > goal[lane] else 0.0
        _add_multiple(1.0, dot, search, solved)
        search, solved = solved, search
    for lane in range(lanes):
        forcing[lane] = math.sqrt(energy[lane] / first[lane]) if energy[lane] > 0 else 0.0
