"""The order of one path's particles, once a scheme has left it: who crossed whom, and sorting.

A position past a wall or round a ring is folded back into the domain, which changes no force.
Pairs count particles from 1, with 0 and d + 1 for the walls. (0, 0) means no crossing.
"""

import numpy as np

from ..gaps import Chain
from ..runtime.jit import Floats, Ints, helper, inline


@helper
def crossed_pair(positions: Floats, ranking: Ints) -> tuple[int, int]:
    """Sort the ranking by these positions, and name the lowest pair that was not in order."""
    lower = upper = 0
    highest = positions[ranking[0]]
    for rank in range(1, ranking.size):
        particle = ranking[rank]
        position = positions[particle]
        if position > highest:
            highest = position
            continue
        if not upper:
            other = ranking[rank - 1]
            lower, upper = min(particle, other) + 1, max(particle, other) + 1
        slot = rank
        while slot > 0 and positions[ranking[slot - 1]] > position:
            ranking[slot] = ranking[slot - 1]
            slot -= 1
        ranking[slot] = particle
    return lower, upper


@inline
def _fold(chain: Chain, y: float, origin: float) -> tuple[float, float]:
    """The sign and the offset that take y into the domain. A ring begins at `origin`."""
    if chain.ring:
        return 1.0, -chain.span * np.floor((y - origin) / chain.span)
    offset = -2 * chain.span * np.ceil(y / (2 * chain.span) - 0.5) if chain.high_wall else 0.0
    return (-1.0, -offset) if chain.low_wall and y + offset < 0 else (1.0, offset)


@helper
def _fold_as(chain: Chain, model: Floats, x: Floats, lane: int, out: Floats) -> None:
    """Move each of x as the same particle of `model` has to be moved."""
    for i in range(out.size):
        sign, offset = _fold(chain, model[i, lane], model[0, lane])
        out[i] = sign * x[i, lane] + offset


@helper
def folded_crossed_pair(
    chain: Chain, before: Floats, x: Floats, lane: int, ranking: Ints, column: Floats
) -> tuple[int, int]:
    _fold_as(chain, before, before, lane, column)
    crossed_pair(column, ranking)
    lowest, highest = ranking[0], ranking[-1]
    _fold_as(chain, before, x, lane, column)
    if chain.low_wall and column[lowest] < 0:
        return 0, lowest + 1
    lower, upper = crossed_pair(column, ranking)
    if not upper and column[highest] > chain.span and chain.high_wall:
        return highest + 1, ranking.size + 1
    if not upper and column[highest] - column[lowest] >= chain.span and chain.ring:
        return highest + 1, lowest + 1
    return lower, upper


@helper
def put_in_order(chain: Chain, x: Floats, lane: int, ranking: Ints, column: Floats) -> None:
    """Fold and sort. On a ring the sum of the positions is kept, and with it the winding."""
    d, turns = ranking.size, 0.0
    _fold_as(chain, x, x, lane, column)
    if chain.ring:
        for i in range(d):
            turns += np.rint((x[i, lane] - column[i]) / chain.span)
    crossed_pair(column, ranking)
    for rank in range(d):
        laps = np.floor((rank + turns) / d)
        source = min(max(int(rank + turns - laps * d), 0), d - 1)
        x[rank, lane] = column[ranking[source]] + (laps * chain.span if laps else 0.0)
    for rank in range(d):
        ranking[rank] = rank
