"""Newton's system for the implicit step, as springs, and its solution by conjugate gradients.

Each particle is held by an anchor, and each gap is a link. That chain is the preconditioner.
"""

import math
from typing import NamedTuple

from ..forces.field import FAR_PRODUCT, Field, ask
from ..runtime.arrays import copy, fill, lane_dots
from ..runtime.cancelling import Cancel, poll_cancel
from ..runtime.jit import Floats, flat, helper, inline_by_numba


class Springs(NamedTuple):
    link: Floats  # (d + 1, lanes), but 0 for the gap that closes a ring
    inverse_pivot: Floats  # (d, lanes)
    echo: Floats  # (d, lanes): how the open chain yields when the closing gap opens
    closing: Floats  # (lanes,): that gap's link
    carry: Floats  # (lanes,), scratch


class Gradients(NamedTuple):
    """The scratch of conjugate gradients: three of shape (d, lanes), and four of (lanes,)."""

    search: Floats
    product: Floats
    eased: Floats
    energy: Floats
    first_energy: Floats
    goal: Floats
    dot: Floats


@helper
def _solve_open(springs: Springs, load: Floats, out: Floats) -> None:
    link, inverse_pivot, carry = springs.link[1:], springs.inverse_pivot, springs.carry
    d, lanes = load.shape
    if lanes == 1:
        passed = value = 0.0
        for i in range(d):
            value = out[i, 0] = (load[i, 0] + passed) * inverse_pivot[i, 0]
            passed = value * link[i, 0]
        for i in range(d - 2, -1, -1):
            value = out[i, 0] = out[i, 0] + link[i, 0] * inverse_pivot[i, 0] * value
        return
    fill(carry, 0.0)
    for i in range(d):
        for lane in range(lanes):
            value = (load[i, lane] + carry[lane]) * inverse_pivot[i, lane]
            out[i, lane] = value
            carry[lane] = value * link[i, lane]
    copy(carry, out[d - 1])
    for i in range(d - 2, -1, -1):
        shift, coupling, inverse = out[i], link[i], inverse_pivot[i]
        for lane in range(lanes):
            carry[lane] = shift[lane] + coupling[lane] * inverse[lane] * carry[lane]
            shift[lane] = carry[lane]


@helper
def factor(springs: Springs, anchor: Floats, ring: bool, spare: Floats) -> None:
    """Elimination without a subtraction, so a link 10¹⁶ times its anchor costs no digits."""
    link, carry = springs.link[1:], springs.carry
    d, lanes = anchor.shape
    copy(carry, springs.link[0])
    for i in range(d):
        for lane in range(lanes):
            held = anchor[i, lane] + carry[lane]
            inverse = 1.0 / (held + link[i, lane])
            springs.inverse_pivot[i, lane] = inverse
            carry[lane] = held * link[i, lane] * inverse
    if ring:
        fill(flat(spare), 0.0)
        fill(spare[0], 1.0)
        fill(spare[d - 1], -1.0)
        _solve_open(springs, spare, springs.echo)


@helper
def solve(springs: Springs, ring: bool, load: Floats, out: Floats) -> None:
    """The closing link of a ring comes in by Sherman and Morrison's formula."""
    _solve_open(springs, load, out)
    if ring:
        echo, tension = springs.echo, springs.carry
        for lane in range(tension.size):
            link = springs.closing[lane]
            give = 1.0 + link * (echo[0, lane] - echo[-1, lane])
            tension[lane] = link * (out[0, lane] - out[-1, lane]) / give
        _add_multiple(-1.0, tension, echo, out)


@helper
def _stretch_links(springs: Springs, move: Floats, on_lowers: Floats, out: Floats) -> None:
    """The identity and the links times `move`, in the two halves that FAR_PRODUCT goes on with."""
    lower, upper, link = flat(move), flat(move[1:]), flat(springs.link[1:])
    on_lower, on_upper = flat(on_lowers), flat(out[1:])
    copy(flat(out), lower)
    for m in range(upper.size):
        on_lower[m] = link[m] * (upper[m] - lower[m])
        on_upper[m] += on_lower[m]
    for lane in range(move.shape[1]):
        closing = springs.closing[lane] * (move[0, lane] - move[-1, lane])
        out[0, lane] += springs.link[0, lane] * move[0, lane] + closing
        on_lowers[-1, lane] = closing - springs.link[-1, lane] * move[-1, lane]


@helper
def _add_multiple(sign: float, factors: Floats, values: Floats, out: Floats) -> None:
    """With a factor for each lane."""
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
    springs: Springs,
    work: Gradients,
    h: float,
    residual: Floats,
    move: Floats,
    active: Floats,
    left_over: Floats,
    cancel: Cancel,
) -> None:
    """Turn the chain's solution in `move` into the full one.

    `left_over` holds the share of the residual that each lane may keep, and then the share it kept.
    """
    search, product, eased = work.search, work.product, work.eased
    energy, first, goal, dot = work.energy, work.first_energy, work.goal, work.dot
    d, lanes = move.shape
    copy(flat(search), flat(move))
    fill(flat(move), 0.0)
    lane_dots(residual, search, energy)
    for lane in range(lanes):
        first[lane] = energy[lane]
        goal[lane] = energy[lane] * left_over[lane] ** 2 if active[lane] else math.inf
    for _ in range(2 * d + 20):
        busy = False
        for lane in range(lanes):
            busy |= energy[lane] > goal[lane]
        if not busy or cancel.is_cancelled[0]:
            break
        poll_cancel(cancel, d * d * lanes // 2)
        _stretch_links(springs, search, field.sums.on_lower, product)
        ask(field, FAR_PRODUCT, search, h, product)
        lane_dots(search, product, dot)
        for lane in range(lanes):
            dot[lane] = energy[lane] / dot[lane] if energy[lane] > goal[lane] else 0.0
        _add_multiple(1.0, dot, search, move)
        _add_multiple(-1.0, dot, product, residual)
        solve(springs, field.chain.ring, residual, eased)
        lane_dots(residual, eased, dot)
        for lane in range(lanes):
            before, energy[lane] = energy[lane], dot[lane]
            dot[lane] = dot[lane] / before if before > goal[lane] else 0.0
        _add_multiple(1.0, dot, search, eased)
        search, eased = eased, search
    for lane in range(lanes):
        left_over[lane] = math.sqrt(energy[lane] / first[lane]) if energy[lane] > 0 else 0.0
