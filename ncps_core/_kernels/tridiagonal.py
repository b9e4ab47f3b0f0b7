"""A chain of springs: each particle is held by its `anchor`, and joined to the next by `link`."""

from .jit import Floats, helper
from .program import copy


@helper
def factor(anchor: Floats, link: Floats, inverse_pivot: Floats, carry: Floats) -> None:
    """Elimination without a subtraction, so a link 10¹⁶ times its anchor costs no digits.

    The last row of `link` must be zero.
    """
    d, lanes = anchor.shape
    for lane in range(lanes):
        carry[lane] = 0.0
    for i in range(d):
        for lane in range(lanes):
            held = anchor[i, lane] + carry[lane]
            inverse = 1.0 / (held + link[i, lane])
            inverse_pivot[i, lane] = inverse
            carry[lane] = held * link[i, lane] * inverse


@helper
def solve(link: Floats, inverse_pivot: Floats, load: Floats, out: Floats, carry: Floats) -> None:
    d, lanes = load.shape
    for lane in range(lanes):
        carry[lane] = 0.0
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
