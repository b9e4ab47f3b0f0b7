"""The gaps that must stay open, and their conversion to and from positions.

An array of gaps has d + 1 rows, and row j is the gap below particle j. Row 0 is in use at a lower
wall, and row d at an upper wall or where it closes a ring.
"""

from typing import NamedTuple

from .runtime.arrays import fill, lane_means, repeated
from .runtime.jit import Floats, flat, flat_rows, helper, inline


class Chain(NamedTuple):  # the gaps between neighbours, and to the walls or round the ring
    rows: tuple[int, int]  # those in use: the first, and the one after the last
    low_wall: bool  # at 0
    high_wall: bool  # at `span`
    ring: bool  # of the length `span`
    span: float
    strength: Floats  # (d + 1, lanes): a gap g pushes its ends apart with strength/g
    kappa: Floats  # (d + 1, lanes): so it opens at κ/g: twice as fast for a pair as at a wall


def new_chain(strength: Floats, walls: int, ring: bool, span: float, lanes: int) -> Chain:
    """`strength` has d + 1 entries."""
    kappa = 2 * strength
    kappa[[0, -1][:walls]] /= 2
    rows = (0 if walls else 1, strength.size - (walls < 2 and not ring))
    return Chain(
        rows, walls > 0, walls > 1, ring, span, repeated(strength, lanes), repeated(kappa, lanes)
    )


in_use = flat_rows  # (chain, gaps): the gaps that exist, as one row


@inline
def is_reflecting_wall(chain: Chain, row: int) -> bool:
    """Whether the first or the last row is a wall that does not repel, and so only reflects."""
    return (chain.high_wall if row else chain.low_wall) and chain.strength[row, 0] == 0


@helper
def differences(chain: Chain, values: Floats, span: float, out: Floats) -> None:
    """The gaps of positions, with the chain's span; or, with 0, their change under a move."""
    d, lanes = values.shape
    lower, upper, between = flat(values), flat(values[1:]), flat(out[1:])
    for m in range(upper.size):
        between[m] = upper[m] - lower[m]
    if chain.low_wall:
        for lane in range(lanes):
            out[0, lane] = values[0, lane]
    if chain.high_wall or chain.ring:
        for lane in range(lanes):
            out[d, lane] = span - (values[d - 1, lane] - (values[0, lane] if chain.ring else 0.0))


@helper
def stack_up(chain: Chain, gaps: Floats, out: Floats) -> None:
    """Positions from the lower wall, or from 0. Rounding can tie two, but cannot swap them."""
    d, lanes = out.shape
    for lane in range(lanes):
        out[0, lane] = gaps[0, lane] if chain.low_wall else 0.0
    if lanes == 1:
        position = out[0, 0]
        for i in range(1, d):
            position = out[i, 0] = position + gaps[i, 0]
        return
    for i in range(1, d):
        for lane in range(lanes):
            out[i, lane] = out[i - 1, lane] + gaps[i, lane]


@helper
def place(chain: Chain, gaps: Floats, mean: Floats, out: Floats, spare: Floats) -> None:
    """Positions with these gaps and, if there is no wall, this mean. A NaN mean gives NaN."""
    d, lanes = out.shape
    stack_up(chain, gaps, out)
    if chain.high_wall:
        for lane in range(lanes):
            if out[d - 1, lane] > chain.span or gaps[d, lane] == 0:
                out[d - 1, lane] = chain.span
    if chain.low_wall:
        for lane in range(lanes):
            spare[lane] = mean[lane]
    else:
        lane_means(out, spare)
    if lanes == 1:
        positions, shift = flat(out), mean[0] - spare[0]
        for i in range(d):
            positions[i] += shift
        return
    for i in range(d):
        for lane in range(lanes):
            out[i, lane] += mean[lane] - spare[lane]


@helper
def fit_span(chain: Chain, gaps: Floats, total: Floats) -> None:
    """On a ring or between two walls, scale the gaps to their fixed sum."""
    if not (chain.ring or chain.high_wall):
        return
    first, stop = chain.rows
    fill(total, 0.0)
    for row in range(first, stop):
        for lane in range(total.size):
            total[lane] += gaps[row, lane]
    for lane in range(total.size):
        total[lane] = chain.span / total[lane]
    for row in range(first, stop):
        for lane in range(total.size):
            gaps[row, lane] *= total[lane]
